/* Judging a learner's try at a lesson's task.
 *
 * A try is measured against the task's own solution: by how few of its last pulses would finish the task from
 * here. So progress and harm are told apart in any lesson, with no help from its author. */
#ifndef LCDSIM_LESSON_COACH_H
#define LCDSIM_LESSON_COACH_H

#include "debug/timeline.h"

/* Steps through the open task's lines. Start with {.next = machine->task}; false at its `done`, which is then
 * at `offset`. */
bool coach_next_line(const Timeline *timeline, Op *op, uint64_t *offset);
/* Whether every check of the open task holds. */
bool coach_is_solved(const Timeline *timeline, const Machine *machine);
/* Adds what the first that fails is waiting for, in a learner's words and with no full stop. Returns the row
 * whose text that quotes, or -1. */
int coach_describe_goal(const Timeline *timeline, Buffer *text);

typedef struct {
    bool progressed;  /* less is left to do than before the last try, and than at the start */
    bool has_harmed;  /* it is further from the answer than it has been, or the lesson calls the try wrong */
    bool was_blocked; /* no part of the solution would have worked from before the last try */
    bool good_by_itself; /* the last try would have helped, but for the earlier ones */
    uint64_t clear_tick; /* the first moment that was as near to the answer as any */
    const char *reply;   /* the lesson's own, or NULL */
    bool reply_is_praise;
} Assessment;

/* Of the last typed line, which has left the task unsolved. */
Assessment coach_assess(const Timeline *timeline);

/* Whether the open task's own solution would not work, from where the task was set. */
bool coach_solution_fails(const Timeline *timeline);

/* The open task's number, and how many the lesson has. */
void coach_count_tasks(const Timeline *timeline, unsigned *number, unsigned *count);

#endif
