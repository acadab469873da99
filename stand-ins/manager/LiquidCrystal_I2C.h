/* lcdsim's stand-in for the LiquidCrystal_I2C of the Arduino IDE's Library Manager, by Frank de Brabander. It
 * is started with init(), and the light is then off. */
#ifndef LiquidCrystal_I2C_h
#define LiquidCrystal_I2C_h

#include "StandInBackpack.h"

#include <Wire.h>

/* The linker puts this just after all that is in PROGMEM. */
extern "C" const uint8_t __ctors_start[];

class LiquidCrystal_I2C : public StandInBackpack {
  public:
    LiquidCrystal_I2C(uint8_t address_, uint8_t columns_, uint8_t rows_)
        : StandInBackpack(address_, columns_, rows_, LCD_NOBACKLIGHT) {
    }

    void init() {
        start_(LCD_5x8DOTS);
    }
    void oled_init() {
        is_oled_ = true;
        init();
    }
    void clear() override {
        StandInBackpack::clear();
        if (is_oled_)
            setCursor(0, 0);
    }

    /* Version 1.1.2 reads rows of `char` from RAM, and later ones read them from PROGMEM. This behaves as the
     * version that the sketch was written for. */
    using StandInBackpack::createChar;
    void createChar(uint8_t slot_, const char *dots_) {
        bool in_flash_ = (uintptr_t)dots_ + 8 <= (uintptr_t)__ctors_start;
        for (uint8_t row_ = 0; row_ < 8 && in_flash_; row_++)
            in_flash_ = pgm_read_byte(dots_ + row_) < 0x20;
        draw_(slot_, (const uint8_t *)dots_, in_flash_);
    }

    /* The real library has these, and they do nothing there either. */
    void on() {
    }
    void off() {
    }
    void setContrast(uint8_t) {
    }
    void setDelay(int, int) {
    }
    void draw_horizontal_graph(uint8_t, uint8_t, uint8_t, uint8_t) {
    }
    void draw_vertical_graph(uint8_t, uint8_t, uint8_t, uint8_t) {
    }
    uint8_t init_bargraph(uint8_t) {
        return 0;
    }
    uint8_t keypad() {
        return 0;
    }
    uint8_t status() {
        return 0;
    }

  private:
    bool is_oled_ = false;
};

#endif
