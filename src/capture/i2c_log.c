/* Logs of I2C that something else has decoded: Saleae's two tables of frames, and a Bus Pirate's sniffer.
 * Each byte is turned back into the edges of SCL and SDA, so that all else treats it as any capture. */
#include "capture/formats.h"

#include "adapter/adapter.h"
#include "base/words.h"
#include "capture/cells.h"
#include "script/values.h"

#include <stdlib.h>

enum {
    LINES_AT_A_TIME = 256,
    MOST_OPENING_LINES = 20,
    MOST_BANNER_LINES = 200,
    MOST_COLUMNS = 32,
    NATIVE_ADDRESS = 0x3E,
    SCL = 1,
    SDA = 2,
    UNTIMED_BYTE_NS = 90000
};
/* A table with a `type` has a row for each start, address, byte and stop. One without has a row for each
 * byte. */
typedef enum { TIME, DURATION, TYPE, PACKET, ADDRESS, DATA, READS, ACK, FIELDS } Field;

typedef struct {
    char separator; /* 0 for a Bus Pirate's */
    int columns[FIELDS];
    bool as_text;         /* bytes are shown as characters */
    bool has_rw_bit;      /* in its addresses */
    double longest_gap_s; /* within a transaction, where packets are not numbered; else 0 */
    TimeOrigin origin;
    Label packet;
    double seconds;
    int address; /* with R/W; -1 between transactions */
    int64_t ns;
} I2cLog;

static bool read_titles(I2cLog *log, Span line) {
    static const char *const titles[FIELDS] = {"time [s]|time[s]|start_time",
                                               "duration",
                                               "type",
                                               "packet id",
                                               "address",
                                               "data",
                                               "read|read/write",
                                               "ack|ack/nak"};
    for (const char *separator = "\t;,"; *separator; separator++) {
        Span rest = cell_unwrap(line);
        for (Field field = 0; field < FIELDS; field++)
            log->columns[field] = -1;
        for (int column = 0; rest.at && column < MOST_COLUMNS; column++) {
            const Span title = cell_next(&rest, *separator);
            for (Field field = 0; field < FIELDS; field++)
                log->columns[field] = word_index(title.at, span_length(title), titles[field]) >= 0
                                          ? column
                                          : log->columns[field];
        }
        log->separator = *separator;
        if (log->columns[TIME] >= 0 && log->columns[ADDRESS] >= 0 && log->columns[DATA] >= 0 &&
            (log->columns[TYPE] >= 0 || log->columns[PACKET] >= 0))
            return true;
    }
    log->separator = 0;
    return false;
}

static bool is_sniffed(Span text) {
    return span_length(text) >= 6 && word_starts("[0x", 3, text.at) &&
           (text.at[5] == '+' || text.at[5] == '-');
}

/* The sniffer may start on the line of a prompt, such as "I2C>". */
static Span without_prompt(Span line) {
    const char *after = span_find(line, ">");
    const Span rest = span_unquote((Span){after ? after : line.end, line.end});
    return is_sniffed(rest) ? rest : span_unquote(line);
}

/* Finds the titles, or a first transaction. Returns how many lines come before the rows, or -1. */
static int find_start(I2cLog *log, Span *lines) {
    for (int count = 0; count < MOST_BANNER_LINES && lines->at < lines->end; count++) {
        const Span line = cell_take_row(lines);
        if (count < MOST_OPENING_LINES && read_titles(log, line))
            return count + 1;
        if (span_length(line) && *line.at != '#' && is_sniffed(without_prompt(line)))
            return count;
    }
    return -1;
}

bool i2c_log_recognise(Span lines) {
    I2cLog log;
    return find_start(&log, &lines) >= 0;
}

static void split_row(const I2cLog *log, Span line, Span cells[FIELDS]) {
    for (Field field = 0; field < FIELDS; field++)
        cells[field] = (Span){line.at, line.at};
    line = cell_unwrap(line);
    for (int column = 0; line.at; column++) {
        const Span cell = cell_next(&line, log->separator);
        for (Field field = 0; field < FIELDS; field++)
            cells[field] = log->columns[field] == column ? cell : cells[field];
    }
}

/* In any of Logic's radixes: 0x48, 72, 0b01001000, H, '0', \x00, or H (0x48). Otherwise -1. */
static int cell_byte(Span cell, bool as_text) {
    static const char escapes[] = "\\0|||||||||\\t|\\n|||\\r";
    const char *bracketed = span_find(cell, "(0x");
    const size_t length = span_length(cell);
    uint32_t value;
    if (bracketed && cell.end[-1] == ')')
        cell = (Span){bracketed - 2, cell.end - 1};
    else if (as_text && length == 1)
        return (uint8_t)*cell.at;
    else if (as_text && (!length || word_index(cell.at, length, "' '|COMMA") >= 0))
        return length == 5 ? ',' : ' ';
    else if (length == 2 && *cell.at == '\\')
        return word_index(cell.at, length, escapes);
    else if (length == 4 && word_starts("\\x", 2, cell.at))
        return cell_bus((Span){cell.at + 2, cell.end}, 16, &value) ? (int)value : -1;
    else if (length > 2 && *cell.at == '\'' && cell.end[-1] == '\'')
        cell = (Span){cell.at + 1, cell.end - 1};
    return cell_bus(cell, 10, &value) && value <= 0xFF ? (int)value : -1;
}

/* Whether a table's addresses have the R/W bit, as far as its rows show. */
typedef struct {
    int address, before[2]; /* of the last rows */
    long lead;              /* of the signs of a display at an address of eight bits, over one of seven */
    bool has_short_address; /* that a display might have, if it has seven */
} AddressWidth;

static bool may_be_displays(int address) {
    return address >= 0 && adapter_answers(ADAPTER_PCF8574, (unsigned)address);
}

/* Other devices have addresses that fit too, so what counts is a pulse: one bit that is set and cleared
 * again. A controller with I2C of its own has no such thing, but its address is no one else's. */
static void weigh_row(AddressWidth *width, const I2cLog *log, const Span cells[FIELDS]) {
    const int address = span_length(cells[ADDRESS]) ? cell_byte(cells[ADDRESS], log->as_text) : -1;
    const int byte = cell_byte(cells[DATA], log->as_text), flipped = byte ^ width->before[0];
    const bool is_pulse =
        address == width->address && byte == width->before[1] && flipped && !(flipped & (flipped - 1));
    const bool is_short = may_be_displays(address), is_long = may_be_displays(address / 2);
    width->has_short_address |= is_short;
    if (address > 0x7F || is_pulse || address == NATIVE_ADDRESS || address == 2 * NATIVE_ADDRESS)
        width->lead += (address > 0x7F || is_long) - is_short;
    *width = (AddressWidth){address, {byte, width->before[0]}, width->lead, width->has_short_address};
}

/* The display may be called only much later, so a file is read on until that is clear. */
static bool find_rw_bit(const I2cLog *log, const Reader *opened, AddressWidth width) {
    enum { CLEAR_LEAD = 16 };
    Reader reader;
    Error ignored;
    if (labs(width.lead) < CLEAR_LEAD && !opened->followed && opened->bytes_read < opened->size &&
        reader_open(&reader, opened->name, false, &ignored)) {
        width.lead = 0;
        for (Span line, cells[FIELDS];
             labs(width.lead) < CLEAR_LEAD && reader_line(&reader, &line, &ignored) == READ_OK;) {
            split_row(log, line, cells);
            weigh_row(&width, log, cells);
        }
        reader_close(&reader);
    }
    return width.lead ? width.lead > 0 : !width.has_short_address;
}

/* What the rows say of the table's settings, which its titles do not. */
static void study_rows(I2cLog *log, const Reader *reader, Span lines) {
    AddressWidth width = {.address = -1};
    bool numbered = false;
    double least_gap = 1, last = -1e9, seconds;
    for (Span cells[FIELDS], packet = {NULL, NULL}; lines.at < lines.end; packet = cells[PACKET]) {
        split_row(log, cell_take_row(&lines), cells);
        log->as_text |= span_length(cells[ADDRESS]) == 1;
        weigh_row(&width, log, cells);
        if (!cell_number(cells[TIME], &seconds))
            continue;
        numbered |= span_length(packet) && span_length(cells[PACKET]) &&
                    (span_length(packet) != span_length(cells[PACKET]) ||
                     memcmp(packet.at, cells[PACKET].at, span_length(packet)) != 0);
        least_gap = MIN(least_gap, seconds - last);
        last = seconds;
    }
    log->has_rw_bit = log->columns[TYPE] < 0 && find_rw_bit(log, reader, width);
    log->longest_gap_s = numbered ? 0 : 1.6 * least_gap;
}

static ReadStatus log_header(Waves *waves, Error *error) {
    I2cLog *log = waves->state;
    Span lines;
    const ReadStatus status = reader_peek(waves->reader, &lines, error);
    Span rest = status == READ_OK ? reader_at_hand(waves->reader) : (Span){NULL, NULL};
    const int skipped = status == READ_OK ? find_start(log, &rest) : -1;
    if (status == READ_WAIT || status == READ_FAILED)
        return status;
    if (skipped < 0) {
        fail_with(error, "this is not a log of I2C traffic.");
        return waves_refuse(waves, error);
    }
    if (log->separator)
        study_rows(log, waves->reader, (Span){MIN(rest.at, lines.end), lines.end});
    for (int i = 0; i < skipped; i++)
        reader_line(waves->reader, &lines, error);
    waves->is_untimed = !log->separator;
    log->address = -1;
    log->ns = INT64_MIN;
    for (size_t i = 0; i < 2; i++) {
        const char *name = i ? "SDA" : "SCL";
        const Channel channel = {.name = waves_intern(waves, (Span){name, name + 3}),
                                 .scope = waves_intern(waves, (Span){name, name}),
                                 .key = i,
                                 .index = -1,
                                 .slot = NO_SLOT};
        waves_add_channel(waves, &channel, error);
    }
    return READ_OK;
}

static void log_bind(Waves *waves) {
    waves->empty = 0;
}

/* The edges take a nanosecond each, so that a byte stays at its time. */
static void emit_lines(Waves *waves, unsigned lines) {
    I2cLog *log = waves->state;
    uint64_t levels = 0;
    for (size_t i = 0; i < 2; i++)
        levels |= waves_channel(waves, i)->slot == NO_SLOT
                      ? 0
                      : (uint64_t)(lines >> i & 1) << waves_channel(waves, i)->slot;
    waves_emit(waves, log->ns++, levels);
}

static void emit_byte(Waves *waves, unsigned byte, bool opens, bool acknowledged) {
    static const unsigned start[] = {SDA, SDA | SCL, SCL};
    for (size_t i = 0; opens && i < COUNT_OF(start); i++)
        emit_lines(waves, start[i]);
    for (int bit = 8; bit >= 0; bit--) {
        const unsigned sda = (bit ? byte >> (bit - 1) & 1 : !acknowledged) ? SDA : 0;
        emit_lines(waves, sda);
        emit_lines(waves, sda | SCL);
    }
}

static bool take_sniffed(Waves *waves, Span line, Error *error) {
    I2cLog *log = waves->state;
    line = without_prompt(line);
    /* Prompts and menus stand between the transactions. A long one may have been wrapped. */
    if (!span_length(line) ||
        (*line.at != '[' && (log->address < 0 || (*line.at != ']' && !is_digit(*line.at)))))
        return true;
    for (bool opens = false; line.at < line.end; line.at++) {
        uint32_t byte;
        if (strchr("[] \t", *line.at)) {
            opens |= *line.at == '[';
            log->address = *line.at == ']' ? -1 : log->address;
            continue;
        }
        if (log->address < 0 && !opens && !is_digit(*line.at))
            break;
        if (span_length(line) < 5 || !cell_bus((Span){line.at, line.at + 4}, 16, &byte) || byte > 0xFF ||
            (line.at[4] != '+' && line.at[4] != '-'))
            return FAIL(error, "'%.*s' is not a byte as the sniffer writes it, such as 0x4E+.",
                        (int)MIN(span_length(line), 5), line.at);
        log->ns = MAX(log->ns, 0) + UNTIMED_BYTE_NS;
        log->address = opens ? (int)byte : log->address;
        emit_byte(waves, byte, opens, line.at[4] == '+');
        opens = false;
        line.at += 4;
    }
    return true;
}

static bool take_time(I2cLog *log, const Span cells[FIELDS], double *seconds, Error *error) {
    Timestamp time;
    double duration = 0;
    if (cell_time_since(cells[TIME], &log->origin, &time)) {
        *seconds = (double)time.seconds + (double)time.ns / 1e9;
    } else if (!cell_number(cells[TIME], seconds)) {
        return FAIL(error, "'%.*s' is not a time.", (int)MIN(span_length(cells[TIME]), 40), cells[TIME].at);
    }
    *seconds += cell_number(cells[DURATION], &duration) ? duration : 0;
    if (!waves_check_time(*seconds * 1e9, error))
        return false;
    if (log->ns != INT64_MIN && *seconds < log->seconds)
        return FAIL(error, "time goes back here. Were the rows sorted?");
    log->ns = MAX(log->ns, (int64_t)(*seconds * 1e9));
    return true;
}

static bool take_row(Waves *waves, Span line, Error *error) {
    I2cLog *log = waves->state;
    Span cells[FIELDS];
    double seconds;
    split_row(log, line, cells);
    const bool by_type = log->columns[TYPE] >= 0;
    const int type = word_index(cells[TYPE].at, span_length(cells[TYPE]), "address|data");
    /* Other analysers' frames may share the table, and have no acknowledgement. */
    if (by_type ? type < 0 || (log->columns[ACK] >= 0 && !span_length(cells[ACK]))
                : !span_length(cells[TIME]) && !span_length(cells[DATA]))
        return true;
    if (!take_time(log, cells, &seconds, error))
        return false;
    const bool has_address = !by_type || type == 0,
               has_data = by_type ? type == 1 : span_length(cells[DATA]) > 0;
    const int address = has_address ? cell_byte(cells[ADDRESS], log->as_text) : 0,
              byte = has_data ? cell_byte(cells[DATA], log->as_text) : 0;
    const Span bad = cells[address < 0 ? ADDRESS : DATA];
    if (address < 0 || byte < 0)
        return FAIL(error, "'%.*s' is not a byte. Export the table in hexadecimal.",
                    (int)MIN(span_length(bad), 40), bad.at);
    const bool acknowledged = word_index(cells[ACK].at, span_length(cells[ACK]), "false|nak|nack") < 0;
    const int full = (log->has_rw_bit ? address & 0xFE : address << 1 & 0xFE) |
                     (word_index(cells[READS].at, span_length(cells[READS]), "true|read") >= 0);
    const Label packet = label_printf("%.*s", (int)MIN(span_length(cells[PACKET]), 20), cells[PACKET].at);
    const bool parted = log->longest_gap_s > 0 ? seconds - log->seconds > log->longest_gap_s
                                               : strcmp(packet.s, log->packet.s) != 0;
    if (has_address && (by_type || parted || full != log->address))
        emit_byte(waves, (unsigned)(log->address = full), true, acknowledged || has_data);
    if (has_data)
        emit_byte(waves, (unsigned)byte, false, acknowledged);
    log->packet = packet;
    log->seconds = seconds;
    return true;
}

static ReadStatus log_read(Waves *waves, Error *error) {
    const I2cLog *log = waves->state;
    for (int count = 0; count < LINES_AT_A_TIME; count++) {
        Span line;
        const ReadStatus status = reader_line(waves->reader, &line, error);
        if (status != READ_OK)
            return status;
        if ((log->separator ? take_row : take_sniffed)(waves, line, error))
            continue;
        if (!reader_line_is_cut(waves->reader))
            return waves_refuse(waves, error);
        waves->cut_line = waves->reader->line;
    }
    return READ_OK;
}

const WaveFormat i2c_log_format = {sizeof(I2cLog), log_header, log_bind, log_read, NULL, false};
