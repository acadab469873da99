/* The commands that move along the timeline. */
#include "command/handlers.h"

#include "view/views.h"

#include <inttypes.h>
#include <limits.h>

#define MOST_STEPS UINT64_C(1000000000000)

/* The screen has the listing in view; batch mode is told where it is. */
static bool arrive(Console *console, Stop stop, Error *error) {
    Debugger *debugger = &console->debugger;
    const bool is_endless = console_source(console).is_endless;
    if (stop == STOP_END && is_endless && console->settings.interactive)
        console_insert(console, &(Op){.kind = OP_FINISH, .arg = FINISH_RUNNING}, 1);
    if (stop == STOP_ARRIVED && debugger_at_end(debugger) && console_has_file(console) && !is_endless &&
        console_machine(console)->ticks == debugger->timeline.end_tick)
        stop = STOP_END;
    if (stop == STOP_TASK)
        REPLY(console, "The lesson waits for you: do the task, or ask for a `hint`.\n");
    error->text[0] = '\0';
    if (!announce_stop(console, stop))
        return false;
    if (!console->settings.interactive && stop != STOP_END && console_has_file(console) &&
        !console->tutorial.on)
        view_listing(&console->reply, &debugger->timeline, &debugger->breakpoints,
                     (Window){.count = 1, .frame = console_listed_frame(console)});
    if (!console->settings.interactive)
        console_show_values(console, &console->reply);
    return true;
}

static bool move(Console *console, Goal goal, uint64_t value, Error *error) {
    console->playback.following = false;
    if (console->tutorial.paused_tick)
        return tutorial_go_on(console);
    return arrive(console, debugger_run(&console->debugger, goal, value), error);
}

static bool move_by(Console *console, Lexer *lexer, Goal goal) {
    uint64_t count;
    return lexer_optional_count(lexer, MOST_STEPS, &count) && lexer_finish(lexer) &&
           move(console, goal, count, lexer->error);
}

bool run_step(Console *console, Lexer *lexer) {
    return move_by(console, lexer, GOAL_STEPS);
}

bool run_pulse(Console *console, Lexer *lexer) {
    return move_by(console, lexer, GOAL_PULSES);
}

bool run_next(Console *console, Lexer *lexer) {
    return move_by(console, lexer, console_source(console).has_calls ? GOAL_CALLS : GOAL_LINES);
}

bool run_continue(Console *console, Lexer *lexer) {
    if (!lexer_finish(lexer))
        return false;
    console->playback.following = console->loaded.mode == LOAD_FOLLOW && console->settings.interactive;
    return console->playback.following || move(console, GOAL_END, 0, lexer->error);
}

bool run_run(Console *console, Lexer *lexer) {
    Debugger *debugger = &console->debugger;
    if (!lexer_finish(lexer) || !console_restart(console, lexer->error))
        return false;
    Breakpoint *first = debugger_break_here(debugger);
    if (!first || !breakpoint_stops(first, console_machine(console), true))
        return run_continue(console, lexer);
    debugger->hit = (Hit){first->number, first->title,
                          label_printf("that %s is next", first->kind == BREAK_LINE ? "line" : "transfer"),
                          .frame = NULL};
    return arrive(console, debugger_stop_at_hit(debugger), lexer->error);
}

bool run_finish(Console *console, Lexer *lexer) {
    console->debugger.finished = source_marked_call(console, lexer);
    return console->debugger.finished && move(console, GOAL_RETURN, 0, lexer->error);
}

/* A breakpoint for this one run, which takes no number. */
static bool run_until_place(Console *console, Lexer *lexer) {
    Breakpoints *all = &console->debugger.breakpoints;
    Breakpoint point = {.number = UINT_MAX, .once_a_call = true, .temporary = true};
    if (!take_site(console, lexer, &point) || !lexer_finish(lexer))
        return false;
    buffer_add(&all->items, &point, sizeof point);
    console->playback.following = false;
    Stop stop = debugger_run(&console->debugger, GOAL_END, 0);
    const Hit *hit = &console->debugger.hit;
    breakpoints_delete(all, point.number);
    catches_forget_search(&console->debugger.catches);
    if (stop == STOP_BREAK && hit->number == point.number) {
        console_focus(console, frame_has_text(hit->frame) ? hit->frame : NULL);
        stop = STOP_ARRIVED;
    } else if (stop == STOP_END)
        text_put(&console->reply, STYLE_NOTE, "The program has not come to that place yet.\n");
    return arrive(console, stop, lexer->error);
}

bool run_until(Console *console, Lexer *lexer) {
    uint32_t line;
    uint64_t transfer;
    const Frame *listed = console_listed_frame(console);
    const bool is_bare = !lexer_done(lexer) && strspn(lexer->start, "0123456789") >= lexer->token.length;
    if (console_firmware(console) && !lexer_done(lexer) && !is_bare)
        return run_until_place(console, lexer);
    if (is_bare && frame_has_text(listed) && console->settings.interactive)
        text_printf(&console->reply, STYLE_DIM,
                    "That is a transfer's number. For the line, type `until %s:%.*s`.\n", listed->file,
                    TOKEN_SHOWN(lexer->token));
    if (!take_transfer(console, lexer, &transfer))
        return false;
    if (transfer && transfer <= console_machine(console)->transfers + 1)
        return FAIL(lexer->error,
                    "transfer #%" PRIu64 " has already been sent, or is the next one. `seek %" PRIu64
                    "` goes to just before it.",
                    transfer, transfer - 1);
    if (transfer)
        return lexer_finish(lexer) && move(console, GOAL_TRANSFER, transfer - 1, lexer->error);
    if (console_source(console).goes_by_transfers)
        return lexer_expected(lexer, "a transfer's number");
    return take_script_line(console, lexer, &line) && lexer_finish(lexer) &&
           move(console, GOAL_LINE, line, lexer->error);
}

bool run_play(Console *console, Lexer *lexer) {
    int32_t rate = 0;
    if ((!lexer_done(lexer) && !lexer_milli(lexer, "the rate", "steps/s", 100, 1000000, &rate)) ||
        !lexer_finish(lexer))
        return false;
    if (!console->settings.interactive)
        return move(console, GOAL_END, 0, lexer->error);
    const bool over = debugger_at_end(&console->debugger) &&
                      console_machine(console)->ticks == console->debugger.timeline.end_tick;
    if (over && console_has_file(console) && !console_source(console).is_endless &&
        console->loaded.mode != LOAD_FOLLOW && !console_restart(console, lexer->error))
        return false;
    console->playback.following = false;
    console->playback.playing = true;
    console->playback.rate = rate;
    return true;
}

void console_play(Console *console, uint64_t until_ns) {
    Error ignored;
    const Stop stop = console->playback.rate ? debugger_run(&console->debugger, GOAL_STEPS, 1)
                                             : debugger_run(&console->debugger, GOAL_TIME, until_ns);
    console->playback.playing = stop == STOP_ARRIVED;
    if (!console->playback.playing)
        arrive(console, stop, &ignored);
    if (stop == STOP_END && !console->playback.rate && console_machine(console)->board.now_ns < SECOND / 2 &&
        console_has_file(console))
        text_put(&console->reply, STYLE_DIM, "That was real time. `play 4` goes at four steps a second.\n");
    console_flush(console);
}

bool console_follow(Console *console) {
    const Stop stop = debugger_run(&console->debugger, GOAL_END, 0);
    const bool more = stop == STOP_INTERRUPTED || stop == STOP_FAILED;
    console->playback.following = more || stop == STOP_WAITING;
    announce_stop(console, stop == STOP_INTERRUPTED || stop == STOP_WAITING ? STOP_ARRIVED : stop);
    console_flush(console);
    return more;
}

bool console_run_through(Console *console) {
    Stop stop;
    while ((stop = debugger_run(&console->debugger, GOAL_END, 0)) == STOP_BREAK || stop == STOP_WAITING)
        announce_stop(console, stop == STOP_BREAK ? stop : STOP_ARRIVED);
    const bool good = announce_stop(console, stop == STOP_FAILED ? stop : STOP_ARRIVED);
    console_flush(console);
    return good && stop != STOP_INTERRUPTED;
}

static bool jumped(Console *console, Stop stop, uint64_t from_tick, Error *error) {
    console->playback.following = false;
    announce_jump(console, from_tick);
    return arrive(console, stop, error);
}

bool run_back(Console *console, Lexer *lexer) {
    const uint64_t from_tick = console_machine(console)->ticks;
    const uint64_t task_tick = console_machine(console)->task_tick;
    uint64_t count;
    if (!lexer_optional_count(lexer, MOST_STEPS, &count) || !lexer_finish(lexer))
        return false;
    const Stop stop = debugger_back(&console->debugger, count);
    if (console->tutorial.on)
        tutorial_went_back(console, from_tick, task_tick);
    return jumped(console, console->tutorial.on ? STOP_ARRIVED : stop, from_tick, lexer->error);
}

bool run_reverse_pulse(Console *console, Lexer *lexer) {
    const Machine *machine = console_machine(console);
    const uint64_t from_tick = machine->ticks, pulses = machine->pulses;
    uint64_t count;
    if (!lexer_optional_count(lexer, MOST_STEPS, &count) || !lexer_finish(lexer))
        return false;
    const Stop stop = debugger_seek(&console->debugger, CLOCK_PULSES, pulses - MIN(count, pulses));
    return jumped(console, count > pulses ? STOP_START : stop, from_tick, lexer->error);
}

bool run_reverse(Console *console, Lexer *lexer) {
    const uint64_t from_tick = console_machine(console)->ticks;
    return lexer_finish(lexer) &&
           jumped(console, debugger_reverse(&console->debugger), from_tick, lexer->error);
}

bool run_seek(Console *console, Lexer *lexer) {
    Debugger *debugger = &console->debugger;
    const Machine *machine = console_machine(console);
    const uint64_t from_tick = machine->ticks;
    const Clock clock = !lexer_done(lexer) && lexer_at_time(lexer) ? CLOCK_NS : CLOCK_TRANSFERS;
    uint64_t value = 0;
    if (lexer_done(lexer))
        take_transfer(console, lexer, &value);
    if (!value && !(clock == CLOCK_NS ? lexer_time(lexer, &value)
                                      : lexer_count(lexer, "a transfer's number", 0, MOST_STEPS, &value)))
        return false;
    if (!lexer_finish(lexer))
        return false;
    Stop stop = debugger_seek(debugger, clock, value);
    console->playback.following = false;
    announce_jump(console, from_tick);
    if (clock_value(machine, clock) >= value || machine->ticks < debugger->timeline.end_tick)
        return arrive(console, stop, lexer->error);
    /* The rest of the way has not been run yet. A seek stops for no breakpoint. */
    debugger->passes_catches = true;
    do
        stop = debugger_run(debugger, clock == CLOCK_NS ? GOAL_TIME : GOAL_TRANSFER, value);
    while (stop == STOP_BREAK && clock_value(machine, clock) < value);
    debugger->passes_catches = false;
    if (clock_value(machine, clock) < value)
        return arrive(console, stop, lexer->error);
    const uint64_t past_tick = machine->ticks;
    return jumped(console, debugger_seek(debugger, clock, value), past_tick, lexer->error);
}
