/* Telling the user what the machine did, and why it stopped. */
#include "console/core.h"

#include "base/words.h"
#include "sim/expect.h"
#include "view/describe.h"

#include <inttypes.h>

/* How many transfers refill the log after a long jump. */
enum { REFILL_TRANSFERS = 200 };

static void send(Console *console, OutputKind output, Text *text, const Machine *machine) {
    if (text->bytes.length)
        console->frontend.write(console->frontend.context, output, text, machine->ticks);
    text_free(text);
}

static void announce_failure(Console *console, const Machine *machine, const Op *op) {
    Text text = {0};
    Buffer where = {0}, why = {0};
    console_name_place(console, &machine->checker.here, &where);
    expect_holds(machine, op, &why);
    text_printf(&text, STYLE_BOLD, "%s%s", buffer_string(&where), where.length ? ": " : "");
    text_put(&text, STYLE_ERROR, "check failed: ");
    text_printf(&text, STYLE_PLAIN, "%s.\n", buffer_string(&why));
    explain_failed_check(console, machine, op, &text);
    send(console, OUTPUT_PROBLEM, &text, machine);
    buffer_free(&where);
    buffer_free(&why);
}

static void run_scripted_command(Console *console, const Machine *machine, const Op *op) {
    const Origin outer = console->command.origin;
    const Place *here = &machine->checker.here;
    if (here->source == SOURCE_LOADED)
        console->command.origin = (Origin){buffer_string(&console->loaded.name), here->line, true};
    console_execute(console, (const char *)op->data);
    console->command.origin = outer;
}

static void announce_notice(Console *console, const Machine *machine, const Op *op) {
    const char *words = (const char *)op->data;
    Text text = {0};
    if (op->kind == OP_EXPECT)
        announce_failure(console, machine, op);
    else if (op->kind == OP_COMMAND && !console->refilling)
        run_scripted_command(console, machine, op);
    else if (op->kind == OP_SAY)
        text_printf(&text, STYLE_SAY, "%s\n", words);
    else if (op->kind == OP_LESSON)
        text_printf(&text, STYLE_BOLD, "── %s ──\n", words);
    else if (op->kind == OP_TASK && !(console->tutorial.on && console->settings.interactive))
        text_printf(&text, STYLE_WARNING, "▶ Task: %s\n", words);
    else if (op->kind == OP_DONE)
        text_printf(&text, STYLE_GOOD, "%s %s\n", console->tutorial.skipping ? "Skipped." : "Right.", words);
    else if (console->settings.interactive && !console->muted &&
             (op->kind == OP_POWER || machine->checker.here.source != SOURCE_LOADED))
        describe_bench(&text, machine, op);
    send(console, OUTPUT_NARRATION, &text, machine);
}

void announce_tick(void *context, const Machine *machine, const Tick *tick) {
    Console *console = context;
    const bool quiet =
        console->muted || (console->refilling && console->tutorial.on && tick->track == TRACK_LOADED);
    if (console->reply.bytes.length)
        console_flush(console);
    if (tick->happened & TICK_PULSE && console->frontend.record && !quiet)
        console->frontend.record(console->frontend.context, &machine->last, machine->ticks);
    if (tick->happened & TICK_DIAG && !quiet && !(console->tutorial.on && machine->task))
        announce_diags(console, machine, tick->diags_before);
    if (tick->happened & TICK_NOTICE)
        announce_notice(console, machine, &tick->op);
}

void announce_jump(Console *console, uint64_t from_tick) {
    const Machine *machine = console_machine(console);
    const Frontend *frontend = &console->frontend;
    console->verdicts.early_cause.pending &= machine->ticks >= console->verdicts.early_cause.tick;
    if (!frontend->rewind || frontend->rewind(frontend->context, machine->ticks, machine->ticks <= from_tick))
        return;
    console->refilling = true;
    console->verdicts.early_cause.pending = false;
    timeline_walk(&console->debugger.timeline, CLOCK_TRANSFERS,
                  machine->transfers - MIN(machine->transfers, REFILL_TRANSFERS), announce_tick, NULL,
                  console);
    console->refilling = false;
}

void announce_new_future(Console *console) {
    const uint64_t lost = console->debugger.timeline.end_transfers - console_machine(console)->transfers;
    if (lost && !console->tutorial.on)
        text_printf(&console->reply, STYLE_NOTE,
                    "This starts a new future: the %" PRIu64 " transfer%s that had followed %s forgotten.\n",
                    lost, plural(lost), lost == 1 ? "is" : "are");
}

static void report_idle_breakpoints(Console *console) {
    const Breakpoints *all = &console->debugger.breakpoints;
    for (size_t i = 0; console_firmware(console) && i < breakpoints_count(all); i++) {
        const Breakpoint *point = breakpoints_at(all, i);
        if (point->kind == BREAK_SITE && !point->disabled && !point->hits && !point->condition.given &&
            !firmware_has_sent(console_firmware(console), point->name.s, point->line))
            text_printf(&console->reply, STYLE_NOTE,
                        "Breakpoint %u (%s): the program has not come to that place since it was set.\n",
                        point->number, point->title.s);
    }
}

static void announce_end(Console *console) {
    const Machine *machine = console_machine(console);
    const DiagLog *log = &machine->checker.log;
    const size_t errors = diag_faults(log, LEVEL_ERROR), warnings = diag_faults(log, LEVEL_WARNING) - errors;
    if (!console_has_file(console)) {
        REPLY(console, "There is nothing to step through. Try `load sharp-table15`, or `show scripts`.\n");
        return;
    }
    text_printf(&console->reply,
                machine->failed || errors ? STYLE_ERROR
                : warnings                ? STYLE_WARNING
                                          : STYLE_GOOD,
                "%s %s: ",
                console_source(console).is_endless
                    ? label_printf("Paused after %s of", label_time(machine->board.now_ns).s).s
                    : "End of",
                console->settings.interactive ? console_short_name(console)
                                              : buffer_string(&console->loaded.name));
    REPLY(console, "%" PRIu64 " transfer%s", machine->transfers, plural(machine->transfers));
    if (machine->passed || machine->failed)
        REPLY(console, ", %" PRIu64 " of %" PRIu64 " checks passed", machine->passed,
              machine->passed + machine->failed);
    if (errors || warnings)
        REPLY(console, ", %zu error%s, %zu warning%s (`show diags`)", errors, plural(errors), warnings,
              plural(warnings));
    REPLY(console, ".\n");
    report_idle_breakpoints(console);
    if (console->settings.interactive)
        announce_first_fault(console);
}

static void announce_catch(Console *console, const Hit *hit) {
    const Catch *caught = &hit->caught;
    const Frame *frame = hit->frame ? hit->frame : caught->site ? caught->site->frames : NULL;
    const Label place = frame ? frame_label(frame) : label_printf("the program");
    if (hit->is_watchpoint)
        REPLY(console, "%s changed it from %s to %s", place.s, caught->before.s, caught->after.s);
    else
        REPLY(console, caught->after.s[0] ? "%s has made that true" : "the program has come to %s", place.s);
    REPLY(console, ", at %s.\n", label_instant((int64_t)caught->ns).s);
}

bool announce_stop(Console *console, Stop stop) {
    Debugger *debugger = &console->debugger;
    const Hit *hit = &debugger->hit;
    const uint64_t transfers = console_machine(console)->transfers;
    if (debugger->timeline.forgot && console->settings.keeps_history)
        text_printf(&console->reply, STYLE_NOTE,
                    "The history is full, so its oldest part has gone: it now starts at transfer %" PRIu64
                    ".\n",
                    timeline_first(&debugger->timeline)->transfers);
    debugger->timeline.forgot = false;
    switch (stop) {
    case STOP_END:
        announce_end(console);
        break;
    case STOP_WAITING:
        REPLY(console, "That is all the input so far.\n");
        break;
    case STOP_START:
        REPLY(console, "This is the start of the history.\n");
        break;
    case STOP_BREAK:
        console_focus(console, hit->frame && hit->frame->text ? hit->frame : NULL);
        text_printf(&console->reply, STYLE_WARNING,
                    "%s %u (%s): ", hit->is_watchpoint ? "Watchpoint" : "Breakpoint", hit->number,
                    hit->title.s);
        if (hit->caught.number)
            announce_catch(console, hit);
        else
            REPLY(console, "%s, at transfer #%" PRIu64 ".\n", hit->detail.s, transfers);
        if (debugger->breakpoints.failure.text[0])
            text_printf(&console->reply, STYLE_NOTE, "Its condition could not be tested: %s\n",
                        debugger->breakpoints.failure.text);
        debugger->breakpoints.failure.text[0] = '\0';
        break;
    case STOP_INTERRUPTED:
        REPLY(console, "Interrupted after transfer #%" PRIu64 ".\n", transfers);
        break;
    case STOP_FAILED:
        return console_complain(console, &debugger->error);
    default:
        break;
    }
    return true;
}
