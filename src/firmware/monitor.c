#include "firmware/monitor.h"

#include "base/utf8.h"

enum { LONGEST_LINE = 400 };

void monitor_add(Monitor *monitor, uint8_t byte, uint64_t ns) {
    const size_t count = BUFFER_COUNT(&monitor->entries, uint64_t);
    if (count >= monitor->most_bytes)
        buffer_drop_front(&monitor->entries, count / 2 * sizeof(uint64_t));
    if (byte != '\r')
        buffer_add(&monitor->entries, &(uint64_t){ns << 8 | byte}, sizeof(uint64_t));
}

static size_t count_until(const Monitor *monitor, uint64_t ns) {
    size_t low = 0, high = BUFFER_COUNT(&monitor->entries, uint64_t);
    while (low < high) {
        const size_t middle = low + (high - low) / 2;
        if (BUFFER_ITEMS(&monitor->entries, uint64_t)[middle] >> 8 <= ns)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

void monitor_cut(Monitor *monitor, uint64_t ns) {
    buffer_truncate(&monitor->entries, count_until(monitor, ns) * sizeof(uint64_t));
}

void monitor_spell(Span bytes, Buffer *text) {
    while (bytes.at < bytes.end) {
        const char *start = bytes.at;
        const uint32_t c = utf8_next(&bytes.at, bytes.end);
        if (c == '\n' || c == '\t' || (c != UTF8_INVALID && !utf8_is_control(c) && utf8_width(c) > 0))
            buffer_add(text, start, (size_t)(bytes.at - start));
        else
            for (; start < bytes.at; start++)
                buffer_printf(text, "\\x%02X", (uint8_t)*start);
    }
}

void monitor_read(const Monitor *monitor, uint64_t ns, size_t lines, Buffer *text) {
    const uint64_t *entries = BUFFER_ITEMS(&monitor->entries, uint64_t);
    const size_t end = count_until(monitor, ns);
    size_t start = end;
    for (size_t found = 0; start && end - start < lines * LONGEST_LINE; start--)
        if (start < end && (uint8_t)entries[start - 1] == '\n' && ++found == lines)
            break;
    Buffer bytes = {0};
    for (size_t i = start; i < end; i++)
        buffer_add_byte(&bytes, (uint8_t)entries[i]);
    monitor_spell((Span){buffer_string(&bytes), buffer_string(&bytes) + bytes.length}, text);
    buffer_free(&bytes);
    if (start < end && (uint8_t)entries[end - 1] != '\n')
        buffer_add_byte(text, '\n');
}
