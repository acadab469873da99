/* `why` in all its forms, and the same search for a check that has failed. */
#include "command/handlers.h"

#include "advise/origin.h"
#include "advise/why.h"
#include "base/words.h"
#include "export/export.h"

#include <stdlib.h>

static bool keep_looking(void *context) {
    const Frontend *frontend = &((const Console *)context)->frontend;
    return !frontend->go_on || frontend->go_on(frontend->context, "Trying each fault. Ctrl-C stops.");
}

/* With no traffic to go by, a blank glass or blocks can still be explained, for any ordinary driver. */
static void make_stand_in(Timeline *timeline, const Hardware *hardware) {
    Program *program = &timeline->programs[TRACK_LOADED];
    timeline->limit_bytes = HISTORY_LIMIT_BYTES;
    timeline_reset(timeline, hardware, DIAGS_NONE);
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
    if (sight.unreadable && !sight.readable) {
        console->suspects.count = 0;
        REPLY(console, "Almost any fault gives characters that cannot be read, so that is no evidence. Type "
                       "some that you can "
                       "read, or the codes of their shapes, as in \"\\xB1\\xDC\"; `show font` has them.\n");
        return true;
    }
    Timeline *stand_in = mem_zeroed(sizeof *stand_in);
    if (untried)
        make_stand_in(stand_in, &machine->board.hardware);
    Rerun rerun = {.timeline = untried ? stand_in : &console->debugger.timeline,
                   .go_on = keep_looking,
                   .context = console};
    if (suspects_find(&console->suspects, &rerun, console->roms, &sight, console_firmware(console))) {
        REPLY(console, "%s",
              untried ? "Nothing has been sent, so this is for a right driver on four wires.\n"
              : unrun ? "This is for the run so far; `continue` sends the rest.\n"
                      : "");
        Machine *settled = machine_settled_copy(
            machine, debugger_at_end(&console->debugger) ? diags_all() : diags_but(OF_END));
        suspects_describe(&console->reply, &console->suspects, &sight, settled, console_program(console));
        free(settled);
    } else {
        console->suspects.count = 0;
        REPLY(console, "Interrupted before every fault was tried.\n");
    }
    if (console->suspects.count && console->settings.interactive)
        text_put(&console->reply, STYLE_DIM,
                 console_has_file(console) && !console->tutorial.on
                     ? "To see one of these faults, type `restart`, then its command, and then `continue`.\n"
                     : "To see one of these faults, type its command, and then send your text again, "
                       "starting with `init`.\n");
    rerun_free(&rerun);
    timeline_free(stand_in);
    free(stand_in);
    return true;
}

static bool why_wanted(Console *console, Lexer *lexer) {
    const Machine *machine = console_machine(console);
    const Answers *answers = &console->answers;
    Wanted wanted;
    if (!wanted_parse(&wanted, lexer, &machine->board))
        return false;
    if (machine->board.harness.hidden)
        return FAIL(lexer->error, "the wires are hidden, so you can only look at the glass. Try `why seen`.");
    if (!machine->pulses && console_has_file(console) && !debugger_at_end(&console->debugger))
        return FAIL(lexer->error, "nothing has been sent yet. Type `continue` first.");
    console_search_wanted(console, machine, &wanted, &console->answers);
    for (size_t i = 0; i < answers->count; i++)
        wanted_describe(&console->reply, &answers->items[i], label_printf("%zu. ", i + 1).s,
                        console_program(console));
    REPLY(console, "%s",
          answers->are_more ? "There are more differences. They may go away when you mend these.\n"
          : answers->count  ? ""
                            : "That is what the glass shows. If a real module shows something else, type "
                              "that: why seen \"ROW 1\" \"ROW 2\"\n");
    if (!answers->count)
        why_glyphs(&console->reply, machine, console_program(console));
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
        const DiagSet early =
            diags_without(diags_all(), DIAGS(DIAG_NIBBLE_SLIP, DIAG_PARTIAL_GLYPH, DIAG_LEFTOVER_TEXT));
        Machine *settled =
            machine_settled_copy(machine, debugger_at_end(&console->debugger) ? diags_all() : early);
        Buffer activity = console_activity(console, machine);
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
