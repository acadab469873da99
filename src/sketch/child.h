/* A program that lcdsim starts and listens to. It ends when lcdsim does, by whatever signal, and so does all
 * that it has started in turn. */
#ifndef LCDSIM_SKETCH_CHILD_H
#define LCDSIM_SKETCH_CHILD_H

#include "base/buffer.h"

#include <sys/types.h>

/* Start with all zero. */
typedef struct {
    pid_t process, guard; /* the guard leads their process group */
    int pipe, lifeline;
} Child;

typedef enum { CHILD_RUNS, CHILD_SUCCEEDED, CHILD_FAILED, CHILD_KILLED } ChildState;

/* Returns 0, or the errno of a failure. It inherits every descriptor that is not closed on exec. */
int child_start(Child *child, char **arguments);
/* The same, with a socket for its standard input. The caller closes the other end, which `socket` gets. */
int child_start_talking(Child *child, char **arguments, int *socket);
/* Starts one that does nothing until lcdsim has ended, and then removes a folder. */
void child_remove_at_end(Child *child, char *folder);
/* Waits up to `most_ms`, and adds what it has printed, up to a limit. Once it has ended, the Child is all
 * zero. */
ChildState child_listen(Child *child, Buffer *output, int most_ms);
void child_stop(Child *child);

#endif
