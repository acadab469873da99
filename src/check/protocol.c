/* Whether the host and the controller agree on how pulses make bytes. */
#include "check/watch.h"

void garble(const Scene *scene, Garble why, const Place *place) {
    ProtocolWatch *watch = &scene->watch->protocol;
    watch->garble = why;
    watch->garble_place = *place;
    watch->spoiled = true;
    watch->slip_seen = false;
}

static RARE void report_width(const Scene *scene, bool controller_8bit) {
    const ProtocolWatch *watch = &scene->watch->protocol;
    Checker *checker = scene->checker;
    const Label since = watch->width_place.transfer
                            ? label_printf("since the function set (%s)", place_label(&watch->width_place).s)
                            : label_printf("as it has been from the start");
    /* If the instruction that sets the width was lost, that loss is the cause. */
    if (controller_8bit && !watch->spoiled)
        RAISE(
            checker, DIAG_BUS_WIDTH, 1,
            "the host sends halves on four wires, but the controller is in 8-bit mode, %s, and takes each "
            "for a byte.\n%s",
            since.s,
            CURE(checker,
                 .script =
                     "Send the nibbles 3, 3, 3, 2 first, and then only function sets with DL=0, such as 28.",
                 .library = cure_of_no_begin(scene).s));
    else if (!controller_8bit)
        RAISE(checker, DIAG_BUS_WIDTH, 0,
              "the host sends a byte with each pulse, but the controller is in 4-bit mode, %s, and joins "
              "their high halves in pairs.\nOn eight wires, use function set 38 and not 28.",
              since.s);
    garble(scene, GARBLE_WIDTH, &checker->here);
}

/* Bytes that drivers send as two halves to reach 4-bit mode: 33 32, or 03 03 03 02. */
static bool opens_4bit(uint8_t byte) {
    return byte >> 5 == 1 || byte == 0x00 || byte == 0x02 || byte == 0x03;
}

static void judge_width(const Scene *scene, const Strobe *strobe) {
    const Intent *intent = &scene->checker->intent;
    const Pulse *pulse = &strobe->pulse;
    const bool dl = strobe->effect.before.dl;
    if (scene->reg->extra.zeros || strobe->effect.quirk == QUIRK_RESYNCHRONISED)
        return;
    if (dl && intent->wires == 4 && (pulse->rs || (intent->whole && !pulse->rw && !opens_4bit(intent->byte))))
        report_width(scene, true);
    else if (!dl && intent->wires == 8 && (pulse->rs || pulse->rw || pulse->db >> 4 != 3))
        report_width(scene, false);
}

static const char *pulse_kind(bool rs, bool rw) {
    return rs ? (rw ? "a data read" : "data") : (rw ? "a status read" : "an instruction");
}

static RARE void report_slip(const Scene *scene) {
    ProtocolWatch *watch = &scene->watch->protocol;
    watch->slip_pending = false;
    if (watch->garble)
        return;
    DIAG_RAISE(&scene->checker->log, DIAG_NIBBLE_SLIP, 0, &watch->slip.place,
               "half of %s was joined to half of %s (%s): the 4-bit bus is one pulse out of step here, which "
               "garbles bytes until it is back in step.\n%s",
               pulse_kind(watch->slip.rs, watch->slip.rw),
               pulse_kind(watch->slip.half_rs, watch->slip.half_rw), place_label(&watch->slip.half_place).s,
               CURE_AT(scene->checker, &watch->slip.place,
                       .script = "Find the extra or missing pulse there or before: every transfer needs two, "
                                 "reads too. The nibbles 3, 3, 3, 2 get back in step.",
                       .library = CURE_OF_LIBRARY_SLIP));
    garble(scene, GARBLE_SLIP, &watch->slip.place);
    watch->slip_seen = true;
}

static void slipped(const Scene *scene, const Pulse *pulse) {
    ProtocolWatch *watch = &scene->watch->protocol;
    if (watch->low_lines_move && scene->checker->intent.wires != 4) {
        report_width(scene, false);
        return;
    }
    watch->slip =
        (Slip){scene->checker->here, watch->half_place, pulse->rs, pulse->rw, watch->half_rs, watch->half_rw};
    watch->slip_pending = true;
}

static void follow_halves(const Scene *scene, const Strobe *strobe) {
    ProtocolWatch *watch = &scene->watch->protocol;
    const Pulse *pulse = &strobe->pulse;
    const Effect *effect = &strobe->effect;
    if (!pulse->rw) {
        if (effect->before.dl || (watch->last_db ^ pulse->db) & PIN_DB_LOW)
            watch->low_lines_move = !effect->before.dl;
        watch->last_db = pulse->db;
    }
    if (effect->outcome == OUTCOME_HALF) {
        watch->half_place = scene->checker->here;
        watch->half_rs = pulse->rs;
        watch->half_rw = pulse->rw;
        return;
    }
    watch->slip_seen |= effect->slipped;
    if (effect->slipped && !watch->garble && !watch->reset_failed)
        slipped(scene, pulse);
    /* RS changing between two bytes, and not within one, shows that the halves are in step again. */
    if (watch->garble == GARBLE_SLIP && !effect->slipped && pulse->rs != watch->last_rs)
        watch->garble = GARBLE_NONE;
    watch->last_rs = pulse->rs;
    if (effect->before.dl != scene->reg->dl)
        watch->width_place = scene->checker->here;
}

Tally protocol_pulse(const Scene *scene, const Strobe *strobe) {
    ProtocolWatch *watch = &scene->watch->protocol;
    const Effect *effect = &strobe->effect;
    Tally tally = {true, effect->byte};
    if (effect->outcome == OUTCOME_UNPOWERED) {
        RAISE(scene->checker, DIAG_NO_POWER, 0,
              "a pulse was lost: the power has been off for %s.\nUse `power on`, and wait %s before the "
              "first pulse.",
              label_time(scene->board->now_ns - scene->board->power_ns).s,
              label_time(scene->board->chip.power_wait_ns).s);
        return tally;
    }
    if (!watch->used && effect->instruction == INSTRUCTION_STATUS && !(effect->db & 0x80))
        watch->reset_polled = true;
    recovery_pulse(scene, strobe);
    const bool lost_whole = busy_pulse(scene, strobe, &tally.byte);
    if (effect->outcome == OUTCOME_DROPPED) {
        tally.completes = lost_whole || !watch->lost_pending;
        return tally;
    }
    if (!watch->garble && !watch->reset_failed)
        judge_width(scene, strobe);
    follow_halves(scene, strobe);
    if (watch->slip_pending && !watch->threes && !scene->reg->extra.zeros)
        report_slip(scene);
    tally.completes = effect->outcome == OUTCOME_DONE;
    return tally;
}

void protocol_settle(const Scene *scene, DiagSet which) {
    if (which & DIAG_BIT(DIAG_BUSY_WRITE))
        busy_settle(scene);
    if (which & DIAG_BIT(DIAG_INIT_WAIT))
        recovery_settle(scene);
    if (which & DIAG_BIT(DIAG_NIBBLE_SLIP) && scene->watch->protocol.slip_pending)
        report_slip(scene);
}
