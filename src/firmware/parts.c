/* A firmware's parts, as the console sees them. */
#include "firmware/state.h"

#include <stdlib.h>

/* The running part may be at a later moment, so this gives its inputs to a new one. */
void parts_foresee(Firmware *firmware, const FirmwareInput *input) {
    const Part *part = &firmware->rig.parts.parts[input->part];
    const FirmwareInput *inputs = BUFFER_ITEMS(&firmware->rig.live.inputs, FirmwareInput);
    void *state = part_new_state(part);
    for (size_t i = 0; i < BUFFER_COUNT(&firmware->rig.live.inputs, FirmwareInput); i++)
        if (inputs[i].kind == INPUT_PART && inputs[i].part == input->part && inputs[i].ns <= input->ns)
            part->kind->take_input(state, inputs[i].ns, inputs[i].index, inputs[i].value);
    const PartReading reading = {input->tick + 1, input->ns, input->part,
                                 part->kind->describe(state, input->ns)};
    buffer_add(&firmware->rig.live.readings, &reading, sizeof reading);
    free(state);
}

static bool is_past(const PartReading *reading, const Machine *now) {
    return reading->ticks <= now->ticks && reading->ns <= now->board.now_ns;
}

void parts_cut(Firmware *firmware, const Machine *now) {
    Buffer *all = &firmware->rig.live.readings;
    PartReading *readings = BUFFER_ITEMS(all, PartReading);
    size_t kept = 0;
    for (size_t i = 0; i < BUFFER_COUNT(all, PartReading); i++)
        if (is_past(&readings[i], now))
            readings[kept++] = readings[i];
    buffer_truncate(all, kept * sizeof *readings);
}

bool firmware_view_part(const Firmware *firmware, size_t index, const Machine *now, PartView *view) {
    if (index >= firmware->rig.parts.count)
        return false;
    const Part *part = &firmware->rig.parts.parts[index];
    const PartReading *readings = BUFFER_ITEMS(&firmware->rig.live.readings, PartReading);
    size_t count = BUFFER_COUNT(&firmware->rig.live.readings, PartReading);
    while (count && (readings[count - 1].part != index || !is_past(&readings[count - 1], now)))
        count--;
    *view = (PartView){part->name,
                       count                  ? readings[count - 1].value
                       : part->kind->describe ? part->kind->describe(part->state, 0)
                                              : (Label){""},
                       part->keys, part->keys_in_row, part->kind->inputs ? part->kind->inputs : ""};
    return true;
}

bool firmware_parse_input(const Firmware *firmware, Lexer *lexer, FirmwareInput *input, uint64_t *busy_ns) {
    const PartKind *kind = firmware->rig.parts.parts[input->part].kind;
    if (!kind->parse_input(lexer, input->index, &input->value))
        return false;
    *busy_ns = kind->input_ns * (uint64_t)llabs(input->value);
    return true;
}

const char *firmware_suggested_parts(const Firmware *firmware) {
    return buffer_string(&firmware->suggested_parts);
}

void firmware_list_part_kinds(Buffer *text) {
    for (size_t i = 0; part_kind_at(i); i++)
        buffer_printf(text, "  part %s%s%s\n", part_kind_at(i)->name, *part_kind_at(i)->usage ? " " : "",
                      part_kind_at(i)->usage);
}
