#include "adapter/adapter.h"

static size_t latch_byte(Adapter *adapter, uint8_t byte, uint16_t states[ADAPTER_MOST_STATES]) {
    states[0] = adapter->latch = byte;
    return 1;
}

/* Its port is all high at power-on, E included. So writing that first changes nothing, and is no pulse. Nor
 * is it taken for one while a driver only probes the chip, with 00 or with one low bit. */
static size_t pcf_write(Adapter *adapter, uint8_t byte, uint16_t states[ADAPTER_MOST_STATES]) {
    const unsigned low_bits = (uint8_t)~byte;
    adapter->written |= byte && low_bits & (low_bits - 1);
    latch_byte(adapter, byte, states);
    return adapter->written || low_bits;
}

/* In a control byte, bit 6 is RS, and bit 7 says that another control byte follows the next byte. */
static size_t native_write(Adapter *adapter, uint8_t byte, uint16_t states[ADAPTER_MOST_STATES]) {
    if (!adapter->has_control) {
        adapter->pointer = byte;
        adapter->has_control = true;
        return 0;
    }
    adapter->has_control = !(adapter->pointer & 0x80);
    states[0] = states[2] = adapter->latch = (uint16_t)(byte | (adapter->pointer & 0x40 ? PIN_RS : 0));
    states[1] = adapter->latch | PIN_E1;
    return 3;
}

static const struct {
    const char *name;
    size_t (*write)(Adapter *adapter, uint8_t byte, uint16_t states[ADAPTER_MOST_STATES]);
    uint8_t addresses[2][2]; /* ranges */
    uint16_t inputs;         /* at power-on */
    uint16_t rated_khz;      /* on I2C */
} kinds[ADAPTER_KINDS] = {
    [ADAPTER_PCF8574] = {"a PCF8574", pcf_write, {{0x20, 0x27}, {0x38, 0x3F}}, 0, 100},
    [ADAPTER_MCP23008] = {"an MCP23008", mcp_write, {{0x20, 0x27}, {0x20, 0x27}}, 0xFF, 1700},
    [ADAPTER_MCP23017] = {"an MCP23017", mcp_write, {{0x20, 0x27}, {0x20, 0x27}}, 0xFFFF, 1700},
    [ADAPTER_NATIVE] =
        {"a controller with I2C of its own", native_write, {{0x3E, 0x3E}, {0x3E, 0x3E}}, 0, 400},
    [ADAPTER_74HC595] = {"a 74HC595", latch_byte, {{1, 0}, {1, 0}}, 0, 0},
};

Adapter adapter_new(AdapterKind kind) {
    return (Adapter){.kind = kind, .inputs = kinds[kind].inputs, .latch = kind == ADAPTER_PCF8574 ? 0xFF : 0};
}

Adapter adapter_running(AdapterKind kind, bool is_sequential) {
    Adapter adapter = {.kind = kind};
    mcp_set_sequential(&adapter, is_sequential);
    return adapter;
}

const char *adapter_name(AdapterKind kind) {
    return kinds[kind].name;
}

unsigned adapter_rated_khz(AdapterKind kind) {
    return kinds[kind].rated_khz;
}

bool adapter_answers(AdapterKind kind, unsigned address) {
    const uint8_t(*ranges)[2] = kinds[kind].addresses;
    return (address >= ranges[0][0] && address <= ranges[0][1]) ||
           (address >= ranges[1][0] && address <= ranges[1][1]);
}

size_t adapter_write(Adapter *adapter, uint8_t byte, bool opens, uint16_t states[ADAPTER_MOST_STATES]) {
    if (opens)
        adapter->opened = adapter->has_control = false;
    const size_t count = kinds[adapter->kind].write(adapter, byte, states);
    adapter->opened = true;
    return count;
}

uint8_t adapter_read(Adapter *adapter, uint16_t levels, int *shift) {
    if (kinds[adapter->kind].write == mcp_write)
        return mcp_read(adapter, levels, shift);
    *shift = adapter->kind == ADAPTER_PCF8574 ? 0 : -1;
    /* A PCF8574 pin that was written 0 is held low by the chip itself. */
    return adapter->kind != ADAPTER_PCF8574 ? 0xFF : (uint8_t)(levels & adapter->latch);
}
