/* `explain`, and the decoding of a line while it is typed. Both try the line out on a copy. */
#include "command/handlers.h"

#include "advise/explain.h"
#include "base/words.h"
#include "script/verbs.h"
#include "view/describe.h"
#include "view/glossary.h"

#include <stdlib.h>

/* Compiles a line that only sends, into a program of its own. */
static bool compile_alone(Console *console, Span line, Program *program, Error *error) {
    Lexer lexer;
    lexer_start(&lexer, line, error);
    if (lexer_done(&lexer))
        return lexer_expected(&lexer, "a byte, a row of bits, an instruction or a diagnostic");
    const Command *command =
        is_raw_pulse(lexer.token) ? NULL : command_find(console->commands, lexer.token, true, error);
    if (!is_raw_pulse(lexer.token) && !(command && command->group == GROUP_TRANSFERS))
        return FAIL(error, "'%.*s' is not a byte, a row of bits, an instruction or a diagnostic.",
                    TOKEN_SHOWN(lexer.token));
    Dialect dialect = console_dialect(console);
    dialect.hardware = console_machine(console)->board.hardware;
    dialect.typed = true;
    Compiler compiler;
    compiler_start(&compiler, &dialect, program);
    const bool good = compiler_line(&compiler, line, error);
    compiler_free(&compiler);
    return good && (program->ready || FAIL(error, "the line is not complete."));
}

static bool explain_line(Console *console, Lexer *lexer) {
    enum { MOST_EXPLAINED = 8 };
    Program program = {0};
    Op op = {0};
    bool good = compile_alone(console, (Span){lexer->start, lexer->end}, &program, lexer->error);
    if (good)
        program_read(&program, 0, &op);
    if (good && op.kind != OP_PULSES && op.kind != OP_SEND)
        good = FAIL(lexer->error, "that is several instructions. Type it, and the log names each.");
    for (size_t i = 0; good && i < MIN(op.size, MOST_EXPLAINED); i++) {
        if (op.kind == OP_PULSES && (op.arg & PULSES_WIRES) == 4)
            REPLY(console,
                  "Four bits are half of a byte in 4-bit mode. In 8-bit mode the other four float high:\n");
        explain_transfer(&console->reply, console_machine(console), op.arg & PIN_RS, op.arg & PIN_RW,
                         op.data[i]);
    }
    program_free(&program);
    return good;
}

bool run_explain(Console *console, Lexer *lexer) {
    const Machine *machine = console_machine(console);
    Lexer alone = *lexer;
    const Token word = lexer_take(&alone);
    DiagId id;
    uint8_t byte;
    for (Instruction each = INSTRUCTION_CLEAR; each < INSTRUCTION_COUNT && !lexer_done(&alone); each++)
        if (word_equals(lexer->start, (size_t)(lexer->end - lexer->start), instruction_name(each))) {
            explain_instruction(&console->reply, &machine->board.chip, each);
            return true;
        }
    if (word.kind == TOKEN_END || !lexer_done(&alone))
        return explain_line(console, lexer);
    const int named = word_index(word.text, word.length, INSTRUCTION_WORDS "|write");
    alone = *lexer;
    const bool is_byte = named < 0 && lexer_byte(&alone, &byte);
    /* AC and BF are words of the glossary, and bytes as well. */
    if (word.kind == TOKEN_WORD && glossary_explain(&console->reply, word.text, word.length)) {
        if (named < 0 && !is_byte)
            return true;
        REPLY(console, named >= 0 ? "This is the instruction for it:\n"
                                  : "Read as a byte in hex, it is this instruction:\n");
    }
    if (named >= 0)
        explain_instruction(&console->reply, &machine->board.chip,
                            named == INSTRUCTION_COUNT ? INSTRUCTION_WRITE : (Instruction)named);
    else if (is_byte)
        explain_transfer(&console->reply, machine, word.kind == TOKEN_STRING, false, byte);
    else if (is_raw_pulse(word) && word.length > 3)
        return explain_line(console, lexer);
    else if (is_raw_pulse(word) || word.kind != TOKEN_WORD)
        return false;
    else if (diag_find(word.text, word.length, &id, lexer->error))
        explain_diag(&console->reply, id);
    else
        return FAIL(lexer->error, "%s\nThe instructions are %s.", lexer->error->text,
                    strchr(INSTRUCTION_WORDS, '|') + 1);
    return true;
}

/* Bits that are not yet a row already say which instruction it will be. */
static void preview_bits(const char *line, Text *text) {
    unsigned bits = 0, count = 0;
    for (; *line && count < 10; line++) {
        if (!strchr("01*xX- ,", *line))
            return;
        if (*line != ' ' && *line != ',')
            bits |= (unsigned)(*line == '1') << (9 - count++);
    }
    if (!count || *line)
        return;
    text_printf(text, STYLE_DIM, "%u of 10 bits: RS=%u", count, bits >> 9);
    if (count > 1)
        text_printf(text, STYLE_DIM, " R/W=%u DB=%s%.*s  ", bits >> 8 & 1,
                    label_bits(bits >> (10 - count), (int)count - 2).s, (int)(10 - count), "________");
    if (count > 1 && bits)
        text_put(text, STYLE_ACCENT,
                 instruction_name(instruction_decode(bits >> 9, bits >> 8 & 1, (uint8_t)bits)));
}

void console_preview(Console *console, const char *line, Text *text) {
    enum { MOST_TICKS = 64 };
    Program program = {0};
    Error ignored;
    if (compiler_is_open(&console->typing.compiler) || console->command.question.length ||
        !compile_alone(console, span_of(line), &program, &ignored)) {
        preview_bits(line, text);
        program_free(&program);
        return;
    }
    Machine *copy = mem_copy(console_machine(console), sizeof *copy);
    copy->cursors[TRACK_TYPED] = (Cursor){0};
    Tick tick = {.track = TRACK_TYPED};
    program_read(&program, 0, &tick.op);
    for (int i = 0; i < MOST_TICKS && op_is_in(tick.op.kind, OPS_BYTE_LISTS | OP_BIT(OP_GOTO)) &&
                    !(tick.happened & TICK_OP_DONE);
         i++)
        machine_tick(copy, &tick);
    if (tick.happened & TICK_PULSE && tick.happened & TICK_OP_DONE)
        describe_record(text, &copy->last);
    free(copy);
    program_free(&program);
}
