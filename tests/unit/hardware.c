/* The controller and the glass, pulse by pulse, against the datasheets' figures. */
#include "unit.h"

#include "lcd/glass.h"
#include "script/shelf.h"

static RomShelf roms;
static Board board;
static Controller *const lcd = &board.units[0];

static void fit(const char *module, const char *chip) {
    Error error;
    Hardware hardware = {.chip = chip_find(chip, strlen(chip)),
                         .rom = rom_shelf_get(&roms, "a00", NULL, &error),
                         .vdd_mv = 5000};
    assert_true(module_find(&hardware.module, module));
    board = (Board){0};
    board_fit(&board, &hardware);
}

/* One pulse at this instant. */
static Effect pulse(unsigned pins) {
    Strobe strobe;
    board_set_pins(&board, (Pins)(pins | PIN_E1));
    board_latch(&board, 0, &strobe);
    board_set_pins(&board, (Pins)pins);
    return strobe.effect;
}

static uint8_t send(unsigned pins) {
    board.now_ns += 50 * MS;
    return pulse(pins).db;
}

static void write_text(const char *text) {
    for (; *text; text++)
        send(PIN_RS | (uint8_t)*text);
}

static void start(const char *module, const char *chip, unsigned function) {
    fit(module, chip);
    send(function);
    send(0x0C);
}

static void assert_row(int row, const char *wanted) {
    for (int column = 0; wanted[column]; column++)
        assert_int_equal(glass_code(&board, (Position){row, column}), wanted[column]);
}

static void assert_dots(Position position, bool blink_dark, const uint8_t *wanted, size_t count) {
    uint8_t rows[GLASS_MAX_CELL_HEIGHT];
    glass_dots(&board, position, blink_dark, rows);
    assert_memory_equal(rows, wanted, count);
}

TEST(the_reset_is_busy_for_10_ms_and_leaves_the_documented_state) {
    fit("16x2", "hd44780u");
    board.now_ns = 10 * MS - 1;
    assert_int_equal(pulse(PIN_RW).db, 0x80);
    assert_int_equal(pulse(0x0C).outcome, OUTCOME_DROPPED);
    board.now_ns++;
    assert_int_equal(pulse(PIN_RW).db, 0x00);
    const Registers *reg = &lcd->reg;
    assert_true(reg->dl && reg->id && !reg->n && !reg->f && !reg->d && !reg->c && !reg->b && !reg->s &&
                !reg->cgram);
    for (int cell = 0; cell < DDRAM_SIZE; cell++)
        assert_int_equal(lcd->ddram[cell], 0x20);
}

TEST(each_chip_is_busy_for_its_own_times) {
    static const struct {
        const char *chip;
        unsigned pins;
        uint64_t ns;
    } rows[] = {{"hd44780", 0x01, 1640000},  {"hd44780", 0x06, 40000},  {"hd44780", 0x141, 40000},
                {"hd44780u", 0x02, 1520000}, {"hd44780u", 0x80, 37000}, {"hd44780u", 0x3FF, 37000},
                {"ks0066", 0x01, 1530000},   {"ks0066", 0x0C, 39000},   {"s6a0069", 0x141, 43000},
                {"hd44780u", 0x00, 0},       {"hd44780u", 0x2FF, 0}};
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        fit("16x2", rows[i].chip);
        send(rows[i].pins);
        assert_int_equal(MAX(lcd->busy_until, board.now_ns) - board.now_ns, rows[i].ns);
    }
}

TEST(times_scale_with_the_clock_and_limits_with_the_supply) {
    const Chip slow = chip_at_conditions(chip_default(), 190000, 3300);
    assert_int_equal(slow.instruction_ns / 100, 525); /* 52.58 µs */
    assert_int_equal(slow.clear_ns, 2160000);
    assert_int_equal(slow.bus.pulse_ns, 450);
    assert_int_equal(slow.power_wait_ns, 40 * MS);
    assert_int_equal(chip_blink_ns(chip_find("hd44780", 7)), 409600 * US);
}

TEST(a_dropped_pulse_moves_neither_ac_nor_the_phase) {
    start("16x2", "hd44780u", 0x38);
    send(0x28);
    assert_int_equal(pulse(PIN_RS | 0x4F).outcome, OUTCOME_DROPPED);
    assert_false(lcd->half);
    send(PIN_RS | 0x4F);
    assert_int_equal(pulse(PIN_RS | 0x1F).byte, 0x41);
    assert_int_equal(lcd->reg.ac, 1);
}

TEST(reads_and_writes_share_one_phase_and_the_second_pulse_decides) {
    start("16x2", "hd44780u", 0x38);
    send(0x28);
    send(0xCF);
    pulse(0x5F);
    assert_int_equal(pulse(PIN_RW).db >> 4, 0xC);
    board.now_ns += MS;
    assert_int_equal(pulse(PIN_RW).byte, 0xC5); /* BF is from the first pulse */
    send(0x4F);
    assert_true(pulse(PIN_RS | 0x2F).slipped);
    assert_int_equal(lcd->ddram[45], 0x42);
}

TEST(clear_and_home_differ) {
    start("16x2", "hd44780u", 0x38);
    send(0x05);
    write_text("x");
    send(0x02);
    assert_true(lcd->ddram[0] == 'x' && !lcd->reg.id && !lcd->reg.shift && !lcd->reg.ac);
    send(0x48);
    send(0x01);
    assert_true(lcd->ddram[0] == ' ' && lcd->reg.id && lcd->reg.s && lcd->reg.d && !lcd->reg.cgram);
}

TEST(ac_wraps_as_the_address_maps_say) {
    static const struct {
        const char *chip;
        unsigned function, address, then, ac;
    } rows[] = {{"hd44780u", 0x38, 0xA7, 0x141, 0x40}, {"hd44780u", 0x38, 0xE7, 0x141, 0x00},
                {"hd44780u", 0x38, 0xC0, 0x10, 0x27},  {"hd44780u", 0x38, 0x80, 0x10, 0x67},
                {"hd44780u", 0x38, 0xE7, 0x14, 0x00},  {"hd44780", 0x38, 0xE7, 0x14, 0x40},
                {"hd44780", 0x38, 0xE7, 0x141, 0x00},  {"hd44780u", 0x30, 0xCF, 0x141, 0x00},
                {"hd44780u", 0x30, 0x80, 0x10, 0x4F},  {"hd44780u", 0x30, 0xA7, 0x141, 0x28},
                {"hd44780u", 0x38, 0xA8, 0x00, 0x40},  {"hd44780u", 0x38, 0xB0, 0x141, 0x31},
                {"hd44780u", 0x38, 0xB7, 0x141, 0x40}, {"hd44780u", 0x38, 0xF7, 0x141, 0x00},
                {"hd44780u", 0x30, 0xD0, 0x00, 0x00},  {"hd44780u", 0x38, 0x7F, 0x101, 0x00}};
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        start("16x2", rows[i].chip, rows[i].function);
        send(rows[i].address);
        send(rows[i].then);
        assert_int_equal(lcd->reg.ac, rows[i].ac);
    }
}

TEST(dr_is_stale_after_a_write) {
    start("16x2", "hd44780u", 0x38);
    write_text("abcd");
    send(0x80);
    assert_int_equal(send(PIN_RS | PIN_RW), 'a');
    write_text("X");
    assert_int_equal(send(PIN_RS | PIN_RW), 'X');
    assert_int_equal(send(PIN_RS | PIN_RW), 'd');
    send(0x10);
    assert_int_equal(send(PIN_RS | PIN_RW), 'd');
}

TEST(only_a_ddram_write_shifts) {
    start("16x2", "hd44780u", 0x38);
    send(0x07);
    send(0x40);
    send(PIN_RS | 0xFF);
    send(0x40);
    assert_int_equal(send(PIN_RS | PIN_RW), 0xFF);
    send(0x80);
    send(PIN_RS | PIN_RW);
    assert_int_equal(lcd->reg.shift, 0);
    write_text("a");
    assert_row(0, "a ");
}

TEST(rows_start_where_the_modules_have_them) {
    static const struct {
        const char *module;
        Position position;
        int unit, address;
    } rows[] = {{"8x2", {1, 7}, 0, 0x47},  {"16x4", {2, 0}, 0, 0x10},  {"16x4", {3, 0}, 0, 0x50},
                {"20x4", {2, 0}, 0, 0x14}, {"20x4", {3, 19}, 0, 0x67}, {"16x1-split", {0, 8}, 0, 0x40},
                {"16x1", {0, 8}, 0, 0x08}, {"40x4", {3, 0}, 1, 0x40}};
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        fit(rows[i].module, "");
        assert_int_equal(module_address(&board.hardware.module, rows[i].position), rows[i].address);
        assert_int_equal(module_spot(&board.hardware.module, rows[i].position).unit, rows[i].unit);
    }
    Module module;
    assert_false(module_find(&module, "7x2") || module_find(&module, "41x1") || module_find(&module, "16x3"));
}

TEST(the_cursor_and_blink_follow_ac_even_in_cgram) {
    start("16x2", "hd44780u", 0x38);
    write_text(" T");
    send(0x0F);
    send(0x41);
    assert_dots((Position){0, 1}, false, (uint8_t[]){0x1F, 4, 4, 4, 4, 4, 4, 0x1F}, 8);
    assert_dots((Position){0, 1}, true, (uint8_t[]){0x1F, 0x1F, 0x1F, 0x1F, 0x1F, 0x1F, 0x1F, 0x1F}, 8);
}

TEST(the_tall_font_spills_into_the_second_row) {
    start("16x2", "hd44780u", 0x34);
    send(0x0E);
    send(0x50);
    for (unsigned row = 1; row <= 11; row++)
        send(PIN_RS | row);
    send(0x80);
    send(PIN_RS | 0x03);
    assert_dots((Position){0, 0}, false, (uint8_t[]){1, 2, 3, 4, 5, 6, 7, 8}, 8);
    assert_dots((Position){1, 0}, false, (uint8_t[]){9, 10, 11, 0, 0, 0, 0, 0}, 8);
    assert_dots((Position){1, 1}, false, (uint8_t[]){0, 0, 0x1F, 0}, 4);
    assert_int_equal(glass_code(&board, (Position){1, 0}), GLASS_NO_CODE);
}

TEST(the_hd44780a_has_both_defects) {
    start("40x2", "hd44780a", 0x38);
    send(0xE3);
    write_text("xy");
    send(0x18);
    send(0x02);
    assert_true(lcd->reg.shift == 1 && lcd->ddram[75] != 'x' && lcd->ddram[76] == 'y');
    send(0x02);
    assert_int_equal(lcd->reg.shift, 0);
}

TEST(an_uninitialised_16x2_shows_one_row_of_blocks) {
    fit("16x2", "");
    assert_true(glass_shade(&board, (Position){0, 0}).haze >= 2);
    assert_int_equal(glass_shade(&board, (Position){1, 0}).haze, 0);
    board.v0_mv = 5000;
    assert_int_equal(glass_shade(&board, (Position){0, 0}).ink + glass_shade(&board, (Position){0, 0}).haze,
                     0);
}

TEST(three_function_sets_recover_from_every_seeded_state) {
    static const uint64_t waits_ns[] = {15 * MS, 4100 * US, 100 * US};
    int in_mid_byte = 0;
    for (uint32_t seed = 0; seed < 5000; seed++) {
        fit("16x2", seed % 2 ? "hd44780" : "ks0066");
        board_glitch(&board, seed);
        in_mid_byte += lcd->half;
        for (size_t i = 0; i < COUNT_OF(waits_ns); i++) {
            board.now_ns += waits_ns[i];
            assert_int_not_equal(pulse(0x3F).outcome, OUTCOME_DROPPED);
        }
        assert_true(lcd->reg.dl && !lcd->half);
    }
    assert_in_range(in_mid_byte, 1000, 1500);
}

TEST(later_chips_are_busy_for_their_datasheets_times) {
    static const struct {
        const char *chip;
        uint64_t instruction_ns, data_ns, clear_ns;
    } sheets[] = {{"splc780d", 38000, 38000, 1520000},
                  {"st7066u", 37000, 37000, 1520000},
                  {"aip31068", 39000, 43000, 1530000},
                  {"st7032", 18500, 18500, 760000},
                  {"ws0010", 0, 0, 6200000}};
    for (size_t i = 0; i < COUNT_OF(sheets); i++) {
        start("16x2", sheets[i].chip, 0x38);
        assert_int_equal(MAX(lcd->busy_until, board.now_ns) - board.now_ns, sheets[i].instruction_ns);
        send(PIN_RS | 'A');
        assert_int_equal(MAX(lcd->busy_until, board.now_ns) - board.now_ns, sheets[i].data_ns);
        send(0x01);
        assert_int_equal(MAX(lcd->busy_until, board.now_ns) - board.now_ns, sheets[i].clear_ns);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_reset_is_busy_for_10_ms_and_leaves_the_documented_state),
        cmocka_unit_test(each_chip_is_busy_for_its_own_times),
        cmocka_unit_test(times_scale_with_the_clock_and_limits_with_the_supply),
        cmocka_unit_test(a_dropped_pulse_moves_neither_ac_nor_the_phase),
        cmocka_unit_test(reads_and_writes_share_one_phase_and_the_second_pulse_decides),
        cmocka_unit_test(later_chips_are_busy_for_their_datasheets_times),
        cmocka_unit_test(clear_and_home_differ),
        cmocka_unit_test(ac_wraps_as_the_address_maps_say),
        cmocka_unit_test(dr_is_stale_after_a_write),
        cmocka_unit_test(only_a_ddram_write_shifts),
        cmocka_unit_test(rows_start_where_the_modules_have_them),
        cmocka_unit_test(the_cursor_and_blink_follow_ac_even_in_cgram),
        cmocka_unit_test(the_tall_font_spills_into_the_second_row),
        cmocka_unit_test(the_hd44780a_has_both_defects),
        cmocka_unit_test(an_uninitialised_16x2_shows_one_row_of_blocks),
        cmocka_unit_test(three_function_sets_recover_from_every_seeded_state),
    };
    const int failures = cmocka_run_group_tests(tests, NULL, NULL);
    rom_shelf_free(&roms);
    return failures;
}
