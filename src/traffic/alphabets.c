#include "traffic/alphabets.h"

#include "base/words.h"

#include <limits.h>
#include <string.h>

/* The costs below are estimates: about the bits that pick one letter of that alphabet, or one of its marks.
 */
#define CHANGE_COST BITS(7)   /* of going over to another alphabet, which a text seldom does */
#define ANY_CODE_COST BITS(9) /* in text that fits none of them */
#define FOREIGN_COST BITS(14) /* of a code that an alphabet does not have */

/* What every alphabet has beside its letters. */
static int common_cost(uint8_t code) {
    return code == ' '                       ? BITS(3.5)
           : is_digit((char)code)            ? BITS(7)
           : code && strchr(".,:!?-%", code) ? BITS(7.5)
                                             : FOREIGN_COST;
}

/* Rules, arrows and frames, which are mostly runs of a few marks. */
static int marks_cost(uint8_t previous, uint8_t code) {
    if (code < ' ' || code > '~')
        return FOREIGN_COST;
    if (is_letter((char)code))
        return BITS(9);
    if (code == previous || code == ' ')
        return BITS(2.5);
    return strchr("*-=.<>", code) ? BITS(4.5) : strchr("!#()+/:?[]_|", code) ? BITS(6) : BITS(8);
}

/* In ROM A00: the marks and small kana, the full ones, and the two signs of voicing. */
static int katakana_cost(uint8_t code) {
    return code < 0xA1 || code > 0xDF ? common_cost(code)
           : code < 0xB0              ? BITS(8)
           : code < 0xDE              ? BITS(6)
                                      : BITS(4.5);
}

/* The Cyrillic ROM has only the letters that look like no Latin one. */
static int cyrillic_rom_cost(uint8_t code) {
    if (code && strchr("aceopxy", code))
        return BITS(4.5);
    if ((code >= 0xA0 && code <= 0xB1) || (code >= 0xE0 && code <= 0xE6) ||
        (code && strchr("ABCEHKMOPTXb3", code)))
        return BITS(7);
    return code >= 0xB2 && code <= 0xC7 ? BITS(5.5) : common_cost(code);
}

static int windows_1251_cost(uint8_t code) {
    return code >= 0xE0 ? BITS(5.5) : code >= 0xC0 ? BITS(7) : common_cost(code);
}

/* Cyrillic that nothing has translated for the module. */
static int utf8_cost(uint8_t previous, uint8_t code) {
    if ((previous & 0xFE) == 0xD0)
        return (code & 0xC0) == 0x80 ? BITS(6) : FOREIGN_COST;
    return (code & 0xFE) == 0xD0 ? BITS(1.5) : common_cost(code);
}

int alphabets_cost(Alphabets *alphabets, uint8_t previous, uint8_t code, int english_cost) {
    const int costs[ALPHABET_COUNT] = {english_cost,
                                       marks_cost(previous, code),
                                       katakana_cost(code),
                                       cyrillic_rom_cost(code),
                                       windows_1251_cost(code),
                                       utf8_cost(previous, code),
                                       ANY_CODE_COST};
    int totals[ALPHABET_COUNT], least = INT_MAX;
    bool has_begun = false;
    for (int i = 0; i < ALPHABET_COUNT; i++)
        has_begun |= alphabets->leads[i];
    alphabets->leads[0] = has_begun ? alphabets->leads[0] : CHANGE_COST;
    for (int i = 0; i < ALPHABET_COUNT; i++) {
        totals[i] = CHANGE_COST - alphabets->leads[i] + costs[i];
        least = MIN(least, totals[i]);
    }
    for (int i = 0; i < ALPHABET_COUNT; i++)
        alphabets->leads[i] = (uint8_t)MAX(least + CHANGE_COST - totals[i], 0);
    return least;
}
