/* A round starts from what the one before it has left, so the steps are run twice. The first time, every lane
 * starts from the present state. The second time, each starts from the first result of the lane before it. Up
 * to the first lane whose two results differ, both are exact. Nothing is assumed about what the loop means.
 */
#include "mcu/lanes.h"

enum { VECTOR_LANES = 16, MOST_VECTORS = 12, MOST_LANES = MOST_VECTORS * VECTOR_LANES };
enum { SIGN = 0x80 }; /* a flag's cell has the flag in that bit */
typedef uint8_t Vector __attribute__((vector_size(VECTOR_LANES)));

typedef union {
    Vector vectors[MOST_VECTORS];
    uint8_t lanes[MOST_LANES];
} Lanes;

typedef struct {
    Lanes cells[MOST_CELLS], counts[MOST_COUNT_READS], on_path;
    size_t width; /* the vectors that are in use */
    /* A cell that is the same in all lanes is worked out in its first vector alone. */
    bool varies[MOST_CELLS];
} Rounds;

static inline Vector filled_with(uint8_t value) {
    return (Vector){0} + value;
}

/* A cell as a step reads it. */
typedef struct {
    const Vector *vectors;
    size_t mask; /* for an index: 0 if the cell does not vary */
} Operand;

static inline Operand operand_of(const Rounds *rounds, unsigned cell) {
    return (Operand){rounds->cells[cell].vectors, rounds->varies[cell] ? SIZE_MAX : 0};
}

static inline Vector part(Operand operand, size_t v) {
    return operand.vectors[v & operand.mask];
}

/* The first vector comes last, since a cell that does not vary is read from there. */
#define FOR_EACH_VECTOR(v, width) for (size_t v = (width); (v)--;)

/* What an addition, a subtraction, a shift or a logical step has left. The last two are in the sign bit. */
typedef struct {
    Vector result[MOST_VECTORS], carries[MOST_VECTORS], overflow[MOST_VECTORS];
} Outcome;

/* The flags are as in the AVR Instruction Set Manual. */
static void set_flags(const LaneStep *step, const Outcome *outcome, size_t width, bool varies,
                      Rounds *rounds) {
    const Vector all_set[1] = {filled_with(SIGN)};
    const Operand was_zero =
        step->options & STEP_CHAINS_ZERO ? operand_of(rounds, FIRST_FLAG_CELL + S_Z) : (Operand){all_set, 0};
    for (unsigned left = step->needed_flags; left; left &= left - 1) {
        const int flag = __builtin_ctz(left);
        Vector *cell = rounds->cells[FIRST_FLAG_CELL + flag].vectors;
        const Vector *in_sign = flag == S_C   ? outcome->carries
                                : flag == S_N ? outcome->result
                                              : outcome->overflow;
        if (flag == S_Z)
            FOR_EACH_VECTOR (v, width)
                cell[v] = (Vector)(outcome->result[v] == 0) & part(was_zero, v);
        else if (flag == S_S)
            FOR_EACH_VECTOR (v, width)
                cell[v] = (outcome->result[v] ^ outcome->overflow[v]) & SIGN;
        else if (flag == S_H)
            FOR_EACH_VECTOR (v, width)
                cell[v] = outcome->carries[v] << 4 & SIGN;
        else
            FOR_EACH_VECTOR (v, width)
                cell[v] = in_sign[v] & SIGN;
        rounds->varies[FIRST_FLAG_CELL + flag] = varies;
    }
}

static void calculate(const LaneStep *step, Operand target, Operand source, size_t width,
                      const Rounds *rounds, Outcome *outcome) {
    static const Vector none[1] = {{0}};
    const Operand carry =
        step->options & STEP_TAKES_CARRY ? operand_of(rounds, FIRST_FLAG_CELL + S_C) : (Operand){none, 0};
    /* Subtracting is adding to the complement, and taking the complement of that. */
    const Vector flip = filled_with(step->kind == STEP_SUBTRACT ? 0xFF : 0);
    if (step->kind == STEP_ADD || step->kind == STEP_SUBTRACT) {
        FOR_EACH_VECTOR (v, width) {
            const Vector a = part(target, v) ^ flip, b = part(source, v),
                         sum = a + b - (Vector)(part(carry, v) == SIGN);
            outcome->result[v] = sum ^ flip;
            outcome->carries[v] = (a & b) | ((a | b) & ~sum);
            outcome->overflow[v] = (a ^ sum) & (b ^ sum);
        }
        return;
    }
    FOR_EACH_VECTOR (v, width) {
        const Vector a = part(target, v), b = part(source, v);
        outcome->result[v] = step->kind == STEP_AND   ? a & b
                             : step->kind == STEP_OR  ? a | b
                             : step->kind == STEP_XOR ? a ^ b
                                                      : a >> 1 | (b & SIGN);
        outcome->carries[v] = a << 7;
        outcome->overflow[v] = step->kind == STEP_SHIFT_RIGHT ? b ^ a << 7 : none[0];
    }
}

static void read_sreg(const Rounds *rounds, size_t width, Vector *result) {
    Vector steady = filled_with(0);
    memset(result, 0, width * sizeof *result);
    for (unsigned flag = 0; flag < 8; flag++) {
        const Vector *cell = rounds->cells[FIRST_FLAG_CELL + flag].vectors,
                     bit = filled_with((uint8_t)(1U << flag));
        if (!rounds->varies[FIRST_FLAG_CELL + flag])
            steady |= (Vector)(cell[0] == SIGN) & bit;
        else
            FOR_EACH_VECTOR (v, width)
                result[v] |= (Vector)(cell[v] == SIGN) & bit;
    }
    FOR_EACH_VECTOR (v, width)
        result[v] |= steady;
}

static void write_sreg(const LaneStep *step, Operand source, size_t width, bool varies, Rounds *rounds) {
    for (unsigned left = step->needed_flags; left; left &= left - 1) {
        const unsigned cell = FIRST_FLAG_CELL + (unsigned)__builtin_ctz(left);
        const Vector bit = filled_with((uint8_t)(left & -left));
        FOR_EACH_VECTOR (v, width)
            rounds->cells[cell].vectors[v] = (Vector)((part(source, v) & bit) == bit) & SIGN;
        rounds->varies[cell] = varies;
    }
}

static void expect(StepKind kind, Operand target, Operand source, size_t width, Vector *on_path) {
    const bool compares = kind == STEP_EXPECT_EQUAL || kind == STEP_EXPECT_UNEQUAL;
    const Vector flip = filled_with(kind == STEP_EXPECT_UNEQUAL || kind == STEP_EXPECT_SET ? 0xFF : 0);
    FOR_EACH_VECTOR (v, width)
        on_path[v] &= (Vector)((compares ? part(target, v) ^ part(source, v)
                                         : part(target, v) & part(source, v)) == 0) ^
                      flip;
}

static void run_step(const LaneStep *step, Rounds *rounds) {
    const StepKind kind = (StepKind)step->kind;
    const Vector constant = filled_with(step->source);
    const Operand target = operand_of(rounds, step->target),
                  source = kind == STEP_READ_COUNT ? (Operand){rounds->counts[step->source].vectors, SIZE_MAX}
                           : step->options & STEP_HAS_CONSTANT ? (Operand){&constant, 0}
                                                               : operand_of(rounds, step->source);
    bool varies = source.mask || (step_reads_target(kind) && target.mask);
    for (unsigned flags = step_flags_read(step); flags && !varies; flags &= flags - 1)
        varies = rounds->varies[FIRST_FLAG_CELL + __builtin_ctz(flags)];
    const size_t width = varies ? rounds->width : 1;
    Vector *result = rounds->cells[step->target].vectors;
    Outcome outcome;
    if (kind == STEP_COPY || kind == STEP_READ_COUNT) {
        FOR_EACH_VECTOR (v, width)
            result[v] = source.vectors[v];
    } else if (kind == STEP_READ_SREG) {
        read_sreg(rounds, width, result);
    } else if (kind == STEP_WRITE_SREG) {
        write_sreg(step, source, width, varies, rounds);
    } else if (kind >= STEP_EXPECT_EQUAL) {
        expect(kind, target, source, width, rounds->on_path.vectors);
    } else {
        calculate(step, target, source, width, rounds, &outcome);
        set_flags(step, &outcome, width, varies, rounds);
        if (step_writes_target(step))
            FOR_EACH_VECTOR (v, width)
                result[v] = outcome.result[v];
    }
    if (step_writes_target(step))
        rounds->varies[step->target] = varies;
}

/* Returns how many lanes, from the first on, are not 0. */
static size_t count_leading(const Lanes *lanes, size_t width) {
    const uint8_t *zero = memchr(lanes->lanes, 0, width * VECTOR_LANES);
    return zero ? (size_t)(zero - lanes->lanes) : width * VECTOR_LANES;
}

static void run_steps(const Round *round, Rounds *rounds) {
    memset(&rounds->on_path, 0xFF, sizeof rounds->on_path);
    for (const LaneStep *step = round->steps; step < round->steps + round->step_count; step++)
        run_step(step, rounds);
}

static uint8_t *byte_of(const Round *round, Mcu *mcu, size_t cell) {
    return cell < FIRST_FLAG_CELL     ? &mcu->data[cell]
           : cell < FIRST_MEMORY_CELL ? &mcu->avr->sreg[cell - FIRST_FLAG_CELL]
                                      : &mcu->data[round->addresses[cell]];
}

static bool is_flag(size_t cell) {
    return cell >= FIRST_FLAG_CELL && cell < FIRST_MEMORY_CELL;
}

/* The cells that a round changes, and their values between two rounds. */
typedef struct {
    uint8_t cells[MOST_CELLS], values[MOST_CELLS];
    size_t count;
} Changing;

static void set_cell(Rounds *rounds, size_t cell, uint8_t value) {
    rounds->cells[cell].vectors[0] = filled_with(value);
    rounds->varies[cell] = false;
}

static uint8_t lane_of(const Rounds *rounds, size_t cell, size_t lane) {
    return rounds->cells[cell].lanes[rounds->varies[cell] ? lane : 0];
}

/* Returns how many lanes are exact and on the path. Their results are left in `rounds`. */
static size_t run_twice(const Round *round, const Changing *changing, Rounds *rounds) {
    Lanes first[MOST_CELLS];
    for (size_t i = 0; i < changing->count; i++)
        set_cell(rounds, changing->cells[i], changing->values[i]);
    run_steps(round, rounds);
    const size_t on_path = count_leading(&rounds->on_path, rounds->width);
    if (on_path < 2)
        return 0;
    rounds->width = (on_path + VECTOR_LANES - 1) / VECTOR_LANES;
    for (size_t i = 0; i < changing->count; i++) {
        const unsigned cell = changing->cells[i];
        for (size_t v = 0; v < rounds->width; v++)
            first[i].vectors[v] = part(operand_of(rounds, cell), v);
        if (!rounds->varies[cell] && lane_of(rounds, cell, 0) == changing->values[i])
            continue;
        rounds->varies[cell] = true;
        rounds->cells[cell].lanes[0] = changing->values[i];
        memcpy(rounds->cells[cell].lanes + 1, first[i].lanes, MOST_LANES - 1);
    }
    run_steps(round, rounds);
    for (size_t i = 0; i < changing->count; i++)
        for (size_t v = 0; v < rounds->width; v++)
            rounds->on_path.vectors[v] &=
                (Vector)(part(operand_of(rounds, changing->cells[i]), v) == first[i].vectors[v]);
    return count_leading(&rounds->on_path, rounds->width);
}

static void foresee_counts(const Round *round, CountForecast forecast, uint64_t start, Rounds *rounds) {
    const uint64_t cycles = round->cycles;
    for (size_t read = 0, lanes = rounds->width * VECTOR_LANES; read < round->count_reads; read++) {
        uint8_t *count = rounds->counts[read].lanes, *const end = count + lanes;
        for (uint64_t cycle = start + round->read_cycles[read]; count < end; cycle += cycles)
            *count++ = forecast_count(&forecast, cycle);
    }
}

uint64_t lanes_skip_rounds(const Round *round, Mcu *mcu) {
    avr_t *avr = mcu->avr;
    uint64_t end = mcu->peripherals.clock.next_cycle, skipped = 0;
    CountForecast forecast = {.step = 0};
    Changing changing = {.count = 0};
    Rounds rounds;
    if (round->count_reads && !timers_forecast(mcu, round->count_address, &forecast, &end))
        return 0;
    for (size_t cell = 0; cell < round->cell_count; cell++) {
        if (cell >= FIRST_MEMORY_CELL && round->addresses[cell] < mcu->family->ram_start)
            timers_limit_steady_flags(mcu, round->addresses[cell], &end);
        const uint8_t byte = *byte_of(round, mcu, cell), value = !is_flag(cell) ? byte : byte ? SIGN : 0;
        set_cell(&rounds, cell, value);
        changing.cells[changing.count] = (uint8_t)cell;
        changing.values[changing.count] = value;
        changing.count += round->is_written[cell] || is_flag(cell);
    }
    const uint64_t room = end > avr->cycle ? (end - avr->cycle - 1) / round->cycles : 0;
    for (bool goes_on = true; goes_on && skipped + 1 < room;) {
        const size_t wanted = (size_t)MIN(room - skipped, round->count_reads ? MOST_LANES : VECTOR_LANES);
        rounds.width = (wanted + VECTOR_LANES - 1) / VECTOR_LANES;
        foresee_counts(round, forecast, avr->cycle + skipped * round->cycles, &rounds);
        const size_t exact = run_twice(round, &changing, &rounds), good = MIN(exact, wanted);
        bool is_unchanged = !round->count_reads;
        if (good < 2)
            break;
        for (size_t i = 0; i < changing.count; i++) {
            is_unchanged &= lane_of(&rounds, changing.cells[i], 0) == changing.values[i];
            changing.values[i] = lane_of(&rounds, changing.cells[i], good - 2);
        }
        skipped = is_unchanged ? room - 1 : skipped + good - 1;
        goes_on = good == wanted;
    }
    for (size_t i = 0; i < changing.count; i++)
        *byte_of(round, mcu, changing.cells[i]) =
            (uint8_t)(changing.values[i] >> (is_flag(changing.cells[i]) ? 7 : 0));
    avr->cycle += skipped * round->cycles;
    return skipped;
}
