/* lcdsim's stand-in for Arduino's LiquidCrystal. It sends the same pulses with the same waits. */
#ifndef LiquidCrystal_h
#define LiquidCrystal_h

#include "StandIn.h"

/* A sketch that has included NewLiquidCrystal's LCD.h may keep its display as an LCD. */
#ifdef _LCD_H_
class LiquidCrystal : public LCD {
#else
class LiquidCrystal : public StandInDisplay {
#endif
    typedef uint8_t Pin_;
    enum { NO_PIN_ = 255 };

  public:
    LiquidCrystal(Pin_ rs_, Pin_ e_, Pin_ d4_, Pin_ d5_, Pin_ d6_, Pin_ d7_) {
        init(true, rs_, NO_PIN_, e_, d4_, d5_, d6_, d7_, 0, 0, 0, 0);
    }
    LiquidCrystal(Pin_ rs_, Pin_ rw_, Pin_ e_, Pin_ d4_, Pin_ d5_, Pin_ d6_, Pin_ d7_) {
        init(true, rs_, rw_, e_, d4_, d5_, d6_, d7_, 0, 0, 0, 0);
    }
    LiquidCrystal(Pin_ rs_, Pin_ e_, Pin_ d0_, Pin_ d1_, Pin_ d2_, Pin_ d3_, Pin_ d4_, Pin_ d5_, Pin_ d6_,
                  Pin_ d7_) {
        init(false, rs_, NO_PIN_, e_, d0_, d1_, d2_, d3_, d4_, d5_, d6_, d7_);
    }
    LiquidCrystal(Pin_ rs_, Pin_ rw_, Pin_ e_, Pin_ d0_, Pin_ d1_, Pin_ d2_, Pin_ d3_, Pin_ d4_, Pin_ d5_,
                  Pin_ d6_, Pin_ d7_) {
        init(false, rs_, rw_, e_, d0_, d1_, d2_, d3_, d4_, d5_, d6_, d7_);
    }

    /* On four wires, only the first four data pins count. It starts the module as one of 16x1. */
    void init(uint8_t on_four_wires_, Pin_ rs_, Pin_ rw_, Pin_ e_, Pin_ d0_, Pin_ d1_, Pin_ d2_, Pin_ d3_,
              Pin_ d4_, Pin_ d5_, Pin_ d6_, Pin_ d7_) {
        const Pin_ data_[] = {d0_, d1_, d2_, d3_, d4_, d5_, d6_, d7_};
        memcpy(_data_pins, data_, sizeof data_);
        _rs_pin = rs_;
        _rw_pin = rw_;
        _enable_pin = e_;
        _displayfunction = on_four_wires_ ? LCD_4BITMODE : LCD_8BITMODE;
        begin(16, 1);
    }

    void begin(uint8_t columns_, uint8_t rows_, uint8_t font_ = LCD_5x8DOTS) override {
        _cols = columns_;
        choose_lines_(rows_, font_);
        setRowOffsets(0, 0x40, columns_, 0x40 + columns_);
        take_pins_();
        if (wires_() == 4) {
            for (uint8_t step_ = 0; step_ < 3; step_++) {
                pulse_(3);
                delayMicroseconds(step_ < 2 ? 4500 : 150);
            }
            pulse_(2);
        } else {
            for (uint8_t step_ = 0; step_ < 3; step_++) {
                command(LCD_FUNCTIONSET | _displayfunction);
                delayMicroseconds(step_ == 0 ? 4500 : step_ == 1 ? 150 : 0);
            }
        }
        command(LCD_FUNCTIONSET | _displayfunction);
        switch_on_();
    }

    void setRowOffsets(int first_, int second_, int third_, int fourth_) {
        const uint8_t offsets_[] = {(uint8_t)first_, (uint8_t)second_, (uint8_t)third_, (uint8_t)fourth_};
        memcpy(_row_offsets, offsets_, sizeof offsets_);
    }

    /* A row past the last is taken for the last. */
    void setCursor(uint8_t column_, uint8_t row_) override {
        const uint8_t last_ = _numlines > 4 ? 3 : _numlines - 1;
        command(LCD_SETDDRAMADDR | (_row_offsets[(row_ < last_ ? row_ : last_) % 4] + column_));
    }

    void createChar(uint8_t slot_, const uint8_t *dots_) {
        draw_(slot_, dots_);
    }

    size_t write(uint8_t code_) override {
        return StandInDisplay::write(code_);
    }
    using Print::write;
    using StandInDisplay::command;

  private:
    uint8_t wires_() const {
        return _displayfunction & LCD_8BITMODE ? 8 : 4;
    }

    void take_pins_() {
        pinMode(_rs_pin, OUTPUT);
        if (_rw_pin != NO_PIN_)
            pinMode(_rw_pin, OUTPUT);
        pinMode(_enable_pin, OUTPUT);
        for (uint8_t line_ = 0; line_ < wires_(); line_++)
            pinMode(_data_pins[line_], OUTPUT);
        /* At 16 MHz this overflows, and waits 0.85 ms. So does the real library's. */
        delayMicroseconds(50000);
        select_(LOW);
        digitalWrite(_enable_pin, LOW);
    }

    void select_(uint8_t rs_) {
        digitalWrite(_rs_pin, rs_);
        if (_rw_pin != NO_PIN_)
            digitalWrite(_rw_pin, LOW);
    }

    void pulse_(uint8_t bits_) {
        for (uint8_t line_ = 0; line_ < wires_(); line_++)
            digitalWrite(_data_pins[line_], bitRead(bits_, line_));
        for (uint8_t phase_ = 0; phase_ < 3; phase_++)
            digitalWrite(_enable_pin, phase_ == 1);
        delayMicroseconds(100);
    }

    void transfer_(uint8_t rs_, uint8_t byte_) override {
        select_(rs_);
        if (wires_() == 4)
            pulse_(byte_ >> 4);
        pulse_(byte_);
    }

    Pin_ _rs_pin, _rw_pin, _enable_pin, _data_pins[8];
    uint8_t _row_offsets[4];
};

#endif
