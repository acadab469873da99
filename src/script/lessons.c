/* The commands of a lesson's file. */
#include "script/verbs.h"

static bool in_lesson(Compiler *compiler, bool in_task) {
    if (compiler->dialect.typed)
        return FAIL(compiler->lexer.error, "this belongs in a lesson's file. `tutorial` starts the lessons.");
    if (compiler->depth || compiler->flags & OP_IS_SOLUTION)
        return FAIL(compiler->lexer.error, "this cannot be inside a `repeat` or a `solution`.");
    if (in_task == (compiler->task_line != 0))
        return true;
    return FAIL(compiler->lexer.error,
                in_task ? "this belongs between `task` and `done`." : "the task above has no `done`.");
}

bool compile_lesson(Compiler *compiler) {
    return in_lesson(compiler, false) && compile_text(compiler, OP_LESSON, 0);
}

bool compile_task(Compiler *compiler) {
    if (!in_lesson(compiler, false) || !compile_text(compiler, OP_TASK, 0) || !lexer_finish(&compiler->lexer))
        return false;
    compiler->program->is_lesson = true;
    compiler->task_line = compiler->line;
    compiler->task_checks = compiler->task_solved = false;
    return true;
}

bool compile_hint(Compiler *compiler) {
    return in_lesson(compiler, true) && compile_text(compiler, OP_HINT, 0);
}

bool compile_solution(Compiler *compiler) {
    if (!compiler->task_line || compiler->flags & OP_IS_SOLUTION)
        return in_lesson(compiler, true);
    compiler->flags |= OP_IS_SOLUTION;
    compiler->task_solved = true;
    return compile_command(compiler);
}

static bool compile_reply(Compiler *compiler, bool praises) {
    if (!in_lesson(compiler, true) || !compile_text(compiler, OP_WRONG, praises))
        return false;
    compiler->flags |= OP_IS_CONDITION;
    do {
        buffer_truncate(&compiler->data, 0);
        if (!compile_expect(compiler))
            return false;
    } while (lexer_accept(&compiler->lexer, "and") == 0);
    return true;
}

bool compile_wrong(Compiler *compiler) {
    return compile_reply(compiler, false);
}

bool compile_progress(Compiler *compiler) {
    return compile_reply(compiler, true);
}

bool compile_done(Compiler *compiler) {
    if (!in_lesson(compiler, true))
        return false;
    if (!compiler->task_checks || !compiler->task_solved)
        return FAIL(compiler->lexer.error, "a task needs a `solution` and an `expect` before its `done`.");
    if (!compile_text(compiler, OP_DONE, 0) || !lexer_finish(&compiler->lexer))
        return false;
    compiler->task_line = 0;
    return true;
}
