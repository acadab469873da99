/* A diagram's wires are the user's own. They are compared with those that the program was written for, and
 * the module then gets what they carry. */
#ifndef LCDSIM_FIRMWARE_WIRES_H
#define LCDSIM_FIRMWARE_WIRES_H

#include "firmware/discovery.h"
#include "project/circuit.h"

/* The one at the address in the options, or else the first. NULL if the options name their own wiring. */
const CircuitDisplay *wires_choose_display(const Circuit *circuit, const CaptureOptions *options);
/* Before the discovery starts. */
void wires_prepare(Discovery *discovery, const CircuitDisplay *display);
/* After it. If it is not sure of the program's pins, these are the diagram's, to look again with. */
ModulePins wires_pins_to_try(const Discovery *discovery, const CircuitDisplay *display);
/* Last, this adds a remark for each difference, and changes the discovery's result to suit the diagram. */
void wires_apply(Discovery *discovery, const Circuit *circuit, const CircuitDisplay *display);

#endif
