#include "check/texts.h"

enum { LONGEST_NAME = 30 };

const Frame *site_misuse(const CallSite *site) {
    for (size_t i = 0; site && i < site->count && !site->frames[i].was_interrupted; i++)
        if (site->frames[i].misuse)
            return &site->frames[i];
    return NULL;
}

/* A function further out may be given some other text, so the chain ends at the first call that passes none
 * on. */
const Frame *site_text(const CallSite *site) {
    const Frame *found = NULL;
    for (size_t i = 0; site && i < site->count && !site->frames[i].was_interrupted; i++) {
        const Frame *frame = &site->frames[i];
        if (found && (!frame->text_given.at || !found->passes_text_on))
            break;
        found = frame->text_given.at ? frame : NULL;
    }
    return found;
}

const Frame *site_variable_text(const CallSite *site) {
    const Frame *call = site_text(site);
    return call && !memchr(call->text_given.at, '"', span_length(call->text_given)) ? call : NULL;
}

const char *misuse_fault(const Frame *call) {
    static const char *const faults[] = {
        [MISUSE_SUM] = "adds a number to a quoted text. In C, that does not join them. It skips that many "
                       "characters, and may read other memory.",
        [MISUSE_FLASH] =
            "gives a text that is in flash (PROGMEM) to a function that reads RAM, so other memory is sent.",
        [MISUSE_ESCAPE] = "has a \\x in its text that takes the next letters for hex digits too, and makes "
                          "one code of them all."};
    return faults[call->misuse];
}

const char *misuse_cure(const Frame *call) {
    static const char *const cures[] = {
        [MISUSE_SUM] = "Print the text with one call, and the number with another.",
        [MISUSE_FLASH] = "Copy the text to RAM first with strcpy_P(), or leave PROGMEM out.",
        [MISUSE_ESCAPE] = "End the quotes after two digits, as in \"\\x01\" \"Back\"."};
    return cures[call->misuse];
}

void variable_text_advice(const Frame *call, Buffer *text) {
    const int length = (int)MIN(span_length(call->text_given), LONGEST_NAME);
    buffer_printf(text, "It came from the variable %.*s, at %s. ", length, call->text_given.at,
                  frame_label(call).s);
    if (call->is_text_local)
        buffer_printf(text, "See how that text is made.");
    else
        buffer_printf(text, "`watch %.*s` and `reverse-continue` find the line that set it.", length,
                      call->text_given.at);
}

void stray_code_advice(const Frame *call, bool is_glyph, Buffer *text) {
    variable_text_advice(call, text);
    buffer_printf(text, " A text needs a 0 after its last character.%s",
                  is_glyph ? " If a glyph is meant, define it first." : "");
}
