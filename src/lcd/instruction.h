/* The HD44780's eleven instructions, those that later chips add, and telling them apart. */
#ifndef LCDSIM_LCD_INSTRUCTION_H
#define LCDSIM_LCD_INSTRUCTION_H

#include <stdbool.h>
#include <stdint.h>

/* A written instruction's number is the place of its highest 1, counted from 1. */
typedef enum {
    INSTRUCTION_NONE,
    INSTRUCTION_CLEAR,
    INSTRUCTION_HOME,
    INSTRUCTION_ENTRY,
    INSTRUCTION_DISPLAY,
    INSTRUCTION_SHIFT,
    INSTRUCTION_FUNCTION,
    INSTRUCTION_CGRAM,
    INSTRUCTION_DDRAM,
    INSTRUCTION_STATUS,
    INSTRUCTION_WRITE,
    INSTRUCTION_READ,
    /* The ST7032's second table */
    INSTRUCTION_BIAS,
    INSTRUCTION_ICON,
    INSTRUCTION_POWER,
    INSTRUCTION_FOLLOWER,
    INSTRUCTION_CONTRAST,
    /* The WS0010's */
    INSTRUCTION_MODE,
    INSTRUCTION_COUNT
} Instruction;

/* The language's word for each, in that order. */
#define INSTRUCTION_WORDS                                                                                    \
    "nop|clear|home|entry|display|shift|function|cgram|ddram|status|data|read|bias|icon|booster|follower|"   \
    "contrast-set|mode"

/* Those of the ST7032's second table that have the bits of a CGRAM address. */
static inline bool instruction_replaces_cgram(Instruction instruction) {
    return instruction == INSTRUCTION_ICON || instruction == INSTRUCTION_POWER ||
           instruction == INSTRUCTION_FOLLOWER || instruction == INSTRUCTION_CONTRAST;
}

/* As an HD44780 reads it. */
Instruction instruction_decode(bool rs, bool rw, uint8_t byte);
const char *instruction_name(Instruction instruction);

#endif
