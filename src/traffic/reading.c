/* A beam search: at each pulse, the few cheapest ways of having got there are kept. */
#include "traffic/reading.h"

#include <limits.h>

enum {
    BEAM = 4,
    FRESH_WEIGHT = 32, /* against 1 for a repeat, which only breaks ties */
    MOST_VARIANTS = 4
};
#define CUT_OFF_COST BITS(4) /* of a half whose partner lies before the first pulse or after the last */
/* A working driver's writes cost less than this on average, which is just under the 8 bits of a random byte.
 */
#define ORDINARY_COST BITS(7.5)
#define ODD_CHARACTER_COST BITS(8) /* for which a short text has room besides */
/* What random pins cost: 9 bits with RS, and more for a byte in two pulses, whose RS must agree. */
#define CHANCE_COST_OF_BYTE BITS(6)
#define CHANCE_COST_OF_PULSE BITS(3)

typedef struct {
    int total;
    SurpriseContext context;
    DecodedTransfer meant;
    uint8_t from; /* which way it continues, of those that end at meant.first */
} BeamPath;

typedef struct {
    const Traffic *traffic;
    int limit;
    uint8_t counts[READING_MOST_PULSES + 1];
    BeamPath ways[READING_MOST_PULSES + 1][BEAM]; /* by the number of pulses read; the cheapest first */
} Search;

bool reading_polls_again(const TrafficPulse pulses[READING_MOST_PULSES], uint64_t count, Pins pins) {
    enum { KEPT = 6 };
    if (count < KEPT || pulses[(count - 2) % READING_MOST_PULSES].pins != pins)
        return false;
    for (uint64_t i = count - KEPT + 2; i < count; i++) {
        const Pins earlier = pulses[i % READING_MOST_PULSES].pins;
        if (!(earlier & PIN_RW) || earlier != pulses[(i - 2) % READING_MOST_PULSES].pins)
            return false;
    }
    return true;
}

/* A display that is redrawn a hundred times is no better evidence than one that is drawn once. */
static void mark_repeats(Traffic *traffic) {
    uint64_t recent[READING_MOST_PULSES], last = 0;
    for (size_t i = 0; i < traffic->count; i++) {
        TrafficPulse *pulse = &traffic->pulses[i];
        const int span = pulse->wires == 8 ? 3 : 6;
        last = last << 10 | (pulse->pins & (PIN_RS | PIN_RW | PIN_DB));
        recent[i] = last & ((UINT64_C(1) << 10 * span) - 1);
        size_t earlier = 0;
        while (recent[earlier] != recent[i])
            earlier++;
        pulse->flags = (uint8_t)((pulse->flags & ~PULSE_REPEATS) | (earlier < i ? PULSE_REPEATS : 0));
    }
}

static int weight(const Traffic *traffic, const DecodedTransfer *meant) {
    return !meant->lone && traffic->pulses[meant->first + meant->count - 1].flags & PULSE_REPEATS
               ? 1
               : FRESH_WEIGHT;
}

static void offer(Search *search, const BeamPath *way) {
    const size_t end = (size_t)way->meant.first + way->meant.count;
    BeamPath *ways = search->ways[end];
    size_t at = 0;
    if (way->total > search->limit)
        return;
    /* It takes the place of a way that ends alike, or else of the dearest. */
    while (at < search->counts[end] &&
           (ways[at].meant.pins != way->meant.pins || ways[at].meant.lone != way->meant.lone))
        at++;
    if (at == search->counts[end] && at < BEAM)
        search->counts[end]++;
    else if (ways[at = MIN(at, BEAM - 1)].total <= way->total)
        return;
    for (; at && ways[at - 1].total > way->total; at--)
        ways[at] = ways[at - 1];
    ways[at] = *way;
}

static void extend(Search *search, DecodedTransfer meant, bool four_wires) {
    const Traffic *traffic = search->traffic;
    const bool blind = meant.pins & PIN_RW && traffic->pulses[meant.first].flags & PULSE_BLIND;
    const bool at_edge = !meant.first || meant.first + 1U == traffic->count;
    for (uint8_t from = 0; from < search->counts[meant.first]; from++) {
        BeamPath way = search->ways[meant.first][from];
        way.meant = meant;
        way.from = from;
        way.meant.cost = meant.lone ? surprise_nibble(&way.context, meant.pins)
                         : blind    ? 0
                                    : surprise_transfer(&way.context, meant.pins, four_wires);
        if (meant.lone && at_edge)
            way.meant.cost = MIN(way.meant.cost, CUT_OFF_COST);
        way.total += way.meant.cost * weight(traffic, &meant);
        offer(search, &way);
    }
}

/* What a pulse may have been meant as, itself first. */
static size_t variants(const Traffic *traffic, size_t index, Pins pins[MOST_VARIANTS]) {
    const Pins doubts = traffic->doubts[index];
    size_t count = 0;
    unsigned flipped = 0;
    do {
        if (!traffic->one_doubt || !(flipped & (flipped - 1)))
            pins[count++] = (traffic->pulses[index].pins ^ flipped) & (PIN_RS | PIN_RW | PIN_DB);
        flipped = (flipped - doubts) & doubts;
    } while (flipped && count < MOST_VARIANTS);
    return count;
}

static void extend_with_pairs(Search *search, size_t index, Pins first) {
    const Traffic *traffic = search->traffic;
    Pins seconds[MOST_VARIANTS];
    const bool exchanged = !(first & PIN_RW) && traffic->low_first[(first & PIN_RS) != 0] &&
                           !(traffic->pulses[index].flags & PULSE_WHOLE);
    for (size_t i = variants(traffic, index + 1, seconds); i--;) {
        const Pins high = exchanged ? seconds[i] : first, low = exchanged ? first : seconds[i];
        if (!((high ^ low) & (PIN_RS | PIN_RW)))
            extend(search,
                   (DecodedTransfer){(Pins)((high & ~PIN_DB_LOW) | (low & PIN_DB_HIGH) >> 4), (uint8_t)index,
                                     2, false, 0},
                   true);
    }
}

static bool on_four_wires(const Search *search, size_t index) {
    return search->traffic->pulses[index].wires == 4;
}

static bool search_ways(Search *search) {
    const Traffic *traffic = search->traffic;
    for (size_t i = 0; i <= traffic->count; i++)
        search->counts[i] = i == 0;
    search->ways[0][0] =
        (BeamPath){.context = {.has_glyphs = traffic->has_glyphs, .any_alphabet = traffic->any_alphabet}};
    for (size_t index = 0; index < traffic->count; index++) {
        Pins pins[MOST_VARIANTS];
        const bool four_wires = on_four_wires(search, index);
        if (!search->counts[index] && !search->counts[index + 1])
            return false;
        for (size_t i = 0, count = variants(traffic, index, pins); i < count; i++) {
            extend(search, (DecodedTransfer){pins[i], (uint8_t)index, 1, four_wires, 0}, four_wires);
            if (four_wires && index + 1 < traffic->count && on_four_wires(search, index + 1))
                extend_with_pairs(search, index, pins[i]);
        }
    }
    return search->counts[traffic->count];
}

static void trace_back(const Search *search, Reading *reading) {
    const Traffic *traffic = search->traffic;
    DecodedTransfer backwards[READING_MOST_PULSES];
    size_t count = 0;
    for (size_t end = traffic->count, at = 0; end; end = backwards[count++].first) {
        backwards[count] = search->ways[end][at].meant;
        at = search->ways[end][at].from;
    }
    reading->count = count;
    reading->cost = reading->write_pulses = 0;
    reading->writes = reading->text = (CostSum){0, 0};
    reading->four_wires = count && on_four_wires(search, traffic->count - 1);
    for (size_t i = 0; i < count; i++) {
        const DecodedTransfer *meant = &backwards[count - 1 - i];
        reading->transfers[i] = *meant;
        if (weight(traffic, meant) != FRESH_WEIGHT)
            continue;
        reading->cost += meant->cost;
        if (meant->pins & PIN_RW)
            continue;
        reading->writes = (CostSum){reading->writes.count + 1, reading->writes.cost + meant->cost};
        reading->write_pulses += meant->lone ? 0 : meant->count;
        if (meant->pins & PIN_RS)
            reading->text = (CostSum){reading->text.count + 1, reading->text.cost + meant->cost};
    }
}

bool reading_find(const Traffic *traffic, int limit, Reading *reading) {
    Search search;
    search.traffic = traffic;
    /* Repeats add a little to a total, for which the limit must leave room. */
    search.limit = (MIN(limit, INT_MAX / 64) + (int)traffic->count) * FRESH_WEIGHT;
    if (!search_ways(&search))
        return false;
    trace_back(&search, reading);
    return reading->cost <= limit;
}

static void give_width(Traffic *traffic, const bool *unknown, uint8_t wires) {
    for (size_t i = 0; i < traffic->count; i++)
        traffic->pulses[i].wires = unknown[i] ? wires : traffic->pulses[i].wires;
    mark_repeats(traffic);
}

static bool sets_four_bits(const Reading *reading) {
    for (size_t i = 0; i < MIN(reading->count, 12); i++)
        if (!reading->transfers[i].lone && (reading->transfers[i].pins & ~0x0C) == 0x20)
            return true;
    return false;
}

void reading_prepare(Traffic *traffic) {
    bool unknown[READING_MOST_PULSES] = {false};
    uint8_t wires = 0;
    unsigned low_values = 0;
    for (size_t i = traffic->count; i--;) {
        TrafficPulse *pulse = &traffic->pulses[i];
        pulse->wires = wires = pulse->wires ? pulse->wires : wires;
        low_values |= pulse->wires || pulse->flags & PULSE_BLIND ? 0 : 1U << (pulse->pins & PIN_DB_LOW);
    }
    for (size_t i = 0; i < traffic->count; i++) {
        TrafficPulse *pulse = &traffic->pulses[i];
        pulse->wires = pulse->wires || !i ? pulse->wires : pulse[-1].wires;
        unknown[i] = !pulse->wires;
    }
    give_width(traffic, unknown, 4);
    /* A port may drive all eight lines for a module that uses four. Then it has to say so, and read well. */
    Reading reading;
    low_values &= low_values - 1;
    if (low_values && !(reading_find(traffic, INT_MAX, &reading) && reading_is_ordinary(&reading) &&
                        sets_four_bits(&reading)))
        give_width(traffic, unknown, 8);
}

bool reading_is_ordinary(const Reading *reading) {
    return reading->writes.count >= 4 && reading->writes.cost <= reading->writes.count * ORDINARY_COST &&
           reading->text.cost <= reading->text.count * ORDINARY_COST + ODD_CHARACTER_COST;
}

/* A signal that takes only two or three values is cheap to read, and says nothing. */
static bool is_varied(const Reading *reading) {
    enum { FEWEST_VALUES = 4 };
    bool seen[PIN_DB + 1] = {false};
    int values = 0;
    for (size_t i = 0; i < reading->count; i++) {
        values += !seen[reading->transfers[i].pins & PIN_DB];
        seen[reading->transfers[i].pins & PIN_DB] = true;
    }
    return values >= FEWEST_VALUES;
}

int reading_score(const Reading *reading) {
    const int by_chance =
        reading->writes.count * CHANCE_COST_OF_BYTE + reading->write_pulses * CHANCE_COST_OF_PULSE;
    return reading_is_ordinary(reading) && is_varied(reading) ? MAX(by_chance - reading->writes.cost, 0) : 0;
}

bool reading_opens(const Reading *reading, int most_strays) {
    const DecodedTransfer *const end = reading->transfers + reading->count;
    for (const DecodedTransfer *start = reading->transfers; start < end && start->first <= most_strays;
         start++) {
        bool sets_function = false;
        size_t writes = 0;
        for (const DecodedTransfer *meant = start; meant < end && writes < 3 && !(meant->pins & PIN_RS);
             meant++) {
            sets_function |= meant->pins >> 5 == 1;
            writes += !(meant->pins & PIN_RW);
        }
        if (sets_function && writes >= 2)
            return true;
    }
    return false;
}

void reading_quote(const Reading *reading, size_t pulse, Buffer *text) {
    enum { LONGEST = 56, MOST_CODES = 9 };
    const size_t start = text->length;
    bool quoting = false;
    int codes = 0; /* in a row */
    for (const DecodedTransfer *meant = reading->transfers; meant < reading->transfers + reading->count;
         meant++) {
        const uint8_t byte = (uint8_t)meant->pins;
        const bool is_text = meant->pins & PIN_RS && !meant->lone;
        if ((size_t)meant->first + meant->count <= pulse || meant->pins & PIN_RW)
            continue;
        if (text->length - start >= LONGEST) {
            buffer_printf(text, "...");
            break;
        }
        codes = is_text ? 0 : codes + 1;
        if (quoting != is_text)
            buffer_printf(text, "%s\"", is_text && text->length > start ? " " : "");
        quoting = is_text;
        if (is_text)
            buffer_printf(text, byte >= ' ' && byte < 0x7F && byte != '"' && byte != '\\' ? "%c" : "\\x%02X",
                          byte);
        else if (codes <= MOST_CODES)
            buffer_printf(text, "%s%0*X", text->length > start ? " " : "", meant->lone ? 1 : 2,
                          meant->lone ? byte >> 4 : byte);
        else if (codes == MOST_CODES + 1)
            buffer_printf(text, " ...");
    }
    buffer_printf(text, "%s", quoting ? "\"" : "");
}
