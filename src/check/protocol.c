/* Whether the host and the controller agree on how pulses make bytes. */
#include "check/checks.h"

void garble(CheckContext context, Garble why, const Place *place) {
    ProtocolCheck *check = &context.check->protocol;
    check->garble = why;
    check->garble_place = *place;
    check->spoiled = true;
    check->slip_seen = false;
}

static RARE void report_width(CheckContext context, bool controller_8bit) {
    const ProtocolCheck *check = &context.check->protocol;
    Checker *checker = context.checker;
    const Label since = check->width_place.transfer
                            ? label_printf("since the function set (%s)", place_label(&check->width_place).s)
                            : label_printf("as it has been from the start");
    /* If the instruction that sets the width was lost, that loss is the cause. */
    if (controller_8bit && !check->spoiled)
        RAISE(
            checker, DIAG_BUS_WIDTH, 1,
            "the host sends halves on four wires, but the controller is in 8-bit mode, %s, and takes each "
            "for a byte.\n%s",
            since.s,
            CURE(checker,
                 .script =
                     "Send the nibbles 3, 3, 3, 2 first, and then only function sets with DL=0, such as 28.",
                 .library = cure_of_no_begin(context.checker, &context.board->hardware.module).s));
    else if (!controller_8bit)
        RAISE(checker, DIAG_BUS_WIDTH, 0,
              "the host sends a byte with each pulse, but the controller is in 4-bit mode, %s, and joins "
              "their high halves in pairs.\nOn eight wires, use function set 38 and not 28.",
              since.s);
    garble(context, GARBLE_WIDTH, &checker->here);
}

/* Bytes that drivers send as two halves to reach 4-bit mode: 33 32, or 03 03 03 02. */
static bool opens_4bit(uint8_t byte) {
    return byte >> 5 == 1 || byte == 0x00 || byte == 0x02 || byte == 0x03;
}

static void judge_width(CheckContext context, const Strobe *strobe) {
    const Intent *intent = &context.checker->intent;
    const Pulse *pulse = &strobe->pulse;
    const bool dl = strobe->effect.before.dl;
    if (context.reg->extra.zeros || strobe->effect.quirk == QUIRK_RESYNCHRONISED)
        return;
    if (dl && intent->wires == 4 && (pulse->rs || (intent->whole && !pulse->rw && !opens_4bit(intent->byte))))
        report_width(context, true);
    else if (!dl && intent->wires == 8 && (pulse->rs || pulse->rw || pulse->db >> 4 != 3))
        report_width(context, false);
}

static const char *pulse_kind(bool rs, bool rw) {
    return rs ? (rw ? "a data read" : "data") : (rw ? "a status read" : "an instruction");
}

static RARE void report_slip(CheckContext context) {
    ProtocolCheck *check = &context.check->protocol;
    check->slip_pending = false;
    if (check->garble)
        return;
    DIAG_RAISE(&context.checker->log, DIAG_NIBBLE_SLIP, 0, &check->slip.place,
               "half of %s was joined to half of %s (%s): the 4-bit bus is one pulse out of step here, which "
               "garbles bytes until it is back in step.\n%s",
               pulse_kind(check->slip.rs, check->slip.rw),
               pulse_kind(check->slip.half_rs, check->slip.half_rw), place_label(&check->slip.half_place).s,
               CURE_AT(context.checker, &check->slip.place,
                       .script = "Find the extra or missing pulse there or before: every transfer needs two, "
                                 "reads too. The nibbles 3, 3, 3, 2 get back in step.",
                       .library = CURE_OF_LIBRARY_SLIP));
    garble(context, GARBLE_SLIP, &check->slip.place);
    check->slip_seen = true;
}

static void slipped(CheckContext context, const Pulse *pulse) {
    ProtocolCheck *check = &context.check->protocol;
    if (check->low_lines_move && context.checker->intent.wires != 4) {
        report_width(context, false);
        return;
    }
    check->slip = (Slip){context.checker->here, check->half_place, pulse->rs, pulse->rw,
                         check->half_rs,        check->half_rw};
    check->slip_pending = true;
}

static void follow_halves(CheckContext context, const Strobe *strobe) {
    ProtocolCheck *check = &context.check->protocol;
    const Pulse *pulse = &strobe->pulse;
    const Effect *effect = &strobe->effect;
    if (!pulse->rw) {
        if (effect->before.dl || (check->last_db ^ pulse->db) & PIN_DB_LOW)
            check->low_lines_move = !effect->before.dl;
        check->last_db = pulse->db;
    }
    if (effect->outcome == OUTCOME_HALF) {
        check->half_place = context.checker->here;
        check->half_rs = pulse->rs;
        check->half_rw = pulse->rw;
        return;
    }
    check->slip_seen |= effect->slipped;
    if (effect->slipped && !check->garble && !check->reset_failed)
        slipped(context, pulse);
    /* RS changing between two bytes, and not within one, shows that the halves are in step again. */
    if (check->garble == GARBLE_SLIP && !effect->slipped && pulse->rs != check->last_rs)
        check->garble = GARBLE_NONE;
    check->last_rs = pulse->rs;
    if (effect->before.dl != context.reg->dl)
        check->width_place = context.checker->here;
}

PulseResult protocol_pulse(CheckContext context, const Strobe *strobe) {
    ProtocolCheck *check = &context.check->protocol;
    const Effect *effect = &strobe->effect;
    PulseResult result = {true, effect->byte};
    if (effect->outcome == OUTCOME_UNPOWERED) {
        RAISE(context.checker, DIAG_NO_POWER, 0,
              "a pulse was lost: the power has been off for %s.\nUse `power on`, and wait %s before the "
              "first pulse.",
              label_time(context.board->now_ns - context.board->power_ns).s,
              label_time(context.board->chip.power_wait_ns).s);
        return result;
    }
    if (!check->used && effect->instruction == INSTRUCTION_STATUS && !(effect->db & 0x80))
        check->reset_polled = true;
    recovery_pulse(context, strobe);
    const bool lost_whole = busy_pulse(context, strobe, &result.byte);
    if (effect->outcome == OUTCOME_DROPPED) {
        result.completes = lost_whole || !check->lost_pending;
        return result;
    }
    if (!check->garble && !check->reset_failed)
        judge_width(context, strobe);
    follow_halves(context, strobe);
    if (check->slip_pending && !check->threes && !context.reg->extra.zeros)
        report_slip(context);
    result.completes = effect->outcome == OUTCOME_DONE;
    return result;
}

void protocol_settle(CheckContext context, DiagSet which) {
    if (diags_have(which, DIAG_BUSY_WRITE))
        busy_settle(context);
    if (diags_have(which, DIAG_INIT_WAIT))
        recovery_settle(context);
    if (diags_have(which, DIAG_NIBBLE_SLIP) && context.check->protocol.slip_pending)
        report_slip(context);
}
