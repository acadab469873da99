/* `reload`, which moves each breakpoint along with its line. */
#include "command/handlers.h"

#include <inttypes.h>

/* The file of a breakpoint in a firmware. It has no text if that is not known. */
static Frame file_of(const Console *console, const Breakpoint *point) {
    Frame file = {.text = NULL};
    if (point->kind == BREAK_SITE && console_firmware(console))
        firmware_find_place(console_firmware(console), point->name.s, true, &file);
    return file;
}

static Span text_at(const Console *console, const Breakpoint *point, const Frame *file, uint32_t line) {
    return point->kind == BREAK_SITE ? frame_source_line(file, line)
                                     : program_line(console_program(console), line);
}

/* A line that has moved is found again by its text, nearest first. */
static uint32_t moved_line(const Console *console, const Breakpoint *point, const char *text) {
    const Program *program = console_program(console);
    const Frame file = file_of(console, point);
    const uint32_t line = point->line;
    uint32_t count = point->kind == BREAK_SITE ? 1 : program->lines;
    for (const char *at = file.text; at && *at; at++)
        count += *at == '\n';
    for (uint32_t distance = 0; *text && distance < MAX(count, line); distance++)
        for (int side = 0; side < 2; side++) {
            const uint32_t tried = side ? line - MIN(distance, line) : line + distance;
            const Span found = text_at(console, point, &file, tried);
            if (found.at && span_length(found) == strlen(text) && memcmp(found.at, text, strlen(text)) == 0)
                return tried;
        }
    const uint32_t next = point->kind == BREAK_LINE ? program_code_line(program, line) : 0;
    return next ? next : line;
}

bool run_reload(Console *console, Lexer *lexer) {
    Breakpoints *all = &console->debugger.breakpoints;
    if (!lexer_finish(lexer))
        return false;
    if (!console_has_file(console) || console->loaded.mode == LOAD_FOLLOW ||
        strcmp(console->loaded.path.data, "-") == 0)
        return FAIL(lexer->error, "there is no file to read again. Use `load FILE`.");
    const size_t count = breakpoints_count(all);
    Buffer texts = {0};
    for (size_t i = 0; i < count; i++) {
        const Breakpoint *point = breakpoints_at(all, i);
        const Frame file = file_of(console, point);
        const Span line = text_at(console, point, &file, point->line);
        if (line.at)
            buffer_add(&texts, line.at, span_length(line));
        buffer_add_byte(&texts, '\0');
    }
    replay_keep_inputs(console);
    const bool good = console_open(console, console->loaded.path.data, console->loaded.mode, lexer->error);
    const char *text = buffer_string(&texts);
    for (size_t i = 0; good && i < MIN(count, breakpoints_count(all)); i++, text += strlen(text) + 1) {
        Breakpoint *point = breakpoints_at(all, i);
        const uint32_t line = point->line ? moved_line(console, point, text) : 0;
        if (line == point->line)
            continue;
        REPLY(console, "Breakpoint %u has moved with its line, from %" PRIu32 " to %" PRIu32 ".\n",
              point->number, point->line, line);
        point->line = line;
        point->title = title_at_place(point);
    }
    for (size_t i = 0; good && i < breakpoints_count(all); i++)
        source_mark(console, breakpoints_at(all, i));
    if (good)
        replay_offer(console);
    buffer_free(&texts);
    return good;
}
