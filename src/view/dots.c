#include "view/dots.h"

#include "base/utf8.h"
#include "view/describe.h"

enum { MOST_DOTS_PER_LINE = 4 };

/* The part of one character that falls on one line of the terminal. */
typedef struct {
    uint8_t rows[MOST_DOTS_PER_LINE];
    unsigned inside; /* a bit for each of those that is part of a character, and not of a gap */
    Shade shade;
    bool hazy; /* unlit dots show, and colour cannot say so */
} Slice;

static bool lit(const uint8_t *rows, int x, int y) {
    return x < GLASS_CELL_WIDTH && rows[y] >> (GLASS_CELL_WIDTH - 1 - x) & 1;
}

static Style style_of(Style family, Shade shade) {
    return (Style)((int)family + 4 * shade.ink + shade.haze);
}

static Slice slice_at(const Board *board, const GlassLayout *layout, int column, int line, bool blink_dark) {
    const Module *module = &board->hardware.module;
    const int per_line = dots_metrics(layout->style).dots_per_line;
    Slice slice = {0};
    for (int i = 0; i < MIN(per_line, MOST_DOTS_PER_LINE); i++) {
        const int y = line * per_line + i - layout->top, within = y % layout->row_pitch;
        const Position position = {y / layout->row_pitch, column};
        uint8_t rows[GLASS_MAX_CELL_HEIGHT];
        if (y < 0 || position.row >= module->rows || within >= module->cell_height)
            continue;
        const Shade shade = glass_shade(board, position);
        /* Blocks are drawn as dots, so that they are there without colour too. */
        const bool blocks = shade.haze == SHADE_FULL || (shade.haze == 2 && layout->repertoire.coloured);
        glass_dots(board, position, blink_dark, rows);
        slice.rows[i] = blocks ? 0x1F : shade.ink ? rows[within] : 0;
        slice.inside |= 1U << i;
        if (slice.inside == 1U << i || slice.rows[i])
            slice.shade = blocks ? (Shade){shade.haze == SHADE_FULL ? SHADE_FULL : 1, 0} : shade;
        slice.hazy = shade.haze == 2 && !blocks;
    }
    return slice;
}

/* Unicode leaves out the four sextants that it had already. */
static uint32_t sextant(unsigned bits) {
    return !bits        ? ' '
           : bits == 21 ? 0x258C
           : bits == 42 ? 0x2590
           : bits == 63 ? 0x2588
                        : 0x1FB00 + bits - 1 - (bits > 21) - (bits > 42);
}

void dots_draw_small(Text *text, Style style, DotStyle kind, const uint8_t *rows) {
    static const unsigned braille_bits[] = {0x01, 0x08, 0x02, 0x10, 0x04, 0x20, 0x40, 0x80};
    for (int x = 0; x < GLASS_CELL_WIDTH; x += 2) {
        unsigned bits = 0;
        for (int i = 0; i < 2 * dots_metrics(kind).dots_per_line; i++)
            bits |= !lit(rows, x + i % 2, i / 2) ? 0 : kind == DOTS_SEXTANT ? 1U << i : braille_bits[i];
        text_put(text, style, utf8_encode(kind == DOTS_SEXTANT ? sextant(bits) : 0x2800 + bits).s);
    }
}

static void draw_dot(Text *text, const Slice *slice, const GlassLayout *layout, int x) {
    static const char *const marks[][4] = {[DOTS_LARGE] = {"· ", "██"},
                                           [DOTS_HALF] = {" ", "▀", "▄", "█"},
                                           [DOTS_ASCII] = {".", "#"},
                                           [DOTS_PACKED] = {" ", "\"", "o", "8"}};
    const DotStyle style = layout->style;
    const unsigned index = (unsigned)lit(slice->rows, x, 0) | (unsigned)lit(slice->rows, x, 1) << 1;
    const Style apart = style_of(STYLE_APART, (Shade){index ? slice->shade.ink : 0, slice->shade.haze});
    if (layout->repertoire.coloured && style == DOTS_LARGE)
        text_put(text, apart, layout->repertoire.sextants ? "\U0001FB0E\U0001FB04" : "■ ");
    else if (layout->repertoire.coloured && style == DOTS_HALF && slice->inside != 3)
        text_put(text, apart, marks[style][slice->inside]);
    else
        text_put(text, style_of(STYLE_DOTS, slice->shade), marks[style][index]);
}

static void draw_slice(Text *text, const Slice *slice, const GlassLayout *layout) {
    const DotStyle style = layout->style;
    if (!slice->inside)
        text_repeat(text, STYLE_BACKLIGHT, " ", dots_metrics(style).width);
    else if (slice->hazy)
        text_repeat(text, style_of(STYLE_DOTS, slice->shade), dots_need_unicode(style) ? "░" : ":",
                    dots_metrics(style).width);
    else if (style == DOTS_SEXTANT || style == DOTS_BRAILLE)
        dots_draw_small(text, style_of(STYLE_APART, slice->shade), style, slice->rows);
    else
        for (int x = 0; x < GLASS_CELL_WIDTH; x++)
            draw_dot(text, slice, layout, x);
}

static void draw_character(Text *text, const Board *board, Position position, const Slice *slice,
                           bool blink_dark) {
    const int unit = module_spot(&board->hardware.module, position).unit;
    const Registers *reg = &board->units[unit].reg;
    const Shade shade = glass_shade(board, position);
    Position cursor;
    const bool marked = shade.ink && reg->d && (reg->c != (reg->b && blink_dark)) &&
                        glass_cursor(board, unit, &cursor) && cursor.row == position.row &&
                        cursor.column == position.column;
    uint32_t character = shade.ink ? glass_character(board, position) : ' ';
    if (shade.haze >= 2)
        character = shade.haze == SHADE_FULL ? 0x2588 : 0x2591;
    /* A wide character would push the rest of the row out of its frame. */
    text_put(text, marked ? STYLE_MARK : style_of(STYLE_DOTS, slice->shade),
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

/* Where the glass is folded, the frame is open, with an arrow towards the rest of each row. */
static void draw_line(Text *text, const Board *board, const GlassLayout *layout, int band, int line,
                      bool blink_dark) {
    const DotMetrics size = dots_metrics(layout->style);
    text_put(text, band ? STYLE_WARNING : STYLE_DIM, !layout->side ? "" : band ? "«" : "│");
    text_repeat(text, STYLE_BACKLIGHT, " ", layout->side - 1);
    for (int i = 0, column = band * layout->band_columns; i < layout->band_columns; i++, column++) {
        const Slice slice = column < board->hardware.module.columns
                                ? slice_at(board, layout, column, line, blink_dark)
                                : (Slice){0};
        text_repeat(text, STYLE_BACKLIGHT, " ", i ? size.gap : 0);
        if (layout->style == DOTS_TEXT && slice.inside)
            draw_character(text, board, (Position){line, column}, &slice, blink_dark);
        else
            draw_slice(text, &slice, layout);
    }
    text_repeat(text, STYLE_BACKLIGHT, " ", layout->side - 1);
    text_put(text, band + 1 < layout->bands ? STYLE_WARNING : STYLE_DIM,
             !layout->side              ? ""
             : band + 1 < layout->bands ? "»"
                                        : "│");
    text_newline(text);
}

Label dots_bench_state(const Board *board, int room) {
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

void dots_draw(Text *text, const Board *board, const GlassLayout *layout, bool blink_dark) {
    const Module *module = &board->hardware.module;
    for (int band = 0; band < layout->bands; band++) {
        const int first = band * layout->band_columns;
        const Label columns =
            label_printf("columns %d-%d", first + 1, MIN(first + layout->band_columns, module->columns));
        Label title = band ? label_printf("the same row%s, %s", module->rows > 1 ? "s" : "", columns.s)
                      : layout->bands > 1
                          ? label_printf("%s · folded: %s", describe_hardware(board).s, columns.s)
                          : describe_hardware(board);
        if (text_width(title.s) + 5 > layout->width)
            title = band ? columns : label_printf("%s", module->name);
        draw_rule(text, band ? "├" : "┌", title.s, band ? "┤" : "┐", layout->width);
        for (int line = 0; line < layout->band_lines; line++)
            draw_line(text, board, layout, band, line, blink_dark);
    }
    draw_rule(text, "└", dots_bench_state(board, layout->width - 5).s, "┘", layout->width);
}

void dots_row_text(Buffer *text, const Board *board, int row) {
    for (int column = 0; column < board->hardware.module.columns; column++)
        buffer_printf(text, "%s", utf8_encode(glass_character(board, (Position){row, column})).s);
}
