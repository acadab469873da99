/* Typed lines: compiling them into a block, and running that as one insert in the timeline. */
#include "console/core.h"

#include "advise/why.h"
#include "base/words.h"
#include "debug/settle.h"
#include "sim/expect.h"

#include <stdlib.h>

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
    Machine *copy = mem_copy(console_machine(console), sizeof *copy);
    copy->cursors[TRACK_TYPED] = (Cursor){.offset = console->typing.block.offset};
    copy->checker.here = (Place){.source = console->typing.block.source};
    for (Tick tick = {.track = TRACK_TYPED};
         copy->cursors[TRACK_TYPED].offset < program_end(typed_program(console)) && console_go_on(console);) {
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

/* Runs a firmware on to where a check is to be judged. That ends the block, so the line is compiled again. */
static bool await_check(Console *console, Span line, Op *check, Error *error) {
    const uint64_t patience_ns = console->typing.compiler.patience_ns;
    if (!patience_ns &&
        (!console->settings.marked || console->typing.settled_ns == debugger_now_ns(&console->debugger)))
        return true;
    const uint64_t until_ns = settle_find(&console->debugger, check, patience_ns);
    drop_block(console);
    if (until_ns > debugger_now_ns(&console->debugger) &&
        !announce_stop(console, firmware_run_to(console, until_ns)))
        return false;
    console->typing.settled_ns = debugger_now_ns(&console->debugger);
    begin_block(console);
    if (!compiler_line(&console->typing.compiler, line, error))
        return console_complain(console, error);
    program_read(typed_program(console), console->typing.block.offset, check);
    return true;
}

bool console_type(Console *console, Origin origin, Span line, bool *acted) {
    Program *program = typed_program(console);
    Error error;
    console->command.origin = origin;
    *acted = false;
    if (!compiler_is_open(&console->typing.compiler))
        begin_block(console);
    const bool compiled = compiler_line(&console->typing.compiler, line, &error);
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
    if (first.kind == OP_EXPECT && first.next == program_end(program) &&
        console_source(console).takes_inputs && !await_check(console, line, &first, &error))
        return false;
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
    console->display.types_to_serial = false;
    if (console->playback.following)
        REPLY(console, "Paused: the input waits. `continue` follows it again.\n");
    console->playback.playing = console->playback.following = false;
    console_flush(console);
}
