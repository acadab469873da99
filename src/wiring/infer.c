/* Working out a wiring from the traffic alone.
 *
 * E is among the busiest channels. For each candidate, the other channels are dealt to the pins and
 * swapped in pairs for as long as the traffic reads better, from many seeded starts. */
#include "wiring/traffic.h"

#include <limits.h>
#include <string.h>

enum {
    E_CANDIDATES = 4,
    MOST_POOL = 20,
    STARTS = 48,
    FEWEST_BEATS = 12,
    CLEAR_MARGIN = 6,
    CHANCE_SCORE = 16
};

typedef struct {
    Beats beats;
    Wiring base;
    Role roles[10]; /* to be filled; R/W, which may be left empty, is last */
    int role_count;
    int pool[MOST_POOL + 1], pool_count; /* the first `role_count` are dealt */
    bool eight_bit;
    uint32_t random;
    Wiring best;
    int best_score, best_writes, runner_up;
} Search;

static int try_deal(Search *search) {
    Wiring wiring = search->base;
    for (int i = 0; i < search->role_count; i++) {
        if (search->pool[i] == NO_SLOT && search->roles[i] != ROLE_RW)
            return INT_MIN;
        wiring.slots[search->roles[i]] = search->pool[i];
    }
    int writes;
    const int score = traffic_score(&search->beats, &wiring, search->eight_bit, &writes);
    /* A rival that differs in R/W alone reads the same text, so it casts no doubt. */
    Wiring same = wiring;
    same.slots[ROLE_RW] = search->best.slots[ROLE_RW];
    if (memcmp(same.slots, search->best.slots, sizeof same.slots) != 0)
        search->runner_up = MAX(search->runner_up, MIN(score, search->best_score));
    if (score > search->best_score || (score == search->best_score && writes > search->best_writes)) {
        search->best = wiring;
        search->best_score = score;
        search->best_writes = writes;
    }
    return score;
}

static void swap(Search *search, int a, int b) {
    const int slot = search->pool[a];
    search->pool[a] = search->pool[b];
    search->pool[b] = slot;
}

static void climb(Search *search) {
    for (int i = search->pool_count - 1; i > 0; i--) {
        search->random = search->random * 1664525U + 1013904223U;
        swap(search, i, (int)((search->random >> 16) % (uint32_t)(i + 1)));
    }
    int score = try_deal(search);
    for (bool improved = true; improved;) {
        improved = false;
        for (int a = 0; a < search->role_count; a++)
            for (int b = a + 1; b < search->pool_count; b++) {
                swap(search, a, b);
                const int tried = try_deal(search);
                improved |= tried > score;
                if (tried > score)
                    score = tried;
                else
                    swap(search, a, b);
            }
    }
}

static bool same_at_every_beat(const Beats *beats, int a, int b) {
    for (size_t i = 0; i < beats->count; i++)
        if ((beats->levels[i] >> a ^ beats->levels[i] >> b) & 1)
            return false;
    return true;
}

/* The channels that differ between beats, without duplicates. */
static void gather_pool(Search *search, uint64_t usable) {
    uint64_t varies = 0;
    for (size_t i = 1; i < search->beats.count; i++)
        varies |= search->beats.levels[i] ^ search->beats.levels[0];
    /* On eight wires, D7 stays low for as long as no address is set. */
    const uint64_t low = usable & ~varies & ~search->beats.levels[0] & ~wiring_mask(&search->base);
    varies |= search->eight_bit && !(low & (low - 1)) ? low : 0;
    varies &= usable & ~wiring_mask(&search->base);
    search->pool_count = 0;
    for (int slot = 0; slot < WAVES_SLOTS && search->pool_count < MOST_POOL; slot++) {
        bool fresh = varies >> slot & 1;
        for (int i = 0; i < search->pool_count && fresh; i++)
            fresh = !same_at_every_beat(&search->beats, slot, search->pool[i]);
        if (fresh)
            search->pool[search->pool_count++] = slot;
    }
    search->pool[search->pool_count++] = NO_SLOT;
}

static bool search_width(Search *search, uint64_t usable, bool eight_bit) {
    search->eight_bit = eight_bit;
    search->role_count = 0;
    for (Role role = eight_bit ? ROLE_D0 : ROLE_D4; role < ROLE_LIGHT; role++)
        if (!wiring_has(&search->base, role))
            search->roles[search->role_count++] = role;
    for (Role role = ROLE_RS; role <= ROLE_RW; role++)
        if (!wiring_has(&search->base, role))
            search->roles[search->role_count++] = role;
    gather_pool(search, usable);
    search->best = wiring_empty();
    search->best_score = search->runner_up = INT_MIN;
    for (int start = 0; start < STARTS && search->pool_count >= search->role_count; start++)
        climb(search);
    /* Among so many wirings one reads fairly well by chance, so more is asked than of a wiring with names. */
    return search->best_writes >= FEWEST_BEATS && search->best_score > CHANCE_SCORE &&
           fit_is_good(&(Fit){.score = search->best_score - CHANCE_SCORE, .writes = search->best_writes});
}

static int busiest(const unsigned falls[WAVES_SLOTS], uint64_t among) {
    int best = NO_SLOT;
    for (int slot = 0; slot < WAVES_SLOTS; slot++)
        if (among >> slot & 1 && falls[slot] >= FEWEST_BEATS &&
            (best == NO_SLOT || falls[slot] > falls[best]))
            best = slot;
    return best;
}

/* The second controller's E is another channel on which the same wiring reads well. E1 is the first to pulse.
 */
static void find_second_enable(Opening opening, uint64_t usable, Wiring *wiring) {
    for (int slot = 0; slot < WAVES_SLOTS && !wiring_has(wiring, ROLE_E2); slot++) {
        if (!((usable & ~wiring_mask(wiring)) >> slot & 1))
            continue;
        Wiring tried = *wiring;
        tried.slots[ROLE_E2] = slot;
        const Fit fit = traffic_fit(opening, &tried, ROLE_E2);
        if (!fit_is_good(&fit) || fit.writes < FEWEST_BEATS)
            continue;
        Beats first, second;
        traffic_beats(opening, tried.slots[ROLE_E], &first);
        traffic_beats(opening, slot, &second);
        if (second.ns[0] < first.ns[0] || (second.ns[0] == first.ns[0] && slot < tried.slots[ROLE_E])) {
            tried.slots[ROLE_E2] = tried.slots[ROLE_E];
            tried.slots[ROLE_E] = slot;
        }
        *wiring = tried;
    }
}

bool traffic_infer(Opening opening, uint64_t usable, const Wiring *fixed, Wiring *wiring) {
    unsigned falls[WAVES_SLOTS] = {0};
    for (size_t i = 1; i < opening.count; i++) {
        uint64_t fell = opening.samples[i - 1].levels & ~opening.samples[i].levels & usable;
        for (int slot = 0; fell; slot++, fell >>= 1)
            falls[slot] += fell & 1;
    }
    uint64_t untried =
        wiring_has(fixed, ROLE_E) ? UINT64_C(1) << fixed->slots[ROLE_E] : usable & ~wiring_mask(fixed);
    Search search = {.base = *fixed, .random = 1};
    int best_score = INT_MIN, runner_up = INT_MIN;
    for (int tries = 0, slot;
         tries < E_CANDIDATES && best_score == INT_MIN && (slot = busiest(falls, untried)) != NO_SLOT;
         tries++) {
        untried &= ~(UINT64_C(1) << slot);
        search.base.slots[ROLE_E] = slot;
        traffic_beats(opening, slot, &search.beats);
        for (int eight_bit = 0; eight_bit < 2; eight_bit++) {
            if (!search_width(&search, usable, eight_bit))
                continue;
            runner_up = MAX(MAX(runner_up, search.runner_up), MIN(best_score, search.best_score));
            if (search.best_score > best_score)
                *wiring = search.best;
            best_score = MAX(best_score, search.best_score);
        }
    }
    /* A transfer on four wires scores twice. */
    if (best_score == INT_MIN ||
        runner_up > best_score - CLEAR_MARGIN / (wiring_has_low_lines(wiring) ? 2 : 1))
        return false;
    find_second_enable(opening, usable, wiring);
    return true;
}
