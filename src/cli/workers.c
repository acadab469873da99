#include "cli/workers.h"

#include "base/wait.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

typedef struct {
    pid_t process; /* 0 once it has ended */
    int pipe, status;
    Buffer output;
} Worker;

static pid_t parent;

bool worker_is_orphaned(void) {
    return parent && getppid() != parent;
}

static void start(const Jobs *jobs, int job, Worker *worker) {
    const pid_t self = getpid();
    int ends[2];
    *worker = (Worker){.status = WORKER_DIED};
    fflush(stdout);
    if (pipe(ends) != 0)
        return;
    const pid_t process = fork();
    if (!process) {
        parent = self;
        dup2(ends[1], STDOUT_FILENO);
        close(ends[0]);
        close(ends[1]);
        exit(jobs->work(jobs->context, job));
    }
    close(ends[1]);
    if (process < 0)
        close(ends[0]);
    worker->process = MAX(process, 0);
    worker->pipe = ends[0];
}

static void hear(Worker *worker) {
    char bytes[4096];
    int status = 0;
    const ssize_t count = read(worker->pipe, bytes, sizeof bytes);
    if (count > 0)
        buffer_add(&worker->output, bytes, (size_t)count);
    if (count > 0 || (count < 0 && errno == EINTR))
        return;
    close(worker->pipe);
    while (waitpid(worker->process, &status, 0) < 0 && errno == EINTR)
        continue;
    worker->process = 0;
    worker->status = WIFEXITED(status) ? WEXITSTATUS(status) : WORKER_DIED;
}

void workers_run(const Jobs *jobs) {
    Worker *workers = mem_zeroed((size_t)jobs->count * sizeof *workers);
    for (int started = 0, taken = 0; taken < jobs->count;) {
        Worker *busy[MOST_CORES];
        int pipes[MOST_CORES], count = 0;
        for (int job = taken; job < jobs->count && count < count_cores(); job++) {
            if (job == started)
                start(jobs, started++, &workers[job]);
            if (workers[job].process) {
                busy[count] = &workers[job];
                pipes[count++] = workers[job].pipe;
            }
        }
        jobs->tell(jobs->context, started - count);
        const unsigned ready = count ? wait_for_input(pipes, (size_t)count, -1) : 0;
        for (int i = 0; i < count; i++)
            if (ready >> i & 1)
                hear(busy[i]);
        for (; taken < started && !workers[taken].process; taken++) {
            jobs->take(jobs->context, taken, workers[taken].status, buffer_string(&workers[taken].output));
            buffer_free(&workers[taken].output);
        }
    }
    free(workers);
}
