#include "sim/machine.h"

#include "check/cure.h"
#include "sim/expect.h"
#include "sim/host.h"

#include <stdlib.h>

static void powered(Machine *machine, Past past) {
    Host *host = &machine->host;
    host->belief.width_is_unknown = past == PAST_FAILED_RESET;
    host->used_init = host->waited = host->wrote = host->has_read = false;
    host->serial.bus = bus_new(backpack_at(host->serial.backpack), BUS_ANY_ADDRESS);
    machine->board.serial |= host->serial.bus.adapter.kind == ADAPTER_NATIVE;
    host_meet_module(machine);
    host->belief.init_nibbles_seen = 0;
    check_power(&machine->checker, &machine->board, past);
}

void machine_start(Machine *machine, const Hardware *hardware, DiagSet ignored) {
    memset(machine, 0, sizeof *machine);
    machine->host.select = 1;
    machine->host.pins = PIN_DB;
    machine->board.harness = harness_sound();
    machine->checker.log.ignored = ignored;
    board_fit(&machine->board, hardware);
    powered(machine, PAST_RESET);
}

int machine_unit(const Machine *machine) {
    return machine->host.select == 2;
}

uint8_t machine_answer(const Machine *machine) {
    const Board *board = &machine->board;
    const uint8_t db = (uint8_t)board_probe(board);
    return board->harness.faulty ? harness_answer(&board->harness, db, machine->host.four_wires) : db;
}

bool op_is_passive(const Op *op) {
    return !op_is_in(op->kind, OPS_ACTIVE);
}

static void change_hardware(Machine *machine, const Op *op) {
    Hardware hardware = machine->board.hardware, chosen;
    OP_DATA(op, chosen);
    hardware_take(&hardware, &chosen, (HardwarePart)op->arg);
    board_fit(&machine->board, &hardware);
    machine->host.pins = PIN_DB;
    machine->host.select = 1;
    machine->host.selected = false;
    powered(machine, PAST_RESET);
}

static void change_power(Machine *machine, const Op *op) {
    Board *board = &machine->board;
    uint32_t seed;
    OP_DATA(op, seed);
    if (op->arg == POWER_OFF) {
        board_power_off(board);
    } else if (op->arg == POWER_GLITCH) {
        board_glitch(board, seed);
        powered(machine, PAST_FAILED_RESET);
    } else if (!board->powered) {
        powered(machine, board_power_on(board) ? PAST_RESET : PAST_FAILED_RESET);
    }
}

static RARE void change_bench(Machine *machine, Tick *tick) {
    const Op *op = &tick->op;
    Board *board = &machine->board;
    Start start;
    /* Verdicts that were waiting would be forgotten with the controller's state. */
    if (op_is_in(op->kind, OPS_RESTARTING))
        check_settle(&machine->checker, board, diags_but(OF_RUN));
    switch (op->kind) {
    case OP_HARDWARE:
        change_hardware(machine, op);
        break;
    case OP_START:
        OP_DATA(op, start);
        board_start(board, &start);
        powered(machine, start_is_running(start.mode) ? PAST_UNKNOWN : PAST_RESET);
        break;
    case OP_POWER:
        change_power(machine, op);
        break;
    case OP_CONTRAST:
        OP_DATA(op, board->v0_mv);
        check_contrast(&machine->checker, board);
        break;
    case OP_BACKLIGHT:
        board->backlight = op->arg;
        if (op->size)
            OP_DATA(op, board->light_rgb);
        break;
    case OP_WIRE:
        host_rewire(machine, tick);
        break;
    default:
        for (int unit = 0; unit < MODULE_MAX_UNITS; unit++)
            board->units[unit].busy_until = MIN(board->units[unit].busy_until, board->now_ns);
        break;
    }
}

static void change_host(Machine *machine, Tick *tick) {
    const Op *op = &tick->op;
    Host *host = &machine->host;
    if (op->kind == OP_PACE) {
        host->manual = op->arg;
    } else if (op->kind == OP_BUS) {
        host->bus = op->arg;
        host->four_wires = op->arg == 4;
    } else if (op->kind == OP_SELECT) {
        host->select = machine->board.hardware.module.units == 2 ? op->arg : 1;
        host->selected = true;
    } else if (op->kind == OP_SAMPLED) {
        OP_DATA(op, machine->checker.resolution_ns);
        machine->checker.captured = machine->checker.causes_are_given = true;
    } else if (op->kind == OP_INTENT) {
        OP_DATA(op, host->capture.intent);
        machine->checker.intent = host->capture.intent;
        host->four_wires = op->arg;
        /* Lines that are reversed move when the host changes its width. */
        host_drive(machine, tick, host->pins);
    } else {
        host_fit_backpack(machine, (int)op->arg);
    }
}

/* Returns where to go on. */
static uint64_t loop(Cursor *cursor, const Op *op) {
    if (op->kind == OP_REPEAT) {
        Repeat repeat;
        OP_DATA(op, repeat);
        if (!repeat.count)
            return repeat.after;
        cursor->loops[cursor->depth].body = op->next;
        cursor->loops[cursor->depth++].left = repeat.count;
    } else if (--cursor->loops[cursor->depth - 1].left) {
        return cursor->loops[cursor->depth - 1].body;
    } else {
        cursor->depth--;
    }
    return op->next;
}

static RARE void expect(Machine *machine, Tick *tick) {
    const Op *op = &tick->op;
    if (op->flags & OP_IS_CONDITION)
        return;
    if (op->arg == EXPECT_CLEAN)
        check_settle(&machine->checker, &machine->board, diags_but(OF_RUN));
    if (op->arg == EXPECT_DIAG) {
        check_settle(&machine->checker, &machine->board, DIAGS(op->data[0]));
        if (diag_was_raised(&machine->checker.log, op->data[0]))
            diags_add(&machine->checker.log.excused, op->data[0]);
    }
    if (expect_holds(machine, op, NULL)) {
        machine->passed++;
    } else {
        machine->failed++;
        tick->happened |= TICK_NOTICE;
    }
}

static void capture_facts(Machine *machine, const Op *op) {
    CaptureFacts facts;
    OP_DATA(op, facts);
    machine->checker.captured = !facts.simulated;
    machine->checker.guess_size = facts.guess_size;
    machine->checker.at_console = facts.at_console;
    machine->checker.is_program = facts.is_program;
    machine->checker.starts_with_init = facts.starts_with_init;
    machine->checker.wiring_is_guessed = facts.wiring_is_guessed;
    machine->checker.resolution_ns = facts.resolution_ns;
    machine->checker.probes = facts.probes;
    machine->host.capture.intent = (Intent){.wires = facts.wires};
    machine->host.capture.sensing = 0;
    machine->host.capture.has_wire_faults = facts.simulated && !facts.has_host_end;
    machine->board.serial |= facts.is_native;
    machine->host.capture.is_being_marked = facts.marked;
    host_set_light(machine, facts.light_bit, facts.light_when_low);
    if (facts.two_enables && machine->board.hardware.module.units == 1)
        DIAG_RAISE(&machine->checker.log, DIAG_MODULE_SIZE, 1, &machine->checker.here,
                   "the capture has two enables, and the %s shows only what E1 gets.\nTry %s.",
                   machine->board.hardware.module.name, cure_module(facts.at_console, "40x4", NULL).s);
}

static void narrate(Machine *machine, const Op *op) {
    const uint64_t offset = machine->cursors[TRACK_LOADED].offset;
    if (machine->narration.to != offset || !offset || op->flags & OP_STARTS_PARAGRAPH) {
        /* Its predecessor has had its turn if anything was sent since. */
        if (machine->pulses > machine->narration.pulses)
            machine->previous_narration = machine->narration;
        machine->narration = (Narration){.from = offset, .pulses = machine->pulses};
    }
    machine->narration.to = op->next;
}

void machine_finish(Machine *machine, Finish finish) {
    const bool is_amid = finish == FINISH_RUNNING && machine->pulses &&
                         machine->board.now_ns < machine->last.strobe.pulse.fall_ns + 20 * MS;
    check_settle(&machine->checker, &machine->board,
                 finish == FINISH_LINE ? diags_but(OF_END)
                 : is_amid             ? diags_union(diags_but(OF_END), diags_of(OF_RUN))
                                       : diags_all());
}

static void run_passive(Machine *machine, Tick *tick) {
    const Op *op = &tick->op;
    Checker *checker = &machine->checker;
    switch (op->kind) {
    case OP_REPEAT:
    case OP_END:
        tick->op.next = loop(&machine->cursors[tick->track], op);
        break;
    case OP_SITE:
        memcpy((void *)&checker->here.site, op->data, op->size);
        machine->kept_calls = MIN(machine->kept_calls, op->arg);
        checker->here.by_library = checker->here.site && checker->here.site->through_lcd_library;
        break;
    case OP_CAPTURE:
        capture_facts(machine, op);
        break;
    case OP_REMARK:
        check_remark(checker, (DiagId)op->arg, (const char *)op->data, op->flags & REMARK_IS_QUIET);
        break;
    case OP_DOUBT:
        OP_DATA(op, checker->log.doubts[op->arg]);
        break;
    case OP_EXPECT:
        expect(machine, tick);
        break;
    case OP_FINISH:
        machine_finish(machine, (Finish)op->arg);
        break;
    case OP_SKIP:
        OP_DATA(op, machine->cursors[TRACK_LOADED].offset);
        machine->task = 0;
        break;
    default:
        if (op->kind == OP_TASK || op->kind == OP_DONE) {
            machine->task = op->kind == OP_TASK ? op->next : 0;
            machine->task_start = machine->cursors[tick->track].offset;
            machine->task_tick = machine->ticks + 1;
        }
        if (op->kind == OP_TASK)
            machine->host.waited = machine->host.wrote = false;
        if (op->kind == OP_SAY && tick->track == TRACK_LOADED)
            narrate(machine, op);
        tick->happened |= TICK_NOTICE;
        break;
    }
}

static NOT_INLINED void run_off_bus(Machine *machine, Tick *tick) {
    const Op *op = &tick->op;
    uint64_t ns;
    machine->checker.here.time_ns = machine->board.now_ns;
    if (op->kind == OP_WAIT) {
        OP_DATA(op, ns);
        machine->board.now_ns += ns;
    } else if (op_is_in(op->kind, OPS_ON_BENCH)) {
        change_bench(machine, tick);
        tick->happened |= TICK_NOTICE;
    } else if (op_is_in(op->kind, OPS_ON_HOST)) {
        change_host(machine, tick);
    } else {
        run_passive(machine, tick);
    }
}

static bool run(Machine *machine, Tick *tick) {
    static bool (*const on_bus[])(Machine *, Tick *) = {[OP_PULSES] = host_pulses,
                                                        [OP_GOTO] = host_goto,
                                                        [OP_GLYPH] = host_glyph,
                                                        [OP_INIT] = host_init,
                                                        [OP_CALL] = host_call,
                                                        [OP_PIN] = host_pin,
                                                        [OP_I2C_READ] = host_serial_read,
                                                        [OP_I2C] = host_serial};
    /* The two that long runs are made of are called directly, so that they can be inlined. */
    if (tick->op.kind == OP_EDGE)
        return host_edge(machine, tick);
    if (!op_is_in(tick->op.kind, OPS_ON_BUS)) {
        run_off_bus(machine, tick);
        return true;
    }
    machine->checker.here.by_library = tick->op.kind == OP_CALL;
    return tick->op.kind == OP_SEND ? host_send(machine, tick) : on_bus[tick->op.kind](machine, tick);
}

void machine_tick(Machine *machine, Tick *tick) {
    DiagLog *log = &machine->checker.log;
    Cursor *cursor = &machine->cursors[tick->track];
    log->has_fresh = false;
    tick->happened = 0;
    tick->diags_before = log->count;
    machine->checker.here.transfer = 0;
    if (run(machine, tick)) {
        cursor->offset = tick->op.next;
        cursor->item = 0;
        tick->happened |= TICK_OP_DONE;
    }
    if (log->has_fresh)
        tick->happened |= TICK_DIAG;
    machine->ticks++;
}

Machine *machine_settled_copy(const Machine *machine, DiagSet which) {
    Machine *copy = mem_copy(machine, sizeof *copy);
    copy->checker.here.time_ns = copy->board.now_ns;
    check_settle(&copy->checker, &copy->board, which);
    return copy;
}
