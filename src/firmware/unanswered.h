/* Watches for the program calling on a part that is not there, and gives the `part` line that would answer.
 */
#ifndef LCDSIM_FIRMWARE_UNANSWERED_H
#define LCDSIM_FIRMWARE_UNANSWERED_H

#include "part/set.h"
#include "runner/target.h"
#include "wiring/survey.h"

typedef struct {
    Suggestion suggestion;
    uint64_t ns;
    Calls calls;
} Hunch;

typedef struct {
    /* For the owner to set. */
    const Runner *runner;
    bool at_console;
    uint8_t module_pins[PORTS];
    bool is_display[I2C_ADDRESSES]; /* and so no missing part */
    void (*report)(void *context, const Calls *calls, DiagId id, const char *message);
    void *context;

    size_t count;
    Suggestion suggested[MOST_PARTS];
    Hunch keypad; /* its first sign; with no line until there is one */

    Activity activity;
    PartSet claimed; /* the parts that are there, and those that have been suggested */
    uint64_t driven_ns, looks_ns;
    uint8_t looks[PORT_PINS]; /* at each pin's reads since `looks_ns` */
    /* A call is held back until it is clear that it is no part of a scanner's sweep. */
    unsigned last_address, sweep;
    bool was_called[I2C_ADDRESSES];
    bool holds_call;
    Hunch call;
} Unanswered;

/* Sets `claimed`, without freeing it: at the start, and when the rest has been put back from a snapshot. */
void unanswered_start(Unanswered *unanswered, const Device *device, const PartSet *parts);
void unanswered_follow_port(Unanswered *unanswered, int port);
/* Returns the pins that the program has read and that nothing drives. */
uint8_t unanswered_follow_read(Unanswered *unanswered, int port);
void unanswered_follow_call(Unanswered *unanswered, unsigned address, bool is_answered);
/* `parts` are those that are running. */
void unanswered_pass_time(Unanswered *unanswered, const PartSet *parts, uint64_t ns);
/* Those of a port that neither the module, a part nor a peripheral has. */
uint8_t unanswered_free_pins(const Unanswered *unanswered, int port);
/* Adds the message of `no-answer`. */
void unanswered_describe(const Suggestion *suggestion, bool at_console, Buffer *text);
/* Leaves it all zero. */
void unanswered_free(Unanswered *unanswered);

#endif
