#include "firmware/state.h"

#include "base/words.h"
#include "check/cure.h"

#include <stdlib.h>

/* The tape has a mark at each slice. It is written some way ahead, so that a cause is known before its
 * echoes. */
#define SLICE_NS (10 * MS)
#define AHEAD_NS (150 * MS)

Firmware *firmware_open(FirmwareKind kind, Reader *reader, Compiler *compiler, const FirmwareOptions *options,
                        const CaptureOptions *capture, Error *error) {
    Firmware *firmware = mem_zeroed(sizeof *firmware);
    (void)error;
    firmware->kind = kind;
    firmware->options = *options;
    firmware->capture_options = *capture;
    firmware->reader = reader;
    compiler_start(&firmware->compiler, &compiler->dialect, &firmware->scratch);
    /* A real board's start-up delay and boot loader come between power-on and the first instruction. */
    if (capture->start == NOT_GIVEN)
        firmware->capture_options.start = START_RESET;
    firmware->live.discovery = &firmware->discovery;
    firmware->live.device = &firmware->target.device;
    firmware->live.opening = &firmware->opening;
    firmware->tape = compiler->program;
    firmware->live.hardware = compiler->dialect.hardware;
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
    clock_trial_free(&firmware->trial);
    live_free(&firmware->live);
    lines_close(firmware->live.lines);
    discovery_free(&firmware->discovery);
    build_free(&firmware->build);
    target_free(&firmware->target);
    compiler_free(&firmware->compiler);
    program_free(&firmware->scratch);
    program_free(&firmware->opening);
    program_free(&firmware->unseen);
    part_set_free(&firmware->parts);
    buffer_free(&firmware->added_parts);
    free(firmware);
}

static bool blame(const Firmware *firmware, Error *error) {
    return reader_blame(firmware->reader, 0, error);
}

static uint64_t usual_run_ns(const Firmware *firmware) {
    return MAX(firmware->options.run_ns, USUAL_RUN_NS);
}

static bool start_discovery(Firmware *firmware, Error *error) {
    discovery_free(&firmware->discovery);
    firmware->discovery = (Discovery){.device = &firmware->target.device,
                                      .parts = &firmware->parts,
                                      .options = firmware->capture_options,
                                      .reader = firmware->reader,
                                      .compiler = &firmware->compiler,
                                      .limit_ns = usual_run_ns(firmware)};
    firmware->stage = STAGE_DISCOVERY;
    /* A sketch may yet turn out to need a Mega, which has more pins for parts. */
    return ((parts_read(firmware, error) || firmware->kind == FIRMWARE_SKETCH) &&
            discovery_start(&firmware->discovery, error)) ||
           blame(firmware, error);
}

static bool read_target(Firmware *firmware, Reader *reader, Error *error) {
    lines_close(firmware->live.lines);
    firmware->live.lines = NULL;
    target_free(&firmware->target);
    buffer_truncate(&firmware->added_parts, 0);
    return target_read(&firmware->target, firmware->kind, reader, &firmware->options, error) &&
           start_discovery(firmware, error);
}

static bool start_building(Firmware *firmware, Label needs_mega, Error *error) {
    const FirmwareOptions *options = &firmware->options;
    const Model *model = options->mcu ? model_find(options->mcu, error) : NULL;
    const BuildRequest request = {firmware->reader->name,
                                  model ? pinout_of(model_name(model).s)->board : NULL,
                                  needs_mega,
                                  options->clock_khz,
                                  options->libraries,
                                  MOST_LIBRARY_FOLDERS};
    if (model && !request.board)
        fail_with(error, "no Arduino board has an %s. Build the sketch yourself, and open its .elf file.",
                  model_name(model).s);
    build_free(&firmware->build);
    firmware->stage = STAGE_BUILDING;
    return ((!options->mcu || request.board) && build_start(&firmware->build, &request, error)) ||
           blame(firmware, error);
}

static bool build(Firmware *firmware, Error *error) {
    const ReadStatus status = build_more(&firmware->build, error);
    Reader reader;
    if (status != READ_END)
        return status == READ_OK || blame(firmware, error);
    if (!reader_open(&reader, firmware->build.elf.data, false, error))
        return false;
    const bool good = read_target(firmware, &reader, error);
    reader_close(&reader);
    return good;
}

static void say_assumptions(Firmware *firmware) {
    Program *tape = firmware->tape;
    for (const char *note = buffer_string(&firmware->build.notes); *note; note += strcspn(note, "\n") + 1)
        program_remark(tape, DIAG_FIRMWARE_SETUP, "%.*s", (int)strcspn(note, "\n"), note);
    target_remark(&firmware->target, tape);
    parts_remark(firmware);
    if (!lines_are_known(firmware->live.lines))
        program_remark(tape, DIAG_FIRMWARE_SETUP,
                       "the file has no source lines.\n%s with -gdwarf-4 to have them.",
                       firmware->target.device.image.elf ? "Compile and link" : "Open the .elf file, built");
}

static void start_run(Firmware *firmware, Program *tape) {
    firmware->live.tape = tape;
    firmware->live.taped_ns = 0;
    buffer_truncate(&firmware->live.readings, 0);
    live_start(&firmware->live);
}

static void go_live(Firmware *firmware) {
    firmware->live.judges_timing = firmware->target.clock_is_guessed;
    firmware->main_frame = *lines_main_frame(firmware->live.lines);
    say_assumptions(firmware);
    for (Op op = {.next = 0}; op.next < program_end(&firmware->opening);) {
        program_read(&firmware->opening, op.next, &op);
        op.line = 0;
        program_add(firmware->tape, &op);
    }
    firmware->stage = STAGE_LIVE;
    start_run(firmware, firmware->tape);
}

static bool end_discovery(Firmware *firmware, Error *error) {
    Live *live = &firmware->live;
    /* A line that was passed over for a sketch is refused now that its board is settled. */
    if (!parts_read(firmware, error))
        return blame(firmware, error);
    if (!live->lines)
        live->lines =
            lines_open(&live->device->image, firmware->build.staged.data, firmware->build.folder.path);
    program_free(&firmware->opening);
    firmware->opening = firmware->scratch;
    firmware->scratch = (Program){0};
    firmware->stage = STAGE_TRYING;
    if (firmware->options.parts.is_auto)
        start_run(firmware, &firmware->unseen);
    else
        go_live(firmware);
    return parts_check(firmware, error) || blame(firmware, error);
}

/* A part may let the program go on to its display, or to another part. So with each, the search starts again.
 */
static bool try_for_parts(Firmware *firmware, Error *error) {
    Live *live = &firmware->live;
    const Buffer *suggested = &live->unanswered.suggested;
    for (const uint64_t end_ns = live->ns + AHEAD_NS; live->ns < end_ns;)
        live_run(live, (live->ns / SLICE_NS + 1) * SLICE_NS);
    program_truncate(&firmware->unseen, 0, 0);
    if (suggested->length) {
        buffer_add(&firmware->added_parts, suggested->data, suggested->length);
        return start_discovery(firmware, error);
    }
    if (live->ns >= usual_run_ns(firmware))
        go_live(firmware);
    return true;
}

/* The first pin that the program has written and only a Mega has, unless it runs on one; else 0. */
static int missing_pin(const Firmware *firmware) {
    const int number = mcu_mega_pin_written(firmware->discovery.breadboard.mcu);
    return pin_at(firmware->target.device.pinout->digital, (size_t)number) == NO_PIN ? number : 0;
}

static bool discover(Firmware *firmware, Error *error) {
    const ReadStatus status = discovery_more(&firmware->discovery, error);
    if (status == READ_FAILED)
        return blame(firmware, error);
    if (firmware->kind == FIRMWARE_SKETCH && !firmware->options.mcu && missing_pin(firmware))
        return start_building(firmware, label_printf("writes to pin %d", missing_pin(firmware)), error);
    return status != READ_END || end_discovery(firmware, error);
}

/* Without a stop. A handler that has only broken in for a moment is no part of it. */
static void describe_position(Live *live, Calls *calls, Buffer *text) {
    const Mcu *mcu = live->breadboard.mcu;
    const McuWait wait = mcu_wait(mcu);
    mcu_calls(mcu, calls);
    const CallSite *site = lines_site(live->lines, calls);
    const Frame *called =
        site && site->place > site->frames && !site->place->was_interrupted ? site->place - 1 : NULL;
    const bool is_in_core =
        site && !site->place && live->device->image.is_arduino && lines_are_known(live->lines);
    buffer_printf(text, "The program %s ", mcu_has_stopped(mcu) ? "has stopped" : "is now");
    if (is_in_core)
        buffer_printf(text, "between two calls of loop()");
    else
        buffer_printf(text, "at %s",
                      !site         ? "an unknown place"
                      : site->place ? site->chain.s
                                    : frame_label(site->frames).s);
    if (called && called->function)
        buffer_printf(text, ", in %.40s()", called->function);
    if (wait.kind == WAIT_NOTHING && !mcu_has_stopped(mcu))
        buffer_printf(text, ", and has nothing more to do");
    else if (wait.kind != WAIT_RUNNING && wait.kind != WAIT_NOTHING &&
             !(is_in_core && wait.kind == WAIT_INTERRUPT))
        buffer_printf(text, ", and waits for %s", wait.what.s);
}

void firmware_describe_activity(Firmware *firmware, uint64_t now_ns, Buffer *text) {
    Calls calls;
    if (firmware->stage == STAGE_LIVE && !firmware->must_restart && firmware->live.ns <= now_ns)
        describe_position(&firmware->live, &calls, text);
}

/* `when` says what lets it go on. */
static void report_wait(Firmware *firmware, DiagId id, const char *so_far, const char *when) {
    Buffer text = {0};
    Calls calls;
    buffer_printf(&text, "the firmware has sent the module nothing%s. ", so_far);
    describe_position(&firmware->live, &calls, &text);
    buffer_printf(&text, ".\nIt does send %s", when);
    live_remark(&firmware->live, &calls, id, text.data);
    buffer_free(&text);
    firmware->has_complained = true;
}

/* The wiring showed only when the first run made up some inputs, and this run has none. */
static void explain_wait(Firmware *firmware) {
    static const char *const needs[GUESSES] = {[GUESS_RELEASED_HIGH] =
                                                   "every open pin has a pull-up, as on an I2C bus",
                                               [GUESS_ALL_LOW] = "its inputs are low",
                                               [GUESS_POKED] = "its inputs change"};
    report_wait(firmware, DIAG_FIRMWARE_SETUP, " yet",
                sentence_printf("when %s, so it waits for something that is not there. `input` sets a pin.",
                                needs[firmware->discovery.guess])
                    .s);
}

static void complain_of_silence(Firmware *firmware) {
    Live *live = &firmware->live;
    Buffer text = {0};
    Calls calls;
    buffer_printf(&text, "nothing in the firmware's first %s shows a module's wiring. ",
                  label_time(firmware->discovery.limit_ns).s);
    discovery_describe_activity(&firmware->discovery, &text);
    buffer_printf(&text, ". ");
    describe_position(live, &calls, &text);
    buffer_printf(&text, ".\n");
    if (live->unanswered.suggested.length)
        buffer_printf(&text, "It may be waiting for the part that does not answer.");
    else if (missing_pin(firmware))
        buffer_printf(&text,
                      "It writes to pin %d, which only a Mega has. Build it for that: --mcu atmega2560",
                      missing_pin(firmware));
    else
        buffer_printf(&text,
                      "If it starts later, raise --for. If it does drive a module, name the wiring: "
                      "%spins rs=PIN,e=PIN,d4=PIN,...",
                      cure_option_lead(firmware->capture_options.at_console));
    live_remark(live, &calls, DIAG_NO_TRAFFIC, text.data);
    buffer_free(&text);
    firmware->has_complained = true;
}

static bool must_try_clocks(const Firmware *firmware) {
    return firmware->live.clock_guess_offset && !firmware->has_tried_clocks;
}

static void try_clocks(Firmware *firmware) {
    ClockTrial *trial = &firmware->trial;
    if (!trial->original)
        clock_trial_start(trial, &firmware->live, usual_run_ns(firmware));
    if (clock_trial_more(trial))
        return;
    program_patch(firmware->live.tape, firmware->live.clock_guess_offset, &trial->result,
                  sizeof trial->result);
    clock_trial_free(trial);
    firmware->has_tried_clocks = true;
}

static ReadStatus run(Firmware *firmware) {
    Live *live = &firmware->live;
    if (must_try_clocks(firmware)) {
        try_clocks(firmware);
        return READ_OK;
    }
    if (firmware->must_restart)
        live_start(live);
    firmware->must_restart = false;
    if (live->ns >= firmware->allowed_ns || live->taped_ns >= firmware->allowed_ns)
        return READ_END;
    for (const uint64_t end_ns = MIN(live->ns + AHEAD_NS, firmware->allowed_ns); live->ns < end_ns;)
        live_run(live, MIN((live->ns / SLICE_NS + 1) * SLICE_NS, end_ns));
    /* `play` allows a moment at a time, and its end is no pause. */
    if (live->ns >= firmware->allowed_ns && firmware->allowed_ns - firmware->allowed_from_ns >= AHEAD_NS)
        live_flush(live);
    const Discovery *discovery = &firmware->discovery;
    if (firmware->has_complained || live->ns < firmware->allowed_ns)
        return READ_OK;
    const bool is_overdue = !live->module.pulses && live->ns >= discovery->ns;
    if (!discovery->found)
        complain_of_silence(firmware);
    else if (is_overdue && discovery->guess != GUESS_RELEASED_LOW && discovery->guess != GUESSES)
        explain_wait(firmware);
    else if (is_overdue &&
             live->unanswered.suggested.length) /* the first run took that part for a backpack */
        report_wait(firmware, DIAG_NO_TRAFFIC, "", "once the part that it calls on is there.");
    return READ_OK;
}

ReadStatus firmware_more(Firmware *firmware, Error *error) {
    Program *tape = firmware->tape;
    ReadStatus status = READ_OK;
    bool good = true;
    if (firmware->stage == STAGE_LIVE)
        status = run(firmware);
    else if (firmware->stage == STAGE_TRYING)
        good = try_for_parts(firmware, error);
    else if (firmware->stage == STAGE_DISCOVERY)
        good = discover(firmware, error);
    else if (firmware->stage == STAGE_BUILDING)
        good = build(firmware, error);
    else if (firmware->kind == FIRMWARE_SKETCH)
        good = start_building(firmware, (Label){""}, error);
    else
        good = read_target(firmware, firmware->reader, error);
    tape->ready = must_try_clocks(firmware) ? firmware->live.clock_guess_offset : program_end(tape);
    return good ? status : READ_FAILED;
}

void firmware_allow(Firmware *firmware, uint64_t until_ns) {
    firmware->allowed_from_ns = MIN(firmware->live.taped_ns, until_ns);
    firmware->allowed_ns = until_ns;
}

uint64_t firmware_reached_ns(const Firmware *firmware) {
    return firmware->live.taped_ns;
}

void firmware_cut(Firmware *firmware, const Machine *now) {
    Live *live = &firmware->live;
    FirmwareInput *inputs = BUFFER_ITEMS(&live->inputs, FirmwareInput);
    size_t kept = 0;
    for (size_t i = 0; i < BUFFER_COUNT(&live->inputs, FirmwareInput); i++)
        if (inputs[i].tick < now->ticks)
            inputs[kept++] = inputs[i];
        else
            firmware->must_restart |= i < live->next_input;
    buffer_truncate(&live->inputs, kept * sizeof *inputs);
    parts_cut(firmware, now);
    if (live->taped_ns <= now->board.now_ns)
        return;
    /* What is still to come at this very instant belongs to every future. */
    Op op = {.next = now->cursors[TRACK_LOADED].offset};
    uint64_t end;
    do {
        end = op.next;
        program_read(live->tape, end, &op);
    } while (op.kind != OP_EDGE || !op.delay_ns);
    program_truncate(live->tape, end, 0);
    if (live->clock_guess_offset >= end) {
        live->clock_guess_offset = 0;
        clock_trial_free(&firmware->trial);
        firmware->has_tried_clocks = false;
    }
    live->taped_ns = now->board.now_ns;
    firmware->must_restart = true;
}

void firmware_add_input(Firmware *firmware, const FirmwareInput *input) {
    Buffer *all = &firmware->live.inputs;
    buffer_add(all, input, sizeof *input);
    FirmwareInput *inputs = BUFFER_ITEMS(all, FirmwareInput);
    for (size_t i = BUFFER_COUNT(all, FirmwareInput) - 1; i && inputs[i - 1].ns > input->ns; i--) {
        inputs[i] = inputs[i - 1];
        inputs[i - 1] = *input;
    }
    if (input->kind == INPUT_PART)
        parts_foresee(firmware, input);
}

uint64_t firmware_last_input_ns(const Firmware *firmware) {
    const size_t count = BUFFER_COUNT(&firmware->live.inputs, FirmwareInput);
    return count ? BUFFER_ITEMS(&firmware->live.inputs, FirmwareInput)[count - 1].ns : 0;
}

bool firmware_find_pin(const Firmware *firmware, Span name, int *pin, Error *error) {
    const Device *device = &firmware->target.device;
    *pin = pinout_find(device->pinout, name);
    if (!model_has_pin(device->model, *pin))
        return FAIL(error, "an %s has no pin '%.*s'. Name one as PD2, or as the Arduino's 2 or A0.%s",
                    model_name(device->model).s, (int)MIN(span_length(name), 40), name.at,
                    span_length(name) > 3 ? " Nor has any part such an input; `part` lists them." : "");
    const Part *part = part_set_on_pin(&firmware->parts, *pin);
    if (part)
        return FAIL(error, "%s is wired to the %s. `part` shows what works that.",
                    device_pin_name(device, *pin).s, part->name.s);
    return *pin >= ADC_ONLY || firmware->live.slots[*pin] == NO_SLOT ||
           FAIL(error, "%s is wired to the module. `wire` puts a fault on such a line.",
                device_pin_name(device, *pin).s);
}

bool firmware_find_place(const Firmware *firmware, const char *name, bool is_file, Frame *frame) {
    return firmware->live.lines &&
           (is_file ? lines_find_file : lines_find_function)(firmware->live.lines, name, frame);
}

const Frame *firmware_main_frame(const Firmware *firmware) {
    return &firmware->main_frame;
}

bool firmware_has_sent(const Firmware *firmware, const char *name, uint32_t line) {
    return firmware->live.lines && lines_have_sent(firmware->live.lines, name, line);
}

bool firmware_has_keypad(const Firmware *firmware) {
    const Discovery *discovery = &firmware->discovery;
    const int *slots = discovery->capture.plan.wiring.slots;
    const char *digital = firmware->target.device.pinout->digital;
    return discovery->found && !discovery->capture.plan.is_serial &&
           discovery->pins[slots[ROLE_RS]] == pin_at(digital, 8) &&
           discovery->pins[slots[ROLE_E]] == pin_at(digital, 9);
}
