#include "firmware/live.h"

#include "base/words.h"
#include "firmware/sketch.h"

#include <stdlib.h>

/* The tape has a mark at each slice. It is written some way ahead, so that a cause is known before its
 * echoes. */
#define SLICE_NS (10 * MS)
#define AHEAD_NS (150 * MS)
enum { USUAL_CLOCK_KHZ = 16000 };

struct Firmware {
    enum { STAGE_READING, STAGE_BUILDING, STAGE_SCOUTING, STAGE_LIVE } stage;
    FirmwareKind kind;
    FirmwareOptions options;
    Reader *reader;
    Sketch sketch;
    Device device;
    Compiler compiler; /* of `scratch` */
    Program scratch, opening;
    Scout scout;
    Live live;
    uint64_t allowed_ns;
    bool must_restart, has_complained;
};

Firmware *firmware_open(FirmwareKind kind, Reader *reader, Compiler *compiler, const FirmwareOptions *options,
                        const CaptureOptions *capture, Error *error) {
    Firmware *firmware = mem_zeroed(sizeof *firmware);
    (void)error;
    firmware->kind = kind;
    firmware->options = *options;
    firmware->reader = reader;
    compiler_start(&firmware->compiler, &compiler->dialect, &firmware->scratch);
    firmware->scout = (Scout){.device = &firmware->device,
                              .options = *capture,
                              .reader = reader,
                              .compiler = &firmware->compiler,
                              .limit_ns = MAX(options->run_ns, USUAL_RUN_NS)};
    /* A real board's start-up delay and boot loader come between power-on and the first instruction. */
    if (capture->start == NOT_GIVEN)
        firmware->scout.options.start = START_RESET;
    firmware->live.scout = &firmware->scout;
    firmware->live.tape = compiler->program;
    firmware->live.hardware = compiler->dialect.hardware;
    compiler->program->is_capture = compiler->program->is_firmware = true;
    return firmware;
}

void firmware_close(Firmware *firmware) {
    if (!firmware)
        return;
    live_free(&firmware->live);
    lines_close(firmware->live.lines);
    scout_free(&firmware->scout);
    sketch_free(&firmware->sketch);
    image_free(&firmware->device.image);
    compiler_free(&firmware->compiler);
    program_free(&firmware->scratch);
    program_free(&firmware->opening);
    free(firmware);
}

static bool blame(const Firmware *firmware, Error *error) {
    return reader_blame(firmware->reader, 0, error);
}

static bool read_image(Firmware *firmware, Reader *reader, Error *error) {
    Device *device = &firmware->device;
    const FirmwareOptions *options = &firmware->options;
    if (!(firmware->kind == FIRMWARE_HEX ? image_read_hex : image_read_elf)(&device->image, reader, error))
        return false;
    device->mcu = label_printf("%s", options->mcu             ? options->mcu
                                     : device->image.mcu.s[0] ? device->image.mcu.s
                                                              : "atmega328p");
    for (char *at = device->mcu.s; *at; at++)
        *at = lower(*at);
    /* The A versions have the same core. */
    if (word_index(device->mcu.s, strlen(device->mcu.s), "atmega8a|atmega16a|atmega32a|atmega128a") >= 0)
        device->mcu.s[strlen(device->mcu.s) - 1] = '\0';
    device->clock_hz = 1000 * (uint32_t)(options->clock_khz ? options->clock_khz : USUAL_CLOCK_KHZ);
    device->pinout = pinout_of(device->mcu.s);
    firmware->stage = STAGE_SCOUTING;
    return scout_start(&firmware->scout, error) || blame(firmware, error);
}

static bool build(Firmware *firmware, Error *error) {
    const ReadStatus status = sketch_more(&firmware->sketch, error);
    Reader reader;
    if (status != READ_END)
        return status == READ_OK || blame(firmware, error);
    if (!reader_open(&reader, firmware->sketch.elf.data, false, error))
        return false;
    const bool good = read_image(firmware, &reader, error);
    reader_close(&reader);
    return good;
}

static void say_assumptions(Firmware *firmware) {
    const Device *device = &firmware->device;
    const bool knows_clock = firmware->options.clock_khz || firmware->kind == FIRMWARE_SKETCH;
    const bool knows_mcu = firmware->options.mcu || device->image.mcu.s[0];
    if (!knows_clock || !knows_mcu)
        program_remark(firmware->live.tape, DIAG_FIRMWARE_SETUP,
                       "it runs on an %s at %s MHz.\nThe file does not say so. If that is wrong, give %s.",
                       device->mcu.s, label_milli(device->clock_hz / 1000).s,
                       knows_mcu     ? "--clock"
                       : knows_clock ? "--mcu"
                                     : "--mcu and --clock");
    if (!lines_are_known(firmware->live.lines))
        program_remark(firmware->live.tape, DIAG_FIRMWARE_SETUP,
                       "the file has no source lines.\n%s with -gdwarf-4 to have them.",
                       device->image.elf ? "Compile and link" : "Open the .elf file, built");
}

static bool go_live(Firmware *firmware, Error *error) {
    Live *live = &firmware->live;
    live->lines = lines_open(firmware->device.image.elf);
    say_assumptions(firmware);
    firmware->opening = firmware->scratch;
    firmware->scratch = (Program){0};
    for (Op op = {.next = 0}; op.next < program_end(&firmware->opening);) {
        program_read(&firmware->opening, op.next, &op);
        op.line = 0;
        program_add(live->tape, &op);
    }
    firmware->stage = STAGE_LIVE;
    return live_start(live, &firmware->opening, error);
}

static void complain_of_silence(Firmware *firmware) {
    Live *live = &firmware->live;
    Buffer text = {0};
    Calls calls;
    mcu_calls(live->rig.mcu, &calls);
    const Site *site = lines_site(live->lines, &calls);
    buffer_printf(&text,
                  "nothing in the firmware's first %s shows a module's wiring. %s. It %s %s.\n"
                  "If it starts later, raise --for. If it does drive a module, name the wiring: --pins "
                  "rs=PIN,e=PIN,d4=PIN,...",
                  label_time(firmware->scout.limit_ns).s, firmware->scout.doings.data,
                  mcu_has_stopped(live->rig.mcu) ? "has stopped at" : "is now at",
                  !site         ? "an unknown place"
                  : site->place ? site->chain.s
                                : frame_label(site->frames).s);
    live_remark(live, &calls, DIAG_NO_TRAFFIC, text.data);
    buffer_free(&text);
    firmware->has_complained = true;
}

static ReadStatus run(Firmware *firmware, Error *error) {
    Live *live = &firmware->live;
    if (firmware->must_restart && !live_start(live, &firmware->opening, error))
        return READ_FAILED;
    firmware->must_restart = false;
    if (live->ns >= firmware->allowed_ns || live->taped_ns >= firmware->allowed_ns)
        return READ_END;
    for (const uint64_t end_ns = MIN(live->ns + AHEAD_NS, firmware->allowed_ns); live->ns < end_ns;)
        live_run(live, MIN((live->ns / SLICE_NS + 1) * SLICE_NS, end_ns));
    if (!firmware->scout.found && !firmware->has_complained && live->ns >= firmware->allowed_ns)
        complain_of_silence(firmware);
    return READ_OK;
}

ReadStatus firmware_more(Firmware *firmware, Error *error) {
    ReadStatus status = READ_OK;
    bool good = true;
    if (firmware->stage == STAGE_LIVE) {
        status = run(firmware, error);
    } else if (firmware->stage == STAGE_SCOUTING) {
        const ReadStatus scouted = scout_more(&firmware->scout, error);
        good =
            scouted == READ_OK || (scouted == READ_END && go_live(firmware, error)) || blame(firmware, error);
    } else if (firmware->stage == STAGE_BUILDING) {
        good = build(firmware, error);
    } else if (firmware->kind == FIRMWARE_SKETCH) {
        firmware->stage = STAGE_BUILDING;
        good = sketch_start(&firmware->sketch, firmware->reader->name, &firmware->options, error) ||
               blame(firmware, error);
    } else {
        good = read_image(firmware, firmware->reader, error);
    }
    firmware->live.tape->ready = program_end(firmware->live.tape);
    return good ? status : READ_FAILED;
}

void firmware_allow(Firmware *firmware, uint64_t until_ns) {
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
}

bool firmware_find_pin(const Firmware *firmware, Span name, int *pin, Error *error) {
    *pin = pinout_find(firmware->device.pinout, name);
    if (!mcu_has_pin(firmware->live.rig.mcu, *pin))
        return FAIL(error, "an %s has no pin '%.*s'. Name one as PD2, or as the Arduino's 2 or A0.",
                    firmware->device.mcu.s, (int)MIN(span_length(name), 40), name.at);
    return *pin >= ADC_ONLY || firmware->live.slots[*pin] == NO_SLOT ||
           FAIL(error, "%s is wired to the module. `wire` puts a fault on such a line.", pin_name(*pin).s);
}

bool firmware_mentions(const Firmware *firmware, const char *name) {
    const Buffer *file = &firmware->device.image.file;
    const size_t length = strlen(name);
    const Label mangled = label_printf("%zu%s", length, name);
    for (size_t at = 1; at + length + 3 < file->length; at++) {
        const char *found = file->data + at, before = lower(found[-1]);
        if (strncmp(found, mangled.s, strlen(mangled.s)) == 0 ||
            (memcmp(found, name, length + 1) == 0 && (before < 'a' || before > 'z')))
            return true;
    }
    return false;
}

bool firmware_has_keypad(const Firmware *firmware) {
    const Scout *scout = &firmware->scout;
    const int *slots = scout->capture.plan.wiring.slots;
    const char *digital = firmware->device.pinout->digital;
    return scout->found && !scout->capture.plan.is_serial &&
           scout->pins[slots[ROLE_RS]] == pinout_at(digital, 8) &&
           scout->pins[slots[ROLE_E]] == pinout_at(digital, 9);
}
