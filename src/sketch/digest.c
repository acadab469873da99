#include "sketch/digest.h"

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
    const int64_t facts[] = {info.st_size, info.st_mtime, info.st_ctime, (int64_t)info.st_ino};
    return digest_bytes(digest_string(digest, path), facts, sizeof facts);
}

uint64_t digest_string(uint64_t digest, const char *string) {
    return digest_bytes(digest, string, strlen(string) + 1);
}
