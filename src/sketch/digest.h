/* Digests, which tell whether anything that went into a build has changed. */
#ifndef LCDSIM_SKETCH_DIGEST_H
#define LCDSIM_SKETCH_DIGEST_H

#include <stddef.h>
#include <stdint.h>

/* Mixes bytes, or a file's name, size and time, into a digest. Start with DIGEST_START. */
#define DIGEST_START UINT64_C(14695981039346656037)
uint64_t digest_bytes(uint64_t digest, const void *bytes, size_t length);
uint64_t digest_file(uint64_t digest, const char *path);
uint64_t digest_string(uint64_t digest, const char *string);

#endif
