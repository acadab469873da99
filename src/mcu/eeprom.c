/* The EEPROM. A write starts only if EEPE is set within four cycles of EEMPE, and EEPE stays set while it
 * lasts. The interrupt is due for as long as no write is under way. */
#include "mcu/core.h"

enum { EEDR = 1, EEARL = 2, EEARH = 3 }; /* after EECR */
enum { EERE = 0x01, EEPE = 0x02, EEMPE = 0x04, EERIE = 0x08, ERASE_ONLY = 0x10, WRITE_ONLY = 0x20 };
enum { READ_HALT_CYCLES = 4, WRITE_HALT_CYCLES = 2 };

static void finish(Mcu *mcu, void *peripheral, uint64_t cycle) {
    (void)cycle;
    mcu->data[mcu->family->eeprom] &= (uint8_t)~EEPE;
    interrupt_raise(mcu, ((Eeprom *)peripheral)->interrupt);
}

static void start_write(Mcu *mcu, Eeprom *eeprom, uint8_t *cell, unsigned mode) {
    const uint8_t byte = mcu->data[mcu->family->eeprom + EEDR];
    const uint64_t ns = mcu->family->is_classic ? 8500 * US : mode ? 1800 * US : 3400 * US;
    *cell = mode & ERASE_ONLY ? 0xFF : mode & WRITE_ONLY ? *cell & byte : byte;
    mcu->data[mcu->family->eeprom] |= EEPE;
    interrupt_clear(mcu, eeprom->interrupt);
    alarm_set_ns(mcu, &eeprom->alarm, mcu_now_ns(mcu) + ns);
    eeprom->unlocked_until = 0;
    mcu->avr->cycle += WRITE_HALT_CYCLES;
}

static void write_control(Mcu *mcu, void *peripheral, unsigned address, uint8_t old, uint8_t value) {
    Eeprom *eeprom = peripheral;
    uint8_t *registers = &mcu->data[address];
    uint8_t *cell =
        &mcu->eeprom[(unsigned)(registers[EEARH] << 8 | registers[EEARL]) % mcu->device->model->eeprom_size];
    const bool is_unlocked = mcu->avr->cycle < eeprom->unlocked_until;
    *registers = (uint8_t)((value & ~(EERE | EEPE | EEMPE)) | (old & EEPE));
    if (old & EEPE)
        return;
    if (value & EEPE && is_unlocked) {
        start_write(mcu, eeprom, cell, mcu->family->is_classic ? 0 : value & (ERASE_ONLY | WRITE_ONLY));
    } else if (value & EEMPE && !(value & EEPE)) {
        /* From the end of the instruction, which as SBI takes two cycles. */
        eeprom->unlocked_until = mcu->avr->cycle + 2 + TIMED_SEQUENCE_CYCLES;
    } else if (value & EERE) {
        registers[EEDR] = *cell;
        mcu->avr->cycle += READ_HALT_CYCLES;
    }
}

void eeprom_reset(Mcu *mcu) {
    Eeprom *eeprom = &mcu->peripherals.eeprom;
    eeprom->is_ready = 1;
    eeprom->interrupt =
        interrupt_add(mcu, label_printf("EE"), (Bits){mcu->family->eeprom, EERIE}, (Bits){0, 1}, true);
    eeprom->interrupt->flag = &eeprom->is_ready;
    eeprom->interrupt->wakes_from = SLEEP_ADC;
    register_handle(mcu, mcu->family->eeprom, &(Handlers){.peripheral = eeprom, .written = write_control});
    alarm_add(mcu, &eeprom->alarm, finish, eeprom);
}
