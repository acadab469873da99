#include "python/spool.h"

#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

enum { MOST_IN_MEMORY = 1 << 17, WINDOW = 1 << 15 };

/* It has no name, so nothing is left of it once it is closed. */
static bool open_file(Spool *spool) {
    Buffer path = {0};
    buffer_printf(&path, "%s/journal-XXXXXX", spool->folder);
    spool->file = mkstemp(path.data);
    spool->has_file = spool->file >= 0;
    if (spool->has_file) {
        fcntl(spool->file, F_SETFD, FD_CLOEXEC);
        unlink(path.data);
    }
    buffer_free(&path);
    return spool->has_file;
}

/* What cannot be written stays in memory. */
void spool_add(Spool *spool, const Record *record) {
    Buffer *latest = &spool->latest;
    const size_t before = latest->length;
    record_write(record, latest);
    if (before / MOST_IN_MEMORY == latest->length / MOST_IN_MEMORY ||
        !(spool->has_file || open_file(spool)) ||
        pwrite(spool->file, latest->data, before, (off_t)spool->stored) != (ssize_t)before)
        return;
    spool->stored += before;
    buffer_drop_front(latest, before);
}

static bool bring_in(Spool *spool, uint64_t at, size_t size) {
    Buffer *window = &spool->window;
    if (at >= spool->window_at && at + size <= spool->window_at + window->length)
        return true;
    const size_t wanted = (size_t)MIN(MAX(size, WINDOW), spool->stored - at);
    buffer_truncate(window, 0);
    const ssize_t count = pread(spool->file, buffer_room(window, wanted), wanted, (off_t)at);
    window->length = (size_t)MAX(count, 0);
    spool->window_at = at;
    return window->length >= size;
}

Record spool_read(Spool *spool, uint64_t at) {
    if (at >= spool->stored)
        return record_at(spool->latest.data + (at - spool->stored));
    if (bring_in(spool, at, RECORD_HEAD_SIZE)) {
        const Record head = record_at(spool->window.data + (at - spool->window_at));
        if (bring_in(spool, at, record_size(&head)))
            return record_at(spool->window.data + (at - spool->window_at));
    }
    return (Record){{RECORD_END, .arg = REST_STOPPED}, NULL};
}

void spool_free(Spool *spool) {
    if (spool->has_file)
        close(spool->file);
    buffer_free(&spool->latest);
    buffer_free(&spool->window);
}
