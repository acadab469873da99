/* The screen. This folder alone includes the headers of ncurses and readline. */
#ifndef LCDSIM_TUI_TUI_H
#define LCDSIM_TUI_TUI_H

#include "cli/options.h"

/* Fails if the terminal will not do, or the file cannot be loaded. */
bool tui_run(const Options *options, RomShelf *roms, Error *error);

#endif
