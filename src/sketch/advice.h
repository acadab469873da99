/* What to do with a file that lcdsim cannot run itself. */
#ifndef LCDSIM_SKETCH_ADVICE_H
#define LCDSIM_SKETCH_ADVICE_H

#include "base/label.h"

/* If a file is source code or a project's description, puts what to build or open in `error`. */
void advise_on_file(const char *path, Error *error);

#endif
