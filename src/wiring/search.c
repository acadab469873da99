#include "wiring/search.h"

#include "wiring/clues.h"

#include <limits.h>
#include <stdlib.h>

/* A wiring's merit is what its reading saves against lines that move by chance, and what its clues are worth.
 */
#define STRONG_SAVING TRAFFIC_CLEARLY
/* With no initialisation, far more wirings are tried, and chance gives the best of them more. */
#define UNANCHORED_SAVING (3 * STRONG_SAVING)
/* What merely repeats is free, but for what it costs above this: nonsense stays nonsense. */
#define FREE_REPEAT_COST BITS(11)
/* A rival within this is possible. With no initialisation the text alone decides, so more is asked. */
#define RIVAL_MARGIN BITS(8)
#define UNANCHORED_MARGIN BITS(10)
/* Reads that are no polls are rare, so text is not to be explained away as those. */
#define ODD_READ_COST BITS(6)
/* So is reading the status only now and then. */
#define RARE_READS_COST BITS(16)
/* But no driver sends one instruction over and over, as a wait for the busy flag would seem to. */
#define WAITING_WORTH BITS(16)
/* Nor is RS to be taken for R/W, which would leave no text at all. */
#define NO_TEXT_COST BITS(12)

enum {
    FEWEST_STROBES = 3,
    FEWEST_UNANCHORED = 12,
    UNANCHORED_ENABLES = 3,
    ORDERLY_ENABLES = 12,
    UNANCHORED_PULSES = 128, /* that are read while climbing */
    DEALT_BYTES = 40,        /* that are read to find the wiring from which to climb */
    RANDOM_STARTS = 16,
    MOST_WORK = 4000000, /* in pulses read */
    MOST_DEALS = 600,    /* for one way of matching the initialisation */
    MOST_CHOICE_WORK = MOST_WORK / 20,
    TRIED_SIZE = 1 << 14
};

typedef struct {
    Wiring wiring;
    int cost; /* of its reading, less what its clues are worth; INT_MAX for none */
} Candidate;

/* One choice of E, R/W and the width, within which wirings are compared by their cost. */
typedef struct {
    const WiringQuestion *question;
    EdgeSamples all, writes;
    Clues clues;
    bool has_clues, is_anchored, reads_rarely, eight_wires;
    Wiring base;
    Role roles[9]; /* to be filled */
    int role_count;
    uint64_t pool, varying, twins[WAVES_SLOTS];
    bool has_twins;
    size_t most_pulses;
    Candidate best, rival;
    uint64_t tried[TRIED_SIZE]; /* the digests of wirings, so that few are read twice */
    int work, work_limit, deals_left;
    uint32_t random;

    /* The best of all such choices. */
    WiringAnswer *answer;
    int merit, next_merit;
    Wiring runner_up;
    uint64_t taken; /* the lines that carry a strong answer, and so are neither E nor R/W */

    bool wants_orderly;
    size_t orderly_count;
    Candidate orderly[MOST_RIVALS + 1]; /* the cost of each is its merit, negated */
} Search;

typedef struct {
    int cost, bytes, characters;
    bool is_ordinary, turns_on;
} Score;

static Pins pins_of(const Wiring *wiring, uint64_t levels) {
    unsigned pins = levels >> wiring->slots[ROLE_RS] & 1 ? PIN_RS : 0;
    for (int line = 0; line < 8; line++)
        pins |= (levels & slot_bit(wiring->slots[ROLE_D0 + line]) ? 1U : 0U) << line;
    return (Pins)pins;
}

/* False, and soon, if it costs more than `limit`. */
static bool read_writes(Search *search, const Wiring *wiring, int limit, Score *score) {
    const size_t count = MIN(search->writes.count, search->most_pulses);
    Traffic traffic = {.any_alphabet = search->is_anchored, .has_glyphs = !search->is_anchored};
    Reading reading;
    *score = (Score){.cost = 0};
    for (size_t first = 0; first < count; first += READING_MOST_PULSES) {
        traffic.count = MIN(count - first, READING_MOST_PULSES);
        for (size_t i = 0; i < traffic.count; i++)
            traffic.pulses[i] = (TrafficPulse){.pins = pins_of(wiring, search->writes.levels[first + i]),
                                               .wires = search->eight_wires ? 8 : 4};
        search->work += (int)traffic.count;
        reading_prepare(&traffic);
        if (!reading_find(&traffic, limit - score->cost, &reading))
            return false;
        score->cost += reading.cost;

        score->characters += reading.text.count;
        score->is_ordinary |= !first && reading_score(&reading);
        for (const DecodedTransfer *meant = reading.transfers; meant < reading.transfers + reading.count;
             meant++) {
            if (meant->lone)
                continue;
            const bool repeats = traffic.pulses[meant->first + meant->count - 1].flags & PULSE_REPEATS;
            score->cost += repeats ? MAX(meant->cost - FREE_REPEAT_COST, 0) : 0;
            score->bytes += !repeats && (meant == reading.transfers || meant[-1].pins != meant->pins);
            score->turns_on |= meant->pins >> 2 == 3;
        }
    }
    return score->cost <= limit;
}

static bool give_same_bytes(const Search *search, const Wiring *a, const Wiring *b) {
    for (int i = 0; i < search->role_count; i++)
        if (!(search->twins[a->slots[search->roles[i]]] & slot_bit(b->slots[search->roles[i]])))
            return false;
    return true;
}

static void keep(Search *search, const Candidate *candidate) {
    const bool is_same =
        search->best.cost != INT_MAX && give_same_bytes(search, &candidate->wiring, &search->best.wiring);
    const Candidate *loser = candidate->cost < search->best.cost ? &search->best : candidate;
    if (!is_same && loser->cost < search->rival.cost)
        search->rival = *loser;
    if (loser != candidate)
        search->best = *candidate;
}

static bool note_match(void *context, const SlotChoices *choices) {
    (void)choices;
    *(bool *)context = true;
    return false;
}

static bool initialises_somehow(const Search *search, const SlotChoices *choices) {
    bool matches = false;
    edge_samples_match_initialisation(&search->writes, search->eight_wires, choices, note_match, &matches);
    return matches;
}

static bool initialises(const Search *search, const Wiring *wiring) {
    SlotChoices only;
    for (Role role = ROLE_RS; role < MODULE_ROLES; role++)
        only.slots[role] = slot_bit(wiring->slots[role]);
    return initialises_somehow(search, &only);
}

/* Returns the wiring's cost, or INT_MAX if that is over `limit`. */
static int weigh(Search *search, const Wiring *wiring, int limit) {
    const int worth = clues_worth(&search->clues, wiring, search->varying);
    Score score;
    if (search->work > search->work_limit ||
        !read_writes(search, wiring, MIN(limit, INT_MAX / 2) + worth, &score))
        return INT_MAX;
    keep(search, &(Candidate){*wiring, score.cost - worth});
    return score.cost - worth;
}

/* A bit for each line that moves in its own way, at each of a byte's pulses, and a little for their order. */
static int chance_cost(const Search *search, const Wiring *wiring) {
    uint64_t moving =
        edge_samples_varying(&search->writes) & wiring_mask(wiring) & ~slot_bit(wiring->slots[ROLE_RS]);
    int lines = 0;
    for (; moving; lines++)
        moving &= ~edge_samples_twins(&search->writes, __builtin_ctzll(moving));
    return BITS(2) + lines * BITS(1) * (search->eight_wires ? 1 : 2);
}

static int reads_worth(const Search *search, const Wiring *wiring) {
    if (edge_samples_wait(&search->all, wiring->slots[ROLE_RW], wiring->slots[ROLE_RS]))
        return WAITING_WORTH;
    return search->reads_rarely ? -RARE_READS_COST : 0;
}

static int merit_of(Search *search, const Wiring *wiring, Score *score, int *saving) {
    read_writes(search, wiring, INT_MAX, score);
    const int odd_reads = edge_samples_count_odd_reads(&search->all, wiring) / (search->eight_wires ? 1 : 2);
    *saving = score->bytes * chance_cost(search, wiring) - score->cost - odd_reads * ODD_READ_COST;
    return *saving + clues_worth(&search->clues, wiring, search->varying) -
           (score->characters ? 0 : NO_TEXT_COST) + reads_worth(search, wiring);
}

/* These are compared by their merit, as lines that hardly move would cost the least. */
static void weigh_orderly(Search *search, const Wiring *wiring) {
    Score score;
    int saving;
    const Candidate found = {*wiring, -merit_of(search, wiring, &score, &saving)};
    size_t at = search->orderly_count;
    if (saving <= 0)
        return;
    for (; at && search->orderly[at - 1].cost > found.cost; at--)
        search->orderly[at] = search->orderly[at - 1];
    search->orderly[at] = found;
    search->orderly_count += search->orderly_count < MOST_RIVALS;
}

static void weigh_once(Search *search, const Wiring *wiring) {
    uint64_t digest = search->eight_wires;
    for (Role role = ROLE_RS; role < MODULE_ROLES; role++)
        digest = digest * UINT64_C(0x9E3779B97F4A7C15) + (uint64_t)(wiring->slots[role] + 2);
    uint64_t *tried = &search->tried[(digest ^ digest >> 32) % TRIED_SIZE];
    if (*tried != digest && search->wants_orderly)
        weigh_orderly(search, wiring);
    else if (*tried != digest)
        weigh(search, wiring, MIN(search->best.cost, INT_MAX / 2) + UNANCHORED_MARGIN);
    *tried = digest;
}

/* The clues and the twins cost more to find than most choices of E deserve. */
static void prepare(Search *search) {
    if (!search->has_clues)
        clues_gather(&search->clues, search->question->opening, search->question->waves,
                     search->base.slots[ROLE_E]);
    for (int slot = 0; slot < WAVES_SLOTS && !search->has_twins; slot++)
        search->twins[slot] = search->pool & slot_bit(slot) ? edge_samples_twins(&search->writes, slot) : 0;
    search->has_clues = search->has_twins = true;
}

/* Tries each way to fill the roles from `index` on, the likeliest first. Of twins, only one is tried. */
static void deal(Search *search, const SlotChoices *choices, Wiring *wiring, int index, uint64_t unused) {
    if (index == search->role_count) {
        search->deals_left--;
        weigh_once(search, wiring);
        return;
    }
    const Role role = search->roles[index];
    for (uint64_t left = choices->slots[role] & unused;
         left && search->deals_left > 0 && search->work < search->work_limit;) {
        const int slot = clues_likeliest(&search->clues, left, search->varying);
        left &= ~search->twins[slot];
        wiring->slots[role] = slot;
        search->work++;
        deal(search, choices, wiring, index + 1, slot == SLOT_LOW ? unused : unused & ~slot_bit(slot));
    }
}

static bool deal_matches(void *context, const SlotChoices *choices) {
    Search *search = context;
    Wiring wiring = search->base;
    prepare(search);
    search->deals_left = MOST_DEALS;
    deal(search, choices, &wiring, 0, search->pool);
    return search->work < search->work_limit;
}

static SlotChoices open_choices(const Search *search) {
    SlotChoices choices;
    for (Role role = ROLE_RS; role < MODULE_ROLES; role++) {
        const bool needs_no_pin = search->eight_wires && role >= ROLE_D0 + 6;
        choices.slots[role] = wiring_has(&search->base, role)
                                  ? slot_bit(search->base.slots[role])
                                  : search->pool & ~(needs_no_pin ? 0 : slot_bit(SLOT_LOW));
    }
    return choices;
}

/* Tries every wiring whose data lines lie in order, with each RS. */
static void try_neighbours(Search *search) {
    const Role first = search->eight_wires ? ROLE_D0 : ROLE_D4;
    for (int start = 0; start < 4 * WAVES_SLOTS; start++) {
        SlotChoices choices = open_choices(search);
        uint64_t data = 0;
        int slot = start / 4;
        bool fits = true;
        for (Role role = first; role < MODULE_ROLES && fits; role++) {
            fits = choices.slots[role] &= slot_bit(slot);
            data |= slot_bit(slot);
            slot = clues_neighbour(&search->clues, start & 1, slot, start & 2 ? -1 : 1);
        }
        choices.slots[ROLE_RS] &= ~data;
        if (fits && search->is_anchored)
            edge_samples_match_initialisation(&search->writes, search->eight_wires, &choices, deal_matches,
                                              search);
        else if (fits)
            deal_matches(search, &choices);
    }
}

/* Puts a slot in a role. The role that had it gets the other's. */
static Wiring exchanged(const Search *search, Wiring wiring, Role role, int slot) {
    for (int i = 0; i < search->role_count; i++)
        if (wiring.slots[search->roles[i]] == slot)
            wiring.slots[search->roles[i]] = wiring.slots[role];
    wiring.slots[role] = slot;
    return wiring;
}

static void climb(Search *search, Candidate at) {
    const SlotChoices choices = open_choices(search);
    for (bool has_improved = true; has_improved;) {
        has_improved = false;
        for (int i = 0; i < search->role_count; i++)
            for (uint64_t left =
                     choices.slots[search->roles[i]] & ~slot_bit(at.wiring.slots[search->roles[i]]);
                 left; left &= left - 1) {
                const Wiring tried = exchanged(search, at.wiring, search->roles[i], __builtin_ctzll(left));
                bool is_allowed = true;
                for (int other = 0; other < search->role_count; other++)
                    is_allowed &= (choices.slots[search->roles[other]] &
                                   slot_bit(tried.slots[search->roles[other]])) != 0;
                is_allowed = is_allowed && (!search->is_anchored || initialises(search, &tried));
                const int cost = is_allowed
                                     ? weigh(search, &tried, MIN(at.cost, INT_MAX / 2) + UNANCHORED_MARGIN)
                                     : INT_MAX;
                has_improved |= cost < at.cost;
                at = cost < at.cost ? (Candidate){tried, cost} : at;
            }
    }
}

static void climb_from_chance(Search *search) {
    Candidate start = {search->base, INT_MAX};
    uint64_t unused = search->pool & ~slot_bit(SLOT_LOW);
    for (int i = 0; i < search->role_count; i++) {
        uint64_t left = unused;
        search->random = search->random * 1664525U + 1013904223U;
        for (unsigned skip = left ? (search->random >> 16) % (unsigned)__builtin_popcountll(left) : 0; skip;
             skip--)
            left &= left - 1;
        start.wiring.slots[search->roles[i]] = left ? __builtin_ctzll(left) : SLOT_LOW;
        unused &= ~slot_bit(start.wiring.slots[search->roles[i]]);
    }
    climb(search, start);
}

/* Compares the best wiring of this choice with those of the others. */
static void judge(Search *search) {
    const Wiring *wiring = &search->best.wiring;
    const int margin = search->is_anchored ? RIVAL_MARGIN : UNANCHORED_MARGIN;
    Score score;
    int saving;
    const int merit = merit_of(search, wiring, &score, &saving);
    const bool is_strong = score.characters && saving >= STRONG_SAVING;
    if (search->is_anchored ? merit <= 0 || !(is_strong || score.turns_on)
                            : !score.is_ordinary || saving < UNANCHORED_SAVING)
        return;
    if (merit > search->next_merit)
        search->runner_up = merit > search->merit ? search->answer->wiring : *wiring;
    search->next_merit = MAX(search->next_merit, MIN(merit, search->merit));
    if (merit <= search->merit)
        return;
    bool are_told_apart = true;
    for (int i = 0; i < search->role_count; i++) {
        const int slot = wiring->slots[search->roles[i]];
        are_told_apart &= (search->twins[slot] & search->pool) == slot_bit(slot) && slot != SLOT_LOW;
    }
    const bool has_rival = search->rival.cost < search->best.cost + margin;
    search->merit = merit;

    search->taken =
        is_strong && score.is_ordinary ? wiring_mask(wiring) & edge_samples_varying(&search->writes) : 0;
    *search->answer = (WiringAnswer){*wiring, has_rival, search->rival.wiring, is_strong,
                                     is_strong && !has_rival && are_told_apart};
}

/* Goes on from the first few bytes to all of them, with fresh time. */
static void weigh_in_full(Search *search) {
    const Candidate best = search->best, rival = search->rival;
    search->best.cost = search->rival.cost = INT_MAX;
    search->most_pulses = MOST_EDGE_SAMPLES;
    search->work_limit = search->work + MOST_CHOICE_WORK;
    weigh(search, &best.wiring, INT_MAX);
    if (rival.cost != INT_MAX)
        weigh(search, &rival.wiring, INT_MAX);
}

static void try_width(Search *search, bool eight_wires) {
    search->eight_wires = eight_wires;
    search->best.cost = search->rival.cost = INT_MAX;
    search->role_count = 0;
    search->most_pulses = !search->is_anchored ? UNANCHORED_PULSES
                          : eight_wires        ? DEALT_BYTES
                                               : 2 * DEALT_BYTES;
    search->work_limit = search->is_anchored ? MIN(search->work + MOST_CHOICE_WORK, MOST_WORK) : MOST_WORK;
    if (!wiring_has(&search->base, ROLE_RS))
        search->roles[search->role_count++] = ROLE_RS;
    for (Role role = eight_wires ? ROLE_D0 : ROLE_D4; role < MODULE_ROLES; role++)
        if (!wiring_has(&search->base, role))
            search->roles[search->role_count++] = role;
    const SlotChoices choices = open_choices(search);
    if (search->is_anchored
            ? !initialises_somehow(search, &choices)
            : __builtin_popcountll(search->pool & search->varying) < search->role_count - eight_wires)
        return;
    prepare(search);
    try_neighbours(search);
    if (search->wants_orderly)
        return;
    if (search->is_anchored)
        edge_samples_match_initialisation(&search->writes, eight_wires, &choices, deal_matches, search);
    for (int start = 0; start < RANDOM_STARTS && !search->is_anchored; start++)
        climb_from_chance(search);
    if (search->best.cost == INT_MAX)
        return;
    if (search->is_anchored)
        weigh_in_full(search);
    climb(search, search->best);
    judge(search);
}

static void try_read_line(Search *search, int slot) {
    const uint64_t usable = search->question->usable;
    search->base.slots[ROLE_RW] = slot;
    edge_samples_keep_writes(&search->writes, &search->all, slot);
    search->has_twins = false;
    search->varying = edge_samples_varying(&search->all);
    search->pool =
        (usable & ~wiring_mask(&search->base) & (search->is_anchored ? UINT64_MAX : search->varying)) |
        slot_bit(SLOT_LOW);
    if (search->writes.count < (search->is_anchored ? FEWEST_STROBES : FEWEST_UNANCHORED))
        return;
    if (!wiring_has_low_lines(&search->base))
        try_width(search, false);
    try_width(search, true);
}

/* The slots that may be R/W. A firmware that reads the module reads a port while E is high, so a run of
 * characters with all their bits set is not taken for reads of a busy flag. */
static uint64_t find_read_levels(const WiringQuestion *question, int e_slot) {
    const Sample *samples = question->opening.samples;
    uint64_t levels = 0;
    if (!question->waves || !question->waves->port_reads.length)
        return UINT64_MAX;
    for (size_t i = 1; i < question->opening.count; i++)
        if (question->waves->port_reads.data[i] && samples[i - 1].levels & slot_bit(e_slot))
            levels |= samples[i - 1].levels;
    return levels;
}

static void try_enable(Search *search, int slot) {
    const Wiring *fixed = &search->question->fixed;
    search->base = *fixed;
    search->base.slots[ROLE_E] = slot;
    search->has_clues = false;
    edge_samples_gather(&search->all, search->question->opening, slot);
    const uint64_t others = edge_samples_varying(&search->all) & search->question->usable &
                            ~wiring_mask(&search->base) & find_read_levels(search->question, slot);
    search->reads_rarely = false;
    try_read_line(search, fixed->slots[ROLE_RW]);
    /* Only an initialisation shows reads that are rarer than polls. */
    for (int round = 0; round < 1 + search->is_anchored && !wiring_has(fixed, ROLE_RW); round++) {
        search->reads_rarely = round;
        for (int rw = 0; rw < WAVES_SLOTS; rw++)
            if (others & ~search->taken & slot_bit(rw) &&
                edge_samples_look_polled(&search->all, rw) != search->reads_rarely)
                try_read_line(search, rw);
    }
}

/* How likely each slot is to be E: by how often it falls, and much less if it rests high. */
static void rank_enables(SampleRange opening, uint64_t among, unsigned ranks[WAVES_SLOTS]) {
    enum { RESTS_LOW_FACTOR = 64 };
    int64_t rose_ns[WAVES_SLOTS], high_ns[WAVES_SLOTS] = {0};
    for (int slot = 0; slot < WAVES_SLOTS && opening.count; slot++)
        rose_ns[slot] = opening.samples[0].ns;
    for (size_t i = 1; i < opening.count; i++)
        for (uint64_t flipped = (opening.samples[i - 1].levels ^ opening.samples[i].levels) & among; flipped;
             flipped &= flipped - 1) {
            const int slot = __builtin_ctzll(flipped);
            const bool fell = opening.samples[i - 1].levels >> slot & 1;
            ranks[slot] += fell;
            high_ns[slot] += fell ? opening.samples[i].ns - rose_ns[slot] : 0;
            rose_ns[slot] = opening.samples[i].ns;
        }
    for (int slot = 0; slot < WAVES_SLOTS; slot++)
        if (ranks[slot] < FEWEST_STROBES)
            ranks[slot] = 0;
        else if (high_ns[slot] < (opening.samples[opening.count - 1].ns - opening.samples[0].ns) / 2)
            ranks[slot] *= RESTS_LOW_FACTOR;
}

/* Takes the likeliest out of a set. */
static int take_likeliest(const unsigned ranks[WAVES_SLOTS], uint64_t *among) {
    int best = NO_SLOT;
    for (int slot = 0; slot < WAVES_SLOTS; slot++)
        if (*among & slot_bit(slot) && ranks[slot] && (best == NO_SLOT || ranks[slot] > ranks[best]))
            best = slot;
    *among &= ~slot_bit(best);
    return best;
}

static size_t first_fall(SampleRange opening, int slot) {
    size_t i = 1;
    while (i < opening.count &&
           !(opening.samples[i - 1].levels & ~opening.samples[i].levels & slot_bit(slot)))
        i++;
    return i;
}

/* The second controller's E is another channel that pulses alike, and on which the same wiring reads well. E1
 * is the first to pulse. */
static void find_second_enable(const WiringQuestion *question, Wiring *wiring) {
    for (uint64_t left = question->usable & ~wiring_mask(wiring); left && !wiring_has(wiring, ROLE_E2);
         left &= left - 1) {
        const int slot = __builtin_ctzll(left), first = wiring->slots[ROLE_E];
        Wiring tried = *wiring;
        tried.slots[ROLE_E] = slot;
        const Fit fit = traffic_fit(question->opening, &tried, ROLE_E),
                  own = traffic_fit(question->opening, wiring, ROLE_E);
        if (!fit.is_good || fit.opens != own.opens || fit.shortest_ns / 2 > own.shortest_ns ||
            own.shortest_ns / 2 > fit.shortest_ns ||
            traffic_score_of(question->opening, &tried, false, NULL) < TRAFFIC_CLEARLY)
            continue;
        const size_t ours = first_fall(question->opening, first),
                     theirs = first_fall(question->opening, slot);
        const bool comes_first = theirs < ours || (theirs == ours && slot < first);
        wiring->slots[ROLE_E] = comes_first && !wiring_has(&question->fixed, ROLE_E) ? slot : first;
        wiring->slots[ROLE_E2] = wiring->slots[ROLE_E] == slot ? first : slot;
    }
}

bool wiring_search(const WiringQuestion *question, WiringAnswer *answer) {
    const SampleRange opening = question->opening;
    const uint64_t enables = wiring_has(&question->fixed, ROLE_E)
                                 ? slot_bit(question->fixed.slots[ROLE_E])
                                 : question->usable & ~wiring_mask(&question->fixed);
    unsigned ranks[WAVES_SLOTS] = {0};
    rank_enables(opening, enables, ranks);
    Search *search = mem_zeroed(sizeof *search);
    search->question = question;
    search->answer = answer;
    search->merit = search->next_merit = INT_MIN / 2;
    search->is_anchored = true;
    for (uint64_t left = enables; left; left &= ~search->taken) {
        const int slot = take_likeliest(ranks, &left);
        if (slot == NO_SLOT)
            break;
        try_enable(search, slot);
    }
    bool found = search->merit > INT_MIN / 2;
    if (found && !answer->has_rival && search->merit < search->next_merit + RIVAL_MARGIN)
        *answer = (WiringAnswer){answer->wiring, true, search->runner_up, answer->is_strong, false};
    search->is_anchored = false;
    search->work = 0;
    memset(search->tried, 0, sizeof search->tried);
    uint64_t left = found || question->needs_initialisation ? 0 : enables;
    for (int tries = 0, slot;
         tries < UNANCHORED_ENABLES && !found && (slot = take_likeliest(ranks, &left)) != NO_SLOT; tries++) {
        try_enable(search, slot);
        found = search->merit > INT_MIN / 2 && !answer->has_rival &&
                search->merit > search->next_merit + UNANCHORED_MARGIN;
    }
    free(search);
    if (found)
        find_second_enable(question, &answer->wiring);
    return found;
}

size_t wiring_search_orderly(const WiringQuestion *question, Wiring *found, size_t most) {
    uint64_t left = wiring_has(&question->fixed, ROLE_E) ? slot_bit(question->fixed.slots[ROLE_E])
                                                         : question->usable & ~wiring_mask(&question->fixed);
    unsigned ranks[WAVES_SLOTS] = {0};
    rank_enables(question->opening, left, ranks);
    Search *search = mem_zeroed(sizeof *search);
    search->question = question;
    search->wants_orderly = true;
    for (int tries = 0, slot; tries < ORDERLY_ENABLES && (slot = take_likeliest(ranks, &left)) != NO_SLOT;
         tries++)
        try_enable(search, slot);
    const size_t count = MIN(search->orderly_count, most);
    for (size_t i = 0; i < count; i++)
        found[i] = search->orderly[i].wiring;
    free(search);
    return count;
}
