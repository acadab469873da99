#include "firmware/scout.h"

#include "base/words.h"
#include "script/lexer.h"

#include <stdio.h>

#define SLICE_NS (20 * MS)
#define PAUSE_NS (60 * MS)
enum { LAST_MCP23017_REGISTER = 0x15, RGB_SHIELD_KEYS = 0x1F };
enum { FEWEST_MOMENTS = 100, PLENTY_MOMENTS = 8192, MOST_MOMENTS = 65536 };

typedef struct {
    uint64_t ns;
    uint8_t lines[PORTS];
} Moment;

static size_t moments(const Scout *scout) {
    return BUFFER_COUNT(&scout->trace, Moment);
}

static void record(void *context, uint64_t ns, int port, uint8_t flipped) {
    Scout *scout = context;
    Moment moment = {.ns = scout->changed_ns = MAX(ns, scout->changed_ns)};
    memcpy(moment.lines, scout->rig.lines, sizeof moment.lines);
    scout->active[port] |= flipped;
    if (moments(scout) < MOST_MOMENTS)
        buffer_add(&scout->trace, &moment, sizeof moment);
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

static bool acknowledges(void *context, unsigned address) {
    Scout *scout = context;
    scout->addressed[address] = true;
    scout->called_usual |= is_usual(address);
    if (!scout->unusual_ns && !is_usual(address) && adapter_answers(ADAPTER_PCF8574, address))
        scout->unusual_ns = scout->ns + SLICE_NS;
    if (scout->options.i2c_address != NOT_GIVEN)
        return light_answers(address) || (int)address == scout->options.i2c_address;
    return light_answers(address) ||
           (scout->answers_any ? adapter_answers(ADAPTER_PCF8574, address) : is_usual(address));
}

static void write_adapters(void *context, uint8_t byte, bool opens) {
    Scout *scout = context;
    uint16_t states[ADAPTER_MOST_STATES];
    for (AdapterKind kind = 0; kind < ADAPTER_NATIVE; kind++) {
        if (opens)
            adapter_begin(&scout->adapters[kind]);
        adapter_write(&scout->adapters[kind], byte, states);
    }
}

/* A driver that scans the bus finds the usual backpack, as some tell its kind by reading it back. One that
 * has just named a register gets what it wrote there. Any other reads 0, which is BF=0 on any wiring. */
static uint8_t read_ready(void *context) {
    Scout *scout = context;
    const Backpack *usual = backpack_at(BACKPACK_COMMON);
    const unsigned last = scout->adapters[ADAPTER_PCF8574].latch;
    const Pins pins = backpack_pins(usual, last);
    int shift;
    if (scout->addressed[0x20] && scout->addressed[0x27])
        return (uint8_t)(backpack_sense(usual, last, pins & PIN_RW && pins & PIN_E ? 0 : pins) &
                         ~(1U << usual->light));
    if (last > LAST_MCP23017_REGISTER)
        return 0;
    const bool has_two_ports = last == 1 || last >= MCP_REGISTERS;
    return adapter_read(&scout->adapters[has_two_ports ? ADAPTER_MCP23017 : ADAPTER_MCP23008],
                        has_two_ports ? RGB_SHIELD_KEYS : 0, &shift);
}

static void note_printing(void *context, uint8_t byte) {
    (void)byte;
    ((Scout *)context)->has_printed = true;
}

static bool begin(Scout *scout, Error *error) {
    scout->ns = scout->changed_ns = scout->studied = 0;
    buffer_truncate(&scout->trace, 0);
    if (!rig_start(&scout->rig, scout->device,
                   &(RigHooks){scout, record, guess, acknowledges, read_ready, write_adapters, note_printing},
                   error))
        return false;
    if (scout->guess == GUESS_RELEASED_HIGH) {
        memset(scout->rig.pulled_up, 0xFF, PORTS);
        memset(scout->rig.lines, 0xFF, PORTS);
    }
    for (AdapterKind kind = 0; kind < ADAPTER_NATIVE; kind++)
        scout->adapters[kind] = adapter_new(kind);
    record(scout, 0, 0, 0);
    if (scout->soft_scl != scout->soft_sda)
        rig_bit_bang(&scout->rig, scout->soft_scl, scout->soft_sda);
    mcu_input(scout->rig.mcu, pinout_at(scout->device->pinout->analog, 0), 5000);
    return true;
}

bool scout_start(Scout *scout, Error *error) {
    Buffer pins = {0};
    bool good = begin(scout, error);
    for (const char *item = scout->options.pins; *item && good; item += *item == ',') {
        const char *end = item + strcspn(item, ","), *equals = memchr(item, '=', (size_t)(end - item));
        const Span value = span_trim((Span){equals ? equals + 1 : end, end});
        const int pin = pinout_find(scout->device->pinout, value);
        const bool is_mcus = pin < ADC_ONLY && mcu_has_pin(scout->rig.mcu, pin);
        if (!is_mcus && span_length(value) && (is_digit(*value.at) || pin != NO_PIN))
            good = FAIL(error, "--pins names the pin '%.*s', which an %s does not have.",
                        (int)MIN(span_length(value), 40), value.at, scout->device->mcu.s);
        if (is_mcus)
            pin_set(scout->named, pin, true);
        buffer_printf(&pins, "%.*s%s%s", (int)((is_mcus ? value.at : end) - item), item,
                      is_mcus ? pin_name(pin).s : "", *end ? "," : "");
        item = end;
    }
    snprintf(scout->options.pins, sizeof scout->options.pins, "%s", buffer_string(&pins));
    buffer_free(&pins);
    return good;
}

/* Makes a capture of the trace, whose channels are the pins that were named or have moved. */
static bool lay_out(Scout *scout, Error *error) {
    static const WaveFormat format = {.state_size = 1};
    Capture *capture = &scout->capture;
    Waves *waves = &capture->waves;
    capture_close(capture);
    program_truncate(scout->compiler->program, 0, 0);
    capture_open(capture, &format, scout->reader, &scout->options, scout->compiler);
    for (int pin = 0; pin < PORT_PINS; pin++) {
        const Label name = pin_name(pin);
        if (pin_is_set(scout->named, pin) || pin_is_set(scout->active, pin))
            waves_add_channel(waves,
                              &(Channel){.name = waves_intern(waves, (Span){name.s, name.s + 3}),
                                         .key = (size_t)pin,
                                         .index = -1,
                                         .slot = NO_SLOT},
                              error);
    }
    if (!names_read(waves, capture->options.pins, &capture->naming, error))
        return false;
    names_give_slots(waves, &capture->naming);
    int slots = 0;
    for (int slot = 0; slot < WAVES_SLOTS; slot++)
        scout->pins[slot] = NO_PIN;
    for (size_t i = 0; i < waves_count(waves); i++)
        if (waves_channel(waves, i)->slot != NO_SLOT) {
            scout->pins[waves_channel(waves, i)->slot] = (int)waves_channel(waves, i)->key;
            slots++;
        }
    waves->empty = 0;
    for (size_t i = 0; i < moments(scout); i++) {
        const Moment *moment = BUFFER_ITEMS(&scout->trace, Moment) + i;
        uint64_t levels = 0;
        for (int slot = 0; slot < slots; slot++)
            levels |= (uint64_t)pin_is_set(moment->lines, scout->pins[slot]) << slot;
        waves_emit(waves, (int64_t)moment->ns, levels);
    }
    return true;
}

/* Two pins on which a backpack's address goes out, with nothing there to acknowledge it. */
static bool find_soft_i2c(Scout *scout) {
    enum { SLOTS = 16 };
    const Buffer *samples = &scout->capture.waves.samples;
    for (int pair = 0; pair < SLOTS * SLOTS && !mcu_uses_twi(scout->rig.mcu) && !scout->rig.is_bit_banged;
         pair++) {
        I2c i2c = {.scl_slot = pair / SLOTS, .sda_slot = pair % SLOTS};
        unsigned calls = 0, others = 0;
        if (i2c.scl_slot == i2c.sda_slot || scout->pins[i2c.scl_slot] == NO_PIN ||
            scout->pins[i2c.sda_slot] == NO_PIN)
            continue;
        for (size_t i = 0; i < BUFFER_COUNT(samples, Sample) && others <= calls; i++) {
            uint8_t byte;
            const I2cEvent event = i2c_sample(&i2c, BUFFER_ITEMS(samples, Sample)[i].levels, &byte);
            calls += event == I2C_UNANSWERED && adapter_answers(ADAPTER_PCF8574, i2c.address);
            others += event != I2C_NOTHING && !adapter_answers(ADAPTER_PCF8574, i2c.address);
        }
        if (calls > others) {
            scout->soft_scl = scout->pins[i2c.scl_slot];
            scout->soft_sda = scout->pins[i2c.sda_slot];
            return true;
        }
    }
    return false;
}

static void describe_doings(Scout *scout) {
    Buffer *text = &scout->doings;
    const char *lead = "It moved ";
    for (int pin = 0, count = 0; pin < PORT_PINS; pin++)
        if (pin_is_set(scout->active, pin) && ++count <= 16) {
            buffer_printf(text, "%s%s", lead, pin_name(pin).s);
            lead = ", ";
        }
    buffer_printf(text, "%s", text->length ? "" : "It moved no pin");
    lead = "; it called I2C address ";
    for (unsigned address = 0, count = 0; address < I2C_ADDRESSES; address++)
        if (scout->addressed[address] && ++count <= 8) {
            buffer_printf(text, "%s%02X", lead, address);
            lead = ", ";
        }
    buffer_printf(text, "%s", scout->has_printed ? "; it printed on the UART" : "");
}

static bool is_worth_a_study(const Scout *scout) {
    const size_t count = moments(scout);
    return count >= MAX(FEWEST_MOMENTS, scout->studied * 3 / 2) &&
           (count >= PLENTY_MOMENTS || scout->ns >= scout->changed_ns + PAUSE_NS);
}

/* Types at the UART, and turns over each pin that has never been an output, five times a second. */
static void poke(Scout *scout) {
    static const char typed[] = "Hello there 123\n";
    const uint64_t slice = scout->ns / SLICE_NS;
    mcu_receive(scout->rig.mcu, (uint8_t)typed[slice % (sizeof typed - 1)]);
    for (int pin = 0; pin < PORT_PINS && slice % 10 == 9; pin++)
        if (!pin_is_set(scout->rig.pulled_up, pin))
            mcu_input(scout->rig.mcu, pin, slice / 10 % 2 ? 5000 : 0);
}

ReadStatus scout_more(Scout *scout, Error *error) {
    Mishap mishap;
    Error refusal;
    if (scout->guess == GUESS_POKED)
        poke(scout);
    mcu_run(scout->rig.mcu, scout->ns + SLICE_NS, &mishap);
    scout->ns += SLICE_NS;
    const bool is_over =
        scout->ns >= scout->limit_ns || moments(scout) == MOST_MOMENTS || mcu_has_stopped(scout->rig.mcu);
    if (!scout->answers_any && scout->unusual_ns && !scout->called_usual &&
        (is_over || scout->ns > scout->unusual_ns + 100 * MS)) {
        scout->answers_any = true;
        return begin(scout, error) ? READ_OK : READ_FAILED;
    }
    if (!is_over && !is_worth_a_study(scout))
        return READ_OK;
    scout->studied = moments(scout);
    if (!lay_out(scout, error))
        return READ_FAILED;
    scout->found = capture_study(&scout->capture, is_over, &refusal);
    const bool is_sure = scout->found && !scout->capture.plan.is_serial;
    if (!is_sure && find_soft_i2c(scout))
        return begin(scout, error) ? READ_OK : READ_FAILED;
    if (scout->found || !is_over)
        return scout->found ? READ_END : READ_OK;
    scout->guess_mattered[GUESS_POKED] = true;
    while (++scout->guess < GUESSES)
        if (scout->guess_mattered[scout->guess])
            return begin(scout, error) ? READ_OK : READ_FAILED;
    program_truncate(scout->compiler->program, 0, 0);
    describe_doings(scout);
    return READ_END;
}

void scout_free(Scout *scout) {
    mcu_free(scout->rig.mcu);
    capture_close(&scout->capture);
    buffer_free(&scout->trace);
    buffer_free(&scout->doings);
}
