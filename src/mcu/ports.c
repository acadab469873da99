/* The ports. An input reads what drives it, or else its pull-up, which PUD turns off; an open one reads 0.
 * Writing 1 to PINx turns that bit of PORTx over, except on the classic AVRs. */
#include "mcu/core.h"

#include "base/words.h"
#include "mcu/opcodes.h"

static PortDrive drive_of(const Mcu *mcu, const Port *port, unsigned overrides) {
    if (!port->pin)
        return (PortDrive){0, 0};
    const unsigned sets_direction = port->sets_direction & overrides, own = mcu->data[port->direction + 1];
    const unsigned outputs =
        (mcu->data[port->direction] & ~sets_direction) | (port->outputs & sets_direction);
    const unsigned sets_level = port->sets_level & overrides & (outputs | sets_direction);
    const Bits off = mcu->family->pull_ups_off;
    const unsigned levels = mcu->data[off.address] & off.mask ? own & outputs : own;
    return (PortDrive){(uint8_t)outputs, (uint8_t)((levels & ~sets_level) | (port->levels & sets_level))};
}

PortDrive mcu_drive(const Mcu *mcu, int port) {
    return drive_of(mcu, &mcu->peripherals.ports[port],
                    mcu->peripherals.ports[port].by_bus | mcu->watched[port]);
}

/* With the bench's inputs, and without the module. */
static uint8_t levels_of(const Mcu *mcu, int port) {
    const PortDrive drive = drive_of(mcu, &mcu->peripherals.ports[port], 0xFF);
    const unsigned driven = mcu->driven[port] & ~(unsigned)drive.outputs;
    return (uint8_t)((drive.levels & ~driven) | (mcu->driven_high[port] & driven));
}

static void look_for_edges(Mcu *mcu, int index) {
    Port *port = &mcu->peripherals.ports[index];
    const uint8_t levels = levels_of(mcu, index);
    unsigned flipped = (levels ^ port->seen) & mcu->peripherals.sensed[index];
    port->seen = levels;
    for (int bit = 0; flipped; bit++, flipped >>= 1)
        if (flipped & 1)
            edges_take(mcu, 8 * index + bit, levels >> bit & 1);
}

static void changed(Mcu *mcu, int port, uint64_t cycle) {
    mcu->hooks.changed(mcu->hooks.context, clock_ns(mcu, cycle), port);
    look_for_edges(mcu, port);
}

static void write_port(Mcu *mcu, void *peripheral, unsigned address, uint8_t old, uint8_t value) {
    const Port *port = peripheral;
    /* A pin changes as the instruction ends: OUT takes one cycle, and all the others two. */
    const unsigned cycles = opcode_is_out(mcu_opcode(mcu, mcu->avr->pc)) ? 1 : 2;
    (void)old;
    if (address == port->pin && !mcu->family->is_classic)
        mcu->data[port->direction + 1] ^= value;
    changed(mcu, (int)(port - mcu->peripherals.ports), mcu->avr->cycle + cycles);
}

static uint8_t read_pins(Mcu *mcu, void *peripheral, unsigned address) {
    const Port *port = peripheral;
    const int index = (int)(port - mcu->peripherals.ports);
    (void)address;
    if (port->sets_level & ~port->by_bus)
        timers_sync(mcu);
    return mcu->hooks.sense(mcu->hooks.context, index, levels_of(mcu, index));
}

void ports_review(Mcu *mcu) {
    for (int port = 0; port < PORTS; port++)
        if (mcu->peripherals.ports[port].pin)
            changed(mcu, port, mcu->avr->cycle);
}

void ports_reset(Mcu *mcu) {
    const McuFamily *family = mcu->family;
    for (const char *letter = mcu->device->model->ports; *letter; letter++) {
        Port *port = &mcu->peripherals.ports[*letter - 'A'];
        port->pin = family->ports[*letter - 'A'];
        port->direction =
            *letter == 'F' && family->port_f_direction ? family->port_f_direction : (uint16_t)(port->pin + 1);
        port->seen = levels_of(mcu, *letter - 'A');
        register_handle(mcu, port->pin,
                        &(Handlers){.peripheral = port, .read = read_pins, .written = write_port});
        /* So that SBI turns over one pin, and not all that are high. */
        register_at(mcu, port->pin)->flags = 0xFF;
        register_handle(mcu, port->direction, &(Handlers){.peripheral = port, .written = write_port});
        register_handle(mcu, port->direction + 1U, &(Handlers){.peripheral = port, .written = write_port});
    }
}

void port_override(Mcu *mcu, int pin, Override override, bool by_bus, uint64_t cycle) {
    if (pin == NO_PIN)
        return;
    Port *port = &mcu->peripherals.ports[pin / 8];
    const bool drives = override == OVERRIDE_DRIVE_LOW || override == OVERRIDE_DRIVE_HIGH;
    const bool is_shown = by_bus || pin_is_set(mcu->watched, pin);
    pin_set(&port->sets_direction, pin % 8,
            drives || override == OVERRIDE_INPUT || override == OVERRIDE_PULLED_UP);
    pin_set(&port->outputs, pin % 8, drives);
    pin_set(&port->sets_level, pin % 8, override != OVERRIDE_NONE && override != OVERRIDE_INPUT);
    pin_set(&port->levels, pin % 8,
            override == OVERRIDE_HIGH || override == OVERRIDE_DRIVE_HIGH || override == OVERRIDE_PULLED_UP);
    pin_set(&port->by_bus, pin % 8, by_bus && override != OVERRIDE_NONE);
    if (is_shown)
        changed(mcu, pin / 8, cycle);
    else
        look_for_edges(mcu, pin / 8);
}

bool port_read_pin(Mcu *mcu, int pin) {
    return read_pins(mcu, &mcu->peripherals.ports[pin / 8], 0) >> pin % 8 & 1;
}

int32_t port_pin_mv(const Mcu *mcu, int pin) {
    const PortDrive drive =
        pin < ADC_ONLY ? drive_of(mcu, &mcu->peripherals.ports[pin / 8], 0xFF) : (PortDrive){0, 0};
    if (mcu->inputs_mv[pin] != PIN_OPEN && !pin_is_set(&drive.outputs, pin % 8))
        return mcu->inputs_mv[pin];
    return pin_is_set(&drive.levels, pin % 8) ? SUPPLY_MV : 0;
}

PortPlan mcu_port_plan(const Mcu *mcu, int index) {
    const Port *port = &mcu->peripherals.ports[index];
    if (!port->pin)
        return (PortPlan){0, 0, 0, 0};
    return (PortPlan){mcu->data[port->direction + 1], port->sets_direction | port->sets_level, port->by_bus,
                      port->levels & port->by_bus};
}

McuPinOwner mcu_pin_owner(const Mcu *mcu, int pin) {
    const McuFamily *family = mcu->family;
    const Peripherals *peripherals = &mcu->peripherals;
    for (const Timer *timer = peripherals->timers; timer < peripherals->timers + MOST_TIMERS && timer->model;
         timer++)
        for (int unit = 0; unit < MOST_COMPARES; unit++)
            if (timer->pins[unit] == pin && timer->actions[unit])
                return (McuPinOwner){label_printf("timer %c", timer->model->name),
                                     label_printf("its output OC%c%c", timer->model->name, 'A' + unit),
                                     "analogWrite() on that pin"};
    for (size_t i = 0; i < MOST_UARTS && peripherals->uarts[i].model; i++)
        if (pin_index(family->uarts[i].pins, pin) >= 0)
            return (McuPinOwner){label_printf("the UART"),
                                 word_at("RX|TX", pin_index(family->uarts[i].pins, pin)), "Serial"};
    if (pin_index(family->spi.pins, pin) >= 0)
        return (McuPinOwner){label_printf("the SPI"),
                             word_at("SCK|MOSI|MISO", pin_index(family->spi.pins, pin)),
                             "SPI: SPI.end() gives the pins back"};
    return (McuPinOwner){label_printf("the TWI"),
                         word_at("SCL|SDA", MAX(pin_index(family->twi.pins, pin), 0)), "Wire"};
}

bool mcu_pin_is_jtags(const Mcu *mcu, int pin) {
    const AvrDevice *device = mcu->device;
    /* Arduino's boards come with the fuse changed. */
    return pin_index(mcu->family->jtag_pins, pin) >= 0 && device->model->flash_size > 8192 &&
           !device->image.is_arduino && !device->image.fuses_jtag_off && !mcu->peripherals.jtag_is_off;
}

void mcu_watch_pin(Mcu *mcu, int pin) {
    pin_set(mcu->watched, pin, true);
}

void mcu_input(Mcu *mcu, int pin, int32_t mv) {
    if (pin == NO_PIN)
        return;
    mcu->inputs_mv[pin] = mv;
    if (pin >= ADC_ONLY)
        return;
    pin_set(mcu->driven, pin, mv != PIN_OPEN);
    pin_set(mcu->driven_high, pin, mv >= SUPPLY_MV / 2);
    look_for_edges(mcu, pin / 8);
}
