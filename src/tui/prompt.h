/* The input line: GNU readline in its callback mode, given whole keys, and drawn by us. */
#ifndef LCDSIM_TUI_PROMPT_H
#define LCDSIM_TUI_PROMPT_H

#include "command/commands.h"
#include "lesson/lesson.h"
#include "tui/keyboard.h"

#include <stdbool.h>

typedef enum {
    PROMPT_NOTHING,
    PROMPT_LINE,
    PROMPT_END_OF_INPUT,
    PROMPT_MATCHES, /* completions to show */
    PROMPT_HELP,
    PROMPT_VIEW,
    PROMPT_CONTINUE,
    PROMPT_NEXT,
    PROMPT_BACK,
    PROMPT_STEP,
    PROMPT_BREAK,
    PROMPT_PAGE_UP,
    PROMPT_PAGE_DOWN,
    PROMPT_REDRAW,
} PromptEvent;

/* The console is asked for completions. */
void prompt_open(FILE *keyboard, const Console *console);
void prompt_close(void);
void prompt_set(const char *text);
/* A line or the completions are added to `text`. */
PromptEvent prompt_take(const Input *key, Buffer *text);
/* Whether nothing has been typed, so that a key would edit nothing. */
bool prompt_is_idle(void);
/* Whether the keys are coming from a paste. */
bool prompt_is_pasting(void);
void prompt_cancel(void);
const char *prompt_line(void);
/* The prompt and the part of the line that fits. Returns the cursor's column. */
int prompt_render(Text *text, int width);

#endif
