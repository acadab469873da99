/* Building an Arduino sketch with Debian's arduino-builder, into the user's cache. */
#ifndef LCDSIM_FIRMWARE_SKETCH_H
#define LCDSIM_FIRMWARE_SKETCH_H

#include "firmware/firmware.h"

#include <sys/types.h>

/* Start with all zero. */
typedef struct {
    pid_t builder;
    int pipe;
    Buffer output, elf; /* what the builder has printed; the path of what it makes */
} Sketch;

bool sketch_start(Sketch *sketch, const char *path, const FirmwareOptions *options, Error *error);
/* Waits a little. READ_END: `elf` is made. */
ReadStatus sketch_more(Sketch *sketch, Error *error);
/* Stops a builder that is still at work. */
void sketch_free(Sketch *sketch);

#endif
