// This sketch has a common fault. Run it, and lcdsim names the line.
#include "lcd.h"

void setup() {
  lcd_begin();
  lcd_send(LOW, 0x01);
  delayMicroseconds(1300);
  lcd_print("Hello, world");
}

void loop() {}
