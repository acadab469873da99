/* What a Wokwi diagram says of the setup: the board, the displays with their wires, and the parts. */
#ifndef LCDSIM_PROJECT_CIRCUIT_H
#define LCDSIM_PROJECT_CIRCUIT_H

#include "base/reader.h"
#include "mcu/model.h"
#include "wiring/wiring.h"

/* Where a part's pin leads. */
typedef struct {
    enum { LEAD_OPEN, LEAD_PIN, LEAD_LOW, LEAD_HIGH, LEAD_OTHER } kind;
    int pin;
    Label name; /* of that end, as the diagram has it: "uno:7" */
} Lead;

typedef struct {
    Label name, size;
    int address;            /* on I2C; 0 if its pins are wired directly */
    Lead leads[ROLE_COUNT]; /* of the module's own lines, or else of SCL and SDA */
    bool has_power;
} CircuitDisplay;

/* Start with all zero. */
typedef struct {
    Label file, board;  /* the names of the diagram, and of the board in it */
    const Model *model; /* NULL for a board that runs Python */
    int32_t clock_khz;
    size_t display_count; /* 0 if there is no circuit */
    CircuitDisplay displays[4];
    Buffer parts;   /* what follows `part` for each, and a newline */
    Buffer lacking; /* the names of the others, with commas between them */
} Circuit;

/* It fails if lcdsim cannot run the board, or if there is no display. A Pico or an ESP32 needs a Python
 * program beside it. The error names the file. */
bool circuit_read(Circuit *circuit, Reader *reader, bool has_python, Error *error);
/* Leaves it all zero. */
void circuit_free(Circuit *circuit);
/* A display's pin as the diagram calls it: "lcd:RW". */
Label circuit_pin_name(const CircuitDisplay *display, Role role);

#endif
