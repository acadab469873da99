/* Tables of samples: sigrok's, with a row for each sample, and Saleae's, with a row for each change.
 * A spreadsheet may have changed the separator and the decimal mark, and added quotes and empty cells. */
#include "capture/formats.h"

#include "base/words.h"
#include "script/values.h"

#include <stdlib.h>

enum { MOST_PREAMBLE_LINES = 200, ROWS_AT_A_TIME = 4096, MOST_TIES = 3 };

/* What the lines before the first row of numbers say. */
typedef struct {
    char separator;
    Span header, names; /* the row of titles; sigrok's comment with the channels */
    uint64_t rate_hz;
    size_t lines;
} Preamble;

typedef struct {
    char separator;
    size_t columns;
    long time_column;  /* or -1 */
    double time_scale; /* ns for each unit; 0 where it counts samples */
    uint64_t rate_hz, row, levels;
    Buffer slots, previous;
    int64_t ns;
    uint64_t changed_at_ns; /* the slots that have changed at this time */
    int ties;
    double first_seconds;
} Csv;

/* Takes a field and its separator. line->at becomes NULL after the last. */
static Span next_field(Span *line, char separator) {
    const char *at = line->at;
    for (bool quoted = false; at < line->end && (quoted || *at != separator); at++)
        quoted ^= *at == '"';
    const Span field = {line->at, at};
    line->at = at < line->end ? at + 1 : NULL;
    return span_length(field) == 1 && is_digit(*field.at) ? field : span_trim(field);
}

/* A spreadsheet that expected another separator keeps a whole row in one cell. */
static Span unwrap(Span line) {
    while (line.at < line.end && (line.end[-1] == ' ' || line.end[-1] == '\t'))
        line.end--;
    if (span_length(line) > 2 && *line.at == '"' &&
        memchr(line.at + 1, '"', span_length(line) - 1) == line.end - 1)
        return (Span){line.at + 1, line.end - 1};
    return line;
}

/* Takes either decimal mark, and an exponent. */
static bool parse_number(Span field, double *value) {
    char copy[64];
    size_t length = 0;
    const bool minus = span_length(field) > 3 && memcmp(field.at, "−", 3) == 0;
    if (minus)
        copy[length++] = '-';
    for (const char *at = field.at + (minus ? 3 : 0); at < field.end; at++) {
        if (length + 1 == sizeof copy || !(is_digit(*at) || strchr("+-.,eE", *at)))
            return false;
        copy[length++] = (char)(*at == ',' ? '.' : *at);
    }
    copy[length] = '\0';
    char *end;
    *value = strtod(copy, &end);
    return length && !*end;
}

/* The seconds since the month began, of 2024-05-01T12:00:00.123456789+00:00. */
static bool parse_timestamp(Span field, double *whole, double *fraction) {
    if (span_length(field) < 19 || field.at[4] != '-' || field.at[13] != ':' || field.at[16] != ':')
        return false;
    static const double units[] = {86400, 3600, 60, 1};
    *whole = 0;
    for (size_t i = 0; i < COUNT_OF(units); i++)
        *whole += units[i] * ((field.at[8 + 3 * i] - '0') * 10 + field.at[9 + 3 * i] - '0');
    uint64_t ns = 0;
    parse_decimal(&(Span){field.at + 19, field.end}, SECOND, &ns);
    *fraction = (double)ns / 1e9;
    return true;
}

static int parse_level(Span field) {
    double value;
    if (parse_number(field, &value))
        return value >= 1;
    const int word = word_index(field.at, span_length(field), "false|true|low|high|l|h");
    return word < 0 ? -1 : word % 2;
}

typedef struct {
    size_t filled, numbers;
} Census;

static Census census(Span line, char separator) {
    Census count = {0};
    while (line.at) {
        const Span field = next_field(&line, separator);
        double ignored;
        count.filled += field.at < field.end;
        count.numbers += parse_number(field, &ignored) || (span_length(field) > 1 && parse_level(field) >= 0);
    }
    return count;
}

static bool is_time_title(Span title) {
    return span_find(title, "time") || span_find(title, "second") || span_find(title, "zeit") ||
           span_find(title, "sample") || word_index(title.at, span_length(title), "t|s|ms|us|ns") >= 0 ||
           (span_length(title) > 2 && word_starts(title.at, 2, "t "));
}

/* A script may have rows of bits too, with commas or tabs, but never under titles such as these. */
static bool is_header(Span line, char separator) {
    const Census titles = census(line, separator);
    const Span first = next_field(&line, separator);
    const bool timed = is_time_title(first) && !memchr(first.at, '"', span_length(first));
    return timed ? titles.filled >= 3
                 : titles.filled >= 6 && !titles.numbers && !memchr(first.at, ' ', span_length(first));
}

/* Whether a line is the first row of samples. It settles the separator. */
static bool starts_table(Preamble *preamble, Span line) {
    for (const char *separator = "\t;,|"; *separator; separator++) {
        const size_t numbers = census(line, *separator).numbers;
        const bool titled = preamble->header.at &&
                            (is_header(preamble->header, *separator) ||
                             (preamble->names.at && census(preamble->header, *separator).filled >= numbers));
        if (numbers < 2 || !(titled || preamble->names.at))
            continue;
        preamble->separator = *separator;
        preamble->header.at = titled ? preamble->header.at : NULL;
        return true;
    }
    return false;
}

static bool read_preamble(Span lines, Preamble *preamble) {
    *preamble = (Preamble){0};
    for (; lines.at < lines.end && preamble->lines < MOST_PREAMBLE_LINES; preamble->lines++) {
        const Span whole = {lines.at, memchr(lines.at, '\n', span_length(lines))};
        const Span line = unwrap(whole);
        lines.at = whole.end + 1;
        Span bare = line;
        while (bare.at < bare.end && strchr("\t;,| \"", *bare.at))
            bare.at++;
        const char *names = span_find(line, "Channels ("), *rate = span_find(line, "Samplerate:");
        if (names && (names = span_find((Span){names, line.end}, ":")))
            preamble->names = (Span){names, line.end};
        else if (rate)
            preamble->rate_hz = waves_parse_rate((Span){rate, line.end});
        else if (bare.at == bare.end || *bare.at == '#' || (*line.at == ';' && line.at[1] == ' ') ||
                 word_starts("//", 2, bare.at))
            continue;
        else if (starts_table(preamble, line))
            return true;
        else
            preamble->header = line;
    }
    return false;
}

/* Saleae Logic 1 and 2 also export what their protocol analysers made of the pins. */
static bool lists_frames(Span lines) {
    const char *end = lines.at < lines.end ? memchr(lines.at, '\n', span_length(lines)) : NULL;
    const Span titles = {lines.at, end ? end : lines.end};
    for (const char *separator = "\t;,"; *separator; separator++) {
        Span rest = unwrap(titles);
        const Span first = next_field(&rest, *separator);
        if (rest.at && (word_equals(first.at, span_length(first), "name") ? span_find(rest, "start_time")
                        : word_starts("time", 4, first.at)                ? span_find(rest, "Packet ID")
                                                                          : NULL))
            return true;
    }
    return false;
}

/* Titles with no rows under them are a table too, so that the error says so. */
bool csv_recognise(Span lines) {
    Preamble preamble;
    if (read_preamble(lines, &preamble) || preamble.names.at || lists_frames(lines))
        return true;
    return preamble.lines == 1 && preamble.header.at &&
           (is_header(preamble.header, ',') || is_header(preamble.header, ';'));
}

static double time_scale(Span title, uint64_t rate_hz) {
    static const struct {
        const char *word, *symbols;
        double ns;
    } units[] = {{"nano", "ns", 1},
                 {"micro", "us|µs|μs", 1e3},
                 {"milli", "ms", 1e6},
                 {"second", "s|sec", 1e9},
                 {"sample", "n", 0}};
    Span symbol = title;
    while (symbol.end > symbol.at && strchr("])", symbol.end[-1]))
        symbol.end--;
    for (symbol.at = symbol.end; symbol.at > title.at && !strchr("[( _/", symbol.at[-1]);)
        symbol.at--;
    for (size_t i = 0; i < COUNT_OF(units); i++)
        if (word_index(symbol.at, span_length(symbol), units[i].symbols) >= 0 ||
            span_find(title, units[i].word))
            return units[i].ns;
    /* sigrok's bare "Time" is in the largest unit that can tell its samples apart. */
    return !rate_hz ? 1e9 : rate_hz <= 1000 ? 1e6 : rate_hz <= 1000000 ? 1e3 : rate_hz <= SECOND ? 1 : 1e-3;
}

static Span next_listed_name(Span *names) {
    Span name = {names->at, names->at};
    while (name.end < names->end && !strchr(",;\t", *name.end))
        name.end++;
    names->at = name.end + (name.end < names->end);
    return span_trim(name);
}

static bool name_columns(Waves *waves, Preamble *preamble, Error *error) {
    Csv *csv = waves->state;
    csv->time_column = -1;
    const bool titled = preamble->header.at;
    for (size_t column = 0; titled ? preamble->header.at != NULL : preamble->names.at < preamble->names.end;
         column++) {
        Span title =
            titled ? next_field(&preamble->header, csv->separator) : next_listed_name(&preamble->names);
        if (title.at == title.end)
            continue;
        csv->columns = column + 1;
        if (is_time_title(title) && (csv->time_column < 0 || csv->time_scale == 0)) {
            csv->time_column = (long)column;
            csv->time_scale = time_scale(title, csv->rate_hz);
            continue;
        }
        /* Unless told to, sigrok titles each column with its kind, and names the channels in a comment. */
        if (word_equals(title.at, span_length(title), "logic") && preamble->names.at < preamble->names.end)
            title = next_listed_name(&preamble->names);
        if (!waves_add_channel(
                waves, &(Channel){.name = waves_intern(waves, title), .key = column, .index = -1}, error))
            return false;
    }
    return (csv->time_column >= 0 && csv->time_scale > 0) || csv->rate_hz ||
           FAIL(error, "the table has no column of times and no '; Samplerate: 1 MHz' line, so its timing is "
                       "unknown.");
}

static ReadStatus csv_header(Waves *waves, Error *error) {
    Csv *csv = waves->state;
    Span lines;
    Preamble preamble;
    const ReadStatus status = reader_peek(waves->reader, &lines, error);
    if (status == READ_WAIT || status == READ_FAILED)
        return status;
    if (status == READ_OK && lists_frames(lines)) {
        fail_with(
            error,
            "this table lists a protocol analyser's frames, and not the pins. Export the raw data as CSV.");
        return waves_refuse(waves, error);
    }
    if (status == READ_END || !read_preamble(lines, &preamble)) {
        fail_with(error, "there is no row of titles with rows of numbers under it.");
        return waves_refuse(waves, error);
    }
    csv->separator = preamble.separator;
    csv->rate_hz = preamble.rate_hz;
    if (csv->rate_hz)
        waves_set_rate(waves, csv->rate_hz);
    waves->least_guess_ns = !csv->rate_hz;
    const bool named = name_columns(waves, &preamble, error);
    while (waves->reader->line < preamble.lines)
        reader_line(waves->reader, &lines, error);
    return named ? READ_OK : waves_refuse(waves, error);
}

static void csv_bind(Waves *waves) {
    Csv *csv = waves->state;
    for (size_t column = 0; column < csv->columns; column++)
        buffer_add(&csv->slots, &(int){NO_SLOT}, sizeof(int));
    for (size_t i = 0; i < waves_count(waves); i++)
        BUFFER_ITEMS(&csv->slots, int)[waves_channel(waves, i)->key] = waves_channel(waves, i)->slot;
    csv->levels = ~waves->floats_low;
}

static bool parse_time(Csv *csv, Span field, int64_t *ns, Error *error) {
    double value, whole;
    if (parse_timestamp(field, &whole, &value)) {
        csv->first_seconds = csv->row ? csv->first_seconds : whole + value;
        value = (whole - csv->first_seconds + value) * 1e9;
    } else if (parse_number(field, &value)) {
        value *= csv->time_scale > 0 ? csv->time_scale : 1e9 / (double)csv->rate_hz;
    } else {
        return FAIL(error, "'%.*s' is not a time.", (int)MIN(span_length(field), 40), field.at);
    }
    if (!(value < (double)MAX_TIME_NS && value > -(double)MAX_TIME_NS))
        return FAIL(error, "this time is past the limit of 1000 days.");
    *ns = (int64_t)(value + (value < 0 ? -0.5 : 0.5));
    return !csv->row || *ns >= csv->ns || FAIL(error, "time goes back here. Were the rows sorted?");
}

static bool parse_row(Waves *waves, Span line, int64_t *ns, uint64_t *levels, Error *error) {
    Csv *csv = waves->state;
    for (size_t column = 0; column < csv->columns; column++) {
        if (!line.at)
            return FAIL(error, "this row has %zu column%s, and the titles have %zu.", column, plural(column),
                        csv->columns);
        const Span field = next_field(&line, csv->separator);
        const int slot = BUFFER_ITEMS(&csv->slots, int)[column];
        if ((long)column == csv->time_column && !parse_time(csv, field, ns, error))
            return false;
        if (slot == NO_SLOT || field.at == field.end)
            continue;
        const uint64_t bit = UINT64_C(1) << slot;
        const int level =
            span_length(field) == 1 && (*field.at | 1) == '1' ? *field.at & 1 : parse_level(field);
        if (level >= 0)
            *levels = level ? *levels | bit : *levels & ~bit;
        else if (waves->needed & bit)
            return FAIL(error, "'%.*s' in column %zu is not a level: expected 0 or 1.",
                        (int)MIN(span_length(field), 40), field.at, column + 1);
    }
    while (line.at)
        if (span_length(next_field(&line, csv->separator)))
            return FAIL(error,
                        "this row has more columns than the titles. Is the decimal mark also the separator?");
    return true;
}

static bool take_row(Waves *waves, Span line, Error *error) {
    Csv *csv = waves->state;
    int64_t ns = 0;
    uint64_t levels = csv->levels;
    if ((csv->time_column < 0 && !waves_sample_time(csv->row, csv->rate_hz, &ns, error)) ||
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

static bool is_empty_or_comment(Span line, char separator) {
    if (span_length(line) > 1 &&
        (*line.at == '#' || (*line.at == ';' && line.at[1] == ' ' && !is_digit(line.at[2]))))
        return true;
    while (line.at < line.end && (*line.at == separator || *line.at == '"' || *line.at == ' '))
        line.at++;
    return line.at == line.end;
}

static ReadStatus csv_read(Waves *waves, Error *error) {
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
        if (is_empty_or_comment(line, csv->separator))
            continue;
        if (take_row(waves, unwrap(line), error)) {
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

static void csv_close(Waves *waves) {
    Csv *csv = waves->state;
    buffer_free(&csv->slots);
    buffer_free(&csv->previous);
}

const WaveFormat csv_format = {sizeof(Csv), csv_header, csv_bind, csv_read, csv_close};
