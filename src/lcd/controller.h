/* One HD44780: its registers, both RAMs, the busy flag and the 4-bit phase.
 *
 * The whole state is one struct without pointers, so a snapshot is an assignment. It acts on E pulses
 * and says what each did. Scanning the glass is glass.h's job; bus timing is judged by check/.
 * Not modelled: the delay (tADD) between BF falling and AC changing. */
#ifndef LCDSIM_LCD_CONTROLLER_H
#define LCDSIM_LCD_CONTROLLER_H

#include "base/hints.h"
#include "lcd/chip.h"
#include "lcd/instruction.h"

/* DDRAM has room for the WS0010's two lines of 64. The other chips use its first 80 cells. */
enum { DDRAM_SIZE = 128, CGRAM_SIZE = 64, LINE_SIZE = 40, LONG_LINE_SIZE = 64 };

/* What later chips add. It is all zero on an HD44780. */
typedef struct {
    /* st7032.c */
    unsigned is : 1, dh : 1, at_icons : 1, icons : 1, bias : 1, booster : 1, follower : 1;
    unsigned frame : 3, gain : 3, contrast : 6;
    /* ws0010.c */
    unsigned is_oled : 1, ft : 2, graphics : 1, unpowered : 1;
    unsigned settled : 1; /* another instruction has followed the function set */
    unsigned zeros : 3;   /* nibbles of 0 in a row */
} Extras;

typedef struct {
    uint8_t ac;
    uint8_t shift; /* places to the left, 0 to 79 */
    bool cgram;    /* which RAM AC points into */
    bool dl, n, f, d, c, b, id, s;
    bool ac_unknown; /* a capture began after AC was last set: data has nowhere to go */
    Extras extra;
} Registers;

typedef struct {
    Registers reg;
    uint8_t ir, dr;
    bool half;             /* the first pulse of a 4-bit transfer has come */
    bool half_rs, half_rw; /* its control lines */
    uint8_t half_db;       /* its data, in the high bits */
    bool half_unseen;      /* it came before a capture began, so its byte cannot be known */
    bool shift_stuck;      /* hd44780a: the next Home will restore the shift */
    uint64_t busy_until;
    uint8_t ddram[DDRAM_SIZE], cgram[CGRAM_SIZE];
} Controller;

typedef struct {
    uint64_t rise_ns, fall_ns;
    uint8_t db;
    bool rs, rw;
} Pulse;

typedef enum { OUTCOME_DONE, OUTCOME_HALF, OUTCOME_DROPPED, OUTCOME_UNPOWERED } Outcome;

static inline bool outcome_is_loss(Outcome outcome) {
    return outcome == OUTCOME_DROPPED || outcome == OUTCOME_UNPOWERED;
}

/* Something out of the ordinary that decided a transfer's result. */
typedef enum {
    QUIRK_NONE,
    QUIRK_NO_INSTRUCTION,
    QUIRK_BAD_ADDRESS,
    QUIRK_DATA_LOST,
    QUIRK_CGRAM_CURSOR,
    QUIRK_SHIFT_STUCK,
    QUIRK_IGNORED,        /* ws0010: a function set that came too late */
    QUIRK_RESYNCHRONISED, /* ws0010: by the fifth nibble of 0 */
} Quirk;

typedef struct {
    Outcome outcome;
    Instruction instruction;
    Quirk quirk;
    Registers before;
    uint32_t duration_ns; /* for which it leaves the controller busy */
    uint8_t byte;         /* the whole byte written or read; for a pulse that completes none, DB */
    uint8_t db;           /* what was on DB as E fell, whoever drove it */
    uint8_t destroyed;    /* hd44780a: a bit for each of controller_fragile_address() that lost data */
    bool second;          /* it came while a half was pending */
    bool slipped;         /* and its RS or R/W differed from that half's */
} Effect;

/* How a later chip differs. The HD44780's own code knows no more of it than this. */
struct Extension {
    void (*reset)(Controller *controller);
    /* Before each pulse that is not lost; may be NULL. True if that is all that the pulse does. */
    bool (*pulse)(Controller *controller, const Pulse *pulse, Effect *effect);
    /* Before each transfer is carried out. True if that is all that the transfer does. */
    bool (*execute)(Controller *controller, Effect *effect);
};
extern const Extension st7032_extension, ws0010_extension;
/* The ST7032's drive voltage. */
int32_t st7032_v0_mv(const Registers *reg, uint32_t vdd_mv);

/* The internal reset of a good power-on. */
void controller_reset(Controller *controller, const Chip *chip, uint64_t now_ns);
/* What a failed reset leaves. */
void controller_scramble(Controller *controller, const Chip *chip, uint32_t seed);
void controller_pulse(Controller *controller, const Chip *chip, const Pulse *pulse, Effect *effect);
/* What it drives onto DB during a read whose E rose at `rise_ns`. */
uint8_t controller_output(const Controller *controller, bool rs, uint64_t rise_ns);
uint32_t controller_duration_ns(const Chip *chip, Instruction instruction);
/* The four addresses (index 0 to 3) that Home destroys on an hd44780a. */
uint8_t controller_fragile_address(bool n, int index);

/* The index into `ddram` of an address, or -1 if there is no such cell. */
int ddram_cell(const Registers *reg, unsigned address);
uint8_t ddram_address(const Registers *reg, int cell);
/* As instruction_decode(), in the table of instructions that is selected. */
Instruction registers_decode(const Registers *reg, bool rs, bool rw, uint8_t byte);

/* The cells of half of DDRAM, which is a line in two-line mode. */
static inline int registers_half(const Registers *reg) {
    return reg->extra.is_oled ? LONG_LINE_SIZE : LINE_SIZE;
}
/* The line that a DDRAM cell is in: 0, or 1 for the second half in two-line mode. */
static inline int ddram_line(const Registers *reg, int cell) {
    return reg->n && cell >= registers_half(reg);
}

/* The cells that a line has, and shifts round. */
static inline int registers_line(const Registers *reg) {
    return registers_half(reg) * (reg->n ? 1 : 2);
}

/* The 5x10 font is in use: F has no effect with two lines. */
static inline bool registers_tall(const Registers *reg) {
    return reg->f && !reg->n && !reg->extra.dh;
}

/* The CGRAM address of the first row that a code from 00 to 0F shows. */
static inline uint8_t cgram_glyph_address(const Registers *reg, unsigned code) {
    return (uint8_t)(registers_tall(reg) ? (code >> 1 & 3) * 16 : (code & 7) * 8);
}

static inline int cgram_glyph_rows(const Registers *reg) {
    return registers_tall(reg) ? 11 : 8;
}

/* The display shift as places to the left; negative when it is nearer to say right. */
int registers_shift(const Registers *reg);

#endif
