/* Runs an AVR program twice at 16 MHz: as lcdsim does, skipping the time in which it only waits, and an
 * instruction at a time. It fails if the two ever differ, and otherwise prints how often a port was written.
 *
 *   lockstep FILE.elf MILLISECONDS
 *
 * The time of every write to a port is compared. So are the calls, the registers and the RAM, at uneven
 * moments. Pin PD2 changes at some of those moments. */
#include "mcu/mcu.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

enum { PD2 = 8 * 3 + 2, SPL = 0x5D, SPH = 0x5E, LONGEST_STRETCH_NS = 7000000 };

typedef struct {
    Mcu *mcu;
    uint64_t writes, digest; /* of the ports' times and levels */
} Run;

static void note_write(void *context, uint64_t ns, int port) {
    Run *run = context;
    run->writes++;
    run->digest = (run->digest * 31 + ns) * 31 + (run->mcu ? mcu_drive(run->mcu, port).levels : 0);
}

static uint8_t leave_levels(void *context, int port, uint8_t levels) {
    (void)context, (void)port;
    return levels;
}

static void ignore_byte(void *context, uint8_t byte) {
    (void)context, (void)byte;
}

static bool go_on(void *context, uint32_t pc) {
    (void)context, (void)pc;
    return false;
}

/* Returns what differs, or nothing. */
static Label compare(const AvrDevice *device, const Run runs[2]) {
    Calls calls[2];
    for (int i = 0; i < 2; i++)
        mcu_calls(runs[i].mcu, &calls[i]);
    if (mcu_now_ns(runs[0].mcu) != mcu_now_ns(runs[1].mcu) || runs[0].digest != runs[1].digest)
        return label_printf("the time");
    if (calls[0].count != calls[1].count ||
        memcmp(calls[0].addresses, calls[1].addresses, calls[0].count * sizeof *calls->addresses) != 0)
        return label_printf("the place");
    /* A peripheral's registers are brought up to date only when the program reads them. */
    for (uint32_t address = 0; address <= device->model->ram_end; address++)
        if ((address < MCU_REGISTERS || address == SPL || address == SPH ||
             address >= device->model->family->ram_start) &&
            mcu_peek(runs[0].mcu, address) != mcu_peek(runs[1].mcu, address))
            return label_printf("the byte at %04X", (unsigned)address);
    return (Label){""};
}

static bool keep_in_step(const AvrDevice *device, uint64_t end_ns) {
    Run runs[2] = {{NULL, 0, 0}, {NULL, 0, 0}};
    Label difference = {""};
    uint64_t ns = 0, random = 1;
    for (int i = 0; i < 2; i++)
        runs[i].mcu =
            mcu_new(device, &(RunHooks){&runs[i], note_write, leave_levels, ignore_byte, NULL, NULL, NULL});
    mcu_set_stepper(runs[1].mcu, go_on, NULL);
    while (ns < end_ns && !difference.s[0]) {
        random = random * UINT64_C(6364136223846793005) + 1;
        ns += (random >> 33) % LONGEST_STRETCH_NS + 1;
        for (int i = 0; i < 2; i++) {
            McuEvent event;
            do
                mcu_run(runs[i].mcu, ns, &event);
            while (event.kind);
            mcu_input(runs[i].mcu, PD2, random >> 62 ? SUPPLY_MV : 0);
        }
        difference = compare(device, runs);
    }
    if (difference.s[0])
        printf("%s differs after %" PRIu64 " ns\n", difference.s, ns);
    else
        printf("%" PRIu64 "\n", runs[0].writes);
    for (int i = 0; i < 2; i++)
        mcu_free(runs[i].mcu);
    return !difference.s[0];
}

int main(int argc, char **argv) {
    AvrDevice device = {.clock_hz = 16000000};
    Reader reader;
    Error error = {0};
    if (argc != 3 || !reader_open(&reader, argv[1], false, &error))
        return 2;
    if (image_read_elf(&device.image, &reader, &error))
        device.model = model_find(device.image.mcu.s, &error);
    reader_close(&reader);
    if (device.model)
        device.pinout = pinout_of(model_name(device.model).s);
    const bool good = device.model && keep_in_step(&device, strtoull(argv[2], NULL, 10) * MS);
    image_free(&device.image);
    return !good;
}
