/* The library when memory runs out: each allocation of a driver's test is refused in turn.
 *
 * The files that allocate are compiled for this program with calloc and realloc renamed to the two below. */
#undef calloc
#undef realloc
#include "unit.h"

#include "lib/lcdsim.h"

#include <stdlib.h>
#include <string.h>

void *scarce_calloc(size_t count, size_t size);
void *scarce_realloc(void *memory, size_t size);

static long granted_left;

static bool has_refused(void) {
    return granted_left < 0;
}

void *scarce_calloc(size_t count, size_t size) {
    return granted_left-- ? calloc(count, size) : NULL;
}

void *scarce_realloc(void *memory, size_t size) {
    return granted_left-- ? realloc(memory, size) : NULL;
}

static void drive(lcdsim *sim) {
    static const char *const commands[] = {"backpack common",   "init",     "repeat 2",
                                           "print \"A\"",       "end",      "expect ac 02",
                                           "why wanted \"AB\"", "show dots"};
    uint8_t port;
    lcdsim_set_place(sim, "driver.c", 7);
    for (size_t i = 0; i < sizeof commands / sizeof *commands; i++) {
        const bool good = lcdsim_command(sim, commands[i]);
        assert_int_equal(good, !has_refused());
    }
    lcdsim_wait_ns(sim, 1000000);
    lcdsim_i2c_write(sim, 0x27, (const uint8_t[]){0x49, 0x4D, 0x49, 0x29, 0x2D, 0x29}, 6);
    lcdsim_i2c_read(sim, 0x27, &port, 1);
    lcdsim_set_pins(sim, LCDSIM_RS, 0);
    lcdsim_row(sim, 1);
    lcdsim_report(sim);
    lcdsim_messages(sim);
    lcdsim_passed(sim);
}

TEST(a_simulator_that_was_refused_memory_does_nothing_more_and_has_not_passed) {
    long refusals = 0;
    for (;; refusals++) {
        granted_left = refusals;
        lcdsim *sim = lcdsim_new();
        assert_int_equal(!sim, has_refused());
        if (!sim)
            continue;
        drive(sim);
        if (!has_refused()) {
            granted_left = -1;
            assert_true(lcdsim_passed(sim));
            assert_memory_equal(lcdsim_row(sim, 1), "AAB ", 4);
            lcdsim_free(sim);
            break;
        }
        /* There is memory again by now. */
        assert_false(lcdsim_command(sim, "clear"));
        assert_false(lcdsim_passed(sim));
        assert_null(lcdsim_row(sim, 1));
        assert_string_equal(lcdsim_messages(sim), "out of memory\n");
        assert_string_equal(lcdsim_report(sim), "{}");
        lcdsim_free(sim);
    }
    print_message("# %ld allocations were refused\n", refusals);
    assert_true(refusals > 20);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_simulator_that_was_refused_memory_does_nothing_more_and_has_not_passed)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
