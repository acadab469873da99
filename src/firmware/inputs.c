/* What the user does to a running firmware: its inputs, and taking back its future. */
#include "firmware/state.h"

void firmware_cut(Firmware *firmware, const Machine *now) {
    Live *live = &firmware->rig.live;
    FirmwareInput *inputs = BUFFER_ITEMS(&live->inputs, FirmwareInput);
    size_t kept = 0;
    bool has_lost_input = false;
    for (size_t i = 0; i < BUFFER_COUNT(&live->inputs, FirmwareInput); i++)
        if (inputs[i].tick < now->ticks)
            inputs[kept++] = inputs[i];
        else
            has_lost_input = true;
    buffer_truncate(&live->inputs, kept * sizeof *inputs);
    parts_cut(firmware, now);
    if (has_lost_input || live->taped_ns > now->board.now_ns)
        past_cut(&firmware->past, now->board.now_ns);
    if (live->taped_ns <= now->board.now_ns)
        return;
    /* What is still to come at this very instant belongs to every future. */
    Op op = {.next = now->cursors[TRACK_LOADED].offset};
    uint64_t end;
    do {
        end = op.next;
        program_read(live->tape, end, &op);
    } while (op.kind != OP_EDGE || !op.delay_ns);
    program_truncate(live->tape, end, 0);
    /* The complaints that are still to come may be others now. */
    trial_stop(&firmware->trial);
    firmware->trial.showing.complaints =
        diags_common(firmware->trial.showing.complaints, now->checker.log.raised);
    firmware->has_suggested_keypad &= diag_was_raised(&now->checker.log, DIAG_NO_ANSWER);
    live->tape->ready = program_end(live->tape);
    for (OpenInput *open = live->open_inputs.all; open < live->open_inputs.all + ALL_INPUTS; open++)
        open->kind = open->first_ns > now->board.now_ns ? OPEN_NONE : open->kind;
    live->taped_ns = now->board.now_ns;
    monitor_cut(&firmware->monitor, live->taped_ns);
}

void firmware_add_input(Firmware *firmware, const FirmwareInput *input) {
    Buffer *all = &firmware->rig.live.inputs;
    buffer_add(all, input, sizeof *input);
    firmware->scouted_ns = 0;
    /* A run that has only been looked at may have gone past this moment. */
    firmware->past.is_stale |= firmware->rig.live.is_scouting;
    FirmwareInput *inputs = BUFFER_ITEMS(all, FirmwareInput);
    for (size_t i = BUFFER_COUNT(all, FirmwareInput) - 1; i && inputs[i - 1].ns > input->ns; i--) {
        inputs[i] = inputs[i - 1];
        inputs[i - 1] = *input;
    }
    if (input->kind == INPUT_PART)
        parts_foresee(firmware, input);
}

bool firmware_input_at(const Firmware *firmware, size_t index, FirmwareInput *input) {
    if (index >= BUFFER_COUNT(&firmware->rig.live.inputs, FirmwareInput))
        return false;
    *input = BUFFER_ITEMS(&firmware->rig.live.inputs, FirmwareInput)[index];
    return true;
}

uint64_t firmware_last_input_ns(const Firmware *firmware) {
    const size_t count = BUFFER_COUNT(&firmware->rig.live.inputs, FirmwareInput);
    return count ? BUFFER_ITEMS(&firmware->rig.live.inputs, FirmwareInput)[count - 1].ns : 0;
}

bool firmware_find_pin(const Firmware *firmware, Span name, int *pin, Error *error) {
    const Device *device = &firmware->rig.device;
    *pin = pinout_find(device->pinout, name);
    if (!device_has_pin(device, *pin))
        return FAIL(error, "%s has no pin '%.*s'. %s%s", device->title.s, (int)MIN(span_length(name), 40),
                    name.at, device->pinout->naming,
                    span_length(name) > 3 ? " No part has an input with that name either; `part` lists them."
                                          : "");
    const Part *part = part_set_on_pin(&firmware->rig.parts, *pin);
    if (part)
        return FAIL(error, "%s is wired to the %s. `part` shows the commands for that part.",
                    device_pin_name(device, *pin).s, part->name.s);
    return *pin >= ADC_ONLY || !firmware->rig.live.slots[*pin] ||
           FAIL(error, "%s is wired to the module. `wire` puts a fault on such a line.",
                device_pin_name(device, *pin).s);
}
