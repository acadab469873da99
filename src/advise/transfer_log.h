/* The recent transfers, each with what became of it. */
#ifndef LCDSIM_ADVISE_TRANSFER_LOG_H
#define LCDSIM_ADVISE_TRANSFER_LOG_H

#include "debug/timeline.h"

enum { NO_ENTRY = -1, NO_CELL = -1, MOST_LOGGED_TRANSFERS = 1 << 16 };

/* An instruction, or a character. Reads and the rows of glyphs are left out. */
typedef struct {
    Place place;
    Instruction instruction;
    uint8_t byte, unit;
    bool is_lost;
    int cell;          /* of DDRAM that it wrote, or that it set AC to; or NO_CELL */
    int addressed_by;  /* the last instruction that set AC */
    int ended_by;      /* the character that covered it, or the Clear */
    int before, after; /* a character's neighbours among the characters, whatever came between */
} Entry;

typedef struct {
    Buffer entries;
    int latest[MODULE_MAX_UNITS][DDRAM_SIZE]; /* the last character that was written to each cell */
    bool is_whole;                            /* it goes back to power-on */
} TransferLog;

/* Up to the moment that `machine` is at, which is on the timeline. */
void transfer_log_gather(TransferLog *log, const Timeline *timeline, const Machine *machine);

static inline int transfer_log_count(const TransferLog *log) {
    return (int)BUFFER_COUNT(&log->entries, Entry);
}

static inline Entry *transfer_log_entry(const TransferLog *log, int index) {
    return BUFFER_ITEMS(&log->entries, Entry) + index;
}

#endif
