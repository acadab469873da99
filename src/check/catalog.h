/* Every diagnostic that lcdsim can raise. The names are released: add, but never rename. */
#ifndef LCDSIM_CHECK_CATALOG_H
#define LCDSIM_CHECK_CATALOG_H

#include "base/label.h"

typedef enum { LEVEL_NOTE, LEVEL_WARNING, LEVEL_ERROR } Level;

typedef enum {
    DIAG_BUSY_WRITE,
    DIAG_NIBBLE_SLIP,
    DIAG_BUS_WIDTH,
    DIAG_NO_POWER,
    DIAG_E_PULSE,
    DIAG_E_CYCLE,
    DIAG_DATA_SETUP,
    DIAG_DATA_HOLD,
    DIAG_ADDRESS_HOLD,
    DIAG_STUCK_LINE,
    DIAG_CROSSED_LINES,
    DIAG_NIBBLE_ORDER,
    DIAG_E_GLITCH,
    DIAG_WRONG_ADAPTER,
    DIAG_PIN_TAKEN,
    DIAG_PIN_INPUT,
    DIAG_FIRMWARE_CRASH,
    DIAG_ADDRESS_SETUP,
    DIAG_INIT_WAIT,
    DIAG_NO_INIT,
    DIAG_LINE_MODE,
    DIAG_DISPLAY_OFF,
    DIAG_BAD_ADDRESS,
    DIAG_STALE_READ,
    DIAG_CGRAM_TEXT,
    DIAG_PARTIAL_GLYPH,
    DIAG_UNDEFINED_GLYPH,
    DIAG_CONTROL_CHAR,
    DIAG_UTF8_TEXT,
    DIAG_LONG_ESCAPE,
    DIAG_OFF_SCREEN,
    DIAG_CHIP_DEFECT,
    DIAG_WRONG_TABLE,
    DIAG_CONTRAST,
    DIAG_NO_TRAFFIC,
    DIAG_WATCHDOG_RESET,
    DIAG_FIRMWARE_STUCK,
    DIAG_PRINTF_FLOAT,
    DIAG_SLOW_CLOCK,
    DIAG_ROW_OVERFLOW,
    DIAG_ROW_OFFSET,
    DIAG_LATE_FUNCTION_SET,
    DIAG_CURSOR_IN_CGRAM,
    DIAG_BLANK_CHAR,
    DIAG_UNDEFINED_BEHAVIOUR,
    DIAG_LEFTOVER_TEXT,
    DIAG_FLICKER,
    DIAG_RAW_NUMBER,
    DIAG_BACKLIGHT_OFF,
    DIAG_GLYPH_REPLACED,
    DIAG_LINE_OVERFLOW,
    DIAG_READ_MISMATCH,
    DIAG_MODULE_SIZE,
    DIAG_NOT_SIMULATED,
    DIAG_NO_ANSWER,
    DIAG_NEEDS_PULL_UP,
    DIAG_JTAG_PINS,
    DIAG_CAPTURE_PINS,
    DIAG_CAPTURE_START,
    DIAG_CAPTURE_RATE,
    DIAG_CAPTURE_CUT,
    DIAG_FIRMWARE_SETUP,
    DIAG_RAM_FULL,
    DIAG_NO_SUCH_PIN,
    DIAG_MISSING_WIRE,
    DIAG_I2C_CLOCK,
    DIAG_COUNT
} DiagId;

/* The groups that an id may be in. It is in those that its row of the catalogue names, and in no other. */
enum {
    OF_CAUSE = 1 << 0,    /* it explains others, which are then its echoes */
    OF_DAMAGE = 1 << 1,   /* damaged bytes can lead to it */
    OF_EDGES = 1 << 2,    /* a limit on the edges of the bus was broken */
    OF_TIMING = 1 << 3,   /* a slower host would not have it */
    OF_READING = 1 << 4,  /* it says how a capture or a firmware was read */
    OF_RUN = 1 << 5,      /* it is a verdict on a whole run */
    OF_END = 1 << 6,      /* it waits for the end, as the next line could still overturn it */
    OF_GLASS = 1 << 7,    /* `why` tells of it until the next Clear */
    OF_POWER_ON = 1 << 8, /* `why` tells of it until the module next gets its power */
    OF_STOP = 1 << 9,     /* the program does not go on after it */
    OF_CODES = 1 << 10    /* it is about which codes were sent as text */
};

typedef struct {
    const char *name;
    Level level;
    unsigned groups;
    const char *summary;
    const char *story; /* for `explain`: the cause, the datasheet's figures, the cure */
} DiagInfo;

const DiagInfo *diag_info(DiagId id);
bool diag_find(const char *name, size_t length, DiagId *id, Error *error);
const char *level_name(Level level);

static inline bool diag_is(DiagId id, unsigned groups) {
    return diag_info(id)->groups & groups;
}

#endif
