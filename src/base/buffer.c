#include "base/buffer.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void *granted(void *memory) {
    if (!memory)
        mem_exhausted();
    return memory;
}

void *mem_zeroed(size_t size) {
    return granted(calloc(1, size ? size : 1));
}

void *mem_copy(const void *bytes, size_t size) {
    return memcpy(granted(realloc(NULL, size)), bytes, size);
}

char *mem_string(const char *text, size_t length) {
    return memcpy(mem_zeroed(length + 1), text, length);
}

void buffer_grow(Buffer *buffer, size_t extra) {
    const size_t capacity = MAX(buffer->capacity * 2, buffer->length + extra + 64);
    buffer->data = granted(realloc(buffer->data, capacity));
    buffer->capacity = capacity;
}

void buffer_add(Buffer *buffer, const void *bytes, size_t length) {
    char *end = buffer_room(buffer, length);
    if (length)
        memcpy(end, bytes, length);
    end[length] = '\0';
    buffer->length += length;
}

void buffer_add_byte(Buffer *buffer, unsigned byte) {
    char *end = buffer_room(buffer, 1);
    end[0] = (char)byte;
    end[1] = '\0';
    buffer->length++;
}

void buffer_vprintf(Buffer *buffer, const char *format, va_list arguments) {
    va_list again;
    va_copy(again, arguments);
    const int length = vsnprintf(NULL, 0, format, again);
    va_end(again);
    if (length < 0)
        return;
    vsnprintf(buffer_room(buffer, (size_t)length), (size_t)length + 1, format, arguments);
    buffer->length += (size_t)length;
}

void buffer_printf(Buffer *buffer, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    buffer_vprintf(buffer, format, arguments);
    va_end(arguments);
}

const char *buffer_string(const Buffer *buffer) {
    return buffer->data ? buffer->data : "";
}

void buffer_truncate(Buffer *buffer, size_t length) {
    if (length < buffer->length) {
        buffer->length = length;
        buffer->data[length] = '\0';
    }
}

void buffer_drop_front(Buffer *buffer, size_t length) {
    if (!length)
        return;
    memmove(buffer->data, buffer->data + length, buffer->length - length);
    buffer_truncate(buffer, buffer->length - length);
}

void buffer_free(Buffer *buffer) {
    free(buffer->data);
    *buffer = (Buffer){0};
}
