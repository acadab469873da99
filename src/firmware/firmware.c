#include "firmware/state.h"

#include <stdlib.h>

Firmware *firmware_open(FirmwareKind kind, Reader *reader, Compiler *compiler, const FirmwareOptions *options,
                        const CaptureOptions *capture, Error *error) {
    Firmware *firmware = mem_zeroed(sizeof *firmware);
    (void)error;
    firmware->kind = kind;
    firmware->options = *options;
    firmware->basis = (RigBasis){NULL,
                                 reader,
                                 compiler->dialect,
                                 *capture,
                                 firmware->options.parts.lines,
                                 &firmware->circuit,
                                 .discovery_ns = MAX(options->run_ns, USUAL_RUN_NS)};
    /* A real board's start-up delay and boot loader come between power-on and the first instruction. */
    if (capture->start == NOT_GIVEN)
        firmware->basis.capture.start = START_RESET;
    firmware->tape = compiler->program;
    firmware_keep_history(firmware, true);
    compiler->program->source = (SourceTraits){.goes_by_transfers = true,
                                               .is_streamed = true,
                                               .has_calls = true,
                                               .is_endless = true,
                                               .takes_inputs = true};
    return firmware;
}

void firmware_close(Firmware *firmware) {
    if (!firmware)
        return;
    trial_stop(&firmware->trial);
    past_free(&firmware->past);
    buffer_free(&firmware->monitor.entries);
    buffer_free(&firmware->suggested_parts);
    rig_free(&firmware->rig);
    target_free(firmware->target);
    build_free(&firmware->build);
    circuit_free(&firmware->circuit);
    if (firmware->beside.name)
        reader_close(&firmware->beside);
    for (FactKind fact = 0; fact < FACT_COUNT; fact++)
        buffer_free(&firmware->setup.facts[fact].value);
    buffer_free(&firmware->setup.notes);
    program_free(&firmware->remarks);
    free(firmware);
}

/* A keypad that was only suspected is suggested once its test has shown that it is one. */
static void list_suggestions(Firmware *firmware) {
    Live *live = &firmware->rig.live;
    const Unanswered *unanswered = &live->unanswered;
    const Suggestion *keypad = &firmware->trial.keys.keypad;
    Buffer text = {0};
    buffer_truncate(&firmware->suggested_parts, 0);
    for (size_t i = 0; i < unanswered->count; i++)
        buffer_printf(&firmware->suggested_parts, "%s\n", unanswered->suggested[i].line.s);
    if (!unanswered->keypad.suggestion.is_hunch || !keypad->line.s[0] ||
        strcmp(unanswered->keypad.suggestion.line.s, firmware->trial.tested_keypad.s) != 0)
        return;
    buffer_printf(&firmware->suggested_parts, "%s\n", keypad->line.s);
    unanswered_describe(keypad, firmware->basis.capture.at_console, &text);
    if (!firmware->has_suggested_keypad)
        live_remark(live, &unanswered->keypad.calls, DIAG_NO_ANSWER, text.data);
    firmware->has_suggested_keypad = true;
    buffer_free(&text);
}

static void add_doubts(const Firmware *firmware, Program *doubts) {
    for (unsigned fact = 0; fact < FACT_COUNT; fact++)
        if (!diags_are_none(firmware->trial.doubts[fact].cured))
            program_add(doubts, &(Op){.kind = OP_DOUBT,
                                      .arg = fact,
                                      .data = (const uint8_t *)&firmware->trial.doubts[fact],
                                      .size = sizeof(Doubt)});
}

static bool try_rivals(Firmware *firmware, Error *error) {
    Trial *trial = &firmware->trial;
    const TrialStatus status = trial_more(trial);
    if (status == TRIAL_BUSY)
        return true;
    trial_stop(trial);
    if (status == TRIAL_HAS_BETTER) {
        record_change(firmware);
        return opening_restart(firmware, &trial->best.candidate,
                               trial->best.fact == FACT_CLOCK || trial->best.fact == FACT_MODULE, error);
    }
    /* The run for `--part auto` kept no tape, as it may be long. */
    if (firmware->stage == STAGE_HELD && firmware->options.parts.is_auto) {
        const Candidate candidate = firmware->rig.candidate;
        record_parts_left_out(firmware);
        if (!opening_restart(firmware, &candidate, true, error))
            return false;
    }
    if (firmware->stage == STAGE_HELD) {
        add_doubts(firmware, &firmware->remarks);
        opening_finish(firmware);
        firmware->owes_pause = true;
    } else {
        Program doubts = {0};
        add_doubts(firmware, &doubts);
        program_insert(firmware->tape, firmware->held_from, &doubts);
        program_free(&doubts);
    }
    past_resume(&firmware->past, &firmware->rig.live);
    list_suggestions(firmware);
    return true;
}

static void run_opening(Firmware *firmware) {
    Rig *rig = &firmware->rig;
    const bool is_auto = firmware->options.parts.is_auto;
    rig_run(rig, opening_end_ns(firmware), is_auto ? NULL : &firmware->past);
    if (is_auto)
        program_truncate(firmware->tape, 0, 0);
    if (rig->live.ns >= opening_end_ns(firmware))
        trial_start(&firmware->trial, rig, &firmware->setup, true, is_auto);
}

static ReadStatus run(Firmware *firmware) {
    Rig *rig = &firmware->rig;
    Live *live = &rig->live;
    past_resume(&firmware->past, live);
    const bool owes_pause = firmware->owes_pause && live->ns && live->ns == firmware->allowed_ns;
    if (!owes_pause && (live->ns >= firmware->allowed_ns || live->taped_ns >= firmware->allowed_ns))
        return READ_END;
    firmware->held_from = program_end(firmware->tape);
    firmware->owes_pause = false;
    rig_run(rig, firmware->allowed_ns, &firmware->past);
    list_suggestions(firmware);
    /* `play` allows a moment at a time, and its end is no pause. */
    const bool has_arrived = live->ns >= firmware->allowed_ns,
               pauses = has_arrived &&
                        (owes_pause || firmware->allowed_ns - firmware->allowed_from_ns >= AHEAD_NS);
    if (pauses)
        live_flush(live);
    if (has_arrived && !firmware->has_complained)
        silence_explain(firmware);
    if (trial_is_due(&firmware->trial, rig, pauses))
        trial_start(&firmware->trial, rig, &firmware->setup, false, false);
    return READ_OK;
}

ReadStatus firmware_more(Firmware *firmware, Error *error) {
    Program *tape = firmware->tape;
    ReadStatus status = READ_OK;
    bool good = true;
    if (firmware->trial.first)
        good = try_rivals(firmware, error);
    else if (firmware->stage == STAGE_LIVE)
        status = run(firmware);
    else if (firmware->stage == STAGE_HELD)
        run_opening(firmware);
    else
        good = opening_more(firmware, error);
    /* A run that was held stays out of sight until it is asked for, as if it had not begun. */
    const uint64_t ready = firmware->stage != STAGE_LIVE ? 0
                           : firmware->trial.first       ? firmware->held_from
                           : firmware->owes_pause && !firmware->allowed_ns
                               ? program_end(&firmware->remarks) + program_end(&firmware->rig.opening)
                               : program_end(tape);
    status = ready > tape->ready ? READ_OK : status;
    tape->ready = ready;
    return good ? status : READ_FAILED;
}

Label firmware_progress(const Firmware *firmware) {
    if (firmware->trial.first)
        return trial_progress(&firmware->trial);
    return label_printf("%s", firmware->stage <= STAGE_BUILDING    ? "building the firmware"
                              : firmware->stage == STAGE_DISCOVERY ? "finding the wiring"
                              : firmware->stage == STAGE_HELD      ? "trying the first guess"
                                                                   : "");
}

const Setup *firmware_setup(const Firmware *firmware) {
    return &firmware->setup;
}

void firmware_allow(Firmware *firmware, uint64_t until_ns) {
    firmware->allowed_from_ns = MIN(firmware->rig.live.taped_ns, until_ns);
    firmware->allowed_ns = until_ns;
}

void firmware_keep_history(Firmware *firmware, bool keeps) {
    firmware->past.most_kept = keeps ? 4096 : 16;
    firmware->monitor.most_bytes = keeps ? 1 << 20 : 1 << 13;
}

uint64_t firmware_reached_ns(const Firmware *firmware) {
    return firmware->rig.live.taped_ns;
}

bool firmware_find_place(const Firmware *firmware, const char *name, bool is_file, Frame *frame) {
    return firmware->target && firmware->target->kind->find_place(firmware->target, name, is_file, frame);
}

uint32_t firmware_next_with_code(const Firmware *firmware, const char *file, uint32_t line, Label *function) {
    return firmware->target->kind->next_with_code(firmware->target, file, line, function);
}

const Frame *firmware_main_frame(const Firmware *firmware) {
    return firmware->target ? &firmware->target->main_frame : NULL;
}

bool firmware_has_sent(const Firmware *firmware, const char *name, uint32_t line) {
    return firmware->target && sites_have_sent(&firmware->target->sites, name, line);
}

bool firmware_has_keypad(const Firmware *firmware) {
    const Discovery *discovery = &firmware->rig.discovery;
    const int *slots = discovery->capture.plan.wiring.slots;
    const char *digital = firmware->rig.device.pinout->digital;
    return discovery->found && !discovery->capture.plan.is_serial &&
           discovery->pins[slots[ROLE_RS]] == pin_at(digital, 8) &&
           discovery->pins[slots[ROLE_E]] == pin_at(digital, 9);
}
