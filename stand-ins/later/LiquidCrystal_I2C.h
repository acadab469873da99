/* lcdsim's stand-in for Frank de Brabander's later LiquidCrystal_I2C. It is started with a begin() that has
 * no arguments, and the light is then on. */
#ifndef FDB_LIQUID_CRYSTAL_I2C_H
#define FDB_LIQUID_CRYSTAL_I2C_H

#include "StandInBackpack.h"

class LiquidCrystal_I2C : public StandInBackpack {
  public:
    LiquidCrystal_I2C(uint8_t address_, uint8_t columns_, uint8_t rows_, uint8_t font_ = LCD_5x8DOTS)
        : StandInBackpack(address_, columns_, rows_, LCD_BACKLIGHT), given_font_(font_) {
    }

    void begin() {
        start_(given_font_);
    }
    bool getBacklight() {
        return light_bit_;
    }

  private:
    uint8_t given_font_;
};

#endif
