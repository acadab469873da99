/* The first run of a firmware, which finds the module's wiring. Its reads get a guess for an answer. */
#ifndef LCDSIM_FIRMWARE_SCOUT_H
#define LCDSIM_FIRMWARE_SCOUT_H

#include "capture/capture.h"
#include "firmware/rig.h"

/* Tried in this order. The first gives BF=0 to a driver that has turned its data lines round. The second
 * has a pull-up on every pin, as a bit-banged I2C needs. The last also works the inputs, for firmware that
 * writes no text without. */
typedef enum { GUESS_RELEASED_LOW, GUESS_RELEASED_HIGH, GUESS_ALL_LOW, GUESS_POKED, GUESSES } Guess;

typedef struct {
    /* For the owner to set. */
    const Device *device;
    CaptureOptions options;
    Reader *reader;
    Compiler *compiler;
    uint64_t limit_ns;

    /* The result: a capture that is ready for samples, if `found`, and the pin in each of its slots. */
    bool found;
    Capture capture;
    int pins[WAVES_SLOTS];
    int soft_scl, soft_sda; /* of an I2C that is bit-banged; equal if there is none */
    Buffer doings;          /* what it did instead, as a phrase */

    Rig rig;
    Adapter adapters[ADAPTER_NATIVE]; /* of each kind, for it may be any */
    Guess guess;
    bool guess_mattered[GUESSES];
    uint8_t named[PORTS], active[PORTS];
    bool addressed[I2C_ADDRESSES], has_printed;
    bool answers_any, called_usual; /* at first only the usual addresses answer, for a driver that takes the
                                       first it finds */
    uint64_t unusual_ns;            /* when another was first called, or 0 */
    Buffer trace;
    size_t studied;
    uint64_t ns, changed_ns;
} Scout;

/* Turns the Arduino's numbers in `options.pins` into the ports' names. */
bool scout_start(Scout *scout, Error *error);
/* READ_END once it knows, or has given up. */
ReadStatus scout_more(Scout *scout, Error *error);
void scout_free(Scout *scout);

#endif
