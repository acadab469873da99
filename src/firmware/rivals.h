/* The other candidates for each fact that is a guess. */
#ifndef LCDSIM_FIRMWARE_RIVALS_H
#define LCDSIM_FIRMWARE_RIVALS_H

#include "firmware/rig.h"

typedef struct {
    FactKind fact;
    Candidate candidate;
    int oddness;        /* it breaks ties; a negative one wins them */
    bool is_as_likely;  /* so a tie with it is a doubt */
    bool is_only_named; /* the program is likelier to be wrong than the guess is */
} Rival;

/* Whether a run has any guess that there may be a rival to. */
bool rivals_may_come(const Rig *rig, const Setup *setup);
/* The complaints that a wrong guess of this fact can lead to. */
DiagSet rivals_evidence(FactKind fact);
/* Adds those that a run with these complaints gives reason to try. The rivals for one fact are together. */
void rivals_list(const Rig *rig, const Setup *setup, DiagSet complaints, Buffer *rivals);
/* Adds those that have parts which the run has called on. `keypad` is the result of that part's test. */
void rivals_list_parts(const Rig *rig, const Suggestion *keypad, Buffer *rivals);
/* A candidate's choice for one fact: in words, as "a clock of 8 MHz", and as an option. */
Label candidate_words(const Rig *rig, const Candidate *candidate, FactKind fact);
Sentence candidate_option(const Rig *rig, const Candidate *candidate, FactKind fact);

#endif
