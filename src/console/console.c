/* The bottom of the console: its replies, its errors, and running a command of the table that it was given.
 */
#include "console/core.h"

#include <inttypes.h>
#include <stdlib.h>

bool console_go_on(void *context) {
    const Console *console = context;
    const Firmware *firmware = console_firmware(console);
    const Label busy = firmware ? firmware_progress(firmware) : (Label){""};
    return !console->frontend.go_on ||
           console->frontend.go_on(console->frontend.context,
                                   busy.s[0] ? label_printf("Running: %s. Ctrl-C stops.", busy.s).s : NULL);
}

size_t console_history_limit(const Console *console) {
    const Program *program = console_program(console);
    if (console->settings.keeps_history || program->looks_back || console->loaded.nesting)
        return HISTORY_LIMIT_BYTES;
    return console->settings.keeps_recent_history || program->glances_back ? RECENT_HISTORY_BYTES
                                                                           : SHORT_HISTORY_BYTES;
}

void console_flush(Console *console) {
    if (console->reply.bytes.length)
        console->frontend.write(console->frontend.context, OUTPUT_REPLY, &console->reply,
                                console_machine(console)->ticks);
    text_clear(&console->reply);
}

bool console_complain(Console *console, const Error *error) {
    const Origin *origin = &console->command.origin;
    const char *message = error->text;
    Text text = {0};
    console_flush(console);
    console->bad_input = true;
    if (!*message)
        return false;
    /* An error from reading a file has its own place in it. */
    if (error->mark_at) {
        const size_t from = console->settings.interactive && !console->for_shell ? error->name_at : 0;
        text_printf(&text, STYLE_BOLD, "%.*s: ", (int)(error->mark_at - from), message + from);
        message += error->mark_at + strlen(ERROR_MARK);
    } else if (*origin->name) {
        text_printf(&text, STYLE_BOLD, "%s%s: ", origin->name,
                    origin->line ? label_printf(":%" PRIu32, origin->line).s : "");
    }
    text_put(&text, STYLE_ERROR, "error: ");
    for (bool first = true; *message; first = false) {
        const size_t length = strcspn(message, "\n");
        text_printf(&text, first ? STYLE_PLAIN : STYLE_DIM, "%s%.*s\n", first ? "" : "  ", (int)length,
                    message);
        message += length + (message[length] == '\n');
    }
    console->frontend.write(console->frontend.context, OUTPUT_PROBLEM, &text,
                            console_machine(console)->ticks);
    text_free(&text);
    return false;
}

bool console_execute(Console *console, const char *command) {
    Error error = {.text = ""};
    Lexer lexer;
    /* The text is in a program, which the command may change. */
    char *line = mem_string(command, strlen(command));
    lexer_start(&lexer, span_of(line), &error);
    const Command *found = command_find(console->commands, lexer_take(&lexer), false, &error);
    if (found && found->flags & COMMAND_STEERS && !console->tutorial.on)
        verdicts_keep(&console->verdicts, console_machine(console));
    const bool good = found && found->run(console, &lexer);
    if (!good && found && lexer.misused)
        command_add_usage(found, &error);
    if (good && found->flags & COMMAND_REPEATS && !console->command.origin.from_file)
        buffer_printf(&console->command.repeat, "%s", line);
    free(line);
    console_flush(console);
    return good || console_complain(console, &error);
}

Dialect console_dialect(const Console *console) {
    return (Dialect){.commands = console->commands,
                     .roms = console->roms,
                     .hardware = console->settings.hardware,
                     .locked = console->settings.locked,
                     .has_firmware = console_firmware(console)};
}

const char *console_prompt(const Console *console) {
    return console->command.question.length              ? "Overwrite it? (y/n) "
           : compiler_is_open(&console->typing.compiler) ? "  ... "
           : console->display.types_to_serial            ? "(serial) "
                                                         : "(lcd) ";
}

const char *console_short_name(const Console *console) {
    const char *name = buffer_string(&console->loaded.name), *slash = strrchr(name, '/');
    return slash ? slash + 1 : name;
}

Palette console_palette(const Console *console) {
    const int chosen = console->settings.palette;
    const Board *board = &console_machine(console)->board;
    return chosen != NOT_GIVEN                   ? (Palette)chosen
           : board->chip.family == FAMILY_WS0010 ? PALETTE_OLED
                                                 : board->hardware.module.palette;
}

bool firmware_is_needed(const Console *console, Lexer *lexer) {
    return console_firmware(console) ||
           FAIL(lexer->error,
                "that is for firmware, and none is loaded. Try `load FILE.elf` or `load FILE.ino`.");
}

void console_name_place(const Console *console, const Place *place, Buffer *where) {
    const bool loaded = place->source == SOURCE_LOADED;
    const char *name = loaded ? buffer_string(&console->loaded.name)
                              : BUFFER_ITEMS(&console->typing.sources, char *)[place->source - 1];
    if (!*name)
        return;
    /* On the screen a long path would push the message off its line. */
    name = console->settings.interactive && strrchr(name, '/') ? strrchr(name, '/') + 1 : name;
    if (place_frame(place))
        buffer_printf(where, "%s%s%s", place_frame(place)->file ? "" : name,
                      place_frame(place)->file ? "" : ":", frame_label(place_frame(place)).s);
    else if (loaded && !place->time_ns && console_source(console).goes_by_transfers)
        buffer_printf(where, "%s", name);
    else if (loaded && (console_source(console).goes_by_transfers || !place->line))
        buffer_printf(where, "%s:%s", name, label_instant((int64_t)place->time_ns).s);
    else
        buffer_printf(where, "%s:%" PRIu32, name, place->line);
}
