/* What a program's sources and project files say of its MCU and its clock. They are read as data, and never
 * run. */
#ifndef LCDSIM_PROJECT_STATED_H
#define LCDSIM_PROJECT_STATED_H

#include "base/label.h"

/* Of several statements, the one that is last in this list is what the compiler got. */
typedef enum { STATED_IF, STATED_BY_PROJECT, STATED_IN_SOURCE } Firmness;

typedef struct {
    uint32_t khz;
    Firmness firmness;
    Label where; /* "main.c:3" */
} StatedClock;

/* Start with all zero. */
typedef struct {
    Label mcu, mcu_where; /* empty if none is stated */
    size_t count;
    StatedClock clocks[16];
} Stated;

/* Reads the Makefile, the platformio.ini or the IDE's project that a program belongs to; and if there is one,
 * perhaps the sources in its folder too. */
void stated_read_project(Stated *stated, const char *program, bool with_sources);
/* Reads each `#define F_CPU` of a source, and of the headers beside it that it includes. */
void stated_read_source(Stated *stated, const char *path);
/* If it has no room, or has that already, nothing is added. */
void stated_add_clock(Stated *stated, StatedClock clock);

#endif
