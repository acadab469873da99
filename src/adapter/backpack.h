/* Backpacks: an adapter, and which bit of its port drives which pin of the module. */
#ifndef LCDSIM_ADAPTER_BACKPACK_H
#define LCDSIM_ADAPTER_BACKPACK_H

#include "adapter/adapter.h"

#define BACKPACK_NAMES                                                                                       \
    "common|mjkdz|lcdxio|lcm1602|lcdproc|adafruit|widehk|jeelabs|elecfreaks|mlt|rgb-shield|native|adafruit-" \
    "spi|sr3w|shiftedlcd"
enum { BACKPACK_COMMON, BACKPACK_NATIVE = 11, BACKPACK_SPI, BACKPACK_COUNT = 15, BACKPACK_UNUSED = 16 };

/* Port bits, or BACKPACK_UNUSED. */
typedef struct {
    AdapterKind kind;
    uint8_t rs, rw, e, data[4], light;
    bool light_when_low;
    bool is_rgb; /* `light` and the next two bits are red, green and blue */
    const char *boards;
} Backpack;

/* By its place in BACKPACK_NAMES. */
const Backpack *backpack_at(int index);
Pins backpack_pins(const Backpack *backpack, unsigned port);
/* The port's levels when the module drives these pins. */
uint16_t backpack_sense(const Backpack *backpack, unsigned port, Pins pins);
/* For adapter_levels(). */
uint16_t backpack_unpulled(const Backpack *backpack);
bool backpack_light(const Backpack *backpack, unsigned port);
/* As Board.light_rgb has it. */
uint32_t backpack_colour(const Backpack *backpack, unsigned port);

#endif
