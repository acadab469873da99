/* From traffic that reads badly to its cause: every single repair is tried, and the reading decides.
 *
 * A repair must save more surprise than it is itself unlikely, by a wide margin, and leave an ordinary
 * reading. So a line that never moves is no fault by itself: undoing that saves nothing. */
#ifndef LCDSIM_TRAFFIC_REPAIR_H
#define LCDSIM_TRAFFIC_REPAIR_H

#include "traffic/reading.h"

typedef enum {
    REPAIR_STUCK,   /* `harness` has a stuck line or a bridge, from pulse `from` on */
    REPAIR_CROSSED, /* `harness` has lines out of order */
    REPAIR_HALVES,  /* the low half comes first; see `low_first` */
    REPAIR_SPIKE,   /* pulse `from` is not the driver's */
    REPAIR_INTRUDER /* pulses `from` to `to` came between the halves of a byte */
} RepairKind;

static inline bool repair_is_of_wires(RepairKind kind) {
    return kind == REPAIR_STUCK || kind == REPAIR_CROSSED;
}

static inline bool repair_is_of_pulses(RepairKind kind) {
    return kind == REPAIR_SPIKE || kind == REPAIR_INTRUDER;
}

typedef struct {
    RepairKind kind;
    Harness harness;
    bool low_first[2]; /* by RS */
    size_t from, to;
    int margin; /* the surprise that it saves, less its own */
} Repair;

enum { REPAIR_MOST_RIVALS = 2 };

typedef struct {
    Repair repair;
    Reading meant;
    size_t first_damaged; /* a pulse */
    uint32_t usual_width_ns;
    size_t rival_count;
    Repair rivals[REPAIR_MOST_RIVALS]; /* that fit nearly as well */
} RepairResult;

/* Uses the traffic's pulses and `has_glyphs`. `resolution_ns` is the sample period, or 0. */
bool repair_search(const Traffic *traffic, uint32_t resolution_ns, RepairResult *finding);

#endif
