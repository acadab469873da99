#include "firmware/live.h"

#include <stddef.h>

static Program *scratch(const Live *live) {
    return live->capture.compiler->program;
}

static void run_on_module(Live *live, const Op *op) {
    machine_tick(&live->module, &(Tick){.op = *op, .track = TRACK_TYPED});
}

/* The same site is taped again if the user's line has made a new call. */
static void tape_site(Live *live, const CallSite *site, unsigned kept_calls) {
    if (site != live->site || !live->has_site || (site && site->place && kept_calls <= site->place->depth))
        program_add(live->tape, &(Op){.kind = OP_SITE,
                                      .arg = kept_calls,
                                      .data = (const uint8_t *)&site,
                                      .size = sizeof(const CallSite *)});
    live->site = site;
    live->has_site = true;
}

static const CallSite *note_sender(const Live *live) {
    Calls calls;
    RUNNER(live->breadboard.runner, calls, &calls);
    return target_sender(live->setup.device->target, &calls);
}

static void tape(Live *live, const Op *op, bool moves_e, unsigned kept_calls) {
    if (moves_e)
        tape_site(live, note_sender(live), kept_calls);
    if (op->kind == OP_EDGE)
        program_add_edge(live->tape, op->delay_ns, op->arg);
    else
        program_add(live->tape, op);
}

/* Takes what the capture has made of the last sample. */
static void move_ops(Live *live) {
    Program *made = scratch(live);
    Runner *runner = live->breadboard.runner;
    for (Op op = {.next = 0}; op.next < program_end(made);) {
        program_read(made, op.next, &op);
        const bool moves_e = op.kind == OP_EDGE && (op.arg ^ live->module.host.pins) & PIN_E;
        const unsigned kept_calls = moves_e ? runner->kind->take_kept_calls(runner) : 0;
        run_on_module(live, &op);
        const uint64_t now_ns = live->module.board.now_ns;
        if (live->is_scouting && moves_e && now_ns > live->taped_ns)
            note_sender(live);
        if (live->is_scouting || (live_is_catching_up(live) && now_ns <= live->replay_ns))
            continue;
        /* An instruction that began before the cut may end after it. */
        op.delay_ns = now_ns - MIN(now_ns, live->taped_ns);
        tape(live, &op, moves_e, kept_calls);
        live->taped_ns = MAX(live->taped_ns, now_ns);
    }
    made->code.length = 0;
}

static void changed(void *context, uint64_t ns, int port, uint8_t flipped) {
    Live *live = context;
    const uint64_t before = live->levels;
    for (int pin = 8 * port; flipped; pin++, flipped >>= 1)
        live->levels ^= flipped & 1 ? live->slots[pin] : 0;
    if (live->levels == before)
        return;
    capture_add_sample(&live->capture, &(Sample){(int64_t)ns, live->levels});
    move_ops(live);
}

static uint8_t answer(void *context, int port, uint8_t levels) {
    Live *live = context;
    const Plan *plan = &live->capture.plan;
    uint8_t ports[PORTS] = {0};
    ports[port] = levels;
    for (unsigned open = unanswered_follow_read(&live->unanswered, port); open; open &= open - 1)
        open_inputs_note(live, 8 * port + __builtin_ctz(open), OPEN_PIN,
                         levels & open & -open ? SUPPLY_MV : 0);
    for (int line = 0; line < 8 && live->setup.discovery->found && !plan->is_serial; line++) {
        const int slot = plan->wiring.slots[ROLE_D0 + line];
        if (slot != NO_SLOT && slot != SLOT_LOW && live->setup.discovery->pins[slot] / 8 == port &&
            live->slots[live->setup.discovery->pins[slot]] & slot_bit(slot))
            pin_set(ports, live->setup.discovery->pins[slot], machine_answer(&live->module) >> line & 1);
    }
    return ports[port];
}

static uint8_t probe(void *context) {
    return machine_answer(&((const Live *)context)->module);
}

static const BusDevice *called(void *context, unsigned address, bool is_answered) {
    Live *live = context;
    unanswered_follow_call(&live->unanswered, address, is_answered);
    pins_check_i2c_clock(&live->pins, address);
    return NULL;
}

/* Where what is printed goes. */
static Program *open_tape(const Live *live) {
    return live_is_catching_up(live) ? NULL : live->tape;
}

static void print(void *context, uint8_t byte) {
    Live *live = context;
    if (live->monitor && !live_is_catching_up(live))
        monitor_add(live->monitor, byte, runner_now_ns(live->breadboard.runner));
    printout_add(&live->printout, byte, live->ns, open_tape(live));
}

void live_flush(Live *live) {
    printout_flush(&live->printout, open_tape(live));
}

/* The module pulls all its lines up but E. */
static void wire_up(Live *live) {
    const Discovery *discovery = live->setup.discovery;
    const Plan *plan = &live->capture.plan;
    const uint64_t wired = !discovery->found ? 0
                           : plan->is_serial ? serial_slots(&plan->bus)
                                             : wiring_mask(&plan->wiring);
    memset(live->slots, 0, sizeof live->slots);
    live->levels = discovery->tied_high;
    for (int slot = 0; slot < WAVES_SLOTS; slot++) {
        if (!((wired & ~(discovery->tied_low | discovery->tied_high)) >> slot & 1))
            continue;
        const int pin = discovery->pins[slot], *roles = plan->wiring.slots;
        const bool is_pulled =
            !plan->is_serial && slot != roles[ROLE_E] && slot != roles[ROLE_E2] && slot != roles[ROLE_LIGHT];
        live->slots[pin] |= slot_bit(slot);
        pin_set(live->unanswered.module_pins, pin, true);
        live->levels |= (uint64_t)is_pulled << slot;
        pin_set(live->breadboard.lines, pin, is_pulled);
        if (!is_pulled && slot != roles[ROLE_LIGHT] && discovery_is_open_drain(discovery, pin) &&
            !(plan->is_serial && !plan->bus.shifts))
            continue;
        pin_set(is_pulled ? live->breadboard.pulled_up : live->breadboard.unpulled, pin, true);
        pin_set(live->breadboard.needs_drive, pin,
                plan->is_serial ? plan->bus.shifts : !is_pulled && slot != roles[ROLE_LIGHT]);
    }
    for (size_t i = 0; i < discovery->display_count; i++)
        live->unanswered.is_display[discovery->displays[i].address % I2C_ADDRESSES] = true;
    for (unsigned address = 0; address < I2C_ADDRESSES && !discovery->found; address++)
        live->unanswered.is_display[address] |= discovery->bus.answered[address];
    if (discovery->found && discovery->soft_scl != discovery->soft_sda)
        breadboard_bit_bang(&live->breadboard, discovery->soft_scl, discovery->soft_sda);
}

static void touched(void *context, int port) {
    Live *live = context;
    pins_follow(&live->pins, port);
    unanswered_follow_port(&live->unanswered, port);
}

static void report_finding(void *context, const Calls *calls, DiagId id, const char *message) {
    Live *live = context;
    diags_add(&live->remarked, id);
    if (!live_is_catching_up(live))
        live_remark(live, calls, id, message);
}

void live_start(Live *live, const LiveSetup *setup, Program *tape) {
    const Discovery *discovery = setup->discovery;
    const Plan *plan = &discovery->capture.plan;
    live->setup = *setup;
    live->tape = tape;
    live->is_scouting = !tape;
    live->remarked = DIAGS_NONE;
    live->open_inputs = (OpenInputs){0};
    buffer_truncate(&live->readings, 0);
    live->pins.count = 0;
    breadboard_start(
        &live->breadboard, live->setup.device, setup->parts,
        discovery->found && plan->is_serial && !plan->bus.shifts ? &plan->devices : NULL,
        &(BreadboardHooks){live, changed, answer, probe, called, print, touched, open_inputs_sample});
    if (live->breadboard.runner->kind->trace)
        live->breadboard.runner->kind->trace(live->breadboard.runner);
    unanswered_free(&live->unanswered);
    live->unanswered = (Unanswered){.runner = live->breadboard.runner,
                                    .at_console = discovery->options.at_console,
                                    .report = report_finding,
                                    .context = live};
    unanswered_start(&live->unanswered, live->setup.device, setup->parts);
    memset(live->values, 0, sizeof live->values);
    live->capture = live->setup.discovery->capture;
    live->ns = live->levels = live->next_input = 0;
    live->replay_ns = 0;
    live->taped_ns = tape ? 0 : UINT64_MAX;
    live->has_site = false;
    printout_free(&live->printout);
    machine_start(&live->module, &live->setup.hardware, diags_all());
    live->module.checker.idle = !live->setup.is_judged;
    for (Op op = {.next = 0}; op.next < program_end(live->setup.opening);) {
        program_read(live->setup.opening, op.next, &op);
        run_on_module(live, &op);
    }
    wire_up(live);
    live->pins = (PinCheck){.discovery = live->setup.discovery,
                            .breadboard = &live->breadboard,
                            .board = &live->module.board,
                            .report = report_finding,
                            .context = live};
    pins_start(&live->pins);
}

static void work_part(Live *live, const FirmwareInput *input) {
    const Part *part = &live->breadboard.parts.set.parts[input->part];
    if (input->kind == INPUT_PART_KEY)
        part->kind->press(part->state, input->index, input->value);
    else
        part->kind->take_input(part->state, live->ns, input->index, input->value);
    wired_update(&live->breadboard.parts, live->ns);
}

/* Their values are kept as they change, for the screen to show at any moment. */
static void read_parts(Live *live) {
    const PartSet *set = &live->breadboard.parts.set;
    for (size_t i = 0; i < set->count; i++) {
        const Part *part = &set->parts[i];
        if (!part->kind->describe)
            continue;
        const PartReading reading = {0, live->ns, i, part->kind->describe(part->state, live->ns)};
        if (live->ns > live->replay_ns && !live->is_scouting &&
            strcmp(reading.value.s, live->values[i].s) != 0)
            buffer_add(&live->readings, &reading, sizeof reading);
        live->values[i] = reading.value;
    }
}

static void apply(Live *live, const FirmwareInput *input) {
    printout_start_over(&live->printout, open_tape(live));
    if (input->kind == INPUT_BENCH)
        run_on_module(live, &(Op){.kind = input->op,
                                  .arg = (unsigned)input->value,
                                  .data = input->data,
                                  .size = input->size});
    else if (input->kind == INPUT_SERIAL)
        RUNNER(live->breadboard.runner, receive, input->index, (uint8_t)input->value);
    else if (input->kind == INPUT_PART || input->kind == INPUT_PART_KEY)
        work_part(live, input);
    else
        RUNNER(live->breadboard.runner, input,
               input->kind == INPUT_KEYPAD ? pin_at(live->setup.device->pinout->analog, 0) : input->pin,
               (int32_t)input->value);
}

static void pass_time(Live *live, uint64_t ns) {
    capture_wait(&live->capture, (int64_t)ns);
    move_ops(live);
    live->ns = MAX(live->ns, ns);
}

void live_remark(Live *live, const Calls *calls, DiagId id, const char *message) {
    /* A missing part is no reason to cut a printed line in two. */
    if (id != DIAG_NO_ANSWER)
        live_flush(live);
    tape_site(live, target_site(live->setup.device->target, calls), MOST_CALLS);
    program_remark(live->tape, id, "%s", message);
}

/* A pin number that the board lacks is an error if it is the display's. A crash then only follows from it. */
static void report(Live *live, const RunEvent *event) {
    const bool lacks_pin = live->setup.discovery->config.missing_pin;
    if (!lacks_pin || (event->id != DIAG_FIRMWARE_CRASH && event->id != DIAG_FIRMWARE_STUCK))
        report_finding(live, &event->calls,
                       lacks_pin && event->is_of_missing_pin ? DIAG_NO_SUCH_PIN : event->id, event->message);
}

void live_run(Live *live, uint64_t until_ns) {
    const FirmwareInput *inputs = BUFFER_ITEMS(&live->inputs, FirmwareInput);
    const size_t count = BUFFER_COUNT(&live->inputs, FirmwareInput);
    const bool was_catching_up = live_is_catching_up(live);
    RunEvent event;
    for (; live->next_input < count && inputs[live->next_input].ns <= live->ns; live->next_input++)
        apply(live, &inputs[live->next_input]);
    until_ns = live->next_input < count ? MIN(until_ns, inputs[live->next_input].ns) : until_ns;
    until_ns = was_catching_up && !live->is_scouting ? MIN(until_ns, live->replay_ns) : until_ns;
    RUNNER(live->breadboard.runner, run, until_ns, &event);
    pass_time(live, event.ns);
    if (event.message && (!was_catching_up || live->is_scouting))
        report(live, &event);
    if (live->ns % (10 * SLICE_NS) == 0)
        open_inputs_note_interrupts(live);
    unanswered_pass_time(&live->unanswered, &live->breadboard.parts.set, live->ns);
    read_parts(live);
    printout_pass_time(&live->printout, live->ns, open_tape(live));
}

void live_run_slice(Live *live, uint64_t until_ns) {
    live_run(live, MIN((live->ns / SLICE_NS + 1) * SLICE_NS, until_ns));
}

void live_snapshot(Live *live, Snapshot *snapshot) {
    Unanswered *unanswered = &live->unanswered;
    enum { WORDS = COUNT_OF(unanswered->activity.words) };
    Buffer *buffers[WORDS + 2] = {[WORDS] = &live->printout.line, &live->printout.last_folded};
    const PartSet *parts = &live->breadboard.parts.set;
    for (size_t i = 0; i < WORDS; i++)
        buffers[i] = &unanswered->activity.words[i];
    if (snapshot->restores)
        part_set_free(&unanswered->claimed);
    snapshot_part(snapshot, &live->breadboard, sizeof *live - offsetof(Live, breadboard), buffers,
                  COUNT_OF(buffers));
    RUNNER(live->breadboard.runner, snapshot, snapshot);
    for (size_t i = 0; i < parts->count; i++)
        if (parts->parts[i].kind->state_size)
            snapshot_part(snapshot, parts->parts[i].state, parts->parts[i].kind->state_size, NULL, 0);
    if (!snapshot->restores)
        return;
    unanswered_start(unanswered, live->setup.device, live->setup.parts);
    live->has_site = false;
}

void live_free(Live *live) {
    breadboard_free(&live->breadboard);
    unanswered_free(&live->unanswered);
    buffer_free(&live->readings);
    buffer_free(&live->inputs);
    printout_free(&live->printout);
}
