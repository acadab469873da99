/* A small program for each rule of the datasheets, for any AVR at 8 MHz. -DRULES=NAME chooses one function.
 *
 * The registers are avr-libc's, so these also hold lcdsim's addresses against another source. A function that
 * is not there is of something that this MCU lacks. tests/mcu/peripherals.test gives the pins, as a port and
 * a bit. */
#define F_CPU 8000000UL
#include "names.h"

#include <avr/interrupt.h>
#include <avr/sleep.h>
#include <stdbool.h>
#include <util/delay.h>

#ifndef RULES
#define RULES ports
#define INT0_PIN D, 2
#define CHANGE_PIN B, 0
#define PWM_PIN B, 1
#define ADC0_PIN C, 0
#define TOGGLES 1
#endif

#define JOIN_PORT(kind, port, bit) kind##port
#define JOIN_BIT(port, bit) (1 << (bit))
#define REGISTER(kind, ...) JOIN_PORT(kind, __VA_ARGS__)
#define BIT(...) JOIN_BIT(__VA_ARGS__)
#define SET(kind, ...) (JOIN_PORT(kind, __VA_ARGS__) |= JOIN_BIT(__VA_ARGS__))
#define CLEAR(kind, ...) (JOIN_PORT(kind, __VA_ARGS__) &= ~JOIN_BIT(__VA_ARGS__))

/* The line of the check that failed or never ended, or PASSED. It outlives a reset. */
enum { PASSED = 1 };
volatile uint16_t verdict __attribute__((section(".noinit")));
static volatile uint8_t interrupts;

static void feed_watchdog(void) {
    __asm__ volatile("wdr");
}

/* With a period of 16 ms. */
static void set_watchdog(uint8_t mode) {
    feed_watchdog();
    WDTCSR = 1 << WDCE | 1 << WDE;
    WDTCSR = mode;
}

static __attribute__((noreturn)) void halt(void) {
    cli();
    RESET_FLAGS = 0;
    set_watchdog(0);
    for (;;)
        continue;
}

#define CHECK(condition) (verdict = __LINE__, (condition) ? (void)0 : halt())
#define WAIT_FOR(condition) for (verdict = __LINE__; !(condition);)

static bool within(uint16_t value, uint16_t least, uint16_t most) {
    return value >= least && value <= most;
}

/* A pin's level takes a cycle to reach PINx. */
static void settle(void) {
    _delay_us(1);
}

void ports(void) {
    PORTB = 0x01;
    settle();
    CHECK(PINB & 0x01); /* its pull-up */
    PULL_UP_CONTROL |= 1 << PUD;
    DDRB = 0x06;
    PORTB = 0x03;
    settle();
    CHECK((PINB & 0x07) == 0x02);
    PINB = 0x06;
    CHECK(PORTB == (TOGGLES ? 0x05 : 0x03));
}

ISR(INT0_vect) {
    if (++interrupts == 5)
        EIMSK = 0;
}

/* The datasheets say that a pin interrupts even as an output. */
void external_interrupt(void) {
    SET(PORT, INT0_PIN);
    SET(DDR, INT0_PIN);
    EICRA = 1 << ISC01;
    EIFR = 1 << INTF0;
    CLEAR(PORT, INT0_PIN);
    settle();
    CHECK(EIFR & 1 << INTF0);
    EIFR = 1 << INTF0;
    SET(PORT, INT0_PIN);
    settle();
    CHECK(!(EIFR & 1 << INTF0));
    EIMSK = 1 << INT0;
    CLEAR(PORT, INT0_PIN);
    settle();
    CHECK(!interrupts);
    sei();
    settle();
    CHECK(interrupts == 1 && !(EIFR & 1 << INTF0));
    EICRA = 0; /* a low level interrupts for as long as it lasts */
    _delay_us(10);
    CHECK(interrupts == 5);
}

#ifdef PCMSK0
void pin_change(void) {
    SET(DDR, CHANGE_PIN);
    PCICR = 1 << PCIE0;
    SET(PORT, CHANGE_PIN);
    settle();
    CHECK(!(PCIFR & 1 << PCIF0));
    PCMSK0 = 0x01;
    CLEAR(PORT, CHANGE_PIN);
    settle();
    CHECK(PCIFR & 1 << PCIF0);
    PCIFR = 1 << PCIF0;
    CHECK(!(PCIFR & 1 << PCIF0));
}
#endif

ISR(TIMER0_OVF_vect) {
    interrupts++;
}

/* Timer 0 at a count for each µs. */
static void start_stopwatch(void) {
    TCNT0 = 0;
    TCCR0B = 1 << CS01;
}

void timer_8_bit(void) {
    start_stopwatch();
    _delay_us(100);
    TCCR0B = 0;
    _delay_us(100);
    CHECK(within(TCNT0, 99, 102) && !(TIFR0 & 1 << TOV0));
    TCCR0B = 1 << CS01;
    _delay_us(160);
    CHECK(TIFR0 & 1 << TOV0);
    TIFR0 = 1 << TOV0;
    CHECK(!(TIFR0 & 1 << TOV0));
    TIMSK0 = 1 << TOIE0;
    sei();
    _delay_us(2600);
    CHECK(interrupts == 10);
}

#ifdef ICR1
void timer_16_bit(void) {
    TCNT1H = 0x12; /* it waits for the low byte */
    CHECK(TCNT1 == 0);
    TCNT1 = 0x0100;
    CHECK(TCNT1 == 0x0100);
    OCR1A = 999;
    TCCR1B = 1 << WGM12 | 1 << CS11;
    _delay_us(700);
    CHECK(!(TIFR1 & 1 << OCF1A));
    _delay_us(100);
    CHECK(TIFR1 & 1 << OCF1A && TCNT1 < 100 && !(TIFR1 & 1 << TOV1));
}

void pwm(void) {
    SET(DDR, PWM_PIN);
    TCCR1A = 1 << COM1A1 | 1 << WGM10;
    TCCR1B = 1 << WGM12 | 1 << CS11;
    OCR1A = 63;
    _delay_us(300);
    WAIT_FOR(!(REGISTER(PIN, PWM_PIN) & BIT(PWM_PIN)));
    WAIT_FOR(REGISTER(PIN, PWM_PIN) & BIT(PWM_PIN));
    start_stopwatch();
    WAIT_FOR(!(REGISTER(PIN, PWM_PIN) & BIT(PWM_PIN)));
    CHECK(within(TCNT0, 62, 66));
}
#endif

#ifdef UART
void uart(void) {
    CHECK(UART(UCSR, A) == UART_UDRE);
    UART(UCSR, B) = UART_RXEN;
    CHECK(UART(UCSR, A) & UART_UDRE);
    UART(UBRR, L) = 7; /* 16 µs a bit */
    UART(UCSR, B) = UART_RXEN | UART_TXEN;
    start_stopwatch();
    UART(UDR, ) = 'a';
    WAIT_FOR(UART(UCSR, A) & UART_TXC);
    CHECK(within(TCNT0, 158, 180));
    WAIT_FOR(UART(UCSR, A) & UART_RXC);
    CHECK(UART(UDR, ) == 'a' && !(UART(UCSR, A) & UART_RXC));
    UART(UCSR, A) = UART_TXC | UART_U2X;
    start_stopwatch();
    UART(UDR, ) = 'b';
    WAIT_FOR(UART(UCSR, A) & UART_UDRE);
    UART(UDR, ) = 'c';
    CHECK(!(UART(UCSR, A) & (UART_UDRE | UART_TXC)));
    WAIT_FOR(UART(UCSR, A) & UART_TXC);
    CHECK(within(TCNT0, 158, 172));
}
#endif

#ifdef SPCR
void spi(void) {
    DDRB = 0xFF;
    SPCR = 1 << SPE | 1 << MSTR | 1 << SPR1; /* 8 µs a bit */
    start_stopwatch();
    SPDR = 0x55;
    SPDR = 0xAA;
    WAIT_FOR(SPSR & 1 << SPIF);
    CHECK(within(TCNT0, 63, 68) && SPSR & 1 << WCOL);
    (void)SPDR;
    CHECK(!(SPSR & (1 << SPIF | 1 << WCOL)));
}
#endif

#ifdef TWCR
void twi(void) {
    enum { STARTED = 0x08, RESTARTED = 0x10, WRITE_UNANSWERED = 0x20, READ_UNANSWERED = 0x48, IDLE = 0xF8 };
    PORTC = PORTD = 0xFF; /* the bus needs pull-ups */
    TWBR = 32;            /* 10 µs a bit */
    CHECK(TWSR == IDLE);
    TWCR = 1 << TWINT | 1 << TWEN | 1 << TWSTA;
    WAIT_FOR(TWCR & 1 << TWINT);
    CHECK(TWSR == STARTED);
    TWDR = 0x10;
    start_stopwatch();
    TWCR = 1 << TWINT | 1 << TWEN;
    WAIT_FOR(TWCR & 1 << TWINT);
    CHECK(within(TCNT0, 88, 96) && TWSR == WRITE_UNANSWERED);
    TWCR = 1 << TWINT | 1 << TWEN | 1 << TWSTA;
    WAIT_FOR(TWCR & 1 << TWINT);
    CHECK(TWSR == RESTARTED);
    TWDR = 0x11;
    TWCR = 1 << TWINT | 1 << TWEN;
    WAIT_FOR(TWCR & 1 << TWINT);
    CHECK(TWSR == READ_UNANSWERED);
    TWCR = 1 << TWINT | 1 << TWEN | 1 << TWSTO;
    WAIT_FOR(!(TWCR & 1 << TWSTO));
    CHECK(!(TWCR & 1 << TWINT) && TWSR == IDLE);
}
#endif

#ifdef ADMUX
/* With a clock of 2 µs. Returns the time that it took. */
static uint8_t convert(void) {
    start_stopwatch();
    ADCSRA = 1 << ADEN | 1 << ADSC | 1 << ADIF | 1 << ADPS2;
    CHECK(!(ADCSRA & 1 << ADIF));
    WAIT_FOR(!(ADCSRA & 1 << ADSC));
    return TCNT0;
}

/* Channel 1 has 1.25 V. The reference is the supply, directly or through AREF. */
void adc(void) {
    ADMUX = 1;
    CHECK(within(convert(), 50, 56));
    CHECK(ADCSRA & 1 << ADIF && within(ADCW, 255, 256));
    SET(PORT, ADC0_PIN);
    ADMUX = 0;
    CHECK(within(convert(), 26, 32));
    CHECK(ADCW == 1023);
}
#endif

void eeprom(void) {
    EEARL = 5;
    EECR = 1 << EERE;
    CHECK(EEDR == 0xFF);
    EEDR = 0x42;
    EECR = 1 << EEPE;
    CHECK(!(EECR & 1 << EEPE)); /* it needs the master bit first */
    EECR = 1 << EEMPE;
    EECR |= 1 << EEPE;
    _delay_ms(3);
    CHECK(EECR & 1 << EEPE);
    _delay_ms(7);
    CHECK(!(EECR & 1 << EEPE));
    EEDR = 0;
    EECR = 1 << EERE;
    CHECK(EEDR == 0x42);
}

void watchdog_reset(void) {
    static uint8_t fed __attribute__((section(".noinit")));
    if (RESET_FLAGS & 1 << WDRF) {
        CHECK(fed == 20);
        return;
    }
    set_watchdog(1 << WDE);
    for (fed = 0; fed < 20; fed++) {
        _delay_ms(10);
        feed_watchdog();
    }
    _delay_ms(20);
    CHECK(false);
}

void idle(void) {
    start_stopwatch();
    TIMSK0 = 1 << TOIE0;
    sei();
    sleep_cpu(); /* it does nothing without SE */
    CHECK(!interrupts);
    set_sleep_mode(SLEEP_MODE_IDLE);
    sleep_mode();
    CHECK(interrupts == 1);
}

#ifdef WDT_vect
ISR(WDT_vect) {
    interrupts++;
}

static void start_watchdog(void) {
    set_watchdog(1 << WDIE);
    sei();
}

void watchdog_interrupt(void) {
    start_watchdog();
    _delay_ms(56);
    CHECK(interrupts == 3 && WDTCSR & 1 << WDIE);
    WDTCSR |= 1 << WDE;
    WAIT_FOR(interrupts == 4);
    CHECK(!(WDTCSR & 1 << WDIE));
}

void power_down(void) {
    start_watchdog();
    start_stopwatch();
    TIMSK0 = 1 << TOIE0;
    set_sleep_mode(SLEEP_MODE_PWR_DOWN);
    sleep_mode();
    CHECK(interrupts == 1 && TCNT0 < 20 && !(WDTCSR & 1 << WDE));
    TIMSK0 = 0;
    _delay_ms(15);
    CHECK(interrupts == 1);
}

void clock_prescaler(void) {
    CLKPR = 3;
    CHECK(CLKPR == 0); /* it needs CLKPCE first */
    CLKPR = 1 << CLKPCE;
    CLKPR = 3;
    start_watchdog();
    _delay_ms(7); /* which now takes 56 */
    CHECK(interrupts == 3);
}
#endif

#if defined(PRR) && defined(PRTIM0)
void power_reduction(void) {
    start_stopwatch();
    PRR = 1 << PRTIM0;
    _delay_us(100);
    PRR = 0;
    CHECK(TCNT0 < 5);
}
#endif

int main(void) {
    RULES();
    verdict = PASSED;
    halt();
}
