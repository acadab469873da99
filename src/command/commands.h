/* The commands, as a front end uses them. They stand above the console's core and the lessons. */
#ifndef LCDSIM_COMMAND_COMMANDS_H
#define LCDSIM_COMMAND_COMMANDS_H

#include "console/console.h"

/* The table that console_start() is to be given. */
extern const Command console_commands[];

/* These report their own failures, and set bad_input. */
bool console_line(Console *console, Origin origin, const char *line);
bool console_load(Console *console, const char *name, LoadMode mode);
/* Runs what is loaded to its end, past any breakpoint. */
bool console_run_through(Console *console);
/* Writes the glass as a reply: as text, unless a style was chosen. */
void console_show_glass(Console *console);

/* One beat of `play`: a step, or else everything up to a simulated time. */
void console_play(Console *console, uint64_t until_ns);
/* Runs the live input that has come. Returns true if there is more to run at once. */
bool console_follow(Console *console);
/* Writes a glyph as one step of the history, whatever the pace. */
void console_write_glyph(Console *console, int slot, const uint8_t *rows, int count);
/* Writes the slot's code at AC in the same way, with the display on. */
void console_place_glyph(Console *console, int slot);
void console_leave_editor(Console *console);
/* The glyph as a `glyph` line and as a C array. */
void console_describe_glyph(const Console *console, Text *text, int slot);
/* The rows of a slot, or none lit if it was never written. Returns how many it has. */
int console_read_glyph(const Console *console, int slot, uint8_t rows[GLASS_MAX_CELL_HEIGHT]);

/* What a half-typed line would do, on one line; nothing if it is no instruction. */
void console_preview(Console *console, const char *line, Text *text);
/* Offers the words that could follow `before`, where `typed` has been begun. Returns whether file names could
 * too. */
bool console_complete(const Console *console, const char *before, const char *typed,
                      void (*offer)(void *context, const char *word), void *context);

/* Adds a line of "NAME = VALUE" for each expression that is kept in sight. */
void console_show_values(const Console *console, Text *text);
/* Adds the last lines that the firmware has printed. If there are none, it says so, and returns false. */
bool console_show_serial(const Console *console, Text *text, int lines, int width);
/* While `types_to_serial`: sends a line with its newline. An empty one ends that. */
void console_type_to_serial(Console *console, const char *line);

/* Adds what follows `part` or --part. The line is judged once a firmware has been read. */
bool part_options_add(PartOptions *options, Span line, Error *error);
/* False past the last. */
bool console_view_part(const Console *console, size_t index, PartView *view);

#define KEYPAD_NAMES "select|left|up|down|right"
#define CATALOGUE_NAMES "modules|chips|scripts|diagnostics|commands|backpacks"
/* By its place in CATALOGUE_NAMES. */
void console_catalogue(Text *text, const Command *commands, int which);

/* Whether a line of `-e` needs the history of the run before it. */
bool console_looks_back(const char *line);
/* Whether it needs no more than the latest part. */
bool console_glances_back(const char *line);
/* Whether a line moves through time, or changes what is loaded. */
bool console_steers(const char *line);
/* Whether a line saves or exports to standard output. */
bool console_takes_stdout(const char *line);
/* Whether a line is a stepping command, which the log has no need to echo. */
bool console_only_moves(const char *line);

#endif
