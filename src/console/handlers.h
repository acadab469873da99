/* The `run` functions of the command table, and what the console's files share. */
#ifndef LCDSIM_CONSOLE_HANDLERS_H
#define LCDSIM_CONSOLE_HANDLERS_H

#include "console/console.h"
#include "view/views.h"

extern const Command console_commands[];

/* The history when nothing is going to look far back in it. */
#define SHORT_HISTORY_BYTES ((size_t)1 << 19)
#define RECENT_HISTORY_BYTES ((size_t)6 << 20)
size_t console_history_limit(const Console *console);

/* Handlers add to console->reply, which is sent when they return or something else is said. */
#define REPLY(console, ...) text_printf(&(console)->reply, STYLE_PLAIN, __VA_ARGS__)
void console_flush(Console *console);
/* Carries out the text of an OP_COMMAND. */
bool console_execute(Console *console, const char *command);
Dialect console_dialect(const Console *console);
/* As Listener.go_on, with the console for its context. */
bool console_go_on(void *context);

/* typing.c */
/* Runs lines as typed, with no word to the tutorial. */
bool console_type(Console *console, Origin origin, Span line, bool *acted);
/* Runs operations that have no line of the language, as one step of the history. */
void console_insert(Console *console, const Op *ops, size_t count);

/* announce.c */
void announce_tick(void *context, const Machine *machine, const Tick *tick);
/* Returns false if it is a failure. */
bool announce_stop(Console *console, Stop stop);
/* Says what is about to be forgotten, if anything. */
void announce_new_future(Console *console);
/* Brings the log into line after a jump from `from_tick`. */
void announce_jump(Console *console, uint64_t from_tick);
/* "clock.lcd:9", "bus.vcd:12.500 ms", or nothing for the keyboard. */
void announce_place(const Console *console, const Place *place, Buffer *where);

/* diagnosing.c */
/* The entries from `from` on. What follows from a cause is left out, and the cause comes first. */
void announce_diags(Console *console, const Machine *machine, size_t from);
/* The same when the run is over. */
void announce_last_diags(Console *console, size_t from);
/* The first error or warning again, with the command that goes there. */
void announce_first_fault(Console *console);
void show_diags(Console *console);

/* why.c */
/* Adds the first answer of `why wanted`, for an `expect row` or `expect text`. */
void explain_failed_check(Console *console, const Machine *machine, const Op *op, Text *text);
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
/* The moment on the screen, and the call that is marked. */
Standpoint console_standpoint(const Console *console);
/* What is left of a line, as an expression. It fails if that is too long to keep. */
bool take_expression(Lexer *lexer, Label *expression);
bool run_print(Console *console, Lexer *lexer);
bool run_display(Console *console, Lexer *lexer);
bool run_undisplay(Console *console, Lexer *lexer);
bool show_locals(Console *console, Lexer *lexer);
bool show_variables(Console *console, Lexer *lexer);

/* stepping.c */
bool stepping_move(Console *console, Goal goal, uint64_t value, Error *error);
bool run_step(Console *console, Lexer *lexer);
bool run_pulse(Console *console, Lexer *lexer);
bool run_next(Console *console, Lexer *lexer);
bool run_continue(Console *console, Lexer *lexer);
bool run_run(Console *console, Lexer *lexer);
bool run_until(Console *console, Lexer *lexer);
bool run_play(Console *console, Lexer *lexer);
bool run_back(Console *console, Lexer *lexer);
bool run_reverse_pulse(Console *console, Lexer *lexer);
bool run_reverse(Console *console, Lexer *lexer);
bool run_seek(Console *console, Lexer *lexer);

/* firmware.c */
/* Tells the running firmware of the typed lines that are about to run. Fails if they would take its pins. */
bool firmware_take_block(Console *console, Error *error);
/* These let it run, in place of any future that it had. The second is `wait`. */
Stop firmware_run_to(Console *console, uint64_t until_ns);
bool firmware_wait(Console *console, uint64_t ns);
/* Makes this moment a step of the history, and the start of a new future. */
void firmware_begin_inputs(Console *console);
bool run_input(Console *console, Lexer *lexer);
bool run_key(Console *console, Lexer *lexer);
bool run_serial(Console *console, Lexer *lexer);
/* Fails unless some is loaded. */
bool firmware_is_needed(const Console *console, Lexer *lexer);

/* source.c. A place is FILE:LINE, LINE or FUNCTION. */
bool take_site(Console *console, Lexer *lexer, Breakpoint *point);
bool source_list(Console *console, Lexer *lexer, Window window);
/* Sets where the listing shows it. */
void source_mark(const Console *console, Breakpoint *point);
/* Says what to expect of a new breakpoint; and which ones are at places that have sent nothing. */
void source_advise(Console *console, const Breakpoint *point);
void source_report_idle(Console *console);
void source_focus(Console *console, const Frame *frame);
bool run_backtrace(Console *console, Lexer *lexer);
bool run_frame(Console *console, Lexer *lexer);
bool run_up(Console *console, Lexer *lexer);
bool run_down(Console *console, Lexer *lexer);
bool run_finish(Console *console, Lexer *lexer);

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

/* tutorial.c */
/* Runs the lesson up to its next task. */
bool tutorial_go_on(Console *console);
bool run_tutorial(Console *console, Lexer *lexer);

/* tasks.c */
/* After the learner has typed something that acts on the module. `line` is NULL if it was more than one. */
void tutorial_judge(Console *console, const char *line);
bool tutorial_undo(Console *console, Error *error);
/* After `back`, from within the task that was set at `task_tick`, or 0. */
void tutorial_went_back(Console *console, uint64_t from_tick, uint64_t task_tick);
bool run_skip(Console *console, Lexer *lexer);
bool run_hint(Console *console, Lexer *lexer);
bool run_solution(Console *console, Lexer *lexer);

/* help.c */
const char *help_topic(CommandGroup group);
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
