/* Working out a wiring from the traffic alone.
 *
 * Each channel that pulses is tried as E. The initialisation leaves few ways to deal the others to the pins,
 * and the clues and then the text choose among those. Where there is no initialisation, the lines are
 * exchanged in pairs for as long as the traffic reads better. */
#ifndef LCDSIM_WIRING_SEARCH_H
#define LCDSIM_WIRING_SEARCH_H

#include "wiring/traffic.h"

typedef struct {
    SampleRange opening;
    const Waves *waves; /* NULL if the slots are an expander's bits */
    uint64_t usable;
    Wiring fixed;
    bool needs_initialisation; /* more of the run may yet come, from a source that starts at reset */
} WiringQuestion;

enum { MOST_RIVALS = 4 };

typedef struct {
    Wiring wiring;
    bool has_rival; /* one that gives other bytes fits nearly as well */
    Wiring rival;
    bool is_strong;  /* it has text, and reads too well for chance */
    bool is_settled; /* more traffic could not change it: it is strong, unrivalled, and every line is told
                        apart */
} WiringAnswer;

/* False unless the traffic reads as a driver's under some wiring. */
bool wiring_search(const WiringQuestion *question, WiringAnswer *answer);
/* The wirings that read best among those whose data lines lie side by side, whatever their initialisation is
 * like. The best is first. Returns how many there are. */
size_t wiring_search_orderly(const WiringQuestion *question, Wiring *found, size_t most);

#endif
