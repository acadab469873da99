/* The host: turns transfers into pin changes, and paces them. For machine.c alone. */
#ifndef LCDSIM_SIM_HOST_H
#define LCDSIM_SIM_HOST_H

#include "sim/machine.h"

/* Each does one tick of its operation and returns true if that was the last. */
bool host_edge(Machine *machine, Tick *tick);
bool host_pin(Machine *machine, Tick *tick);
bool host_i2c(Machine *machine, Tick *tick);
bool host_pulses(Machine *machine, Tick *tick);
bool host_send(Machine *machine, Tick *tick);
bool host_goto(Machine *machine, Tick *tick);
bool host_glyph(Machine *machine, Tick *tick);
bool host_init(Machine *machine, Tick *tick);

/* Puts a wiring fault in force, or mends one. */
void host_rewire(Machine *machine, Tick *tick);
void host_set_light(Machine *machine, unsigned port_bit, bool when_low);
/* After the module was powered. */
void host_meet_module(Machine *machine);

#endif
