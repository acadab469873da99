/* How much a run of pulses looks like a driver talking to an HD44780.
 *
 * One measure answers three questions about a capture's opening: which wiring, which backpack, and what
 * state the controller was in when it began. */
#ifndef LCDSIM_WIRING_TRAFFIC_H
#define LCDSIM_WIRING_TRAFFIC_H

#include "lcd/board.h"
#include "traffic/repair.h"
#include "wiring/wiring.h"

enum { TRAFFIC_MOST_BEATS = 600 };

/* The levels at each fall of one channel. */
typedef struct {
    size_t count;
    uint64_t levels[TRAFFIC_MOST_BEATS];
    int64_t ns[TRAFFIC_MOST_BEATS];
} Beats;

typedef struct {
    const Sample *samples;
    size_t count;
} Opening;

typedef struct {
    int score;
    int writes;  /* pulses with R/W low */
    bool opens;  /* they start with an initialisation */
    Start start; /* the likeliest; `half` is given for unit 0 */
} Fit;

void traffic_beats(Opening opening, int slot, Beats *beats);
Fit traffic_fit(Opening opening, const Wiring *wiring, Role enable);
/* Whether it reads as sensible instructions and text. */
bool fit_is_good(const Fit *fit);
/* The score alone, of beats already gathered. `stays_8bit` rules out a change to 4-bit mode. */
int traffic_score(const Beats *beats, const Wiring *wiring, bool stays_8bit, int *writes);

/* Adds a pulse for traffic/, which judges more closely than the score above, and more slowly. */
void traffic_add(Traffic *traffic, TrafficPulse pulse);
/* As reading_sense(), with any one faulty line put right if `repaired`. `opens` may be NULL. */
int traffic_sense(Traffic *traffic, bool repaired, bool *opens);
/* The same, of an opening's first pulses under a wiring. */
int traffic_sense_of(Opening opening, const Wiring *wiring, bool repaired, bool *opens);
/* By how much one wiring's sense must exceed another's for it to be clearly the better. */
#define TRAFFIC_CLEARLY BITS(24)

/* Works out the roles that `fixed` lacks, among the slots in `usable`. False unless one wiring clearly wins.
 */
bool traffic_infer(Opening opening, uint64_t usable, const Wiring *fixed, Wiring *wiring);

#endif
