/* The host: turns transfers into pin changes, and paces them. For this folder alone. */
#ifndef LCDSIM_SIM_HOST_H
#define LCDSIM_SIM_HOST_H

#include "sim/machine.h"

/* Each does one tick of its operation and returns true if that was the last. */
bool host_edge(Machine *machine, Tick *tick);
bool host_pin(Machine *machine, Tick *tick);
bool host_serial(Machine *machine, Tick *tick);
bool host_serial_read(Machine *machine, Tick *tick);
bool host_pulses(Machine *machine, Tick *tick);
bool host_send(Machine *machine, Tick *tick);
bool host_goto(Machine *machine, Tick *tick);
bool host_glyph(Machine *machine, Tick *tick);
bool host_init(Machine *machine, Tick *tick);
bool host_call(Machine *machine, Tick *tick);

/* A change of the host's pins, from any source. */
void host_drive(Machine *machine, Tick *tick, unsigned pins);
/* Waits as long as the datasheet asks before a pulse with these pins, E included. */
void host_pace(Machine *machine, unsigned pins);
/* One pulse on the controllers in `select`, as checker.intent describes it. */
void host_pulse(Machine *machine, Tick *tick, unsigned pins, unsigned select);
/* One pulse of a whole transfer, on `wires` data lines; 0 asks the controller. True if it is complete. */
bool host_transfer(Machine *machine, Tick *tick, unsigned pins, unsigned select, unsigned wires);

/* Puts a wiring fault in force, or mends one. */
void host_rewire(Machine *machine, Tick *tick);
void host_fit_backpack(Machine *machine, int backpack);
void host_set_light(Machine *machine, unsigned port_bit, bool when_low);
/* After the module was powered. */
void host_meet_module(Machine *machine);

/* A controller as the host believes it to be. */
static inline const Controller *believed(const Machine *machine, int unit) {
    return machine->board.harness.faulty ? &machine->host.belief.fault_free_units[unit]
                                         : &machine->board.units[unit];
}

static inline unsigned every_unit(const Machine *machine) {
    return machine->board.hardware.module.units == 2 ? 3 : 1;
}

static inline void wait_until(Board *board, uint64_t ns) {
    board->now_ns = MAX(board->now_ns, ns);
}

#endif
