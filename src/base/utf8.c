#include "base/utf8.h"

uint32_t utf8_next(const char **text, const char *end) {
    static const uint32_t least[] = {0, 0x80, 0x800, 0x10000};
    const unsigned char *bytes = (const unsigned char *)(*text)++;
    if (bytes[0] < 0x80)
        return bytes[0];
    const int more = bytes[0] >= 0xF0 ? 3 : bytes[0] >= 0xE0 ? 2 : 1;
    if (bytes[0] < 0xC2 || bytes[0] > 0xF4 || end - *text < more)
        return UTF8_INVALID;
    uint32_t character = bytes[0] & (0x3FU >> more);
    for (int i = 1; i <= more; i++) {
        if ((bytes[i] & 0xC0) != 0x80)
            return UTF8_INVALID;
        character = character << 6 | (bytes[i] & 0x3FU);
    }
    if (character < least[more] || character > 0x10FFFF || (character >= 0xD800 && character < 0xE000))
        return UTF8_INVALID;
    *text += more;
    return character;
}

Label utf8_encode(uint32_t character) {
    static const unsigned lead[] = {0x00, 0xC0, 0xE0, 0xF0};
    const int more = character >= 0x10000 ? 3 : character >= 0x800 ? 2 : character >= 0x80;
    Label label = {""};
    for (int i = more; i > 0; i--, character >>= 6)
        label.s[i] = (char)(0x80 | (character & 0x3F));
    label.s[0] = (char)(lead[more] | character);
    return label;
}

bool utf8_is_control(uint32_t c) {
    const bool reorders = (c >= 0x2028 && c <= 0x202E) || (c >= 0x2066 && c <= 0x2069);
    return c < 0x20 || (c >= 0x7F && c < 0xA0) || reorders || c == UTF8_INVALID;
}

/* wcwidth() knows nothing outside a UTF-8 locale, and batch output is laid out the same in any. */
int utf8_width(uint32_t c) {
    static const uint32_t wide[][2] = {{0x1100, 0x115F}, {0x23E9, 0x23EC},   {0x2E80, 0xA4CF},
                                       {0xAC00, 0xD7A3}, {0xF900, 0xFAFF},   {0xFF01, 0xFF60},
                                       {0xFFE0, 0xFFE6}, {0x1F300, 0x1FAFF}, {0x20000, 0x3FFFD}};
    if ((c >= 0x300 && c < 0x370) || (c >= 0x200B && c <= 0x200F) || (c >= 0xFE00 && c <= 0xFE0F))
        return 0;
    for (size_t i = 0; i < COUNT_OF(wide) && c >= wide[i][0]; i++)
        if (c <= wide[i][1])
            return 2;
    return 1;
}

const char *utf8_ascii(uint32_t character) {
    static const struct {
        uint32_t first, last;
        const char *ascii;
    } stand_ins[] = {{0xB0, 0xB0, "o"},     {0xB5, 0xB5, "u"},      {0xB7, 0xB7, "."},
                     {0x203E, 0x203E, "~"}, {0x2190, 0x2190, "<"},  {0x2191, 0x2191, "^"},
                     {0x2192, 0x2192, ">"}, {0x2193, 0x2193, "v"},  {0x2500, 0x2500, "-"},
                     {0x2501, 0x2501, "="}, {0x2502, 0x2502, "|"},  {0x2503, 0x2503, "H"},
                     {0x250C, 0x254B, "+"}, {0x2580, 0x2580, "\""}, {0x2584, 0x2584, "o"},
                     {0xAB, 0xAB, "<"},     {0xBB, 0xBB, ">"},      {0x2588, 0x2588, "#"},
                     {0x2591, 0x2591, "."}, {0x25B6, 0x25B6, ">"},  {0x25CF, 0x25CF, "*"}};
    for (size_t i = 0; i < COUNT_OF(stand_ins); i++)
        if (character >= stand_ins[i].first && character <= stand_ins[i].last)
            return stand_ins[i].ascii;
    return NULL;
}
