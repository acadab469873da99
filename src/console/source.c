/* A firmware at the level of its source: naming a place, listing it, and moving among the calls. */
#include "console/handlers.h"

#include "advise/origin.h"
#include "advise/why.h"
#include "base/words.h"
#include "view/views.h"

#include <inttypes.h>
#include <stdlib.h>

const Frame *console_listed_frame(const Console *console) {
    if (!console_source(console).has_calls || !console_firmware(console))
        return NULL;
    if (console->focus.frame && console->focus.tick == console_machine(console)->ticks)
        return console->focus.frame;
    const Frame *sending = view_listed_frame(&console->debugger.timeline);
    const Frame *main_frame = firmware_main_frame(console_firmware(console));
    return !frame_has_text(sending) && frame_has_text(main_frame) ? main_frame : sending;
}

void source_focus(Console *console, const Frame *frame) {
    console->focus = (Focus){console_machine(console)->ticks, frame};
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
    bool has_line;
    if (!take_place(console, lexer, &point->name, &frame, &has_line))
        return false;
    point->kind = BREAK_SITE;
    point->line = has_line ? frame.line : 0;
    return true;
}

void source_advise(Console *console, const Breakpoint *point) {
    const Label place =
        point->line ? label_printf("%.70s:%" PRIu32, point->name.s, point->line) : point->name;
    if (console_machine(console)->transfers &&
        !firmware_has_sent(console_firmware(console), point->name.s, point->line))
        text_printf(&console->reply, STYLE_NOTE,
                    "%s has sent the module nothing in the run so far, and only that stops there.\n",
                    place.s);
    else if (!point->once_a_call && !point->temporary && !point->condition.given)
        text_printf(&console->reply, STYLE_DIM,
                    "It stops at each transfer. `break call %s` stops once for each call.\n", place.s);
}

void source_report_idle(Console *console) {
    const Breakpoints *all = &console->debugger.breakpoints;
    for (size_t i = 0; console_firmware(console) && i < breakpoints_count(all); i++) {
        const Breakpoint *point = breakpoints_at(all, i);
        if (point->kind == BREAK_SITE && !point->disabled &&
            !firmware_has_sent(console_firmware(console), point->name.s, point->line))
            text_printf(&console->reply, STYLE_NOTE,
                        "Breakpoint %u (%s): that place has sent the module nothing in the run so far.\n",
                        point->number, point->title.s);
    }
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
    const CallSite *site = of_cell ? why_origin(machine, position)->site : machine->last.site;
    if (site)
        view_backtrace(&console->reply, site);
    else
        REPLY(console,
              of_cell ? "The firmware has not written there.\n" : "The firmware has sent nothing yet.\n");
    return true;
}

/* The marked frame, if it is one of the calls that are sending now. */
static const Frame *marked_call(const Console *console, Lexer *lexer) {
    const CallSite *site = console_machine(console)->checker.here.site;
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

/* Only the frames that have a source can be marked. */
static bool move_marker(Console *console, Lexer *lexer, int outwards) {
    const Frame *marked = marked_call(console, lexer);
    const CallSite *site = console_machine(console)->checker.here.site;
    if (!marked)
        return false;
    for (size_t i = (size_t)(marked - site->frames + outwards); i < site->count; i += (size_t)outwards)
        if (site->frames[i].text) {
            source_focus(console, &site->frames[i]);
            REPLY(console, "#%zu %s at %s\n", i, site->frames[i].function ? site->frames[i].function : "?",
                  frame_label(&site->frames[i]).s);
            if (!console->settings.interactive)
                view_source(&console->reply, &site->frames[i], &console->debugger.breakpoints,
                            (Window){.count = 1});
            return true;
        }
    return FAIL(lexer->error, "%s is the %s of your own calls. `backtrace` shows the others.",
                frame_label(marked).s, outwards > 0 ? "outermost" : "innermost");
}

bool run_up(Console *console, Lexer *lexer) {
    return move_marker(console, lexer, 1);
}

bool run_down(Console *console, Lexer *lexer) {
    return move_marker(console, lexer, -1);
}

bool run_finish(Console *console, Lexer *lexer) {
    console->debugger.finished = marked_call(console, lexer);
    return console->debugger.finished && stepping_move(console, GOAL_RETURN, 0, lexer->error);
}
