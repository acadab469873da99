/* The glass as text in a frame, in one of several sizes of dot. */
#ifndef LCDSIM_VIEW_DOTS_H
#define LCDSIM_VIEW_DOTS_H

#include "base/text.h"
#include "lcd/glass.h"

/* From the largest to the smallest. */
typedef enum {
    DOTS_PIXELS, /* not text at all: see picture.h */
    DOTS_LARGE,
    DOTS_HALF,
    DOTS_SEXTANT,
    DOTS_BRAILLE,
    DOTS_ASCII,
    DOTS_TEXT,
    DOTS_AUTO,
    DOTS_PACKED, /* ASCII with two dots to a character, for when DOTS_ASCII does not fit */
} DotStyle;
#define DOT_STYLE_NAMES "pixels|large|half|sextant|braille|ascii|text|auto"

/* Whether its dots are drawn with more than ASCII. */
static inline bool dots_need_unicode(DotStyle style) {
    return style == DOTS_LARGE || style == DOTS_HALF || style == DOTS_SEXTANT || style == DOTS_BRAILLE;
}

/* What the terminal can draw. */
typedef struct {
    bool unicode, sextants;
    bool coloured; /* otherwise unlit dots and haze need characters of their own */
} Repertoire;

typedef struct {
    int width, gap;    /* of a character, in terminal columns */
    int dots_per_line; /* rows of dots in one line of the terminal */
} DotMetrics;

DotMetrics dots_metrics(DotStyle style);

typedef struct {
    DotStyle style;
    Repertoire repertoire;
    int band_columns, bands; /* a glass that is too wide is folded */
    int band_lines;
    int top, row_pitch; /* in rows of dots: where row 1 starts, and from one row to the next */
    int side;           /* columns of frame and margin at each side: 2, or 0 where that saves a fold */
    int width, height;  /* with the frame */
} GlassLayout;

/* Lays the glass out in at most this width, and in this height if it can. Returns whether it could. */
bool dots_layout(const Module *module, DotStyle style, Repertoire repertoire, int width, int height,
                 GlassLayout *layout);
/* The largest style that leaves `spare` of the height free, else the smallest that shows every dot,
 * else text. A style other than DOTS_AUTO is kept if it fits at all. */
GlassLayout dots_choose(const Module *module, DotStyle wanted, Repertoire repertoire, int width, int height,
                        int spare);
/* The character at a line and a column of the frame. */
bool dots_locate(const Module *module, const GlassLayout *layout, int y, int x, Position *position);

void dots_draw(Text *text, const Board *board, const GlassLayout *layout, bool blink_dark);
/* One line of one character in braille or sextants, from its top row of dots down. */
void dots_draw_small(Text *text, Style style, DotStyle kind, const uint8_t *rows);
/* What is out of the ordinary on the bench, in at most `room` columns. */
Label dots_bench_state(const Board *board, int room);
/* A row's characters, with nothing around them. */
void dots_row_text(Buffer *text, const Board *board, int row);

#endif
