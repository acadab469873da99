#include "lcd/board.h"

const Chip *hardware_chip(const Hardware *hardware) {
    return hardware->chip ? hardware->chip : hardware->module.chip ? hardware->module.chip : chip_default();
}

static bool is_font_table(const Rom *rom) {
    return rom && !rom->path && rom_is_font_table(rom->id);
}

unsigned hardware_font_table(const Hardware *hardware) {
    return is_font_table(hardware->chosen_rom) ? hardware->chosen_rom->id - ROM_FT0 : 0;
}

/* Sets `rom`. `table` is the WS0010's FT. */
static void hardware_select_rom(Hardware *hardware, unsigned table) {
    const RomId own = hardware_chip(hardware)->rom;
    if (hardware->chosen_rom && !(own == ROM_FT0 && is_font_table(hardware->chosen_rom)))
        hardware->rom = hardware->chosen_rom;
    else if (hardware->built_in)
        hardware->rom = hardware->built_in[own == ROM_FT0 ? own + table : own];
}

void hardware_select_chosen_rom(Hardware *hardware) {
    hardware_select_rom(hardware, hardware_font_table(hardware));
}

void hardware_follow_instruction(Hardware *hardware, uint8_t instruction) {
    if (instruction >> 5 == 1 && rom_is_font_table(hardware->rom->id))
        hardware_select_rom(hardware, instruction & 3U);
}

void hardware_take(Hardware *hardware, const Hardware *from, HardwarePart part) {
    switch (part) {
    case PART_MODULE:
        hardware->module = from->module;
        break;
    case PART_CHIP:
        hardware->chip = from->chip;
        break;
    case PART_ROM:
        hardware->chosen_rom = from->chosen_rom;
        break;
    case PART_FOSC:
        hardware->fosc_hz = from->fosc_hz;
        break;
    default:
        hardware->vdd_mv = from->vdd_mv;
        break;
    }
    hardware_select_chosen_rom(hardware);
}

static void power_up(Board *board) {
    board->powered = true;
    board->power_ns = board->now_ns;
    board->ready_ns = board->now_ns + board->chip.power_wait_ns;
    for (int unit = 0; unit < MODULE_MAX_UNITS; unit++)
        controller_reset(&board->units[unit], &board->chip, board->now_ns);
    hardware_select_rom(&board->hardware, 0);
}

void board_fit(Board *board, const Hardware *hardware) {
    const Chip *chip = hardware_chip(hardware);
    *board = (Board){
        .hardware = *hardware,
        .chip =
            chip_at_conditions(chip, hardware->fosc_hz ? hardware->fosc_hz : chip->fosc_hz, hardware->vdd_mv),
        .now_ns = board->now_ns,
        .harness = board->harness,
        .pins = harness_carry(&board->harness, PIN_DB, false),
        .v0_mv = BOARD_GOOD_V0_MV,
        .backlight = true,
        .serial = chip->family == FAMILY_AIP31068,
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
        controller->reg.d = controller->reg.id = true;
        /* As Sitronix's own example leaves it. */
        if (board->chip.family == FAMILY_ST7032)
            controller->reg.extra =
                (Extras){.booster = true, .follower = true, .frame = 4, .gain = 2, .contrast = 40};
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
    controller_scramble(&board->units[0], &board->chip, seed);
    controller_scramble(&board->units[1], &board->chip, ~seed);
}

static void keep_whole_bytes(const Board *board, Controller *controller) {
    if (board->serial) {
        controller->reg.dl = true;
        controller->half = false;
    }
}

void board_latch(Board *board, int unit, Strobe *strobe) {
    const Pins pins = board->pins;
    strobe->unit = unit;
    strobe->pulse.rise_ns = board->rise_ns[unit];
    strobe->pulse.fall_ns = board->now_ns;
    strobe->pulse.db = (uint8_t)pins;
    strobe->pulse.rs = pins & PIN_RS;
    strobe->pulse.rw = pins & PIN_RW;
    if (!board->powered) {
        strobe->effect = (Effect){.outcome = OUTCOME_UNPOWERED, .byte = (uint8_t)pins, .db = (uint8_t)pins};
        return;
    }
    Controller *controller = &board->units[unit];
    keep_whole_bytes(board, controller);
    controller_pulse(controller, &board->chip, &strobe->pulse, &strobe->effect);
    keep_whole_bytes(board, controller);
    if (controller->reg.extra.is_oled && !unit)
        hardware_select_rom(&board->hardware, controller->reg.extra.ft);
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
