/* What the stand-ins for Frank de Brabander's two libraries share. Both know only the usual backpack, and
 * take the module's size in the constructor. */
#ifndef LCDSIM_STAND_IN_BACKPACK_H
#define LCDSIM_STAND_IN_BACKPACK_H

#include "StandIn.h"
#include "StandInWire.h"

/* The backpack's bits. The real headers take these names from the sketch too. */
#define Rs 0x01
#define Rw 0x02
#define En 0x04
#define LCD_BACKLIGHT 0x08
#define LCD_NOBACKLIGHT 0x00

class StandInBackpack : public StandInDisplay {
  public:
    /* It does not open the bus. */
    void begin(uint8_t, uint8_t rows_, uint8_t font_ = LCD_5x8DOTS) override {
        choose_lines_(rows_, font_);
        delay(50);
        put_(0);
        delay(1000);
        for (uint8_t step_ = 0; step_ < 3; step_++) {
            pulse_(0x30);
            delayMicroseconds(step_ < 2 ? 4500 : 150);
        }
        pulse_(0x20);
        command(LCD_FUNCTIONSET | _displayfunction);
        switch_on_();
        home();
    }

    /* The row just past the last is let through, and the rows start where a 20x4's do. */
    void setCursor(uint8_t column_, uint8_t row_) override {
        if (row_ > _numlines)
            row_ = _numlines - 1;
        command(LCD_SETDDRAMADDR | (column_ + (row_ & 1 ? 0x40 : 0) + (row_ & 2 ? 20 : 0)));
    }

    void createChar(uint8_t slot_, const uint8_t *dots_) {
        draw_(slot_, dots_);
    }
    void setBacklight(uint8_t level_) {
        light_bit_ = level_ ? LCD_BACKLIGHT : LCD_NOBACKLIGHT;
        put_(0);
    }
    void backlight() {
        setBacklight(1);
    }
    void noBacklight() {
        setBacklight(0);
    }

    /* Second names. */
    void blink_on() {
        blink();
    }
    void blink_off() {
        noBlink();
    }
    void cursor_on() {
        cursor();
    }
    void cursor_off() {
        noCursor();
    }
    void load_custom_character(uint8_t slot_, const uint8_t *dots_) {
        draw_(slot_, dots_);
    }
    void printstr(const char *text_) {
        print(text_);
    }

  protected:
    StandInBackpack(uint8_t address_, uint8_t columns_, uint8_t rows_, uint8_t light_)
        : light_bit_(light_), _Addr(address_), _rows(rows_) {
        _cols = columns_;
    }

    void start_(uint8_t font_) {
        stand_in_open_bus_();
        _displayfunction = LCD_4BITMODE;
        StandInBackpack::begin(_cols, _rows, font_);
    }

    uint8_t light_bit_;

  private:
    void put_(uint8_t lines_) {
        stand_in_send_(_Addr, lines_ | light_bit_);
    }

    void pulse_(uint8_t lines_) {
        put_(lines_);
        put_(lines_ | En);
        put_(lines_);
        delayMicroseconds(50);
    }

    void transfer_(uint8_t rs_, uint8_t byte_) override {
        pulse_((byte_ & 0xF0) | (rs_ ? Rs : 0));
        pulse_(byte_ << 4 | (rs_ ? Rs : 0));
    }

    uint8_t _Addr, _rows;
};

#endif
