/* Running without the screen. Each returns the exit status. */
#ifndef LCDSIM_CLI_BATCH_H
#define LCDSIM_CLI_BATCH_H

#include "cli/options.h"

int batch_run(const Options *options, RomShelf *roms);
int batch_verdict(const Console *console, bool strict);

#endif
