/* Firmware for tests/firmware/running.test. -DBUS=, -DPOLLS=1 and -DSTORY= choose what it does. */
#include <avr/interrupt.h>
#include <avr/io.h>
#include <stdbool.h>
#include <util/delay_basic.h>

enum { FOUR, EIGHT, TWI, SOFT_I2C, SPI_595 };
enum { HELLO, HASTY, BUTTON, INTERRUPT, ECHO, WILD, RECURSION, ILLEGAL, WATCHDOG, STUCK, ENDLESS };
#ifndef BUS
#define BUS FOUR
#endif
#ifndef POLLS
#define POLLS 0
#endif
#ifndef STORY
#define STORY HELLO
#endif

/* The control lines are PB0-PB2 and the data is on port D, or all are on a backpack's port. */
enum {
    RS = 1,
    RW = 2,
    E = 4,
    LIGHT = 8,
    SOFT_SCL = 0x10,
    SOFT_SDA = 0x20,
    BUTTON_PIN = 0x08,
    ADDRESS = 0x27
};
static const int bus = BUS, story = STORY;

/* At 16 MHz. */
static void wait_us(uint16_t us) {
    _delay_loop_2(4 * us);
}

static void twi_do(uint8_t bits) {
    TWCR = bits | _BV(TWINT) | _BV(TWEN);
    while (bits & _BV(TWSTO) ? TWCR & _BV(TWSTO) : !(TWCR & _BV(TWINT)))
        continue;
}

static void soft_line(uint8_t line, bool high) {
    DDRB = high ? DDRB & ~line : DDRB | line;
    wait_us(5);
    while (high && line == SOFT_SCL && !(PINB & line))
        continue;
}

static void soft_byte(uint8_t byte) {
    for (uint8_t bit = 0; bit < 9; bit++) {
        soft_line(SOFT_SCL, false);
        soft_line(SOFT_SDA, bit == 8 || byte << bit & 0x80);
        soft_line(SOFT_SCL, true);
    }
    while (PINB & SOFT_SDA)
        continue;
}

/* It hangs unless every status is the datasheet's. */
static uint8_t twi_transfer(bool reads, uint8_t byte) {
    twi_do(_BV(TWSTA));
    TWDR = ADDRESS << 1 | reads;
    twi_do(0);
    while (TWSR != (reads ? 0x40 : 0x18))
        continue;
    TWDR = byte;
    twi_do(0);
    while (TWSR != (reads ? 0x58 : 0x28))
        continue;
    byte = TWDR;
    twi_do(_BV(TWSTO));
    return byte;
}

static void put(uint8_t control, uint8_t data) {
    if (bus == TWI) {
        twi_transfer(false, control | LIGHT | (data & 0xF0));
    } else if (bus == SOFT_I2C) {
        soft_line(SOFT_SDA, false);
        soft_byte(ADDRESS << 1);
        soft_byte(control | LIGHT | (data & 0xF0));
        soft_line(SOFT_SCL, false);
        soft_line(SOFT_SDA, false);
        soft_line(SOFT_SCL, true);
        soft_line(SOFT_SDA, true);
    } else if (bus == SPI_595) {
        SPDR = (data & 0xF0) | (control & RS) << 1 | (control & E) << 1;
        loop_until_bit_is_set(SPSR, SPIF);
        PORTB |= 1;
        PORTB &= ~1;
    } else {
        PORTB = (PORTB & BUTTON_PIN) | control;
        PORTD = bus == EIGHT ? data : data & 0xF0;
        wait_us(1);
    }
}

static uint8_t pulse(uint8_t control, uint8_t data) {
    put(control, data);
    put(control | E, data);
    const uint8_t answer = !(control & RW) ? 0 : bus == TWI ? twi_transfer(true, 0xFF) : PIND;
    put(control, data);
    return answer;
}

static uint8_t transfer(uint8_t control, uint8_t byte) {
    const uint8_t high = pulse(control, byte);
    return bus == EIGHT ? high : (high & 0xF0) | pulse(control, control & RW ? 0xFF : byte << 4) >> 4;
}

static uint8_t read_byte(uint8_t rs) {
    const uint8_t outputs = DDRD;
    DDRD = 0;
    const uint8_t byte = transfer(rs | RW, 0xFF);
    DDRD = outputs;
    return byte;
}

static void send(uint8_t rs, uint8_t byte) {
    transfer(rs, byte);
    while (POLLS && read_byte(0) & 0x80)
        continue;
    if (!POLLS)
        wait_us(rs || byte > 3 ? 60 : story == HASTY ? 1490 : 2500);
}

static void print(const char *text) {
    for (; *text; text++)
        send(RS, *text);
}

static void start(void) {
    DDRB = bus == SPI_595 ? 0x2D : bus <= EIGHT ? RS | RW | E : 0;
    DDRD = bus == EIGHT ? 0xFF : bus == FOUR ? 0xF0 : 0;
    TWBR = 72;
    SPCR = bus == SPI_595 ? _BV(SPE) | _BV(MSTR) : 0;
    for (uint8_t i = 0; i < 3; i++) {
        wait_us(16000);
        pulse(0, 0x30);
    }
    wait_us(200);
    if (bus != EIGHT)
        pulse(0, 0x20);
    wait_us(200);
    send(0, bus == EIGHT ? 0x38 : 0x28);
    send(0, 0x0C);
    send(0, 0x06);
}

ISR(TIMER1_OVF_vect) {
    send(RS, '*'); /* interrupt */
}

static __attribute__((noinline)) uint8_t recurse(volatile uint8_t depth) { /* NOLINT(misc-no-recursion) */
    return story == RECURSION ? recurse(depth + 1) + depth : 0;
}

static void go_on(void) {
    send(0, 0xC0);
    PORTB |= story == BUTTON ? BUTTON_PIN : 0;
    while (story == BUTTON)
        if (!(PINB & BUTTON_PIN)) {
            print("done");
            loop_until_bit_is_set(PINB, 3);
        }
#ifdef UDR0
    UCSR0B = story == ECHO ? _BV(RXEN0) | _BV(TXEN0) : 0;
    UBRR0 = 103;
    while (story == ECHO) {
        loop_until_bit_is_set(UCSR0A, RXC0);
        const uint8_t byte = UDR0;
        UDR0 = byte;
        send(RS, byte);
    }
    TCCR1B = _BV(CS12);
    TIMSK1 = story == INTERRUPT ? _BV(TOIE1) : 0;
    sei();
    if (story == WATCHDOG) {
        WDTCSR = _BV(WDCE) | _BV(WDE);
        WDTCSR = _BV(WDE) | _BV(WDP2) | _BV(WDP1) | _BV(WDP0);
    }
#endif
    while (story == ENDLESS) {
        send(0, 0xC0);
        print("again");
    }
    if (story == WILD)
        _SFR_MEM8(0x7000) = 1; /* wild */
    if (story == ILLEGAL)
        __asm__ volatile(".word 0x0001");
    recurse(0);
}

int main(void) {
    while (story == STUCK) /* stuck */
        continue;
    start();
    send(0, 0x01);         /* clear */
    print("Hello, world"); /* hello */
    if (POLLS) {
        send(0, 0x81);
        const uint8_t second = read_byte(RS);
        wait_us(60);
        send(0, 0x8D);
        send(RS, second);
    }
    go_on();
    for (;;)
        continue;
}
