#include "Servo.h"

#include <Arduino.h>
#include <util/atomic.h>

namespace {

/* A pulse is set this much shorter, for the time that digitalWrite() takes. */
const int LATE_US = 2;
const uint8_t IN_PAUSE = 0xFF;

struct Output {
    uint8_t pin : 7, is_on : 1;
    volatile uint16_t counts;
};

Output outputs[MAX_SERVOS];
uint8_t servo_count;

uint16_t counts_of(long us) {
    return us * clockCyclesPerMicrosecond() / 8;
}

/* A timer gives its servos their pulses one after another, and then pauses until the frame is over. `turn` is
 * the servo whose pulse is out. */
inline void pass_turn(uint8_t first, uint8_t &turn, volatile uint16_t &count, volatile uint16_t &alarm) {
    if (turn == IN_PAUSE)
        count = 0;
    else if (outputs[first + turn].is_on)
        digitalWrite(outputs[first + turn].pin, LOW);
    if (++turn == SERVOS_PER_TIMER || first + turn >= servo_count) {
        const uint16_t soonest = count + 4;
        alarm = max(soonest, counts_of(REFRESH_INTERVAL));
        turn = IN_PAUSE;
        return;
    }
    alarm = count + outputs[first + turn].counts;
    if (outputs[first + turn].is_on)
        digitalWrite(outputs[first + turn].pin, HIGH);
}

} // namespace

/* Each group of twelve servos, and its timer. */
#ifdef TCCR5A
#define FOR_EACH_TIMER(DO) DO(0, 5) DO(1, 1) DO(2, 3) DO(3, 4)
#else
#define FOR_EACH_TIMER(DO) DO(0, 1)
#endif
#ifndef TIMSK1
#define TIMSK1 TIMSK
#define TIFR1 TIFR
#endif

#define HANDLE(group, n)                                                                                     \
    ISR(TIMER##n##_COMPA_vect) {                                                                             \
        static uint8_t turn;                                                                                 \
        pass_turn((group)*SERVOS_PER_TIMER, turn, TCNT##n, OCR##n##A);                                       \
    }
FOR_EACH_TIMER(HANDLE)

#define START(group, n)                                                                                      \
    if (wanted == (group)) {                                                                                 \
        TCCR##n##A = 0;                                                                                      \
        TCCR##n##B = bit(CS##n##1);                                                                          \
        TCNT##n = 0;                                                                                         \
        TIFR##n = bit(OCF##n##A);                                                                            \
        TIMSK##n |= bit(OCIE##n##A);                                                                         \
    }

static void start_timer_if_idle(uint8_t wanted) {
    for (uint8_t i = 0; i < SERVOS_PER_TIMER; i++)
        if (outputs[wanted * SERVOS_PER_TIMER + i].is_on)
            return;
    FOR_EACH_TIMER(START)
}

Servo::Servo() : number_(servo_count < MAX_SERVOS ? servo_count++ : INVALID_SERVO) {
    if (number_ != INVALID_SERVO)
        outputs[number_].counts = counts_of(DEFAULT_PULSE_WIDTH);
}

int Servo::at_0_() const {
    return MIN_PULSE_WIDTH - 4 * low_steps_;
}

int Servo::at_180_() const {
    return MAX_PULSE_WIDTH - 4 * high_steps_;
}

uint8_t Servo::attach(int pin_) {
    return attach(pin_, MIN_PULSE_WIDTH, MAX_PULSE_WIDTH);
}

uint8_t Servo::attach(int pin_, int shortest_, int longest_) {
    if (number_ == INVALID_SERVO)
        return number_;
    low_steps_ = (MIN_PULSE_WIDTH - shortest_) / 4;
    high_steps_ = (MAX_PULSE_WIDTH - longest_) / 4;
    pinMode(pin_, OUTPUT);
    start_timer_if_idle(number_ / SERVOS_PER_TIMER);
    /* The real library keeps six bits of a pin's number. */
    outputs[number_].pin = pin_ % 64;
    outputs[number_].is_on = true;
    return number_;
}

/* The timer runs on, as the real library's does. */
void Servo::detach() {
    if (number_ != INVALID_SERVO)
        outputs[number_].is_on = false;
}

bool Servo::attached() {
    return number_ != INVALID_SERVO && outputs[number_].is_on;
}

void Servo::write(int value_) {
    writeMicroseconds(value_ < MIN_PULSE_WIDTH ? map(constrain(value_, 0, 180), 0, 180, at_0_(), at_180_())
                                               : value_);
}

void Servo::writeMicroseconds(int width_) {
    const uint16_t counts = counts_of(constrain(width_, at_0_(), at_180_()) - LATE_US);
    if (number_ != INVALID_SERVO)
        ATOMIC_BLOCK(ATOMIC_RESTORESTATE) {
            outputs[number_].counts = counts;
        }
}

int Servo::readMicroseconds() {
    return number_ == INVALID_SERVO ? 0 : outputs[number_].counts * 8 / clockCyclesPerMicrosecond() + LATE_US;
}

int Servo::read() {
    return map(readMicroseconds() + 1, at_0_(), at_180_(), 0, 180);
}
