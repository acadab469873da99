/* Wokwi's diagram.json, as parts and nets. A net is all the pins that wires and breadboards join. */
#ifndef LCDSIM_PROJECT_DIAGRAM_H
#define LCDSIM_PROJECT_DIAGRAM_H

#include "base/reader.h"

enum {
    DIAGRAM_MOST_BYTES = 1 << 20,
    DIAGRAM_MOST_DEPTH = 32,
    DIAGRAM_MOST_PARTS = 1000,
    DIAGRAM_MOST_WIRES = 5000
};
enum { NO_NET = -1 };

typedef struct {
    const char *id, *type;
    const void *attributes;
} DiagramPart;

/* A pin that has a wire. The contacts of one pin, as GND.1 and GND.2 or the holes of a strip, are one
 * terminal. */
typedef struct {
    const DiagramPart *part;
    Label pin;
    int net;
} Terminal;

/* Start with all zero. */
typedef struct {
    DiagramPart *parts;
    Terminal *terminals;
    size_t part_count, terminal_count;
    void *json;
} Diagram;

/* The error names the file. */
bool diagram_read(Diagram *diagram, Reader *reader, Error *error);
void diagram_free(Diagram *diagram);
/* An attribute as text, or the item at `index` of one that is a list. Empty if there is none. */
Label diagram_attribute(const DiagramPart *part, const char *name, size_t index);
int diagram_net(const Diagram *diagram, const DiagramPart *part, const char *pin);

#endif
