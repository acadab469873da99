/* The controller chips, each a row of figures from its datasheet. */
#ifndef LCDSIM_LCD_CHIP_H
#define LCDSIM_LCD_CHIP_H

#include "lcd/rom.h"

/* The waits after the first and second function set of the recovery sequence (Sharp, Figure 3). */
#define RECOVERY_FIRST_NS (4100 * US)
#define RECOVERY_SECOND_NS (100 * US)

typedef struct {
    uint16_t cycle_ns, pulse_ns;                /* tcycE, PWEH */
    uint16_t address_setup_ns, address_hold_ns; /* tAS, tAH */
    uint16_t data_setup_ns, data_hold_ns;       /* tDSW, tH */
} BusLimits;

typedef struct Extension Extension;

/* How a chip is initialised. */
typedef enum { FAMILY_HD44780, FAMILY_AIP31068, FAMILY_ST7032, FAMILY_WS0010 } Family;

typedef struct {
    const char *name, *alias, *summary;
    uint32_t fosc_hz;
    uint32_t instruction_ns, data_ns, clear_ns; /* at that clock */
    uint32_t power_wait_ns;
    BusLimits bus, bus_at_3v;      /* bus_at_3v is all zero if the datasheet gives none */
    uint32_t slowest_hz, reset_ns; /* the least that its clock may be; how long it is busy after power-on */
    Family family;
    const Extension *extension; /* or NULL */
    RomId rom;
    bool cursor_stays_on_line_2; /* a cursor shift right from 67 goes to 40 */
    bool defects;                /* Sharp, Table 16 */
} Chip;

static inline bool chip_speaks_i2c(const Chip *chip) {
    return chip->family == FAMILY_AIP31068 || chip->family == FAMILY_ST7032;
}

/* Whether its contrast is set by a trimmer. */
static inline bool chip_has_v0_pin(const Chip *chip) {
    return chip->family == FAMILY_HD44780 || chip->family == FAMILY_AIP31068;
}

/* NULL past the last chip. */
const Chip *chip_at(size_t index);
const Chip *chip_find(const char *name, size_t length);
const Chip *chip_default(void);
/* The chip's figures at another clock and supply. */
Chip chip_at_conditions(const Chip *chip, uint32_t fosc_hz, uint32_t vdd_mv);
uint64_t chip_blink_ns(const Chip *chip);
/* What a time on this chip becomes at the slowest clock. */
uint64_t chip_slowest_ns(const Chip *chip, uint64_t ns);

#endif
