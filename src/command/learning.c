/* The command `tutorial`, which loads a lesson. */
#include "command/handlers.h"

bool run_tutorial(Console *console, Lexer *lexer) {
    const int word = lexer_accept(lexer, "list|off|next|undo");
    Buffer name = {0};
    bool good = (word >= 0 || lesson_choose(lexer, &name)) && lexer_finish(lexer);
    if (good && word == 0) {
        lessons_list(console);
    } else if (good && word == 1) {
        console->tutorial.on = console->debugger.waits_at_tasks = false;
        console->loaded.mode = console->loaded.mode == LOAD_LESSON ? LOAD_FILE : console->loaded.mode;
    } else if (good && word == 2) {
        good =
            console->tutorial.paused_tick
                ? tutorial_go_on(console)
                : FAIL(lexer->error,
                       "no task is waiting to start. `skip` leaves a task, and `tutorial` starts a lesson.");
    } else if (good && word == 3) {
        good = tutorial_undo(console, lexer->error);
    } else if (good) {
        good = console_open(console, name.data, LOAD_LESSON, lexer->error);
    }
    buffer_free(&name);
    return good;
}
