/* What a running program tells of itself: its pins, its calls, and what it waits for. */
#ifndef LCDSIM_RUNNER_HOOKS_H
#define LCDSIM_RUNNER_HOOKS_H

#include "base/label.h"

typedef struct {
    void *context;
    void (*changed)(void *context, uint64_t ns, int port);
    /* What a port's pins read, given what they would with no module on them. */
    uint8_t (*sense)(void *context, int port, uint8_t levels);
    void (*sent)(void *context, uint8_t byte); /* it has printed this */
    void (*ring)(void *context, uint64_t ns);  /* the outside alarm; may be NULL if that is never set */
    /* The ADC takes a pin's voltage; or a receiver is turned on, and `input` is UART_INPUT plus its number.
     * It may be NULL. */
    void (*samples)(void *context, int input, int32_t mv);
    /* The program has chosen these pins for I2C. It may be NULL if the Device has them fixed. */
    void (*moves_i2c)(void *context, int scl, int sda);
} RunHooks;

typedef struct {
    uint8_t outputs, levels; /* a level of an input is its pull-up */
} PortDrive;

enum { MOST_CALLS = 48 };

/* The calls that are under way, the innermost first. Two runs of a program have the same address for the same
 * place. Only the program's own kind knows more of what the numbers mean. */
typedef struct {
    size_t count;
    uint32_t addresses[MOST_CALLS + 1];
    uint32_t ways[MOST_CALLS + 1];
} Calls;

/* What the program was doing when it was last looked at. Of several things, the last in this list counts. */
typedef enum {
    WAIT_RUNNING,
    WAIT_NOTHING, /* it has halted, or goes round a loop that nothing can change */
    WAIT_IN_VAIN,
    WAIT_INTERRUPT,
    WAIT_PERIPHERAL,
    WAIT_INPUT,
    WAIT_ENDED, /* it has run its last line */
    WAIT_FAILED /* it cannot go on, and an event has said why */
} WaitKind;
typedef struct {
    WaitKind kind;
    Label what; /* "a byte on the UART" */
} RunWait;

/* What the program and the peripherals want of a port's pins. */
typedef struct {
    uint8_t written;            /* the level that the program has given each */
    uint8_t taken;              /* by any peripheral */
    uint8_t on_bus, bus_levels; /* those that SPI or I2C has, and what it puts on them */
} PortPlan;

#endif
