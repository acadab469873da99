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
    DIAG_COUNT
} DiagId;

/* A bit for each DiagId. */
typedef uint64_t DiagSet;
_Static_assert(DIAG_COUNT < 64, "a DiagSet has no room for so many ids");
#define DIAG_BIT(id) ((DiagSet)1 << (id))
#define DIAG_ALL (DIAG_BIT(DIAG_COUNT) - 1)

/* Those that explain others, which are then their echoes. */
#define DIAGS_OF_CAUSE                                                                                       \
    (DIAG_BIT(DIAG_STUCK_LINE) | DIAG_BIT(DIAG_CROSSED_LINES) | DIAG_BIT(DIAG_NIBBLE_ORDER) |                \
     DIAG_BIT(DIAG_E_GLITCH) | DIAG_BIT(DIAG_WRONG_ADAPTER) | DIAG_BIT(DIAG_PIN_TAKEN) |                     \
     DIAG_BIT(DIAG_PIN_INPUT))
#define DIAGS_OF_EDGES                                                                                       \
    (DIAG_BIT(DIAG_E_PULSE) | DIAG_BIT(DIAG_E_CYCLE) | DIAG_BIT(DIAG_DATA_SETUP) |                           \
     DIAG_BIT(DIAG_DATA_HOLD) | DIAG_BIT(DIAG_ADDRESS_HOLD) | DIAG_BIT(DIAG_ADDRESS_SETUP))
/* Those that a slower host would not have. */
#define DIAGS_OF_TIMING (DIAGS_OF_EDGES | DIAG_BIT(DIAG_BUSY_WRITE) | DIAG_BIT(DIAG_INIT_WAIT))
/* Those that say how a capture was read. */
#define DIAGS_OF_READING                                                                                     \
    (DIAG_BIT(DIAG_CAPTURE_PINS) | DIAG_BIT(DIAG_CAPTURE_START) | DIAG_BIT(DIAG_CAPTURE_RATE) |              \
     DIAG_BIT(DIAG_CAPTURE_CUT) | DIAG_BIT(DIAG_FIRMWARE_SETUP))
/* Those that are about the program, whatever is on the bus. */
#define DIAGS_OF_FIRMWARE                                                                                    \
    (DIAG_BIT(DIAG_FIRMWARE_CRASH) | DIAG_BIT(DIAG_WATCHDOG_RESET) | DIAG_BIT(DIAG_FIRMWARE_STUCK) |         \
     DIAG_BIT(DIAG_PRINTF_FLOAT) | DIAG_BIT(DIAG_NOT_SIMULATED) | DIAG_BIT(DIAG_NO_ANSWER) |                 \
     DIAG_BIT(DIAG_NEEDS_PULL_UP) | DIAG_BIT(DIAG_JTAG_PINS))
/* Those that damaged bytes can lead to. */
#define DIAGS_OF_DAMAGE                                                                                      \
    (DIAG_ALL &                                                                                              \
     ~(DIAGS_OF_CAUSE | DIAGS_OF_EDGES | DIAGS_OF_READING | DIAGS_OF_FIRMWARE | DIAG_BIT(DIAG_NO_POWER) |    \
       DIAG_BIT(DIAG_CONTRAST) | DIAG_BIT(DIAG_NO_TRAFFIC) | DIAG_BIT(DIAG_LONG_ESCAPE)))

typedef struct {
    const char *name;
    Level level;
    const char *summary;
    const char *story; /* for `explain`: the cause, the datasheet's figures, the cure */
} DiagInfo;

const DiagInfo *diag_info(DiagId id);
bool diag_find(const char *name, size_t length, DiagId *id, Error *error);
const char *level_name(Level level);

#endif
