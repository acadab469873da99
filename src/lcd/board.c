#include "lcd/board.h"

void hardware_take(Hardware *hardware, const Hardware *from, HardwarePart part) {
    switch (part) {
    case PART_MODULE:
        hardware->module = from->module;
        break;
    case PART_CHIP:
        hardware->chip = from->chip;
        break;
    case PART_ROM:
        hardware->rom = from->rom;
        break;
    case PART_FOSC:
        hardware->fosc_hz = from->fosc_hz;
        break;
    default:
        hardware->vdd_mv = from->vdd_mv;
        break;
    }
}

static void power_up(Board *board) {
    board->powered = true;
    board->power_ns = board->now_ns;
    board->ready_ns = board->now_ns + board->chip.power_wait_ns;
    for (int unit = 0; unit < MODULE_MAX_UNITS; unit++)
        controller_reset(&board->units[unit], board->now_ns);
}

void board_fit(Board *board, const Hardware *hardware) {
    const Chip *chip = hardware->chip ? hardware->chip : hardware->module.chip;
    if (!chip)
        chip = chip_default();
    *board = (Board){
        .hardware = *hardware,
        .chip =
            chip_at_conditions(chip, hardware->fosc_hz ? hardware->fosc_hz : chip->fosc_hz, hardware->vdd_mv),
        .now_ns = board->now_ns,
        .harness = board->harness,
        .pins = harness_carry(&board->harness, PIN_DB, false),
        .v0_mv = BOARD_GOOD_V0_MV,
        .backlight = true,
    };
    power_up(board);
}

void board_start(Board *board, const Start *start) {
    power_up(board);
    if (start->mode == START_POWER_ON)
        return;
    board->ready_ns = board->now_ns;
    for (int unit = 0; unit < MODULE_MAX_UNITS; unit++) {
        Controller *controller = &board->units[unit];
        controller->busy_until = 0;
        if (start->mode == START_RESET)
            continue;
        controller->reg.dl = start->mode == START_8BIT;
        controller->reg.n = board->hardware.module.lines == 2;
        controller->reg.f = board->hardware.module.cell_height > 8;
        controller->reg.d = true;
        controller->reg.ac_unknown = start->ac_unknown;
        controller->half = controller->half_unseen = start->half[unit] && !controller->reg.dl;
    }
}

bool board_power_on(Board *board) {
    if (board->powered)
        return true;
    if (board->now_ns - board->power_ns < BOARD_POWER_OFF_NS) {
        board_glitch(board, 1);
        return false;
    }
    power_up(board);
    return true;
}

void board_power_off(Board *board) {
    if (board->powered)
        board->power_ns = board->now_ns;
    board->powered = false;
}

void board_glitch(Board *board, uint32_t seed) {
    power_up(board);
    controller_scramble(&board->units[0], seed);
    controller_scramble(&board->units[1], ~seed);
}

void board_latch(Board *board, int unit, Strobe *strobe) {
    const Pins pins = board->pins;
    strobe->unit = unit;
    strobe->pulse = (Pulse){board->rise_ns[unit], board->now_ns, (uint8_t)pins, pins & PIN_RS, pins & PIN_RW};
    if (board->powered)
        controller_pulse(&board->units[unit], &board->chip, &strobe->pulse, &strobe->effect);
    else
        strobe->effect = (Effect){.outcome = OUTCOME_UNPOWERED, .byte = (uint8_t)pins, .db = (uint8_t)pins};
}

Pins board_probe(const Board *board) {
    const Pins pins = board->pins;
    for (int unit = 0; unit < board->hardware.module.units; unit++)
        if (board->powered && pins & PIN_RW && pins & PIN_E1 << unit)
            return (Pins)((pins & ~PIN_DB) |
                          controller_output(&board->units[unit], pins & PIN_RS, board->rise_ns[unit]));
    return pins;
}

bool board_busy(const Board *board, int unit) {
    return board->powered && board->now_ns < board->units[unit].busy_until;
}
