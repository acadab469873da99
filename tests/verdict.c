/* Runs one of the programs of tests/avr/rules.c at 8 MHz, and prints the word in which it leaves its verdict.
 *
 *   verdict FILE.elf ADDRESS PIN
 *
 * PIN has 1.25 V on it, and what a UART sends comes back to it. With no arguments, it lists every MCU's name,
 * the ends of its flash, RAM and EEPROM, and its vectors. */
#include "mcu/mcu.h"

#include <stdio.h>
#include <stdlib.h>

static void ignore_change(void *context, uint64_t ns, int port) {
    (void)context, (void)ns, (void)port;
}

static uint8_t leave_levels(void *context, int port, uint8_t levels) {
    (void)context, (void)port;
    return levels;
}

static void echo(void *context, uint8_t byte) {
    mcu_receive(*(Mcu **)context, 0, byte);
}

static int list_models(void) {
    const Model *model;
    for (size_t i = 0; (model = model_at(i)); i++)
        printf("%s %u %u %u %s\n", model_name(model).s, (unsigned)model->flash_size - 1, model->ram_end,
               model->eeprom_size - 1U, model->vectors);
    return 0;
}

int main(int argc, char **argv) {
    if (argc == 1)
        return list_models();
    AvrDevice device = {.clock_hz = 8000000};
    Reader reader;
    Error error = {0};
    if (argc != 4 || !reader_open(&reader, argv[1], false, &error))
        return 2;
    if (image_read_elf(&device.image, &reader, &error))
        device.model = model_find(device.image.mcu.s, &error);
    reader_close(&reader);
    if (device.model) {
        const uint32_t address = (uint32_t)strtoul(argv[2], NULL, 16) & 0xFFFF;
        McuEvent event = {.kind = EVENT_NONE};
        device.pinout = pinout_of(model_name(device.model).s);
        Mcu *mcu = mcu_new(&device, &(RunHooks){&mcu, ignore_change, leave_levels, echo, NULL, NULL, NULL});
        mcu_input(mcu, pin_at(argv[3], 0), 1250);
        for (uint64_t ns = MS; ns < 2 * SECOND && !mcu_has_stopped(mcu); ns += MS) {
            mcu_run(mcu, ns, &event);
            if (event.kind == EVENT_CRASH || event.kind == EVENT_NOT_SIMULATED)
                printf("%s ", event.what.s);
        }
        printf("%d\n", mcu_peek(mcu, address) | mcu_peek(mcu, address + 1) << 8);
        mcu_free(mcu);
    }
    image_free(&device.image);
    return !device.model;
}
