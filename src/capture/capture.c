#include "capture/edges.h"

#include <inttypes.h>

/* Enough for several hundred transfers over I2C; a live stream is surveyed as soon as it pauses. */
enum { OPENING_SAMPLES = 65536, NAMED_OPENING_SAMPLES = 16384, FEWEST_LIVE_SAMPLES = 24 };

void capture_open(Capture *capture, const WaveFormat *format, Reader *reader, const CaptureOptions *options,
                  Compiler *compiler) {
    *capture =
        (Capture){.options = *options, .compiler = compiler, .harness = harness_sound(), .pins = PIN_DB};
    waves_open(&capture->waves, format, reader);
    reader->may_be_cut = true;
    capture->waves.time_unit_ns = options->time_unit_ns;
    capture->waves.option_lead = cure_option_lead(options->errors_at_console);
    /* Marked work must initialise the module itself. */
    if (compiler->dialect.marked && options->start == NOT_GIVEN)
        capture->options.start = START_RESET;
    compiler->program->source = (SourceTraits){.goes_by_transfers = true, .is_streamed = true};
}

static void stop_recording(Capture *capture) {
    choice_free(capture->choice);
    recorder_free(capture->waves.recorder);
    capture->choice = NULL;
    capture->waves.recorder = NULL;
}

void capture_close(Capture *capture) {
    stop_recording(capture);
    waves_close(&capture->waves);
}

/* The earliest gap that has not been said, or GAP_KINDS. */
static GapKind next_gap(const Capture *capture) {
    GapKind next = GAP_KINDS;
    for (GapKind kind = 0; kind < GAP_KINDS; kind++)
        if (capture->waves.gaps[kind].words && !capture->gaps_said[kind] &&
            (next == GAP_KINDS || capture->waves.gaps[kind].ns < capture->waves.gaps[next].ns))
            next = kind;
    return next;
}

/* Says the gaps before a time, each at its own. */
static RARE GapKind say_gaps(Capture *capture, int64_t before_ns) {
    GapKind kind;
    while ((kind = next_gap(capture)) != GAP_KINDS && capture->waves.gaps[kind].ns < before_ns) {
        wait_until(capture, capture->waves.gaps[kind].ns);
        program_remark(capture->compiler->program, DIAG_CAPTURE_CUT, "%s", capture->waves.gaps[kind].words);
        capture->gaps_said[kind] = true;
    }
    return kind;
}

static SampleRange samples_of(const Capture *capture) {
    return (SampleRange){BUFFER_ITEMS(&capture->waves.samples, Sample),
                         BUFFER_COUNT(&capture->waves.samples, Sample)};
}

static HOT_LOOP void add_samples(Capture *capture) {
    const SampleRange held = samples_of(capture);
    const unsigned sensed = capture->waves.exported ? 0 : EDGE_SENSED;
    GapKind gap = next_gap(capture);
    for (size_t i = 0; i < held.count; i++) {
        if (gap != GAP_KINDS)
            gap = say_gaps(capture, held.samples[i].ns);
        if (capture->plan.is_serial)
            adapted_sample(capture, &held.samples[i]);
        else
            add_edge(capture, held.samples[i].ns,
                     pin_map_apply(&capture->map, held.samples[i].levels) | sensed);
    }
    capture->waves.samples.length = 0;
}

static void state_facts(Capture *capture, SampleRange opening, bool is_program) {
    const Waves *waves = &capture->waves;
    const Plan *plan = &capture->plan;
    Program *program = capture->compiler->program;
    const uint32_t guess_ns = waves->least_guess_ns ? survey_period_ns(opening) : 0;
    /* An expander changes all its pins at one instant, however slowly its bus was sampled. */
    const uint32_t period_ns =
        plan->is_serial ? 0 : MAX(guess_ns >= waves->least_guess_ns ? guess_ns : 0, waves->period_ns);
    CaptureFacts facts = {
        .resolution_ns = waves->is_untimed ? (uint32_t)SECOND : MAX(period_ns, capture->least_resolution_ns),
        .is_native = plan->is_serial && plan->devices.adapter.kind == ADAPTER_NATIVE,
        .wires = wiring_has_low_lines(&plan->wiring) ? 0 : 4,
        .guess_size = !capture->options.module_given && !waves->exported && !plan->two_enables,
        .is_program = is_program,
        .at_console = capture->options.at_console,
        .starts_with_init = capture->starts_with_init,
        .simulated = waves->exported,
        .has_host_end = capture->naming.has_host_end,
        .two_enables = plan->two_enables && !waves->exported,
        .wiring_is_guessed = plan->is_guessed,
        .marked = capture->compiler->dialect.marked,
        .light_bit = (uint8_t)(plan->is_serial && wiring_has(&plan->wiring, ROLE_LIGHT)
                                   ? plan->wiring.slots[ROLE_LIGHT]
                                   : NO_BIT),
        .light_when_low = plan->wiring.light_when_low,
        .probes = wiring_probes(&plan->wiring, plan->is_serial ? NULL : waves)};
    if (plan->is_serial && !plan->bus.shifts && plan->devices.address > 0)
        facts.probes.backpack =
            label_printf("I2C on SDA and SCL, at address %02X", (unsigned)plan->devices.address);
    adapted_choose_chip(capture);
    program_add(program, &(Op){.kind = OP_CAPTURE, .data = (const uint8_t *)&facts, .size = sizeof facts});
    program_add(program,
                &(Op){.kind = OP_START, .data = (const uint8_t *)&plan->start, .size = sizeof plan->start});
    if (waves->is_untimed)
        program_remark(
            program, DIAG_CAPTURE_RATE,
            "the log has no times, so no wait is judged, and the times that lcdsim shows are made up.");
    else if (period_ns > 10)
        program_remark(program, DIAG_CAPTURE_RATE,
                       "the capture has a sample every %s, so lcdsim cannot check timing limits that are "
                       "shorter than that.",
                       label_time(period_ns).s);
    if (opening.count && opening.samples[0].ns < 0) {
        capture->ns = opening.samples[0].ns;
        program_remark(program, DIAG_CAPTURE_START,
                       "the capture starts at %s; lcdsim counts its times from there.",
                       label_instant(capture->ns).s);
    }
    if (opening.count && !plan->is_serial && !waves->exported && !is_program)
        capture->held_low = pin_map_apply(&capture->map, opening.samples[0].levels) & PIN_E;
    if (capture->held_low)
        program_remark(program, DIAG_CAPTURE_CUT,
                       "E is already high when the capture starts, so that pulse was skipped.");
}

static void adopt_plan(Capture *capture, SampleRange opening, bool is_program) {
    Waves *waves = &capture->waves;
    pin_map_make(&capture->map, &capture->plan.wiring);
    waves->wanted =
        capture->plan.is_serial ? serial_slots(&capture->plan.bus) : wiring_mask(&capture->plan.wiring);
    waves->needed = waves->wanted;
    state_facts(capture, opening, is_program);
    capture->stage = STAGE_RUNNING;
}

bool capture_study(Capture *capture, bool whole, Error *error) {
    const Survey survey = {&capture->waves,
                           &capture->options,
                           &capture->naming,
                           samples_of(capture),
                           whole,
                           true,
                           capture->compiler->program,
                           error};
    if (survey_run(&survey, &capture->plan) != SURVEY_DONE ||
        (capture->plan.is_serial && capture->plan.devices.address < 0))
        return false;
    adopt_plan(capture, survey.opening, true);
    return true;
}

size_t capture_rivals(const Capture *capture, Wiring rivals[MOST_RIVALS]) {
    return survey_rivals(
        &(Survey){&capture->waves, &capture->options, &capture->naming, samples_of(capture), .whole = true},
        &capture->plan, rivals);
}

void capture_add_sample(Capture *capture, const Sample *sample) {
    if (capture->plan.is_serial)
        adapted_sample(capture, sample);
    else
        add_edge(capture, sample->ns, pin_map_apply(&capture->map, sample->levels));
}

void capture_wait(Capture *capture, int64_t ns) {
    wait_until(capture, ns);
}

static ReadStatus survey_opening(Capture *capture, ReadStatus status, Error *error) {
    Waves *waves = &capture->waves;
    const SampleRange opening = samples_of(capture);
    const bool paused = status == READ_WAIT && opening.count >= FEWEST_LIVE_SAMPLES;
    /* Where every channel is a named pin, the survey's few hundred pulses come much sooner. */
    const Wiring *named = &capture->naming.named;
    const bool only_pins =
        wiring_is_complete(named) && waves_count(waves) == (size_t)__builtin_popcountll(wiring_mask(named));
    if (status != READ_END && !paused && !waves->exported &&
        opening.count < (only_pins ? NAMED_OPENING_SAMPLES : OPENING_SAMPLES))
        return status;
    const Survey survey = {waves,
                           &capture->options,
                           &capture->naming,
                           opening,
                           status == READ_END,
                           false,
                           capture->compiler->program,
                           error};
    const uint64_t unremarked = program_end(survey.program);
    const SurveyResult result = survey_run(&survey, &capture->plan);
    if (result == SURVEY_DONE && !capture->plan.is_serial && !waves->exported &&
        traffic_add_first_rise(&waves->samples, &capture->plan.wiring)) {
        program_truncate(survey.program, unremarked, survey.program->lines);
        return survey_opening(capture, status, error);
    }
    if (result != SURVEY_DONE && paused && opening.count < OPENING_SAMPLES)
        return status;
    if (result == SURVEY_REFUSED) {
        reader_blame(waves->reader, 0, error);
        return READ_FAILED;
    }
    if (result == SURVEY_NOTHING_YET) {
        /* Only other devices have spoken so far. A transaction that has just begun is kept. */
        buffer_drop_front(&waves->samples, (opening.count - MIN(opening.count, 256)) * sizeof(Sample));
        return status;
    }
    adopt_plan(capture, opening, false);
    return status;
}

static void finish(Capture *capture) {
    Program *program = capture->compiler->program;
    say_gaps(capture, INT64_MAX);
    wait_until(capture, capture->waves.end_ns);
    if (capture->waves.reader->cut)
        capture->waves.cut_line = capture->waves.reader->line;
    if (capture->waves.cut_line)
        program_remark(program, DIAG_CAPTURE_CUT,
                       "the file is cut off at line %" PRIu64 "; all that came before was read.",
                       capture->waves.cut_line);
    else if (capture->pins & PIN_E)
        program_remark(program, DIAG_CAPTURE_CUT,
                       "E is still high when the capture ends, so that last pulse was skipped.");
}

static void follow_channels(Capture *capture) {
    Waves *waves = &capture->waves;
    if (waves->recorder)
        recorder_mark_busy(waves->recorder, waves);
    names_give_slots(waves, &capture->naming);
    waves->needed = wiring_mask(&capture->naming.named);
    waves->now = ~waves->floats_low;
    if (waves->recorder)
        recorder_play(waves->recorder, waves);
    stop_recording(capture);
    waves->format->bind(waves);
    capture->stage = STAGE_OPENING;
}

/* A live stream is judged when it pauses, if it makes sense by then. */
static ReadStatus record_opening(Capture *capture, Error *error) {
    Waves *waves = &capture->waves;
    const ReadStatus status = waves->format->read(waves, error);
    const bool enough = status == READ_END || recorder_is_full(waves->recorder) ||
                        (status == READ_OK && choice_has_enough(capture->choice));
    if (status == READ_FAILED || (!enough && status != READ_WAIT) ||
        (!choice_make(capture->choice, &capture->naming) && !enough))
        return status;
    follow_channels(capture);
    return READ_OK;
}

static ReadStatus read_header(Capture *capture, Error *error) {
    Waves *waves = &capture->waves;
    const ReadStatus status = waves->format->header(waves, error);
    if (status != READ_OK)
        return status;
    if (!names_read(waves, capture->options.pins, &capture->naming, error)) {
        reader_blame(waves->reader, 0, error);
        return READ_FAILED;
    }
    if (!choice_is_open(waves, &capture->naming)) {
        follow_channels(capture);
        return READ_OK;
    }
    waves->recorder = recorder_new();
    waves->format->bind(waves);
    capture->choice = choice_new(waves, &capture->naming);
    capture->stage = STAGE_RECORDING;
    return READ_OK;
}

ReadStatus capture_more(Capture *capture, Error *error) {
    if (capture->stage == STAGE_HEADER)
        return read_header(capture, error);
    if (capture->stage == STAGE_RECORDING)
        return record_opening(capture, error);
    Waves *waves = &capture->waves;
    ReadStatus status = waves->format->read(waves, error);
    if (status != READ_FAILED && capture->stage == STAGE_OPENING)
        status = survey_opening(capture, status, error);
    if (status == READ_FAILED || capture->stage != STAGE_RUNNING)
        return status;
    add_samples(capture);
    if (waves->directive.length && !directive_add(capture, error))
        return waves_refuse(waves, error);
    if (status == READ_END)
        finish(capture);
    capture->compiler->program->ready = program_end(capture->compiler->program);
    return status;
}
