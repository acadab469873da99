/* What an instruction reads, told from its opcode. */
#include "mcu/core.h"

#include "mcu/opcodes.h"

enum { X = 26, Y = 28, Z = 30, MOST_LOOKED_AHEAD = 48, LONGEST_SHIFT = 4 /* in words */ };

static unsigned pointer(const uint8_t *registers, int low) {
    return registers[low] | (unsigned)registers[low + 1] << 8;
}

static unsigned address_of(const Mcu *mcu, uint32_t pc, const uint8_t *registers) {
    const unsigned code = mcu_opcode(mcu, pc), mode = code & 15;
    if ((code & 0xF800) == 0xB000) /* IN */
        return FIRST_REGISTER + (mode | (code >> 5 & 0x30));
    if (opcode_is_sbic_or_sbis(code))
        return FIRST_REGISTER + (code >> 3 & 31);
    if ((code & 0xD200) == 0x8000) /* LDD */
        return pointer(registers, code & 8 ? Y : Z) + ((code & 7) | (code >> 7 & 0x18) | (code >> 8 & 0x20));
    if ((code & 0xFE00) != 0x9000 || (mode >= 3 && mode <= 8) || mode == 15) /* no LD or LDS */
        return 0;
    if (!mode)
        return mcu_opcode(mcu, pc + 2);
    return pointer(registers, mode < 8 ? Z : mode < 12 ? Y : X) - (mode % 4 == 2);
}

unsigned reads_address(const Mcu *mcu) {
    return address_of(mcu, mcu->avr->pc, mcu->data);
}

/* The instructions after a load, tried out on a copy of the registers. */
typedef struct {
    uint8_t registers[FIRST_REGISTER];
    uint32_t holders;     /* a bit for each register that has the loaded value */
    unsigned shift;       /* by which that has been moved to the right */
    uint8_t count, carry; /* the result of the last DEC; the bit that the last shift lost */
} Lookahead;

static void put(Lookahead *ahead, unsigned target, unsigned value, bool holds) {
    ahead->registers[target] = (uint8_t)value;
    ahead->holders = (ahead->holders & ~(1U << target)) | (uint32_t)holds << target;
}

/* Those that move or shift a value. Any other is taken to leave the value's bits in their places. */
static void compute(Lookahead *ahead, unsigned code) {
    const unsigned target = opcode_target(code), source = opcode_source(code), alone = code & 0xFE0F;
    const unsigned value = ahead->registers[target];
    const bool holds = ahead->holders >> target & 1;
    if (opcode_is_ldi(code)) {
        put(ahead, target | 16, opcode_constant(code), false);
    } else if ((code & 0xFC00) == 0x2C00) { /* MOV */
        put(ahead, target, ahead->registers[source], ahead->holders >> source & 1);
    } else if ((code & 0xFF00) == 0x0100) { /* MOVW */
        for (unsigned i = 0, from = 2 * (code & 15); i < 2; i++)
            put(ahead, 2 * (target & 15) + i, ahead->registers[from + i], ahead->holders >> (from + i) & 1);
    } else if ((code & 0xEC00) == 0x0C00) { /* ADD, ADC */
        const unsigned sum = value + ahead->registers[source] + (code & 0x1000 ? ahead->carry : 0U);
        ahead->carry = (uint8_t)(sum >> 8);
        put(ahead, target, sum, holds);
    } else if (alone >= 0x9405 && alone <= 0x9407) { /* ASR, LSR, ROR */
        put(ahead, target, value >> 1 | (alone == 0x9407 ? (unsigned)ahead->carry << 7 : 0U), holds);
        ahead->carry = value & 1;
        ahead->shift += holds;
    } else if (alone == 0x9402) { /* SWAP */
        put(ahead, target, value >> 4 | value << 4, holds);
        ahead->shift += 4U * holds;
    } else if (alone == 0x940A) { /* DEC */
        put(ahead, target, ahead->count = (uint8_t)(value - 1), holds);
    }
}

/* The mask that an instruction puts on the loaded value, or 0. */
static unsigned mask_in(const Lookahead *ahead, unsigned code) {
    const unsigned target = opcode_target(code), source = opcode_source(code);
    const bool holds = ahead->holders >> target & 1;
    if ((code & 0xF000) == 0x7000 && ahead->holders >> (target | 16) & 1) /* ANDI */
        return opcode_constant(code);
    if ((opcode_is_sbrc_or_sbrs(code) || (code & 0xFE08) == 0xFA00) && holds) /* or BST */
        return 1U << (code & 7);
    if ((code & 0xFC00) == 0x2000 && (holds || ahead->holders >> source & 1)) /* AND */
        return target == source ? 0x80 : ahead->registers[holds ? source : target];
    return 0;
}

/* Follows the value that a load has got as far as the mask that is put on it. A shift by a variable is a loop
 * that counts down with DEC, so such loops are followed too. */
static uint8_t find_mask(const Mcu *mcu, uint32_t pc) {
    Lookahead ahead = {.holders = 1U << (mcu_opcode(mcu, pc) >> 4 & 31)};
    unsigned before = mcu_opcode(mcu, pc), mask = 0;
    memcpy(ahead.registers, mcu->data, sizeof ahead.registers);
    for (int i = 0; i < MOST_LOOKED_AHEAD && ahead.holders && !mask; i++) {
        pc += opcode_is_lds_or_sts(before) ? 4 : 2;
        const unsigned code = mcu_opcode(mcu, pc), address = address_of(mcu, pc, ahead.registers);
        const bool is_branch = (code & 0xF800) == 0xF000, counts = (before & 0xFE0F) == 0x940A;
        if (opcode_is_rjmp(code) ? (code & 0xFFF) > LONGEST_SHIFT
            : is_branch          ? !counts
                        : opcode_is_rcall(code) || (code & 0xFE0C) == 0x940C || (code & 0xFE0E) == 0x9408)
            break; /* any other jump or branch, a call or a return */
        if (opcode_is_rjmp(code))
            pc += 2 * (code & 0xFFF);
        else if (is_branch && ((code & 7) == S_Z ? !ahead.count : ahead.count >> 7) != (int)(code >> 10 & 1))
            pc += 2 * ((code >> 3 & 0x3F) - (code >> 3 & 0x40));
        else if (address)
            put(&ahead, code >> 4 & 31, mcu_peek(mcu, address), false);
        mask = mask_in(&ahead, code);
        compute(&ahead, code);
        before = code;
    }
    return (uint8_t)(mask << ahead.shift % 8 | mask >> (8 - ahead.shift % 8));
}

uint8_t mcu_tested_pins(const Mcu *mcu, int port, uint8_t if_unclear) {
    const unsigned code = mcu_opcode(mcu, mcu->avr->pc);
    if (reads_address(mcu) != mcu->peripherals.ports[port].pin)
        return 0;
    if (opcode_is_sbic_or_sbis(code))
        return (uint8_t)(1U << (code & 7));
    const uint8_t mask = find_mask(mcu, mcu->avr->pc);
    return mask ? mask : if_unclear;
}
