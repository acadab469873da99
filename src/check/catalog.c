#include "check/catalog.h"

#include "base/words.h"

#define BUS_TABLE                                                                                            \
    "Bus limits in ns (Sharp, Tables 9 and 10; the HD44780U and KS0066U sheets):\n"                          \
    "                          tcycE  PWEH  tAS  tAH  tDSW  tH\n"                                            \
    "  hd44780, hd44780a        1000   450  140   10   195  10\n"                                            \
    "  hd44780u, ks0066          500   230   40   10    80  10\n"                                            \
    "  those two, under 4.5 V   1000   450   60   20   195  10\n"                                            \
    "`show bus` draws the last pulses and marks the broken interval."

#define TIME_TABLE                                                                                           \
    "Execution times (Sharp, Table 7; the HD44780U and KS0066U sheets):\n"                                   \
    "                       clear, home  instruction  data\n"                                                \
    "  hd44780   250 kHz    1.64 ms      40 µs        40 µs\n"                                             \
    "  hd44780u  270 kHz    1.52 ms      37 µs        37 µs\n"                                             \
    "  ks0066    270 kHz    1.53 ms      39 µs        43 µs\n"                                             \
    "  hd44780u  190 kHz    2.16 ms      52.6 µs      52.6 µs\n"

#define RECOVERY_TABLE                                                                                       \
    "Initialisation by instructions (Sharp, Figures 3 and 4):\n"                                             \
    "  wait 15 ms (30 ms on a ks0066, 40 ms under 4.5 V)\n"                                                  \
    "  DB7-DB4 = 0011, wait 4.1 ms\n"                                                                        \
    "  DB7-DB4 = 0011, wait 100 µs\n"                                                                       \
    "  DB7-DB4 = 0011, and for four wires DB7-DB4 = 0010\n"                                                  \
    "  function set, display off, clear, entry mode\n"

#define MAP_TABLE                                                                                            \
    "DDRAM addresses (Sharp, Display Data RAM):\n"                                                           \
    "  N=0   00-4F\n"                                                                                        \
    "  N=1   00-27 for line 1, 40-67 for line 2\n"                                                           \
    "  rows of a 16x4: 00 40 10 50     rows of a 20x4: 00 40 14 54\n"

#define CGRAM_TABLE                                                                                          \
    "Codes and CGRAM (Sharp, Table 6):\n"                                                                    \
    "  code         00 01 02 03 04 05 06 07   (08-0F repeat them)\n"                                         \
    "  first row    00 08 10 18 20 28 30 38\n"                                                               \
    "  instruction  40 48 50 58 60 68 70 78\n"

static const DiagInfo catalog[DIAG_COUNT] = {
    [DIAG_BUSY_WRITE] = {"busy-write", LEVEL_ERROR, OF_DAMAGE | OF_TIMING,
                         "a pulse came during the busy time, and was lost",
                         "The controller has no queue. While it carries out one instruction it answers only "
                         "the status read, and any other pulse is lost. On four wires, losing one half of a "
                         "byte garbles what follows, until the halves are back in step.\n" TIME_TABLE
                         "Wait that long after each transfer, or read the status until BF is 0."},
    [DIAG_NIBBLE_SLIP] = {"nibble-slip", LEVEL_ERROR, OF_DAMAGE | OF_END,
                          "two halves with different RS or R/W were joined",
                          "In 4-bit mode the controller pairs up E pulses, high half first, and nothing "
                          "marks where a byte starts (Sharp, Figure 2). After one pulse too many or too few, "
                          "every byte is made of halves of two others. Usual causes: a status read with one "
                          "pulse, a glitch on E, or a host that restarts in mid-byte.\n" RECOVERY_TABLE
                          "That sequence gets back in step from any state."},
    [DIAG_BUS_WIDTH] =
        {"bus-width", LEVEL_ERROR, OF_DAMAGE, "one side uses four data lines, and the other eight",
         "DL in the function set decides whether a byte is one pulse or two (Sharp, Table 7):\n"
         "  8 wires   30 one line, 38 two lines\n  4 wires   20 one line, 28 two lines\n"
         "The controller starts in 8-bit mode, so a four-wire host first sends a lone nibble 2. Lines that "
         "are not connected read 1."},
    [DIAG_NO_POWER] = {"no-power", LEVEL_ERROR, OF_POWER_ON, "a pulse came with the power off",
                       "An unpowered controller latches nothing, and Sharp's handling notes ask that signals "
                       "and supply go on together. After power-on, wait 15 ms. Power that is off for under 1 "
                       "ms defeats the internal reset (Sharp, Table 11)."},
    [DIAG_E_PULSE] = {"e-pulse", LEVEL_ERROR, OF_EDGES | OF_TIMING | OF_POWER_ON,
                      "E was high for less than PWEH",
                      "E must stay high for PWEH. Code that works on a slow processor often fails on a fast "
                      "one here. Put a delay of 1 µs between raising E and lowering it.\n" BUS_TABLE},
    [DIAG_E_CYCLE] = {"e-cycle", LEVEL_ERROR, OF_EDGES | OF_TIMING | OF_POWER_ON,
                      "two rises of E were nearer than tcycE",
                      "From one rise of E to the next must take tcycE, between the two halves of a byte too. "
                      "Put a delay after lowering E.\n" BUS_TABLE},
    [DIAG_DATA_SETUP] = {"data-setup", LEVEL_ERROR, OF_EDGES | OF_TIMING | OF_POWER_ON,
                         "DB changed less than tDSW before E fell",
                         "The data lines are latched as E falls, and must be steady for tDSW before that. "
                         "Set them before raising E.\n" BUS_TABLE},
    [DIAG_DATA_HOLD] = {"data-hold", LEVEL_ERROR, OF_EDGES | OF_TIMING | OF_POWER_ON,
                        "DB changed less than tH after E fell",
                        "The data lines must stay for tH after E falls. One port write that lowers E and "
                        "changes the data breaks this: lower E in a write of its own.\n" BUS_TABLE},
    [DIAG_ADDRESS_HOLD] = {"address-hold", LEVEL_ERROR, OF_EDGES | OF_TIMING | OF_POWER_ON,
                           "RS or R/W changed in a pulse, or within tAH after",
                           "RS and R/W must stay for the whole pulse and for tAH after E falls. Lower E in a "
                           "write of its own.\n" BUS_TABLE},
    [DIAG_STUCK_LINE] =
        {"stuck-line", LEVEL_ERROR, OF_CAUSE | OF_GLASS, "a line stays at one level, or follows another",
         "A bad joint, a short, a pin that was never made an output, or a driver that drops the bit. A line "
         "that is not connected reads 1, through the module's pull-up. A line is not reported only because "
         "it never changes. The transfers must make no sense as they are, and make sense once that line is "
         "put right. What a stuck data line has lost can only be guessed.\n"
         "With the power off, measure from the host's pin to the module's, and from there to its neighbours "
         "and both rails. `wire d4 low` shows what such a fault does."},
    [DIAG_CROSSED_LINES] = {"crossed-lines", LEVEL_ERROR, OF_CAUSE | OF_GLASS,
                            "lines are swapped, or in reverse order",
                            "The transfers make no sense as they are, but they do make sense if some lines "
                            "are exchanged. The wires may be crossed, or the pin numbers in the driver. In a "
                            "capture it may also be the probes alone.\n"
                            "The usual connector:\n"
                            "  pin  4 RS   5 R/W   6 E   7-10 D0-D3   11-14 D4-D7\n"
                            "`wire swap d5 d6` and `wire reverse` show what such a fault does."},
    [DIAG_NIBBLE_ORDER] = {"nibble-order", LEVEL_ERROR, OF_CAUSE | OF_GLASS,
                           "the low half of each byte is sent first",
                           "On four wires the controller takes bits 7-4 with the first pulse, and bits 3-0 "
                           "with the second (Sharp, Figure 2). The other way round, 'H' (48) arrives as 84, "
                           "and function set 28 as the address 82. Send byte >> 4, and then byte & 0x0F."},
    [DIAG_E_GLITCH] = {"e-glitch", LEVEL_ERROR, OF_CAUSE | OF_GLASS,
                       "a stray pulse on E put the halves out of step",
                       "The controller counts every pulse on E, and in 4-bit mode nothing marks where a byte "
                       "starts. A pulse of another width than the driver's, or alone in an idle stretch, is "
                       "usually noise from a relay or a motor, or another use of the pin. Whole bytes "
                       "between the halves of one come from a second writer, such as an interrupt handler.\n"
                       "Keep E short and away from power wiring, and write from one place only. Sending the "
                       "nibbles 3, 3, 3, 2 now and then gets back in step."},
    [DIAG_WRONG_ADAPTER] =
        {"wrong-adapter", LEVEL_ERROR, OF_CAUSE | OF_GLASS, "the I2C traffic is for another chip",
         "A PCF8574 puts every byte that it gets on its pins. An MCP23008, an MCP23017 or a PCA9554 takes "
         "the first byte of a transaction as the number of a register, and a controller with I2C of its own "
         "takes it as a control byte. They share addresses, so the wrong driver is acknowledged, and shows "
         "nothing. Read the marking on the chip, and use a driver for that one."},
    [DIAG_ADDRESS_SETUP] =
        {"address-setup", LEVEL_WARNING, OF_EDGES | OF_TIMING | OF_POWER_ON,
         "RS or R/W changed less than tAS before E rose",
         "RS and R/W must be steady for tAS before E rises. Many I2C backpack drivers change them in the "
         "byte that raises E, and most modules still work. Send one byte with E low first.\n" BUS_TABLE},
    [DIAG_INIT_WAIT] = {"init-wait", LEVEL_WARNING, OF_DAMAGE | OF_TIMING | OF_POWER_ON,
                        "a wait of the initialisation was cut short",
                        "The waits cover the worst case: a slow supply, or a first pulse that completes a "
                        "stray Return home. You cannot poll the busy flag in their place, because the bus "
                        "width is not yet known.\n" RECOVERY_TABLE},
    [DIAG_NO_INIT] =
        {"no-init", LEVEL_WARNING, OF_DAMAGE, "the controller was used after a failed reset",
         "The internal reset works only if the supply rises in 0.1 to 10 ms after at least 1 ms off (Sharp, "
         "Table 11). Otherwise every setting is random, the bus width too.\n" RECOVERY_TABLE},
    [DIAG_LINE_MODE] = {"line-mode", LEVEL_WARNING, OF_DAMAGE,
                        "text was written while N does not suit the glass",
                        "N in the function set says how many lines are driven, and starts at 0. Every "
                        "two-row and four-row module needs N=1, and so do most 16x1 modules, which are two "
                        "lines of eight side by side.\n" MAP_TABLE},
    [DIAG_DISPLAY_OFF] =
        {"display-off", LEVEL_WARNING, OF_DAMAGE | OF_RUN | OF_END,
         "the run ended with text written and the display off",
         "The reset and the datasheet's initialisation both leave the display off. Display control is "
         "00001DCB (Sharp, Table 7):\n  08 off   0C on   0E on with cursor   0F on with cursor and blink"},
    [DIAG_BAD_ADDRESS] =
        {"bad-address", LEVEL_WARNING, OF_DAMAGE | OF_GLASS, "AC was set to an address with no DDRAM cell",
         "The two lines are not next to each other in the address space, and the datasheets' 40 is hex: 64 "
         "in decimal. Modules differ in what they do with the addresses between.\n" MAP_TABLE},
    [DIAG_STALE_READ] =
        {"stale-read", LEVEL_WARNING, OF_DAMAGE | OF_POWER_ON, "a data read returned what was left in DR",
         "A read returns the data register, not the RAM. DR is loaded from RAM by (Sharp, Data Read):\n"
         "  an address set\n  a cursor shift, in DDRAM\n  the read before\nAfter anything else, set the "
         "address again."},
    [DIAG_CGRAM_TEXT] = {"cgram-text", LEVEL_WARNING, OF_DAMAGE, "what looks like text went to CGRAM",
                         "Data goes to whichever RAM was addressed last. After defining a glyph that is "
                         "still CGRAM, so text overwrites the next glyph and never shows. Set a DDRAM "
                         "address (80 + address), or send Clear or Home.\n" CGRAM_TABLE},
    [DIAG_PARTIAL_GLYPH] = {"partial-glyph", LEVEL_WARNING, OF_DAMAGE | OF_END | OF_POWER_ON,
                            "a glyph's rows do not line up with a slot",
                            "Each glyph has eight bytes, so its address is the slot times 8. Seven rows are "
                            "enough for one glyph, but the next needs its own address.\n" CGRAM_TABLE},
    [DIAG_UNDEFINED_GLYPH] = {"undefined-glyph", LEVEL_WARNING, OF_CODES | OF_DAMAGE,
                              "a glyph is shown before its rows are in CGRAM",
                              "Codes 00-0F show CGRAM, which holds garbage after power-on. They get there by "
                              "mistake when a number is sent in place of its digit (add 30), or a string's "
                              "final NUL is sent with it.\n" CGRAM_TABLE},
    [DIAG_CONTROL_CHAR] = {"control-char", LEVEL_WARNING, OF_CODES | OF_DAMAGE | OF_GLASS,
                           "CR or LF was written as text",
                           "The controller is not a terminal: LF (0A) and CR (0D) show glyphs 2 and 5. "
                           "Arduino's println() sends both. Change rows by setting the address.\n" MAP_TABLE},
    [DIAG_UTF8_TEXT] = {"utf8-text", LEVEL_WARNING, OF_CODES | OF_DAMAGE | OF_GLASS,
                        "text holds a UTF-8 sequence",
                        "Each byte is one character, and above 7D the ROM has its own order. A compiler "
                        "stores ° as the two bytes C2 B0. In the A00 ROM (Sharp, Table 5):\n  ° DF   µ E4   "
                        "Ω F4   ä E1   ö EF   ü F5   ñ EE   → 7E\n"
                        "`show font` has them all, and `print` translates."},
    [DIAG_OFF_SCREEN] = {"off-screen", LEVEL_WARNING, OF_DAMAGE | OF_RUN | OF_END,
                         "text stayed out of sight to the end of the run",
                         "A line of DDRAM has 40 cells, however wide the glass is, and text does not wrap at "
                         "the glass's edge. Text that is shifted in or read back is not reported. `show map` "
                         "has this module's addresses.\n" MAP_TABLE},
    [DIAG_CHIP_DEFECT] = {"chip-defect", LEVEL_WARNING, OF_DAMAGE | OF_GLASS,
                          "a defect of the HD44780A has changed the display",
                          "The HD44780A has two defects (Sharp, Table 16):\n"
                          "  Clear or Home may leave the display shifted: follow it with a Home.\n"
                          "  Home may lose 43, 47, 4B and 4F (N=0), or 23, 27, 63 and 67 (N=1): write them "
                          "again, or use address 00.\n"
                          "In lcdsim, the hd44780a shows both defects every time."},
    [DIAG_WRONG_TABLE] = {"wrong-table", LEVEL_WARNING, OF_DAMAGE,
                          "a shift or a glyph went to an ST7032 with table 1 selected",
                          "Bit 0 of the ST7032's function set, IS, chooses what 10-1F and 40-7F mean. In "
                          "table 0 they are the HD44780's shifts and "
                          "CGRAM addresses. In table 1 they set the bias, the icons, the power and the "
                          "contrast. An initialisation selects table 1 with 39, and "
                          "must go back with 38 before it shifts or defines a glyph."},
    [DIAG_CONTRAST] = {"contrast", LEVEL_WARNING, 0, "V0 makes the glass unreadable",
                       "The glass is driven by the voltage between VDD and V0, so a lower V0 is darker. The "
                       "RS sheet asks for 0.2 to 0.7 V. In lcdsim:\n  under 0.15 V   dark blocks\n  about "
                       "0.5 V    right\n  over 1.5 V     blank"},
    [DIAG_NO_TRAFFIC] =
        {"no-traffic", LEVEL_WARNING, OF_POWER_ON, "a capture has no transfer under the chosen wiring",
         "Either E never pulses on the chosen channel, or what it clocks in is not HD44780 traffic. Give "
         "no pins, backpack or address to have them worked out. Backpacks, as port bits:\n"
         "           RS R/W E  D4-D7 light\n  common   0  1   2  4-7   3\n  mjkdz    6  5   4  0-3   7\n"
         "  lcdxio   4  5   6  0-3"},
    [DIAG_SLOW_CLOCK] =
        {"slow-clock", LEVEL_NOTE, OF_DAMAGE, "a delay would not be enough at 190 kHz",
         "A resistor sets the controller's clock, so it may run anywhere from 190 to 350 kHz. A delay that "
         "works on one module can fail on the next. Try `fosc 190`.\n" TIME_TABLE},
    [DIAG_ROW_OVERFLOW] = {"row-overflow", LEVEL_NOTE, OF_DAMAGE | OF_GLASS,
                           "text spilled from one row into a distant one",
                           "A four-row module is two lines, each folded in half: row 3 continues row 1, and "
                           "row 4 continues row 2. Set the address at the start of each row.\n" MAP_TABLE},
    [DIAG_ROW_OFFSET] =
        {"row-offset", LEVEL_NOTE, OF_DAMAGE | OF_GLASS, "a 20x4's row address starts text on a 16x4",
         "Rows 3 and 4 start where rows 1 and 2 end, so their addresses depend on the width. A driver that "
         "uses the addresses of a 20x4 starts those rows four columns too far to the right.\n" MAP_TABLE},
    [DIAG_LATE_FUNCTION_SET] =
        {"late-function-set", LEVEL_NOTE, OF_DAMAGE | OF_END, "a function set changed the format after data",
         "The sheets allow N and F to be set once, before any other instruction (Sharp, Function Set). Real "
         "chips obey a later change and so does lcdsim, but DDRAM is then mapped another way.\n" MAP_TABLE},
    [DIAG_CURSOR_IN_CGRAM] =
        {"cursor-in-cgram", LEVEL_NOTE, OF_DAMAGE, "the cursor is on during CGRAM access",
         "The cursor follows AC whichever RAM is selected, so it runs across the glass while a glyph is "
         "written (Sharp, Cursor/Blink Controller). Send 0C first, and turn it on again after."},
    [DIAG_BLANK_CHAR] = {"blank-char", LEVEL_NOTE, OF_CODES | OF_DAMAGE, "a code with no pattern in the ROM",
                         "The A00 ROM has nothing at 10-1F and 80-A0 (Sharp, Table 4). Other ROMs do, so "
                         "such a code is not a safe way to write a space. `show font` has the table."},
    [DIAG_UNDEFINED_BEHAVIOUR] =
        {"undefined-behaviour", LEVEL_NOTE, OF_DAMAGE, "the datasheets do not say what happens",
         "lcdsim had to choose, and a real module may differ:\n  instruction 00 does nothing\n"
         "  addresses 68-7F mirror 28-3F and end at 00; with N=0, 50-7F become 00\n"
         "  AC wraps from 3F to 00 in CGRAM, and a cursor shift moves it there"},
    [DIAG_LEFTOVER_TEXT] =
        {"leftover-text", LEVEL_NOTE, OF_DAMAGE | OF_END | OF_GLASS,
         "the tail of a longer value stays on the glass",
         "Writing changes only the cells that it reaches. So 99 over 100 shows 990, and ON over OFF shows "
         "ONF. Give each value a fixed width, as %3d does, or write spaces after it. Clearing the whole "
         "display each time cures it too, but flickers."},
    [DIAG_FLICKER] =
        {"flicker", LEVEL_NOTE, OF_DAMAGE | OF_POWER_ON, "much the same text is cleared and redrawn rapidly",
         "After Clear the glass is blank until the text has been written again, and the liquid crystal shows "
         "that as a flicker or as faint text. It is reported at four times a second or more. Write the fixed "
         "text once, and then only set the address and overwrite what changes, padded with spaces."},
    [DIAG_RAW_NUMBER] = {"raw-number", LEVEL_NOTE, OF_CODES | OF_DAMAGE | OF_GLASS,
                         "a number was sent as a code, and not as digits",
                         "The controller shows codes, not numbers: 7 is glyph 7 of CGRAM, and the digit 7 is "
                         "code 37. Turn a number into text first, with sprintf() or itoa(), or add '0' to a "
                         "single digit. In Arduino's library, print() does that and write() does not."},
    [DIAG_BACKLIGHT_OFF] =
        {"backlight-off", LEVEL_NOTE, OF_DAMAGE | OF_RUN | OF_END | OF_POWER_ON,
         "text was written with a backpack's light off",
         "A backpack switches the light with one bit of its port, so the driver must keep that bit in every "
         "byte that it writes. White-on-blue modules cannot be read without the light. The bit is P3 on the "
         "common backpack, and P7, on when low, on the mjkdz. Most also have a jumper for the light."},
    [DIAG_READ_MISMATCH] =
        {"read-mismatch", LEVEL_NOTE, OF_DAMAGE, "a captured read differs from the model",
         "The real module answered something else than lcdsim's would. It may have missed a transfer, a data "
         "line may be loose, or the host may still be driving the bus. A status read gives BF on DB7 and AC "
         "on DB6-DB0 (Sharp, Table 3); real chips move AC a few µs after BF falls, which is allowed for."},
    [DIAG_MODULE_SIZE] =
        {"module-size", LEVEL_NOTE, OF_DAMAGE | OF_RUN | OF_END | OF_POWER_ON,
         "a capture or a program suits another module",
         "A capture does not say what glass the controller drives, so it is shown on a 16x2 unless another "
         "is chosen. The addresses in the capture often show the real size.\n" MAP_TABLE},
    [DIAG_CAPTURE_PINS] = {"capture-pins", LEVEL_NOTE, OF_READING, "the wiring of a capture was worked out",
                           "The channels' names did not settle the wiring, so lcdsim took the wiring with "
                           "which the traffic makes the most sense. It prints that wiring as an option, "
                           "which you can correct and give to lcdsim."},
    [DIAG_CAPTURE_START] = {"capture-start", LEVEL_NOTE, OF_READING,
                            "the state before a capture had to be assumed",
                            "A capture without an initialisation is taken to start with the display on and "
                            "blank, AC counting up, and CGRAM already written. Text that comes before the "
                            "first address is left out. The message says how to override this."},
    [DIAG_CAPTURE_RATE] =
        {"capture-rate", LEVEL_NOTE, OF_READING, "a capture is too coarse to judge some bus limits",
         "Two changes in one sample may have come in either order, so a limit is reported only when it is "
         "broken by more than a sample period. All of them can be judged from 100 MHz.\n" BUS_TABLE},
    [DIAG_CAPTURE_CUT] = {"capture-cut", LEVEL_NOTE, OF_READING, "a capture has a gap, or is cut off",
                          "A pulse that was under way when the capture began or ended is skipped. If the "
                          "file ends in the middle of a line, all that comes before is used. Through a gap, "
                          "such as a simulation's $dumpoff, the lines keep their levels, and what was sent "
                          "meanwhile is missing. A pulse that takes no time is not seen."},
    [DIAG_FIRMWARE_CRASH] =
        {"firmware-crash", LEVEL_ERROR, OF_POWER_ON | OF_STOP,
         "the program left its memory, ran an illegal opcode, or raised an exception",
         "A real AVR has no protection: it would run on with damaged data, and often start again. "
         "lcdsim stops it at the first instruction that cannot be right, and the module keeps its glass. "
         "Firmware that was built for a larger MCU fails in the same way. In Python, this is an exception "
         "that nothing catches."},
    [DIAG_WATCHDOG_RESET] =
        {"watchdog-reset", LEVEL_WARNING, OF_POWER_ON, "the watchdog reset the MCU",
         "The firmware starts again, but the module has kept its power and its state. It may be on "
         "four wires and in the middle of a byte, so the initialisation must start with three function "
         "sets."},
    [DIAG_PIN_TAKEN] =
        {"pin-taken", LEVEL_ERROR, OF_CAUSE | OF_GLASS, "a peripheral of the MCU has a pin of the module's",
         "While the UART, the SPI, the TWI or a timer's output is on, its pins carry its signals, and what "
         "the program writes to them goes nowhere. On an Uno:\n"
         "  Serial   0, 1\n"
         "  SPI      11, 12, 13\n"
         "  Wire     A4, A5\n"
         "lcdsim reports this as soon as a line reaches the module at another level than the program wrote."},
    [DIAG_PIN_INPUT] =
        {"pin-input", LEVEL_ERROR, OF_CAUSE | OF_GLASS, "a pin of the module's is not an output",
         "Writing to an input only switches its pull-up. The module's own pull-ups then hold RS, R/W and the "
         "data lines high, and E never pulses. The SPI needs SCK and MOSI to be outputs too. The usual "
         "causes are a missing pinMode() or DDR, and a pin that is given to a button as well. It is no fault "
         "to make the data lines inputs for a read."},
    [DIAG_NEEDS_PULL_UP] = {"needs-pull-up", LEVEL_NOTE, OF_POWER_ON,
                            "a line is only ever pulled low, or let go",
                            "The program makes the pin an output for 0, and an input for 1. That is right if "
                            "something pulls the line up. The HD44780's own pull-ups are weak and slow, E "
                            "has none, and some similar controllers have none at all."},
    [DIAG_LONG_ESCAPE] = {"long-escape", LEVEL_WARNING, 0,
                          "an escape in a typed call runs on into the text after it",
                          "In C, \\x takes all the hex digits that follow it, and a byte keeps only the last "
                          "two. So \"25\\xDFC\" is 2, 5 and FC, and not a degree sign and a C. lcdsim's own "
                          "`print` takes two digits and no more."},
    [DIAG_NO_ANSWER] = {"no-answer", LEVEL_NOTE, OF_POWER_ON, "the program calls on a part that is not there",
                        "Nothing but the module is on the board until you add it. A call of an I2C address "
                        "shows a missing part, and so does "
                        "a keypad's scan, a sensor's start pulse, or a wait for an echo. The kind is a guess "
                        "from that. A button looks like any "
                        "other input, so it is never suggested. `part` lists the kinds."},
    [DIAG_JTAG_PINS] =
        {"jtag-pins", LEVEL_NOTE, OF_POWER_ON, "a line is on a pin that JTAG has on a new chip",
         "The fuse JTAGEN is programmed at the factory, and four pins then cannot be used as port pins:\n"
         "  ATmega16, 32, 164 to 1284   PC2-PC5\n"
         "  ATmega64, 128, 169, 32U4, 640 to 2561   PF4-PF7\n"
         "lcdsim cannot see the fuses of your chip, only those in an ELF file. The bit JTD does the same if "
         "it is written twice within four cycles."},
    [DIAG_FIRMWARE_STUCK] =
        {"firmware-stuck", LEVEL_WARNING, OF_POWER_ON | OF_STOP, "the firmware waits for what cannot come",
         "The program runs a loop that changes nothing, and all that it reads there is fixed: a variable "
         "that an interrupt would set while interrupts are off, or the flag of a peripheral that is doing "
         "nothing. Arduino's Wire waits for its own interrupt, so an I2C display cannot be written from a "
         "handler. A halt at the program's end, or a wait for an input, is not reported. A Python program is "
         "stuck if one call takes many seconds of real time."},
    [DIAG_PRINTF_FLOAT] = {"printf-float", LEVEL_WARNING, OF_POWER_ON,
                           "printf was given %f, and has no floating point",
                           "To save flash, the printf family of avr-libc writes ? for %f, %e and %g, unless "
                           "the program is linked with -Wl,-u,vfprintf -lprintf_flt -lm. The Arduino IDE "
                           "does not use those options. dtostrf(value, width, decimals, text) works "
                           "everywhere. lcdsim needs the ELF file's symbols to see this."},
    [DIAG_RAM_FULL] = {"ram-full", LEVEL_WARNING, OF_POWER_ON, "the program has run out of RAM",
                       "RAM holds the global variables and the quoted texts, then the heap, and the stack, "
                       "which grows down towards the heap. A String and `new` take their memory from the "
                       "heap. If there is none, a String is left empty, with no error. If the stack reaches "
                       "the heap or the globals, it overwrites them.\n"
                       "Write F(\"text\") in print(), or PSTR(\"text\") in C, to keep a text in flash. Use "
                       "char arrays in place of String, and make large arrays smaller."},
    [DIAG_GLYPH_REPLACED] =
        {"glyph-replaced", LEVEL_NOTE, OF_DAMAGE | OF_POWER_ON,
         "a glyph was replaced before it was ever shown",
         "CGRAM holds eight glyphs, and a cell shows whatever its slot holds now. A ninth goes to slot 0 "
         "again. To use more, define each set just before the screen that needs it.\n" CGRAM_TABLE},
    [DIAG_LINE_OVERFLOW] = {"line-overflow", LEVEL_NOTE, OF_DAMAGE | OF_END | OF_GLASS,
                            "text ran past a line's 40 cells into the other line",
                            "In two-line mode each line has 40 cells, and AC goes on from the end of one to "
                            "the start of the other. A longer text cannot be scrolled by shifting the "
                            "display: print a moving piece of it each time.\n" MAP_TABLE},
    [DIAG_NOT_SIMULATED] = {"not-simulated", LEVEL_NOTE, OF_POWER_ON,
                            "the program uses something that lcdsim lacks",
                            "The ports, interrupts, timers, UARTs, ADC, EEPROM, watchdog and sleep follow "
                            "the datasheets, as do the "
                            "SPI and the TWI as masters. The registers of any other part only keep what is "
                            "written to them. A program "
                            "that waits for such a part waits for ever here, and may be right all the same. "
                            "A Python program gets no network, processes or devices."},
    [DIAG_NO_SUCH_PIN] =
        {"no-such-pin", LEVEL_ERROR, OF_POWER_ON | OF_STOP,
         "the sketch uses a pin number that its board does not have",
         "An Uno has the pins 0 to 19, and a Mega 0 to 69. Arduino's functions do not check the number. They "
         "read "
         "past the end of a table, and may then write to any address.\n"
         "Use the numbers that are printed on your board. If the sketch is for another board, give --mcu."},
    [DIAG_MISSING_WIRE] =
        {"missing-wire", LEVEL_WARNING, OF_POWER_ON, "a diagram lacks a wire that a real module needs",
         "Wokwi takes an R/W pin with no wire to be low. A real module pulls that pin high, so it takes "
         "every "
         "transfer for a read, and shows nothing. lcdsim shows the glass as Wokwi does.\n"
         "Connect R/W to ground. `wire rw open` shows what a real module does without that."},
    [DIAG_I2C_CLOCK] = {"i2c-clock", LEVEL_WARNING, OF_POWER_ON,
                        "the I2C clock is far faster than the backpack is made for",
                        "A PCF8574 is made for 100 kHz, a controller with I2C of its own for 400 kHz, and an "
                        "MCP23008 for 1.7 MHz. "
                        "lcdsim warns at twice that rate, but never at 400 kHz or less. It lets every byte "
                        "arrive, which a real chip may not.\n"
                        "An AVR at 16 MHz starts with an I2C clock of 1 MHz. Wire.begin() sets it to 100 "
                        "kHz. In one common library, "
                        "lcd.init() calls Wire.begin(), and lcd.begin(16, 2) does not."},
    [DIAG_FIRMWARE_SETUP] =
        {"firmware-setup", LEVEL_NOTE, OF_READING, "what a program runs on, and how lcdsim knows that",
         "The setup is the MCU, the clock, the module, the wiring and the parts. Each is given by you, or "
         "read "
         "from the program and its project, or guessed. If a run with a guess has a fault, lcdsim runs the "
         "other candidates too, and takes the one with the fewest faults.\n"
         "`show setup` lists each fact, with the option that changes it."},
};

const DiagInfo *diag_info(DiagId id) {
    return &catalog[id];
}

bool diag_find(const char *name, size_t length, DiagId *id, Error *error) {
    Nearest nearest = {.word = name, .length = length};
    for (DiagId each = 0; each < DIAG_COUNT; each++) {
        if (word_equals(name, length, catalog[each].name)) {
            *id = each;
            return true;
        }
        nearest_offer(&nearest, catalog[each].name);
    }
    return FAIL(error, "there is no diagnostic '%.*s'.%s `show diagnostics` names them all.",
                (int)MIN(length, 40), name, nearest_hint(&nearest).s);
}

const char *level_name(Level level) {
    return level == LEVEL_ERROR ? "error" : level == LEVEL_WARNING ? "warning" : "note";
}
