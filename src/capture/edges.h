/* Adding a capture's changes to its program. For this folder alone. */
#ifndef LCDSIM_CAPTURE_EDGES_H
#define LCDSIM_CAPTURE_EDGES_H

#include "capture/capture.h"

static inline void add_edge(Capture *capture, int64_t ns, unsigned pins) {
    if (capture->harness.faulty)
        pins = (pins & ~(unsigned)PIN_ALL) | harness_uncross(&capture->harness, (Pins)pins, false);
    capture->held_low &= pins;
    pins &= ~capture->held_low;
    if (pins == capture->pins)
        return;
    const int64_t delay_ns = MAX(ns - capture->ns, 0);
    capture->ns += delay_ns;
    capture->pins = pins;
    program_add_edge(capture->compiler->program, (uint64_t)delay_ns, pins);
}

static inline void wait_until(Capture *capture, int64_t ns) {
    if (ns > capture->ns)
        program_add_edge(capture->compiler->program, (uint64_t)(ns - capture->ns), capture->pins);
    capture->ns = MAX(capture->ns, ns);
}

/* directives.c: takes waves.directive. */
bool directive_add(Capture *capture, Error *error);
/* adapted.c: one sample of a serial bus. */
void adapted_sample(Capture *capture, const Sample *sample);
/* Fits the controller that the traffic is for, unless one has been chosen. */
void adapted_choose_chip(Capture *capture);

#endif
