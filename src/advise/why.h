/* Reading the present state for the user. Nothing here changes it. */
#ifndef LCDSIM_ADVISE_WHY_H
#define LCDSIM_ADVISE_WHY_H

#include "base/text.h"
#include "sim/machine.h"

/* Why the glass is blank or odd, likeliest first, each with its cure. Settle the checker first. */
void why_glass(Text *text, const Machine *machine);
/* Only the first reason why text that was just written cannot be seen; false if there is none. */
bool why_hidden(Text *text, const Machine *machine);
/* The transfer that wrote a position, or else the last Clear. */
const Place *why_origin(const Machine *machine, Position position);
/* What is at a position, and which transfer put it there. `program` supplies the script's line. */
void why_position(Text *text, const Machine *machine, const Program *program, Position position);

#endif
