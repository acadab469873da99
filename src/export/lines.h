/* Lines of the language that a saved script and an exported VCD both need, so that each replays to the
 * verdict that the run had. */
#ifndef LCDSIM_EXPORT_LINES_H
#define LCDSIM_EXPORT_LINES_H

#include "debug/timeline.h"

/* Adds bytes in quotes. Those of prose are UTF-8, and stay so. */
void lines_quote(Buffer *line, const uint8_t *bytes, size_t count, bool is_prose);
/* Each adds a line and returns true if the operation, which has just run, calls for one. Text is spelt for
 * `rom`, as quote_codes() does it. */
bool lines_expect(Buffer *line, const Op *op, const Rom *rom);
bool lines_sampled(Buffer *line, const Machine *machine, const Op *op);

typedef struct {
    const Diag *entry;
    uint64_t ns;
} DueDiag;

/* The diagnostics of a run that a replay cannot find again, in the order of their times. */
typedef struct {
    Machine *judged; /* a copy of the last moment, with the verdicts that were waiting */
    DueDiag items[DIAG_MOST_ENTRIES];
    size_t count, next;
} Findings;

/* Those that the pins do not show, the causes that were found in a capture, and those in `lost`. */
void findings_gather(Findings *findings, const Timeline *timeline, DiagSet lost);
/* Adds a `found` line for the next one and returns it, if it is due by a time in the tick that `machine` has
 * just run. Otherwise NULL. */
const DueDiag *findings_take(Findings *findings, const Machine *machine, uint64_t ns, Buffer *line);
void findings_free(Findings *findings);

#endif
