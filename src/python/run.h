/* One run of a Python program. It acts the journal's records out on the pins, each at its time. */
#ifndef LCDSIM_PYTHON_RUN_H
#define LCDSIM_PYTHON_RUN_H

#include "python/journal.h"

typedef struct {
    uint8_t outputs, written, pulled_up;
    uint8_t on_bus, bus_drives, bus_levels; /* I2C drives a line only while it is low */
    uint8_t driven, driven_high;            /* from outside */
    uint8_t seen;                           /* its levels, as the program was last told of them */
} PythonPort;

typedef struct {
    Runner runner;
    PythonProgram *program;
    RunHooks hooks;
    Journal *journal;

    /* From here on is what a snapshot has. */
    uint64_t at; /* in the journal */
    uint64_t ns, alarm_ns;
    /* The record that is being acted out, or is next; and the number and the time of its next step. */
    bool has_record;
    RecordHead head;
    Buffer data;
    uint32_t step;
    uint64_t step_ns;
    Buffer answer;

    PythonPort ports[PORTS];
    int32_t inputs_mv[PORT_PINS];
    uint8_t listened[ALL_INPUTS / 8 + 1];
    Buffer news;    /* for the next ASK_NEWS */
    Buffer unheard; /* text that has come before any UART listens */
    unsigned kept_calls;
    int tested_pin;
    bool uses_i2c, has_ended;
} PythonRun;

static inline Record python_record(const PythonRun *run) {
    return (Record){run->head, (const uint8_t *)run->data.data};
}

/* runner.c */
void python_port_changed(PythonRun *run, int port);
bool python_read_pin(PythonRun *run, int pin);

/* buses.c. Each does one step, and returns whether that was the last. */
bool python_step_i2c(PythonRun *run);
bool python_step_spi(PythonRun *run);

#endif
