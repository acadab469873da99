/* What a program runs on: a board, with its pins and their names. */
#ifndef LCDSIM_RUNNER_DEVICE_H
#define LCDSIM_RUNNER_DEVICE_H

#include "runner/pinout.h"

typedef struct Target Target;

typedef struct {
    Target *target;    /* the program; NULL for a board that only names its pins */
    const void *model; /* for the program's own kind to read */
    Label name, title; /* "atmega328p", and "an atmega328p" */
    const Pinout *pinout;
    uint8_t pins[ALL_PINS / 8]; /* those that it has */
    bool numbers_pins;          /* the program uses the board's numbers, and not the ports */
    int scl, sda;               /* of its I2C; NO_PIN if it has none, or if the program chooses them */
    uint32_t clock_hz;          /* 0 if it has no meaning */
} Device;

/* It has the pins of all the boards that run Python, as a program seldom says which one it is for. */
Device device_for_python(void);

static inline bool device_has_pin(const Device *device, int pin) {
    return pin != NO_PIN && pin_is_set(device->pins, pin);
}

/* As the program names it: by the board's number, or by its port. */
static inline Label device_pin_name(const Device *device, int pin) {
    return device->numbers_pins ? pinout_name(device->pinout, pin) : pin_name(pin);
}

#endif
