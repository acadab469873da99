#include "view/trainer.h"

#include "base/utf8.h"
#include "base/words.h"
#include "lcd/glass.h"

enum { DIAGRAM_FROM = 39, DIAGRAM_WIDTH = 37 };

Pins trainer_pin(int index) {
    return (Pins)(index < 2 ? PIN_RS << index : 0x80 >> (index - 2));
}

/* Whether only DB7-DB4 count. */
static bool trainer_is_narrow(const Machine *machine) {
    return !machine->board.units[machine_unit(machine)].reg.dl || machine->host.bus == 4;
}

Label trainer_command(const Machine *machine, Switches switches) {
    const bool narrow = trainer_is_narrow(machine);
    return label_printf("%d %d %s%s%s", (switches.levels & PIN_RS) != 0, (switches.levels & PIN_RW) != 0,
                        label_bits(switches.levels >> 4, 4).s, narrow ? "" : " ",
                        narrow ? "" : label_bits(switches.levels, 4).s);
}

/* What the button would send. */
static void draw_decoding(Text *text, const Machine *machine, Pins levels) {
    const Controller *controller = &machine->board.units[machine_unit(machine)];
    const bool rs = levels & PIN_RS, rw = levels & PIN_RW;
    const uint8_t byte = (uint8_t)(controller->half ? (controller->half_db & 0xF0) | (levels & PIN_DB) >> 4
                                   : trainer_is_narrow(machine) ? levels | PIN_DB_LOW
                                                                : levels);
    if (!rw && !controller->reg.dl && !controller->half) {
        text_printf(text, STYLE_ACCENT, " %X_: the high half of a byte", byte >> 4);
        return;
    }
    text_put(text, STYLE_BOLD, rw ? " " : label_printf(" %02X: ", byte).s);
    text_put(text, STYLE_ACCENT, instruction_name(registers_decode(&controller->reg, rs, rw, byte)));
    if (rs && !rw && !controller->reg.cgram)
        text_printf(text, STYLE_PLAIN, " %s", rom_label(machine->board.hardware.rom, byte).s);
}

static void draw_controls(Text *text, const Machine *machine, Switches switches, int line) {
    for (int i = 0; i < TRAINER_SWITCHES; i++) {
        const bool high = switches.levels & trainer_pin(i), chosen = i == switches.chosen;
        const bool unused = i >= 2 && (switches.levels & PIN_RW || (i >= 6 && trainer_is_narrow(machine)));
        const Style style = unused ? STYLE_DIM : high ? STYLE_GOOD : STYLE_PLAIN;
        if (line == 0)
            text_printf(text, STYLE_ACCENT, " %-2s", word_at("RS|RW|D7|D6|D5|D4|D3|D2|D1|D0", i).s);
        else if (line < 3)
            text_put(text, high == (line == 1) ? style : STYLE_DIM, high == (line == 1) ? " █ " : " │ ");
        else
            text_printf(text, chosen ? STYLE_WARNING : style, "%c%c%c", chosen ? '[' : ' ',
                        unused ? '-' : '0' + high, chosen ? ']' : ' ');
    }
    text_put(text, STYLE_BOLD, word_at(" | ┌───┐| │ E │| └───┘", line).s);
}

enum {
    TO_IR = 1,
    TO_DR = 2,
    TO_BF = 4,
    TO_MODES = 8,
    IR_TO_AC = 16,
    IN_DDRAM = 32,
    IN_CGRAM = 64,
    VIA_ROM = 128,
    VIA_CGRAM = 256,
    CLEARS = 512,
    AT_PINS = 1024,
    READS_AC = 2048
};

/* The parts of the chip that the last pulse went through. */
static unsigned last_path(const Machine *machine) {
    const Effect *effect = &machine->last.strobe.effect;
    if (!machine->pulses || effect->outcome != OUTCOME_DONE)
        return !machine->pulses ? 0 : AT_PINS | (effect->outcome == OUTCOME_DROPPED ? TO_BF : 0);
    Position at;
    const bool shows = effect->instruction == INSTRUCTION_WRITE && machine->last.after.d &&
                       glass_locate(&machine->board, machine->last.strobe.unit,
                                    ddram_cell(&effect->before, effect->before.ac), &at);
    switch (effect->instruction) {
    case INSTRUCTION_WRITE:
    case INSTRUCTION_READ:
        return AT_PINS | TO_DR |
               (effect->before.cgram ? IN_CGRAM
                                     : IN_DDRAM | (!shows                          ? 0
                                                   : effect->byte < ROM_FIRST_CODE ? VIA_CGRAM
                                                                                   : VIA_ROM));
    case INSTRUCTION_STATUS:
        return AT_PINS | TO_BF | READS_AC;
    case INSTRUCTION_CLEAR:
        return AT_PINS | TO_IR | IR_TO_AC | CLEARS;
    case INSTRUCTION_HOME:
    case INSTRUCTION_CGRAM:
    case INSTRUCTION_DDRAM:
        return AT_PINS | TO_IR | IR_TO_AC;
    default:
        return AT_PINS | TO_IR |
               (effect->instruction == INSTRUCTION_NONE                           ? 0
                : effect->instruction == INSTRUCTION_SHIFT && !(effect->byte & 8) ? IR_TO_AC
                                                                                  : TO_MODES);
    }
}

/* A wire that is lit is also heavy, so that it shows without colour. */
static const char *heavy(const char *light) {
    static const char *const pairs[][2] = {{"─", "━"}, {"│", "┃"}, {"┌", "┏"}, {"┐", "┓"},
                                           {"└", "┗"}, {"┘", "┛"}, {"┬", "┳"}, {"┼", "╋"}};
    for (size_t i = 0; i < COUNT_OF(pairs); i++)
        if (strcmp(light, pairs[i][0]) == 0)
            return pairs[i][1];
    return light;
}

static void draw_diagram(Text *text, const Machine *machine, int line) {
    const Controller *controller = &machine->board.units[machine_unit(machine)];
    const Label dr = label_printf("[DR %02X]", controller->dr),
                ir = label_printf("[IR %02X]", controller->ir),
                ac = label_printf("[AC %02X]", controller->reg.ac),
                bf = label_printf("[BF %d]", board_busy(&machine->board, machine_unit(machine))),
                half = controller->half ? label_printf("  [half %X_ waits]", controller->half_db >> 4)
                                        : (Label){""};
    const unsigned path = last_path(machine), ddram = IN_DDRAM | CLEARS;
    const struct {
        size_t line;
        const char *part;
        unsigned lit_by;
    } parts[] = {{0, "      ┌─", TO_DR},
                 {0, dr.s, TO_DR},
                 {0, "─┬", TO_DR},
                 {0, "─", IN_DDRAM},
                 {0, "[DDRAM]", ddram},
                 {0, "─", VIA_ROM},
                 {0, "[ROM]", VIA_ROM},
                 {0, "─┐", VIA_ROM},
                 {1, "      │", TO_DR},
                 {1, "         │", IN_CGRAM},
                 {1, "    │", ddram},
                 {1, "          │", VIA_ROM},
                 {2, "[pins]", AT_PINS},
                 {2, "┼", TO_IR | TO_DR | TO_BF},
                 {2, "─", TO_IR},
                 {2, ir.s, TO_IR},
                 {2, "─", IR_TO_AC},
                 {2, "│", IN_CGRAM},
                 {2, "─", IR_TO_AC},
                 {2, ac.s, IR_TO_AC | IN_DDRAM | IN_CGRAM | READS_AC},
                 {2, "    ", 0},
                 {2, "[glass]", VIA_ROM | VIA_CGRAM},
                 {3, "      │", TO_BF},
                 {3, "    │", TO_MODES},
                 {3, "    │", IN_CGRAM},
                 {3, "    │", IN_CGRAM},
                 {3, "          │", VIA_CGRAM},
                 {4, "      │ ", TO_BF},
                 {4, "[modes]", TO_MODES},
                 {4, " └─", IN_CGRAM},
                 {4, "[CGRAM]", IN_CGRAM | VIA_CGRAM},
                 {4, "───────┘", VIA_CGRAM},
                 {5, "      └─", TO_BF},
                 {5, bf.s, TO_BF}};
    for (size_t i = 0; i < COUNT_OF(parts); i++) {
        const bool lit = path & parts[i].lit_by, is_block = *parts[i].part == '[';
        for (const char *at = parts[i].part, *end = at + strlen(at);
             parts[i].line == (size_t)line && at < end;) {
            const Label mark = label_printf("%s", utf8_encode(utf8_next(&at, end)).s);
            text_put(text,
                     is_block ? (lit ? STYLE_MARK : STYLE_PLAIN)
                     : lit    ? STYLE_GOOD
                              : STYLE_DIM,
                     lit ? heavy(mark.s) : mark.s);
        }
    }
    text_put(text, STYLE_WARNING, line == TRAINER_LINES - 1 ? half.s : "");
}

void trainer_draw(Text *text, const Machine *machine, Switches switches, int width) {
    for (int line = 0; line < TRAINER_LINES; line++) {
        if (line < TRAINER_CONTROL_LINES)
            draw_controls(text, machine, switches, line);
        else if (switches.chosen != TRAINER_IS_SHOWN && line == TRAINER_CONTROL_LINES)
            draw_decoding(text, machine, switches.levels);
        else if (switches.chosen != TRAINER_IS_SHOWN)
            text_put(text, STYLE_DIM, " ←→ choose  Space flips  Enter is E");
        if (width >= DIAGRAM_FROM + DIAGRAM_WIDTH) {
            text_pad(text, DIAGRAM_FROM);
            draw_diagram(text, machine, line);
        }
        text_newline(text);
    }
}
