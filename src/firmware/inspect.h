/* Looking into a firmware at any moment of its run: its calls, its variables and what it has printed. Looking
 * changes nothing that the user can see. */
#ifndef LCDSIM_FIRMWARE_INSPECT_H
#define LCDSIM_FIRMWARE_INSPECT_H

#include "firmware/firmware.h"
#include "runner/look.h"

/* An expression is in the program's own language, and there must be a NUL somewhere after it. */
bool firmware_print(Firmware *firmware, Standpoint from, Span expression, Buffer *value, Error *error);
bool firmware_holds(Firmware *firmware, Standpoint from, Span expression, bool *holds, Error *error);
/* Adds the characters of an expression that is a text of any kind. `is_unended` says that it is an array with
 * no NUL. */
bool firmware_read_text(Firmware *firmware, Standpoint from, Span expression, Buffer *text, bool *is_unended);
/* Adds a line of "NAME = VALUE" for each. `function` gets the name of the function that they are in. */
bool firmware_list_locals(Firmware *firmware, Standpoint from, Buffer *text, Label *function, Error *error);
/* Add the names that the user's own files have. */
void firmware_list_variables(Firmware *firmware, Strings *names);
void firmware_list_functions(Firmware *firmware, Strings *names);
/* What a call that is under way goes on to return, as 16 bits. False if it was inlined, or takes too long. */
bool firmware_find_result(Firmware *firmware, Standpoint call, unsigned *result);
/* The latest output that had switched by then, and had been still for a while before that. False if none had.
 */
bool firmware_find_switch(Firmware *firmware, uint64_t ns, Label *pin, uint64_t *switched_ns);
/* Adds the last lines that it had printed on its UARTs by then. */
void firmware_read_serial(const Firmware *firmware, uint64_t ns, size_t lines, Buffer *text);

/* Whether an expression can be the condition of a trap at a place; or with no place, can be watched. */
bool firmware_check_expression(Firmware *firmware, const Trap *place, Standpoint from, Span expression,
                               Error *error);

/* Returns how far it has looked, which is a little further than asked if a value was half written. */
uint64_t firmware_search(Firmware *firmware, const Trap *traps, size_t count, TimeSpan stretch,
                         Catcher *catcher, void *context);

#endif
