/* The record of what a program runs on, and of how each fact is known. */
#ifndef LCDSIM_RUNNER_SETUP_H
#define LCDSIM_RUNNER_SETUP_H

#include "check/cure.h"

typedef enum { FACT_MCU, FACT_CLOCK, FACT_MODULE, FACT_WIRING, FACT_PARTS, FACT_COUNT } FactKind;
#define FACT_NAMES "mcu|clock|module|wiring|parts"
#define FACT_OPTIONS "--mcu|--clock|-m|--pins|--part"

/* The user's work may be blamed by a fact that is given or read. A guess must be named first. */
typedef enum { STANDING_GIVEN, STANDING_READ, STANDING_GUESSED } Standing;
#define STANDING_NAMES "given|read|guessed"

typedef struct {
    Standing standing;
    Buffer value;    /* the parts have a line each */
    Sentence source; /* it goes on from the standing: "by --mcu", "from main.c:3" */
    Sentence rival;  /* the option for a candidate that does as well, and gives another glass; or empty */
    bool has_no_option;
} Fact;

typedef struct {
    Fact facts[FACT_COUNT];
    Buffer notes; /* what else the user may want to know, a line each */
} Setup;

static inline void fact_set(Fact *fact, Standing standing, Sentence source) {
    fact->standing = standing;
    fact->source = source;
}

#endif
