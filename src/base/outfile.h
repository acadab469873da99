/* Writing a file so that the old one survives any failure, with its owner, its mode and its links.
 *
 * All is written to a temporary file first. That is renamed if it can be made the old file's equal; otherwise
 * it is copied into the old file, once there is known to be room. */
#ifndef LCDSIM_BASE_OUTFILE_H
#define LCDSIM_BASE_OUTFILE_H

#include "base/label.h"

#include <stdio.h>

typedef struct {
    FILE *file;
    char *path;
    Buffer temporary; /* its name, if it is to be renamed */
    bool in_place;    /* it is to be copied. With neither, `file` is a device, a pipe or an open stream */
} OutFile;

/* Whether a name is "-", or another one for standard output, such as /dev/stdout. */
bool outfile_is_stdout(const char *path);
/* Whether writing there would replace what a file holds. */
bool outfile_would_replace(const char *path);
bool outfile_open(OutFile *out, const char *path, Error *error);
/* Puts the file in place. On failure the old file is as it was. */
bool outfile_commit(OutFile *out, Error *error);
void outfile_abandon(OutFile *out);

#endif
