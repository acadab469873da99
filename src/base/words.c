#include "base/words.h"

#include <string.h>

enum { LONGEST_WORD = 40 };

int hex_digit(char c) {
    const unsigned digit = (unsigned)c - '0', letter = ((unsigned)c | 0x20) - 'a';
    return digit < 10 ? (int)digit : letter < 6 ? (int)letter + 10 : -1;
}

bool word_starts(const char *word, size_t length, const char *name) {
    for (size_t i = 0; i < length; i++)
        if (!name[i] || lower(word[i]) != lower(name[i]))
            return false;
    return true;
}

bool word_equals(const char *word, size_t length, const char *name) {
    return word_starts(word, length, name) && !name[length];
}

int word_index(const char *word, size_t length, const char *list) {
    for (int index = 0; *list; index++) {
        const size_t size = strcspn(list, "|");
        if (size == length && word_starts(word, length, list))
            return index;
        list += size + (list[size] == '|');
    }
    return -1;
}

Label word_at(const char *list, int index) {
    for (; index > 0 && *list; list++)
        index -= *list == '|';
    return label_printf("%.*s", (int)strcspn(list, "|"), list);
}

/* Edits, a swap of neighbours counting as one. */
static size_t distance(const char *a, size_t a_length, const char *b, size_t b_length) {
    size_t cost[LONGEST_WORD + 1][LONGEST_WORD + 1];
    for (size_t i = 0; i <= a_length; i++)
        for (size_t j = 0; j <= b_length; j++) {
            if (!i || !j) {
                cost[i][j] = i + j;
                continue;
            }
            size_t best = cost[i - 1][j - 1] + (lower(a[i - 1]) != lower(b[j - 1]));
            best = MIN(best, MIN(cost[i - 1][j], cost[i][j - 1]) + 1);
            if (i > 1 && j > 1 && lower(a[i - 1]) == lower(b[j - 2]) && lower(a[i - 2]) == lower(b[j - 1]))
                best = MIN(best, cost[i - 2][j - 2] + 1);
            cost[i][j] = best;
        }
    return cost[a_length][b_length];
}

void nearest_offer(Nearest *nearest, const char *name) {
    const size_t length = strlen(name);
    if (!nearest->length || nearest->length > LONGEST_WORD || length > LONGEST_WORD)
        return;
    size_t edits = distance(nearest->word, nearest->length, name, length);
    if (word_starts(nearest->word, nearest->length, name))
        edits = MIN(edits, 1);
    if (edits <= 1 + nearest->length / 4 && (!nearest->best.s[0] || edits < nearest->distance)) {
        nearest->distance = edits;
        nearest->best = label_printf("%s", name);
    }
}

void nearest_offer_list(Nearest *nearest, const char *list) {
    for (int i = 0; word_at(list, i).s[0]; i++)
        nearest_offer(nearest, word_at(list, i).s);
}

Label nearest_hint(const Nearest *nearest) {
    return nearest->best.s[0] ? label_printf(" Did you mean '%s'?", nearest->best.s) : (Label){""};
}
