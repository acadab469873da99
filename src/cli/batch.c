#include "cli/batch.h"

#include "advise/why.h"
#include "cli/progress.h"
#include "export/json.h"
#include "lcd/glass.h"
#include "view/describe.h"
#include "view/setup.h"

#include <inttypes.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

typedef struct {
    const Options *options;
    bool has_terminal;       /* for standard error */
    struct timespec started; /* progress is shown from a second later on */
    Label progress;          /* that is on the terminal's line now */
} Batch;

static void write_text(void *context, OutputKind output, const Text *text, uint64_t tick) {
    const Options *options = ((const Batch *)context)->options;
    /* A report or an export has standard output to itself. */
    const bool taken = options->json || options->exports;
    (void)tick;
    progress_show(&((Batch *)context)->progress, "");
    if (output == OUTPUT_PROBLEM)
        fflush(stdout);
    if (output != OUTPUT_NARRATION || !taken)
        text_write(text, output == OUTPUT_PROBLEM || taken ? stderr : stdout);
}

static void write_record(void *context, const Record *record, uint64_t tick) {
    Text text = {0};
    if (!record->result.completes)
        return;
    text_printf(&text, STYLE_PLAIN, "%11s ", label_instant((int64_t)record->strobe.pulse.fall_ns).s);
    describe_record(&text, record);
    text_newline(&text);
    write_text(context, OUTPUT_REPLY, &text, tick);
    text_free(&text);
}

static bool output_works(void *context, const char *progress) {
    Batch *batch = context;
    struct timespec now;
    if (batch->has_terminal && clock_gettime(CLOCK_MONOTONIC, &now) == 0 &&
        now.tv_sec - batch->started.tv_sec > (now.tv_nsec < batch->started.tv_nsec))
        progress_show(&batch->progress, progress ? progress : "");
    if (batch->options->mode == LOAD_FOLLOW)
        fflush(stdout);
    return !ferror(stdout);
}

/* Diagnostics were printed as they first came; this adds how often they did. */
static void count_repeats(const Console *console) {
    const DiagLog *log = &console_machine(console)->checker.log;
    Text text = {0};
    fflush(stdout);
    for (const Diag *diag = log->entries; diag < log->entries + log->count; diag++)
        if (diag->count > 1 && !diag->is_echo && !diag->is_quiet)
            text_printf(&text, STYLE_PLAIN, "lcdsim: [%s] at %s came %" PRIu64 " times in all.\n",
                        diag_info(diag->id)->name, place_label(&diag->place).s, diag->count);
    text_write(&text, stderr);
    text_free(&text);
}

int batch_verdict(const Console *console, bool strict) {
    if (console->bad_input)
        return EXIT_USAGE;
    return console_has_failed(console, strict ? LEVEL_WARNING : LEVEL_ERROR) ? EXIT_FAULT : EXIT_FINE;
}

/* The glass and the report are of the last moment, which may show nothing wrong. */
static void explain_verdict(const Console *console, bool strict) {
    const Machine *machine = console_machine(console);
    const bool fails_now =
        machine->failed || diag_faults(&machine->checker.log, strict ? LEVEL_WARNING : LEVEL_ERROR);
    if (!fails_now && batch_verdict(console, strict) == EXIT_FAULT)
        fputs("lcdsim: the run fails for what was reported above, even though you have gone back in time.\n",
              stderr);
}

/* A program that has stopped, or whose traffic is garbled, has a diagnostic that says so. */
static void explain_blank(const Console *console) {
    const Machine *machine = console_machine(console);
    const DiagLog *log = &machine->checker.log;
    Buffer position = {0};
    Text text = {0};
    if (console_firmware(console) && glass_is_blank(&machine->board) &&
        !diag_group_was_raised(log, OF_STOP) && !diag_is_folding(log))
        firmware_explain_blank(console_firmware(console), machine, &position);
    if (position.length)
        text_printf(&text, STYLE_PLAIN, "lcdsim: the glass is blank at %s. %s\n%s\n",
                    label_time(machine->board.now_ns).s, why_blank(machine).s, position.data);
    if (console_firmware(console) && !firmware_last_input_ns(console_firmware(console)) &&
        !diag_group_was_raised(log, OF_STOP))
        view_waiting_inputs(&text, console_firmware(console), machine);
    text_write(&text, stderr);
    text_free(&text);
    buffer_free(&position);
}

int batch_run(const Options *options, RomShelf *roms) {
    Batch context = {options, isatty(STDERR_FILENO), .progress = {""}};
    clock_gettime(CLOCK_MONOTONIC, &context.started);
    const Frontend frontend = {&context, write_text, options->trace ? write_record : NULL, NULL,
                               output_works};
    Console *console = mem_zeroed(sizeof *console);
    console_start(console, console_commands, &options->settings, &frontend, roms);
    const char *file = options->file || options->commands.length || options->lesson ? options->file : "-";
    if ((!file || (console_load(console, file, options->mode) && console_run_through(console))) &&
        options_run_commands(options, console))
        console_close_input(console);
    progress_show(&context.progress, "");
    if (!console->bad_input) {
        console_finish(console);
        count_repeats(console);
        explain_verdict(console, options->strict);
        explain_blank(console);
        if (options->json)
            json_report(stdout, console_machine(console), console_firmware(console), &console->suspects,
                        &console->answers);
        else if (!console->exported_to_stdout)
            console_show_glass(console);
    }
    const int status = batch_verdict(console, options->strict);
    console_free(console);
    free(console);
    return status;
}
