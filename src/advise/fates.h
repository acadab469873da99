/* For wanted.c, from fates.c: putting into words what became of some text. */
#ifndef LCDSIM_ADVISE_FATES_H
#define LCDSIM_ADVISE_FATES_H

#include "advise/wanted.h"

typedef struct {
    const Evidence *evidence;
    const Machine *machine;
    const Wanted *wanted;
    TransferLog log;
    /* For each entry: an answer has spoken of it as being in the wrong place, or the wrong text. */
    bool *is_explained;
} Comparison;

/* Wanted text in a row, from column `from` up to `to`. It first differs from the glass at `at`. */
typedef struct {
    int row, from, at, to;
    int entry; /* the character that was sent for `at`, or NO_ENTRY */
} Stretch;

/* The character that the glass has at a position, or NO_ENTRY. */
int fate_writer_at(const Comparison *comparison, Position position);
/* Whether an entry is in the cell that shows at a position, with the display shifted as now or not at all. */
bool fate_is_in_place(const Comparison *comparison, const Entry *entry, Position position);

/* Whether a character is on the glass, and is the one that is wanted there. */
bool fate_is_wanted_there(const Comparison *comparison, const Entry *entry);

/* Each may shorten the stretch to the part that it has answered for. */
void fate_of_sent(Comparison *comparison, Stretch *stretch, Answer *answer);
void fate_of_unsent(Comparison *comparison, const Stretch *stretch, Answer *answer);
void fate_of_unwanted(Comparison *comparison, Stretch *stretch, Answer *answer);

#endif
