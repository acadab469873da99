/* The levels of every channel at each pulse of one that may be E. */
#ifndef LCDSIM_WIRING_STROBES_H
#define LCDSIM_WIRING_STROBES_H

#include "wiring/traffic.h"

enum { MOST_STROBES = 1024 };

typedef struct {
    size_t count;
    uint64_t levels[MOST_STROBES];
} Strobes;

/* A long run that only alternates, as polls and spaces do, is cut short by an even number. */
void strobes_gather(Strobes *strobes, Opening opening, int e_slot);
/* Those with R/W low. NO_SLOT keeps all. */
void strobes_keep_writes(Strobes *writes, const Strobes *all, int rw_slot);
/* Whether reads come between all the bytes, once the first few have gone, if this slot is R/W. */
bool strobes_look_polled(const Strobes *all, int rw_slot);
/* Whether the status is read again and again with one answer, as while a Clear takes its time. */
bool strobes_wait(const Strobes *all, int rw_slot, int rs_slot);
/* The pulses that read data, or a status that keeps changing with no write between. */
int strobes_count_odd_reads(const Strobes *all, const Wiring *wiring);
/* The slots that are high at some of them, and low at others. */
uint64_t strobes_varying(const Strobes *strobes);
/* The slots that have this one's level at every one. */
uint64_t strobes_twins(const Strobes *strobes, int slot);

/* For each of RS and the data lines, the slots that it may be on. */
typedef struct {
    uint64_t slots[MODULE_ROLES];
} SlotChoices;

/* Calls `found` for each way in which some of the first writes could be the instructions of an
 * initialisation, with `possible` narrowed to the slots that would make them so. The usual ways come first.
 * It stops when `found` returns false. */
void strobes_match_initialisation(const Strobes *writes, bool eight_wires, const SlotChoices *possible,
                                  bool (*found)(void *context, const SlotChoices *narrowed), void *context);

#endif
