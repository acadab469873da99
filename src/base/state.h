/* What is remembered between runs: files of lines in $XDG_STATE_HOME/lcdsim. */
#ifndef LCDSIM_BASE_STATE_H
#define LCDSIM_BASE_STATE_H

#include "base/label.h"

/* False if there is no home to keep it in. */
bool state_path(Buffer *path, const char *name);
/* Adds a line in one write, so that two running copies never lose each other's. */
bool state_append(const char *name, const char *line);

#endif
