#include "sim/host.h"

static bool is_init_nibble(unsigned pins) {
    return (pins & (PIN_RS | PIN_RW | PIN_DB_HIGH)) == 0x30;
}

static bool is_status_read(unsigned pins) {
    return (pins & (PIN_RS | PIN_RW)) == PIN_RW;
}

static void follow_pulse(Machine *machine, const Strobe *strobe, unsigned wires) {
    Host *host = &machine->host;
    const Pins pins = host->pins;
    if (pins & PIN_RW) {
        const uint8_t answer = machine->checker.intent.sensed ? strobe->pulse.db : strobe->effect.db;
        const uint8_t db = machine->board.harness.faulty
                               ? harness_answer(&machine->board.harness, answer, host->four_wires)
                               : answer;
        host->last_read =
            (uint8_t)(strobe->effect.before.dl && wires != 4 ? db : host->last_read << 4 | db >> 4);
        host->has_read = true;
    }
    if (is_status_read(pins))
        return;
    if (is_init_nibble(pins)) {
        host->belief.init_nibbles_seen = MIN(host->belief.init_nibbles_seen + 1, 3);
    } else {
        host->belief.init_nibbles_seen = 0;
        host->belief.width_is_unknown = false;
    }
    host->fall_ns = strobe->pulse.fall_ns;
}

/* The E of one controller falls. */
static inline void latch_unit(Machine *machine, int unit) {
    Record *record = &machine->last;
    board_latch(&machine->board, unit, &record->strobe);
    record->result = check_pulse(&machine->checker, &machine->board, unit, &record->strobe);
    record->after = machine->board.units[unit].reg;
}

static NOT_INLINED void latch_second_unit(Machine *machine) {
    latch_unit(machine, 1);
}

/* Before the record becomes the next pulse's. The two halves of a byte share a caller. */
static void follow_calls(Machine *machine) {
    Record *record = &machine->last;
    if (!record->site || record->result.completes)
        record->caller = (Caller){record->site, machine->kept_calls};
    record->caller.kept_calls = MIN(record->caller.kept_calls, machine->kept_calls);
    machine->kept_calls = UINT32_MAX;
}

/* `units` has a bit for each controller whose E falls. */
static void latch(Machine *machine, Tick *tick, unsigned units) {
    Board *board = &machine->board;
    Checker *checker = &machine->checker;
    Record *record = &machine->last;
    checker->here.time_ns = board->now_ns;
    record->number = checker->here.transfer = machine->transfers + 1;
    if (checker->here.site)
        follow_calls(machine);
    /* The first comes last, so that the record is of it. */
    if (units & 2)
        latch_second_unit(machine);
    if (units & 1)
        latch_unit(machine, 0);
    record->units = (uint8_t)(board->hardware.module.units == 2 ? units : 0);
    record->wires = checker->intent.wires;
    record->rom = board->hardware.rom;
    record->site = checker->here.site;
    record->sent = machine->host.pins;
    follow_pulse(machine, &record->strobe, record->wires);
    machine->host.wrote |= record->strobe.pulse.rs & !record->strobe.pulse.rw;
    machine->pulses++;
    machine->transfers += record->result.completes;
    tick->happened |= record->result.completes ? TICK_PULSE | TICK_TRANSFER : TICK_PULSE;
}

/* A change of the pins at the module's end. */
static void arrive(Machine *machine, Tick *tick, unsigned pins) {
    Board *board = &machine->board;
    const unsigned falling = (board->pins & ~pins & PIN_E) / PIN_E1;
    if (pins == board->pins)
        return;
    machine->host.ended_own_pulse = false;
    machine->checker.here.time_ns = board->now_ns;
    if (!machine->checker.idle)
        check_edge(&machine->checker, board, (Pins)pins);
    if (falling && falling & every_unit(machine))
        latch(machine, tick, falling & every_unit(machine));
    board_set_pins(board, (Pins)pins);
}

static RARE void drive_faulty_wires(Machine *machine, Tick *tick, Pins pins) {
    Board *board = &machine->board;
    Host *host = &machine->host;
    const Pins sent = host->pins, arriving = harness_carry(&board->harness, pins, host->four_wires);
    for (int unit = 0; unit < MODULE_MAX_UNITS; unit++) {
        if (!(sent & ~pins & PIN_E1 << unit))
            continue;
        Effect ignored;
        host->belief.fault_free_units[unit].busy_until = 0;
        controller_pulse(&host->belief.fault_free_units[unit], &board->chip,
                         &(Pulse){board->now_ns, board->now_ns, (uint8_t)sent, sent & PIN_RS, sent & PIN_RW},
                         &ignored);
    }
    machine->checker.sent = sent;
    if (sent & ~pins & PIN_E && !(host->capture.has_wire_faults && tick->op.kind == OP_EDGE)) {
        const Pins data = sent & PIN_RW ? 0 : host->four_wires ? PIN_DB_HIGH : PIN_DB;
        machine->checker.here.transfer = machine->transfers + 1;
        check_damage(&machine->checker, board,
                     ((sent ^ board->pins) & (data | PIN_RS | PIN_RW | PIN_E1)) | (arriving & PIN_E1));
    }
    arrive(machine, tick, arriving);
}

static void note_width(Machine *machine) {
    if (machine->checker.intent.wires)
        machine->host.four_wires = machine->checker.intent.wires == 4;
}

void host_drive(Machine *machine, Tick *tick, unsigned pins) {
    Host *host = &machine->host;
    const Pins arrived = machine->board.pins, sent = host->pins;
    note_width(machine);
    if (machine->board.harness.faulty)
        drive_faulty_wires(machine, tick, (Pins)pins);
    else
        arrive(machine, tick, pins);
    host->pins = (Pins)pins;
    if (tick->probe && (pins != sent || machine->board.pins != arrived))
        tick->probe->edge(tick->probe->context, machine);
}

void host_meet_module(Machine *machine) {
    memcpy(machine->host.belief.fault_free_units, machine->board.units,
           sizeof machine->host.belief.fault_free_units);
}

void host_rewire(Machine *machine, Tick *tick) {
    Wire wire;
    OP_DATA(&tick->op, wire);
    if (!machine->board.harness.faulty)
        host_meet_module(machine);
    Harness next = machine->board.harness;
    harness_change(&next, wire);
    check_rewire(&machine->checker, &machine->board, &next);
    machine->board.harness = next;
    /* Stepping stops at the very fall of E, and a wire that is moved then breaks no hold time. */
    const bool was_idle = machine->checker.idle;
    machine->checker.idle |= machine->pulses && machine->board.now_ns == machine->last.strobe.pulse.fall_ns &&
                             !(harness_carry(&next, machine->host.pins, machine->host.four_wires) & PIN_E);
    host_drive(machine, tick, machine->host.pins);
    machine->checker.idle = was_idle;
    machine->host.ended_own_pulse = false;
}

/* A captured BF=0, or a pulse within one sample of the end of the busy time, ends that time. */
static void trust_capture(Machine *machine, Tick *tick, int unit) {
    Board *board = &machine->board;
    Controller *controller = &board->units[unit];
    const uint64_t at_ns = board->pins & PIN_RW ? board->rise_ns[unit] : board->now_ns;
    if (at_ns >= controller->busy_until)
        return;
    const bool ready = is_status_read(board->pins)
                           ? machine->host.capture.intent.sensed && !controller->half && !(board->pins & 0x80)
                           : controller->busy_until - at_ns < machine->checker.resolution_ns;
    /* No oscillator runs a third too fast, and marked work gets no benefit of the doubt. */
    const BusyCause *work = &machine->checker.units[unit].protocol.work;
    if (ready &&
        !(machine->host.capture.is_being_marked && controller->busy_until - at_ns > work->duration_ns / 4)) {
        controller->busy_until = at_ns;
        tick->happened |= TICK_READY;
    }
}

bool host_edge(Machine *machine, Tick *tick) {
    Board *board = &machine->board;
    Host *host = &machine->host;
    const unsigned pins = tick->op.arg, falling = board->pins & ~pins;
    board->now_ns += tick->op.delay_ns;
    board->backlight = !(pins & EDGE_DARK);
    if (falling & PIN_E1)
        trust_capture(machine, tick, 0);
    if (falling & PIN_E2)
        trust_capture(machine, tick, 1);
    machine->checker.intent = host->capture.intent;
    host_drive(machine, tick, pins & PIN_ALL);
    /* The views follow the controller that a capture spoke to last. */
    if (machine->last.units && falling & PIN_E && tick->happened & TICK_PULSE)
        host->select = machine->last.units;
    if ((pins & (EDGE_SENSED | EDGE_FLAG_ONLY)) != host->capture.sensing) {
        host->capture.sensing = pins & (EDGE_SENSED | EDGE_FLAG_ONLY);
        host->capture.intent.sensed = pins & EDGE_SENSED;
        host->capture.intent.flag_only = pins & EDGE_FLAG_ONLY;
    }
    return true;
}

bool host_pin(Machine *machine, Tick *tick) {
    Pins levels;
    OP_DATA(&tick->op, levels);
    machine->checker.intent = (Intent){.wires = machine->host.bus == 4 ? 4 : 0};
    if (tick->op.arg & PIN_DB)
        machine->host.four_wires =
            !(tick->op.arg & PIN_DB_LOW) && (machine->host.pins & PIN_DB_LOW) == PIN_DB_LOW;
    host_drive(machine, tick, (machine->host.pins & ~tick->op.arg) | levels);
    return true;
}

void host_pace(Machine *machine, unsigned pins) {
    Board *board = &machine->board;
    Host *host = &machine->host;
    const uint64_t from_ns = board->now_ns;
    if (is_status_read(pins) || !board->powered)
        return;
    wait_until(board, board->ready_ns);
    if (pins & PIN_E1)
        wait_until(board, board->units[0].busy_until);
    if (pins & PIN_E2)
        wait_until(board, board->units[1].busy_until);
    if (is_init_nibble(pins) && (host->belief.init_nibbles_seen == 1 || host->belief.init_nibbles_seen == 2))
        wait_until(board, host->fall_ns +
                              (host->belief.init_nibbles_seen == 1 ? RECOVERY_FIRST_NS : RECOVERY_SECOND_NS));
    host->waited |= board->now_ns != from_ns;
}

static NOT_INLINED void pulse_by_edges(Machine *machine, Tick *tick, unsigned pins, unsigned e) {
    Board *board = &machine->board;
    /* `pin` may have left E high. */
    host_drive(machine, tick, machine->host.pins & ~(unsigned)PIN_E);
    if (machine->checker.intent.paced)
        host_pace(machine, pins | e);
    host_drive(machine, tick, pins);
    board->now_ns += HOST_RISE_NS;
    host_drive(machine, tick, pins | e);
    board->now_ns += HOST_FALL_NS - HOST_RISE_NS;
    host_drive(machine, tick, pins);
}

/* After one of its own, the host's pulse keeps every limit,
 * so unless a probe wants them its edges need not be made one by one. */
void host_pulse(Machine *machine, Tick *tick, unsigned pins, unsigned select) {
    Board *board = &machine->board;
    const unsigned e = select * PIN_E1;
    if (pins & PIN_RW)
        pins |= PIN_DB;
    if (!machine->host.ended_own_pulse || tick->probe) {
        pulse_by_edges(machine, tick, pins, e);
    } else {
        if (machine->checker.intent.paced)
            host_pace(machine, pins | e);
        board->now_ns += HOST_RISE_NS;
        board_set_pins(board, (Pins)(pins | e));
        board->now_ns += HOST_FALL_NS - HOST_RISE_NS;
        machine->host.pins = (Pins)pins;
        note_width(machine);
        latch(machine, tick, select);
        board->pins = (Pins)pins;
    }
    board->now_ns += host_pulse_ns(&board->chip) - HOST_FALL_NS;
    machine->host.ended_own_pulse = !board->harness.faulty;
}

/* After a failed reset the width is not known, but a function set of 3x suits either. */
static bool goes_whole(const Machine *machine, unsigned pins, unsigned select) {
    return believed(machine, select == 2)->reg.dl ||
           (machine->host.belief.width_is_unknown && is_init_nibble(pins));
}

bool host_transfer(Machine *machine, Tick *tick, unsigned pins, unsigned select, unsigned wires) {
    Cursor *cursor = &machine->cursors[tick->track];
    Intent *intent = &machine->checker.intent;
    const bool halves = cursor->second || (wires ? wires == 4 : !goes_whole(machine, pins, select));
    intent->wires = halves ? 4 : 8;
    intent->whole = true;
    intent->byte = (uint8_t)pins;
    if (halves)
        pins =
            (pins & ~(unsigned)PIN_DB) | (cursor->second ? pins << 4 & PIN_DB : pins & PIN_DB) | PIN_DB_LOW;
    host_pulse(machine, tick, pins, select);
    cursor->second = halves && !cursor->second;
    return !cursor->second;
}

bool host_pulses(Machine *machine, Tick *tick) {
    Cursor *cursor = &machine->cursors[tick->track];
    const Host *host = &machine->host;
    const Op *op = &tick->op;
    const unsigned pins = (op->arg & (PIN_RS | PIN_RW)) | op->data[cursor->item];
    /* `init 4bit` has put the host on four wires, where `0 0 C0` can only mean both halves. */
    const bool four_wires =
        host->used_init && host->bus != 8 && !believed(machine, machine_unit(machine))->reg.dl;
    machine->checker.intent = (Intent){.wires = op->arg & PULSES_WIRES, .paced = !host->manual};
    /* That eight lines were probed does not show that the host meant all of them. */
    if (machine->checker.causes_are_given && machine->checker.intent.wires == 8)
        machine->checker.intent.wires = 0;
    if (cursor->second || (op->arg & PULSES_BYTE && four_wires))
        return host_transfer(machine, tick, pins, host->select, 4);
    host_pulse(machine, tick, pins, host->select);
    return ++cursor->item == op->size;
}

bool host_send(Machine *machine, Tick *tick) {
    Cursor *cursor = &machine->cursors[tick->track];
    const Host *host = &machine->host;
    const Op *op = &tick->op;
    if (!op->size)
        return true;
    machine->checker.intent = (Intent){.paced = !host->manual, .translated = op->arg & SEND_TRANSLATED};
    const unsigned pins = (op->arg & (PIN_RS | PIN_RW)) | op->data[cursor->item];
    return host_transfer(machine, tick, pins, host->select, host->bus) && ++cursor->item == op->size;
}
