/* The comments in which export/vcd.c keeps what is no pin change. Most are lines of the language.
 * A capture is data: it may set up the bench and check the result, and do nothing else. */
#include "capture/edges.h"

#include "base/words.h"
#include "check/checker.h"
#include "script/values.h"

#define BENCH_COMMANDS "module|chip|fosc|vdd|power|contrast|start|ready|wire|backlight|backpack|select"
#define JUDGING_COMMANDS "host|sampled|found|expect"

/* Turns each %XX into its byte. */
static void unescape(Buffer *text) {
    size_t length = 0;
    for (const char *at = text->data; *at; at++) {
        const bool is_escape = *at == '%' && hex_digit(at[1]) >= 0 && hex_digit(at[2]) >= 0;
        const int byte = is_escape ? hex_digit(at[1]) * 16 + hex_digit(at[2]) : *at;
        text->data[length++] = byte == '\n' || !byte ? ' ' : (char)byte;
        at += is_escape ? 2 : 0;
    }
    buffer_truncate(text, length);
}

/* "host WIRES BYTE FLAG..." */
static bool add_intent(Program *program, Lexer *lexer) {
    Intent intent = {0};
    bool four_wires = false;
    bool *const flags[] = {&four_wires,        &intent.whole,  &intent.paced,    &intent.deliberate,
                           &intent.translated, &intent.sensed, &intent.flag_only};
    int index;
    if (!lexer_choice(lexer, "0|4|8", &index) || !lexer_byte(lexer, &intent.byte))
        return false;
    intent.wires = (uint8_t)(4 * index);
    for (; !lexer_done(lexer); *flags[index] = true)
        if (!lexer_choice(lexer, INTENT_FLAG_NAMES, &index))
            return false;
    program_add(
        program,
        &(Op){.kind = OP_INTENT, .arg = four_wires, .data = (const uint8_t *)&intent, .size = sizeof intent});
    return true;
}

static bool add_command(Capture *capture, Span line, Error *error) {
    Program *program = capture->compiler->program;
    Op op = {.next = program_end(program)};
    if (!compiler_line(capture->compiler, line, error))
        return false;
    if (op.next < program_end(program))
        program_read(program, op.next, &op);
    if (op.kind == OP_WIRE && !capture->naming.has_host_end) {
        Wire wire;
        OP_DATA(&op, wire);
        harness_change(&capture->harness, wire);
    }
    return true;
}

static bool add_line(Capture *capture, Span line, Error *error) {
    Lexer lexer;
    lexer_start(&lexer, line, error);
    const int judging = lexer_accept(&lexer, JUDGING_COMMANDS);
    /* Marked work has no say in how it is judged. */
    if (judging >= 0 && capture->compiler->dialect.marked)
        return true;
    if (judging == 0)
        return add_intent(capture->compiler->program, &lexer);
    if (judging > 0 || lexer_accept(&lexer, BENCH_COMMANDS) >= 0 ||
        (lexer_accept(&lexer, "rom") == 0 && lexer_accept(&lexer, ROM_NAMES) >= 0 && lexer_done(&lexer)))
        return add_command(capture, line, error);
    return FAIL(error, "this is not a bench command that lcdsim exports.");
}

bool directive_add(Capture *capture, Error *error) {
    Buffer *directive = &capture->waves.directive;
    unescape(directive);
    wait_until(capture, capture->waves.end_ns);
    const bool good = add_line(capture, (Span){directive->data, directive->data + directive->length}, error);
    buffer_truncate(directive, 0);
    return good;
}
