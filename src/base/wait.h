/* Waiting for input, with select(): on macOS, poll() does not work for devices such as /dev/tty. */
#ifndef LCDSIM_BASE_WAIT_H
#define LCDSIM_BASE_WAIT_H

#include <stddef.h>

/* Returns a bit for each descriptor whose read would not block, which includes one at its end. Negative ones
 * are passed over, and a negative time is for ever. A signal ends the wait. */
unsigned wait_for_input(const int *fds, size_t count, int most_ms);
enum { MOST_CORES = 16 };
/* How many processes can work at once. */
int count_cores(void);

#endif
