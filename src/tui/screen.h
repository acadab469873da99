/* Laying out and drawing the screen. */
#ifndef LCDSIM_TUI_SCREEN_H
#define LCDSIM_TUI_SCREEN_H

#include "command/commands.h"
#include "lesson/lesson.h"
#include "tui/keyboard.h"
#include "tui/log.h"
#include "tui/paint.h"
#include "view/trainer.h"

/* What a click on an area means. */
typedef enum {
    TARGET_GLASS,
    TARGET_TAB,      /* the value is a View */
    TARGET_VIEW,     /* the value is the View whose contents are there */
    TARGET_LINE,     /* of a script, or a capture's transfer */
    TARGET_SWITCH,   /* of the trainer */
    TARGET_KEY,      /* of the keypad shield */
    TARGET_PART,     /* a control of one; see parts_command() */
    TARGET_REGISTER, /* the value is for view_register_meaning() */
    TARGET_GRID,     /* the glyph editor's */
} TargetKind;

typedef struct {
    Area area;
    TargetKind kind;
    uint64_t value;
} Target;

/* Where the glass was drawn. */
typedef struct {
    Area area;
    bool is_picture;
    Scale scale;
    GlassLayout layout;
} GlassPlace;

typedef struct {
    Console console;
    Log log;
    int scroll;        /* lines of the log below the pane */
    int page;          /* the pane's height, as last drawn */
    bool log_is_large; /* it has taken the views' room, for long output */
    int log_wants;  /* lines for the latest command's output, which the views give up before the listing does
                     */
    Area fitted;    /* the terminal's size when that was worked out */
    bool fit_fresh; /* the latest command's output is yet to be made room for */
    uint64_t problem;   /* its last diagnostic's entry in the log, or UINT64_MAX */
    bool ran_command;   /* for the main loop to clear */
    bool presents_pins; /* in place of DDRAM */
    bool blink_dark;
    Switches switches;
    Machine shown, before; /* as last drawn; as it was until then, so that changes can stand out */
    GlassPlace glass;
    Buffer targets; /* of the last frame */
} Screen;

/* screen.c */
void screen_draw(Screen *screen);
/* Starts a frame. */
void screen_clear(Screen *screen);
void screen_add_target(Screen *screen, Area area, TargetKind kind, uint64_t value);
/* The topmost one there, or NULL. */
const Target *screen_target(const Screen *screen, int y, int x);
/* The bottom line alone, for when the rest cannot be drawn. */
void screen_draw_status(const char *status);
/* The width that the log's text has. */
int screen_log_width(void);

/* actions.c */
void screen_take(Screen *screen, const Input *input);
/* Whether Enter on an empty line presses the trainer's button. */
bool screen_enter_pulses(const Screen *screen);
/* What is added to the log from now on is the latest command's output. */
void screen_begin_output(Screen *screen);
/* Adds it to the log, and frees it. */
void screen_say(Screen *screen, Text *text);

/* top.c */
/* The glass and the registers, leaving `spare` lines if it can. Returns the lines that they took. */
int screen_draw_top(Screen *screen, int spare);
/* The glass alone, as large as fits in so many lines, at the top. Returns the line after it. */
int screen_draw_glass(Screen *screen, int lines);
bool screen_locate_character(const Screen *screen, int y, int x, Position *position);

/* panes.c */
enum {
    FEWEST_LOG = 4,
    WIDE_FROM = 150 /* columns, for the views to stand beside the log */,
    VIEWS_WIDTH = 76
};
/* Draws the views and the listing, and returns what is left for the log. */
Area screen_draw_panes(Screen *screen, Area area);
/* Takes a line from the area. */
void screen_draw_title(const char *title, const char *right, Area *area);

/* parts.c. This takes the lines that it needs from the area. */
void parts_draw(Screen *screen, Area *area, int most_lines);
/* The command for a click on a target, and that for a key during `play`; empty if the key has none. */
Label parts_command(const Console *console, uint64_t target);
Label parts_key_command(const Console *console, const Input *key);
/* The footer during `play`: how to stop it, and the keys that work the program. */
void parts_render_play_keys(Text *text, const Console *console);

/* present.c */
void screen_present(Screen *screen);
/* The command that a key stands for in that layout; empty if there is none. */
Label present_command(const Console *console, const Input *input);

#endif
