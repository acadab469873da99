/* I2C backpacks: which bit of a PCF8574's port drives which pin of the module. */
#ifndef LCDSIM_ADAPTER_BACKPACK_H
#define LCDSIM_ADAPTER_BACKPACK_H

#include "lcd/board.h"

#define BACKPACK_NAMES "common|mjkdz|lcdxio"
enum { BACKPACK_COUNT = 3, BACKPACK_UNUSED = 8 };

/* The port is all high at power-on, E included. So writing that first changes nothing, and is no pulse. */
enum { BACKPACK_POWER_ON = 0xFF };

/* Port bits, or BACKPACK_UNUSED. */
typedef struct {
    uint8_t rs, rw, e, data[4], light;
    bool light_when_low;
} Backpack;

/* By its place in BACKPACK_NAMES. */
const Backpack *backpack_at(int index);
Pins backpack_pins(const Backpack *backpack, unsigned port);
bool backpack_light(const Backpack *backpack, unsigned port);

#endif
