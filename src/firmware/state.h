/* What a Firmware holds. For this folder alone. */
#ifndef LCDSIM_FIRMWARE_STATE_H
#define LCDSIM_FIRMWARE_STATE_H

#include "firmware/inspect.h"
#include "firmware/trial.h"
#include "sketch/build.h"

struct Firmware {
    /* In STAGE_HELD the run has begun, but its tape is held back, since a guess may yet be changed. */
    enum { STAGE_READING, STAGE_BUILDING, STAGE_DISCOVERY, STAGE_HELD, STAGE_LIVE } stage;
    FirmwareKind kind;
    FirmwareOptions options;
    Label mcu; /* for those options to point to */
    Circuit circuit;
    Reader beside; /* the program of a diagram */
    Build build;
    Target *target;
    RigBasis basis;
    Rig rig;
    Setup setup;
    Program remarks; /* on the setup, for the start of the tape */
    Trial trial;
    uint64_t held_from; /* the offset on the tape from which nothing may run, during a trial */
    Program *tape;
    RunPast past;
    Monitor monitor;
    Buffer suggested_parts; /* by the run up to the end of the tape */
    uint64_t scouted_ns;    /* how far a search has looked for the places that send */
    uint64_t allowed_ns, allowed_from_ns;
    bool owes_pause; /* the opening has ended, and what is said at a pause has not been said there */
    bool has_complained, has_suggested_keypad;
};

/* opening.c. This does a few ms of the work that comes before STAGE_HELD. */
bool opening_more(Firmware *firmware, Error *error);
/* Starts again with another candidate. `keeps_wiring` spares it the search. */
bool opening_restart(Firmware *firmware, const Candidate *candidate, bool keeps_wiring, Error *error);
/* When the first run ends, on which the guesses are judged. */
uint64_t opening_end_ns(const Firmware *firmware);
/* Puts the setup at the start of the tape, and lets that run. */
void opening_finish(Firmware *firmware);

/* record.c. This sets the standing of the wiring, the module and the parts, once the wiring is known. */
void record_standings(Firmware *firmware);
/* When a rival has won the trial. */
void record_change(Firmware *firmware);
/* When the trial has ended with parts that the run still calls on. */
void record_parts_left_out(Firmware *firmware);
/* Fills in the values, and adds the remarks. */
void record_finish(Firmware *firmware);

/* silence.c. At a pause: raises a diagnostic if the module should have been written to by now, and was not.
 */
void silence_explain(Firmware *firmware);
/* The first pin that the program uses and only a Mega has, unless it runs on one; else 0. */
int silence_missing_pin(const Firmware *firmware);

/* parts.c. So that an input shows before the firmware has run on. */
void parts_foresee(Firmware *firmware, const FirmwareInput *input);
void parts_cut(Firmware *firmware, const Machine *now);

#endif
