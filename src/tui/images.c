#include "tui/images.h"

#include <stdlib.h>
#include <string.h>

enum { BAND = 6, KITTY_CHUNK = 3072 };

static void add_run(Buffer *out, uint8_t sixel, int count) {
    char digits[8];
    size_t length = 0;
    for (int rest = count; count > 3 && rest; rest /= 10)
        digits[sizeof digits - ++length] = (char)('0' + rest % 10);
    if (length)
        digits[sizeof digits - ++length] = '!';
    buffer_add(out, digits + sizeof digits - length, length);
    for (int i = length ? 1 : count; i; i--)
        buffer_add_byte(out, '?' + sixel);
}

/* `planes` has, for each colour, a byte for each column: the band's rows that are of that colour. */
static void add_band(const Canvas *canvas, int top, uint8_t *planes, Buffer *out) {
    const size_t width = (size_t)canvas->width;
    unsigned used = 0;
    for (int y = top; y < MIN(top + BAND, canvas->height); y++)
        for (size_t x = 0; x < width; x++) {
            const uint8_t colour = canvas->pixels[(size_t)y * width + x];
            planes[colour * width + x] |= (uint8_t)(1 << (y - top));
            used |= 1U << colour;
        }
    for (unsigned colour = 0; colour < CANVAS_COLOURS; colour++) {
        uint8_t *plane = planes + colour * width;
        if (!(used >> colour & 1))
            continue;
        buffer_printf(out, "#%u", colour);
        for (size_t x = 0, end = 0; x < width; x = end) {
            while (end < width && plane[end] == plane[x])
                end++;
            add_run(out, plane[x], end < width || plane[x] ? (int)(end - x) : 0);
        }
        buffer_add_byte(out, '$');
        memset(plane, 0, width);
    }
}

void image_sixel(const Canvas *canvas, Buffer *out) {
    uint8_t *planes = mem_zeroed(CANVAS_COLOURS * (size_t)canvas->width);
    /* Square pixels; those that are not drawn stay as they are. */
    buffer_printf(out, "\033P9;1q\"1;1;%d;%d", canvas->width, canvas->height);
    for (int i = 0; i < canvas->colour_count; i++) {
        buffer_printf(out, "#%d;2", i);
        for (int shift = 16; shift >= 0; shift -= 8)
            buffer_printf(out, ";%u", (unsigned)((canvas->colours[i] >> shift & 0xFF) * 100 + 127) / 255);
    }
    for (int top = 0; top < canvas->height; top += BAND) {
        buffer_printf(out, "%s", top ? "-" : "");
        add_band(canvas, top, planes, out);
    }
    buffer_printf(out, "\033\\");
    free(planes);
}

static void add_base64(Buffer *out, const uint8_t *bytes, size_t count) {
    static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    for (size_t at = 0; at < count; at += 3) {
        uint32_t group = 0;
        for (size_t i = 0; i < 3; i++)
            group = group << 8 | (at + i < count ? bytes[at + i] : 0U);
        for (size_t i = 0; i < 4; i++)
            buffer_add_byte(out, at + i <= count ? (uint8_t)digits[group >> (18 - 6 * i) & 63] : '=');
    }
}

void image_kitty(const Canvas *canvas, Buffer *out) {
    Buffer data = {0};
    const bool is_png = canvas_encode_png(canvas, true, &data);
    for (size_t i = 0; !is_png && i < (size_t)canvas->width * (size_t)canvas->height; i++)
        for (int shift = 16; shift >= 0; shift -= 8)
            buffer_add_byte(&data, canvas->colours[canvas->pixels[i]] >> shift & 0xFF);
    /* Without moving the cursor, and without an answer. */
    for (size_t at = 0; at < data.length; at += KITTY_CHUNK) {
        buffer_printf(out, "\033_G%sq=2,m=%d;",
                      at ? ""
                         : label_printf("a=T,i=44780,p=1,C=1,f=%d,s=%d,v=%d,", is_png ? 100 : 24,
                                        canvas->width, canvas->height)
                               .s,
                      at + KITTY_CHUNK < data.length);
        add_base64(out, BUFFER_ITEMS(&data, uint8_t) + at, MIN(data.length - at, KITTY_CHUNK));
        buffer_printf(out, "\033\\");
    }
    buffer_free(&data);
}
