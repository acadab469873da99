#include "firmware/discovery.h"

#include "base/words.h"
#include "script/lexer.h"

#include <stdio.h>

#define SLICE_NS (20 * MS)
#define PAUSE_NS (60 * MS)
enum { LAST_MCP23017_REGISTER = 0x15 };
enum { FEWEST_MOMENTS = 40, PLENTY_MOMENTS = 8192, MOST_MOMENTS = 65536, MOST_MUTINGS = 3 };

typedef struct {
    uint64_t ns;
    uint8_t lines[PORTS], outputs[PORTS];
    uint8_t shared_calls; /* as in waves.h */
} Moment;

static size_t moments(const Discovery *discovery) {
    return BUFFER_COUNT(&discovery->trace.moments, Moment);
}

static const Moment *moment_at(const Discovery *discovery, size_t index) {
    return BUFFER_ITEMS(&discovery->trace.moments, Moment) + index;
}

static void add_moment(Discovery *discovery, uint64_t ns) {
    PinTrace *trace = &discovery->trace;
    Moment moment = {.ns = trace->changed_ns = MAX(ns, trace->changed_ns)};
    const Calls before = trace->calls, *now = &trace->calls;
    if (moments(discovery) == MOST_MOMENTS)
        return;
    mcu_calls(discovery->breadboard.mcu, &trace->calls);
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
    if (flipped & ~discovery->trace.muted[port])
        add_moment(discovery, ns);
}

static uint8_t guess(void *context, int port, uint8_t levels) {
    Discovery *discovery = context;
    const uint8_t inputs = (uint8_t)~mcu_drive(discovery->breadboard.mcu, port).outputs,
                  released = discovery->breadboard.pulled_up[port] & inputs;
    discovery->guess_mattered[GUESS_RELEASED_HIGH] |= released != 0;
    discovery->guess_mattered[GUESS_ALL_LOW] |=
        (levels & inputs) != 0 && moments(discovery) >= FEWEST_MOMENTS;
    return (uint8_t)(discovery->guess == GUESS_ALL_LOW         ? 0
                     : discovery->guess == GUESS_RELEASED_HIGH ? levels | released
                                                               : levels & ~released);
}

static bool is_usual(unsigned address) {
    return address == 0x27 || address == 0x3E || address == 0x3F;
}

static bool may_be_modules(Discovery *discovery, unsigned address) {
    discovery->bus.called_usual |= is_usual(address);
    if (!discovery->bus.unusual_ns && !is_usual(address) && adapter_answers(ADAPTER_PCF8574, address))
        discovery->bus.unusual_ns = discovery->ns + SLICE_NS;
    if (discovery->options.i2c_address != NOT_GIVEN)
        return light_answers(address) || (int)address == discovery->options.i2c_address;
    return light_answers(address) ||
           (discovery->bus.answers_any ? adapter_answers(ADAPTER_PCF8574, address) : is_usual(address));
}

static const BusDevice *stand_in(void *context, unsigned address, bool is_answered) {
    Discovery *discovery = context;
    discovery->bus.addressed[address] = true;
    return !is_answered && may_be_modules(discovery, address) ? &discovery->bus.stand_in : NULL;
}

/* As a module that is never busy. */
static uint8_t answer_ready(void *context) {
    (void)context;
    return 0;
}

static void write_backpacks(void *chip, uint8_t byte, bool opens) {
    DiscoveryBus *bus = chip;
    for (AdapterKind kind = 0; kind < I2C_EXPANDER_KINDS; kind++)
        bus_write(&bus->backpacks[kind], BUS_BACKPACK, byte, opens);
}

/* A driver that scans the bus finds the usual backpack, as some tell its kind by reading it back. One that
 * has just named a register gets what it wrote there. Any other reads 0, which is BF=0 on any wiring. */
static uint8_t read_backpacks(void *chip, bool opens) {
    DiscoveryBus *bus = chip;
    const unsigned last = bus->backpacks[ADAPTER_PCF8574].adapter.latch;
    const AdapterKind kind = bus->addressed[0x20] && bus->addressed[0x27] ? ADAPTER_PCF8574
                             : last == 1 || last >= MCP_REGISTERS         ? ADAPTER_MCP23017
                                                                          : ADAPTER_MCP23008;
    if (kind != ADAPTER_PCF8574 && last > LAST_MCP23017_REGISTER)
        return 0;
    return bus_read(&bus->backpacks[kind], BUS_BACKPACK, answer_ready(NULL), opens).byte;
}

static void note_printing(void *context, uint8_t byte) {
    (void)byte;
    ((Discovery *)context)->has_printed = true;
}

/* From reset. Returns READ_OK. */
static ReadStatus begin(Discovery *discovery) {
    /* Of each kind of chip, a board that has R/W. */
    static const int usual[I2C_EXPANDER_KINDS] = {BACKPACK_COMMON, BACKPACK_WIDEHK, BACKPACK_RGB_SHIELD};
    discovery->ns = discovery->trace.changed_ns = discovery->studied = 0;
    buffer_truncate(&discovery->trace.moments, 0);
    breadboard_start(
        &discovery->breadboard, discovery->device, discovery->parts, NULL,
        &(BreadboardHooks){discovery, record, guess, answer_ready, stand_in, note_printing, NULL});
    discovery->breadboard.shows_intent = true;
    memcpy(discovery->breadboard.miswritten, discovery->miswritten, PORTS);
    if (discovery->guess == GUESS_RELEASED_HIGH) {
        memset(discovery->breadboard.pulled_up, 0xFF, PORTS);
        memset(discovery->breadboard.lines, 0xFF, PORTS);
    }
    for (AdapterKind kind = 0; kind < I2C_EXPANDER_KINDS; kind++)
        discovery->bus.backpacks[kind] = bus_new(backpack_at(usual[kind]), BUS_ANY_ADDRESS);
    discovery->bus.stand_in = (BusDevice){BUS_BACKPACK, &discovery->bus, write_backpacks, read_backpacks};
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
        const Span value = span_trim((Span){equals ? equals + 1 : end, end});
        const int pin = pinout_find(device->pinout, value);
        const bool is_mcus = pin < ADC_ONLY && model_has_pin(device->model, pin);
        if (!is_mcus && span_length(value) && (is_digit(*value.at) || pin != NO_PIN))
            good = FAIL(error, "%spins names the pin '%.*s', which an %s does not have.",
                        cure_option_lead(discovery->options.errors_at_console),
                        (int)MIN(span_length(value), 40), value.at, model_name(device->model).s);
        if (is_mcus)
            pin_set(discovery->named, pin, true);
        buffer_printf(&pins, "%.*s%s%s", (int)((is_mcus ? value.at : end) - item), item,
                      is_mcus ? device_pin_name(device, pin).s : "", *end ? "," : "");
        item = end;
    }
    snprintf(discovery->options.pins, sizeof discovery->options.pins, "%s", buffer_string(&pins));
    buffer_free(&pins);
    begin(discovery);
    return good;
}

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
        if (mcu_drive(discovery->breadboard.mcu, pin / 8).outputs >> pin % 8 & 1 &&
            !pin_is_set(discovery->trace.moved, pin) && !pin_is_set(chosen, pin)) {
            pin_set(chosen, pin, true);
            count++;
        }
}

static void add_samples(Discovery *discovery) {
    Waves *waves = &discovery->capture.waves;
    uint8_t shared_calls = 0;
    waves->empty = 0;
    for (size_t i = 0; i < moments(discovery); i++) {
        const Moment *moment = moment_at(discovery, i);
        uint64_t levels = 0;
        for (int slot = 0; slot < WAVES_SLOTS && discovery->pins[slot] != NO_PIN; slot++)
            levels |= (uint64_t)pin_is_set(moment->lines, discovery->pins[slot]) << slot;
        waves_emit(waves, (int64_t)moment->ns, levels);
        shared_calls = MIN(shared_calls, moment->shared_calls);
        if (BUFFER_COUNT(&waves->samples, Sample) == waves->shared_calls.length)
            continue;
        buffer_add_byte(&waves->shared_calls, shared_calls);
        shared_calls = UINT8_MAX;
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

/* The pins that the library was given count for the roles that --pins leaves open, once its E has moved. */
static void take_library_pins(Discovery *discovery) {
    Naming *naming = &discovery->capture.naming;
    const int *pins = discovery->config.pins;
    Wiring config = naming->given;
    if (pins[ROLE_E] == NO_PIN || !pin_is_set(discovery->trace.moved, pins[ROLE_E]))
        return;
    for (Role role = 0; role < MODULE_ROLES; role++) {
        if (wiring_has(&naming->given, role) && role != ROLE_E2)
            return;
        for (int slot = 0; slot < WAVES_SLOTS && pins[role] != NO_PIN; slot++)
            config.slots[role] = discovery->pins[slot] == pins[role] ? slot : config.slots[role];
    }
    /* A pin that has two roles is no wiring at all. */
    int roles = 0;
    for (Role role = 0; role < ROLE_COUNT; role++)
        roles += wiring_has(&config, role);
    naming->is_from_library =
        wiring_is_complete(&config) && __builtin_popcountll(wiring_mask(&config)) == roles;
    naming->given = naming->is_from_library ? config : naming->given;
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
    program_remark(discovery->compiler->program, DIAG_MODULE_SIZE,
                   "the program names a %s, so that is the module.", module.name);
}

/* Two pins on which the address of a backpack or a part goes out, with nothing there to acknowledge it. */
static bool find_soft_i2c(Discovery *discovery, bool needs_backpack) {
    enum { SLOTS = 32 };
    const Buffer *samples = &discovery->capture.waves.samples;
    for (int pair = 0; pair < SLOTS * SLOTS && !mcu_uses_twi(discovery->breadboard.mcu) &&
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
           (count >= PLENTY_MOMENTS || discovery->ns >= discovery->trace.changed_ns + PAUSE_NS);
}

/* Types at the UART, and turns over each pin that has never been an output, five times a second. */
static void poke(Discovery *discovery) {
    static const char typed[] = "Hello there 123\n";
    const uint64_t slice = discovery->ns / SLICE_NS;
    mcu_receive(discovery->breadboard.mcu, (uint8_t)typed[slice % (sizeof typed - 1)]);
    for (int pin = 0; pin < PORT_PINS && slice % 10 == 9; pin++)
        if (!pin_is_set(discovery->breadboard.pulled_up, pin) && !pin_is_set(discovery->parts->pins, pin))
            mcu_input(discovery->breadboard.mcu, pin, slice / 10 % 2 ? SUPPLY_MV : 0);
}

/* However rare its reads, a program gives R/W away: that pin alone is high just when it has made the data
 * lines inputs. */
static int find_read_line(const Discovery *discovery) {
    const Plan *plan = &discovery->capture.plan;
    const int *slots = plan->wiring.slots;
    uint64_t candidates = ~wiring_mask(&plan->wiring);
    bool reads = false;
    if (plan->is_serial || !plan->is_guessed || discovery->capture.naming.is_from_library ||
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
    take_library_pins(discovery);
    take_library_size(discovery);
    discovery->capture.starts_with_init = discovery->config.starts_with_init;
    discovery->found = capture_study(&discovery->capture, is_over, &refusal);
    return true;
}

static bool study(Discovery *discovery, bool is_over, Error *error) {
    discovery->studied = moments(discovery);
    discovery->config = library_config_read(discovery->device, discovery->breadboard.mcu);
    if (!study_with(discovery, NO_SLOT, is_over, error))
        return false;
    const int rw_slot = discovery->found ? find_read_line(discovery) : NO_SLOT;
    return rw_slot == NO_SLOT || study_with(discovery, rw_slot, is_over, error);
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

/* What to do when a run is over, and has not settled the wiring. */
static ReadStatus try_again(Discovery *discovery) {
    const Plan *plan = &discovery->capture.plan;
    if (mute_busy_pins(discovery))
        return begin(discovery);
    if (discovery->found && (plan->has_text || discovery->capture.naming.is_from_library))
        return READ_END;
    if (find_miswritten_pins(discovery))
        return begin(discovery);
    discovery->guess_mattered[GUESS_POKED] = true;
    while (++discovery->guess < GUESSES)
        if (discovery->guess_mattered[discovery->guess]) {
            memset(discovery->trace.muted, 0, PORTS);
            discovery->trace.mutings = 0;
            return begin(discovery);
        }
    if (!discovery->found)
        program_truncate(discovery->compiler->program, 0, 0);
    return READ_END;
}

ReadStatus discovery_more(Discovery *discovery, Error *error) {
    McuEvent event;
    DiscoveryBus *bus = &discovery->bus;
    if (discovery->guess == GUESS_POKED)
        poke(discovery);
    mcu_run(discovery->breadboard.mcu, discovery->ns + SLICE_NS, &event);
    discovery->ns += SLICE_NS;
    const bool is_over = discovery->ns >= discovery->limit_ns || moments(discovery) == MOST_MOMENTS ||
                         mcu_has_stopped(discovery->breadboard.mcu);
    if (!bus->answers_any && bus->unusual_ns && !bus->called_usual &&
        (is_over || discovery->ns > bus->unusual_ns + 100 * MS)) {
        bus->answers_any = true;
        return begin(discovery);
    }
    if (!is_over && !is_worth_a_study(discovery))
        return READ_OK;
    if (!study(discovery, is_over, error))
        return READ_FAILED;
    const Plan *plan = &discovery->capture.plan;
    const bool has_display = discovery->found && plan->has_text;
    if ((!has_display || discovery->breadboard.bus.device_count) && find_soft_i2c(discovery, !has_display))
        return begin(discovery);
    return discovery->found && plan->is_settled ? READ_END : is_over ? try_again(discovery) : READ_OK;
}

void discovery_free(Discovery *discovery) {
    breadboard_free(&discovery->breadboard);
    capture_close(&discovery->capture);
    buffer_free(&discovery->trace.moments);
}
