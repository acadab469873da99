#include "wiring/edge_samples.h"

enum {
    LONGEST_RUN = 8,
    LATEST_START = 24, /* on four wires, where lone nibbles come before the function set */
    MOST_INSTRUCTIONS = 8,
    /* The usual initialisations are looked for first. Each of these makes one so much odder. */
    STRAY_ODDNESS = 2,   /* a pulse before it, on eight wires */
    EARLY_ODDNESS = 2,   /* an instruction before the function set */
    AGAIN_ODDNESS = 1,   /* a kind of instruction that has come before, with another between */
    UNKNOWN_ODDNESS = 6, /* any other instruction */
    PARTIAL_ODDNESS = 4, /* it goes on with instructions that are not known here */
    SHORT_ODDNESS = 2,   /* each of the four usual kinds that it lacks */
    MOST_ODDNESS = 8
};

void edge_samples_gather(EdgeSamples *samples, SampleRange opening, int e_slot) {
    const uint64_t e = slot_bit(e_slot);
    size_t run = 0;
    samples->count = 0;
    for (size_t i = 1; i < opening.count && samples->count < MOST_EDGE_SAMPLES; i++) {
        const uint64_t before = opening.samples[i - 1].levels & ~slot_bit(SLOT_LOW),
                       after = opening.samples[i].levels;
        if (!(before & ~after & e))
            continue;
        run = samples->count >= 2 && samples->levels[samples->count - 2] == before ? run + 1 : 0;
        samples->levels[samples->count++] = before;
        if (run == LONGEST_RUN + 2) {
            run -= 2;
            samples->count -= 2;
        }
    }
}

void edge_samples_keep_writes(EdgeSamples *writes, const EdgeSamples *all, int rw_slot) {
    writes->count = 0;
    for (size_t i = 0; i < all->count; i++)
        if (!(all->levels[i] & slot_bit(rw_slot)))
            writes->levels[writes->count++] = all->levels[i];
}

uint64_t edge_samples_varying(const EdgeSamples *samples) {
    uint64_t varying = 0;
    for (size_t i = 1; i < samples->count; i++)
        varying |= samples->levels[i] ^ samples->levels[0];
    return varying;
}

uint64_t edge_samples_twins(const EdgeSamples *samples, int slot) {
    uint64_t twins = UINT64_MAX;
    for (size_t i = 0; i < samples->count; i++)
        twins &= samples->levels[i] >> slot & 1 ? samples->levels[i] : ~samples->levels[i];
    return twins;
}

bool edge_samples_look_polled(const EdgeSamples *all, int rw_slot) {
    enum { UNPOLLED_START = 16, PULSES_IN_A_BYTE = 2 };
    size_t writes = 0, run = 0;
    for (size_t i = 0; i < all->count; i++) {
        run = all->levels[i] & slot_bit(rw_slot) ? 0 : run + 1;
        writes += run > 0;
        if (run > PULSES_IN_A_BYTE && writes > UNPOLLED_START)
            return false;
    }
    return 4 * writes <= 3 * all->count;
}

bool edge_samples_wait(const EdgeSamples *all, int rw_slot, int rs_slot) {
    size_t run = 0;
    for (size_t i = 2; i < all->count && run < LONGEST_RUN; i++) {
        const uint64_t levels = all->levels[i];
        run = levels == all->levels[i - 2] && levels & slot_bit(rw_slot) && !(levels & slot_bit(rs_slot))
                  ? run + 1
                  : 0;
    }
    return run == LONGEST_RUN;
}

int edge_samples_count_odd_reads(const EdgeSamples *all, const Wiring *wiring) {
    const uint64_t rs = slot_bit(wiring->slots[ROLE_RS]), rw = slot_bit(wiring->slots[ROLE_RW]),
                   lines = wiring_mask(wiring);
    const uint64_t *levels = all->levels;
    int count = 0, changes = 0;
    for (size_t i = 0, run = 0; i < all->count; i++) {
        run = levels[i] & rw ? run + 1 : 0;
        const bool is_new = run > 2 && (levels[i] ^ levels[i - 2]) & lines;
        changes = run ? changes + is_new : 0;
        count += run && (levels[i] & rs || (is_new && changes > 2));
    }
    return count;
}

typedef struct {
    const EdgeSamples *writes;
    bool eight_wires;
    size_t end; /* the first pulse with RS high */
    bool (*found)(void *context, const SlotChoices *narrowed);
    void *context;
    bool is_done;
} Match;

/* Whether there are slots enough for the lines that have the same ones to choose from. */
static bool has_room(const SlotChoices *choices, Role first) {
    for (Role role = first; role < MODULE_ROLES; role++) {
        uint64_t left = choices->slots[role];
        for (Role other = role + 1; other < MODULE_ROLES && !(left & slot_bit(SLOT_LOW)); other++)
            left &= choices->slots[other] == choices->slots[role] ? left - 1 : left;
        if (!left)
            return false;
    }
    return true;
}

/* Keeps the slots that have the bits of an instruction at one pulse. False if a line is left with none. */
static bool narrow(SlotChoices *choices, uint64_t levels, unsigned bits, Role first) {
    bool is_possible = true;
    for (Role role = first; role < MODULE_ROLES && is_possible; role++)
        is_possible = choices->slots[role] &= bits >> (role - ROLE_D0) & 1 ? levels : ~levels;
    return is_possible && has_room(choices, first);
}

static bool narrow_to_byte(const Match *match, SlotChoices *choices, size_t pulse, unsigned byte) {
    const uint64_t *levels = match->writes->levels + pulse;
    if (match->eight_wires)
        return pulse < match->end && narrow(choices, *levels, byte, ROLE_D0);
    return pulse + 1 < match->end && narrow(choices, levels[0], byte, ROLE_D4) &&
           narrow(choices, levels[1], byte << 4, ROLE_D4);
}

/* How far a match has got. */
typedef struct {
    size_t pulse;
    int count;
    unsigned kinds, last_kind; /* a kind is the highest bit of an instruction */
    int oddness_left;          /* a match must use it all */
} Progress;

/* A function set and one other kind must lead up to the text, or to one instruction before it, which may be
 * any address. With two other kinds, it may stop short. */
static void match_from(Match *match, const SlotChoices *choices, Progress at) {
    /* The function sets are as on eight wires. CodeVision's library sends 04 and 85. */
    static const struct {
        uint8_t byte, oddness;
    } usual[] = {{0x38, 0}, {0x30, 0}, {0x0C, 0}, {0x01, 0}, {0x06, 0}, {0x0E, 1},
                 {0x0F, 1}, {0x08, 1}, {0x02, 1}, {0x80, 1}, {0x3C, 2}, {0x34, 3},
                 {0x39, 2}, {0x0D, 3}, {0x04, 2}, {0x07, 3}, {0x14, 2}, {0x85, 2}};
    enum { FUNCTION_SET = 0x20, DL = 0x10 };
    const size_t step = match->eight_wires ? 1 : 2;
    const unsigned others = at.kinds & FUNCTION_SET ? at.kinds ^ FUNCTION_SET : 0;
    const bool has_two_others = others & (others - 1),
               is_at_text = at.pulse + step >= match->end || at.count == MOST_INSTRUCTIONS;
    const int lacking = MAX(4 - __builtin_popcount(at.kinds), 0);
    if ((is_at_text ? others : has_two_others) &&
        at.oddness_left == lacking * SHORT_ODDNESS + (is_at_text ? 0 : PARTIAL_ODDNESS))
        match->is_done = match->is_done || !match->found(match->context, choices);
    if (!is_at_text && at.kinds & FUNCTION_SET && at.oddness_left >= UNKNOWN_ODDNESS)
        match_from(match, choices,
                   (Progress){at.pulse + step, at.count + 1, at.kinds, 0, at.oddness_left - UNKNOWN_ODDNESS});
    for (size_t i = 0;
         i < COUNT_OF(usual) && !(is_at_text && !lacking) && at.count < MOST_INSTRUCTIONS && !match->is_done;
         i++) {
        const unsigned kind = 1U << (31 - __builtin_clz(usual[i].byte)), kinds = at.kinds | kind;
        const int oddness = usual[i].oddness + (kinds & FUNCTION_SET ? 0 : EARLY_ODDNESS) +
                            (at.kinds & kind && kind != at.last_kind ? AGAIN_ODDNESS : 0);
        if (oddness > at.oddness_left)
            continue;
        SlotChoices narrowed = *choices;
        if (narrow_to_byte(match, &narrowed, at.pulse,
                           usual[i].byte &
                               (kind == FUNCTION_SET && !match->eight_wires ? ~(unsigned)DL : 0xFF)))
            match_from(match, &narrowed,
                       (Progress){at.pulse + step, at.count + 1, kinds, kind, at.oddness_left - oddness});
    }
}

/* The slots that stay low for equally long are tried as RS together, and the longest first. */
static void match_at(Match *match, const SlotChoices *possible, size_t start, int oddness) {
    enum { LONGEST = 2 * MOST_INSTRUCTIONS + 4 };
    const EdgeSamples *writes = match->writes;
    const size_t last = MIN(writes->count, start + LONGEST);
    uint64_t low[LONGEST + 2] = {possible->slots[ROLE_RS]}; /* at so many pulses */
    for (size_t pulse = start; pulse < last; pulse++)
        low[pulse - start + 1] = low[pulse - start] & ~writes->levels[pulse];
    for (match->end = last; match->end > start; match->end--) {
        SlotChoices choices = *possible;
        choices.slots[ROLE_RS] = low[match->end - start] & ~low[match->end - start + 1];
        const uint64_t rs = choices.slots[ROLE_RS];
        for (Role role = ROLE_D0; role < MODULE_ROLES && !(rs & (rs - 1)); role++)
            choices.slots[role] &= ~rs;
        if (rs)
            match_from(match, &choices, (Progress){.pulse = start, .oddness_left = oddness});
    }
}

void edge_samples_match_initialisation(const EdgeSamples *writes, bool eight_wires,
                                       const SlotChoices *possible,
                                       bool (*found)(void *context, const SlotChoices *narrowed),
                                       void *context) {
    Match match = {writes, eight_wires, .found = found, .context = context};
    const int per_stray = eight_wires ? STRAY_ODDNESS : 0;
    for (int oddness = 0; oddness <= MOST_ODDNESS && !match.is_done; oddness++)
        for (int start = 0;
             start <= LATEST_START && (size_t)start < writes->count && start * per_stray <= oddness; start++)
            match_at(&match, possible, (size_t)start, oddness - start * per_stray);
}
