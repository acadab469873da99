/* The terminal: opening and restoring it, signals, and its modes. */
#ifndef LCDSIM_TUI_TERMINAL_H
#define LCDSIM_TUI_TERMINAL_H

#include "tui/abilities.h"
#include "tui/keyboard.h"

#include <stdio.h>

/* Signals that have come, for the main loop to act on and clear. */
typedef enum {
    TERMINAL_INTERRUPT,
    TERMINAL_RESIZE,
    TERMINAL_SUSPEND,
    TERMINAL_TERMINATE,
    TERMINAL_EVENTS
} TerminalEvent;

bool terminal_open(FILE *keyboard, Error *error);
/* If a signal asked for the end, this dies of it. */
void terminal_close(void);
bool terminal_pending(TerminalEvent event);
bool terminal_take(TerminalEvent event);
/* Readable while any event is pending. */
int terminal_wake_fd(void);
/* Acts on a resize or Ctrl-Z, if one is pending. Returns whether the screen must then be drawn afresh. */
bool terminal_tend(void);
/* As keyboard_read(), but it takes the terminal's answers itself. */
Input terminal_read(void);
void terminal_write(const char *string);
void terminal_set_mouse(bool wanted);

bool terminal_is_unicode(void);
const Abilities *terminal_abilities(void);
/* The bytes that a key sends, by its terminfo name; or NULL. */
const char *terminal_key(const char *capability);
/* From a monotonic clock. */
uint64_t terminal_now_ns(void);

#endif
