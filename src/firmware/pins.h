/* The module's lines are pins of the MCU. This says when one does not carry what the program writes to it,
 * because a peripheral has taken it or because it is no output, and which calls made it so. */
#ifndef LCDSIM_FIRMWARE_PINS_H
#define LCDSIM_FIRMWARE_PINS_H

#include "firmware/discovery.h"

typedef struct {
    int pin;
    Role role;
    bool is_taken, is_output, was_output, is_reported;
    bool was_early; /* it was written for the module before it was made an output, in `calls` */
    bool meant, level;
    unsigned misses; /* changes that the program meant, and that the pin has not made */
    Calls calls;     /* that last took it, or made it an input */
} WatchedPin;

typedef struct {
    const Discovery *discovery;
    const Breadboard *breadboard;
    const Board *board;
    size_t count;
    WatchedPin pins[ROLE_COUNT];
    bool has_pulsed, has_sent_text, has_told_of_clock;
    void (*report)(void *context, const Calls *calls, DiagId id, const char *message);
    void *context;
} PinCheck;

/* `check` must have `discovery`, `breadboard`, `board`, `report` and `context` set. The breadboard has just
 * been started. */
void pins_start(PinCheck *check);
/* After anything has happened to a port, and before the module sees it. */
void pins_follow(PinCheck *check, int port);
/* As an I2C address has gone out: whether the lines carry it faster than the backpack can take it. */
void pins_check_i2c_clock(PinCheck *check, unsigned address);

#endif
