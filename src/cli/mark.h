/* --mark: one line for each student's file, and the reasons under those that fail. */
#ifndef LCDSIM_CLI_MARK_H
#define LCDSIM_CLI_MARK_H

#include "cli/options.h"

/* Returns the exit status. */
int mark_all(const Options *options, RomShelf *roms);

#endif
