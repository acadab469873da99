/* Naming and quoting the line that made a transfer, in a firmware or in a script. */
#ifndef LCDSIM_ADVISE_QUOTE_H
#define LCDSIM_ADVISE_QUOTE_H

#include "base/text.h"
#include "sim/machine.h"

/* Of a firmware's calls, the one that says most: the one that calls the library, or else the outermost that
 * has arguments. NULL if there is none. */
const Frame *quote_frame(const Place *place);
/* "tank.ino:6", "line 8" or "transfer 12". */
Label quote_name(const Place *place);
bool quote_same_line(const Place *a, const Place *b);
/* Adds the source of the other lines that a merged call may be. */
void quote_other_lines(Text *text, const Frame *frame);
/* Ends a sentence that has just named the place, and adds its source and that of its callers. */
void quote_lines(Text *text, const Program *program, const Place *place);

#endif
