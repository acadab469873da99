/* The picture of the module, as SVG and PNG. */
#include "export/export.h"

#include "base/utf8.h"
#include "view/picture.h"

#include <inttypes.h>
#include <stdlib.h>

static Picture picture_of(const Export *export) {
    return (Picture){&export->timeline->now.machine.board, export->palette, PICTURE_EXPORT_SCALE, false};
}

static void paint_svg(void *context, Box box, uint32_t rgb) {
    fprintf(context, "<rect x=\"%d\" y=\"%d\" width=\"%d\" height=\"%d\" fill=\"#%06" PRIx32 "\"/>\n", box.x,
            box.y, box.width, box.height, rgb);
}

bool export_svg(const Export *export) {
    const Picture picture = picture_of(export);
    const Board *board = picture.board;
    const Module *module = &board->hardware.module;
    const Box whole = picture_box(module, picture.scale);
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
    picture_paint(&picture, paint_svg, export->file);
    fputs("</svg>\n", export->file);
    return true;
}

bool export_png(const Export *export) {
    const Picture picture = picture_of(export);
    const Canvas canvas = picture_render(&picture);
    Buffer png = {0};
    const bool encoded = canvas_encode_png(&canvas, false, &png);
    fwrite(buffer_string(&png), 1, png.length, export->file);
    buffer_free(&png);
    free(canvas.pixels);
    return encoded || FAIL(export->error, "a PNG needs libpng, which this lcdsim was built without or cannot "
                                          "load. `export svg` draws the same picture.");
}
