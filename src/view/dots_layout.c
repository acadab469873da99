/* How large the glass can be drawn in text, and where each character then is. */
#include "view/dots.h"

enum { SIDE = 2, NARROWEST_BAND = 4 };

DotMetrics dots_metrics(DotStyle style) {
    static const DotMetrics metrics[] = {
        [DOTS_LARGE] = {10, 2, 1},  [DOTS_HALF] = {5, 1, 2},  [DOTS_SEXTANT] = {3, 0, 3},
        [DOTS_BRAILLE] = {3, 0, 4}, [DOTS_ASCII] = {5, 1, 1}, [DOTS_TEXT] = {1, 0, 11},
        [DOTS_PACKED] = {5, 1, 2}};
    return metrics[style];
}

static int lines_for(int dots, DotStyle style) {
    const int per_line = MAX(dots_metrics(style).dots_per_line, 1);
    return (dots + per_line - 1) / per_line;
}

/* On a backlight, the rows get a margin and gaps of a dot or two. Else each starts on a line of its own. */
static void space_rows(const Module *module, GlassLayout *layout, int room) {
    const DotStyle style = layout->style;
    const int per_line = dots_metrics(style).dots_per_line, row_lines = lines_for(module->cell_height, style);
    const int dots = module->rows * module->cell_height, gaps = module->rows - 1,
              wanted_gap = style == DOTS_BRAILLE ? 2 : 1;
    if (layout->repertoire.coloured && dots_need_unicode(style)) {
        layout->band_lines =
            MAX(MIN(lines_for(dots + gaps * wanted_gap + 2, style), room), module->rows * row_lines);
        const int slack = layout->band_lines * per_line - dots,
                  gap = gaps ? MIN(slack / gaps, wanted_gap) : 0;
        layout->top = (slack - gaps * gap + 1) / 2;
        layout->row_pitch = module->cell_height + gap;
        return;
    }
    const bool spaced =
        style != DOTS_TEXT && style != DOTS_SEXTANT && module->rows * row_lines + gaps <= room;
    layout->band_lines = module->rows * row_lines + spaced * gaps;
    layout->top = 0;
    layout->row_pitch = (row_lines + spaced) * per_line;
}

bool dots_layout(const Module *module, DotStyle style, Repertoire repertoire, int width, int height,
                 GlassLayout *layout) {
    style = style == DOTS_PIXELS ? DOTS_HALF : style;
    const DotMetrics size = dots_metrics(style);
    const int step = MAX(size.width + size.gap, 1), bare = module->columns * step - size.gap;
    *layout = (GlassLayout){.style = style, .repertoire = repertoire};
    layout->side = repertoire.coloured && bare <= width && bare + 2 * SIDE > width ? 0 : SIDE;
    const int most = MAX((width - 2 * layout->side + size.gap) / step, 1);
    layout->bands = (module->columns + most - 1) / most;
    layout->band_columns = (module->columns + layout->bands - 1) / layout->bands;
    layout->width = layout->band_columns * step - size.gap + 2 * layout->side;
    space_rows(module, layout, (height - 1) / layout->bands - 1);
    layout->height = 1 + layout->bands * (1 + layout->band_lines);
    return layout->height <= height && most >= NARROWEST_BAND;
}

GlassLayout dots_choose(const Module *module, DotStyle wanted, Repertoire repertoire, int width, int height,
                        int spare) {
    static const DotStyle by_size[2][4] = {{DOTS_ASCII, DOTS_PACKED, DOTS_PACKED, DOTS_PACKED},
                                           {DOTS_LARGE, DOTS_HALF, DOTS_SEXTANT, DOTS_BRAILLE}};
    GlassLayout layout;
    wanted = wanted == DOTS_PIXELS                              ? DOTS_AUTO
             : !repertoire.unicode && dots_need_unicode(wanted) ? DOTS_ASCII
                                                                : wanted;
    if (wanted != DOTS_AUTO && (dots_layout(module, wanted, repertoire, width, height - spare, &layout) ||
                                dots_layout(module, wanted, repertoire, width, height, &layout)))
        return layout;
    if (wanted == DOTS_ASCII && dots_layout(module, DOTS_PACKED, repertoire, width, height, &layout))
        return layout;
    for (int i = 0; i < 4 && wanted != DOTS_TEXT; i++) {
        const DotStyle style = by_size[repertoire.unicode][i];
        /* Sextants are so much easier to read than braille that they may take a few lines more. */
        if ((style != DOTS_SEXTANT || repertoire.sextants) &&
            (dots_layout(module, style, repertoire, width, height - spare, &layout) ||
             (style == DOTS_SEXTANT && layout.height <= height - spare / 2)) &&
            (layout.bands == 1 || i >= 2))
            return layout;
    }
    /* No height is allowed for, which leaves out the gaps between rows. */
    dots_layout(module, DOTS_BRAILLE, repertoire, width, 0, &layout);
    if (wanted == DOTS_TEXT || !repertoire.unicode ||
        !dots_layout(module, DOTS_BRAILLE, repertoire, width, MIN(layout.height, height), &layout))
        dots_layout(module, DOTS_TEXT, repertoire, width, height, &layout);
    return layout;
}

bool dots_locate(const Module *module, const GlassLayout *layout, int y, int x, Position *position) {
    const DotMetrics size = dots_metrics(layout->style);
    const int band = y / (layout->band_lines + 1), line = y % (layout->band_lines + 1) - 1;
    const int column = (x - layout->side) / MAX(size.width + size.gap, 1);
    position->row =
        MIN((line * size.dots_per_line + size.dots_per_line / 2 - layout->top) / layout->row_pitch,
            module->rows - 1);
    position->column = band * layout->band_columns + column;
    return line >= 0 && position->row >= 0 && x >= layout->side && column < layout->band_columns &&
           position->column < module->columns;
}
