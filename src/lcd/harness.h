/* The wires between the host and the module, and what can be wrong with them.
 *
 * Lines are crossed first, as a cable would do it. Stuck and bridged lines are those at the module's end. */
#ifndef LCDSIM_LCD_HARNESS_H
#define LCDSIM_LCD_HARNESS_H

#include "base/label.h"

/* All the input pins in one word. */
typedef uint16_t Pins;
enum {
    PIN_DB = 0x0FF,
    PIN_DB_HIGH = 0x0F0,
    PIN_DB_LOW = 0x00F,
    PIN_RS = 0x100,
    PIN_RW = 0x200,
    PIN_E1 = 0x400,
    PIN_E2 = 0x800,
    PIN_E = PIN_E1 | PIN_E2,
    PIN_ALL = 0xFFF
};

typedef enum { LINE_RS, LINE_RW, LINE_E, LINE_D0, LINE_D4 = LINE_D0 + 4, LINE_COUNT = LINE_D0 + 8 } Line;
#define LINE_NAMES "rs|rw|e|d0|d1|d2|d3|d4|d5|d6|d7"

static inline Pins line_pin(Line line) {
    return (Pins)(line < LINE_D0 ? PIN_RS << line : 1 << (line - LINE_D0));
}

/* As the datasheets write it: "R/W", "D4". */
Label line_label(Line line);

typedef enum {
    WIRE_LOW,
    WIRE_HIGH,
    WIRE_MEND, /* every fault that `line` has a part in */
    WIRE_SWAP,
    WIRE_BRIDGE,
    WIRE_REVERSE,
    WIRE_OK,   /* mends all, unless the faults are hidden */
    WIRE_HIDE, /* for a lesson: nothing says what the faults are */
    WIRE_SHOW
} WireAction;

/* One `wire` command. */
typedef struct {
    WireAction action;
    Line line, other;
} Wire;

typedef struct {
    bool faulty, hidden;
    bool reversed;               /* the data lines that are in use */
    uint8_t sources[LINE_COUNT]; /* the host's line that each of the module's is joined to */
    Pins low, high;
    Pins moved, shorted;      /* the lines that are swapped, and those that are bridged */
    Pins bridged[LINE_COUNT]; /* the other lines that each is shorted to */
} Harness;

Harness harness_sound(void);
void harness_change(Harness *harness, Wire wire);
/* What the module sees of the host's pins. */
Pins harness_carry(const Harness *harness, Pins pins, bool four_wires);
/* The module's pins in the host's order. What a stuck or bridged line has lost stays lost. */
Pins harness_uncross(const Harness *harness, Pins pins, bool four_wires);
/* What the host reads of the module's answer. */
uint8_t harness_answer(const Harness *harness, uint8_t db, bool four_wires);
/* The module's lines that carry another's signal. */
Pins harness_crossed(const Harness *harness, bool four_wires);

enum { HARNESS_MOST_FAULTS = 3 * LINE_COUNT };
/* The commands that would make a sound harness like this one. Returns how many. */
size_t harness_faults(const Harness *harness, Wire faults[HARNESS_MOST_FAULTS]);
/* "wire swap d5 d6" */
Label wire_command(Wire wire);
/* Adds "D5 and D6 are crossed, and RS is stuck high". */
void harness_describe(const Harness *harness, bool four_wires, Buffer *text);

#endif
