/* The views of the RAMs, the address map and the font. */
#include "view/views.h"

#include "base/utf8.h"
#include "lcd/glass.h"

static uint32_t narrow_character(const Rom *rom, uint8_t code) {
    const uint32_t character = rom_character(rom, code);
    return utf8_width(character) == 1 ? character : 0x2592;
}

static int last_written_cell(const TextCheck *check) {
    int last = -1;
    for (int cell = 0; cell < DDRAM_SIZE; cell++)
        if (check->origin[cell].transfer > (last < 0 ? 0 : check->origin[last].transfer))
            last = cell;
    return last;
}

/* Says which of these cells are on the glass. Shifting can make that two stretches. */
static void describe_shown(Text *text, const Board *board, int unit, int first, int count) {
    const Registers *reg = &board->units[unit].reg;
    Position at;
    int stretches = 0;
    for (int cell = first, start = -1; cell <= first + count; cell++) {
        const bool shown = cell < first + count && glass_locate(board, unit, cell, &at);
        if (!shown && start >= 0)
            text_printf(text, STYLE_DIM, "%s%02X-%02X", stretches++ ? "," : " ", ddram_address(reg, start),
                        ddram_address(reg, cell - 1));
        start = !shown ? -1 : start < 0 ? cell : start;
    }
}

static void ddram_row(Text *text, const Machine *machine, int unit, int first, int count, int across) {
    const Board *board = &machine->board;
    const Controller *controller = &board->units[unit];
    const Registers *reg = &controller->reg;
    const int ac = reg->cgram || reg->ac_unknown ? -1 : ddram_cell(reg, reg->ac);
    const int last = last_written_cell(&machine->checker.units[unit].text);
    Position at;
    text_printf(text, STYLE_ACCENT, "%02X:", ddram_address(reg, first));
    for (int cell = first; cell <= first + count; cell++) {
        const bool inside = cell < first + count;
        text_put(text, STYLE_BOLD,
                 inside && cell == ac             ? "["
                 : cell > first && cell - 1 == ac ? "]"
                 : inside && cell == last         ? "*"
                                                  : " ");
        if (inside)
            text_printf(text,
                        cell == last                           ? STYLE_MARK
                        : glass_locate(board, unit, cell, &at) ? STYLE_SHOWN
                                                               : STYLE_DIM,
                        "%02X", controller->ddram[cell]);
    }
    text_pad(text, 3 * across + 4);
    text_put(text, STYLE_DIM, "│");
    for (int cell = first; cell < first + count; cell++)
        text_put(text, cell == last ? STYLE_MARK : STYLE_PLAIN,
                 utf8_encode(narrow_character(board->hardware.rom, controller->ddram[cell])).s);
    text_pad(text, 4 * across + 5);
    text_put(text, STYLE_DIM, "│");
    describe_shown(text, board, unit, first, count);
    text_newline(text);
}

/* Whether these cells have text, AC, or a place on the glass. */
static bool is_of_interest(const Board *board, int unit, int first, int count) {
    const Controller *controller = &board->units[unit];
    bool found = false;
    Position at;
    for (int cell = first; cell < first + count; cell++)
        found |= controller->ddram[cell] != ' ' || glass_locate(board, unit, cell, &at) ||
                 (!controller->reg.cgram && cell == ddram_cell(&controller->reg, controller->reg.ac));
    return found;
}

static void draw_ddram(Text *text, const Machine *machine, int unit, int width, bool briefly) {
    const int across = width >= 70 ? 16 : 8, line_size = registers_line(&machine->board.units[unit].reg);
    text_put(text, STYLE_ACCENT, "   ");
    for (int column = 0; column < across; column++)
        text_printf(text, STYLE_ACCENT, " +%X", column);
    text_printf(text, STYLE_ACCENT, "  %.*s", across, "0123456789ABCDEF");
    text_put(text, STYLE_DIM, "  glass\n");
    for (int first = 0, count; first < 2 * registers_half(&machine->board.units[unit].reg); first += count) {
        count = MIN(across, line_size - first % line_size);
        if (!briefly || is_of_interest(&machine->board, unit, first, count))
            ddram_row(text, machine, unit, first, count, across);
    }
}

void view_ddram(Text *text, const Machine *machine, int unit, int width) {
    draw_ddram(text, machine, unit, width, false);
}

void view_ddram_briefly(Text *text, const Machine *machine, int unit, int width) {
    draw_ddram(text, machine, unit, width, true);
}

/* A row's dots, or none if it was never written. */
static unsigned written_dots(const Machine *machine, int unit, int address) {
    return machine->checker.units[unit].glyphs.written >> address & 1
               ? machine->board.units[unit].cgram[address]
               : 0;
}

static void cgram_row(Text *text, const Machine *machine, int unit, int address) {
    const Controller *controller = &machine->board.units[unit];
    const bool written = machine->checker.units[unit].glyphs.written >> address & 1;
    const bool at_ac = controller->reg.cgram && controller->reg.ac == address;
    text_put(text, STYLE_BOLD, at_ac ? "[" : " ");
    text_put(text, written ? STYLE_PLAIN : STYLE_DIM,
             written ? label_printf("%02X", controller->cgram[address]).s : "--");
    text_put(text, STYLE_BOLD, at_ac ? "]" : " ");
    for (int bit = GLASS_CELL_WIDTH; bit--;) {
        const bool lit = written_dots(machine, unit, address) >> bit & 1;
        text_put(text, lit ? STYLE_PLAIN : STYLE_DIM, lit ? "█" : written ? "·" : " ");
    }
}

/* Two rows on one line, without their codes. */
static void cgram_pair(Text *text, const Machine *machine, int unit, int address) {
    static const char *const halves[] = {" ", "▀", "▄", "█"};
    const Registers *reg = &machine->board.units[unit].reg;
    const unsigned upper = written_dots(machine, unit, address),
                   lower = written_dots(machine, unit, address + 1);
    const bool written = machine->checker.units[unit].glyphs.written >> address & 3;
    text_put(text, STYLE_BOLD,
             reg->cgram && reg->ac / 2 == address / 2 ? label_printf("[%02X]", reg->ac).s : "    ");
    for (int bit = GLASS_CELL_WIDTH; bit--;) {
        const unsigned index = (upper >> bit & 1) | (lower >> bit & 1) << 1;
        text_put(text, index ? STYLE_PLAIN : STYLE_DIM, index || !written ? halves[index] : "·");
    }
}

static void draw_cgram(Text *text, const Machine *machine, int unit, int width, bool briefly) {
    enum { SLOT_WIDTH = 9 };
    const int size = registers_tall(&machine->board.units[unit].reg) ? 16 : 8;
    const int slots = CGRAM_SIZE / size, across = MIN(width >= 8 * SLOT_WIDTH   ? 8
                                                      : width >= 4 * SLOT_WIDTH ? 4
                                                                                : 2,
                                                      slots);
    for (int first = 0; first < slots; first += across) {
        for (int slot = first; slot < first + across; slot++)
            text_printf(text, STYLE_ACCENT, " %02X: #%d  ", slot * size, slot * size / 8);
        text_newline(text);
        for (int row = 0; row < size; row += 1 + briefly) {
            for (int slot = first; slot < first + across; slot++)
                (briefly ? cgram_pair : cgram_row)(text, machine, unit, slot * size + row);
            text_newline(text);
        }
    }
}

void view_cgram(Text *text, const Machine *machine, int unit, int width) {
    draw_cgram(text, machine, unit, width, false);
}

void view_cgram_briefly(Text *text, const Machine *machine, int unit, int width) {
    draw_cgram(text, machine, unit, width, true);
}

void view_map(Text *text, const Board *board, int width) {
    const Module *module = &board->hardware.module;
    const int bands = (module->columns * 3 + MAX(width - 7, 3) - 1) / MAX(width - 7, 3);
    const int across = (module->columns + bands - 1) / bands;
    for (int first = 0; first < module->columns; first += across) {
        const int end = MIN(first + across, module->columns);
        text_put(text, STYLE_DIM, "column");
        for (int column = first; column < end; column++)
            text_printf(text, STYLE_DIM, "%3d", column + 1);
        for (int row = 0; row < module->rows; row++) {
            text_printf(text, STYLE_ACCENT, "\nrow %d ", row + 1);
            for (int column = first; column < end; column++) {
                const Spot spot = module_spot(module, (Position){row, column});
                const Registers *reg = &board->units[spot.unit].reg;
                const int cell = glass_cell(board, spot);
                const bool at_ac = cell >= 0 && !reg->cgram && cell == ddram_cell(reg, reg->ac);
                text_put(text, STYLE_PLAIN, " ");
                text_put(text, at_ac ? STYLE_MARK : STYLE_PLAIN,
                         cell < 0 ? "--" : label_printf("%02X", ddram_address(reg, cell)).s);
            }
            if (module->units > 1)
                text_printf(text, STYLE_DIM, "  E%d", row / 2 + 1);
        }
        text_newline(text);
    }
}

static void font_row(Text *text, const Rom *rom, unsigned first, unsigned across, DotStyle style) {
    const int per_line = dots_metrics(style).dots_per_line;
    int height = 0;
    for (unsigned code = first; code < first + across; code++)
        for (int row = 0; row < ROM_ROWS; row++)
            height = rom->dots[code][row] ? MAX(MAX(height, row + 1), 8) : height;
    for (int top = 0; top < height; top += per_line) {
        text_put(text, STYLE_ACCENT, top ? "   " : label_printf("%02X:", first).s);
        for (unsigned code = first; code < first + across; code++) {
            uint8_t rows[ROM_ROWS + 4] = {0};
            memcpy(rows, rom->dots[code], ROM_ROWS);
            text_put(text, STYLE_PLAIN, " ");
            if (style != DOTS_PACKED)
                dots_draw_small(text, STYLE_BOLD, style, rows + top);
            for (int bit = GLASS_CELL_WIDTH; style == DOTS_PACKED && bit--;)
                text_add(text, STYLE_PLAIN,
                         &" \"o8"[(rows[top] >> bit & 1) | (rows[top + 1] >> bit & 1) << 1], 1);
        }
        text_newline(text);
    }
}

void view_font(Text *text, const Rom *rom, Repertoire repertoire, uint8_t first, int width) {
    const DotStyle style = !repertoire.unicode   ? DOTS_PACKED
                           : repertoire.sextants ? DOTS_SEXTANT
                                                 : DOTS_BRAILLE;
    const int step = dots_metrics(style).width + 1;
    const unsigned across = width >= 3 + 16 * step ? 16 : 8;
    text_put(text, STYLE_ACCENT, "   ");
    for (unsigned column = 0; column < across; column++)
        text_printf(text, STYLE_ACCENT, " +%-*X", step - 2, column);
    text_newline(text);
    for (unsigned code = MAX(first & 0xF0U, ROM_FIRST_CODE); code < 0x100; code += across)
        font_row(text, rom, code, across, style);
}
