/* Finding the pins by the channels' names, and by --pins. */
#ifndef LCDSIM_WIRING_NAMES_H
#define LCDSIM_WIRING_NAMES_H

#include "wiring/pin_names.h"

#define NO_CHANNEL SIZE_MAX

/* What the user and the channels' names say of the wiring. */
typedef struct {
    size_t named_channels[ROLE_COUNT]; /* by name, with --pins laid over it; or NO_CHANNEL */
    size_t given_channels[ROLE_COUNT]; /* by --pins alone */
    Wiring named, given;               /* the same, once they have slots */
    Wiring port;                       /* by --pins, as an expander's bits */
    unsigned tied_low;                 /* a bit for each role that --pins has put on ground */
    bool has_host_end;    /* lcdsim exported both ends of the wires, and the pins are the host's */
    bool is_from_library; /* `given` is what a firmware has told its library */
    bool is_fixed;        /* that, or they are a guess that is being tried */
    bool doubtful;        /* the names may be an analyser's own, or fit more than one channel */
    bool was_chosen;      /* among several, which the user is to be told */
    Label rivals;         /* some that were passed over */
} Naming;

/* Matches the names, and reads `pins`. */
bool names_read(const Waves *waves, const char *pins, Naming *naming, Error *error);
/* Notes the channels that are named like a pin, and were not taken for it. */
void names_list_rivals(const Waves *waves, Naming *naming);
/* Gives slots to the pins' channels, and to the others that are worth following. */
void names_give_slots(Waves *waves, Naming *naming);

#endif
