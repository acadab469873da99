#include "runner/pinout.h"

#include "base/words.h"

#include <stdlib.h>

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
    const int named = pinout->names ? word_index(word.s, strlen(word.s), pinout->names) : -1;
    if (named >= 0)
        return FIRST_NAMED_PIN + named;
    if (!pinout->names && first == 'p' && port >= 0 && port < PORTS && word.s[2] >= '0' && word.s[2] <= '7' &&
        !word.s[3])
        return port * 8 + word.s[2] - '0';
    const char *digits = word.s + (first == 'a' || first == 'd');
    const size_t letters = strcspn(word.s, "0123456789");
    if (pinout->names && word_index(word.s, letters, "gp|gpio|io") >= 0)
        digits += letters;
    if (!*digits || digits[strspn(digits, "0123456789")])
        return NO_PIN;
    return pin_at(first == 'a' ? pinout->analog : pinout->digital, strtoul(digits, NULL, 10));
}

Label pinout_name(const Pinout *pinout, int pin) {
    const int analog = pin_index(pinout->analog, pin), digital = pin_index(pinout->digital, pin);
    return analog >= 0     ? label_printf("A%d", analog)
           : digital >= 0  ? label_printf("%d", digital)
           : pinout->names ? word_at(pinout->names, pin - FIRST_NAMED_PIN)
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
