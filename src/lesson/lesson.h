/* Lessons: running one, answering the learner's tries, and keeping the learner's progress. */
#ifndef LCDSIM_LESSON_LESSON_H
#define LCDSIM_LESSON_LESSON_H

#include "console/console.h"
#include "script/bundle.h"

/* progress.c */
/* The first for NULL, and NULL after the last. */
const BundledFile *lesson_after(const BundledFile *previous);
void lesson_save_progress(Console *console, const BundledFile *lesson);
void lessons_list(Console *console);
/* Takes a lesson's number or file. With neither, it chooses the first that is not finished. */
bool lesson_choose(Lexer *lexer, Buffer *name);

/* tutorial.c */
/* Runs the lesson up to its next task. */
bool tutorial_go_on(Console *console);

/* tasks.c */
/* After the learner has typed something that acts on the module. `line` is NULL if it was more than one. */
void tutorial_judge(Console *console, const char *line);
bool tutorial_undo(Console *console, Error *error);
/* After `back`, from within the task that was set at `task_tick`, or 0. */
void tutorial_went_back(Console *console, uint64_t from_tick, uint64_t task_tick);
bool run_skip(Console *console, Lexer *lexer);
bool run_hint(Console *console, Lexer *lexer);
bool run_solution(Console *console, Lexer *lexer);

/* What an empty line stands for in a lesson, and that in two or three words. Both are empty if it is nothing.
 */
typedef struct {
    Label command;
    const char *meaning;
} EnterKey;
EnterKey console_enter_in_lesson(const Console *console);
/* The open task, with its number, or what Enter does between tasks. */
void console_describe_task(const Console *console, Text *text);

#endif
