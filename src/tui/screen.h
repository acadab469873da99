/* Laying out and drawing the screen. */
#ifndef LCDSIM_TUI_SCREEN_H
#define LCDSIM_TUI_SCREEN_H

#include "console/console.h"
#include "tui/log.h"
#include "tui/terminal.h"

typedef struct {
    Console console;
    Log log;
    int scroll;        /* lines of the log below the pane */
    int page;          /* the pane's height, as last drawn */
    bool log_is_large; /* it has taken the views' room, for long output */
    bool fit_fresh;    /* the latest command's output is yet to be made room for */
    uint64_t problem;  /* its last diagnostic's entry in the log, or UINT64_MAX */
    bool blink_dark;
} Screen;

void screen_draw(Screen *screen);
/* The glass and the registers, leaving `spare` lines if it can. Returns the lines that they took. */
int screen_draw_top(const Screen *screen, int spare);
/* The bottom line alone, for when the rest cannot be drawn. */
void screen_draw_status(const char *status);
/* The width that the log's text has. */
int screen_log_width(void);

#endif
