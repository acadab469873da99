/* Lessons. A lesson is a script that stops at each task until its `expect` lines hold.
 * Where the learner is follows from the machine alone, so going back needs nothing here. */
#include "console/handlers.h"

#include "base/state.h"
#include "script/bundle.h"
#include "sim/expect.h"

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
    console->muted = true;
    while ((stop = debugger_run(&console->debugger, GOAL_END, 0)) == STOP_BREAK)
        continue;
    console->muted = false;
    console->tutorial.hints = 0;
    if (stop == STOP_END)
        finish_lesson(console);
    return announce_stop(console, stop == STOP_END ? STOP_ARRIVED : stop);
}

/* Steps through the open task's lines. Start with {.next = machine->task}; false at its `done`. */
static bool next_task_op(const Console *console, Op *op, uint64_t *offset) {
    *offset = op->next;
    program_read(console_program(console), op->next, op);
    return op->kind != OP_DONE;
}

static bool is_check(const Op *op) {
    return op->kind == OP_EXPECT && !(op->flags & (OP_IS_CONDITION | OP_IS_SOLUTION));
}

void tutorial_judge(Console *console) {
    const Machine *machine = console_machine(console);
    if (!machine->task) {
        if (!debugger_at_end(&console->debugger))
            tutorial_go_on(console);
        return;
    }
    Buffer unmet = {0};
    const char *reply = NULL, *offered = NULL;
    uint64_t offset;
    for (Op op = {.next = machine->task}; next_task_op(console, &op, &offset);) {
        if (op.kind == OP_WRONG)
            offered = (const char *)op.data;
        else if (op.kind == OP_EXPECT && op.flags & OP_IS_CONDITION && !reply &&
                 expect_holds(machine, &op, NULL))
            reply = offered;
        else if (is_check(&op) && !unmet.length)
            expect_holds(machine, &op, &unmet);
    }
    if (unmet.length) {
        text_put(&console->reply, STYLE_NOTE, reply ? "Not yet. " : "Not yet: ");
        REPLY(console, "%s%s\n", reply ? reply : unmet.data, reply ? "" : ".");
    } else {
        console_insert(console,
                       &(Op){.kind = OP_SKIP, .data = (const uint8_t *)&offset, .size = sizeof offset}, 1);
        tutorial_go_on(console);
    }
    buffer_free(&unmet);
}

static bool at_task(const Console *console, Lexer *lexer) {
    return (console->tutorial.on && console_machine(console)->task) ||
           FAIL(lexer->error, "there is no task just now. `tutorial` starts a lesson.");
}

bool run_hint(Console *console, Lexer *lexer) {
    if (!at_task(console, lexer))
        return false;
    unsigned count = 0;
    uint64_t offset;
    Op task;
    program_read(console_program(console), console_machine(console)->task_start, &task);
    text_printf(&console->reply, STYLE_WARNING, "▶ Task: %s\n", (const char *)task.data);
    for (Op op = {.next = console_machine(console)->task}; next_task_op(console, &op, &offset);)
        if (op.kind == OP_HINT && count++ == console->tutorial.hints)
            text_printf(&console->reply, STYLE_NOTE, "Hint: %s\n", (const char *)op.data);
    if (console->tutorial.hints++ < count)
        return true;
    console->tutorial.hints = 0;
    REPLY(console, "There is no further hint. `solution` shows an answer, and `back` undoes a try.\n");
    return true;
}

bool run_solution(Console *console, Lexer *lexer) {
    const Machine *machine = console_machine(console);
    const uint64_t from_tick = machine->ticks;
    if (!at_task(console, lexer))
        return false;
    /* The answer is to the task as it was set, so any tries are undone. */
    debugger_seek(&console->debugger, CLOCK_TICKS, machine->task_tick);
    announce_jump(console, from_tick);
    timeline_forget_future(&console->debugger.timeline);
    Buffer lines = {0};
    uint64_t offset;
    for (Op op = {.next = machine->task}; next_task_op(console, &op, &offset);)
        if (op.flags & OP_IS_SOLUTION)
            buffer_add(&lines, &op.line, sizeof op.line);
    for (size_t i = 0; i < BUFFER_COUNT(&lines, uint32_t); i++) {
        Lexer line;
        bool acted;
        lexer_start(&line, program_line(console_program(console), BUFFER_ITEMS(&lines, uint32_t)[i]),
                    lexer->error);
        lexer_take(&line);
        text_printf(&console->reply, STYLE_ACCENT, "Solution: %.*s\n", (int)(line.end - line.start),
                    line.start);
        /* A long answer is easier to read without the log between its lines. */
        console->muted = lines.length > 2 * sizeof(uint32_t);
        console_type(console, console->origin, (Span){line.start, line.end}, &acted);
    }
    console->muted = false;
    buffer_free(&lines);
    tutorial_judge(console);
    return true;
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
    const int word = lexer_accept(lexer, "list|off");
    Buffer name = {0};
    bool good = (word >= 0 || choose_lesson(lexer, &name)) && lexer_finish(lexer);
    if (good && word == 0) {
        list_lessons(console);
    } else if (good && word == 1) {
        console->tutorial.on = console->debugger.waits_at_tasks = false;
        console->mode = console->mode == LOAD_LESSON ? LOAD_FILE : console->mode;
    } else if (good) {
        good = console_open(console, name.data, LOAD_LESSON, lexer->error);
    }
    buffer_free(&name);
    return good;
}
