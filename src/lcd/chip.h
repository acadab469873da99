/* The controller chips, each a row of figures from its datasheet. */
#ifndef LCDSIM_LCD_CHIP_H
#define LCDSIM_LCD_CHIP_H

#include "base/label.h"

/* The slowest oscillator that the HD44780U and KS0066U datasheets allow. */
#define CHIP_SLOWEST_HZ 190000U
/* The waits after the first and second function set of the recovery sequence (Sharp, Figure 3). */
#define RECOVERY_FIRST_NS (4100 * US)
#define RECOVERY_SECOND_NS (100 * US)

typedef struct {
    uint16_t cycle_ns, pulse_ns;                /* tcycE, PWEH */
    uint16_t address_setup_ns, address_hold_ns; /* tAS, tAH */
    uint16_t data_setup_ns, data_hold_ns;       /* tDSW, tH */
} BusLimits;

typedef struct {
    const char *name, *alias, *summary;
    uint32_t fosc_hz;
    uint32_t instruction_ns, data_ns, clear_ns; /* at that clock */
    uint32_t power_wait_ns;
    BusLimits bus;
    bool rated_for_3v;
    bool cursor_stays_on_line_2; /* a cursor shift right from 67 goes to 40 */
    bool defects;                /* Sharp, Table 16 */
} Chip;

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
