/* The rows of a table of samples. table.c has said what its columns are. */
#include "capture/formats.h"

#include "base/words.h"
#include "capture/cells.h"
#include "capture/table.h"
#include "script/values.h"

#include <stdlib.h>

enum { ROWS_AT_A_TIME = 4096, MOST_TIES = 3, WIDEST_BUS = 32 };

/* How one column is followed. */
typedef struct {
    uint64_t slots, bits[WIDEST_BUS]; /* all of its slots; that of each bit */
    /* Where it has a column of times to itself: */
    Buffer changes; /* Samples that the other columns have not caught up with */
    size_t taken;
    int64_t ns;
    bool started, ended;
} ColumnTrack;

typedef struct {
    Table table;
    size_t columns;
    ColumnTrack *tracks;
    uint64_t row, levels;
    Buffer previous;
    int64_t ns;
    uint64_t changed_at_ns; /* the slots that have changed at this time */
    int ties;
    TimeOrigin origin;
} Csv;

static const Column *column_at(const Csv *csv, size_t index) {
    return &BUFFER_ITEMS(&csv->table.columns, Column)[index];
}

static ReadStatus csv_header(Waves *waves, Error *error) {
    static const char none[] = "";
    Csv *csv = waves->state;
    Span lines = {none, none};
    const ReadStatus status = reader_peek(waves->reader, &lines, error);
    if (status == READ_WAIT || status == READ_FAILED)
        return status;
    const bool good = table_read(&csv->table, waves, lines, error);
    csv->columns = BUFFER_COUNT(&csv->table.columns, Column);
    if (csv->table.rate_hz)
        waves_set_rate(waves, csv->table.rate_hz);
    waves->least_guess_ns = !csv->table.rate_hz;
    while (waves->reader->line < csv->table.lines)
        reader_line(waves->reader, &lines, error);
    return good ? READ_OK : waves_refuse(waves, error);
}

static void csv_bind(Waves *waves) {
    Csv *csv = waves->state;
    csv->tracks = mem_zeroed(csv->columns * sizeof(ColumnTrack));
    for (size_t i = 0; i < waves_count(waves); i++) {
        const Channel *channel = waves_channel(waves, i);
        const uint64_t bit = channel->slot == NO_SLOT ? 0 : UINT64_C(1) << channel->slot;
        csv->tracks[channel->key].slots |= bit;
        csv->tracks[channel->key].bits[channel->position] = bit;
        waves->of_unknown_width |= column_at(csv, channel->key)->unknown_width ? bit : 0;
    }
    csv->levels = waves->now;
}

static bool round_time(double value, int64_t *ns, Error *error) {
    if (!waves_check_time(value, error))
        return false;
    *ns = (int64_t)(value + (value < 0 ? -0.5 : 0.5));
    return true;
}

static bool parse_time(Csv *csv, const Column *column, Span cell, int64_t *ns, Error *error) {
    double value;
    Timestamp time;
    if (cell_time_since(cell, &csv->origin, &time))
        return round_time((double)time.seconds * 1e9 + (double)time.ns, ns, error);
    if (!cell_number(cell, &value))
        return FAIL(error, "'%.*s' is not a time.", (int)MIN(span_length(cell), 40), cell.at);
    if (!round_time(value * column->unit_ns, ns, error))
        return false;
    if (!csv->table.rounds_down || *ns < 0)
        return true;
    /* It is the first sample from that time on. */
    const double period_ns = (double)SECOND / (double)csv->table.rate_hz;
    return round_time((double)(uint64_t)(value * column->unit_ns / period_ns + 0.999) * period_ns, ns, error);
}

static bool goes_forward(int64_t ns, bool started, int64_t last_ns, Error *error) {
    return !started || ns >= last_ns || FAIL(error, "time goes back here. Were the rows sorted?");
}

/* Sets the levels of a column's slots from its cell. */
static bool parse_levels(Waves *waves, size_t index, Span cell, uint64_t *levels, Error *error) {
    const Csv *csv = waves->state;
    const ColumnTrack *track = &csv->tracks[index];
    const Column *column = column_at(csv, index);
    uint32_t value = 0;
    bool good = span_length(cell) == 1 && (*cell.at | 1) == '1';
    if (good)
        value = (uint32_t)*cell.at & 1;
    else if (column->kind == COLUMN_BUS)
        good = cell_bus(cell, column->radix, &value);
    else
        good = (value = (uint32_t)cell_level(cell)) <= 1;
    if (good) {
        *levels &= ~track->slots;
        for (int bit = 0; value; bit++, value >>= 1)
            *levels |= value & 1 ? track->bits[bit] : 0;
        waves->empty &= ~track->slots;
    } else if (word_equals(cell.at, span_length(cell), "x")) {
        if (waves->needed & track->slots & ~waves->empty)
            waves_note_gap(waves, GAP_NO_VALUES, waves->end_ns,
                           "the table has X for a pin after this, where the analyser had no data. What was "
                           "sent meanwhile is missing, so the glass and later messages may be wrong.");
    } else if (waves->needed & track->slots || column->kind == COLUMN_BUS) {
        return FAIL(error, "'%.*s' in column %zu is not %s.", (int)MIN(span_length(cell), 40), cell.at,
                    index + 1,
                    column->kind == COLUMN_BUS ? "the value of a bus" : "a level: expected 0 or 1");
    }
    return true;
}

static bool nothing_follows(Span line, char separator, Error *error) {
    while (line.at)
        if (span_length(cell_next(&line, separator)))
            return FAIL(error,
                        "this row has more columns than the titles. Is the decimal mark also the separator?");
    return true;
}

static bool parse_row(Waves *waves, Span line, int64_t *ns, uint64_t *levels, Error *error) {
    Csv *csv = waves->state;
    for (size_t index = 0; index < csv->columns; index++) {
        if (!line.at)
            return FAIL(error, "this row has %zu column%s, and the titles have %zu.", index, plural(index),
                        csv->columns);
        const Span cell = cell_next(&line, csv->table.separator);
        const Column *column = column_at(csv, index);
        if (column->kind == COLUMN_TIME ? !parse_time(csv, column, cell, ns, error)
                                        : csv->tracks[index].slots && cell.at < cell.end &&
                                              !parse_levels(waves, index, cell, levels, error))
            return false;
    }
    return nothing_follows(line, csv->table.separator, error) && goes_forward(*ns, csv->row, csv->ns, error);
}

static bool take_row(Waves *waves, Span line, Error *error) {
    Csv *csv = waves->state;
    int64_t ns = 0;
    uint64_t levels = csv->levels;
    if ((!csv->table.time_columns && !round_time((double)csv->row * csv->table.row_ns, &ns, error)) ||
        !parse_row(waves, line, &ns, &levels, error))
        return false;
    const uint64_t changed = csv->row ? levels ^ csv->levels : 0;
    csv->changed_at_ns = ns == csv->ns ? csv->changed_at_ns : 0;
    csv->ties += (changed & csv->changed_at_ns) != 0;
    csv->changed_at_ns |= changed;
    if (csv->ties == MOST_TIES)
        return FAIL(error, "a channel changes twice at one time, so the times have been rounded. Save the "
                           "column with all its decimals.");
    csv->ns = ns;
    csv->levels = levels;
    waves_emit(waves, ns, levels);
    return true;
}

/* Makes samples of the changes that every column has got past. */
static void merge_tracks(Waves *waves, bool at_end) {
    Csv *csv = waves->state;
    int64_t horizon_ns = INT64_MAX;
    for (const ColumnTrack *track = csv->tracks; track < csv->tracks + csv->columns && !at_end; track++)
        horizon_ns = track->slots && !track->ended ? MIN(horizon_ns, track->ns) : horizon_ns;
    for (;;) {
        int64_t ns = horizon_ns;
        for (const ColumnTrack *track = csv->tracks; track < csv->tracks + csv->columns; track++)
            if (track->taken < BUFFER_COUNT(&track->changes, Sample))
                ns = MIN(ns, BUFFER_ITEMS(&track->changes, Sample)[track->taken].ns);
        if (ns == horizon_ns)
            break;
        for (ColumnTrack *track = csv->tracks; track < csv->tracks + csv->columns; track++)
            if (track->taken < BUFFER_COUNT(&track->changes, Sample) &&
                BUFFER_ITEMS(&track->changes, Sample)[track->taken].ns == ns)
                csv->levels = (csv->levels & ~track->slots) |
                              BUFFER_ITEMS(&track->changes, Sample)[track->taken++].levels;
        waves_emit(waves, ns, csv->levels);
    }
    for (ColumnTrack *track = csv->tracks; track < csv->tracks + csv->columns; track++)
        if (2 * track->taken >= BUFFER_COUNT(&track->changes, Sample)) {
            buffer_drop_front(&track->changes, track->taken * sizeof(Sample));
            track->taken = 0;
        }
}

/* Each channel lists its own changes down the page, so one row holds many times, and columns end one by one.
 */
static bool take_ragged_row(Waves *waves, Span line, Error *error) {
    Csv *csv = waves->state;
    Span time = {NULL, NULL};
    const Column *clock = NULL;
    for (size_t index = 0; index < csv->columns; index++) {
        const Span cell = line.at ? cell_next(&line, csv->table.separator) : (Span){NULL, NULL};
        ColumnTrack *track = &csv->tracks[index];
        Sample change = {0, 0};
        if (column_at(csv, index)->kind == COLUMN_TIME) {
            clock = column_at(csv, index);
            time = cell;
        }
        track->ended |= cell.at == cell.end;
        if (!track->slots || cell.at == cell.end || !clock)
            continue;
        if (track->ended)
            return FAIL(error, "column %zu goes on here after an empty cell, which ends a channel's changes.",
                        index + 1);
        if (!parse_time(csv, clock, time, &change.ns, error) ||
            !goes_forward(change.ns, track->started, track->ns, error) ||
            !parse_levels(waves, index, cell, &change.levels, error))
            return false;
        buffer_add(&track->changes, &change, sizeof change);
        track->ns = change.ns;
        track->started = true;
    }
    return nothing_follows(line, csv->table.separator, error);
}

static bool is_empty_or_comment(Span line, char separator) {
    if (span_length(line) > 1 && ((*line.at == '#' && !cell_is_error(line)) ||
                                  (*line.at == ';' && line.at[1] == ' ' && !is_digit(line.at[2]))))
        return true;
    while (line.at < line.end && (*line.at == separator || *line.at == '"' || *line.at == ' '))
        line.at++;
    return line.at == line.end;
}

static ReadStatus read_rows(Waves *waves, Error *error) {
    Csv *csv = waves->state;
    for (int rows = 0; rows < ROWS_AT_A_TIME; rows++) {
        Span line;
        const ReadStatus status = reader_line(waves->reader, &line, error);
        if (status != READ_OK)
            return status;
        /* With a row for each sample, nearly every row is like the one before. */
        if (csv->row && span_length(line) == csv->previous.length &&
            memcmp(line.at, csv->previous.data, csv->previous.length) == 0) {
            csv->row++;
            continue;
        }
        if (is_empty_or_comment(line, csv->table.separator))
            continue;
        if ((csv->table.time_columns > 1 ? take_ragged_row : take_row)(waves, cell_unwrap(line), error)) {
            csv->row++;
            buffer_truncate(&csv->previous, 0);
            buffer_add(&csv->previous, line.at, span_length(line));
        } else if (reader_line_is_cut(waves->reader)) {
            waves->cut_line = waves->reader->line;
        } else {
            return waves_refuse(waves, error);
        }
    }
    return READ_OK;
}

static ReadStatus csv_read(Waves *waves, Error *error) {
    const Csv *csv = waves->state;
    const ReadStatus status = read_rows(waves, error);
    if (csv->table.time_columns > 1 && status != READ_FAILED)
        merge_tracks(waves, status == READ_END);
    return status;
}

static void csv_close(Waves *waves) {
    Csv *csv = waves->state;
    for (size_t i = 0; csv->tracks && i < csv->columns; i++)
        buffer_free(&csv->tracks[i].changes);
    free(csv->tracks);
    buffer_free(&csv->table.columns);
    buffer_free(&csv->previous);
}

const WaveFormat csv_format = {sizeof(Csv), csv_header, csv_bind, csv_read, csv_close, false};
