/* What one channel's name says of its pin. */
#ifndef LCDSIM_WIRING_PIN_NAMES_H
#define LCDSIM_WIRING_PIN_NAMES_H

#include "wiring/wiring.h"

typedef struct {
    int role;     /* or -1 */
    bool loose;   /* it only resembles that pin's name, as "rsout" does */
    Label prefix; /* the words before the pin's own: "lcd_" */
} NameMatch;

NameMatch names_match(const Waves *waves, const Channel *channel);
/* The role that a name by itself would have, or -1. A bus's title gives ROLE_D0 if `as_bus`. */
int names_role(const char *name, bool as_bus);
/* A name in lower case, with '_' between its words: "lcdR/W (PD2)" is "lcd_rw_pd2". */
Label names_tidy(const char *name);
/* The role that one such word is a name for, or -1. */
int names_word_role(const char *word);

#endif
