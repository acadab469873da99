/* The machine: everything that changes as a program runs, in one plain struct.
 *
 * It is the module, the checker that watches it, the host that drives it, and the place in each program.
 * machine_tick() is the only thing that changes it, and is deterministic. So a copy is a checkpoint, and
 * running the same ticks again is a replay. A tick is one operation, or one pulse of a longer one. */
#ifndef LCDSIM_SIM_MACHINE_H
#define LCDSIM_SIM_MACHINE_H

#include "adapter/bus.h"
#include "check/checker.h"
#include "sim/host_state.h"
#include "tape/program.h"

/* The loaded script or capture, and the lines that were typed. */
typedef enum { TRACK_LOADED, TRACK_TYPED, TRACK_COUNT } Track;

typedef struct {
    uint64_t offset;
    uint32_t item; /* how far into that operation */
    bool second;   /* between the halves of that item */
    int depth;
    struct {
        uint64_t body, left;
    } loops[MAX_REPEAT_DEPTH];
    Registers saved[MODULE_MAX_UNITS]; /* for `glyph`, which puts AC back */
} Cursor;

/* The latest pulse, with all that the log needs. */
typedef struct {
    uint64_t number; /* of the transfer that it is, or is part of */
    Strobe strobe;
    Registers after;
    PulseResult result;
    uint8_t units; /* a bit for each controller that got it; 0 on a module with one */
    uint8_t wires;
    Pins sent; /* the host's pins, which differ from the strobe's only if a wire is faulty */
    const Rom *rom;
    const CallSite *site; /* in a firmware, or NULL */
    Caller caller;        /* if there is a site */
} Record;

/* A run of `say` lines, as offsets in the loaded program. */
typedef struct {
    uint64_t from, to;
    uint64_t pulses; /* that came before it */
} Narration;

typedef struct {
    Board board;
    Host host;
    Cursor cursors[TRACK_COUNT];
    uint64_t ticks, pulses, transfers;
    uint64_t passed, failed;        /* `expect` lines */
    uint64_t task;                  /* where the open task's lines start; 0 if none is open */
    uint64_t task_start, task_tick; /* where its own line is, and when it was set */
    Narration previous_narration, narration;
    Record last;
    unsigned kept_calls; /* of a firmware, since the last pulse */
    Checker checker;
} Machine;

enum {
    TICK_PULSE = 1,
    TICK_TRANSFER = 2, /* the pulse completed one, or lost one */
    TICK_DIAG = 4,     /* see checker.log.fresh */
    TICK_NOTICE = 8,   /* the operation is for the user to hear of: text, a failed check, the bench */
    TICK_OP_DONE = 16,
    TICK_READY = 32, /* a capture showed the module ready sooner than the model was */
    TICK_ANY = 63
};

/* Who wants to see every change of the pins, at either end of the wires. */
typedef struct {
    void (*edge)(void *context, const Machine *machine);
    void *context;
} Probe;

typedef struct {
    Op op;
    Track track;
    uint64_t offset; /* of the operation; the timeline sets it */
    uint32_t item;   /* where in the operation timeline_next() found the cursor */
    bool second;
    unsigned happened;
    size_t diags_before; /* entries after these are new */
    const Probe *probe;  /* or NULL */
} Tick;

void machine_start(Machine *machine, const Hardware *hardware, DiagSet ignored);
/* Runs tick->op, which must be the one at the track's cursor. The caller sets checker.here's line and source.
 */
void machine_tick(Machine *machine, Tick *tick);
/* The controller that reads, checks and views go to. */
int machine_unit(const Machine *machine);
/* DB as it comes back to the host along the wires. */
uint8_t machine_answer(const Machine *machine);
/* Whether the backpack, or its light, is at an I2C address. */
bool machine_acknowledges(const Machine *machine, unsigned address);
/* Gives the verdicts that were waiting, as far as they can be given now. */
void machine_finish(Machine *machine, Finish finish);
/* A copy with those of the waiting verdicts that are in `which`. The caller frees it. */
Machine *machine_settled_copy(const Machine *machine, DiagSet which);
/* Whether an operation leaves the module and the time as they are. */
bool op_is_passive(const Op *op);

#endif
