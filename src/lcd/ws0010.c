/* Winstar's WS0010, for OLEDs, in text mode: four font tables, lines of 64, and a power switch. */
#include "lcd/controller.h"

static void reset(Controller *controller) {
    controller->reg.id = false;
    controller->reg.extra = (Extras){.is_oled = true};
}

/* Five nibbles of 0 leave it as a reset does, waiting for a function set in one pulse. */
static bool pulse(Controller *controller, const Pulse *pulse, Effect *effect) {
    enum { ENOUGH = 5 };
    Extras *extra = &controller->reg.extra;
    const bool is_zero = !pulse->rs && !pulse->rw && pulse->db < 0x10;
    extra->zeros = (is_zero && !controller->reg.dl ? extra->zeros + 1U : 0) & 7;
    if (extra->zeros < ENOUGH)
        return false;
    extra->zeros = 0;
    extra->settled = controller->half = controller->half_unseen = false;
    controller->reg.dl = true;
    effect->quirk = QUIRK_RESYNCHRONISED;
    return true;
}

static bool execute(Controller *controller, Effect *effect) {
    Extras *extra = &controller->reg.extra;
    const unsigned byte = effect->byte;
    if (effect->instruction == INSTRUCTION_FUNCTION) {
        extra->settled &= controller->reg.dl == (byte >> 4 & 1);
        effect->quirk = extra->settled ? QUIRK_IGNORED : QUIRK_NONE;
        extra->ft = (extra->settled ? extra->ft : byte) & 3;
        return extra->settled;
    }
    extra->settled |= effect->instruction != INSTRUCTION_NONE && effect->instruction != INSTRUCTION_STATUS;
    if (effect->instruction == INSTRUCTION_MODE) {
        extra->graphics = byte >> 3 & 1;
        extra->unpowered = !(byte & 4);
    }
    return effect->instruction == INSTRUCTION_WRITE && extra->graphics;
}

const Extension ws0010_extension = {reset, pulse, execute};
