/* Working out many rounds of a loop at once, to find how many of them would take the same path.
 *
 * One real round is recorded as simple steps on cells, which are the registers, the flags and the bytes of
 * memory that it uses. The steps are then run on vectors, with a lane for each of the rounds to come. */
#ifndef LCDSIM_MCU_LANES_H
#define LCDSIM_MCU_LANES_H

#include "mcu/core.h"

enum {
    MOST_LANE_STEPS = 160,
    MOST_COUNT_READS = 4,
    FIRST_FLAG_CELL = 32,
    FIRST_MEMORY_CELL = 40,
    MOST_CELLS = 96
};

/* A step has a target, which is a cell, and a source. For STEP_SHIFT_RIGHT the source has the new top bit,
 * and for STEP_READ_COUNT it says which of the round's reads this is. A round leaves the recorded path unless
 * each STEP_EXPECT holds. The last two of those test the target's bit that is set in the source. */
typedef enum {
    STEP_COPY,
    STEP_READ_SREG,
    STEP_READ_COUNT,
    STEP_WRITE_SREG,
    STEP_ADD,
    STEP_SUBTRACT,
    STEP_AND,
    STEP_OR,
    STEP_XOR,
    STEP_SHIFT_RIGHT,
    STEP_EXPECT_EQUAL,
    STEP_EXPECT_UNEQUAL,
    STEP_EXPECT_SET,
    STEP_EXPECT_CLEAR
} StepKind;

/* Sets of flags have the bits of SREG. */
enum { RESULT_FLAGS = 1 << S_Z | 1 << S_N | 1 << S_V | 1 << S_S, ALL_FLAGS = 0xFF };

enum {
    STEP_HAS_CONSTANT = 1 << 0, /* `source` is a value, and no cell */
    STEP_TAKES_CARRY = 1 << 1,
    STEP_CHAINS_ZERO = 1 << 2, /* Z stays set only if it was set */
    STEP_KEEPS_TARGET = 1 << 3,
    STEP_KEEPS_CARRY = 1 << 4,
    STEP_KEEPS_HALF_CARRY = 1 << 5
};

typedef struct {
    uint8_t kind, options, target, source;
    uint8_t needed_flags; /* those that it sets, less those that are set again before anything reads them */
} LaneStep;

static inline bool step_reads_target(StepKind kind) {
    return kind >= STEP_ADD;
}

static inline bool step_writes_target(const LaneStep *step) {
    return step->kind < STEP_EXPECT_EQUAL && !(step->options & STEP_KEEPS_TARGET);
}

/* Beside its target and its source. */
static inline unsigned step_flags_read(const LaneStep *step) {
    return step->kind == STEP_READ_SREG
               ? ALL_FLAGS
               : (step->options & STEP_TAKES_CARRY ? 1U << S_C : 0) |
                     (step->options & STEP_CHAINS_ZERO ? step->needed_flags & 1U << S_Z : 0);
}

struct Round {
    uint32_t start; /* its first instruction */
    uint16_t sp;
    unsigned
        safe_sp; /* as the HeapCheck had it, so that a round is not used where the stack needs a new look */
    LaneStep steps[MOST_LANE_STEPS];
    size_t step_count, cell_count;
    uint16_t addresses[MOST_CELLS]; /* of the cells of memory */
    bool is_written[MOST_CELLS];
    unsigned count_address; /* of the one timer whose count it reads */
    size_t count_reads;
    uint64_t read_cycles[MOST_COUNT_READS]; /* from the start of the round */
    uint64_t cycles;                        /* that one round takes */
};

/* round.c */
/* At the next instruction. */
void round_start(Round *round, const Mcu *mcu);
/* Whether the MCU is where the round starts. */
bool round_is_at_start(const Round *round, const Mcu *mcu);
/* Before it is used. More instructions may be added afterwards. */
void round_finish(Round *round);
/* Runs the next instruction, and adds it. False if it cannot be added; it may not have been run then. */
bool round_record(Round *round, Mcu *mcu);

/* lanes.c. The MCU is at the round's start. This moves it on by whole rounds, and returns how many. The round
 * after them takes the same path too, and ends before any alarm. */
uint64_t lanes_skip_rounds(const Round *round, Mcu *mcu);

#endif
