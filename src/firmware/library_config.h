/* What a program has told its display library: the module's size, and its pins.
 *
 * LiquidCrystal and its kin keep these in members whose names they share. So the object is found in the
 * debugging information, and read from RAM. */
#ifndef LCDSIM_FIRMWARE_LIBRARY_CONFIG_H
#define LCDSIM_FIRMWARE_LIBRARY_CONFIG_H

#include "mcu/mcu.h"
#include "wiring/wiring.h"

typedef struct {
    int columns, rows;      /* 0 if unknown */
    bool starts_with_init;  /* its constructor takes the size, and init() or begin() takes none */
    int pins[MODULE_ROLES]; /* NO_PIN for none; E is that if they are unknown */
    int address;            /* on I2C; 0 if unknown */
    int missing_pin;        /* a number among its pins that the board does not have, or 0 */
} LibraryConfig;

enum { MOST_DISPLAYS = 4 };

/* Returns how many displays it has found. The first is filled in as unknown if there is none. */
size_t library_config_read(const Device *device, const Mcu *mcu, LibraryConfig displays[MOST_DISPLAYS]);

#endif
