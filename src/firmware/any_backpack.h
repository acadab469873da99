/* What answers on I2C in the first run, while it is not known which backpack is there. */
#ifndef LCDSIM_FIRMWARE_ANY_BACKPACK_H
#define LCDSIM_FIRMWARE_ANY_BACKPACK_H

#include "adapter/bus.h"
#include "adapter/serial.h"

typedef struct {
    Bus backpacks[I2C_EXPANDER_KINDS]; /* one with each kind of chip, for it may be any */
    BusDevice device;                  /* for them all */
    bool addressed[I2C_ADDRESSES], answered[I2C_ADDRESSES]; /* the second only of the usual ones */
    /* At first only the usual addresses answer, for a driver that takes the first it finds. */
    bool answers_any, called_usual;
    bool has_second_port; /* a register has been written that only an MCP23017 has */
    uint64_t unusual_ns;  /* when another was first called, or 0 */
} AnyBackpack;

/* Gives the chips their state at power-on. What it has learnt of the addresses stays. */
void any_backpack_reset(AnyBackpack *any);
/* Notes a call that nothing else answers, and returns whether it does. `given` is the user's address, or
 * NOT_GIVEN. */
bool any_backpack_answers(AnyBackpack *any, unsigned address, int given, uint64_t ns);

#endif
