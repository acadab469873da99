/* lcdsim's stand-in for the LiquidCrystal_I2C of Francisco Malpartida's NewLiquidCrystal. The constructor
 * says which bit of the backpack goes to which pin, and begin() takes the size. */
#ifndef LiquidCrystal_I2C_h
#define LiquidCrystal_I2C_h

#include "LCD.h"
#include "StandInWire.h"

class LiquidCrystal_I2C : public LCD {
    typedef uint8_t Bit_;

  public:
    LiquidCrystal_I2C(uint8_t address_) {
        config(address_, 6, 5, 4, 0, 1, 2, 3);
    }
    LiquidCrystal_I2C(uint8_t address_, Bit_ e_, Bit_ rw_, Bit_ rs_) {
        config(address_, e_, rw_, rs_, 0, 1, 2, 3);
    }
    LiquidCrystal_I2C(uint8_t address_, Bit_ e_, Bit_ rw_, Bit_ rs_, Bit_ d4_, Bit_ d5_, Bit_ d6_, Bit_ d7_) {
        config(address_, e_, rw_, rs_, d4_, d5_, d6_, d7_);
    }
    LiquidCrystal_I2C(uint8_t address_, Bit_ lamp_, t_backlightPol polarity_) : LiquidCrystal_I2C(address_) {
        setBacklightPin(lamp_, polarity_);
    }
    LiquidCrystal_I2C(uint8_t address_, Bit_ e_, Bit_ rw_, Bit_ rs_, Bit_ lamp_, t_backlightPol polarity_)
        : LiquidCrystal_I2C(address_, e_, rw_, rs_) {
        setBacklightPin(lamp_, polarity_);
    }
    LiquidCrystal_I2C(uint8_t address_, Bit_ e_, Bit_ rw_, Bit_ rs_, Bit_ d4_, Bit_ d5_, Bit_ d6_, Bit_ d7_,
                      Bit_ lamp_, t_backlightPol polarity_) {
        config(address_, e_, rw_, rs_, d4_, d5_, d6_, d7_);
        setBacklightPin(lamp_, polarity_);
    }

    void config(uint8_t address_, Bit_ e_, Bit_, Bit_ rs_, Bit_ d4_, Bit_ d5_, Bit_ d6_, Bit_ d7_) {
        const Bit_ data_[] = {d4_, d5_, d6_, d7_};
        _Addr = address_;
        e_mask_ = 1 << e_;
        rs_mask_ = 1 << rs_;
        light_mask_ = light_level_ = 0;
        memcpy(data_bits_, data_, sizeof data_);
    }

    void begin(uint8_t columns_, uint8_t rows_, uint8_t font_ = LCD_5x8DOTS) override {
        stand_in_open_bus_();
        is_there_ = stand_in_is_answered_(_Addr);
        _displayfunction = LCD_4BITMODE;
        send_(0);
        _cols = columns_;
        choose_lines_(rows_, font_);
        delay(100);
        for (uint8_t step_ = 0; step_ < 4; step_++) {
            pulse_(LOW, step_ < 3 ? 3 : 2);
            delayMicroseconds(step_ == 0 ? 4500 : 150);
        }
        command(LCD_FUNCTIONSET | _displayfunction);
        delayMicroseconds(60);
        switch_on_();
        backlight();
    }

    /* A row past the last is taken for the last. */
    void setCursor(uint8_t column_, uint8_t row_) override {
        if (row_ >= _numlines)
            row_ = _numlines - 1;
        const uint8_t third_ = _cols == 16 && _numlines == 4 ? 16 : 20;
        command(LCD_SETDDRAMADDR | (column_ + (row_ & 1 ? 0x40 : 0) + (row_ & 2 ? third_ : 0)));
    }

    void setBacklightPin(Bit_ lamp_, t_backlightPol polarity_) {
        light_mask_ = 1 << lamp_;
        light_polarity_ = polarity_;
        noBacklight();
    }

    /* The mode is COMMAND, LCD_DATA or FOUR_BITS. */
    void send(uint8_t byte_, uint8_t mode_) {
        if (mode_ != FOUR_BITS)
            pulse_(mode_ == LCD_DATA, byte_ >> 4);
        pulse_(mode_ == LCD_DATA, byte_);
    }

  private:
    void light_(uint8_t level_) override {
        light_level_ = light_polarity_ == (level_ ? POSITIVE : NEGATIVE) ? light_mask_ : 0;
        if (light_mask_)
            send_(light_level_);
    }

    /* Nothing is sent until the backpack has answered. */
    void send_(uint8_t port_) {
        if (is_there_)
            stand_in_send_(_Addr, port_);
    }

    void pulse_(uint8_t rs_, uint8_t nibble_) {
        uint8_t lines_ = light_level_ | (rs_ ? rs_mask_ : 0);
        for (uint8_t line_ = 0; line_ < 4; line_++)
            lines_ |= bitRead(nibble_, line_) << data_bits_[line_];
        send_(lines_ | e_mask_);
        send_(lines_ & ~e_mask_);
    }

    void transfer_(uint8_t rs_, uint8_t byte_) override {
        send(byte_, rs_ ? LCD_DATA : COMMAND);
    }

    uint8_t _Addr, e_mask_, rs_mask_, data_bits_[4], light_mask_, light_level_;
    t_backlightPol light_polarity_ = POSITIVE;
    bool is_there_ = false;
};

#endif
