/* The start and the end of a console, and the verdict on its run. */
#include "console/core.h"

#include <stdlib.h>

void console_start(Console *console, const Command *commands, const Settings *settings,
                   const Frontend *frontend, RomShelf *roms) {
    memset(console, 0, sizeof *console);
    console->commands = commands;
    console->settings = *settings;
    console->frontend = *frontend;
    console->roms = roms;
    console->display.width = 80;
    console->display.font_code = '0';
    console->display.repertoire.unicode = true;
    console->display.edit_slot = NOT_GIVEN;
    console->command.origin.name = "";
    console->debugger.listener =
        (Listener){console, TICK_DIAG | TICK_NOTICE | (frontend->record ? TICK_PULSE : 0U), announce_tick,
                   console_go_on};
    console->debugger.timeline.limit_bytes = console_history_limit(console);
    timeline_reset(&console->debugger.timeline, &settings->hardware, settings->ignored);
}

void console_free(Console *console) {
    for (size_t i = 0; i < BUFFER_COUNT(&console->typing.sources, char *); i++)
        free(BUFFER_ITEMS(&console->typing.sources, char *)[i]);
    Buffer *const buffers[] = {&console->loaded.path,    &console->loaded.name,    &console->loaded.tried,
                               &console->typing.sources, &console->command.repeat, &console->command.question,
                               &console->typing.arrays,  &console->replay.inputs};
    for (size_t i = 0; i < COUNT_OF(buffers); i++)
        buffer_free(buffers[i]);
    strings_free(&console->replay.part_names);
    strings_free(&console->display.values);
    text_free(&console->reply);
    compiler_free(&console->typing.compiler);
    debugger_free(&console->debugger);
}

void console_finish(Console *console) {
    Machine *machine = &console->debugger.timeline.now.machine;
    const size_t before = machine->checker.log.count;
    machine->checker.here.time_ns = machine->board.now_ns;
    machine_finish(machine, console_source(console).is_endless    ? FINISH_RUNNING
                            : debugger_at_end(&console->debugger) ? FINISH_RUN
                                                                  : FINISH_LINE);
    announce_last_diags(console, before);
}

bool console_has_failed(const Console *console, Level level) {
    const Machine *machine = console_machine(console);
    return console->verdicts.check_failed || verdicts_stand(&console->verdicts, machine, level) ||
           machine->failed || diag_faults(&machine->checker.log, level);
}
