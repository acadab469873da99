/* Looking into a run: the moment and the call that are meant, and what a search stops for. */
#ifndef LCDSIM_RUNNER_LOOK_H
#define LCDSIM_RUNNER_LOOK_H

#include "base/strings.h"
#include "check/site.h"

/* A moment, and the call whose locals are meant. With no frame, or one that is not under way then, it is the
 * innermost of the user's own. */
typedef struct {
    uint64_t ns;
    const Frame *frame;
} Standpoint;

/* What a search stops for: a change in the value of `watched`; or if that is NULL, coming to a place, as
 * site_find() takes it. A place that sends the module something is left to the breakpoints on transfers. */
typedef struct {
    unsigned number;
    const char *watched;
    const char *name;
    uint32_t line;
    bool is_dropped; /* a catcher sets this to hear no more of it */
} Trap;

typedef struct {
    unsigned number;
    uint64_t ns;
    const CallSite *site; /* for a change, the calls that made it; may be NULL */
    Label before, after;
} Catch;

/* Of a long value, it keeps the part that has changed. */
void catch_set_change(Catch *caught, const char *before, const char *after);

/* True ends the search. It may look at the program, but only at that moment. */
typedef bool Catcher(void *context, const Catch *caught);

typedef struct {
    uint64_t from_ns, to_ns; /* the second is left out */
    bool resumes;            /* the first instruction has been caught already */
} TimeSpan;

#endif
