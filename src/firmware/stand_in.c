#include "firmware/stand_in.h"

#include "wiring/survey.h"

enum { LAST_MCP23017_REGISTER = 0x15 };

static bool is_usual(unsigned address) {
    return address == 0x27 || address == 0x3E || address == 0x3F;
}

bool stand_in_answers(StandIn *stand_in, unsigned address, int given, uint64_t ns) {
    stand_in->called_usual |= is_usual(address);
    if (!stand_in->unusual_ns && !is_usual(address) && adapter_answers(ADAPTER_PCF8574, address))
        stand_in->unusual_ns = ns;
    if (given != NOT_GIVEN)
        return light_answers(address) || (int)address == given;
    return light_answers(address) ||
           (stand_in->answers_any ? adapter_answers(ADAPTER_PCF8574, address) : is_usual(address));
}

static void write_backpacks(void *chip, uint8_t byte, bool opens) {
    StandIn *stand_in = chip;
    for (AdapterKind kind = 0; kind < I2C_EXPANDER_KINDS; kind++)
        bus_write(&stand_in->backpacks[kind], BUS_BACKPACK, byte, opens);
}

/* A driver that scans the bus finds the usual backpack, as some tell its kind by reading it back. One that
 * has just named a register gets what it wrote there. Any other reads 0, which is BF=0 on any wiring. */
static uint8_t read_backpacks(void *chip, bool opens) {
    StandIn *stand_in = chip;
    const unsigned last = stand_in->backpacks[ADAPTER_PCF8574].adapter.latch;
    const AdapterKind kind = stand_in->addressed[0x20] && stand_in->addressed[0x27] ? ADAPTER_PCF8574
                             : last == 1 || last >= MCP_REGISTERS                   ? ADAPTER_MCP23017
                                                                                    : ADAPTER_MCP23008;
    if (kind != ADAPTER_PCF8574 && last > LAST_MCP23017_REGISTER)
        return 0;
    return bus_read(&stand_in->backpacks[kind], BUS_BACKPACK, 0, opens).byte;
}

void stand_in_reset(StandIn *stand_in) {
    /* Of each kind of chip, a board that has R/W. */
    static const int usual[I2C_EXPANDER_KINDS] = {BACKPACK_COMMON, BACKPACK_WIDEHK, BACKPACK_RGB_SHIELD};
    for (AdapterKind kind = 0; kind < I2C_EXPANDER_KINDS; kind++)
        stand_in->backpacks[kind] = bus_new(backpack_at(usual[kind]), BUS_ANY_ADDRESS);
    stand_in->device = (BusDevice){BUS_BACKPACK, stand_in, write_backpacks, read_backpacks};
}
