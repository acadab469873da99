#include "check/checks.h"

static CheckContext context_of(Checker *checker, const Board *board, int unit) {
    return (CheckContext){checker, board, unit, &board->units[unit].reg, &checker->units[unit]};
}

void check_power(Checker *checker, const Board *board, Past past) {
    cause_start_over(checker, board, true);
    checker->past_unknown = past == PAST_UNKNOWN;
    checker->power_place = checker->here;
    for (int unit = 0; unit < MODULE_MAX_UNITS; unit++)
        checker->units[unit] = (UnitChecks){
            .protocol = {.work = {INSTRUCTION_NONE, checker->here, board->chip.reset_ns},
                         .ready_seen = true,
                         .reset_failed = past == PAST_FAILED_RESET},
            .text = {.previous_cell = -1, .scrolls = past == PAST_UNKNOWN, .dr_loaded = past == PAST_UNKNOWN},
            .glyphs = {.written = past == PAST_UNKNOWN ? UINT64_MAX : 0},
        };
}

PulseResult check_pulse(Checker *checker, const Board *board, int unit, const Strobe *strobe) {
    const CheckContext context = context_of(checker, board, unit);
    const Effect *effect = &strobe->effect;
    if (checker->idle)
        return (PulseResult){effect->outcome != OUTCOME_HALF, effect->byte};
    checker->last_transfer = checker->here;
    if (!unit && !board->serial)
        cause_pulse(checker, board, strobe);
    const PulseResult result = protocol_pulse(context, strobe);
    if (board->serial && strobe->pulse.rw)
        family_read(context);
    if (effect->outcome != OUTCOME_DONE || effect->instruction == INSTRUCTION_STATUS)
        return result;
    /* Half of a byte on four wires, run in 8-bit mode, means only what the pull-ups make of it. */
    const bool floating = effect->before.dl && checker->intent.wires == 4;
    const ProtocolCheck *protocol = &context.check->protocol;
    const bool judge = !protocol->garble && !protocol->slip_pending && !protocol->reset_failed && !floating;
    glyphs_transfer(context, effect, judge);
    if (judge && effect->instruction != INSTRUCTION_WRITE)
        instruction_judge(context, effect);
    if (judge && board->chip.family != FAMILY_HD44780)
        family_transfer(context, effect);
    text_transfer(context, effect, judge);
    content_transfer(context, effect, judge);
    if (judge && checker->guess_size)
        size_transfer(&checker->size, effect);
    return result;
}

void check_settle(Checker *checker, const Board *board, DiagSet which) {
    if (checker->idle)
        return;
    cause_settle(checker, board);
    for (int unit = 0; unit < board->hardware.module.units; unit++) {
        const CheckContext context = context_of(checker, board, unit);
        protocol_settle(context, which);
        if (diags_have(which, DIAG_LATE_FUNCTION_SET))
            instruction_settle(context);
        glyphs_settle(context, which);
        text_settle(context, which);
        content_settle(context, which);
        if (diags_have(which, DIAG_CONTRAST))
            family_settle(context);
    }
    if (diags_have(which, DIAG_MODULE_SIZE) && checker->guess_size)
        size_settle(checker, board);
}
