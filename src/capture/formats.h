/* The file formats that a capture may be in, and telling them apart by their content. */
#ifndef LCDSIM_CAPTURE_FORMATS_H
#define LCDSIM_CAPTURE_FORMATS_H

#include "wiring/waves.h"

extern const WaveFormat vcd_format, csv_format, sigrok_format, i2c_log_format;
bool i2c_log_recognise(Span lines);
bool vcd_recognise(Span lines);
bool csv_recognise(Span lines);
/* Whether it has the look of a table, though not of one that can be read. */
bool csv_resembles(Span lines);
bool sigrok_recognise(Span bytes);
/* Fills in the channels and `layout` from the `metadata` member of a .sr file. */
typedef struct {
    Label capture_file;
    size_t unit_size;
    uint64_t rate_hz;
} SigrokLayout;
bool sigrok_metadata(Waves *waves, Reader *metadata, SigrokLayout *layout, Error *error);

#endif
