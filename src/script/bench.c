/* Commands that choose the hardware, and set up the host and the supply. */
#include "script/verbs.h"

#include "adapter/backpack.h"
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
        return FAIL(compiler->lexer.error,
                    "marked work may not choose a faster clock or chip, which would stand in for its waits.");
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

/* An operation whose `arg` is a word's place in the list, times `scale`, plus `first`. */
static bool compile_setting(Compiler *compiler, OpKind kind, const char *words, unsigned first,
                            unsigned scale) {
    int index;
    return lexer_choice(&compiler->lexer, words, &index) &&
           emit(compiler, kind, first + (unsigned)index * scale);
}

bool compile_pace(Compiler *compiler) {
    return compile_setting(compiler, OP_PACE, "auto|manual", 0, 1);
}

bool compile_bus(Compiler *compiler) {
    return compile_setting(compiler, OP_BUS, "auto|4|8", 0, 4);
}

bool compile_select(Compiler *compiler) {
    const Module *module = &compiler->dialect.hardware.module;
    if (module->units == 1 && word_equals(compiler->lexer.token.text, compiler->lexer.token.length, "2"))
        return FAIL(compiler->lexer.error, "the %s has one controller. Use `module 40x4` for two.",
                    module->name);
    return compile_setting(compiler, OP_SELECT, "1|2|both", 1, 1);
}

bool compile_backpack(Compiler *compiler) {
    return compile_setting(compiler, OP_BACKPACK, BACKPACK_NAMES, 0, 1);
}

bool compile_backlight(Compiler *compiler) {
    int setting;
    uint32_t colour = 0;
    if (!lexer_choice(&compiler->lexer, "off|on|rgb", &setting))
        return false;
    for (int i = 0; setting == 2 && i < 3; i++) {
        uint8_t level;
        if (!lexer_byte(&compiler->lexer, &level))
            return false;
        colour = colour << 8 | level;
    }
    colour |= BOARD_COLOURED;
    return emit_data(compiler, OP_BACKLIGHT, setting > 0, &colour, setting == 2 ? sizeof colour : 0);
}

bool compile_ready(Compiler *compiler) {
    return emit(compiler, OP_READY, 0);
}

bool compile_sampled(Compiler *compiler) {
    uint64_t ns;
    if (!lexer_time(&compiler->lexer, &ns))
        return false;
    if (ns > SECOND)
        return FAIL(compiler->lexer.error, "a sample period is at most 1s.");
    return emit_data(compiler, OP_SAMPLED, 0, &(uint32_t){(uint32_t)ns}, sizeof(uint32_t));
}

bool compile_wait(Compiler *compiler) {
    uint64_t ns;
    if (!lexer_time(&compiler->lexer, &ns))
        return false;
    compiler->time_ns += compiler->passes * (double)ns;
    return emit_data(compiler, OP_WAIT, 0, &ns, sizeof ns);
}

bool compile_power(Compiler *compiler) {
    Lexer *lexer = &compiler->lexer;
    int action;
    uint64_t seed = 1;
    if (!lexer_choice(lexer, "on|off|glitch", &action) ||
        (action == POWER_GLITCH && !lexer_done(lexer) &&
         !lexer_count(lexer, "the seed", 0, UINT32_MAX, &seed)))
        return false;
    return emit_data(compiler, OP_POWER, (unsigned)action, &(uint32_t){(uint32_t)seed}, sizeof(uint32_t));
}

bool compile_start(Compiler *compiler) {
    int index;
    if (!lexer_choice(&compiler->lexer, START_NAMES, &index))
        return false;
    Start start = {.mode = (StartMode)index};
    bool *const options[] = {&start.half[0], &start.half[1], &start.ac_unknown};
    for (; !lexer_done(&compiler->lexer); *options[index] = true)
        if (!lexer_choice(&compiler->lexer, "half|half2|unaddressed", &index))
            return false;
    return emit_data(compiler, OP_START, 0, &start, sizeof start);
}

bool compile_contrast(Compiler *compiler) {
    int32_t mv;
    return lexer_milli(&compiler->lexer, "V0", "V", -9000, 7000, &mv) &&
           emit_data(compiler, OP_CONTRAST, 0, &mv, sizeof mv);
}

static bool take_line(Lexer *lexer, Line *line) {
    static const char other_names[] = "|r/w|en|db0|db1|db2|db3|db4|db5|db6|db7";
    int index = lexer_accept(lexer, other_names);
    if (index < 0 && !lexer_choice(lexer, LINE_NAMES, &index))
        return false;
    *line = (Line)index;
    return true;
}

static bool take_level(Lexer *lexer, Wire *wire) {
    enum { OPEN = WIRE_MEND + 1 };
    int level;
    if (!lexer_choice(lexer, "low|high|ok|open", &level))
        return false;
    /* Every input but E has a pull-up. */
    wire->action = level != OPEN ? (WireAction)level : wire->line == LINE_E ? WIRE_LOW : WIRE_HIGH;
    return true;
}

bool compile_wire(Compiler *compiler) {
    Lexer *lexer = &compiler->lexer;
    const int action = lexer_accept(lexer, "swap|bridge|reverse|ok|hide|show");
    Wire wire = {.action = (WireAction)(WIRE_SWAP + action)};
    if (action < 0 && !(take_line(lexer, &wire.line) && take_level(lexer, &wire)))
        return false;
    if (wire.action == WIRE_SWAP || wire.action == WIRE_BRIDGE) {
        if (!take_line(lexer, &wire.line) || !take_line(lexer, &wire.other))
            return false;
        if (wire.line == wire.other)
            return FAIL(lexer->error, "that takes two different lines.");
    }
    return emit_data(compiler, OP_WIRE, 0, &wire, sizeof wire);
}
