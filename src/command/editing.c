/* The console's side of the glyph editor. */
#include "command/handlers.h"

int console_read_glyph(const Console *console, int slot, uint8_t rows[GLASS_MAX_CELL_HEIGHT]) {
    const Machine *machine = console_machine(console);
    const int unit = machine_unit(machine);
    const Controller *controller = &machine->board.units[unit];
    const int top = cgram_glyph_address(&controller->reg, (unsigned)slot);
    const int count = MIN(cgram_glyph_rows(&controller->reg), machine->board.hardware.module.cell_height);
    for (int row = 0; row < count; row++)
        rows[row] = machine->checker.units[unit].glyphs.written >> (top + row) & 1
                        ? controller->cgram[top + row] & 0x1F
                        : 0;
    return count;
}

void console_write_glyph(Console *console, int slot, const uint8_t *rows, int count) {
    const unsigned manual = console_machine(console)->host.manual;
    const Op ops[] = {{.kind = OP_PACE},
                      {.kind = OP_GLYPH, .arg = (unsigned)slot, .data = rows, .size = (size_t)count},
                      {.kind = OP_PACE, .arg = manual}};
    console_insert(console, ops, COUNT_OF(ops));
    console_flush(console);
}

void console_place_glyph(Console *console, int slot) {
    const Machine *machine = console_machine(console);
    const Registers *reg = &machine->board.units[machine_unit(machine)].reg;
    const uint8_t code = (uint8_t)slot;
    const uint8_t setup[] = {0x80, 0x0C};
    const bool unused = !reg->d && !machine->checker.units[0].text.function_set.transfer;
    Op ops[4] = {{.kind = OP_PACE}};
    size_t count = 1;
    if (unused)
        ops[count++] = (Op){.kind = OP_INIT};
    else if (reg->cgram || !reg->d)
        ops[count++] =
            (Op){.kind = OP_SEND, .data = setup + !reg->cgram, .size = (size_t)reg->cgram + !reg->d};
    ops[count++] = (Op){.kind = OP_SEND, .arg = PIN_RS, .data = &code, .size = 1};
    ops[count++] = (Op){.kind = OP_PACE, .arg = machine->host.manual};
    console_insert(console, ops, count);
    console_flush(console);
}

void console_describe_glyph(const Console *console, Text *text, int slot) {
    uint8_t rows[GLASS_MAX_CELL_HEIGHT];
    const int count = console_read_glyph(console, slot, rows);
    text_printf(text, STYLE_BOLD, "glyph %d", slot);
    for (int row = 0; row < count; row++)
        text_printf(text, STYLE_PLAIN, " %02X", rows[row]);
    text_printf(text, STYLE_BOLD, "\nconst uint8_t glyph%d[%d] = {", slot, count);
    for (int row = 0; row < count; row++)
        text_printf(text, STYLE_PLAIN, "%s0x%02X", row ? ", " : "", rows[row]);
    text_put(text, STYLE_BOLD, "};\n");
}

void console_leave_editor(Console *console) {
    console_describe_glyph(console, &console->reply, console->display.edit_slot);
    console->display.edit_slot = NOT_GIVEN;
    if (console->tutorial.on)
        tutorial_judge(console, NULL);
    console_flush(console);
}

bool run_edit(Console *console, Lexer *lexer) {
    uint8_t slot;
    if (!lexer_address(lexer, "a slot", 7, &slot) || !lexer_finish(lexer))
        return false;
    if (!console_machine(console)->board.powered)
        return FAIL(lexer->error, "the power is off, so CGRAM cannot be written.");
    if (console->settings.interactive)
        console->display.edit_slot = slot;
    else
        console_describe_glyph(console, &console->reply, slot);
    return true;
}
