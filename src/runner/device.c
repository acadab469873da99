#include "runner/device.h"

#define PORT_OF(letter)                                                                                      \
    letter "0" letter "1" letter "2" letter "3" letter "4" letter "5" letter "6" letter "7"

Device device_for_python(void) {
    static const Pinout pinout = {
        .digital = PORT_OF("A") PORT_OF("B") PORT_OF("C") PORT_OF("D") PORT_OF("E") PORT_OF("F") PORT_OF("G")
            PORT_OF("H"),
        .analog = PORT_OF("I") PORT_OF("J"),
        .naming = "Name one as the program does, such as 14 or A0.",
        .names = "SCL|SDA|SCL1|SDA1|SCK|MOSI|MISO|SS|CE0|CE1|TX|RX|LED|BUTTON|NEOPIXEL|DAC"};
    Device device = {.name = {"Python"},
                     .title = {"a board for Python"},
                     .pinout = &pinout,
                     .numbers_pins = true,
                     .scl = NO_PIN,
                     .sda = NO_PIN};
    memset(device.pins, 0xFF, PORTS);
    return device;
}
