/* Modules: the size of the glass, and how its rows are wired to the controllers' lines. */
#ifndef LCDSIM_LCD_MODULE_H
#define LCDSIM_LCD_MODULE_H

#include "lcd/chip.h"

enum { MODULE_MAX_COLUMNS = 40, MODULE_MAX_ROWS = 4, MODULE_MAX_UNITS = 2 };

typedef enum { PALETTE_GREEN, PALETTE_BLUE, PALETTE_GREY, PALETTE_OLED } Palette;
#define PALETTE_NAMES "green|blue|grey|oled"

typedef struct {
    char name[16];
    int columns, rows;
    int cell_height; /* 8 dots, or 11 */
    int units;       /* controllers */
    int lines;       /* controller lines that the glass is wired to: 1 or 2 */
    int span;        /* characters of each line that are on the glass */
    Palette palette;
    const Chip *chip; /* what it is built with, or NULL for any */
} Module;

/* A character position, as the controller that drives it sees it. */
typedef struct {
    int unit, line, offset;
} Spot;

/* Rows and columns count from 0 in the code, and from 1 wherever the user sees them. */
typedef struct {
    int row, column;
} Position;

typedef struct {
    const char *name, *size, *chip;
    Palette palette;
    const char *summary;
} ModuleEntry;

/* The modules known by name; NULL past the last. module_find() also takes other widths. */
const ModuleEntry *module_entry(size_t index);
bool module_find(Module *module, const char *name);
Spot module_spot(const Module *module, Position position);
bool module_position(const Module *module, Spot spot, Position *position);
/* The DDRAM address that shows there while the display is not shifted. */
uint8_t module_address(const Module *module, Position position);
/* The part of the glass that a controller's second line feeds, in words: "row 2". */
const char *module_second_line(const Module *module, int unit);

#endif
