/* Which transfer put a character where it is, for `why ROW COLUMN`. */
#ifndef LCDSIM_ADVISE_ORIGIN_H
#define LCDSIM_ADVISE_ORIGIN_H

#include "base/text.h"
#include "sim/machine.h"

/* The transfer that wrote a position, or else the last Clear. */
const Place *why_origin(const Machine *machine, Position position);
/* What is at a position, and which transfer put it there. `program` supplies the script's line. */
void why_position(Text *text, const Machine *machine, const Program *program, Position position);

#endif
