/* The module as it looks. One drawing, made of rectangles, serves SVG, PNG and the terminals that show
 * pictures. */
#ifndef LCDSIM_VIEW_PICTURE_H
#define LCDSIM_VIEW_PICTURE_H

#include "lcd/glass.h"

/* Each is 0xRRGGBB. */
typedef struct {
    uint32_t backlight, unlit, ink;
} GlassColours;

GlassColours picture_colours(const Board *board, Palette palette);
/* With no ink, it is the colour of an unlit dot. */
uint32_t picture_dot_colour(GlassColours colours, Shade shade);

/* In pixels. */
typedef struct {
    int pitch, dot; /* from one dot to the next; a dot's own size */
    int gap;        /* between characters */
    int margin, bezel, board;
} Scale;
#define PICTURE_EXPORT_SCALE ((Scale){8, 7, 8, 20, 18, 16})

typedef struct {
    int x, y, width, height;
} Box;

Box picture_box(const Module *module, Scale scale);
/* The largest scale at which the picture fits. False if none does. */
bool picture_fit(const Module *module, int width, int height, Scale *scale);
/* The character that a pixel belongs to. */
bool picture_locate(const Module *module, Scale scale, int x, int y, Position *position);

typedef struct {
    const Board *board;
    Palette palette;
    Scale scale;
    bool blink_dark;
} Picture;

typedef void Painter(void *context, Box box, uint32_t rgb);
void picture_paint(const Picture *picture, Painter *paint, void *context);

/* A VT340 has room for no more. */
enum { CANVAS_COLOURS = 16 };

typedef struct {
    int width, height, colour_count;
    uint32_t colours[CANVAS_COLOURS];
    uint8_t *pixels; /* indices into the colours; the caller frees it */
} Canvas;

Canvas picture_render(const Picture *picture);
/* Adds it as a PNG file. False without libpng. */
bool canvas_encode_png(const Canvas *canvas, bool quickly, Buffer *png);

#endif
