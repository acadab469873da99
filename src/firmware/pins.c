#include "firmware/pins.h"

#include "base/words.h"

/* A program that sets a port up may move a line once before it is an output. */
enum { MISSES_NEEDED = 2 };
/* Many programs run a PCF8574 at I2C's fast rate of 400 kHz, so that is let through, with some room. */
enum { USUALLY_BORNE_KHZ = 450 };

void pins_start(PinCheck *check) {
    const Discovery *discovery = check->discovery;
    const Plan *plan = &discovery->capture.plan;
    Wiring lines = plan->is_serial ? wiring_empty() : plan->wiring;
    if (plan->is_serial && plan->bus.shifts) {
        lines.slots[ROLE_SER] = plan->bus.shifter.data_slot;
        lines.slots[ROLE_SCK] = plan->bus.shifter.clock_slot;
        lines.slots[ROLE_LATCH] = plan->bus.shifter.latch_slot;
    }
    check->count = 0;
    check->has_pulsed = false;
    for (Role role = 0; role < ROLE_COUNT && discovery->found && !discovery->is_miswired; role++)
        if (role != ROLE_LIGHT && wiring_has(&lines, role) && lines.slots[role] != SLOT_LOW) {
            check->pins[check->count++] =
                (WatchedPin){.pin = discovery->pins[lines.slots[role]], .role = role};
            if (check->breadboard->runner->kind->watch_pin)
                RUNNER(check->breadboard->runner, watch_pin, discovery->pins[lines.slots[role]]);
        }
    for (int port = 0; port < PORTS; port++)
        pins_follow(check, port);
}

static Label line_name(const PinCheck *check, const WatchedPin *line) {
    const Label pin = device_pin_name(check->discovery->device, line->pin);
    return label_printf("%s%s is the %s's %s", pin.s[0] == 'P' ? "" : "pin ", pin.s,
                        !role_is_serial(line->role) ? "module" : "shift register",
                        !role_is_serial(line->role)
                            ? role_label(line->role).s
                            : word_at("data input|clock|latch", (int)(line->role - ROLE_SER)).s);
}

static void report(PinCheck *check, WatchedPin *line, const Calls *calls, DiagId id, Buffer *text) {
    line->is_reported = true;
    check->report(check->context, calls, id, text->data);
    buffer_free(text);
}

static void report_taken(PinCheck *check, WatchedPin *line) {
    const Runner *runner = check->breadboard->runner;
    const PinOwner owner = RUNNER(runner, pin_owner, line->pin);
    Buffer text = {0};
    Buffer signals = {0};
    for (WatchedPin *each = check->pins; each < check->pins + check->count; each++) {
        const PinOwner other =
            each->is_taken ? RUNNER(runner, pin_owner, each->pin) : (PinOwner){.signal = {""}};
        if (!each->is_taken || strcmp(other.name.s, owner.name.s) != 0)
            continue;
        buffer_printf(&text, "%s%s", text.length ? ", and " : "", line_name(check, each).s);
        buffer_printf(&signals, "%s%s", signals.length ? ", " : "", other.signal.s);
        each->is_reported = true;
    }
    buffer_printf(&text,
                  "; but %s has taken %s here, for %s. So the module does not get what the program writes "
                  "there.\nUse other pins for the module, or do without %s.",
                  owner.name.s, strchr(buffer_string(&signals), ',') ? "them" : "it", buffer_string(&signals),
                  owner.to_drop.s);
    buffer_free(&signals);
    report(check, line, &line->calls, DIAG_PIN_TAKEN, &text);
}

static Label output_statement(const Device *device, int pin) {
    return device->target->kind->output_statement(device, pin);
}

/* A driver may start again once its pins are outputs. So this waits until text comes to a module that is not
 * set up. */
static void report_early(PinCheck *check) {
    const Device *device = check->discovery->device;
    WatchedPin *first = NULL;
    Buffer text = {0};
    for (WatchedPin *line = check->pins; line < check->pins + check->count; line++)
        first = line->was_early && !line->is_reported && (!first || line->role == ROLE_E) ? line : first;
    const Registers *reg = &check->board->units[0].reg;
    if (!first || (reg->d && reg->dl == wiring_has_low_lines(&check->discovery->capture.plan.wiring)))
        return;
    buffer_printf(&text,
                  "%s, but it is not an output yet, so the module misses these instructions.\n"
                  "Make the module's pins outputs before this, as with %s.",
                  line_name(check, first).s, output_statement(device, first->pin).s);
    report(check, first, &first->calls, DIAG_PIN_INPUT, &text);
}

/* One message is for all the lines that are in the same plight. */
static void report_input(PinCheck *check, WatchedPin *line) {
    const Device *device = check->discovery->device;
    const Label cure = output_statement(device, line->pin);
    Buffer text = {0}, others = {0};
    Calls now;
    RUNNER(check->breadboard->runner, calls, &now);
    for (WatchedPin *each = check->pins; each < check->pins + check->count; each++)
        if (each != line && !each->is_output && !each->is_taken && !each->is_reported &&
            each->was_output == line->was_output &&
            (each->was_output || !pin_is_set(check->discovery->breadboard.ever_output, each->pin)) &&
            !discovery_is_open_drain(check->discovery, each->pin)) {
            buffer_printf(&others, "%s%s", others.length ? ", " : " So it is with ",
                          device_pin_name(device, each->pin).s);
            each->is_reported = true;
        }
    buffer_printf(&text, "%s, but %s, so it drives nothing.%s%s\n", line_name(check, line).s,
                  line->was_output ? "it is made an input here, and still is one when the module is written"
                                   : "it has never been made an output",
                  buffer_string(&others), others.length ? "." : "");
    buffer_printf(&text,
                  line->was_output
                      ? "Give the other use a pin of its own, or put %s back before the module is written."
                      : "Add %s before the module is written.",
                  cure.s);
    buffer_free(&others);
    report(check, line, line->was_output ? &line->calls : &now, DIAG_PIN_INPUT, &text);
}

static void report_open_drain(PinCheck *check, WatchedPin *line) {
    Buffer text = {0};
    Calls now;
    RUNNER(check->breadboard->runner, calls, &now);
    buffer_printf(
        &text,
        "%s, and the program only ever pulls it low or lets it go. lcdsim takes it to have a pull-up.\n"
        "Fit about 10 kΩ from it to the supply, or keep it an output and drive it high.",
        line_name(check, line).s);
    report(check, line, line->was_output ? &line->calls : &now, DIAG_NEEDS_PULL_UP, &text);
}

/* The line is not at the level that the program has written. The first run shows how it is used later on. */
static void judge(PinCheck *check, WatchedPin *line) {
    const bool is_ever_output = pin_is_set(check->discovery->breadboard.ever_output, line->pin);
    if (line->is_reported)
        return;
    if (line->is_taken)
        report_taken(check, line);
    else if (discovery_is_open_drain(check->discovery, line->pin))
        report_open_drain(check, line);
    else if (line->was_output || !is_ever_output)
        report_input(check, line);
    else if (!line->was_early)
        RUNNER(check->breadboard->runner, calls, &line->calls);
    line->was_early = true;
}

static void look_for_jtag(PinCheck *check) {
    Buffer text = {0};
    Calls now;
    for (const WatchedPin *line = check->pins; line < check->pins + check->count; line++)
        if (check->breadboard->runner->kind->pin_is_jtags &&
            RUNNER(check->breadboard->runner, pin_is_jtags, line->pin))
            buffer_printf(&text, "%s%s", text.length ? ", " : "",
                          device_pin_name(check->discovery->device, line->pin).s);
    if (!text.length)
        return;
    RUNNER(check->breadboard->runner, calls, &now);
    buffer_printf(
        &text,
        ": on a new chip JTAG has %s, and the module then gets wrong levels. lcdsim takes JTAG to be off.\n"
        "Unprogram the fuse JTAGEN, or write 1 to JTD twice in a row at the start.",
        strchr(text.data, ',') ? "these pins of the module's" : "this pin of the module's");
    check->report(check->context, &now, DIAG_JTAG_PINS, text.data);
    buffer_free(&text);
}

/* E falls, or is meant to. While R/W is high, the data lines are the module's to drive. */
static void judge_pulse(PinCheck *check) {
    bool reads = false, is_data = false;
    for (const WatchedPin *line = check->pins; line < check->pins + check->count; line++) {
        reads |= line->role == ROLE_RW && line->level;
        is_data |= line->role == ROLE_RS && line->meant;
    }
    if (is_data && !reads && !check->has_sent_text)
        report_early(check);
    check->has_sent_text |= is_data && !reads;
    for (WatchedPin *line = check->pins; line < check->pins + check->count; line++)
        if (line->level != line->meant &&
            (line->role == ROLE_RS || line->role == ROLE_RW || (role_is_data(line->role) && !reads)))
            judge(check, line);
}

static void follow_line(PinCheck *check, WatchedPin *line, PortDrive drive, PortPlan plan, bool *pulses) {
    const int bit = line->pin % 8;
    const bool is_strobe = line->role == ROLE_E || line->role == ROLE_E2,
               is_serial = role_is_serial(line->role);
    /* The SPI's own signals are what a shift register is meant to get. */
    const bool is_the_spis = is_serial && pin_is_set(&plan.on_bus, bit);
    const WatchedPin before = {
        .is_taken = line->is_taken, .is_output = line->is_output, .meant = line->meant, .level = line->level};
    line->is_taken = pin_is_set(&plan.taken, bit) && !is_the_spis;
    line->is_output = pin_is_set(&drive.outputs, bit);
    line->meant = pin_is_set(is_the_spis ? &plan.bus_levels : &plan.written, bit);
    line->was_output |= line->is_output;
    const bool is_let_go =
        !line->is_output && line->was_output && discovery_is_open_drain(check->discovery, line->pin);
    line->level = line->is_output ? pin_is_set(&drive.levels, bit) : is_let_go || (!is_strobe && !is_serial);
    if (line->is_taken ? !before.is_taken : before.is_output && !line->is_output)
        RUNNER(check->breadboard->runner, calls, &line->calls);
    if (!is_strobe && !is_serial)
        return;
    const bool falls = before.level && !line->level, is_meant_to = before.meant && !line->meant;
    line->misses = line->is_output && !line->is_taken ? 0 : line->misses + (falls != is_meant_to);
    if (line->misses >= MISSES_NEEDED || is_let_go)
        judge(check, line);
    *pulses |= is_strobe && falls && line->is_output;
    if ((falls || is_meant_to) && !check->has_pulsed) {
        check->has_pulsed = true;
        look_for_jtag(check);
    }
}

void pins_follow(PinCheck *check, int port) {
    if (!check->count)
        return;
    const PortDrive drive = RUNNER(check->breadboard->runner, drive, port);
    const PortPlan plan = RUNNER(check->breadboard->runner, port_plan, port);
    bool pulses = false;
    for (WatchedPin *line = check->pins; line < check->pins + check->count; line++)
        if (line->pin / 8 == port)
            follow_line(check, line, drive, plan, &pulses);
    if (pulses)
        judge_pulse(check);
}

void pins_check_i2c_clock(PinCheck *check, unsigned address) {
    const Breadboard *breadboard = check->breadboard;
    const AdapterKind kind = breadboard->bus.adapter.kind;
    const unsigned rated_khz = adapter_rated_khz(kind),
                   khz = (unsigned)(MS / MAX(breadboard->scl_period_ns, 1));
    if (check->has_told_of_clock || (int)address != breadboard->bus.address || khz <= USUALLY_BORNE_KHZ ||
        khz < 2 * rated_khz)
        return;
    const char *cure = breadboard->is_bit_banged
                           ? "Wait longer in each half of the clock."
                           : breadboard->runner->kind->i2c_clock_cure(breadboard->runner);
    Buffer text = {0};
    Calls now;
    RUNNER(breadboard->runner, calls, &now);
    buffer_printf(
        &text,
        "the I2C clock runs at %u kHz, and %s is made for %u kHz. A real one may lose these bytes.\n%s", khz,
        adapter_name(kind), rated_khz, cure);
    check->has_told_of_clock = true;
    check->report(check->context, &now, DIAG_I2C_CLOCK, text.data);
    buffer_free(&text);
}
