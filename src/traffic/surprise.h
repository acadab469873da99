/* How unusual a transfer is from a working driver, given those before it.
 *
 * The costs need only be roughly right: they compare two readings of the same pulses, and a wrong reading is
 * far off. Those of the letters' pairs follow English. The rest are estimates, not counts: what the
 * datasheets' procedures and LiquidCrystal send is cheap, what has a bit set that the chip ignores is dear,
 * and the others lie between. The seeded rates in docs/diagnostics.md measure how well that serves. */
#ifndef LCDSIM_TRAFFIC_SURPRISE_H
#define LCDSIM_TRAFFIC_SURPRISE_H

#include "lcd/harness.h"
#include "traffic/alphabets.h"

/* What earlier transfers say about the next. All zero is the start of a run. */
typedef struct {
    Pins last;              /* RS, R/W and the byte of the last transfer that was no status read */
    uint8_t code, previous; /* the last two characters */
    uint8_t hex_run;        /* how many hex digits those end with, up to 3 */
    uint8_t polled;         /* the last status read */
    bool started, polling, in_text, in_cgram, has_text, has_glyphs, after_nibble;
    bool one_line, dark; /* as an initialisation has left the module */
    bool any_alphabet;   /* or else text is taken to be English */
    Alphabets alphabets;
} SurpriseContext;

/* `pins` are RS, R/W and the whole byte. Each of these brings the context up to date. */
int surprise_transfer(SurpriseContext *context, Pins pins, bool four_wires);
/* A pulse on four wires that is not half of a byte. */
int surprise_nibble(SurpriseContext *context, Pins pins);

/* What that costs where it is no part of an initialisation. */
#define SURPRISE_STRAY BITS(16)

#endif
