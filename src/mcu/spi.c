/* The SPI as a master, bit by bit on its pins, which DDR must have made outputs.
 *
 * SPIF and WCOL are cleared by reading SPSR and then using SPDR. A byte that is written while one is on its
 * way is lost, and sets WCOL. */
#include "mcu/core.h"

enum { SPSR = 1, SPDR = 2 }; /* after SPCR */
enum { SPR = 0x03, CPHA = 0x04, CPOL = 0x08, MSTR = 0x10, DORD = 0x20, SPE = 0x40, SPIE = 0x80 };
enum { SPI2X = 0x01, WCOL = 0x40, SPIF = 0x80 };

static void set_line(Mcu *mcu, size_t line, Override override, uint64_t cycle) {
    port_override(mcu, pin_at(mcu->family->spi.pins, line), override, true, cycle);
}

static void step(Mcu *mcu, void *peripheral, uint64_t cycle) {
    static const uint8_t half_clocks[] = {2, 8, 32, 64};
    Spi *spi = peripheral;
    const uint8_t *registers = &mcu->data[mcu->family->spi.control];
    const unsigned spcr = *registers;
    const int left = --spi->steps_left, bit = spcr & DORD ? 7 - (left - 1) / 2 : (left - 1) / 2;
    const bool idles_high = spcr & CPOL, leads = spcr & CPHA ? left % 2 == 0 : left % 2;
    set_line(mcu, SPI_SCK_PIN, (left && leads) != idles_high ? OVERRIDE_HIGH : OVERRIDE_LOW, cycle);
    if (!left) {
        spi->received = spi->incoming;
        interrupt_raise(mcu, spi->interrupt);
        return;
    }
    if (left % 2)
        pin_set(&spi->incoming, bit, port_read_pin(mcu, pin_at(mcu->family->spi.pins, SPI_MISO_PIN)));
    else
        set_line(mcu, SPI_MOSI_PIN, spi->outgoing >> bit & 1 ? OVERRIDE_HIGH : OVERRIDE_LOW, cycle);
    alarm_set(mcu, &spi->alarm, cycle + (unsigned)(half_clocks[spcr & SPR] >> (registers[SPSR] & SPI2X)));
}

static uint8_t read_status(Mcu *mcu, void *peripheral, unsigned address) {
    ((Spi *)peripheral)->flags_seen = mcu->data[address] & (SPIF | WCOL);
    return mcu->data[address];
}

static uint8_t read_data(Mcu *mcu, void *peripheral, unsigned address) {
    Spi *spi = peripheral;
    mcu->data[address - SPDR + SPSR] &= (uint8_t)~spi->flags_seen;
    spi->flags_seen = 0;
    if (mcu->peripherals.due == spi->interrupt)
        interrupts_review(mcu);
    return spi->received;
}

static void write_data(Mcu *mcu, void *peripheral, unsigned address, uint8_t old, uint8_t value) {
    Spi *spi = peripheral;
    uint8_t *registers = &mcu->data[address - SPDR];
    (void)old;
    read_data(mcu, peripheral, address);
    registers[SPSR] |= spi->steps_left ? WCOL : 0;
    if (spi->steps_left || (*registers & (SPE | MSTR)) != (SPE | MSTR))
        return;
    spi->outgoing = value;
    spi->steps_left = 17;
    alarm_set(mcu, &spi->alarm, mcu->avr->cycle + 1);
}

static void write_control(Mcu *mcu, void *peripheral, unsigned address, uint8_t old, uint8_t value) {
    Spi *spi = peripheral;
    const bool is_master = (value & (SPE | MSTR)) == (SPE | MSTR);
    const uint64_t now = mcu->avr->cycle;
    (void)address;
    spi->is_slave = (value & (SPE | MSTR)) == SPE;
    if (spi->is_slave)
        mcu_report_omission(mcu, "the SPI as a slave");
    if (!((old ^ value) & (SPE | MSTR | CPOL)) || !((old | value) & SPE))
        return;
    spi->steps_left = 0;
    alarm_set(mcu, &spi->alarm, NEVER);
    set_line(mcu, SPI_SCK_PIN, !is_master ? OVERRIDE_NONE : value & CPOL ? OVERRIDE_HIGH : OVERRIDE_LOW, now);
    set_line(mcu, SPI_MOSI_PIN, is_master ? OVERRIDE_LOW : OVERRIDE_NONE, now);
    port_override(mcu, pin_at(mcu->family->spi.pins, SPI_MISO_PIN),
                  is_master ? OVERRIDE_INPUT : OVERRIDE_NONE, false, now);
}

void spi_reset(Mcu *mcu) {
    const SpiModel *model = &mcu->family->spi;
    Spi *spi = &mcu->peripherals.spi;
    const uint16_t status = (uint16_t)(model->control + SPSR);
    if (!model->control)
        return;
    spi->interrupt =
        interrupt_add(mcu, label_printf("SPI"), (Bits){model->control, SPIE}, (Bits){status, SPIF}, false);
    register_handle(mcu, model->control,
                    &(Handlers){.peripheral = spi, .written = write_control, .power = model->power});
    register_handle(mcu, status, &(Handlers){.peripheral = spi, .read = read_status});
    register_at(mcu, status)->flags = 0;
    register_at(mcu, status)->read_only = (uint8_t)~SPI2X;
    register_handle(
        mcu, model->control + (unsigned)SPDR,
        &(Handlers){.peripheral = spi, .read = read_data, .written = write_data, .power = model->power});
    alarm_add(mcu, &spi->alarm, step, spi);
}
