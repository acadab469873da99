/* When to look for the cause of bad traffic, and for how long one holds. traffic/repair.c does the looking.
 *
 * A pulse costs only its place in a ring. The ring is searched while the run is young, when a verdict is
 * asked for, and later only if something has changed: a diagnostic is new, or a line has come to rest. */
#include "check/watch.h"

#include <string.h>

enum {
    RING = READING_MOST_PULSES,
    FREE_SEARCHES = 32,
    PULSES_PER_SEARCH = 1 << 16 /* once those are used up */
};
#define WATCHED_LINES (PIN_RS | PIN_RW | PIN_DB)

static void empty_ring(CauseWatch *watch) {
    watch->count = watch->searched = 0;
    watch->ever_high = watch->ever_low = watch->still = watch->damaged = 0;
}

static void end_cause(Checker *checker) {
    if (checker->cause.lasting)
        return;
    checker->cause.in_force = false;
    diag_unfold(&checker->log, checker->here.time_ns);
    empty_ring(&checker->cause);
}

/* The number of the ring's oldest pulse. */
static uint64_t oldest(const CauseWatch *watch) {
    return watch->count - MIN(watch->count, RING);
}

static void unroll(const Checker *checker, Traffic *traffic) {
    const CauseWatch *watch = &checker->cause;
    *traffic =
        (Traffic){.has_glyphs = checker->units[0].glyphs.written && (oldest(watch) || checker->past_unknown)};
    for (uint64_t i = oldest(watch); i < watch->count; i++)
        traffic->pulses[traffic->count++] = watch->pulses[i % RING];
}

/* The bench's own faults need no search: what the host sent is known. */
static void report_damage(Checker *checker, const Board *board) {
    CauseWatch *watch = &checker->cause;
    Traffic traffic;
    size_t first_damaged = RING;
    unroll(checker, &traffic);
    for (size_t i = traffic.count; i--;) {
        traffic.pulses[i].pins = watch->sent[(oldest(watch) + i) % RING];
        if (traffic.pulses[i].fall_ns >= watch->damage_place.time_ns)
            first_damaged = i;
    }
    blame_bench(checker, board, &traffic, first_damaged);
    watch->in_force = watch->of_bench = true;
    watch->of_glitch = false;
    watch->stuck = 0;
}

static void search_ring(Checker *checker) {
    CauseWatch *watch = &checker->cause;
    Traffic traffic;
    Finding finding;
    unroll(checker, &traffic);
    watch->searched = watch->count;
    watch->searches++;
    if (!repair_search(&traffic, checker->resolution_ns, &finding) ||
        (checker->wiring_is_guessed && repair_is_of_wires(finding.repair.kind)))
        return;
    blame_finding(checker, &traffic, &finding,
                  &watch->places[(oldest(watch) + finding.first_damaged) % RING]);
    watch->in_force = true;
    watch->of_bench = false;
    watch->of_glitch = repair_is_of_pulses(finding.repair.kind);
    watch->stuck = finding.repair.harness.low | finding.repair.harness.high;
    watch->ever_high = finding.repair.harness.high;
    watch->ever_low = finding.repair.harness.low;
}

void cause_settle(Checker *checker, const Board *board) {
    CauseWatch *watch = &checker->cause;
    if (watch->in_force || board->harness.hidden || checker->idle)
        return;
    const Foreign *foreign = transactions_foreign(&watch->i2c);
    if (foreign) {
        blame_adapter(checker, foreign);
        watch->in_force = true;
        watch->of_bench = watch->of_glitch = false;
    } else if (watch->damaged) {
        report_damage(checker, board);
    } else if (!checker->causes_are_given && watch->count > watch->searched &&
               (watch->searches < 8 * FREE_SEARCHES || watch->count - watch->searched >= RING / 2)) {
        search_ring(checker);
    }
}

static RARE void review_half(Checker *checker, const Board *board) {
    CauseWatch *watch = &checker->cause;
    const Pins still = (Pins)(WATCHED_LINES & ~(watch->ever_high & watch->ever_low));
    const bool changed = still & ~watch->still || checker->log.count > watch->diags;
    const bool affordable = watch->searches < FREE_SEARCHES + watch->count / PULSES_PER_SEARCH;
    watch->still = still;
    watch->ever_high = watch->ever_low = 0;
    watch->diags = checker->log.count;
    if (watch->in_force && !watch->of_bench &&
        (watch->stuck & ~still || (watch->of_glitch && !checker->units[0].protocol.garble)))
        end_cause(checker);
    else if (watch->damaged || (affordable && (changed || watch->count <= RING)))
        cause_settle(checker, board);
}

static uint8_t pulse_flags(const Intent *intent, const Board *board, const Strobe *strobe) {
    unsigned flags = intent->whole ? PULSE_WHOLE : 0;
    if (intent->deliberate)
        flags = PULSE_CERTAIN | PULSE_WHOLE;
    /* The reading knows only the HD44780's instructions. */
    if (strobe->pulse.rs ? intent->translated : board->chip.extension != NULL)
        flags |= PULSE_CERTAIN;
    if (strobe->pulse.rw && !intent->sensed && (board->pins & PIN_DB_HIGH) == PIN_DB_HIGH)
        flags |= PULSE_BLIND;
    if (!strobe->effect.before.dl && !outcome_is_loss(strobe->effect.outcome))
        flags |= PULSE_PAIRED;
    return (uint8_t)flags;
}

void cause_pulse(Checker *checker, const Board *board, const Strobe *strobe) {
    CauseWatch *watch = &checker->cause;
    const Intent *intent = &checker->intent;
    const Pins pins = board->pins & WATCHED_LINES;
    if (strobe->pulse.rw && reading_polls_again(watch->pulses, watch->count, pins)) {
        /* Two go at a time, which keeps the halves in step. */
        watch->count--;
        watch->searched = MIN(watch->searched, watch->count);
        return;
    }
    const size_t at = watch->count++ % RING;
    const uint64_t width_ns = strobe->pulse.fall_ns - strobe->pulse.rise_ns;
    watch->pulses[at] = (TrafficPulse){strobe->pulse.fall_ns, (uint32_t)MIN(width_ns, UINT32_MAX), pins,
                                       intent->wires, pulse_flags(intent, board, strobe)};
    watch->places[at] = checker->here;
    watch->sent[at] = board->harness.faulty ? checker->sent & WATCHED_LINES : pins;
    watch->ever_high |= pins;
    watch->ever_low |= (Pins)~pins;
    if (watch->count % (RING / 2) == 0)
        review_half(checker, board);
}

void cause_start_over(Checker *checker, const Board *board, bool powered) {
    CauseWatch *watch = &checker->cause;
    /* A recovery sequence mends no wire. But one that lcdsim's own host sends opens a new chapter. */
    const bool cured =
        watch->of_glitch || (!board->harness.faulty && (watch->of_bench || checker->intent.deliberate));
    if (powered || (watch->in_force && cured)) {
        end_cause(checker);
        watch->i2c = (Transactions){0};
    }
}

void check_damage(Checker *checker, const Board *board, Pins wrong) {
    CauseWatch *watch = &checker->cause;
    if (wrong && !watch->damaged) {
        watch->damage_place = checker->here;
        watch->damage_place.time_ns = board->now_ns;
    }
    watch->damaged |= wrong;
}

void check_rewire(Checker *checker, const Board *board, const Harness *next) {
    CauseWatch *watch = &checker->cause;
    cause_settle(checker, board);
    empty_ring(watch);
    /* What a mended wire has left behind is still its doing, until the module starts over. */
    watch->in_force &= watch->lasting || !next->faulty;
    checker->log.muted = next->hidden ? DIAGS_OF_DAMAGE | DIAGS_OF_EDGES : 0;
}

void check_i2c(Checker *checker, const Board *board, uint8_t byte, bool opens) {
    CauseWatch *watch = &checker->cause;
    if (!watch->i2c.length) {
        watch->i2c_place = checker->here;
        watch->i2c_place.time_ns = board->now_ns;
    }
    transactions_add(&watch->i2c, byte, opens);
}

void check_remark(Checker *checker, DiagId id, const char *message) {
    uint32_t cause = 0; /* remarks that differ at all have different causes */
    for (const char *at = message; *at; at++)
        cause = cause * 31 + (uint8_t)*at;
    if (diag_count(&checker->log, id, cause, &checker->here)) {
        checker->log.entries[checker->log.count - 1].is_remark = true;
        diag_describe(&checker->log, "%s", message);
    }
    if (!(DIAG_BIT(id) & DIAGS_OF_CAUSE))
        return;
    diag_fold(&checker->log, id, cause, DIAGS_OF_DAMAGE | DIAGS_OF_EDGES, checker->here.time_ns);
    checker->cause.in_force = checker->cause.lasting = true;
}
