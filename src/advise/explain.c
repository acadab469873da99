#include "advise/explain.h"

#include "base/words.h"
#include "view/describe.h"

typedef struct {
    const char *name;
    const char *if_0, *if_1;
} Flag;

static const Flag flags[] = {
    {"I/D", "AC counts down after each read or write", "AC counts up after each read or write"},
    {"S", "the display stays where it is", "the display shifts with each write to DDRAM"},
    {"D", "the display is off; DDRAM keeps its text", "the display is on"},
    {"C", "no cursor", "a line under the character at AC"},
    {"B", "no blinking", "the character at AC blinks"},
    {"S/C", "move the cursor, which is AC", "shift the whole display, and leave AC"},
    {"R/L", "to the left", "to the right"},
    {"DL", "4-bit bus: two pulses a byte, on DB7-DB4", "8-bit bus: one pulse a byte"},
    {"N", "one line, 00-4F", "two lines, 00-27 and 40-67"},
    {"F", "5x7 dots", "5x10 dots, if N is 0"},
    {"DH", "single height", "double height, if N is 0"},
    {"IS", "table 0: 10-1F shift, and 40-7F address CGRAM",
     "table 1: 10-1F and 40-7F set the bias, icons, power and contrast"},
    {"BS", "a bias of 1/5", "a bias of 1/4"},
    {"Ion", "the icons are off", "the icons are on"},
    {"Bon", "the booster is off, as for a supply of 5 V", "the booster is on, as for a supply of 3.3 V"},
    {"Fon", "the follower is off, so nothing shows", "the follower makes V0"},
    {"FT1", "font table 0, Japanese, or 1, European", "font table 2, Russian, or 3, European"},
    {"G/C", "text mode", "graphics mode, which lcdsim does not model"},
    {"PWR", "the OLED's own power is off", "the OLED's own power is on"},
    {"BF", "ready for the next transfer", "busy: only this read works"},
};

typedef struct {
    const char *bits; /* DB7 to DB0 */
    const char *purpose;
} Layout;

static const Layout layouts[INSTRUCTION_COUNT] = {
    {"0|0|0|0|0|0|0|0", "No datasheet defines 00; lcdsim does nothing."},
    {"0|0|0|0|0|0|0|1", "Fills DDRAM with spaces, sets AC to 00 and I/D to 1, and undoes any shift."},
    {"0|0|0|0|0|0|1|*", "Sets AC to 00 and undoes any shift. DDRAM keeps its text."},
    {"0|0|0|0|0|1|I/D|S", "Says what happens after each byte of data."},
    {"0|0|0|0|1|D|C|B", "Switches the display, the cursor and blinking."},
    {"0|0|0|1|S/C|R/L|*|*", "Moves the cursor or the display one place, and writes nothing."},
    {"0|0|1|DL|N|F|*|*", "Sets the bus width, the lines and the font. It comes first."},
    {"0|1|A5|A4|A3|A2|A1|A0", "Points AC into CGRAM: A5-A3 are the glyph, and A2-A0 its row."},
    {"1|A6|A5|A4|A3|A2|A1|A0", "Points AC into DDRAM: A6-A0 are the address, and the cursor goes there."},
    {"BF|A6|A5|A4|A3|A2|A1|A0", "Reads the busy flag and AC. It works while the controller is busy."},
    {"D7|D6|D5|D4|D3|D2|D1|D0", "Writes a character code to DDRAM, or a row of dots to CGRAM, at AC."},
    {"D7|D6|D5|D4|D3|D2|D1|D0", "Reads the byte at AC. Set the address just before."},
    {"0|0|0|1|BS|F2|F1|F0", "ST7032, table 1. Sets the bias, and with F2-F0 the frame rate."},
    {"0|1|0|0|A3|A2|A1|A0", "ST7032, table 1. Points AC at the icons, which lcdsim does not draw."},
    {"0|1|0|1|Ion|Bon|C5|C4",
     "ST7032, table 1. Switches the icons and the booster. C5 and C4 are the top of the contrast."},
    {"0|1|1|0|Fon|R2|R1|R0", "ST7032, table 1. Switches the voltage follower, with a gain from 1 to 3.75."},
    {"0|1|1|1|C3|C2|C1|C0",
     "ST7032, table 1. Sets the low bits of the contrast: V0 = gain x VDD x (contrast + 36) / 100."},
    {"0|0|0|1|G/C|PWR|1|1", "WS0010. Chooses text or graphics, and switches the OLED's power."},
};

const char *explain_fields(const Chip *chip, Instruction instruction) {
    if (instruction == INSTRUCTION_FUNCTION && chip->extension)
        return chip->family == FAMILY_ST7032 ? "0|0|1|DL|N|DH|0|IS" : "0|0|1|DL|N|F|FT1|FT0";
    return layouts[instruction].bits;
}

static const Flag *flag_named(const char *name) {
    for (size_t i = 0; i < COUNT_OF(flags); i++)
        if (strcmp(flags[i].name, name) == 0)
            return &flags[i];
    return NULL;
}

static void draw_names(Text *text, const char *rs, const char *rw, const char *bits, Style style) {
    text_printf(text, style, "  %3s %3s ", rs, rw);
    for (int i = 0; i < 8; i++)
        text_printf(text, style, " %3s", word_at(bits, i).s);
    text_newline(text);
}

static void draw_heading(Text *text, Instruction instruction) {
    text_put(text, STYLE_BOLD, instruction_name(instruction));
    text_printf(text, STYLE_PLAIN, ". %s\n", layouts[instruction].purpose);
}

static void draw_time(Text *text, const Chip *chip, Instruction instruction) {
    const uint32_t ns = controller_duration_ns(chip, instruction);
    if (ns && chip->fosc_hz <= chip->slowest_hz)
        text_printf(text, STYLE_PLAIN, "It takes %s on the %s at %s kHz.\n", label_time(ns).s, chip->name,
                    label_milli(chip->fosc_hz).s);
    else if (ns)
        text_printf(text, STYLE_PLAIN, "It takes %s on the %s at %s kHz, and %s at %s kHz.\n",
                    label_time(ns).s, chip->name, label_milli(chip->fosc_hz).s,
                    label_time((uint64_t)ns * chip->fosc_hz / chip->slowest_hz).s,
                    label_milli(chip->slowest_hz).s);
    else
        text_put(text, STYLE_PLAIN, "It takes no time.\n");
}

void explain_instruction(Text *text, const Chip *chip, Instruction instruction) {
    const char *bits = explain_fields(chip, instruction);
    draw_heading(text, instruction);
    draw_names(text, "RS", "R/W", "DB7|DB6|DB5|DB4|DB3|DB2|DB1|DB0", STYLE_DIM);
    draw_names(text, instruction == INSTRUCTION_WRITE || instruction == INSTRUCTION_READ ? "1" : "0",
               instruction == INSTRUCTION_STATUS || instruction == INSTRUCTION_READ ? "1" : "0", bits,
               STYLE_ACCENT);
    for (int i = 0; i < 8; i++) {
        const Flag *flag = flag_named(word_at(bits, i).s);
        if (flag)
            text_printf(text, STYLE_PLAIN, "  %3s=0  %s\n  %3s=1  %s\n", flag->name, flag->if_0, flag->name,
                        flag->if_1);
    }
    draw_time(text, chip, instruction);
}

/* The transfer, made on a copy of the controller when it is ready and between bytes. */
static Record rehearse(const Machine *machine, bool rs, bool rw, uint8_t byte) {
    Controller controller = machine->board.units[machine_unit(machine)];
    Record record = {.strobe.pulse = {machine->board.now_ns, machine->board.now_ns, byte, rs, rw},
                     .rom = machine->board.hardware.rom};
    controller.half = controller.half_unseen = false;
    if (rs || !rw)
        controller.busy_until = 0;
    controller_pulse(&controller, &machine->board.chip, &record.strobe.pulse, &record.strobe.effect);
    if (controller.half) {
        record.strobe.pulse.db = (uint8_t)(byte << 4);
        controller_pulse(&controller, &machine->board.chip, &record.strobe.pulse, &record.strobe.effect);
    }
    record.after = controller.reg;
    return record;
}

void explain_transfer(Text *text, const Machine *machine, bool rs, bool rw, uint8_t byte) {
    const Record record = rehearse(machine, rs, rw, byte);
    const Instruction instruction = record.strobe.effect.instruction;
    const char *bits = explain_fields(&machine->board.chip, instruction);
    byte = record.strobe.effect.byte;
    text_printf(text, STYLE_BOLD, "%d %d %02X: ", rs, rw, byte);
    draw_heading(text, instruction);
    draw_names(text, "RS", "R/W", bits, STYLE_ACCENT);
    text_printf(text, STYLE_BOLD, "  %3d %3d ", rs, rw);
    for (int bit = 8; bit--;)
        text_printf(text, STYLE_BOLD, " %3d", byte >> bit & 1);
    text_newline(text);
    for (int i = 0; i < 8; i++) {
        const Flag *flag = flag_named(word_at(bits, i).s);
        const bool set = byte >> (7 - i) & 1;
        if (flag)
            text_printf(text, STYLE_PLAIN, "  %3s=%d  %s\n", flag->name, set, set ? flag->if_1 : flag->if_0);
    }
    if (instruction == INSTRUCTION_CGRAM || instruction == INSTRUCTION_DDRAM)
        text_printf(text, STYLE_PLAIN, "  The address is %02X.\n",
                    byte & (instruction == INSTRUCTION_CGRAM ? 0x3F : 0x7F));
    draw_time(text, &machine->board.chip, instruction);
    Buffer effect = {0};
    describe_effect(&effect, &record);
    text_printf(text, STYLE_GOOD, "If it were sent now: %s.\n", buffer_string(&effect));
    buffer_free(&effect);
}

void explain_diag(Text *text, DiagId id) {
    const DiagInfo *info = diag_info(id);
    text_printf(text, STYLE_BOLD, "%s (%s): %s.\n", info->name, level_name(info->level), info->summary);
    text_printf(text, STYLE_PLAIN, "%s\n", info->story);
}
