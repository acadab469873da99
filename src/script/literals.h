/* The literals of C, as the arguments of an Arduino call. */
#ifndef LCDSIM_SCRIPT_LITERALS_H
#define LCDSIM_SCRIPT_LITERALS_H

#include "script/lexer.h"

typedef enum {
    LITERAL_INTEGER,
    LITERAL_REAL,
    LITERAL_CHARACTER,
    LITERAL_TEXT,
    LITERAL_LIST,
    LITERAL_NAME
} LiteralKind;

static inline bool literal_is_number(LiteralKind kind) {
    return kind == LITERAL_INTEGER || kind == LITERAL_REAL;
}

typedef struct {
    LiteralKind kind;
    int64_t integer; /* a character's code too */
    double real;
    Span source;      /* of a name */
    Span long_escape; /* in a text: a \x with more than two digits, or empty */
    Buffer bytes;     /* of a text, or of a list in braces */
} Literal;

/* These pass over spaces and comments first, and move `line` on past what they take. */
void c_skip(Span *line);
bool c_accept(Span *line, char mark);
/* Empty if there is none. */
Span c_name(Span *line);
/* Converts a number or a character as an AVR would, to byte, uint8_t, char, int or long. */
bool c_cast(Literal *literal, Span type, Error *error);
/* Casts and F() are seen through, and DEC, HEX and the like are numbers. The caller frees `bytes`. */
bool c_literal(Span *line, Literal *literal, Error *error);

#endif
