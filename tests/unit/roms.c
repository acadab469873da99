/* The built-in ROMs, dot for dot. Each digest was worked out from the tables that docs/modules.md credits,
 * and not from fonts/. */
#include "unit.h"

#include "base/words.h"
#include "script/shelf.h"

static RomShelf roms;

static const Rom *rom_named(const char *name) {
    const int id = word_index(name, strlen(name), ROM_NAMES);
    assert_true(id >= 0);
    return rom_shelf_built_in(&roms, (RomId)id);
}

/* FNV-1a, over the ten rows of each code from 10 to FF. */
static uint32_t digest_of(const Rom *rom) {
    uint32_t digest = 2166136261U;
    for (int code = 0x10; code <= 0xFF; code++)
        for (int row = 0; row < ROM_ROWS; row++)
            digest = (digest ^ rom->dots[code][row]) * 16777619U;
    return digest;
}

TEST(each_has_the_dots_of_its_table) {
    static const struct {
        const char *name;
        uint32_t digest;
    } tables[] = {{"a00", 0xA2B5B784},      {"a02", 0x712380CA},      {"cyrillic", 0xD7E0E104},
                  {"st7032", 0x85DD612A},   {"ws0010-0", 0xDDBBD2B7}, {"ws0010-1", 0xE78E4D44},
                  {"ws0010-2", 0x0DD77FF8}, {"ws0010-3", 0xE1646034}};
    for (size_t i = 0; i < COUNT_OF(tables); i++)
        if (digest_of(rom_named(tables[i].name)) != tables[i].digest)
            fail_msg("some dot of %s is wrong", tables[i].name);
}

TEST(the_splc780d_differs_from_a00_at_six_codes) {
    for (int code = 0x10; code <= 0xFF; code++)
        assert_int_equal(memcmp(rom_named("a00")->dots[code], rom_named("splc780d")->dots[code], ROM_ROWS) !=
                             0,
                         strchr("\x37\x5B\x77\xAA\xF5\xFD", code) != NULL);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(each_has_the_dots_of_its_table),
                                       cmocka_unit_test(the_splc780d_differs_from_a00_at_six_codes)};
    const int failed = cmocka_run_group_tests(tests, NULL, NULL);
    rom_shelf_free(&roms);
    return failed;
}
