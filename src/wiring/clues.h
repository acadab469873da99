/* What speaks for a channel being one of the module's lines, whatever it carries: who moves it, when it
 * moves, and what its neighbours are. Each is worth so many half bits, as in traffic/. */
#ifndef LCDSIM_WIRING_CLUES_H
#define LCDSIM_WIRING_CLUES_H

#include "wiring/edge_samples.h"

typedef struct {
    int worth[WAVES_SLOTS]; /* of taking each for a line */
    /* Two ways of numbering them, in which neighbours differ by 1: their order, and the number in the name.
     */
    int numbers[2][WAVES_SLOTS];
    /* Between two pulses, the slots that have changed after each one, and never with or before it. */
    uint64_t later[WAVES_SLOTS];
    uint64_t under_enable; /* the slots that change while E is high */
    uint64_t restless;     /* those that change far more often than E does, and so carry something else */
} Clues;

/* With no `waves`, the slots are an expander's bits. */
void clues_gather(Clues *clues, SampleRange opening, const Waves *waves, int e_slot);
/* Of all a wiring's lines but E. Only those in `varying` carry anything. */
int clues_worth(const Clues *clues, const Wiring *wiring, uint64_t varying);
/* The slot that is worth most, of a set that is not empty. */
int clues_likeliest(const Clues *clues, uint64_t among, uint64_t varying);
/* The slot that is `step` further on in one of the numberings, or NO_SLOT. */
int clues_neighbour(const Clues *clues, int numbering, int slot, int step);

#endif
