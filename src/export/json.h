/* The JSON report. Its members are released: add, but never change. */
#ifndef LCDSIM_EXPORT_JSON_H
#define LCDSIM_EXPORT_JSON_H

#include "advise/suspects.h"
#include "advise/wanted.h"
#include "firmware/firmware.h"

#include <stdio.h>

/* `firmware` is NULL for any other source. */
void json_report(FILE *file, const Machine *machine, const Firmware *firmware, const Suspects *suspects,
                 const Answers *answers);
/* In quotes. */
void json_string(FILE *file, const char *text);

#endif
