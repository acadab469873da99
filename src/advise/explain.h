/* An instruction bit by bit, and a diagnostic in full. */
#ifndef LCDSIM_ADVISE_EXPLAIN_H
#define LCDSIM_ADVISE_EXPLAIN_H

#include "base/text.h"
#include "sim/machine.h"

/* With the fields' present meaning, and what it would do to the machine as it is. */
void explain_transfer(Text *text, const Machine *machine, bool rs, bool rw, uint8_t byte);
/* With the meaning of both values of each field. */
void explain_instruction(Text *text, const Chip *chip, Instruction instruction);
/* The names of its bits from DB7 down, as in "0|0|0|0|1|D|C|B". */
const char *explain_fields(const Chip *chip, Instruction instruction);
void explain_diag(Text *text, DiagId id);

#endif
