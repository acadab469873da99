#include "script/values.h"

#include "base/utf8.h"
#include "base/words.h"
#include "script/shelf.h"

#include <inttypes.h>

static bool parse_digits(const char *text, size_t length, int base, unsigned *value) {
    *value = 0;
    for (size_t i = 0; i < length; i++) {
        const int digit = hex_digit(text[i]);
        if (digit < 0 || digit >= base)
            return false;
        *value = MIN(*value * (unsigned)base + (unsigned)digit, 0x10000U);
    }
    return length > 0;
}

static bool parse_byte(const char *text, size_t length, unsigned *value) {
    if (length <= 2 && parse_digits(text, length, 16, value))
        return true;
    if (lower(text[length - 1]) == 'h')
        return parse_digits(text, length - 1, 16, value);
    if (text[0] == '$')
        return parse_digits(text + 1, length - 1, 16, value);
    if (length > 2 && text[0] == '0' && (lower(text[1]) == 'x' || lower(text[1]) == 'b'))
        return parse_digits(text + 2, length - 2, lower(text[1]) == 'x' ? 16 : 2, value);
    return length == 8 && parse_digits(text, length, 2, value);
}

static RARE bool not_a_byte(Lexer *lexer) {
    const Token token = lexer->token;
    unsigned value;
    if (token.length > 3 && parse_digits(token.text, token.length, 2, &value))
        return FAIL(lexer->error, "'%.*s' has %zu bits, and a byte has eight. Fewer may follow 0b.",
                    TOKEN_SHOWN(token), token.length);
    if (parse_digits(token.text, token.length, 10, &value) && value < 256)
        return FAIL(lexer->error, "bytes are hex, and '%.*s' is not one. Decimal %u is %02X.",
                    TOKEN_SHOWN(token), value, value);
    return FAIL(lexer->error,
                "'%.*s' is not a byte. Write hex from 00 to FF, eight bits, or a character as 'A'%s.",
                TOKEN_SHOWN(token), is_digit(token.text[0]) ? "" : "; text goes in quotes");
}

bool lexer_byte(Lexer *lexer, uint8_t *byte) {
    const Token token = lexer->token;
    unsigned value = 0;
    if (token.kind == TOKEN_STRING && token.length) {
        Span string = {token.text, token.text + token.length};
        uint32_t character;
        bool is_code;
        if (!string_next(&string, &character, &is_code, lexer->error))
            return false;
        if (string.at != string.end || (!is_code && character >= 0x80))
            return FAIL(lexer->error, "\"%.*s\" is more than one byte. `print` writes text.",
                        TOKEN_SHOWN(token));
        value = character;
    } else if (token.kind != TOKEN_WORD) {
        return lexer_expected(lexer, "a byte");
    } else if (!parse_byte(token.text, token.length, &value) || value > 0xFF) {
        return not_a_byte(lexer);
    }
    *byte = (uint8_t)value;
    lexer_take(lexer);
    return true;
}

bool lexer_address(Lexer *lexer, const char *what, unsigned most, uint8_t *address) {
    if (lexer_done(lexer))
        return lexer_expected(lexer, what);
    if (!lexer_byte(lexer, address))
        return false;
    return *address <= most ||
           FAIL(lexer->error, "%s is from 0 to %X, in hex, so %02X is too large.", what, most, *address);
}

bool parse_decimal(Span *text, uint64_t scale, uint64_t *value) {
    bool any = false;
    uint64_t whole = 0, fraction = 0;
    for (; text->at < text->end && is_digit(*text->at); text->at++, any = true)
        whole = whole >= UINT64_MAX / 10 ? UINT64_MAX : whole * 10 + (uint64_t)(*text->at - '0');
    if (text->at < text->end && *text->at == '.')
        /* In tenths of the result, for rounding. */
        for (uint64_t place = scale; ++text->at < text->end && is_digit(*text->at); place /= 10, any = true)
            fraction += place * (uint64_t)(*text->at - '0');
    *value = whole >= UINT64_MAX / scale - 1 ? UINT64_MAX : whole * scale + (fraction + 5) / 10;
    return any;
}

bool lexer_count(Lexer *lexer, const char *what, uint64_t least, uint64_t most, uint64_t *count) {
    const Token token = lexer->token;
    Span text = {token.text, token.text + token.length};
    unsigned ignored;
    if (token.kind != TOKEN_WORD || !parse_digits(token.text, token.length, 10, &ignored))
        return lexer_expected(lexer, what);
    parse_decimal(&text, 1, count);
    if (*count < least || *count > most)
        return FAIL(lexer->error, "%s must be from %" PRIu64 " to %" PRIu64 ", not %.*s.", what, least, most,
                    TOKEN_SHOWN(token));
    lexer_take(lexer);
    return true;
}

bool lexer_optional_count(Lexer *lexer, uint64_t most, uint64_t *count) {
    *count = 1;
    return lexer_done(lexer) || lexer_count(lexer, "a count", 1, most, count);
}

uint64_t time_unit_ns(const char *unit, size_t length) {
    static const uint64_t units[] = {0, 1, US, US, US, US, MS, SECOND};
    /* The micro sign, and Greek mu in both cases. */
    return units[1 + word_index(unit, length, "ns|us|µs|μs|Μs|ms|s")];
}

/* Takes a number and its unit, which may be a word of its own. */
static bool number_and_unit(Lexer *lexer, const char *what, Span *number, Span *unit) {
    const Token token = lexer->token;
    uint64_t ignored;
    *number = *unit = (Span){token.text, token.text + token.length};
    unit->at += token.length && *unit->at == '-';
    if (token.kind != TOKEN_WORD || !parse_decimal(unit, 1, &ignored))
        return lexer_expected(lexer, what);
    lexer_take(lexer);
    if (unit->at + 1 < lexer->end && unit->at[0] == ',' && is_digit(unit->at[1]))
        return FAIL(lexer->error, "a comma separates words here. Write the decimal point as a dot: %.*s.%.*s",
                    TOKEN_SHOWN(token), TOKEN_SHOWN(lexer->token));
    if (unit->at == unit->end && lexer->token.kind == TOKEN_WORD &&
        lexer->token.text[lexer->token.length - 1] != '=') {
        const Token word = lexer_take(lexer);
        *unit = (Span){word.text, word.text + word.length};
    }
    return true;
}

bool lexer_at_time(const Lexer *lexer) {
    Lexer ahead = *lexer;
    const Token token = lexer_take(&ahead);
    unsigned ignored;
    return !parse_digits(token.text, token.length, 10, &ignored) || !lexer_done(&ahead);
}

bool lexer_time(Lexer *lexer, uint64_t *ns) {
    Span number, unit;
    if (!number_and_unit(lexer, "a time such as 40us", &number, &unit))
        return false;
    const uint64_t scale = time_unit_ns(unit.at, span_length(unit));
    if (!scale)
        return FAIL(lexer->error, "a time needs one of the units ns, us, ms or s, as in 4.1ms.");
    if (!parse_decimal(&number, scale, ns))
        return FAIL(lexer->error, "a time cannot be negative.");
    return *ns <= MAX_TIME_NS || FAIL(lexer->error, "that is past the limit of 1000 days of simulated time.");
}

bool lexer_milli(Lexer *lexer, const char *what, const char *unit, int32_t least, int32_t most,
                 int32_t *value) {
    Span number, suffix;
    uint64_t size;
    if (!number_and_unit(lexer, what, &number, &suffix))
        return false;
    const bool negative = *number.at == '-';
    number.at += negative;
    parse_decimal(&number, 1000, &size);
    *value = (int32_t)MIN(size, INT32_MAX) * (negative ? -1 : 1);
    if (*value >= least && *value <= most &&
        (suffix.at == suffix.end || word_equals(suffix.at, span_length(suffix), unit)))
        return true;
    return FAIL(lexer->error, "%s must be from %s to %s %s.", what, label_milli(least).s, label_milli(most).s,
                unit);
}

bool lexer_position(Lexer *lexer, const Module *module, Position *position) {
    uint64_t row = 1, column = 1;
    if (!lexer_count(lexer, "the row", 1, module ? (uint64_t)module->rows : MODULE_MAX_ROWS, &row) ||
        !lexer_count(lexer, "the column", 1, module ? (uint64_t)module->columns : MODULE_MAX_COLUMNS,
                     &column))
        return module && FAIL(lexer->error, "%s The module is %s.", lexer->error->text, module->name);
    *position = (Position){(int)row - 1, (int)column - 1};
    return true;
}

bool lexer_codes(Lexer *lexer, const Rom *rom, Buffer *codes) {
    if (lexer->token.kind != TOKEN_STRING)
        return lexer_expected(lexer, "text in quotes");
    const Token token = lexer_take(lexer);
    for (Span string = {token.text, token.text + token.length}; string.at < string.end;) {
        uint32_t value;
        bool is_code;
        if (!string_next(&string, &value, &is_code, lexer->error))
            return false;
        if (!rom && !is_code) {
            buffer_printf(codes, "%s", utf8_encode(value).s);
            continue;
        }
        const bool subscript = value >= 0x2080 && value <= 0x2087;
        uint8_t spelling[ROM_MAX_SPELLING] = {(uint8_t)(subscript ? value & 7 : value)};
        const size_t length = is_code || subscript ? 1 : rom_spell(rom, value, spelling);
        if (!length) {
            const Label other = rom_that_has(value);
            return FAIL(lexer->error, "the %s ROM has no '%s' (U+%04" PRIX32 "). Draw it with `glyph`%s.",
                        rom->name, utf8_encode(value).s, value,
                        other.s[0] ? label_printf(", or use a module that has it: `rom %s`", other.s).s : "");
        }
        buffer_add(codes, spelling, length);
    }
    return true;
}

bool lexer_key(Lexer *lexer, const char *list, int *index) {
    const bool joined = lexer->token.kind == TOKEN_WORD && lexer->token.text[lexer->token.length - 1] == '=';
    lexer->token.length -= joined;
    return lexer_choice(lexer, list, index) &&
           (joined || lexer_accept(lexer, "=") == 0 || lexer_expected(lexer, "'='"));
}
