/* The run, or the glass as it is, in other programs' formats. */
#ifndef LCDSIM_EXPORT_EXPORT_H
#define LCDSIM_EXPORT_EXPORT_H

#include "debug/timeline.h"

#include <stdio.h>

typedef struct {
    const Timeline *timeline;
    Palette palette;
    FILE *file;
    Error *error;
    bool as_html; /* for a table */
} Export;

/* Each fails only for a reason of its own; the caller finds out whether the file could be written. */
bool export_script(const Export *export);
bool export_vcd(const Export *export);
bool export_csv(const Export *export);
bool export_eprom(const Export *export);
bool export_table(const Export *export);
bool export_c(const Export *export);
bool export_svg(const Export *export);
bool export_png(const Export *export);

/* For the formats that must replay: fails if the oldest history has gone. */
bool export_has_start(const Export *export);

#endif
