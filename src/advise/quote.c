#include "advise/quote.h"

#include "script/lexer.h"
#include "view/views.h"

enum { LONGEST_SOURCE = 200, MOST_CALLERS = 2 };

static Span source_of(const Frame *frame) {
    return frame->text ? span_trim(frame_source_line(frame, frame->line)) : (Span){0};
}

const Frame *quote_frame(const Place *place) {
    if (!place_frame(place))
        return NULL;
    const Frame *frame = place->site->listed;
    for (const Frame *inner = frame;
         inner-- > place->site->place && frame->arguments.at && !span_length(span_trim(frame->arguments));)
        frame = inner->is_own ? inner : frame;
    return frame;
}

Label quote_name(const Place *place) {
    return quote_frame(place) ? frame_label(quote_frame(place)) : place_label(place);
}

bool quote_same_line(const Place *a, const Place *b) {
    const Frame *first = quote_frame(a), *second = quote_frame(b);
    if (first && second)
        return frame_is_same_line(first, second);
    return a->line == b->line && a->source == b->source;
}

/* The line without its indent; empty if it is not known. `program` is the one that is loaded. */
static Span quote_source(const Program *program, const Place *place) {
    if (quote_frame(place))
        return source_of(quote_frame(place));
    const bool is_scripts =
        place->line && place->source == SOURCE_LOADED && !program->source.goes_by_transfers;
    return is_scripts ? span_trim(program_line(program, place->line)) : (Span){0};
}

void quote_other_lines(Text *text, const Frame *frame) {
    for (size_t i = 0; frame->text && i < frame->other_count; i++) {
        const Span other = span_trim(frame_source_line(frame, frame->other_lines[i]));
        text_put(text, STYLE_PLAIN, "    or ");
        text_printf(text, STYLE_BOLD, "%.*s\n", (int)MIN(span_length(other), LONGEST_SOURCE), other.at);
    }
}

void quote_lines(Text *text, const Program *program, const Place *place) {
    const Span source = quote_source(program, place);
    const Frame *frame = quote_frame(place);
    text_put(text, STYLE_PLAIN, span_length(source) ? ":\n       " : ".");
    text_add(text, STYLE_BOLD, source.at, MIN(span_length(source), LONGEST_SOURCE));
    text_newline(text);
    if (frame)
        quote_other_lines(text, frame);
    for (int callers = 0; frame && ++frame < place->site->frames + place->site->count &&
                          !frame->was_interrupted && callers < MOST_CALLERS;) {
        const Span call = frame->is_own ? source_of(frame) : (Span){0};
        if (!span_length(call))
            continue;
        text_printf(text, STYLE_DIM, "   called from %s: %.*s\n", frame_label(frame).s,
                    (int)MIN(span_length(call), LONGEST_SOURCE), call.at);
        callers++;
    }
}
