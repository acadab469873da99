/* Waiting for input, with select(): on macOS, poll() does not work for devices such as /dev/tty. */
#ifndef LCDSIM_BASE_WAIT_H
#define LCDSIM_BASE_WAIT_H

#include "base/buffer.h"

#include <stdbool.h>
#include <sys/types.h>

/* Returns a bit for each descriptor whose read would not block, which includes one at its end. Negative ones
 * are passed over, and a negative time is for ever. A signal ends the wait. */
unsigned wait_for_input(const int *fds, size_t count, int most_ms);
/* Reads once from a pipe. What comes is added if the buffer has fewer than `most` bytes. False at the pipe's
 * end. */
bool wait_for_bytes(int pipe, Buffer *bytes, size_t most);
/* Returns a child's exit status once it has ended, or KILLED_BY_SIGNAL. */
int wait_for_exit(pid_t process);
enum { KILLED_BY_SIGNAL = -1 };

enum { MOST_CORES = 16 };
/* How many processes can work at once. */
int count_cores(void);

#endif
