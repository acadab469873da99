/* Lessons. A lesson is a script that stops at each task until its `expect` lines hold.
 * This file chooses and runs them; tasks.c answers the learner. */
#include "console/handlers.h"

#include "base/state.h"
#include "script/bundle.h"

static const BundledFile *next_lesson(const BundledFile *previous) {
    return bundle_next("scripts", "lessons/", previous);
}

/* The progress file has a line for each lesson that was finished. */
static bool is_finished(const BundledFile *lesson) {
    Buffer path = {0};
    Reader reader;
    Error ignored;
    bool found = false;
    if (state_path(&path, "progress") && reader_open(&reader, path.data, false, &ignored)) {
        for (Span line; !found && reader_line(&reader, &line, &ignored) == READ_OK;)
            found = span_length(line) == strlen(lesson->name) &&
                    memcmp(line.at, lesson->name, span_length(line)) == 0;
        reader_close(&reader);
    }
    buffer_free(&path);
    return found;
}

static void finish_lesson(Console *console) {
    const BundledFile *lesson = bundle_find("scripts", console->loaded.data);
    const BundledFile *next = lesson ? next_lesson(lesson) : NULL;
    if (lesson && !console->settings.sandboxed && !is_finished(lesson) &&
        !state_append("progress", lesson->name))
        text_put(&console->reply, STYLE_DIM, "Your progress could not be saved.\n");
    text_put(&console->reply, STYLE_BOLD,
             next     ? "Lesson finished. Press Enter for the next, or try things out first.\n"
             : lesson ? "That was the last lesson. `show scripts` has the datasheets' own procedures.\n"
                      : "Lesson finished.\n");
    if (next)
        buffer_printf(&console->repeat, "tutorial %s", next->name);
}

/* What a lesson does to set the scene is left out of the log. */
bool tutorial_go_on(Console *console) {
    Stop stop;
    const uint64_t from_tick = console_machine(console)->ticks;
    /* The next scene is built on the answer, and not on what was tried out after it. */
    if (console->tutorial.paused_tick && console->tutorial.paused_tick < from_tick) {
        debugger_seek(&console->debugger, CLOCK_TICKS, console->tutorial.paused_tick);
        timeline_forget_future(&console->debugger.timeline);
    }
    console->tutorial.paused_tick = 0;
    console->muted = true;
    while ((stop = debugger_run(&console->debugger, GOAL_END, 0)) == STOP_BREAK)
        continue;
    console->muted = false;
    console->tutorial.hints = 0;
    if (stop == STOP_END)
        finish_lesson(console);
    return announce_stop(console, stop == STOP_END ? STOP_ARRIVED : stop);
}

static void list_lessons(Console *console) {
    unsigned number = 0;
    for (const BundledFile *lesson = NULL; (lesson = next_lesson(lesson));)
        REPLY(console, "%2u  %-4s  %s\n", ++number, is_finished(lesson) ? "done" : "",
              bundle_summary(lesson).s);
}

static bool choose_lesson(Lexer *lexer, Buffer *name) {
    uint64_t count = 0, wanted = 0;
    for (const BundledFile *lesson = NULL; (lesson = next_lesson(lesson));)
        count++;
    if (!lexer_done(lexer) && strspn(lexer->token.text, "0123456789") < lexer->token.length)
        return lexer_path(lexer, name);
    if (!lexer_done(lexer) && !lexer_count(lexer, "the lesson", 1, count, &wanted))
        return false;
    const BundledFile *lesson = next_lesson(NULL);
    for (uint64_t number = 1; lesson && (wanted ? number < wanted : is_finished(lesson)); number++)
        lesson = next_lesson(lesson);
    buffer_printf(name, "%s", (lesson ? lesson : next_lesson(NULL))->name);
    return true;
}

bool run_tutorial(Console *console, Lexer *lexer) {
    const int word = lexer_accept(lexer, "list|off|next|undo");
    Buffer name = {0};
    bool good = (word >= 0 || choose_lesson(lexer, &name)) && lexer_finish(lexer);
    if (good && word == 0) {
        list_lessons(console);
    } else if (good && word == 1) {
        console->tutorial.on = console->debugger.waits_at_tasks = false;
        console->mode = console->mode == LOAD_LESSON ? LOAD_FILE : console->mode;
    } else if (good && word == 2) {
        good = console->tutorial.paused_tick
                   ? tutorial_go_on(console)
                   : FAIL(lexer->error,
                          "no scene is waiting. `skip` leaves a task, and `tutorial` starts a lesson.");
    } else if (good && word == 3) {
        good = tutorial_undo(console, lexer->error);
    } else if (good) {
        good = console_open(console, name.data, LOAD_LESSON, lexer->error);
    }
    buffer_free(&name);
    return good;
}
