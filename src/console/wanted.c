/* The search of `why wanted`, which also explains a check that has failed. */
#include "console/core.h"

#include <stdlib.h>

Buffer console_activity(const Console *console, const Machine *machine) {
    Firmware *firmware = console_firmware(console);
    Buffer activity = {0};
    if (firmware)
        firmware_describe_activity(firmware, machine->board.now_ns, &activity);
    return activity;
}

void console_search_wanted(const Console *console, const Machine *machine, const Wanted *wanted,
                           Answers *answers) {
    Machine *settled = machine_settled_copy(machine, diags_but(OF_END));
    Buffer activity = console_activity(console, machine);
    wanted_search(answers, wanted,
                  &(Evidence){&console->debugger.timeline, settled, buffer_string(&activity),
                              console_firmware(console)});
    buffer_free(&activity);
    free(settled);
}

void explain_failed_check(Console *console, const Machine *machine, const Op *op, Text *text) {
    enum { MOST_EXPLAINED = 8 };
    Wanted wanted;
    Answers answers;
    if (console->tutorial.on || machine->board.harness.hidden ||
        machine->failed > (console->settings.marked ? 1 : MOST_EXPLAINED) ||
        !wanted_of_check(&wanted, op, &machine->board.hardware.module))
        return;
    console_search_wanted(console, machine, &wanted, &answers);
    if (!answers.count)
        return;
    wanted_describe(text, &answers.items[0], "   ", console_program(console));
    if (!console->refilling && console->answers.count < MOST_ANSWERS)
        console->answers.items[console->answers.count++] = answers.items[0];
}
