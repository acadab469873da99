#include "sketch/digest.h"

#include "base/label.h"

#include <string.h>
#include <sys/stat.h>

uint64_t digest_bytes(uint64_t digest, const void *bytes, size_t length) {
    /* FNV-1a */
    for (size_t i = 0; i < length; i++)
        digest = (digest ^ ((const uint8_t *)bytes)[i]) * UINT64_C(1099511628211);
    return digest;
}

uint64_t digest_file(uint64_t digest, const char *path) {
    struct stat info = {0};
    stat(path, &info);
    const Label facts = label_printf("%jd %jd %jd %ju", (intmax_t)info.st_size, (intmax_t)info.st_mtime,
                                     (intmax_t)info.st_ctime, (uintmax_t)info.st_ino);
    return digest_string(digest_string(digest, path), facts.s);
}

uint64_t digest_string(uint64_t digest, const char *string) {
    return digest_bytes(digest, string, strlen(string) + 1);
}
