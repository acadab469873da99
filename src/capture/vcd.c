/* Value change dumps (IEEE 1364, clause 18): the declarations a line at a time, the changes in blocks. */
#include "capture/formats.h"

#include "base/words.h"
#include "script/values.h"
#include "wiring/recorder.h"

#include <inttypes.h>
#include <stdlib.h>

enum { WIDEST_VECTOR = 32, SLOW_ANALYSER_NS = 250, LONGEST_SECTION = 8192, MOST_DIRECTIVE_BYTES = 1 << 28 };

/* An identifier code that has a followed channel. */
typedef struct {
    const char *id;
    size_t length;
    uint64_t bits[WIDEST_VECTOR]; /* the slots of each bit, from the right */
} Signal;

typedef struct {
    Span rest; /* of the lines at hand */
    Buffer section, scope;
    size_t scope_name;
    bool in_section, from_saleae, has_registers;
    uint64_t multiply, divide; /* ticks to ns */
    uint64_t most_ticks;

    Signal *signals;
    size_t signal_count, hash_size;
    const Signal *by_char[256], **by_hash;

    uint64_t ticks, levels;
    uint64_t highest; /* the slots that have been high at this time */
    bool dump_is_off;
    int64_t ns;
    bool valued;
    Buffer directives; /* of a file that lcdsim wrote: "N COMMAND" strings, each due at the Nth time */
    size_t next_directive;
    uint64_t stamps;
    Buffer value; /* a vector's value, when its identifier is on the next line */
} Vcd;

static inline bool is_blank(char c) {
    return (unsigned char)c <= ' ';
}

static Span next_token(Span *text) {
    while (text->at < text->end && (is_blank(*text->at) || lexer_space(text->at, text->end)))
        text->at += MAX(lexer_space(text->at, text->end), 1);
    Span token = {text->at, text->at};
    while (token.end < text->end && !is_blank(*token.end) && !lexer_space(token.end, text->end))
        token.end++;
    text->at = token.end;
    return token;
}

static bool token_is(Span token, const char *word) {
    return word_equals(token.at, span_length(token), word);
}

bool vcd_recognise(Span lines) {
    Span token = next_token(&lines);
    /* sigrok-cli puts this before a VCD on its standard output. */
    if (token_is(token, "META"))
        while (token.at < token.end && *token.at != '$')
            token = next_token(&lines);
    return word_index(token.at, span_length(token),
                      "$date|$version|$timescale|$comment|$scope|$var|$attrbegin") >= 0;
}

static bool parse_timescale(Waves *waves, Span text, Error *error) {
    static const uint64_t femtoseconds[] = {1, 1000, 1000000, 1000000000, 1000000000000, 1000000000000000};
    Vcd *vcd = waves->state;
    uint64_t count = 0;
    text = span_trim(text);
    const Span whole = text;
    parse_decimal(&text, 1, &count);
    text = span_trim(text);
    const int unit = time_unit_ns(text.at, span_length(text)) == US
                         ? 3
                         : word_index(text.at, span_length(text), "fs|ps|ns|us|ms|s");
    if (unit < 0 || !count || count > 1000000000 || count > 1000000000000000000 / femtoseconds[unit])
        return FAIL(error, "'%.*s' is not a timescale: one is such as 10 ns.",
                    (int)MIN(span_length(whole), 40), whole.at);
    vcd->multiply = count * femtoseconds[unit];
    for (vcd->divide = 1000000; vcd->divide > 1 && vcd->multiply % 10 == 0; vcd->divide /= 10)
        vcd->multiply /= 10;
    return true;
}

/* "$var wire 8 ! data [7:0] $end": the name may hold spaces, and the range may be joined to it. */
static bool parse_var(Waves *waves, Span text, Error *error) {
    Vcd *vcd = waves->state;
    const Span type = next_token(&text);
    vcd->has_registers |= token_is(type, "reg");
    Span size = next_token(&text);
    const Span id = next_token(&text);
    Span name = span_trim(text);
    uint64_t width;
    if (!parse_decimal(&size, 1, &width) || name.at == name.end)
        return FAIL(error, "a $var needs a type, a size, an identifier and a name.");
    if (width > WIDEST_VECTOR ||
        word_index(type.at, span_length(type), "real|realtime|integer|event|string|parameter|time") >= 0)
        return true;
    waves->is_simulation |= width > 1 || vcd->has_registers;
    long left = (long)width - 1, right = 0;
    const char *bracket = name.end[-1] == ']' ? name.end - 1 : NULL;
    while (bracket && *bracket != '[')
        bracket = bracket > name.at ? bracket - 1 : NULL;
    if (bracket) {
        char *end;
        left = strtol(bracket + 1, &end, 10) % 1000;
        right = *end == ':' ? strtol(end + 1, NULL, 10) % 1000 : width > 1 ? 0 : left;
        name = span_trim((Span){name.at, bracket});
    }
    Channel channel = {
        .name = waves_intern(waves, name), .scope = vcd->scope_name, .key = waves_intern(waves, id)};
    for (; channel.position < (int)width; channel.position++) {
        channel.index =
            !bracket && width == 1 ? -1 : (int)right + (left >= right ? channel.position : -channel.position);
        if (!waves_add_channel(waves, &channel, error))
            return false;
    }
    return true;
}

static bool change_scope(Waves *waves, Span name, Error *error) {
    Vcd *vcd = waves->state;
    const char *dot = strrchr(buffer_string(&vcd->scope), '.');
    if (name.at < name.end)
        buffer_printf(&vcd->scope, "%s%.*s", vcd->scope.length ? "." : "", (int)MIN(span_length(name), 80),
                      name.at);
    else
        buffer_truncate(&vcd->scope, dot ? (size_t)(dot - vcd->scope.data) : 0);
    const char *path = buffer_string(&vcd->scope);
    vcd->scope_name = waves_intern(waves, (Span){path, path + vcd->scope.length});
    return (vcd->scope.length < LONGEST_SECTION && waves->pool.length < 8 << 20) ||
           FAIL(error, "there are more scopes than lcdsim can hold.");
}

static bool parse_section(Waves *waves, Span text, Error *error) {
    const Span keyword = next_token(&text);
    const char *rate = span_find(text, "channels at ");
    if (token_is(keyword, "$timescale"))
        return parse_timescale(waves, text, error);
    if (token_is(keyword, "$var"))
        return parse_var(waves, text, error);
    if (token_is(keyword, "$scope") || token_is(keyword, "$upscope")) {
        next_token(&text);
        return change_scope(waves, next_token(&text), error);
    }
    if (waves->exported && span_find(text, "lcdsim: ")) {
        Buffer *directives = &((Vcd *)waves->state)->directives;
        text.at = span_find(text, "lcdsim: ");
        buffer_add(directives, text.at, span_length(text));
        buffer_add_byte(directives, '\0');
        return directives->length < MOST_DIRECTIVE_BYTES ||
               FAIL(error, "there are more bench commands than lcdsim can hold.");
    }
    if (token_is(keyword, "$version"))
        waves->exported = token_is(next_token(&text), "lcdsim");
    if (rate && waves_parse_rate((Span){rate, text.end}))
        waves_set_rate(waves, waves_parse_rate((Span){rate, text.end}));
    ((Vcd *)waves->state)->from_saleae |= span_find(text, "saleae") != NULL;
    return true;
}

/* Gathers a section's words; true once its $end has come. */
static bool section_word(Vcd *vcd, Span token) {
    if (!vcd->in_section)
        buffer_truncate(&vcd->section, 0);
    vcd->in_section = !token_is(token, "$end");
    if (vcd->in_section && vcd->section.length < LONGEST_SECTION)
        buffer_printf(&vcd->section, "%.*s ", (int)MIN(span_length(token), LONGEST_SECTION), token.at);
    return !vcd->in_section;
}

static Span section_text(const Vcd *vcd) {
    const char *text = buffer_string(&vcd->section);
    return (Span){text, text + vcd->section.length};
}

static ReadStatus finish_header(Waves *waves, Error *error) {
    Vcd *vcd = waves->state;
    if (!vcd->multiply && waves->time_unit_ns > 0) {
        vcd->multiply = (uint64_t)(waves->time_unit_ns * 1000 + 0.5);
        vcd->divide = 1000;
    }
    if (!vcd->multiply) {
        fail_with(error, "there is no $timescale, so the times have no unit. Give it, as in %stime-unit ns",
                  waves->option_lead);
        return waves_refuse(waves, error);
    }
    /* Some analysers write nanoseconds whatever their rate. A simulation's times are exact, however round. */
    if (!waves->period_ns && !waves->exported && !vcd->has_registers)
        waves->least_guess_ns = vcd->from_saleae ? 1 : SLOW_ANALYSER_NS;
    const uint64_t tick_ns = MIN(vcd->multiply / vcd->divide, SECOND);
    waves->period_ns = waves->exported ? 0 : MAX(waves->period_ns, (uint32_t)tick_ns);
    const double most = (double)MAX_TIME_NS * (double)vcd->divide / (double)vcd->multiply;
    vcd->most_ticks = most < 9e18 ? (uint64_t)most : 9000000000000000000U;
    /* The rest of this line is read as changes, with its line ending. */
    vcd->rest.end++;
    waves->reader->line--;
    return READ_OK;
}

static ReadStatus vcd_header(Waves *waves, Error *error) {
    Vcd *vcd = waves->state;
    ReadStatus status;
    while ((status = reader_line(waves->reader, &vcd->rest, error)) == READ_OK)
        for (Span token = next_token(&vcd->rest); token.at < token.end; token = next_token(&vcd->rest)) {
            if ((!vcd->in_section && *token.at != '$') || !section_word(vcd, token))
                continue;
            Span text = section_text(vcd);
            if (token_is(next_token(&text), "$enddefinitions"))
                return finish_header(waves, error);
            if (!parse_section(waves, section_text(vcd), error))
                return waves_refuse(waves, error);
        }
    if (status != READ_END)
        return status;
    fail_with(error, "the file ends before $enddefinitions: it is cut off, and has no samples.");
    return waves_refuse(waves, error);
}

static inline size_t hash_id(const Vcd *vcd, const char *id, size_t length) {
    size_t hash = 0;
    for (size_t i = 0; i < length; i++)
        hash = hash * 97 + (unsigned char)id[i];
    return hash & (vcd->hash_size - 1);
}

static inline const Signal *find_signal(const Vcd *vcd, const char *id, size_t length) {
    if (length == 1)
        return vcd->by_char[(unsigned char)*id];
    for (size_t at = hash_id(vcd, id, length); vcd->by_hash[at]; at = (at + 1) & (vcd->hash_size - 1))
        if (vcd->by_hash[at]->length == length && memcmp(vcd->by_hash[at]->id, id, length) == 0)
            return vcd->by_hash[at];
    return NULL;
}

static void make_room_for_signals(Vcd *vcd, size_t count) {
    free(vcd->signals);
    free((void *)vcd->by_hash);
    for (vcd->hash_size = 256; vcd->hash_size < 4 * count;)
        vcd->hash_size *= 2;
    vcd->signals = mem_zeroed(count * sizeof(Signal));
    vcd->by_hash = mem_zeroed(vcd->hash_size * sizeof(Signal *));
    vcd->signal_count = 0;
    memset((void *)vcd->by_char, 0, sizeof vcd->by_char);
}

static Signal *signal_named(Vcd *vcd, const char *id) {
    const size_t length = strlen(id);
    const Signal *known = find_signal(vcd, id, length);
    Signal *signal = &vcd->signals[known ? (size_t)(known - vcd->signals) : vcd->signal_count++];
    signal->id = id;
    signal->length = length;
    size_t at = hash_id(vcd, id, length);
    while (vcd->by_hash[at] && vcd->by_hash[at] != signal)
        at = (at + 1) & (vcd->hash_size - 1);
    *(length == 1 ? &vcd->by_char[(unsigned char)*id] : &vcd->by_hash[at]) = signal;
    return signal;
}

static void vcd_bind(Waves *waves) {
    Vcd *vcd = waves->state;
    make_room_for_signals(vcd, waves->recorder ? waves_count(waves) : WAVES_SLOTS);
    for (size_t i = 0; i < waves_count(waves); i++) {
        const Channel *channel = waves_channel(waves, i);
        if (waves->recorder)
            recorder_add_channel(
                waves->recorder,
                (size_t)(signal_named(vcd, waves_string(waves, channel->key)) - vcd->signals));
        else if (channel->slot != NO_SLOT)
            signal_named(vcd, waves_string(waves, channel->key))->bits[channel->position] |= UINT64_C(1)
                                                                                             << channel->slot;
    }
    vcd->levels = waves->now;
    vcd->highest = 0;
}

/* VHDL simulators also write L and H for weak levels, and U, W and - for unknown ones. */
static inline uint64_t level_of(const Waves *waves, char c) {
    return c == '0' || lower(c) == 'l' ? 0 : c == '1' || lower(c) == 'h' ? UINT64_MAX : ~waves->floats_low;
}

static void record_vector(Waves *waves, const Signal *signal, Span digits, char fill) {
    const Vcd *vcd = waves->state;
    const size_t index = (size_t)(signal - vcd->signals);
    Change change = {.ns = vcd->ns};
    if (BUFFER_ITEMS(&waves->recorder->histories, History)[index].dropped)
        return;
    for (size_t bit = 0; bit <= span_length(digits) && bit < WIDEST_VECTOR; bit++) {
        const bool is_fill = bit == span_length(digits);
        const char c = lower(is_fill ? fill : *(digits.end - 1 - bit));
        const uint32_t bits = (is_fill ? UINT32_MAX : 1U) << bit;
        change.ones |= c == '1' || c == 'h' ? bits : 0;
        change.unknowns |= c != '1' && c != 'h' && c != '0' && c != 'l' ? bits : 0;
    }
    recorder_add_change(waves->recorder, index, change);
}

static void set_vector(Waves *waves, Span value, Span id) {
    Vcd *vcd = waves->state;
    const Signal *signal = find_signal(vcd, id.at, span_length(id));
    if (!signal || lower(*value.at) != 'b' || ++value.at == value.end || vcd->dump_is_off)
        return;
    /* A short value is filled out on the left with 0, or with its own x or z. */
    const char fill = *value.at == '1' ? '0' : *value.at;
    vcd->valued = true;
    if (waves->recorder) {
        record_vector(waves, signal, value, fill);
        return;
    }
    for (size_t bit = 0; bit < WIDEST_VECTOR; bit++) {
        const uint64_t level = level_of(waves, bit < span_length(value) ? *(value.end - 1 - bit) : fill);
        vcd->levels = (vcd->levels & ~signal->bits[bit]) | (level & signal->bits[bit]);
        waves->empty &= ~signal->bits[bit];
    }
    vcd->highest |= vcd->levels;
}

static inline void flush(Waves *waves) {
    Vcd *vcd = waves->state;
    if (vcd->highest & ~vcd->levels & ~waves->last & waves->floats_low)
        waves_note_instant_pulse(waves, vcd->ns);
    vcd->highest = 0;
    if (vcd->valued && !waves->recorder)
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
    const char *next = buffer_string(&vcd->directives) + vcd->next_directive;
    char *command;
    if (strtoull(next, &command, 10) != ++vcd->stamps)
        return false;
    vcd->next_directive += strlen(next) + 1;
    waves->end_ns = vcd->ns;
    buffer_printf(&waves->directive, "%s", command);
    return true;
}

/* Anything but a time or a 0 or 1 on a wire. */
static bool parse_other(Waves *waves, Span token, Error *error) {
    Vcd *vcd = waves->state;
    const char kind = lower(*token.at);
    if (vcd->value.length) {
        set_vector(waves, (Span){vcd->value.data, vcd->value.data + vcd->value.length}, token);
        buffer_truncate(&vcd->value, 0);
    } else if (vcd->in_section ||
               (kind == '$' && !token_is(token, "$end") && !word_starts("$dump", 5, token.at))) {
        section_word(vcd, token);
    } else if (kind == '$' && !token_is(token, "$end")) {
        /* The x that $dumpoff gives every signal says nothing of the pins, so they keep their levels. */
        vcd->dump_is_off = token_is(token, "$dumpoff");
        if (vcd->dump_is_off)
            waves_note_gap(
                waves, GAP_NO_VALUES, vcd->ns,
                "the dump is switched off here, by $dumpoff. What was sent until $dumpon is missing, so the "
                "glass and later messages may be wrong.\nDump the display's signals throughout.");
    } else if (kind == 'b' || kind == 'r' || kind == 's') {
        buffer_add(&vcd->value, token.at, span_length(token));
    } else if (strchr("01xzuwlh-", kind) && span_length(token) > 1) {
        const char value[] = {'b', kind};
        set_vector(waves, (Span){value, value + 2}, (Span){token.at + 1, token.end});
    } else if (kind == '$') {
        vcd->dump_is_off = false;
    } else {
        return FAIL(error, "'%.*s' is not a time or a value change.", (int)MIN(span_length(token), 40),
                    token.at);
    }
    return true;
}

/* A line such as "b101 id" or "1id", of which a simulator's dump is nearly all made. Returns its end, or NULL
 * if it is anything else. */
static inline const char *take_plain_line(Waves *waves, const char *at) {
    const bool is_vector = *at == 'b';
    const char *digits_end = at + 1;
    while (is_vector && (*digits_end | 1) == '1')
        digits_end++;
    const char *id = digits_end + is_vector, *end = id;
    if (is_vector ? *digits_end != ' ' : (*at | 1) != '1')
        return NULL;
    while ((signed char)*end > ' ')
        end++;
    if (*end != '\n' || end == id)
        return NULL;
    const char scalar[] = {'b', *at};
    if (find_signal(waves->state, id, (size_t)(end - id)))
        set_vector(waves, is_vector ? (Span){at, digits_end} : (Span){scalar, scalar + 2}, (Span){id, end});
    return end;
}

/* The lines end in '\n', so no scan within a word needs to look for their end. */
static bool parse_changes(Waves *waves, Error *error) {
    Vcd *vcd = waves->state;
    const char *at = vcd->rest.at, *end = vcd->rest.end, *line_end;
    uint64_t lines = 0;
    bool good = true, plain = !vcd->in_section && !vcd->value.length;
    while (at < end && good) {
        const char first = *at;
        if (is_blank(first)) {
            lines += *at++ == '\n';
        } else if (plain && (first | 1) == '1' && !is_blank(at[1]) && is_blank(at[2])) {
            const Signal *signal = vcd->by_char[(unsigned char)at[1]];
            const uint64_t slots = signal ? signal->bits[0] : 0;
            if (waves->recorder && signal)
                record_vector(waves, signal, (Span){at, at + 1}, '0');
            vcd->levels = (vcd->levels & ~slots) | (slots & (0 - (uint64_t)(first & 1)));
            vcd->highest |= vcd->levels;
            waves->empty &= ~slots;
            vcd->valued = true;
            lines += at[2] == '\n';
            at += 3;
        } else if (plain && first == '#' && is_digit(at[1])) {
            uint64_t ticks = 0;
            const char *start = ++at;
            for (uint64_t digit; (digit = (uint8_t)*at - (uint64_t)'0') < 10; at++)
                ticks = ticks * 10 + digit;
            good = set_time(waves, at - start > 19 ? UINT64_MAX : ticks, error);
            if (good && is_blank(*at))
                lines += *at++ == '\n';
            if (good && waves->exported && take_directive(waves))
                break;
        } else if (plain && (line_end = take_plain_line(waves, at))) {
            at = line_end + 1;
            lines++;
        } else {
            Span rest = {at, end};
            const size_t space = lexer_space(at, end);
            good = space || parse_other(waves, next_token(&rest), error);
            at = space ? at + space : rest.at;
            plain = !vcd->in_section && !vcd->value.length;
        }
    }
    vcd->rest.at = at;
    if (waves->recorder)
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
            if (status == READ_END && (vcd->value.length || vcd->in_section || reader->unterminated))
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
    free(vcd->signals);
    free((void *)vcd->by_hash);
    buffer_free(&vcd->section);
    buffer_free(&vcd->scope);
    buffer_free(&vcd->value);
    buffer_free(&vcd->directives);
}

const WaveFormat vcd_format = {sizeof(Vcd), vcd_header, vcd_bind, vcd_read, vcd_close, true};
