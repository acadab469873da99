/* The commands that set breakpoints and watchpoints. */
#include "command/handlers.h"

#include "base/utf8.h"
#include "base/words.h"
#include "script/verbs.h"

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
        (!hashed && !console_source(console).goes_by_transfers))
        return true;
    const bool good = lexer_count(&ahead, "a transfer's number", 1, UINT64_MAX - 1, number);
    if (hashed && (!good || !lexer_done(&ahead))) {
        *number = 0;
        return true;
    }
    *lexer = ahead;
    return good;
}

/* Ends the line before an `if`, and returns what follows that word; NULL if there is none. */
static Span cut_condition(Lexer *lexer) {
    const Span whole = {lexer->start, lexer->end};
    Lexer ahead;
    lexer_start(&ahead, (Span){whole.at + (whole.at < whole.end && *whole.at == '#'), whole.end},
                lexer->error);
    for (const char *start = ahead.start; !lexer_done(&ahead); lexer_take(&ahead), start = ahead.start)
        if (lexer_accept(&ahead, "if") == 0) {
            lexer_start(lexer, (Span){whole.at, start}, lexer->error);
            return (Span){ahead.start, whole.end};
        }
    return (Span){NULL, NULL};
}

static bool take_check(const Console *console, Span words, Breakpoint *point, Error *error) {
    Program program = {0};
    Compiler compiler;
    Dialect dialect = console_dialect(console);
    Op op = {0};
    dialect.hardware = console_machine(console)->board.hardware;
    compiler_start(&compiler, &dialect, &program);
    lexer_start(&compiler.lexer, words, error);
    bool good = compile_expect(&compiler) && lexer_finish(&compiler.lexer);
    if (good)
        program_read(&program, 0, &op);
    good = good && (op.size <= sizeof point->condition.data || FAIL(error, "that check is too long."));
    if (good) {
        point->condition.what = (Expectation)op.arg;
        memcpy(point->condition.data, op.data, point->condition.size = op.size);
    }
    compiler_free(&compiler);
    program_free(&program);
    return good;
}

/* A check of the module, or else an expression of a firmware's values. */
static bool take_condition(const Console *console, Span words, Breakpoint *point, Error *error) {
    const Trap place = {.name = point->kind == BREAK_SITE ? point->name.s : NULL, .line = point->line};
    const Label *expression = &point->condition.words;
    Error of_values;
    Lexer lexer;
    point->condition.given = true;
    point->condition.words = label_printf("%.*s", (int)MIN(span_length(words), 60), words.at);
    if (take_check(console, words, point, error))
        return true;
    lexer_start(&lexer, words, &of_values);
    Lexer ahead = lexer;
    if (!console_firmware(console) || lexer_done(&lexer))
        return false;
    point->condition.is_expression =
        take_expression(&lexer, &point->condition.words) &&
        firmware_check_expression(console_firmware(console), &place, console_standpoint(console),
                                  span_of(expression->s), &of_values);
    if (point->condition.is_expression && point->kind == BREAK_WHEN) {
        point->kind = BREAK_TRUTH;
        point->name = label_printf("!(%s)", expression->s);
        point->condition.is_expression = firmware_check_expression(
            console_firmware(console), NULL, console_standpoint(console), span_of(expression->s), &of_values);
    }
    if (lexer_accept(&ahead, EXPECTATION_NAMES) < 0)
        *error = of_values;
    return point->condition.is_expression;
}

static Label title_of(const Breakpoint *point, const char *event) {
    return label_printf("%s%s%s%s%s",
                        break_is_watchpoint(point->kind) ? "watch"
                        : point->temporary               ? "tbreak"
                                                         : "break",
                        *event ? " " : "", event, point->condition.given ? " if " : "",
                        point->condition.words.s);
}

Label title_at_place(const Breakpoint *point) {
    const Label line = label_printf("%s%" PRIu32, point->kind == BREAK_SITE ? ":" : "", point->line);
    return title_of(point, label_printf("%s%.60s%s", point->once_a_call ? "call " : "", point->name.s,
                                        point->line ? line.s : "")
                               .s);
}

typedef bool EventTaker(Console *console, Lexer *lexer, Breakpoint *point);

static bool add(Console *console, Lexer *lexer, const char *command, EventTaker *take) {
    Breakpoints *all = &console->debugger.breakpoints;
    Breakpoint point = {
        .kind = BREAK_LINE, .byte = BREAK_ANY, .instruction = BREAK_ANY, .temporary = *command == 't'};
    const char *arguments = lexer->start;
    const Span condition = cut_condition(lexer);
    if (condition.at && lexer->start == lexer->end && *command != 'w')
        point.kind = BREAK_WHEN;
    else if (!take(console, lexer, &point) || !lexer_finish(lexer))
        return false;
    if (condition.at && !take_condition(console, condition, &point, lexer->error))
        return false;
    const Span event = span_trim((Span){arguments, lexer->start});
    point.title = point.kind == BREAK_SITE || point.kind == BREAK_LINE ? title_at_place(&point)
                  : point.kind == BREAK_TRANSFER
                      ? title_of(&point, label_printf("#%" PRIu64, point.transfer).s)
                      : title_of(&point, label_printf("%.*s", (int)MIN(span_length(event), 60), event.at).s);
    source_mark(console, &point);
    REPLY(console, "%s %u: %s\n", break_is_watchpoint(point.kind) ? "Watchpoint" : "Breakpoint",
          breakpoints_add(all, &point), point.title.s);
    if (point.kind == BREAK_SITE)
        source_advise(console, &point);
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
    point->diag = word.kind == TOKEN_END ? BREAK_ANY : (int)id;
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
    Lexer ahead = *lexer;
    /* By itself, `call` is a function's name. */
    point->once_a_call = lexer_accept(&ahead, "call") == 0 && !lexer_done(&ahead);
    if (point->once_a_call) {
        *lexer = ahead;
        return firmware_is_needed(console, lexer) && take_site(console, lexer, point);
    }
    if (console_source(console).has_calls && !lexer_done(lexer) &&
        word_index(lexer->token.text, lexer->token.length, BREAK_EVENT_NAMES) < 0)
        return take_site(console, lexer, point);
    if (!take_transfer(console, lexer, &point->transfer))
        return false;
    const Frame *marked = console_listed_frame(console);
    if (!point->transfer && lexer_done(lexer) && frame_has_text(marked) &&
        console_machine(console)->checker.here.site) {
        point->kind = BREAK_SITE;
        point->name = label_printf("%s", marked->file);
        point->line = marked->line;
        return true;
    }
    if (!point->transfer && lexer_done(lexer) && console_source(console).goes_by_transfers)
        point->transfer = console_machine(console)->transfers + 1;
    if (point->transfer) {
        point->kind = BREAK_TRANSFER;
        return true;
    }
    if (lexer_done(lexer) || is_digit(lexer->token.text[0]))
        return take_script_line(console, lexer, &point->line);
    if (!lexer_choice(lexer, BREAK_EVENT_NAMES, &index))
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
    return add(console, lexer, "break", take_event);
}

bool run_tbreak(Console *console, Lexer *lexer) {
    return add(console, lexer, "tbreak", take_event);
}

/* The length of the hyphen at `at`, or of the en dash that a word processor made of it; 0 for neither. */
static size_t dash_length(const char *at, const char *end) {
    return *at == '-' ? 1 : utf8_next(&at, end) == 0x2013 ? strlen("–") : 0;
}

/* "40", "40-4F" or "40 - 4F". */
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

static bool take_watched_in_module(const Console *console, Lexer *lexer, Breakpoint *point) {
    int index;
    if (!lexer_choice(lexer, "ac|ddram|cgram|cell", &index))
        return false;
    point->kind = (BreakKind)(WATCH_AC + index);
    return point->kind == WATCH_CELL
               ? lexer_position(lexer, &console_machine(console)->board.hardware.module, &point->position)
               : point->kind == WATCH_AC ||
                     take_range(lexer, point->kind == WATCH_DDRAM ? 0x7F : 0x3F, point);
}

/* The module's own words come first, so a variable that is called `cell` is written in brackets. */
static bool take_watched(Console *console, Lexer *lexer, Breakpoint *point) {
    Lexer ahead = *lexer, first = *lexer;
    Error of_values;
    const bool is_modules = take_watched_in_module(console, lexer, point) && lexer_finish(lexer);
    if (is_modules || !console_firmware(console) || lexer_done(&ahead))
        return is_modules;
    ahead.error = &of_values;
    *point = (Breakpoint){.kind = WATCH_VALUE};
    const bool is_value =
        take_expression(&ahead, &point->name) &&
        firmware_check_expression(console_firmware(console), NULL, console_standpoint(console),
                                  span_of(point->name.s), &of_values);
    if (!is_value && lexer_accept(&first, "ac|ddram|cgram|cell") >= 0)
        return false;
    ahead.error = lexer->error;
    *lexer = ahead;
    if (!is_value)
        *lexer->error = of_values;
    return is_value;
}

bool run_watch(Console *console, Lexer *lexer) {
    return add(console, lexer, "watch", take_watched);
}
