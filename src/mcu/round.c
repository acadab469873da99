/* Recording one round of a loop, as the steps of lanes.h. The opcodes are those of the AVR Instruction Set
 * Manual. Only instructions that are common in loops that wait are known. */
#include "mcu/lanes.h"

#include "mcu/opcodes.h"

enum { NO_CELL = MOST_CELLS, MOST_STEPS_OF_INSTRUCTION = 6, MOST_CELLS_OF_INSTRUCTION = 3 };

bool round_is_at_start(const Round *round, const Mcu *mcu) {
    return mcu->avr->pc == round->start && stack_pointer(mcu) == round->sp &&
           mcu->peripherals.heap.safe_sp == round->safe_sp;
}

static unsigned flags_set_by(const LaneStep *step) {
    const unsigned carry = step->options & STEP_KEEPS_CARRY ? 0 : 1U << S_C,
                   half_carry = step->options & STEP_KEEPS_HALF_CARRY ? 0 : 1U << S_H;
    switch (step->kind) {
    case STEP_ADD:
    case STEP_SUBTRACT:
        return RESULT_FLAGS | carry | half_carry;
    case STEP_AND:
    case STEP_OR:
    case STEP_XOR:
        return RESULT_FLAGS;
    case STEP_SHIFT_RIGHT:
        return RESULT_FLAGS | carry;
    default:
        return step->kind == STEP_WRITE_SREG ? ALL_FLAGS : 0;
    }
}

/* The bit of SREG that a cell stands for, or 0. */
static unsigned flag_of(unsigned cell) {
    return cell >= FIRST_FLAG_CELL && cell < FIRST_MEMORY_CELL ? 1U << (cell - FIRST_FLAG_CELL) : 0;
}

void round_finish(Round *round) {
    unsigned needed = ALL_FLAGS;
    for (size_t i = round->step_count; i--;) {
        LaneStep *step = &round->steps[i];
        step->needed_flags = (uint8_t)(needed & flags_set_by(step));
        needed = (needed & ~flags_set_by(step)) | step_flags_read(step) |
                 (step_reads_target((StepKind)step->kind) ? flag_of(step->target) : 0) |
                 (step->options & STEP_HAS_CONSTANT ? 0 : flag_of(step->source));
    }
}

void round_start(Round *round, const Mcu *mcu) {
    round->start = mcu->avr->pc;
    round->sp = stack_pointer(mcu);
    round->safe_sp = mcu->peripherals.heap.safe_sp;
    round->step_count = round->count_reads = round->cycles = 0;
    round->cell_count = FIRST_MEMORY_CELL;
    memset(round->is_written, 0, sizeof round->is_written);
}

static bool add(Round *round, StepKind kind, unsigned options, unsigned target, unsigned source) {
    if (target == NO_CELL)
        return false;
    const LaneStep step = {(uint8_t)kind, (uint8_t)options, (uint8_t)target, (uint8_t)source, 0};
    round->steps[round->step_count++] = step;
    round->is_written[target] |= step_writes_target(&step);
    return true;
}

/* NO_CELL for a register that cannot be read without an effect, and for any that is written. */
static unsigned cell_at(Round *round, const Mcu *mcu, unsigned address, bool is_written) {
    const bool is_register = address < mcu->family->ram_start;
    if (address < FIRST_REGISTER || address > mcu->avr->ramend || (is_register && is_written) ||
        address == R_SPL || address == R_SPH || address == R_SREG ||
        (is_register && (address - FIRST_REGISTER >= MAX_IOs ||
                         mcu->peripherals.registers[address - FIRST_REGISTER].handlers.read)))
        return NO_CELL;
    for (size_t cell = FIRST_MEMORY_CELL; cell < round->cell_count; cell++)
        if (round->addresses[cell] == address)
            return (unsigned)cell;
    round->addresses[round->cell_count] = (uint16_t)address;
    return (unsigned)round->cell_count++;
}

static bool add_load(Round *round, const Mcu *mcu, unsigned target, unsigned address) {
    if (address == R_SREG)
        return add(round, STEP_READ_SREG, STEP_HAS_CONSTANT, target, 0);
    const unsigned cell = cell_at(round, mcu, address, false);
    if (cell != NO_CELL)
        return add(round, STEP_COPY, 0, target, cell);
    if (!timers_is_count(mcu, address) || round->count_reads == MOST_COUNT_READS ||
        (round->count_reads && address != round->count_address))
        return false;
    round->count_address = address;
    round->read_cycles[round->count_reads] = round->cycles;
    return add(round, STEP_READ_COUNT, STEP_HAS_CONSTANT, target, (unsigned)round->count_reads++);
}

static bool add_store(Round *round, const Mcu *mcu, unsigned address, unsigned source) {
    return address == R_SREG ? add(round, STEP_WRITE_SREG, STEP_KEEPS_TARGET, 0, source)
                             : add(round, STEP_COPY, 0, cell_at(round, mcu, address, true), source);
}

static bool expect_same(Round *round, const Mcu *mcu, unsigned low_register) {
    return add(round, STEP_EXPECT_EQUAL, STEP_HAS_CONSTANT, low_register, mcu->data[low_register]) &&
           add(round, STEP_EXPECT_EQUAL, STEP_HAS_CONSTANT, low_register + 1, mcu->data[low_register + 1]);
}

static bool expect_bit(Round *round, unsigned cell, unsigned mask, bool is_set) {
    return add(round, is_set ? STEP_EXPECT_SET : STEP_EXPECT_CLEAR, STEP_HAS_CONSTANT, cell, mask);
}

static bool add_call(Round *round, const Mcu *mcu, uint32_t return_address) {
    bool good = true;
    for (unsigned i = 0; i < mcu->avr->address_size && good; i++)
        good = add(round, STEP_COPY, STEP_HAS_CONSTANT, cell_at(round, mcu, stack_pointer(mcu) - i, true),
                   return_address >> (1 + 8 * i));
    return good;
}

static bool add_return(Round *round, const Mcu *mcu) {
    bool good = true;
    for (unsigned i = 1; i <= mcu->avr->address_size && good; i++)
        good = add(round, STEP_EXPECT_EQUAL, STEP_HAS_CONSTANT,
                   cell_at(round, mcu, stack_pointer(mcu) + i, false), mcu_peek(mcu, stack_pointer(mcu) + i));
    return good;
}

/* Those that have two operands and set the flags. */
static bool add_arithmetic(Round *round, unsigned code) {
    enum { BORROWS = STEP_TAKES_CARRY | STEP_CHAINS_ZERO, CONSTANT = STEP_HAS_CONSTANT };
    static const struct {
        uint16_t mask, code;
        StepKind kind;
        unsigned options;
    } forms[] = {{0xFC00, 0x0C00, STEP_ADD, 0},                                 /* ADD */
                 {0xFC00, 0x1C00, STEP_ADD, STEP_TAKES_CARRY},                  /* ADC */
                 {0xFC00, 0x1800, STEP_SUBTRACT, 0},                            /* SUB */
                 {0xFC00, 0x0800, STEP_SUBTRACT, BORROWS},                      /* SBC */
                 {0xFC00, 0x1400, STEP_SUBTRACT, STEP_KEEPS_TARGET},            /* CP */
                 {0xFC00, 0x0400, STEP_SUBTRACT, STEP_KEEPS_TARGET | BORROWS},  /* CPC */
                 {0xFC00, 0x2000, STEP_AND, 0},                                 /* AND */
                 {0xFC00, 0x2400, STEP_XOR, 0},                                 /* EOR */
                 {0xFC00, 0x2800, STEP_OR, 0},                                  /* OR */
                 {0xFC00, 0x2C00, STEP_COPY, 0},                                /* MOV */
                 {0xF000, 0x3000, STEP_SUBTRACT, CONSTANT | STEP_KEEPS_TARGET}, /* CPI */
                 {0xF000, 0x4000, STEP_SUBTRACT, CONSTANT | BORROWS},           /* SBCI */
                 {0xF000, 0x5000, STEP_SUBTRACT, CONSTANT},                     /* SUBI */
                 {0xF000, 0x6000, STEP_OR, CONSTANT},                           /* ORI */
                 {0xF000, 0x7000, STEP_AND, CONSTANT},                          /* ANDI */
                 {0xF000, 0xE000, STEP_COPY, CONSTANT}};                        /* LDI */
    for (size_t i = 0; i < COUNT_OF(forms); i++)
        if ((code & forms[i].mask) == forms[i].code)
            return forms[i].options & CONSTANT ? add(round, forms[i].kind, forms[i].options,
                                                     opcode_target(code) | 16, opcode_constant(code))
                                               : add(round, forms[i].kind, forms[i].options,
                                                     opcode_target(code), opcode_source(code));
    return false;
}

/* Those whose opcodes start with 1001. */
static bool add_group_nine(Round *round, const Mcu *mcu, unsigned code) {
    enum { BY_CONSTANT = STEP_HAS_CONSTANT | STEP_KEEPS_HALF_CARRY, X = 26 };
    const uint32_t pc = mcu->avr->pc;
    const unsigned target = opcode_target(code);
    switch (code & 0xFE0F) {
    case 0x9000: /* LDS */
        return add_load(round, mcu, target, mcu_opcode(mcu, pc + 2));
    case 0x9200: /* STS */
        return add_store(round, mcu, mcu_opcode(mcu, pc + 2), target);
    case 0x900C: /* LD from X */
        return expect_same(round, mcu, X) && add_load(round, mcu, target, reads_address(mcu));
    case 0x900F: /* POP */
        return add_load(round, mcu, target, stack_pointer(mcu) + 1U);
    case 0x920F: /* PUSH */
        return add_store(round, mcu, stack_pointer(mcu), target);
    case 0x9403: /* INC */
    case 0x940A: /* DEC */
        return add(round, code & 1 ? STEP_ADD : STEP_SUBTRACT, BY_CONSTANT | STEP_KEEPS_CARRY, target, 1);
    case 0x9405: /* ASR */
        return add(round, STEP_SHIFT_RIGHT, 0, target, target);
    case 0x9406: /* LSR */
        return add(round, STEP_SHIFT_RIGHT, STEP_HAS_CONSTANT, target, 0);
    case 0x9407: /* ROR */
        return add(round, STEP_SHIFT_RIGHT, 0, target, FIRST_FLAG_CELL + S_C);
    default:
        break;
    }
    if ((code & 0xFE00) == 0x9600) { /* ADIW, SBIW */
        const StepKind kind = code & 0x100 ? STEP_SUBTRACT : STEP_ADD;
        return add(round, kind, BY_CONSTANT, opcode_pair(code), (code & 15) | (code >> 2 & 0x30)) &&
               add(round, kind, BY_CONSTANT | STEP_TAKES_CARRY | STEP_CHAINS_ZERO, opcode_pair(code) + 1, 0);
    }
    if ((code & 0xFF0F) == 0x9408) /* BSET and BCLR, such as CLI */
        return add(round, STEP_COPY, STEP_HAS_CONSTANT, FIRST_FLAG_CELL + (code >> 4 & 7), ~code & 0x80);
    return opcode_is_call(code) ? add_call(round, mcu, pc + 4)
           : code == 0x9508     ? add_return(round, mcu)
                                : opcode_is_jmp(code);
}

/* Any but a branch or a skip. */
static bool add_plain(Round *round, const Mcu *mcu, unsigned code) {
    const unsigned target = opcode_target(code), port = FIRST_REGISTER + ((code & 15) | (code >> 5 & 0x30));
    if (code >> 12 == 9)
        return add_group_nine(round, mcu, code);
    if (code >> 12 == 0xB) /* IN, OUT */
        return opcode_is_out(code) ? add_store(round, mcu, port, target) : add_load(round, mcu, target, port);
    if ((code & 0xD200) == 0x8000) /* LDD */
        return expect_same(round, mcu, code & 8 ? R_YL : R_ZL) &&
               add_load(round, mcu, target, reads_address(mcu));
    if (code >> 8 == 1) /* MOVW */
        return add(round, STEP_COPY, 0, 2 * (target & 15), 2 * (code & 15)) &&
               add(round, STEP_COPY, 0, 2 * (target & 15) + 1, 2 * (code & 15) + 1);
    return opcode_is_rcall(code) ? add_call(round, mcu, mcu->avr->pc + 2)
                                 : !code || opcode_is_rjmp(code) || add_arithmetic(round, code);
}

bool round_record(Round *round, Mcu *mcu) {
    const avr_t *avr = mcu->avr;
    const unsigned code = mcu_opcode(mcu, avr->pc), target = opcode_target(code), mask = 1U << (code & 7);
    const uint64_t start = avr->cycle;
    const bool is_branch = (code & 0xF800) == 0xF000, is_cpse = (code & 0xFC00) == 0x1000;
    const bool tests_port = opcode_is_sbic_or_sbis(code),
               tests_bit = tests_port || opcode_is_sbrc_or_sbrs(code);
    if (round->step_count + MOST_STEPS_OF_INSTRUCTION > MOST_LANE_STEPS ||
        round->cell_count + MOST_CELLS_OF_INSTRUCTION > MOST_CELLS ||
        (!is_branch && !is_cpse && !tests_bit && !add_plain(round, mcu, code)))
        return false;
    const unsigned tested = tests_port ? cell_at(round, mcu, reads_address(mcu), false) : target;
    mcu_step(mcu);
    round->cycles += avr->cycle - start;
    /* Each of these takes more than one cycle if it branches or skips. */
    const bool has_jumped = avr->cycle - start > 1;
    return is_branch   ? expect_bit(round, FIRST_FLAG_CELL + (code & 7), 0x80, has_jumped == !(code & 0x400))
           : is_cpse   ? add(round, has_jumped ? STEP_EXPECT_EQUAL : STEP_EXPECT_UNEQUAL, 0, target,
                             opcode_source(code))
           : tests_bit ? expect_bit(round, tested, mask, has_jumped == !!(code & 0x200))
                       : true;
}
