/* The `compile` functions of the command table, and what they share. */
#ifndef LCDSIM_SCRIPT_VERBS_H
#define LCDSIM_SCRIPT_VERBS_H

#include "script/compile.h"

/* Adds an operation whose data is compiler->data, and empties that. Returns true. */
bool emit(Compiler *compiler, OpKind kind, unsigned arg);
bool emit_data(Compiler *compiler, OpKind kind, unsigned arg, const void *data, size_t size);
bool emit_instruction(Compiler *compiler, unsigned byte);
/* Compiles the rest of the line as a command of its own. */
bool compile_command(Compiler *compiler);

/* pulses.c */
bool is_raw_pulse(Token first);
/* A line that is one byte and nothing else. But 01 and 11 are reads. */
bool is_bare_byte(Lexer lexer);
bool refuse_bare_byte(Lexer *lexer);
bool compile_raw_pulse(Compiler *compiler);
bool compile_nibble(Compiler *compiler);
bool compile_pin(Compiler *compiler);
bool compile_i2c(Compiler *compiler);
bool compile_spi(Compiler *compiler);

/* transfers.c */
/* These add the rest of the line to compiler->data. */
bool take_bytes(Compiler *compiler);
bool take_bytes_and_text(Compiler *compiler, bool through_rom);
/* A script that a program has written is nearly all "data 41" and "cmd 01". This takes such a line without
 * the lexer, and returns false for any other. */
bool compile_one_byte(Compiler *compiler, Span line);
bool compile_cmd(Compiler *compiler);
bool compile_data(Compiler *compiler);
bool compile_print(Compiler *compiler);
bool compile_status(Compiler *compiler);
bool compile_read(Compiler *compiler);
bool compile_clear(Compiler *compiler);
bool compile_home(Compiler *compiler);
bool compile_entry(Compiler *compiler);
bool compile_display(Compiler *compiler);
bool compile_shift(Compiler *compiler);
bool compile_function(Compiler *compiler);
bool compile_ddram(Compiler *compiler);
bool compile_cgram(Compiler *compiler);
bool compile_goto(Compiler *compiler);
bool compile_init(Compiler *compiler);

/* glyph.c */
bool compile_glyph(Compiler *compiler);
/* Starts on a C array, which `name` declares; with an empty name, it is the glyph in compiler->array.slot. */
bool compile_array(Compiler *compiler, Label name, Span line);
bool compile_array_line(Compiler *compiler, Span line);
/* The rows of an array that was declared, or NULL. */
const uint8_t *declared_array(Compiler *compiler, Span name);

/* arduino.c */
bool is_c(const Lexer *lexer);
bool compile_c(Compiler *compiler);
/* For completion: "clear()", or "print(" for one that takes arguments. Empty past the last. */
Label arduino_call_at(size_t index);

/* hardware.c */
bool compile_module(Compiler *compiler);
bool compile_chip(Compiler *compiler);
bool compile_rom(Compiler *compiler);
bool compile_fosc(Compiler *compiler);
bool compile_vdd(Compiler *compiler);

/* bench.c */
bool compile_pace(Compiler *compiler);
bool compile_wait(Compiler *compiler);
bool compile_bus(Compiler *compiler);
bool compile_select(Compiler *compiler);
bool compile_backpack(Compiler *compiler);
bool compile_power(Compiler *compiler);
bool compile_start(Compiler *compiler);
bool compile_ready(Compiler *compiler);
bool compile_sampled(Compiler *compiler);
bool compile_contrast(Compiler *compiler);
bool compile_backlight(Compiler *compiler);
bool compile_wire(Compiler *compiler);

/* checks.c */
/* An operation whose data is the strings on the line, joined. */
bool compile_text(Compiler *compiler, OpKind kind, unsigned arg);
bool compile_repeat(Compiler *compiler);
bool compile_end(Compiler *compiler);
bool compile_say(Compiler *compiler);
bool compile_found(Compiler *compiler);
bool compile_expect(Compiler *compiler);
/* The same as a line of its own, which may end with `within TIME`. */
bool compile_expect_line(Compiler *compiler);

/* lessons.c */
bool compile_lesson(Compiler *compiler);
bool compile_task(Compiler *compiler);
bool compile_hint(Compiler *compiler);
bool compile_solution(Compiler *compiler);
bool compile_wrong(Compiler *compiler);
bool compile_progress(Compiler *compiler);
bool compile_done(Compiler *compiler);

#endif
