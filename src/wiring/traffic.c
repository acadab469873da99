#include "wiring/traffic.h"

#include <limits.h>
#include <string.h>

enum { SLIP_PENALTY = 16 };

void traffic_beats(Opening opening, int slot, Beats *beats) {
    bool risen = false;
    beats->count = 0;
    for (size_t i = 1; i < opening.count && beats->count < TRAFFIC_MOST_BEATS && slot != NO_SLOT; i++) {
        const bool was = opening.samples[i - 1].levels >> slot & 1,
                   is = opening.samples[i].levels >> slot & 1;
        risen |= is && !was;
        if (was && !is && risen) {
            beats->levels[beats->count] = opening.samples[i - 1].levels;
            beats->ns[beats->count++] = opening.samples[i].ns;
        }
    }
}

/* Roughly the logarithm of how much likelier a byte is from a driver than by chance. */
static int instruction_merit(uint8_t byte) {
    if (byte & 0x80) {
        const int offset = byte & 0x3F;
        return offset == 0                        ? 5
               : offset == 0x14 || offset == 0x10 ? 3
               : offset < 0x14                    ? 1
               : offset < LINE_SIZE               ? 0
                                                  : -4;
    }
    if (byte & 0x40)
        return byte % 8 ? -3 : 2;
    if (byte & 0x20)
        return byte % 8 ? -3 : byte & 8 ? 5 : 3;
    if (byte & 0x10)
        return byte % 4 ? -3 : 2;
    static const int merits[16] = {-4, 5, 3, -1, 0, -1, 5, 0, 3, -3, -2, -3, 5, 1, 3, 2};
    return merits[byte];
}

static int character_merit(uint8_t code) {
    if (code >= 'a' && code <= 'z')
        return strchr("etaoinsrl", code) ? 4 : strchr("jqxz", code) ? 1 : 3;
    if (code >= 'A' && code <= 'Z')
        return strchr("JQXZ", code) ? 1 : 2;
    if (code == ' ' || (code >= '0' && code <= '9'))
        return code == ' ' ? 4 : 3;
    if (code > ' ' && code < 0x7F)
        return strchr(".:,-!%/=", code) ? 1 : -1;
    return code < 8 || code == 0xDF || code == 0xFF ? -1 : -4;
}

typedef struct {
    size_t count;
    Pins pins[TRAFFIC_MOST_BEATS];
    bool low_lines;
} Decoded;

static void decode(const Beats *beats, const Wiring *wiring, Decoded *decoded) {
    decoded->count = beats->count;
    decoded->low_lines = wiring_has_low_lines(wiring);
    for (size_t i = 0; i < beats->count; i++)
        decoded->pins[i] = 0;
    for (Role role = 0; role < ROLE_LIGHT; role++) {
        const int slot = wiring->slots[role];
        const unsigned pin = role == ROLE_RS   ? PIN_RS
                             : role == ROLE_RW ? PIN_RW
                             : role >= ROLE_D0 ? 1U << (role - ROLE_D0)
                                               : 0;
        for (size_t i = 0; i < beats->count && pin; i++)
            decoded->pins[i] |= (Pins)(slot == NO_SLOT ? pin & PIN_DB : (beats->levels[i] >> slot & 1) * pin);
    }
}

/* What earlier transfers say about the next. */
typedef struct {
    bool cgram;
    unsigned previous; /* its pins */
    int polled_ac;
} Earlier;

static int transfer_merit(Earlier *earlier, unsigned pins, bool stays_8bit) {
    const uint8_t byte = (uint8_t)pins;
    const bool again = pins == earlier->previous;
    earlier->previous = pins;
    if (pins & PIN_RS)
        return pins & PIN_RW ? -1 : !earlier->cgram ? character_merit(byte) : byte < 0x20 ? 2 : -3;
    if (pins & PIN_RW) {
        const int moved = (byte & 0x7F) - earlier->polled_ac;
        earlier->polled_ac = byte & 0x7F;
        return moved == 0 || moved == 1 ? 3 : 0;
    }
    earlier->cgram = byte >= 0x40 ? byte < 0x80 : earlier->cgram && byte > 3;
    /* Only shifts and function sets are sent twice running. Polls that are taken for writes look like that.
     */
    if ((again && (byte < 0x10 || byte >= 0x40)) || (stays_8bit && byte >> 4 == 2))
        return -4;
    return !stays_8bit && (byte == 0x33 || byte == 0x32) ? 5
           : again                                       ? MIN(instruction_merit(byte), 2)
                                                         : instruction_merit(byte);
}

/* One guess at the controller's state when the pulses begin. Each transfer counts once for each pulse. */
static int score_from(const Decoded *decoded, bool dl, bool half, bool stays_8bit) {
    Earlier earlier = {false, PIN_ALL, 0};
    int score = 0;
    for (size_t i = half; i + !dl < decoded->count; i++) {
        unsigned pins = decoded->pins[i];
        if (!dl) {
            const unsigned low = decoded->pins[++i];
            score -= (pins ^ low) & (PIN_RS | PIN_RW) ? SLIP_PENALTY : 0;
            pins = (low & (PIN_RS | PIN_RW)) | (pins & PIN_DB_HIGH) | (low & PIN_DB_HIGH) >> 4;
        }
        /* A function set is 001 with RS and R/W low. */
        const bool sets_function = pins >> 5 == 1;
        if (!dl || decoded->low_lines)
            score += (dl ? 1 : 2) * transfer_merit(&earlier, pins, stays_8bit);
        else if (!(pins & PIN_RW)) /* on four wires, only an initialisation makes sense in 8-bit mode */
            score += sets_function ? 6 : pins >> 4 ? -4 : 0;
        if (sets_function && !stays_8bit)
            dl = pins & 0x10;
    }
    return score;
}

static int count_writes(const Decoded *decoded) {
    int writes = 0;
    for (size_t i = 0; i < decoded->count; i++)
        writes += !(decoded->pins[i] & PIN_RW);
    return writes;
}

int traffic_score(const Beats *beats, const Wiring *wiring, bool stays_8bit, int *writes) {
    Decoded decoded;
    decode(beats, wiring, &decoded);
    *writes = count_writes(&decoded);
    const int bytes = score_from(&decoded, true, false, stays_8bit);
    if (stays_8bit)
        return bytes;
    const int even = score_from(&decoded, false, false, false),
              odd = score_from(&decoded, false, true, false);
    return MAX(bytes, MAX(even, odd));
}

/* The high nibbles of the first writes as hex digits, with '.' for data. */
static Label first_nibbles(const Decoded *decoded) {
    Label text = {""};
    for (size_t i = 0, length = 0; i < decoded->count && length < 12; i++)
        if (!(decoded->pins[i] & PIN_RW))
            text.s[length++] =
                decoded->pins[i] & PIN_RS ? '.' : "0123456789ABCDEF"[decoded->pins[i] >> 4 & 15];
    return text;
}

/* A processor's own reset may make a stray pulse or two before the initialisation. */
static bool starts_with_init(const Decoded *decoded, bool eight_bit) {
    static const char *const openings[] = {"33", "322", "0303", "220", "228", "22C", "224"};
    const Label nibbles = first_nibbles(decoded);
    for (size_t stray = 0; stray < 4; stray++) {
        const char *at = nibbles.s + stray;
        if (eight_bit && (*at == '3' || *at == '2'))
            return true;
        for (size_t i = 0; i < COUNT_OF(openings); i++)
            if (strncmp(at, openings[i], strlen(openings[i])) == 0)
                return true;
    }
    /* A function set that is not led in by a lone nibble: wrong, but an initialisation all the same. */
    return nibbles.s[0] == '2' && strchr("08C", nibbles.s[1]) && nibbles.s[2] == '0';
}

/* The halves of a byte are usually nearer to each other than to their neighbours. */
static bool timing_says_half(const Beats *beats) {
    int votes = 0;
    for (size_t i = 0; i + 2 < beats->count; i += 2)
        votes += beats->ns[i + 1] - beats->ns[i] > beats->ns[i + 2] - beats->ns[i + 1] ? 1 : -1;
    return votes > 0;
}

/* Whether text comes before any instruction that sets AC, and such an instruction does come. */
static bool address_comes_late(const Decoded *decoded, bool dl, bool half) {
    for (size_t i = half; i + !dl < decoded->count; i += 1U + !dl) {
        const unsigned pins =
            dl ? decoded->pins[i] : (decoded->pins[i] & ~15U) | (decoded->pins[i + 1] & PIN_DB_HIGH) >> 4;
        if (pins <= PIN_DB && (pins >= 0x40 || (pins >= 1 && pins <= 3)))
            return true;
    }
    return false;
}

Fit traffic_fit(Opening opening, const Wiring *wiring, Role enable) {
    Beats beats;
    Decoded decoded;
    traffic_beats(opening, wiring->slots[enable], &beats);
    decode(&beats, wiring, &decoded);
    const int bytes = score_from(&decoded, true, false, false);
    const int even = score_from(&decoded, false, false, false),
              odd = score_from(&decoded, false, true, false);
    bool low_lines_move = false;
    for (size_t i = 1; i < decoded.count; i++)
        low_lines_move |= (decoded.pins[i] ^ decoded.pins[0]) & PIN_DB_LOW && !(decoded.pins[i] & PIN_RW);
    const bool dl = low_lines_move && bytes >= MAX(even, odd);
    const bool half = !dl && (even == odd ? timing_says_half(&beats) : odd > even);
    Fit fit = {MAX(bytes, MAX(even, odd)),
               count_writes(&decoded),
               starts_with_init(&decoded, low_lines_move),
               {.mode = START_RESET}};
    if (!fit.opens && beats.count)
        fit.start =
            (Start){dl ? START_8BIT : START_4BIT, {half, false}, address_comes_late(&decoded, dl, half)};
    return fit;
}

bool fit_is_good(const Fit *fit) {
    return fit->writes > 0 && 2 * fit->score >= 3 * fit->writes;
}

void traffic_add(Traffic *traffic, TrafficPulse pulse) {
    if (pulse.pins & PIN_RW && reading_polls_again(traffic->pulses, traffic->count, pulse.pins))
        traffic->count--;
    else if (traffic->count < READING_MOST_PULSES)
        traffic->pulses[traffic->count++] = pulse;
}

int traffic_sense(Traffic *traffic, bool repaired, bool *opens) {
    Finding finding;
    if (!(repaired && repair_search(traffic, 0, &finding))) {
        reading_prepare(traffic);
        reading_find(traffic, INT_MAX, &finding.meant);
    }
    if (opens)
        *opens = reading_opens(&finding.meant);
    return reading_sense(&finding.meant);
}

int traffic_sense_of(Opening opening, const Wiring *wiring, bool repaired, bool *opens) {
    Traffic traffic = {.has_glyphs = true};
    PinMap map;
    unsigned pins = 0;
    int64_t rise_ns = INT64_MIN;
    pin_map_make(&map, wiring);
    for (size_t i = 0; i < opening.count && traffic.count < READING_MOST_PULSES; i++) {
        const int64_t ns = opening.samples[i].ns - opening.samples[0].ns;
        const unsigned next = pin_map_apply(&map, opening.samples[i].levels);
        if (i && next & ~pins & PIN_E1)
            rise_ns = ns;
        if (pins & ~next & PIN_E1 && rise_ns != INT64_MIN)
            traffic_add(&traffic, (TrafficPulse){(uint64_t)ns, (uint32_t)MIN(ns - rise_ns, UINT32_MAX),
                                                 pins & (PIN_RS | PIN_RW | PIN_DB),
                                                 wiring_has_low_lines(wiring) ? 0 : 4, 0});
        pins = next;
    }
    return traffic_sense(&traffic, repaired, opens);
}
