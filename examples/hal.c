/* A driver in the style of a vendor's HAL, under test with liblcdsim. It polls the busy flag.
 *
 *     cc hal.c $(pkg-config --cflags --libs lcdsim) -o hal && ./hal
 */
#include <lcdsim.h>
#include <stdio.h>
#include <string.h>

/* The HAL as the PC has it. The macro makes a diagnostic name the driver's own line. */

static lcdsim *sim;

#define gpio_write(mask, levels) (LCDSIM_HERE(sim), lcdsim_set_pins(sim, mask, levels))

static unsigned gpio_read(void) {
    return lcdsim_get_pins(sim);
}

static void delay_us(uint64_t us) {
    lcdsim_wait_ns(sim, us * 1000);
}

/* The driver. */

enum { DATA = 0xF0, BUSY = 0x80 };

static unsigned pulse(unsigned control, unsigned data) {
    gpio_write(LCDSIM_RS | LCDSIM_RW | DATA, control | (data & DATA));
    gpio_write(LCDSIM_E, LCDSIM_E);
    delay_us(1);
    const unsigned answer = gpio_read() & DATA;
    gpio_write(LCDSIM_E, 0);
    return answer;
}

static unsigned transfer(unsigned control, unsigned byte) {
    const unsigned high = pulse(control, byte);
    return high | pulse(control, byte << 4) >> 4;
}

static void send(unsigned control, unsigned byte) {
    transfer(control, byte);
    for (int tries = 0; tries < 10000 && transfer(LCDSIM_RW, 0xFF) & BUSY; tries++)
        continue;
}

static void lcd_init(void) {
    delay_us(40000);
    for (int i = 0; i < 4; i++) {
        pulse(0, i < 3 ? 0x30 : 0x20);
        delay_us(4200);
    }
    send(0, 0x28);
    send(0, 0x0C);
    send(0, 0x01);
    send(0, 0x06);
}

static void lcd_print(const char *text) {
    for (; *text; text++)
        send(LCDSIM_RS, (unsigned char)*text);
}

/* The test. */

int main(void) {
    sim = lcdsim_new();
    if (!sim)
        return 2;
    lcd_init();
    lcd_print("Tested on a PC");
    const bool passed = lcdsim_passed(sim) && strcmp(lcdsim_row(sim, 1), "Tested on a PC  ") == 0;
    if (!passed)
        lcdsim_command(sim, "export vcd failed.vcd");
    printf("%s%s\n", lcdsim_messages(sim), passed ? "Passed." : "Failed. To see why: lcdsim failed.vcd");
    lcdsim_free(sim);
    return !passed;
}
