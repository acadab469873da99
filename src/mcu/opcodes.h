/* The few AVR instructions that lcdsim must tell apart, by their first word (the AVR Instruction Set Manual).
 */
#ifndef LCDSIM_MCU_OPCODES_H
#define LCDSIM_MCU_OPCODES_H

#include <stdbool.h>

/* The registers Rd and Rr. An instruction with a constant has only the upper sixteen, so add that bit. */
static inline unsigned opcode_target(unsigned word) {
    return word >> 4 & 31;
}

static inline unsigned opcode_source(unsigned word) {
    return (word & 15) | (word >> 5 & 16);
}

static inline unsigned opcode_constant(unsigned word) {
    return (word & 15) | (word >> 4 & 0xF0);
}

/* The lower register of an ADIW or an SBIW. */
static inline unsigned opcode_pair(unsigned word) {
    return 24 + (word >> 3 & 6);
}

static inline bool opcode_is_call(unsigned word) {
    return (word & 0xFE0E) == 0x940E;
}

static inline bool opcode_is_rcall(unsigned word) {
    return word >> 12 == 0xD;
}

static inline bool opcode_is_jmp(unsigned word) {
    return (word & 0xFE0E) == 0x940C;
}

static inline bool opcode_is_rjmp(unsigned word) {
    return word >> 12 == 0xC;
}

static inline bool opcode_is_ldi(unsigned word) {
    return word >> 12 == 0xE;
}

static inline bool opcode_is_out(unsigned word) {
    return (word & 0xF800) == 0xB800;
}

static inline bool opcode_is_lds_or_sts(unsigned word) {
    return (word & 0xFC0F) == 0x9000;
}

static inline bool opcode_is_sbic_or_sbis(unsigned word) {
    return (word & 0xFD00) == 0x9900;
}

static inline bool opcode_is_sbrc_or_sbrs(unsigned word) {
    return (word & 0xFC08) == 0xFC00;
}

#endif
