#include "cli/mark.h"

#include "base/path.h"
#include "cli/batch.h"
#include "cli/progress.h"
#include "cli/workers.h"
#include "export/json.h"
#include "sketch/project.h"
#include "view/describe.h"

#include <inttypes.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

/* Pulses, other commands, and changes of a capture's pins. */
#define BUDGET_STEPS 1000000
#define BUDGET_WORDS "1,000,000"
/* A firmware's run is bounded by --for. This bounds the real time that it takes to build and to load. */
enum { BUDGET_SECONDS = 60 };
/* Of the reasons under a verdict. */
enum { MOST_LINES = 10 };

typedef struct {
    Console console;
    Text problems;
    bool is_students_turn;
    time_t deadline;
    bool is_overdue;
} Marking;

static void keep_problems(void *context, OutputKind output, const Text *text, uint64_t tick) {
    enum { MOST_BYTES = 4096 };
    Text *problems = &((Marking *)context)->problems;
    (void)tick;
    if (output == OUTPUT_PROBLEM && problems->bytes.length < MOST_BYTES)
        text_append(problems, text, 0, text->bytes.length);
}

static bool within_budget(void *context, const char *progress) {
    Marking *marking = context;
    const Console *console = &marking->console;
    marking->is_overdue |= progress && time(NULL) > marking->deadline;
    if (worker_is_orphaned())
        _exit(EXIT_FAULT);
    return !marking->is_students_turn ||
           (!marking->is_overdue &&
            (console_source(console).is_endless || console_machine(console)->ticks <= BUDGET_STEPS));
}

static bool is_sketch(const char *path) {
    Buffer program = {0};
    Error ignored;
    const bool found = project_is_sketch(
        path_is_folder(path) && project_find_program(path, &program, &ignored) ? program.data : path);
    buffer_free(&program);
    return found;
}

/* Returns why it cannot be checked, or NULL. */
static const char *run_work(Marking *marking, const char *path) {
    Console *console = &marking->console;
    marking->is_students_turn = true;
    marking->deadline = time(NULL) + BUDGET_SECONDS;
    const bool loaded = console_load(console, path, LOAD_FILE);
    const bool ran = loaded && console_run_through(console) && !console->bad_input;
    const bool in_budget = within_budget(marking, NULL);
    marking->is_students_turn = false;
    if (!in_budget)
        text_printf(&marking->problems, STYLE_PLAIN, "%s: error: it takes more than the budget of %s.\n",
                    path,
                    marking->is_overdue ? label_printf("%d s to build and to load", BUDGET_SECONDS).s
                                        : BUDGET_WORDS " steps");
    if (!loaded && is_sketch(path))
        return "it does not build";
    return ran && in_budget ? NULL : "it does not run";
}

/* What a failed firmware was doing, which its checks alone would not tell. */
static void describe_firmware(Marking *marking, Buffer *outcome) {
    const Machine *machine = console_machine(&marking->console);
    Firmware *firmware = console_firmware(&marking->console);
    Buffer activity = {0};
    if (diag_was_raised(&machine->checker.log, DIAG_FIRMWARE_CRASH))
        buffer_printf(outcome, ", and it crashes");
    else if (diag_was_raised(&machine->checker.log, DIAG_FIRMWARE_STUCK))
        buffer_printf(outcome, ", and it is stuck");
    else if (firmware)
        firmware_describe_activity(firmware, machine->board.now_ns, &activity);
    if (activity.length && !strstr(buffer_string(&marking->problems.bytes), activity.data))
        text_printf(&marking->problems, STYLE_PLAIN, "After %s: %s.\n", label_time(machine->board.now_ns).s,
                    activity.data);
    buffer_free(&activity);
}

static bool run_checks(Console *console, const char *path) {
    Reader reader;
    Error error;
    Span line;
    if (!reader_open(&reader, path, false, &error))
        return console_complain(console, &error);
    bool good = true;
    for (ReadStatus status;
         good && !console->quit && (status = reader_line(&reader, &line, &error)) != READ_END;) {
        char *copy = status == READ_OK ? mem_string(line.at, span_length(line)) : NULL;
        /* The verdicts on the whole run are given before the checks can leave its end. */
        if (copy && console_steers(copy))
            console_finish(console);
        good = copy ? console_line(console, (Origin){path, (uint32_t)reader.line, true}, copy)
                    : console_complain(console, &error);
        free(copy);
    }
    good = good && console_close_input(console) && !console->bad_input;
    if (good && !console->verdicts.typed_passed && !console->verdicts.typed_failed) {
        fail_with(&error, "there is no `expect` line to run here, so every script would pass.");
        good = reader_blame(&reader, 0, &error) || console_complain(console, &error);
    }
    reader_close(&reader);
    return good;
}

static void write_json(const char *path, bool passed, const char *outcome, const Verdicts *verdicts,
                       const Text *problems) {
    fputs("\n    {\"file\": ", stdout);
    json_string(stdout, path);
    printf(", \"pass\": %s, \"expectations\": {\"passed\": %" PRIu64 ", \"failed\": %" PRIu64
           "}, \"problems\": ",
           passed ? "true" : "false", verdicts->typed_passed, verdicts->typed_failed);
    json_string(stdout, passed ? "" : buffer_string(&problems->bytes));
    fputs(", \"outcome\": ", stdout);
    json_string(stdout, outcome);
    fputc('}', stdout);
}

/* Each verdict is one line, and only a verdict starts at the margin. So a newline in a name is spelled out.
 */
static void write_text(const char *path, bool passed, const char *outcome, const Text *problems) {
    Text report = {0};
    size_t at = 0;
    text_put(&report, STYLE_PLAIN, passed ? "pass  " : "FAIL  ");
    for (size_t length; path[length = strcspn(path, "\n")]; path += length + 1)
        text_printf(&report, STYLE_PLAIN, "%.*s\\x0A", (int)length, path);
    text_printf(&report, STYLE_PLAIN, "%s: %s\n", path, outcome);
    for (int line = 0; !passed && at < problems->bytes.length && line < MOST_LINES; line++) {
        text_put(&report, STYLE_PLAIN, "      ");
        text_append(&report, problems, at, text_line_end(problems, at));
        text_newline(&report);
        at = text_line_end(problems, at) + 1;
    }
    if (!passed && at < problems->bytes.length)
        text_put(&report, STYLE_PLAIN, "      ... (--json has more)\n");
    text_write(&report, stdout);
    text_free(&report);
}

static void write_verdict(const Options *options, const char *path, int status, const char *outcome,
                          const Verdicts *verdicts, const Text *problems) {
    if (options->json)
        write_json(path, status == EXIT_FINE, outcome, verdicts, problems);
    else
        write_text(path, status == EXIT_FINE, outcome, problems);
}

typedef struct {
    const Options *options;
    RomShelf *roms;
    int passed, worst;
    Label progress;
    Strings told; /* what is wrong with the checks */
} Batch;

static int mark_one(void *context, int job) {
    const Batch *batch = context;
    const Options *options = batch->options;
    const char *path = options->marked[job];
    Marking *marking = mem_zeroed(sizeof *marking);
    Console *console = &marking->console;
    const Verdicts *verdicts = &console->verdicts;
    Settings settings = options->settings;
    Buffer outcome = {0};
    settings.sandboxed = settings.keeps_history = true;
    settings.marked = path;
    console_start(console, console_commands, &settings,
                  &(Frontend){.context = marking, .write = keep_problems, .go_on = within_budget},
                  batch->roms);
    const Label given = describe_hardware(&console_machine(console)->board);
    const char *obstacle = run_work(marking, path);
    const bool ran = !obstacle;
    const Label chosen = describe_hardware(&console_machine(console)->board);
    if (ran && run_checks(console, options->checks)) {
        console_finish(console);
        buffer_printf(&outcome, "%" PRIu64 " of %" PRIu64 " checks", verdicts->typed_passed,
                      verdicts->typed_passed + verdicts->typed_failed);
        if (strcmp(given.s, chosen.s) != 0)
            buffer_printf(&outcome, ", on its own choice of %s", chosen.s);
    } else {
        buffer_printf(&outcome, "%s", ran ? "the checks cannot be run" : obstacle);
    }
    const int status = !ran ? EXIT_FAULT : batch_verdict(console, options->strict);
    if (status == EXIT_FAULT && ran)
        describe_firmware(marking, &outcome);
    write_verdict(options, path, status, outcome.data, verdicts, &marking->problems);
    buffer_free(&outcome);
    text_free(&marking->problems);
    console_free(console);
    free(marking);
    return status;
}

static void take_verdict(void *context, int job, int status, const char *output) {
    Batch *batch = context;
    const Options *options = batch->options;
    const char *reasons = output + strcspn(output, "\n");
    progress_show(&batch->progress, "");
    fputs(options->json && job ? "," : "", stdout);
    if (status < EXIT_FINE || status > EXIT_USAGE || !*output) {
        status = EXIT_USAGE;
        write_verdict(options, options->marked[job], status, "lcdsim itself failed, so this has no mark",
                      &(Verdicts){.typed_passed = 0}, &(Text){.bytes.length = 0});
    } else if (status == EXIT_USAGE && !options->json && strings_have(&batch->told, reasons)) {
        printf("%.*s\n", (int)(reasons - output), output);
    } else {
        fputs(output, stdout);
    }
    if (status == EXIT_USAGE)
        strings_add(&batch->told, "%s", reasons);
    fflush(stdout);
    batch->passed += status == EXIT_FINE;
    batch->worst = MAX(batch->worst, status);
}

static void tell_progress(void *context, int done) {
    Batch *batch = context;
    /* A report in JSON leaves its line open. */
    if (isatty(STDERR_FILENO) && !(batch->options->json && isatty(STDOUT_FILENO)))
        progress_show(&batch->progress,
                      label_printf("Marking: %d of %d are done.", done, batch->options->marked_count).s);
}

int mark_all(const Options *options, RomShelf *roms) {
    Batch batch = {options, roms, .worst = EXIT_FINE};
    fputs(options->json ? "{\n  \"format\": 1,\n  \"scripts\": [" : "", stdout);
    workers_run(&(Jobs){&batch, options->marked_count, mark_one, take_verdict, tell_progress});
    if (options->json)
        printf("\n  ],\n  \"passed\": %d\n}\n", batch.passed);
    else
        printf("%d of %d scripts pass.\n", batch.passed, options->marked_count);
    strings_free(&batch.told);
    return batch.worst;
}
