/* Lessons. A lesson is a script that stops at each task until its `expect` lines hold.
 * This file runs them; tasks.c answers the learner. */
#include "lesson/lesson.h"

#include "console/core.h"
#include "lesson/coach.h"

static void finish_lesson(Console *console) {
    const BundledFile *lesson = bundle_find("scripts", console->loaded.path.data);
    const BundledFile *next = lesson ? lesson_after(lesson) : NULL;
    if (lesson && !console->settings.sandboxed)
        lesson_save_progress(console, lesson);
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
