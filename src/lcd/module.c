#include "lcd/module.h"

#include "base/words.h"

#include <string.h>

static const ModuleEntry entries[] = {
    {"8x2", NULL, NULL, PALETTE_GREEN, "rows at 00 and 40; any width from 8 to 40 works"},
    {"16x2", NULL, NULL, PALETTE_GREEN, "rows at 00 and 40; the default"},
    {"20x2", NULL, NULL, PALETTE_GREEN, "rows at 00 and 40"},
    {"24x2", NULL, NULL, PALETTE_GREEN, "rows at 00 and 40"},
    {"40x2", NULL, NULL, PALETTE_GREEN, "rows at 00 and 40"},
    {"16x1", NULL, NULL, PALETTE_GREEN, "one row from 00; any width from 8 to 40 works"},
    {"16x1-split", NULL, NULL, PALETTE_GREEN, "one row made of 00-07 and 40-47; needs two-line mode"},
    {"16x1-5x10", NULL, NULL, PALETTE_GREEN, "one row of cells eleven dots high"},
    {"16x4", NULL, NULL, PALETTE_GREEN, "rows at 00, 40, 10 and 50"},
    {"20x4", NULL, NULL, PALETTE_GREEN, "rows at 00, 40, 14 and 54"},
    {"40x4", NULL, NULL, PALETTE_GREEN, "two controllers: E1 for rows 1-2, E2 for rows 3-4"},
    {"lm161", "16x1", "hd44780", PALETTE_GREEN, "Sharp 16x1"},
    {"lm161-split", "16x1-split", "hd44780", PALETTE_GREEN, "Sharp 16x1, addressed as two halves"},
    {"lm162", "16x2", "hd44780", PALETTE_GREEN, "Sharp 16x2"},
    {"lm202", "20x2", "hd44780", PALETTE_GREEN, "Sharp 20x2"},
    {"lm402", "40x2", "hd44780", PALETTE_GREEN, "Sharp 40x2"},
    {"lm20a21", "20x2", "hd44780", PALETTE_GREY, "Sharp 20x2, dark blue on grey"},
    {"lc0821", "8x2", "ks0066", PALETTE_GREEN, "8x2 with a KS0066"},
    {"grove", "16x2", "aip31068", PALETTE_GREY,
     "Grove's and DFRobot's 16x2 on I2C, with or without an RGB light"},
    {"aqm0802", "8x2", "st7032", PALETTE_GREY, "8x2 with an ST7032 on I2C"},
    {"aqm1602", "16x2", "st7032", PALETTE_GREY, "16x2 with an ST7032 on I2C"},
    {"weh001602", "16x2", "ws0010", PALETTE_OLED, "Winstar's 16x2 OLED"},
};

const ModuleEntry *module_entry(size_t index) {
    return index < COUNT_OF(entries) ? &entries[index] : NULL;
}

static bool parse_size(Module *module, const char *size) {
    int columns = 0;
    for (; is_digit(*size) && columns <= MODULE_MAX_COLUMNS; size++)
        columns = columns * 10 + (*size - '0');
    if (columns < 8 || columns > MODULE_MAX_COLUMNS)
        return false;
    enum { ONE_ROW, SPLIT, TALL, TWO_ROWS, FOUR_ROWS };
    const int shape = word_index(size, strlen(size), "x1|x1-split|x1-5x10|x2|x4");
    if (shape < 0 || (shape == SPLIT && columns % 2))
        return false;
    module->columns = columns;
    module->rows = shape == FOUR_ROWS ? 4 : shape == TWO_ROWS ? 2 : 1;
    module->cell_height = shape == TALL ? 11 : 8;
    module->units = columns * module->rows > 80 ? 2 : 1;
    module->lines = shape == ONE_ROW || shape == TALL ? 1 : 2;
    module->span = columns * module->rows / module->units / module->lines;
    return true;
}

bool module_find(Module *module, const char *name) {
    const size_t length = strlen(name);
    Module found = {0};
    if (length >= sizeof found.name)
        return false;
    for (size_t i = 0; i < length; i++)
        found.name[i] = lower(name[i]);
    for (size_t i = 0; i < COUNT_OF(entries); i++)
        if (entries[i].size && strcmp(found.name, entries[i].name) == 0) {
            name = entries[i].size;
            found.chip = chip_find(entries[i].chip, strlen(entries[i].chip));
            found.palette = entries[i].palette;
        }
    if (!parse_size(&found, name))
        return false;
    *module = found;
    return true;
}

Spot module_spot(const Module *module, Position position) {
    if (module->rows == 1)
        return (Spot){0, position.column / module->span, position.column % module->span};
    if (module->units == 2)
        return (Spot){position.row / 2, position.row % 2, position.column};
    return (Spot){0, position.row % 2, position.row / 2 * module->columns + position.column};
}

bool module_position(const Module *module, Spot spot, Position *position) {
    if (spot.line >= module->lines || spot.offset >= module->span)
        return false;
    if (module->rows == 1)
        *position = (Position){0, spot.line * module->span + spot.offset};
    else if (spot.offset < module->columns)
        *position = (Position){spot.unit * 2 + spot.line, spot.offset};
    else
        *position = (Position){2 + spot.line, spot.offset - module->columns};
    return true;
}

uint8_t module_address(const Module *module, Position position) {
    const Spot spot = module_spot(module, position);
    return (uint8_t)(spot.line * 0x40 + spot.offset);
}

const char *module_second_line(const Module *module, int unit) {
    if (module->units > 1)
        return unit ? "row 4" : "row 2";
    return module->rows == 1 ? "the right half" : module->rows == 2 ? "row 2" : "rows 2 and 4";
}
