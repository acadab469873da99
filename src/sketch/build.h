/* Building an Arduino sketch with Debian's arduino-builder, into the user's cache.
 *
 * A result is kept under a digest of all that went into it, so an unchanged sketch needs no builder, and a
 * changed one never gets an old result. */
#ifndef LCDSIM_SKETCH_BUILD_H
#define LCDSIM_SKETCH_BUILD_H

#include "sketch/child.h"
#include "sketch/folder.h"

#include <stdio.h>

typedef struct {
    const char *path;
    const char *board; /* as arduino-builder calls it; NULL for an Uno, or else a Mega if it needs one */
    Label needs_mega;  /* why, if that is known already */
    int32_t clock_khz; /* 0 for the board's own */
    const char *const *library_folders; /* which end at the first NULL */
    size_t most_library_folders;
    bool is_alone; /* as sketch_folder_open() takes it */
} BuildRequest;

/* Start with all zero. */
typedef struct {
    /* The result. */
    Buffer elf;    /* its path */
    Buffer notes;  /* what the user should know of it, a line each */
    Buffer staged; /* the folder that its line tables have for `folder.path` */
    SketchFolder folder;

    BuildRequest request;
    Buffer libraries; /* of Library */

    /* The plan, which each failure may change. */
    Label needs_mega;
    bool merges_calls;         /* since the sketch is too large otherwise */
    Strings left_out, missing; /* files beside it; headers */
    int namesake;              /* of the stand-ins for LiquidCrystal_I2C */
    /* Of the failures under this plan, the one that is reported if no other way is left. */
    Buffer failure;
    int failed_namesake;

    Buffer cache, work_folder, output;
    FILE *sketch_lock, *folder_lock;
    Child builder;
} Build;

/* What the request points to must outlive it. */
bool build_start(Build *build, const BuildRequest *request, Error *error);
/* Waits a little. READ_END: it is built. */
ReadStatus build_more(Build *build, Error *error);
/* Stops a builder that is still at work, and leaves it all zero. */
void build_free(Build *build);

#endif
