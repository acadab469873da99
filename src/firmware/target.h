/* The program, and the MCU and the clock that it is first tried on: as the user says, else as its files say,
 * else as a guess. */
#ifndef LCDSIM_FIRMWARE_TARGET_H
#define LCDSIM_FIRMWARE_TARGET_H

#include "firmware/firmware.h"
#include "firmware/lines.h"
#include "mcu/mcu.h"
#include "project/stated.h"

enum { MOST_CLOCKS = 5 };

typedef struct {
    Device device;
    Lines *lines;
    /* The candidates for what is guessed, the likeliest first. */
    ModelGuess models;
    size_t clock_count;
    uint32_t clocks_khz[MOST_CLOCKS];
    Buffer eeprom_file; /* that was loaded beside a HEX file, if any */
} Target;

/* Start with all zero. `build` is NULL unless it is a sketch. It sets the standing of each of the two facts
 * that the options leave open. The error names the file. */
bool target_read(Target *target, FirmwareKind kind, Reader *reader, const Build *build,
                 const FirmwareOptions *options, Setup *setup, Error *error);
/* Leaves it all zero. */
void target_free(Target *target);

#endif
