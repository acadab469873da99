/* Microchip's MCP23008 and MCP23017. The first byte of a write chooses a register. Interrupts are not
 * modelled. */
#include "adapter/adapter.h"

enum { IODIR, IPOL, IOCON = 5, GPIO = 9, OLAT };
enum { IOCON_SEQOP = 0x20, IOCON_BANK = 0x80 };

/* An MCP23017 has A's and B's registers by turns, unless BANK is set. */
static bool interleaves(const Adapter *adapter) {
    return adapter->kind == ADAPTER_MCP23017 && !(adapter->registers[0][IOCON] & IOCON_BANK);
}

/* The register that is next, or -1 if there is none at that address. The pointer moves on. */
static int next_register(Adapter *adapter, int *port) {
    const unsigned at = adapter->pointer;
    const bool two_ports = adapter->kind == ADAPTER_MCP23017, by_turns = interleaves(adapter);
    const unsigned index = by_turns ? at / 2 : two_ports ? at & ~0x10U : at;
    *port = by_turns ? (int)(at & 1) : two_ports && at & 0x10;
    if (adapter->registers[0][IOCON] & IOCON_SEQOP)
        adapter->pointer ^= by_turns;
    else if (index == OLAT && *port == two_ports)
        adapter->pointer = 0;
    else
        adapter->pointer = (uint8_t)(index == OLAT && !by_turns ? 0x10 : at + 1);
    return index < MCP_REGISTERS ? (int)index : -1;
}

static uint16_t with_byte(uint16_t word, int port, uint8_t byte) {
    return (uint16_t)((word & ~(0xFF << 8 * port)) | byte << 8 * port);
}

void mcp_set_sequential(Adapter *adapter, bool is_sequential) {
    adapter->registers[0][IOCON] = is_sequential ? 0 : IOCON_SEQOP;
}

size_t mcp_write(Adapter *adapter, uint8_t byte, uint16_t states[ADAPTER_MOST_STATES]) {
    int port;
    if (!adapter->opened) {
        adapter->pointer = byte;
        return 0;
    }
    const int index = next_register(adapter, &port);
    if (index == IODIR)
        adapter->inputs = with_byte(adapter->inputs, port, byte);
    else if (index == GPIO || index == OLAT)
        adapter->latch = with_byte(adapter->latch, port, byte);
    else if (index > 0)
        adapter->registers[index == IOCON ? 0 : port][index] = byte;
    adapter->written |= index == IODIR;
    states[0] = adapter->latch;
    return index == IODIR || index == GPIO || index == OLAT;
}

uint8_t mcp_read(Adapter *adapter, uint16_t levels, int *shift) {
    int port;
    const int index = next_register(adapter, &port);
    const unsigned inputs = (unsigned)adapter->inputs >> 8 * port,
                   latch = (unsigned)adapter->latch >> 8 * port;
    *shift = index == GPIO && !adapter->registers[port][IPOL] ? 8 * port : -1;
    if (index == GPIO)
        return (uint8_t)((latch & ~inputs) |
                         (((unsigned)levels >> 8 * port ^ adapter->registers[port][IPOL]) & inputs));
    return (uint8_t)(index == IODIR  ? inputs
                     : index == OLAT ? latch
                     : index < 0     ? 0
                                     : adapter->registers[index == IOCON ? 0 : port][index]);
}
