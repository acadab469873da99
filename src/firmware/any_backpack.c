#include "firmware/any_backpack.h"

#include "wiring/survey.h"

enum { LAST_MCP23017_REGISTER = 0x15 };

static bool is_usual(unsigned address) {
    return address == 0x27 || address == 0x3E || address == 0x3F;
}

bool any_backpack_answers(AnyBackpack *any, unsigned address, int given, uint64_t ns) {
    any->called_usual |= is_usual(address);
    any->answered[address] = is_usual(address) && given == NOT_GIVEN;
    if (!any->unusual_ns && !is_usual(address) && adapter_answers(ADAPTER_PCF8574, address))
        any->unusual_ns = ns;
    if (given != NOT_GIVEN)
        return light_answers(address) || (int)address == given;
    return light_answers(address) ||
           (any->answers_any ? adapter_answers(ADAPTER_PCF8574, address) : is_usual(address));
}

static void write_backpacks(void *chip, uint8_t byte, bool opens) {
    AnyBackpack *any = chip;
    const unsigned pointer = any->backpacks[ADAPTER_MCP23017].adapter.pointer;
    any->has_second_port |= !opens && pointer == any->backpacks[ADAPTER_PCF8574].adapter.latch &&
                            pointer >= MCP_REGISTERS && pointer <= LAST_MCP23017_REGISTER;
    for (AdapterKind kind = 0; kind < I2C_EXPANDER_KINDS; kind++)
        bus_write(&any->backpacks[kind], BUS_BACKPACK, byte, opens);
}

/* A driver that scans the bus finds the usual backpack, as some tell its kind by reading it back. One that
 * has just named a register gets what it wrote there. Any other reads 0, which is BF=0 on any wiring. */
static uint8_t read_backpacks(void *chip, bool opens) {
    AnyBackpack *any = chip;
    const unsigned last = any->backpacks[ADAPTER_PCF8574].adapter.latch;
    const AdapterKind kind = any->addressed[0x20] && any->addressed[0x27]                 ? ADAPTER_PCF8574
                             : last == 1 || last >= MCP_REGISTERS || any->has_second_port ? ADAPTER_MCP23017
                                                                                          : ADAPTER_MCP23008;
    if (kind != ADAPTER_PCF8574 && last > LAST_MCP23017_REGISTER)
        return 0;
    return bus_read(&any->backpacks[kind], BUS_BACKPACK, 0, opens).byte;
}

void any_backpack_reset(AnyBackpack *any) {
    /* Of each kind of chip, a board that has R/W. */
    static const int usual[I2C_EXPANDER_KINDS] = {BACKPACK_COMMON, BACKPACK_WIDEHK, BACKPACK_RGB_SHIELD};
    for (AdapterKind kind = 0; kind < I2C_EXPANDER_KINDS; kind++)
        any->backpacks[kind] = bus_new(backpack_at(usual[kind]), BUS_ANY_ADDRESS);
    any->has_second_port = false;
    any->device = (BusDevice){BUS_BACKPACK, any, write_backpacks, read_backpacks};
}
