#include "console/handlers.h"

#include "advise/why.h"
#include "base/outfile.h"
#include "base/words.h"
#include "sim/expect.h"

#include <inttypes.h>
#include <stdlib.h>

static bool go_on(void *context) {
    const Console *console = context;
    return !console->frontend.go_on || console->frontend.go_on(console->frontend.context, NULL);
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
    console->debugger.listener = (Listener){
        console, TICK_DIAG | TICK_NOTICE | (frontend->record ? TICK_PULSE : 0U), announce_tick, go_on};
    console->debugger.timeline.limit_bytes = console_history_limit(console);
    timeline_reset(&console->debugger.timeline, &settings->hardware, settings->ignored);
}

void console_free(Console *console) {
    for (size_t i = 0; i < BUFFER_COUNT(&console->typing.sources, char *); i++)
        free(BUFFER_ITEMS(&console->typing.sources, char *)[i]);
    Buffer *const buffers[] = {&console->loaded.path,    &console->loaded.name,    &console->loaded.tried,
                               &console->typing.sources, &console->command.repeat, &console->command.question,
                               &console->typing.arrays};
    for (size_t i = 0; i < COUNT_OF(buffers); i++)
        buffer_free(buffers[i]);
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
    const char *level = strstr(message, ": error: ");
    if (level && level < message + strcspn(message, "\n'\"")) {
        for (const char *at = message; at < level && console->settings.interactive && !console->for_shell;
             at++)
            message = *at == '/' && is_digit(level[-1]) ? at + 1 : message;
        text_add(&text, STYLE_BOLD, message, (size_t)(level + 2 - message));
        message = level + strlen(": error: ");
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
    Error error = {""};
    Lexer lexer;
    /* The text is in a program, which the command may change. */
    char *line = mem_string(command, strlen(command));
    lexer_start(&lexer, span_of(line), &error);
    const Command *found = command_find(console_commands, lexer_take(&lexer), false, &error);
    if (found && found->flags & COMMAND_STEERS && !console->tutorial.on)
        verdicts_keep(&console->verdicts, console_machine(console));
    const bool good = found && found->run(console, &lexer);
    if (!good && found && lexer.misused)
        fail_with(&error, "%s\nUsage: %s %s", error.text, found->name, found->usage);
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
                     .locked = console->settings.locked};
}

static uint16_t source_number(Console *console, const char *name) {
    const size_t count = BUFFER_COUNT(&console->typing.sources, char *);
    for (size_t i = 0; i < count; i++)
        if (strcmp(BUFFER_ITEMS(&console->typing.sources, char *)[i], name) == 0 || i + 1 == UINT16_MAX)
            return (uint16_t)(i + 1);
    char *copy = mem_string(name, strlen(name));
    buffer_add(&console->typing.sources, &copy, sizeof copy);
    return (uint16_t)(count + 1);
}

static Program *typed_program(Console *console) {
    return &console->debugger.timeline.programs[TRACK_TYPED];
}

static void begin_block(Console *console) {
    const Origin *origin = &console->command.origin;
    Program *program = typed_program(console);
    Dialect dialect = console_dialect(console);
    dialect.hardware = console_machine(console)->board.hardware;
    dialect.typed = true;
    dialect.arrays = &console->typing.arrays;
    dialect.locked = origin->from_file ? dialect.locked : 0;
    dialect.path = origin->from_file ? origin->name : NULL;
    compiler_free(&console->typing.compiler);
    compiler_start(&console->typing.compiler, &dialect, program);
    console->typing.compiler.time_ns = (double)console_machine(console)->board.now_ns;
    console->typing.block_lines = program->lines;
    console->typing.block = (Insert){.offset = program_end(program),
                                     .line_bias = origin->line - console->typing.block_lines - 1,
                                     .source = source_number(console, origin->name)};
}

static void drop_block(Console *console) {
    program_truncate(typed_program(console), console->typing.block.offset, console->typing.block_lines);
    compiler_free(&console->typing.compiler);
    console->typing.compiler = (Compiler){0};
}

/* Hardware that is chosen at the console stays chosen, for the next `load` or `restart`. */
static void survey_block(Console *console) {
    const Program *program = typed_program(console);
    for (Op op = {.next = console->typing.block.offset}; op.next < program_end(program);) {
        program_read(program, op.next, &op);
        console->typing.block.active |= op_is_in(op.kind, OPS_ACTIVE | OPS_ON_HOST);
        if (op.kind != OP_HARDWARE || console->command.origin.from_file || console->tutorial.on)
            continue;
        hardware_take(&console->settings.hardware, &console->typing.compiler.dialect.hardware,
                      (HardwarePart)op.arg);
        console->settings.capture.module_given |= op.arg == PART_MODULE;
    }
}

static bool run_block(Console *console) {
    Program *program = typed_program(console);
    const Machine *machine = console_machine(console);
    const uint64_t transfers = machine->transfers;
    Error error;
    if (console_source(console).takes_inputs && !firmware_take_block(console, &error)) {
        drop_block(console);
        return console_complain(console, &error);
    }
    announce_new_future(console);
    if (console->settings.interactive || console->tutorial.on)
        program_add(program, &(Op){.kind = OP_FINISH});
    program->ready = program_end(program);
    const uint64_t passed = machine->passed, failed = machine->failed;
    const Stop stop = debugger_type(&console->debugger, &console->typing.block);
    console->verdicts.typed_passed += machine->passed - passed;
    console->verdicts.typed_failed += machine->failed - failed;
    if (console->settings.interactive && !console->tutorial.on && machine->transfers > transfers)
        why_hidden(&console->reply, machine);
    return announce_stop(console, stop);
}

void console_insert(Console *console, const Op *ops, size_t count) {
    begin_block(console);
    for (size_t i = 0; i < count; i++)
        program_add(typed_program(console), &ops[i]);
    survey_block(console);
    console->typing.block.atomic = true;
    run_block(console);
}

/* A check that is typed in the past only looks, so it must not cost the future. */
static bool only_looks(Console *console) {
    const Timeline *timeline = &console->debugger.timeline;
    if (console->typing.block.active || console_machine(console)->ticks == timeline->end_tick ||
        !console->settings.interactive)
        return false;
    Machine *copy = mem_zeroed(sizeof *copy);
    *copy = *console_machine(console);
    copy->cursors[TRACK_TYPED] = (Cursor){.offset = console->typing.block.offset};
    copy->checker.here = (Place){.source = console->typing.block.source};
    for (Tick tick = {.track = TRACK_TYPED};
         copy->cursors[TRACK_TYPED].offset < program_end(typed_program(console)) && go_on(console);) {
        program_read(typed_program(console), copy->cursors[TRACK_TYPED].offset, &tick.op);
        machine_tick(copy, &tick);
        announce_tick(console, copy, &tick);
    }
    free(copy);
    return true;
}

/* 01 and 11 are RS and R/W, but whoever types one alone may have meant a byte. */
static void explain_bare_read(Console *console, Span line) {
    const int which = word_index(line.at, span_length(line), "01|11");
    if (which >= 0)
        text_printf(
            &console->reply, STYLE_NOTE,
            "That was read as RS=%d R/W=1, which reads %s. For the instruction %d1, %s, type `0 0 %d1`.\n",
            which, which ? "data" : "the status", which,
            instruction_name(instruction_decode(false, false, which ? 0x11 : 0x01)), which);
}

/* In gdb, `p` prints a variable. */
static void explain_gdb_print(const Console *console, Span line, Error *error) {
    Lexer lexer;
    lexer_start(&lexer, line, error);
    if (console_source(console).has_calls && lexer_accept(&lexer, "p|print") >= 0 &&
        lexer.token.kind == TOKEN_WORD)
        fail_with(error, "lcdsim does not show a program's variables, only what the module gets.\nSend one "
                         "to the log with Serial.println(), or try `backtrace` and `why`.");
}

bool console_type(Console *console, Origin origin, Span line, bool *acted) {
    Program *program = typed_program(console);
    Error error;
    console->command.origin = origin;
    *acted = false;
    if (!compiler_is_open(&console->typing.compiler))
        begin_block(console);
    const bool compiled = compiler_line(&console->typing.compiler, line, &error);
    if (!compiled)
        explain_gdb_print(console, line, &error);
    if (compiler_is_open(&console->typing.compiler))
        return compiled || console_complain(console, &error);
    Op first = {.kind = OP_END};
    if (compiled && console->typing.block.offset < program_end(program))
        program_read(program, console->typing.block.offset, &first);
    if (first.kind == OP_END || first.kind == OP_COMMAND) {
        char *command = first.kind == OP_COMMAND ? mem_string((const char *)first.data, first.size) : NULL;
        drop_block(console);
        const bool good =
            command ? console_execute(console, command) : compiled || console_complain(console, &error);
        free(command);
        return good;
    }
    if (first.kind == OP_WAIT && first.next == program_end(program) && console_source(console).takes_inputs) {
        uint64_t ns;
        OP_DATA(&first, ns);
        drop_block(console);
        return firmware_wait(console, ns);
    }
    survey_block(console);
    *acted = console->typing.block.active;
    if (first.kind == OP_EXPECT && console->settings.interactive && !origin.from_file &&
        expect_holds(console_machine(console), &first, NULL))
        text_put(&console->reply, STYLE_GOOD, "That holds.\n");
    const bool good = only_looks(console) || run_block(console);
    if (!origin.from_file)
        explain_bare_read(console, span_trim(line));
    return good;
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

bool console_close_input(Console *console) {
    Error error;
    uint32_t line;
    if (compiler_finish(&console->typing.compiler, &line, &error))
        return true;
    console->command.origin.line = line + console->typing.block.line_bias;
    drop_block(console);
    return console_complain(console, &error);
}

void console_cancel(Console *console) {
    if (compiler_is_open(&console->typing.compiler))
        drop_block(console);
    buffer_truncate(&console->command.question, 0);
    if (console->playback.following)
        REPLY(console, "Paused: the input waits. `continue` follows it again.\n");
    console->playback.playing = console->playback.following = false;
    console_flush(console);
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
    return console->verdicts.check_failed || verdicts_standing(&console->verdicts, machine, level) ||
           machine->failed || diag_faults(&machine->checker.log, level);
}

const char *console_prompt(const Console *console) {
    return console->command.question.length              ? "Overwrite it? (y/n) "
           : compiler_is_open(&console->typing.compiler) ? "  ... "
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
