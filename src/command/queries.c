/* What a line would do, for those who must know before it runs. */
#include "command/handlers.h"

#include "base/outfile.h"

static const Command *first_command(Lexer *lexer, const char *line, Error *error) {
    lexer_start(lexer, span_of(line), error);
    return lexer_done(lexer) ? NULL : command_find(console_commands, lexer_take(lexer), true, error);
}

static unsigned command_flags(const char *line) {
    Error ignored;
    Lexer lexer;
    const Command *command = first_command(&lexer, line, &ignored);
    return command ? command->flags : 0;
}

bool console_takes_stdout(const char *line) {
    Error ignored;
    Lexer lexer;
    const Command *command = first_command(&lexer, line, &ignored);
    if (command && command->run == run_export)
        lexer_take(&lexer);
    else if (!command || command->run != run_save)
        return false;
    Buffer path = {0};
    const bool taken = lexer_path(&lexer, &path) && outfile_is_stdout(path.data);
    buffer_free(&path);
    return taken;
}

bool console_looks_back(const char *line) {
    Error ignored;
    Lexer lexer;
    const Command *command = first_command(&lexer, line, &ignored);
    return command && command_looks_back(command, lexer);
}

bool console_glances_back(const char *line) {
    return command_flags(line) & COMMAND_GLANCES_BACK;
}

bool console_steers(const char *line) {
    return command_flags(line) & COMMAND_STEERS;
}

bool console_only_moves(const char *line) {
    return command_flags(line) & COMMAND_REPEATS;
}
