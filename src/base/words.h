/* Case-blind words, lists of them written as "on|off", and the nearest one to a misspelling. */
#ifndef LCDSIM_BASE_WORDS_H
#define LCDSIM_BASE_WORDS_H

#include "base/label.h"

static inline char lower(char c) {
    return c >= 'A' && c <= 'Z' ? (char)(c + ('a' - 'A')) : c;
}

static inline bool is_letter(char c) {
    return (c | 0x20) >= 'a' && (c | 0x20) <= 'z';
}

static inline bool is_digit(char c) {
    return c >= '0' && c <= '9';
}

static inline bool is_in_name(char c) {
    return is_letter(c) || is_digit(c) || c == '_' || c & 0x80;
}

/* The digit's value, or -1. */
int hex_digit(char c);
bool word_equals(const char *word, size_t length, const char *name);
bool word_starts(const char *word, size_t length, const char *name);
/* The word's place in the list, or -1. */
int word_index(const char *word, size_t length, const char *list);
/* The list's word at `index`; empty past the end. */
Label word_at(const char *list, int index);

/* Keeps the best of the names offered to it. Start with {word, length} and the rest zero. */
typedef struct {
    const char *word;
    size_t length, distance;
    Label best;
} Nearest;

void nearest_offer(Nearest *nearest, const char *name);
void nearest_offer_list(Nearest *nearest, const char *list);
/* " Did you mean 'x'?", or nothing if no name was near. */
Label nearest_hint(const Nearest *nearest);

#endif
