/* A program on one candidate for its setup. Every run is started here, whether it is shown or only tried. */
#ifndef LCDSIM_FIRMWARE_RIG_H
#define LCDSIM_FIRMWARE_RIG_H

#include "firmware/past.h"
#include "project/circuit.h"

/* What all the runs of one program share. */
typedef struct {
    const Target *target;
    Reader *reader;
    Dialect dialect;
    CaptureOptions capture;
    const char *parts;      /* the user's own lines */
    const Circuit *circuit; /* whose parts are there too */
    bool takes_wires;       /* of that circuit */
    uint64_t discovery_ns;  /* how long the wiring is looked for */
} RigBasis;

/* One choice for each thing that may be guessed. */
typedef struct {
    const Device *board; /* one of the target's */
    uint32_t clock_hz;
    Label module; /* empty for the one that the options or the program give */
    ModulePins pins;
    bool has_no_module;
    size_t part_count;
    Suggestion parts[MOST_PARTS];
} Candidate;

/* One with no line is left out. */
void candidate_add_part(Candidate *candidate, const Suggestion *part);

/* Start with all zero. It must not be moved. */
typedef struct Rig {
    const RigBasis *basis;
    Candidate candidate;
    Device device;
    PartSet parts;      /* the candidate's are the last */
    size_t given_parts; /* the user's are the first */
    const struct Rig
        *finder; /* that has the discovery: this one, or one that differs in nothing that matters there */
    Discovery discovery;
    Compiler compiler; /* of `scratch` */
    Program scratch, found, opening;
    Live live;

    /* What the glass has shown so far. These are kept only if the run is judged. */
    bool has_shown_text;
    unsigned echoed;  /* a bit for each of the candidate's parts whose own value was there */
    DiagSet raised;   /* up to `news_ns` */
    int widest;       /* likewise, as in SizeCheck */
    uint64_t news_ns; /* when one of these, or the first text, last came */
    uint64_t seen_pulses;
} Rig;

/* Starts to look for the wiring; or takes it from `like`, which may be the rig itself. It fails for a mistake
 * in --pins. */
bool rig_start(Rig *rig, const RigBasis *basis, const Candidate *candidate, const Rig *like, Error *error);
/* Does a few ms of work. READ_END once the wiring is known, or cannot be found. */
ReadStatus rig_discover(Rig *rig, Error *error);
/* After that, starts the run from reset, as live_start() does. It fails if a part cannot be where it is. */
bool rig_go_live(Rig *rig, Program *tape, bool is_judged, Error *error);
/* As rig_go_live(), with no tape, and with another run's inputs up to a time. Each comes at the same
 * instruction. */
bool rig_rehearse(Rig *rig, const Rig *other, uint64_t until_ns);
/* Runs on for 150 ms at most. `past` may be NULL. */
void rig_run(Rig *rig, uint64_t until_ns, RunPast *past);
/* The errors and warnings so far; with `settles`, also those that would come if the run ended here. */
DiagSet rig_complaints(const Rig *rig, bool settles);
/* The moment at which it reaches the instruction that another run reaches at `ns`. */
uint64_t rig_moment_like(const Rig *rig, const Rig *other, uint64_t ns);
/* Leaves it all zero. */
void rig_free(Rig *rig);

static inline const Discovery *rig_discovery(const Rig *rig) {
    return &rig->finder->discovery;
}

/* The tape is written so far ahead, so that a cause is known before its echoes. */
#define AHEAD_NS (150 * MS)

#endif
