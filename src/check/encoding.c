/* UTF-8 sent as text, told apart from katakana or Cyrillic whose codes happen to read as UTF-8.
 *
 * A run of bytes above 7F is judged as a whole. Real words are seldom valid UTF-8 from end to
 * end. One that is gets a warning only if it spells a character that people do send by mistake. */
#include "check/checks.h"

#include "base/utf8.h"

#include <string.h>

static bool is_kana_or_cyrillic(const Rom *rom, uint8_t code) {
    const uint32_t character = rom->characters[code];
    return (character >= 0xFF61 && character <= 0xFF9F) || (character >= 0x400 && character <= 0x4FF) ||
           code == 0xDF;
}

void encoding_report_vacant(CheckContext context, uint8_t code, const Place *place) {
    DIAG_RAISE(&context.checker->log, DIAG_BLANK_CHAR, 0, place,
               "the %s ROM has no pattern for code %02X, so it shows as a blank.\n%s; `show font` has the "
               "other codes.",
               context.board->hardware.rom->name, code,
               CURE_AT(context.checker, place, .script = "Use 20 for a space",
                       .library = "Use @.print(' ') for a space"));
}

static RARE void report_utf8(CheckContext context, const HighRun *run) {
    const Rom *rom = context.board->hardware.rom;
    const Label character = utf8_encode(run->first);
    Buffer bytes = {0};
    for (const char *byte = character.s; *byte; byte++)
        buffer_printf(&bytes, " %02X", *byte & 0xFF);
    uint8_t codes[ROM_MAX_SPELLING] = {0};
    const size_t length = rom_spell(rom, run->first, codes);
    const Label lacks = label_printf("The %s ROM lacks it: define it", rom->name),
                send = length == 1 ? label_printf("Send code %02X, \"\\x%02X\" in C", codes[0], codes[0])
                                   : label_printf("Send codes %02X %02X", codes[0], codes[1]),
                second = length > 1 ? label_printf(" and @.write(0x%02X)", codes[1]) : (Label){""};
    const Sentence cure = cure_words(
        context.checker, &run->place,
        length
            ? (Cure){label_printf("%s, or use `print`", send.s).s, send.s,
                     label_printf("Take it out of the text, and call @.write(0x%02X)%s", codes[0], second.s)
                         .s}
            : (Cure){label_printf("%s in CGRAM with `glyph`", lacks.s).s,
                     label_printf("%s in CGRAM", lacks.s).s,
                     label_printf("%s with @.createChar()", lacks.s).s});
    DIAG_RAISE(&context.checker->log, DIAG_UTF8_TEXT, run->first, &run->place,
               "'%s' was sent as the UTF-8 bytes%s, and each byte shows as a character of its own.\n%s.",
               character.s, buffer_string(&bytes), cure.s);
    buffer_free(&bytes);
}

void encoding_settle(CheckContext context) {
    HighRun *run = &context.check->text.high;
    if (!run->length)
        return;
    const bool likely = run->certain || !run->unfamiliar || (run->beside_ascii && !run->exotic);
    if (!run->invalid && !run->missing && likely && run->russian < run->characters)
        report_utf8(context, run);
    else if (run->has_vacant)
        encoding_report_vacant(context, run->vacant, &run->place);
    *run = (HighRun){0};
}

/* Whether a character's three bytes could be part of a Russian word in the Cyrillic ROM's codes, as those of
 * 主 are of "цил". That user has the wrong ROM, if anything. Two bytes are too few to tell by. */
static bool spells_russian(uint32_t character) {
    const Label bytes = utf8_encode(character);
    bool small_has_come = false;
    for (const char *byte = bytes.s; *byte; byte++) {
        const uint8_t code = (uint8_t)*byte;
        const bool is_capital = (code >= 0xA0 && code <= 0xB1) || (code >= 0xE0 && code <= 0xE2),
                   is_small = (code >= 0xB2 && code <= 0xC7) || (code >= 0xE3 && code <= 0xE6);
        if (!is_small && (!is_capital || small_has_come))
            return false;
        small_has_come = is_small;
    }
    return strlen(bytes.s) == 3;
}

static RARE void weigh_character(const Rom *rom, HighRun *run) {
    const uint32_t character = run->character;
    uint8_t codes[ROM_MAX_SPELLING];
    /* The bytes of · and ÷ spell the everyday words ﾂｷ and ﾃｷ. */
    const bool everyday = character == 0xB7 || character == 0xF7;
    const bool latin = character < 0x100 && !everyday;
    const bool in_rom = !everyday && rom_spell(rom, character, codes);
    run->russian += spells_russian(character);
    if (!run->characters++)
        run->first = character;
    run->exotic |= !latin && !in_rom;
    run->unfamiliar |= !in_rom || !(latin || character == 0x3A9);
}

NOT_INLINED void encoding_byte(CheckContext context, uint8_t code) {
    const Rom *rom = context.board->hardware.rom;
    HighRun *run = &context.check->text.high;
    if (code < 0x80) {
        run->beside_ascii |= code_is_letter_or_digit(code);
        encoding_settle(context);
        return;
    }
    if (!run->length++) {
        run->place = context.checker->here;
        run->beside_ascii = code_is_letter_or_digit(context.check->text.previous_code);
    }
    if (rom_is_vacant(rom, code)) {
        run->has_vacant = true;
        run->vacant = code;
    }
    run->certain |= !is_kana_or_cyrillic(rom, code);
    if (context.checker->intent.translated || (run->missing ? code >= 0xC0 : code < 0xC2 || code > 0xF4)) {
        run->invalid = true;
    } else if (!run->missing) {
        run->missing = code >= 0xF0 ? 3 : code >= 0xE0 ? 2 : 1;
        run->character = code & (0x3FU >> run->missing);
    } else {
        run->character = run->character << 6 | (code & 0x3FU);
        if (!--run->missing)
            weigh_character(rom, run);
    }
}
