/* What the first lines of a table say: its separator, what each column holds, and the unit of its times.
 *
 * sigrok writes a row for each sample, with the channels and the rate in comments. Saleae writes one for each
 * change, with a column for each channel, or all of them as one number, or a column of times for each.
 * WaveForms writes a row for each sample, with buses, or all channels, as one number. */
#ifndef LCDSIM_CAPTURE_TABLE_H
#define LCDSIM_CAPTURE_TABLE_H

#include "wiring/waves.h"

typedef enum { COLUMN_UNUSED, COLUMN_TIME, COLUMN_LEVEL, COLUMN_BUS } ColumnKind;

typedef struct {
    ColumnKind kind;
    int radix;          /* of a bus */
    bool unknown_width; /* of a bus */
    double unit_ns;     /* of a time */
} Column;

typedef struct {
    char separator;
    size_t lines; /* before the first row of samples */
    Buffer columns;
    size_t time_columns; /* with several, each is for the column after it */
    double row_ns;       /* with none */
    uint64_t rate_hz;    /* or 0 */
    bool rounds_down;    /* its times are those of samples, less their fractions */
} Table;

/* Adds a channel for each column of levels, and for each bit of a bus. Its `key` is the column. */
bool table_read(Table *table, Waves *waves, Span lines, Error *error);

#endif
