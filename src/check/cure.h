/* What to change, in the words of whoever made the transfer.
 *
 * Someone who calls a library cannot "send 28", and a capture's reader cannot type `display on`. So a cure
 * has a wording for each, and the place of the fault says which is wanted. */
#ifndef LCDSIM_CHECK_CURE_H
#define LCDSIM_CHECK_CURE_H

#include "check/checker.h"

/* A wording that is NULL gives way to the one before it. */
typedef struct {
    const char *script;  /* for lcdsim's own language */
    const char *driver;  /* for code that works the pins */
    const char *library; /* for calls of LiquidCrystal or its kin, with @ for the object: "@.clear()" */
} Cure;

/* A driver whose calls are not LiquidCrystal's has a list of its own forms of them, in its site's
 * `library_words`, such as "|setCursor=cursor_pos = ($2, $1)|delay=time.sleep($s)|". $1 and $2 are the
 * arguments, and $s is the first as seconds. If a cure has a call that is not in the list, the wording for a
 * driver is used.
 *
 * Within a wording for a library, this gives some words for LiquidCrystal and its kin, and others for the
 * rest. */
#define CURE_EITHER(liquid_crystal, other) "\001" liquid_crystal "\002" other "\003"

typedef struct {
    char s[320];
} Sentence;

Sentence sentence_printf(const char *format, ...) PRINTF_LIKE(1, 2);
/* With a capital letter at its start. */
Sentence sentence_capital(const char *clause);
/* For a fault at a place. One that is at no transfer is worded as the last transfer would be. */
Sentence cure_words(const Checker *checker, const Place *place, Cure cure);
/* The call that starts the library on this module: "@.begin(16, 2)", or "@.init()". */
Label cure_begin_call(const Checker *checker, const Module *module);

/* "Call @.begin(16, 2) before anything else." */
Label cure_of_no_begin(const Checker *checker, const Module *module);
/* Whether a program's own call of begin(), init() or a constructor made a transfer. */
bool cure_is_in_begin(const Place *place);

/* What comes before the name of a capture's option: on the command line, or at lcdsim's own console. */
static inline const char *cure_option_lead(bool at_console) {
    return at_console ? "capture " : "--";
}

/* "-m 20x4", or "`module 20x4`, and then `run`". `other` is a second choice, or NULL. */
Label cure_module(bool at_console, const char *name, const char *other);

/* For halves that are out of step in what a library sends; and for any fault of its timing. */
#define CURE_OF_LIBRARY_SLIP                                                                                 \
    "See that nothing else uses the module's pins, and that no interrupt handler prints. Calling @.begin() " \
    "again gets back in step."
#define CURE_OF_LIBRARY_TIMING                                                                               \
    "That timing is the library's own. If the real module fails, try another version of it" CURE_EITHER(     \
        ", or the hd44780 library", "") "."

#endif
