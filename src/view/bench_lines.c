#include "view/bench_lines.h"

#include "base/words.h"

#include <inttypes.h>

bool hardware_is_chosen(const Hardware *hardware, HardwarePart part) {
    const bool chosen[] = {true, hardware->chip != NULL,
                           hardware->chosen_rom &&
                               (hardware->chosen_rom->path || hardware->chosen_rom->id != ROM_A00 ||
                                hardware_chip(hardware)->rom != ROM_A00),
                           hardware->fosc_hz != 0, hardware->vdd_mv != BOARD_USUAL_VDD_MV};
    return chosen[part];
}

void hardware_command(Buffer *line, const Board *board, HardwarePart part) {
    const Hardware *hardware = &board->hardware;
    const Rom *rom = hardware->chosen_rom ? hardware->chosen_rom : hardware->rom;
    buffer_printf(line, "%s ", word_at(HARDWARE_PART_NAMES, (int)part).s);
    if (part == PART_MODULE || part == PART_CHIP)
        buffer_printf(line, "%s", part == PART_MODULE ? hardware->module.name : board->chip.name);
    else if (part == PART_ROM && rom->path)
        buffer_printf(line, "\"%s\"", rom->path);
    else if (part == PART_ROM)
        buffer_printf(line, "%s", rom_is_hitachis(rom->id) ? rom->name : word_at(ROM_NAMES, (int)rom->id).s);
    else
        buffer_printf(line, "%s", label_milli(part == PART_FOSC ? board->chip.fosc_hz : hardware->vdd_mv).s);
}

Label colour_command(const Board *board) {
    return label_printf("backlight rgb %02X %02X %02X", (uint8_t)(board->light_rgb >> 16),
                        (uint8_t)(board->light_rgb >> 8), (uint8_t)board->light_rgb);
}

bool bench_command(Buffer *line, const Board *board, const Op *op) {
    Start start;
    uint32_t seed;
    Wire wire;
    switch (op->kind) {
    case OP_HARDWARE:
        hardware_command(line, board, (HardwarePart)op->arg);
        return true;
    case OP_START:
        OP_DATA(op, start);
        buffer_printf(line, "start %s%s%s%s", word_at(START_NAMES, (int)start.mode).s,
                      start.half[0] ? " half" : "", start.half[1] ? " half2" : "",
                      start.ac_unknown ? " unaddressed" : "");
        return true;
    case OP_POWER:
        OP_DATA(op, seed);
        buffer_printf(line, "power %s",
                      op->arg == POWER_GLITCH ? label_printf("glitch %" PRIu32, seed).s
                      : op->arg == POWER_ON   ? "on"
                                              : "off");
        return true;
    case OP_CONTRAST:
        buffer_printf(line, "contrast %s", label_milli(board->v0_mv).s);
        return true;
    case OP_WIRE:
        OP_DATA(op, wire);
        buffer_printf(line, "%s", wire_command(wire).s);
        return true;
    case OP_BACKLIGHT:
        if (op->size)
            buffer_printf(line, "%s", colour_command(board).s);
        return op->size;
    case OP_READY:
        buffer_printf(line, "ready");
        return true;
    default:
        return false;
    }
}
