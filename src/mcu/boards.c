/* The Arduino boards that have each MCU, and their numbers for its pins. */
#include "mcu/model.h"

#include "base/words.h"

#define NAMING "Name one as PD2, or as the Arduino's 2 or A0."
#define UNO "D0D1D2D3D4D5D6D7B0B1B2B3B4B5C0C1C2C3C4C5", "C0C1C2C3C4C5M6M7"
#define MEGA_ANALOG "F0F1F2F3F4F5F6F7K0K1K2K3K4K5K6K7"
#define MEGA                                                                                                 \
    "E0E1E4E5G5E3H3H4H5H6B4B5B6B7J1J0H1H0D3D2D1D0A0A1A2A3A4A5A6A7C7C6C5C4C3C2C1C0D7G2G1G0L7L6L5L4L3L2L1L0"   \
    "B3B2B1B0" MEGA_ANALOG,                                                                                  \
        MEGA_ANALOG

const Pinout *pinout_of(const char *mcu) {
    static const Pinout pinouts[] = {
        {"atmega2560", "mega:cpu=atmega2560", MEGA, "a Mega", 70, NAMING, NULL},
        {"atmega1280", "mega:cpu=atmega1280", MEGA, "a Mega", 70, NAMING, NULL},
        {"atmega640|atmega64|atmega128|atmega1281|atmega2561", NULL, MEGA, NULL, 0, NAMING, NULL},
        {"atmega32u4", "leonardo", "D2D3D1D0D4C6D7E6B4B5B6B7D6C7B3B1B2B0F7F6F5F4F1F0", "F7F6F5F4F1F0",
         "a Leonardo", 31, NAMING, NULL},
        {"atmega16|atmega32|atmega8535|atmega164p|atmega324p|atmega644|atmega644p|atmega1284p", NULL, "",
         "A0A1A2A3A4A5A6A7", NULL, 0, NAMING, NULL},
        {"atmega8", "atmegang:cpu=atmega8", UNO, "an Arduino NG", 22, NAMING, NULL},
        {"atmega168", "nano:cpu=atmega168", UNO, "a Nano", 22, NAMING, NULL},
        {"atmega328p", "uno", UNO, "an Uno", 22, NAMING, NULL},
        {"", NULL, "", "", NULL, 0, NAMING, NULL}};
    const Pinout *pinout = pinouts;
    while (*pinout->mcus && word_index(mcu, strlen(mcu), pinout->mcus) < 0)
        pinout++;
    return pinout;
}

Device model_device(const Model *model, uint32_t clock_hz, bool numbers_pins) {
    Device device = {.model = model,
                     .name = model_name(model),
                     .title = label_printf("an %s", model_name(model).s),
                     .pinout = pinout_of(model_name(model).s),
                     .numbers_pins = numbers_pins,
                     .scl = pin_at(model->family->twi.pins, TWI_SCL_PIN),
                     .sda = pin_at(model->family->twi.pins, TWI_SDA_PIN),
                     .clock_hz = clock_hz};
    for (int pin = 0; pin < ALL_PINS; pin++)
        pin_set(device.pins, pin, model_has_pin(model, pin));
    return device;
}
