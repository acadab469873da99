#include "adapter/backpack.h"

const Backpack *backpack_at(int index) {
    static const Backpack backpacks[BACKPACK_COUNT] = {
        {0, 1, 2, {4, 5, 6, 7}, 3, false},
        {6, 5, 4, {0, 1, 2, 3}, 7, true},
        {4, 5, 6, {0, 1, 2, 3}, BACKPACK_UNUSED, false},
    };
    return &backpacks[index];
}

Pins backpack_pins(const Backpack *backpack, unsigned port) {
    unsigned pins = PIN_DB_LOW;
    for (int i = 0; i < 4; i++)
        pins |= (port >> backpack->data[i] & 1) << (4 + i);
    pins |= (port >> backpack->rs & 1) * PIN_RS | (port >> backpack->rw & 1) * PIN_RW;
    return (Pins)(pins | (port >> backpack->e & 1) * PIN_E1);
}

bool backpack_light(const Backpack *backpack, unsigned port) {
    return backpack->light == BACKPACK_UNUSED || (port >> backpack->light & 1) != backpack->light_when_low;
}
