/* Painting styled text and pictures on the terminal.
 *
 * ncurses draws the text. It knows neither pictures nor, on most terminals, 24-bit colour. For those it is
 * given blank cells to keep, and they are drawn over these afterwards, whenever they have changed. */
#ifndef LCDSIM_TUI_PAINT_H
#define LCDSIM_TUI_PAINT_H

#include "base/text.h"
#include "view/dots.h"
#include "view/picture.h"

typedef struct {
    int y, x, height, width;
} Area;

static inline bool area_holds(Area area, int y, int x) {
    return y >= area.y && y < area.y + area.height && x >= area.x && x < area.x + area.width;
}

/* Once the terminal is open. */
void paint_start(void);
void paint_end(void);
Repertoire paint_repertoire(void);
Area paint_area(void);
void paint_set_glass(GlassColours colours, Palette palette, bool is_lit);

/* Starts a frame. */
void paint_clear(void);
void paint_erase(Area area);
/* Paints the text's lines from line `skip` on, cut to the area. */
void paint_text(const Text *text, Area area, int skip);
/* Whether a picture can be shown. If not `insisted` on, only where it is sure to be. */
bool paint_has_pictures(bool insisted);
/* At most one in a frame. */
void paint_picture(const Picture *picture, Area area);
/* Shows what was painted. A negative `y` hides the cursor. */
void paint_show(int y, int x);
/* Makes the next paint_show() draw everything. */
void paint_forget(void);

#endif
