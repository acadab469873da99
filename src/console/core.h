/* What the console does for commands and lessons. It knows none of them by name. */
#ifndef LCDSIM_CONSOLE_CORE_H
#define LCDSIM_CONSOLE_CORE_H

#include "console/console.h"

/* console.c */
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
/* "clock.lcd:9", "bus.vcd:12.500 ms", or nothing for the keyboard. */
void console_name_place(const Console *console, const Place *place, Buffer *where);
/* Fails unless a firmware is loaded. */
bool firmware_is_needed(const Console *console, Lexer *lexer);

/* marker.c */
/* Marks a call, for as long as the machine stays at this tick. */
void console_focus(Console *console, const Frame *frame);
/* The moment on the screen, and the call that is marked. */
Standpoint console_standpoint(const Console *console);

/* wanted.c */
/* Where a firmware is, and what it waits for. It is empty for any other source. */
Buffer console_activity(const Console *console, const Machine *machine);
void console_search_wanted(const Console *console, const Machine *machine, const Wanted *wanted,
                           Answers *answers);
/* Adds the first answer of `why wanted`, for an `expect row` or `expect text`. */
void explain_failed_check(Console *console, const Machine *machine, const Op *op, Text *text);

/* running.c */
/* An input at this moment, with nothing else filled in. */
FirmwareInput firmware_input_now(const Console *console);
/* Tells the running firmware of the typed lines that are about to run. Fails if they would take its pins. */
bool firmware_take_block(Console *console, Error *error);
/* These let it run, in place of any future that it had. The second is `wait`. */
Stop firmware_run_to(Console *console, uint64_t until_ns);
bool firmware_wait(Console *console, uint64_t ns);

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

/* diagnosing.c */
/* The entries from `from` on. What follows from a cause is left out, and the cause comes first. */
void announce_diags(Console *console, const Machine *machine, size_t from);
/* The same when the run is over. */
void announce_last_diags(Console *console, size_t from);
/* The first error or warning again, with the command that goes there. */
void announce_first_fault(Console *console);
void show_diags(Console *console);

#endif
