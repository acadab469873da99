#include "base/outfile.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { MOST_LINKS = 40, LONGEST_LINK = 4096, COPY_BYTES = 1 << 16 };

static bool give_up(OutFile *out, Error *error) {
    fail_with(error, "cannot write %s: %s", out->path, strerror(errno));
    outfile_abandon(out);
    return false;
}

static bool is_open_as(const char *path, int fd) {
    struct stat named, opened;
    return stat(path, &named) == 0 && fstat(fd, &opened) == 0 && named.st_dev == opened.st_dev &&
           named.st_ino == opened.st_ino;
}

bool outfile_is_stdout(const char *path) {
    return strcmp(path, "-") == 0 || (strcmp(path, "/dev/stderr") != 0 && is_open_as(path, STDOUT_FILENO));
}

/* The stream that a name stands for, or -1. Opening it again would start at the top of whatever file is
 * behind it. */
static int open_stream(const char *path) {
    static const char *const folders[] = {"/dev/fd/", "/proc/self/fd/"};
    for (size_t i = 0; i < COUNT_OF(folders); i++)
        if (strncmp(path, folders[i], strlen(folders[i])) == 0) {
            const int fd = (int)(strtoul(path + strlen(folders[i]), NULL, 10) % 65536);
            return is_open_as(path, fd) ? fd : -1;
        }
    return is_open_as(path, STDERR_FILENO) ? STDERR_FILENO : -1;
}

bool outfile_would_replace(const char *path) {
    struct stat info;
    return stat(path, &info) == 0 && S_ISREG(info.st_mode) && open_stream(path) < 0;
}

/* Through a symbolic link, it is the file that is written, even one that is not there yet. NULL for a loop.
 */
static char *follow_links(const char *path) {
    Buffer name = {0};
    char target[LONGEST_LINK];
    buffer_printf(&name, "%s", path);
    for (int links = 0; links < MOST_LINKS; links++) {
        const ssize_t length = readlink(name.data, target, sizeof target);
        if (length <= 0)
            return name.data;
        const char *slash = strrchr(name.data, '/');
        buffer_truncate(&name, slash && *target != '/' ? (size_t)(slash + 1 - name.data) : 0);
        buffer_add(&name, target, (size_t)length);
    }
    buffer_free(&name);
    errno = ELOOP;
    return NULL;
}

/* Whether a new file can take the old one's place with nothing lost. */
static bool make_equal(int fd, const struct stat *old) {
    struct stat fresh;
    if (old->st_nlink > 1 || fstat(fd, &fresh) != 0)
        return false;
    const bool same_owner = fresh.st_uid == old->st_uid && fresh.st_gid == old->st_gid;
    return (same_owner || fchown(fd, old->st_uid, old->st_gid) == 0) && fchmod(fd, old->st_mode & 07777) == 0;
}

/* `old` is NULL if there is no such file. */
static bool open_temporary(OutFile *out, const struct stat *old, Error *error) {
    buffer_printf(&out->temporary, "%s.XXXXXX", out->path);
    const int fd = mkstemp(out->temporary.data);
    const mode_t mask = umask(0);
    umask(mask);
    if (fd >= 0 && !old)
        fchmod(fd, 0666 & ~mask);
    out->in_place = old && (fd < 0 ? errno == EACCES || errno == ENAMETOOLONG : !make_equal(fd, old));
    if (fd >= 0 && out->in_place)
        unlink(out->temporary.data);
    if (fd < 0 || out->in_place)
        buffer_truncate(&out->temporary, 0);
    out->file = fd >= 0 ? fdopen(fd, "w+b") : out->in_place ? tmpfile() : NULL;
    return out->file || give_up(out, error);
}

bool outfile_open(OutFile *out, const char *path, Error *error) {
    struct stat old;
    const bool exists = stat(path, &old) == 0;
    const int stream = open_stream(path);
    *out = (OutFile){.path = mem_string(path, strlen(path))};
    if (stream >= 0 || (exists && !S_ISREG(old.st_mode))) {
        out->file = stream >= 0 ? fdopen(dup(stream), "wb") : fopen(path, "wb");
        return out->file || give_up(out, error);
    }
    char *target = exists && access(path, W_OK) != 0 ? NULL : follow_links(path);
    if (!target)
        return give_up(out, error);
    free(out->path);
    out->path = target;
    return open_temporary(out, exists ? &old : NULL, error);
}

static bool copy_range(int from, int to, off_t start, off_t end) {
    char bytes[COPY_BYTES];
    while (start < end) {
        const ssize_t got = pread(from, bytes, (size_t)MIN(end - start, COPY_BYTES), start);
        const ssize_t put = got > 0 ? pwrite(to, bytes, (size_t)got, start) : -1;
        if (put <= 0)
            return false;
        start += put;
    }
    return true;
}

/* What lies past the old end goes first: only that needs room, and it can be taken back. */
static bool copy_into_place(const OutFile *out) {
    const int from = fileno(out->file), to = open(out->path, O_WRONLY);
    struct stat fresh, old;
    if (to < 0)
        return false;
    bool good = fstat(from, &fresh) == 0 && fstat(to, &old) == 0;
    if (good && !copy_range(from, to, old.st_size, fresh.st_size)) {
        const int cause = errno;
        good = false;
        errno = ftruncate(to, old.st_size) == 0 ? cause : errno;
    }
    good = good && copy_range(from, to, 0, MIN(old.st_size, fresh.st_size)) &&
           ftruncate(to, fresh.st_size) == 0 && fsync(to) == 0;
    const int cause = errno;
    close(to);
    errno = cause;
    return good;
}

bool outfile_commit(OutFile *out, Error *error) {
    if (fflush(out->file) != 0 || ferror(out->file) || (out->in_place && !copy_into_place(out)))
        return give_up(out, error);
    if (out->temporary.length &&
        (fsync(fileno(out->file)) != 0 || rename(out->temporary.data, out->path) != 0))
        return give_up(out, error);
    buffer_truncate(&out->temporary, 0);
    outfile_abandon(out);
    return true;
}

void outfile_abandon(OutFile *out) {
    if (out->file)
        fclose(out->file);
    if (out->temporary.length)
        unlink(out->temporary.data);
    buffer_free(&out->temporary);
    free(out->path);
    *out = (OutFile){0};
}
