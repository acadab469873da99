/* lcdsim's stand-in for Arduino's Servo. It takes the same timers, and makes the same pulses. */
#ifndef Servo_h
#define Servo_h

#include <avr/io.h>

#define MIN_PULSE_WIDTH 544
#define MAX_PULSE_WIDTH 2400
#define DEFAULT_PULSE_WIDTH 1500
#define REFRESH_INTERVAL 20000
#define SERVOS_PER_TIMER 12
#define INVALID_SERVO 255
#ifdef TCCR5A
#define MAX_SERVOS (4 * SERVOS_PER_TIMER)
#else
#define MAX_SERVOS SERVOS_PER_TIMER
#endif

/* All times are in microseconds. */
class Servo {
  public:
    Servo();
    /* These return the servo's number, or INVALID_SERVO if there are too many. */
    uint8_t attach(int pin_);
    uint8_t attach(int pin_, int shortest_, int longest_);
    void detach();
    bool attached();
    /* A value under MIN_PULSE_WIDTH is an angle in degrees. */
    void write(int value_);
    void writeMicroseconds(int width_);
    int read();
    int readMicroseconds();

  private:
    int at_0_() const;
    int at_180_() const;

    uint8_t number_;
    /* How far each limit is below the usual one, in steps of 4. The real library's overflow in the same way.
     */
    int8_t low_steps_ = 0, high_steps_ = 0;
};

#endif
