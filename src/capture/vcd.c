/* The changes in a VCD. */
#include "capture/vcd.h"

#include "base/endian.h"
#include "script/lexer.h"
#include "wiring/recorder.h"

#include <inttypes.h>
#include <stdlib.h>

/* VHDL simulators also write L and H for weak levels, and U, W and - for unknown ones. */
static inline uint64_t level_of(const Waves *waves, char c) {
    return c == '0' || lower(c) == 'l' ? 0 : c == '1' || lower(c) == 'h' ? UINT64_MAX : ~waves->floats_low;
}

static void record_vector(Waves *waves, const Signal *signal, Span digits, char fill) {
    const Vcd *vcd = waves->state;
    const size_t index = (size_t)(signal - vcd->signals.all);
    Change change = {.ns = vcd->ns};
    if (BUFFER_ITEMS(&waves->recorder->histories, History)[index].dropped)
        return;
    for (size_t bit = 0; bit <= span_length(digits) && bit < VCD_WIDEST_VECTOR; bit++) {
        const bool is_fill = bit == span_length(digits);
        const char c = lower(is_fill ? fill : *(digits.end - 1 - bit));
        const uint32_t bits = (is_fill ? UINT32_MAX : 1U) << bit;
        change.ones |= c == '1' || c == 'h' ? bits : 0;
        change.unknowns |= c != '1' && c != 'h' && c != '0' && c != 'l' ? bits : 0;
    }
    recorder_add_change(waves->recorder, index, change);
}

static void set_vector(Waves *waves, Span value, const Signal *signal) {
    Vcd *vcd = waves->state;
    if (!signal || lower(*value.at) != 'b' || ++value.at == value.end || vcd->dump_is_off)
        return;
    /* A short value is filled out on the left with 0, or with its own x or z. */
    const char fill = *value.at == '1' ? '0' : *value.at;
    vcd->has_values = true;
    if (waves->recorder) {
        record_vector(waves, signal, value, fill);
        return;
    }
    for (size_t bit = 0; bit < signal->width; bit++) {
        const uint64_t level = level_of(waves, bit < span_length(value) ? *(value.end - 1 - bit) : fill);
        vcd->levels = (vcd->levels & ~signal->bits[bit]) | (level & signal->bits[bit]);
        waves->empty &= ~signal->bits[bit];
    }
    vcd->highest |= vcd->levels;
}

/* Whether E has risen and fallen again at one time. */
static inline bool has_instant_pulse(const Waves *waves, uint64_t highest, uint64_t levels, uint64_t last) {
    return highest & ~levels & ~last & waves->floats_low;
}

static inline void flush(Waves *waves) {
    Vcd *vcd = waves->state;
    if (has_instant_pulse(waves, vcd->highest, vcd->levels, waves->last))
        waves_note_instant_pulse(waves, vcd->ns);
    vcd->highest = 0;
    if (vcd->has_values && !waves->recorder)
        waves_emit(waves, vcd->ns, vcd->levels);
}

static inline bool set_time(Waves *waves, uint64_t ticks, Error *error) {
    Vcd *vcd = waves->state;
    if (ticks < vcd->ticks)
        return FAIL(error, "time goes back, from #%" PRIu64 " to #%" PRIu64 ".", vcd->ticks, ticks);
    if (ticks > vcd->most_ticks)
        return FAIL(error, "this time is past the limit of 1000 days.");
    /* lcdsim repeats a time to keep the order of changes that took none. */
    if (ticks > vcd->ticks || waves->exported)
        flush(waves);
    vcd->ticks = ticks;
    const uint64_t fraction = vcd->divide == 1 ? 0 : ticks % vcd->divide * vcd->multiply / vcd->divide;
    vcd->ns = (int64_t)((vcd->divide == 1 ? ticks : ticks / vcd->divide) * vcd->multiply + fraction);
    return true;
}

/* After each time in a file that lcdsim wrote: whether a bench command is due there. */
static bool take_directive(Waves *waves) {
    Vcd *vcd = waves->state;
    const char *next = buffer_string(&vcd->directives.strings) + vcd->directives.next;
    char *command;
    if (strtoull(next, &command, 10) != ++vcd->directives.times_seen)
        return false;
    vcd->directives.next += strlen(next) + 1;
    waves->end_ns = vcd->ns;
    buffer_printf(&waves->directive, "%s", command);
    return true;
}

/* Anything but a time or a 0 or 1 on a wire. */
static bool parse_other(Waves *waves, Span token, Error *error) {
    Vcd *vcd = waves->state;
    const char kind = lower(*token.at);
    if (vcd->value.length) {
        set_vector(waves, (Span){vcd->value.data, vcd->value.data + vcd->value.length},
                   vcd_find_signal(&vcd->signals, token.at, span_length(token)));
        buffer_truncate(&vcd->value, 0);
    } else if (vcd->section.is_open ||
               (kind == '$' && !vcd_token_is(token, "$end") && !word_starts("$dump", 5, token.at))) {
        vcd_section_word(&vcd->section, token);
    } else if (kind == '$' && !vcd_token_is(token, "$end")) {
        /* The x that $dumpoff gives every signal says nothing of the pins, so they keep their levels. */
        vcd->dump_is_off = vcd_token_is(token, "$dumpoff");
        if (vcd->dump_is_off)
            waves_note_gap(
                waves, GAP_NO_VALUES, vcd->ns,
                "the dump is switched off here, by $dumpoff. What was sent until $dumpon is missing, so the "
                "glass and later messages may be wrong.\nDump the display's signals throughout.");
    } else if (kind == 'b' || kind == 'r' || kind == 's') {
        buffer_add(&vcd->value, token.at, span_length(token));
    } else if (strchr("01xzuwlh-", kind) && span_length(token) > 1) {
        const char value[] = {'b', kind};
        set_vector(waves, (Span){value, value + 2},
                   vcd_find_signal(&vcd->signals, token.at + 1, span_length(token) - 1));
    } else if (kind == '$') {
        vcd->dump_is_off = false;
    } else {
        return FAIL(error, "'%.*s' is not a time or a value change.", (int)MIN(span_length(token), 40),
                    token.at);
    }
    return true;
}

/* A change such as "b101 id" or "1id", of which a simulator's dump is nearly all made. Returns its end, or
 * NULL if it is anything else. */
static inline const char *take_plain_change(Waves *waves, const char *at) {
    const bool is_vector = *at == 'b';
    const char *digits_end = at + 1;
    while (is_vector && (*digits_end | 1) == '1')
        digits_end++;
    const char *id = digits_end + is_vector, *end = id;
    if (is_vector ? *digits_end != ' ' : (*at | 1) != '1')
        return NULL;
    while ((signed char)*end > ' ')
        end++;
    if (!vcd_is_blank(*end) || end == id)
        return NULL;
    const char scalar[] = {'b', *at};
    const Signal *signal = vcd_find_signal(&((Vcd *)waves->state)->signals, id, (size_t)(end - id));
    if (signal)
        set_vector(waves, is_vector ? (Span){at, digits_end} : (Span){scalar, scalar + 2}, signal);
    return end;
}

/* The digits at `*at`, which moves past them; UINT64_MAX if there are too many. If there is room to look, the
 * first eight are read as one word, and added up in pairs, fours and eights. */
static inline uint64_t take_ticks(const char **at, bool has_room) {
    const uint64_t each_byte = UINT64_MAX / 0xFF;
    const uint8_t *bytes = (const uint8_t *)*at;
    uint64_t ticks = 0;
    size_t count = 0;
    if (has_room) {
        uint64_t word = load_le64(bytes) ^ '0' * each_byte;
        const uint64_t others = (word | (word + (0x80 - 10) * each_byte)) & 0x80 * each_byte;
        count = others ? (unsigned)__builtin_ctzll(others) / 8 : 8;
        word <<= 64 - 8 * count;
        word = word * (10 << 8 | 1) >> 8 & UINT64_C(0x00FF00FF00FF00FF);
        word = word * (100 << 16 | 1) >> 16 & UINT64_C(0x0000FFFF0000FFFF);
        ticks = word * (UINT64_C(10000) << 32 | 1) >> 32;
    }
    for (uint64_t digit; (digit = bytes[count] - (uint64_t)'0') < 10; count++)
        ticks = ticks * 10 + digit;
    *at += count;
    return count > 19 ? UINT64_MAX : ticks;
}

static inline bool is_time(const char *at) {
    return *at == '#' && is_digit(at[1]);
}

/* A logic analyser's dump is nearly all times that go forward, and 0 or 1 for a one-character identifier,
 * with one blank after each. This takes those, with the state in local variables, and returns where anything
 * else starts. */
static NOT_INLINED const char *take_analyser_changes(Waves *waves, const char *at, const char *end,
                                                     uint64_t *lines) {
    Vcd *vcd = waves->state;
    const uint64_t *slots_by_char = vcd->signals.slots_by_char;
    uint64_t levels = vcd->levels, highest = vcd->highest, ticks = vcd->ticks, last = waves->last,
             newlines = 0;
    Sample *first = (Sample *)(void *)buffer_room(&waves->samples,
                                                  (size_t)(end - at) / strlen("#1 ") * sizeof(Sample)),
           *next = first;
    /* The last few bytes leave no room to look ahead. */
    const char *stop = end - MIN(end - at, 9);
    while (at < stop) {
        if (is_time(at)) {
            const char *after = at + 1;
            const uint64_t later = take_ticks(&after, true);
            if (later <= ticks || later > vcd->most_ticks || !vcd_is_blank(*after) ||
                has_instant_pulse(waves, highest, levels, last))
                break;
            if ((levels ^ last) & waves->wanted)
                *next++ = (Sample){(int64_t)(ticks * vcd->multiply), last = levels};
            ticks = later;
            highest = 0;
            at = after;
        } else if ((*at | 1) == '1' && !vcd_is_blank(at[1]) && vcd_is_blank(at[2])) {
            const uint64_t slots = slots_by_char[(uint8_t)at[1]];
            levels = (levels & ~slots) | (*at & 1 ? slots : 0);
            highest |= levels;
            at += 2;
        } else {
            break;
        }
        newlines += *at++ == '\n';
    }
    waves->samples.length += (size_t)(next - first) * sizeof(Sample);
    waves->last = last;
    vcd->levels = levels;
    vcd->highest = highest;
    vcd->ticks = ticks;
    vcd->ns = (int64_t)(ticks * vcd->multiply);
    *lines += newlines;
    return at;
}

/* That needs a first sample, a value for every wire, and times of whole nanoseconds. */
static bool is_analyser_dump(const Waves *waves) {
    const Vcd *vcd = waves->state;
    return waves->started && !(waves->empty & vcd->signals.followed) && vcd->divide == 1 &&
           !waves->exported && !waves->is_simulation && !vcd->dump_is_off;
}

/* The lines end in '\n', so no scan within a word needs to look for their end. */
static bool parse_changes(Waves *waves, Error *error) {
    Vcd *vcd = waves->state;
    const char *at = vcd->rest.at, *end = vcd->rest.end, *after;
    const bool is_analysers = is_analyser_dump(waves);
    uint64_t lines = 0;
    bool good = true, is_at_change = !vcd->section.is_open && !vcd->value.length;
    while (good &&
           (at = is_analysers && is_at_change ? take_analyser_changes(waves, at, end, &lines) : at) < end) {
        if (vcd_is_blank(*at)) {
            lines += *at++ == '\n';
        } else if (is_at_change && is_time(at)) {
            at++;
            good = set_time(waves, take_ticks(&at, end - at > 8), error);
            if (good && vcd_is_blank(*at))
                lines += *at++ == '\n';
            if (good && waves->exported && take_directive(waves))
                break;
        } else if (is_at_change && (after = take_plain_change(waves, at))) {
            lines += *after == '\n';
            at = after + 1;
        } else {
            Span rest = {at, end};
            const size_t space = lexer_space(at, end);
            good = space || parse_other(waves, vcd_next_token(&rest), error);
            at = space ? at + space : rest.at;
            is_at_change = !vcd->section.is_open && !vcd->value.length;
        }
    }
    vcd->rest.at = at;
    waves->end_ns = vcd->ns;
    waves->reader->line += lines + !good;
    return good;
}

static ReadStatus vcd_read(Waves *waves, Error *error) {
    Vcd *vcd = waves->state;
    Reader *reader = waves->reader;
    if (vcd->rest.at == vcd->rest.end) {
        const ReadStatus status = reader_block(reader, &vcd->rest, error);
        if (status != READ_OK) {
            flush(waves);
            if (status == READ_END && (vcd->value.length || vcd->section.is_open || reader->unterminated))
                waves->cut_line = reader->line;
            return status;
        }
    }
    if (parse_changes(waves, error))
        return READ_OK;
    /* Half of a last line is no error: the end of the file reports it. */
    if (!reader_line_is_cut(reader) ||
        memchr(vcd->rest.at, '\n', span_length(vcd->rest)) != vcd->rest.end - 1)
        return waves_refuse(waves, error);
    vcd->rest.at = vcd->rest.end;
    return READ_OK;
}

static void vcd_close(Waves *waves) {
    Vcd *vcd = waves->state;
    vcd_free_signals(&vcd->signals);
    buffer_free(&vcd->section.words);
    buffer_free(&vcd->header.scope);
    buffer_free(&vcd->value);
    buffer_free(&vcd->directives.strings);
}

const WaveFormat vcd_format = {sizeof(Vcd), vcd_header, vcd_bind, vcd_read, vcd_close, true};
