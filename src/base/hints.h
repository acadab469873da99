/* What the compiler is told beyond the language. None of it changes what the code does. */
#ifndef LCDSIM_BASE_HINTS_H
#define LCDSIM_BASE_HINTS_H

#define PRINTF_LIKE(string, first) __attribute__((format(printf, string, first)))

/* For the few loops that run for every pulse or line: all that they call is inlined, but these two. */
#define HOT_LOOP __attribute__((flatten, hot))
#define NOT_INLINED __attribute__((noinline))
#define RARE __attribute__((cold, noinline))

#endif
