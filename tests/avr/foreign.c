/* Programs for tests/firmware/guesses.test that drive another kind of display, and no HD44780. -DKIND=
 * chooses one. */
#define F_CPU 8000000UL
#include <avr/io.h>
#include <stdbool.h>
#include <util/delay.h>

enum { PCD8544, KS0108, SSD1306, MAX7219, SEVEN_SEGMENTS };
#ifndef KIND
#define KIND PCD8544
#endif
static const uint8_t kind = KIND;
enum { MODE = 1, SELECT = 2, STROBE = 4 }; /* on port B */

static const uint8_t picture[] = {0x7E, 0x11, 0x11, 0x11, 0x7E, 0, 0x7F, 0x49, 0x49, 0x49, 0x36, 0,
                                  0x3E, 0x41, 0x41, 0x41, 0x22, 0, 0x44, 0x7D, 0x40, 0,    0x7C, 0x08};

static void twi(uint8_t control, uint8_t byte) {
    TWDR = byte;
    TWCR = control | 1 << TWINT | 1 << TWEN;
    while (!(TWCR & 1 << TWINT) && !(control & 1 << TWSTO))
        continue;
}

static void shift(uint8_t byte) {
    SPDR = byte;
    while (!(SPSR & 1 << SPIF))
        continue;
}

static void send(bool is_data, uint8_t byte) {
    static uint8_t digit;
    PORTB = is_data ? MODE : 0;
    if (kind == SSD1306) {
        twi(1 << TWSTA, 0);
        twi(0, 0x3C << 1);
        twi(0, is_data ? 0x40 : 0);
        twi(0, byte);
        twi(1 << TWSTO, 0);
    } else if (kind == KS0108 || kind == SEVEN_SEGMENTS) {
        PORTD = byte;
        PORTB |= kind == KS0108 ? STROBE : STROBE << digit++ % 4;
        _delay_us(kind == KS0108 ? 2 : 2000);
        PORTB &= MODE;
    } else {
        if (kind == MAX7219)
            shift((uint8_t)(digit++ % 8 + 1));
        shift(byte);
        PORTB |= SELECT;
    }
    _delay_us(10);
}

int main(void) {
    static const uint8_t starts[][6] = {[PCD8544] = {0x21, 0xB8, 0x04, 0x14, 0x20, 0x0C},
                                        [KS0108] = {0x3E, 0x40, 0xB8, 0xC0, 0x3F, 0x40},
                                        [SSD1306] = {0xAE, 0x20, 0x00, 0x8D, 0x14, 0xAF},
                                        [SEVEN_SEGMENTS] = {0x3F, 0x06, 0x5B, 0x4F, 0x66, 0x6D}};
    DDRB = 0x3F;
    DDRD = kind == KS0108 || kind == SEVEN_SEGMENTS ? 0xFF : 0;
    SPCR = kind == PCD8544 || kind == MAX7219 ? 1 << SPE | 1 << MSTR : 0;
    TWBR = 32;
    _delay_ms(20);
    for (unsigned i = 0; i < sizeof starts[0]; i++)
        send(false, starts[kind][i]);
    for (uint8_t page = 0; page < 6; page++) {
        send(false, (kind == PCD8544 ? 0x40 : 0xB8) | page);
        send(false, kind == PCD8544 ? 0x80 : 0x40);
        for (uint8_t i = 0; i < 64; i++)
            send(true, page % 2 && i < sizeof picture ? picture[i] : 0);
    }
    for (;;)
        continue;
}
