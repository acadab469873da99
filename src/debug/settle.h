/* The glass of a running firmware as a person sees it, and not at one instant in the middle of a redraw.
 *
 * A picture that stands for 100 ms is seen. Where none does, the eye gets the finished picture that is up for
 * the longest time. A picture is unfinished if the next change only fills a blank cell. */
#ifndef LCDSIM_DEBUG_SETTLE_H
#define LCDSIM_DEBUG_SETTLE_H

#include "debug/debugger.h"

/* Looks ahead, without moving. Returns the first time from now on at which a picture is seen and the check
 * holds; or, once `patience_ns` is over, at which one is seen at all. */
uint64_t settle_find(Debugger *debugger, const Op *check, uint64_t patience_ns);

#endif
