#include "symbols/tokens.h"

#include "base/words.h"
#include "sketch/source.h"

static const char *end_of_number(const char *at) {
    const bool is_hex = at[0] == '0' && lower(at[1]) == 'x';
    while (is_in_name(*at) || *at == '.' || ((*at == '+' || *at == '-') && lower(at[-1]) == 'e' && !is_hex))
        at++;
    return at;
}

static const char *end_of_directive(const char *at) {
    while (*at && *at != '\n')
        at += *at == '\\' && at[1] ? 2 : MAX(source_blank_length(at), 1);
    return at;
}

bool code_is(CodeToken token, const char *list) {
    const size_t length = span_length(token.span);
    for (const char *at = list; length && (at = strchr(at, *token.span.at)); at++)
        if ((at == list || at[-1] == ' ') && strncmp(at, token.span.at, length) == 0 &&
            (!at[length] || at[length] == ' '))
            return true;
    return false;
}

CodeToken code_next(CodeToken token) {
    const char *at = token.span.end;
    while ((*at && (unsigned char)*at <= ' ') || (*at == '/' && source_blank_length(at)))
        at += MAX(source_blank_length(at), 1);
    CodeToken next = {CODE_SIGN, {at, at + 1}, token.line};
    for (const char *passed = token.span.at; passed < at; passed++)
        next.line += *passed == '\n';
    if (!*at)
        return (CodeToken){CODE_END, {at, at}, next.line};
    if (*at == '#')
        return (CodeToken){CODE_DIRECTIVE, {at, end_of_directive(at)}, next.line};
    if (*at == '"' || *at == '\'')
        return (CodeToken){
            *at == '"' ? CODE_TEXT : CODE_CHARACTER, {at, at + source_blank_length(at)}, next.line};
    if (is_digit(*at) || (*at == '.' && is_digit(at[1])))
        return (CodeToken){CODE_NUMBER, {at, end_of_number(at)}, next.line};
    if (is_in_name(*at)) {
        next.kind = CODE_NAME;
        while (is_in_name(*next.span.end))
            next.span.end++;
    } else if (at[1])
        next.span.end += code_is((CodeToken){.span = {at, at + 2}},
                                 "-> :: && || == != <= >= << >> ++ -- += -= *= /= %= &= |= ^=");
    return next;
}

CodeToken code_first(const char *text) {
    return code_next((CodeToken){CODE_END, {text, text}, 1});
}

int code_nesting(CodeToken token) {
    return token.kind == CODE_SIGN ? code_is(token, "( [ {") - code_is(token, ") ] }") : 0;
}

uint8_t code_take_character(const char **at) {
    static const char names[] = "abfnrtv", meanings[] = "\a\b\f\n\r\t\v";
    const char *next = *at + 1;
    unsigned value = (uint8_t) * *at;
    if (value == '\\' && *next == 'x')
        for (value = 0, next++; hex_digit(*next) >= 0; next++)
            value = value * 16 + (unsigned)hex_digit(*next);
    else if (value == '\\' && *next >= '0' && *next <= '7')
        for (value = 0; next < *at + 4 && *next >= '0' && *next <= '7'; next++)
            value = value * 8 + (unsigned)(*next - '0');
    else if (value == '\\' && *next) {
        const char *name = strchr(names, *next);
        value = (uint8_t)(name ? meanings[name - names] : *next);
        next++;
    }
    *at = next;
    return (uint8_t)value;
}
