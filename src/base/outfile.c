#include "base/outfile.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static bool give_up(OutFile *out, Error *error) {
    fail_with(error, "cannot write %s: %s", out->path, strerror(errno));
    outfile_abandon(out);
    return false;
}

bool outfile_open(OutFile *out, const char *path, Error *error) {
    struct stat old;
    const bool exists = stat(path, &old) == 0;
    /* Through a symbolic link, it is the file that is replaced and not the link. */
    *out = (OutFile){.path = exists && S_ISREG(old.st_mode) ? realpath(path, NULL) : NULL};
    if (!out->path)
        out->path = mem_string(path, strlen(path));
    if (exists && !S_ISREG(old.st_mode)) {
        out->file = fopen(path, "wb");
        return out->file || give_up(out, error);
    }
    if (exists && access(path, W_OK) != 0)
        return give_up(out, error);
    buffer_printf(&out->temporary, "%s.XXXXXX", out->path);
    const int fd = mkstemp(out->temporary.data);
    if (fd < 0) {
        buffer_truncate(&out->temporary, 0);
        return give_up(out, error);
    }
    const mode_t mask = umask(0);
    umask(mask);
    fchmod(fd, exists ? old.st_mode & 0777 : 0666 & ~mask);
    out->file = fdopen(fd, "wb");
    return out->file || give_up(out, error);
}

bool outfile_commit(OutFile *out, Error *error) {
    if (fflush(out->file) != 0 || ferror(out->file))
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
