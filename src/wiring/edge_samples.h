/* The levels of every channel at each pulse of one that may be E. */
#ifndef LCDSIM_WIRING_EDGE_SAMPLES_H
#define LCDSIM_WIRING_EDGE_SAMPLES_H

#include "wiring/traffic.h"

enum { MOST_EDGE_SAMPLES = 1024 };

typedef struct {
    size_t count;
    uint64_t levels[MOST_EDGE_SAMPLES];
} EdgeSamples;

/* A long run that only alternates, as polls and spaces do, is cut short by an even number. */
void edge_samples_gather(EdgeSamples *samples, SampleRange opening, int e_slot);
/* Those with R/W low. NO_SLOT keeps all. */
void edge_samples_keep_writes(EdgeSamples *writes, const EdgeSamples *all, int rw_slot);
/* Whether reads come between all the bytes, once the first few have gone, if this slot is R/W. */
bool edge_samples_look_polled(const EdgeSamples *all, int rw_slot);
/* Whether the status is read again and again with one answer, as while a Clear takes its time. */
bool edge_samples_wait(const EdgeSamples *all, int rw_slot, int rs_slot);
/* The pulses that read data, or a status that keeps changing with no write between. */
int edge_samples_count_odd_reads(const EdgeSamples *all, const Wiring *wiring);
/* The slots that are high at some of them, and low at others. */
uint64_t edge_samples_varying(const EdgeSamples *samples);
/* The slots that have this one's level at every one. */
uint64_t edge_samples_twins(const EdgeSamples *samples, int slot);

/* For each of RS and the data lines, the slots that it may be on. */
typedef struct {
    uint64_t slots[MODULE_ROLES];
} SlotChoices;

/* Calls `found` for each way in which some of the first writes could be the instructions of an
 * initialisation, with `possible` narrowed to the slots that would make them so. The usual ways come first.
 * It stops when `found` returns false. */
void edge_samples_match_initialisation(const EdgeSamples *writes, bool eight_wires,
                                       const SlotChoices *possible,
                                       bool (*found)(void *context, const SlotChoices *narrowed),
                                       void *context);

#endif
