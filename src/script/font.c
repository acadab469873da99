#include "script/font.h"

#include "base/utf8.h"
#include "base/words.h"
#include "script/bundle.h"
#include "script/lexer.h"

#include <stdio.h>
#include <string.h>
#include <unistd.h>

enum { FORMAT_VERSION = 1, MAX_ACROSS = 32 };

typedef struct {
    Rom *rom;
    Span line;
    Error *error;
    bool started, seen[256];
    uint8_t codes[MAX_ACROSS]; /* of the block being read */
    size_t across;
    int row;
} FontParser;

/* Split at white space alone: '#', ';' and quotes are all characters that a font must name. */
static Token next_word(Span *line) {
    for (size_t gap; line->at < line->end && (gap = lexer_space(line->at, line->end));)
        line->at += gap;
    const char *start = line->at;
    /* A built-in font is read at every start, so plain ASCII is let through first. */
    while (line->at < line->end && ((signed char)*line->at > ' ' || !lexer_space(line->at, line->end)))
        line->at++;
    return (Token){start == line->at ? TOKEN_END : TOKEN_WORD, start, (size_t)(line->at - start)};
}

static bool parse_hex(const char *text, size_t length, uint32_t *value) {
    *value = 0;
    for (size_t i = 0; i < length; i++) {
        if (hex_digit(text[i]) < 0)
            return false;
        *value = *value << 4 | (uint32_t)hex_digit(text[i]);
    }
    return length > 0 && length <= 6;
}

static bool parse_code(FontParser *parser, Token word, uint8_t *code) {
    uint32_t value;
    if (!parse_hex(word.text, word.length, &value) || value < ROM_FIRST_CODE || value > 0xFF)
        return FAIL(parser->error, "'%.*s' is not a ROM code: those are 10 to FF, in hex.",
                    TOKEN_SHOWN(word));
    *code = (uint8_t)value;
    return true;
}

static bool parse_character(FontParser *parser, Token word, uint32_t *character) {
    const char *at = word.text, *end = at + word.length;
    *character = 0;
    if (word_equals(word.text, word.length, "none"))
        return true;
    if (word.length > 2 && word_starts(at, 2, "u+") && parse_hex(at + 2, word.length - 2, character))
        at = end;
    else if (word.length)
        *character = utf8_next(&at, end);
    const bool is_scalar = *character <= 0x10FFFF && (*character < 0xD800 || *character > 0xDFFF);
    return (at == end && is_scalar && !utf8_is_control(*character)) ||
           FAIL(parser->error, "'%.*s' is not one printable character, nor U+XXXX, nor 'none'.",
                TOKEN_SHOWN(word));
}

static bool parse_codes(FontParser *parser) {
    parser->across = 0;
    parser->row = 0;
    for (Token word; (word = next_word(&parser->line)).length; parser->across++) {
        if (parser->across == MAX_ACROSS)
            return FAIL(parser->error, "a block has at most %d codes.", MAX_ACROSS);
        uint8_t *code = &parser->codes[parser->across];
        if (!parse_code(parser, word, code))
            return false;
        if (parser->seen[*code])
            return FAIL(parser->error, "code %02X is drawn twice.", *code);
        parser->seen[*code] = true;
        memset(parser->rom->dots[*code], 0, ROM_ROWS);
    }
    return true;
}

static bool parse_dots(FontParser *parser, Token word, uint8_t *dots) {
    size_t good = 0;
    for (*dots = 0; good < word.length && (word.text[good] == '.' || word.text[good] == '#'); good++)
        *dots = (uint8_t)(*dots << 1 | (word.text[good] == '#'));
    return (good == 5 && word.length == 5) ||
           FAIL(parser->error, "'%.*s' is not a row of dots: write five of '#' and '.'.", TOKEN_SHOWN(word));
}

/* A `char` line or a row of dots: one word for each code of the block. */
static bool parse_columns(FontParser *parser, bool dots) {
    if (dots && parser->row == ROM_ROWS)
        return FAIL(parser->error, "a glyph has at most %d rows. Is a `code` line missing?", ROM_ROWS);
    size_t count = 0;
    for (Token word; (word = next_word(&parser->line)).length; count++) {
        if (count >= parser->across)
            continue;
        const uint8_t code = parser->codes[count];
        if (dots ? !parse_dots(parser, word, &parser->rom->dots[code][parser->row])
                 : !parse_character(parser, word, &parser->rom->characters[code]))
            return false;
    }
    parser->row += dots;
    return count == parser->across ||
           FAIL(parser->error, "this line has %zu column%s, and the `code` line above has %zu.", count,
                plural(count), parser->across);
}

static bool parse_alias(FontParser *parser) {
    Rom *rom = parser->rom;
    RomAlias alias = {0};
    if (!parse_character(parser, next_word(&parser->line), &alias.character))
        return false;
    Token word;
    while ((word = next_word(&parser->line)).length && alias.length < ROM_MAX_SPELLING)
        if (!parse_code(parser, word, &alias.codes[alias.length++]))
            return false;
    if (word.length || !alias.length)
        return FAIL(parser->error, "an alias is a character, then one or two codes.");
    if (rom->alias_count == ROM_MAX_ALIASES)
        return FAIL(parser->error, "a font has at most %d aliases.", ROM_MAX_ALIASES);
    rom->aliases[rom->alias_count++] = alias;
    return true;
}

bool font_read_built_in(RomId id, Rom *rom, Error *error) {
    const BundledFile *file = bundle_find("fonts", word_at(ROM_NAMES, (int)id).s);
    Reader reader;
    reader_open_memory(&reader, file->name, file->text, strlen(file->text));
    const bool good = font_read(&reader, rom, error);
    reader_close(&reader);
    rom->id = id;
    return good;
}

static bool parse_like(FontParser *parser) {
    const Token word = next_word(&parser->line);
    const int id = word_index(word.text, word.length, ROM_NAMES);
    const Label name = label_printf("%s", parser->rom->name);
    if (id < 0 || parser->across || parser->rom->alias_count)
        return FAIL(parser->error,
                    "`like` names a built-in ROM, such as a00, and comes before any glyph or alias.");
    const bool good = font_read_built_in((RomId)id, parser->rom, parser->error);
    memcpy(parser->rom->name, name.s, sizeof parser->rom->name);
    return good;
}

static bool parse_header(FontParser *parser, Token word) {
    const Token version = next_word(&parser->line);
    parser->started = true;
    if (!word_equals(word.text, word.length, "lcdsim-font"))
        return FAIL(parser->error, "a font starts with the line 'lcdsim-font %d'.", FORMAT_VERSION);
    return word_equals(version.text, version.length, label_printf("%d", FORMAT_VERSION).s) ||
           FAIL(parser->error, "this lcdsim reads fonts of format %d, not '%.*s'.", FORMAT_VERSION,
                TOKEN_SHOWN(version));
}

static bool parse_line(FontParser *parser) {
    const Span whole = parser->line;
    Token word = next_word(&parser->line);
    if (!word.length || word.text[0] == ';')
        return true;
    if (!parser->started)
        return parse_header(parser, word);
    enum { NAME, CODE, CHAR, ALIAS, LIKE };
    switch (word_index(word.text, word.length, "name|code|char|alias|like")) {
    case NAME:
        word = next_word(&parser->line);
        if (!word.length || word.length >= sizeof parser->rom->name)
            return FAIL(parser->error, "a name is one word of up to %zu bytes.",
                        sizeof parser->rom->name - 1);
        snprintf(parser->rom->name, sizeof parser->rom->name, "%.*s", TOKEN_SHOWN(word));
        return true;
    case CODE:
        return parse_codes(parser);
    case CHAR:
        return parse_columns(parser, false);
    case ALIAS:
        return parse_alias(parser);
    case LIKE:
        return parse_like(parser);
    default:
        parser->line = whole;
        if (strchr(".#", word.text[0]))
            return parse_columns(parser, true);
        return FAIL(parser->error, "expected name, like, code, char, alias or a row of dots, not '%.*s'.",
                    TOKEN_SHOWN(word));
    }
}

bool font_read(Reader *reader, Rom *rom, Error *error) {
    FontParser parser = {.rom = rom, .error = error};
    *rom = (Rom){.name = "custom"};
    ReadStatus status;
    while ((status = reader_line(reader, &parser.line, error)) != READ_END)
        if (status == READ_FAILED || (status == READ_OK && !parse_line(&parser)))
            return status != READ_FAILED && reader_blame(reader, reader->line, error);
    if (parser.across)
        return true;
    fail_with(error, "this font has no glyphs.");
    return reader_blame(reader, 0, error);
}
