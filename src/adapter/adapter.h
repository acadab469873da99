/* The chips between a serial bus and the module's pins: bytes in, a port's levels out.
 *
 * Each is this one plain struct and a row in adapter.c. They are reached through bus.h. */
#ifndef LCDSIM_ADAPTER_ADAPTER_H
#define LCDSIM_ADAPTER_ADAPTER_H

#include "lcd/board.h"

typedef enum {
    ADAPTER_PCF8574,
    ADAPTER_MCP23008,
    ADAPTER_MCP23017,
    I2C_EXPANDER_KINDS,                  /* how many of those there are */
    ADAPTER_NATIVE = I2C_EXPANDER_KINDS, /* no chip at all, but the controller's own I2C. Its port is laid out
                                            as Pins are. */
    ADAPTER_74HC595,
    ADAPTER_KINDS
} AdapterKind;

enum { MCP_REGISTERS = 11, ADAPTER_MOST_STATES = 3, ADAPTER_STATE_NS = 500 };

typedef struct {
    AdapterKind kind;
    uint16_t latch;  /* what the port has been given; an MCP23017's A is the low byte */
    uint16_t inputs; /* the pins that do not drive it out */
    bool opened;     /* the transaction has had its first byte */
    bool written;    /* PCF8574: it has had more than a probe. MCP230xx: a direction register has had one. */
    uint8_t pointer; /* MCP230xx: the register that is next. Native: the control byte. */
    bool has_control;
    uint8_t registers[2][MCP_REGISTERS];
} Adapter;

/* As it is at power-on. */
Adapter adapter_new(AdapterKind kind);
/* An MCP230xx as a driver that is already running has left it: all outputs. */
Adapter adapter_running(AdapterKind kind, bool is_sequential);
/* "an MCP23008" */
const char *adapter_name(AdapterKind kind);
/* The fastest I2C clock of its datasheet. */
unsigned adapter_rated_khz(AdapterKind kind);
bool adapter_answers(AdapterKind kind, unsigned address);

/* Takes a byte; `opens` for the first of a transaction. Returns how many states the latch goes through. */
size_t adapter_write(Adapter *adapter, uint8_t byte, bool opens, uint16_t states[ADAPTER_MOST_STATES]);
/* The byte that is read, given the levels that the pins have. `shift` says which bits of the port that
 * is, or is -1 if it is some other register. */
uint8_t adapter_read(Adapter *adapter, uint16_t levels, int *shift);

/* The levels at the module. An input is pulled up there, but for those in `unpulled`: E, and a light. */
static inline uint16_t adapter_levels(const Adapter *adapter, uint16_t state, uint16_t unpulled) {
    return (uint16_t)((state & ~adapter->inputs) | (adapter->inputs & ~unpulled));
}

/* mcp.c */
size_t mcp_write(Adapter *adapter, uint8_t byte, uint16_t states[ADAPTER_MOST_STATES]);
uint8_t mcp_read(Adapter *adapter, uint16_t levels, int *shift);
void mcp_set_sequential(Adapter *adapter, bool is_sequential);

#endif
