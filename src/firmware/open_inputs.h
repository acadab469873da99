/* All that a program has read, and that nothing drives. */
#ifndef LCDSIM_FIRMWARE_OPEN_INPUTS_H
#define LCDSIM_FIRMWARE_OPEN_INPUTS_H

#include "check/site.h"
#include "firmware/firmware.h"
#include "runner/runner.h"

typedef struct {
    OpenKind kind;
    const CallSite *site; /* of the first read, or NULL */
    int32_t mv;           /* that it got then */
    uint64_t first_ns, last_ns;
} OpenInput;

/* By their pins, and then the UARTs. */
typedef struct {
    OpenInput all[ALL_INPUTS];
} OpenInputs;

struct Live;

void open_inputs_note(struct Live *live, int input, OpenKind kind, int32_t mv);
/* The hook `samples` of a Live's breadboard. */
void open_inputs_sample(void *context, int input, int32_t mv);
/* A pin that only causes an interrupt is never read, so these are looked for now and then. */
void open_inputs_note_interrupts(struct Live *live);

#endif
