/* A firmware's setup and its open inputs, in words. */
#ifndef LCDSIM_VIEW_SETUP_H
#define LCDSIM_VIEW_SETUP_H

#include "base/text.h"
#include "firmware/firmware.h"

/* A fact's standing and source at a moment: `module` may have put another one in since the start. */
Fact setup_fact_now(const Setup *setup, FactKind kind, const Machine *now);
/* "high", "2.5 V", or "no text" */
Label open_input_value(const OpenInputView *input);
/* One that would change it: "input 2 low". */
Label open_input_command(const OpenInputView *input);
void view_setup(Text *text, const Firmware *firmware, const Machine *now);
/* For the end of a batch run: one line on the inputs that are still read, and were not set. */
void view_waiting_inputs(Text *text, const Firmware *firmware, const Machine *now);

#endif
