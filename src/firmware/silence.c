/* What a firmware is doing, and why it has sent the module nothing. */
#include "firmware/state.h"

#include "check/cure.h"
#include "lcd/glass.h"

#include <inttypes.h>

#define LOOK_AHEAD_NS (15 * SECOND)
#define LOOK_STEP_NS (100 * MS)
enum { BUSY_MOMENTS = 1000 }; /* so many changes of the pins may well be a picture */

int silence_missing_pin(const Firmware *firmware) {
    const Discovery *discovery = &firmware->rig.discovery;
    const Runner *runner = discovery->breadboard.runner;
    return runner->kind->pin_of_larger_board
               ? RUNNER(runner, pin_of_larger_board, discovery->config.missing_pin)
               : 0;
}

/* Adds where the program is and what it waits for, with no full stop. An interrupt that has only just broken
 * in is left out. */
static void describe_position(Live *live, Calls *calls, Buffer *text) {
    const Runner *runner = live->breadboard.runner;
    const RunWait wait = runner->kind->wait(runner);
    RUNNER(runner, calls, calls);
    const CallSite *site = target_site(live->setup.device->target, calls);
    const Frame *called =
        site && site->place > site->frames && !site->place->was_interrupted ? site->place - 1 : NULL;
    const bool is_in_core = site && !site->place && live->setup.device->target->outside;
    if (wait.kind == WAIT_ENDED) {
        buffer_printf(text, "The program has come to its end");
        return;
    }
    buffer_printf(text, "The program %s ", runner_has_stopped(runner) ? "has stopped" : "is now");
    if (is_in_core)
        buffer_printf(text, "%s", live->setup.device->target->outside);
    else
        buffer_printf(text, "at %s",
                      !site         ? "an unknown place"
                      : site->place ? site->chain.s
                                    : frame_label(site->frames).s);
    if (called && called->function && *called->function != '<')
        buffer_printf(text, ", in %.40s()", called->function);
    if (wait.kind == WAIT_NOTHING && !runner_has_stopped(runner))
        buffer_printf(text, site && site->place && site->place->is_in_counted_loop
                                ? ", in a loop that never ends: its condition is always true"
                                : ", and has nothing more to do");
    else if (wait.kind != WAIT_RUNNING && wait.kind != WAIT_NOTHING && wait.kind != WAIT_FAILED &&
             !(is_in_core && wait.kind == WAIT_INTERRUPT))
        buffer_printf(text, ", and waits for %s", wait.what.s);
}

void firmware_describe_activity(Firmware *firmware, uint64_t now_ns, Buffer *text) {
    Calls calls;
    if (firmware->stage != STAGE_LIVE || !now_ns)
        return;
    past_go_to(&firmware->past, &firmware->rig.live, now_ns);
    describe_position(&firmware->rig.live, &calls, text);
}

/* The first whole step at which the glass has text, or 0. The run is only looked at, and its tape stays. */
static uint64_t find_first_text(Firmware *firmware, uint64_t from_ns) {
    Live *live = &firmware->rig.live;
    for (uint64_t ns = (from_ns / LOOK_STEP_NS + 1) * LOOK_STEP_NS; ns <= from_ns + LOOK_AHEAD_NS;
         ns += LOOK_STEP_NS) {
        past_go_to(&firmware->past, live, ns);
        if (!glass_is_blank(&live->module.board))
            return ns;
    }
    return 0;
}

void firmware_explain_blank(Firmware *firmware, const Machine *now, Buffer *text) {
    const uint64_t now_ns = now->board.now_ns;
    if (firmware->stage != STAGE_LIVE || firmware->has_complained || !now_ns || now_ns < firmware->allowed_ns)
        return;
    firmware_describe_activity(firmware, now_ns, text);
    /* More time is not all that a run with an error needs. */
    const Runner *runner = firmware->rig.live.breadboard.runner;
    if (diag_faults(&now->checker.log, LEVEL_ERROR) || runner->kind->wait(runner).kind >= WAIT_ENDED) {
        buffer_printf(text, ".");
        return;
    }
    const uint64_t ns = find_first_text(firmware, now_ns), tenths = ns / LOOK_STEP_NS;
    /* A longer --for would put the inputs at other moments. */
    if (ns && !firmware->rig.live.inputs.length)
        buffer_printf(text, ".\n%s Run it with --for %" PRIu64 ".%" PRIu64 "s",
                      diag_faults(&now->checker.log, LEVEL_WARNING) ? "Its text comes later."
                                                                    : "It only needs more time.",
                      tenths / 10, tenths % 10);
    else if (ns)
        buffer_printf(text, ".\nIt shows text by %s, if it runs on. `wait` lets it run.", label_time(ns).s);
    else
        buffer_printf(text, ".\nWith no new input, it shows no text in the next %s either.",
                      label_time(LOOK_AHEAD_NS).s);
}

/* `when` says what lets it go on. */
static void report_wait(Firmware *firmware, DiagId id, const char *so_far, const char *when) {
    Buffer text = {0};
    Calls calls;
    buffer_printf(&text, "the %s has sent the module nothing%s. ", firmware->target->noun, so_far);
    describe_position(&firmware->rig.live, &calls, &text);
    buffer_printf(&text, ".\nIt does send %s", when);
    live_remark(&firmware->rig.live, &calls, id, text.data);
    buffer_free(&text);
    firmware->has_complained = true;
}

/* The wiring showed only when the first run made up some inputs, and this run has none. */
static void explain_wait(Firmware *firmware) {
    static const char *const needs[GUESSES] = {[GUESS_RELEASED_HIGH] =
                                                   "every open pin has a pull-up, as on an I2C bus",
                                               [GUESS_ALL_LOW] = "its inputs are low",
                                               [GUESS_POKED] = "its inputs change"};
    report_wait(firmware, DIAG_FIRMWARE_SETUP, " yet",
                sentence_printf("when %s, so it waits for something that is not there. `input` sets a pin.",
                                needs[firmware->rig.discovery.guess])
                    .s);
}

static void complain_of_silence(Firmware *firmware) {
    Live *live = &firmware->rig.live;
    const Discovery *discovery = &firmware->rig.discovery;
    const WaitKind wait = live->breadboard.runner->kind->wait(live->breadboard.runner).kind;
    const bool has_ended = runner_has_stopped(live->breadboard.runner) || wait == WAIT_NOTHING;
    Buffer text = {0};
    Calls calls;
    buffer_printf(&text,
                  firmware->rig.candidate.has_no_module && wait != WAIT_FAILED
                      ? "the %s seems to have no HD44780: no wiring makes sense of its first %s. "
                      : "nothing in the %s's first %s shows a module's wiring. ",
                  firmware->target->noun, label_time(discovery->limit_ns).s);
    discovery_describe_activity(&firmware->rig.discovery, &text);
    buffer_printf(&text, ". ");
    describe_position(live, &calls, &text);
    buffer_printf(&text, ".\n");
    if (firmware->suggested_parts.length)
        buffer_printf(&text,
                      "It may be waiting for the part that does not answer, or have no HD44780 at all.");
    else if (wait == WAIT_FAILED)
        buffer_printf(&text, "First find out why it has stopped.");
    else if (wait == WAIT_ENDED && discovery->studied <= 1)
        buffer_printf(
            &text,
            "If this file only defines functions, open the one that calls them, or add a call at its end.");
    else if (firmware->basis.takes_wires)
        buffer_printf(&text,
                      "The diagram has a display. Does the program start it, as with begin() or init()?");
    else if (silence_missing_pin(firmware))
        buffer_printf(&text,
                      "It writes to pin %d, which only a Mega has. Build it for that: --mcu atmega2560",
                      silence_missing_pin(firmware));
    else
        buffer_printf(&text, "%s%sIf it does drive a module, name the wiring: %spins rs=PIN,e=PIN,d4=PIN,...",
                      discovery->studied > BUSY_MOMENTS
                          ? "lcdsim shows only character displays with an HD44780, and no graphic display. "
                          : "",
                      has_ended ? "" : "If it starts later, raise --for. ",
                      cure_option_lead(firmware->basis.capture.at_console));
    live_remark(live, &calls, DIAG_NO_TRAFFIC, text.data);
    buffer_free(&text);
    firmware->has_complained = true;
}

static void complain_of_pin(Firmware *firmware) {
    Live *live = &firmware->rig.live;
    const Label lack =
        pinout_describe_lack(firmware->rig.device.pinout, firmware->rig.discovery.config.missing_pin);
    if (!diags_have(live->remarked, DIAG_NO_SUCH_PIN))
        program_remark(firmware->tape, DIAG_NO_SUCH_PIN, "the firmware %s.\n" PINOUT_LACK_CURE, lack.s);
    firmware->has_complained = true;
}

void silence_explain(Firmware *firmware) {
    const Live *live = &firmware->rig.live;
    const Discovery *discovery = &firmware->rig.discovery;
    const bool is_overdue = !live->module.pulses && live->ns >= discovery->ns;
    if (discovery->is_miswired)
        firmware->has_complained = true;
    else if (discovery->config.missing_pin && !silence_missing_pin(firmware))
        complain_of_pin(firmware);
    else if (!discovery->found)
        complain_of_silence(firmware);
    else if (is_overdue && discovery->guess != GUESS_RELEASED_LOW && discovery->guess != GUESSES)
        explain_wait(firmware);
    else if (is_overdue && firmware->suggested_parts.length) /* the first run took that part for a backpack */
        report_wait(firmware, DIAG_NO_TRAFFIC, "", "once the part that it calls on is there.");
}
