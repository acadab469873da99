/* The commands that set, list and remove breakpoints and watchpoints. */
#include "console/handlers.h"

#include "base/utf8.h"
#include "base/words.h"

#include <inttypes.h>

bool take_script_line(Console *console, Lexer *lexer, uint32_t *line) {
    const Program *program = console_program(console);
    uint64_t wanted = debugger_line(&console->debugger);
    if (!program->lines)
        return FAIL(lexer->error, "no script is loaded, so there are no lines to stop at.");
    if ((!lexer_done(lexer) || !wanted) && !lexer_count(lexer, "a line", 1, program->lines, &wanted))
        return false;
    *line = program_code_line(program, (uint32_t)wanted);
    return *line || FAIL(lexer->error, "nothing is run at line %" PRIu64 " or after it.", wanted);
}

bool take_transfer(const Console *console, Lexer *lexer, uint64_t *number) {
    /* To the lexer, # starts a comment. Only one that is a number and nothing else is taken. */
    const bool hashed = lexer_done(lexer) && lexer->end - lexer->start > 1 && *lexer->start == '#';
    Lexer ahead = *lexer;
    if (hashed)
        lexer_start(&ahead, (Span){lexer->start + 1, lexer->end}, lexer->error);
    *number = 0;
    if (lexer_done(&ahead) || !is_digit(hashed ? lexer->start[1] : *ahead.token.text) ||
        (!hashed && !console_program(console)->is_capture))
        return true;
    const bool good = lexer_count(&ahead, "a transfer's number", 1, UINT64_MAX - 1, number);
    if (hashed && (!good || !lexer_done(&ahead))) {
        *number = 0;
        return true;
    }
    *lexer = ahead;
    return good;
}

static bool add(Console *console, Lexer *lexer, Breakpoint *point, const char *command,
                const char *arguments) {
    Breakpoints *all = &console->debugger.breakpoints;
    const char *end = lexer->start;
    if (!lexer_finish(lexer))
        return false;
    while (end > arguments && end[-1] == ' ')
        end--;
    point->title = point->kind == BREAK_LINE ? label_printf("break %" PRIu32, point->line)
                   : point->kind == BREAK_TRANSFER
                       ? label_printf("break #%" PRIu64, point->transfer)
                       : label_printf("%s %.*s", command, (int)MIN(end - arguments, 60), arguments);
    REPLY(console, "%s %u: %s\n", point->kind >= WATCH_AC ? "Watchpoint" : "Breakpoint",
          breakpoints_add(all, point), point->title.s);
    breakpoints_arm(all, console_machine(console));
    return true;
}

static bool take_optional_byte(Lexer *lexer, Breakpoint *point) {
    uint8_t byte;
    if (lexer_done(lexer))
        return true;
    if (!lexer_byte(lexer, &byte))
        return false;
    point->byte = byte;
    return true;
}

static bool take_instruction(Lexer *lexer, Breakpoint *point) {
    const int named = lexer_accept(lexer, INSTRUCTION_WORDS);
    point->instruction = named < 0 ? BREAK_ANY : named;
    return named >= 0 || take_optional_byte(lexer, point) ||
           lexer_choice(lexer, INSTRUCTION_WORDS, &point->instruction);
}

static bool take_diag(Lexer *lexer, Breakpoint *point) {
    const Token word = lexer_take(lexer);
    DiagId id;
    if (word.kind != TOKEN_END && !diag_find(word.text, word.length, &id, lexer->error))
        return false;
    point->diags = word.kind == TOKEN_END ? DIAG_ALL & ~DIAGS_OF_READING : DIAG_BIT(id);
    return true;
}

static bool take_text(const Console *console, Lexer *lexer, Breakpoint *point) {
    Buffer codes = {0};
    bool good = lexer_codes(lexer, console_machine(console)->board.hardware.rom, &codes);
    if (good && (!codes.length || codes.length > sizeof point->codes))
        good =
            FAIL(lexer->error, "the text must be 1 to %zu characters, to fit on a row.", sizeof point->codes);
    if (good)
        memcpy(point->codes, codes.data, point->length = codes.length);
    buffer_free(&codes);
    return good;
}

static bool take_event(Console *console, Lexer *lexer, Breakpoint *point) {
    int index;
    if (!take_transfer(console, lexer, &point->transfer))
        return false;
    if (!point->transfer && lexer_done(lexer) && console_program(console)->is_capture)
        point->transfer = console_machine(console)->transfers + 1;
    if (point->transfer) {
        point->kind = BREAK_TRANSFER;
        return true;
    }
    if (lexer_done(lexer) || is_digit(lexer->token.text[0]))
        return take_script_line(console, lexer, &point->line);
    if (!lexer_choice(lexer, "cmd|data|diag|text|at", &index))
        return false;
    point->kind = (BreakKind)(BREAK_CMD + index);
    switch (point->kind) {
    case BREAK_CMD:
        return take_instruction(lexer, point);
    case BREAK_DATA:
        point->instruction = INSTRUCTION_WRITE;
        return take_optional_byte(lexer, point);
    case BREAK_DIAG:
        return take_diag(lexer, point);
    case BREAK_TEXT:
        return take_text(console, lexer, point);
    default:
        return lexer_time(lexer, &point->time_ns);
    }
}

bool run_break(Console *console, Lexer *lexer) {
    const char *arguments = lexer->start;
    Breakpoint point = {.kind = BREAK_LINE, .byte = BREAK_ANY, .instruction = BREAK_ANY};
    return take_event(console, lexer, &point) && add(console, lexer, &point, "break", arguments);
}

/* "40", "40-4F" or "40 - 4F". */
/* The length of the hyphen at `at`, or of the en dash that a word processor made of it; 0 for neither. */
static size_t dash_length(const char *at, const char *end) {
    return *at == '-' ? 1 : utf8_next(&at, end) == 0x2013 ? strlen("–") : 0;
}

static bool take_range(Lexer *lexer, unsigned most, Breakpoint *point) {
    Token *token = &lexer->token;
    for (size_t i = 1; token->kind == TOKEN_WORD && i < token->length; i++)
        if (dash_length(token->text + i, lexer->end)) {
            token->length = i;
            lexer->at = token->text + i;
        }
    if (!lexer_address(lexer, "an address", most, &point->from))
        return false;
    point->to = point->from;
    const size_t dash = token->kind == TOKEN_WORD ? dash_length(token->text, lexer->end) : 0;
    if (!dash)
        return true;
    lexer_start(lexer, (Span){token->text + dash, lexer->end}, lexer->error);
    return lexer_address(lexer, "the last address", most, &point->to) &&
           (point->to >= point->from || FAIL(lexer->error, "the range runs backwards."));
}

bool run_watch(Console *console, Lexer *lexer) {
    const char *arguments = lexer->start;
    int index;
    if (!lexer_choice(lexer, "ac|ddram|cgram|cell", &index))
        return false;
    Breakpoint point = {.kind = (BreakKind)(WATCH_AC + index)};
    const bool good =
        point.kind == WATCH_CELL
            ? lexer_position(lexer, &console_machine(console)->board.hardware.module, &point.position)
            : point.kind == WATCH_AC || take_range(lexer, point.kind == WATCH_DDRAM ? 0x7F : 0x3F, &point);
    return good && add(console, lexer, &point, "watch", arguments);
}

bool run_breaks(Console *console, Lexer *lexer) {
    const Breakpoints *all = &console->debugger.breakpoints;
    if (!lexer_finish(lexer))
        return false;
    for (size_t i = 0; i < breakpoints_count(all); i++) {
        const Breakpoint *point = breakpoints_at(all, i);
        REPLY(console, "%3u  %-30s hit %" PRIu64 " time%s\n", point->number, point->title.s, point->hits,
              plural(point->hits));
    }
    if (!breakpoints_count(all))
        REPLY(console, "There are no breakpoints. `help break` and `help watch` show how to set one.\n");
    return true;
}

bool run_delete(Console *console, Lexer *lexer) {
    Breakpoints *all = &console->debugger.breakpoints;
    uint64_t number = 0;
    if ((!lexer_done(lexer) && !lexer_count(lexer, "a breakpoint's number", 1, UINT32_MAX, &number)) ||
        !lexer_finish(lexer))
        return false;
    if (number && !breakpoints_delete(all, (unsigned)number))
        return FAIL(lexer->error, "there is no breakpoint %" PRIu64 ". `breaks` lists them.", number);
    if (!number)
        buffer_truncate(&all->items, 0);
    REPLY(console, "Deleted %s.\n",
          number ? label_printf("breakpoint %" PRIu64, number).s : "all breakpoints");
    return true;
}
