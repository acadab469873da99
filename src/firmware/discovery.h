/* The first run of a firmware, which finds the module's wiring. Its reads get a guess for an answer. */
#ifndef LCDSIM_FIRMWARE_DISCOVERY_H
#define LCDSIM_FIRMWARE_DISCOVERY_H

#include "capture/capture.h"
#include "firmware/any_backpack.h"
#include "firmware/breadboard.h"

/* What the inputs are taken to read, tried in this order. */
typedef enum {
    GUESS_RELEASED_LOW,  /* gives BF=0 to a driver that has turned its data lines round */
    GUESS_RELEASED_HIGH, /* a pull-up on every pin, as a bit-banged I2C needs */
    GUESS_ALL_LOW,
    GUESS_POKED, /* the inputs are worked as well, for firmware that writes no text without */
    GUESSES
} Guess;

/* The MCU's pin for each of the module's lines, or NO_PIN. */
typedef struct {
    bool are_known;
    int pins[MODULE_ROLES];
} ModulePins;

/* The changes of the pins in one run. */
typedef struct {
    Buffer moments;
    uint64_t busy_ns; /* when a pin that is no part's last moved. A keypad is scanned with no pause. */
    uint64_t changed_ns;
    Calls calls;   /* at the last */
    bool has_read; /* a port, since the last */
    uint8_t moved[PORTS];
    uint8_t muted[PORTS]; /* so busy with something else that they would fill it */
    int mutings;
} PinTrace;

typedef struct {
    /* For the owner to set. */
    const Device *device;
    const PartSet *parts;
    CaptureOptions options;
    Reader *reader;
    Compiler *compiler;
    uint64_t limit_ns;
    int enable;       /* the E of the display that is meant, if there are several; or NO_PIN */
    ModulePins tried; /* a wiring that is to be taken as it is */

    /* The result: a capture that is ready for samples, if `found`, and the pin in each of its slots. */
    bool is_over; /* for the owner to set */
    bool found;
    Capture capture;
    int pins[WAVES_SLOTS];
    int soft_scl, soft_sda; /* of an I2C that is bit-banged; equal if there is none */
    /* Where a diagram's wires differ from the program's, `pins` has the diagram's. Some slots then have no
     * pin. */
    bool is_miswired;
    uint64_t tied_low, tied_high;

    Buffer refusal; /* why lcdsim cannot run the program past some calls, in its first run */
    Calls refused_calls;

    Breadboard breadboard;
    uint64_t ns;
    Guess guess;
    int first_find;     /* the first guess under which a wiring showed, plus 1; or 0 */
    bool has_gone_back; /* to that */
    bool guess_mattered[GUESSES], has_printed;
    uint8_t named[PORTS];      /* by --pins */
    uint8_t miswritten[PORTS]; /* as in breadboard.h */
    PinTrace trace;
    size_t studied; /* moments */
    AnyBackpack bus;
    size_t display_count;
    LibraryConfig displays[MOST_DISPLAYS], config; /* the last is the one that is meant */
} Discovery;

/* Puts the pins in `options.pins` in the program's own words. */
bool discovery_start(Discovery *discovery, Error *error);
/* READ_END once it knows, or has given up. */
ReadStatus discovery_more(Discovery *discovery, Error *error);
/* Takes back what it has found: no module gets what the program sends. */
void discovery_drop_module(Discovery *discovery);
/* Whether the program has only ever pulled a pin low, or let it go. */
bool discovery_is_open_drain(const Discovery *discovery, int pin);
/* Adds what the firmware did, where it showed no wiring, as a sentence without its full stop. */
void discovery_describe_activity(const Discovery *discovery, Buffer *text);
void discovery_free(Discovery *discovery);

#endif
