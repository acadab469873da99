#include "wiring/clues.h"

#include "base/words.h"

#include <limits.h>
#include <stdlib.h>

/* A channel's timing is worth no more than this, so that a few characters can outweigh it; and it counts
 * against one by no more than the second, since a line may be shared with a keypad. */
#define MOST_TIMING_WORTH BITS(20)
#define MOST_TIMING_COST BITS(10)
/* Any channel can be called R/W, so it has to earn its place by the reads that it takes out. */
#define MOST_READ_LINE_WORTH BITS(2)
/* A line of the module seldom changes far from any pulse. This is for each time that it does. */
#define OUT_OF_STEP_COST BITS(3)
/* In a firmware, for each call that a line's writes share less with E's than the best line's do. */
#define FOREIGN_CALL_COST BITS(4)
/* Data may change while E is high, but RS may not. */
#define LATE_RS_COST BITS(4)
/* Four lines lie in order by chance once in several hundred wirings, and by design in most. */
#define NIBBLE_IN_ORDER_WORTH BITS(8)
#define BYTE_IN_ORDER_WORTH BITS(4)
/* A driver's loop writes them from the lowest up, or from the highest down. */
#define WRITTEN_IN_ORDER_WORTH BITS(8)

enum { WINDOWS = 8, UNNUMBERED = INT_MIN / 2 };

/* A change is in step if it comes within a window of a fall of E. Each window is four times the last. */
static uint64_t window_ns(int window) {
    return US << 2 * window;
}

typedef struct {
    uint64_t covered_ns[WINDOWS], total_ns;
    unsigned within[WAVES_SLOTS][WINDOWS], changes[WAVES_SLOTS];
    unsigned shared_calls[WAVES_SLOTS]; /* summed over its changes */
    uint64_t after[WAVES_SLOTS], not_after[WAVES_SLOTS];
} Timing;

static uint64_t flipped_at(SampleRange opening, size_t i) {
    return opening.samples[i].levels ^ opening.samples[i - 1].levels;
}

/* Takes the samples from `from` up to `to`. The one before the first is a fall of E, as is `to`, unless they
 * are the ends of the opening. */
static void time_gap(Timing *timing, SampleRange opening, const uint8_t *shared_calls, size_t from,
                     size_t to) {
    const bool has_start = from > 1, has_end = to < opening.count;
    const int64_t start_ns = opening.samples[from - 1].ns, end_ns = opening.samples[to - !has_end].ns;
    uint64_t changed = 0;
    unsigned shared = has_end ? UINT8_MAX : 0;
    for (int window = 0; window < WINDOWS; window++)
        timing->covered_ns[window] +=
            MIN((uint64_t)(end_ns - start_ns), (unsigned)(has_start + has_end) * window_ns(window));
    for (size_t i = to - !has_end; i >= from; i--) {
        const int64_t ns = opening.samples[i].ns;
        const uint64_t lag_ns =
            (uint64_t)MIN(has_start ? ns - start_ns : INT64_MAX, has_end ? end_ns - ns : INT64_MAX);
        const uint64_t flipped = flipped_at(opening, i);
        for (uint64_t rest = flipped; rest; rest &= rest - 1) {
            const int slot = __builtin_ctzll(rest);
            timing->changes[slot]++;
            timing->shared_calls[slot] += shared == UINT8_MAX ? 0 : shared;
            timing->after[slot] |= changed;
            timing->not_after[slot] |= flipped;
            for (int window = 0; window < WINDOWS; window++)
                timing->within[slot][window] += lag_ns <= window_ns(window);
        }
        changed |= flipped;
        shared = shared_calls ? MIN(shared, shared_calls[i]) : 0;
    }
}

static int half_bits_in(uint64_t ratio) {
    const int whole = 63 - __builtin_clzll(ratio | 1);
    return 2 * whole + (whole && ratio >> (whole - 1) & 1);
}

/* By chance, a change would fall in the windows only as often as they cover the time. */
static int timing_worth(const Timing *timing, int slot) {
    int64_t best = -MOST_TIMING_COST;
    for (int window = 0; window < WINDOWS; window++) {
        const int64_t within = timing->within[slot][window], outside = timing->changes[slot] - within;
        const int each = half_bits_in(timing->total_ns / MAX(timing->covered_ns[window], 1));
        /* Where the windows cover most of the time, being in them shows nothing. */
        if (each >= BITS(1) || !window)
            best = MAX(best, within * each - outside * OUT_OF_STEP_COST);
    }
    return (int)MIN(best, MOST_TIMING_WORTH);
}

static int number_in(const char *name) {
    const char *end = name + strlen(name), *digits;
    while (end > name && !is_digit(end[-1]))
        end--;
    for (digits = end; digits > name && is_digit(digits[-1]) && end - digits < 3;)
        digits--;
    /* Names that differ before the number are no neighbours. */
    unsigned stem = 0;
    for (const char *at = name; at < digits; at++)
        stem = stem * 31 + (uint8_t)*at;
    return digits == end ? UNNUMBERED : (int)(stem % 65521 * 2000 + (unsigned)strtoul(digits, NULL, 10));
}

static void number_slots(Clues *clues, const Waves *waves) {
    for (int slot = 0; slot < WAVES_SLOTS; slot++) {
        clues->numbers[0][slot] = waves || slot == SLOT_LOW ? UNNUMBERED : slot;
        clues->numbers[1][slot] = UNNUMBERED;
    }
    for (size_t i = 0; waves && i < waves_count(waves); i++) {
        const Channel *channel = waves_channel(waves, i);
        if (channel->slot == NO_SLOT)
            continue;
        clues->numbers[0][channel->slot] = (int)i;
        clues->numbers[1][channel->slot] = number_in(waves_string(waves, channel->name));
    }
}

void clues_gather(Clues *clues, SampleRange opening, const Waves *waves, int e_slot) {
    Timing *timing = mem_zeroed(sizeof *timing);
    const uint8_t *shared_calls =
        waves && waves->shared_calls.length ? (const uint8_t *)waves->shared_calls.data : NULL;
    unsigned deepest = 0;
    timing->total_ns = (uint64_t)(opening.samples[opening.count - 1].ns - opening.samples[0].ns);
    for (size_t from = 1, to = 1; to <= opening.count; to++)
        if (to == opening.count ||
            flipped_at(opening, to) & opening.samples[to - 1].levels & slot_bit(e_slot)) {
            time_gap(timing, opening, shared_calls, from, to);
            from = to + 1;
        }
    for (int slot = 0; slot < WAVES_SLOTS; slot++)
        if (slot != e_slot && timing->changes[slot])
            deepest = MAX(deepest, timing->shared_calls[slot] * 2 / timing->changes[slot]);
    for (int slot = 0; slot < WAVES_SLOTS; slot++) {
        /* In halves of a call. The lines that are written with E share the most with it. */
        const unsigned depth =
            timing->changes[slot] ? timing->shared_calls[slot] * 2 / timing->changes[slot] : deepest;
        clues->worth[slot] =
            timing_worth(timing, slot) - (int)MIN(deepest - MIN(depth, deepest), 4) * FOREIGN_CALL_COST / 2;
        clues->later[slot] = timing->after[slot] & ~timing->not_after[slot];
    }
    for (int slot = 0; slot < WAVES_SLOTS; slot++)
        for (int other = 0; other < WAVES_SLOTS; other++)
            clues->later[slot] &= timing->after[other] >> slot & 1 ? ~slot_bit(other) : UINT64_MAX;
    clues->under_enable = clues->restless = 0;
    for (int slot = 0; slot < WAVES_SLOTS; slot++)
        clues->restless |= timing->changes[slot] > 2 * timing->changes[e_slot] ? slot_bit(slot) : 0;
    for (size_t i = 1; i < opening.count; i++)
        if (opening.samples[i - 1].levels & opening.samples[i].levels & slot_bit(e_slot))
            clues->under_enable |= flipped_at(opening, i);
    number_slots(clues, waves);
    free(timing);
}

int clues_neighbour(const Clues *clues, int numbering, int slot, int step) {
    const int *numbers = clues->numbers[numbering];
    for (int other = 0; slot != NO_SLOT && other < WAVES_SLOTS; other++)
        if (numbers[slot] != UNNUMBERED && numbers[other] == numbers[slot] + step)
            return other;
    return NO_SLOT;
}

/* Whether so many lines lie side by side, in either direction. D7 may be one that needs no pin. */
static bool lie_in_order(const Clues *clues, const int *slots, int count) {
    for (int way = 0; way < 4; way++) {
        const int *numbers = clues->numbers[way / 2], step = way % 2 ? -1 : 1;
        int line = 1;
        while (line < count &&
               (slots[line] == SLOT_LOW ? line + 1 == count
                                        : numbers[slots[line]] == numbers[slots[line - 1]] + step))
            line++;
        if (line == count)
            return true;
    }
    return false;
}

/* A driver that sets one pin at a time goes through the lines upwards or downwards. */
static bool are_written_in_order(const Clues *clues, const int *slots, int count) {
    int upwards = 0, downwards = 0;
    for (int low = 0; low < count; low++)
        for (int high = low + 1; high < count; high++) {
            upwards += (int)(clues->later[slots[low]] >> slots[high] & 1);
            downwards += (int)(clues->later[slots[high]] >> slots[low] & 1);
        }
    return upwards + downwards >= count && !(upwards && downwards);
}

static int slot_worth(const Clues *clues, int slot, uint64_t varying) {
    return varying & slot_bit(slot) ? clues->worth[slot] : MIN(clues->worth[slot], 0) - (slot == SLOT_LOW);
}

int clues_likeliest(const Clues *clues, uint64_t among, uint64_t varying) {
    int best = __builtin_ctzll(among);
    for (; among; among &= among - 1)
        if (slot_worth(clues, __builtin_ctzll(among), varying) > slot_worth(clues, best, varying))
            best = __builtin_ctzll(among);
    return best;
}

int clues_worth(const Clues *clues, const Wiring *wiring, uint64_t varying) {
    const int count = wiring_has_low_lines(wiring) ? 8 : 4, *data = &wiring->slots[MODULE_ROLES - count];
    int worth = clues->under_enable & slot_bit(wiring->slots[ROLE_RS]) ? -LATE_RS_COST : 0;
    for (Role role = ROLE_RS; role < MODULE_ROLES; role++) {
        const int slot = wiring->slots[role];
        if (slot != NO_SLOT && role != ROLE_E)
            worth += MIN(slot_worth(clues, slot, varying), role == ROLE_RW ? MOST_READ_LINE_WORTH : INT_MAX);
    }
    for (int first = 0; first < count; first += 4)
        worth += lie_in_order(clues, data + first, 4) ? NIBBLE_IN_ORDER_WORTH : 0;
    worth += count == 8 && lie_in_order(clues, data, 8) ? BYTE_IN_ORDER_WORTH : 0;
    return worth + (are_written_in_order(clues, data, count) ? WRITTEN_IN_ORDER_WORTH : 0);
}
