/* The figures are from each datasheet's register summary, and its tables of vectors and of alternate port
 * functions. tests/mcu/peripherals.test holds them against avr-libc's headers. */
#include "mcu/model.h"

#include "base/words.h"

/* clang-format off */
#define PORT(letter) ((letter) - 'A')
#define COMPARATOR(acsr) {{acsr, 0x0C}, "the analog comparator"}
#define SELF_PROGRAMMING(spmcsr) {{spmcsr, 0x01}, "SPM, and the reading of fuses and signatures"}
#define USI(usicr) {{usicr, 0xFC}, "the USI"}
#define JTAG(pins, jtd) .jtag_pins = (pins), .jtag_off = {jtd, 0x80}
#define USUAL_TRIGGERS "||INT0|T0A|T0OVF|T1B|T1OVF|T1CAPT"

/* The ATmega8's generation. */
#define CLASSIC .is_classic = true, .timer_mask_offset = 1, .eeprom = 0x3C, .watchdog = 0x41
#define CLASSIC_PORTS [PORT('A')] = 0x39, [PORT('B')] = 0x36, [PORT('C')] = 0x33, [PORT('D')] = 0x30
#define CLASSIC_TIMER_1(pins)                                                                                \
    {'1', TIMER_16, 0x4F, 0x4E, 0x4C, 0x46, {0x4A, 0x48},                                                    \
     {{0x58, 0x10}, {0x58, 0x08}, {0}, {0x58, 0x04}, {0x58, 0x20}}, pins, {0}, {0}}
#define CLASSIC_TIMER_2(pin)                                                                                 \
    {'2', TIMER_OLD_8, 0x45, 0x45, 0x44, 0, {0x43}, {{0x58, 0x80}, {0}, {0}, {0x58, 0x40}}, pin, {0}, {0x42, 0x08}}
#define CLASSIC_UART {'0', 0x2C, 0x2B, 0x2A, 0x40, 0x29, 0x40, "D0D1", {0}}
#define CLASSIC_ADC(channels, bandgap_channel, mv, inputs)                                                   \
    .result = 0x24, .control = 0x26, .channel = {0x27, channels}, .reference = {0x27, 0xC0},                 \
    .left_adjust = {0x27, 0x20}, .reference_mv = {5000, 5000, 5000, 2560}, .bandgap = (bandgap_channel),     \
    .bandgap_mv = (mv), .pins = (inputs)
#define INT0_AND_INT1 {"D2", {0x55, 0x03}, {0x5B, 0x40}, {0x5A, 0x40}, true}, {"D3", {0x55, 0x0C}, {0x5B, 0x80}, {0x5A, 0x80}, true}
#define CLASSIC_OMISSIONS .omissions = {COMPARATOR(0x28), SELF_PROGRAMMING(0x57)}

static const McuFamily mega8 = {
    CLASSIC, CLASSIC_OMISSIONS, .ram_start = 0x60, .ports = {CLASSIC_PORTS}, .pull_ups_off = {0x50, 0x04},
    .sleep_enable = {0x55, 0x80}, .sleep_mode = {{0x55, 0x10}, {0x55, 0x20}, {0x55, 0x40}},
    .timers = {{'0', TIMER_OLD_8, 0x53, 0x53, 0x52, 0, {0}, {[TIMER_OVERFLOW] = {0x58, 0x01}}, "------D4", {0}, {0}},
               CLASSIC_TIMER_1("B1B2--D5B0"), CLASSIC_TIMER_2("B3")},
    .uarts = {CLASSIC_UART}, .spi = {0x2D, "B5B3B4", {0}}, .twi = {0x20, 0x56, "C5C4", {0}},
    .adc = {CLASSIC_ADC(0x0F, 14, 1300, "C0C1C2C3C4C5M6M7")},
    .externals = {INT0_AND_INT1}};

#define MEGA16_OR_32                                                                                         \
    CLASSIC, CLASSIC_OMISSIONS, .ram_start = 0x60, .ports = {CLASSIC_PORTS}, .pull_ups_off = {0x50, 0x04},   \
    .watchdog_period_is_free = true,                                                                         \
    .timers = {{'0', TIMER_OLD_8, 0x53, 0x53, 0x52, 0, {0x5C}, {{0x58, 0x02}, {0}, {0}, {0x58, 0x01}}, "B3----B0", {0}, {0}}, \
               CLASSIC_TIMER_1("D5D4--B1D6"), CLASSIC_TIMER_2("D7")},                                        \
    .uarts = {CLASSIC_UART}, .spi = {0x2D, "B7B5B6", {0}}, .twi = {0x20, 0x56, "C0C1", {0}},                 \
    .adc = {CLASSIC_ADC(0x1F, 30, 1220, "A0A1A2A3A4A5A6A7"), .trigger = {0x50, 0xE0}, .triggers = USUAL_TRIGGERS}, \
    .externals = {INT0_AND_INT1, {"B2", {0x54, 0x40}, {0x5B, 0x20}, {0x5A, 0x20}, false}}
static const McuFamily mega16 = {
    MEGA16_OR_32, JTAG("C2C3C4C5", 0x54),
    .sleep_enable = {0x55, 0x40}, .sleep_mode = {{0x55, 0x10}, {0x55, 0x20}, {0x55, 0x80}}};
static const McuFamily mega32 = {
    MEGA16_OR_32, JTAG("C2C3C4C5", 0x54),
    .sleep_enable = {0x55, 0x80}, .sleep_mode = {{0x55, 0x10}, {0x55, 0x20}, {0x55, 0x40}}};

/* These two have their timers' flags in another order. */
#define TIMER_0_FLAGS_2313 {{0x58, 0x01}, {0x58, 0x04}, {0}, {0x58, 0x02}}
#define TIMER_1_2313(pins, power)                                                                            \
    {'1', TIMER_16, 0x4F, 0x4E, 0x4C, 0x44, {0x4A, 0x48},                                                    \
     {{0x58, 0x40}, {0x58, 0x20}, {0}, {0x58, 0x80}, {0x58, 0x08}}, pins, {power, 0x08}, {0}}

static const McuFamily mega8515 = {
    CLASSIC, CLASSIC_OMISSIONS, .ram_start = 0x60, .ports = {CLASSIC_PORTS, [PORT('E')] = 0x25},
    .pull_ups_off = {0x50, 0x04}, .watchdog_period_is_free = true, .external_bus = {0x55, 0x80},
    .sleep_enable = {0x55, 0x20}, .sleep_mode = {{0x56, 0x80}, {0x55, 0x10}, {0x54, 0x20}},
    .timers = {{'0', TIMER_OLD_8, 0x53, 0x53, 0x52, 0, {0x51}, {{0x58, 0x01}, {0}, {0}, {0x58, 0x02}}, "B0----B0", {0}, {0}},
               TIMER_1_2313("D5E2--B1E0", 0)},
    .uarts = {CLASSIC_UART}, .spi = {0x2D, "B7B5B6", {0}},
    .externals = {INT0_AND_INT1, {"E0", {0x56, 0x01}, {0x5B, 0x20}, {0x5A, 0x20}, false}}};

#define INT_128(n, pin) {pin, {(n) < 4 ? 0x6A : 0x5A, 3 << (n) % 4 * 2}, {0x59, 1 << (n)}, {0x58, 1 << (n)}, (n) >= 4}
static const McuFamily mega128 = {
    CLASSIC, JTAG("F4F5F6F7", 0x54), .ram_start = 0x100, .pull_ups_off = {0x40, 0x04},
    .ports = {CLASSIC_PORTS, [PORT('E')] = 0x21, [PORT('F')] = 0x20, [PORT('G')] = 0x63}, .port_f_direction = 0x61,
    .sleep_enable = {0x55, 0x20}, .sleep_mode = {{0x55, 0x08}, {0x55, 0x10}, {0x55, 0x04}},
    .timers = {{'0', TIMER_OLD_8, 0x53, 0x53, 0x52, 0, {0x51}, {{0x56, 0x02}, {0}, {0}, {0x56, 0x01}}, "B4", {0}, {0x50, 0x08}},
               {'1', TIMER_16, 0x4F, 0x4E, 0x4C, 0x46, {0x4A, 0x48, 0x78},
                {{0x56, 0x10}, {0x56, 0x08}, {0x7C, 0x01}, {0x56, 0x04}, {0x56, 0x20}}, "B5B6B7D6D4", {0}, {0}},
               {'2', TIMER_OLD_8, 0x45, 0x45, 0x44, 0, {0x43}, {{0x56, 0x80}, {0}, {0}, {0x56, 0x40}}, "B7----D7", {0}, {0}},
               {'3', TIMER_16, 0x8B, 0x8A, 0x88, 0x80, {0x86, 0x84, 0x82},
                {{0x7C, 0x10}, {0x7C, 0x08}, {0x7C, 0x02}, {0x7C, 0x04}, {0x7C, 0x20}}, "E3E4E5E6E7", {0}, {0}}},
    .uarts = {{'0', 0x2C, 0x2B, 0x2A, 0x95, 0x29, 0x90, "E0E1", {0}}, {'1', 0x9C, 0x9B, 0x9A, 0x9D, 0x99, 0x98, "D2D3", {0}}},
    .spi = {0x2D, "B1B2B3", {0}}, .twi = {0x70, 0x74, "D0D1", {0}},
    .adc = {CLASSIC_ADC(0x1F, 30, 1230, "F0F1F2F3F4F5F6F7")},
    .externals = {INT_128(0, "D0"), INT_128(1, "D1"), INT_128(2, "D2"), INT_128(3, "D3"),
                  INT_128(4, "E4"), INT_128(5, "E5"), INT_128(6, "E6"), INT_128(7, "E7")},
    .external_bus = {0x55, 0x80},
    .omissions = {COMPARATOR(0x28), SELF_PROGRAMMING(0x68), {{0x5C, 0x80}, "the clock divider XDIV"}}};

/* The later ATmegas, which have most registers in the same places. */
#define MEGA                                                                                                 \
    .ports = {0x20, 0x23, 0x26, 0x29, 0x2C, 0x2F, 0x32, 0x100, 0, 0x103, 0x106, 0x109},                      \
    .timer_mask_offset = 0x39, .pull_ups_off = {0x55, 0x10}, .prescaler = 0x61, .eeprom = 0x3F, .watchdog = 0x60, \
    .sleep_enable = {0x53, 0x01}, .sleep_mode = {{0x53, 0x02}, {0x53, 0x04}, {0x53, 0x08}}
#define PRR0(bit) {0x64, 1 << (bit)}
#define PRR1(bit) {0x65, 1 << (bit)}
#define TIMER_8_BIT(n, at) '0' + (n), TIMER_8, at, (at) + 1, (at) + 2, 0, {(at) + 3, (at) + 4},             \
    {{0x35 + (n), 0x02}, {0x35 + (n), 0x04}, {0}, {0x35 + (n), 0x01}}
#define TIMER_0(pins, power) {TIMER_8_BIT(0, 0x44), pins, PRR0(power), {0}}
#define TIMER_2(pins) {TIMER_8_BIT(2, 0xB0), pins, PRR0(6), {0xB6, 0x20}}
#define TIMER_16_BIT(n, at, has_c, pins, power)                                                              \
    {'0' + (n), TIMER_16, at, (at) + 1, (at) + 4, (at) + 6, {(at) + 8, (at) + 10, (has_c) ? (at) + 12 : 0},  \
     {{0x35 + (n), 0x02}, {0x35 + (n), 0x04}, {(has_c) ? 0x35 + (n) : 0, 0x08}, {0x35 + (n), 0x01}, {0x35 + (n), 0x20}}, \
     pins, power, {0}}
#define UART(n, at, pins, power) {'0' + (n), (at) + 6, at, (at) + 1, (at) + 2, (at) + 4, (at) + 5, pins, power}
#define SPI(pins) .spi = {0x4C, pins, PRR0(2)}
#define TWI(pins) .twi = {0xB8, 0xBC, pins, PRR0(7)}
#define ADC(channels, bandgap_channel, inputs)                                                               \
    .result = 0x78, .control = 0x7A, .channel = {0x7C, channels}, .reference = {0x7C, 0xC0},                 \
    .left_adjust = {0x7C, 0x20}, .trigger = {0x7B, 0x07}, .power = PRR0(0), .bandgap = (bandgap_channel),    \
    .bandgap_mv = 1100, .pins = (inputs)
/* The ATmega328P's datasheet lets only a low level wake it, but real ones wake on an edge too. */
#define INT(n, pin) {pin, {0x69 + (n) / 4, 3 << (n) % 4 * 2}, {0x3D, 1 << (n)}, {0x3C, 1 << (n)}, (n) >= 4}
#define INT0_TO_INT3 INT(0, "D0"), INT(1, "D1"), INT(2, "D2"), INT(3, "D3")
#define PCINT(n, mask, pins) {pins, mask, {0x68, 1 << (n)}, {0x3B, 1 << (n)}}
#define ALL_OF(port) #port "0" #port "1" #port "2" #port "3" #port "4" #port "5" #port "6" #port "7"
#define MEGA_OMISSIONS COMPARATOR(0x50), SELF_PROGRAMMING(0x57)

static const McuFamily mega328 = {
    MEGA, .ram_start = 0x100, .watchdog_interrupts = true, SPI("B5B3B4"), TWI("C5C4"),
    .timers = {TIMER_0("D6D5--D4", 5), TIMER_16_BIT(1, 0x80, false, "B1B2--D5B0", PRR0(3)), TIMER_2("B3D3")},
    .uarts = {UART(0, 0xC0, "D0D1", PRR0(1))},
    .adc = {ADC(0x0F, 14, "C0C1C2C3C4C5M6M7"), .thermometer = 8, .reference_mv = {5000, 5000, 5000, 1100},
            .triggers = USUAL_TRIGGERS},
    .externals = {INT(0, "D2"), INT(1, "D3")},
    .pin_groups = {PCINT(0, 0x6B, ALL_OF(B)), PCINT(1, 0x6C, ALL_OF(C)), PCINT(2, 0x6D, ALL_OF(D))},
    .omissions = {MEGA_OMISSIONS, {{0xC9, 0x18}, "the ATmega328PB's second UART"},
                  {{0xDC, 0x04}, "the ATmega328PB's second TWI"}}};

static const McuFamily mega644 = {
    MEGA, JTAG("C2C3C4C5", 0x55), .ram_start = 0x100, .watchdog_interrupts = true, SPI("B7B5B6"), TWI("C0C1"),
    .timers = {TIMER_0("B3B4--B0", 5), TIMER_16_BIT(1, 0x80, false, "D5D4--B1D6", PRR0(3)), TIMER_2("D7D6"),
               TIMER_16_BIT(3, 0x90, false, "B6B7--D0B5", PRR1(0))},
    .uarts = {UART(0, 0xC0, "D0D1", PRR0(1)), UART(1, 0xC8, "D2D3", PRR0(4))},
    .adc = {ADC(0x1F, 30, ALL_OF(A)), .reference_mv = {5000, 5000, 1100, 2560}, .triggers = USUAL_TRIGGERS},
    .externals = {INT(0, "D2"), INT(1, "D3"), INT(2, "B2")},
    .pin_groups = {PCINT(0, 0x6B, ALL_OF(A)), PCINT(1, 0x6C, ALL_OF(B)), PCINT(2, 0x6D, ALL_OF(C)), PCINT(3, 0x73, ALL_OF(D))},
    .omissions = {MEGA_OMISSIONS}};

static const McuFamily mega2560 = {
    MEGA, JTAG("F4F5F6F7", 0x55), .ram_start = 0x200, .watchdog_interrupts = true, SPI("B1B2B3"), TWI("D0D1"),
    .timers = {TIMER_0("B7G5--D7", 5), TIMER_16_BIT(1, 0x80, true, "B5B6B7D6D4", PRR0(3)), TIMER_2("B4H6"),
               TIMER_16_BIT(3, 0x90, true, "E3E4E5E6E7", PRR1(3)), TIMER_16_BIT(4, 0xA0, true, "H3H4H5H7L0", PRR1(4)),
               TIMER_16_BIT(5, 0x120, true, "L3L4L5L2L1", PRR1(5))},
    .uarts = {UART(0, 0xC0, "E0E1", PRR0(1)), UART(1, 0xC8, "D2D3", PRR1(0)), UART(2, 0xD0, "H0H1", PRR1(1)),
              UART(3, 0x130, "J0J1", PRR1(2))},
    .adc = {ADC(0x1F, 30, ALL_OF(F) ALL_OF(K)), .upper_channels = {0x7B, 0x08},
            .reference_mv = {5000, 5000, 1100, 2560}, .triggers = USUAL_TRIGGERS},
    .externals = {INT0_TO_INT3, INT(4, "E4"), INT(5, "E5"), INT(6, "E6"), INT(7, "E7")},
    .pin_groups = {PCINT(0, 0x6B, ALL_OF(B)), PCINT(1, 0x6C, "E0J0J1J2J3J4J5J6"), PCINT(2, 0x6D, ALL_OF(K))},
    .external_bus = {0x74, 0x80}, .omissions = {MEGA_OMISSIONS}};

static const McuFamily mega32u4 = {
    MEGA, JTAG("F4F5F6F7", 0x55), .ram_start = 0x100, .watchdog_interrupts = true, .pll = 0x49, SPI("B1B2B3"), TWI("D0D1"),
    .timers = {TIMER_0("B7D0--D7", 5), TIMER_16_BIT(1, 0x80, true, "B5B6B7D6D4", PRR0(3)),
               TIMER_16_BIT(3, 0x90, true, "C6------C7", PRR1(3))},
    .uarts = {UART(1, 0xC8, "D2D3", PRR1(0))},
    .adc = {ADC(0x1F, 30, "F0F1M2M3F4F5F6F7D4D6D7B4B5B6"), .upper_channels = {0x7B, 0x20}, .thermometer = 39,
            .reference_mv = {5000, 5000, 5000, 2560}, .triggers = USUAL_TRIGGERS},
    .externals = {INT0_TO_INT3, [6] = INT(6, "E6")},
    .pin_groups = {PCINT(0, 0x6B, ALL_OF(B))},
    .omissions = {MEGA_OMISSIONS, {{0x72, 0xFF}, "timer 4"}}};

static const McuFamily usb162 = {
    MEGA, .ram_start = 0x100, .watchdog_interrupts = true, .pll = 0x49, SPI("B1B2B3"),
    .timers = {TIMER_0("B7D0--D7", 5), TIMER_16_BIT(1, 0x80, true, "C6C5B7B4C7", PRR0(3))},
    .uarts = {UART(1, 0xC8, "D2D3", PRR1(0))},
    .externals = {INT0_TO_INT3, INT(4, "C7"), INT(5, "D4"), INT(6, "D6"), INT(7, "D7")},
    .pin_groups = {PCINT(0, 0x6B, ALL_OF(B)), PCINT(1, 0x6C, "C6C5C4C2D5")},
    .omissions = {MEGA_OMISSIONS}};

static const McuFamily mega16m1 = {
    MEGA, .ram_start = 0x100, .watchdog_interrupts = true, .pll = 0x49, SPI("B7B1B0"),
    .timers = {TIMER_0("D3E1--C2", 3), TIMER_16_BIT(1, 0x80, false, "D2C1--C3D4", PRR0(4))},
    .adc = {ADC(0x1F, 17, "E2D4D5D6B7B2B5B6C4C5C6"), .thermometer = 11, .reference_mv = {5000, 5000, 5000, 2560},
            .triggers = "|INT0|T0A|T0OVF|T1B|T1OVF|T1CAPT"},
    .externals = {INT(0, "D6"), INT(1, "B2"), INT(2, "B5"), INT(3, "C0")},
    .pin_groups = {PCINT(0, 0x6A, ALL_OF(B)), PCINT(1, 0x6B, ALL_OF(C)), PCINT(2, 0x6C, ALL_OF(D)), PCINT(3, 0x6D, "E0E1E2")},
    .omissions = {SELF_PROGRAMMING(0x57), {{0xC8, 0x08}, "the LIN and its UART"}, {{0xD8, 0x02}, "the CAN"},
                  {{0xB7, 0x01}, "the power stage controller"}}};

static const McuFamily mega169 = {
    MEGA, JTAG("F4F5F6F7", 0x55), .ram_start = 0x100, SPI("B1B2B3"),
    .timers = {{'0', TIMER_OLD_8, 0x44, 0x44, 0x46, 0, {0x47}, {{0x35, 0x02}, {0}, {0}, {0x35, 0x01}}, "B4----G4", {0}, {0}},
               TIMER_16_BIT(1, 0x80, false, "B5B6--G3D0", PRR0(3)),
               {'2', TIMER_OLD_8, 0xB0, 0xB0, 0xB2, 0, {0xB3}, {{0x37, 0x02}, {0}, {0}, {0x37, 0x01}}, "B7", {0}, {0xB6, 0x08}}},
    .uarts = {UART(0, 0xC0, "E0E1", PRR0(1))},
    .adc = {ADC(0x1F, 30, ALL_OF(F)), .reference_mv = {5000, 5000, 5000, 1100}, .triggers = USUAL_TRIGGERS},
    .externals = {INT(0, "D1")},
    .pin_groups = {{ALL_OF(E), 0x6B, {0x3D, 0x40}, {0x3C, 0x40}}, {ALL_OF(B), 0x6C, {0x3D, 0x80}, {0x3C, 0x80}}},
    .omissions = {MEGA_OMISSIONS, USI(0xB8), {{0xE4, 0x80}, "the driver of segment LCDs"}}};

/* The ATtinys. */
#define TINY                                                                                                 \
    .ram_start = 0x60, .ports = {CLASSIC_PORTS}, .timer_mask_offset = 1, .sleep_enable = {0x55, 0x20},       \
    .prescaler = 0x46, .eeprom = 0x3C, .watchdog = 0x41, .watchdog_interrupts = true, .watchdog_period_is_free = true
#define SMALL_TINY(int0)                                                                                     \
    TINY, .pull_ups_off = {0x55, 0x40}, .sleep_mode = {{0x55, 0x08}, {0x55, 0x10}},                          \
    .externals = {{int0, {0x55, 0x03}, {0x5B, 0x40}, {0x5A, 0x40}, true}}
#define TINY_ADC(channels, references, inputs)                                                               \
    .result = 0x24, .control = 0x26, .channel = {0x27, channels}, .reference = {0x27, references},           \
    .trigger = {0x23, 0x07}, .bandgap_mv = 1100, .pins = (inputs)
#define TINY_PCINT(bit, mask, pins) {pins, mask, {0x5B, 1 << (bit)}, {0x5A, 1 << (bit)}}
#define TINY_TRIGGERS "||INT0|T0A|T0OVF|T0B|PC0"
#define TINY_OMISSIONS .omissions = {COMPARATOR(0x28), SELF_PROGRAMMING(0x57), USI(0x2D)}

static const McuFamily tiny2313 = {
    TINY, TINY_OMISSIONS, .pull_ups_off = {0x55, 0x80}, .sleep_mode = {{0x55, 0x10}, {0x55, 0x40}},
    .timers = {{'0', TIMER_8, 0x50, 0x53, 0x52, 0, {0x56, 0x5C}, TIMER_0_FLAGS_2313, "B2D5--D4", {0x26, 0x04}, {0}},
               TIMER_1_2313("B3B4--D5D6", 0x26)},
    .uarts = {{'0', 0x2C, 0x2B, 0x2A, 0x23, 0x29, 0x22, "D0D1", {0x26, 0x01}}},
    .externals = {INT0_AND_INT1},
    .pin_groups = {TINY_PCINT(5, 0x40, ALL_OF(B)), TINY_PCINT(3, 0x24, "A0A1A2"), TINY_PCINT(4, 0x25, ALL_OF(D))}};

static const McuFamily tiny85 = {
    SMALL_TINY("B2"), .pll = 0x47,
    .timers = {{'0', TIMER_8, 0x4A, 0x53, 0x52, 0, {0x49, 0x48}, {{0x58, 0x10}, {0x58, 0x08}, {0}, {0x58, 0x02}}, "B0B1--B2", {0x40, 0x04}, {0}},
               {'1', TIMER_TINY, 0x4C, 0x50, 0x4F, 0, {0x4E, 0x4B, 0x4D}, {{0x58, 0x40}, {0x58, 0x20}, {0}, {0x58, 0x04}}, "B1B4", {0x40, 0x08}, {0}}},
    .adc = {TINY_ADC(0x0F, 0xD0, "B5B2B4B3"), .left_adjust = {0x27, 0x20}, .power = {0x40, 0x01}, .bandgap = 12, .thermometer = 15,
            .reference_mv = {5000, 5000, 5000, 5000, 1100, 2560, 1100, 2560}, .triggers = TINY_TRIGGERS},
    .pin_groups = {TINY_PCINT(5, 0x35, ALL_OF(B))},
    .omissions = {COMPARATOR(0x28), SELF_PROGRAMMING(0x57), USI(0x2D), {{0x47, 0x04}, "timer 1 on the PLL's clock"}}};

static const McuFamily tiny84 = {
    SMALL_TINY("B2"), TINY_OMISSIONS,
    .timers = {{'0', TIMER_8, 0x50, 0x53, 0x52, 0, {0x56, 0x5C}, {{0x58, 0x02}, {0x58, 0x04}, {0}, {0x58, 0x01}}, "B2A7--A3", {0x20, 0x04}, {0}},
               {'1', TIMER_16, 0x4F, 0x4E, 0x4C, 0x44, {0x4A, 0x48}, {{0x2B, 0x02}, {0x2B, 0x04}, {0}, {0x2B, 0x01}, {0x2B, 0x20}},
                "A6A5--A4A7", {0x20, 0x08}, {0}}},
    .adc = {TINY_ADC(0x3F, 0xC0, ALL_OF(A)), .left_adjust = {0x23, 0x10}, .power = {0x20, 0x01}, .bandgap = 33, .thermometer = 34,
            .reference_mv = {5000, 5000, 1100, 5000}, .triggers = USUAL_TRIGGERS},
    .pin_groups = {TINY_PCINT(4, 0x32, ALL_OF(A)), TINY_PCINT(5, 0x40, "B0B1B2B3")}};

static const McuFamily tiny13 = {
    SMALL_TINY("B1"), CLASSIC_OMISSIONS,
    .timers = {{'0', TIMER_8, 0x4F, 0x53, 0x52, 0, {0x56, 0x49}, {{0x58, 0x04}, {0x58, 0x08}, {0}, {0x58, 0x02}}, "B0B1--B2", {0}, {0}}},
    .adc = {TINY_ADC(0x03, 0x40, "B5B2B4B3"), .left_adjust = {0x27, 0x20}, .reference_mv = {5000, 1100}, .triggers = TINY_TRIGGERS},
    .pin_groups = {TINY_PCINT(5, 0x35, ALL_OF(B))}};

#define VECTORS_8 "RESET|INT0|INT1|T2A|T2OVF|T1CAPT|T1A|T1B|T1OVF|T0OVF|SPI|RX0|UDRE0|TX0|ADC|EE||TWI|"
#define VECTORS_32 "RESET|INT0|INT1|INT2|T2A|T2OVF|T1CAPT|T1A|T1B|T1OVF|T0A|T0OVF|SPI|RX0|UDRE0|TX0|ADC|EE||TWI|"
#define VECTORS_8515 "RESET|INT0|INT1|T1CAPT|T1A|T1B|T1OVF|T0OVF|SPI|RX0|UDRE0|TX0||INT2|T0A|EE|"
#define EIGHT_INTS "RESET|INT0|INT1|INT2|INT3|INT4|INT5|INT6|INT7|"
#define VECTORS_128 EIGHT_INTS "T2A|T2OVF|T1CAPT|T1A|T1B|T1OVF|T0A|T0OVF|SPI|RX0|UDRE0|TX0|ADC|EE||T1C|"   \
    "T3CAPT|T3A|T3B|T3C|T3OVF|RX1|UDRE1|TX1|TWI|"
#define WDT_TO_TX0 "WDT|T2A|T2B|T2OVF|T1CAPT|T1A|T1B|T1OVF|T0A|T0B|T0OVF|SPI|RX0|UDRE0|TX0|"
#define VECTORS_328 "RESET|INT0|INT1|PC0|PC1|PC2|" WDT_TO_TX0 "ADC|EE||TWI|"
#define VECTORS_644 "RESET|INT0|INT1|INT2|PC0|PC1|PC2|PC3|" WDT_TO_TX0 "|ADC|EE|TWI|"
#define VECTORS_644P VECTORS_644 "|RX1|UDRE1|TX1"
#define T1_TO_SPI "T1CAPT|T1A|T1B|T1C|T1OVF|T0A|T0B|T0OVF|SPI|"
#define VECTORS_MEGA(pc2, t4capt, t5capt) EIGHT_INTS "PC0|PC1|" pc2 "|WDT|T2A|T2B|T2OVF|" T1_TO_SPI "RX0|UDRE0|TX0||ADC|EE|"        \
    "T3CAPT|T3A|T3B|T3C|T3OVF|RX1|UDRE1|TX1|TWI||" t4capt "|T4A|T4B|T4C|T4OVF|" t5capt "|T5A|T5B|T5C|T5OVF"
#define VECTORS_1281 VECTORS_MEGA("", "", "")
#define VECTORS_RFA1 VECTORS_MEGA("PC2", "T4CAPT", "T5CAPT")
#define VECTORS_2560 VECTORS_RFA1 "|RX2|UDRE2|TX2|RX3|UDRE3|TX3"
#define VECTORS_32U4 "RESET|INT0|INT1|INT2|INT3|||INT6||PC0|||WDT||||" T1_TO_SPI "RX1|UDRE1|TX1||ADC|EE|T3CAPT|T3A|T3B|T3C|T3OVF|TWI||||||"
#define VECTORS_162 EIGHT_INTS "PC0|PC1|||WDT|" T1_TO_SPI "RX1|UDRE1|TX1||EE|"
#define VECTORS_16M1 "RESET|||||||INT0|INT1|INT2|INT3|T1CAPT|T1A|T1B|T1OVF|T0A|T0B|T0OVF|||||PC0|PC1|PC2|PC3|SPI|ADC|WDT|EE|"
#define VECTORS_169 "RESET|INT0|PC0|PC1|T2A|T2OVF|T1CAPT|T1A|T1B|T1OVF|T0A|T0OVF|SPI|RX0|UDRE0|TX0||||ADC|EE||"
#define VECTORS_2313 "RESET|INT0|INT1|T1CAPT|T1A|T1OVF|T0OVF|RX0|UDRE0|TX0||PC0|T1B|T0A|T0B|||EE|WDT"
#define VECTORS_85 "RESET|INT0|PC0|T1A|T1OVF|T0OVF|EE||ADC|T1B|T0A|T0B|WDT||"
#define VECTORS_84 "RESET|INT0|PC0|PC1|WDT|T1CAPT|T1A|T1B|T1OVF|T0A|T0B|T0OVF||ADC|EE||"

static const Model models[] = {
    {"atmega328p|atmega328|atmega328pb", &mega328, 32 << 10, 0x8FF, 1024, "BCD", VECTORS_328},
    {"atmega168|atmega168a|atmega168p|atmega168pa|atmega168pb", &mega328, 16 << 10, 0x4FF, 512, "BCD", VECTORS_328},
    {"atmega88|atmega88a|atmega88p|atmega88pa|atmega88pb", &mega328, 8 << 10, 0x4FF, 512, "BCD", VECTORS_328},
    {"atmega48|atmega48a|atmega48p|atmega48pa|atmega48pb", &mega328, 4 << 10, 0x2FF, 256, "BCD", VECTORS_328},
    {"atmega8|atmega8a|atmega8l", &mega8, 8 << 10, 0x45F, 512, "BCD", VECTORS_8},
    {"atmega16|atmega16a|atmega16l", &mega16, 16 << 10, 0x45F, 512, "ABCD", VECTORS_8 "INT2|T0A|"},
    {"atmega32|atmega32a|atmega32l", &mega32, 32 << 10, 0x85F, 1024, "ABCD", VECTORS_32},
    {"atmega8535|atmega8535l", &mega16, 8 << 10, 0x25F, 512, "ABCD", VECTORS_8 "INT2|T0A|"},
    {"atmega8515|atmega8515l", &mega8515, 8 << 10, 0x25F, 512, "ABCDE", VECTORS_8515},
    {"atmega128|atmega128a|atmega128l", &mega128, 128 << 10, 0x10FF, 4096, "ABCDEFG", VECTORS_128},
    {"atmega64|atmega64a|atmega64l", &mega128, 64 << 10, 0x10FF, 2048, "ABCDEFG", VECTORS_128},
    {"atmega2560", &mega2560, 256 << 10, 0x21FF, 4096, "ABCDEFGHJKL", VECTORS_2560},
    {"atmega1280", &mega2560, 128 << 10, 0x21FF, 4096, "ABCDEFGHJKL", VECTORS_2560},
    {"atmega640", &mega2560, 64 << 10, 0x21FF, 4096, "ABCDEFGHJKL", VECTORS_2560},
    {"atmega2561", &mega2560, 256 << 10, 0x21FF, 4096, "ABCDEFG", VECTORS_1281},
    {"atmega1281", &mega2560, 128 << 10, 0x21FF, 4096, "ABCDEFG", VECTORS_1281},
    {"atmega128rfa1|atmega128rfr2", &mega2560, 128 << 10, 0x41FF, 4096, "BDEFG", VECTORS_RFA1 "|||||||||||||||||||||"},
    {"atmega32u4", &mega32u4, 32 << 10, 0xAFF, 1024, "BCDEF", VECTORS_32U4},
    {"atmega16u4", &mega32u4, 16 << 10, 0x5FF, 512, "BCDEF", VECTORS_32U4},
    {"atmega164p|atmega164|atmega164a|atmega164pa", &mega644, 16 << 10, 0x4FF, 512, "ABCD", VECTORS_644P},
    {"atmega324p|atmega324|atmega324a|atmega324pa", &mega644, 32 << 10, 0x8FF, 1024, "ABCD", VECTORS_644P},
    {"atmega644p|atmega644a|atmega644pa", &mega644, 64 << 10, 0x10FF, 2048, "ABCD", VECTORS_644P},
    {"atmega644", &mega644, 64 << 10, 0x10FF, 2048, "ABCD", VECTORS_644},
    {"atmega1284p|atmega1284", &mega644, 128 << 10, 0x40FF, 4096, "ABCD", VECTORS_644P "|T3CAPT|T3A|T3B|T3OVF"},
    {"atmega169p|atmega169a|atmega169pa", &mega169, 16 << 10, 0x4FF, 512, "ABCDEFG", VECTORS_169},
    {"atmega16m1", &mega16m1, 16 << 10, 0x4FF, 512, "BCDE", VECTORS_16M1},
    {"at90usb162|atmega16u2", &usb162, 16 << 10, 0x2FF, 512, "BCD", VECTORS_162},
    {"attiny2313|attiny2313v", &tiny2313, 2 << 10, 0xDF, 128, "ABD", VECTORS_2313},
    {"attiny2313a", &tiny2313, 2 << 10, 0xDF, 128, "ABD", VECTORS_2313 "|PC1|PC2"},
    {"attiny4313", &tiny2313, 4 << 10, 0x15F, 256, "ABD", VECTORS_2313 "|PC1|PC2"},
    {"attiny85", &tiny85, 8 << 10, 0x25F, 512, "B", VECTORS_85},
    {"attiny45", &tiny85, 4 << 10, 0x15F, 256, "B", VECTORS_85},
    {"attiny25", &tiny85, 2 << 10, 0xDF, 128, "B", VECTORS_85},
    {"attiny84|attiny84a", &tiny84, 8 << 10, 0x25F, 512, "AB", VECTORS_84},
    {"attiny44|attiny44a", &tiny84, 4 << 10, 0x15F, 256, "AB", VECTORS_84},
    {"attiny24|attiny24a", &tiny84, 2 << 10, 0xDF, 128, "AB", VECTORS_84},
    {"attiny13|attiny13a", &tiny13, 1 << 10, 0x9F, 64, "B", "RESET|INT0|PC0|T0OVF|EE||T0A|T0B|WDT|ADC"}};
/* clang-format on */

const Model *model_at(size_t index) {
    return index < COUNT_OF(models) ? &models[index] : NULL;
}

const Model *model_find(const char *name, Error *error) {
    Buffer list = {0};
    for (const Model *model = models; model < models + COUNT_OF(models); model++)
        if (word_index(name, strlen(name), model->names) >= 0)
            return model;
    for (size_t i = 0; i < COUNT_OF(models); i++)
        buffer_printf(&list, "%s%s", i ? ", " : "", model_name(&models[i]).s);
    fail_with(error, "lcdsim has no '%.30s'. --mcu takes these, and their A, P and L versions:\n%s.", name,
              list.data);
    buffer_free(&list);
    return NULL;
}

Label model_name(const Model *model) {
    return word_at(model->names, 0);
}

bool model_has_pin(const Model *model, int pin) {
    return pin >= ADC_ONLY || (pin != NO_PIN && strchr(model->ports, 'A' + pin / 8));
}

size_t model_vector_count(const Model *model) {
    size_t count = 1;
    for (const char *at = model->vectors; *at; at++)
        count += *at == '|';
    return count;
}
