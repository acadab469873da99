/* One AVR, on simavr: it runs, tells of its pins, and knows its calls. */
#ifndef LCDSIM_FIRMWARE_MCU_H
#define LCDSIM_FIRMWARE_MCU_H

#include "firmware/image.h"
#include "firmware/pinout.h"

typedef struct Mcu Mcu;

typedef struct {
    void *context;
    void (*changed)(void *context, uint64_t ns, int port);
    /* What a port's pins read, given what they would with no module on them. */
    uint8_t (*sense)(void *context, int port, uint8_t levels);
    void (*sent)(void *context, uint8_t byte); /* by a UART */
} McuHooks;

typedef struct {
    uint8_t outputs, levels; /* a level of an input is its pull-up */
} PortDrive;

enum { MCU_MOST_CALLS = 48, CALL_WAS_INTERRUPTED = 1 };

/* Addresses in flash, the innermost first. They are even, which leaves a bit for CALL_WAS_INTERRUPTED. */
typedef struct {
    size_t count;
    uint32_t addresses[MCU_MOST_CALLS + 1];
} Calls;

typedef struct {
    Label what; /* empty if nothing has gone wrong */
    const char *cure;
    Calls calls;
    uint64_t ns;
} Mishap;

Mcu *mcu_new(const Image *image, const char *name, uint32_t clock_hz, const McuHooks *hooks, Error *error);
void mcu_free(Mcu *mcu);

/* It returns early after a mishap. A watchdog's reset is one that it goes on from; after others it stands. */
void mcu_run(Mcu *mcu, uint64_t until_ns, Mishap *mishap);
bool mcu_has_stopped(const Mcu *mcu);
void mcu_calls(const Mcu *mcu, Calls *calls);

bool mcu_has_pin(const Mcu *mcu, int pin);
PortDrive mcu_drive(const Mcu *mcu, int index);
bool mcu_uses_twi(const Mcu *mcu);
/* A negative voltage leaves it open. */
void mcu_input(Mcu *mcu, int pin, int32_t mv);
void mcu_receive(Mcu *mcu, uint8_t byte);

#endif
