/* The `run` functions of the command table, and what the commands share. */
#ifndef LCDSIM_COMMAND_HANDLERS_H
#define LCDSIM_COMMAND_HANDLERS_H

#include "command/commands.h"
#include "console/core.h"
#include "lesson/lesson.h"
#include "view/views.h"

/* why.c */
bool run_why(Console *console, Lexer *lexer);

/* loading.c */
bool console_restart(Console *console, Error *error);
/* Loads, and runs the lines before the first step. */
bool console_open(Console *console, const char *name, LoadMode mode, Error *error);
/* Runs the lines before the first step, and says how to go on. */
bool console_begin(Console *console, const char *verb);
bool run_load(Console *console, Lexer *lexer);
bool run_source(Console *console, Lexer *lexer);
bool run_capture(Console *console, Lexer *lexer);
bool run_restart(Console *console, Lexer *lexer);

/* reloading.c */
bool run_reload(Console *console, Lexer *lexer);

/* replaying.c */
/* Before the firmware is read again, and after. */
void replay_keep_inputs(Console *console);
void replay_offer(Console *console);
bool run_replay(Console *console, Lexer *lexer);

/* variables.c */
/* What is left of a line, as an expression. It fails if that is too long to keep. */
bool take_expression(Lexer *lexer, Label *expression);
bool run_print(Console *console, Lexer *lexer);
bool run_display(Console *console, Lexer *lexer);
bool run_undisplay(Console *console, Lexer *lexer);
bool show_locals(Console *console, Lexer *lexer);
bool show_variables(Console *console, Lexer *lexer);

/* stepping.c */
bool run_step(Console *console, Lexer *lexer);
bool run_pulse(Console *console, Lexer *lexer);
bool run_next(Console *console, Lexer *lexer);
bool run_continue(Console *console, Lexer *lexer);
bool run_run(Console *console, Lexer *lexer);
bool run_finish(Console *console, Lexer *lexer);
bool run_until(Console *console, Lexer *lexer);
bool run_play(Console *console, Lexer *lexer);
bool run_back(Console *console, Lexer *lexer);
bool run_reverse_pulse(Console *console, Lexer *lexer);
bool run_reverse(Console *console, Lexer *lexer);
bool run_seek(Console *console, Lexer *lexer);

/* inputs.c */
/* Makes this moment a step of the history, and the start of a new future. */
void firmware_begin_inputs(Console *console);
bool run_input(Console *console, Lexer *lexer);
bool run_key(Console *console, Lexer *lexer);
bool run_serial(Console *console, Lexer *lexer);

/* source.c. A place is FILE:LINE, LINE or FUNCTION. */
bool take_site(Console *console, Lexer *lexer, Breakpoint *point);
bool source_list(Console *console, Lexer *lexer, Window window);
/* Sets where the listing shows it. */
void source_mark(const Console *console, Breakpoint *point);
/* Says what to expect of a new breakpoint. */
void source_advise(Console *console, const Breakpoint *point);
/* The marked frame, if it is one of the calls that are sending now. */
const Frame *source_marked_call(const Console *console, Lexer *lexer);
bool run_backtrace(Console *console, Lexer *lexer);
bool run_frame(Console *console, Lexer *lexer);
bool run_up(Console *console, Lexer *lexer);
bool run_down(Console *console, Lexer *lexer);

/* stopping.c */
#define BREAK_EVENT_NAMES "cmd|data|diag|text|at"
/* A line of the loaded script, moved on to the first that does something. */
bool take_script_line(Console *console, Lexer *lexer, uint32_t *line);
/* "#9", or in a capture "9", which is taken if it is there. Otherwise `number` is 0. */
bool take_transfer(const Console *console, Lexer *lexer, uint64_t *number);
/* The title of one that is at a line, or in a function. */
Label title_at_place(const Breakpoint *point);
bool run_break(Console *console, Lexer *lexer);
bool run_watch(Console *console, Lexer *lexer);
bool run_tbreak(Console *console, Lexer *lexer);

/* breaks.c */
#define INFO_NAMES "break|watch|registers|locals|args|variables"
bool run_breaks(Console *console, Lexer *lexer);
bool run_disable(Console *console, Lexer *lexer);
bool run_enable(Console *console, Lexer *lexer);
bool run_ignore(Console *console, Lexer *lexer);
bool run_info(Console *console, Lexer *lexer);
bool run_delete(Console *console, Lexer *lexer);

/* looking.c */
#define SHOW_NAMES "regs|ddram|cgram|screen|dots|font|map|bus|diags|serial|setup|" CATALOGUE_NAMES
bool run_show(Console *console, Lexer *lexer);
bool run_ddram(Console *console, Lexer *lexer);
bool run_cgram(Console *console, Lexer *lexer);
bool run_wire(Console *console, Lexer *lexer);
bool run_ac(Console *console, Lexer *lexer);
bool run_list(Console *console, Lexer *lexer);
bool run_history(Console *console, Lexer *lexer);
bool run_view(Console *console, Lexer *lexer);
bool run_present(Console *console, Lexer *lexer);
bool run_mouse(Console *console, Lexer *lexer);
bool run_style(Console *console, Lexer *lexer);
bool run_colour(Console *console, Lexer *lexer);

/* explaining.c */
bool run_explain(Console *console, Lexer *lexer);

/* files.c */
#define EXPORT_NAMES "vcd|csv|eprom|table|c|svg|png"
bool run_save(Console *console, Lexer *lexer);
bool run_export(Console *console, Lexer *lexer);

/* editing.c */
bool run_edit(Console *console, Lexer *lexer);

/* learning.c */
bool run_tutorial(Console *console, Lexer *lexer);

/* help.c */
/* The topics, for Tab. */
void help_offer_words(void (*offer)(void *context, const char *word), void *context);
bool run_help(Console *console, Lexer *lexer);
bool run_quit(Console *console, Lexer *lexer);

/* parts.c */
bool run_part(Console *console, Lexer *lexer);
/* Sets the input's part and index. */
bool parts_find_key(const Console *console, Span name, FirmwareInput *input);
/* Adds each with a space before it. */
void parts_list_keys(const Console *console, Buffer *text);
/* If the line sets an input of some parts, adds a copy of `input` for each. The lexer stays where it is. */
bool parts_take_input(const Console *console, Lexer *lexer, FirmwareInput input, Buffer *inputs,
                      uint64_t *busy_ns);

#endif
