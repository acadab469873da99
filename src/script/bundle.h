/* The fonts, the scripts, the stand-ins and the glossary, which are compiled into the program. */
#ifndef LCDSIM_SCRIPT_BUNDLE_H
#define LCDSIM_SCRIPT_BUNDLE_H

#include "base/label.h"

typedef struct {
    const char *folder; /* "fonts", "scripts", "stand-ins" or "docs" */
    const char *name;   /* without its extension: "faults/too-fast" */
    const char *suffix; /* ".lcd" */
    const char *text;
} BundledFile;

/* Ends with a NULL folder. Written by build-aux/embed.sh. */
extern const BundledFile bundled_files[];

/* The file after `previous` (NULL for the first) in a folder, whose name starts with `prefix`. */
const BundledFile *bundle_next(const char *folder, const char *prefix, const BundledFile *previous);
/* Takes the name with or without its subfolder and extension. */
const BundledFile *bundle_find(const char *folder, const char *name);
/* A script's first line, which is a comment that says what it is. */
Label bundle_summary(const BundledFile *file);

#endif
