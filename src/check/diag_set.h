/* A set of diagnostics' ids. All zero is the empty one. */
#ifndef LCDSIM_CHECK_DIAG_SET_H
#define LCDSIM_CHECK_DIAG_SET_H

#include "check/catalog.h"

enum { DIAG_SET_WORDS = 3 };
_Static_assert(DIAG_COUNT <= 64 * DIAG_SET_WORDS, "a DiagSet needs another word");

typedef struct {
    uint64_t words[DIAG_SET_WORDS];
} DiagSet;

#define DIAGS_NONE ((DiagSet){{0}})

static inline bool diags_have(DiagSet set, DiagId id) {
    return set.words[id / 64] >> id % 64 & 1;
}

static inline void diags_add(DiagSet *set, DiagId id) {
    set->words[id / 64] |= UINT64_C(1) << id % 64;
}

/* The set of the ids that are given: DIAGS(DIAG_E_PULSE, DIAG_E_CYCLE). */
#define DIAGS(...) diags_listed((const DiagId[]){__VA_ARGS__, DIAG_COUNT})
/* The list ends at DIAG_COUNT. */
DiagSet diags_listed(const DiagId *ids);
DiagSet diags_all(void);
/* Those that are in any of these groups of the catalogue, and those that are in none of them. */
DiagSet diags_of(unsigned groups);
DiagSet diags_but(unsigned groups);

DiagSet diags_union(DiagSet a, DiagSet b);
DiagSet diags_without(DiagSet set, DiagSet left_out);
DiagSet diags_common(DiagSet a, DiagSet b);
/* Whether they have an id in common. */
bool diags_meet(DiagSet a, DiagSet b);
bool diags_are_none(DiagSet set);

#endif
