#include "adapter/bus.h"

Bus bus_new(const Backpack *backpack, int address) {
    return (Bus){.backpack = *backpack, .address = address, .adapter = adapter_new(backpack->kind)};
}

static bool is_backpacks(const Bus *bus, unsigned address) {
    return bus->address == BUS_ANY_ADDRESS
               ? address == BUS_BACKPACK || adapter_answers(bus->adapter.kind, address)
               : (int)address == bus->address;
}

/* Only the modules with I2C of their own have such a chip. */
static bool is_lights(const Bus *bus, unsigned address) {
    return bus->adapter.kind == ADAPTER_NATIVE && light_answers(address);
}

static const BusDevice *device_at(const Bus *bus, unsigned address) {
    for (size_t i = 0; i < bus->device_count; i++)
        if (bus->devices[i].address == address)
            return &bus->devices[i];
    return NULL;
}

bool bus_acknowledges(const Bus *bus, unsigned address) {
    return address != BUS_BACKPACK &&
           (device_at(bus, address) || is_backpacks(bus, address) || is_lights(bus, address));
}

static BusWrite write_backpack(Bus *bus, uint8_t byte, bool opens) {
    const Backpack *backpack = &bus->backpack;
    Adapter *adapter = &bus->adapter;
    const unsigned before = adapter->latch;
    BusWrite result = {0};
    result.count = adapter_write(adapter, byte, opens, result.latches);
    for (size_t i = 0; i < result.count; i++) {
        result.levels[i] = adapter_levels(adapter, result.latches[i], backpack_unpulled(backpack));
        result.colour = backpack_colour(backpack, result.levels[i]);
    }
    /* A driver may well set the latch before the direction, so it takes a second pulse. */
    const unsigned muted_falls = before & ~(unsigned)adapter->latch & adapter->inputs;
    result.is_muted = muted_falls >> backpack->e & 1 && ++bus->muted_pulses == 2;
    return result;
}

BusWrite bus_write(Bus *bus, unsigned address, uint8_t byte, bool opens) {
    const BusDevice *device = device_at(bus, address);
    if (device) {
        device->write(device->chip, byte, opens);
    } else if (is_backpacks(bus, address)) {
        return write_backpack(bus, byte, opens);
    } else if (is_lights(bus, address)) {
        light_write(&bus->light, address, byte, opens);
        return (BusWrite){.colour = light_colour(&bus->light)};
    }
    return (BusWrite){0};
}

static BusRead read_backpack(Bus *bus, uint8_t db) {
    const Backpack *backpack = &bus->backpack;
    Adapter *adapter = &bus->adapter;
    const bool is_pcf8574 = adapter->kind == ADAPTER_PCF8574;
    const Pins pins =
        backpack_pins(backpack, adapter_levels(adapter, adapter->latch, backpack_unpulled(backpack)));
    /* The 1s that a PCF8574 has at power-on are no pulse. */
    const bool module_answers =
        pins & PIN_RW && pins & PIN_E && (adapter->written || !is_pcf8574 || adapter->latch != 0xFF);
    /* A driver that changes one pin writes back what it has read of the others, so a floating E must read
     * low. */
    unsigned levels = adapter_levels(adapter, adapter->latch, is_pcf8574 ? 0 : backpack_unpulled(backpack));
    if (module_answers)
        levels = backpack_sense(backpack, levels, db);
    /* A PCF8574's 1 is a current of 100 µA, which the base of the light's transistor holds low. */
    if (is_pcf8574 && !backpack->light_when_low)
        levels &= ~(1U << backpack->light);
    BusRead result = {
        .released =
            (uint8_t)(backpack_pins(backpack, is_pcf8574 ? adapter->latch : adapter->inputs) & PIN_DB_HIGH)};
    result.byte = adapter_read(adapter, (uint16_t)levels, &result.shift);
    if (!module_answers || result.shift != backpack->data[3] / 8 * 8)
        result.shift = -1;
    result.hides_flag = is_pcf8574 && result.shift >= 0 && !(result.released & 0x80);
    return result;
}

BusRead bus_read(Bus *bus, unsigned address, uint8_t db, bool opens) {
    const BusDevice *device = device_at(bus, address);
    if (!device && is_backpacks(bus, address))
        return read_backpack(bus, db);
    return (BusRead){.byte = device ? device->read(device->chip, opens) : 0xFF, .shift = -1};
}

void bus_describe_muting(const Bus *bus, Buffer *text) {
    buffer_printf(text,
                  "the driver pulses E, but that pin of the %s is an input, as all are at reset, so nothing "
                  "reaches the module.\n"
                  "Set the direction first: write 00 to IODIR, register %s. A long write that runs past the "
                  "last register also writes to IODIR.",
                  adapter_name(bus->adapter.kind) + sizeof "an",
                  bus->adapter.kind == ADAPTER_MCP23017 ? "00 for port A and 01 for port B" : "00");
}

void bus_describe_hidden_flag(const Bus *bus, Buffer *text) {
    buffer_printf(
        text,
        "the driver reads with P%d written 0, so the PCF8574 itself holds DB7 low, and BF reads 0 even "
        "while the module is busy.\nWrite 1 to all four data bits before a read.",
        bus->backpack.data[3]);
}
