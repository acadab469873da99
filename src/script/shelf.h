/* The ROMs that have been read. They stay for as long as any history may point to them. */
#ifndef LCDSIM_SCRIPT_SHELF_H
#define LCDSIM_SCRIPT_SHELF_H

#include "script/font.h"

typedef struct {
    Buffer entries;
    const Rom *built_in[ROM_COUNT]; /* each is read when it is first needed */
} RomShelf;

const Rom *rom_shelf_built_in(RomShelf *shelf, RomId id);
/* Reads the ROMs that the hardware's chip has, and selects one. */
void rom_shelf_stock(RomShelf *shelf, Hardware *hardware);
const Rom *rom_shelf_get(RomShelf *shelf, const char *name, const char *path, Error *error);
/* The name of a built-in ROM that can show the character; empty if none can. */
Label rom_that_has(uint32_t character);
void rom_shelf_free(RomShelf *shelf);

#endif
