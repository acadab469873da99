/* A character ROM: each code's dots, and the Unicode characters that it stands for. */
#ifndef LCDSIM_LCD_ROM_H
#define LCDSIM_LCD_ROM_H

#include "base/label.h"
#include "base/words.h"

enum {
    ROM_ROWS = 10,
    ROM_FIRST_CODE = 0x10,
    ROM_MAX_ALIASES = 512,
    ROM_MAX_SPELLING = 2,
    ROM_FONT_TABLES = 4
};

/* The ROMs that are compiled in, by the names of their files. */
typedef enum {
    ROM_A00,
    ROM_A02,
    ROM_CYRILLIC,
    ROM_SPLC780D,
    ROM_ST7032,
    ROM_FT0,
    ROM_COUNT = ROM_FT0 + ROM_FONT_TABLES
} RomId;
#define ROM_NAMES "a00|a02|cyrillic|splc780d|st7032|ws0010-0|ws0010-1|ws0010-2|ws0010-3"

/* One of the WS0010's four, which FT chooses among. */
static inline bool rom_is_font_table(RomId id) {
    return id >= ROM_FT0 && id < ROM_FT0 + ROM_FONT_TABLES;
}

/* These two have the names in their files, and were the first to be built in. */
static inline bool rom_is_hitachis(RomId id) {
    return id == ROM_A00 || id == ROM_A02;
}

/* Another character that one or two codes can show: ガ is ｶ and ﾞ. */
typedef struct {
    uint32_t character;
    uint8_t codes[ROM_MAX_SPELLING], length;
} RomAlias;

typedef struct {
    char name[32];
    const char *path; /* NULL for a ROM that is compiled in */
    RomId id;         /* of one that is */
    uint8_t dots[256][ROM_ROWS];
    uint32_t characters[256]; /* 0 where a code has none */
    RomAlias aliases[ROM_MAX_ALIASES];
    size_t alias_count;
} Rom;

/* The codes that show a character; returns how many, or 0 if the ROM lacks it. */
size_t rom_spell(const Rom *rom, uint32_t character, uint8_t codes[ROM_MAX_SPELLING]);
/* What stands for a code in text. CGRAM codes are the subscript digits ₀ to ₇. */
uint32_t rom_character(const Rom *rom, uint8_t code);
/* Whether the ROM has nothing at this code, not even a space. */
bool rom_is_vacant(const Rom *rom, uint8_t code);
/* 'H', or "code 03" where there is no character to show. */
Label rom_label(const Rom *rom, uint8_t code);

/* Two codes may stand for one character, as the two g's of A00 do. */
static inline bool rom_is_same_character(const Rom *rom, uint8_t one, uint8_t other) {
    return one == other || (rom->characters[one] && rom->characters[one] == rom->characters[other]);
}

static inline bool code_is_letter_or_digit(uint8_t code) {
    return is_digit((char)code) || is_letter((char)code);
}

#endif
