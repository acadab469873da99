/* The views of the registers, the RAMs, the address map and the font. */
#include "view/views.h"

#include "base/utf8.h"
#include "lcd/glass.h"
#include "view/describe.h"

#include <inttypes.h>

/* Fields that flow into lines. */
typedef struct {
    Text *text;
    int width, used;
} Flow;

static void field(Flow *flow, const char *name, Style style, const char *value) {
    const int width = text_width(name) + (*name != '\0') + text_width(value);
    if (flow->used && flow->used + 2 + width > flow->width) {
        text_newline(flow->text);
        flow->used = 0;
    }
    text_printf(flow->text, STYLE_DIM, "%s%s%s", flow->used ? "  " : "", name, *name ? " " : "");
    text_put(flow->text, style, value);
    flow->used += (flow->used ? 2 : 0) + width;
}

/* In a column each group has its own line, so that no value moves when another grows. */
static void end_group(Flow *flow) {
    if (flow->width < 2 * VIEW_REGISTERS_WIDTH && flow->used)
        flow->used = flow->width;
}

void view_registers(Text *text, const Machine *machine, int unit, int width) {
    const Board *board = &machine->board;
    const Controller *controller = &board->units[unit];
    const Registers *reg = &controller->reg;
    const bool busy = board_busy(board, unit);
    const int left = registers_shift(reg);
    Flow flow = {text, width, 0};
    field(&flow, "t", STYLE_PLAIN, label_instant((int64_t)board->now_ns).s);
    field(&flow, "", STYLE_PLAIN, label_printf("#%" PRIu64, machine->transfers).s);
    if (board->hardware.module.units > 1)
        field(&flow, "", STYLE_ACCENT, unit ? "E2" : "E1");
    end_group(&flow);
    field(&flow, "AC", STYLE_BOLD, reg->ac_unknown ? "??" : label_printf("%02X", reg->ac).s);
    field(&flow, "", reg->cgram ? STYLE_ACCENT : STYLE_PLAIN, describe_ac(board, unit).s);
    end_group(&flow);
    field(&flow, "BF", busy ? STYLE_WARNING : STYLE_BOLD, busy ? "1" : "0");
    field(&flow, "", STYLE_PLAIN,
          !board->powered ? "no power"
          : busy ? label_printf("ready in %s", label_time(controller->busy_until - board->now_ns).s).s
                 : "ready");
    end_group(&flow);
    field(&flow, "IR", STYLE_BOLD, label_printf("%02X", controller->ir).s);
    field(&flow, "DR", STYLE_BOLD, label_printf("%02X", controller->dr).s);
    field(&flow, "shift", STYLE_BOLD,
          label_printf("%d%s", left < 0 ? -left : left,
                       !left      ? ""
                       : left > 0 ? "←"
                                  : "→")
              .s);
    end_group(&flow);
    field(&flow, "DL", STYLE_BOLD, reg->dl ? "8-bit" : "4-bit");
    field(&flow, "N", STYLE_BOLD, reg->n ? "2-line" : "1-line");
    field(&flow, "F", STYLE_BOLD, registers_tall(reg) ? "5x10" : "5x7");
    end_group(&flow);
    field(&flow, "D", STYLE_BOLD, on_off(reg->d));
    field(&flow, "C", STYLE_BOLD, on_off(reg->c));
    field(&flow, "B", STYLE_BOLD, on_off(reg->b));
    field(&flow, "S", STYLE_BOLD, on_off(reg->s));
    end_group(&flow);
    field(&flow, "I/D", STYLE_BOLD, reg->id ? "+1" : "-1");
    if (controller->half)
        field(&flow, "half byte", STYLE_WARNING, label_printf("%X_", controller->half_db >> 4).s);
    else if (machine->host.manual || width < 2 * VIEW_REGISTERS_WIDTH)
        field(&flow, "pace", STYLE_PLAIN, machine->host.manual ? "manual" : "auto");
    text_newline(text);
}

static uint32_t narrow_character(const Rom *rom, uint8_t code) {
    const uint32_t character = rom_character(rom, code);
    return utf8_width(character) == 1 ? character : 0x2592;
}

static int last_written_cell(const TextWatch *watch) {
    int last = -1;
    for (int cell = 0; cell < DDRAM_SIZE; cell++)
        if (watch->origin[cell].transfer > (last < 0 ? 0 : watch->origin[last].transfer))
            last = cell;
    return last;
}

/* Says which of these cells are on the glass. Shifting can make that two stretches. */
static void describe_shown(Text *text, const Board *board, int unit, int first, int count) {
    const bool n = board->units[unit].reg.n;
    Position at;
    int stretches = 0;
    for (int cell = first, start = -1; cell <= first + count; cell++) {
        const bool shown = cell < first + count && glass_locate(board, unit, cell, &at);
        if (!shown && start >= 0)
            text_printf(text, STYLE_DIM, "%s%02X-%02X", stretches++ ? "," : " glass ",
                        ddram_address(n, start), ddram_address(n, cell - 1));
        start = !shown ? -1 : start < 0 ? cell : start;
    }
}

void view_ddram(Text *text, const Machine *machine, int unit, int width) {
    const Board *board = &machine->board;
    const Controller *controller = &board->units[unit];
    const Registers *reg = &controller->reg;
    const int across = width >= 64 ? 20 : 10;
    const int ac = reg->cgram || reg->ac_unknown ? -1 : ddram_cell(reg->n, reg->ac);
    const int last = last_written_cell(&machine->checker.units[unit].text);
    for (int first = 0; first < DDRAM_SIZE; first += across) {
        text_printf(text, STYLE_ACCENT, "%02X:", ddram_address(reg->n, first));
        for (int cell = first; cell <= first + across; cell++) {
            Position at;
            const bool inside = cell < first + across;
            text_put(text, STYLE_BOLD,
                     inside && cell == ac             ? "["
                     : cell > first && cell - 1 == ac ? "]"
                                                      : "");
            if (!(inside && cell == ac) && !(cell > first && cell - 1 == ac))
                text_put(text, STYLE_BOLD, inside && cell == last ? "*" : " ");
            if (inside)
                text_printf(text,
                            cell == last                           ? STYLE_MARK
                            : glass_locate(board, unit, cell, &at) ? STYLE_SHOWN
                                                                   : STYLE_DIM,
                            "%02X", controller->ddram[cell]);
        }
        if (width >= 4 * across + 18) {
            text_put(text, STYLE_DIM, "│");
            for (int cell = first; cell < first + across; cell++)
                text_put(text, STYLE_PLAIN,
                         utf8_encode(narrow_character(board->hardware.rom, controller->ddram[cell])).s);
            text_put(text, STYLE_DIM, "│");
        }
        describe_shown(text, board, unit, first, across);
        text_newline(text);
    }
}

static void cgram_row(Text *text, const Machine *machine, int unit, int address) {
    const Controller *controller = &machine->board.units[unit];
    const bool written = machine->checker.units[unit].glyphs.written >> address & 1;
    const bool at_ac = controller->reg.cgram && controller->reg.ac == address;
    const uint8_t byte = controller->cgram[address];
    text_put(text, STYLE_BOLD, at_ac ? "[" : " ");
    text_printf(text, written ? STYLE_PLAIN : STYLE_DIM, "%02X", byte);
    text_put(text, STYLE_BOLD, at_ac ? "]" : " ");
    for (int bit = GLASS_CELL_WIDTH; bit--;)
        text_put(text, written && byte >> bit & 1 ? STYLE_PLAIN : STYLE_DIM,
                 !(byte >> bit & 1) ? "·"
                 : written          ? "█"
                                    : "?");
}

void view_cgram(Text *text, const Machine *machine, int unit, int width) {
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
        for (int row = 0; row < size; row++) {
            for (int slot = first; slot < first + across; slot++)
                cgram_row(text, machine, unit, slot * size + row);
            text_newline(text);
        }
    }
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
                const bool at_ac = cell >= 0 && !reg->cgram && cell == ddram_cell(reg->n, reg->ac);
                text_put(text, STYLE_PLAIN, " ");
                text_put(text, at_ac ? STYLE_MARK : STYLE_PLAIN,
                         cell < 0 ? "--" : label_printf("%02X", ddram_address(reg->n, cell)).s);
            }
            if (module->units > 1)
                text_printf(text, STYLE_DIM, "  E%d", row / 2 + 1);
        }
        text_newline(text);
    }
}

void view_font(Text *text, const Rom *rom, int width) {
    const unsigned halves = width >= 74 ? 2 : 1, rows = 16 / halves;
    for (unsigned half = 0; half < halves; half++)
        text_put(text, STYLE_ACCENT, "    0 1 2 3 4 5 6 7 8 9 A B C D E F  ");
    for (unsigned row = 0; row < rows; row++) {
        text_newline(text);
        for (unsigned high = row; high < 16; high += rows) {
            text_printf(text, STYLE_ACCENT, "%X_  ", high);
            for (unsigned low = 0; low < 16; low++) {
                const uint8_t code = (uint8_t)(high << 4 | low);
                const uint32_t character = rom_is_vacant(rom, code) ? 0xB7 : rom_character(rom, code);
                text_printf(text, rom_is_vacant(rom, code) ? STYLE_DIM : STYLE_PLAIN, "%s%s",
                            utf8_encode(character).s, utf8_width(character) == 2 ? "" : " ");
            }
            text_put(text, STYLE_PLAIN, " ");
        }
    }
    text_newline(text);
}
