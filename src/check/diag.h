/* The diagnostics of one run. A plain struct, so that going back in time restores it. */
#ifndef LCDSIM_CHECK_DIAG_H
#define LCDSIM_CHECK_DIAG_H

#include "check/diag_set.h"
#include "check/site.h"

#include <string.h>

/* Where in the input something happened. */
typedef struct {
    uint64_t transfer; /* its number, or 0 if it was no transfer */
    uint64_t time_ns;
    uint32_t line;        /* 0 in a capture */
    uint16_t source;      /* SOURCE_LOADED, or a number that the console gave to typed lines */
    bool by_library;      /* LiquidCrystal or its kin made it: in a firmware, or as a typed call */
    const CallSite *site; /* in a firmware, or NULL */
} Place;

enum { SOURCE_LOADED = 0 };

/* The line of a firmware that it is blamed on, or NULL. */
static inline const Frame *place_frame(const Place *place) {
    return place->site && place->source == SOURCE_LOADED ? place->site->place : NULL;
}

/* "line 8", "clock.ino:14", "transfer 12" or "3.200 ms". */
RARE Label place_label(const Place *place);

typedef struct {
    DiagId id;
    uint32_t cause; /* tells apart the causes of one id */
    uint64_t count;
    Place place;  /* of the first */
    bool is_echo; /* it follows from the entry `echo_of` */
    uint8_t echo_of;
    bool is_quiet;     /* the user need do nothing about it, so it is only listed */
    bool is_remark;    /* it was found in something else than the pins: in a file, a firmware or a bus */
    DiagSet echoes;    /* of a cause: what it has led to, ignored ids too */
    uint64_t last_ns;  /* when it last came */
    char message[640]; /* what happened, a newline, and what to change */
    uint16_t summary_length; /* of what happened */
} Diag;

/* What to change, which may be empty. */
static inline const char *diag_cure(const Diag *diag) {
    const char *end = diag->message + diag->summary_length;
    return *end ? end + 1 : end;
}

/* Each id has room for its first cause. Further causes share the spare room, then join a count. */
enum { DIAG_SPARE = 18, DIAG_CAUSES_PER_ID = 4, DIAG_MOST_ENTRIES = DIAG_COUNT + DIAG_SPARE };

/* Complaints that rest on a guess, as a run with another candidate has shown. */
typedef struct {
    DiagSet cured;
    Label guess;      /* "a clock of 16 MHz" */
    char option[160]; /* that chooses the other candidate */
} Doubt;
enum { MOST_DOUBTS = 5 };

typedef struct {
    Doubt doubts[MOST_DOUBTS];
    DiagSet ignored;
    DiagSet muted;   /* not even counted as raised: they would give a hidden wiring fault away */
    DiagSet raised;  /* ever, ignored ones too */
    DiagSet excused; /* by `expect diag` */
    DiagSet fresh;   /* raised since the owner last cleared `has_fresh` */
    DiagSet echoed;  /* those of them that are echoes */
    bool has_fresh;
    /* While a cause is in force, the ids in `folded` are its echoes. */
    DiagSet folded;
    uint8_t cause;
    uint64_t folded_until_ns;
    uint64_t ignored_ns[DIAG_COUNT]; /* when each ignored id last came */
    size_t count, spare_used;
    Diag entries[DIAG_MOST_ENTRIES]; /* last, so that a copy can leave out those that are not in use */
} DiagLog;
_Static_assert(DIAG_MOST_ENTRIES <= UINT8_MAX, "an entry's index needs a wider type");

/* Counts one occurrence; true if it is a new entry, whose message diag_describe() must then give. */
RARE bool diag_count(DiagLog *log, DiagId id, uint32_t cause, const Place *place);
void diag_describe(DiagLog *log, const char *format, ...) PRINTF_LIKE(2, 3);

/* A repeat costs no formatting: the message's arguments are evaluated only for a new entry. */
#define DIAG_RAISE(log, id, cause, place, ...)                                                               \
    (diag_count(log, id, (uint32_t)(cause), place) ? diag_describe(log, __VA_ARGS__) : (void)0)

/* Makes the cause that was just raised the source of these ids: from a time in the past, until diag_unfold().
 */
void diag_fold(DiagLog *log, DiagId id, uint32_t cause, DiagSet ids, uint64_t since_ns);

/* Makes the newest entry an echo of this id, if that has been raised. */
void diag_fold_last(DiagLog *log, DiagId cause);
/* What is dated before `now_ns` is still an echo, even if it is raised later. */
static inline void diag_unfold(DiagLog *log, uint64_t now_ns) {
    log->folded_until_ns = MIN(log->folded_until_ns, now_ns);
}

static inline bool diag_is_folding(const DiagLog *log) {
    return log->folded_until_ns == UINT64_MAX;
}
static inline bool diag_was_raised(const DiagLog *log, DiagId id) {
    return diags_have(log->raised, id);
}
/* Whether any id of these groups was. */
static inline bool diag_group_was_raised(const DiagLog *log, unsigned groups) {
    return !diags_are_none(log->raised) && diags_meet(log->raised, diags_of(groups));
}

/* The entries in the order in which they came, but with each cause where its damage began. */
void diag_order(const DiagLog *log, const Diag *entries[DIAG_MOST_ENTRIES]);
/* Whether it was expected, itself or through its cause or an echo. */
bool diag_is_excused(const DiagLog *log, const Diag *entry);
/* Whether it counts against a run. An echo does only if its cause was let off for the sake of another. */
bool diag_is_fault(const DiagLog *log, const Diag *entry, Level level);
/* Entries of this level or worse that are not excused. */
size_t diag_faults(const DiagLog *log, Level level);

#endif
