/* The bundled lessons, and which of them the learner has finished. */
#include "lesson/lesson.h"

#include "base/state.h"
#include "console/core.h"

const BundledFile *lesson_after(const BundledFile *previous) {
    return bundle_next("scripts", "lessons/", previous);
}

/* The progress file has a line for each time that a lesson was finished: its name, and then, if the learner
 * did not solve them all, " shown" and the numbers of the other tasks. */
typedef struct {
    bool is_finished;
    uint32_t shown; /* a bit for each task that has never been solved */
} Progress;

static uint32_t read_shown(Lexer *lexer) {
    uint32_t shown = 0;
    lexer_accept(lexer, "shown");
    for (uint64_t task; !lexer_done(lexer) && lexer_count(lexer, "a task", 1, 32, &task);)
        shown |= UINT32_C(1) << (task - 1);
    return shown;
}

static Progress progress_of(const BundledFile *lesson) {
    Progress progress = {false, UINT32_MAX};
    Buffer path = {0};
    Reader reader;
    Error ignored;
    if (state_path(&path, "progress") && reader_open(&reader, path.data, false, &ignored)) {
        for (Span line; reader_line(&reader, &line, &ignored) == READ_OK;) {
            Lexer lexer;
            lexer_start(&lexer, line, &ignored);
            if (lexer_accept(&lexer, lesson->name) == 0)
                progress = (Progress){true, progress.shown & read_shown(&lexer)};
        }
        reader_close(&reader);
    }
    buffer_free(&path);
    return progress;
}

static Label task_numbers(uint32_t tasks) {
    Label numbers = {""};
    for (int task = 0; task < 32; task++)
        numbers = tasks >> task & 1 ? label_printf("%s %d", numbers.s, task + 1) : numbers;
    return numbers;
}

void lesson_save_progress(Console *console, const BundledFile *lesson) {
    const uint32_t shown = console->tutorial.shown;
    if (progress_of(lesson).shown & ~shown &&
        !state_append("progress",
                      label_printf("%s%s%s", lesson->name, shown ? " shown" : "", task_numbers(shown).s).s))
        text_put(&console->reply, STYLE_DIM, "Your progress could not be saved.\n");
}

void lessons_list(Console *console) {
    unsigned number = 0;
    for (const BundledFile *lesson = NULL; (lesson = lesson_after(lesson));) {
        const Progress progress = progress_of(lesson);
        const bool was_shown = progress.is_finished && progress.shown;
        REPLY(console, "%2u  %-4s  %s", ++number,
              was_shown              ? "seen"
              : progress.is_finished ? "done"
                                     : "",
              bundle_summary(lesson).s);
        if (was_shown)
            text_printf(&console->reply, STYLE_DIM, " (not yet solved by you: task%s)",
                        task_numbers(progress.shown).s);
        text_newline(&console->reply);
    }
}

bool lesson_choose(Lexer *lexer, Buffer *name) {
    uint64_t count = 0, wanted = 0;
    for (const BundledFile *lesson = NULL; (lesson = lesson_after(lesson));)
        count++;
    if (!lexer_done(lexer) && strspn(lexer->token.text, "0123456789") < lexer->token.length)
        return lexer_path(lexer, name);
    if (!lexer_done(lexer) && !lexer_count(lexer, "the lesson", 1, count, &wanted))
        return false;
    const BundledFile *lesson = lesson_after(NULL);
    for (uint64_t number = 1; lesson && (wanted ? number < wanted : progress_of(lesson).is_finished);
         number++)
        lesson = lesson_after(lesson);
    buffer_printf(name, "%s", (lesson ? lesson : lesson_after(NULL))->name);
    return true;
}
