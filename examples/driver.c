/* A 4-bit HD44780 driver, tested on a PC with no hardware.
 *
 * The driver touches the world through three functions. On a microcontroller they write to ports; here they
 * print lines for lcdsim. Watch it on the screen:
 *
 *     cc examples/driver.c -o driver && ./driver | lcdsim --follow -
 *
 * In CI, any error, warning or failed check makes this fail:
 *
 *     ./driver | lcdsim --batch --strict --follow -
 */
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

/* The port layer: all that differs between the PC and the board. */

static void set_lines(bool rs, uint8_t nibble) {
    printf("pin rs=%d rw=0 db=%XF\n", rs, nibble & 15U);
}

static void set_enable(bool high) {
    printf("pin e=%d\n", high);
}

static void delay_us(unsigned us) {
    printf("wait %uus\n", us);
}

/* The driver. */

static void send_nibble(bool rs, uint8_t nibble) {
    set_lines(rs, nibble);
    delay_us(1);
    set_enable(true);
    delay_us(1);
    set_enable(false);
    delay_us(1);
}

static void send(bool rs, uint8_t byte) {
    send_nibble(rs, byte >> 4);
    send_nibble(rs, byte);
    delay_us(!rs && byte <= 0x03 ? 2200 : 60);
}

static void lcd_init(void) {
    static const unsigned waits_us[] = {4100, 100, 60, 60};
    delay_us(40000);
    for (int i = 0; i < 4; i++) {
        send_nibble(false, i < 3 ? 3 : 2);
        delay_us(waits_us[i]);
    }
    send(false, 0x28);
    send(false, 0x0C);
    send(false, 0x01);
    send(false, 0x06);
}

static void lcd_print(int row, const char *text) {
    send(false, row ? 0xC0 : 0x80);
    for (; *text; text++)
        send(true, (uint8_t)*text);
}

/* The test. */

int main(void) {
    lcd_init();
    lcd_print(0, "Tested on a PC");
    lcd_print(1, "21\xDF"
                 "C");
    puts("expect row 1 \"Tested on a PC\"");
    puts("expect row 2 \"21°C\"");
    return 0;
}
