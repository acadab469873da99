#include "firmware/wires.h"

typedef struct {
    Discovery *discovery;
    const Circuit *circuit;
    const CircuitDisplay *display;
    Buffer faults; /* a clause for each wrong wire */
    bool has_crossing;
} Comparison;

const CircuitDisplay *wires_choose_display(const Circuit *circuit, const CaptureOptions *options) {
    const bool names_wiring = options->pins[0] || options->backpack != NOT_GIVEN;
    for (size_t i = 0; i < circuit->display_count && !names_wiring; i++)
        if (options->i2c_address == NOT_GIVEN || options->i2c_address == circuit->displays[i].address)
            return &circuit->displays[i];
    return NULL;
}

void wires_prepare(Discovery *discovery, const CircuitDisplay *display) {
    if (display->address) {
        discovery->options.i2c_address = display->address;
        discovery->options.backpack = BACKPACK_COMMON;
    } else if (display->leads[ROLE_E].kind == LEAD_PIN) {
        discovery->enable = display->leads[ROLE_E].pin;
    }
}

static bool is_sure(const Discovery *discovery) {
    const Plan *plan = &discovery->capture.plan;
    return discovery->found && (discovery->capture.naming.is_from_library ||
                                (plan->is_serial && !plan->is_weak) || (plan->has_text && plan->is_settled));
}

ModulePins wires_pins_to_try(const Discovery *discovery, const CircuitDisplay *display) {
    ModulePins tried = {!display->address && !is_sure(discovery) && !discovery->tried.are_known &&
                            !discovery->config.missing_pin,
                        {0}};
    for (Role role = 0; role < MODULE_ROLES; role++) {
        tried.pins[role] = display->leads[role].kind == LEAD_PIN ? display->leads[role].pin : NO_PIN;
        tried.are_known &=
            tried.pins[role] != NO_PIN || !(role == ROLE_RS || role == ROLE_E || role >= ROLE_D4);
    }
    return tried;
}

static Program *remarks(const Comparison *comparison) {
    return comparison->discovery->compiler->program;
}

/* Returns whether the wire is right. */
static bool compare(Comparison *comparison, Role role, int pin) {
    const Lead *lead = &comparison->display->leads[role];
    /* Where the program leaves the pin to the board, its number is not known. */
    const bool is_any = comparison->discovery->device->pinout->names && pin >= FIRST_NAMED_PIN;
    if (lead->kind == LEAD_PIN && (lead->pin == pin || is_any))
        return true;
    comparison->has_crossing |= lead->kind == LEAD_PIN;
    buffer_printf(&comparison->faults, "%s%s %s%s, and the program has it on %s",
                  comparison->faults.length ? "; " : "", circuit_pin_name(comparison->display, role).s,
                  lead->kind == LEAD_OPEN ? "has no wire to the board" : "goes to ",
                  lead->kind == LEAD_OPEN ? "" : lead->name.s,
                  pin == NO_PIN
                      ? "ground"
                      : label_printf("pin %s", pinout_name(comparison->discovery->device->pinout, pin).s).s);
    return false;
}

/* With no wire, R/W is taken to be low, as Wokwi takes it. A pin that is never an output is no better than
 * none. */
static void compare_read_line(Comparison *comparison) {
    Discovery *discovery = comparison->discovery;
    const Lead *lead = &comparison->display->leads[ROLE_RW];
    const int slot = discovery->capture.plan.wiring.slots[ROLE_RW];
    const bool is_undriven =
        lead->kind == LEAD_PIN && !pin_is_set(discovery->breadboard.ever_output, lead->pin);
    if (lead->kind == LEAD_HIGH) {
        compare(comparison, ROLE_RW, slot == NO_SLOT ? NO_PIN : discovery->pins[slot]);
        discovery_drop_module(discovery);
    } else if (lead->kind == LEAD_OPEN || is_undriven) {
        program_remark(remarks(comparison), DIAG_MISSING_WIRE,
                       "%s in %s %s. lcdsim takes it to be low, but a real module would show "
                       "nothing.\nConnect it to GND.",
                       circuit_pin_name(comparison->display, ROLE_RW).s, comparison->circuit->file.s,
                       is_undriven ? label_printf("goes to %s, which is never an output", lead->name.s).s
                                   : "has no wire to the board");
    }
    if (slot != NO_SLOT && lead->kind == LEAD_PIN && !is_undriven)
        discovery->pins[slot] = lead->pin;
    else
        discovery->tied_low |= slot_bit(slot);
}

/* The module pulls up every line that has no wire, but E. */
static void compare_lines(Comparison *comparison) {
    Discovery *discovery = comparison->discovery;
    const Lead *leads = comparison->display->leads;
    for (Role role = 0; role < MODULE_ROLES; role++) {
        const int slot = discovery->capture.plan.wiring.slots[role];
        if (role == ROLE_RW || role == ROLE_E2 || slot == NO_SLOT || slot == SLOT_LOW ||
            leads[role].kind == LEAD_OTHER || compare(comparison, role, discovery->pins[slot]))
            continue;
        if (leads[role].kind == LEAD_PIN)
            discovery->pins[slot] = leads[role].pin;
        else if (leads[role].kind == LEAD_LOW || (role == ROLE_E && leads[role].kind == LEAD_OPEN))
            discovery->tied_low |= slot_bit(slot);
        else
            discovery->tied_high |= slot_bit(slot);
    }
    compare_read_line(comparison);
}

static void cut_off(Comparison *comparison, DiagId id, Sentence message) {
    discovery_drop_module(comparison->discovery);
    comparison->discovery->is_miswired = true;
    program_remark(remarks(comparison), id, "%s in %s %s", comparison->display->name.s,
                   comparison->circuit->file.s, message.s);
}

static void compare_bus(Comparison *comparison) {
    Discovery *discovery = comparison->discovery;
    const I2c *bus = &discovery->capture.plan.bus.i2c;
    const int own = comparison->display->address, called = discovery->config.address;
    if (discovery->config.pins[ROLE_E] != NO_PIN && !discovery->bus.addressed[own]) {
        cut_off(
            comparison, DIAG_WRONG_ADAPTER,
            sentence_printf("has an I2C backpack, but the program drives a module's pins directly.\nUse %s, "
                            "or take \"pins\": \"i2c\" out of the diagram.",
                            discovery->device->target->libraries[1]));
    } else if (called && !discovery->bus.addressed[own]) {
        cut_off(comparison, DIAG_NO_TRAFFIC,
                sentence_printf("has the I2C address 0x%02X, but the program gives its library 0x%02X.\nMake "
                                "the two the same.",
                                own, called));
    } else if (discovery->found) {
        compare(comparison, ROLE_SDA, discovery->pins[bus->sda_slot]);
        compare(comparison, ROLE_SCL, discovery->pins[bus->scl_slot]);
        if (comparison->faults.length)
            discovery_drop_module(discovery);
    }
}

void wires_apply(Discovery *discovery, const Circuit *circuit, const CircuitDisplay *display) {
    Comparison comparison = {discovery, circuit, display, {0}, false};
    const Plan *plan = &discovery->capture.plan;
    if (display->address)
        compare_bus(&comparison);
    else if (discovery->found && !plan->is_serial && (is_sure(discovery) || discovery->tried.are_known))
        compare_lines(&comparison);
    else if (is_sure(discovery) && !plan->bus.shifts && display->leads[ROLE_E].kind != LEAD_OTHER)
        cut_off(&comparison, DIAG_WRONG_ADAPTER,
                sentence_printf("has no I2C backpack, but the program drives one.\nUse %s, or "
                                "give it \"pins\": \"i2c\" in the diagram.",
                                discovery->device->target->libraries[0]));
    discovery->is_miswired |= comparison.faults.length != 0;
    if (comparison.faults.length)
        program_remark(remarks(&comparison), comparison.has_crossing ? DIAG_CROSSED_LINES : DIAG_STUCK_LINE,
                       "in %s, %.440s.\nChange the diagram's wires, or the pin numbers in the program, so "
                       "that they agree.",
                       circuit->file.s, comparison.faults.data);
    buffer_free(&comparison.faults);
}
