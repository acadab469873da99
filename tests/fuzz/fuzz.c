/* libFuzzer targets, one for each parser. FUZZ_TARGET chooses; tests/fuzz/run.sh builds and runs them. */
#include "avr/state.h"
#include "capture/capture.h"
#include "command/handlers.h"
#include "export/json.h"
#include "project/circuit.h"
#include "project/stated.h"
#include "sketch/digest.h"

#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static RomShelf roms;
static int polls_left;

static void discard(void *context, OutputKind output, const Text *text, uint64_t tick) {
    (void)context, (void)output, (void)tick;
    /* Whatever the input, no escape may reach the terminal. */
    if (memchr(text->bytes.data, '\033', text->bytes.length))
        abort();
}

static bool go_on(void *context, const char *progress) {
    (void)context, (void)progress;
    return polls_left-- > 0;
}

static Console *new_console(void) {
    Settings settings = {.capture = CAPTURE_NO_OPTIONS,
                         .style = DOTS_AUTO,
                         .palette = NOT_GIVEN,
                         .keeps_history = true,
                         .sandboxed = true};
    Console *console = mem_zeroed(sizeof *console);
    hardware_default(&settings.hardware, &roms);
    console_start(console, console_commands, &settings, &(Frontend){.write = discard, .go_on = go_on}, &roms);
    polls_left = 6;
    return console;
}

static void run_and_inspect(Console *console) {
    static const char *const commands[] = {"why",      "why 1 1",   "why seen \"H?llo\"", "show diags",
                                           "show bus", "show dots", "history 3",          "back 2",
                                           "list",     "step"};
    console_run_through(console);
    console_finish(console);
    FILE *sink = fopen("/dev/null", "w");
    json_report(sink, console_machine(console), console_firmware(console), &console->suspects,
                &console->answers);
    fclose(sink);
    console_cancel(console);
    for (size_t i = 0; i < COUNT_OF(commands); i++)
        console_line(console, (Origin){"fuzz", 1, false}, commands[i]);
    console_free(console);
    free(console);
}

static bool write_file(const char *name, Span bytes) {
    FILE *file = fopen(name, "wb");
    if (file)
        fwrite(bytes.at, 1, span_length(bytes), file);
    return file && fclose(file) == 0;
}

static void fuzz_script(Span input) {
    /* A script may name files to read. Without a slash, it stays in the empty folder that it is run in. */
    if (span_find(input, "/") || span_find(input, "~") || !write_file("input.lcd", input))
        return;
    Console *console = new_console();
    console_load(console, "input.lcd", LOAD_FILE);
    run_and_inspect(console);
}

/* A file through the loader, the wiring's search and a short run. A slow clock makes that run cheap. */
static void run_firmware(Span input) {
    if (!write_file("input", input))
        return;
    Console *console = new_console();
    console->settings.firmware.run_ns = 20 * MS;
    console->settings.firmware.clock_khz = 1000;
    polls_left = 16;
    console_load(console, "input", LOAD_FILE);
    run_and_inspect(console);
}

static void ignore_change(void *context, uint64_t ns, int port) {
    (void)context, (void)ns, (void)port;
}

/* All that is read from the debugging information, as if the program had been at these addresses. */
static void look_up_lines(Target *target) {
    enum { PLACES = 12 };
    const AvrTarget *avr = avr_target(target);
    LibraryConfig displays[MOST_DISPLAYS];
    Runner *runner = target->kind->start(target->boards, &(RunHooks){.changed = ignore_change});
    Frame frame;
    for (size_t i = 0; i < PLACES && lines_are_known(avr->lines); i++) {
        const uint32_t address = (uint32_t)(avr->image.flash.length * i / PLACES) & ~1U;
        target_site(target, &(Calls){2, {address, address / 4 * 2}});
    }
    target->kind->find_place(target, "driver.c", true, &frame);
    RUNNER(runner, find_displays, displays);
    runner->kind->free(runner);
}

/* Returns whether the file is one that could be run. */
static bool load_firmware(FirmwareKind kind, Span input) {
    Setup setup = {.notes = {0}};
    Reader reader;
    Error error;
    reader_open_memory(&reader, "input", input.at, span_length(input));
    Target *target = avr_open(&reader, &(AvrRequest){.is_hex = kind == FIRMWARE_HEX}, &setup, &error);
    const bool good = target;
    if (good && kind == FIRMWARE_ELF)
        look_up_lines(target);
    target_free(target);
    reader_close(&reader);
    return good;
}

/* A run costs as much as a hundred loads, so only a few inputs get one. */
static void fuzz_elf(Span input) {
    if (load_firmware(FIRMWARE_ELF, input) &&
        digest_bytes(DIGEST_START, input.at, span_length(input)) % 251 == 0)
        run_firmware(input);
}

static void fuzz_hex(Span input) {
    load_firmware(FIRMWARE_HEX, input);
}

/* The bytes are the flash. A changed HEX file would hardly ever get past its checksums. */
static void fuzz_avr(Span input) {
    Buffer hex = {0};
    for (size_t at = 0; at < span_length(input); at++) {
        const unsigned byte = (uint8_t)input.at[at];
        buffer_printf(&hex, ":01%04zX00%02X%02zX\n", at, byte, -(1 + (at >> 8) + at + byte) & 0xFF);
    }
    buffer_printf(&hex, ":00000001FF\n");
    run_firmware(span_of(hex.data));
    buffer_free(&hex);
}

static void fuzz_diagram(Span input) {
    Circuit circuit = {.display_count = 0};
    Reader reader;
    Error error;
    reader_open_memory(&reader, "diagram.json", input.at, span_length(input));
    circuit_read(&circuit, &reader, true, &error);
    circuit_free(&circuit);
    reader_close(&reader);
}

/* The same bytes as each kind of file that may state a clock. */
static void fuzz_project(Span input) {
    static const char *const names[] = {"Makefile", "platformio.ini", "a.cproj", "a.c"};
    Stated stated = {.count = 0};
    for (size_t i = 0; i < COUNT_OF(names); i++)
        if (!write_file(names[i], input))
            return;
    /* Without a slash, an #include stays in this folder. */
    stated_read_project(&stated, "a.c", !span_find(input, "/"));
}

static void fuzz_font(Span input) {
    static Rom rom;
    Reader reader;
    Error error;
    reader_open_memory(&reader, "font", input.at, span_length(input));
    font_read(&reader, &rom, &error);
    reader_close(&reader);
}

static void fuzz_capture(const WaveFormat *format, Span input) {
    Console *console = new_console();
    const Dialect dialect = console_dialect(console);
    Reader reader;
    Compiler compiler;
    Capture capture;
    Error error;
    reader_open_memory(&reader, "capture", input.at, span_length(input));
    compiler_start(&compiler, &dialect, &console->debugger.timeline.programs[TRACK_LOADED]);
    capture_open(&capture, format, &reader, &console->settings.capture, &compiler);
    while (capture_more(&capture, &error) == READ_OK)
        continue;
    capture_close(&capture);
    compiler_free(&compiler);
    reader_close(&reader);
    run_and_inspect(console);
}

static void fuzz_vcd(Span input) {
    fuzz_capture(&vcd_format, input);
}

static void fuzz_csv(Span input) {
    fuzz_capture(&csv_format, input);
}

static void fuzz_log(Span input) {
    fuzz_capture(&i2c_log_format, input);
}

/* Each byte is clocked into a shift register, and latched. */
static void fuzz_spi(Span input) {
    Buffer vcd = {0};
    unsigned time = 0;
    buffer_printf(&vcd, "$timescale 5us $end $var wire 1 c SCK $end $var wire 1 d SER $end "
                        "$var wire 1 l LATCH $end $enddefinitions $end\n");
    for (; input.at < input.end; input.at++, time += 20) {
        for (unsigned bit = 0; bit < 8; bit++)
            buffer_printf(&vcd, "#%u 0l 0c %ud #%u 1c\n", time + 2 * bit,
                          (unsigned)(uint8_t)*input.at >> (7 - bit) & 1, time + 2 * bit + 1);
        buffer_printf(&vcd, "#%u 1l\n", time + 17);
    }
    fuzz_vcd((Span){vcd.data, vcd.data + vcd.length});
    buffer_free(&vcd);
}

static void fuzz_sigrok(Span input) {
    Reader reader;
    Waves waves;
    Naming naming;
    SigrokLayout layout = {.unit_size = 0};
    Error error;
    reader_open_memory(&reader, "metadata", input.at, span_length(input));
    waves_open(&waves, &sigrok_format, &reader);
    if (sigrok_metadata(&waves, &reader, &layout, &error))
        names_read(&waves, "rs=0", &naming, &error);
    waves_close(&waves);
    reader_close(&reader);
}

/* Pairs of bytes: what to do on the bus, and a value. Random levels would hardly ever make a frame. */
static void fuzz_i2c(Span input) {
    Buffer vcd = {0};
    unsigned time = 0;
    buffer_printf(
        &vcd,
        "$timescale 5us $end $var wire 1 c SCL $end $var wire 1 d SDA $end $enddefinitions $end\n#0 1c 1d\n");
    for (; span_length(input) >= 2; input.at += 2, time += 40) {
        const unsigned action = (uint8_t)input.at[0] % 8, value = (uint8_t)input.at[1];
        if (action == 0)
            buffer_printf(&vcd, "#%u 0c 1d #%u 1c #%u 0d\n", time + 1, time + 2, time + 3);
        else if (action == 1)
            buffer_printf(&vcd, "#%u %uc %ud\n", time + 1, value & 1, value >> 1 & 1);
        for (unsigned bit = 0; bit < 9 && action != 1; bit++)
            buffer_printf(&vcd, "#%u 0c %ud #%u 1c\n", time + 4 + 2 * bit,
                          bit < 8 ? value >> (7 - bit) & 1 : action == 2, time + 5 + 2 * bit);
    }
    fuzz_vcd((Span){vcd.data, vcd.data + vcd.length});
    buffer_free(&vcd);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static const struct {
        const char *name;
        void (*run)(Span input);
    } targets[] = {{"script", fuzz_script},  {"font", fuzz_font},     {"vcd", fuzz_vcd},
                   {"csv", fuzz_csv},        {"sigrok", fuzz_sigrok}, {"i2c", fuzz_i2c},
                   {"log", fuzz_log},        {"spi", fuzz_spi},       {"elf", fuzz_elf},
                   {"hex", fuzz_hex},        {"avr", fuzz_avr},       {"diagram", fuzz_diagram},
                   {"project", fuzz_project}};
    const char *wanted = getenv("FUZZ_TARGET");
    for (size_t i = 0; i < COUNT_OF(targets) && wanted; i++)
        if (strcmp(wanted, targets[i].name) == 0) {
            targets[i].run((Span){(const char *)data, (const char *)data + size});
            return 0;
        }
    abort();
}
