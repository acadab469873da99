#include "base/wait.h"

#include <errno.h>
#include <sys/select.h>
#include <sys/wait.h>
#include <unistd.h>

unsigned wait_for_input(const int *fds, size_t count, int most_ms) {
    struct timeval time = {.tv_sec = most_ms / 1000, .tv_usec = most_ms % 1000 * 1000L};
    fd_set set;
    int limit = 0;
    unsigned ready = 0;
    FD_ZERO(&set);
    for (size_t i = 0; i < count; i++) {
        /* select() cannot watch so high a one, so it is left to read() to wait. */
        if (fds[i] >= FD_SETSIZE)
            return 1U << i;
        if (fds[i] >= 0)
            FD_SET(fds[i], &set);
        limit = fds[i] >= limit ? fds[i] + 1 : limit;
    }
    const int found = select(limit, &set, NULL, NULL, most_ms < 0 ? NULL : &time);
    /* After any other failure, the read will say what is wrong. */
    for (size_t i = 0; i < count && (found >= 0 || errno != EINTR); i++)
        ready |= fds[i] >= 0 && (found < 0 || FD_ISSET(fds[i], &set)) ? 1U << i : 0;
    return ready;
}

bool wait_for_bytes(int pipe, Buffer *bytes, size_t most) {
    char block[4096];
    const ssize_t count = read(pipe, block, sizeof block);
    if (count > 0 && bytes->length < most)
        buffer_add(bytes, block, (size_t)count);
    return count > 0 || (count < 0 && errno == EINTR);
}

int wait_for_exit(pid_t process) {
    int status = 0;
    while (waitpid(process, &status, 0) < 0 && errno == EINTR)
        continue;
    return WIFEXITED(status) ? WEXITSTATUS(status) : KILLED_BY_SIGNAL;
}

int count_cores(void) {
    const long count = sysconf(_SC_NPROCESSORS_ONLN);
    return count < 1 ? 1 : count > MOST_CORES ? MOST_CORES : (int)count;
}
