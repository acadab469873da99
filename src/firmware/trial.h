/* The one way in which a guess is tested: the program is run with each other candidate, and the one under
 * which the least is wrong wins. A complaint is first of all evidence against the guess. */
#ifndef LCDSIM_FIRMWARE_TRIAL_H
#define LCDSIM_FIRMWARE_TRIAL_H

#include "firmware/keys.h"
#include "firmware/rivals.h"

/* What a run has come to. */
typedef struct {
    DiagSet complaints;
    bool has_module, has_text;
    int echoes; /* how many parts have had their own value shown */
    uint8_t ddram[DDRAM_SIZE];
} Showing;

typedef enum { TRIAL_BUSY, TRIAL_HAS_BETTER, TRIAL_OVER } TrialStatus;

/* Start with all zero. */
typedef struct {
    /* The results. */
    Showing showing;          /* of the run that is being tested */
    Rival best;               /* with TRIAL_HAS_BETTER */
    Doubt doubts[FACT_COUNT]; /* the complaints that a rival would not raise */
    Sentence ties[FACT_COUNT];
    Label tested_keypad; /* the line that `keys` has the result for */
    KeyTest keys;
    unsigned echoed; /* as in the Rig */

    const Rig *first; /* NULL unless a trial is under way */
    bool may_change, adds_parts;
    uint64_t first_ns;
    Buffer rivals;
    size_t next;
    Rig rig;
    bool is_running, has_best;
    int best_cost;
    DiagSet best_complaints;
} Trial;

/* Tests the guesses of a run, up to where it is now. Unless it `may_change`, no rival wins, and it only finds
 * doubts. */
void trial_start(Trial *trial, const Rig *first, const Setup *setup, bool may_change, bool adds_parts);
/* Whether a run has come to a complaint or a hunch that no trial has looked into. */
bool trial_is_due(const Trial *trial, const Rig *first, bool settles);
/* Does a few ms of work. */
TrialStatus trial_more(Trial *trial);
/* What it is doing, as "trying a clock of 8 MHz". */
Label trial_progress(const Trial *trial);
/* Ends one that is under way. The results stay. */
void trial_stop(Trial *trial);

#endif
