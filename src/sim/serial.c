/* A script's bytes on I2C or SPI, through the backpack to the pins. */
#include "sim/host.h"

/* Eight clocks at 1 MHz, and the latch. */
#define SPI_BYTE_NS (10 * US)

void host_set_light(Machine *machine, unsigned port_bit, bool when_low) {
    machine->checker.has_light = port_bit != NO_BIT;
    machine->checker.light_bit = (uint8_t)port_bit;
    machine->checker.light_when_low = when_low;
}

static void use_backpack(Machine *machine, int backpack) {
    Host *host = &machine->host;
    host->serial.backpack = backpack;
    if (host->serial.bus.adapter.kind != backpack_at(backpack)->kind)
        host->serial.bus = bus_new(backpack_at(backpack), BUS_ANY_ADDRESS);
    host->serial.bus.backpack = *backpack_at(backpack);
    machine->board.serial = backpack == BACKPACK_NATIVE || machine->board.chip.family == FAMILY_AIP31068;
}

void host_fit_backpack(Machine *machine, int backpack) {
    use_backpack(machine, backpack);
    machine->host.serial.is_chosen = true;
    machine->host.bus = backpack == BACKPACK_NATIVE ? 0 : 4;
}

static void set_port(Machine *machine, Tick *tick, uint16_t levels) {
    Host *host = &machine->host;
    const Backpack *backpack = backpack_at(host->serial.backpack);
    const Pins pins = backpack_pins(backpack, levels);
    host_set_light(machine, backpack->is_rgb ? NO_BIT : backpack->light, backpack->light_when_low);
    machine->checker.intent =
        (Intent){.wires = backpack->kind == ADAPTER_NATIVE ? 8 : 4, .paced = !host->manual};
    if (!host->manual && pins & ~host->pins & PIN_E)
        host_pace(machine, pins);
    machine->board.backlight = backpack_light(backpack, levels);
    host_drive(machine, tick, pins);
}

static void remark(Machine *machine, DiagId id, void (*describe)(const Bus *, Buffer *)) {
    Buffer text = {0};
    describe(&machine->host.serial.bus, &text);
    machine->checker.here.time_ns = machine->board.now_ns;
    check_remark(&machine->checker, id, text.data, false);
    buffer_free(&text);
}

static void write_byte(Machine *machine, Tick *tick, unsigned address, uint8_t byte, bool opens) {
    Bus *bus = &machine->host.serial.bus;
    const BusWrite written = bus_write(bus, address, byte, opens);
    if (written.count && bus->adapter.kind == ADAPTER_PCF8574)
        check_i2c(&machine->checker, &machine->board, byte, opens);
    if (written.colour)
        machine->board.light_rgb = written.colour;
    for (size_t i = 0; i < written.count; i++) {
        machine->board.now_ns += i ? ADAPTER_STATE_NS : 0;
        set_port(machine, tick, written.levels[i]);
    }
    if (written.is_muted)
        remark(machine, DIAG_NO_TRAFFIC, bus_describe_muting);
}

/* With none chosen for a bus, it is the usual one. */
static int backpack_on(const Machine *machine, bool shifts) {
    if (machine->host.serial.is_chosen &&
        shifts == (machine->host.serial.bus.adapter.kind == ADAPTER_74HC595))
        return machine->host.serial.backpack;
    return shifts                                  ? BACKPACK_ADAFRUIT_SPI
           : chip_speaks_i2c(&machine->board.chip) ? BACKPACK_NATIVE
                                                   : BACKPACK_COMMON;
}

bool machine_acknowledges(const Machine *machine, unsigned address) {
    const Bus bus = bus_new(backpack_at(backpack_on(machine, false)), BUS_ANY_ADDRESS);
    return bus_acknowledges(&bus, address);
}

bool host_serial_read(Machine *machine, Tick *tick) {
    use_backpack(machine, backpack_on(machine, false));
    const BusRead read = bus_read(&machine->host.serial.bus, tick->op.arg, machine_answer(machine), true);
    machine->host.serial.last_read = read.byte;
    if (read.hides_flag)
        remark(machine, DIAG_READ_MISMATCH, bus_describe_hidden_flag);
    machine->board.now_ns += I2C_BYTE_NS;
    return true;
}

bool host_serial(Machine *machine, Tick *tick) {
    Cursor *cursor = &machine->cursors[tick->track];
    const bool shifts = tick->op.arg == I2C_IS_SPI;
    const unsigned address = shifts ? BUS_BACKPACK : tick->op.arg;
    const uint8_t byte = tick->op.data[cursor->item];
    use_backpack(machine, backpack_on(machine, shifts));
    /* The first byte on I2C has the address before it. */
    machine->board.now_ns += shifts ? SPI_BYTE_NS : cursor->item ? I2C_BYTE_NS : 2 * I2C_BYTE_NS;
    write_byte(machine, tick, address, byte, !cursor->item);
    return ++cursor->item == tick->op.size;
}
