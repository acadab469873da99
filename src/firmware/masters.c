/* The TWI and the SPI as masters, bit by bit on their pins. simavr's own have neither the chip's rates nor
 * its status codes. The registers are as in the ATmega328P's datasheet, chapters 19 and 22. */
#include "firmware/core.h"

enum { TWEN = 0x04, TWSTO = 0x10, TWSTA = 0x20, TWEA = 0x40, TWINT = 0x80 };
enum {
    STATUS_START = 0x08,
    STATUS_RESTART = 0x10,
    STATUS_WRITING = 0x18,
    STATUS_SENT = 0x28,
    STATUS_READING = 0x40,
    STATUS_RECEIVED = 0x50,
    STATUS_NO_ACK = 8,
    STATUS_NONE = 0xF8
};
enum { CPHA = 0x04, CPOL = 0x08, MSTR = 0x10, DORD = 0x20, SPE = 0x40 };
typedef enum { LINE_LOW, LINE_HIGH, LINE_PULLED_UP, LINE_GIVEN_BACK } LineState;

static void set_line(Mcu *mcu, size_t line, LineState state, uint64_t cycle) {
    const int pin = pinout_at(mcu->pinout->serial, line);
    Port *port = &mcu->ports[pin / 8];
    const uint8_t bit = (uint8_t)(1 << pin % 8), rest = (uint8_t)~bit;
    port->taken = (uint8_t)((port->taken & rest) | (state == LINE_GIVEN_BACK ? 0 : bit));
    port->master.outputs = (uint8_t)((port->master.outputs & rest) | (state <= LINE_HIGH ? bit : 0));
    port->master.levels = (uint8_t)((port->master.levels & rest) | (state == LINE_LOW ? 0 : bit));
    mcu->hooks.changed(mcu->hooks.context, mcu_cycle_ns(mcu, cycle), pin / 8);
}

static void set_twi(Mcu *mcu, size_t line, bool high, uint64_t cycle) {
    set_line(mcu, line, high ? LINE_PULLED_UP : LINE_LOW, cycle);
}

static uint64_t twi_half_clock(const Mcu *mcu) {
    const uint8_t *data = mcu->avr->data;
    return 8 + ((uint64_t)data[mcu->twi.io->r_twbr] << 2 * (data[mcu->twi.io->r_twsr] & 3));
}

static void set_status(Mcu *mcu, unsigned status) {
    uint8_t *twsr = &mcu->avr->data[mcu->twi.io->r_twsr];
    *twsr = (uint8_t)((*twsr & 3U) | status);
    mcu->twi.doing = TWI_IDLE;
    if (status != STATUS_NONE)
        avr_raise_interrupt(mcu->avr, &mcu->twi.io->twi);
}

static void finish_byte(Mcu *mcu) {
    Twi *twi = &mcu->twi;
    const unsigned refused = twi->bits & 1 ? STATUS_NO_ACK : 0;
    const bool was_address = twi->is_address;
    mcu->avr->data[twi->io->r_twdr] = (uint8_t)(twi->bits >> 1);
    twi->reads = was_address ? twi->bits & 2 : twi->reads;
    twi->is_address = false;
    if (was_address)
        set_status(mcu, refused + (twi->reads ? STATUS_READING : STATUS_WRITING));
    else
        set_status(mcu, refused + (twi->reads ? STATUS_RECEIVED : STATUS_SENT));
}

static void shift_twi(Mcu *mcu, int step, uint64_t cycle) {
    Twi *twi = &mcu->twi;
    const int sda = pinout_at(mcu->pinout->serial, PINOUT_SDA);
    set_twi(mcu, PINOUT_SCL, step % 2, cycle);
    if (step == 18)
        finish_byte(mcu);
    else if (step % 2 == 0)
        set_twi(mcu, PINOUT_SDA, twi->bits & 0x100, cycle);
    else
        twi->bits =
            twi->bits << 1 | ((unsigned)mcu->hooks.sense(mcu->hooks.context, sda / 8, 0xFF) >> sda % 8 & 1);
}

/* A start and a stop both set SDA, raise SCL, and then turn SDA over. */
static void frame_twi(Mcu *mcu, int step, uint64_t cycle) {
    Twi *twi = &mcu->twi;
    const bool starts = twi->doing == TWI_STARTING;
    uint8_t *twcr = &mcu->avr->data[twi->io->r_twcr];
    set_twi(mcu, step % 2 ? PINOUT_SCL : PINOUT_SDA, step % 2 ? step == 1 : starts == !step, cycle);
    if (step < 2 + starts)
        return;
    set_status(mcu, !starts ? STATUS_NONE : twi->has_bus ? STATUS_RESTART : STATUS_START);
    twi->has_bus = twi->is_address = starts;
    *twcr &= (uint8_t)~TWSTO;
    if (!starts && *twcr & TWSTA) {
        twi->doing = TWI_STARTING;
        twi->step = 2;
    }
}

static avr_cycle_count_t step_twi(avr_t *avr, avr_cycle_count_t when, void *context) {
    Mcu *mcu = context;
    (void)avr;
    (mcu->twi.doing == TWI_SHIFTING ? shift_twi : frame_twi)(mcu, mcu->twi.step++, when);
    return mcu->twi.doing == TWI_IDLE ? 0 : when + twi_half_clock(mcu);
}

static void write_twcr(avr_t *avr, avr_io_addr_t address, uint8_t value, void *context) {
    Mcu *mcu = context;
    Twi *twi = &mcu->twi;
    const unsigned old = avr->data[address],
                   kept = value & TWEN
                              ? (value & TWINT ? 0 : old & TWINT) | (twi->doing == TWI_STOPPING ? TWSTO : 0)
                              : 0;
    avr_clear_interrupt(avr, &twi->io->twi);
    avr->data[address] = (uint8_t)((value & ~(unsigned)TWINT) | kept);
    if (kept & TWINT)
        avr_raise_interrupt(avr, &twi->io->twi);
    if ((old ^ value) & TWEN) {
        avr_cycle_timer_cancel(avr, step_twi, mcu);
        *twi = (Twi){.io = twi->io};
        for (size_t line = PINOUT_SCL; line <= PINOUT_SDA; line++)
            set_line(mcu, line, value & TWEN ? LINE_PULLED_UP : LINE_GIVEN_BACK, avr->cycle);
    }
    if (!(value & TWEN) || !(value & TWINT) || twi->doing != TWI_IDLE)
        return;
    if (!twi->has_bus)
        avr->data[address] &= (uint8_t)~TWSTO;
    if (!twi->has_bus && !(value & TWSTA))
        return;
    twi->doing = value & TWSTO && twi->has_bus ? TWI_STOPPING : value & TWSTA ? TWI_STARTING : TWI_SHIFTING;
    twi->step = twi->has_bus ? 0 : 2;
    twi->bits = twi->reads && !twi->is_address ? 0x1FEU | !(value & TWEA)
                                               : (unsigned)avr->data[twi->io->r_twdr] << 1 | 1;
    avr_cycle_timer_register(avr, twi->has_bus ? 1 : twi_half_clock(mcu), step_twi, mcu);
}

static avr_cycle_count_t step_spi(avr_t *avr, avr_cycle_count_t when, void *context) {
    static const uint8_t half_clocks[] = {2, 8, 32, 64};
    Mcu *mcu = context;
    Spi *spi = &mcu->spi;
    const unsigned spcr = avr->data[spi->io->r_spcr];
    const int left = --spi->steps_left, bit = (left - 1) / 2;
    const bool idles_high = spcr & CPOL, leads = spcr & CPHA ? left % 2 == 0 : left % 2;
    set_line(mcu, PINOUT_SCK, (left && leads) != idles_high ? LINE_HIGH : LINE_LOW, when);
    if (!left) {
        avr_raise_interrupt(avr, &spi->io->spi);
        return 0;
    }
    if (left % 2 == 0)
        set_line(mcu, PINOUT_MOSI, spi->byte >> (spcr & DORD ? 7 - bit : bit) & 1 ? LINE_HIGH : LINE_LOW,
                 when);
    return when + (unsigned)(half_clocks[spcr & 3] >> (avr->data[spi->io->r_spsr] & 1));
}

/* A byte that is written while one is on its way is lost. */
static void write_spdr(avr_t *avr, avr_io_addr_t address, uint8_t value, void *context) {
    Mcu *mcu = context;
    Spi *spi = &mcu->spi;
    (void)address;
    avr_regbit_clear(avr, spi->io->spi.raised);
    if (spi->steps_left || (avr->data[spi->io->r_spcr] & (SPE | MSTR)) != (SPE | MSTR))
        return;
    spi->byte = value;
    spi->steps_left = 17;
    avr_cycle_timer_register(avr, 1, step_spi, mcu);
}

static void write_spcr(avr_t *avr, avr_io_addr_t address, uint8_t value, void *context) {
    Mcu *mcu = context;
    avr->data[address] = value;
    for (size_t line = PINOUT_SCK; line <= PINOUT_MOSI && !(value & SPE); line++)
        set_line(mcu, line, LINE_GIVEN_BACK, avr->cycle);
}

static void take_over(Mcu *mcu, avr_io_addr_t address, avr_io_write_t write) {
    mcu->avr->io[AVR_DATA_TO_IO(address)].w.c = write;
    mcu->avr->io[AVR_DATA_TO_IO(address)].w.param = mcu;
}

void masters_reset(Mcu *mcu) {
    mcu->twi = (Twi){.io = mcu->twi.io};
    mcu->spi = (Spi){.io = mcu->spi.io};
    for (int port = 0; port < PORTS; port++)
        mcu->ports[port].taken = 0;
    if (mcu->twi.io)
        take_over(mcu, mcu->twi.io->r_twcr, write_twcr);
    if (mcu->spi.io) {
        take_over(mcu, mcu->spi.io->r_spdr, write_spdr);
        take_over(mcu, mcu->spi.io->r_spcr, write_spcr);
    }
}
