/* A firmware at the level of its source: naming a place, listing it, and moving among the calls. */
#include "command/handlers.h"

#include "advise/origin.h"
#include "advise/why.h"
#include "base/words.h"
#include "view/views.h"

#include <inttypes.h>
#include <stdlib.h>

/* The calls at a stop between two transfers, or else those that are sending. */
static const CallSite *present_site(const Console *console) {
    const CallSite *caught = catches_site(&console->debugger.catches, console_machine(console));
    return caught ? caught : console_machine(console)->checker.here.site;
}

/* FILE:LINE, LINE or FUNCTION. The frame's line is that line, or the function's first. */
static bool take_place(const Console *console, Lexer *lexer, Label *name, Frame *frame, bool *has_line) {
    const Token word = lexer_take(lexer);
    const Frame *listed = console_listed_frame(console);
    const char *start = word.text, *end = word.text + word.length, *digits = end;
    while (digits > start && is_digit(digits[-1]))
        digits--;
    const bool is_bare = digits == start;
    const uint32_t line =
        (uint32_t)strtoul(label_printf("%.*s", (int)MIN(end - digits, 9), digits).s, NULL, 10);
    *has_line = digits < end && (is_bare || digits[-1] == ':');
    if (is_bare && (!listed || !listed->file))
        return FAIL(lexer->error, "say which file, as FILE:%.*s; or #%.*s for that transfer.",
                    TOKEN_SHOWN(word), TOKEN_SHOWN(word));
    end = *has_line && !is_bare ? digits - 1 : end;
    for (const char *at = start; at < end; at++)
        start = *at == '/' || (*at == ':' && !*has_line) ? at + 1 : start;
    *name =
        is_bare ? label_printf("%s", listed->file) : label_printf("%.*s", (int)MIN(end - start, 90), start);
    if (!firmware_find_place(console_firmware(console), name->s, *has_line, frame))
        return FAIL(lexer->error, "the firmware has no %s '%s'. `backtrace` shows the names that it has.",
                    *has_line ? "file" : "function", name->s);
    frame->line = *has_line ? line : frame->line;
    return !*has_line || (line && (!frame->text || frame_source_line(frame, line).at)) ||
           FAIL(lexer->error, "%s has no line %" PRIu32 ".", name->s, line);
}

bool take_site(Console *console, Lexer *lexer, Breakpoint *point) {
    Frame frame = {.line = 0};
    Label function = {""};
    bool has_line;
    if (!take_place(console, lexer, &point->name, &frame, &has_line))
        return false;
    point->kind = BREAK_SITE;
    point->line =
        has_line ? firmware_next_with_code(console_firmware(console), point->name.s, frame.line, &function)
                 : 0;
    if (has_line && !point->line)
        return FAIL(lexer->error, "%s has no code at line %" PRIu32 " or after it.", point->name.s,
                    frame.line);
    if (function.s[0] &&
        !firmware_find_place(console_firmware(console), function.s, false, &(Frame){.line = 0}))
        return FAIL(lexer->error, "nothing calls %s(), so the compiler has left it out.", function.s);
    if (has_line && point->line > frame.line)
        text_printf(&console->reply, STYLE_DIM,
                    "Line %" PRIu32 " has no code, so it is at line %" PRIu32 ".\n", frame.line, point->line);
    if (function.s[0]) {
        point->name = function;
        point->line = 0;
    }
    return true;
}

void source_mark(const Console *console, Breakpoint *point) {
    Frame frame = {.file = point->name.s, .line = point->line};
    if (point->kind != BREAK_SITE || !console_firmware(console))
        return;
    if (!point->line)
        firmware_find_place(console_firmware(console), point->name.s, false, &frame);
    point->mark.file = label_printf("%s", frame.file ? frame.file : "");
    point->mark.line = frame.line;
}

void source_advise(Console *console, const Breakpoint *point) {
    const Label place =
        point->line ? label_printf("%.70s:%" PRIu32, point->name.s, point->line) : point->name;
    if (!point->once_a_call && !point->temporary && !point->condition.given &&
        firmware_has_sent(console_firmware(console), point->name.s, point->line))
        text_printf(&console->reply, STYLE_DIM,
                    "It stops at each transfer. `break call %s` stops once for each call.\n", place.s);
}

bool source_list(Console *console, Lexer *lexer, Window window) {
    Label name;
    Frame frame;
    bool has_line;
    if (!take_place(console, lexer, &name, &frame, &has_line) || !lexer_finish(lexer))
        return false;
    if (!frame.text)
        return FAIL(
            lexer->error,
            "lcdsim has no source for '%s'. It lists your own files, if they are where they were built.",
            name.s);
    const Frame *listed = console_listed_frame(console);
    window.first_line = MAX(frame.line, has_line ? 5 : 2) - (has_line ? 4 : 1);
    frame.line = listed && listed->file == frame.file ? listed->line : 0;
    view_source(&console->reply, &frame, &console->debugger.breakpoints, window);
    return true;
}

bool run_backtrace(Console *console, Lexer *lexer) {
    const Machine *machine = console_machine(console);
    const bool of_cell = !lexer_done(lexer);
    Position position;
    if (!firmware_is_needed(console, lexer) ||
        (of_cell && !lexer_position(lexer, &machine->board.hardware.module, &position)) ||
        !lexer_finish(lexer))
        return false;
    const CallSite *caught = catches_site(&console->debugger.catches, machine);
    const CallSite *site = of_cell  ? why_origin(machine, position)->site
                           : caught ? caught
                                    : machine->last.site;
    if (site)
        view_backtrace(&console->reply, site);
    else
        REPLY(console,
              of_cell ? "The firmware has not written there.\n" : "The firmware has sent nothing yet.\n");
    return true;
}

const Frame *source_marked_call(const Console *console, Lexer *lexer) {
    const CallSite *site = present_site(console);
    if (!firmware_is_needed(console, lexer) || !lexer_finish(lexer))
        return NULL;
    const Frame *marked = console_listed_frame(console);
    for (size_t i = 0; site && i < site->count; i++)
        if (marked == &site->frames[i])
            return marked;
    fail_with(lexer->error, site ? "the firmware has no source lines here."
                                 : "the firmware has sent nothing yet. `step` goes to its first transfer.");
    return NULL;
}

static bool mark_call(Console *console, const CallSite *site, size_t index) {
    const Frame *frame = &site->frames[index];
    console_focus(console, frame);
    REPLY(console, "#%zu %s at %s\n", index, frame->function ? frame->function : "?", frame_label(frame).s);
    if (!console->settings.interactive)
        view_source(&console->reply, frame, &console->debugger.breakpoints, (Window){.count = 1});
    return true;
}

bool run_frame(Console *console, Lexer *lexer) {
    const CallSite *site = present_site(console);
    const bool is_given = !lexer_done(lexer) && site;
    const Frame *listed = console_listed_frame(console);
    uint64_t index = 0;
    if (!site && lexer_done(lexer) && frame_has_text(listed)) {
        REPLY(console, "The program has sent nothing yet. The marker is at %s.\n", frame_label(listed).s);
        return true;
    }
    if (is_given && !lexer_count(lexer, "a call's number", 0, site->count - 1, &index))
        return false;
    const Frame *marked = source_marked_call(console, lexer);
    if (!marked || !site)
        return false;
    index = is_given ? index : (uint64_t)(marked - site->frames);
    return site->frames[index].text || !is_given
               ? mark_call(console, site, index)
               : FAIL(lexer->error, "call #%" PRIu64 " is at %s, which is not in your own files.", index,
                      frame_label(&site->frames[index]).s);
}

/* Only the frames that have a source can be marked. */
static bool move_marker(Console *console, Lexer *lexer, int outwards) {
    const Frame *marked = source_marked_call(console, lexer);
    const CallSite *site = present_site(console);
    if (!marked)
        return false;
    for (size_t i = (size_t)(marked - site->frames + outwards); i < site->count; i += (size_t)outwards)
        if (site->frames[i].text)
            return mark_call(console, site, i);
    return FAIL(lexer->error, "%s is the %s of your own calls. `backtrace` shows the others.",
                frame_label(marked).s, outwards > 0 ? "outermost" : "innermost");
}

bool run_up(Console *console, Lexer *lexer) {
    return move_marker(console, lexer, 1);
}

bool run_down(Console *console, Lexer *lexer) {
    return move_marker(console, lexer, -1);
}
