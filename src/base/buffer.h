/* Memory that grows. Running out of it calls mem_exhausted(), so no caller checks. */
#ifndef LCDSIM_BASE_BUFFER_H
#define LCDSIM_BASE_BUFFER_H

#include "base/hints.h"

#include <stdarg.h>
#include <stddef.h>

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))
#define MIN(a, b) ((a) < (b) ? (a) : (b))
#define MAX(a, b) ((a) > (b) ? (a) : (b))

/* The program and the library each define this. */
_Noreturn void mem_exhausted(void);
void *mem_zeroed(size_t size) __attribute__((returns_nonnull, malloc));
void *mem_copy(const void *bytes, size_t size) __attribute__((returns_nonnull));
char *mem_string(const char *text, size_t length) __attribute__((returns_nonnull, malloc));

/* Bytes, always followed by a NUL. All zero is an empty buffer. */
typedef struct {
    char *data;
    size_t length, capacity;
} Buffer;

/* A buffer used as an array of `type`. */
#define BUFFER_ITEMS(buffer, type) ((type *)(void *)(buffer)->data)
#define BUFFER_COUNT(buffer, type) ((buffer)->length / sizeof(type))

RARE void buffer_grow(Buffer *buffer, size_t extra);

/* Makes room for `extra` bytes and returns where they go; the caller adds to `length`. */
static inline char *buffer_room(Buffer *buffer, size_t extra) {
    if (!buffer->data || buffer->capacity - buffer->length <= extra)
        buffer_grow(buffer, extra);
    return buffer->data + buffer->length;
}

void buffer_add(Buffer *buffer, const void *bytes, size_t length);
void buffer_add_byte(Buffer *buffer, unsigned byte);
void buffer_printf(Buffer *buffer, const char *format, ...) PRINTF_LIKE(2, 3);
void buffer_vprintf(Buffer *buffer, const char *format, va_list arguments) PRINTF_LIKE(2, 0);
const char *buffer_string(const Buffer *buffer);
void buffer_truncate(Buffer *buffer, size_t length);
void buffer_drop_front(Buffer *buffer, size_t length);
void buffer_free(Buffer *buffer);

#endif
