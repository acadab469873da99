/* The glass as text in a frame, in one of several sizes of dot. */
#ifndef LCDSIM_VIEW_DOTS_H
#define LCDSIM_VIEW_DOTS_H

#include "base/text.h"
#include "lcd/glass.h"

typedef enum {
    DOTS_LARGE,
    DOTS_HALF,
    DOTS_BRAILLE,
    DOTS_ASCII,
    DOTS_TEXT,
    DOTS_AUTO,
    DOTS_PACKED, /* ASCII with two dots to a character, for when DOTS_ASCII does not fit */
} DotStyle;
#define DOT_STYLE_NAMES "large|half|braille|ascii|text|auto"

typedef struct {
    DotStyle style;
    int band_columns, bands; /* a glass that is too wide is folded */
    int row_gap;
    int width, height; /* with the frame */
} GlassLayout;

/* Lays the glass out in at most this width, and in this height if it can. Returns whether it could. */
bool dots_layout(const Module *module, DotStyle style, int width, int height, GlassLayout *layout);
/* The largest style that leaves `spare` of the height free, else the smallest that shows every dot,
 * else text. A style other than DOTS_AUTO is kept if it fits at all. */
GlassLayout dots_choose(const Module *module, DotStyle wanted, bool unicode, int width, int height,
                        int spare);

typedef struct {
    bool blink_dark;
    bool coloured; /* otherwise unlit dots and haze need characters of their own */
} GlassLook;

void dots_draw(Text *text, const Board *board, const GlassLayout *layout, GlassLook look);
/* A row's characters, with nothing around them. */
void dots_row_text(Buffer *text, const Board *board, int row);

#endif
