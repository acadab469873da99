#include "view/dots.h"

#include "base/utf8.h"
#include "view/describe.h"

enum { FRAME_WIDTH = 4, NARROWEST_BAND = 4 };

typedef struct {
    int width, gap;    /* of a character, in terminal columns */
    int dots_per_line; /* rows of dots in one line of the terminal */
} Metrics;

static const Metrics metrics[] = {
    [DOTS_LARGE] = {10, 2, 1}, [DOTS_HALF] = {5, 1, 2},  [DOTS_BRAILLE] = {3, 0, 4},
    [DOTS_ASCII] = {5, 1, 1},  [DOTS_TEXT] = {1, 0, 11}, [DOTS_PACKED] = {5, 1, 2}};

static int lines_per_row(const Module *module, DotStyle style) {
    return (module->cell_height + metrics[style].dots_per_line - 1) / metrics[style].dots_per_line;
}

bool dots_layout(const Module *module, DotStyle style, int width, int height, GlassLayout *layout) {
    const Metrics *size = &metrics[style];
    const int most = MAX((width - FRAME_WIDTH + size->gap) / (size->width + size->gap), 1);
    layout->style = style;
    layout->bands = (module->columns + most - 1) / most;
    layout->band_columns = (module->columns + layout->bands - 1) / layout->bands;
    layout->width = layout->band_columns * (size->width + size->gap) - size->gap + FRAME_WIDTH;
    layout->height = 1 + layout->bands * (1 + module->rows * lines_per_row(module, style));
    const int gaps = layout->bands * (module->rows - 1);
    layout->row_gap = style != DOTS_TEXT && layout->height + gaps <= height;
    layout->height += gaps * layout->row_gap;
    return layout->height <= height && most >= NARROWEST_BAND;
}

GlassLayout dots_choose(const Module *module, DotStyle wanted, bool unicode, int width, int height,
                        int spare) {
    static const DotStyle by_size[2][4] = {{DOTS_ASCII, DOTS_PACKED, DOTS_PACKED},
                                           {DOTS_LARGE, DOTS_HALF, DOTS_BRAILLE}};
    GlassLayout layout;
    if (!unicode && wanted < DOTS_ASCII)
        wanted = DOTS_ASCII;
    if (wanted != DOTS_AUTO && (dots_layout(module, wanted, width, height - spare, &layout) ||
                                dots_layout(module, wanted, width, height, &layout)))
        return layout;
    if (wanted == DOTS_ASCII && dots_layout(module, DOTS_PACKED, width, height, &layout))
        return layout;
    for (int i = 0; i < 3 && wanted != DOTS_TEXT; i++)
        if (dots_layout(module, by_size[unicode][i], width, height - spare, &layout) &&
            (layout.bands == 1 || i == 2))
            return layout;
    /* No height is allowed for, which leaves out the gaps between rows. */
    dots_layout(module, DOTS_BRAILLE, width, 0, &layout);
    if (wanted == DOTS_TEXT || !unicode ||
        !dots_layout(module, DOTS_BRAILLE, width, MIN(layout.height, height), &layout))
        dots_layout(module, DOTS_TEXT, width, height, &layout);
    return layout;
}

typedef struct {
    uint8_t rows[GLASS_MAX_CELL_HEIGHT + 1];
    Style style;
    bool hazy; /* unlit dots show, and colour cannot say so */
} Cell;

static bool lit(const Cell *cell, int x, int y) {
    return x < GLASS_CELL_WIDTH && cell->rows[y] >> (GLASS_CELL_WIDTH - 1 - x) & 1;
}

static Cell look_at(const Board *board, Position position, GlassLook look) {
    Cell cell = {{0}, STYLE_PLAIN, false};
    const Shade shade = glass_shade(board, position);
    if (shade.ink)
        glass_dots(board, position, look.blink_dark, cell.rows);
    /* Blocks are drawn as dots, so that they are there without colour too. */
    const bool blocks = shade.haze == SHADE_FULL || (shade.haze == 2 && look.coloured);
    for (int y = 0; y < board->hardware.module.cell_height && blocks; y++)
        cell.rows[y] = 0x1F;
    cell.style = (Style)(STYLE_DOTS + (blocks ? 4 * (shade.haze == SHADE_FULL ? SHADE_FULL : 1)
                                              : 4 * shade.ink + shade.haze));
    cell.hazy = shade.haze == 2 && !blocks;
    return cell;
}

static void draw_braille(Text *text, const Cell *cell, int top) {
    static const uint32_t bits[2][4] = {{0x01, 0x02, 0x04, 0x40}, {0x08, 0x10, 0x20, 0x80}};
    for (int x = 0; x < GLASS_CELL_WIDTH; x += 2) {
        uint32_t pattern = 0;
        for (int i = 0; i < 8; i++)
            pattern |= lit(cell, x + i / 4, top + i % 4) ? bits[i / 4][i % 4] : 0;
        text_put(text, cell->style, cell->hazy ? "░" : utf8_encode(0x2800 + pattern).s);
    }
}

static void draw_dots(Text *text, const Cell *cell, DotStyle style, int line, bool coloured) {
    static const char *const marks[][4] = {[DOTS_LARGE] = {"· ", "██"},
                                           [DOTS_HALF] = {" ", "▀", "▄", "█"},
                                           [DOTS_ASCII] = {".", "#"},
                                           [DOTS_PACKED] = {" ", "\"", "o", "8"}};
    const int top = line * metrics[style].dots_per_line;
    if (style == DOTS_BRAILLE) {
        draw_braille(text, cell, top);
        return;
    }
    for (int x = 0; x < GLASS_CELL_WIDTH; x++) {
        const int index = lit(cell, x, top) | (metrics[style].dots_per_line == 2 && lit(cell, x, top + 1))
                                                  << 1;
        const char *mark = style == DOTS_LARGE && coloured && !index ? "  " : marks[style][index];
        const char *haze = style == DOTS_LARGE ? "░░" : style == DOTS_HALF ? "░" : ":";
        text_put(text, cell->style, cell->hazy ? haze : mark);
    }
}

static void draw_character(Text *text, const Board *board, Position position, const Cell *cell,
                           GlassLook look) {
    const int unit = module_spot(&board->hardware.module, position).unit;
    const Registers *reg = &board->units[unit].reg;
    const Shade shade = glass_shade(board, position);
    Position cursor;
    const bool marked = shade.ink && reg->d && (reg->c != (reg->b && look.blink_dark)) &&
                        glass_cursor(board, unit, &cursor) && cursor.row == position.row &&
                        cursor.column == position.column;
    uint32_t character = shade.ink ? glass_character(board, position) : ' ';
    if (shade.haze >= 2)
        character = shade.haze == SHADE_FULL ? 0x2588 : 0x2591;
    /* A wide character would push the rest of the row out of its frame. */
    text_put(text, marked ? STYLE_MARK : cell->style,
             utf8_width(character) == 1 ? utf8_encode(character).s : "▒");
}

static void draw_rule(Text *text, const char *left, const char *title, const char *right, int width) {
    int room = width - 2;
    text_put(text, STYLE_DIM, left);
    const int length = text_width(title);
    if (length && length + 3 <= room) {
        text_put(text, STYLE_DIM, "─ ");
        text_put(text, STYLE_BOLD, title);
        text_put(text, STYLE_DIM, " ");
        room -= length + 3;
    }
    text_repeat(text, STYLE_DIM, "─", room);
    text_printf(text, STYLE_DIM, "%s\n", right);
}

/* `line` is -1 for the gap between two rows. */
static void draw_line(Text *text, const Board *board, const GlassLayout *layout, GlassLook look,
                      Position first, int line) {
    const Metrics *size = &metrics[layout->style];
    text_put(text, STYLE_DIM, "│");
    text_put(text, STYLE_BACKLIGHT, " ");
    for (int i = 0; i < layout->band_columns; i++) {
        const Position position = {first.row, first.column + i};
        text_repeat(text, STYLE_BACKLIGHT, " ", i ? size->gap : 0);
        if (line < 0 || position.column >= board->hardware.module.columns) {
            text_repeat(text, STYLE_BACKLIGHT, " ", size->width);
            continue;
        }
        const Cell cell = look_at(board, position, look);
        if (layout->style == DOTS_TEXT)
            draw_character(text, board, position, &cell, look);
        else
            draw_dots(text, &cell, layout->style, line, look.coloured);
    }
    text_put(text, STYLE_BACKLIGHT, " ");
    text_put(text, STYLE_DIM, "│\n");
}

/* What is out of the ordinary on the bench, in at most `room` columns. */
static Label bench_state(const Board *board, int room) {
    const char *supply = !board->powered ? "power off" : !board->backlight ? "backlight off" : "";
    Wire faults[HARNESS_MOST_FAULTS];
    const size_t count = harness_faults(&board->harness, faults);
    if (!count && !board->harness.hidden)
        return label_printf("%s", supply);
    const Label wires = board->harness.hidden ? label_printf("wires hidden")
                        : count == 1          ? wire_command(faults[0])
                                              : label_printf("%zu wire faults", count);
    const Label both = label_printf("%s%s%s", supply, *supply ? " · " : "", wires.s);
    return text_width(both.s) <= room ? both
           : text_width(wires.s) <= room
               ? wires
               : label_printf("%s", count == 1 && text_width(wires.s) <= room + 5 ? wires.s + strlen("wire ")
                                                                                  : "wires!");
}

void dots_draw(Text *text, const Board *board, const GlassLayout *layout, GlassLook look) {
    const Module *module = &board->hardware.module;
    for (int band = 0; band < layout->bands; band++) {
        const int first = band * layout->band_columns;
        const Label columns =
            label_printf("columns %d-%d", first + 1, MIN(first + layout->band_columns, module->columns));
        Label title = band                ? columns
                      : layout->bands > 1 ? label_printf("%s · %s", describe_hardware(board).s, columns.s)
                                          : describe_hardware(board);
        if (!band && text_width(title.s) + 5 > layout->width)
            title = label_printf("%s", module->name);
        draw_rule(text, band ? "├" : "┌", title.s, band ? "┤" : "┐", layout->width);
        for (int row = 0; row < module->rows; row++)
            for (int line = row ? -layout->row_gap : 0; line < lines_per_row(module, layout->style); line++)
                draw_line(text, board, layout, look, (Position){row, first}, line);
    }
    draw_rule(text, "└", bench_state(board, layout->width - 5).s, "┘", layout->width);
}

void dots_row_text(Buffer *text, const Board *board, int row) {
    for (int column = 0; column < board->hardware.module.columns; column++)
        buffer_printf(text, "%s", utf8_encode(glass_character(board, (Position){row, column})).s);
}
