#include "traffic/surprise.h"

#include "base/words.h"
#include "traffic/costs.h"

#include <ctype.h>
#include <string.h>

/* The cost of each letter from a to z, and last of the word's end, after a letter: one digit of base 36 each.
 * They are the frequencies of pairs in English words and prose, blended with a tenth of chance, so that names
 * and other languages are not punished much. */
static const char letter_pairs[27][28] = {
    "FA89DDAG9JC795FAI686CCDGAFA", /* a */
    "7AGF6HIH7DK5HF7HM7CD6JIM8LA", /* b */
    "7JCF5IH69M89HG5IJ9F79KJMEL9", /* c */
    "AGGB5HDH6IKBGF8HMBDFBHGLDL2", /* d */
    "9FA6ADEGCKIAC7EDG58AGDECEJ4", /* e */
    "8IHH78IH6LK9IG6IM7F88KJMBM4", /* f */
    "8IHG6IA88MK9FAAFM7EEAKHMDL3", /* g */
    "6HHG3HIH6LKEGF7HMCF9BKIMCK6", /* h */
    "BA7A8AAHELG9A48CJA77GBJHIEC", /* i */
    "5JHH4III7MIHIG5FMFDF4KJMIMB", /* j */
    "AFHF4GHE5LG9GACEME9FDKFMAM4", /* k */
    "7HEB5EGH5ME7FF8FMFCB9FIJ7L6", /* l */
    "59GF5HIH6MKEAD77LFAF9IIMDM6", /* m */
    "9HA77E5G9ICDHC9GJF77CEHKBJ5", /* n */
    "CCB9C8BGCLE995A9L5A87AAGFH8", /* o */
    "6IGF6IHB7MI7GF78M6C98KIM9M8", /* p */
    "GJHHEIIIFMKHIGGIMFGE0KJMIMD", /* q */
    "7ECB5FDG7LBDAC7ELBAABFGMAL4", /* r */
    "AIAG5GH88MDBCD8AGF959JEMDM4", /* s */
    "8HEG6HH56MKCHF8HM9BACKCLBI4", /* t */
    "A9999DBH9KG886EAM676HHJIHG7", /* u */
    "6JGG2IHI5MKHIG8IMFGFEGJMEMC", /* v */
    "5FHD6GH75MFBG96HMACEHKFMGJ7", /* w */
    "8H7H6HHB6MKFFGC6MFF5DCGAAM6", /* x */
    "CFEFAHGHALJDED6CMABDFKGJIH1", /* y */
    "8HHG3III5MI8GG8DMFGFEKGM967", /* z */
    "8989A9AB9FF99B88H976BC9JCJD", /* at the start of a word */
};
enum { WORD_EDGE = 26 };

typedef enum {
    KIND_LOWER,
    KIND_UPPER,
    KIND_DIGIT,
    KIND_SPACE,
    KIND_MARK,
    KIND_GLYPH,
    KIND_HIGH,
    KIND_NONE
} Kind;

/* The cost of a character's kind after each kind, in half bits. After a letter, the end of its word is
 * charged besides. */
static const uint8_t kind_costs[KIND_NONE + 1][KIND_NONE] = {
    /*              lower, upper, digit, space, mark, glyph, high */
    [KIND_LOWER] = {0, 14, 10, 1, 5, 14, 14}, [KIND_UPPER] = {2, 3, 7, 1, 4, 14, 14},
    [KIND_DIGIT] = {7, 7, 2, 5, 4, 12, 10},   [KIND_SPACE] = {3, 4, 5, 4, 9, 12, 12},
    [KIND_MARK] = {8, 7, 3, 3, 7, 12, 14},    [KIND_GLYPH] = {9, 8, 8, 4, 8, 2, 6},
    [KIND_HIGH] = {8, 6, 9, 5, 9, 8, 3},      [KIND_NONE] = {6, 2, 5, 6, 9, 10, 12}};

static Kind kind_of(uint8_t code) {
    if (is_letter((char)code))
        return code & 0x20 ? KIND_LOWER : KIND_UPPER;
    if (is_digit((char)code))
        return KIND_DIGIT;
    return code == ' ' ? KIND_SPACE : code < ' ' ? KIND_GLYPH : code < 0x80 ? KIND_MARK : KIND_HIGH;
}

static bool kind_is_letter(Kind kind) {
    return kind == KIND_LOWER || kind == KIND_UPPER;
}

static int pair_cost(int from, int to) {
    const char digit = letter_pairs[from][to];
    return digit <= '9' ? digit - '0' : digit - 'A' + 10;
}

static int letter_index(uint8_t code) {
    return (code | 0x20) - 'a';
}

static bool is_kana(uint8_t code) {
    return code >= 0xB0 && code <= 0xDE;
}

/* Which character it is, given its kind. */
static int member_cost(const SurpriseContext *context, Kind before, uint8_t code) {
    switch (kind_of(code)) {
    case KIND_LOWER:
    case KIND_UPPER:
        return pair_cost(kind_is_letter(before) ? letter_index(context->code) : WORD_EDGE,
                         letter_index(code));
    case KIND_DIGIT:
        return COST_DIGIT;
    case KIND_MARK:
        return strchr(":.", code)          ? COST_COMMONEST_MARK
               : strchr(",-!/%=", code)    ? COST_COMMON_MARK
               : strchr("()?+*<>'#", code) ? COST_UNCOMMON_MARK
                                           : COST_RARE_MARK;
    case KIND_GLYPH:
        if (code == '\r' || code == '\n')
            return COST_LINE_ENDING;
        return code >= 8                                     ? COST_GLYPH_ALIAS
               : context->has_glyphs || before == KIND_GLYPH ? COST_DEFINED_GLYPH
                                                             : COST_UNDEFINED_GLYPH;
    case KIND_HIGH:
        if (is_kana(code) && is_kana(context->code) && before == KIND_HIGH)
            return COST_KANA_AFTER_KANA;
        /* 80-A0 are blank in the usual ROM, and come only as the later bytes of UTF-8. */
        return code == 0xDF || code == 0xFF                                    ? COST_DEGREE_OR_BLOCK
               : code > 0xA0 || (before == KIND_HIGH && context->code >= 0xC2) ? COST_HIGH_CODE
                                                                               : COST_BLANK_CODE;
    default:
        return 0;
    }
}

static int character_cost(const SurpriseContext *context, uint8_t code) {
    const Kind before = context->in_text ? kind_of(context->code) : KIND_NONE, kind = kind_of(code);
    /* A sweep through the codes. */
    if (code == (uint8_t)(context->code + 1) && context->code == (uint8_t)(context->previous + 1))
        return COST_SWEEP;
    int cost = kind_costs[before][kind] + member_cost(context, before, code);
    if (kind_is_letter(before) && !kind_is_letter(kind))
        cost += MIN(pair_cost(letter_index(context->code), WORD_EDGE),
                    before == KIND_UPPER ? COST_MOST_CAPITALS_END : COST_MOST_WORD_END);
    /* A word in capitals stays so, and may be an abbreviation. */
    if (before == KIND_UPPER && kind_of(context->previous) == KIND_UPPER)
        cost += kind == KIND_UPPER ? COST_CAPITALS_GO_ON : kind == KIND_LOWER ? COST_CAPITALS_BREAK_OFF : 0;
    if (before == KIND_UPPER && kind == KIND_UPPER)
        cost = MIN(cost, COST_MOST_NEXT_CAPITAL);
    if (context->in_text && context->hex_run >= 2 && isxdigit(code))
        cost = MIN(cost, COST_MOST_HEX_DIGIT);
    return !kind_is_letter(kind) && context->in_text && code == context->code
               ? MIN(cost, COST_MOST_REPEATED_SIGN)
               : cost;
}

static int function_cost(uint8_t byte, bool four_wires) {
    if (byte == (four_wires ? 0x28 : 0x38))
        return COST_USUAL_FUNCTION;
    if (four_wires ? byte == 0x33 || byte == 0x32 : byte == 0x30)
        return COST_RECOVERY_FUNCTION;
    return byte % 4                                   ? COST_FUNCTION_WITH_IGNORED_BITS
           : (byte & 0x10) == (four_wires ? 0 : 0x10) ? COST_OTHER_FUNCTION
                                                      : COST_FUNCTION_FOR_OTHER_BUS;
}

static int instruction_cost(const SurpriseContext *context, uint8_t byte, bool four_wires) {
    /* Of 00 to 0F, in half bits: Clear, Home, the entry modes and the display controls. */
    static const uint8_t costs[16] = {26, 5, 9, 18, 16, 20, 6, 16, 9, 22, 22, 22, 6, 14, 10, 10};
    const int column = byte & 0x3F;
    if (byte & 0x80)
        return !column                            ? COST_LINE_START
               : column == 0x10 || column == 0x14 ? COST_LOWER_ROW_START
               : column < 0x14                    ? COST_NEAR_COLUMN
               : column <= 40                     ? COST_FAR_COLUMN
                                                  : COST_NO_COLUMN;
    if (byte & 0x40)
        return byte % 8 ? COST_MIDDLE_OF_SLOT : column ? COST_OTHER_SLOT : COST_FIRST_SLOT;
    if (byte >= 0x10 && byte == context->last)
        return COST_REPEATED_INSTRUCTION;
    if (byte & 0x20)
        return function_cost(byte, four_wires) + (context->has_text ? COST_FUNCTION_AFTER_TEXT : 0);
    if (byte & 0x10)
        return byte % 4 ? COST_SHIFT_WITH_IGNORED_BITS : COST_SHIFT;
    return costs[byte];
}

static int status_cost(SurpriseContext *context, uint8_t byte) {
    const bool same = context->polling && (((byte - context->polled) & 0x7F) <= 1);
    context->polling = true;
    context->polled = byte;
    return same ? COST_NEXT_POLL : COST_FIRST_POLL;
}

static int data_cost(SurpriseContext *context, Pins pins) {
    const uint8_t code = (uint8_t)pins;
    const bool goes_on = context->last & PIN_RS, addressed = !goes_on && context->last >= 0x40;
    const bool turns = goes_on ? (context->last ^ pins) & PIN_RW : pins & PIN_RW;
    int cost = turns ? COST_TURN_TO_READ_OR_WRITE : goes_on || addressed ? 0 : COST_DATA_WITHOUT_ADDRESS;
    if (context->in_cgram && code < ' ') {
        context->has_glyphs = true;
        return cost + COST_GLYPH_ROW;
    }
    if (!context->has_text)
        cost +=
            (context->one_line ? COST_TEXT_IN_ONE_LINE_MODE : 0) + (context->dark ? COST_TEXT_WHILE_OFF : 0);
    const int english = character_cost(context, code);
    cost +=
        context->any_alphabet ? alphabets_cost(&context->alphabets, context->code, code, english) : english;
    /* Forgetting to leave CGRAM is a common slip, and no sign of a bad wire. */
    cost += context->in_cgram && !context->in_text ? COST_TEXT_IN_CGRAM : 0;
    context->hex_run = isxdigit(code) ? (uint8_t)MIN(context->hex_run + 1, 3) : 0;
    context->previous = context->code;
    context->code = code;
    context->in_text = context->has_text = true;
    return cost;
}

static int command_cost(SurpriseContext *context, uint8_t byte, bool four_wires) {
    const bool after_data = context->last & PIN_RS, wastes_address = !after_data && context->last >= 0x40;
    const int cost =
        instruction_cost(context, byte, four_wires) + (after_data       ? COST_INSTRUCTION_AFTER_DATA
                                                       : wastes_address ? COST_INSTRUCTION_AFTER_ADDRESS
                                                                        : COST_INSTRUCTION_AFTER_INSTRUCTION);
    context->in_cgram = byte >= 0x40 ? byte < 0x80 : context->in_cgram && byte > 3;
    context->in_text = false;
    if (byte >> 5 == 1) {
        context->one_line = !(byte & 0x08);
        context->dark |= !context->started;
    } else if (byte >> 3 == 1) {
        context->dark = !(byte & 0x04);
    }
    return cost;
}

int surprise_transfer(SurpriseContext *context, Pins pins, bool four_wires) {
    context->after_nibble = false;
    if ((pins & (PIN_RS | PIN_RW)) == PIN_RW)
        return status_cost(context, (uint8_t)pins);
    const int cost =
        pins & PIN_RS ? data_cost(context, pins) : command_cost(context, (uint8_t)pins, four_wires);
    context->last = pins;
    context->started = true;
    context->polling = false;
    return cost;
}

int surprise_nibble(SurpriseContext *context, Pins pins) {
    const unsigned nibble = (unsigned)(pins & (PIN_RS | PIN_RW | PIN_DB_HIGH)) >> 4;
    const bool opens = !context->started || context->after_nibble;
    context->after_nibble = nibble == 3 || (opens && nibble == 0);
    if (nibble == 3)
        return opens ? COST_OPENING_NIBBLE : COST_LATE_RECOVERY_NIBBLE;
    return !opens        ? SURPRISE_STRAY
           : nibble == 2 ? COST_OPENING_NIBBLE
           : nibble == 0 ? COST_OPENING_ZERO
                         : SURPRISE_STRAY;
}
