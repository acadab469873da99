/* The choice of module, chip, ROM, oscillator and supply, by a command or by an option. */
#include "script/verbs.h"

#include "base/words.h"

void hardware_default(Hardware *hardware, RomShelf *roms) {
    *hardware = (Hardware){.vdd_mv = BOARD_USUAL_VDD_MV};
    module_find(&hardware->module, "16x2");
    rom_shelf_stock(roms, hardware);
}

/* "16 × 2" is 16x2: the words are joined, and look-alikes of x and - are put right. */
static Label module_name(Lexer *lexer) {
    Label name = {""};
    size_t length = 0;
    while (lexer->token.kind == TOKEN_WORD) {
        const Token token = lexer_take(lexer);
        for (const char *at = token.text, *end = at + token.length; at < end && length < 48; at++) {
            const bool times = end - at >= 2 && memcmp(at, "×", 2) == 0;
            const bool dash = end - at >= 3 && memcmp(at, "–", 3) == 0;
            name.s[length++] = (char)(times || *at == '*' ? 'x' : dash ? '-' : *at);
            at += times ? 1 : dash ? 2 : 0;
        }
    }
    return name;
}

static bool parse_module(Module *module, Lexer *lexer) {
    if (lexer->token.kind != TOKEN_WORD)
        return lexer_expected(lexer, "a module such as 16x2");
    const Label name = module_name(lexer);
    if (module_find(module, name.s))
        return true;
    Nearest nearest = {.word = name.s, .length = strlen(name.s)};
    for (size_t i = 0; module_entry(i); i++)
        nearest_offer(&nearest, module_entry(i)->name);
    /* Some catalogues give the rows first. */
    Module turned;
    if (lower(name.s[1]) == 'x' && module_find(&turned, label_printf("%sx%c", name.s + 2, name.s[0]).s))
        nearest.best = label_printf("%s", turned.name);
    return FAIL(
        lexer->error,
        "there is no module '%s'.%s Sizes are 8 to 40 columns by 1, 2 or 4 rows; `show modules` lists them.",
        name.s, nearest_hint(&nearest).s);
}

static bool parse_chip(const Chip **chip, Lexer *lexer) {
    Buffer names = {0};
    int ignored;
    for (size_t i = 0; chip_at(i); i++)
        buffer_printf(&names, "%s%s", i ? "|" : "", chip_at(i)->name);
    const Chip *found = chip_find(lexer->token.text, lexer->token.length);
    if (found) {
        *chip = found;
        lexer_take(lexer);
    } else {
        lexer_choice(lexer, buffer_string(&names), &ignored);
    }
    buffer_free(&names);
    return found;
}

static bool parse_rom(const Rom **rom, Lexer *lexer, const Dialect *dialect) {
    Buffer name = {0}, path = {0};
    const Rom *found = NULL;
    if (lexer_path(lexer, &name)) {
        const char *slash = dialect->path ? strrchr(dialect->path, '/') : NULL;
        if (slash && name.data[0] != '/')
            buffer_add(&path, dialect->path, (size_t)(slash + 1 - dialect->path));
        buffer_add(&path, name.data, name.length);
        found = rom_shelf_get(dialect->roms, name.data, path.data, lexer->error);
    }
    buffer_free(&name);
    buffer_free(&path);
    if (found)
        *rom = found;
    return found;
}

static bool parse_part(Hardware *hardware, HardwarePart part, Lexer *lexer, const Dialect *dialect) {
    int32_t value;
    switch (part) {
    case PART_MODULE:
        return parse_module(&hardware->module, lexer);
    case PART_CHIP:
        return parse_chip(&hardware->chip, lexer);
    case PART_ROM:
        return parse_rom(&hardware->chosen_rom, lexer, dialect);
    case PART_FOSC:
        if (!lexer_milli(lexer, "the clock", "kHz", 10000, 2000000, &value))
            return false;
        hardware->fosc_hz = (uint32_t)value;
        return true;
    default:
        if (!lexer_milli(lexer, "the supply", "V", 2500, 7000, &value))
            return false;
        hardware->vdd_mv = (uint32_t)value;
        return true;
    }
}

bool hardware_parse(Hardware *hardware, HardwarePart part, Lexer *lexer, const Dialect *dialect) {
    const bool good = parse_part(hardware, part, lexer, dialect);
    rom_shelf_stock(dialect->roms, hardware);
    return good;
}

/* Marked work may open by naming real parts. Later, that would be a fresh module for nothing. */
static bool is_fair_choice(const Compiler *compiler, HardwarePart part) {
    const Lexer *lexer = &compiler->lexer;
    Lexer ahead = *lexer;
    Buffer name = {0};
    const bool own_font =
        part == PART_ROM && lexer_path(&ahead, &name) && word_index(name.data, name.length, ROM_NAMES) < 0;
    buffer_free(&name);
    if (own_font)
        return FAIL(lexer->error, "marked work may not bring a font of its own.");
    return (!compiler->has_acted && !compiler->depth) ||
           FAIL(lexer->error,
                "marked work may choose its hardware only at its start, before any transfer or wait.");
}

static bool compile_hardware(Compiler *compiler, HardwarePart part) {
    Dialect *dialect = &compiler->dialect;
    Hardware chosen = dialect->hardware;
    const Chip *before = hardware_chip(&chosen);
    if (dialect->marked && !is_fair_choice(compiler, part))
        return false;
    if (!hardware_parse(&chosen, part, &compiler->lexer, dialect) || !lexer_finish(&compiler->lexer))
        return false;
    if (!(dialect->locked >> part & 1))
        dialect->hardware = chosen;
    if (dialect->marked && !(dialect->locked >> part & 1) &&
        ((part == PART_FOSC && chosen.fosc_hz > chip_default()->fosc_hz) ||
         ((part == PART_MODULE || part == PART_CHIP) && !(dialect->locked >> PART_CHIP & 1) &&
          hardware_chip(&chosen)->instruction_ns < chip_default()->instruction_ns &&
          hardware_chip(&chosen) != before)))
        return FAIL(compiler->lexer.error, "marked work may not choose a faster clock or chip, because that "
                                           "would hide waits that are too short.");
    return emit_data(compiler, OP_HARDWARE, part, &dialect->hardware, sizeof dialect->hardware);
}

bool compile_module(Compiler *compiler) {
    return compile_hardware(compiler, PART_MODULE);
}

bool compile_chip(Compiler *compiler) {
    return compile_hardware(compiler, PART_CHIP);
}

bool compile_rom(Compiler *compiler) {
    return compile_hardware(compiler, PART_ROM);
}

bool compile_fosc(Compiler *compiler) {
    return compile_hardware(compiler, PART_FOSC);
}

bool compile_vdd(Compiler *compiler) {
    return compile_hardware(compiler, PART_VDD);
}
