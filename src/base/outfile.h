/* Writing a file so that the old one survives any failure: a temporary file, then a rename. */
#ifndef LCDSIM_BASE_OUTFILE_H
#define LCDSIM_BASE_OUTFILE_H

#include "base/label.h"

#include <stdio.h>

typedef struct {
    FILE *file;
    char *path;
    Buffer temporary; /* empty when the target is a device or a pipe, which is written directly */
} OutFile;

bool outfile_open(OutFile *out, const char *path, Error *error);
/* Puts the file in place. On failure the old file is as it was. */
bool outfile_commit(OutFile *out, Error *error);
void outfile_abandon(OutFile *out);

#endif
