/* Pulses that come too soon, or nearly so, and captured reads. */
#include "check/checks.h"

#include <string.h>

static Label transfer_label(CheckContext context, bool rs, bool rw, uint8_t byte) {
    if (rw)
        return label_printf("a data read");
    if (rs)
        return rom_label(context.board->hardware.rom, byte);
    return label_printf("%s (%02X)", instruction_name(registers_decode(context.reg, false, false, byte)),
                        byte);
}

static const char *other_cure(CheckContext context, const BusyCause *work) {
    return !context.board->serial        ? "poll the busy flag"
           : work->duration_ns < 90 * US ? "slow the I2C clock to 100 kHz"
                                         : "more: BF cannot be read";
}

/* A library chooses the wait after each of its calls, except the one that sends any instruction. */
static bool library_chose_wait(const BusyCause *work) {
    const Frame *call = work->place.site ? work->place.site->library_call : NULL;
    return call && !(call->function && strcmp(call->function, "command") == 0);
}

static Sentence wait_in_library(CheckContext context, const BusyCause *work) {
    const uint64_t ns = chip_slowest_ns(&context.board->chip, work->duration_ns);
    const CallSite *then = work->place.site, *now = context.checker->here.site;
    /* A wait after the user's call cannot come between two transfers of that call. */
    if (ns > MS && then && now && then->library_call && now->library_call &&
        frame_is_same_line(then->place, now->place) && site_is_within(now, then->library_call, false))
        return sentence_printf(
            "Both come from the one call, so the library itself must wait %d ms between them. Mend "
            "your copy of it, or try another version.",
            (int)(ns / MS + 1));
    if (ns > MS)
        return sentence_printf("Add delay(%d) after the call at %s.", (int)(ns / MS + 1),
                               place_label(&work->place).s);
    return sentence_printf("%s", CURE_OF_LIBRARY_TIMING);
}

static RARE void report_loss(CheckContext context, const char *what, const Pulse *pulse, const Place *place,
                             bool slips) {
    ProtocolCheck *check = &context.check->protocol;
    DiagLog *log = &context.checker->log;
    const BusyCause *work = &check->work;
    const uint64_t gap_ns = (pulse->rw ? pulse->rise_ns : pulse->fall_ns) - work->place.time_ns;
    const char *sequel = slips ? " From here on, the controller joins the wrong halves into bytes." : "";
    check->spoiled |= !pulse->rs;
    if (check->garble)
        return;
    if (work->instruction == INSTRUCTION_NONE)
        DIAG_RAISE(log, DIAG_BUSY_WRITE, work->instruction, place,
                   "%s was lost: it came %s after power-on, during the internal reset, which takes %s.\n%s",
                   what, label_time(gap_ns).s, label_time(work->duration_ns).s,
                   CURE_AT(context.checker, place,
                           .script = label_printf("Wait %s after power-on before the first pulse.",
                                                  label_time(context.board->chip.power_wait_ns).s)
                                         .s,
                           .library = cure_of_early_start(context).s));
    else
        DIAG_RAISE(
            log, DIAG_BUSY_WRITE, work->instruction, place,
            "%s was lost: it came %s after %s (%s), which takes %s.%s\n%s", what, label_time(gap_ns).s,
            instruction_name(work->instruction), place_label(&work->place).s, label_time(work->duration_ns).s,
            sequel,
            CURE_AT(
                context.checker, place,
                .script =
                    sentence_printf(
                        "Wait %s more, or %s to be safe at %s kHz, or %s.",
                        label_time_up(work->duration_ns - gap_ns).s,
                        label_time_up(chip_slowest_ns(&context.board->chip, work->duration_ns) - gap_ns).s,
                        label_milli(context.board->chip.slowest_hz).s, other_cure(context, work))
                        .s,
                .library = wait_in_library(context, work).s));
    if (slips) {
        garble(context, GARBLE_SLIP, place);
        check->last_rs = pulse->rs;
    }
}

static void report_lone_loss(CheckContext context, const Pulse *pulse, const Place *place) {
    const Label what =
        pulse->rw ? label_printf("a read pulse") : label_printf("the nibble %X", pulse->db >> 4);
    report_loss(context, what.s, pulse, place, false);
}

void busy_settle(CheckContext context) {
    ProtocolCheck *check = &context.check->protocol;
    if (check->lost_pending)
        report_lone_loss(context, &check->lost, &check->lost_place);
    check->lost_pending = false;
}

/* The pulse after a dropped first half shows what the byte was, and whether all of it was lost. */
static RARE bool resolve_lost_half(CheckContext context, const Strobe *strobe, uint8_t *lost_byte) {
    ProtocolCheck *check = &context.check->protocol;
    const Pulse *pulse = &strobe->pulse;
    if (pulse->rs != check->lost.rs || pulse->rw != check->lost.rw) {
        busy_settle(context);
        return false;
    }
    const bool both = strobe->effect.outcome == OUTCOME_DROPPED;
    /* A host that was out of step already sent it as a low half, hard on the pulse before it. */
    const bool was_low = !both && !context.checker->intent.whole &&
                         4 * (check->lost.fall_ns - check->taken_ns) < pulse->fall_ns - check->lost.fall_ns;
    const uint8_t byte = (uint8_t)((check->lost.db & 0xF0) | pulse->db >> 4);
    const Label what = was_low ? label_printf("the nibble %X", check->lost.db >> 4)
                               : transfer_label(context, pulse->rs, pulse->rw, byte);
    report_loss(context, label_printf("%s%s", both || was_low ? "" : "the first half of ", what.s).s,
                &check->lost, &check->lost_place, !both);
    check->lost_pending = false;
    if (both)
        *lost_byte = byte;
    return both;
}

static RARE void dropped(CheckContext context, const Strobe *strobe) {
    ProtocolCheck *check = &context.check->protocol;
    const Checker *checker = context.checker;
    const Pulse *pulse = &strobe->pulse;
    if (!context.reg->dl && !strobe->effect.second) {
        check->lost_pending = true;
        check->lost = *pulse;
        check->lost_place = checker->here;
    } else if (context.reg->dl && (checker->intent.wires != 4 || checker->intent.whole)) {
        const uint8_t byte = checker->intent.whole ? checker->intent.byte : pulse->db;
        report_loss(context, transfer_label(context, pulse->rs, pulse->rw, byte).s, pulse, &checker->here,
                    false);
    } else {
        report_lone_loss(context, pulse, &checker->here);
    }
}

static void judge_margin(CheckContext context, const Pulse *pulse) {
    const ProtocolCheck *check = &context.check->protocol;
    const Chip *chip = &context.board->chip;
    const BusyCause *work = &check->work;
    const uint64_t gap_ns = pulse->fall_ns - work->place.time_ns + context.checker->resolution_ns;
    /* Cross-multiplied, as this runs for every transfer. */
    if (gap_ns > SECOND || (gap_ns + 1) * chip->slowest_hz >= (uint64_t)work->duration_ns * chip->fosc_hz)
        return;
    const bool is_librarys = library_chose_wait(work);
    DiagLog *log = &context.checker->log;
    if (!diag_count(log, DIAG_SLOW_CLOCK, 2U * is_librarys + (work->duration_ns == chip->clear_ns),
                    &context.checker->here))
        return;
    log->entries[log->count - 1].is_quiet = is_librarys;
    diag_describe(
        log,
        "the %s after %s (%s) is enough at %s kHz, but %s too little on a module that runs at %s "
        "kHz.\n%s",
        label_time(pulse->fall_ns - work->place.time_ns).s, instruction_name(work->instruction),
        place_label(&work->place).s, label_milli(chip->fosc_hz).s,
        label_time(chip_slowest_ns(chip, work->duration_ns) - gap_ns + context.checker->resolution_ns).s,
        label_milli(chip->slowest_hz).s,
        CURE(context.checker,
             .script =
                 label_printf("Wait %s or more%s.", label_time_up(chip_slowest_ns(chip, work->duration_ns)).s,
                              context.board->serial ? "" : ", or poll the busy flag")
                     .s,
             .library = wait_in_library(context, work).s));
}

/* Whether the model has reason to know what a read should give. */
static bool read_is_known(CheckContext context, const Strobe *strobe) {
    const Registers *before = &strobe->effect.before;
    const UnitChecks *check = context.check;
    if (before->ac_unknown || check->protocol.garble || check->protocol.spoiled)
        return false;
    if (!strobe->pulse.rs)
        return !context.checker->past_unknown || check->text.previous != INSTRUCTION_NONE;
    if (before->cgram)
        return !context.checker->past_unknown && check->glyphs.written >> before->ac & 1;
    const int cell = ddram_cell(before, before->ac);
    return check->text.dr_loaded && cell >= 0 && (check->text.written[cell] || check->text.cleared.transfer);
}

static NOT_INLINED void compare_read(CheckContext context, const Strobe *strobe) {
    const Pulse *pulse = &strobe->pulse;
    const Effect *effect = &strobe->effect;
    const BusyCause *work = &context.check->protocol.work;
    const uint64_t since_ns = pulse->rise_ns - work->place.time_ns;
    /* Until the slowest module is done and has moved AC, a status may be the old one. */
    if (!pulse->rs && since_ns < chip_slowest_ns(&context.board->chip, work->duration_ns) + 20 * US)
        return;
    const bool whole = effect->before.dl && context.checker->intent.wires != 4;
    const int shift = whole ? 0 : 4;
    const int digits = whole ? 2 : 1;
    if (pulse->db >> shift == effect->db >> shift || !read_is_known(context, strobe))
        return;
    RAISE(context.checker, DIAG_READ_MISMATCH, pulse->rs,
          "%sa %s read gave %0*X in the capture, where the model gives %0*X.\nCheck the data lines, and that "
          "the host lets go of them while R/W is 1.",
          whole            ? ""
          : effect->second ? "the low half of "
                           : "the high half of ",
          pulse->rs ? "data" : "status", digits, pulse->db >> shift, digits, effect->db >> shift);
}

bool busy_pulse(CheckContext context, const Strobe *strobe, uint8_t *lost_byte) {
    ProtocolCheck *check = &context.check->protocol;
    const Checker *checker = context.checker;
    const Pulse *pulse = &strobe->pulse;
    const Effect *effect = &strobe->effect;
    if (check->lost_pending && resolve_lost_half(context, strobe, lost_byte))
        return true;
    if (effect->outcome == OUTCOME_DROPPED) {
        check->ready_seen = true;
        dropped(context, strobe);
        return false;
    }
    check->taken_ns = pulse->fall_ns;
    if (pulse->rw && checker->intent.sensed && !checker->intent.flag_only)
        compare_read(context, strobe);
    if (pulse->rw && !pulse->rs) {
        check->ready_seen |= !effect->second && !(effect->db & 0x80);
        return false;
    }
    if (!check->ready_seen && !checker->intent.paced && !check->garble)
        judge_margin(context, pulse);
    check->ready_seen = true;
    if (effect->outcome == OUTCOME_DONE && effect->instruction != INSTRUCTION_NONE) {
        check->work = (BusyCause){effect->instruction, checker->here, effect->duration_ns};
        check->ready_seen = false;
    }
    return false;
}
