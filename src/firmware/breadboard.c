#include "firmware/breadboard.h"

static bool has_target(const Breadboard *breadboard) {
    return breadboard->is_bit_banged || runner_uses_i2c(breadboard->runner);
}

/* A pin that is set high and then low as an input is being written as if it were an output. One of the SPI's
 * or the TWI's shows whichever has changed last, the bus or the port. */
static unsigned intended(Breadboard *breadboard, int port, PortDrive drive, unsigned levels) {
    const PortPlan plan = RUNNER(breadboard->runner, port_plan, port);
    const unsigned rewritten = plan.written ^ breadboard->written[port];
    breadboard->ever_output[port] |= breadboard->outputs[port] = drive.outputs;
    breadboard->ever_high[port] |= plan.written | (plan.on_bus & plan.bus_levels);
    breadboard->written_as_input[port] |=
        (uint8_t)(breadboard->miswritten[port] | (rewritten & plan.written));
    breadboard->written_as_input[port] &= (uint8_t)~drive.outputs;
    breadboard->written_last[port] = (uint8_t)((breadboard->written_last[port] | rewritten) & plan.on_bus &
                                               ~(unsigned)(plan.bus_levels ^ breadboard->bus_levels[port]));
    breadboard->written[port] = plan.written;
    breadboard->bus_levels[port] = plan.bus_levels;
    const unsigned of_port = (breadboard->written_as_input[port] & ~(unsigned)plan.on_bus) |
                             breadboard->written_last[port],
                   of_bus = plan.on_bus & ~of_port;
    return (levels & ~(of_port | of_bus)) | (plan.written & of_port) | (plan.bus_levels & of_bus);
}

/* Returns the lines that have changed. */
static uint8_t settle(Breadboard *breadboard, uint64_t ns, int port) {
    const PortDrive drive = RUNNER(breadboard->runner, drive, port);
    breadboard->pulled_up[port] |= (uint8_t)(drive.outputs & ~breadboard->unpulled[port]);
    const unsigned held =
        breadboard->holds_sda && port == breadboard->sda / 8 ? 1U << breadboard->sda % 8 : 0;
    const unsigned inputs = ~(unsigned)drive.outputs;
    const unsigned levels =
        (drive.levels | (breadboard->pulled_up[port] & inputs)) & ~(breadboard->needs_drive[port] & inputs);
    const uint8_t flipped =
        (uint8_t)(((breadboard->shows_intent ? intended(breadboard, port, drive, levels) : levels) & ~held) ^
                  breadboard->lines[port]);
    breadboard->lines[port] ^= flipped;
    if (flipped)
        breadboard->hooks.changed(breadboard->hooks.context, ns, port, flipped);
    return flipped;
}

static void follow_i2c(Breadboard *breadboard) {
    uint8_t byte;
    const I2cEvent event = i2c_sample(&breadboard->i2c,
                                      pin_is_set(breadboard->lines, breadboard->scl) |
                                          (unsigned)pin_is_set(breadboard->lines, breadboard->sda) << 1,
                                      &byte);
    const bool opens = breadboard->i2c.written == 1;
    if (event == I2C_WRITE && breadboard->stand_in)
        breadboard->stand_in->write(breadboard->stand_in->chip, byte, opens);
    else if (event == I2C_WRITE)
        bus_write(&breadboard->bus, breadboard->i2c.address, byte, opens);
}

static uint8_t read_byte(Breadboard *breadboard) {
    const bool opens = breadboard->i2c.written == 0;
    return breadboard->stand_in ? breadboard->stand_in->read(breadboard->stand_in->chip, opens)
                                : bus_read(&breadboard->bus, breadboard->i2c.address,
                                           breadboard->hooks.probe(breadboard->hooks.context), opens)
                                      .byte;
}

static bool acknowledge(Breadboard *breadboard, unsigned address) {
    const bool is_answered = bus_acknowledges(&breadboard->bus, address);
    breadboard->stand_in = breadboard->hooks.called(breadboard->hooks.context, address, is_answered);
    return is_answered || breadboard->stand_in;
}

/* What the target does with SDA for the clock that comes next. */
static bool must_hold_sda(Breadboard *breadboard) {
    const I2c *i2c = &breadboard->i2c;
    if (i2c->phase == I2C_READING && i2c->bits == 0)
        breadboard->reply = read_byte(breadboard);
    if (i2c->phase == I2C_READING)
        return i2c->bits < 8 && !(breadboard->reply << i2c->bits & 0x80);
    return i2c->bits == 8 && (i2c->phase == I2C_WRITING ||
                              (i2c->phase == I2C_ADDRESS && acknowledge(breadboard, i2c->shift >> 1 & 0x7F)));
}

static void changed(void *context, uint64_t ns, int port) {
    Breadboard *breadboard = context;
    const bool was_high = pin_is_set(breadboard->lines, breadboard->scl);
    if (breadboard->hooks.touched)
        breadboard->hooks.touched(breadboard->hooks.context, port);
    wired_follow(&breadboard->parts, ns, port);
    if (!settle(breadboard, ns, port))
        return;
    follow_i2c(breadboard);
    if (!has_target(breadboard) || !was_high || pin_is_set(breadboard->lines, breadboard->scl))
        return;
    breadboard->scl_period_ns = ns - breadboard->scl_fall_ns;
    breadboard->scl_fall_ns = ns;
    breadboard->holds_sda = must_hold_sda(breadboard);
    settle(breadboard, ns, breadboard->sda / 8);
    follow_i2c(breadboard);
}

static uint8_t sense(void *context, int port, uint8_t levels) {
    const Breadboard *breadboard = context;
    const unsigned kept = RUNNER(breadboard->runner, drive, port).outputs | breadboard->parts.set.pins[port];
    uint8_t ports[PORTS] = {0};
    ports[port] = (uint8_t)((levels & kept) |
                            (breadboard->hooks.answer(breadboard->hooks.context, port, levels) & ~kept));
    if (has_target(breadboard)) {
        pin_set(ports, breadboard->scl, pin_is_set(breadboard->lines, breadboard->scl));
        pin_set(ports, breadboard->sda, pin_is_set(breadboard->lines, breadboard->sda));
    }
    return ports[port];
}

static void sent(void *context, uint8_t byte) {
    const Breadboard *breadboard = context;
    breadboard->hooks.sent(breadboard->hooks.context, byte);
}

static void samples(void *context, int input, int32_t mv) {
    const Breadboard *breadboard = context;
    if (breadboard->hooks.samples)
        breadboard->hooks.samples(breadboard->hooks.context, input, mv);
}

static void ring(void *context, uint64_t ns) {
    wired_update(&((Breadboard *)context)->parts, ns);
}

static void move_i2c(void *context, int scl, int sda) {
    Breadboard *breadboard = context;
    breadboard->scl = scl;
    breadboard->sda = sda;
}

void breadboard_free(Breadboard *breadboard) {
    if (breadboard->runner)
        breadboard->runner->kind->free(breadboard->runner);
    part_set_free(&breadboard->parts.set);
}

void breadboard_start(Breadboard *breadboard, const Device *device, const PartSet *parts, const Bus *bus,
                      const BreadboardHooks *hooks) {
    breadboard_free(breadboard);
    *breadboard = (Breadboard){.hooks = *hooks,
                               .bus = bus ? *bus : (Bus){.address = BUS_NO_ADDRESS},
                               .scl = MAX(device->scl, 0),
                               .sda = MAX(device->sda, 0),
                               .i2c = {.scl_slot = 0, .sda_slot = 1}};
    breadboard->runner = device->target->kind->start(
        device, &(RunHooks){breadboard, changed, sense, sent, ring, samples, move_i2c});
    wired_start(&breadboard->parts, parts, breadboard->runner, &breadboard->bus);
}

void breadboard_bit_bang(Breadboard *breadboard, int scl, int sda) {
    breadboard->scl = scl;
    breadboard->sda = sda;
    breadboard->is_bit_banged = true;
    for (int i = 0; i < 2; i++) {
        pin_set(breadboard->pulled_up, i ? sda : scl, true);
        changed(breadboard, 0, (i ? sda : scl) / 8);
    }
}
