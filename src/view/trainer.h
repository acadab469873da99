/* The breadboard trainer: a switch for each line and a button for E, beside the chip's block diagram. */
#ifndef LCDSIM_VIEW_TRAINER_H
#define LCDSIM_VIEW_TRAINER_H

#include "base/text.h"
#include "sim/machine.h"

/* From the left: RS, R/W, DB7 to DB0, and then the button. */
enum {
    TRAINER_SWITCHES = 10,
    TRAINER_BUTTON = TRAINER_SWITCHES,
    TRAINER_IS_SHOWN = -1,
    TRAINER_LINES = 6,
    TRAINER_STEP = 3,
    TRAINER_CONTROL_LINES = 4
};

typedef struct {
    Pins levels;
    int chosen;  /* TRAINER_IS_SHOWN if the keys do not work it */
    bool in_use; /* one has been flipped since a line was last typed */
} Switches;

Pins trainer_pin(int index);
/* The line of the language that the button stands for. */
Label trainer_command(const Machine *machine, Switches switches);
/* Control `i` is TRAINER_STEP columns wide, from column TRAINER_STEP * i. */
void trainer_draw(Text *text, const Machine *machine, Switches switches, int width);

#endif
