/* What a program has lately done with the pins that nothing is wired to, and on I2C. A kind of part
 * recognises its own protocol in this. */
#ifndef LCDSIM_PART_ACTIVITY_H
#define LCDSIM_PART_ACTIVITY_H

#include "runner/runner.h"

typedef enum { DRIVE_OPEN, DRIVE_PULL_UP, DRIVE_LOW, DRIVE_HIGH } Drive;

static inline Drive drive_of_pin(PortDrive port, int pin) {
    const bool is_high = pin_is_set(&port.levels, pin % 8);
    if (pin_is_set(&port.outputs, pin % 8))
        return is_high ? DRIVE_HIGH : DRIVE_LOW;
    return is_high ? DRIVE_PULL_UP : DRIVE_OPEN;
}

static inline bool drive_is_output(Drive drive) {
    return drive == DRIVE_LOW || drive == DRIVE_HIGH;
}

typedef enum { ACTION_NONE, ACTION_DRIVE, ACTION_READ, ACTION_CALL } ActionKind;

typedef struct {
    ActionKind kind;
    int pin;        /* or for ACTION_CALL, the I2C address that did not answer */
    Drive drive;    /* of the pin, from then on */
    uint32_t count; /* of a read: how often it has come, with no pin driven in between */
    uint64_t ns;
} Action;

/* A read that has come this often is a wait for the pin. */
enum { ACTIVITY_POLLS = 32, ACTIVITY_LENGTH = 128, ACTIVITY_OF_CALL = PORT_PINS };

typedef struct {
    const Device *device;
    Action actions[ACTIVITY_LENGTH]; /* a ring */
    uint64_t count;
    PortDrive drives[PORTS];  /* as they are now */
    uint8_t free_pins[PORTS]; /* that neither the module, a part nor a peripheral has */
    Action latest; /* the read or the call that is being looked at, with the time of its last repeat */
    /* In lower case, the names of the functions and the text of the line that first read each pin; and those
     * of the latest call. */
    Buffer words[ACTIVITY_OF_CALL + 1];
} Activity;

/* Counts back from the newest. One that is too far back is ACTION_NONE. */
static inline Action activity_at(const Activity *activity, size_t back) {
    return back < MIN(activity->count, ACTIVITY_LENGTH)
               ? activity->actions[(activity->count - 1 - back) % ACTIVITY_LENGTH]
               : (Action){.kind = ACTION_NONE};
}

void activity_add(Activity *activity, Action action);
/* If the latest read listens for an answer on a pin that has just been pulled low and let go: how long it
 * was low. Otherwise 0. */
uint64_t activity_start_pulse_ns(const Activity *activity);
/* Whether one of some words, with | between them, is in `words` for a pin or ACTIVITY_OF_CALL. */
bool activity_mentions(const Activity *activity, int pin, const char *words);
void activity_free(Activity *activity);

#endif
