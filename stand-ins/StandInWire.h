/* The I2C bus, for the stand-ins whose real libraries do not give a sketch Wire.h. */
#ifndef LCDSIM_STAND_IN_WIRE_H
#define LCDSIM_STAND_IN_WIRE_H

#include <stdint.h>

void stand_in_open_bus_();
bool stand_in_is_answered_(uint8_t address_);
void stand_in_send_(uint8_t address_, uint8_t port_);

#endif
