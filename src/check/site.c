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
        if (line ? frame->line == line && is_named(frame->file, name) : is_named(frame->function, name))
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
