/* Commands that set up the host, the power, the light and the wires. */
#include "script/verbs.h"

#include "adapter/backpack.h"
#include "base/words.h"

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
            return FAIL(lexer->error, "give two different lines.");
    }
    return emit_data(compiler, OP_WIRE, 0, &wire, sizeof wire);
}
