/* One run of a program, from reset. This and target.h are the seam: each kind of program fills in their two
 * tables of functions, and nothing above them asks which kind it is.
 *
 * A run is deterministic. It tells of its pins through its hooks, and I2C and SPI go out as edges on pins. */
#ifndef LCDSIM_RUNNER_RUNNER_H
#define LCDSIM_RUNNER_RUNNER_H

#include "base/snapshot.h"
#include "check/catalog.h"
#include "runner/device.h"
#include "runner/hooks.h"
#include "wiring/wiring.h"

/* What the user should hear of. */
typedef struct {
    uint64_t ns;         /* also set if there is no event: where the run has ended */
    const char *message; /* of the diagnostic, or NULL for no event. It lasts until the run goes on. */
    DiagId id;
    bool is_of_missing_pin; /* the program has used a pin that the board does not have */
    bool is_refusal;        /* lcdsim cannot run the program past this place */
    Calls calls;
} RunEvent;

typedef struct {
    Label name, signal; /* "the UART", "TX" */
    Label to_drop;      /* what the program would have to do without: "Serial" */
} PinOwner;

/* What a program has told its display library. */
typedef struct {
    int columns, rows;      /* 0 if unknown */
    bool starts_with_init;  /* its constructor takes the size, and init() or begin() takes none */
    int pins[MODULE_ROLES]; /* NO_PIN for none; E is that if they are unknown */
    int address;            /* on I2C; 0 if unknown */
    int missing_pin;        /* a number among its pins that the board does not have, or 0 */
} LibraryConfig;

enum { MOST_DISPLAYS = 4 };

typedef struct RunnerKind RunnerKind;

/* Each kind's own struct starts with this. */
typedef struct {
    const RunnerKind *kind;
} Runner;

struct RunnerKind {
    void (*free)(Runner *runner);
    /* It returns early after an event. */
    void (*run)(Runner *runner, uint64_t until_ns, RunEvent *event);
    /* Saves or restores all that changes as it runs. */
    void (*snapshot)(Runner *runner, Snapshot *snapshot);
    uint64_t (*now_ns)(const Runner *runner);
    /* For what is outside the board and must act at an exact time. UINT64_MAX turns it off. */
    void (*set_alarm)(Runner *runner, uint64_t ns);

    /* Puts a voltage on a pin, or PIN_OPEN. */
    void (*input)(Runner *runner, int pin, int32_t mv);
    /* Sends a byte to a UART: to the first whose receiver is on, of those from a number on. */
    void (*receive)(Runner *runner, int number, uint8_t byte);
    PortDrive (*drive)(const Runner *runner, int port);
    PortPlan (*port_plan)(const Runner *runner, int port);
    /* Of a pin that is taken. */
    PinOwner (*pin_owner)(const Runner *runner, int pin);
    /* During the hook `sense`: the pins that the program goes on to test, as far as its code shows that. */
    uint8_t (*tested_pins)(const Runner *runner, int port, uint8_t if_unclear);
    /* The pins of a port on which a change would cause an interrupt. */
    uint8_t (*interrupt_pins)(const Runner *runner, int port);
    bool (*uses_i2c)(const Runner *runner);
    /* How to slow that down, as a sentence. */
    const char *(*i2c_clock_cure)(const Runner *runner);

    /* Whether it has crashed, or has halted so that nothing can make it go on. */
    bool (*has_stopped)(const Runner *runner);
    RunWait (*wait)(const Runner *runner);
    void (*calls)(const Runner *runner, Calls *calls);
    /* How many of the outermost calls have not returned since this was last called. */
    unsigned (*take_kept_calls)(Runner *runner);
    /* Returns how many displays it has found. The first is filled in as unknown if there is none. */
    size_t (*find_displays)(const Runner *runner, LibraryConfig displays[MOST_DISPLAYS]);

    /* The rest may be NULL. */
    /* From now on, `drive` and the hook also show what a timer or a UART does with this pin. */
    void (*watch_pin)(Runner *runner, int pin);
    /* From now on, `calls` tells apart the lines that a compiler has merged. That takes time. */
    void (*trace)(Runner *runner);
    /* Whether a new chip has JTAG on it, and neither the fuses nor the program have switched that off. */
    bool (*pin_is_jtags)(const Runner *runner, int pin);
    /* The first number of a pin that the program has used, and that only a larger board has; or 0. `named` is
     * as `missing_pin` in a LibraryConfig. */
    int (*pin_of_larger_board)(const Runner *runner, int named);
};

/* RUNNER(runner, drive, port) calls that function of its kind. */
#define RUNNER(runner, function, ...) ((runner)->kind->function(runner, __VA_ARGS__))

static inline uint64_t runner_now_ns(const Runner *runner) {
    return runner->kind->now_ns(runner);
}

static inline bool runner_has_stopped(const Runner *runner) {
    return runner->kind->has_stopped(runner);
}

static inline bool runner_uses_i2c(const Runner *runner) {
    return runner->kind->uses_i2c(runner);
}

#endif
