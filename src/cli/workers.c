#include "cli/workers.h"

#include "base/wait.h"

#include <stdio.h>
#include <stdlib.h>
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
    *worker = (Worker){.status = KILLED_BY_SIGNAL};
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
    if (wait_for_bytes(worker->pipe, &worker->output, SIZE_MAX))
        return;
    close(worker->pipe);
    worker->status = wait_for_exit(worker->process);
    worker->process = 0;
}

void workers_run(const Jobs *jobs) {
    const int cores = count_cores();
    Worker *workers = mem_zeroed((size_t)jobs->count * sizeof *workers);
    for (int started = 0, taken = 0; taken < jobs->count;) {
        Worker *busy[MOST_CORES];
        int pipes[MOST_CORES], count = 0;
        for (int job = taken; job < jobs->count && count < cores; job++) {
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
