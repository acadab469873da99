/* What the user can say of a capture. The command line and the `capture` command take the same words. */
#ifndef LCDSIM_CAPTURE_OPTIONS_H
#define LCDSIM_CAPTURE_OPTIONS_H

#include "script/lexer.h"
#include "wiring/survey.h"

typedef enum {
    CAPTURE_PINS,
    CAPTURE_BACKPACK,
    CAPTURE_ADDRESS,
    CAPTURE_START,
    CAPTURE_TIME_UNIT,
    CAPTURE_OPTION_COUNT
} CaptureOption;
#define CAPTURE_OPTION_NAMES "pins|backpack|i2c-address|start|time-unit"

/* Takes one option's value. That of `pins` runs to the first space outside quotes that follows no comma. */
bool capture_option_parse(CaptureOptions *options, CaptureOption option, Lexer *lexer);
/* For a wiring that the shell has already made one word of. */
bool capture_set_pins(CaptureOptions *options, Span pins, Error *error);

#endif
