/* Reading character ROMs from their text form, which docs/modules.md describes. */
#ifndef LCDSIM_SCRIPT_FONT_H
#define LCDSIM_SCRIPT_FONT_H

#include "base/reader.h"
#include "lcd/rom.h"

bool font_read(Reader *reader, Rom *rom, Error *error);

/* The ROMs that have been read. They stay for as long as any history may point to them. */
typedef struct {
    Buffer entries;
} RomShelf;

/* A bundled ROM by name, or else a file. */
const Rom *rom_shelf_get(RomShelf *shelf, const char *name, Error *error);
void rom_shelf_free(RomShelf *shelf);

#endif
