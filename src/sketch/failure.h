/* What the compiler's words say of a sketch that does not build. */
#ifndef LCDSIM_SKETCH_FAILURE_H
#define LCDSIM_SKETCH_FAILURE_H

#include "base/strings.h"

#define HOW_TO_INSTALL "On Debian: sudo apt install arduino-builder arduino-core-avr gcc-avr avr-libc"
#define ONLY_AVR "lcdsim runs only sketches for AVR boards, such as the Uno, the Nano and the Mega."

/* What it needs that a Mega has and an Uno lacks, as in "uses Serial1"; or nothing. */
Label failure_needs_mega(const char *output);
bool failure_is_too_large(const char *output);
/* The header that the compiler has stopped for; or nothing. */
Label failure_missing_header(const char *output);
/* Whether the compiler has found errors. The linker's do not count. */
bool failure_has_errors(const char *output);
/* Whether one try has come further than another: its first error is on a later line, or else it has fewer. */
bool failure_is_further(const char *output, const char *other);
/* `missing` has all the headers that no library has. */
void failure_describe(const char *output, const Strings *missing, Error *error);

#endif
