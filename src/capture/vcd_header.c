/* The declarations of a VCD: its timescale, its scopes and its signals. */
#include "capture/vcd.h"

#include "script/values.h"

#include <stdlib.h>

enum { SLOW_ANALYSER_NS = 250, LONGEST_SECTION = 8192, MOST_DIRECTIVE_BYTES = 1 << 28 };

Span vcd_next_token(Span *text) {
    while (text->at < text->end && (vcd_is_blank(*text->at) || lexer_space(text->at, text->end)))
        text->at += MAX(lexer_space(text->at, text->end), 1);
    Span token = {text->at, text->at};
    while (token.end < text->end && !vcd_is_blank(*token.end) && !lexer_space(token.end, text->end))
        token.end++;
    text->at = token.end;
    return token;
}

bool vcd_recognise(Span lines) {
    Span token = vcd_next_token(&lines);
    /* sigrok-cli puts this before a VCD on its standard output. */
    if (vcd_token_is(token, "META"))
        while (token.at < token.end && *token.at != '$')
            token = vcd_next_token(&lines);
    return word_index(token.at, span_length(token),
                      "$date|$version|$timescale|$comment|$scope|$var|$attrbegin") >= 0;
}

static bool parse_timescale(Waves *waves, Span text, Error *error) {
    static const uint64_t femtoseconds[] = {1, 1000, 1000000, 1000000000, 1000000000000, 1000000000000000};
    Vcd *vcd = waves->state;
    uint64_t count = 0;
    text = span_unquote(text);
    const Span whole = text;
    parse_decimal(&text, 1, &count);
    text = span_unquote(text);
    const int unit = time_unit_ns(text.at, span_length(text)) == US
                         ? 3
                         : word_index(text.at, span_length(text), "fs|ps|ns|us|ms|s");
    if (unit < 0 || !count || count > 1000000000 || count > 1000000000000000000 / femtoseconds[unit])
        return FAIL(error, "'%.*s' is not a timescale. Write it as in 10 ns.",
                    (int)MIN(span_length(whole), 40), whole.at);
    vcd->multiply = count * femtoseconds[unit];
    for (vcd->divide = 1000000; vcd->divide > 1 && vcd->multiply % 10 == 0; vcd->divide /= 10)
        vcd->multiply /= 10;
    return true;
}

/* "$var wire 8 ! data [7:0] $end": the name may hold spaces, and the range may be joined to it. */
static bool parse_var(Waves *waves, Span text, Error *error) {
    Vcd *vcd = waves->state;
    const Span type = vcd_next_token(&text);
    vcd->header.has_registers |= vcd_token_is(type, "reg");
    Span size = vcd_next_token(&text);
    const Span id = vcd_next_token(&text);
    Span name = span_unquote(text);
    uint64_t width;
    if (!parse_decimal(&size, 1, &width) || name.at == name.end)
        return FAIL(error, "a $var needs a type, a size, an identifier and a name.");
    if (width > VCD_WIDEST_VECTOR ||
        word_index(type.at, span_length(type), "real|realtime|integer|event|string|parameter|time") >= 0)
        return true;
    waves->is_simulation |= width > 1 || vcd->header.has_registers;
    long left = (long)width - 1, right = 0;
    const char *bracket = name.end[-1] == ']' ? name.end - 1 : NULL;
    while (bracket && *bracket != '[')
        bracket = bracket > name.at ? bracket - 1 : NULL;
    if (bracket) {
        char *end;
        left = strtol(bracket + 1, &end, 10) % 1000;
        right = *end == ':' ? strtol(end + 1, NULL, 10) % 1000 : width > 1 ? 0 : left;
        name = span_unquote((Span){name.at, bracket});
    }
    Channel channel = {
        .name = waves_intern(waves, name), .scope = vcd->header.scope_name, .key = waves_intern(waves, id)};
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
    const char *dot = strrchr(buffer_string(&vcd->header.scope), '.');
    if (name.at < name.end)
        buffer_printf(&vcd->header.scope, "%s%.*s", vcd->header.scope.length ? "." : "",
                      (int)MIN(span_length(name), 80), name.at);
    else
        buffer_truncate(&vcd->header.scope, dot ? (size_t)(dot - vcd->header.scope.data) : 0);
    const char *path = buffer_string(&vcd->header.scope);
    vcd->header.scope_name = waves_intern(waves, (Span){path, path + vcd->header.scope.length});
    return (vcd->header.scope.length < LONGEST_SECTION && waves->pool.length < 8 << 20) ||
           FAIL(error, "there are more scopes than lcdsim can hold.");
}

static bool parse_section(Waves *waves, Span text, Error *error) {
    const Span keyword = vcd_next_token(&text);
    const char *rate = span_find(text, "channels at ");
    if (vcd_token_is(keyword, "$timescale"))
        return parse_timescale(waves, text, error);
    if (vcd_token_is(keyword, "$var"))
        return parse_var(waves, text, error);
    if (vcd_token_is(keyword, "$scope") || vcd_token_is(keyword, "$upscope")) {
        vcd_next_token(&text);
        return change_scope(waves, vcd_next_token(&text), error);
    }
    if (waves->exported && span_find(text, "lcdsim: ")) {
        Buffer *directives = &((Vcd *)waves->state)->directives.strings;
        text.at = span_find(text, "lcdsim: ");
        buffer_add(directives, text.at, span_length(text));
        buffer_add_byte(directives, '\0');
        return directives->length < MOST_DIRECTIVE_BYTES ||
               FAIL(error, "there are more bench commands than lcdsim can hold.");
    }
    if (vcd_token_is(keyword, "$version"))
        waves->exported = vcd_token_is(vcd_next_token(&text), "lcdsim");
    if (rate && waves_parse_rate((Span){rate, text.end}))
        waves_set_rate(waves, waves_parse_rate((Span){rate, text.end}));
    ((Vcd *)waves->state)->header.from_saleae |= span_find(text, "saleae") != NULL;
    return true;
}

bool vcd_section_word(Section *section, Span token) {
    if (!section->is_open)
        buffer_truncate(&section->words, 0);
    section->is_open = !vcd_token_is(token, "$end");
    if (section->is_open && section->words.length < LONGEST_SECTION)
        buffer_printf(&section->words, "%.*s ", (int)MIN(span_length(token), LONGEST_SECTION), token.at);
    return !section->is_open;
}

static Span section_text(const Vcd *vcd) {
    const char *text = buffer_string(&vcd->section.words);
    return (Span){text, text + vcd->section.words.length};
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
    if (!waves->period_ns && !waves->exported && !vcd->header.has_registers)
        waves->least_guess_ns = vcd->header.from_saleae ? 1 : SLOW_ANALYSER_NS;
    const uint64_t tick_ns = MIN(vcd->multiply / vcd->divide, SECOND);
    waves->period_ns = waves->exported ? 0 : MAX(waves->period_ns, (uint32_t)tick_ns);
    const double most = (double)MAX_TIME_NS * (double)vcd->divide / (double)vcd->multiply;
    vcd->most_ticks = most < 9e18 ? (uint64_t)most : 9000000000000000000U;
    /* The rest of this line is read as changes, with its line ending. */
    vcd->rest.end++;
    waves->reader->line--;
    return READ_OK;
}

ReadStatus vcd_header(Waves *waves, Error *error) {
    Vcd *vcd = waves->state;
    ReadStatus status;
    while ((status = reader_line(waves->reader, &vcd->rest, error)) == READ_OK)
        for (Span token = vcd_next_token(&vcd->rest); token.at < token.end;
             token = vcd_next_token(&vcd->rest)) {
            if ((!vcd->section.is_open && *token.at != '$') || !vcd_section_word(&vcd->section, token))
                continue;
            Span text = section_text(vcd);
            if (vcd_token_is(vcd_next_token(&text), "$enddefinitions"))
                return finish_header(waves, error);
            if (!parse_section(waves, section_text(vcd), error))
                return waves_refuse(waves, error);
        }
    if (status != READ_END)
        return status;
    fail_with(error, "the file ends before $enddefinitions: it is cut off, and has no samples.");
    return waves_refuse(waves, error);
}
