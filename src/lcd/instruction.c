#include "lcd/instruction.h"

Instruction instruction_decode(bool rs, bool rw, uint8_t byte) {
    if (rs)
        return rw ? INSTRUCTION_READ : INSTRUCTION_WRITE;
    if (rw)
        return INSTRUCTION_STATUS;
    unsigned place = 0;
    while (byte >> place)
        place++;
    return (Instruction)place;
}

const char *instruction_name(Instruction instruction) {
    static const char *const names[INSTRUCTION_COUNT] = {
        "No instruction",   "Clear display",     "Return home",
        "Entry mode set",   "Display control",   "Shift",
        "Function set",     "Set CGRAM address", "Set DDRAM address",
        "Read status",      "Write data",        "Read data",
        "Bias and clock",   "Set icon address",  "Power control",
        "Follower control", "Contrast set",      "Mode and power"};
    return names[instruction];
}
