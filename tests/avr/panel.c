/* A right program for tests/firmware/guesses.test. The macros below choose its clock, wiring, module, text
 * and keypad.
 */
#ifndef F_CPU
#define F_CPU 8000000UL
#endif
#include <avr/io.h>
#include <stdbool.h>
#include <util/delay.h>

enum { BY_NIBBLES, BY_BYTES, WITH_HOME, SHORT };
enum { WORDS, NUMBERS, BAR, GLYPHS };
enum { NO_SCAN, TIGHT, SHIFTED_READ, ANY_KEY_FIRST, BY_COLUMNS, ROWS_HIGH, ZEROS_SHIFT_IN };

#ifndef SEEDED
#define ON_B 0 /* the data lines are on port B and the keypad on D, or the other way round */
#define WIRES 4
#define FIRST_BIT 4 /* of four data lines */
#define SHARES 0    /* RS and E are on the other half of that port, and not on port C */
#define WHOLE 0     /* all of the data port is an output */
#define OPENING BY_NIBBLES
#define CONTENT WORDS
#endif
#ifndef COLUMNS
#define COLUMNS 16
#define ROWS 2
#endif
#ifndef SCAN
#define SCAN NO_SCAN
#endif
#ifndef KEYS
#define KEYS "123A456B789C*0#D"
#endif

#define DATA (*(ON_B ? &PORTB : &PORTD))
#define CONTROL (*(SHARES ? &DATA : &PORTC))
#define PAD (*(ON_B ? &PORTD : &PORTB))
#define DIRECTION(port) (*(&(port)-1))
#define LEVELS(port) (*(&(port)-2))
enum {
    RS = SHARES && !FIRST_BIT ? 0x10 : 1,
    E = SHARES ? RS << 2 : 2,
    LINES = WIRES == 8 ? 0xFF : 15 << FIRST_BIT
};

static void pulse(uint8_t lines) {
    DATA = (uint8_t)((DATA & ~LINES) | (WIRES == 8 ? lines : lines >> (4 - FIRST_BIT) & LINES));
    CONTROL |= E;
    _delay_us(1);
    CONTROL &= (uint8_t)~E;
    _delay_us(60);
}

static void send(bool is_data, uint8_t byte) {
    CONTROL = (uint8_t)(is_data ? CONTROL | RS : CONTROL & ~RS);
    pulse(byte);
    if (WIRES == 4)
        pulse((uint8_t)(byte << 4));
}

static void command(uint8_t byte) {
    send(false, byte);
    _delay_ms(5);
}

static void print(const char *text) {
    while (*text)
        send(true, (uint8_t)*text++);
}

static void begin(void) {
    DIRECTION(DATA) = WHOLE ? 0xFF : LINES;
    DIRECTION(CONTROL) |= RS | E;
    _delay_ms(50);
    for (uint8_t i = 0; i < 3 && OPENING <= BY_BYTES; i++) {
        pulse(0x30);
        _delay_ms(5);
    }
    if (WIRES == 4 && OPENING == WITH_HOME)
        command(0x02);
    else if (WIRES == 4)
        pulse(0x20);
    for (int i = 0; i <= (OPENING == BY_BYTES ? 2 : 0); i++)
        command((WIRES == 8 ? 0x30 : 0x20) | (ROWS > 1 ? 8 : 0));
    command(0x0C);
    command(0x01);
    if (OPENING != SHORT)
        command(0x06);
}

static void fill(void) {
    static const char *const texts[] = {"Water level", "ch0 = 1000 ", "", ""};
    static const uint8_t dots[] = {4,  14, 31, 4, 4, 4, 4, 0,  0, 10, 31, 31,
                                   14, 4,  0,  0, 1, 3, 7, 15, 7, 3,  1,  0};
    for (uint8_t i = 0; i < sizeof dots && CONTENT == GLYPHS; i++) {
        if (!i)
            command(0x40);
        send(true, dots[i]);
    }
    for (uint8_t row = 0; row < ROWS; row++) {
        command((uint8_t)(0x80 + row % 2 * 0x40 + row / 2 * COLUMNS));
        print(texts[CONTENT]);
        for (uint8_t column = CONTENT <= NUMBERS ? 11 : 0; column < COLUMNS; column++)
            send(true, CONTENT == BAR ? 0xFF : CONTENT == GLYPHS ? column % 3 : '.');
    }
    command(0x80);
}

__attribute__((noinline)) static bool is_high(uint8_t bit) {
    return LEVELS(PAD) >> bit & 1;
}

static bool is_down(uint8_t line) {
    return SCAN == SHIFTED_READ ? !is_high(4 + line) : !(LEVELS(PAD) & 16 << line) != (SCAN == ROWS_HIGH);
}

static void scan(void) {
    if (SCAN == ANY_KEY_FIRST) {
        PAD = 0xF0;
        while ((LEVELS(PAD) & 0xF0) == 0xF0)
            continue;
    }
    for (uint8_t driven = 0; driven < 4; driven++) {
        PAD =
            (uint8_t)(SCAN == ROWS_HIGH ? 1 << driven
                                        : ~(1 << driven) & (SCAN == ZEROS_SHIFT_IN ? 0xFF >> driven : 0xFF));
        if (SCAN != TIGHT)
            _delay_us(10);
        for (uint8_t line = 0; line < 4; line++)
            if (is_down(line)) {
                send(true, (uint8_t)KEYS[SCAN == BY_COLUMNS ? 4 * line + driven : 4 * driven + line]);
                for (uint8_t wait = 0; wait < 200 && is_down(line); wait++)
                    _delay_ms(1);
                return;
            }
    }
}

int main(void) {
    begin();
    fill();
    DIRECTION(PAD) = SCAN ? 0x0F : 0;
    for (;;)
        if (SCAN)
            scan();
}
