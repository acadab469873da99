/* Answering the learner at a task: verdicts, hints, solutions, and ways out of a wrong try. */
#include "lesson/lesson.h"

#include "console/core.h"
#include "lesson/coach.h"
#include "view/dots.h"

static void rewind_to(Console *console, uint64_t tick) {
    const uint64_t from_tick = console_machine(console)->ticks;
    debugger_seek(&console->debugger, CLOCK_TICKS, tick);
    announce_jump(console, from_tick);
    timeline_forget_future(&console->debugger.timeline);
}

/* Whether the lines between a `done` and the next task change the module. */
static bool changes_scene(const Program *program, uint64_t offset) {
    Op op = {.kind = OP_DONE, .next = offset};
    while (op.next < program->ready && op.kind != OP_TASK && op_is_passive(&op))
        program_read(program, op.next, &op);
    return !op_is_passive(&op);
}

static void pass_task(Console *console) {
    Debugger *debugger = &console->debugger;
    uint64_t offset;
    for (Op op = {.next = console_machine(console)->task};
         coach_next_line(&debugger->timeline, &op, &offset);)
        continue;
    console_insert(console, &(Op){.kind = OP_SKIP, .data = (const uint8_t *)&offset, .size = sizeof offset},
                   1);
    if (!console->settings.interactive || console->tutorial.skipping ||
        !changes_scene(console_program(console), offset)) {
        tutorial_go_on(console);
        return;
    }
    debugger_run(debugger, GOAL_TICK, 0);
    console->tutorial.paused_tick = console_machine(console)->ticks;
}

/* What the last try did that the learner may not have meant. A diagnostic's cure is left out: it does not
 * know the task. */
static void describe_side_effect(Console *console, const Machine *before, bool with_diagnostic) {
    const Machine *machine = console_machine(console);
    const DiagLog *log = &machine->checker.log;
    const Record *last = &machine->last;
    const bool lost_half = machine->pulses == before->pulses + 1 && last->wires != 4 &&
                           !last->strobe.pulse.rw && !last->strobe.effect.before.dl;
    if (lost_half) {
        REPLY(console, " That was one pulse, and in 4-bit mode only its first four bits, %s, were read.",
              label_bits(last->strobe.pulse.db >> 4, 4).s);
        return;
    }
    for (size_t i = before->checker.log.count; i < log->count && with_diagnostic; i++)
        if (diag_is_fault(log, &log->entries[i], LEVEL_WARNING)) {
            REPLY(console, " Note: %.*s", log->entries[i].summary_length, log->entries[i].message);
            return;
        }
}

static void describe_glass_change(Console *console, const Machine *before, int quoted_row) {
    const Board *board = &console_machine(console)->board;
    bool said = board->hardware.module.rows != before->board.hardware.module.rows;
    for (int row = 0; row < board->hardware.module.rows && !said; row++) {
        Buffer old = {0}, now = {0};
        dots_row_text(&old, &before->board, row);
        dots_row_text(&now, board, row);
        said = strcmp(old.data, now.data) != 0;
        while (now.length && now.data[now.length - 1] == ' ')
            buffer_truncate(&now, now.length - 1);
        if (said && !(now.length && row == quoted_row))
            REPLY(console, " Row %d now shows \"%s\".", row + 1, buffer_string(&now));
        buffer_free(&old);
        buffer_free(&now);
    }
}

static void answer_try(Console *console, const Assessment *assessment, const char *unmet, int quoted_row) {
    const Timeline *timeline = &console->debugger.timeline;
    const bool praised = assessment->progressed && (!assessment->reply || assessment->reply_is_praise);
    Player before;
    timeline_place(
        timeline, &before, CLOCK_TICKS,
        BUFFER_ITEMS(&timeline->inserts, Insert)[BUFFER_COUNT(&timeline->inserts, Insert) - 1].start_tick);
    text_put(&console->reply, praised ? STYLE_GOOD : STYLE_NOTE,
             praised             ? "Good so far. "
             : assessment->reply ? "Not yet. "
                                 : "Not yet: ");
    REPLY(console, "%s%s",
          assessment->reply ? assessment->reply
          : praised         ? "Go on"
                            : unmet,
          assessment->reply ? "" : ".");
    describe_side_effect(console, &before.machine, !assessment->reply);
    if (!praised)
        describe_glass_change(console, &before.machine, assessment->reply ? -1 : quoted_row);
    REPLY(console, "\n");
    if (!assessment->has_harmed)
        return;
    text_printf(&console->reply, STYLE_BOLD, "Press Enter to undo %s, and try again.\n",
                assessment->clear_tick < before.machine.ticks ? "your last few lines" : "it");
    console->tutorial.undo_tick = assessment->clear_tick;
}

void tutorial_judge(Console *console, const char *line) {
    const Timeline *timeline = &console->debugger.timeline;
    const Machine *machine = console_machine(console);
    Buffer unmet = {0};
    bool acted;
    console->tutorial.undo_tick = 0;
    if (!machine->task) {
        if (!debugger_at_end(&console->debugger) && !console->tutorial.paused_tick)
            tutorial_go_on(console);
        return;
    }
    if (coach_is_solved(timeline, machine)) {
        pass_task(console);
        return;
    }
    const int quoted_row = coach_describe_goal(timeline, &unmet);
    const bool tried = timeline->inserts.length && machine->ticks > machine->task_tick;
    const Assessment assessment = tried ? coach_assess(timeline) : (Assessment){0};
    if (assessment.good_by_itself && line) {
        rewind_to(console, assessment.clear_tick);
        text_printf(
            &console->reply, STYLE_NOTE,
            "An earlier try kept that from working. So lcdsim has undone that try, and sent `%s` again.\n",
            line);
        console_type(console, console->command.origin, span_of(line), &acted);
        tutorial_judge(console, NULL);
    } else if (tried) {
        answer_try(console, &assessment, unmet.data, quoted_row);
    }
    buffer_free(&unmet);
}

static bool at_task(const Console *console, Error *error) {
    return (console->tutorial.on && console_machine(console)->task) ||
           FAIL(error, "there is no task just now. %s",
                console->tutorial.paused_tick ? "Press Enter for the next." : "`tutorial` starts a lesson.");
}

bool tutorial_undo(Console *console, Error *error) {
    const Machine *machine = console_machine(console);
    if (!at_task(console, error))
        return false;
    rewind_to(console, MAX(MIN(console->tutorial.undo_tick, machine->ticks), machine->task_tick));
    console->tutorial.undo_tick = machine->ticks > machine->task_tick ? machine->task_tick : 0;
    REPLY(console, "Undone. Try again%s.\n",
          console->tutorial.undo_tick ? ", or press Enter once more to start this task again" : "");
    return true;
}

void tutorial_went_back(Console *console, uint64_t from_tick, uint64_t task_tick) {
    Debugger *debugger = &console->debugger;
    const Timeline *timeline = &debugger->timeline;
    const Machine *machine = console_machine(console);
    const Insert *inserts = BUFFER_ITEMS(&timeline->inserts, Insert);
    console->tutorial.undo_tick = 0;
    console->tutorial.next_lesson = debugger_at_end(debugger) ? console->tutorial.next_lesson : NULL;
    if (console->tutorial.paused_tick && machine->ticks >= console->tutorial.paused_tick)
        return;
    if (!task_tick || machine->ticks >= task_tick) {
        console->tutorial.paused_tick = 0;
        return;
    }
    /* The last insert before a task is the one that closed the task before it. */
    size_t earlier = 0;
    while (earlier < BUFFER_COUNT(&timeline->inserts, Insert) &&
           inserts[earlier].start_tick < MIN(task_tick, from_tick))
        earlier++;
    const bool reopens = earlier && (from_tick == task_tick || console->tutorial.paused_tick);
    console->tutorial.paused_tick = 0;
    if (reopens)
        debugger_seek(debugger, CLOCK_TICKS, inserts[earlier - 1].start_tick);
    debugger_seek(debugger, CLOCK_TICKS, reopens ? machine->task_tick : task_tick);
    unsigned number, count;
    coach_count_tasks(timeline, &number, &count);
    text_printf(&console->reply, STYLE_NOTE,
                reopens ? "That goes back to task %u, which is open again.\n"
                        : "This is the start of task %u.\n",
                number);
}

EnterKey console_enter_in_lesson(const Console *console) {
    const Tutorial *tutorial = &console->tutorial;
    const Machine *machine = console_machine(console);
    if (tutorial->on && tutorial->paused_tick)
        return (EnterKey){{"tutorial next"}, "next task"};
    if (tutorial->on && !machine->task && tutorial->next_lesson)
        return (EnterKey){label_printf("tutorial %s", tutorial->next_lesson), "next lesson"};
    if (tutorial->on && machine->task && tutorial->undo_tick)
        return (EnterKey){{"tutorial undo"}, "undoes"};
    return (EnterKey){{""}, ""};
}

/* Between tasks, help is not wanted, and that is no mistake. */
static bool is_between_tasks(Console *console) {
    const EnterKey enter = console_enter_in_lesson(console);
    if (!console->tutorial.on || console_machine(console)->task)
        return false;
    if (enter.command.s[0])
        REPLY(console, "No task is open. Press Enter for the %s.\n", enter.meaning);
    else
        REPLY(console, "No task is open. `tutorial list` shows the lessons.\n");
    return true;
}

static void note_shown(Console *console) {
    unsigned number, count;
    coach_count_tasks(&console->debugger.timeline, &number, &count);
    console->tutorial.shown |= number && number <= 32 ? UINT32_C(1) << (number - 1) : 0;
}

void console_describe_task(const Console *console, Text *text) {
    const Machine *machine = console_machine(console);
    unsigned number, count;
    Op task;
    if (!machine->task && console_enter_in_lesson(console).command.s[0])
        text_printf(text, STYLE_WARNING, "▶ Press Enter for the %s.\n",
                    console_enter_in_lesson(console).meaning);
    if (!console->tutorial.on || !machine->task)
        return;
    coach_count_tasks(&console->debugger.timeline, &number, &count);
    program_read(console_program(console), machine->task_start, &task);
    text_printf(text, STYLE_WARNING, "▶ Task %u of %u: %s\n", number, count, (const char *)task.data);
}

bool run_hint(Console *console, Lexer *lexer) {
    if (is_between_tasks(console))
        return true;
    if (!at_task(console, lexer->error))
        return false;
    unsigned count = 0;
    uint64_t offset;
    if (!console->settings.interactive)
        console_describe_task(console, &console->reply);
    for (Op op = {.next = console_machine(console)->task};
         coach_next_line(&console->debugger.timeline, &op, &offset);)
        if (op.kind == OP_HINT && count++ == console->tutorial.hints)
            text_printf(&console->reply, STYLE_NOTE, "Hint: %s\n", (const char *)op.data);
    if (console->tutorial.hints++ < count)
        return true;
    console->tutorial.hints = 0;
    REPLY(console, "There is no further hint. `solution` shows an answer, and `skip` leaves the task.\n");
    return true;
}

/* The answer is to the task as it was set, so any tries are undone. */
static void play_solution(Console *console, Error *error) {
    const Machine *machine = console_machine(console);
    Buffer lines = {0};
    uint64_t offset;
    note_shown(console);
    console->tutorial.undo_tick = 0;
    rewind_to(console, machine->task_tick);
    for (Op op = {.next = machine->task}; coach_next_line(&console->debugger.timeline, &op, &offset);)
        if (op.flags & OP_IS_SOLUTION &&
            (!lines.length || BUFFER_ITEMS(&lines, uint32_t)[BUFFER_COUNT(&lines, uint32_t) - 1] != op.line))
            buffer_add(&lines, &op.line, sizeof op.line);
    /* A long answer is easier to read without the log between its lines. */
    console->muted = console->tutorial.skipping || lines.length > 2 * sizeof(uint32_t);
    for (size_t i = 0; i < BUFFER_COUNT(&lines, uint32_t); i++) {
        Lexer line;
        bool acted;
        lexer_start(&line, program_line(console_program(console), BUFFER_ITEMS(&lines, uint32_t)[i]), error);
        lexer_take(&line);
        if (!console->tutorial.skipping)
            text_printf(&console->reply, STYLE_ACCENT, "Solution: %.*s\n", (int)(line.end - line.start),
                        line.start);
        console_type(console, console->command.origin, (Span){line.start, line.end}, &acted);
    }
    console->muted = false;
    buffer_free(&lines);
}

bool run_solution(Console *console, Lexer *lexer) {
    if (is_between_tasks(console))
        return true;
    if (!at_task(console, lexer->error))
        return false;
    play_solution(console, lexer->error);
    tutorial_judge(console, NULL);
    return true;
}

bool run_skip(Console *console, Lexer *lexer) {
    const EnterKey enter = console_enter_in_lesson(console);
    if (!lexer_finish(lexer))
        return false;
    if (!console_machine(console)->task && enter.command.s[0])
        return console_execute(console, enter.command.s);
    if (is_between_tasks(console))
        return true;
    if (!at_task(console, lexer->error))
        return false;
    console->tutorial.skipping = true;
    play_solution(console, lexer->error);
    pass_task(console);
    console->tutorial.skipping = false;
    return true;
}
