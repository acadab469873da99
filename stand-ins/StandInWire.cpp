#include "StandInWire.h"

#include <Wire.h>

void stand_in_open_bus_() {
    Wire.begin();
}

bool stand_in_is_answered_(uint8_t address_) {
    Wire.beginTransmission(address_);
    return Wire.endTransmission() == 0;
}

void stand_in_send_(uint8_t address_, uint8_t port_) {
    Wire.beginTransmission(address_);
    Wire.write(port_);
    Wire.endTransmission();
}
