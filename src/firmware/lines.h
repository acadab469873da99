/* From addresses in a firmware to its functions, files and lines. */
#ifndef LCDSIM_FIRMWARE_LINES_H
#define LCDSIM_FIRMWARE_LINES_H

#include "check/site.h"
#include "firmware/mcu.h"

typedef struct Lines Lines;

/* The ELF may be NULL, and must outlive it. */
Lines *lines_open(Elf *elf);
void lines_close(Lines *lines);
/* Whether any of its C has a line table. */
bool lines_are_known(Lines *lines);
/* It lasts until lines_close(). NULL once there are too many. */
const Site *lines_site(Lines *lines, const Calls *calls);

#endif
