#include "firmware/discovery.h"

#include "base/words.h"
#include "firmware/study.h"
#include "script/lexer.h"

#include <stdio.h>

#define STEP_NS (20 * MS)
#define PAUSE_NS (60 * MS)

enum { FEWEST_MOMENTS = 40, PLENTY_MOMENTS = 8192, MOST_MOMENTS = 65536, MOST_MUTINGS = 3 };

static void add_moment(Discovery *discovery, uint64_t ns) {
    PinTrace *trace = &discovery->trace;
    Moment moment = {.ns = trace->changed_ns = MAX(ns, trace->changed_ns), .follows_read = trace->has_read};
    trace->has_read = false;
    const Calls before = trace->calls, *now = &trace->calls;
    if (moments(discovery) == MOST_MOMENTS)
        return;
    RUNNER(discovery->breadboard.runner, calls, &trace->calls);
    for (size_t depth = 1; depth < MIN(before.count, now->count) &&
                           before.addresses[before.count - depth] == now->addresses[now->count - depth];
         depth++)
        moment.shared_calls++;
    memcpy(moment.lines, discovery->breadboard.lines, sizeof moment.lines);
    memcpy(moment.outputs, discovery->breadboard.outputs, sizeof moment.outputs);
    buffer_add(&trace->moments, &moment, sizeof moment);
}

static void record(void *context, uint64_t ns, int port, uint8_t flipped) {
    Discovery *discovery = context;
    discovery->trace.moved[port] |= flipped;
    if (flipped & ~discovery->trace.muted[port] & ~discovery->parts->pins[port])
        discovery->trace.busy_ns = MAX(ns, discovery->trace.busy_ns);
    if (flipped & ~discovery->trace.muted[port])
        add_moment(discovery, ns);
}

static uint8_t guess(void *context, int port, uint8_t levels) {
    Discovery *discovery = context;
    const uint8_t inputs = (uint8_t)~RUNNER(discovery->breadboard.runner, drive, port).outputs,
                  released = discovery->breadboard.pulled_up[port] & inputs;
    discovery->trace.has_read = true;
    discovery->guess_mattered[GUESS_RELEASED_HIGH] |= released != 0;
    discovery->guess_mattered[GUESS_ALL_LOW] |=
        (levels & inputs) != 0 && moments(discovery) >= FEWEST_MOMENTS;
    return (uint8_t)(discovery->guess == GUESS_ALL_LOW         ? 0
                     : discovery->guess == GUESS_RELEASED_HIGH ? levels | released
                                                               : levels & ~released);
}

static const BusDevice *stand_in(void *context, unsigned address, bool is_answered) {
    Discovery *discovery = context;
    discovery->bus.addressed[address] = true;
    return !is_answered && any_backpack_answers(&discovery->bus, address, discovery->options.i2c_address,
                                                discovery->ns + STEP_NS)
               ? &discovery->bus.device
               : NULL;
}

/* As a module that is never busy. */
static uint8_t answer_ready(void *context) {
    (void)context;
    return 0;
}

static void note_printing(void *context, uint8_t byte) {
    (void)byte;
    ((Discovery *)context)->has_printed = true;
}

/* From reset. Returns READ_OK. */
static ReadStatus begin(Discovery *discovery) {
    discovery->ns = discovery->trace.changed_ns = discovery->trace.busy_ns = discovery->studied = 0;
    buffer_truncate(&discovery->trace.moments, 0);
    breadboard_start(
        &discovery->breadboard, discovery->device, discovery->parts, NULL,
        &(BreadboardHooks){discovery, record, guess, answer_ready, stand_in, note_printing, NULL, NULL});
    discovery->breadboard.shows_intent = true;
    memcpy(discovery->breadboard.miswritten, discovery->miswritten, PORTS);
    if (discovery->guess == GUESS_RELEASED_HIGH) {
        memset(discovery->breadboard.pulled_up, 0xFF, PORTS);
        memset(discovery->breadboard.lines, 0xFF, PORTS);
    }
    any_backpack_reset(&discovery->bus);
    add_moment(discovery, 0);
    if (discovery->soft_scl != discovery->soft_sda)
        breadboard_bit_bang(&discovery->breadboard, discovery->soft_scl, discovery->soft_sda);
    return READ_OK;
}

bool discovery_start(Discovery *discovery, Error *error) {
    const Device *device = discovery->device;
    Buffer pins = {0};
    bool good = true;
    for (const char *item = discovery->options.pins; *item && good; item += *item == ',') {
        const char *end = item + strcspn(item, ","), *equals = memchr(item, '=', (size_t)(end - item));
        const Span value = span_unquote((Span){equals ? equals + 1 : end, end});
        const int pin = pinout_find(device->pinout, value);
        const bool is_mcus = pin < ADC_ONLY && device_has_pin(device, pin);
        if (!is_mcus && span_length(value) && (is_digit(*value.at) || pin != NO_PIN))
            good = FAIL(error, "%spins names the pin '%.*s', which %s does not have.",
                        cure_option_lead(discovery->options.errors_at_console),
                        (int)MIN(span_length(value), 40), value.at, device->title.s);
        if (is_mcus && word_equals(item, (size_t)(equals - item), "e"))
            discovery->enable = pin;
        if (is_mcus)
            pin_set(discovery->named, pin, true);
        buffer_printf(&pins, "%.*s%s%s", (int)((is_mcus ? value.at : end) - item), item,
                      is_mcus ? device_pin_name(device, pin).s : "", *end ? "," : "");
        item = end;
    }
    snprintf(discovery->options.pins, sizeof discovery->options.pins, "%s", buffer_string(&pins));
    buffer_free(&pins);
    for (Role role = 0; role < MODULE_ROLES && discovery->tried.are_known; role++)
        if (discovery->tried.pins[role] != NO_PIN)
            pin_set(discovery->named, discovery->tried.pins[role], true);
    begin(discovery);
    return good;
}

void discovery_drop_module(Discovery *discovery) {
    discovery->found = false;
    program_truncate(discovery->compiler->program, 0, 0);
}

bool discovery_is_open_drain(const Discovery *discovery, int pin) {
    return pin_is_set(discovery->breadboard.ever_output, pin) &&
           !pin_is_set(discovery->breadboard.ever_high, pin) && !discovery->capture.naming.is_from_library;
}

void discovery_describe_activity(const Discovery *discovery, Buffer *text) {
    const char *lead = "It moved ";
    for (int pin = 0, count = 0; pin < PORT_PINS; pin++)
        if (pin_is_set(discovery->trace.moved, pin) && ++count <= 16) {
            buffer_printf(text, "%s%s", lead, device_pin_name(discovery->device, pin).s);
            lead = ", ";
        }
    buffer_printf(text, "%s", *lead == ',' ? "" : "It moved no pin");
    lead = "; it called I2C address ";
    for (unsigned address = 0, count = 0; address < I2C_ADDRESSES; address++)
        if (discovery->bus.addressed[address] && ++count <= 8) {
            buffer_printf(text, "%s%02X", lead, address);
            lead = ", ";
        }
    buffer_printf(text, "%s", discovery->has_printed ? "; it printed on the UART" : "");
}

/* When the trace is full too soon, leaves out the busiest pins that are not known to be the module's. */
static bool mute_busy_pins(Discovery *discovery) {
    const uint64_t wired = discovery->found ? discovery->capture.waves.wanted : 0;
    const Sample *samples = BUFFER_ITEMS(&discovery->capture.waves.samples, Sample);
    size_t changes[WAVES_SLOTS] = {0};
    bool has_muted = false;
    if (moments(discovery) < MOST_MOMENTS || discovery->trace.mutings++ >= MOST_MUTINGS)
        return false;
    for (size_t i = 1; i < BUFFER_COUNT(&discovery->capture.waves.samples, Sample); i++)
        for (uint64_t flipped = (samples[i].levels ^ samples[i - 1].levels) & ~wired; flipped;
             flipped &= flipped - 1)
            changes[__builtin_ctzll(flipped)]++;
    for (int slot = 0; slot < WAVES_SLOTS; slot++)
        if (changes[slot] > MOST_MOMENTS / 32 && !pin_is_set(discovery->named, discovery->pins[slot])) {
            pin_set(discovery->trace.muted, discovery->pins[slot], true);
            has_muted = true;
        }
    return has_muted;
}

static bool is_worth_a_study(const Discovery *discovery) {
    const size_t count = moments(discovery);
    return count >= MAX(FEWEST_MOMENTS, discovery->studied * 3 / 2) &&
           (count >= PLENTY_MOMENTS || discovery->ns >= discovery->trace.busy_ns + PAUSE_NS);
}

/* Types at the UART, and turns over each pin that has never been an output, five times a second. */
static void poke(Discovery *discovery) {
    static const char typed[] = "Hello there 123\n";
    const uint64_t slice = discovery->ns / STEP_NS;
    RUNNER(discovery->breadboard.runner, receive, 0, (uint8_t)typed[slice % (sizeof typed - 1)]);
    for (int pin = 0; pin < PORT_PINS && slice % 10 == 9; pin++)
        if (!pin_is_set(discovery->breadboard.pulled_up, pin) && !pin_is_set(discovery->parts->pins, pin))
            RUNNER(discovery->breadboard.runner, input, pin, slice / 10 % 2 ? SUPPLY_MV : 0);
}

/* An output that is let go is taken for high, until the program writes it high. If it then moves, it was
 * meant to be low before. */
static bool find_miswritten_pins(Discovery *discovery) {
    bool are_new = false;
    for (int port = 0; port < PORTS; port++) {
        const uint8_t pins = discovery->breadboard.written_as_input[port] &
                             discovery->breadboard.ever_output[port] & discovery->trace.moved[port];
        are_new |= (pins & ~discovery->miswritten[port]) != 0;
        discovery->miswritten[port] |= pins;
    }
    return are_new;
}

static ReadStatus begin_unmuted(Discovery *discovery) {
    memset(discovery->trace.muted, 0, PORTS);
    discovery->trace.mutings = 0;
    return begin(discovery);
}

/* What to do when a run is over, and has not settled the wiring. */
static ReadStatus try_again(Discovery *discovery) {
    const Plan *plan = &discovery->capture.plan;
    if (mute_busy_pins(discovery))
        return begin(discovery);
    if (discovery->found && (plan->has_text || discovery->capture.naming.is_fixed))
        return READ_END;
    if (find_miswritten_pins(discovery))
        return begin(discovery);
    if (discovery->found && !discovery->first_find)
        discovery->first_find = (int)discovery->guess + 1;
    discovery->guess_mattered[GUESS_POKED] = true;
    while (!discovery->has_gone_back && ++discovery->guess < GUESSES)
        if (discovery->guess_mattered[discovery->guess])
            return begin_unmuted(discovery);
    /* Made-up inputs have brought no text, so the run that had the fewest is the best evidence. */
    if (discovery->first_find && !discovery->has_gone_back) {
        discovery->has_gone_back = true;
        discovery->guess = (Guess)(discovery->first_find - 1);
        return begin_unmuted(discovery);
    }
    if (!discovery->found)
        discovery_drop_module(discovery);
    return READ_END;
}

ReadStatus discovery_more(Discovery *discovery, Error *error) {
    RunEvent event;
    AnyBackpack *bus = &discovery->bus;
    if (discovery->guess == GUESS_POKED)
        poke(discovery);
    RUNNER(discovery->breadboard.runner, run, discovery->ns + STEP_NS, &event);
    discovery->ns += STEP_NS;
    if (event.message && event.is_refusal && !discovery->refusal.length) {
        buffer_printf(&discovery->refusal, "%s", event.message);
        discovery->refused_calls = event.calls;
    }
    const bool is_over = discovery->ns >= discovery->limit_ns || moments(discovery) == MOST_MOMENTS ||
                         runner_has_stopped(discovery->breadboard.runner);
    if (!bus->answers_any && bus->unusual_ns && !bus->called_usual &&
        (is_over || discovery->ns > bus->unusual_ns + 100 * MS)) {
        bus->answers_any = true;
        return begin(discovery);
    }
    if (!is_over && !is_worth_a_study(discovery))
        return READ_OK;
    if (!study_trace(discovery, is_over, error))
        return READ_FAILED;
    const Plan *plan = &discovery->capture.plan;
    if (discovery->config.missing_pin) {
        discovery_drop_module(discovery);
        return READ_END;
    }
    const bool has_display = discovery->found && plan->has_text;
    const bool needs_backpack = !discovery->found || (!has_display && is_over && plan->is_weak);
    if ((needs_backpack || discovery->breadboard.bus.device_count) &&
        study_soft_i2c(discovery, needs_backpack))
        return begin(discovery);
    /* A driver that sets an expander up pin by pin may fill a whole study with that. */
    const bool is_too_soon = plan->is_serial && plan->is_weak && !is_over;
    return discovery->found && plan->is_settled && !is_too_soon ? READ_END
           : is_over                                            ? try_again(discovery)
                                                                : READ_OK;
}

void discovery_free(Discovery *discovery) {
    breadboard_free(&discovery->breadboard);
    capture_close(&discovery->capture);
    buffer_free(&discovery->trace.moments);
    buffer_free(&discovery->refusal);
}
