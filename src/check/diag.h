/* The diagnostics of one run. A plain struct, so that going back in time restores it. */
#ifndef LCDSIM_CHECK_DIAG_H
#define LCDSIM_CHECK_DIAG_H

#include "check/catalog.h"

/* Where in the input something happened. */
typedef struct {
    uint64_t transfer; /* its number, or 0 if it was no transfer */
    uint64_t time_ns;
    uint32_t line;   /* 0 in a capture */
    uint16_t source; /* SOURCE_LOADED, or a number that the console gave to typed lines */
} Place;

enum { SOURCE_LOADED = 0 };

/* "line 8", "transfer 12" or "at 3.200 ms". */
RARE Label place_label(const Place *place);

typedef struct {
    DiagId id;
    uint32_t cause; /* tells apart the causes of one id */
    uint64_t count;
    Place place;       /* of the first */
    char message[440]; /* what happened, a newline, and what to change */
} Diag;

/* Each id has room for its first cause. Further causes share the spare room, then join a count. */
enum { DIAG_SPARE = 18, DIAG_CAUSES_PER_ID = 4 };

typedef struct {
    DiagSet ignored;
    DiagSet raised;  /* ever, ignored ones too */
    DiagSet excused; /* by `expect diag` */
    DiagSet fresh;   /* raised since the owner last cleared this */
    size_t count, spare_used;
    Diag entries[DIAG_COUNT + DIAG_SPARE];
} DiagLog;

/* Counts one occurrence; true if it is a new entry, whose message diag_describe() must then give. */
RARE bool diag_count(DiagLog *log, DiagId id, uint32_t cause, const Place *place);
void diag_describe(DiagLog *log, const char *format, ...) PRINTF_LIKE(2, 3);

/* A repeat costs no formatting: the message's arguments are evaluated only for a new entry. */
#define DIAG_RAISE(log, id, cause, place, ...)                                                               \
    (diag_count(log, id, (uint32_t)(cause), place) ? diag_describe(log, __VA_ARGS__) : (void)0)

/* Entries of this level or worse that are not excused. */
size_t diag_faults(const DiagLog *log, Level level);

#endif
