/* The JSON report. Its members are released: add, but never change. */
#ifndef LCDSIM_EXPORT_JSON_H
#define LCDSIM_EXPORT_JSON_H

#include "sim/machine.h"

#include <stdio.h>

void json_report(FILE *file, const Machine *machine);

#endif
