#include "view/describe.h"

#include "lcd/glass.h"

#include <inttypes.h>

Instruction record_instruction(const Record *record) {
    return registers_decode(&record->strobe.effect.before, record->strobe.pulse.rs, record->strobe.pulse.rw,
                            record->result.byte);
}

static void describe_shift(Buffer *text, const Registers *reg) {
    const int left = registers_shift(reg);
    buffer_printf(text, "shift → %d%s", left < 0 ? -left : left, !left ? "" : left > 0 ? " left" : " right");
}

static void describe_access(Buffer *text, const Record *record) {
    const Effect *effect = &record->strobe.effect;
    const Registers *before = &effect->before;
    const Label what = before->cgram ? label_bits(effect->byte, 5) : rom_label(record->rom, effect->byte);
    const char *ram = before->cgram ? "CGRAM" : "DDRAM";
    if (before->extra.at_icons || before->extra.graphics) {
        buffer_printf(text, "%s",
                      before->extra.at_icons ? "to the icons, which are not drawn"
                                             : "graphics, which are not modelled");
        return;
    }
    if (before->ac_unknown) {
        buffer_printf(text, "%s, at an address set before the capture", what.s);
        return;
    }
    if (effect->instruction == INSTRUCTION_READ)
        buffer_printf(text, "%s ← DR", what.s);
    else if (effect->quirk == QUIRK_DATA_LOST)
        buffer_printf(text, "%s is lost: there is no DDRAM %02X", what.s, before->ac);
    else
        buffer_printf(text, "%s → %s %02X", what.s, ram, before->ac);
    buffer_printf(text, ", AC → %02X", record->after.ac);
    if (record->after.shift != before->shift) {
        buffer_printf(text, ", ");
        describe_shift(text, &record->after);
    }
}

static void describe_extra(Buffer *text, const Effect *effect, const Extras *extra) {
    if (effect->instruction == INSTRUCTION_BIAS)
        buffer_printf(text, "bias 1/%d, frame rate %d", extra->bias ? 4 : 5, extra->frame);
    else if (effect->instruction == INSTRUCTION_ICON)
        buffer_printf(text, "data now goes to icon %X", effect->byte & 15U);
    else if (effect->instruction == INSTRUCTION_POWER)
        buffer_printf(text, "icons %s, booster %s, contrast %d", on_off(extra->icons), on_off(extra->booster),
                      extra->contrast);
    else if (effect->instruction == INSTRUCTION_FOLLOWER)
        buffer_printf(text, "follower %s, gain step %d", on_off(extra->follower), extra->gain);
    else if (effect->instruction == INSTRUCTION_CONTRAST)
        buffer_printf(text, "contrast %d of 63", extra->contrast);
    else
        buffer_printf(text, "%s mode, power %s", extra->graphics ? "graphics" : "text",
                      on_off(!extra->unpowered));
}

static void describe_done(Buffer *text, const Record *record) {
    const Effect *effect = &record->strobe.effect;
    const Registers *before = &effect->before, *reg = &record->after;
    switch (effect->instruction) {
    case INSTRUCTION_NONE:
        buffer_printf(text, "%s",
                      effect->quirk == QUIRK_RESYNCHRONISED ? "the fifth 0: back in step, in 8-bit mode"
                                                            : "nothing happens");
        break;
    case INSTRUCTION_CLEAR:
    case INSTRUCTION_HOME:
        buffer_printf(text, "%sAC → 00%s", effect->instruction == INSTRUCTION_CLEAR ? "DDRAM all 20, " : "",
                      reg->shift      ? ", but the shift stays"
                      : before->shift ? ", shift → 0"
                                      : "");
        break;
    case INSTRUCTION_ENTRY:
        buffer_printf(text, "AC counts %s, display %s", reg->id ? "up" : "down",
                      !reg->s   ? "stays"
                      : reg->id ? "shifts left"
                                : "shifts right");
        break;
    case INSTRUCTION_DISPLAY:
        buffer_printf(text, "display %s, cursor %s, blink %s", on_off(reg->d), on_off(reg->c),
                      on_off(reg->b));
        break;
    case INSTRUCTION_SHIFT:
        buffer_printf(text, "%s %s, ", effect->byte & 8 ? "display" : "cursor",
                      effect->byte & 4 ? "right" : "left");
        if (effect->byte & 8)
            describe_shift(text, reg);
        else
            buffer_printf(text, "AC %02X → %02X", before->ac, reg->ac);
        break;
    case INSTRUCTION_FUNCTION:
        buffer_printf(text, "%d-bit, %d-line, %s", reg->dl ? 8 : 4, reg->n + 1,
                      registers_tall(reg) ? "5x10"
                      : reg->extra.dh     ? "5x16"
                                          : "5x7");
        /* Of all the chips, only the ST7032 ever has a frame rate or a contrast. */
        if (reg->extra.is_oled || reg->extra.frame || reg->extra.contrast || reg->extra.is)
            buffer_printf(text, ", %s %d%s", reg->extra.is_oled ? "font" : "table",
                          reg->extra.is_oled ? reg->extra.ft : reg->extra.is,
                          effect->quirk == QUIRK_IGNORED ? ": ignored" : "");
        break;
    case INSTRUCTION_CGRAM:
        buffer_printf(text, "AC → CGRAM %02X: slot %d, row %d", reg->ac,
                      registers_tall(reg) ? reg->ac / 16 * 2 : reg->ac / 8,
                      reg->ac % (registers_tall(reg) ? 16 : 8) + 1);
        break;
    case INSTRUCTION_DDRAM:
        buffer_printf(text, "AC %s%02X → %02X", before->cgram ? "CGRAM " : "", before->ac, reg->ac);
        break;
    case INSTRUCTION_STATUS:
        buffer_printf(text, "BF %d, AC %02X", effect->byte >> 7, effect->byte & 0x7F);
        break;
    case INSTRUCTION_WRITE:
    case INSTRUCTION_READ:
        describe_access(text, record);
        break;
    default:
        describe_extra(text, effect, &reg->extra);
        break;
    }
}

void describe_effect(Buffer *text, const Record *record) {
    const Outcome outcome = record->strobe.effect.outcome;
    if (outcome == OUTCOME_DONE)
        describe_done(text, record);
    else if (outcome == OUTCOME_HALF)
        buffer_printf(text, "%s",
                      record->strobe.effect.second ? "its high half came before the capture"
                                                   : "the low half comes next");
    else
        buffer_printf(text, "LOST: %s",
                      outcome == OUTCOME_DROPPED ? "the controller is busy" : "the power is off");
    if (record->strobe.effect.slipped)
        buffer_printf(text, " (halves differ)");
}

void describe_record(Text *text, const Record *record) {
    static const char *const enables[] = {"", "E1 ", "E2 ", "E1+2 "};
    const Pulse *pulse = &record->strobe.pulse;
    const bool whole = record->result.completes;
    Buffer effect = {0};
    describe_effect(&effect, record);
    text_printf(text, STYLE_DIM, "%5s  ", label_printf("#%" PRIu64, record->number).s);
    text_printf(text, STYLE_BOLD, "%s%d %d ", enables[record->units], pulse->rs, pulse->rw);
    text_put(
        text, STYLE_BOLD,
        (whole ? label_printf("%02X", record->result.byte) : label_printf("%X_", record->result.byte >> 4))
            .s);
    text_printf(text, STYLE_ACCENT, "  %-17s  ",
                whole                          ? instruction_name(record_instruction(record))
                : record->strobe.effect.second ? "Low half"
                                               : "High half");
    text_put(text, outcome_is_loss(record->strobe.effect.outcome) ? STYLE_ERROR : STYLE_PLAIN,
             buffer_string(&effect));
    buffer_free(&effect);
}

void describe_diag(Text *text, const Diag *diag, const char *where) {
    static const Style styles[] = {STYLE_NOTE, STYLE_WARNING, STYLE_ERROR};
    const DiagInfo *info = diag_info(diag->id);
    const size_t first = (size_t)diag->summary_length;
    text_printf(text, STYLE_BOLD, "%s%s", where, *where ? ": " : "");
    text_printf(text, styles[info->level], "%s: ", level_name(info->level));
    text_add(text, STYLE_PLAIN, diag->message, first);
    for (const char *line = diag->message + first; *line++; line += strcspn(line, "\n"))
        text_printf(text, STYLE_PLAIN, "\n  %.*s", (int)strcspn(line, "\n"), line);
    text_printf(text, styles[info->level], " [%s]", info->name);
    if (diag->count > 1)
        text_printf(text, STYLE_DIM, " (%" PRIu64 " times)", diag->count);
    text_newline(text);
}

Label describe_ac(const Board *board, int unit) {
    const Registers *reg = &board->units[unit].reg;
    Position at;
    if (reg->cgram)
        return label_printf("CGRAM slot %d", registers_tall(reg) ? reg->ac / 16 * 2 : reg->ac / 8);
    return glass_cursor(board, unit, &at) ? label_printf("DDRAM row %d col %d", at.row + 1, at.column + 1)
                                          : label_printf("DDRAM off glass");
}

Label describe_hardware(const Board *board) {
    const Hardware *hardware = &board->hardware;
    return label_printf(
        "%s · %s · %s%s%s", hardware->module.name, board->chip.name, hardware->rom->name,
        hardware->fosc_hz ? label_printf(" · %s kHz", label_milli(hardware->fosc_hz).s).s : "",
        hardware->vdd_mv != BOARD_USUAL_VDD_MV ? label_printf(" · %s V", label_milli(hardware->vdd_mv).s).s
                                               : "");
}

void describe_wires(Text *text, const Machine *machine) {
    const Harness *harness = &machine->board.harness;
    Buffer faults = {0};
    harness_describe(harness, machine->host.four_wires, &faults);
    if (harness->hidden)
        text_put(text, STYLE_PLAIN,
                 "The wires are hidden. `wire LINE ok` mends one, and `wire show` gives up.\n");
    else if (harness->faulty)
        text_printf(text, STYLE_PLAIN, "%s. `wire ok` mends the wires.\n", faults.data);
    else
        text_put(text, STYLE_PLAIN, "The wires have no fault: the module sees what the host sends.\n");
    buffer_free(&faults);
}

void describe_bench(Text *text, const Machine *machine, const Op *op) {
    const Board *board = &machine->board;
    const bool failed = machine->checker.units[0].protocol.reset_failed;
    if (op->kind == OP_HARDWARE)
        text_printf(text, STYLE_DIM, "%s, freshly powered.\n", describe_hardware(board).s);
    else if (op->kind == OP_POWER && !board->powered)
        text_put(text, STYLE_DIM, "The power is off.\n");
    else if (op->kind == OP_POWER && failed)
        text_printf(text, STYLE_DIM, "The reset failed%s: every setting and both RAMs hold random values.\n",
                    op->arg == POWER_ON ? ", as the power was off for under 1 ms (`wait 1ms` first)" : "");
    else if (op->kind == OP_POWER)
        text_put(text, STYLE_DIM, "The power is on.\n");
    else if (op->kind == OP_WIRE && !board->harness.hidden)
        describe_wires(text, machine);
}
