/* The clocks that a program was really compiled for. The DWARF of each _delay_ms() or _delay_us() has its
 * argument and its count of cycles, even where the source is gone. */
#ifndef LCDSIM_SYMBOLS_DELAYS_H
#define LCDSIM_SYMBOLS_DELAYS_H

#include "symbols/code_map.h"

/* Returns how many different ones it has found. */
size_t delays_find_clocks(const CodeMap *map, uint32_t *khz, size_t most);

#endif
