/* A script's bytes on I2C or SPI, through the backpack to the pins. */
#include "sim/host.h"

#include "adapter/backpack.h"

/* Eight clocks at 1 MHz, and the latch. */
#define SPI_BYTE_NS (10 * US)

void host_set_light(Machine *machine, unsigned port_bit, bool when_low) {
    machine->checker.has_light = port_bit != BACKPACK_UNUSED;
    machine->checker.light_bit = (uint8_t)port_bit;
    machine->checker.light_when_low = when_low;
}

static void use_backpack(Machine *machine, int backpack) {
    Host *host = &machine->host;
    host->backpack = backpack;
    if (host->adapter.kind != backpack_at(backpack)->kind)
        host->adapter = adapter_new(backpack_at(backpack)->kind);
    machine->board.serial = backpack == BACKPACK_NATIVE || machine->board.chip.family == FAMILY_AIP31068;
}

void host_fit_backpack(Machine *machine, int backpack) {
    use_backpack(machine, backpack);
    machine->host.has_backpack = true;
    machine->host.bus = backpack == BACKPACK_NATIVE ? 0 : 4;
}

static void set_port(Machine *machine, Tick *tick, uint16_t state) {
    Host *host = &machine->host;
    const Backpack *backpack = backpack_at(host->backpack);
    const uint16_t levels = adapter_levels(&host->adapter, state, backpack_unpulled(backpack));
    const Pins pins = backpack_pins(backpack, levels);
    host_set_light(machine, backpack->is_rgb ? BACKPACK_UNUSED : backpack->light, backpack->light_when_low);
    machine->checker.intent =
        (Intent){.wires = backpack->kind == ADAPTER_NATIVE ? 8 : 4, .paced = !host->manual};
    if (!host->manual && pins & ~host->pins & PIN_E)
        host_pace(machine, pins);
    machine->board.backlight = backpack_light(backpack, levels);
    machine->board.light_rgb =
        backpack->is_rgb ? backpack_colour(backpack, levels) : machine->board.light_rgb;
    host_drive(machine, tick, pins);
}

static void write_adapter(Machine *machine, Tick *tick, uint8_t byte, bool opens) {
    Host *host = &machine->host;
    const unsigned before = host->adapter.latch;
    uint16_t states[ADAPTER_MOST_STATES];
    if (opens)
        adapter_begin(&host->adapter);
    const size_t count = adapter_write(&host->adapter, byte, states);
    if (count && host->adapter.kind == ADAPTER_PCF8574)
        check_i2c(&machine->checker, &machine->board, byte, opens);
    for (size_t i = 0; i < count; i++) {
        machine->board.now_ns += i ? ADAPTER_STATE_NS : 0;
        set_port(machine, tick, states[i]);
    }
    /* A driver may well set the latch before the direction, so it takes a second pulse. */
    if ((before & ~(unsigned)host->adapter.latch & host->adapter.inputs) >> backpack_at(host->backpack)->e &
            1 &&
        ++host->muted_pulses == 2) {
        Buffer text = {0};
        adapter_describe_inputs(host->adapter.kind, &text);
        machine->checker.here.time_ns = machine->board.now_ns;
        check_remark(&machine->checker, DIAG_NO_TRAFFIC, text.data);
        buffer_free(&text);
    }
}

/* With none chosen for a bus, it is the usual one. */
static int backpack_on(const Machine *machine, bool shifts) {
    if (machine->host.has_backpack && shifts == (machine->host.adapter.kind == ADAPTER_74HC595))
        return machine->host.backpack;
    return shifts ? BACKPACK_SPI : chip_speaks_i2c(&machine->board.chip) ? BACKPACK_NATIVE : BACKPACK_COMMON;
}

bool machine_acknowledges(const Machine *machine, unsigned address) {
    const AdapterKind kind = backpack_at(backpack_on(machine, false))->kind;
    return adapter_answers(kind, address) || (kind == ADAPTER_NATIVE && light_answers(address));
}

bool host_serial_read(Machine *machine, Tick *tick) {
    Host *host = &machine->host;
    int shift;
    use_backpack(machine, backpack_on(machine, false));
    const Backpack *backpack = backpack_at(host->backpack);
    const uint16_t levels = adapter_levels(&host->adapter, host->adapter.latch, 0);
    host->i2c_read = !adapter_answers(host->adapter.kind, tick->op.arg)
                         ? 0xFF
                         : adapter_read(&host->adapter,
                                        host->pins & PIN_RW && host->pins & PIN_E
                                            ? backpack_sense(backpack, levels, machine_answer(machine))
                                            : levels,
                                        &shift);
    machine->board.now_ns += I2C_BYTE_NS;
    return true;
}

bool host_serial(Machine *machine, Tick *tick) {
    Host *host = &machine->host;
    Cursor *cursor = &machine->cursors[tick->track];
    const bool shifts = tick->op.arg == I2C_IS_SPI;
    const unsigned address = shifts ? 0 : tick->op.arg;
    const uint8_t byte = tick->op.data[cursor->item];
    use_backpack(machine, backpack_on(machine, shifts));
    /* The first byte on I2C has the address before it. */
    machine->board.now_ns += shifts ? SPI_BYTE_NS : cursor->item ? I2C_BYTE_NS : 2 * I2C_BYTE_NS;
    if (!address || adapter_answers(host->adapter.kind, address)) {
        write_adapter(machine, tick, byte, !cursor->item);
    } else if (light_answers(address)) {
        light_write(&host->light, address, byte, !cursor->item);
        machine->board.light_rgb = light_colour(&host->light);
    }
    return ++cursor->item == tick->op.size;
}
