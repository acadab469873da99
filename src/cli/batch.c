#include "cli/batch.h"

#include "export/json.h"
#include "view/describe.h"

#include <inttypes.h>
#include <stdlib.h>

static void write_text(void *context, Voice voice, const Text *text, uint64_t tick) {
    const Options *options = context;
    /* A report or an export has standard output to itself. */
    const bool taken = options->json || options->exports;
    (void)tick;
    if (voice == VOICE_PROBLEM)
        fflush(stdout);
    if (voice != VOICE_NARRATION || !taken)
        text_write(text, voice == VOICE_PROBLEM || taken ? stderr : stdout);
}

static void write_record(void *context, const Record *record, uint64_t tick) {
    Text text = {0};
    if (!record->tally.completes)
        return;
    text_printf(&text, STYLE_PLAIN, "%11s ", label_instant((int64_t)record->strobe.pulse.fall_ns).s);
    describe_record(&text, record);
    text_newline(&text);
    write_text(context, VOICE_REPLY, &text, tick);
    text_free(&text);
}

static bool output_works(void *context, const char *progress) {
    (void)progress;
    if (((const Options *)context)->mode == LOAD_FOLLOW)
        fflush(stdout);
    return !ferror(stdout);
}

/* Diagnostics were printed as they first came; this adds how often they did. */
static void count_repeats(const Console *console) {
    const DiagLog *log = &console_machine(console)->checker.log;
    fflush(stdout);
    for (const Diag *diag = log->entries; diag < log->entries + log->count; diag++)
        if (diag->count > 1)
            fprintf(stderr, "lcdsim: [%s] at %s came %" PRIu64 " times in all.\n", diag_info(diag->id)->name,
                    place_label(&diag->place).s, diag->count);
}

static int verdict(const Console *console, bool strict) {
    const Machine *machine = console_machine(console);
    if (console->bad_input)
        return EXIT_USAGE;
    return machine->failed || diag_faults(&machine->checker.log, strict ? LEVEL_WARNING : LEVEL_ERROR)
               ? EXIT_FAULT
               : EXIT_FINE;
}

int batch_run(const Options *options, RomShelf *roms) {
    Options context = *options;
    const Frontend frontend = {&context, write_text, options->trace ? write_record : NULL, NULL,
                               output_works};
    Console *console = mem_zeroed(sizeof *console);
    console_start(console, &options->settings, &frontend, roms);
    const char *file = options->file || options->commands.length || options->lesson ? options->file : "-";
    if ((!file || (console_load(console, file, options->mode) && console_run_through(console))) &&
        options_run_commands(options, console))
        console_close_input(console);
    if (!console->bad_input) {
        console_finish(console);
        count_repeats(console);
        if (options->json)
            json_report(stdout, console_machine(console));
        else if (!console->exported_to_stdout)
            console_show_glass(console);
    }
    const int status = verdict(console, options->strict);
    console_free(console);
    free(console);
    return status;
}

static void keep_problems(void *context, Voice voice, const Text *text, uint64_t tick) {
    enum { MOST_BYTES = 4096 };
    Text *problems = context;
    (void)tick;
    for (size_t at = 0;
         voice == VOICE_PROBLEM && at < text->bytes.length && problems->bytes.length < MOST_BYTES;
         at = text_line_end(text, at) + 1) {
        text_put(problems, STYLE_PLAIN, "      ");
        text_append(problems, text, at, text_line_end(text, at));
        text_newline(problems);
    }
}

static bool run_checks(Console *console, const char *path) {
    Reader reader;
    Error error;
    Span line;
    if (!reader_open(&reader, path, false, &error))
        return console_complain(console, &error);
    bool good = true;
    for (ReadStatus status; good && (status = reader_line(&reader, &line, &error)) != READ_END;) {
        char *copy = status == READ_OK ? mem_string(line.at, span_length(line)) : NULL;
        good = copy ? console_line(console, (Origin){path, (uint32_t)reader.line, true}, copy)
                    : console_complain(console, &error);
        free(copy);
    }
    good = good && console_close_input(console);
    reader_close(&reader);
    return good;
}

/* Only the teacher's checks count: a script cannot excuse its own faults, nor add to its marks. */
static int mark_one(const Options *options, RomShelf *roms, const char *path, Text *report) {
    Text problems = {0};
    Settings settings = options->settings;
    settings.sandboxed = settings.keeps_history = true;
    Console *console = mem_zeroed(sizeof *console);
    console_start(console, &settings, &(Frontend){.context = &problems, .write = keep_problems}, roms);
    Machine *machine = &console->debugger.timeline.now.machine;
    const bool ran =
        console_load(console, path, LOAD_FILE) && console_run_through(console) && !console->bad_input;
    machine->passed = machine->failed = machine->checker.log.excused = 0;
    console->quit = false;
    const bool checked = ran && run_checks(console, options->checks);
    if (checked)
        console_finish(console);
    const int status = !ran ? EXIT_FAULT : verdict(console, options->strict);
    text_printf(report, STYLE_PLAIN, "%s  %s: %s\n", status == EXIT_FINE ? "pass" : "FAIL", path,
                checked ? label_printf("%" PRIu64 " of %" PRIu64 " checks", machine->passed,
                                       machine->passed + machine->failed)
                              .s
                : ran ? "the checks cannot be run"
                      : "it does not run");
    text_append(report, &problems, 0, status == EXIT_FINE ? 0 : problems.bytes.length);
    text_free(&problems);
    console_free(console);
    free(console);
    return status;
}

int batch_mark(const Options *options, RomShelf *roms) {
    int passed = 0, worst = EXIT_FINE;
    for (int i = 0; i < options->marked_count; i++) {
        Text report = {0};
        const int status = mark_one(options, roms, options->marked[i], &report);
        text_write(&report, stdout);
        text_free(&report);
        passed += status == EXIT_FINE;
        worst = MAX(worst, status);
    }
    printf("%d of %d scripts pass.\n", passed, options->marked_count);
    return worst;
}
