#include "lcd/rom.h"

#include "base/utf8.h"

static bool has_dots(const Rom *rom, uint8_t code) {
    for (int row = 0; row < ROM_ROWS; row++)
        if (rom->dots[code][row])
            return true;
    return false;
}

size_t rom_spell(const Rom *rom, uint32_t character, uint8_t codes[ROM_MAX_SPELLING]) {
    for (unsigned code = ROM_FIRST_CODE; code < 256 && character; code++)
        if (rom->characters[code] == character) {
            codes[0] = (uint8_t)code;
            return 1;
        }
    for (const RomAlias *alias = rom->aliases; alias < rom->aliases + rom->alias_count; alias++)
        if (alias->character == character) {
            codes[0] = alias->codes[0];
            codes[1] = alias->codes[1];
            return alias->length;
        }
    return 0;
}

uint32_t rom_character(const Rom *rom, uint8_t code) {
    if (code < ROM_FIRST_CODE)
        return 0x2080U + (code & 7U);
    if (rom->characters[code])
        return rom->characters[code];
    return has_dots(rom, code) ? 0xFFFD : ' ';
}

bool rom_is_vacant(const Rom *rom, uint8_t code) {
    return code >= ROM_FIRST_CODE && !rom->characters[code] && !has_dots(rom, code);
}

Label rom_label(const Rom *rom, uint8_t code) {
    if (code < ROM_FIRST_CODE || !rom->characters[code])
        return label_printf("code %02X", code);
    return label_printf("'%s'", utf8_encode(rom->characters[code]).s);
}
