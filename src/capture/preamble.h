/* The lines before a table's first row of numbers, by which a file is known for a table. */
#ifndef LCDSIM_CAPTURE_PREAMBLE_H
#define LCDSIM_CAPTURE_PREAMBLE_H

#include "base/reader.h"

typedef struct {
    char separator;
    Span header, names; /* the row of titles; sigrok's comment with the channels */
    Span rows;          /* the lines at hand from the first row on */
    uint64_t rate_hz;
    size_t lines;
    bool from_waveforms, is_raw, from_new_sigrok;
} Preamble;

/* False if no table starts among these lines. */
bool preamble_read(Span lines, Preamble *preamble);
/* Whether the titles are those of a protocol analyser's frames, and not of samples. */
bool preamble_lists_frames(Span lines);
/* Whether a title is that of a column of times; and whether it only has such a word in it. */
bool preamble_is_time_title(Span title);
bool preamble_mentions_time(Span title);

#endif
