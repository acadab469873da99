#include "firmware/study.h"

/* The pins that were named, told or moved, and as far as there is room, the outputs that have not moved. */
static void choose_channels(const Discovery *discovery, uint8_t chosen[PORTS]) {
    int count = 0;
    for (int port = 0; port < PORTS; port++)
        chosen[port] = (uint8_t)(discovery->named[port] |
                                 (discovery->trace.moved[port] & ~discovery->trace.muted[port]));
    for (Role role = 0; role < MODULE_ROLES && discovery->config.pins[ROLE_E] != NO_PIN; role++)
        if (discovery->config.pins[role] != NO_PIN)
            pin_set(chosen, discovery->config.pins[role], true);
    for (int port = 0; port < PORTS; port++)
        count += __builtin_popcount(chosen[port]);
    for (int pin = 0; pin < PORT_PINS && count < SLOT_LOW; pin++)
        if (RUNNER(discovery->breadboard.runner, drive, pin / 8).outputs >> pin % 8 & 1 &&
            !pin_is_set(discovery->trace.moved, pin) && !pin_is_set(chosen, pin)) {
            pin_set(chosen, pin, true);
            count++;
        }
}

static void add_samples(Discovery *discovery) {
    Waves *waves = &discovery->capture.waves;
    uint8_t shared_calls = 0;
    bool has_read = false;
    waves->empty = 0;
    for (size_t i = 0; i < moments(discovery); i++) {
        const Moment *moment = moment_at(discovery, i);
        uint64_t levels = 0;
        for (int slot = 0; slot < WAVES_SLOTS && discovery->pins[slot] != NO_PIN; slot++)
            levels |= (uint64_t)pin_is_set(moment->lines, discovery->pins[slot]) << slot;
        waves_emit(waves, (int64_t)moment->ns, levels);
        shared_calls = MIN(shared_calls, moment->shared_calls);
        has_read |= moment->follows_read;
        if (BUFFER_COUNT(&waves->samples, Sample) == waves->shared_calls.length)
            continue;
        buffer_add_byte(&waves->shared_calls, shared_calls);
        buffer_add_byte(&waves->port_reads, has_read);
        shared_calls = UINT8_MAX;
        has_read = false;
    }
}

/* Makes a capture of the trace. */
static bool lay_out(Discovery *discovery, Error *error) {
    static const WaveFormat format = {.state_size = 1};
    Capture *capture = &discovery->capture;
    Waves *waves = &capture->waves;
    uint8_t chosen[PORTS];
    int order[PORT_PINS];
    capture_close(capture);
    program_truncate(discovery->compiler->program, 0, 0);
    capture_open(capture, &format, discovery->reader, &discovery->options, discovery->compiler);
    choose_channels(discovery, chosen);
    /* Lines that are side by side on the board may be on different ports. */
    pinout_order(discovery->device->pinout, order);
    for (int i = 0; i < PORT_PINS; i++) {
        const int pin = order[i];
        if (!pin_is_set(chosen, pin))
            continue;
        const Label name = device_pin_name(discovery->device, pin);
        waves_add_channel(
            waves, &(Channel){.name = waves_intern(waves, span_of(name.s)), .key = (size_t)pin, .index = -1},
            error);
    }
    if (!names_read(waves, capture->options.pins, &capture->naming, error))
        return false;
    names_give_slots(waves, &capture->naming);
    for (int slot = 0; slot < WAVES_SLOTS; slot++)
        discovery->pins[slot] = NO_PIN;
    for (size_t i = 0; i < waves_count(waves); i++)
        if (waves_channel(waves, i)->slot != NO_SLOT)
            discovery->pins[waves_channel(waves, i)->slot] = (int)waves_channel(waves, i)->key;
    add_samples(discovery);
    return true;
}

/* The pins that are being tried, or else those that the library was given, count for the roles that --pins
 * leaves open, once their E has moved. */
static void take_known_pins(Discovery *discovery) {
    Naming *naming = &discovery->capture.naming;
    const int *pins = discovery->tried.are_known ? discovery->tried.pins : discovery->config.pins;
    Wiring config = naming->given;
    if (pins[ROLE_E] == NO_PIN || !pin_is_set(discovery->trace.moved, pins[ROLE_E]))
        return;
    for (Role role = 0; role < MODULE_ROLES; role++) {
        if (wiring_has(&naming->given, role) && role != ROLE_E2)
            return;
        for (int slot = 0; slot < WAVES_SLOTS && pins[role] != NO_PIN; slot++)
            config.slots[role] = discovery->pins[slot] == pins[role] ? slot : config.slots[role];
    }
    for (Role role = ROLE_D7 - 1; role <= ROLE_D7 && discovery->tried.are_known; role++)
        config.slots[role] = pins[role] == NO_PIN ? SLOT_LOW : config.slots[role];
    /* A pin that has two roles is no wiring at all. */
    int roles = 0;
    for (Role role = 0; role < ROLE_COUNT; role++)
        roles += wiring_has(&config, role);
    naming->is_fixed = wiring_is_complete(&config) && __builtin_popcountll(wiring_mask(&config)) == roles;
    naming->is_from_library = naming->is_fixed && !discovery->tried.are_known;
    naming->given = naming->is_fixed ? config : naming->given;
}

/* A size that the program names is the module's, if the default has no room for it. */
static void take_library_size(Discovery *discovery) {
    const LibraryConfig *config = &discovery->config;
    const Label line = label_printf("module %dx%d", config->columns, config->rows);
    Module module;
    Error never;
    const bool exists = module_find(&module, strchr(line.s, ' ') + 1);
    if (discovery->options.module_given || !config->rows || (exists && module.units > 1))
        return;
    /* For a real module of one row, the note that suggests it is still wanted. */
    discovery->capture.options.module_given = !exists || module.rows > 1 || module.columns > 16;
    if (!exists || (module.columns <= 16 && module.rows <= 2))
        return;
    compiler_line(discovery->compiler, span_of(line.s), &never);
    program_note(discovery->compiler->program, DIAG_MODULE_SIZE,
                 sentence_printf("the program names a %s, so that is the module.", module.name).s);
}

/* However rare its reads, a program gives R/W away: that pin alone is high just when it has made the data
 * lines inputs. */
static int find_read_line(const Discovery *discovery) {
    const Plan *plan = &discovery->capture.plan;
    const int *slots = plan->wiring.slots;
    uint64_t candidates = ~wiring_mask(&plan->wiring);
    bool reads = false;
    if (plan->is_serial || !plan->is_guessed || discovery->capture.naming.is_fixed ||
        discovery->capture.naming.tied_low >> ROLE_RW & 1 || wiring_has(&plan->wiring, ROLE_RW))
        return NO_SLOT;
    for (size_t i = 1; i < moments(discovery) && candidates; i++) {
        const Moment *before = moment_at(discovery, i - 1);
        const int e = discovery->pins[slots[ROLE_E]];
        if (!pin_is_set(before->lines, e) || pin_is_set(moment_at(discovery, i)->lines, e) ||
            !pin_is_set(before->outputs, e))
            continue;
        const bool is_read = !pin_is_set(before->outputs, discovery->pins[slots[ROLE_D4]]);
        reads |= is_read;
        for (int slot = 0; slot < WAVES_SLOTS; slot++)
            if (discovery->pins[slot] == NO_PIN ||
                pin_is_set(before->lines, discovery->pins[slot]) != is_read)
                candidates &= ~slot_bit(slot);
    }
    return reads && candidates ? __builtin_ctzll(candidates) : NO_SLOT;
}

static bool study_with(Discovery *discovery, int rw_slot, bool is_over, Error *error) {
    Error refusal;
    if (!lay_out(discovery, error))
        return false;
    if (rw_slot != NO_SLOT)
        discovery->capture.naming.given.slots[ROLE_RW] = rw_slot;
    take_known_pins(discovery);
    take_library_size(discovery);
    discovery->capture.starts_with_init = discovery->config.starts_with_init;
    discovery->capture.least_resolution_ns = discovery->device->target->resolution_ns;
    discovery->found = capture_study(&discovery->capture, is_over, &refusal);
    return true;
}

/* The one that was asked for, or else the first that can have had an answer. */
static const LibraryConfig *choose_display(const Discovery *discovery) {
    const LibraryConfig *displays = discovery->displays, *end = displays + discovery->display_count;
    for (const LibraryConfig *each = displays; each < end; each++)
        if (each->address == discovery->options.i2c_address ||
            (discovery->enable != NO_PIN && each->pins[ROLE_E] == discovery->enable))
            return each;
    for (const LibraryConfig *each = displays; each < end; each++)
        if (each->pins[ROLE_E] != NO_PIN ? pin_is_set(discovery->trace.moved, each->pins[ROLE_E])
                                         : each->address == discovery->capture.plan.devices.address)
            return each;
    return displays;
}

bool study_trace(Discovery *discovery, bool is_over, Error *error) {
    discovery->studied = moments(discovery);
    discovery->display_count = RUNNER(discovery->breadboard.runner, find_displays, discovery->displays);
    discovery->config = *choose_display(discovery);
    if (!study_with(discovery, NO_SLOT, is_over, error))
        return false;
    const int rw_slot = discovery->found ? find_read_line(discovery) : NO_SLOT;
    return rw_slot == NO_SLOT || study_with(discovery, rw_slot, is_over, error);
}

bool study_soft_i2c(Discovery *discovery, bool needs_backpack) {
    enum { SLOTS = 32 };
    const Buffer *samples = &discovery->capture.waves.samples;
    for (int pair = 0; pair < SLOTS * SLOTS && !runner_uses_i2c(discovery->breadboard.runner) &&
                       !discovery->breadboard.is_bit_banged;
         pair++) {
        I2c i2c = {.scl_slot = pair / SLOTS, .sda_slot = pair % SLOTS};
        unsigned calls = 0, others = 0;
        if (i2c.scl_slot == i2c.sda_slot || discovery->pins[i2c.scl_slot] == NO_PIN ||
            discovery->pins[i2c.sda_slot] == NO_PIN ||
            !pin_is_set(discovery->trace.moved, discovery->pins[i2c.scl_slot]) ||
            !pin_is_set(discovery->trace.moved, discovery->pins[i2c.sda_slot]))
            continue;
        for (size_t i = 0; i < BUFFER_COUNT(samples, Sample) && others <= calls; i++) {
            uint8_t byte;
            const I2cEvent event = i2c_sample(&i2c, BUFFER_ITEMS(samples, Sample)[i].levels, &byte);
            const bool is_known =
                event != I2C_NOTHING && ((needs_backpack && adapter_answers(ADAPTER_PCF8574, i2c.address)) ||
                                         bus_acknowledges(&discovery->breadboard.bus, i2c.address));
            calls += event == I2C_UNANSWERED && is_known;
            others += event != I2C_NOTHING && !is_known;
        }
        if (calls > others) {
            discovery->soft_scl = discovery->pins[i2c.scl_slot];
            discovery->soft_sda = discovery->pins[i2c.sda_slot];
            return true;
        }
    }
    return false;
}
