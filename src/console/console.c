#include "console/handlers.h"

#include "base/words.h"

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

void console_start(Console *console, const Settings *settings, const Frontend *frontend, RomShelf *roms) {
    memset(console, 0, sizeof *console);
    console->settings = *settings;
    console->frontend = *frontend;
    console->roms = roms;
    console->display.width = 80;
    console->display.font_code = '0';
    console->display.repertoire.unicode = true;
    console->display.edit_slot = NOT_GIVEN;
    console->command.origin.name = "";
    console->debugger.listener =
        (Listener){console, TICK_DIAG | TICK_NOTICE | (frontend->record ? TICK_PULSE : 0U), announce_tick,
                   console_go_on};
    console->debugger.timeline.limit_bytes = console_history_limit(console);
    timeline_reset(&console->debugger.timeline, &settings->hardware, settings->ignored);
}

void console_free(Console *console) {
    for (size_t i = 0; i < BUFFER_COUNT(&console->typing.sources, char *); i++)
        free(BUFFER_ITEMS(&console->typing.sources, char *)[i]);
    Buffer *const buffers[] = {&console->loaded.path,    &console->loaded.name,    &console->loaded.tried,
                               &console->typing.sources, &console->command.repeat, &console->command.question,
                               &console->typing.arrays,  &console->replay.inputs};
    for (size_t i = 0; i < COUNT_OF(buffers); i++)
        buffer_free(buffers[i]);
    strings_free(&console->replay.part_names);
    strings_free(&console->display.values);
    text_free(&console->reply);
    compiler_free(&console->typing.compiler);
    debugger_free(&console->debugger);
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
    const Command *found = command_find(console_commands, lexer_take(&lexer), false, &error);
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
    return (Dialect){.commands = console_commands,
                     .roms = console->roms,
                     .hardware = console->settings.hardware,
                     .locked = console->settings.locked,
                     .has_firmware = console_firmware(console)};
}

static bool answer(Console *console, const char *line) {
    Buffer command = console->command.question;
    console->command.question = (Buffer){0};
    console->command.confirmed = word_index(line, strlen(line), "y|yes") >= 0;
    const bool good = !console->command.confirmed || console_execute(console, command.data);
    if (!console->command.confirmed)
        REPLY(console, "The file is left as it was.\n");
    console->command.confirmed = false;
    buffer_free(&command);
    return good;
}

bool console_line(Console *console, Origin origin, const char *line) {
    Buffer repeat = console->command.repeat;
    bool acted = false;
    const bool again =
        !line[strspn(line, " \t")] && !origin.from_file && !compiler_is_open(&console->typing.compiler);
    console->command.repeat = (Buffer){0};
    console->playback.was_playing = console->playback.playing;
    console->playback.playing = false;
    const Label in_lesson = console_enter_in_lesson(console).command;
    if (again && !console->command.question.length)
        line = console->tutorial.on ? in_lesson.s : buffer_string(&repeat);
    const bool is_whole = !compiler_is_open(&console->typing.compiler);
    const bool good = console->command.question.length ? answer(console, line)
                                                       : console_type(console, origin, span_of(line), &acted);
    if (acted && console->tutorial.on)
        tutorial_judge(console, is_whole ? line : NULL);
    if (console->playback.was_playing && !console->playback.playing && !console->quit &&
        console_machine(console)->ticks)
        text_printf(&console->reply, STYLE_NOTE, "That has stopped `play`, at %s. Type it again to go on.\n",
                    label_instant((int64_t)console_machine(console)->board.now_ns).s);
    buffer_free(&repeat);
    console_flush(console);
    return good;
}

void console_finish(Console *console) {
    Machine *machine = &console->debugger.timeline.now.machine;
    const size_t before = machine->checker.log.count;
    machine->checker.here.time_ns = machine->board.now_ns;
    machine_finish(machine, console_source(console).is_endless    ? FINISH_RUNNING
                            : debugger_at_end(&console->debugger) ? FINISH_RUN
                                                                  : FINISH_LINE);
    announce_last_diags(console, before);
}

bool console_has_failed(const Console *console, Level level) {
    const Machine *machine = console_machine(console);
    return console->verdicts.check_failed || verdicts_stand(&console->verdicts, machine, level) ||
           machine->failed || diag_faults(&machine->checker.log, level);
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
