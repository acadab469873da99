/* Parts that are wired to a running MCU: to its pins, and to its bus. */
#ifndef LCDSIM_PART_WIRED_H
#define LCDSIM_PART_WIRED_H

#include "part/set.h"

/* What a part on the bus is handed with each byte. */
typedef struct {
    const Part *part;
    const uint64_t *ns;
} Plug;

/* Start with all zero. It must not be moved. */
typedef struct {
    PartSet set;
    Runner *runner;
    uint64_t ns;
    PortDrive seen[PORTS];
    Plug plugs[MOST_PARTS];
} WiredParts;

/* With the parts as they are at power-on. Those on I2C are added to the bus. */
void wired_start(WiredParts *wired, const PartSet *parts, Runner *runner, Bus *bus);
/* After the MCU has written to a port. */
void wired_follow(WiredParts *wired, uint64_t ns, int port);
/* After an input, and when the MCU's outside alarm rings. */
void wired_update(WiredParts *wired, uint64_t ns);

#endif
