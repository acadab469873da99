/* Where libraries may be, in the order in which they are tried: --libraries, the sketch's folder, the
 * sketchbook, and the Arduino IDE's own. */
#ifndef LCDSIM_SKETCH_PLACES_H
#define LCDSIM_SKETCH_PLACES_H

#include "sketch/folder.h"

typedef struct {
    Strings folders; /* every one that could be a library */
    Buffer ranks;    /* a size_t for each, which is the same for the folders of one place */
} Places;

/* `given` ends at its first NULL, or after `given_count`. */
Places places_list(const char *const *given, size_t given_count, const SketchFolder *sketch);
void places_free(Places *places);

#endif
