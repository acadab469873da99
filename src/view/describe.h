/* Single events in words: a transfer, a diagnostic, a change on the bench. */
#ifndef LCDSIM_VIEW_DESCRIBE_H
#define LCDSIM_VIEW_DESCRIBE_H

#include "base/text.h"
#include "sim/machine.h"

Instruction record_instruction(const Record *record);
/* What the pulse did: "'L' → DDRAM 40, AC → 41". */
void describe_effect(Buffer *text, const Record *record);
/* One line of the log, without its newline: the number, the pins, the name and the effect. */
void describe_record(Text *text, const Record *record);
/* `where` is such as "clock.lcd:9", or empty. Ends with a newline. */
void describe_diag(Text *text, const Diag *diag, const char *where);
/* What an operation on the bench did, as a sentence; nothing for any other. */
void describe_bench(Text *text, const Machine *machine, const Op *op);
/* The wiring faults that are in force, as a sentence. */
void describe_wires(Text *text, const Machine *machine);
/* Where AC points: "DDRAM row 2 col 5". */
Label describe_ac(const Board *board, int unit);
/* "lm162 · hd44780 · A00" */
Label describe_hardware(const Board *board);

#endif
