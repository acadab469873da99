/* AVR firmware as a kind of program. */
#ifndef LCDSIM_AVR_AVR_H
#define LCDSIM_AVR_AVR_H

#include "runner/target.h"
#include "sketch/build.h"

typedef struct {
    bool is_hex;
    const Build *build; /* NULL unless it is a sketch. It must outlive the target. */
    const char *mcu;    /* as the user says, or NULL */
    int32_t clock_khz;  /* likewise, or 0 */
} AvrRequest;

/* It fails if lcdsim was built without the libraries. */
bool avr_can_run(Error *error);
/* The MCU and the clock are as the user says, else as the program's files say, else a guess. It sets the
 * standing of each of the two that the request leaves open. The error names the file. */
Target *avr_open(Reader *reader, const AvrRequest *request, Setup *setup, Error *error);

#endif
