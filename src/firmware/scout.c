#include "firmware/scout.h"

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

static size_t moments(const Scout *scout) {
    return BUFFER_COUNT(&scout->trace.moments, Moment);
}

static const Moment *moment_at(const Scout *scout, size_t index) {
    return BUFFER_ITEMS(&scout->trace.moments, Moment) + index;
}

static void add_moment(Scout *scout, uint64_t ns) {
    PinTrace *trace = &scout->trace;
    Moment moment = {.ns = trace->changed_ns = MAX(ns, trace->changed_ns)};
    const Calls before = trace->calls, *now = &trace->calls;
    if (moments(scout) == MOST_MOMENTS)
        return;
    mcu_calls(scout->rig.mcu, &trace->calls);
    for (size_t depth = 1; depth < MIN(before.count, now->count) &&
                           before.addresses[before.count - depth] == now->addresses[now->count - depth];
         depth++)
        moment.shared_calls++;
    memcpy(moment.lines, scout->rig.lines, sizeof moment.lines);
    memcpy(moment.outputs, scout->rig.outputs, sizeof moment.outputs);
    buffer_add(&trace->moments, &moment, sizeof moment);
}

static void record(void *context, uint64_t ns, int port, uint8_t flipped) {
    Scout *scout = context;
    scout->trace.moved[port] |= flipped;
    if (flipped & ~scout->trace.muted[port])
        add_moment(scout, ns);
}

static uint8_t guess(void *context, int port, uint8_t levels) {
    Scout *scout = context;
    const uint8_t inputs = (uint8_t)~mcu_drive(scout->rig.mcu, port).outputs,
                  released = scout->rig.pulled_up[port] & inputs;
    scout->guess_mattered[GUESS_RELEASED_HIGH] |= released != 0;
    scout->guess_mattered[GUESS_ALL_LOW] |= (levels & inputs) != 0 && moments(scout) >= FEWEST_MOMENTS;
    return (uint8_t)(scout->guess == GUESS_ALL_LOW         ? 0
                     : scout->guess == GUESS_RELEASED_HIGH ? levels | released
                                                           : levels & ~released);
}

static bool is_usual(unsigned address) {
    return address == 0x27 || address == 0x3E || address == 0x3F;
}

static bool may_be_modules(Scout *scout, unsigned address) {
    scout->bus.called_usual |= is_usual(address);
    if (!scout->bus.unusual_ns && !is_usual(address) && adapter_answers(ADAPTER_PCF8574, address))
        scout->bus.unusual_ns = scout->ns + SLICE_NS;
    if (scout->options.i2c_address != NOT_GIVEN)
        return light_answers(address) || (int)address == scout->options.i2c_address;
    return light_answers(address) ||
           (scout->bus.answers_any ? adapter_answers(ADAPTER_PCF8574, address) : is_usual(address));
}

static const BusDevice *stand_in(void *context, unsigned address, bool is_answered) {
    Scout *scout = context;
    scout->bus.addressed[address] = true;
    return !is_answered && may_be_modules(scout, address) ? &scout->bus.stand_in : NULL;
}

/* As a module that is never busy. */
static uint8_t answer_ready(void *context) {
    (void)context;
    return 0;
}

static void write_backpacks(void *chip, uint8_t byte, bool opens) {
    ScoutBus *bus = chip;
    for (AdapterKind kind = 0; kind < I2C_EXPANDER_KINDS; kind++)
        bus_write(&bus->backpacks[kind], BUS_BACKPACK, byte, opens);
}

/* A driver that scans the bus finds the usual backpack, as some tell its kind by reading it back. One that
 * has just named a register gets what it wrote there. Any other reads 0, which is BF=0 on any wiring. */
static uint8_t read_backpacks(void *chip, bool opens) {
    ScoutBus *bus = chip;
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
    ((Scout *)context)->has_printed = true;
}

/* From reset. Returns READ_OK. */
static ReadStatus begin(Scout *scout) {
    /* Of each kind of chip, a board that has R/W. */
    static const int usual[I2C_EXPANDER_KINDS] = {BACKPACK_COMMON, BACKPACK_WIDEHK, BACKPACK_RGB_SHIELD};
    scout->ns = scout->trace.changed_ns = scout->studied = 0;
    buffer_truncate(&scout->trace.moments, 0);
    rig_start(&scout->rig, scout->device, scout->parts, NULL,
              &(RigHooks){scout, record, guess, answer_ready, stand_in, note_printing, NULL});
    scout->rig.shows_intent = true;
    memcpy(scout->rig.miswritten, scout->miswritten, PORTS);
    if (scout->guess == GUESS_RELEASED_HIGH) {
        memset(scout->rig.pulled_up, 0xFF, PORTS);
        memset(scout->rig.lines, 0xFF, PORTS);
    }
    for (AdapterKind kind = 0; kind < I2C_EXPANDER_KINDS; kind++)
        scout->bus.backpacks[kind] = bus_new(backpack_at(usual[kind]), BUS_ANY_ADDRESS);
    scout->bus.stand_in = (BusDevice){BUS_BACKPACK, &scout->bus, write_backpacks, read_backpacks};
    add_moment(scout, 0);
    if (scout->soft_scl != scout->soft_sda)
        rig_bit_bang(&scout->rig, scout->soft_scl, scout->soft_sda);
    return READ_OK;
}

bool scout_start(Scout *scout, Error *error) {
    const Device *device = scout->device;
    Buffer pins = {0};
    bool good = true;
    for (const char *item = scout->options.pins; *item && good; item += *item == ',') {
        const char *end = item + strcspn(item, ","), *equals = memchr(item, '=', (size_t)(end - item));
        const Span value = span_trim((Span){equals ? equals + 1 : end, end});
        const int pin = pinout_find(device->pinout, value);
        const bool is_mcus = pin < ADC_ONLY && model_has_pin(device->model, pin);
        if (!is_mcus && span_length(value) && (is_digit(*value.at) || pin != NO_PIN))
            good = FAIL(error, "%spins names the pin '%.*s', which an %s does not have.",
                        cure_option_lead(scout->options.errors_at_console), (int)MIN(span_length(value), 40),
                        value.at, model_name(device->model).s);
        if (is_mcus)
            pin_set(scout->named, pin, true);
        buffer_printf(&pins, "%.*s%s%s", (int)((is_mcus ? value.at : end) - item), item,
                      is_mcus ? device_pin_name(device, pin).s : "", *end ? "," : "");
        item = end;
    }
    snprintf(scout->options.pins, sizeof scout->options.pins, "%s", buffer_string(&pins));
    buffer_free(&pins);
    begin(scout);
    return good;
}

/* The pins that were named, told or moved, and as far as there is room, the outputs that have not moved. */
static void choose_channels(const Scout *scout, uint8_t chosen[PORTS]) {
    int count = 0;
    for (int port = 0; port < PORTS; port++)
        chosen[port] = (uint8_t)(scout->named[port] | (scout->trace.moved[port] & ~scout->trace.muted[port]));
    for (Role role = 0; role < MODULE_ROLES && scout->told.pins[ROLE_E] != NO_PIN; role++)
        if (scout->told.pins[role] != NO_PIN)
            pin_set(chosen, scout->told.pins[role], true);
    for (int port = 0; port < PORTS; port++)
        count += __builtin_popcount(chosen[port]);
    for (int pin = 0; pin < PORT_PINS && count < SLOT_LOW; pin++)
        if (mcu_drive(scout->rig.mcu, pin / 8).outputs >> pin % 8 & 1 &&
            !pin_is_set(scout->trace.moved, pin) && !pin_is_set(chosen, pin)) {
            pin_set(chosen, pin, true);
            count++;
        }
}

static void add_samples(Scout *scout) {
    Waves *waves = &scout->capture.waves;
    uint8_t shared_calls = 0;
    waves->empty = 0;
    for (size_t i = 0; i < moments(scout); i++) {
        const Moment *moment = moment_at(scout, i);
        uint64_t levels = 0;
        for (int slot = 0; slot < WAVES_SLOTS && scout->pins[slot] != NO_PIN; slot++)
            levels |= (uint64_t)pin_is_set(moment->lines, scout->pins[slot]) << slot;
        waves_emit(waves, (int64_t)moment->ns, levels);
        shared_calls = MIN(shared_calls, moment->shared_calls);
        if (BUFFER_COUNT(&waves->samples, Sample) == waves->shared_calls.length)
            continue;
        buffer_add_byte(&waves->shared_calls, shared_calls);
        shared_calls = UINT8_MAX;
    }
}

/* Makes a capture of the trace. */
static bool lay_out(Scout *scout, Error *error) {
    static const WaveFormat format = {.state_size = 1};
    Capture *capture = &scout->capture;
    Waves *waves = &capture->waves;
    uint8_t chosen[PORTS];
    int order[PORT_PINS];
    capture_close(capture);
    program_truncate(scout->compiler->program, 0, 0);
    capture_open(capture, &format, scout->reader, &scout->options, scout->compiler);
    choose_channels(scout, chosen);
    /* Lines that are side by side on the board may be on different ports. */
    pinout_order(scout->device->pinout, order);
    for (int i = 0; i < PORT_PINS; i++) {
        const int pin = order[i];
        if (!pin_is_set(chosen, pin))
            continue;
        const Label name = device_pin_name(scout->device, pin);
        waves_add_channel(waves,
                          &(Channel){.name = waves_intern(waves, (Span){name.s, name.s + strlen(name.s)}),
                                     .key = (size_t)pin,
                                     .index = -1},
                          error);
    }
    if (!names_read(waves, capture->options.pins, &capture->naming, error))
        return false;
    names_give_slots(waves, &capture->naming);
    for (int slot = 0; slot < WAVES_SLOTS; slot++)
        scout->pins[slot] = NO_PIN;
    for (size_t i = 0; i < waves_count(waves); i++)
        if (waves_channel(waves, i)->slot != NO_SLOT)
            scout->pins[waves_channel(waves, i)->slot] = (int)waves_channel(waves, i)->key;
    add_samples(scout);
    return true;
}

/* The pins that the library was given count for the roles that --pins leaves open, once its E has moved. */
static void take_told_pins(Scout *scout) {
    Naming *naming = &scout->capture.naming;
    const int *pins = scout->told.pins;
    Wiring told = naming->given;
    if (pins[ROLE_E] == NO_PIN || !pin_is_set(scout->trace.moved, pins[ROLE_E]))
        return;
    for (Role role = 0; role < MODULE_ROLES; role++) {
        if (wiring_has(&naming->given, role) && role != ROLE_E2)
            return;
        for (int slot = 0; slot < WAVES_SLOTS && pins[role] != NO_PIN; slot++)
            told.slots[role] = scout->pins[slot] == pins[role] ? slot : told.slots[role];
    }
    /* A pin that has two roles is no wiring at all. */
    int roles = 0;
    for (Role role = 0; role < ROLE_COUNT; role++)
        roles += wiring_has(&told, role);
    naming->is_told = wiring_is_complete(&told) && __builtin_popcountll(wiring_mask(&told)) == roles;
    naming->given = naming->is_told ? told : naming->given;
}

/* A size that the program names is the module's, if the default has no room for it. */
static void take_told_size(Scout *scout) {
    const Told *told = &scout->told;
    const Label line = label_printf("module %dx%d", told->columns, told->rows);
    Module module;
    Error never;
    const bool exists = module_find(&module, strchr(line.s, ' ') + 1);
    if (scout->options.module_given || !told->rows || (exists && module.units > 1))
        return;
    /* For a real module of one row, the note that suggests it is still wanted. */
    scout->capture.options.module_given = !exists || module.rows > 1 || module.columns > 16;
    if (!exists || (module.columns <= 16 && module.rows <= 2))
        return;
    compiler_line(scout->compiler, (Span){line.s, line.s + strlen(line.s)}, &never);
    program_remark(scout->compiler->program, DIAG_MODULE_SIZE,
                   "the program names a %s, so that is the module.", module.name);
}

/* Two pins on which the address of a backpack or a part goes out, with nothing there to acknowledge it. */
static bool find_soft_i2c(Scout *scout, bool needs_backpack) {
    enum { SLOTS = 32 };
    const Buffer *samples = &scout->capture.waves.samples;
    for (int pair = 0; pair < SLOTS * SLOTS && !mcu_uses_twi(scout->rig.mcu) && !scout->rig.is_bit_banged;
         pair++) {
        I2c i2c = {.scl_slot = pair / SLOTS, .sda_slot = pair % SLOTS};
        unsigned calls = 0, others = 0;
        if (i2c.scl_slot == i2c.sda_slot || scout->pins[i2c.scl_slot] == NO_PIN ||
            scout->pins[i2c.sda_slot] == NO_PIN ||
            !pin_is_set(scout->trace.moved, scout->pins[i2c.scl_slot]) ||
            !pin_is_set(scout->trace.moved, scout->pins[i2c.sda_slot]))
            continue;
        for (size_t i = 0; i < BUFFER_COUNT(samples, Sample) && others <= calls; i++) {
            uint8_t byte;
            const I2cEvent event = i2c_sample(&i2c, BUFFER_ITEMS(samples, Sample)[i].levels, &byte);
            const bool is_known =
                event != I2C_NOTHING && ((needs_backpack && adapter_answers(ADAPTER_PCF8574, i2c.address)) ||
                                         bus_acknowledges(&scout->rig.bus, i2c.address));
            calls += event == I2C_UNANSWERED && is_known;
            others += event != I2C_NOTHING && !is_known;
        }
        if (calls > others) {
            scout->soft_scl = scout->pins[i2c.scl_slot];
            scout->soft_sda = scout->pins[i2c.sda_slot];
            return true;
        }
    }
    return false;
}

bool scout_is_open_drain(const Scout *scout, int pin) {
    return pin_is_set(scout->rig.ever_output, pin) && !pin_is_set(scout->rig.ever_high, pin) &&
           !scout->capture.naming.is_told;
}

void scout_describe_activity(const Scout *scout, Buffer *text) {
    const char *lead = "It moved ";
    for (int pin = 0, count = 0; pin < PORT_PINS; pin++)
        if (pin_is_set(scout->trace.moved, pin) && ++count <= 16) {
            buffer_printf(text, "%s%s", lead, device_pin_name(scout->device, pin).s);
            lead = ", ";
        }
    buffer_printf(text, "%s", *lead == ',' ? "" : "It moved no pin");
    lead = "; it called I2C address ";
    for (unsigned address = 0, count = 0; address < I2C_ADDRESSES; address++)
        if (scout->bus.addressed[address] && ++count <= 8) {
            buffer_printf(text, "%s%02X", lead, address);
            lead = ", ";
        }
    buffer_printf(text, "%s", scout->has_printed ? "; it printed on the UART" : "");
}

/* When the trace is full too soon, leaves out the busiest pins that are not known to be the module's. */
static bool mute_busy_pins(Scout *scout) {
    const uint64_t wired = scout->found ? scout->capture.waves.wanted : 0;
    const Sample *samples = BUFFER_ITEMS(&scout->capture.waves.samples, Sample);
    size_t changes[WAVES_SLOTS] = {0};
    bool has_muted = false;
    if (moments(scout) < MOST_MOMENTS || scout->trace.mutings++ >= MOST_MUTINGS)
        return false;
    for (size_t i = 1; i < BUFFER_COUNT(&scout->capture.waves.samples, Sample); i++)
        for (uint64_t flipped = (samples[i].levels ^ samples[i - 1].levels) & ~wired; flipped;
             flipped &= flipped - 1)
            changes[__builtin_ctzll(flipped)]++;
    for (int slot = 0; slot < WAVES_SLOTS; slot++)
        if (changes[slot] > MOST_MOMENTS / 32 && !pin_is_set(scout->named, scout->pins[slot])) {
            pin_set(scout->trace.muted, scout->pins[slot], true);
            has_muted = true;
        }
    return has_muted;
}

static bool is_worth_a_study(const Scout *scout) {
    const size_t count = moments(scout);
    return count >= MAX(FEWEST_MOMENTS, scout->studied * 3 / 2) &&
           (count >= PLENTY_MOMENTS || scout->ns >= scout->trace.changed_ns + PAUSE_NS);
}

/* Types at the UART, and turns over each pin that has never been an output, five times a second. */
static void poke(Scout *scout) {
    static const char typed[] = "Hello there 123\n";
    const uint64_t slice = scout->ns / SLICE_NS;
    mcu_receive(scout->rig.mcu, (uint8_t)typed[slice % (sizeof typed - 1)]);
    for (int pin = 0; pin < PORT_PINS && slice % 10 == 9; pin++)
        if (!pin_is_set(scout->rig.pulled_up, pin) && !pin_is_set(scout->parts->pins, pin))
            mcu_input(scout->rig.mcu, pin, slice / 10 % 2 ? SUPPLY_MV : 0);
}

/* However rare its reads, a program gives R/W away: that pin alone is high just when it has made the data
 * lines inputs. */
static int find_read_line(const Scout *scout) {
    const Plan *plan = &scout->capture.plan;
    const int *slots = plan->wiring.slots;
    uint64_t candidates = ~wiring_mask(&plan->wiring);
    bool reads = false;
    if (plan->is_serial || !plan->is_guessed || scout->capture.naming.is_told ||
        scout->capture.naming.tied_low >> ROLE_RW & 1 || wiring_has(&plan->wiring, ROLE_RW))
        return NO_SLOT;
    for (size_t i = 1; i < moments(scout) && candidates; i++) {
        const Moment *before = moment_at(scout, i - 1);
        const int e = scout->pins[slots[ROLE_E]];
        if (!pin_is_set(before->lines, e) || pin_is_set(moment_at(scout, i)->lines, e) ||
            !pin_is_set(before->outputs, e))
            continue;
        const bool is_read = !pin_is_set(before->outputs, scout->pins[slots[ROLE_D4]]);
        reads |= is_read;
        for (int slot = 0; slot < WAVES_SLOTS; slot++)
            if (scout->pins[slot] == NO_PIN || pin_is_set(before->lines, scout->pins[slot]) != is_read)
                candidates &= ~slot_bit(slot);
    }
    return reads && candidates ? __builtin_ctzll(candidates) : NO_SLOT;
}

static bool study_with(Scout *scout, int rw_slot, bool is_over, Error *error) {
    Error refusal;
    if (!lay_out(scout, error))
        return false;
    if (rw_slot != NO_SLOT)
        scout->capture.naming.given.slots[ROLE_RW] = rw_slot;
    take_told_pins(scout);
    take_told_size(scout);
    scout->capture.starts_with_init = scout->told.starts_with_init;
    scout->found = capture_study(&scout->capture, is_over, &refusal);
    return true;
}

static bool study(Scout *scout, bool is_over, Error *error) {
    scout->studied = moments(scout);
    scout->told = told_read(scout->device, scout->rig.mcu);
    if (!study_with(scout, NO_SLOT, is_over, error))
        return false;
    const int rw_slot = scout->found ? find_read_line(scout) : NO_SLOT;
    return rw_slot == NO_SLOT || study_with(scout, rw_slot, is_over, error);
}

/* An output that is let go is taken for high, until the program writes it high. If it then moves, it was
 * meant to be low before. */
static bool find_miswritten_pins(Scout *scout) {
    bool are_new = false;
    for (int port = 0; port < PORTS; port++) {
        const uint8_t pins =
            scout->rig.written_as_input[port] & scout->rig.ever_output[port] & scout->trace.moved[port];
        are_new |= (pins & ~scout->miswritten[port]) != 0;
        scout->miswritten[port] |= pins;
    }
    return are_new;
}

/* What to do when a run is over, and has not settled the wiring. */
static ReadStatus try_again(Scout *scout) {
    const Plan *plan = &scout->capture.plan;
    if (mute_busy_pins(scout))
        return begin(scout);
    if (scout->found && (plan->has_text || scout->capture.naming.is_told))
        return READ_END;
    if (find_miswritten_pins(scout))
        return begin(scout);
    scout->guess_mattered[GUESS_POKED] = true;
    while (++scout->guess < GUESSES)
        if (scout->guess_mattered[scout->guess]) {
            memset(scout->trace.muted, 0, PORTS);
            scout->trace.mutings = 0;
            return begin(scout);
        }
    if (!scout->found)
        program_truncate(scout->compiler->program, 0, 0);
    return READ_END;
}

ReadStatus scout_more(Scout *scout, Error *error) {
    McuEvent event;
    ScoutBus *bus = &scout->bus;
    if (scout->guess == GUESS_POKED)
        poke(scout);
    mcu_run(scout->rig.mcu, scout->ns + SLICE_NS, &event);
    scout->ns += SLICE_NS;
    const bool is_over =
        scout->ns >= scout->limit_ns || moments(scout) == MOST_MOMENTS || mcu_has_stopped(scout->rig.mcu);
    if (!bus->answers_any && bus->unusual_ns && !bus->called_usual &&
        (is_over || scout->ns > bus->unusual_ns + 100 * MS)) {
        bus->answers_any = true;
        return begin(scout);
    }
    if (!is_over && !is_worth_a_study(scout))
        return READ_OK;
    if (!study(scout, is_over, error))
        return READ_FAILED;
    const Plan *plan = &scout->capture.plan;
    const bool has_display = scout->found && plan->has_text;
    if ((!has_display || scout->rig.bus.device_count) && find_soft_i2c(scout, !has_display))
        return begin(scout);
    return scout->found && plan->is_settled ? READ_END : is_over ? try_again(scout) : READ_OK;
}

void scout_free(Scout *scout) {
    rig_free(&scout->rig);
    capture_close(&scout->capture);
    buffer_free(&scout->trace.moments);
}
