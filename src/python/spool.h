/* Records that are only ever added to. All but the latest are in a file, so memory does not grow with them.
 */
#ifndef LCDSIM_PYTHON_SPOOL_H
#define LCDSIM_PYTHON_SPOOL_H

#include "python/record.h"

/* Start with all zero, but for the folder. */
typedef struct {
    const char *folder; /* for the file */
    bool has_file;
    int file;
    uint64_t stored; /* bytes in the file */
    Buffer latest;
    Buffer window; /* on the file */
    uint64_t window_at;
} Spool;

static inline uint64_t spool_end(const Spool *spool) {
    return spool->stored + spool->latest.length;
}

void spool_add(Spool *spool, const Record *record);
/* One must start there. It lasts until the spool is next used. If the file cannot be read, it is an END. */
Record spool_read(Spool *spool, uint64_t at);
void spool_free(Spool *spool);

#endif
