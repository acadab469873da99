#include "check/site.h"

#include <string.h>

static bool is_named(const char *name, const char *wanted) {
    return name && wanted && strcmp(name, wanted) == 0;
}

const Frame *site_find(const CallSite *site, const char *name, uint32_t line) {
    for (size_t i = 0; site && i < site->count; i++) {
        const Frame *frame = &site->frames[i];
        /* What an interrupt sends does not come from the line that it broke into. */
        if (frame->was_interrupted && site->place && site->place < frame)
            break;
        if (!line && is_named(frame->function, name))
            return frame;
        for (size_t other = 0; frame_line_at(frame, other); other++)
            if (frame_line_at(frame, other) == line && is_named(frame->file, name))
                return frame;
    }
    return NULL;
}

bool site_is_within(const CallSite *site, const Frame *frame, bool of_line) {
    for (size_t i = 0; site && i < site->count; i++) {
        const Frame *other = &site->frames[i];
        if (other->depth == frame->depth &&
            (other->function == frame->function || is_named(other->function, frame->function)) &&
            (!of_line || (other->file == frame->file && other->line == frame->line)))
            return true;
    }
    return false;
}

/* A call that was inlined is not on the stack, so two in a row from one line count as one. */
bool site_starts_call(const CallSite *site, const Frame *frame, Caller caller, bool of_line) {
    const bool makes_real_call = of_line && frame > site->frames && frame[-1].depth > frame->depth;
    return !site_is_within(caller.site_before, frame, of_line) ||
           caller.kept_calls < frame->depth + makes_real_call;
}

Span frame_source_line(const Frame *frame, uint32_t line) {
    const char *at = frame->text && line ? frame->text : "";
    for (; line > 1 && *at; line--)
        at += strcspn(at, "\n") + (strchr(at, '\n') != NULL);
    return (Span){*at ? at : NULL, *at ? at + strcspn(at, "\n") : NULL};
}

Label frame_label(const Frame *frame) {
    enum { MOST_WITH_FILES = 2, LONGEST_WITH_FILES = 24, ROOM_FOR_LINE = 12 };
    if (!frame->file)
        return frame->function ? label_printf("%s", frame->function)
                               : label_printf("0x%04X", (unsigned)frame->address);
    Label label = label_printf("%.70s:%u", frame->file, (unsigned)frame->line);
    const bool with_files = frame->other_count <= MOST_WITH_FILES && strlen(label.s) <= LONGEST_WITH_FILES;
    for (size_t i = 0; i < frame->other_count; i++) {
        if (strlen(label.s) + ROOM_FOR_LINE + strlen(" or more") >= sizeof label.s)
            return label_printf("%s or more", label.s);
        label = label_printf("%s%s%s%s%u", label.s, i + 1 < frame->other_count ? ", " : " or ",
                             with_files ? frame->file : "", with_files ? ":" : "",
                             (unsigned)frame->other_lines[i]);
    }
    return label;
}

typedef enum { CHAIN_WHOLE, CHAIN_FILES, CHAIN_ENDS } ChainDetail;

/* CHAIN_FILES keeps the innermost call in each file. "Reached from" says that calls are left out. */
static void write_chain(const CallSite *site, ChainDetail detail, Buffer *text) {
    const Frame *inner = site->place;
    const char *link = detail == CHAIN_WHOLE ? ", called from " : ", reached from ";
    Frame first = *inner;
    first.other_count = detail == CHAIN_ENDS ? 0 : first.other_count;
    buffer_printf(text, "%s%s", frame_label(&first).s,
                  first.other_count < inner->other_count ? " or another" : "");
    for (const Frame *frame = inner + 1; frame <= site->listed; frame++) {
        const bool same_file = inner->file && inner->file == frame->file;
        const bool is_wanted =
            frame == site->listed || detail == CHAIN_WHOLE || (detail == CHAIN_FILES && !same_file);
        const bool is_plain = same_file && !frame->other_count;
        if (!frame->is_in_chain || !is_wanted || (is_plain && inner->line == frame->line))
            continue;
        buffer_printf(text, "%s%s", link,
                      is_plain ? label_printf("line %u", (unsigned)frame->line).s : frame_label(frame).s);
        inner = frame;
        link = ", from ";
    }
}

void site_describe_chain(const CallSite *site, Buffer *text) {
    write_chain(site, CHAIN_WHOLE, text);
}

void site_add_to_chain(CallSite *site, Frame *frame) {
    /* That leaves room in a Label for a few words around it. */
    enum { LONGEST_CHAIN = 68 };
    Buffer text = {0};
    frame->is_in_chain = true;
    site->place = site->place ? site->place : frame;
    site->listed = frame;
    for (ChainDetail detail = CHAIN_WHOLE;
         detail <= CHAIN_ENDS && (!text.length || text.length > LONGEST_CHAIN); detail++) {
        buffer_truncate(&text, 0);
        write_chain(site, detail, &text);
    }
    site->chain = label_printf("%s", buffer_string(&text));
    buffer_free(&text);
}

bool site_library_has(const CallSite *site, Span call) {
    return site->library_calls &&
           strstr(site->library_calls, label_printf("|%.*s|", (int)span_length(call), call.at).s);
}
