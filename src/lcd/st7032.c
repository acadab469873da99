/* Sitronix's ST7032: a second table of instructions, which sets up its own drive voltage, and double height.
 * Its icons are not drawn, as the common glasses have none. */
#include "lcd/controller.h"

static void reset(Controller *controller) {
    controller->reg.extra = (Extras){.frame = 4, .gain = 2, .contrast = 32};
}

static bool execute(Controller *controller, Effect *effect) {
    Extras *extra = &controller->reg.extra;
    const unsigned byte = effect->byte;
    switch (effect->instruction) {
    case INSTRUCTION_FUNCTION:
        extra->is = byte & 1;
        extra->dh = byte >> 2 & 1;
        return false;
    case INSTRUCTION_BIAS:
        extra->bias = byte >> 3 & 1;
        extra->frame = byte & 7;
        return true;
    case INSTRUCTION_ICON:
        extra->at_icons = true;
        return true;
    case INSTRUCTION_POWER:
        extra->icons = byte >> 3 & 1;
        extra->booster = byte >> 2 & 1;
        extra->contrast = ((extra->contrast & 0x0FU) | byte << 4) & 0x3F;
        return true;
    case INSTRUCTION_FOLLOWER:
        extra->follower = byte >> 3 & 1;
        extra->gain = byte & 7;
        return true;
    case INSTRUCTION_CONTRAST:
        extra->contrast = ((extra->contrast & 0x30U) | (byte & 0x0F)) & 0x3F;
        return true;
    case INSTRUCTION_WRITE:
    case INSTRUCTION_READ:
        return extra->at_icons;
    case INSTRUCTION_CLEAR:
    case INSTRUCTION_HOME:
    case INSTRUCTION_CGRAM:
    case INSTRUCTION_DDRAM:
        extra->at_icons = false;
        return false;
    default:
        return false;
    }
}

const Extension st7032_extension = {reset, NULL, execute};

int32_t st7032_v0_mv(const Registers *reg, uint32_t vdd_mv) {
    static const uint32_t gains[] = {100, 125, 150, 180, 200, 250, 300, 375}; /* in hundredths */
    const uint32_t wanted_mv = gains[reg->extra.gain] * vdd_mv * (reg->extra.contrast + 36U) / 10000;
    return reg->extra.follower ? (int32_t)MIN(wanted_mv, vdd_mv << reg->extra.booster) : 0;
}
