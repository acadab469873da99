/* Choosing the pins among all the signals of a recorded opening, by their traffic and then by their names. */
#ifndef LCDSIM_WIRING_CHOICE_H
#define LCDSIM_WIRING_CHOICE_H

#include "wiring/names.h"
#include "wiring/recorder.h"

typedef struct Choice Choice;

/* Whether the names leave a choice that is worth recording for. */
bool choice_is_open(const Waves *waves, const Naming *naming);
Choice *choice_new(const Waves *waves, const Naming *naming);
void choice_free(Choice *choice);
/* Whether enough has been recorded: some signal has clocked in a good deal that reads well. */
bool choice_has_enough(Choice *choice);
/* Puts the best signals into `naming`, and returns whether they make sense. If none do, only names count. */
bool choice_make(Choice *choice, Naming *naming);

#endif
