/* cmocka, with the headers that it needs before it. */
#ifndef LCDSIM_TESTS_UNIT_UNIT_H
#define LCDSIM_TESTS_UNIT_UNIT_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#define TEST(name) static void name(void **state __attribute__((unused)))

#endif
