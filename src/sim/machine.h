/* The machine: everything that changes as a program runs, in one plain struct.
 *
 * It is the module, the checker that watches it, the host that drives it, and the place in each program.
 * machine_tick() is the only thing that changes it, and is deterministic. So a copy is a checkpoint, and
 * running the same ticks again is a replay. A tick is one operation, or one pulse of a longer one. */
#ifndef LCDSIM_SIM_MACHINE_H
#define LCDSIM_SIM_MACHINE_H

#include "adapter/bus.h"
#include "check/checker.h"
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

/* The host's own pulse, which is legal on every chip: when E rises and falls, and how long it all takes. */
enum { HOST_RISE_NS = 200, HOST_FALL_NS = 700 };

static inline uint64_t host_pulse_ns(const Chip *chip) {
    return MAX(chip->bus.cycle_ns, US);
}

/* Nine clocks at 100 kHz. */
#define I2C_BYTE_NS (90 * US)

typedef struct {
    bool manual;     /* pace */
    unsigned bus;    /* 4, 8, or 0 for auto */
    unsigned select; /* a bit for each controller */
    bool selected;   /* by the user, and not by init or goto */
    int backpack;
    bool has_backpack; /* it was chosen */
    Bus serial;
    bool blind;      /* the reset failed, so the host cannot know the bus width */
    bool used_init;  /* since power-on */
    bool waited;     /* by itself, since power-on */
    Pins pins;       /* at the host's end of the wires */
    bool four_wires; /* as far as the last transfers show */
    /* While the wires are faulty: the controllers as sound wires would have left them. A real host knows no
     * more than that, and goes on sending halves to a module that never left 8-bit mode. */
    Controller imagined[MODULE_MAX_UNITS];
    bool in_step; /* the last change of the pins was the end of its own pulse */
    unsigned threes;
    uint64_t fall_ns;
    Intent edge_intent; /* as far as a capture says */
    unsigned sensing;   /* EDGE_SENSED and EDGE_FLAG_ONLY, as the last edge had them */
    bool replays; /* the capture is lcdsim's own export of the module's end, with the wires' faults in it */
    bool wary;    /* as CaptureFacts.marked */
    uint8_t library_columns, library_rows; /* as lcd.begin() gave them, or 0 */
    uint8_t last_read, i2c_read;
    bool has_read;
} Host;

/* The latest pulse, with all that the log needs. */
typedef struct {
    uint64_t number; /* of the transfer that it is, or is part of */
    Strobe strobe;
    Registers after;
    Tally tally;
    uint8_t units; /* a bit for each controller that got it; 0 on a module with one */
    uint8_t wires;
    Pins sent; /* the host's pins, which differ from the strobe's only if a wire is faulty */
    const Rom *rom;
    const Site *site; /* in a firmware, or NULL */
    Caller caller;    /* if there is a site */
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
    Narration said, saying;         /* the last but one, and the last */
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
    uint32_t item;   /* where in the operation the cursor was */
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
