/* All that a firmware has printed on its UARTs, with the time of each byte, for the Serial view. */
#ifndef LCDSIM_FIRMWARE_MONITOR_H
#define LCDSIM_FIRMWARE_MONITOR_H

#include "base/label.h"
#include "base/span.h"

/* All zero but `most_bytes` is an empty one. */
typedef struct {
    size_t most_bytes; /* past this, the older half goes */
    Buffer entries;    /* of uint64_t: a time, and a byte in the low 8 bits */
} Monitor;

void monitor_add(Monitor *monitor, uint8_t byte, uint64_t ns);
/* Forgets what came after a time. */
void monitor_cut(Monitor *monitor, uint64_t ns);
/* Adds the last lines as they were at a time, each with a newline. What is not plain ASCII is spelled out. */
void monitor_read(const Monitor *monitor, uint64_t ns, size_t lines, Buffer *text);

/* Adds bytes as text. Those that are not plain characters of UTF-8 are spelt out, as \x1B is. */
void monitor_spell(Span bytes, Buffer *text);

#endif
