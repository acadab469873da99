/* Doing a list of jobs on all cores. Each runs in a process of its own, so none can change another's result.
 */
#ifndef LCDSIM_CLI_WORKERS_H
#define LCDSIM_CLI_WORKERS_H

#include "base/label.h"

typedef struct {
    void *context;
    int count;
    /* Runs in the worker, whose standard output is collected. Returns its exit status. */
    int (*work)(void *context, int job);
    /* Gets the results in the order of the jobs. The status is negative if a worker died or did not start. */
    void (*take)(void *context, int job, int status, const char *output);
    /* Hears how many are done, before each wait. */
    void (*tell)(void *context, int done);
} Jobs;

void workers_run(const Jobs *jobs);
/* In a worker: whether the process that waits for it has gone. */
bool worker_is_orphaned(void);

#endif
