/* The language's bytes, counts, times and texts. Each takes its tokens, or fails and says why. */
#ifndef LCDSIM_SCRIPT_VALUES_H
#define LCDSIM_SCRIPT_VALUES_H

#include "lcd/module.h"
#include "lcd/rom.h"
#include "script/lexer.h"

/* The most simulated time: 1000 days. */
#define MAX_TIME_NS (UINT64_C(86400000) * SECOND)

bool lexer_byte(Lexer *lexer, uint8_t *byte);
/* A byte that must not exceed `most`; `what` is such as "a CGRAM address". */
bool lexer_address(Lexer *lexer, const char *what, unsigned most, uint8_t *address);
bool lexer_count(Lexer *lexer, const char *what, uint64_t least, uint64_t most, uint64_t *count);
/* The same, or 1 at the end of the line. */
bool lexer_optional_count(Lexer *lexer, uint64_t most, uint64_t *count);
bool lexer_time(Lexer *lexer, uint64_t *ns);
/* Whether a time comes next, as against a bare count. */
bool lexer_at_time(const Lexer *lexer);
/* A decimal number in thousandths, with `unit` optionally after it. */
bool lexer_milli(Lexer *lexer, const char *what, const char *unit, int32_t least, int32_t most,
                 int32_t *value);
/* A row and a column on the module, or on any if that is NULL. */
bool lexer_position(Lexer *lexer, const Module *module, Position *position);
/* A string as the ROM's codes; with no ROM, as its UTF-8 bytes. */
bool lexer_codes(Lexer *lexer, const Rom *rom, Buffer *codes);
/* "name=" with the name in the list, or "name =". */
bool lexer_key(Lexer *lexer, const char *list, int *index);

/* Digits with an optional fraction, times `scale`, rounded. Moves `text` on; saturates at UINT64_MAX. */
bool parse_decimal(Span *text, uint64_t scale, uint64_t *value);
/* Nanoseconds in "ms" and the like, or 0. */
uint64_t time_unit_ns(const char *unit, size_t length);

#endif
