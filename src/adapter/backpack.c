#include "adapter/backpack.h"

#define NONE BACKPACK_UNUSED

const Backpack *backpack_at(int index) {
    /* clang-format off */
    static const Backpack backpacks[BACKPACK_COUNT] = {
        /*                 RS R/W   E   D4-D7             light, if low, RGB */
        {ADAPTER_PCF8574,  0, 1,    2,  {4, 5, 6, 7},     3,    false, false, "YwRobot, DFRobot, SainSmart and most others"},
        {ADAPTER_PCF8574,  6, 5,    4,  {0, 1, 2, 3},     7,    true,  false, "mjkdz and GY-I2CLCD"},
        {ADAPTER_PCF8574,  4, 5,    6,  {0, 1, 2, 3},     NONE, false, false, "LCDXIO"},
        {ADAPTER_PCF8574,  0, 1,    2,  {4, 5, 6, 7},     3,    true,  false, "Robot Arduino LCM1602"},
        {ADAPTER_PCF8574,  4, 5,    6,  {0, 1, 2, 3},     7,    true,  false, "LCDXIO with a light; LCDproc's default"},
        {ADAPTER_MCP23008, 1, NONE, 2,  {3, 4, 5, 6},     7,    false, false, "Adafruit 292 on I2C"},
        {ADAPTER_MCP23008, 4, 5,    7,  {0, 1, 2, 3},     6,    false, false, "WIDE.HK"},
        {ADAPTER_MCP23008, 4, NONE, 6,  {0, 1, 2, 3},     7,    false, false, "JeeLabs LCD Plug"},
        {ADAPTER_MCP23008, 7, NONE, 6,  {5, 4, 3, 2},     1,    false, false, "ElecFreaks"},
        {ADAPTER_MCP23008, 1, NONE, 3,  {4, 5, 6, 7},     0,    false, false, "MLT Blue Board"},
        {ADAPTER_MCP23017, 15, 14,  13, {12, 11, 10, 9},  6,    true,  true,  "Adafruit's RGB shield and Pi plate"},
        {ADAPTER_NATIVE,   8, NONE, 10, {4, 5, 6, 7},     NONE, false, false, "none: an AiP31068 or an ST7032 at 3E"},
        {ADAPTER_74HC595,  1, NONE, 2,  {6, 5, 4, 3},     7,    false, false, "Adafruit 292 on SPI"},
        {ADAPTER_74HC595,  6, 5,    4,  {0, 1, 2, 3},     NONE, false, false, "NewLiquidCrystal's three-wire default"},
        {ADAPTER_74HC595,  1, NONE, 3,  {4, 5, 6, 7},     NONE, false, false, "ShiftedLCD"},
    };
    /* clang-format on */
    return &backpacks[index];
}

Pins backpack_pins(const Backpack *backpack, unsigned port) {
    unsigned pins = backpack->kind == ADAPTER_NATIVE ? port & PIN_DB_LOW : PIN_DB_LOW;
    for (int i = 0; i < 4; i++)
        pins |= (port >> backpack->data[i] & 1) << (4 + i);
    pins |= (port >> backpack->rs & 1) * PIN_RS | (port >> backpack->rw & 1) * PIN_RW;
    return (Pins)(pins | (port >> backpack->e & 1) * PIN_E1);
}

uint16_t backpack_sense(const Backpack *backpack, unsigned port, Pins pins) {
    for (int i = 0; i < 4; i++)
        port = (port & ~(1U << backpack->data[i])) | ((unsigned)pins >> (4 + i) & 1) << backpack->data[i];
    return (uint16_t)port;
}

uint16_t backpack_unpulled(const Backpack *backpack) {
    return (uint16_t)(1U << backpack->e | (backpack->light_when_low ? 0 : 1U << backpack->light));
}

bool backpack_light(const Backpack *backpack, unsigned port) {
    return backpack->light == BACKPACK_UNUSED || backpack->is_rgb ||
           (port >> backpack->light & 1) != backpack->light_when_low;
}

uint32_t backpack_colour(const Backpack *backpack, unsigned port) {
    uint32_t rgb = 0;
    for (int i = 0; i < 3; i++)
        rgb = rgb << 8 | ((port >> (backpack->light + i) & 1) != backpack->light_when_low ? 0xFF : 0);
    return backpack->is_rgb ? BOARD_COLOURED | rgb : 0;
}
