/* The faults of `why seen` that have a moment: the module starts in another state, stops, or gets noise. Each
 * is tried by giving a module the very pulses of the run, changed in that one way. */
#include "advise/ranking.h"

#include "debug/pulses.h"
#include "firmware/inspect.h"

#include <inttypes.h>

/* A glass that lasts less long is only passed through. Noise from a pin comes this soon after it has
 * switched. */
#define SHORTEST_STAY_NS (20 * MS)
#define NOISE_NS (30 * MS)
enum {
    LATEST_PULSES = 400,
    LATEST_FOR_SWITCHES = 2000,
    MOST_SWITCHES = 4,
    FIRST_TRANSFERS = 3,
    LONGEST_BURST = 16,
    FEWEST_READABLE = 4
};

static const Checker *checker_of(const SuspectSearch *search) {
    return &search->rerun->timeline->now.machine.checker;
}

static bool has_exact_suspect(const SuspectSearch *search) {
    return search->suspects->count && !search->suspects->best[0].distance.wrong;
}

static void advise(const SuspectSearch *search, Label command, const char *driver, const char *library) {
    ranking_advise(search, command,
                   cure_words(checker_of(search), &(Place){0}, (Cure){driver, NULL, library}));
}

/* The pin that had switched just before a moment; or empty. */
static Label find_switch(const SuspectSearch *search, uint64_t ns, uint64_t *switched_ns) {
    Label pin;
    const bool found = search->firmware && firmware_find_switch(search->firmware, ns, &pin, switched_ns);
    return found && ns <= *switched_ns + NOISE_NS ? pin : (Label){""};
}

static Label tell_of_switch(const SuspectSearch *search, uint64_t ns) {
    uint64_t switched_ns = 0;
    const Label pin = find_switch(search, ns, &switched_ns);
    return pin.s[0] ? label_printf(" The program had switched pin %s just %s before.", pin.s,
                                   label_time(ns - MIN(ns, switched_ns)).s)
                    : pin;
}

static void advise_on_noise(const SuspectSearch *search, Label command) {
    const Label begin = cure_begin_call(checker_of(search), &search->unchanged.hardware.module);
    advise(
        search, command,
        "After switching a load, wait 50 ms, initialise the module again, and write all of the text again.",
        sentence_printf("After switching a load, call delay(50) and %s, and print all of the text again.",
                        begin.s)
            .s);
}

static void try_starts(SuspectSearch *search, const Pulses *pulses) {
    const Checker *checker = &search->rerun->timeline->now.machine.checker;
    const Board cold = pulses_from_cold(pulses);
    if (checker->is_program && !pulses->polls)
        ranking_consider(
            search, sight_distance(search->sight, &cold),
            checker->last_transfer.by_library ? RARITY_TIMING : RARITY_OF_THIS_DRIVER,
            label_printf("start power-on"),
            sentence_printf("The module has only just got its power when the first pulse comes, %s "
                            "after the MCU starts (as with %sstart power-on).",
                            label_time(pulses_at(pulses, 0)->ns).s, cure_option_lead(checker->at_console))
                .s,
            "Press reset, with the power left on. If that cures it, wait 50 ms before the first pulse.");
    advise(search, label_printf("start power-on"), "Wait 50 ms before the first pulse.",
           "Call delay(50) first in setup().");
    for (int in_mid_byte = 0; in_mid_byte < 2; in_mid_byte++) {
        const Board warm = pulses_again(pulses, in_mid_byte);
        ranking_consider(
            search, sight_distance(search->sight, &warm), in_mid_byte ? RARITY_TIMING : RARITY_OF_THIS_DRIVER,
            label_printf("start %dbit", search->unchanged.units[0].reg.dl ? 8 : 4),
            in_mid_byte
                ? "The processor was reset between the halves of a byte, and the module kept its state."
                : "The processor was reset, and the module kept its power and its state.",
            "Switch off for some seconds, and on again. If that cures it, start with the nibbles 3, 3, "
            "3, 2, and then a Clear.");
    }
    advise(search, label_printf("start %dbit", search->unchanged.units[0].reg.dl ? 8 : 4),
           "Start with the nibbles 3, 3, 3, 2, and then send a Clear.", CURE_OF_LIBRARY_TIMING);
}

/* Each of the latest pulses is tried twice over, with time enough between. Only the nearest fit is named. */
static void try_stray_pulse(SuspectSearch *search, const Pulses *pulses) {
    const size_t count = pulses_count(pulses), first = count - MIN(count, LATEST_PULSES);
    Board before = pulses->before;
    Distance best = search->to_beat;
    const PastPulse *stray = NULL;
    pulses_play(pulses, 0, first, 0, &before);
    for (size_t i = first; i < count; i++) {
        pulses_play(pulses, i, i + 1, 0, &before);
        Board board = before;
        pulses_play(pulses, i, count, 2 * MS, &board);
        const Distance distance = sight_distance(search->sight, &board);
        stray = distance_compare(distance, best) < 0 ? pulses_at(pulses, i) : stray;
        best = distance_compare(distance, best) < 0 ? distance : best;
    }
    if (!stray || best.wrong)
        return;
    const Label command = label_printf("seek %" PRIu64, stray->transfer);
    ranking_consider(
        search, best, RARITY_STRAY_PULSE, command,
        sentence_printf("E had one pulse too many, at transfer %" PRIu64 ".%s", stray->transfer,
                        tell_of_switch(search, stray->ns).s)
            .s,
        "Look for noise or ringing on E, and for an interrupt handler or other code that writes its port.");
    advise_on_noise(search, command);
}

/* The last time that the run's own glass was the sight. One that stayed goes before one that was passed
 * through. */
static void try_stop(SuspectSearch *search, const Pulses *pulses) {
    typedef struct {
        Distance distance;
        uint64_t from_ns, to_ns, transfer;
    } Stay;
    Stay best = {.distance = search->to_beat}, stay = {.transfer = 0};
    Board board = pulses->before;
    for (size_t i = 0; i + 1 < pulses_count(pulses); i++) {
        const PastPulse *pulse = pulses_at(pulses, i);
        pulses_play(pulses, i, i + 1, 0, &board);
        if (pulse[1].transfer == pulse->transfer || pulse->pins & PIN_RW)
            continue;
        const Distance distance = sight_distance(search->sight, &board);
        const bool goes_on = stay.transfer && distance_compare(distance, stay.distance) == 0;
        stay = distance.wrong ? (Stay){.transfer = 0}
                              : (Stay){distance, goes_on ? stay.from_ns : pulse->ns, pulse[1].ns,
                                       goes_on ? stay.transfer : pulse->transfer};
        const int order = distance_compare(distance, best.distance);
        if (stay.transfer && (order < 0 || (!order && (stay.from_ns == best.from_ns ||
                                                       best.to_ns < best.from_ns + SHORTEST_STAY_NS))))
            best = stay;
    }
    const bool has_stayed = best.to_ns >= best.from_ns + SHORTEST_STAY_NS;
    const Label command = label_printf("seek %" PRIu64, best.transfer);
    if (!best.transfer || (!has_stayed && has_exact_suspect(search)))
        return;
    ranking_consider(
        search, best.distance, has_stayed ? RARITY_STOP : RARITY_STOP_IN_MID_TEXT, command,
        sentence_printf(
            "The module or the program has stopped %s%s, and has kept the glass that this run had then.%s",
            has_stayed ? label_printf("between %s and ", label_time(best.from_ns).s).s : "at ",
            label_time(best.to_ns).s, tell_of_switch(search, best.to_ns).s)
            .s,
        search->rerun->has_backpack
            ? "See whether the program runs on. If it does, the backpack has stopped answering: tie its "
              "address pins "
              "A0 to A2 high or low. If not, look for a hung I2C bus, or a dip in the supply."
            : "See whether the program runs on. If it does, look for a loose wire at E, or a reset of the "
              "module. If "
              "not, look for a dip in the supply, or a wait for something that does not come.");
    advise(search, command, "Blink an LED in the main loop, to see whether the program runs on.",
           search->rerun->has_backpack ? "Blink an LED in loop(), to see whether the program runs on. "
                                         "Wire.setWireTimeout(3000, true) keeps a hung bus from stopping it."
                                       : "Blink an LED in loop(), to see whether the program runs on.");
}

/* A stretch of transfers that noise has spoiled. */
typedef struct {
    size_t from, to; /* pulses */
    bool garbles;    /* its characters come out as others; or else they are lost */
    int address;     /* that one of them was taken for, or NO_ADDRESS */
    Distance distance;
} Burst;

enum { NO_ADDRESS = -1 };

static size_t next_transfer(const Pulses *pulses, size_t index) {
    const uint64_t transfer = pulses_at(pulses, index)->transfer;
    while (index < pulses_count(pulses) && pulses_at(pulses, index)->transfer == transfer)
        index++;
    return index;
}

/* A garbled character goes as a glyph, which fits whatever the user has typed. Too many of those prove
 * nothing. */
static void try_burst(const SuspectSearch *search, const Pulses *pulses, Board board, Burst burst,
                      Burst *best) {
    Sight loose = *search->sight;
    loose.takes_glyphs = burst.garbles;
    for (size_t i = burst.from; burst.garbles && i < burst.to; i++) {
        PastPulse garbled = *pulses_at(pulses, i);
        garbled.pins &= (Pins)~PIN_DB;
        if (garbled.pins & PIN_RS)
            pulses_play_one(&garbled, 0, &board);
    }
    if (burst.address != NO_ADDRESS) {
        board.units[0].reg.ac = (uint8_t)burst.address;
        board.units[0].reg.cgram = false;
    }
    pulses_play(pulses, burst.to, pulses_count(pulses), 0, &board);
    burst.distance = sight_distance(&loose, &board);
    if (!burst.distance.wrong && 2 * burst.distance.strained <= loose.readable + loose.unreadable &&
        distance_compare(burst.distance, best->distance) < 0)
        *best = burst;
}

/* Only a burst that follows a switch may also have moved AC, since that would explain too much. */
static void try_bursts_from(const SuspectSearch *search, const Pulses *pulses, size_t from,
                            const Board *before, bool follows_switch, Burst *best) {
    const Module *module = &before->hardware.module;
    size_t to = from;
    for (int length = 1; length <= LONGEST_BURST && to < pulses_count(pulses); length++) {
        to = next_transfer(pulses, to);
        try_burst(search, pulses, *before, (Burst){from, to, true, NO_ADDRESS, {0, 0}}, best);
        if (!follows_switch)
            continue;
        try_burst(search, pulses, *before, (Burst){from, to, false, NO_ADDRESS, {0, 0}}, best);
        for (Position at = {0, 0}; at.row < module->rows && best->distance.wrong; at.row++)
            for (at.column = 0; at.column < module->columns; at.column++)
                try_burst(search, pulses, *before,
                          (Burst){from, to, false, module_address(module, at), {0, 0}}, best);
    }
}

static void try_noise(SuspectSearch *search, const Pulses *pulses, bool follows_switch) {
    const size_t count = pulses_count(pulses),
                 first = count - MIN(count, follows_switch ? LATEST_FOR_SWITCHES : LATEST_PULSES / 2);
    Burst best = {.distance = search->to_beat};
    Board before = pulses->before;
    uint64_t last_switch_ns = UINT64_MAX, switched_ns = 0;
    int switches = 0, starts = 0;
    for (size_t from = 0, next; from < count; pulses_play(pulses, from, next, 0, &before), from = next) {
        next = next_transfer(pulses, from);
        if (from < first ||
            (follows_switch && !find_switch(search, pulses_at(pulses, from)->ns, &switched_ns).s[0]))
            continue;
        switches += switched_ns != last_switch_ns;
        starts = switched_ns == last_switch_ns ? starts + 1 : 1;
        last_switch_ns = switched_ns;
        if (!follows_switch || (switches <= MOST_SWITCHES && starts <= FIRST_TRANSFERS))
            try_bursts_from(search, pulses, from, &before, follows_switch, &best);
    }
    if (!best.to)
        return;
    const PastPulse *start = pulses_at(pulses, best.from);
    const Label command = label_printf("seek %" PRIu64, start->transfer);
    ranking_consider(
        search, best.distance, follows_switch ? RARITY_NOISE_OF_SWITCH : RARITY_NOISE, command,
        sentence_printf("A burst of noise may have spoiled transfers %" PRIu64 " to %" PRIu64
                        ", at %s%s.%s%s",
                        start->transfer, pulses_at(pulses, best.to - 1)->transfer, label_time(start->ns).s,
                        best.address == NO_ADDRESS
                            ? ""
                            : label_printf(", with one taken for instruction %02X", 0x80 | best.address).s,
                        tell_of_switch(search, start->ns).s,
                        follows_switch ? "" : " Nothing in the run points to it, so this is a guess.")
            .s,
        follows_switch ? "Unplug the load of that pin, and see if the fault goes. A relay or a motor needs a "
                         "diode or a snubber, "
                         "and wires away from the module's."
                       : "See whether the fault is the same each time. Noise gives a different fault each "
                         "time. Shorten the wires, and put 100 nF across pins 1 and 2.");
    advise_on_noise(search, command);
}

void moments_try(SuspectSearch *search) {
    const bool is_text = search->sight->kind == SIGHT_TEXT;
    const bool is_telling =
        is_text && search->sight->readable >= FEWEST_READABLE && checker_of(search)->is_program;
    Pulses pulses;
    pulses_gather(&pulses, search->rerun->timeline);
    if (pulses_count(&pulses))
        try_starts(search, &pulses);
    if (is_text && !search->unchanged.serial)
        try_stray_pulse(search, &pulses);
    if (is_telling)
        try_stop(search, &pulses);
    if (is_telling && !has_exact_suspect(search))
        try_noise(search, &pulses, true);
    if (is_telling && !search->suspects->count)
        try_noise(search, &pulses, false);
    buffer_free(&pulses.pulses);
}
