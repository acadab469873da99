/* The terminal: opening and restoring it, signals, colours, and painting styled text. */
#ifndef LCDSIM_TUI_TERMINAL_H
#define LCDSIM_TUI_TERMINAL_H

#include "base/label.h"
#include "base/text.h"
#include "lcd/module.h"

typedef struct {
    int y, x, height, width;
} Area;

/* Signals that have come, for the main loop to act on and clear. */
typedef enum { EVENT_INTERRUPT, EVENT_RESIZE, EVENT_SUSPEND, EVENT_TERMINATE, EVENT_COUNT } Event;

bool terminal_open(FILE *keyboard, Error *error);
/* If a signal asked for the end, this dies of it. */
void terminal_close(void);
bool terminal_pending(Event event);
bool terminal_take(Event event);
/* Readable while any event is pending. */
int terminal_wake_fd(void);
/* Acts on a resize or Ctrl-Z, if one is pending. */
void terminal_tend(void);

bool terminal_is_unicode(void);
bool terminal_is_coloured(void);
/* The bytes that a key sends, by its terminfo name; or NULL. */
const char *terminal_key(const char *capability);
Area terminal_area(void);
void terminal_set_glass(Palette palette, bool backlight);

void terminal_erase(Area area);
/* Paints the text's lines from line `skip` on, cut to the area. */
void terminal_paint(const Text *text, Area area, int skip);
/* Shows what was painted. A negative `y` hides the cursor. */
void terminal_show(int y, int x);
/* Makes the next terminal_show() draw everything. */
void terminal_forget(void);
/* From a monotonic clock. */
uint64_t terminal_now_ns(void);

#endif
