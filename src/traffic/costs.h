/* The weights of traffic/surprise.c. Each is the surprise of one event, in bits: one bit more means half as
 * likely. */
#ifndef LCDSIM_TRAFFIC_COSTS_H
#define LCDSIM_TRAFFIC_COSTS_H

#include "traffic/alphabets.h"

/* Which character it is, once its kind is known. */
#define COST_DIGIT BITS(3.5) /* one of ten */
#define COST_COMMONEST_MARK BITS(1.5)
#define COST_COMMON_MARK BITS(4)
#define COST_UNCOMMON_MARK BITS(6)
#define COST_RARE_MARK BITS(9)
#define COST_LINE_ENDING BITS(3) /* println() sends these */
#define COST_DEFINED_GLYPH BITS(2.5)
#define COST_UNDEFINED_GLYPH BITS(6)
#define COST_GLYPH_ALIAS BITS(9) /* 08-1F */
#define COST_KANA_AFTER_KANA BITS(5)
#define COST_DEGREE_OR_BLOCK BITS(2) /* DF and FF */
#define COST_HIGH_CODE BITS(6.5)
#define COST_BLANK_CODE BITS(10)

/* Patterns in a text. A cost that is called MOST is an upper limit. */
#define COST_SWEEP BITS(1)             /* the third code in a row that is one higher */
#define COST_MOST_CAPITALS_END BITS(3) /* the end of a word after a capital */
#define COST_MOST_WORD_END BITS(6)
#define COST_CAPITALS_GO_ON BITS(-1)
#define COST_CAPITALS_BREAK_OFF BITS(4)
#define COST_MOST_NEXT_CAPITAL BITS(8)
#define COST_MOST_HEX_DIGIT BITS(5) /* after two others */
#define COST_MOST_REPEATED_SIGN BITS(3.5)

/* Function sets. */
#define COST_USUAL_FUNCTION BITS(2.5)  /* 28 or 38 */
#define COST_RECOVERY_FUNCTION BITS(4) /* 33 and 32, or 30 */
#define COST_OTHER_FUNCTION BITS(7)
#define COST_FUNCTION_FOR_OTHER_BUS BITS(10)
#define COST_FUNCTION_WITH_IGNORED_BITS BITS(12)
#define COST_FUNCTION_AFTER_TEXT BITS(5)

/* Addresses and shifts. */
#define COST_LINE_START BITS(2.5)
#define COST_LOWER_ROW_START BITS(5) /* of a 16x4 or a 20x4 */
#define COST_NEAR_COLUMN BITS(7.5)   /* among the first 20 */
#define COST_FAR_COLUMN BITS(9.5)
#define COST_NO_COLUMN BITS(15)
#define COST_FIRST_SLOT BITS(5)
#define COST_OTHER_SLOT BITS(7)
#define COST_MIDDLE_OF_SLOT BITS(13)
#define COST_SHIFT BITS(6.5)
#define COST_SHIFT_WITH_IGNORED_BITS BITS(13)
#define COST_REPEATED_INSTRUCTION BITS(2) /* a shift or a function set */

/* What follows what. */
#define COST_FIRST_POLL BITS(9)
#define COST_NEXT_POLL BITS(2) /* with the same AC, or the next */
#define COST_TURN_TO_READ_OR_WRITE BITS(7)
#define COST_DATA_WITHOUT_ADDRESS BITS(1.5)
#define COST_GLYPH_ROW BITS(5) /* five dots */
#define COST_TEXT_IN_ONE_LINE_MODE BITS(4)
#define COST_TEXT_WHILE_OFF BITS(5)
#define COST_TEXT_IN_CGRAM BITS(5)
#define COST_INSTRUCTION_AFTER_DATA BITS(3)
#define COST_INSTRUCTION_AFTER_ADDRESS BITS(4) /* which wastes that address */
#define COST_INSTRUCTION_AFTER_INSTRUCTION BITS(1)

/* Lone nibbles. */
#define COST_OPENING_NIBBLE BITS(1.5) /* the 3 and the 2 of an initialisation */
#define COST_LATE_RECOVERY_NIBBLE BITS(10)
#define COST_OPENING_ZERO BITS(6) /* a WS0010's initialisation */

#endif
