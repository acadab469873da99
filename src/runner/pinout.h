/* A board's pins, and their names. A pin is 8 times its port, plus its bit, as on an AVR. */
#ifndef LCDSIM_RUNNER_PINOUT_H
#define LCDSIM_RUNNER_PINOUT_H

#include "base/reader.h"

enum { PORTS = 12, PORT_PINS = 8 * PORTS, NO_PIN = -1 };
/* A channel of the ADC that has no pin of a port is ADC_ONLY plus its number. Lists write it as port M. */
enum { ADC_ONLY = PORT_PINS, ALL_PINS = ADC_ONLY + 8 };

/* What can be put on a pin: millivolts up to the supply, or nothing. */
enum { SUPPLY_MV = 5000, PIN_OPEN = -1 };
/* A UART's receiver counts as one more input, after the pins. */
enum { MOST_UARTS = 4, UART_INPUT = ALL_PINS, ALL_INPUTS = UART_INPUT + MOST_UARTS };

typedef struct {
    const char *mcus;             /* their names, with | between them */
    const char *board;            /* as arduino-builder calls it, or NULL */
    const char *digital, *analog; /* lists of pins, from 0 and from A0 */
    const char *board_name;       /* "an Uno", or NULL */
    int numbers;        /* how many a sketch may use, with those of analog inputs and second names */
    const char *naming; /* how to name a pin, as a sentence */
    /* The names of the pins from FIRST_NAMED_PIN on, with | between them. NULL if the pins are an AVR's
     * ports. */
    const char *names;
} Pinout;

enum { FIRST_NAMED_PIN = 80 };

/* "PD2", "2", "D2" or "A0"; with `names`, one of those or "GP2" in place of a port's. Else NO_PIN. */
int pinout_find(const Pinout *pinout, Span name);
/* As a sketch names it: "2" or "A0"; failing that, as pin_name() does. */
Label pinout_name(const Pinout *pinout, int pin);
/* Whether the board has no pin of this number. Libraries use 255 to mean no pin. */
bool pinout_lacks(const Pinout *pinout, int number);
/* "uses pin 80, which a Mega does not have" */
Label pinout_describe_lack(const Pinout *pinout, int number);
#define PINOUT_LACK_CURE "Use the numbers that are printed on your board, or name another board with --mcu."
/* Every pin of the ports, with the board's first, by their numbers. */
void pinout_order(const Pinout *pinout, int order[PORT_PINS]);

/* One pin of a list such as "D0D1--B7", or NO_PIN. The list may be NULL. */
int pin_at(const char *list, size_t index);
/* Its place in a list, or -1. */
int pin_index(const char *list, int pin);
Label pin_name(int pin);

/* In a set of pins, which has a byte for each port. */
static inline bool pin_is_set(const uint8_t *ports, int pin) {
    return ports[pin / 8] >> pin % 8 & 1;
}

static inline void pin_set(uint8_t *ports, int pin, bool level) {
    ports[pin / 8] = (uint8_t)((ports[pin / 8] & ~(1U << pin % 8)) | (unsigned)level << pin % 8);
}

#endif
