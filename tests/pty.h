/* Playing the terminal for lcdsim, through a pseudo-terminal. */
#ifndef LCDSIM_TESTS_PTY_H
#define LCDSIM_TESTS_PTY_H

#include "base/buffer.h"

#include <fcntl.h>
#include <poll.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

typedef struct {
    int fd; /* -1 if it could not be started */
    pid_t child;
    Buffer seen;
} Pty;

static inline Pty pty_start(char *const *argv, struct winsize size) {
    Pty pty = {.fd = posix_openpt(O_RDWR | O_NOCTTY)};
    if (pty.fd < 0 || grantpt(pty.fd) || unlockpt(pty.fd))
        return (Pty){.fd = -1};
    ioctl(pty.fd, TIOCSWINSZ, &size);
    pty.child = fork();
    if (pty.child == 0) {
        setsid();
        const int own = open(ptsname(pty.fd), O_RDWR);
        for (int fd = 0; fd < 3; fd++)
            dup2(own, fd);
        execv(argv[0], argv);
        _exit(127);
    }
    return pty;
}

/* Adds what comes within that time to `seen`. False if nothing does. */
static inline bool pty_read(Pty *pty, int most_ms) {
    char bytes[65536];
    const ssize_t count =
        poll(&(struct pollfd){pty->fd, POLLIN, 0}, 1, most_ms) > 0 ? read(pty->fd, bytes, sizeof bytes) : 0;
    buffer_add(&pty->seen, bytes, count > 0 ? (size_t)count : 0);
    return count > 0;
}

/* Reads on until `seen` holds the text. */
static inline bool pty_await(Pty *pty, const char *text) {
    while (!strstr(buffer_string(&pty->seen), text))
        if (!pty_read(pty, 20000))
            return false;
    return true;
}

/* Forgets what was seen, sends the keys, and waits for the text. */
static inline bool pty_exchange(Pty *pty, const char *keys, const char *text) {
    buffer_truncate(&pty->seen, 0);
    return write(pty->fd, keys, strlen(keys)) >= 0 && pty_await(pty, text);
}

#endif
