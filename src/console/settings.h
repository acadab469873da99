/* What the command line chooses, and what the console's commands then change of it. */
#ifndef LCDSIM_CONSOLE_SETTINGS_H
#define LCDSIM_CONSOLE_SETTINGS_H

#include "firmware/firmware.h"
#include "view/dots.h"

typedef struct {
    Hardware hardware;
    unsigned locked; /* a bit for each HardwarePart that scripts may not change */
    DiagSet ignored;
    CaptureOptions capture;
    FirmwareOptions firmware;
    DotStyle style;
    int palette; /* or NOT_GIVEN for the module's own */
    bool presents, no_mouse;
    bool interactive;
    bool keeps_history;        /* all of it, whether or not a script asks for it */
    bool keeps_recent_history; /* enough to explain a check */
    bool sandboxed;            /* someone else's script: it may not write files */
    const char *marked;        /* the file that is being marked, or NULL */
} Settings;

static inline bool settings_have_parts(const Settings *settings) {
    return settings->firmware.parts.lines[0] || settings->firmware.parts.is_auto;
}

#endif
