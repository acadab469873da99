/* What is known of a keypad besides its PartKind. */
#ifndef LCDSIM_PART_KEYPAD_H
#define LCDSIM_PART_KEYPAD_H

#include "part/part.h"

#define KEYS_OF_4_BY_3 "123456789*0#"
#define KEYS_OF_4_BY_4 "123A456B789C*0#D"

extern const PartKind part_keypad;

/* Whether the program has picked each of its rows in turn, or each of its columns. */
bool keypad_was_scanned(const Part *part);
/* From scan.c. */
bool keypad_recognise(const Activity *activity, Suggestion *suggestion);

#endif
