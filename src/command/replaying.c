/* `replay`, which gives a firmware that has been read again the keys and inputs that it had before. */
#include "command/handlers.h"

static bool is_for_part(const FirmwareInput *input) {
    return input->kind == INPUT_PART || input->kind == INPUT_PART_KEY;
}

/* Those of an earlier run are kept until there are new ones, so that two edits in a row lose nothing. */
void replay_keep_inputs(Console *console) {
    Replay *replay = &console->replay;
    const Firmware *firmware = console_firmware(console);
    Buffer inputs = {0};
    FirmwareInput input;
    PartView part;
    for (size_t i = 0; firmware && firmware_input_at(firmware, i, &input); i++)
        if (input.kind != INPUT_BENCH && input.tick < console_machine(console)->ticks)
            buffer_add(&inputs, &input, sizeof input);
    if (!inputs.length)
        return;
    buffer_free(&replay->inputs);
    strings_free(&replay->part_names);
    *replay = (Replay){inputs, .end_ns = debugger_now_ns(&console->debugger)};
    /* A run that is to meet the same stop between two ticks must get past it. */
    replay->end_ns += replay->end_ns > console_machine(console)->board.now_ns ? MS : 0;
    for (size_t i = 0; console_view_part(console, i, &part); i++)
        strings_add(&replay->part_names, "%s", part.name.s);
}

/* The inputs of one typed line have the same tick. */
static bool starts_line(const FirmwareInput *inputs, size_t index) {
    for (size_t i = index; i--;)
        if (inputs[i].tick == inputs[index].tick)
            return false;
    return true;
}

void replay_offer(Console *console) {
    const Buffer *inputs = &console->replay.inputs;
    size_t lines = 0;
    for (size_t i = 0; i < BUFFER_COUNT(inputs, FirmwareInput); i++)
        lines += starts_line(BUFFER_ITEMS(inputs, FirmwareInput), i);
    if (lines && console_firmware(console))
        text_printf(&console->reply, STYLE_NOTE,
                    "Type `replay` to give it the same %zu input%s again, and run on to %s.\n", lines,
                    plural(lines), label_time(console->replay.end_ns).s);
}

static bool check_parts(const Console *console, Error *error) {
    const Replay *replay = &console->replay;
    const FirmwareInput *inputs = BUFFER_ITEMS(&replay->inputs, FirmwareInput);
    PartView part;
    for (const FirmwareInput *input = inputs; input < inputs + BUFFER_COUNT(&replay->inputs, FirmwareInput);
         input++)
        if (is_for_part(input) && (!console_view_part(console, input->part, &part) ||
                                   strcmp(part.name.s, replay->part_names.items[input->part]) != 0))
            return FAIL(error, "some of the inputs were for the %s, and the parts have changed since then.",
                        replay->part_names.items[input->part]);
    return true;
}

/* No breakpoint stops it before the last input, so that one step leads to where the user was. */
static Stop give_inputs(Console *console) {
    Debugger *debugger = &console->debugger;
    const FirmwareInput *inputs = BUFFER_ITEMS(&console->replay.inputs, FirmwareInput);
    const size_t count = BUFFER_COUNT(&console->replay.inputs, FirmwareInput);
    const Buffer breakpoints = debugger->breakpoints.items;
    Stop stop = STOP_ARRIVED;
    debugger->breakpoints.items = (Buffer){0};
    for (size_t first = 0; first < count && stop == STOP_ARRIVED; first++) {
        if (!starts_line(inputs, first))
            continue;
        stop = firmware_run_to(console, inputs[first].ns);
        const uint64_t tick = console_machine(console)->ticks;
        if (stop == STOP_ARRIVED)
            firmware_begin_inputs(console);
        for (size_t i = first; i < count && stop == STOP_ARRIVED; i++) {
            FirmwareInput input = inputs[i];
            input.tick = tick;
            if (inputs[i].tick == inputs[first].tick)
                firmware_add_input(console_firmware(console), &input);
        }
    }
    debugger->breakpoints.items = breakpoints;
    return stop;
}

bool run_replay(Console *console, Lexer *lexer) {
    if (!firmware_is_needed(console, lexer) || !lexer_finish(lexer))
        return false;
    if (!console->replay.inputs.length)
        return FAIL(lexer->error,
                    "there is nothing to replay. `reload` keeps the keys and inputs that came before it.");
    if ((console_machine(console)->board.now_ns || firmware_last_input_ns(console_firmware(console))) &&
        !console_restart(console, lexer->error))
        return false;
    if (!check_parts(console, lexer->error))
        return false;
    Stop stop = give_inputs(console);
    stop = stop == STOP_ARRIVED ? firmware_run_to(console, console->replay.end_ns) : stop;
    if (stop == STOP_ARRIVED)
        REPLY(console, "Replayed up to %s.\n", label_time(console_machine(console)->board.now_ns).s);
    lexer->error->text[0] = '\0';
    return announce_stop(console, stop);
}
