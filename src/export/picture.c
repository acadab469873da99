/* The module as it looks. One drawing, made of rectangles, serves both SVG and PNG. */
#include "export/export.h"

#include "base/utf8.h"
#include "lcd/glass.h"

#include <inttypes.h>
#include <stdlib.h>

enum { DOT = 7, PITCH = 8, MARGIN = 20, BEZEL = 18, BOARD = 16, HOLE = 8 };

typedef struct {
    uint32_t backlight, unlit, ink;
} Colours;

static const Colours palettes[] = {[PALETTE_GREEN] = {0xA4C619, 0x97B917, 0x16240B},
                                   [PALETTE_BLUE] = {0x1F3FE0, 0x1B36C6, 0xF0F4FF},
                                   [PALETTE_GREY] = {0xB4BBB4, 0xA8B0AB, 0x18235E}};

typedef struct {
    int x, y, width, height;
} Box;

typedef void Painter(void *context, Box box, uint32_t rgb);

static uint32_t mix(uint32_t from, uint32_t to, int part, int whole) {
    uint32_t rgb = 0;
    for (int shift = 0; shift < 24; shift += 8) {
        const int a = (int)(from >> shift & 0xFF), b = (int)(to >> shift & 0xFF);
        rgb |= (uint32_t)(a + (b - a) * part / whole) << shift;
    }
    return rgb;
}

static Box picture_box(const Module *module) {
    const int border = 2 * (MARGIN + BEZEL + BOARD) - PITCH - (PITCH - DOT);
    return (Box){0, 0, module->columns * (GLASS_CELL_WIDTH + 1) * PITCH + border,
                 module->rows * (module->cell_height + 1) * PITCH + border};
}

static Box inset(Box box, int by) {
    return (Box){box.x + by, box.y + by, box.width - 2 * by, box.height - 2 * by};
}

static void paint_cell(const Board *board, Position position, Colours colours, Box glass, Painter *paint,
                       void *context) {
    const int height = board->hardware.module.cell_height;
    const Shade shade = glass_shade(board, position);
    uint8_t rows[GLASS_MAX_CELL_HEIGHT];
    glass_dots(board, position, false, rows);
    const uint32_t unlit = mix(colours.unlit, colours.ink, shade.haze * shade.haze, SHADE_FULL * SHADE_FULL);
    const uint32_t lit = mix(unlit, colours.ink, shade.ink, SHADE_FULL);
    for (int y = 0; y < height; y++)
        for (int x = 0; x < GLASS_CELL_WIDTH; x++)
            paint(context,
                  (Box){glass.x + (position.column * (GLASS_CELL_WIDTH + 1) + x) * PITCH,
                        glass.y + (position.row * (height + 1) + y) * PITCH, DOT, DOT},
                  rows[y] >> (GLASS_CELL_WIDTH - 1 - x) & 1 ? lit : unlit);
}

static void paint_module(const Export *export, Painter *paint, void *context) {
    const Board *board = &export->timeline->now.machine.board;
    const Module *module = &board->hardware.module;
    const Box whole = picture_box(module);
    Colours colours = palettes[export->palette];
    if (!board->backlight || !board->powered) {
        /* White on blue is made by the light alone, so it all but vanishes without it. */
        const int dim = export->palette == PALETTE_BLUE ? 8 : 4;
        colours = (Colours){mix(colours.backlight, 0x101410, dim, 10), mix(colours.unlit, 0x101410, dim, 10),
                            mix(colours.ink, 0x101410, dim, 10)};
    }
    paint(context, whole, 0x14643C);
    for (int corner = 0; corner < 4; corner++)
        paint(context,
              (Box){corner % 2 ? whole.width - HOLE - 4 : 4, corner / 2 ? whole.height - HOLE - 4 : 4, HOLE,
                    HOLE},
              0xD8B24A);
    paint(context, inset(whole, BOARD), 0x17181A);
    paint(context, inset(whole, BOARD + BEZEL - 3), 0x34373B);
    paint(context, inset(whole, BOARD + BEZEL), colours.backlight);
    for (int row = 0; row < module->rows; row++)
        for (int column = 0; column < module->columns; column++)
            paint_cell(board, (Position){row, column}, colours, inset(whole, BOARD + BEZEL + MARGIN), paint,
                       context);
}

static void paint_svg(void *context, Box box, uint32_t rgb) {
    fprintf(context, "<rect x=\"%d\" y=\"%d\" width=\"%d\" height=\"%d\" fill=\"#%06" PRIx32 "\"/>\n", box.x,
            box.y, box.width, box.height, rgb);
}

bool export_svg(const Export *export) {
    const Board *board = &export->timeline->now.machine.board;
    const Module *module = &board->hardware.module;
    const Box whole = picture_box(module);
    fprintf(export->file,
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%d\" height=\"%d\" viewBox=\"0 0 %d %d\" "
            "shape-rendering=\"crispEdges\" role=\"img\">\n<title>",
            whole.width, whole.height, whole.width, whole.height);
    for (int cell = 0; cell < module->rows * module->columns; cell++) {
        const uint32_t c = glass_character(board, (Position){cell / module->columns, cell % module->columns});
        fputs(cell && cell % module->columns == 0 ? "\n" : "", export->file);
        fputs(c == '<'   ? "&lt;"
              : c == '>' ? "&gt;"
              : c == '&' ? "&amp;"
                         : utf8_encode(c == 0xFFFE || c == 0xFFFF ? 0xFFFD : c).s,
              export->file);
    }
    fputs("</title>\n", export->file);
    paint_module(export, paint_svg, export->file);
    fputs("</svg>\n", export->file);
    return true;
}

#ifdef HAVE_LIBPNG

#include <png.h>

typedef struct {
    uint8_t *pixels;
    int width;
} Canvas;

static void paint_pixels(void *context, Box box, uint32_t rgb) {
    const Canvas *canvas = context;
    for (int y = box.y; y < box.y + box.height; y++)
        for (int x = box.x; x < box.x + box.width; x++)
            for (int part = 0; part < 3; part++)
                canvas->pixels[(y * canvas->width + x) * 3 + part] = (uint8_t)(rgb >> (16 - 8 * part));
}

bool export_png(const Export *export) {
    const Box whole = picture_box(&export->timeline->now.machine.board.hardware.module);
    Canvas canvas = {mem_zeroed((size_t)whole.width * (size_t)whole.height * 3), whole.width};
    png_image image = {.version = PNG_IMAGE_VERSION,
                       .width = (png_uint_32)whole.width,
                       .height = (png_uint_32)whole.height,
                       .format = PNG_FORMAT_RGB};
    paint_module(export, paint_pixels, &canvas);
    const bool written = png_image_write_to_stdio(&image, export->file, 0, canvas.pixels, 0, NULL);
    free(canvas.pixels);
    /* A full disk is the caller's to report, with its cause. */
    return written || ferror(export->file) || FAIL(export->error, "libpng failed: %s", image.message);
}

#else

bool export_png(const Export *export) {
    return FAIL(export->error, "this lcdsim was built without libpng. `export svg` draws the same picture.");
}

#endif
