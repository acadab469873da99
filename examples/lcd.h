/* A small driver for the sketches here: four wires, on the pins of the LCD keypad shield. */
#include <Arduino.h>

enum { LCD_D4 = 4, LCD_RS = 8, LCD_E = 9 };

static void lcd_nibble(uint8_t nibble) {
    for (uint8_t bit = 0; bit < 4; bit++)
        digitalWrite(LCD_D4 + bit, nibble >> bit & 1);
    digitalWrite(LCD_E, HIGH);
    digitalWrite(LCD_E, LOW);
    delayMicroseconds(60);
}

static void lcd_send(uint8_t rs, uint8_t byte) {
    digitalWrite(LCD_RS, rs);
    lcd_nibble(byte >> 4);
    lcd_nibble(byte);
}

static void lcd_print(const char *text) {
    while (*text)
        lcd_send(HIGH, *text++);
}

/* Sharp's Figure 4, and then the display on. */
static void lcd_begin(void) {
    for (uint8_t pin = LCD_D4; pin <= LCD_E; pin++)
        pinMode(pin, OUTPUT);
    delay(50);
    for (uint8_t i = 0; i < 3; i++) {
        lcd_nibble(3);
        delay(5);
    }
    lcd_nibble(2);
    lcd_send(LOW, 0x28);
    lcd_send(LOW, 0x0C);
    lcd_send(LOW, 0x06);
}
