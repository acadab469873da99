#include "cli/mark.h"

#include "cli/batch.h"
#include "view/describe.h"

#include <inttypes.h>
#include <stdlib.h>

/* Pulses, other commands, and changes of a capture's pins. */
#define BUDGET_STEPS 1000000
#define BUDGET_WORDS "1,000,000"

typedef struct {
    Console console;
    Text problems;
    bool is_students_turn;
} Marking;

static void keep_problems(void *context, Voice voice, const Text *text, uint64_t tick) {
    enum { MOST_BYTES = 4096 };
    Text *problems = &((Marking *)context)->problems;
    (void)tick;
    for (size_t at = 0;
         voice == VOICE_PROBLEM && at < text->bytes.length && problems->bytes.length < MOST_BYTES;
         at = text_line_end(text, at) + 1) {
        text_put(problems, STYLE_PLAIN, "      ");
        text_append(problems, text, at, text_line_end(text, at));
        text_newline(problems);
    }
}

static bool within_budget(void *context, const char *progress) {
    const Marking *marking = context;
    (void)progress;
    return !marking->is_students_turn || console_machine(&marking->console)->ticks <= BUDGET_STEPS;
}

static bool run_work(Marking *marking, const char *path) {
    Console *console = &marking->console;
    marking->is_students_turn = true;
    const bool ran =
        console_load(console, path, LOAD_FILE) && console_run_through(console) && !console->bad_input;
    const bool in_budget = within_budget(marking, NULL);
    marking->is_students_turn = false;
    if (!in_budget)
        text_printf(&marking->problems, STYLE_PLAIN,
                    "      %s: error: it takes more than the budget of " BUDGET_WORDS " steps.\n", path);
    return ran && in_budget;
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

static int mark_one(const Options *options, RomShelf *roms, const char *path, Text *report) {
    Marking *marking = mem_zeroed(sizeof *marking);
    Console *console = &marking->console;
    const Verdicts *verdicts = &console->verdicts;
    Settings settings = options->settings;
    settings.sandboxed = settings.keeps_history = true;
    settings.marked = path;
    console_start(console, &settings,
                  &(Frontend){.context = marking, .write = keep_problems, .go_on = within_budget}, roms);
    const Label given = describe_hardware(&console_machine(console)->board);
    const bool ran = run_work(marking, path);
    const Label chosen = describe_hardware(&console_machine(console)->board);
    const bool checked = ran && run_checks(console, options->checks);
    if (checked)
        console_finish(console);
    const int status = !ran ? EXIT_FAULT : batch_verdict(console, options->strict);
    text_printf(report, STYLE_PLAIN, "%s  %s: %s", status == EXIT_FINE ? "pass" : "FAIL", path,
                checked ? label_printf("%" PRIu64 " of %" PRIu64 " checks", verdicts->typed_passed,
                                       verdicts->typed_passed + verdicts->typed_failed)
                              .s
                : ran ? "the checks cannot be run"
                      : "it does not run");
    if (checked && strcmp(given.s, chosen.s) != 0)
        text_printf(report, STYLE_PLAIN, ", on its own choice of %s", chosen.s);
    text_newline(report);
    text_append(report, &marking->problems, 0, status == EXIT_FINE ? 0 : marking->problems.bytes.length);
    text_free(&marking->problems);
    console_free(console);
    free(marking);
    return status;
}

int mark_all(const Options *options, RomShelf *roms) {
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
