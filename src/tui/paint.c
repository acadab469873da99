#include "tui/paint.h"

#include "base/utf8.h"
#include "tui/images.h"
#include "tui/terminal.h"

#include <curses.h>
#include <stdlib.h>
#include <string.h>

/* The colour pair of the cells that are drawn over. It looks like no colour at all, but ncurses does not take
 * them for blanks, which it might clear or scroll. */
enum { KEPT_PAIR = STYLE_COUNT + 1 };

typedef struct {
    int y, x;
    Style style;
    uint32_t character;
} TrueCell;

static struct {
    bool coloured;
    attr_t attributes[STYLE_COUNT];
    GlassColours glass;
    uint32_t inks[STYLE_COUNT], papers[STYLE_COUNT]; /* of the glass's styles */
    Buffer cells;                                    /* TrueCells of this frame */
    Picture picture;                                 /* of this frame, if it has a board */
    Area area, shown_area;                           /* of that; of the one on the screen */
    Buffer shown;                                    /* tells what is drawn over ncurses from anything else */
} paint;

static bool is_rich(void) {
    return paint.coloured && COLORS >= 256;
}

static void set_style(Style style, int ink, int paper, attr_t attributes) {
    paint.attributes[style] = attributes;
    if (!paint.coloured || (int)style + 1 >= COLOR_PAIRS)
        return;
    init_pair((short)(style + 1), (short)ink, (short)paper);
    paint.attributes[style] |= (attr_t)COLOR_PAIR(style + 1);
}

/* Text keeps the terminal's own background, so these are middle tones, with a contrast of about 4 to 1 or
 * more on both black and white. Of the eight basic colours, only red and magenta come near that. */
static void set_text_styles(void) {
    const bool rich = is_rich();
    set_style(STYLE_DIM, rich ? 243 : -1, -1, rich ? A_NORMAL : A_DIM);
    set_style(STYLE_BOLD, -1, -1, A_BOLD);
    set_style(STYLE_ACCENT, rich ? 32 : -1, -1, A_NORMAL);
    set_style(STYLE_SAY, -1, -1, A_BOLD);
    set_style(STYLE_GOOD, rich ? 28 : -1, -1, A_BOLD);
    set_style(STYLE_NOTE, rich ? 30 : -1, -1, A_BOLD);
    set_style(STYLE_WARNING, rich ? 166 : COLOR_MAGENTA, -1, rich ? A_BOLD : A_NORMAL);
    set_style(STYLE_ERROR, rich ? 196 : COLOR_RED, -1, A_BOLD);
    set_style(STYLE_MARK, -1, -1, A_REVERSE);
    set_style(STYLE_SHOWN, -1, -1, A_UNDERLINE);
}

void paint_start(void) {
    const char *no_colour = getenv("NO_COLOR");
    paint.coloured =
        has_colors() && !(no_colour && *no_colour) && start_color() == OK && use_default_colors() == OK;
    set_text_styles();
    if (paint.coloured && KEPT_PAIR < COLOR_PAIRS)
        init_pair(KEPT_PAIR, COLOR_WHITE, -1);
    idcok(stdscr, FALSE);
}

void paint_end(void) {
    buffer_free(&paint.cells);
    buffer_free(&paint.shown);
}

Repertoire paint_repertoire(void) {
    return (Repertoire){terminal_is_unicode(), terminal_is_unicode() && terminal_abilities()->sextants,
                        is_rich()};
}

Area paint_area(void) {
    return (Area){0, 0, LINES, COLS};
}

/* The nearest of xterm's cube of colours and its greys. */
static int nearest_colour(uint32_t rgb) {
    int best = 16, least = INT32_MAX;
    for (int index = 16; index < 256; index++) {
        int distance = 0;
        for (int part = 0, rest = index - 16; part < 3; part++, rest /= 6) {
            const int level = index >= 232 ? 8 + 10 * (index - 232) : rest % 6 ? 55 + 40 * (rest % 6) : 0;
            const int miss = level - (int)(rgb >> 8 * part & 0xFF);
            distance += miss * miss;
        }
        best = distance < least ? index : best;
        least = MIN(least, distance);
    }
    return best;
}

static uint32_t brighter(uint32_t rgb) {
    uint32_t result = 0;
    for (int shift = 0; shift < 24; shift += 8)
        result |= MIN((rgb >> shift & 0xFF) * 9 / 8, 0xFFU) << shift;
    return result;
}

static void set_glass_style(Style style, uint32_t ink, uint32_t paper) {
    paint.inks[style] = ink;
    paint.papers[style] = paper;
    set_style(style, nearest_colour(ink), nearest_colour(paper), A_NORMAL);
}

void paint_set_glass(GlassColours colours, Palette palette, bool is_lit) {
    /* With eight colours, the green glares and black dots fade on it, so that glass is drawn in negative. */
    static const short plain[][2] = {{COLOR_GREEN, COLOR_BLACK},
                                     {COLOR_WHITE, COLOR_BLUE},
                                     {COLOR_BLUE, COLOR_WHITE},
                                     {COLOR_YELLOW, COLOR_BLACK}};
    is_lit |= palette == PALETTE_OLED;
    if (memcmp(&colours, &paint.glass, sizeof colours) == 0)
        return;
    paint.glass = colours;
    for (int style = STYLE_BACKLIGHT; !is_rich() && style < STYLE_COUNT; style++)
        set_style((Style)style, plain[palette][!is_lit && plain[palette][1] != COLOR_BLACK],
                  is_lit ? plain[palette][1] : COLOR_BLACK,
                  style != STYLE_BACKLIGHT && (style - STYLE_DOTS) % 16 < 4 * SHADE_FULL ? A_DIM
                  : is_lit && plain[palette][1] == COLOR_BLACK                           ? A_BOLD
                                                                                         : A_NORMAL);
    if (!is_rich())
        return;
    /* The 256 colours are far apart. A brighter light keeps its hue, and stays apart from the unlit dots. */
    for (int step = 0; !terminal_abilities()->true_colour && step < 4 &&
                       (!step || nearest_colour(colours.unlit) == nearest_colour(colours.backlight));
         step++)
        colours.backlight = brighter(colours.backlight);
    set_glass_style(STYLE_BACKLIGHT, colours.ink, colours.backlight);
    for (int i = 0; i < 16; i++) {
        const uint32_t dot = picture_dot_colour(colours, (Shade){i / 4, i % 4});
        set_glass_style((Style)(STYLE_DOTS + i), dot, picture_dot_colour(colours, (Shade){0, i % 4}));
        set_glass_style((Style)(STYLE_APART + i), dot, colours.backlight);
    }
}

static void fill(Area area, attr_t attributes) {
    attrset((int)attributes);
    for (int y = area.y; y < area.y + area.height; y++)
        mvhline(y, area.x, ' ' | attributes, area.width);
}

void paint_erase(Area area) {
    fill(area, A_NORMAL);
}

void paint_clear(void) {
    paint_erase(paint_area());
    paint.cells.length = 0;
    paint.picture.board = NULL;
    paint.area = (Area){0};
}

static void paint_line(const Text *text, size_t from, size_t to, int y, Area area) {
    const char *at = text->bytes.data + from, *end = text->bytes.data + to;
    const bool true_colour = is_rich() && terminal_abilities()->true_colour && terminal_is_unicode();
    for (int x = area.x; at < end;) {
        const char *start = at;
        const uint32_t character = utf8_next(&at, end);
        const Style style = (Style)text->styles.data[start - text->bytes.data];
        const int width = utf8_width(character);
        if (x + width > area.x + area.width)
            return;
        attrset((int)paint.attributes[style]);
        if (true_colour && style_is_of_glass(style)) {
            buffer_add(&paint.cells, &(TrueCell){y, x, style, character}, sizeof(TrueCell));
            fill((Area){y, x, 1, 1}, (attr_t)COLOR_PAIR(KEPT_PAIR));
        } else if (terminal_is_unicode() || character < 0x80) {
            mvaddnstr(y, x, start, (int)(at - start));
        } else if (width) {
            mvaddstr(y, x, utf8_ascii(character) ? utf8_ascii(character) : "?");
        }
        x += width;
    }
}

void paint_text(const Text *text, Area area, int skip) {
    size_t at = 0;
    for (int line = -skip; line < area.height && at < text->bytes.length; line++) {
        const size_t end = text_line_end(text, at);
        if (line >= 0 && area.y + line >= 0 && area.y + line < LINES)
            paint_line(text, at, end, area.y + line, area);
        at = end + 1;
    }
}

bool paint_has_pictures(bool insisted) {
    const Abilities *abilities = terminal_abilities();
    /* A tmux that was built with sixel says so, whether or not the terminal around it has it. */
    return (abilities->kitty || abilities->sixel) && abilities->cell_width && abilities->cell_height &&
           (insisted || (paint.coloured && !abilities->is_multiplexer));
}

void paint_picture(const Picture *picture, Area area) {
    paint.picture = *picture;
    paint.area = area;
    fill(area, (attr_t)COLOR_PAIR(KEPT_PAIR));
}

static void add_colour(Buffer *out, int layer, uint32_t rgb) {
    buffer_printf(out, "\033[%d;2;%d;%d;%dm", layer, (int)(rgb >> 16), (int)(rgb >> 8 & 0xFF),
                  (int)(rgb & 0xFF));
}

/* Something else may have been painted over some of them since. */
static void encode_cells(Buffer *out) {
    const TrueCell *last = NULL, *cells = BUFFER_ITEMS(&paint.cells, TrueCell);
    for (size_t i = 0; i < BUFFER_COUNT(&paint.cells, TrueCell); i++) {
        const TrueCell *cell = &cells[i];
        if (PAIR_NUMBER((int)mvinch(cell->y, cell->x)) != KEPT_PAIR)
            continue;
        if (!last || last->y != cell->y || last->x + 1 != cell->x)
            buffer_printf(out, "\033[%d;%dH", cell->y + 1, cell->x + 1);
        if (!last || paint.inks[last->style] != paint.inks[cell->style])
            add_colour(out, 38, paint.inks[cell->style]);
        if (!last || paint.papers[last->style] != paint.papers[cell->style])
            add_colour(out, 48, paint.papers[cell->style]);
        buffer_printf(out, "%s", utf8_encode(cell->character).s);
        last = cell;
    }
}

static void add_to_digest(void *context, Box box, uint32_t rgb) {
    uint64_t *digest = context;
    const uint32_t values[] = {(uint32_t)box.x, (uint32_t)box.y, (uint32_t)box.width, rgb};
    for (size_t i = 0; i < COUNT_OF(values); i++) {
        *digest = (*digest ^ values[i]) * UINT64_C(0x9E3779B97F4A7C15);
        *digest ^= *digest >> 32;
    }
}

static void draw_over(const Buffer *cells) {
    Buffer out = {0};
    buffer_printf(&out, "\0337\033[m");
    if (paint.picture.board) {
        const Canvas canvas = picture_render(&paint.picture);
        buffer_printf(&out, "\033[%d;%dH", paint.area.y + 1, paint.area.x + 1);
        (terminal_abilities()->kitty ? image_kitty : image_sixel)(&canvas, &out);
        free(canvas.pixels);
    } else {
        buffer_add(&out, cells->data, cells->length);
    }
    buffer_printf(&out, "\033[m\0338");
    terminal_write(out.data);
    buffer_free(&out);
}

void paint_show(int y, int x) {
    Buffer over = {0};
    uint64_t digest = 0;
    /* A picture that shrinks or goes must leave nothing behind, nor must the cells that were drawn before it.
     */
    if ((paint.shown_area.width || paint.shown.length) &&
        memcmp(&paint.area, &paint.shown_area, sizeof(Area)) != 0)
        paint_forget();
    if (paint.picture.board) {
        picture_paint(&paint.picture, add_to_digest, &digest);
        buffer_add(&over, &digest, sizeof digest);
    } else {
        encode_cells(&over);
    }
    curs_set(y >= 0);
    move(MAX(y, 0), x);
    refresh();
    if (over.length &&
        (over.length != paint.shown.length || memcmp(over.data, paint.shown.data, over.length) != 0))
        draw_over(&over);
    buffer_free(&paint.shown);
    paint.shown = over;
    paint.shown_area = paint.area;
}

void paint_forget(void) {
    if (paint.shown_area.width && terminal_abilities()->kitty)
        terminal_write(IMAGE_KITTY_DELETE);
    paint.shown.length = 0;
    paint.shown_area = (Area){0};
    clearok(curscr, TRUE);
}
