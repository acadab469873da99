/* Lessons. A lesson is a script that stops at each task until its `expect` lines hold.
 * This file chooses and runs them; tasks.c answers the learner. */
#include "console/handlers.h"

#include "advise/coach.h"
#include "base/state.h"
#include "script/bundle.h"

static const BundledFile *next_lesson(const BundledFile *previous) {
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

static void save_progress(Console *console, const BundledFile *lesson) {
    const uint32_t shown = console->tutorial.shown;
    if (progress_of(lesson).shown & ~shown &&
        !state_append("progress",
                      label_printf("%s%s%s", lesson->name, shown ? " shown" : "", task_numbers(shown).s).s))
        text_put(&console->reply, STYLE_DIM, "Your progress could not be saved.\n");
}

static void finish_lesson(Console *console) {
    const BundledFile *lesson = bundle_find("scripts", console->loaded.path.data);
    const BundledFile *next = lesson ? next_lesson(lesson) : NULL;
    if (lesson && !console->settings.sandboxed)
        save_progress(console, lesson);
    text_put(&console->reply, STYLE_BOLD,
             next     ? "Lesson finished. Press Enter for the next, or try things out first.\n"
             : lesson ? "That was the last lesson. `show scripts` has the datasheets' own procedures.\n"
                      : "Lesson finished.\n");
    console->tutorial.next_lesson = next ? next->name : NULL;
}

/* An unusual answer may leave the module so that a later task cannot be done, as by being in 4-bit mode. The
 * lesson is then run up to that task with its own answers. */
static void rebuild_scene(Console *console) {
    Debugger *debugger = &console->debugger;
    const Machine *machine = console_machine(console);
    const uint64_t task = machine->task;
    const unsigned wanted = debugger->listener.wanted;
    console_flush(console);
    debugger_seek(debugger, CLOCK_TICKS, 0);
    timeline_forget_future(&debugger->timeline);
    debugger->waits_at_tasks = false;
    debugger->listener.wanted = 0;
    for (Stop stop = STOP_ARRIVED; machine->task != task && (stop == STOP_ARRIVED || stop == STOP_BREAK);)
        stop = debugger_run(debugger, GOAL_TICK, 0);
    debugger->waits_at_tasks = true;
    debugger->listener.wanted = wanted;
    announce_jump(console, 0);
    text_put(&console->reply, STYLE_NOTE,
             "What was typed earlier would have spoilt this task, so the module is now as the lesson's own "
             "answers leave it.\n");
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
    console->tutorial.paused_tick = console->tutorial.undo_tick = 0;
    console->muted = true;
    while ((stop = debugger_run(&console->debugger, GOAL_END, 0)) == STOP_BREAK)
        continue;
    console->muted = false;
    console->tutorial.hints = 0;
    if (stop == STOP_TASK && console->debugger.timeline.inserts.length &&
        coach_solution_fails(&console->debugger.timeline))
        rebuild_scene(console);
    if (stop == STOP_END)
        finish_lesson(console);
    return announce_stop(console, stop == STOP_END ? STOP_ARRIVED : stop);
}

static void list_lessons(Console *console) {
    unsigned number = 0;
    for (const BundledFile *lesson = NULL; (lesson = next_lesson(lesson));) {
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

static bool choose_lesson(Lexer *lexer, Buffer *name) {
    uint64_t count = 0, wanted = 0;
    for (const BundledFile *lesson = NULL; (lesson = next_lesson(lesson));)
        count++;
    if (!lexer_done(lexer) && strspn(lexer->token.text, "0123456789") < lexer->token.length)
        return lexer_path(lexer, name);
    if (!lexer_done(lexer) && !lexer_count(lexer, "the lesson", 1, count, &wanted))
        return false;
    const BundledFile *lesson = next_lesson(NULL);
    for (uint64_t number = 1; lesson && (wanted ? number < wanted : progress_of(lesson).is_finished);
         number++)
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
        console->loaded.mode = console->loaded.mode == LOAD_LESSON ? LOAD_FILE : console->loaded.mode;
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
