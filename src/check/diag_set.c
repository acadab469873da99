#include "check/diag_set.h"

DiagSet diags_listed(const DiagId *ids) {
    DiagSet set = DIAGS_NONE;
    for (; *ids != DIAG_COUNT; ids++)
        diags_add(&set, *ids);
    return set;
}

DiagSet diags_all(void) {
    return diags_but(0);
}

static DiagSet select_by_groups(unsigned groups, bool is_in) {
    DiagSet set = DIAGS_NONE;
    for (DiagId id = 0; id < DIAG_COUNT; id++)
        if (diag_is(id, groups) == is_in)
            diags_add(&set, id);
    return set;
}

DiagSet diags_of(unsigned groups) {
    return select_by_groups(groups, true);
}

DiagSet diags_but(unsigned groups) {
    return select_by_groups(groups, false);
}

DiagSet diags_union(DiagSet a, DiagSet b) {
    for (size_t i = 0; i < DIAG_SET_WORDS; i++)
        a.words[i] |= b.words[i];
    return a;
}

DiagSet diags_without(DiagSet set, DiagSet left_out) {
    for (size_t i = 0; i < DIAG_SET_WORDS; i++)
        set.words[i] &= ~left_out.words[i];
    return set;
}

bool diags_meet(DiagSet a, DiagSet b) {
    return !diags_are_none(diags_without(a, diags_without(a, b)));
}

bool diags_are_none(DiagSet set) {
    uint64_t any = 0;
    for (size_t i = 0; i < DIAG_SET_WORDS; i++)
        any |= set.words[i];
    return !any;
}

DiagSet diags_common(DiagSet a, DiagSet b) {
    return diags_without(a, diags_without(a, b));
}
