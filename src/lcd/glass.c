#include "lcd/glass.h"

int glass_cell(const Board *board, Spot spot) {
    const Registers *reg = &board->units[spot.unit].reg;
    const int size = registers_line(reg);
    return spot.line && !reg->n ? -1 : spot.line * size + (spot.offset + reg->shift) % size;
}

bool glass_locate(const Board *board, int unit, int cell, Position *position) {
    const Registers *reg = &board->units[unit].reg;
    const int half = registers_half(reg), line = ddram_line(reg, cell);
    /* This runs for every character written, and most are not shifted, which saves a division. */
    const Spot spot = {
        unit, line, reg->shift ? (cell + 2 * half - reg->shift) % registers_line(reg) : cell - line * half};
    return cell >= 0 && cell < 2 * half && module_position(&board->hardware.module, spot, position);
}

int glass_code(const Board *board, Position position) {
    const Spot spot = module_spot(&board->hardware.module, position);
    const Controller *controller = &board->units[spot.unit];
    const int cell = glass_cell(board, spot);
    return board->powered && controller->reg.d && cell >= 0 ? controller->ddram[cell] : GLASS_NO_CODE;
}

uint32_t glass_character(const Board *board, Position position) {
    const int code = glass_code(board, position);
    return code == GLASS_NO_CODE ? ' ' : rom_character(board->hardware.rom, (uint8_t)code);
}

bool glass_cursor(const Board *board, int unit, Position *position) {
    const Registers *reg = &board->units[unit].reg;
    return !reg->ac_unknown && glass_locate(board, unit, ddram_cell(reg, reg->ac), position);
}

bool glass_blinks(const Board *board) {
    Position position;
    for (int unit = 0; unit < board->hardware.module.units && board->powered; unit++)
        if (board->units[unit].reg.d && board->units[unit].reg.b && glass_cursor(board, unit, &position))
            return true;
    return false;
}

static uint8_t common_dots(const Board *board, Spot spot, int common, bool blink_dark) {
    const Controller *controller = &board->units[spot.unit];
    const Registers *reg = &controller->reg;
    const int height = cgram_glyph_rows(reg);
    common /= reg->extra.dh && !reg->n ? 2 : 1;
    const int row = common % height;
    spot.line = common / height;
    const int cell = glass_cell(board, spot);
    if (!board->powered || !reg->d || cell < 0)
        return 0;
    const bool at_cursor = !reg->ac_unknown && cell == ddram_cell(reg, reg->ac);
    if (at_cursor && ((reg->b && blink_dark) || (reg->c && row == height - 1)))
        return 0x1F;
    const uint8_t code = controller->ddram[cell];
    if (code < ROM_FIRST_CODE)
        return controller->cgram[cgram_glyph_address(reg, code) + row] & 0x1F;
    return row < ROM_ROWS ? board->hardware.rom->dots[code][row] : 0;
}

void glass_dots(const Board *board, Position position, bool blink_dark, uint8_t rows[GLASS_MAX_CELL_HEIGHT]) {
    const Module *module = &board->hardware.module;
    const Spot spot = module_spot(module, position);
    for (int row = 0; row < GLASS_MAX_CELL_HEIGHT; row++)
        rows[row] = row < module->cell_height ? common_dots(board, spot, spot.line * 8 + row, blink_dark) : 0;
}

int32_t glass_v0_mv(const Board *board, int unit) {
    const Registers *reg = &board->units[unit].reg;
    const int32_t drive_mv = st7032_v0_mv(reg, board->hardware.vdd_mv), blank_mv = 2 * GLASS_BLANK_V0_MV;
    if (board->chip.family == FAMILY_ST7032)
        return drive_mv < GLASS_LEAST_DRIVE_MV  ? blank_mv
               : drive_mv > GLASS_MOST_DRIVE_MV ? 0
                                                : BOARD_GOOD_V0_MV;
    if (reg->extra.is_oled)
        return reg->extra.unpowered || reg->extra.graphics ? blank_mv : BOARD_GOOD_V0_MV;
    return board->v0_mv;
}

Shade glass_shade(const Board *board, Position position) {
    const Module *module = &board->hardware.module;
    const Spot spot = module_spot(module, position);
    const Registers *reg = &board->units[spot.unit].reg;
    const int32_t v0 = glass_v0_mv(board, spot.unit);
    if (!board->powered || v0 > GLASS_BLANK_V0_MV)
        return (Shade){0, 0};
    Shade shade = {v0 <= 800 ? SHADE_FULL : v0 <= 1150 ? 2 : 1, 0};
    if (glass_cell(board, spot) < 0)
        return shade;
    /* One-line mode doubles the duty, so a glass that is set up for two lines is overdriven. */
    const bool overdriven = module->lines == 2 && !reg->n && chip_has_v0_pin(&board->chip);
    if (v0 < GLASS_DARK_V0_MV)
        shade.haze = SHADE_FULL;
    else if (overdriven && v0 <= 800)
        shade.haze = reg->d ? 1 : 2;
    else if (v0 < 300)
        shade.haze = 1;
    return shade;
}

bool glass_shows(const Board *board, const uint8_t *codes, size_t length) {
    const Module *module = &board->hardware.module;
    for (int row = 0; row < module->rows; row++)
        for (int column = 0; (size_t)column + length <= (size_t)module->columns; column++) {
            size_t same = 0;
            while (same < length && glass_code(board, (Position){row, column + (int)same}) == codes[same])
                same++;
            if (same == length)
                return true;
        }
    return false;
}

bool glass_is_blank(const Board *board) {
    for (Position at = {0, 0}; at.row < board->hardware.module.rows; at.row++)
        for (at.column = 0; at.column < board->hardware.module.columns; at.column++)
            if (glass_code(board, at) != ' ' && glass_code(board, at) != GLASS_NO_CODE)
                return false;
    return true;
}
