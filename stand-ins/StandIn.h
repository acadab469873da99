/* What lcdsim's stand-ins for LiquidCrystal and LiquidCrystal_I2C share: the calls that both document, as the
 * HD44780's instructions. lcdsim reads a module's size and pins from members of these names, as it does in
 * the real libraries. */
#ifndef LCDSIM_STAND_IN_H
#define LCDSIM_STAND_IN_H

#include <Arduino.h>

/* Sketches pass these names to begin() and command(). */
#define LCD_CLEARDISPLAY 0x01
#define LCD_RETURNHOME 0x02
#define LCD_ENTRYMODESET 0x04
#define LCD_ENTRYLEFT 0x02
#define LCD_ENTRYRIGHT 0x00
#define LCD_ENTRYSHIFTINCREMENT 0x01
#define LCD_ENTRYSHIFTDECREMENT 0x00
#define LCD_DISPLAYCONTROL 0x08
#define LCD_DISPLAYON 0x04
#define LCD_DISPLAYOFF 0x00
#define LCD_CURSORON 0x02
#define LCD_CURSOROFF 0x00
#define LCD_BLINKON 0x01
#define LCD_BLINKOFF 0x00
#define LCD_CURSORSHIFT 0x10
#define LCD_DISPLAYMOVE 0x08
#define LCD_CURSORMOVE 0x00
#define LCD_MOVERIGHT 0x04
#define LCD_MOVELEFT 0x00
#define LCD_FUNCTIONSET 0x20
#define LCD_8BITMODE 0x10
#define LCD_4BITMODE 0x00
#define LCD_2LINE 0x08
#define LCD_1LINE 0x00
#define LCD_5x10DOTS 0x04
#define LCD_5x8DOTS 0x00
#define LCD_SETCGRAMADDR 0x40
#define LCD_SETDDRAMADDR 0x80

class StandInDisplay : public Print {
  public:
    virtual void begin(uint8_t, uint8_t, uint8_t = LCD_5x8DOTS) = 0;
    virtual void setCursor(uint8_t, uint8_t) = 0;

    void command(uint8_t instruction_) {
        transfer_(LOW, instruction_);
    }
    size_t write(uint8_t code_) override {
        transfer_(HIGH, code_);
        return 1;
    }

    virtual void clear() {
        slowly_(LCD_CLEARDISPLAY);
    }
    void home() {
        slowly_(LCD_RETURNHOME);
    }
    void display() {
        command(control_ |= LCD_DISPLAYON);
    }
    void noDisplay() {
        command(control_ &= ~LCD_DISPLAYON);
    }
    void cursor() {
        command(control_ |= LCD_CURSORON);
    }
    void noCursor() {
        command(control_ &= ~LCD_CURSORON);
    }
    void blink() {
        command(control_ |= LCD_BLINKON);
    }
    void noBlink() {
        command(control_ &= ~LCD_BLINKON);
    }
    void leftToRight() {
        command(entry_ |= LCD_ENTRYLEFT);
    }
    void rightToLeft() {
        command(entry_ &= ~LCD_ENTRYLEFT);
    }
    void autoscroll() {
        command(entry_ |= LCD_ENTRYSHIFTINCREMENT);
    }
    void noAutoscroll() {
        command(entry_ &= ~LCD_ENTRYSHIFTINCREMENT);
    }
    void scrollDisplayLeft() {
        command(LCD_CURSORSHIFT | LCD_DISPLAYMOVE | LCD_MOVELEFT);
    }
    void scrollDisplayRight() {
        command(LCD_CURSORSHIFT | LCD_DISPLAYMOVE | LCD_MOVERIGHT);
    }

  protected:
    /* These names end in an underscore, to keep clear of a sketch's macros. */
    virtual void transfer_(uint8_t, uint8_t) = 0;
    virtual void light_(uint8_t) {
    }

    void slowly_(uint8_t instruction_) {
        command(instruction_);
        delayMicroseconds(2000);
    }

    void draw_(uint8_t slot_, const uint8_t *dots_, bool in_flash_ = false, bool rests_ = false) {
        command(LCD_SETCGRAMADDR + slot_ % 8 * 8);
        if (rests_)
            delayMicroseconds(30);
        for (const uint8_t *end_ = dots_ + 8; dots_ != end_; dots_++) {
            write(in_flash_ ? pgm_read_byte(dots_) : *dots_);
            if (rests_)
                delayMicroseconds(40);
        }
    }

    /* Two lines and the tall font stay once they have been asked for. */
    void choose_lines_(uint8_t rows_, uint8_t font_) {
        _numlines = rows_;
        _displayfunction |= rows_ > 1 ? LCD_2LINE : rows_ == 1 && font_ ? LCD_5x10DOTS : 0;
    }

    /* What follows the function set. */
    void switch_on_() {
        command(control_ = LCD_DISPLAYCONTROL | LCD_DISPLAYON);
        clear();
        command(entry_ = LCD_ENTRYMODESET | LCD_ENTRYLEFT);
    }

    uint8_t _cols = 0, _numlines = 0, _displayfunction = 0;
    uint8_t control_ = LCD_DISPLAYCONTROL, entry_ = LCD_ENTRYMODESET;
};

#endif
