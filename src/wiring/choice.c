/* For each signal that could be E, the bus is chosen with RS left free, then RS, then R/W, then the bus
 * again. */
#include "wiring/choice.h"

#include "wiring/traffic.h"

#include <stdlib.h>
#include <string.h>

enum {
    MOST_PULSES = 2048, /* that are looked at; polls make most of them */
    FEWEST_CHANGES = 600,
    MOST_UNDECIDED_CHANGES = 8192,
    MANY_CHANNELS = 24,
    MOST_WORK = 10000000, /* in pulses judged */
    MOST_WORK_EACH = MOST_WORK / 50,
    SHORTEST_PULSE_NS = 100
};

/* What a name adds to the traffic's score. For one signal they come to less than TRAFFIC_CLEARLY,
 * so its name decides only among those that read about alike. */
#define PIN_NAME_WORTH BITS(8)
#define LCD_IN_NAME_WORTH BITS(6) /* less: a design calls all its signals for the module so */
#define SAME_PREFIX_WORTH BITS(4) /* as E's: the pins of one port are named in one way */
/* A choice that reads well only with a wire put right is the less likely; but little so if it says "lcd". */
#define REPAIR_COST BITS(16)
#define REPAIR_OF_LCD_COST BITS(4)
/* Named signals that score this much cannot be beaten by chance, so no others are tried. */
#define SURE_SCORE (2 * TRAFFIC_CLEARLY)

/* A wire, or a bus from its lowest line up. */
typedef struct {
    size_t channels[8];
    int width; /* 1, 4 or 8 */
    NameMatch name;
} Candidate;

/* NULL for none. */
typedef struct {
    const Candidate *e, *rs, *rw, *bus;
    int score, merit;
} Pick;

struct Choice {
    const Waves *waves;
    const Naming *naming;
    Buffer wires, buses; /* of Candidate */
    int work;
    int spare_work; /* that may yet go on signals that are not named E, before the end */
    size_t pulses;  /* of the E that is being tried */
    int64_t fall_ns[MOST_PULSES];
    uint32_t width_ns[MOST_PULSES];
    Pins pins[MOST_PULSES];
};

static bool has_channel(const size_t channels[ROLE_COUNT], Role role) {
    return channels[role] != NO_CHANNEL;
}

static bool covers_pins(const size_t channels[ROLE_COUNT]) {
    return has_channel(channels, ROLE_RS) && has_channel(channels, ROLE_E) && has_channel(channels, ROLE_D4);
}

bool choice_is_open(const Waves *waves, const Naming *naming) {
    const bool over_i2c =
        has_channel(naming->named_channels, ROLE_SCL) && has_channel(naming->named_channels, ROLE_SDA) &&
        (!covers_pins(naming->named_channels) || has_channel(naming->given_channels, ROLE_SCL));
    return waves->format->records && !has_channel(naming->given_channels, ROLE_SER) && !waves->exported &&
           !over_i2c && !covers_pins(naming->given_channels) &&
           !has_channel(naming->named_channels, ROLE_E2) &&
           (waves->is_simulation || naming->was_chosen || waves_count(waves) > MANY_CHANNELS);
}

/* The channels from `first` on are one vector's bits, in either order. */
static void add_vector(Choice *choice, size_t first, size_t width) {
    const bool ascends =
        waves_channel(choice->waves, first)->index < waves_channel(choice->waves, first + 1)->index;
    Candidate bus = {.width = width < 8 ? 4 : 8};
    for (size_t bit = 0; bit < (size_t)bus.width; bit++)
        bus.channels[bit] = first + (ascends ? bit : width - 1 - bit);
    Channel lowest = *waves_channel(choice->waves, bus.channels[0]);
    lowest.index = 1;
    bus.name = names_match(choice->waves, &lowest);
    buffer_add(&choice->buses, &bus, sizeof bus);
}

/* Wires that are named D0 to D7 in one way, or D4 to D7, or D0 to D3. */
static void add_named_group(Choice *choice, const Candidate *top) {
    const Candidate *wires = BUFFER_ITEMS(&choice->wires, Candidate);
    const size_t scope = waves_channel(choice->waves, top->channels[0])->scope;
    size_t channels[8];
    unsigned found = 0;
    for (const Candidate *wire = wires; wire < wires + BUFFER_COUNT(&choice->wires, Candidate); wire++) {
        const int line = wire->name.role - ROLE_D0;
        if (line < 0 || line > 7 || (found >> line & 1 && wire != top) ||
            waves_channel(choice->waves, wire->channels[0])->scope != scope ||
            strcmp(wire->name.prefix.s, top->name.prefix.s) != 0)
            continue;
        channels[line] = wire->channels[0];
        found |= 1U << line;
    }
    const bool high = found >> 4 == 0xF;
    if (top->name.role == ROLE_D3 ? found != 0x0F : !high)
        return;
    Candidate bus = {.width = found == 0xFF ? 8 : 4, .name = top->name};
    memcpy(bus.channels, channels + (high && bus.width == 4 ? 4 : 0), (size_t)bus.width * sizeof *channels);
    buffer_add(&choice->buses, &bus, sizeof bus);
}

static void add_given_bus(Choice *choice) {
    const size_t *named = choice->naming->named_channels;
    Candidate bus = {.width = has_channel(named, ROLE_D0) ? 8 : 4, .name.role = ROLE_D0};
    for (int bit = 0; bit < bus.width; bit++)
        if ((bus.channels[bit] = named[MODULE_ROLES - bus.width + bit]) == NO_CHANNEL)
            return;
    choice->buses.length = 0;
    buffer_add(&choice->buses, &bus, sizeof bus);
}

Choice *choice_new(const Waves *waves, const Naming *naming) {
    enum { MOST_GROUPS = 256 };
    Choice *choice = mem_zeroed(sizeof *choice);
    choice->waves = waves;
    choice->naming = naming;
    waves->recorder->has_named_pins = covers_pins(naming->named_channels);
    choice->spare_work = waves->recorder->has_named_pins ? MOST_WORK / 100 : MOST_WORK;
    for (size_t first = 0, end; first < waves_count(waves); first = end) {
        for (end = first + 1; end < waves_count(waves) && waves_channel(waves, end)->position;)
            end++;
        const Candidate wire = {{first}, 1, names_match(waves, waves_channel(waves, first))};
        recorder_history(waves->recorder, first)->spared |= wire.name.role >= 0;
        if (end - first == 1)
            buffer_add(&choice->wires, &wire, sizeof wire);
        else if (end - first >= 4)
            add_vector(choice, first, end - first);
    }
    for (size_t i = 0, groups = 0; i < BUFFER_COUNT(&choice->wires, Candidate) && groups < MOST_GROUPS; i++) {
        const Candidate *wire = &BUFFER_ITEMS(&choice->wires, Candidate)[i];
        groups += wire->name.role == ROLE_D3 || wire->name.role == ROLE_D7;
        if (wire->name.role == ROLE_D3 || wire->name.role == ROLE_D7)
            add_named_group(choice, wire);
    }
    if (has_channel(naming->given_channels, ROLE_D4))
        add_given_bus(choice);
    return choice;
}

void choice_free(Choice *choice) {
    if (!choice)
        return;
    buffer_free(&choice->wires);
    buffer_free(&choice->buses);
    free(choice);
}

static History *history_of(const Choice *choice, const Candidate *candidate) {
    return recorder_history(choice->waves->recorder, candidate->channels[0]);
}

static size_t change_count(const Choice *choice, const Candidate *candidate) {
    return BUFFER_COUNT(&history_of(choice, candidate)->changes, Change);
}

static void find_pulses(Choice *choice, const Candidate *e) {
    const Change *changes = BUFFER_ITEMS(&history_of(choice, e)->changes, Change);
    int64_t rise_ns = -1;
    choice->pulses = 0;
    for (size_t i = 1; i < change_count(choice, e) && choice->pulses < MOST_PULSES; i++) {
        if (changes[i].ones & 1 && !(changes[i - 1].ones & 1))
            rise_ns = changes[i].ns;
        if (changes[i].ones & 1 || !(changes[i - 1].ones & 1) || rise_ns < 0)
            continue;
        choice->width_ns[choice->pulses] = (uint32_t)MIN(changes[i].ns - rise_ns, UINT32_MAX);
        choice->fall_ns[choice->pulses++] = changes[i].ns;
    }
}

/* Sets a pin in `pins` wherever a channel was high, or floating, just before E fell. */
static void sample(Choice *choice, size_t channel, Pins pin) {
    const Buffer *history = &recorder_history(choice->waves->recorder, channel)->changes;
    const Change *changes = BUFFER_ITEMS(history, Change);
    const int position = waves_channel(choice->waves, channel)->position;
    for (size_t pulse = 0, next = 0; pulse < choice->pulses; pulse++) {
        while (next < BUFFER_COUNT(history, Change) && changes[next].ns < choice->fall_ns[pulse])
            next++;
        if (!next || (changes[next - 1].ones | changes[next - 1].unknowns) >> position & 1)
            choice->pins[pulse] |= pin;
    }
}

static bool says_lcd(const Choice *choice, const Candidate *candidate) {
    const char *name =
        waves_string(choice->waves, waves_channel(choice->waves, candidate->channels[0])->name);
    return span_find(span_of(name), "lcd");
}

static bool is_named_for(const Candidate *candidate, Role role) {
    return candidate->width > 1 ? role_is_data((Role)candidate->name.role)
                                : candidate->name.role == (int)role;
}

static bool named_alike(const Candidate *a, const Candidate *b) {
    return b && a->name.role >= 0 && b->name.role >= 0 && strcmp(a->name.prefix.s, b->name.prefix.s) == 0;
}

/* A name settles what the traffic cannot: a register inside the design may hold just what its pin does. */
static int name_merit(const Choice *choice, const Candidate *candidate, Role role, const Candidate *e) {
    if (!candidate)
        return 0;
    const bool named = is_named_for(candidate, role);
    const bool beside_e = waves_channel(choice->waves, candidate->channels[0])->scope ==
                          waves_channel(choice->waves, e->channels[0])->scope;
    const int for_name =
        PIN_NAME_WORTH + (candidate != e && named_alike(candidate, e) ? SAME_PREFIX_WORTH : 0);
    /* These only break ties. */
    const int extras = (named && !candidate->name.loose) + beside_e;
    return (named ? for_name : 0) + (says_lcd(choice, candidate) ? LCD_IN_NAME_WORTH : 0) + extras;
}

static void judge(Choice *choice, Pick *pick) {
    Traffic traffic = {.has_glyphs = true};
    size_t short_pulses = 0;
    choice->work += (int)MIN(choice->pulses, READING_MOST_PULSES) + 8;
    memset(choice->pins, 0, choice->pulses * sizeof(Pins));
    for (int bit = 0; bit < pick->bus->width; bit++)
        sample(choice, pick->bus->channels[bit], (Pins)(1 << (8 - pick->bus->width + bit)));
    if (pick->rs)
        sample(choice, pick->rs->channels[0], PIN_RS);
    if (pick->rw)
        sample(choice, pick->rw->channels[0], PIN_RW);
    for (size_t i = 0; i < choice->pulses && traffic.count < READING_MOST_PULSES; i++) {
        traffic.doubts[traffic.count] = pick->rs ? 0 : PIN_RS;
        short_pulses += choice->width_ns[i] < SHORTEST_PULSE_NS;
        traffic_add(&traffic, (TrafficPulse){(uint64_t)choice->fall_ns[i], choice->width_ns[i],
                                             choice->pins[i], pick->bus->width == 4 ? 4 : 0, 0});
    }
    /* Signals that are plainly the pins may carry a fault, which must not make the choice fall on others. */
    const bool plainly_pins = pick->rs && is_named_for(pick->e, ROLE_E) && is_named_for(pick->rs, ROLE_RS) &&
                              is_named_for(pick->bus, ROLE_D0) && named_alike(pick->rs, pick->e) &&
                              (named_alike(pick->bus, pick->e) || says_lcd(choice, pick->bus));
    /* Pulses that are mostly too short for any module are a clock's or a strobe's, and count half. */
    const int share = 2 * short_pulses > traffic.count ? 2 : 1,
              as_it_is = traffic_score(&traffic, false, NULL) / share;
    pick->score = plainly_pins ? traffic_score(&traffic, true, NULL) / share : as_it_is;

    const int doubt = pick->score == as_it_is      ? 0
                      : says_lcd(choice, pick->rs) ? REPAIR_OF_LCD_COST
                                                   : REPAIR_COST;
    pick->merit = pick->score - doubt + name_merit(choice, pick->e, ROLE_E, pick->e) +
                  name_merit(choice, pick->rs, ROLE_RS, pick->e) +
                  name_merit(choice, pick->rw, ROLE_RW, pick->e) +
                  name_merit(choice, pick->bus, ROLE_D0, pick->e);
}

/* Whether a candidate may have a role: --pins has the last word, and R/W is never taken without its name. */
static bool may_be(const Choice *choice, const Candidate *candidate, Role role, bool by_name) {
    const size_t given = role == ROLE_D0 ? NO_CHANNEL : choice->naming->given_channels[role];
    if (history_of(choice, candidate)->dropped || choice->naming->tied_low >> role & 1)
        return false;
    if (given != NO_CHANNEL)
        return candidate->channels[0] == given;
    if (role == ROLE_D0 && BUFFER_COUNT(&choice->buses, Candidate) > MANY_CHANNELS &&
        change_count(choice, candidate) <= 2 && !says_lcd(choice, candidate))
        return false;
    return is_named_for(candidate, role) ||
           (!by_name && role != ROLE_RW && change_count(choice, candidate) > 2);
}

static bool holds_enable(const Choice *choice, const Candidate *candidate, const Candidate *e) {
    for (int line = 0; line < candidate->width; line++)
        if (recorder_history(choice->waves->recorder, candidate->channels[line]) == history_of(choice, e))
            return true;
    return false;
}

/* Tries every candidate in one role, with the others as they are. */
static void improve(Choice *choice, Pick *best, Role role, bool by_name) {
    const Buffer *all = role == ROLE_D0 ? &choice->buses : &choice->wires;
    Pick tried = *best;
    const Candidate **place = role == ROLE_D0 ? &tried.bus : role == ROLE_RS ? &tried.rs : &tried.rw;
    bool forced = !*place && role != ROLE_RW;
    for (size_t i = 0; i < BUFFER_COUNT(all, Candidate) && choice->work < MOST_WORK; i++) {
        *place = &BUFFER_ITEMS(all, Candidate)[i];
        if (!may_be(choice, *place, role, by_name) || holds_enable(choice, *place, best->e))
            continue;
        /* An R/W that is named as RS is, or that was given, is the pin even if it spoils the traffic. */
        forced |= role == ROLE_RW && !best->rw &&
                  (named_alike(*place, best->rs) || has_channel(choice->naming->given_channels, role));
        judge(choice, &tried);
        if (forced || tried.merit > best->merit)
            *best = tried;
        forced = false;
    }
}

static Pick pick_for(Choice *choice, const Candidate *e, bool by_name) {
    Pick pick = {.e = e};
    find_pulses(choice, e);
    if (choice->pulses)
        improve(choice, &pick, ROLE_D0, by_name);
    if (pick.bus)
        improve(choice, &pick, ROLE_RS, by_name);
    if (!pick.rs)
        return (Pick){.e = NULL};
    improve(choice, &pick, ROLE_RW, true);
    improve(choice, &pick, ROLE_D0, by_name);
    improve(choice, &pick, ROLE_RS, by_name);
    return pick;
}

/* Signals with other names are looked at only if those with a pin's name make little sense. */
static Pick best_for(Choice *choice, const Candidate *e) {
    const Pick named = pick_for(choice, e, true);
    const Pick any = named.score > SURE_SCORE ? named : pick_for(choice, e, false);
    return named.e && named.merit >= any.merit ? named : any;
}

bool choice_has_enough(Choice *choice) {
    const Candidate *wires = BUFFER_ITEMS(&choice->wires, Candidate);
    for (size_t i = 0; i < BUFFER_COUNT(&choice->wires, Candidate); i++) {
        const Candidate *e = &wires[i];
        History *history = history_of(choice, e);
        const bool must_decide_now =
            change_count(choice, e) > MOST_UNDECIDED_CHANGES && is_named_for(e, ROLE_E);
        /* Each is tried once, and again if it comes to that. */
        const int tries = must_decide_now ? 2 : 1;
        if (change_count(choice, e) < FEWEST_CHANGES || history->tried >= tries ||
            !may_be(choice, e, ROLE_E, choice->spare_work <= 0))
            continue;
        history->tried = tries;
        choice->work = MOST_WORK - MOST_WORK_EACH;
        const Pick pick = best_for(choice, e);
        choice->spare_work -= is_named_for(e, ROLE_E) ? 0 : choice->work - (MOST_WORK - MOST_WORK_EACH);
        /* A design that sends nonsense must be judged too, before its E is dropped. */
        if (pick.score > TRAFFIC_CLEARLY ||
            (must_decide_now && pick.e &&
             (says_lcd(choice, e) || (named_alike(pick.rs, e) && change_count(choice, pick.rs) > 4))))
            return true;
    }
    return false;
}

static Pick best_pick(Choice *choice) {
    const Candidate *wires = BUFFER_ITEMS(&choice->wires, Candidate);
    Pick best = {.e = NULL};
    choice->work = 0;
    for (int by_name = 1; by_name >= 0 && best.score <= SURE_SCORE; by_name--)
        for (const Candidate *e = wires; e < wires + BUFFER_COUNT(&choice->wires, Candidate); e++) {
            if (!may_be(choice, e, ROLE_E, by_name) || (!by_name && may_be(choice, e, ROLE_E, true)))
                continue;
            const Pick pick = best_for(choice, e);
            if (pick.e && (!best.e || pick.merit > best.merit))
                best = pick;
        }
    return best;
}

bool choice_make(Choice *choice, Naming *naming) {
    if (!choice->wires.length)
        return false;
    const Pick pick = best_pick(choice);
    size_t *channels = naming->named_channels, before[ROLE_COUNT];
    if (!pick.e || (!pick.score && !(is_named_for(pick.e, ROLE_E) && is_named_for(pick.rs, ROLE_RS) &&
                                     is_named_for(pick.bus, ROLE_D0))))
        return false;
    memcpy(before, channels, sizeof before);
    channels[ROLE_E] = pick.e->channels[0];
    channels[ROLE_RS] = pick.rs->channels[0];
    channels[ROLE_RW] = pick.rw ? pick.rw->channels[0] : NO_CHANNEL;
    for (int line = 0, unused = 8 - pick.bus->width; line < 8; line++)
        channels[ROLE_D0 + line] = line < unused ? NO_CHANNEL : pick.bus->channels[line - unused];
    naming->was_chosen = memcmp(before, channels, sizeof before) != 0;
    naming->doubtful &= !choice->waves->is_simulation;
    names_list_rivals(choice->waves, naming);
    return pick.score > 0;
}
