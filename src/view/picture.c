#include "view/picture.h"

#include <string.h>

static uint32_t colour_mix(uint32_t from, uint32_t to, int part, int whole) {
    uint32_t rgb = 0;
    for (int shift = 0; shift < 24; shift += 8) {
        const int a = (int)(from >> shift & 0xFF), b = (int)(to >> shift & 0xFF);
        rgb |= (uint32_t)(a + (b - a) * part / whole) << shift;
    }
    return rgb;
}

GlassColours picture_colours(const Board *board, Palette palette) {
    static const GlassColours palettes[] = {[PALETTE_GREEN] = {0xA3BF46, 0x96B23C, 0x182010},
                                            [PALETTE_BLUE] = {0x2446C8, 0x1E3BB0, 0xF0F4FF},
                                            [PALETTE_GREY] = {0xB4BBB4, 0xA8B0AB, 0x18235E},
                                            [PALETTE_OLED] = {0x0A0A0A, 0x191914, 0xFFD84A}};
    GlassColours lit = palettes[palette];
    if (palette == PALETTE_OLED)
        return lit;
    /* The glass passes some daylight too, so the light's colour is never pure. */
    if (board->light_rgb) {
        lit.backlight = colour_mix(board->light_rgb & 0xFFFFFF, 0xB4BBB4, 2, 5);
        lit = (GlassColours){lit.backlight, colour_mix(lit.backlight, 0, 1, 12), 0x101418};
    }
    /* White on blue is made by the light alone, so it all but vanishes without it. */
    const int dim = board->backlight && board->powered ? 0 : palette == PALETTE_BLUE ? 8 : 4;
    return (GlassColours){colour_mix(lit.backlight, 0x101410, dim, 10),
                          colour_mix(lit.unlit, 0x101410, dim, 10), colour_mix(lit.ink, 0x101410, dim, 10)};
}

uint32_t picture_dot_colour(GlassColours colours, Shade shade) {
    const uint32_t unlit =
        colour_mix(colours.unlit, colours.ink, shade.haze * shade.haze, SHADE_FULL * SHADE_FULL);
    return colour_mix(unlit, colours.ink, shade.ink, SHADE_FULL);
}

static int border(Scale scale) {
    return scale.margin + scale.bezel + scale.board;
}

static int column_step(Scale scale) {
    return GLASS_CELL_WIDTH * scale.pitch + scale.gap;
}

static int row_step(const Module *module, Scale scale) {
    return (module->cell_height + 1) * scale.pitch;
}

Box picture_box(const Module *module, Scale scale) {
    const int around = 2 * border(scale) - (scale.pitch - scale.dot);
    return (Box){0, 0, module->columns * column_step(scale) - scale.gap + around,
                 module->rows * row_step(module, scale) - scale.pitch + around};
}

bool picture_fit(const Module *module, int width, int height, Scale *scale) {
    enum { LARGEST = 32, SMALLEST = 2, SMALLEST_APART = 3 };
    for (int pitch = LARGEST; pitch >= SMALLEST; pitch--)
        /* A narrower gap between characters is better than dots that run together. */
        for (int gap = pitch; gap >= pitch - (pitch == SMALLEST_APART); gap--) {
            const int apart = pitch < SMALLEST_APART ? 0 : MAX(pitch / 7, 1), rim = MAX(pitch * 5 / 4, 4);
            *scale = (Scale){pitch, pitch - apart, gap, MAX(pitch * 3 / 2, 4), rim, rim};
            const Box box = picture_box(module, *scale);
            if (box.width <= width && box.height <= height)
                return true;
        }
    return false;
}

bool picture_locate(const Module *module, Scale scale, int x, int y, Position *position) {
    *position =
        (Position){(y - border(scale)) / row_step(module, scale), (x - border(scale)) / column_step(scale)};
    return position->row >= 0 && position->column >= 0 && position->row < module->rows &&
           position->column < module->columns;
}

static Box inset(Box box, int by) {
    return (Box){box.x + by, box.y + by, box.width - 2 * by, box.height - 2 * by};
}

static void paint_cell(const Picture *picture, Position position, GlassColours colours, Painter *paint,
                       void *context) {
    const Module *module = &picture->board->hardware.module;
    const Scale scale = picture->scale;
    const Shade shade = glass_shade(picture->board, position);
    const uint32_t unlit = picture_dot_colour(colours, (Shade){0, shade.haze}),
                   lit = picture_dot_colour(colours, shade);
    const int left = border(scale) + position.column * column_step(scale),
              top = border(scale) + position.row * row_step(module, scale);
    uint8_t rows[GLASS_MAX_CELL_HEIGHT];
    glass_dots(picture->board, position, picture->blink_dark, rows);
    for (int y = 0; y < module->cell_height; y++)
        for (int x = 0; x < GLASS_CELL_WIDTH; x++)
            paint(context, (Box){left + x * scale.pitch, top + y * scale.pitch, scale.dot, scale.dot},
                  rows[y] >> (GLASS_CELL_WIDTH - 1 - x) & 1 ? lit : unlit);
}

void picture_paint(const Picture *picture, Painter *paint, void *context) {
    const Module *module = &picture->board->hardware.module;
    const Scale scale = picture->scale;
    const Box whole = picture_box(module, scale);
    const GlassColours colours = picture_colours(picture->board, picture->palette);
    const int hole = scale.board / 2, edge = scale.board / 4;
    paint(context, whole, 0x14643C);
    for (int corner = 0; corner < 4; corner++)
        paint(context,
              (Box){corner % 2 ? whole.width - hole - edge : edge,
                    corner / 2 ? whole.height - hole - edge : edge, hole, hole},
              0xD8B24A);
    paint(context, inset(whole, scale.board), 0x17181A);
    paint(context, inset(whole, scale.board + scale.bezel - MAX(scale.bezel / 6, 1)), 0x34373B);
    paint(context, inset(whole, scale.board + scale.bezel), colours.backlight);
    for (int row = 0; row < module->rows; row++)
        for (int column = 0; column < module->columns; column++)
            paint_cell(picture, (Position){row, column}, colours, paint, context);
}

static void paint_pixels(void *context, Box box, uint32_t rgb) {
    Canvas *canvas = context;
    int index = 0;
    while (index < MIN(canvas->colour_count, CANVAS_COLOURS - 1) && canvas->colours[index] != rgb)
        index++;
    canvas->colours[index] = rgb;
    canvas->colour_count = MAX(canvas->colour_count, index + 1);
    for (int y = box.y; y < box.y + box.height; y++)
        memset(canvas->pixels + (ptrdiff_t)y * canvas->width + box.x, index, (size_t)box.width);
}

Canvas picture_render(const Picture *picture) {
    const Box whole = picture_box(&picture->board->hardware.module, picture->scale);
    Canvas canvas = {whole.width, whole.height,
                     .pixels = mem_zeroed((size_t)whole.width * (size_t)whole.height)};
    picture_paint(picture, paint_pixels, &canvas);
    return canvas;
}

#ifdef HAVE_LIBPNG

#include "base/dynamic.h"

#include <png.h>
#include <stdlib.h>

bool canvas_encode_png(const Canvas *canvas, bool quickly, Buffer *png) {
    __typeof__(png_image_write_to_memory) *write_png;
    if (!dynamic_find(LIBPNG_FILE, "png_image_write_to_memory", (void *)&write_png))
        return false;
    uint8_t colours[CANVAS_COLOURS][3];
    png_image image = {.version = PNG_IMAGE_VERSION,
                       .width = (png_uint_32)canvas->width,
                       .height = (png_uint_32)canvas->height,
                       .format = PNG_FORMAT_RGB_COLORMAP,
                       .flags = quickly ? PNG_IMAGE_FLAG_FAST : 0,
                       .colormap_entries = (png_uint_32)canvas->colour_count};
    for (int i = 0; i < 3 * canvas->colour_count; i++)
        colours[i / 3][i % 3] = (uint8_t)(canvas->colours[i / 3] >> (16 - 8 * (i % 3)));
    png_alloc_size_t size = 2 * (size_t)canvas->width * (size_t)canvas->height + 4096;
    void *memory = mem_zeroed(size);
    const bool good = write_png(&image, memory, &size, 0, canvas->pixels, 0, colours);
    buffer_add(png, memory, good ? size : 0);
    free(memory);
    return good;
}

#else

bool canvas_encode_png(const Canvas *canvas, bool quickly, Buffer *png) {
    (void)canvas, (void)quickly, (void)png;
    return false;
}

#endif
