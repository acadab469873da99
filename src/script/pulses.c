/* Commands below the level of a transfer: single E pulses, pin changes and expander bytes. */
#include "script/verbs.h"

#include "base/utf8.h"
#include "base/words.h"

#define PIN_NAMES "rs|rw|r/w|db|e|e1|e2|d0|d1|d2|d3|d4|d5|d6|d7|db0|db1|db2|db3|db4|db5|db6|db7"

static Pins line_pins(int index) {
    static const Pins named[] = {PIN_RS, PIN_RW, PIN_RW, PIN_DB, PIN_E1, PIN_E1, PIN_E2};
    const int count = (int)COUNT_OF(named);
    return (Pins)(index < count ? named[index] : 1 << (index - count) % 8);
}

/* 0 or 1, with a don't-care as 0; -1 for anything else. Handouts turn - into a dash and x into ×. */
static int bit_value(uint32_t c) {
    const bool dont_care = c == '*' || c == 'x' || c == 'X' || c == '-' || c == 0xD7 || c == 0x2013 ||
                           c == 0x2014 || c == 0x2212 || c == 0x2217;
    return c == '1' ? 1 : c == '0' || dont_care ? 0 : -1;
}

static bool names_a_line(Token token) {
    return word_index(token.text, token.length - (token.text[token.length - 1] == '='), "rs|rw|r/w|db") >= 0;
}

bool is_raw_pulse(Token first) {
    if (first.kind != TOKEN_WORD)
        return false;
    const char c = lower(first.text[0]);
    return is_digit(c) || c == '*' || c == '-' ||
           ((c == 'r' || (c == 'd' && first.length <= 3)) && names_a_line(first));
}

bool is_bare_byte(Lexer lexer) {
    const Token word = lexer_take(&lexer);
    if (word.kind != TOKEN_WORD || !lexer_done(&lexer))
        return false;
    size_t digits = 0;
    while (digits < word.length && (word.text[digits] | 1) == '1')
        digits++;
    if (word.length == 2 && hex_digit(word.text[0]) >= 0 && hex_digit(word.text[1]) >= 0)
        return word_index(word.text, 2, "01|11|ba") < 0;
    return (word.length == 8 && digits >= 8) || (word.length == 3 && *word.text == '$') ||
           (word.length == 4 && word_starts("0x", 2, word.text) && hex_digit(word.text[2]) >= 0 &&
            hex_digit(word.text[3]) >= 0);
}

bool refuse_bare_byte(Lexer *lexer) {
    uint8_t byte = 0;
    return lexer_byte(lexer, &byte) &&
           FAIL(lexer->error,
                "a byte needs RS and R/W before it. Type `0 0 %02X` for an instruction (%s), or `1 0 %02X` "
                "for data.",
                byte, instruction_name(instruction_decode(false, false, byte)), byte);
}

static bool parse_levels(Lexer *lexer, Pins *mask, Pins *levels) {
    *mask = *levels = 0;
    do {
        int index, high = 0;
        uint8_t byte = 0;
        if (lexer_done(lexer))
            return lexer_expected(lexer, "a line such as rs=1");
        if (!lexer_key(lexer, PIN_NAMES, &index))
            return FAIL(
                lexer->error,
                "name a line and its level: rs=, rw=, e=, e2=, db= for all data lines, or d0= to d7=.");
        const Pins pins = line_pins(index);
        if (pins == PIN_DB ? !lexer_byte(lexer, &byte) : !lexer_choice(lexer, "0|1", &high))
            return false;
        *mask |= pins;
        *levels = (Pins)((*levels & ~pins) | (high ? pins : byte));
    } while (!lexer_done(lexer));
    return true;
}

static bool emit_pulse(Compiler *compiler, unsigned control, uint8_t db, unsigned wires) {
    /* A byte with nothing in its low half may well be a nibble, from a host with an eight-bit port. */
    if (wires == 8 && (control & PIN_RW || (db & 15) == 0 || (db & 15) == 15))
        wires = 0;
    return emit_data(compiler, OP_PULSES, control | wires, &db, 1);
}

static bool compile_named_lines(Compiler *compiler) {
    Pins mask, levels;
    if (!parse_levels(&compiler->lexer, &mask, &levels))
        return false;
    if (mask & PIN_E)
        return FAIL(compiler->lexer.error,
                    "this form pulses E by itself. To set E, start the line with `pin`.");
    if (!(mask & PIN_DB) && !(levels & PIN_RW))
        return FAIL(compiler->lexer.error, "a write needs its byte, as in: rs=1 rw=0 db=41");
    return emit_pulse(compiler, levels & (PIN_RS | PIN_RW), (uint8_t)(levels | ~mask), 8);
}

/* Takes the words that are all bits, up to `most` bits in all, and returns how many bits there were. */
static unsigned take_bits(Lexer *lexer, unsigned most, unsigned *bits) {
    unsigned count = 0;
    for (*bits = 0; lexer->token.kind == TOKEN_WORD; lexer_take(lexer)) {
        const Token token = lexer->token;
        unsigned value = *bits, length = count;
        const char *at = token.text, *end = at + token.length;
        /* After RS and R/W, 0x10 is hex and not four bits. */
        if (count == 2 && token.length == 4 && word_starts(at, 2, "0x") && is_digit(at[2]) && is_digit(at[3]))
            break;
        for (; at < end; length++) {
            const int bit = bit_value(utf8_next(&at, end));
            if (bit < 0 || length >= most)
                return count;
            value = value << 1 | (unsigned)bit;
        }
        *bits = value;
        count = length;
    }
    return count;
}

static unsigned control_pins(unsigned two_bits) {
    return (two_bits & 2 ? PIN_RS : 0U) | (two_bits & 1 ? PIN_RW : 0U);
}

bool compile_raw_pulse(Compiler *compiler) {
    Lexer *lexer = &compiler->lexer;
    if (names_a_line(lexer->token))
        return compile_named_lines(compiler);
    const Lexer start = *lexer;
    unsigned bits;
    const unsigned count = take_bits(lexer, 1000, &bits);
    if (lexer_done(lexer) && count == 10)
        return emit_pulse(compiler, control_pins(bits >> 8), (uint8_t)bits, 8);
    if (lexer_done(lexer) && count == 6)
        return emit_pulse(compiler, control_pins(bits >> 4), (uint8_t)(bits << 4 | PIN_DB_LOW), 4);
    if (lexer_done(lexer) && count == 7 && bits >> 5 == 2)
        return FAIL(
            lexer->error,
            "this row has 7 bits. If %s is the five dots of a glyph's row, put three zeros before them: "
            "`1 0 000%s`, or in hex `1 0 %02X`.",
            label_bits(bits, 5).s, label_bits(bits, 5).s, bits & 0x1F);
    if (lexer_done(lexer) && count > 4)
        return FAIL(lexer->error,
                    "this row has %u bits. It needs ten (RS, R/W, DB7-DB0), or six on four wires.%s", count,
                    count == 8 ? " Put RS and R/W before the byte: 0 0 for an instruction, 1 0 for data."
                               : "");
    *lexer = start;
    if (take_bits(lexer, 2, &bits) != 2 || (lexer_done(lexer) && !(bits & 1)))
        return FAIL(lexer->error, "a pulse is RS, R/W and a byte: `0 0 38` is an instruction, `1 0 41` is "
                                  "data, and `0 1` reads the status.");
    uint8_t byte = 0xFF;
    return (lexer_done(lexer) || lexer_byte(lexer, &byte)) &&
           emit_pulse(compiler, control_pins(bits) | (bits & 1 ? 0U : PULSES_BYTE), byte, 8);
}

bool compile_nibble(Compiler *compiler) {
    Lexer *lexer = &compiler->lexer;
    do {
        Lexer ahead = *lexer;
        unsigned bits;
        uint8_t nibble;
        if (lexer->token.length == 4 && lower(lexer->token.text[1]) != 'x' &&
            take_bits(&ahead, 4, &bits) == 4) {
            nibble = (uint8_t)bits;
            *lexer = ahead;
        } else if (!lexer_address(lexer, "a nibble", 15, &nibble)) {
            return false;
        }
        buffer_add_byte(&compiler->data, (unsigned)nibble << 4 | PIN_DB_LOW);
    } while (!lexer_done(lexer));
    return emit(compiler, OP_PULSES, 4);
}

bool compile_pin(Compiler *compiler) {
    Pins mask, levels;
    return parse_levels(&compiler->lexer, &mask, &levels) &&
           emit_data(compiler, OP_PIN, mask, &levels, sizeof levels);
}

bool compile_i2c(Compiler *compiler) {
    uint8_t address = 0;
    if (lexer_accept(&compiler->lexer, "to") == 0 &&
        !lexer_address(&compiler->lexer, "an I2C address, without its R/W bit,", 0x7F, &address))
        return false;
    return take_bytes(compiler) && emit(compiler, OP_I2C, address);
}

bool compile_spi(Compiler *compiler) {
    return take_bytes(compiler) && emit(compiler, OP_I2C, I2C_IS_SPI);
}
