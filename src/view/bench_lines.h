/* The hardware and its supply as lines of the language, which `save` and the exports write. */
#ifndef LCDSIM_VIEW_BENCH_LINES_H
#define LCDSIM_VIEW_BENCH_LINES_H

#include "sim/machine.h"

/* The operation as a line of the language, if it sets up the hardware or the supply; otherwise false. */
bool bench_command(Buffer *line, const Board *board, const Op *op);
void hardware_command(Buffer *line, const Board *board, HardwarePart part);
Label colour_command(const Board *board);
/* Whether that line is needed to get from the default hardware to this. */
bool hardware_is_chosen(const Hardware *hardware, HardwarePart part);

#endif
