/* Eight bytes as one number, the lowest first, wherever they lie and on any processor. */
#ifndef LCDSIM_BASE_ENDIAN_H
#define LCDSIM_BASE_ENDIAN_H

#include <stdint.h>
#include <string.h>

static inline uint64_t swap_unless_little_endian(uint64_t word) {
    return __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__ ? word : __builtin_bswap64(word);
}

static inline uint64_t load_le64(const void *bytes) {
    uint64_t word;
    memcpy(&word, bytes, sizeof word);
    return swap_unless_little_endian(word);
}

static inline void store_le64(void *bytes, uint64_t word) {
    word = swap_unless_little_endian(word);
    memcpy(bytes, &word, sizeof word);
}

#endif
