#include "lesson/coach.h"

#include "sim/expect.h"

#include <stdlib.h>

enum { MOST_TICKS = 128, BLOCKED = MOST_TICKS + 1, MOST_TRIES_UNDONE = 16 };

typedef struct {
    const Timeline *timeline;
    Cursor starts[MOST_TICKS]; /* before each tick of the solution */
    int count;
    size_t faults; /* that the solution itself ends with */
    Player player;
    Machine trial;
} Coach;

bool coach_next_line(const Timeline *timeline, Op *op, uint64_t *offset) {
    *offset = op->next;
    program_read(&timeline->programs[TRACK_LOADED], op->next, op);
    return op->kind != OP_DONE;
}

/* Returns false if there is none. */
static bool find_unmet(const Timeline *timeline, const Machine *machine, Op *op) {
    uint64_t offset;
    for (*op = (Op){.next = timeline->now.machine.task}; coach_next_line(timeline, op, &offset);)
        if (op->kind == OP_EXPECT && !(op->flags & (OP_IS_CONDITION | OP_IS_SOLUTION)) &&
            !expect_holds(machine, op, NULL))
            return true;
    return false;
}

bool coach_is_solved(const Timeline *timeline, const Machine *machine) {
    Op unmet;
    return !find_unmet(timeline, machine, &unmet);
}

int coach_describe_goal(const Timeline *timeline, Buffer *text) {
    Op unmet;
    return find_unmet(timeline, &timeline->now.machine, &unmet)
               ? expect_describe_goal(&timeline->now.machine, &unmet, text)
               : -1;
}

/* Runs the solution's next tick on the trial machine. False at its end. */
static bool run_solution(Coach *coach, Cursor *before) {
    Cursor *cursor = &coach->trial.cursors[TRACK_LOADED];
    Tick tick = {.op.next = cursor->offset, .track = TRACK_LOADED};
    while (coach_next_line(coach->timeline, &tick.op, &cursor->offset))
        if (tick.op.flags & OP_IS_SOLUTION || tick.op.kind == OP_REPEAT || tick.op.kind == OP_END) {
            *before = *cursor;
            machine_tick(&coach->trial, &tick);
            return true;
        }
    return false;
}

static bool has_new_fault(const Coach *coach, const Machine *machine) {
    return diag_faults(&machine->checker.log, LEVEL_WARNING) > coach->faults;
}

/* How many of the solution's last ticks finish the task from there: the fewest, or BLOCKED. A new
 * warning or error blocks the way too. */
static int distance(Coach *coach, const Machine *machine) {
    Cursor ignored;
    if (coach_is_solved(coach->timeline, machine))
        return 0;
    if (has_new_fault(coach, machine))
        return BLOCKED;
    for (int left = 1; left <= coach->count; left++) {
        coach->trial = *machine;
        coach->trial.cursors[TRACK_LOADED] = coach->starts[coach->count - left];
        for (int i = 0; i < MOST_TICKS && run_solution(coach, &ignored);)
            i++;
        /* Some verdicts on waits come only at the end of a typed line. */
        machine_finish(&coach->trial, FINISH_LINE);
        if (coach_is_solved(coach->timeline, &coach->trial) && !has_new_fault(coach, &coach->trial))
            return left;
    }
    return BLOCKED;
}

static int distance_at(Coach *coach, uint64_t tick) {
    timeline_place(coach->timeline, &coach->player, CLOCK_TICKS, tick);
    return distance(coach, &coach->player.machine);
}

typedef enum { REPLY_UNFIT, REPLY_OLD, REPLY_FRESH, REPLY_PRAISE } Merit; /* the best comes last */

/* A reply that has just come true is about this try. One that was true before may be about an earlier one.
 * What was sent counts only if this try sent it. */
static Merit merit_of(const Coach *coach, const Op *reply, const Machine *before,
                      const Assessment *assessment) {
    const Machine *now = &coach->timeline->now.machine;
    bool is_fresh = false;
    uint64_t offset;
    for (Op op = *reply; coach_next_line(coach->timeline, &op, &offset) && op.kind == OP_EXPECT &&
                         op.flags & OP_IS_CONDITION;) {
        if (!expect_holds(now, &op, NULL) || (op.arg == EXPECT_SENT && now->pulses == before->pulses))
            return REPLY_UNFIT;
        is_fresh |= op.arg == EXPECT_SENT || !expect_holds(before, &op, NULL);
    }
    if (reply->arg)
        return assessment->progressed ? REPLY_PRAISE : REPLY_UNFIT;
    return is_fresh ? REPLY_FRESH : assessment->was_blocked ? REPLY_UNFIT : REPLY_OLD;
}

static void choose_reply(const Coach *coach, const Machine *before, Assessment *assessment) {
    Merit best = REPLY_UNFIT;
    uint64_t offset;
    for (Op op = {.next = coach->timeline->now.machine.task};
         coach_next_line(coach->timeline, &op, &offset);) {
        const Merit merit = op.kind == OP_WRONG ? merit_of(coach, &op, before, assessment) : REPLY_UNFIT;
        if (merit <= best)
            continue;
        best = merit;
        assessment->reply = (const char *)op.data;
        assessment->reply_is_praise = op.arg;
    }
}

/* Runs a try on the player's machine, in place of whatever came next. */
static void rehearse(Coach *coach, const Insert *try) {
    const Program *typed = &coach->timeline->programs[TRACK_TYPED];
    Machine *machine = &coach->player.machine;
    Cursor *cursor = &machine->cursors[TRACK_TYPED];
    *cursor = (Cursor){.offset = try->offset};
    for (int i = 0; i < MOST_TICKS && cursor->offset < typed->ready; i++) {
        Tick tick = {.track = TRACK_TYPED};
        program_read(typed, cursor->offset, &tick.op);
        machine_tick(machine, &tick);
    }
}

/* Runs the solution from where the task was set. The trial machine is left at its end. */
static Coach *new_coach(const Timeline *timeline) {
    Coach *coach = mem_zeroed(sizeof *coach);
    coach->timeline = timeline;
    timeline_place(timeline, &coach->player, CLOCK_TICKS, timeline->now.machine.task_tick);
    coach->trial = coach->player.machine;
    while (coach->count < MOST_TICKS && run_solution(coach, &coach->starts[coach->count]))
        coach->count++;
    coach->faults = diag_faults(&coach->trial.checker.log, LEVEL_WARNING);
    return coach;
}

bool coach_solution_fails(const Timeline *timeline) {
    Coach *coach = new_coach(timeline);
    const bool fails = coach->count && coach->count < MOST_TICKS && !coach_is_solved(timeline, &coach->trial);
    free(coach);
    return fails;
}

Assessment coach_assess(const Timeline *timeline) {
    const Machine *now = &timeline->now.machine;
    const Insert *first = BUFFER_ITEMS(&timeline->inserts, Insert),
                 *last = first + BUFFER_COUNT(&timeline->inserts, Insert) - 1;
    Assessment assessment = {.clear_tick = now->task_tick};
    Coach *coach = new_coach(timeline);
    /* Nothing can be measured against a solution that is too long, or wrong. */
    const bool measurable = coach_is_solved(timeline, &coach->trial);
    const int left = distance(coach, now), was_left = distance_at(coach, last->start_tick);
    assessment.progressed = measurable && left < was_left;
    assessment.was_blocked = measurable && was_left == BLOCKED;
    choose_reply(coach, &coach->player.machine, &assessment);
    const int at_start = distance_at(coach, now->task_tick);
    int nearest = at_start;
    for (const Insert *try = last - MIN(last - first, MOST_TRIES_UNDONE); try <= last; try++) {
        const int then = try->start_tick > now->task_tick ? distance_at(coach, try->start_tick) : BLOCKED;
        assessment.clear_tick = then < nearest ? try->start_tick : assessment.clear_tick;
        nearest = MIN(nearest, then);
    }
    const bool is_called_wrong =
        assessment.reply && !assessment.reply_is_praise && last->end_transfers > last->start_transfers;
    assessment.has_harmed = measurable && (left > nearest || (left == nearest && is_called_wrong));
    assessment.progressed &= left <= nearest && left < at_start;
    assessment.reply = assessment.reply_is_praise && !assessment.progressed ? NULL : assessment.reply;
    if (measurable && was_left > nearest) {
        timeline_place(timeline, &coach->player, CLOCK_TICKS, assessment.clear_tick);
        rehearse(coach, last);
        assessment.good_by_itself = distance(coach, &coach->player.machine) < MIN(nearest, left);
    }
    free(coach);
    return assessment;
}

void coach_count_tasks(const Timeline *timeline, unsigned *number, unsigned *count) {
    const Program *program = &timeline->programs[TRACK_LOADED];
    *number = *count = 0;
    for (Op op = {.next = program->base}; op.next < program->ready;) {
        program_read(program, op.next, &op);
        *count += op.kind == OP_TASK;
        *number = op.next == timeline->now.machine.task ? *count : *number;
    }
}
