/* lcdsim's stand-in for the base class of Francisco Malpartida's NewLiquidCrystal. */
#ifndef _LCD_H_
#define _LCD_H_

#include "StandIn.h"

#define BACKLIGHT_OFF 0
#define BACKLIGHT_ON 255
#define COMMAND 0
#define LCD_DATA 1
#define FOUR_BITS 2
#define HOME_CLEAR_EXEC 2000

enum t_backlightPol { POSITIVE, NEGATIVE };
typedef t_backlightPol t_backlighPol; /* as older versions spell it */

class LCD : public StandInDisplay {
  public:
    size_t write(uint8_t code_) override {
        return StandInDisplay::write(code_);
    }
    /* With these, write(0) is ambiguous: 0 is a null pointer as well. */
    using Print::write;

    void createChar(uint8_t slot_, uint8_t *dots_) {
        draw_(slot_, dots_, false, true);
    }
    /* Rows of `char` are taken to be in PROGMEM. */
    void createChar(uint8_t slot_, const char *dots_) {
        draw_(slot_, (const uint8_t *)dots_, true, true);
    }
    void moveCursorLeft() {
        command(LCD_CURSORSHIFT | LCD_CURSORMOVE | LCD_MOVELEFT);
    }
    void moveCursorRight() {
        command(LCD_CURSORSHIFT | LCD_CURSORMOVE | LCD_MOVERIGHT);
    }
    void setBacklight(uint8_t level_) {
        light_(level_);
    }
    void backlight() {
        light_(BACKLIGHT_ON);
    }
    void noBacklight() {
        light_(BACKLIGHT_OFF);
    }
    void on() {
        display();
        backlight();
    }
    void off() {
        noBacklight();
        noDisplay();
    }

  protected:
    using StandInDisplay::command;
};

#endif
