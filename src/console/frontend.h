/* Where the console's output goes: the screen, batch mode's streams, or the library's buffers. */
#ifndef LCDSIM_CONSOLE_FRONTEND_H
#define LCDSIM_CONSOLE_FRONTEND_H

#include "base/text.h"
#include "sim/machine.h"

typedef enum {
    OUTPUT_REPLY,     /* the answer to a command */
    OUTPUT_NARRATION, /* a script's own words */
    OUTPUT_PROBLEM,   /* mistakes, diagnostics and failed checks */
} OutputKind;

typedef struct {
    void *context;
    void (*write)(void *context, OutputKind output, const Text *text, uint64_t tick);
    /* The rest may be NULL. */
    void (*record)(void *context, const Record *record, uint64_t tick);
    /* Forgets what came after a tick. False if that leaves too little, so that the log is to be refilled. */
    bool (*rewind)(void *context, uint64_t tick, bool keep);
    /* Now and then during long work, with a note on loading or NULL. False interrupts it. */
    bool (*go_on)(void *context, const char *progress);
} Frontend;

#endif
