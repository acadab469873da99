/* The second run of a firmware: beside a module of its own that answers, and onto the tape. */
#ifndef LCDSIM_FIRMWARE_LIVE_H
#define LCDSIM_FIRMWARE_LIVE_H

#include "firmware/discovery.h"
#include "firmware/firmware.h"
#include "firmware/monitor.h"
#include "firmware/open_inputs.h"
#include "firmware/pins.h"
#include "firmware/printout.h"
#include "firmware/unanswered.h"

/* The tape has a mark at each slice. */
#define SLICE_NS (10 * MS)

/* What a part has shown since a moment of the history. */
typedef struct {
    uint64_t ticks, ns;
    size_t part;
    Label value;
} PartReading;

/* All that a run needs in order to start. A trial copies it whole, and changes what it tries. */
typedef struct {
    const Discovery *discovery;
    const Device *device;
    const Program *opening; /* the operations that the tape starts with */
    Hardware hardware;
    const PartSet *parts;
    bool is_judged; /* its module has a checker too, whose ids are the evidence for a guess */
} LiveSetup;

typedef struct Live {
    LiveSetup setup;
    Program *tape;
    Buffer inputs;     /* of FirmwareInput, in the order of their times */
    Buffer readings;   /* of PartReading */
    uint64_t taped_ns; /* the time at the end of the tape */

    OpenInputs open_inputs;

    uint64_t replay_ns; /* up to here the tape was written already, and the run only catches up */
    bool is_scouting;   /* it is only being looked at: it writes nothing, but notes which places send */
    Monitor *monitor;   /* for the owner to set, or NULL */

    /* From here on is the state that a snapshot has. */
    Breadboard breadboard;
    PinCheck pins;
    Unanswered unanswered;
    Label values[MOST_PARTS];
    Capture capture; /* a copy of the discovery's, whose operations are moved to the tape as they come */
    Machine module;
    uint64_t ns, levels;
    uint64_t slots[PORT_PINS]; /* a bit for each that a pin is wired to */
    DiagSet remarked;          /* the ids that were found in the firmware, and not in its traffic */
    size_t next_input;
    const CallSite *site;
    Printout printout;
    bool has_site;
} Live;

/* Whether it goes over time that the tape has already, or writes no tape. */
static inline bool live_is_catching_up(const Live *live) {
    return live->ns < live->replay_ns || live->is_scouting;
}

/* From reset, onto an empty tape; with none, the run writes nothing. The inputs are kept. */
void live_start(Live *live, const LiveSetup *setup, Program *tape);
void live_run(Live *live, uint64_t until_ns);
/* Runs to the end of the present slice of time, or to `until_ns` if that is sooner. */
void live_run_slice(Live *live, uint64_t until_ns);
/* Saves or restores all that changes as it runs. */
void live_snapshot(Live *live, Snapshot *snapshot);
/* Adds a diagnostic at the present moment and place. */
void live_remark(Live *live, const Calls *calls, DiagId id, const char *message);
/* At a pause: gives what the firmware has printed and is being held back. */
void live_flush(Live *live);
void live_free(Live *live);

#endif
