/* Initialisation: the wait after power-on, and the three function sets that recover from any state. */
#include "check/checks.h"

Label cure_of_early_start(CheckContext context) {
    return label_printf("Call delay(50), and then %s, before any other call.",
                        cure_begin_call(context.checker, &context.board->hardware.module).s);
}

void recovery_settle(CheckContext context) {
    ProtocolCheck *check = &context.check->protocol;
    if (check->threes < 3 || check->waits_kept || context.board->chip.family != FAMILY_HD44780)
        return;
    /* These drivers are in wide use, and their users cannot change how they start. */
    const CallSite *site = check->short_wait.place.site;
    if (site && site->library_words)
        return;
    const bool first = check->short_wait.needed_ns == RECOVERY_FIRST_NS;
    DIAG_RAISE(&context.checker->log, DIAG_INIT_WAIT, 1 + first, &check->short_wait.place,
               "only %s passed after the %s function set of the recovery sequence (%s), where the datasheet "
               "asks for %s.\n%s",
               label_time(check->short_wait.gap_ns).s, first ? "first" : "second",
               place_label(&check->short_wait.after).s, label_time(check->short_wait.needed_ns).s,
               CURE_AT(context.checker, &check->short_wait.place,
                       .script = "Wait 4.1 ms after the first, and 100 µs after the second.",
                       .library = CURE_OF_LIBRARY_TIMING));
    check->waits_kept = true;
}

static void recovered(CheckContext context) {
    ProtocolCheck *check = &context.check->protocol;
    check->garble = GARBLE_NONE;
    check->spoiled = check->reset_failed = check->slip_pending = false;
    check->late.byte = 0;
    if (!context.unit)
        cause_start_over(context.checker, context.board, false);
    context.check->text.in_use = false;
}

/* A stray pulse may come before the three, so any three in a row with the right waits will do. */
static RARE void another_three(CheckContext context) {
    ProtocolCheck *check = &context.check->protocol;
    const Checker *checker = context.checker;
    const uint64_t gap_ns = checker->here.time_ns - check->three_place.time_ns;
    const uint64_t slack_ns = checker->resolution_ns;
    const bool first_kept = check->three_gap_ns + slack_ns >= RECOVERY_FIRST_NS;
    check->threes = MIN(check->threes + 1, 4);
    if (check->threes == 2 || (check->threes == 3 && first_kept)) {
        check->short_wait.place = checker->here;
        check->short_wait.after = check->three_place;
        check->short_wait.gap_ns = gap_ns;
        check->short_wait.needed_ns = check->threes == 2 ? RECOVERY_FIRST_NS : RECOVERY_SECOND_NS;
    }
    if (check->threes >= 3) {
        check->waits_kept |= first_kept && gap_ns + slack_ns >= RECOVERY_SECOND_NS;
        recovered(context);
    }
    check->three_gap_ns = gap_ns;
    check->three_place = checker->here;
}

static RARE void judge_first_pulse(CheckContext context, const Pulse *pulse) {
    const Board *board = context.board;
    if (pulse->fall_ns + context.checker->resolution_ns < board->ready_ns)
        RAISE(context.checker, DIAG_INIT_WAIT, 0,
              "the first pulse came %s after power-on; the %s needs %s at %s V.\n%s",
              label_time(pulse->fall_ns - board->power_ns).s, board->chip.name,
              label_time(board->chip.power_wait_ns).s, label_milli(board->hardware.vdd_mv).s,
              CURE(context.checker,
                   .script = label_printf("Wait %s more before it.",
                                          label_time_up(board->ready_ns - pulse->fall_ns).s)
                                 .s,
                   .library = cure_of_early_start(context).s));
}

void recovery_pulse(CheckContext context, const Strobe *strobe) {
    ProtocolCheck *check = &context.check->protocol;
    const Pulse *pulse = &strobe->pulse;
    const bool taken = strobe->effect.outcome != OUTCOME_DROPPED;
    if (pulse->rw && !pulse->rs)
        return;
    /* A host that polled BF through the internal reset has no need of the fixed wait. */
    if (!check->used && taken && !check->reset_polled)
        judge_first_pulse(context, pulse);
    check->used = true;
    /* A WS0010 has its zeros, and over I2C there are no halves to get back in step. */
    if (strobe->effect.quirk == QUIRK_RESYNCHRONISED ||
        (check->reset_failed && context.board->serial && strobe->effect.instruction == INSTRUCTION_FUNCTION))
        recovered(context);
    if (context.reg->extra.is_oled && !pulse->rs && pulse->db < 0x10 && check->reset_failed)
        return;
    if (!pulse->rs && pulse->db >> 4 == 3 && taken) {
        another_three(context);
        return;
    }
    if (check->late.byte)
        instruction_settle(context);
    if (check->threes) {
        recovery_settle(context);
        check->threes = 0;
        check->waits_kept = false;
    }
    if (check->reset_failed && !check->garble && taken) {
        RAISE(context.checker, DIAG_NO_INIT, 0,
              "this pulse follows a failed reset (%s), which left the bus width and every other setting "
              "random.\n"
              "%s",
              place_label(&context.checker->power_place).s,
              CURE(context.checker,
                   .script = "Start with three function sets, 4.1 ms and 100 µs apart, as `init` does.",
                   .library = cure_of_no_begin(context.checker, &context.board->hardware.module).s));
        garble(context, GARBLE_NOISE, &context.checker->here);
    }
}
