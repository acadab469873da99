#include "lcd/chip.h"

#include "base/words.h"

/* clang-format off */
static const Chip chips[] = {
    {"hd44780u", "", "Hitachi's later chip; the default",
     270000, 37000, 37000, 1520000, 15000000, {500, 230, 40, 10, 80, 10}, .rated_for_3v = true},
    {"hd44780", "", "the original, as in the Sharp and RS sheets",
     250000, 40000, 40000, 1640000, 15000000, {1000, 450, 140, 10, 195, 10},
     .cursor_stays_on_line_2 = true},
    {"hd44780a", "", "the original, with the defects of Sharp's Table 16",
     250000, 40000, 40000, 1640000, 15000000, {1000, 450, 140, 10, 195, 10},
     .cursor_stays_on_line_2 = true, .defects = true},
    {"ks0066", "s6a0069", "Samsung's equivalent",
     270000, 39000, 43000, 1530000, 30000000, {500, 230, 40, 10, 80, 10}, .rated_for_3v = true},
};
/* clang-format on */

static const BusLimits bus_at_3v = {1000, 450, 60, 20, 195, 10};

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
        actual.power_wait_ns = 40 * MS;
        if (chip->rated_for_3v)
            actual.bus = bus_at_3v;
    }
    return actual;
}

uint64_t chip_blink_ns(const Chip *chip) {
    return 102400 * SECOND / chip->fosc_hz;
}

uint64_t chip_slowest_ns(const Chip *chip, uint64_t ns) {
    return chip->fosc_hz > CHIP_SLOWEST_HZ ? rescale(ns, chip->fosc_hz, CHIP_SLOWEST_HZ) : ns;
}
