#include "adapter/light.h"

#include "lcd/board.h"

/* The PCA9633's registers. */
enum { MODE1, MODE2, FIRST_DUTY, GROUP_DUTY = 6, LEDOUT = 8, LAST = 12, ASLEEP = 0x10, BLINKS = 0x20 };

typedef struct {
    uint8_t address;
    uint8_t duties[3]; /* the registers of red, green and blue */
    bool is_pca9633;   /* of the others, nothing but those registers is known */
} Driver;

static const Driver *driver_at(unsigned address) {
    static const Driver drivers[] = {{0x62, {4, 3, 2}, true},
                                     {0x60, {4, 3, 2}, true},
                                     {0x30, {6, 7, 8}, false},
                                     {0x6B, {6, 5, 4}, false},
                                     {0x2D, {1, 2, 3}, false}};
    for (size_t i = 0; i < COUNT_OF(drivers); i++)
        if (drivers[i].address == address)
            return &drivers[i];
    return NULL;
}

bool light_answers(unsigned address) {
    return driver_at(address);
}

void light_write(Light *light, unsigned address, uint8_t byte, bool opens) {
    /* By the pointer's top three bits: the registers that it goes round. */
    static const uint8_t rounds[8][2] = {[4] = {0, LAST}, [5] = {2, 5}, [6] = {6, 7}, [7] = {2, 7}};
    const bool is_pca9633 = driver_at(address)->is_pca9633;
    /* A driver that is first seen anywhere but at its set-up is running already. */
    if (opens && light->address != address)
        *light = !is_pca9633 ? (Light){0}
                 : byte % 16 > MODE2 && byte % 16 != LEDOUT
                     ? (Light){.registers = {[GROUP_DUTY] = 0xFF, [LEDOUT] = 0xAA}}
                     : (Light){.registers = {[MODE1] = 0x91, [MODE2] = 0x05, [GROUP_DUTY] = 0xFF}};
    light->address = (uint8_t)address;
    if (opens) {
        light->pointer = byte;
        return;
    }
    const uint8_t *round = rounds[light->pointer >> 5], at = light->pointer & 15;
    if (is_pca9633 || light->pointer == at)
        light->registers[at] = byte;
    if (is_pca9633 && round[1])
        light->pointer = (uint8_t)((light->pointer & 0xF0) | (at >= round[1] ? round[0] : at + 1));
}

uint32_t light_colour(const Light *light) {
    const Driver *driver = driver_at(light->address);
    const uint8_t *registers = light->registers;
    uint32_t rgb = 0;
    for (int i = 0; i < 3 && driver; i++) {
        const unsigned duty = registers[driver->duties[i]],
                       group = registers[MODE2] & BLINKS ? 0xFF : registers[GROUP_DUTY];
        const unsigned by_mode[] = {0, 0xFF, duty, duty * group / 0xFF};
        rgb = rgb << 8 | (!driver->is_pca9633 ? duty
                          : registers[MODE1] & ASLEEP
                              ? 0
                              : by_mode[registers[LEDOUT] >> 2 * (driver->duties[i] - FIRST_DUTY) & 3]);
    }
    return driver ? BOARD_COLOURED | rgb : 0;
}
