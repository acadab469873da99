/* When to look for the cause of bad traffic, and for how long one holds. traffic/repair.c does the looking.
 *
 * A pulse costs only its place in a ring. The ring is searched while the run is young, when a verdict is
 * asked for, and later only if something has changed: a diagnostic is new, or a line has come to rest. */
#include "check/checks.h"

#include <string.h>

enum {
    RING = READING_MOST_PULSES,
    FREE_SEARCHES = 32,
    PULSES_PER_SEARCH = 1 << 16 /* once those are used up */
};
#define WATCHED_LINES (PIN_RS | PIN_RW | PIN_DB)

static void empty_ring(CauseCheck *check) {
    check->count = check->searched = 0;
    check->ever_high = check->ever_low = check->still = check->damaged = 0;
}

static void end_cause(Checker *checker) {
    if (checker->cause.lasting)
        return;
    checker->cause.in_force = false;
    diag_unfold(&checker->log, checker->here.time_ns);
    empty_ring(&checker->cause);
}

/* The number of the ring's oldest pulse. */
static uint64_t oldest(const CauseCheck *check) {
    return check->count - MIN(check->count, RING);
}

static void unroll(const Checker *checker, Traffic *traffic) {
    const CauseCheck *check = &checker->cause;
    *traffic =
        (Traffic){.has_glyphs = checker->units[0].glyphs.written && (oldest(check) || checker->past_unknown)};
    for (uint64_t i = oldest(check); i < check->count; i++)
        traffic->pulses[traffic->count++] = check->pulses[i % RING];
}

/* The bench's own faults need no search: what the host sent is known. */
static void report_damage(Checker *checker, const Board *board) {
    CauseCheck *check = &checker->cause;
    Traffic traffic;
    size_t first_damaged = RING;
    unroll(checker, &traffic);
    for (size_t i = traffic.count; i--;) {
        traffic.pulses[i].pins = check->sent[(oldest(check) + i) % RING];
        if (traffic.pulses[i].fall_ns >= check->damage_place.time_ns)
            first_damaged = i;
    }
    blame_bench(checker, board, &traffic, first_damaged);
    check->in_force = check->of_bench = true;
    check->of_glitch = false;
    check->stuck = 0;
}

static void search_ring(Checker *checker) {
    CauseCheck *check = &checker->cause;
    Traffic traffic;
    RepairResult finding;
    unroll(checker, &traffic);
    check->searched = check->count;
    check->searches++;
    if (!repair_search(&traffic, checker->resolution_ns, &finding) ||
        (checker->wiring_is_guessed && repair_is_of_wires(finding.repair.kind)))
        return;
    blame_finding(checker, &traffic, &finding,
                  &check->places[(oldest(check) + finding.first_damaged) % RING]);
    check->in_force = true;
    check->of_bench = false;
    check->of_glitch = repair_is_of_pulses(finding.repair.kind);
    check->stuck = finding.repair.harness.low | finding.repair.harness.high;
    check->ever_high = finding.repair.harness.high;
    check->ever_low = finding.repair.harness.low;
}

void cause_settle(Checker *checker, const Board *board) {
    CauseCheck *check = &checker->cause;
    if (check->in_force || board->harness.hidden || checker->idle)
        return;
    const Foreign *foreign = transactions_foreign(&check->i2c);
    if (foreign) {
        blame_adapter(checker, foreign);
        check->in_force = true;
        check->of_bench = check->of_glitch = false;
    } else if (check->damaged) {
        report_damage(checker, board);
    } else if (!checker->causes_are_given && check->count > check->searched &&
               (check->searches < 8 * FREE_SEARCHES || check->count - check->searched >= RING / 2)) {
        search_ring(checker);
    }
}

static RARE void review_half(Checker *checker, const Board *board) {
    CauseCheck *check = &checker->cause;
    const Pins still = (Pins)(WATCHED_LINES & ~(check->ever_high & check->ever_low));
    const bool changed = still & ~check->still || checker->log.count > check->diags;
    const bool affordable = check->searches < FREE_SEARCHES + check->count / PULSES_PER_SEARCH;
    check->still = still;
    check->ever_high = check->ever_low = 0;
    check->diags = checker->log.count;
    if (check->in_force && !check->of_bench &&
        (check->stuck & ~still || (check->of_glitch && !checker->units[0].protocol.garble)))
        end_cause(checker);
    else if (check->damaged || (affordable && (changed || check->count <= RING)))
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
    CauseCheck *check = &checker->cause;
    const Intent *intent = &checker->intent;
    const Pins pins = board->pins & WATCHED_LINES;
    if (strobe->pulse.rw && reading_polls_again(check->pulses, check->count, pins)) {
        /* Two go at a time, which keeps the halves in step. */
        check->count--;
        check->searched = MIN(check->searched, check->count);
        return;
    }
    const size_t at = check->count++ % RING;
    const uint64_t width_ns = strobe->pulse.fall_ns - strobe->pulse.rise_ns;
    check->pulses[at] = (TrafficPulse){strobe->pulse.fall_ns, (uint32_t)MIN(width_ns, UINT32_MAX), pins,
                                       intent->wires, pulse_flags(intent, board, strobe)};
    check->places[at] = checker->here;
    check->sent[at] = board->harness.faulty ? checker->sent & WATCHED_LINES : pins;
    check->ever_high |= pins;
    check->ever_low |= (Pins)~pins;
    if (check->count % (RING / 2) == 0)
        review_half(checker, board);
}

void cause_start_over(Checker *checker, const Board *board, bool powered) {
    CauseCheck *check = &checker->cause;
    /* A recovery sequence mends no wire. But one that lcdsim's own host sends opens a new chapter. */
    const bool cured =
        check->of_glitch || (!board->harness.faulty && (check->of_bench || checker->intent.deliberate));
    if (powered || (check->in_force && cured)) {
        end_cause(checker);
        check->i2c = (Transactions){0};
    }
}

void check_damage(Checker *checker, const Board *board, Pins wrong) {
    CauseCheck *check = &checker->cause;
    if (wrong && !check->damaged) {
        check->damage_place = checker->here;
        check->damage_place.time_ns = board->now_ns;
    }
    check->damaged |= wrong;
}

void check_rewire(Checker *checker, const Board *board, const Harness *next) {
    CauseCheck *check = &checker->cause;
    cause_settle(checker, board);
    empty_ring(check);
    /* What a mended wire has left behind is still its doing, until the module starts over. */
    check->in_force &= check->lasting || !next->faulty;
    checker->log.muted = next->hidden ? diags_of(OF_DAMAGE | OF_EDGES) : DIAGS_NONE;
}

void check_i2c(Checker *checker, const Board *board, uint8_t byte, bool opens) {
    CauseCheck *check = &checker->cause;
    if (!check->i2c.length) {
        check->i2c_place = checker->here;
        check->i2c_place.time_ns = board->now_ns;
    }
    transactions_add(&check->i2c, byte, opens);
}

void check_remark(Checker *checker, DiagId id, const char *message, bool is_quiet) {
    uint32_t cause = 0; /* remarks that differ at all have different causes */
    for (const char *at = message; *at; at++)
        cause = cause * 31 + (uint8_t)*at;
    if (diag_count(&checker->log, id, cause, &checker->here)) {
        checker->log.entries[checker->log.count - 1].is_remark = true;
        checker->log.entries[checker->log.count - 1].is_quiet = is_quiet;
        diag_describe(&checker->log, "%s", message);
    }
    if (!diag_is(id, OF_CAUSE))
        return;
    diag_fold(&checker->log, id, cause, diags_of(OF_DAMAGE | OF_EDGES), checker->here.time_ns);
    checker->cause.in_force = checker->cause.lasting = true;
}
