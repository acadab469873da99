/* A capture's opening under one wiring: how well it reads, and what state the controller was in as it began.
 */
#ifndef LCDSIM_WIRING_TRAFFIC_H
#define LCDSIM_WIRING_TRAFFIC_H

#include "lcd/board.h"
#include "traffic/repair.h"
#include "wiring/wiring.h"

/* The first samples of a capture, which are studied before any of it runs. They are called its opening. */
typedef struct {
    const Sample *samples;
    size_t count;
} SampleRange;

typedef struct {
    int writes;           /* pulses with R/W low */
    bool is_good;         /* they read as usual instructions, and as text in some alphabet */
    bool opens;           /* they start with an initialisation */
    uint32_t shortest_ns; /* of the pulses */
    Start start;          /* the likeliest; `half` is given for unit 0 */
} Fit;

Fit traffic_fit(SampleRange opening, const Wiring *wiring, Role enable);

/* An 8051's ports are all high from reset, so the pulse of its first instruction has no rise. If the samples
 * open so, this gives it one, and returns true. */
bool traffic_add_first_rise(Buffer *opening, const Wiring *wiring);

/* Adds a pulse, unless it only goes on with a run of polls. */
void traffic_add(Traffic *traffic, TrafficPulse pulse);
/* As reading_score(), with any one faulty line put right if `repaired`. `opens` may be NULL. */
int traffic_score(Traffic *traffic, bool repaired, bool *opens);
/* The same, of an opening's first pulses under a wiring. */
int traffic_score_of(SampleRange opening, const Wiring *wiring, bool repaired, bool *opens);
/* By how much one wiring's score must exceed another's for it to be clearly the better. */
#define TRAFFIC_CLEARLY BITS(24)

#endif
