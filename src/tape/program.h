/* A program: what a script, typed lines or a capture become, and the only thing that the bench runs.
 *
 * It is a tape of operations. Offsets on the tape never change, even when its start has been dropped to
 * save memory. A captured change of the pins takes five bytes, or thirteen after a long wait. */
#ifndef LCDSIM_TAPE_PROGRAM_H
#define LCDSIM_TAPE_PROGRAM_H

#include "base/reader.h"
#include "check/catalog.h"
#include "check/probes.h"
#include "lcd/board.h"

#include <string.h>

typedef enum {
    /* These drive the bus. */
    OP_EDGE,     /* a captured change: `arg` is the pins and EDGE_ bits, after `delay_ns` */
    OP_PULSES,   /* one pulse for each byte of data; `arg` is PIN_RS, PIN_RW, PULSES_BYTE and the wires in use
                  */
    OP_SEND,     /* one transfer for each byte; `arg` is PIN_RS, PIN_RW and SEND_TRANSLATED */
    OP_GOTO,     /* data: Position */
    OP_GLYPH,    /* `arg` is the slot; data: the rows */
    OP_INIT,     /* `arg` is 4, 8, or 0 for the host's width */
    OP_CALL,     /* a call of Arduino's library; data: Call, its bytes of data, and its source */
    OP_PIN,      /* `arg` is the pins to set; data: their levels, as Pins */
    OP_I2C_READ, /* one byte, from the address `arg` */
    OP_I2C,      /* data: bytes for the backpack; `arg` is 0, another device's address, or I2C_IS_SPI */
    /* These change the module some other way. */
    OP_WAIT,      /* data: uint64_t ns */
    OP_HARDWARE,  /* `arg` is a HardwarePart; data: Hardware */
    OP_START,     /* data: Start */
    OP_POWER,     /* `arg` is a PowerAction; data: uint32_t seed */
    OP_CONTRAST,  /* data: int32_t mV */
    OP_BACKLIGHT, /* `arg` is 1 for on; data: nothing, or a uint32_t for Board.light_rgb */
    OP_WIRE,      /* data: Wire */
    OP_READY,
    /* These set up the host; `arg` is the setting. */
    OP_PACE,
    OP_BUS,
    OP_SELECT,
    OP_SAMPLED, /* what follows was captured, and its causes are in remarks; data: the uint32_t period in ns
                 */
    OP_INTENT,  /* of the edges that follow; data: Intent. `arg` is 1 if the host is on four wires. */
    OP_BACKPACK,
    /* These leave the module and the host as they are. */
    OP_REPEAT, /* data: Repeat */
    OP_END,
    OP_SITE,    /* data: a pointer to the CallSite of the edges that follow, or NULL */
    OP_CAPTURE, /* data: CaptureFacts */
    OP_REMARK,  /* `arg` is a DiagId; data: its message */
    OP_DOUBT,   /* `arg` is its place in the log; data: Doubt */
    OP_EXPECT,  /* `arg` is an Expectation; data: as listed there */
    OP_FINISH,  /* gives the checker's waiting verdicts: `arg` is a Finish */
    OP_SKIP,    /* a task is solved; data: the uint64_t offset at which the lesson goes on */
    /* The bench only passes these on. Their data is a string. */
    OP_COMMAND,
    OP_SAY,
    OP_LESSON,
    OP_TASK,
    OP_HINT,
    OP_WRONG, /* `arg` is 1 for `progress`; its conditions are the OP_EXPECTs after it */
    OP_DONE,
} OpKind;

/* Sets of those, a bit for each. */
#define OP_BIT(kind) (UINT64_C(1) << (kind))
/* Each of these is several transfers, worked out as it runs. */
#define OPS_ROUTINES (OP_BIT(OP_GOTO) | OP_BIT(OP_GLYPH) | OP_BIT(OP_INIT) | OP_BIT(OP_CALL))
/* Each byte of their data is sent by itself. */
#define OPS_BYTE_LISTS (OP_BIT(OP_PULSES) | OP_BIT(OP_SEND) | OP_BIT(OP_I2C))
#define OPS_ON_BUS (OPS_ROUTINES | OPS_BYTE_LISTS | OP_BIT(OP_EDGE) | OP_BIT(OP_PIN) | OP_BIT(OP_I2C_READ))
#define OPS_RESTARTING (OP_BIT(OP_HARDWARE) | OP_BIT(OP_START) | OP_BIT(OP_POWER))
#define OPS_ON_BENCH                                                                                         \
    (OPS_RESTARTING | OP_BIT(OP_CONTRAST) | OP_BIT(OP_BACKLIGHT) | OP_BIT(OP_WIRE) | OP_BIT(OP_READY))
#define OPS_ON_HOST                                                                                          \
    (OP_BIT(OP_PACE) | OP_BIT(OP_BUS) | OP_BIT(OP_SELECT) | OP_BIT(OP_SAMPLED) | OP_BIT(OP_INTENT) |         \
     OP_BIT(OP_BACKPACK))
/* Those that change the module or the time. */
#define OPS_ACTIVE (OPS_ON_BUS | OP_BIT(OP_WAIT) | OPS_ON_BENCH)
/* Those that check, talk or teach, which marked work runs without. */
#define OPS_COMMENTARY                                                                                       \
    (OP_BIT(OP_EXPECT) | OP_BIT(OP_COMMAND) | OP_BIT(OP_SAY) | OP_BIT(OP_LESSON) | OP_BIT(OP_TASK) |         \
     OP_BIT(OP_HINT) | OP_BIT(OP_WRONG) | OP_BIT(OP_DONE))

static inline bool op_is_in(OpKind kind, uint64_t set) {
    return set & OP_BIT(kind);
}

enum {
    EDGE_DARK = 0x1000,
    EDGE_SENSED = 0x2000,
    EDGE_FLAG_ONLY = 0x4000, /* of what was sensed, only DB7 can be believed */
    SEND_TRANSLATED = 1,
    I2C_IS_SPI = 0x100,
    PULSES_WIRES = 0x0F,
    PULSES_BYTE = 0x10
};
enum { OP_STARTS_PARAGRAPH = 1, OP_IS_SOLUTION = 2, OP_IS_CONDITION = 4 };
enum { REMARK_IS_QUIET = 1 }; /* the flag of an OP_REMARK, as in Diag */
enum { MAX_REPEAT_DEPTH = 64 };

/* FINISH_RUNNING is for firmware, which never ends, and may be in the middle of anything. */
typedef enum { FINISH_LINE, FINISH_RUN, FINISH_RUNNING } Finish;
typedef enum { POWER_ON, POWER_OFF, POWER_GLITCH } PowerAction;

typedef enum {
    EXPECT_ROW,    /* the row, then codes */
    EXPECT_AC,     /* a byte */
    EXPECT_DDRAM,  /* an address, then bytes */
    EXPECT_CGRAM,  /* an address, then bytes */
    EXPECT_READ,   /* a byte */
    EXPECT_CURSOR, /* the row and the column */
    EXPECT_DIAG,   /* a DiagId */
    EXPECT_TEXT,   /* codes */
    EXPECT_GLYPH,  /* a slot */
    EXPECT_CLEAN,  /* nothing */
    EXPECT_STATE,  /* pairs of a StateKey and its value */
    EXPECT_SENT,   /* a SentKind; then for a write its least and its greatest byte */
} Expectation;
#define EXPECTATION_NAMES "row|ac|ddram|cgram|read|cursor|diag|text|glyph|clean|state|sent"

/* The first four are RS and R/W, as a number. */
typedef enum { SENT_CMD, SENT_STATUS, SENT_DATA, SENT_READ, SENT_ANY } SentKind;
#define SENT_NAMES "cmd|status|data|read|any"

typedef enum {
    KEY_DL,
    KEY_N,
    KEY_F,
    KEY_D,
    KEY_C,
    KEY_B,
    KEY_ID,
    KEY_S,
    KEY_CGRAM,
    KEY_HALF,
    KEY_BF,
    KEY_NOISE,
    KEY_INIT,
    KEY_PACED,
    KEY_MISWIRED,
    KEY_IS,
    KEY_DH,
    KEY_LIBRARY,
    KEY_WROTE,
    KEY_LOST,
    KEY_AC,
    KEY_IR,
    KEY_FT,
    KEY_SHIFT
} StateKey;
#define STATE_KEY_NAMES                                                                                      \
    "dl|n|f|d|c|b|id|s|cgram|half|bf|noise|init|paced|miswired|is|dh|library|wrote|lost|ac|ir|ft|shift"

/* Whether its value is 0 or 1. */
static inline bool state_key_is_flag(StateKey key) {
    return key != KEY_AC && key != KEY_IR && key != KEY_FT && key != KEY_SHIFT;
}

typedef struct {
    enum { CALL_DATA, CALL_INSTRUCTION, CALL_CURSOR, CALL_BEGIN } kind; /* what comes before the data */
    uint8_t byte, kept;  /* an instruction, and those of its flags that stay as they are; begin()'s font */
    uint8_t column, row; /* or how many of each begin() was given */
    uint32_t count;
} Call;

typedef struct {
    uint64_t count;
    uint64_t after; /* the offset past its OP_END */
} Repeat;

typedef struct {
    uint32_t resolution_ns;
    uint8_t wires;
    bool guess_size;
    bool is_program;                   /* the traffic is a firmware's */
    bool starts_with_init, at_console; /* as in Checker */
    bool simulated;                    /* lcdsim exported it */
    bool has_host_end;                 /* of the wires, and not only the module's */
    bool two_enables;
    bool wiring_is_guessed;
    bool is_native;    /* the controller has I2C of its own */
    bool marked;       /* it is being marked, so it may not claim a faster module than there can be */
    uint8_t light_bit; /* of a backpack, or NO_BIT */
    bool light_when_low;
    Probes probes;
} CaptureFacts;

typedef struct {
    OpKind kind;
    unsigned flags, arg;
    uint32_t line;
    uint64_t delay_ns;
    const uint8_t *data; /* valid until the program next changes */
    size_t size;
    uint64_t next; /* the offset of the operation after it */
} Op;

/* What sets a program's source apart from a script, which has none of these. */
typedef struct {
    bool goes_by_transfers; /* it has no lines to list or stop at, so its places are transfers and instants */
    bool is_streamed;       /* it is read as the run goes, and only its latest part is kept */
    bool has_calls;         /* it tells which line of a source file made each transfer */
    bool is_endless;        /* it is made as it runs: it has pauses but no end, and no size */
    bool takes_inputs;      /* it is told of typed lines and of parts, and answers to them */
} SourceTraits;

typedef struct {
    Buffer code;
    uint64_t base;  /* the offset of code.data[0] */
    uint64_t ready; /* operations before this offset may run */
    Buffer text, line_starts;
    uint32_t lines, lines_dropped;
    SourceTraits source;
    bool is_lesson;
    bool looks_back;   /* it has a command that needs the history */
    bool glances_back; /* or one that can use its latest part */
    bool steers; /* it has debugging commands that move through time, so its lines must be run as if typed */
} Program;

static inline uint64_t program_end(const Program *program) {
    return program->base + program->code.length;
}

/* Returns the new operation's offset. */
uint64_t program_add(Program *program, const Op *op);
void program_add_edge(Program *program, uint64_t delay_ns, unsigned pins);
/* Adds an OP_REMARK. */
void program_remark(Program *program, DiagId id, const char *format, ...) PRINTF_LIKE(3, 4);
/* Adds one that is quiet. */
void program_note(Program *program, DiagId id, const char *message);
/* Replaces the data of the operation at `offset`. */
void program_patch(Program *program, uint64_t offset, const void *data, size_t size);
/* Puts all the operations of another program in at an offset, from which nothing has run yet. */
void program_insert(Program *program, uint64_t offset, const Program *other);
void program_read(const Program *program, uint64_t offset, Op *op);
/* Copies an operation's data out, as it need not be aligned. */
#define OP_DATA(op, variable) memcpy(&(variable), (op)->data, sizeof(variable))

/* Returns the new line's number. */
uint32_t program_add_line(Program *program, Span line);
/* Empty for a line that does not exist or was dropped. */
Span program_line(const Program *program, uint32_t line);
/* The first line from `line` on that has an operation, or 0. */
uint32_t program_code_line(const Program *program, uint32_t line);

/* Takes back all from this offset on, and all after this many lines. */
void program_truncate(Program *program, uint64_t offset, uint32_t lines);
/* Drops all before an operation's offset, and the lines before its line. */
void program_drop_before(Program *program, uint64_t offset);
size_t program_bytes(const Program *program);
void program_free(Program *program);

#endif
