#include "traffic/repair.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

/* What it costs to name each fault. The more faults there are of a kind, the more often chance makes one of
 * them fit, so each is about the bits that pick one out. */
#define INTRUDER_COST BITS(4)   /* its two ends are mostly fixed by the stray halves */
#define STUCK_COST BITS(5)      /* ten lines, at two levels */
#define BRIDGE_COST BITS(7)     /* 45 pairs, and which level wins */
#define SWAP_COST BITS(8)       /* the same pairs, but a rarer slip */
#define HALVES_COST BITS(8)     /* only one fault, but as rare as a swap */
#define SHUFFLE_COST BITS(12)   /* any order of the lines */
#define LATE_ONSET_COST BITS(9) /* the pulse at which it begins */
/* A driver is free to choose its text. A repair that mends nothing else pays this, and more for each
 * character. */
#define TEXT_ONLY_COST BITS(6)
#define TEXT_ONLY_COST_EACH BITS(1)
/* Where a script names whole bytes, its own slip is likelier than a wire's. */
#define SCRIPTED_COST BITS(8)
/* A repair is reported at odds of a thousand to one, with any rival that is less than 32 times less likely.
 */
#define NEEDED_MARGIN BITS(10)
#define RIVAL_MARGIN BITS(5)
/* Right drivers differ by less than this in how they initialise. */
#define INSTRUCTIONS_SLACK BITS(3)
/* No repair makes a write cheaper than about this. */
#define LEAST_WRITE_COST BITS(5)

enum { FEWEST_STILL_PULSES = 4, LONGEST_INTRUSION = 100 };

typedef struct {
    Traffic seen, tried;
    Reading as_seen, reading;
    Pins lines; /* those that a repair may touch */
    int scripted_cost;
    bool has_reads;
    uint32_t resolution_ns;
    uint64_t usual_gap_ns;
    RepairResult *finding;
    size_t found;
    Repair best[1 + REPAIR_MOST_RIVALS]; /* by margin */
} Search;

static bool is_read(const TrafficPulse *pulse) {
    return pulse->pins & PIN_RW;
}

/* The first pulse that the reading takes otherwise than it came. */
static size_t first_difference(const Search *search, const Repair *repair) {
    const Reading *reading = &search->reading;
    if (repair_is_of_pulses(repair->kind))
        return repair->from;
    for (const DecodedTransfer *meant = reading->transfers; meant < reading->transfers + reading->count;
         meant++) {
        const TrafficPulse *pulses = &search->seen.pulses[meant->first];
        const unsigned seen =
            meant->count == 2 ? (pulses[0].pins & ~(unsigned)PIN_DB_LOW) | (pulses[1].pins & PIN_DB_HIGH) >> 4
                              : pulses[0].pins;
        if ((seen ^ meant->pins) & (PIN_RS | PIN_RW | (meant->lone ? PIN_DB_HIGH : PIN_DB)))
            return meant->first;
    }
    return repair->from;
}

static bool is_convincing(const Reading *reading) {
    return reading_is_ordinary(reading) && reading->text.count >= 3;
}

/* The surprise that the repair takes from the instructions, which drivers all choose much alike. */
static int saving_on_instructions(const Search *search) {
    const Reading *seen = &search->as_seen, *meant = &search->reading;
    return (seen->cost - seen->text.cost) - (meant->cost - meant->text.cost);
}

/* Whether there is more to go by than the text, which a driver is free to choose. */
static bool mends_instructions(const Search *search, const Repair *repair) {
    const int texts = search->reading.text.count, turned = abs(texts - search->as_seen.text.count);
    if (!repair->from && reading_opens(&search->reading, 0))
        if (!reading_opens(&search->as_seen, 0) || saving_on_instructions(search) >= INSTRUCTIONS_SLACK)
            return true;
    return turned >= 2 && (repair->harness.high == PIN_RS ||
                           (turned >= texts / 4 && !reading_is_ordinary(&search->as_seen)));
}

/* What the instructions before the first character cost. */
static int opening_cost(const Reading *reading) {
    int cost = 0;
    for (size_t i = 0; i < reading->count && !(reading->transfers[i].pins & PIN_RS); i++)
        cost += reading->transfers[i].cost;
    return cost;
}

/* Reads `tried`, which is the traffic with the repair made, and keeps the repair if it is among the best. */
static void weigh(Search *search, Repair repair, int cost) {
    const int to_beat =
        search->found ? MAX(search->best[0].margin - RIVAL_MARGIN, NEEDED_MARGIN) : NEEDED_MARGIN;
    if (!reading_find(&search->tried, search->as_seen.cost - cost - to_beat, &search->reading) ||
        (repair.kind != REPAIR_SPIKE && !is_convincing(&search->reading)))
        return;
    repair.margin = search->as_seen.cost - cost - search->reading.cost;
    if (!repair_is_of_pulses(repair.kind) && !mends_instructions(search, &repair))
        repair.margin -= TEXT_ONLY_COST + search->reading.text.count * TEXT_ONLY_COST_EACH;
    /* A fault does not make an initialisation better than it was meant. */
    if (!repair_is_of_pulses(repair.kind) && reading_opens(&search->as_seen, 0) &&
        search->reading.text.count == search->as_seen.text.count &&
        opening_cost(&search->reading) > opening_cost(&search->as_seen) + INSTRUCTIONS_SLACK)
        return;
    if (repair.margin < NEEDED_MARGIN)
        return;
    size_t at = MIN(search->found, COUNT_OF(search->best) - 1);
    if (at < search->found && search->best[at].margin >= repair.margin)
        return;
    search->found = at + 1;
    for (; at && search->best[at - 1].margin < repair.margin; at--)
        search->best[at] = search->best[at - 1];
    search->best[at] = repair;
    if (at)
        return;
    search->finding->meant = search->reading;
    search->finding->first_damaged = first_difference(search, &repair);
}

static Harness harness_with(Wire wire) {
    Harness harness = harness_sound();
    harness_change(&harness, wire);
    return harness;
}

static void try_crossing(Search *search, const Harness *harness, bool four_wires, int cost) {
    Repair repair = {.kind = REPAIR_CROSSED, .harness = *harness};
    bool changes = false;
    /* R/W is low for nearly every pulse, so another line's signal on it would have made reads. */
    if (harness->moved & PIN_RW && !search->has_reads)
        return;
    search->tried = search->seen;
    for (size_t i = 0; i < search->seen.count; i++) {
        TrafficPulse *pulse = &search->tried.pulses[i];
        const Pins straight = harness_uncross(harness, pulse->pins, four_wires);
        if (pulse->flags & PULSE_CERTAIN && straight != pulse->pins)
            return;
        changes |= straight != pulse->pins;
        pulse->pins = straight;
        pulse->wires = four_wires ? 4 : pulse->wires;
    }
    if (changes)
        weigh(search, repair, cost + search->scripted_cost);
}

static bool rests(const Traffic *traffic, Pins lines) {
    for (size_t i = 1; i < traffic->count; i++)
        if ((traffic->pulses[i].pins ^ traffic->pulses[0].pins) & lines)
            return false;
    return true;
}

/* Every order of D4-D7 that is no single swap, and the mistakes of a whole connector. */
static void try_shuffles(Search *search) {
    const Harness reversed = harness_with((Wire){.action = WIRE_REVERSE});
    Harness exchanged = harness_sound();
    const bool four_wires = search->as_seen.four_wires;
    try_crossing(search, &reversed, four_wires, SWAP_COST);
    for (Line line = LINE_D0; line < LINE_D4; line++)
        harness_change(&exchanged, (Wire){WIRE_SWAP, line, line + 4});
    if (!four_wires)
        try_crossing(search, &exchanged, false, SWAP_COST);
    /* A driver for four wires, on D0-D3. */
    if (!four_wires && rests(&search->seen, PIN_DB_HIGH))
        try_crossing(search, &exchanged, true, SWAP_COST);
    for (unsigned order = 0; order < 4 * 3 * 2; order++) {
        Harness shuffled = harness_sound();
        Wire faults[HARNESS_MOST_FAULTS];
        for (unsigned place = 0, rest = order; place < 3; rest /= 4 - place++)
            harness_change(&shuffled,
                           (Wire){WIRE_SWAP, LINE_D4 + place, LINE_D4 + place + rest % (4 - place)});
        const bool is_reversed = shuffled.sources[LINE_D4] == LINE_D4 + 3 &&
                                 shuffled.sources[LINE_D4 + 1] == LINE_D4 + 2 &&
                                 shuffled.sources[LINE_D4 + 2] == LINE_D4 + 1;
        if (harness_faults(&shuffled, faults) > 1 && !is_reversed)
            try_crossing(search, &shuffled, four_wires, SHUFFLE_COST);
    }
}

/* Whether a pulse is as it would be with these lines stuck at a level, or, being two, bridged. */
static bool fits_hold(const TrafficPulse *pulse, Pins lines, bool high) {
    const Pins levels = pulse->pins & lines;
    if (is_read(pulse) && lines & PIN_DB)
        return true;
    return lines & (lines - 1) ? !levels || levels == lines : levels == (high ? lines : 0);
}

/* A host that meant to read has let go of the data lines. Else any odd write could be explained away as one.
 */
static bool could_be_read(const TrafficPulse *pulse) {
    return is_read(pulse) || (pulse->pins & PIN_DB_HIGH) == PIN_DB_HIGH;
}

/* The lines are taken to be held from the last pulse at which they were not. */
static void try_hold(Search *search, Wire wire, bool high) {
    const Traffic *seen = &search->seen;
    const bool bridged = wire.action == WIRE_BRIDGE;
    const Pins lines = line_pin(wire.line) | line_pin(wire.other);
    Repair repair = {.kind = REPAIR_STUCK, .harness = harness_with(wire), .from = seen->count};
    Pins other_level = 0;
    while (repair.from && fits_hold(&seen->pulses[repair.from - 1], lines, high))
        repair.from--;
    if (seen->count - repair.from < FEWEST_STILL_PULSES)
        return;
    search->tried = *seen;
    search->tried.one_doubt = true;
    for (size_t i = repair.from; i < seen->count; i++) {
        const TrafficPulse *pulse = &seen->pulses[i];
        const bool held = (pulse->pins & lines) == (high ? lines : 0);
        other_level |= !held && !is_read(pulse);
        if (held && !(pulse->flags & PULSE_CERTAIN) && !(is_read(pulse) && lines & PIN_DB))
            search->tried.doubts[i] = lines & (Pins) ~(could_be_read(pulse) ? 0 : PIN_RW);
    }
    /* Two lines that both stay at one level have each been tried as stuck. But D7 is so seldom high that a
     * bridge to it looks the same. */
    if (!bridged || other_level || (!high && wire.other == LINE_D0 + 7 && wire.line != LINE_RW))
        weigh(search, repair,
              (bridged ? BRIDGE_COST : STUCK_COST) + (repair.from ? LATE_ONSET_COST : 0) +
                  (lines & PIN_DB ? search->scripted_cost : 0));
}

static void try_lines(Search *search) {
    for (Line line = 0; line < LINE_COUNT; line++) {
        if (!(search->lines & line_pin(line)))
            continue;
        try_hold(search, (Wire){WIRE_LOW, line, line}, false);
        try_hold(search, (Wire){WIRE_HIGH, line, line}, true);
        for (Line other = line + 1; other < LINE_COUNT; other++) {
            if (!(search->lines & line_pin(other)))
                continue;
            const Harness swapped = harness_with((Wire){WIRE_SWAP, line, other});
            try_crossing(search, &swapped, false, SWAP_COST);
            try_hold(search, (Wire){WIRE_BRIDGE, line, other}, false);
            try_hold(search, (Wire){WIRE_BRIDGE, line, other}, true);
        }
    }
}

static void try_halves(Search *search) {
    for (int which = 1; which <= 3; which++) {
        const Repair repair = {
            .kind = REPAIR_HALVES, .harness = harness_sound(), .low_first = {which & 1, which & 2}};
        search->tried = search->seen;
        memcpy(search->tried.low_first, repair.low_first, sizeof repair.low_first);
        weigh(search, repair, HALVES_COST + (which == 3));
    }
}

static int compare_times(const void *a, const void *b) {
    return (*(const uint64_t *)a > *(const uint64_t *)b) - (*(const uint64_t *)a < *(const uint64_t *)b);
}

/* The time that E was low before a pulse. */
static uint64_t gap_before(const Traffic *traffic, size_t index) {
    const TrafficPulse *pulse = &traffic->pulses[index];
    return pulse->fall_ns - pulse->width_ns - MIN(pulse[-1].fall_ns, pulse->fall_ns - pulse->width_ns);
}

/* The driver's own pulse: the median width, and the gap between two halves, which is the shorter kind. */
static void measure_driver(Search *search) {
    const Traffic *seen = &search->seen;
    uint64_t widths[READING_MOST_PULSES], gaps[READING_MOST_PULSES];
    for (size_t i = 0; i < seen->count; i++) {
        widths[i] = seen->pulses[i].width_ns;
        gaps[i] = i ? gap_before(seen, i) : UINT64_MAX;
    }
    qsort(widths, seen->count, sizeof *widths, compare_times);
    qsort(gaps, seen->count, sizeof *gaps, compare_times);
    search->finding->usual_width_ns = (uint32_t)widths[seen->count / 2];
    search->usual_gap_ns = gaps[seen->count / 4];
}

static bool is_unlike_driver(const Search *search, size_t index) {
    const Traffic *seen = &search->seen;
    const uint64_t width = seen->pulses[index].width_ns, usual = search->finding->usual_width_ns,
                   slack = search->resolution_ns;
    const uint64_t before = gap_before(seen, index), after = gap_before(seen, index + 1);
    const uint64_t idle = MAX(8 * search->usual_gap_ns, MS);
    /* An interrupt can stretch the driver's own pulse, but nothing shortens it. */
    return 3 * (width + slack) < 2 * usual || width > 4 * (usual + slack) ||
           (before > idle && after > idle) || 4 * (MIN(before, after) + slack) < search->usual_gap_ns;
}

/* Whether the halves still matter after a pulse: a write follows, and no recovery sequence comes first. */
static bool does_damage(const Traffic *traffic, size_t index) {
    int init_nibbles = 0;
    for (size_t i = index + 1; i < traffic->count && init_nibbles < 2; i++) {
        const Pins pins = traffic->pulses[i].pins;
        if ((pins & (PIN_RS | PIN_RW)) == PIN_RS)
            return true;
        init_nibbles = (pins & (PIN_RS | PIN_RW | PIN_DB_HIGH)) == 0x30
                           ? init_nibbles + 1
                           : init_nibbles && !(pins & PIN_DB_HIGH);
    }
    return false;
}

/* Two halves of one byte, with whole bytes between them that came hard on its heels. */
static void try_intruders(Search *search, size_t half) {
    const Traffic *seen = &search->seen;
    for (size_t rest = half + 3; rest < MIN(seen->count, half + LONGEST_INTRUSION); rest += 2) {
        if ((seen->pulses[half].pins ^ seen->pulses[rest].pins) & (PIN_RS | PIN_RW))
            continue;
        search->tried = *seen;
        memmove(&search->tried.pulses[half], &seen->pulses[half + 1],
                (rest - half - 1) * sizeof(TrafficPulse));
        search->tried.pulses[rest - 1] = seen->pulses[half];
        weigh(search,
              (Repair){.kind = REPAIR_INTRUDER, .harness = harness_sound(), .from = half + 1, .to = rest - 1},
              INTRUDER_COST);
    }
}

static void try_pulses(Search *search) {
    const Traffic *seen = &search->seen;
    int strays = 0;
    for (size_t i = 0; i < search->as_seen.count; i++)
        strays += search->as_seen.transfers[i].cost == SURPRISE_STRAY && search->as_seen.transfers[i].lone;
    measure_driver(search);
    for (size_t i = 1, run = 1; i + 1 < seen->count && strays; i++) {
        const TrafficPulse *pulse = &seen->pulses[i];
        run = (pulse[-1].pins ^ pulse->pins) & (PIN_RS | PIN_RW) ? 1 : run + 1;
        if ((pulse->flags & (PULSE_PAIRED | PULSE_WHOLE)) != PULSE_PAIRED || !does_damage(seen, i))
            continue;
        if (is_unlike_driver(search, i)) {
            search->tried = *seen;
            memmove(&search->tried.pulses[i], pulse + 1, (--search->tried.count - i) * sizeof *pulse);
            weigh(search, (Repair){.kind = REPAIR_SPIKE, .harness = harness_sound(), .from = i, .to = i}, 0);
        }
        if (strays > 1 && run % 2 && !is_read(pulse) && !(pulse[1].flags & PULSE_WHOLE) &&
            (pulse->pins ^ pulse[1].pins) & PIN_RS)
            try_intruders(search, i);
    }
}

/* Only what a reading costs beyond the least can be saved. */
static bool could_improve(const Search *search) {
    int excess = 0;
    for (const DecodedTransfer *meant = search->as_seen.transfers;
         meant < search->as_seen.transfers + search->as_seen.count; meant++)
        if (meant->lone || !(search->seen.pulses[meant->first + meant->count - 1].flags & PULSE_REPEATS))
            excess += MAX(meant->cost - LEAST_WRITE_COST, 0);
    return excess >= NEEDED_MARGIN;
}

/* Whether the traffic reads as well unrepaired, with its text in another alphabet than English. */
static bool is_foreign_text(Search *search) {
    search->seen.any_alphabet = true;
    return reading_find(&search->seen, search->as_seen.cost - search->best[0].margin, &search->reading) &&
           reading_opens(&search->reading, 0) && reading_is_ordinary(&search->reading);
}

bool repair_search(const Traffic *traffic, uint32_t resolution_ns, RepairResult *finding) {
    Search search;
    search.seen = (Traffic){.count = traffic->count, .has_glyphs = traffic->has_glyphs};
    search.lines = PIN_RS | PIN_RW | PIN_DB_HIGH;
    search.scripted_cost = 0;
    search.has_reads = false;
    search.resolution_ns = resolution_ns;
    search.finding = finding;
    search.found = 0;
    for (size_t i = 0; i < traffic->count; i++) {
        search.seen.pulses[i] = traffic->pulses[i];
        search.has_reads |= is_read(&traffic->pulses[i]);
        search.scripted_cost |= traffic->pulses[i].flags & PULSE_WHOLE ? SCRIPTED_COST : 0;
    }
    reading_prepare(&search.seen);
    if (traffic->count < FEWEST_STILL_PULSES || !reading_find(&search.seen, INT_MAX, &search.as_seen) ||
        !could_improve(&search))
        return false;
    search.lines |= search.as_seen.four_wires ? 0 : PIN_DB_LOW;
    try_pulses(&search);
    try_halves(&search);
    try_lines(&search);
    try_shuffles(&search);
    if (!search.found || is_foreign_text(&search))
        return false;
    finding->repair = search.best[0];
    finding->rival_count = 0;
    for (size_t i = 1; i < search.found && search.best[i].margin >= search.best[0].margin - RIVAL_MARGIN; i++)
        if (repair_is_of_wires(search.best[i].kind) || search.best[i].kind != search.best[0].kind)
            finding->rivals[finding->rival_count++] = search.best[i];
    return true;
}
