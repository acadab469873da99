/* What an instruction reads, told from its opcode. */
#include "mcu/core.h"

#include "mcu/opcodes.h"

enum { X = 26, Y = 28, Z = 30, MOST_LOOKED_AHEAD = 6 };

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

/* Follows the register that a load has filled as far as the mask that is put on it. */
static uint8_t find_mask(const Mcu *mcu, uint32_t pc) {
    uint8_t registers[FIRST_REGISTER];
    const unsigned loaded = mcu_opcode(mcu, pc) >> 4 & 31;
    memcpy(registers, mcu->data, sizeof registers);
    for (int i = 0; i < MOST_LOOKED_AHEAD; i++) {
        pc += opcode_is_lds_or_sts(mcu_opcode(mcu, pc)) ? 4 : 2;
        const unsigned code = mcu_opcode(mcu, pc), address = address_of(mcu, pc, registers);
        const unsigned target = code >> 4 & 31, source = (code & 15) | (code >> 5 & 16);
        if ((code & 0xF000) == 0x7000 && (target | 16) == loaded) /* ANDI */
            return (uint8_t)((code & 15) | (code >> 4 & 0xF0));
        if ((opcode_is_sbrc_or_sbrs(code) || (code & 0xFE08) == 0xFA00) && target == loaded) /* or BST */
            return (uint8_t)(1U << (code & 7));
        if ((code & 0xFC00) == 0x2000 && (target == loaded || source == loaded)) /* AND */
            return target == source ? 0x80 : registers[target == loaded ? source : target];
        if ((address && target == loaded) || opcode_is_rjmp(code) || opcode_is_rcall(code) ||
            (code & 0xFF0F) == 0x9508)
            break; /* it is overwritten, or there is a jump, a call or a return */
        if (address)
            registers[target] = mcu_peek(mcu, address);
        else if ((code & 0xFC00) == 0x2C00) /* MOV */
            registers[target] = registers[source];
        else if ((code & 0xFF00) == 0x0100) /* MOVW */
            memmove(&registers[2 * (size_t)(target & 15)], &registers[2 * (size_t)(code & 15)], 2);
    }
    return 0;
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
