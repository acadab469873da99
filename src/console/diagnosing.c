/* Telling the user of diagnostics, and answering `why`. */
#include "console/core.h"

#include "view/describe.h"

#include <inttypes.h>
#include <stdlib.h>

/* A cause is found within two rings of pulses from its first echo, or not at all. */
enum { PULSES_AHEAD = 2 * READING_MOST_PULSES, MOST_TICKS_AHEAD = 1 << 16 };

static void describe_entry(const Console *console, Text *text, const Diag *diag) {
    Buffer where = {0};
    console_name_place(console, &diag->place, &where);
    describe_diag(text, diag, buffer_string(&where));
    if (place_frame(&diag->place) && diag->place.site->listed != diag->place.site->place) {
        buffer_truncate(&where, 0);
        site_describe_chain(diag->place.site, &where);
        text_printf(text, STYLE_DIM, "  The calls: %s\n", buffer_string(&where));
    }
    buffer_free(&where);
}

static void send_problem(Console *console, Text *text, uint64_t tick) {
    console_flush(console);
    console->frontend.write(console->frontend.context, OUTPUT_PROBLEM, text, tick);
    text_free(text);
}

static void announce_entry(Console *console, const Diag *diag, uint64_t tick) {
    Text text = {0};
    if (diag->is_quiet || (console->settings.marked && diag_info(diag->id)->level < LEVEL_WARNING))
        return;
    describe_entry(console, &text, diag);
    send_problem(console, &text, tick);
}

/* Runs a copy on a little, to see whether an entry turns out to be an echo. If so, announces its cause now.
 */
static bool announce_cause_early(Console *console, const Machine *machine, size_t index) {
    const Timeline *timeline = &console->debugger.timeline;
    Verdicts *verdicts = &console->verdicts;
    Player *player = mem_zeroed(sizeof *player);
    Machine *future = &player->machine;
    const DiagLog *log = &future->checker.log;
    const Diag *entry = &log->entries[index];
    Tick tick = {0};
    if (machine == &timeline->now.machine)
        *player = timeline->now;
    else
        timeline_place(timeline, player, CLOCK_TICKS, machine->ticks);
    bool more = true;
    while (!entry->is_echo && future->pulses < machine->pulses + PULSES_AHEAD &&
           future->ticks < machine->ticks + MOST_TICKS_AHEAD &&
           (more = timeline_next(timeline, player, &tick)))
        timeline_replay(timeline, player, &tick);
    if (!more)
        check_settle(&future->checker, &future->board, DIAGS_NONE);
    const bool is_echo =
        index < log->count && entry->is_echo && entry->id == machine->checker.log.entries[index].id;
    if (is_echo && !verdicts->early_cause.pending) {
        announce_entry(console, &log->entries[entry->echo_of], machine->ticks);
        verdicts->early_cause.pending = true;
        verdicts->early_cause.id = log->entries[entry->echo_of].id;
        verdicts->early_cause.tick = machine->ticks;
    }
    free(player);
    return is_echo;
}

static void announce_from(Console *console, const Machine *machine, size_t from, bool looks_ahead) {
    const DiagLog *log = &machine->checker.log;
    Verdicts *verdicts = &console->verdicts;
    for (size_t i = from; i < log->count; i++) {
        const Diag *entry = &log->entries[i];
        const bool may_be_echo =
            looks_ahead && diag_is(entry->id, (machine->pulses ? OF_DAMAGE : 0U) | OF_EDGES);
        verdicts->withheld[i] = !entry->is_echo && may_be_echo && announce_cause_early(console, machine, i);
        if (verdicts->early_cause.pending && entry->id == verdicts->early_cause.id)
            verdicts->early_cause.pending = false;
        else if (!entry->is_echo && !verdicts->withheld[i])
            announce_entry(console, entry, machine->ticks);
    }
}

void announce_diags(Console *console, const Machine *machine, size_t from) {
    announce_from(console, machine, from, true);
}

void announce_last_diags(Console *console, size_t from) {
    const Machine *machine = console_machine(console);
    const DiagLog *log = &machine->checker.log;
    /* The future may have been another than the one that was looked at. */
    for (size_t i = 0; i < from; i++) {
        if (console->verdicts.withheld[i] && !log->entries[i].is_echo)
            announce_entry(console, &log->entries[i], machine->ticks);
        console->verdicts.withheld[i] = false;
    }
    announce_from(console, machine, from, false);
}

void announce_first_fault(Console *console) {
    const Machine *machine = console_machine(console);
    const DiagLog *log = &machine->checker.log;
    const Level level = diag_faults(log, LEVEL_ERROR) ? LEVEL_ERROR : LEVEL_WARNING;
    const Diag *entries[DIAG_MOST_ENTRIES];
    size_t first = 0;
    diag_order(log, entries);
    while (first < log->count && !diag_is_fault(log, entries[first], level))
        first++;
    if (first == log->count)
        return;
    const Place *place = &entries[first]->place;
    Text text = {0};
    text_printf(&text, STYLE_PLAIN, "The first %s was:\n", level_name(level));
    describe_entry(console, &text, entries[first]);
    if (place->time_ns) {
        text_put(&text, STYLE_GOOD,
                 place->transfer ? label_printf("seek %" PRIu64, place->transfer).s
                                 : label_printf("seek %s", label_time_exact(place->time_ns).s).s);
        text_put(&text, STYLE_PLAIN, " goes there, and `view bus` shows the pins.\n");
    }
    send_problem(console, &text, machine->ticks);
}

void show_diags(Console *console) {
    /* Batch mode gives its last verdicts on the way out; here they are given early. */
    Machine *machine = machine_settled_copy(
        console_machine(console),
        !console->settings.interactive && debugger_at_end(&console->debugger) ? diags_all() : DIAGS_NONE);
    const DiagLog *log = &machine->checker.log;
    const Diag *entries[DIAG_MOST_ENTRIES];
    diag_order(log, entries);
    for (size_t i = 0; i < log->count; i++) {
        if (entries[i]->is_echo)
            continue;
        describe_entry(console, &console->reply, entries[i]);
        const char *lead = "  It led to: ";
        for (DiagId id = 0; id < DIAG_COUNT; id++)
            if (diags_have(entries[i]->echoes, id) && !diags_have(log->ignored, id)) {
                text_printf(&console->reply, STYLE_DIM, "%s%s", lead, diag_info(id)->name);
                lead = ", ";
            }
        REPLY(console, "%s", *lead == ',' ? "\n" : "");
    }
    text_put(&console->reply, STYLE_DIM,
             log->count ? "`explain ID` tells more about a diagnostic.\n"
                        : "No diagnostic has been raised.\n");
    free(machine);
}
