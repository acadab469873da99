#include "script/literals.h"

#include "base/utf8.h"
#include "base/words.h"
#include "script/values.h"

#include <ctype.h>
#include <stdlib.h>

#define WRAPPERS "F|PSTR|byte|uint8_t|char|int|long"

void c_skip(Span *line) {
    while (line->at < line->end) {
        const bool slash = span_length(*line) >= 2 && *line->at == '/';
        const char *closed =
            slash && line->at[1] == '*' ? span_find((Span){line->at + 2, line->end}, "*/") : NULL;
        if (closed || (slash && line->at[1] == '/') || *line->at == '#')
            line->at = closed ? closed : line->end;
        else if (lexer_space(line->at, line->end))
            line->at += lexer_space(line->at, line->end);
        else
            return;
    }
}

bool c_accept(Span *line, char mark) {
    c_skip(line);
    const bool there = line->at < line->end && *line->at == mark;
    line->at += there;
    return there;
}

Span c_name(Span *line) {
    c_skip(line);
    const char *start = line->at;
    while (line->at < line->end && (isalpha((unsigned char)*line->at) || *line->at == '_' ||
                                    (line->at > start && is_digit(*line->at))))
        line->at++;
    return (Span){start, line->at};
}

/* In C, \x takes every hex digit that follows, and the byte is the last two. */
static void shorten_escapes(Token string, Literal *literal, Buffer *shortened) {
    for (const char *at = string.text, *end = at + string.length; at < end;) {
        const size_t length = *at == '\\' && at + 1 < end ? 2 : 1;
        size_t digits = 0;
        while (length == 2 && at[1] == 'x' && at + length + digits < end &&
               hex_digit(at[length + digits]) >= 0)
            digits++;
        buffer_add(shortened, at, length);
        if (digits > 2)
            literal->long_escape = (Span){at, at + length + digits};
        at += length + (digits > 2 ? digits - 2 : 0);
    }
}

/* The language's own strings have C's escapes, and may have a word processor's quotes. */
static bool take_quoted(Span *line, Literal *literal, Error *error) {
    Lexer lexer;
    const char *opening = line->at;
    const uint32_t quote = utf8_next(&opening, line->end);
    lexer_start(&lexer, *line, error);
    if (lexer.token.kind != TOKEN_STRING)
        return FAIL(error, "this text has no closing quote.");
    line->at = lexer.at;
    literal->kind = quote == '\'' || quote == 0x2018 || quote == 0x2019 ? LITERAL_CHARACTER : LITERAL_TEXT;
    lexer.end = lexer.at;
    Buffer shortened = {0};
    shorten_escapes(lexer.token, literal, &shortened);
    lexer.token = (Token){TOKEN_STRING, buffer_string(&shortened), shortened.length};
    const bool good = lexer_codes(&lexer, NULL, &literal->bytes);
    buffer_free(&shortened);
    if (!good)
        return false;
    if (literal->kind == LITERAL_CHARACTER && literal->bytes.length != 1)
        return FAIL(error, "single quotes hold one byte. Use double quotes for text.");
    literal->integer = literal->bytes.length ? (uint8_t)literal->bytes.data[0] : 0;
    return true;
}

static bool take_number(Span *line, Literal *literal, Error *error) {
    const char *start = line->at;
    for (line->at++; line->at < line->end && (isalnum((unsigned char)*line->at) || *line->at == '.');)
        line->at++;
    const Label word = label_printf("%.*s", (int)MIN(line->at - start, 40), start);
    const size_t binary = word.s[0] == 'B' ? 1 : word_starts("0b", 2, word.s) ? 2 : 0;
    char *end;
    literal->kind = strchr(word.s, '.') ? LITERAL_REAL : LITERAL_INTEGER;
    if (literal->kind == LITERAL_REAL)
        literal->real = strtod(word.s, &end);
    else
        literal->integer = strtoll(word.s + binary, &end, binary ? 2 : 0);
    if (end == word.s + binary || end[strspn(end, "uUlLfF")])
        return FAIL(error, "'%s' is not a number as C writes it.", word.s);
    if (word.s[0] == '-' && strpbrk(end, "uU"))
        return FAIL(error, "'%s' has no sign in C. Write the number that is meant.", word.s);
    return (literal->integer >= INT32_MIN && literal->integer <= UINT32_MAX) ||
           FAIL(error, "%s does not fit in 32 bits.", word.s);
}

static bool take_plain(Span *line, Literal *literal, Error *error) {
    static const int constants[] = {2, 8, 10, 16, 0, 4, 0, 1, 0, 1};
    Span rest = *line;
    const Span name = literal->source = c_name(&rest);
    c_skip(line);
    if (line->at == line->end)
        return FAIL(error, "the call has no closing ')'.");
    const int constant = word_index(name.at, span_length(name),
                                    "BIN|OCT|DEC|HEX|LCD_5x8DOTS|LCD_5x10DOTS|false|true|LOW|HIGH");
    if (is_digit(*line->at) || *line->at == '-' ||
        (span_length(name) > 1 && *name.at == 'B' && (name.at[1] | 1) == '1'))
        return take_number(line, literal, error);
    if (*line->at == '"' || *line->at == '\'' || *line->at == '\xE2')
        return take_quoted(line, literal, error);
    *line = rest;
    literal->kind = constant < 0 ? LITERAL_NAME : LITERAL_INTEGER;
    literal->integer = constant < 0 ? 0 : constants[constant];
    return span_length(name) || FAIL(error, "expected a number or a text, as lcdsim does not run C.");
}

static bool take_list(Span *line, Literal *literal, Error *error) {
    literal->kind = LITERAL_LIST;
    while (!c_accept(line, '}')) {
        Literal item = {0};
        const bool good = take_plain(line, &item, error);
        buffer_free(&item.bytes);
        if (!good || item.kind != LITERAL_INTEGER)
            return FAIL(error, "a list has numbers with commas between them, and ends with '}'.");
        buffer_add_byte(&literal->bytes, (uint8_t)item.integer);
        c_accept(line, ',');
    }
    return true;
}

bool c_cast(Literal *literal, Span type, Error *error) {
    /* On an AVR, where a char has a sign. */
    static const struct {
        int bits;
        bool has_sign;
    } types[] = {{8, false}, {8, false}, {8, true}, {16, true}, {32, true}};
    const int which = word_index(type.at, span_length(type), "byte|uint8_t|char|int|long");
    if (which < 0)
        return FAIL(error, "%.*s() takes a text.", (int)span_length(type), type.at);
    const int64_t values = INT64_C(1) << types[which].bits, least = types[which].has_sign ? -values / 2 : 0;
    const double real = (float)MAX(MIN(literal->real, 1e30), -1e30);
    if (literal->kind == LITERAL_REAL && !(real > (double)least - 1 && real < (double)(least + values)))
        return FAIL(error, "%g does not fit in %.*s, and C does not say what that gives.", literal->real,
                    (int)span_length(type), type.at);
    const int64_t value = literal->kind == LITERAL_REAL        ? (int64_t)real
                          : literal->kind == LITERAL_CHARACTER ? (literal->integer ^ 0x80) - 0x80
                                                               : literal->integer;
    literal->kind = word_equals(type.at, span_length(type), "char") ? LITERAL_CHARACTER : LITERAL_INTEGER;
    literal->integer =
        literal->kind == LITERAL_CHARACTER ? value & 0xFF : ((value - least) & (values - 1)) + least;
    return true;
}

bool c_literal(Span *line, Literal *literal, Error *error) {
    Span rest = *line;
    const bool cast = c_accept(&rest, '(');
    const Span type = c_name(&rest);
    const bool wrapped =
        word_index(type.at, span_length(type), WRAPPERS) >= 0 && c_accept(&rest, cast ? ')' : '(');
    *line = wrapped ? rest : *line;
    if (c_accept(line, '{') ? !take_list(line, literal, error) : !take_plain(line, literal, error))
        return false;
    if (!wrapped)
        return true;
    const bool has_value = literal_is_number(literal->kind) || literal->kind == LITERAL_CHARACTER;
    return (!has_value || c_cast(literal, type, error)) &&
           (cast || c_accept(line, ')') || FAIL(error, "a ')' is missing."));
}
