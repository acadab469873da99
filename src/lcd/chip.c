#include "lcd/chip.h"

#include "base/words.h"
#include "lcd/controller.h"

/* Where a datasheet gives no figure, docs/fidelity.md has the choice. */
/* clang-format off */
#define HITACHI_CLOCK .slowest_hz = 190000, .reset_ns = 10 * MS
static const Chip chips[] = {
    {"hd44780u", "", "Hitachi's later chip; the default",
     270000, 37000, 37000, 1520000, 15000000, {500, 230, 40, 10, 80, 10}, {1000, 450, 60, 20, 195, 10}, HITACHI_CLOCK},
    {"hd44780", "", "the original, as in the Sharp and RS sheets",
     250000, 40000, 40000, 1640000, 15000000, {1000, 450, 140, 10, 195, 10}, HITACHI_CLOCK,
     .cursor_stays_on_line_2 = true},
    {"hd44780a", "", "the original, with the defects of Sharp's Table 16",
     250000, 40000, 40000, 1640000, 15000000, {1000, 450, 140, 10, 195, 10}, HITACHI_CLOCK,
     .cursor_stays_on_line_2 = true, .defects = true},
    {"ks0066", "s6a0069", "Samsung's equivalent",
     270000, 39000, 43000, 1530000, 30000000, {500, 230, 40, 10, 80, 10}, {1000, 450, 60, 20, 195, 10}, HITACHI_CLOCK},
    {"splc780d", "", "Sunplus's equivalent, on many new modules",
     270000, 38000, 38000, 1520000, 15000000, {500, 230, 40, 10, 80, 10}, {1000, 450, 60, 20, 195, 10}, HITACHI_CLOCK,
     .rom = ROM_SPLC780D},
    {"st7066u", "", "Sitronix's equivalent, on many new modules",
     270000, 37000, 37000, 1520000, 40000000, {1200, 460, 0, 10, 80, 10}, HITACHI_CLOCK},
    {"aip31068", "aip31068l", "I2C only, as on Grove's LCD",
     270000, 39000, 43000, 1530000, 15000000, HITACHI_CLOCK, .family = FAMILY_AIP31068},
    {"st7032", "st7032i", "parallel or I2C, with its contrast set by instructions",
     540000, 18500, 18500, 760000, 40000000, {280, 120, 20, 20, 80, 20}, {400, 200, 20, 20, 100, 40},
     .slowest_hz = 380000, .reset_ns = 40 * MS, .family = FAMILY_ST7032, .extension = &st7032_extension, .rom = ROM_ST7032},
    {"ws0010", "", "Winstar's OLED controller, in text mode",
     250000, 0, 0, 6200000, 500000000, {500, 250, 20, 0, 40, 20},
     .slowest_hz = 250000, .reset_ns = 10 * MS, .family = FAMILY_WS0010, .extension = &ws0010_extension, .rom = ROM_FT0},
};
/* clang-format on */

const Chip *chip_at(size_t index) {
    return index < COUNT_OF(chips) ? &chips[index] : NULL;
}

const Chip *chip_find(const char *name, size_t length) {
    for (size_t i = 0; i < COUNT_OF(chips) && length; i++)
        if (word_equals(name, length, chips[i].name) || word_equals(name, length, chips[i].alias))
            return &chips[i];
    return NULL;
}

const Chip *chip_default(void) {
    return &chips[0];
}

static uint32_t rescale(uint64_t ns, uint32_t from_hz, uint32_t to_hz) {
    return (uint32_t)((ns * from_hz + to_hz / 2) / to_hz);
}

Chip chip_at_conditions(const Chip *chip, uint32_t fosc_hz, uint32_t vdd_mv) {
    Chip actual = *chip;
    actual.fosc_hz = fosc_hz;
    actual.instruction_ns = rescale(chip->instruction_ns, chip->fosc_hz, fosc_hz);
    actual.data_ns = rescale(chip->data_ns, chip->fosc_hz, fosc_hz);
    actual.clear_ns = rescale(chip->clear_ns, chip->fosc_hz, fosc_hz);
    if (vdd_mv < 4500) {
        actual.power_wait_ns = MAX(chip->power_wait_ns, (uint32_t)(40 * MS));
        if (chip->bus_at_3v.cycle_ns)
            actual.bus = chip->bus_at_3v;
    }
    return actual;
}

uint64_t chip_blink_ns(const Chip *chip) {
    /* The ST7032 takes 64 frames of 200 x 17 clocks. */
    return (chip->family == FAMILY_ST7032 ? 64 * 200 * 17 : 102400) * SECOND / chip->fosc_hz;
}

uint64_t chip_slowest_ns(const Chip *chip, uint64_t ns) {
    return chip->fosc_hz > chip->slowest_hz ? rescale(ns, chip->fosc_hz, chip->slowest_hz) : ns;
}
