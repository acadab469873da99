/* The reference for firmware: libsimavr alone. usage: bare FILE.elf SECONDS, on an ATmega328P at 16 MHz. */
#include <simavr/sim_avr.h>

#include <simavr/avr_extint.h>
#include <simavr/sim_elf.h>
#include <stdlib.h>

int main(int argc, char **argv) {
    static elf_firmware_t firmware;
    avr_t *avr = avr_make_mcu_by_name("atmega328p");
    if (argc != 3 || !avr || elf_read_firmware(argv[1], &firmware) != 0)
        return 1;
    firmware.frequency = 16000000;
    avr_init(avr);
    avr_load_firmware(avr, &firmware);
    avr_extint_set_strict_lvl_trig(avr, 0, 0);
    avr_extint_set_strict_lvl_trig(avr, 1, 0);
    for (const uint64_t cycles = strtoul(argv[2], NULL, 10) * firmware.frequency; avr->cycle < cycles;)
        if (avr_run(avr) != cpu_Running)
            return 1;
    return 0;
}
