/* The host: whatever drives the pins. That is lcdsim itself for a script, and the captured system otherwise.
 */
#ifndef LCDSIM_SIM_HOST_STATE_H
#define LCDSIM_SIM_HOST_STATE_H

#include "adapter/bus.h"
#include "check/checker.h"

/* The host's own pulse, which is legal on every chip: when E rises and falls, and how long it all takes. */
enum { HOST_RISE_NS = 200, HOST_FALL_NS = 700 };

static inline uint64_t host_pulse_ns(const Chip *chip) {
    return MAX(chip->bus.cycle_ns, US);
}

/* Nine clocks at 100 kHz. */
#define I2C_BYTE_NS (90 * US)

/* The I2C or SPI bus that `i2c` and `spi` lines use. */
typedef struct {
    int backpack;
    bool is_chosen; /* that backpack, by the user */
    Bus bus;
    uint8_t last_read;
} HostSerial;

/* What the host can know of the module. */
typedef struct {
    /* While the wires are faulty: the controllers as sound wires would have left them. A real host knows no
     * more than that, and goes on sending halves to a module that never left 8-bit mode. */
    Controller fault_free_units[MODULE_MAX_UNITS];
    bool width_is_unknown;      /* the reset failed, so the bus may be of 4 bits or of 8 */
    unsigned init_nibbles_seen; /* pulses of 0011 in a row, up to the three of the reset by instruction */
} HostBelief;

/* What a capture has said of its edges. */
typedef struct {
    Intent intent;
    unsigned sensing;     /* EDGE_SENSED and EDGE_FLAG_ONLY, as the last edge had them */
    bool has_wire_faults; /* it is lcdsim's own export of the module's end, so they must not act twice */
    bool is_being_marked; /* as CaptureFacts.marked */
} HostCapture;

typedef struct {
    /* As `pace`, `bus` and `select` have set them. */
    bool manual;
    unsigned bus;    /* 4, 8, or 0 for auto */
    unsigned select; /* a bit for each controller */
    bool selected;   /* by the user, and not by init or goto */

    Pins pins;            /* at the host's end of the wires */
    bool four_wires;      /* as far as the last transfers show */
    bool ended_own_pulse; /* with the last change of the pins */
    uint64_t fall_ns;     /* of E, the last time */
    uint8_t last_read;
    bool has_read;

    bool used_init;                        /* since power-on */
    bool waited;                           /* by itself, since power-on or since a task was set */
    bool wrote;                            /* data, since the same */
    uint8_t library_columns, library_rows; /* as lcd.begin() gave them, or 0 */

    HostSerial serial;
    HostBelief belief;
    HostCapture capture;
} Host;

#endif
