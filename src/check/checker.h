/* The checker watches what the hardware did and raises diagnostics. It never changes the hardware.
 *
 * It reports causes and not their echoes: once bytes are being garbled, what they happen to mean is not
 * judged. Some verdicts wait for the transfers that follow, and check_settle() forces them. */
#ifndef LCDSIM_CHECK_CHECKER_H
#define LCDSIM_CHECK_CHECKER_H

#include "check/diag.h"
#include "lcd/board.h"

/* What the host meant by the pulse it is sending, where that is known. */
typedef struct {
    uint8_t wires; /* data lines in use: 4, 8, or 0 for unknown */
    bool whole;    /* it is part of a whole transfer of `byte` */
    uint8_t byte;
    bool paced;      /* the host timed it from the datasheet */
    bool deliberate; /* lcdsim chose the byte: goto, glyph, init */
    bool translated; /* it is a ROM code, from `print` */
    bool sensed;     /* a captured read: DB holds the real module's answer */
} Intent;

/* An interval on the bus that was too short. */
typedef struct {
    DiagId id;
    uint64_t from_ns, to_ns;
    uint32_t limit_ns; /* 0: none was */
} Breach;

typedef struct {
    /* When each last happened, as bus_stamp() gives it. */
    uint64_t control, data_high, data_low, fall[MODULE_MAX_UNITS];
    Pins latched[MODULE_MAX_UNITS]; /* the data lines that the last fall read */
    Breach breach;                  /* the latest */
} BusWatch;

typedef enum { GARBLE_NONE, GARBLE_SLIP, GARBLE_WIDTH, GARBLE_NOISE } Garble;

typedef struct {
    Instruction instruction; /* INSTRUCTION_NONE: the internal reset */
    Place place;
    uint32_t duration_ns;
} Work;

/* Two halves that did not belong together. */
typedef struct {
    Place place, half_place;
    bool rs, rw, half_rs, half_rw;
} Slip;

/* A function set that changed N or F in use, unless it turns out to open a recovery sequence. */
typedef struct {
    Place place;
    uint8_t byte; /* 0: there is none */
    Registers before;
} LateSet;

typedef struct {
    Work work;       /* what last made the controller busy */
    bool ready_seen; /* the host has read BF=0 since, or has already sent its next pulse */
    Garble garble;   /* why bytes are not what the host means */
    Place garble_place;
    bool spoiled;        /* an instruction was lost or garbled, so odd settings are no news */
    bool reset_failed;   /* and no recovery since */
    bool used;           /* a pulse has come since power-on */
    bool reset_polled;   /* before that, the host read BF=0 */
    bool last_rs;        /* of the last transfer */
    bool low_lines_move; /* DB0-3 have changed between writes in 4-bit mode */
    uint8_t last_db;
    Place width_place; /* the function set that last changed DL */
    Place half_place;
    bool half_rs, half_rw;

    unsigned threes; /* pulses of 0011 in a row: the recovery sequence */
    Place three_place;
    uint64_t three_gap_ns;
    bool waits_kept;
    LateSet late;
    struct {
        Place place, after;
        uint64_t gap_ns, needed_ns;
    } short_wait;

    bool slip_pending; /* it may yet turn out to open a recovery sequence */
    Slip slip;
    bool lost_pending; /* the first half of a byte was dropped */
    Pulse lost;
    Place lost_place;
} ProtocolWatch;

/* A run of bytes above 7F, as UTF-8 would read it. */
typedef struct {
    unsigned length, characters, missing;
    uint32_t character, first;
    bool invalid, certain, exotic, unfamiliar, beside_ascii;
    bool has_vacant;
    uint8_t vacant;
    Place place;
} HighRun;

typedef struct {
    bool written[DDRAM_SIZE]; /* by the host, since the last Clear */
    bool unseen[DDRAM_SIZE];  /* text that has not been on the glass, nor read back */
    Place origin[DDRAM_SIZE];
    Place cleared, shifted, display_set, function_set;
    bool scrolls; /* the display has been shifted since Clear, or may have been */
    bool in_use, dr_loaded, dark_text;
    Place dark_place, previous_place;
    Instruction previous;
    int previous_cell; /* that the last transfer wrote, or -1 */
    uint8_t previous_code;
    HighRun high;
    bool row_offset_armed;
} TextWatch;

typedef struct {
    uint64_t written; /* a bit for each CGRAM byte */
    unsigned rows;    /* in this run of writes */
    uint8_t start, last_letter;
    bool descending, only_rows, after_glyph, is_text, follows_slot_0, wrapped;
    Place place, addressed;
    uint16_t undefined; /* a bit for each code on the glass whose glyph may be on the way */
    Place undefined_place[ROM_FIRST_CODE];
    uint64_t undefined_since_ns;
} GlyphWatch;

/* Which addresses a capture uses, for guessing its module. */
typedef struct {
    int widest;
    bool row_at_10, row_at_14, scrolls, two_lines;
} SizeWatch;

typedef struct {
    ProtocolWatch protocol;
    TextWatch text;
    GlyphWatch glyphs;
} UnitWatch;

typedef struct {
    /* Set by the owner before each call. */
    Place here;
    Intent intent;
    /* Set by the owner for a capture. */
    bool captured, guess_size;
    uint32_t resolution_ns; /* the sample period, or 0 for exact times */

    bool past_unknown;
    Place power_place;
    BusWatch bus;
    SizeWatch size;
    UnitWatch units[MODULE_MAX_UNITS];
    DiagLog log;
} Checker;

/* How a pulse counts. Two dropped halves make one lost transfer. */
typedef struct {
    bool completes;
    uint8_t byte;
} Tally;

typedef enum { PAST_RESET, PAST_FAILED_RESET, PAST_UNKNOWN } Past;

/* After the board was powered or started. */
void check_power(Checker *checker, Past past);
void check_contrast(Checker *checker, const Board *board);
/* Before the board's pins change to `pins`. */
void check_edge(Checker *checker, const Board *board, Pins pins);
/* After a pulse. */
Tally check_pulse(Checker *checker, const Board *board, const Strobe *strobe);
/* Gives those of the waiting verdicts that are in `which`. */
RARE void check_settle(Checker *checker, const Board *board, DiagSet which);

/* Verdicts on a whole run. */
#define DIAGS_OF_THE_RUN (DIAG_BIT(DIAG_DISPLAY_OFF) | DIAG_BIT(DIAG_OFF_SCREEN) | DIAG_BIT(DIAG_MODULE_SIZE))
/* Those, and the verdicts that the next line could still overturn. */
#define DIAGS_AT_END                                                                                         \
    (DIAGS_OF_THE_RUN | DIAG_BIT(DIAG_PARTIAL_GLYPH) | DIAG_BIT(DIAG_NIBBLE_SLIP) |                          \
     DIAG_BIT(DIAG_LATE_FUNCTION_SET))

bool check_glyph_defined(const GlyphWatch *watch, const Registers *reg, uint8_t code);

#endif
