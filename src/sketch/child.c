#include "sketch/child.h"

#include "base/wait.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <spawn.h>
#include <sys/socket.h>
#include <unistd.h>

extern char **environ;

enum { LONGEST_OUTPUT = 1 << 16 };

static void close_on_exec(const int ends[2]) {
    fcntl(ends[0], F_SETFD, FD_CLOEXEC);
    fcntl(ends[1], F_SETFD, FD_CLOEXEC);
}

static int open_pipe(int ends[2]) {
    if (pipe(ends) != 0)
        return errno;
    close_on_exec(ends);
    return 0;
}

/* A negative descriptor stands for /dev/null, and a group of 0 for a new one. */
static int spawn(pid_t *process, char **arguments, int input, int output, pid_t group) {
    posix_spawn_file_actions_t actions;
    posix_spawnattr_t attributes;
    posix_spawn_file_actions_init(&actions);
    for (int stream = STDIN_FILENO; stream <= STDERR_FILENO; stream++) {
        const int given = stream == STDIN_FILENO ? input : output;
        if (given < 0)
            posix_spawn_file_actions_addopen(&actions, stream, "/dev/null", O_RDWR, 0);
        else
            posix_spawn_file_actions_adddup2(&actions, given, stream);
    }
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP);
    posix_spawnattr_setpgroup(&attributes, group);
    const int failure = posix_spawnp(process, arguments[0], &actions, &attributes, arguments, environ);
    posix_spawn_file_actions_destroy(&actions);
    posix_spawnattr_destroy(&attributes);
    *process = failure ? 0 : *process;
    /* posix_spawnp() may return before the child has set its group, as it does under qemu-user. */
    if (!failure)
        setpgid(*process, group);
    return failure;
}

static int start(Child *child, char **arguments, int input) {
    /* Only lcdsim holds the other end of the guard's input, so that ends when lcdsim does. */
    char shell[] = "/bin/sh", option[] = "-c", script[] = "read -r _; kill -s KILL 0";
    int lifeline[2] = {-1, -1}, output[2] = {-1, -1}, failure = open_pipe(lifeline);
    if (!failure)
        failure = open_pipe(output);
    if (!failure)
        failure = spawn(&child->guard, (char *[]){shell, option, script, NULL}, lifeline[0], -1, 0);
    if (!failure)
        failure = spawn(&child->process, arguments, input, output[1], child->guard);
    close(lifeline[0]);
    close(output[1]);
    child->lifeline = lifeline[1];
    child->pipe = output[0];
    if (failure && !child->guard) {
        close(child->lifeline);
        close(child->pipe);
    } else if (failure) {
        child_stop(child);
    }
    return failure;
}

int child_start(Child *child, char **arguments) {
    return start(child, arguments, -1);
}

int child_start_talking(Child *child, char **arguments, int *socket) {
    int ends[2];
    if (socketpair(AF_UNIX, SOCK_STREAM, 0, ends) != 0)
        return errno;
    close_on_exec(ends);
    const int failure = start(child, arguments, ends[1]);
    close(ends[1]);
    *socket = ends[0];
    return failure;
}

void child_remove_at_end(Child *child, char *folder) {
    char shell[] = "/bin/sh", option[] = "-c", script[] = "read -r _; rm -rf -- \"$0\"";
    int lifeline[2];
    if (open_pipe(lifeline) != 0)
        return;
    *child = (Child){.pipe = -1, .lifeline = lifeline[1]};
    if (spawn(&child->guard, (char *[]){shell, option, script, folder, NULL}, lifeline[0], -1, 0) != 0)
        close(lifeline[1]);
    close(lifeline[0]);
}

ChildState child_listen(Child *child, Buffer *output, int most_ms) {
    if (!wait_for_input(&child->pipe, 1, most_ms) || wait_for_bytes(child->pipe, output, LONGEST_OUTPUT))
        return CHILD_RUNS;
    const int status = wait_for_exit(child->process);
    child->process = 0;
    child_stop(child);
    return status == KILLED_BY_SIGNAL ? CHILD_KILLED : status ? CHILD_FAILED : CHILD_SUCCEEDED;
}

void child_stop(Child *child) {
    if (!child->guard)
        return;
    kill(-child->guard, SIGKILL);
    if (child->process)
        wait_for_exit(child->process);
    wait_for_exit(child->guard);
    close(child->pipe);
    close(child->lifeline);
    *child = (Child){.process = 0};
}
