/* The pins of the MCUs, and their numbers on the Arduino boards. A pin is 8 times its port, plus its bit. */
#ifndef LCDSIM_FIRMWARE_PINOUT_H
#define LCDSIM_FIRMWARE_PINOUT_H

#include "base/reader.h"

enum { PORTS = 12, PORT_PINS = 8 * PORTS, NO_PIN = -1, ADC_ONLY = PORT_PINS /* and then the channel */ };

typedef struct {
    const char *mcus;                        /* their names, with | between them */
    const char *board;                       /* as arduino-builder calls it, or NULL */
    const char *digital, *analog, *channels; /* D0, A0 and ADC0 onwards, as "D0D1" */
    const char *serial;                      /* SCL, SDA, SCK and MOSI */
} Pinout;
enum { PINOUT_SCL, PINOUT_SDA, PINOUT_SCK, PINOUT_MOSI };

const Pinout *pinout_of(const char *mcu);
/* One pin of a list, or NO_PIN. */
int pinout_at(const char *list, size_t index);
/* "PD2", "2", "D2" or "A0"; else NO_PIN. */
int pinout_find(const Pinout *pinout, Span name);
/* Its channel of the ADC, or -1. */
int pinout_channel(const Pinout *pinout, int pin);
Label pin_name(int pin);

#endif
