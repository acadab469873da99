#include "capture/preamble.h"

#include "base/words.h"
#include "capture/cells.h"
#include "capture/formats.h"

enum { MOST_PREAMBLE_LINES = 200 };

/* "Time [s]", "time_ns" and "Sample", but not a channel such as "timer" or "time_out". */
bool preamble_is_time_title(Span title) {
    static const char times[] = "time|times|timestamp|zeit|temps|t|sample|samples|seconds|milliseconds|"
                                "microseconds|nanoseconds|picoseconds|s|ms|us|µs|μs|ns|ps|sec|secs";
    static const char others[] =
        "in|of|no|nr|n|number|index|stamp|elapsed|relative|absolute|start|utc|iso|date|second|msec|usec|nsec";
    bool timed = false;
    for (const char *at = title.at, *end; at < title.end; at = end + 1) {
        for (end = at; end < title.end && !strchr(" _-/[]()#.", *end);)
            end++;
        const bool is_time = word_index(at, (size_t)(end - at), times) >= 0;
        if (end > at && !is_time && word_index(at, (size_t)(end - at), others) < 0)
            return false;
        timed |= is_time;
    }
    return timed;
}

bool preamble_mentions_time(Span title) {
    return preamble_is_time_title(title) || span_find(title, "time") || span_find(title, "second") ||
           span_find(title, "zeit") || span_find(title, "sample");
}

/* A script may have rows of bits too, with commas or tabs, but never under titles such as these. */
static bool is_header(Span line, char separator) {
    const CellCount titles = cell_count(line, separator);
    const Span first = cell_next(&line, separator);
    if (preamble_mentions_time(first) && !memchr(first.at, '"', span_length(first)))
        return titles.filled >= (preamble_is_time_title(first) ? 2 : 3);
    return titles.filled >= 6 && (!titles.numbers || (titles.counts_up && titles.numbers == titles.filled)) &&
           !memchr(first.at, ' ', span_length(first));
}

/* With no titles and no comments, only times that go up tell a table from a script's rows of bits. */
static bool is_bare_table(Span rows, char separator) {
    const size_t cells = cell_count(cell_take_row(&(Span){rows.at, rows.end}), separator).cells;
    double last = -1, value = 0;
    size_t count = 0, rising = 0;
    for (; rows.at < rows.end && count < 8; count++) {
        last = count ? value : last;
        Span line = cell_take_row(&rows);
        const CellCount row = cell_count(line, separator);
        if (row.cells != cells || row.numbers != cells || !cell_number(cell_next(&line, separator), &value))
            return false;
        rising += value > last;
    }
    return count >= 3 && cells >= 2 && (rising == count || (cells > 4 && cells != 6 && cells != 10));
}

/* Whether a line is the first row of samples. It settles the separator. */
static bool starts_table(Preamble *preamble, Span line) {
    for (const char *separator = "\t;,|"; *separator; separator++) {
        const CellCount row = cell_count(line, *separator);
        const bool named = preamble->names.at;
        const bool titled = preamble->header.at &&
                            (is_header(preamble->header, *separator) ||
                             (named && cell_count(preamble->header, *separator).filled >= row.numbers));
        const bool is_titles =
            !titled && (is_header(line, *separator) ||
                        (row.counts_up && row.numbers > 2 && row.numbers == row.filled && named));
        if (row.numbers < 2 || is_titles ||
            !(titled || named || (!preamble->header.at && is_bare_table(preamble->rows, *separator))))
            continue;
        preamble->separator = *separator;
        preamble->header.at = titled ? preamble->header.at : NULL;
        return true;
    }
    return false;
}

/* Takes what a comment says. False if the line is none. */
static bool read_comment(Preamble *preamble, Span line) {
    Span bare = line;
    while (bare.at < bare.end && strchr("\t;,| \"", *bare.at))
        bare.at++;
    const char *names = span_find(line, "Channels ("), *version = span_find(line, "libsigrok ");
    const char *rate =
        span_find(line, "Samplerate:") ? span_find(line, "Samplerate:") : span_find(line, "#Sample rate:");
    if (names && (names = span_find((Span){names, line.end}, ":")))
        preamble->names = (Span){names, line.end};
    if (rate)
        preamble->rate_hz = waves_parse_rate((Span){rate, line.end});
    if (version)
        preamble->from_new_sigrok = line.end - version > 2 && (version[0] > '0' || version[2] > '5');
    if (span_find(line, "#Digilent WaveForms")) {
        preamble->from_waveforms = true;
        preamble->is_raw = span_find(line, "Raw Data");
    }
    return names || rate || bare.at == bare.end || (*bare.at == '#' && !cell_is_error(bare)) ||
           (span_length(line) > 1 && *line.at == ';' && line.at[1] == ' ') ||
           (span_length(bare) > 1 && word_starts("//", 2, bare.at));
}

bool preamble_read(Span lines, Preamble *preamble) {
    *preamble = (Preamble){0};
    for (; lines.at < lines.end && preamble->lines < MOST_PREAMBLE_LINES; preamble->lines++) {
        preamble->rows = lines;
        const Span line = cell_take_row(&lines);
        if (read_comment(preamble, line))
            continue;
        if (starts_table(preamble, line))
            return true;
        preamble->header = line;
    }
    return false;
}

/* Saleae Logic 1 and 2 also export what their protocol analysers made of the pins. */
bool preamble_lists_frames(Span lines) {
    const Span titles = cell_take_row(&lines);
    for (const char *separator = "\t;,"; *separator; separator++) {
        Span rest = titles;
        const Span first = cell_next(&rest, *separator);
        if (rest.at && (word_equals(first.at, span_length(first), "name") ? span_find(rest, "start_time")
                        : word_starts("time", 4, first.at)                ? span_find(rest, "Packet ID")
                                                                          : NULL))
            return true;
    }
    return false;
}

bool csv_recognise(Span lines) {
    Preamble preamble;
    return preamble_read(lines, &preamble) || preamble.names.at || preamble.from_waveforms ||
           preamble_lists_frames(lines);
}

bool csv_resembles(Span lines) {
    Preamble preamble = {0};
    Span first = {NULL, NULL}, second = {NULL, NULL};
    while (lines.at < lines.end && !second.at) {
        const Span line = cell_take_row(&lines);
        if (!read_comment(&preamble, line))
            *(first.at ? &second : &first) = line;
    }
    for (const char *separator = "\t;,| "; *separator && first.at; separator++) {
        Span rest = first;
        const size_t titles = cell_count(first, *separator).filled;
        const CellCount row = second.at ? cell_count(second, *separator) : (CellCount){0};
        double time;
        if (titles == 1 && preamble_is_time_title(first) && second.at && cell_number(second, &time))
            return true;
        if (titles >= 2 &&
            (preamble_is_time_title(cell_next(&rest, *separator)) ||
             (*separator != ' ' && (is_header(first, *separator) || (row.filled == titles && row.numbers)))))
            return true;
    }
    return false;
}
