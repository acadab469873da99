/* The cells of a table. A spreadsheet may have changed the decimal mark, and added quotes. */
#ifndef LCDSIM_CAPTURE_CELLS_H
#define LCDSIM_CAPTURE_CELLS_H

#include "base/reader.h"

/* Takes a cell and its separator. line->at becomes NULL after the last. */
Span cell_next(Span *line, char separator);
/* A spreadsheet that expected another separator keeps a whole row in one cell. This undoes that. */
Span cell_unwrap(Span line);
/* Takes the first of some lines, and unwraps it. */
Span cell_take_row(Span *lines);
/* Takes either decimal mark, and an exponent. */
bool cell_number(Span cell, double *value);
/* 0 or 1, from a digit, a word or a voltage; otherwise -1. */
int cell_level(Span cell);
/* A bus's value: in `radix`, unless it starts with 0x, h, 0b or b. */
bool cell_bus(Span cell, int radix, uint32_t *value);

typedef struct {
    size_t cells, filled, numbers;
    bool counts_up; /* the numbers are 0, 1, 2 and on, or some of those: an analyser's names */
} CellCount;
CellCount cell_count(Span line, char separator);

/* An instant in ISO 8601, such as 2024-05-01T12:00:00.123456789+02:00. */
typedef struct {
    int64_t seconds; /* in UTC, from the start of the year 0 */
    int64_t ns;
} Timestamp;
bool cell_timestamp(Span cell, Timestamp *time);
/* The first instant of a table, from which the others count. Start with all zero. */
typedef struct {
    bool is_set;
    Timestamp first;
} TimeOrigin;
/* As cell_timestamp(), but it gives the time since the origin, whose `ns` may be negative. */
bool cell_time_since(Span cell, TimeOrigin *origin, Timestamp *since);
/* Whether it starts with what a spreadsheet writes for a bad value, such as #REF!, which is no comment. */
bool cell_is_error(Span text);

#endif
