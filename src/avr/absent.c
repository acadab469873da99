/* In place of this folder where simavr is not linked. */
#include "avr/avr.h"

bool avr_can_run(Error *error) {
    return FAIL(error, "this is firmware, and lcdsim was built without simavr and libdw, which run it.");
}

Target *avr_open(Reader *reader, const AvrRequest *request, Setup *setup, Error *error) {
    (void)request, (void)setup;
    avr_can_run(error);
    reader_blame(reader, 0, error);
    return NULL;
}
