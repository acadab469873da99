/* A whole module on the bench: its controllers, its wires and pins, its supply, and the simulated time. */
#ifndef LCDSIM_LCD_BOARD_H
#define LCDSIM_LCD_BOARD_H

#include "lcd/controller.h"
#include "lcd/harness.h"
#include "lcd/module.h"
#include "lcd/rom.h"

enum { BOARD_GOOD_V0_MV = 500, BOARD_USUAL_VDD_MV = 5000, BOARD_COLOURED = 1 << 24 };
/* Power that is off for less than this defeats the internal reset (Sharp, Table 11). */
#define BOARD_POWER_OFF_NS MS

/* What the user chose. */
typedef struct {
    Module module;
    const Chip *chip; /* NULL: the module's own, or else the default */
    const Rom *rom;   /* the one in use: that which was chosen, or else the chip's own */
    const Rom *chosen_rom;
    const Rom *const *built_in; /* by RomId; those of the chip must have been read */
    uint32_t fosc_hz;           /* 0: the chip's own */
    uint32_t vdd_mv;
} Hardware;

typedef enum { PART_MODULE, PART_CHIP, PART_ROM, PART_FOSC, PART_VDD, PART_COUNT } HardwarePart;
#define HARDWARE_PART_NAMES "module|chip|rom|fosc|vdd"

void hardware_take(Hardware *hardware, const Hardware *from, HardwarePart part);
const Chip *hardware_chip(const Hardware *hardware);
/* For the hardware that a script's text is spelt for: a WS0010 is taken to get each function set of a `cmd`.
 */
void hardware_follow_instruction(Hardware *hardware, uint8_t instruction);
/* The table that a chosen ROM stands for, or 0. */
unsigned hardware_font_table(const Hardware *hardware);
/* Sets `rom` for that table. */
void hardware_select_chosen_rom(Hardware *hardware);

/* How a run finds the module. */
typedef enum { START_POWER_ON, START_RESET, START_4BIT, START_8BIT } StartMode;
#define START_NAMES "power-on|reset|4bit|8bit"

/* Whether the module has been initialised already. */
static inline bool start_is_running(StartMode mode) {
    return mode == START_4BIT || mode == START_8BIT;
}

typedef struct {
    StartMode mode;
    bool half[MODULE_MAX_UNITS]; /* in the middle of a byte */
    bool ac_unknown;
} Start;

typedef struct {
    Hardware hardware;
    Chip chip; /* its figures at this clock and supply */
    Controller units[MODULE_MAX_UNITS];
    uint64_t now_ns;
    uint64_t power_ns; /* when the power last changed */
    uint64_t ready_ns; /* when the host's wait after power-on is over */
    uint64_t rise_ns[MODULE_MAX_UNITS];
    Harness harness;
    Pins pins; /* at the module's end of it */
    int32_t v0_mv;
    uint32_t light_rgb; /* of a backlight whose colour the host sets: BOARD_COLOURED and 0xRRGGBB; or 0 */
    bool powered, backlight;
    bool serial; /* whole bytes reach the controller through its own I2C, so that DL means nothing */
} Board;

/* One E pulse on one controller, and what came of it. */
typedef struct {
    Pulse pulse;
    Effect effect;
    int unit;
} Strobe;

/* Puts in new hardware, freshly powered. Time runs on, and the wires stay as they are. */
void board_fit(Board *board, const Hardware *hardware);
void board_start(Board *board, const Start *start);
/* Returns whether the internal reset worked. */
bool board_power_on(Board *board);
void board_power_off(Board *board);
void board_glitch(Board *board, uint32_t seed);
/* A controller takes the pins as they are. Call it for each E that is about to fall. */
void board_latch(Board *board, int unit, Strobe *strobe);

static inline void board_set_pins(Board *board, Pins pins) {
    const int rising = pins & ~board->pins;
    if (rising & PIN_E1)
        board->rise_ns[0] = board->now_ns;
    if (rising & PIN_E2)
        board->rise_ns[1] = board->now_ns;
    board->pins = pins;
}

/* The pins as a probe sees them: during a read, DB is the controller's. */
Pins board_probe(const Board *board);
bool board_busy(const Board *board, int unit);

#endif
