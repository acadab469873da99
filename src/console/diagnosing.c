/* Telling the user of diagnostics, and answering `why`. */
#include "console/handlers.h"

#include "advise/why.h"
#include "base/words.h"
#include "export/export.h"
#include "view/describe.h"

#include <inttypes.h>
#include <stdlib.h>

/* A cause is found within two rings of pulses from its first echo, or not at all. */
enum { PULSES_AHEAD = 2 * READING_MOST_PULSES, MOST_TICKS_AHEAD = 1 << 16 };

static void describe_entry(const Console *console, Text *text, const Diag *diag) {
    Buffer where = {0};
    announce_place(console, &diag->place, &where);
    describe_diag(text, diag, buffer_string(&where));
    if (place_frame(&diag->place) && diag->place.site->listed != diag->place.site->place)
        text_printf(text, STYLE_DIM, "  The calls: %s\n", diag->place.site->chain.s);
    buffer_free(&where);
}

static void send_problem(Console *console, Text *text, uint64_t tick) {
    console_flush(console);
    console->frontend.write(console->frontend.context, OUTPUT_PROBLEM, text, tick);
    text_free(text);
}

static void announce_entry(Console *console, const Diag *diag, uint64_t tick) {
    Text text = {0};
    if (diag->is_quiet)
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
        check_settle(&future->checker, &future->board, 0);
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
            looks_ahead && DIAG_BIT(entry->id) & ((machine->pulses ? DIAGS_OF_DAMAGE : 0) | DIAGS_OF_EDGES);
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
        !console->settings.interactive && debugger_at_end(&console->debugger) ? DIAG_ALL : 0);
    const DiagLog *log = &machine->checker.log;
    const Diag *entries[DIAG_MOST_ENTRIES];
    diag_order(log, entries);
    for (size_t i = 0; i < log->count; i++) {
        if (entries[i]->is_echo)
            continue;
        describe_entry(console, &console->reply, entries[i]);
        const char *lead = "  It led to: ";
        for (DiagId id = 0; id < DIAG_COUNT; id++)
            if (entries[i]->echoes & ~log->ignored & DIAG_BIT(id)) {
                text_printf(&console->reply, STYLE_DIM, "%s%s", lead, diag_info(id)->name);
                lead = ", ";
            }
        REPLY(console, "%s", *lead == ',' ? "\n" : "");
    }
    text_put(&console->reply, STYLE_DIM,
             log->count ? "`explain ID` tells the whole story.\n" : "No diagnostic has been raised.\n");
    free(machine);
}

static bool keep_looking(void *context) {
    const Frontend *frontend = &((const Console *)context)->frontend;
    return !frontend->go_on || frontend->go_on(frontend->context, "Trying each fault. Ctrl-C stops.");
}

/* With no traffic to go by, a blank glass or blocks can still be explained, for any ordinary driver. */
static void make_stand_in(Timeline *timeline, const Hardware *hardware) {
    Program *program = &timeline->programs[TRACK_LOADED];
    timeline->limit_bytes = HISTORY_LIMIT_BYTES;
    timeline_reset(timeline, hardware, 0);
    program_add(program, &(Op){.kind = OP_INIT, .arg = 4});
    program_add(program, &(Op){.kind = OP_SEND, .arg = PIN_RS, .data = (const uint8_t *)"Hello", .size = 5});
    program->ready = program_end(program);
    for (Tick tick = {0}; timeline_next(timeline, &timeline->now, &tick);)
        timeline_advance(timeline, &tick, 0);
}

static bool why_seen(Console *console, Lexer *lexer) {
    const Machine *machine = console_machine(console);
    const bool untried = !machine->pulses && !machine->board.harness.faulty,
               unrun =
                   console_has_file(console) && !console->tutorial.on && !debugger_at_end(&console->debugger);
    Sight sight;
    if (!sight_parse(&sight, lexer) ||
        !export_has_start(&(Export){.timeline = &console->debugger.timeline, .error = lexer->error}))
        return false;
    if (untried && (unrun || sight.kind == SIGHT_TEXT))
        return FAIL(lexer->error, "%s",
                    unrun ? "nothing has been sent yet. Type `continue` first."
                          : "lcdsim must first know what your driver sends. Type that, such as `init 4bit` "
                            "and `print \"Hello\"`, and then ask again.");
    Timeline *stand_in = mem_zeroed(sizeof *stand_in);
    if (untried)
        make_stand_in(stand_in, &machine->board.hardware);
    Rerun rerun = {.timeline = untried ? stand_in : &console->debugger.timeline,
                   .go_on = keep_looking,
                   .context = console};
    if (suspects_find(&console->suspects, &rerun, console->roms, &sight)) {
        REPLY(console, "%s",
              untried ? "Nothing has been sent, so this is for a right driver on four wires.\n"
              : unrun ? "This is for the run so far; `continue` sends the rest.\n"
                      : "");
        Machine *settled = machine_settled_copy(
            machine, debugger_at_end(&console->debugger) ? DIAG_ALL : DIAG_ALL & ~DIAGS_AT_END);
        suspects_describe(&console->reply, &console->suspects, &sight, settled);
        free(settled);
    } else {
        console->suspects.count = 0;
        REPLY(console, "Interrupted before every fault was tried.\n");
    }
    if (console->suspects.count && console->settings.interactive)
        text_put(&console->reply, STYLE_DIM,
                 console_has_file(console) && !console->tutorial.on
                     ? "To see one, type `restart`, its command, and `continue`.\n"
                     : "To see one, type its command, and send the same again from `init` on.\n");
    rerun_free(&rerun);
    timeline_free(stand_in);
    free(stand_in);
    return true;
}

static Buffer describe_activity(const Console *console, const Machine *machine) {
    Firmware *firmware = console_firmware(console);
    Buffer activity = {0};
    if (firmware)
        firmware_describe_activity(firmware, machine->board.now_ns, &activity);
    return activity;
}

static void search_wanted(const Console *console, const Machine *machine, const Wanted *wanted,
                          Answers *answers) {
    Machine *settled = machine_settled_copy(machine, DIAG_ALL & ~DIAGS_AT_END);
    Buffer activity = describe_activity(console, machine);
    wanted_search(answers, wanted,
                  &(Evidence){&console->debugger.timeline, settled, buffer_string(&activity)});
    buffer_free(&activity);
    free(settled);
}

void explain_failed_check(Console *console, const Machine *machine, const Op *op, Text *text) {
    enum { MOST_EXPLAINED = 8 };
    Wanted wanted;
    Answers answers;
    if (console->tutorial.on || machine->board.harness.hidden || machine->failed > MOST_EXPLAINED ||
        !wanted_of_check(&wanted, op, &machine->board.hardware.module))
        return;
    search_wanted(console, machine, &wanted, &answers);
    if (!answers.count)
        return;
    wanted_describe(text, &answers.items[0], "   ", console_program(console));
    if (!console->refilling && console->answers.count < MOST_ANSWERS)
        console->answers.items[console->answers.count++] = answers.items[0];
}

static bool why_wanted(Console *console, Lexer *lexer) {
    const Machine *machine = console_machine(console);
    const Answers *answers = &console->answers;
    Wanted wanted;
    if (!wanted_parse(&wanted, lexer, &machine->board))
        return false;
    if (machine->board.harness.hidden)
        return FAIL(lexer->error,
                    "the wires are hidden, so there is only the glass to go by. Try `why seen`.");
    if (!machine->pulses && console_has_file(console) && !debugger_at_end(&console->debugger))
        return FAIL(lexer->error, "nothing has been sent yet. Type `continue` first.");
    search_wanted(console, machine, &wanted, &console->answers);
    for (size_t i = 0; i < answers->count; i++)
        wanted_describe(&console->reply, &answers->items[i], label_printf("%zu. ", i + 1).s,
                        console_program(console));
    REPLY(console, "%s",
          answers->are_more ? "There is more, which may follow from these.\n"
          : answers->count  ? ""
                            : "That is what the glass shows. If a real module shows something else, type "
                              "that: why seen \"ROW 1\" \"ROW 2\"\n");
    return true;
}

bool run_why(Console *console, Lexer *lexer) {
    const Machine *machine = console_machine(console);
    Position position;
    if (lexer_accept(lexer, "seen") == 0)
        return why_seen(console, lexer);
    if (lexer_accept(lexer, "wanted") == 0)
        return why_wanted(console, lexer);
    if (lexer_done(lexer)) {
        const DiagSet early = DIAG_ALL & ~(DIAG_BIT(DIAG_NIBBLE_SLIP) | DIAG_BIT(DIAG_PARTIAL_GLYPH) |
                                           DIAG_BIT(DIAG_LEFTOVER_TEXT));
        Machine *settled =
            machine_settled_copy(machine, debugger_at_end(&console->debugger) ? DIAG_ALL : early);
        Buffer activity = describe_activity(console, machine);
        why_glass(&console->reply, &console->debugger.timeline, settled, buffer_string(&activity));
        buffer_free(&activity);
        free(settled);
        return true;
    }
    if (lexer->token.kind == TOKEN_STRING ||
        word_index(lexer->token.text, lexer->token.length, "blank|blocks") >= 0)
        return FAIL(lexer->error,
                    "to say what a real module shows, type: why seen %.*s\nFor what you meant to see, use "
                    "`why wanted`.",
                    (int)MIN(lexer->end - lexer->start, 200), lexer->start);
    if (!lexer_position(lexer, &machine->board.hardware.module, &position) || !lexer_finish(lexer))
        return false;
    why_position(&console->reply, machine, console_program(console), position);
    return true;
}
