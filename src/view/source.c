/* A firmware's source: the listing, and the calls that led to a transfer. */
#include "view/views.h"

#include <inttypes.h>

void view_backtrace(Text *text, const CallSite *site) {
    for (size_t i = 0; i < site->count; i++) {
        const Frame *frame = &site->frames[i];
        const Style style = frame->is_own ? STYLE_BOLD : STYLE_PLAIN;
        text_put(text, STYLE_DIM, frame->was_interrupted ? "    (an interrupt)\n" : "");
        text_printf(text, STYLE_DIM, "#%-2zu ", i);
        text_printf(text, style, "%s", frame->function ? frame->function : "?");
        text_printf(text, style, " at %s\n",
                    frame->file ? frame_label(frame).s : label_printf("0x%04" PRIX32, frame->address).s);
    }
}

void view_call(Text *text, const Record *record, int width) {
    const Frame *frame = site_listed(record->site);
    if (!frame || !frame->text || !site_starts_call(record->site, frame, record->caller, true))
        return;
    const Span source = frame_source_line(frame, frame->line);
    const char *words = source.at ? source.at + strspn(source.at, " \t") : "";
    Text line = {0}, wrapped = {0};
    text_printf(&line, STYLE_DIM, "%s  ", frame_label(frame).s);
    text_add(&line, STYLE_PLAIN, words, strcspn(words, "\n"));
    text_wrap(&wrapped, &line, width);
    text_append(text, &wrapped, 0, text_line_end(&wrapped, 0));
    text_newline(text);
    text_free(&line);
    text_free(&wrapped);
}

const Frame *view_listed_frame(const Timeline *timeline) {
    const Program *program = &timeline->programs[TRACK_LOADED];
    const Machine *machine = &timeline->now.machine;
    const CallSite *site = machine->checker.here.site;
    for (Op op = {.next = machine->cursors[TRACK_LOADED].offset}; !site && op.next < program->ready;) {
        program_read(program, op.next, &op);
        if (op.kind == OP_SITE)
            memcpy((void *)&site, op.data, op.size);
    }
    return site_listed(site);
}

void view_source(Text *text, const Frame *frame, const Breakpoints *breakpoints, Window window) {
    const uint32_t first =
        window.first_line ? window.first_line : frame->line - MIN(frame->line - 1, (uint32_t)window.before);
    for (uint64_t line = first; line < first + (uint64_t)window.count; line++) {
        const Span source = frame_source_line(frame, (uint32_t)line);
        if (!source.at)
            break;
        const Breakpoint *stop = breakpoints_on_frame(breakpoints, frame->file, (uint32_t)line);
        if (window.places)
            buffer_add(window.places, &line, sizeof line);
        text_put(text, STYLE_ERROR, stop ? label_printf("●%-2u", stop->number).s : "   ");
        text_put(text, STYLE_GOOD, line == frame->line ? "▶" : " ");
        text_printf(text, STYLE_DIM, "%4" PRIu64 "  ", line);
        text_add(text, line == frame->line ? STYLE_BOLD : STYLE_PLAIN, source.at, span_length(source));
        text_newline(text);
    }
}
