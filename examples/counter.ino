// Counts with the keypad shield's up and down keys. Try `play`, and `key up`.
#include "lcd.h"

int count;

void show() {
  char row[17];
  snprintf(row, sizeof row, "Count: %-9d", count);
  lcd_send(LOW, 0xC0);
  lcd_print(row);
}

void setup() {
  lcd_begin();
  lcd_send(LOW, 0x01);
  delay(3);
  lcd_print("Hello, world");
  show();
}

void loop() {
  int reading = analogRead(A0);
  if (reading > 50 && reading < 400) {
    count += reading < 200 ? 1 : -1;
    show();
    while (analogRead(A0) < 1000)
      delay(10);
  }
}
