#include "wiring/traffic.h"

#include <limits.h>
#include <string.h>

/* Of a write that is taken for a driver's, on average. Random bytes cost about 10 bits. */
#define GOOD_COST BITS(8)
/* A processor's own reset may make a few pulses before the initialisation. */
enum { MOST_STRAYS = 3 };

void traffic_add(Traffic *traffic, TrafficPulse pulse) {
    if (pulse.pins & PIN_RW && reading_polls_again(traffic->pulses, traffic->count, pulse.pins))
        traffic->count--;
    else if (traffic->count < READING_MOST_PULSES)
        traffic->pulses[traffic->count++] = pulse;
}

static void gather(SampleRange opening, const Wiring *wiring, Role enable, Traffic *traffic) {
    const unsigned e = enable == ROLE_E ? PIN_E1 : PIN_E2;
    PinMap map;
    unsigned pins = 0;
    int64_t rise_ns = INT64_MIN;
    *traffic = (Traffic){.has_glyphs = true};
    pin_map_make(&map, wiring);
    for (size_t i = 0;
         i < opening.count && traffic->count < READING_MOST_PULSES && wiring_has(wiring, enable); i++) {
        const int64_t ns = opening.samples[i].ns - opening.samples[0].ns;
        const unsigned next = pin_map_apply(&map, opening.samples[i].levels);
        if (i && next & ~pins & e)
            rise_ns = ns;
        if (pins & ~next & e && rise_ns != INT64_MIN)
            traffic_add(traffic, (TrafficPulse){(uint64_t)ns, (uint32_t)MIN(ns - rise_ns, UINT32_MAX),
                                                pins & (PIN_RS | PIN_RW | PIN_DB),
                                                wiring_has_low_lines(wiring) ? 0 : 4, 0});
        pins = next;
    }
}

static void read_at_width(Traffic *traffic, uint8_t wires, Reading *reading) {
    for (size_t i = 0; i < traffic->count; i++)
        traffic->pulses[i].wires = wires;
    traffic->any_alphabet = true;
    reading_prepare(traffic);
    reading_find(traffic, INT_MAX, reading);
}

static bool is_good(const Reading *reading) {
    return reading->writes.count && reading->writes.cost <= reading->writes.count * GOOD_COST;
}

/* The first pulse at which RS or R/W changes, from `from` on; or the count. */
static size_t next_turn(const Traffic *traffic, size_t from) {
    while (from < traffic->count &&
           !((traffic->pulses[from].pins ^ traffic->pulses[from - 1].pins) & (PIN_RS | PIN_RW)))
        from++;
    return MIN(from, traffic->count);
}

/* On four wires, RS and R/W change only after an even number of pulses. */
static bool has_odd_run(const Traffic *traffic) {
    for (size_t turn = next_turn(traffic, 1), next; (next = next_turn(traffic, turn + 1)) < traffic->count;
         turn = next)
        if ((next - turn) % 2)
            return true;
    return false;
}

static bool low_lines_move(const Traffic *traffic) {
    unsigned values = 0;
    for (size_t i = 0; i < traffic->count; i++)
        values |= traffic->pulses[i].pins & PIN_RW ? 0 : 1U << (traffic->pulses[i].pins & PIN_DB_LOW);
    return values & (values - 1);
}

/* Whether the first pulse is a second half. A change of RS shows it; failing that, the halves of a byte are
 * usually nearer to each other than to their neighbours; and failing that, the text decides. */
static bool starts_at_half(const Traffic *traffic, const Reading *reading) {
    const TrafficPulse *pulses = traffic->pulses;
    int votes = 0, voters = 0;
    if (next_turn(traffic, 1) < traffic->count)
        return next_turn(traffic, 1) % 2;
    for (size_t i = 0; i + 2 < traffic->count; i += 2, voters++) {
        const uint64_t first = pulses[i + 1].fall_ns - pulses[i].fall_ns,
                       second = pulses[i + 2].fall_ns - pulses[i + 1].fall_ns;
        votes += (first > second) - (first < second);
    }
    return 4 * MAX(votes, -votes) > 3 * voters ? votes > 0 : reading->count > 1 && reading->transfers[0].lone;
}

/* Whether an instruction that sets AC comes, so that the text before it has no known place. */
static bool sets_address(const Reading *reading) {
    for (const DecodedTransfer *meant = reading->transfers; meant < reading->transfers + reading->count;
         meant++)
        if (!meant->lone && meant->pins <= PIN_DB &&
            (meant->pins >= 0x40 || (meant->pins >= 1 && meant->pins <= 3)))
            return true;
    return false;
}

Fit traffic_fit(SampleRange opening, const Wiring *wiring, Role enable) {
    Traffic traffic;
    Reading narrow, wide;
    Fit fit = {.start.mode = START_RESET, .shortest_ns = UINT32_MAX};
    gather(opening, wiring, enable, &traffic);
    for (size_t i = 0; i < traffic.count; i++) {
        fit.writes += !(traffic.pulses[i].pins & PIN_RW);
        fit.shortest_ns = MIN(fit.shortest_ns, traffic.pulses[i].width_ns);
    }
    if (!traffic.count)
        return fit;
    read_at_width(&traffic, 8, &wide);
    read_at_width(&traffic, 4, &narrow);
    /* A port may drive all eight lines for a module that uses four, and eight may have four that rest. But
     * the other width must then be the only one that makes sense. */
    const bool moves = low_lines_move(&traffic), is_odd = has_odd_run(&traffic);
    const bool is_wide = moves
                             ? is_good(&wide) || !reading_is_ordinary(&narrow)
                             : wiring_has_low_lines(wiring) && is_odd && is_good(&wide) && !is_good(&narrow);
    const Reading *reading = is_wide ? &wide : &narrow;
    fit.is_good = is_good(reading);
    fit.opens = reading_opens(reading, MOST_STRAYS);
    if (!fit.opens)
        fit.start = (Start){is_wide ? START_8BIT : START_4BIT,
                            {!is_wide && starts_at_half(&traffic, reading), false},
                            sets_address(reading)};
    return fit;
}

int traffic_score(Traffic *traffic, bool repaired, bool *opens) {
    RepairResult finding;
    if (!(repaired && repair_search(traffic, 0, &finding))) {
        traffic->any_alphabet = true;
        reading_prepare(traffic);
        reading_find(traffic, INT_MAX, &finding.meant);
    }
    if (opens)
        *opens = reading_opens(&finding.meant, 0);
    return reading_score(&finding.meant);
}

int traffic_score_of(SampleRange opening, const Wiring *wiring, bool repaired, bool *opens) {
    Traffic traffic;
    gather(opening, wiring, ROLE_E, &traffic);
    return traffic_score(&traffic, repaired, opens);
}

bool traffic_add_first_rise(Buffer *opening, const Wiring *wiring) {
    const uint64_t e = slot_bit(wiring->slots[ROLE_E]), lines = wiring_mask(wiring);
    const size_t count = BUFFER_COUNT(opening, Sample);
    Sample *samples = BUFFER_ITEMS(opening, Sample);
    size_t fall = 0, settled = 0;
    for (; fall < count && samples[fall].levels & e; fall++)
        settled = fall && (samples[fall].levels ^ samples[fall - 1].levels) & lines ? fall : settled;
    const uint64_t controls = slot_bit(wiring->slots[ROLE_RS]) | slot_bit(wiring->slots[ROLE_RW]);
    if (!settled || fall == count || ~samples[0].levels & lines || samples[settled].levels & controls)
        return false;
    const int64_t rise_ns = samples[settled].ns + (samples[fall].ns - samples[settled].ns) / 4;
    size_t rise = settled + 1;
    while (samples[rise].ns <= rise_ns && rise < fall)
        rise++;
    buffer_add(opening, &(Sample){0, 0}, sizeof(Sample));
    samples = BUFFER_ITEMS(opening, Sample);
    memmove(samples + rise + 1, samples + rise, (count - rise) * sizeof(Sample));
    samples[rise] = (Sample){rise_ns, samples[rise - 1].levels};
    for (size_t i = 0; i < rise; i++)
        samples[i].levels &= ~e;
    return true;
}
