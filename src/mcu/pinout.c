#include "mcu/pinout.h"

#include "base/words.h"

#include <stdlib.h>

#define UNO "D0D1D2D3D4D5D6D7B0B1B2B3B4B5C0C1C2C3C4C5", "C0C1C2C3C4C5M6M7"
#define MEGA_ANALOG "F0F1F2F3F4F5F6F7K0K1K2K3K4K5K6K7"
#define MEGA                                                                                                 \
    "E0E1E4E5G5E3H3H4H5H6B4B5B6B7J1J0H1H0D3D2D1D0A0A1A2A3A4A5A6A7C7C6C5C4C3C2C1C0D7G2G1G0L7L6L5L4L3L2L1L0"   \
    "B3B2B1B0" MEGA_ANALOG,                                                                                  \
        MEGA_ANALOG

const Pinout *pinout_of(const char *mcu) {
    static const Pinout pinouts[] = {
        {"atmega2560", "mega:cpu=atmega2560", MEGA, "a Mega", 70},
        {"atmega1280", "mega:cpu=atmega1280", MEGA, "a Mega", 70},
        {"atmega640|atmega64|atmega128|atmega1281|atmega2561", NULL, MEGA, NULL, 0},
        {"atmega32u4", "leonardo", "D2D3D1D0D4C6D7E6B4B5B6B7D6C7B3B1B2B0F7F6F5F4F1F0", "F7F6F5F4F1F0",
         "a Leonardo", 31},
        {"atmega16|atmega32|atmega8535|atmega164p|atmega324p|atmega644|atmega644p|atmega1284p", NULL, "",
         "A0A1A2A3A4A5A6A7", NULL, 0},
        {"atmega8", "atmegang:cpu=atmega8", UNO, "an Arduino NG", 22},
        {"atmega168", "nano:cpu=atmega168", UNO, "a Nano", 22},
        {"atmega328p", "uno", UNO, "an Uno", 22},
        {"", NULL, "", "", NULL, 0}};
    const Pinout *pinout = pinouts;
    while (*pinout->mcus && word_index(mcu, strlen(mcu), pinout->mcus) < 0)
        pinout++;
    return pinout;
}

bool pinout_lacks(const Pinout *pinout, int number) {
    return pinout->board && number >= pinout->numbers && number != UINT8_MAX;
}

Label pinout_describe_lack(const Pinout *pinout, int number) {
    return label_printf("uses pin %d, which %s does not have: its last pin is %zu", number,
                        pinout->board_name, strlen(pinout->digital) / 2 - 1);
}

int pinout_find(const Pinout *pinout, Span name) {
    const Label word = label_printf("%.*s", (int)MIN(span_length(name), 8), name.at);
    const char first = lower(word.s[0]);
    const int port = first ? lower(word.s[1]) - 'a' : -1;
    if (first == 'p' && port >= 0 && port < PORTS && word.s[2] >= '0' && word.s[2] <= '7' && !word.s[3])
        return port * 8 + word.s[2] - '0';
    const char *digits = word.s + (first == 'a' || first == 'd');
    if (!*digits || digits[strspn(digits, "0123456789")])
        return NO_PIN;
    return pin_at(first == 'a' ? pinout->analog : pinout->digital, strtoul(digits, NULL, 10));
}

Label pinout_name(const Pinout *pinout, int pin) {
    const int analog = pin_index(pinout->analog, pin), digital = pin_index(pinout->digital, pin);
    return analog >= 0    ? label_printf("A%d", analog)
           : digital >= 0 ? label_printf("%d", digital)
                          : pin_name(pin);
}

int pin_at(const char *list, size_t index) {
    return list && index < strlen(list) / 2 && list[2 * index] != '-'
               ? (list[2 * index] - 'A') * 8 + list[2 * index + 1] - '0'
               : NO_PIN;
}

int pin_index(const char *list, int pin) {
    for (size_t i = 0; list && list[2 * i]; i++)
        if (pin_at(list, i) == pin)
            return (int)i;
    return -1;
}

Label pin_name(int pin) {
    return pin >= ADC_ONLY ? label_printf("ADC%d", pin - ADC_ONLY)
                           : label_printf("P%c%d", 'A' + pin / 8, pin % 8);
}

void pinout_order(const Pinout *pinout, int order[PORT_PINS]) {
    const char *const lists[] = {pinout->digital, pinout->analog, NULL};
    uint8_t placed[PORTS] = {0};
    for (size_t list = 0; list < COUNT_OF(lists); list++)
        for (int i = 0; i < PORT_PINS; i++) {
            const int pin = lists[list] ? pin_at(lists[list], (size_t)i) : i;
            if (pin == NO_PIN || pin >= PORT_PINS || pin_is_set(placed, pin))
                continue;
            pin_set(placed, pin, true);
            *order++ = pin;
        }
}
