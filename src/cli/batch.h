/* Running without the screen. Each returns the exit status. */
#ifndef LCDSIM_CLI_BATCH_H
#define LCDSIM_CLI_BATCH_H

#include "cli/options.h"

int batch_run(const Options *options, RomShelf *roms);
/* --mark: one line for each script, and the reasons under those that fail. */
int batch_mark(const Options *options, RomShelf *roms);

#endif
