/* The checker watches what the hardware did and raises diagnostics. It never changes the hardware.
 *
 * It reports causes and not their echoes: once the halves are out of step, what bytes happen to mean is not
 * judged, and what follows from a faulty wire is folded under it. Some verdicts wait for the transfers that
 * follow, and check_settle() forces them. */
#ifndef LCDSIM_CHECK_CHECKER_H
#define LCDSIM_CHECK_CHECKER_H

#include "check/diag.h"
#include "check/probes.h"
#include "lcd/board.h"
#include "traffic/foreign.h"
#include "traffic/reading.h"

/* What the host meant by the pulse it is sending, where that is known. */
typedef struct {
    uint8_t wires; /* data lines in use: 4, 8, or 0 for unknown */
    bool whole;    /* it is part of a whole transfer of `byte` */
    uint8_t byte;
    bool paced;      /* the host timed it from the datasheet */
    bool deliberate; /* lcdsim chose the byte: goto, glyph, init */
    bool translated; /* it is a ROM code, from `print` */
    bool flag_only;  /* of that answer, only DB7 can be believed */
    bool sensed;     /* a captured read: DB holds the real module's answer */
} Intent;

/* In an exported VCD: that the host is on four wires, and then those flags. */
#define INTENT_FLAG_NAMES "narrow|whole|paced|deliberate|translated|sensed|flag-only"

/* An interval on the bus that was too short. */
typedef struct {
    DiagId id;
    uint64_t from_ns, to_ns;
    uint32_t limit_ns; /* 0: none was */
} TimingViolation;

typedef struct {
    /* When each last happened, as bus_stamp() gives it. */
    uint64_t any, control, data_high, data_low, fall[MODULE_MAX_UNITS];
    Pins latched[MODULE_MAX_UNITS]; /* the data lines that the last fall read */
    TimingViolation violation;      /* the latest */
} BusCheck;

typedef enum { GARBLE_NONE, GARBLE_SLIP, GARBLE_WIDTH, GARBLE_NOISE } Garble;

typedef struct {
    Instruction instruction; /* INSTRUCTION_NONE: the internal reset */
    Place place;
    uint32_t duration_ns;
} BusyCause;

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
    BusyCause work;  /* what last made the controller busy */
    bool ready_seen; /* the host has read BF=0 since, or has already sent its next pulse */
    Garble garble;   /* why bytes are not what the host means */
    Place garble_place;
    bool slip_seen;      /* since then, halves that differ in RS or R/W have been joined */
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
    uint64_t taken_ns; /* when the last pulse that was not lost came */
    Place lost_place;
} ProtocolCheck;

/* A run of bytes above 7F, as UTF-8 would read it. */
typedef struct {
    unsigned length, missing;     /* its bytes; those that its last character still needs */
    unsigned characters, russian; /* how many are whole; those whose bytes are Russian in the Cyrillic ROM */
    uint32_t character, first;
    bool invalid;      /* as UTF-8 */
    bool certain;      /* a byte is no kana or Cyrillic letter in this ROM */
    bool exotic;       /* a character is neither Latin nor in this ROM */
    bool unfamiliar;   /* a character is not one that people often send, such as ° or Ω */
    bool beside_ascii; /* a letter or digit stands before or after it */
    bool has_vacant;   /* the ROM has nothing at one of its bytes, which is `vacant` */
    uint8_t vacant;
    Place place;
} HighRun;

/* A run of writes that has gone on from the end of a line in mid-text. */
typedef struct {
    bool has_crossed;
    Place place; /* of the first character beyond */
    int line;    /* that this went to */
} Overflow;

typedef struct {
    bool written[DDRAM_SIZE]; /* by the host, since the last Clear */
    bool unseen[DDRAM_SIZE];  /* text that has not been on the glass, nor read back */
    bool spilled[DDRAM_SIZE]; /* text that ran on from the other line has been there since the last Clear */
    Place origin[DDRAM_SIZE];
    Place cleared, shifted, display_set, function_set;
    bool scrolls; /* the display has been shifted since Clear, or may have been */
    bool in_use, dr_loaded, dark_text;
    Place dark_place, previous_place;
    Instruction previous;
    int previous_cell; /* that the last transfer wrote, or -1 */
    uint8_t previous_code;
    uint8_t last_code; /* under 20, whatever came after it */
    unsigned sweep;    /* how many such codes in a row have each been next to the one before */
    HighRun high;
    bool row_offset_armed;
    Overflow overflow;
} TextCheck;

/* One of CGRAM's eight slots. */
typedef struct {
    uint8_t rows[8], old_rows[8];
    Place drawn, old_drawn; /* the last row's write; and that of the glyph before, if it was never shown */
    bool is_unshown;        /* it is whole, and no glyph has been written to DDRAM since */
    bool text_has_come;     /* since it was drawn */
} SlotCheck;

typedef struct {
    SlotCheck slots[8];
    bool has_fresh_slots; /* some may be unshown */
    uint64_t written;     /* a bit for each CGRAM byte */
    unsigned rows;        /* in this run of writes */
    uint8_t start, last_letter;
    bool descending, only_rows, after_glyph, is_text, follows_slot_0, wrapped;
    Place place, addressed;
    uint16_t undefined; /* a bit for each code on the glass whose glyph may be on the way */
    Place undefined_place[ROM_FIRST_CODE];
    uint16_t numeric; /* those of them that stand where a number would */
    uint64_t undefined_since_ns;
} GlyphCheck;

/* Which addresses a capture uses, for guessing its module. */
typedef struct {
    int widest;
    uint8_t address;    /* the last instruction that set it */
    uint8_t next;       /* the address after the last character */
    bool starts_beyond; /* text has been sent to an address past column 16 */
    bool row_at_10, row_at_14, scrolls, two_lines;
} SizeCheck;

/* What the host meant to show, where that differs from what it drew. */
typedef struct {
    uint8_t codes[DDRAM_SIZE], under[DDRAM_SIZE]; /* each cell, and what its last write covered */
    uint8_t run_of[DDRAM_SIZE]; /* the cell, plus 1, at which the run of writes that reached it began */
    int run_start, run_length;
    bool run_covers; /* so far it lies on an earlier run from the same cell */
    Place run_place;
    struct {
        int start, tail, end; /* cells; `end` is 0 if there is none */
        Place place;
        uint64_t since_ns;
    } leftover;
    struct {
        uint8_t text[DDRAM_SIZE]; /* that the last Clear wiped */
        unsigned count;
        Place first;
        uint64_t clear_ns, written_ns, unfinished_ns;
    } redraws;
    Place dark_place; /* of the first of the latest writes that came with the light off */
} ContentCheck;

/* The latest pulses, in which the cause of bad traffic is looked for. */
typedef struct {
    TrafficPulse pulses[READING_MOST_PULSES]; /* a ring, as are the next two */
    Place places[READING_MOST_PULSES];
    Pins sent[READING_MOST_PULSES];
    uint64_t count, searched; /* pulses since the ring was emptied; how many of them have been searched */
    unsigned searches;
    Pins ever_high, ever_low, still; /* lines in this half of the ring; those that rested in the one before */
    size_t diags;                    /* how many there were when this half began */
    Pins damaged;                    /* lines that the bench's own faults have changed */
    Place damage_place;
    bool in_force; /* a cause has been reported, and is not known to be over */
    bool lasting;  /* it holds for the whole of a capture */
    bool of_bench, of_glitch;
    Pins stuck;
    Transactions i2c;
    Place i2c_place;
} CauseCheck;

/* The last instruction from the ST7032's second table, and the data that has followed it. */
typedef struct {
    uint8_t byte, first_row;
    unsigned rows;
    bool varied, has_bias;
    Place place;
} TableCheck;

typedef struct {
    TableCheck table;
    ContentCheck content;
    ProtocolCheck protocol;
    TextCheck text;
    GlyphCheck glyphs;
} UnitChecks;

typedef struct {
    /* Set by the owner before each call. */
    Place here;
    Intent intent;
    Pins sent; /* the host's own pins, while the wires are faulty */
    bool idle; /* set by the owner of a run whose glass is all that matters */
    /* Set by the owner for a capture. */
    bool captured, guess_size;
    bool at_console;        /* its messages are read there, and not in a shell */
    bool is_program;        /* the capture is a running firmware's */
    bool wiring_is_guessed; /* so no line is blamed for being stuck or crossed */
    bool causes_are_given;  /* in remarks, so that the traffic is not searched for one */
    uint32_t resolution_ns; /* the sample period, or 0 for exact times */
    Probes probes;
    bool starts_with_init; /* the program's library has init() in place of begin(columns, rows) */
    /* Set by the owner for a backpack. */
    bool has_light, light_when_low;
    uint8_t light_bit;

    bool past_unknown;
    Place power_place, last_transfer;
    BusCheck bus;
    SizeCheck size;
    CauseCheck cause;
    UnitChecks units[MODULE_MAX_UNITS];
    DiagLog log;
} Checker;

/* What the run starts with, to follow "since". */
static inline const char *check_beginning(const Checker *checker) {
    return checker->is_program ? "the program started" : checker->captured ? "the capture began" : "power-on";
}

/* How a pulse counts. Two dropped halves make one lost transfer. */
typedef struct {
    bool completes;
    uint8_t byte;
} PulseResult;

typedef enum { PAST_RESET, PAST_FAILED_RESET, PAST_UNKNOWN } Past;

/* After the board was powered or started. */
void check_power(Checker *checker, const Board *board, Past past);
void check_contrast(Checker *checker, const Board *board);
/* Before the board's pins change to `pins`. */
void check_edge(Checker *checker, const Board *board, Pins pins);
/* After a pulse. */
PulseResult check_pulse(Checker *checker, const Board *board, int unit, const Strobe *strobe);
/* As the host's E falls, while the bench's wires are faulty: `wrong` has the lines that do not arrive as
 * sent. */
void check_damage(Checker *checker, const Board *board, Pins wrong);
/* Before the bench's wires change. */
void check_rewire(Checker *checker, const Board *board, const Harness *next);
/* A byte that a PCF8574 got; it `opens` a transaction, or goes on with one. */
void check_i2c(Checker *checker, const Board *board, uint8_t byte, bool opens);
/* Raises what was found out about a capture before it ran. */
void check_remark(Checker *checker, DiagId id, const char *message, bool is_quiet);
/* Gives those of the waiting verdicts that are in `which`. */
RARE void check_settle(Checker *checker, const Board *board, DiagSet which);

/* The smallest usual module that has room for all the text so far; empty for a 16x2. Text that only runs on
 * past the edge may just be too long, and counts only if `takes_long_text`. */
Label check_fitting_size(const SizeCheck *size, bool takes_long_text);
bool check_glyph_defined(const GlyphCheck *check, const Registers *reg, uint8_t code);

#endif
