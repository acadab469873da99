/* Reading character ROMs from their text form, which docs/modules.md describes. */
#ifndef LCDSIM_SCRIPT_FONT_H
#define LCDSIM_SCRIPT_FONT_H

#include "base/reader.h"
#include "lcd/board.h"

bool font_read(Reader *reader, Rom *rom, Error *error);
bool font_read_built_in(RomId id, Rom *rom, Error *error);

#endif
