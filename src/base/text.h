/* Styled text, the form in which everything reaches the user.
 *
 * Styles travel beside the bytes, never in them, and control characters are spelled out on the way in.
 * So nothing that a file or a user supplies can act as markup or as a terminal escape. */
#ifndef LCDSIM_BASE_TEXT_H
#define LCDSIM_BASE_TEXT_H

#include "base/buffer.h"

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

typedef enum {
    STYLE_PLAIN,
    STYLE_DIM,
    STYLE_BOLD,
    STYLE_ACCENT,
    STYLE_SAY,
    STYLE_GOOD,
    STYLE_NOTE,
    STYLE_WARNING,
    STYLE_ERROR,
    STYLE_MARK,  /* reversed */
    STYLE_SHOWN, /* underlined: it is on the glass */
    STYLE_BACKLIGHT,
    /* STYLE_DOTS + 4 * ink + haze: dots on the glass, as dark as glass.h's Shade says. */
    STYLE_DOTS,
    /* The same for a dot that stands apart, on the backlight. With no ink it is an unlit one. */
    STYLE_APART = STYLE_DOTS + 16,
    STYLE_COUNT = STYLE_APART + 16
} Style;

/* The styles of the glass are numbered last, as one block. */
static inline bool style_is_of_glass(Style style) {
    return style >= STYLE_BACKLIGHT;
}

typedef struct {
    Buffer bytes, styles;
} Text;

void text_add(Text *text, Style style, const char *bytes, size_t length);
void text_put(Text *text, Style style, const char *string);
void text_printf(Text *text, Style style, const char *format, ...) PRINTF_LIKE(3, 4);
void text_repeat(Text *text, Style style, const char *string, int count);
void text_newline(Text *text);
/* In terminal columns. */
int text_width(const char *string);
/* Adds spaces until the last line is `column` wide. */
void text_pad(Text *text, int column);
void text_append(Text *text, const Text *more, size_t from, size_t to);
/* Adds `source` with each line broken at spaces to fit `width`. Later parts keep the line's indent. */
void text_wrap(Text *text, const Text *source, int width);
/* Where the line that starts at `from` ends, before its newline. */
size_t text_line_end(const Text *text, size_t from);
int text_line_count(const Text *text);
void text_write(const Text *text, FILE *file);
void text_clear(Text *text);
void text_free(Text *text);

#endif
