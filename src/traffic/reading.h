/* Reading pulses as the host meant them: the least surprising way to make transfers of them.
 *
 * It pairs up halves by itself, so a driver that merely slips reads well, at the price of one stray pulse. */
#ifndef LCDSIM_TRAFFIC_READING_H
#define LCDSIM_TRAFFIC_READING_H

#include "traffic/surprise.h"

enum { READING_MOST_PULSES = 256 };

enum {
    PULSE_CERTAIN = 1, /* lcdsim's own host composed it, so it is as it was meant */
    PULSE_WHOLE = 2,   /* that host split its byte, so its place and its order are right */
    PULSE_BLIND = 4,   /* a read whose answer is not in the pins */
    PULSE_PAIRED = 8,  /* the controller took it, in 4-bit mode */
    PULSE_REPEATS = 16 /* it and those just before it have come before */
};

typedef struct {
    uint64_t fall_ns;
    uint32_t width_ns;
    Pins pins;
    uint8_t wires; /* 4, 8, or 0 for unknown */
    uint8_t flags;
} TrafficPulse;

/* Pulses to be read, and the ways in which they may differ from what was meant. */
typedef struct {
    size_t count;
    TrafficPulse pulses[READING_MOST_PULSES];
    Pins doubts[READING_MOST_PULSES]; /* lines that may have been meant the other way */
    bool one_doubt;                   /* at most one of them in a pulse */
    bool low_first[2];                /* the halves are exchanged; by RS */
    bool has_glyphs;                  /* CGRAM may have been written before these */
    bool any_alphabet;                /* as in surprise.h */
} Traffic;

typedef struct {
    Pins pins;     /* RS, R/W and the byte, or the nibble in DB7-DB4 */
    uint8_t first; /* its first pulse */
    uint8_t count; /* of pulses */
    bool lone;     /* a nibble that is no half of a byte */
    int cost;
} DecodedTransfer;

typedef struct {
    int count, cost;
} CostSum;

/* Its sums leave out what merely repeats. Costs are as in surprise.h. */
typedef struct {
    int cost;
    CostSum writes, text;
    int write_pulses; /* without lone nibbles */
    bool four_wires;
    size_t count;
    DecodedTransfer transfers[READING_MOST_PULSES];
} Reading;

/* Whether a read only goes on with a run of polls that all read alike. It can then be left out, with the
 * pulse before it, so that polls do not crowd out the rest. `pulses` may be a ring that `count` has gone
 * round. */
bool reading_polls_again(const TrafficPulse pulses[READING_MOST_PULSES], uint64_t count, Pins pins);
/* Settles the width of the pulses that do not give theirs, and marks the repeats. Call it before the next. */
void reading_prepare(Traffic *traffic);
/* False, and soon, if every reading costs more than `limit`. */
bool reading_find(const Traffic *traffic, int limit, Reading *reading);
/* Whether it is mostly ordinary instructions and text. */
bool reading_is_ordinary(const Reading *reading);
/* The surprise that it saves against random bytes, or 0 if it is not ordinary. This compares readings of
 * different signals, which their costs cannot: a signal that never changes costs nothing. */
int reading_score(const Reading *reading);
/* Whether it starts with an initialisation, after so many stray pulses at most. That is two or three
 * instructions, or lone nibbles, of which one is a function set. */
bool reading_opens(const Reading *reading, int most_strays);
/* Adds `28 0C 01 "Hello"`, from the transfer that holds a pulse on, cut to about a line. */
void reading_quote(const Reading *reading, size_t pulse, Buffer *text);

#endif
