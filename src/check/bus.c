/* The electrical side: the timing of edges, and the contrast voltage. */
#include "check/checks.h"

#include "lcd/glass.h"

/* Times are kept with a bias, so that zero means long ago. */
static uint64_t bus_stamp(const Board *board) {
    return board->now_ns + MS;
}

/* Before any pulse, too, the last rise was long ago. */
static uint64_t rise_stamp(const Board *board, int unit) {
    const bool risen = board->pins & PIN_E1 << unit || board->rise_ns[unit];
    return risen ? board->rise_ns[unit] + MS : 0;
}

typedef struct {
    const char *before, *after, *symbol, *cure;
} Wording;

static const Wording wordings[] = {
    [DIAG_E_PULSE] = {"E was high for", "", "PWEH", "Keep E high"},
    [DIAG_E_CYCLE] = {"E rose", " after its last rise", "tcycE", "After lowering E, wait"},
    [DIAG_DATA_SETUP] = {"DB changed", " before E fell", "tDSW", "Set DB before raising E, or keep E high"},
    [DIAG_DATA_HOLD] = {"DB changed", " after E fell", "tH", "Lower E in a write of its own, and hold DB"},
    [DIAG_ADDRESS_HOLD] = {"RS or R/W changed", " after E fell", "tAH",
                           "Lower E in a write of its own, and hold them"},
    [DIAG_ADDRESS_SETUP] = {"RS or R/W changed", " before E rose", "tAS",
                            "Set them in a write before the one that raises E, and wait"},
};

/* In a sampled capture, the true interval may be up to a period longer than it looks. */
static bool too_short(const Checker *checker, uint64_t ns, uint32_t limit_ns) {
    return ns + MAX(checker->resolution_ns, 1) <= limit_ns;
}

static RARE void report(Checker *checker, const Board *board, DiagId id, uint64_t ns, uint32_t limit_ns) {
    const Wording *wording = &wordings[id];
    checker->bus.violation = (TimingViolation){id, board->now_ns - ns, board->now_ns, limit_ns};
    RAISE(checker, id, 0, "%s %s%s; the %s needs %u ns (%s) at %s V.\n%s", wording->before, label_time(ns).s,
          wording->after, board->chip.name, limit_ns, wording->symbol, label_milli(board->hardware.vdd_mv).s,
          CURE(checker,
               .script = label_printf("%s %s longer.", wording->cure, label_time_up(limit_ns - ns).s).s,
               .library = id == DIAG_ADDRESS_SETUP
                              ? "Most modules still work with that. " CURE_OF_LIBRARY_TIMING
                              : CURE_OF_LIBRARY_TIMING));
}

static inline void limit(Checker *checker, const Board *board, DiagId id, uint64_t since, uint32_t limit_ns) {
    const uint64_t ns = bus_stamp(board) - since;
    if (too_short(checker, ns, limit_ns))
        report(checker, board, id, ns, limit_ns);
}

static RARE void control_changed_in_pulse(Checker *checker, const Board *board, int unit) {
    const BusLimits *limits = &board->chip.bus;
    const uint64_t ns = bus_stamp(board) - rise_stamp(board, unit);
    const bool early = ns < limits->address_setup_ns;
    const DiagId id = early ? DIAG_ADDRESS_SETUP : DIAG_ADDRESS_HOLD;
    const uint32_t limit_ns = early ? limits->address_setup_ns : limits->address_hold_ns;
    /* A processor coming out of reset takes hold of floating lines one by one. */
    const bool waking = checker->captured && !checker->units[unit].protocol.used;
    if (waking || !too_short(checker, 0, limit_ns))
        return;
    checker->bus.violation = (TimingViolation){id, board->now_ns - ns, board->now_ns, limit_ns};
    RAISE(checker, id, 1,
          "RS or R/W changed %s after E rose, with E still high.\nSet them %u ns before E rises (tAS), and "
          "hold them until %u ns after it falls (tAH).",
          label_time(ns).s, limits->address_setup_ns, limits->address_hold_ns);
}

static void judge_fall(Checker *checker, const Board *board, int unit) {
    const BusCheck *bus = &checker->bus;
    const bool all_lines = board->units[unit].reg.dl;
    limit(checker, board, DIAG_E_PULSE, rise_stamp(board, unit), board->chip.bus.pulse_ns);
    const uint64_t data = all_lines ? MAX(bus->data_high, bus->data_low) : bus->data_high;
    if (bus->latched[unit])
        limit(checker, board, DIAG_DATA_SETUP, data, board->chip.bus.data_setup_ns);
}

static void judge_edge(Checker *checker, const Board *board, Pins pins, int unit) {
    const BusCheck *bus = &checker->bus;
    const BusLimits *limits = &board->chip.bus;
    const int changed = board->pins ^ pins, e = PIN_E1 << unit;
    if (changed & board->pins & e)
        judge_fall(checker, board, unit);
    if (changed & (PIN_RS | PIN_RW) && board->pins & pins & e)
        control_changed_in_pulse(checker, board, unit);
    else if (changed & (PIN_RS | PIN_RW))
        limit(checker, board, DIAG_ADDRESS_HOLD, bus->fall[unit], limits->address_hold_ns);
    if (changed & bus->latched[unit])
        limit(checker, board, DIAG_DATA_HOLD, bus->fall[unit], limits->data_hold_ns);
    if (changed & pins & e) {
        /* Every line floats up at once while a processor is in reset. */
        if (!checker->captured || checker->units[unit].protocol.used)
            limit(checker, board, DIAG_ADDRESS_SETUP, bus->control, limits->address_setup_ns);
        limit(checker, board, DIAG_E_CYCLE, rise_stamp(board, unit), limits->cycle_ns);
    }
}

static NOT_INLINED void judge_edges(Checker *checker, const Board *board, Pins pins) {
    for (int unit = 0; unit < board->hardware.module.units && board->powered; unit++)
        judge_edge(checker, board, pins, unit);
}

/* Most changes can break no limit: they come a whole cycle of E after the last, and are either of E alone, or
 * made while it is low. */
static bool is_plainly_legal(const BusCheck *bus, const Board *board, Pins pins) {
    const bool is_of_e_alone = !((board->pins ^ pins) & ~PIN_E),
               is_between_pulses = !((board->pins | pins) & PIN_E);
    /* The host's own pulses rise without a call of check_edge(). */
    const uint64_t last = MAX(bus->any, MAX(board->rise_ns[0], board->rise_ns[1]) + MS);
    return bus_stamp(board) - last >= board->chip.bus.cycle_ns && (is_of_e_alone || is_between_pulses);
}

void check_edge(Checker *checker, const Board *board, Pins pins) {
    BusCheck *bus = &checker->bus;
    const int changed = board->pins ^ pins;
    const uint64_t now = bus_stamp(board);
    if (changed & (PIN_RS | PIN_RW))
        bus->control = now;
    for (int unit = 0; changed & board->pins & PIN_E && unit < MODULE_MAX_UNITS; unit++)
        if (changed & board->pins & PIN_E1 << unit && board->powered) {
            bus->fall[unit] = now;
            bus->latched[unit] = board->pins & PIN_RW ? 0 : board->units[unit].reg.dl ? PIN_DB : PIN_DB_HIGH;
        }
    if (!is_plainly_legal(bus, board, pins))
        judge_edges(checker, board, pins);
    bus->any = now;
    if (changed & PIN_DB_HIGH)
        bus->data_high = now;
    if (changed & PIN_DB_LOW)
        bus->data_low = now;
}

void check_contrast(Checker *checker, const Board *board) {
    const int32_t v0 = board->v0_mv;
    const bool dark = v0 < GLASS_DARK_V0_MV;
    if (!chip_has_v0_pin(&board->chip))
        RAISE(checker, DIAG_UNDEFINED_BEHAVIOUR, 2U << 8,
              "the %s has no V0 pin, so that changes nothing.\n%s", board->chip.name,
              board->chip.family == FAMILY_ST7032
                  ? "Its contrast is set by instructions: `explain contrast-set`."
                  : "An OLED has no contrast.");
    else if (dark || v0 > GLASS_BLANK_V0_MV)
        RAISE(checker, DIAG_CONTRAST, dark,
              "V0 is %s V, which %s.\nTurn it %s to about 0.5 V: `contrast 0.5`.", label_milli(v0).s,
              dark ? "darkens every dot of each driven line" : "leaves the glass blank",
              dark ? "up" : "down");
}
