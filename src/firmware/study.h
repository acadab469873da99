/* Reading the first run's trace as a capture, to find the wiring in it. */
#ifndef LCDSIM_FIRMWARE_STUDY_H
#define LCDSIM_FIRMWARE_STUDY_H

#include "firmware/discovery.h"

/* The pins after one change. */
typedef struct {
    uint64_t ns;
    uint8_t lines[PORTS], outputs[PORTS];
    uint8_t shared_calls; /* as in waves.h */
    bool follows_read;
} Moment;

static inline size_t moments(const Discovery *discovery) {
    return BUFFER_COUNT(&discovery->trace.moments, Moment);
}

static inline const Moment *moment_at(const Discovery *discovery, size_t index) {
    return BUFFER_ITEMS(&discovery->trace.moments, Moment) + index;
}

/* Sets `found`, `capture` and `pins`. It fails only for a mistake in --pins. */
bool study_trace(Discovery *discovery, bool is_over, Error *error);
/* Two pins on which the address of a backpack or a part goes out, with nothing there to acknowledge it. If
 * there are such, sets `soft_scl` and `soft_sda`. */
bool study_soft_i2c(Discovery *discovery, bool needs_backpack);

#endif
