/* The TWI as a master, bit by bit on its pins, at the rate that TWBR gives and with the datasheets' status
 * codes.
 *
 * TWINT is cleared only by writing 1, which starts the next step. TWDR takes a byte only while TWINT is set.
 */
#include "mcu/core.h"

enum { TWSR = 1, TWAR = 2, TWDR = 3 }; /* after TWBR */
enum {
    TWIE = 0x01,
    TWEN = 0x04,
    TWWC = 0x08,
    TWSTO = 0x10,
    TWSTA = 0x20,
    TWEA = 0x40,
    TWINT = 0x80,
    TWPS = 0x03
};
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

static uint8_t *twi_register(const Mcu *mcu, unsigned offset) {
    return &mcu->data[mcu->family->twi.rate + offset];
}

static void set_line(Mcu *mcu, size_t line, bool high, uint64_t cycle) {
    port_override(mcu, pin_at(mcu->family->twi.pins, line), high ? OVERRIDE_PULLED_UP : OVERRIDE_DRIVE_LOW,
                  true, cycle);
}

static uint64_t half_clock(const Mcu *mcu) {
    return 8 + ((uint64_t)*twi_register(mcu, 0) << 2 * (*twi_register(mcu, TWSR) & TWPS));
}

static void set_status(Mcu *mcu, Twi *twi, unsigned status) {
    *twi_register(mcu, TWSR) = (uint8_t)((*twi_register(mcu, TWSR) & TWPS) | status);
    twi->doing = TWI_IDLE;
    if (status != STATUS_NONE)
        interrupt_raise(mcu, twi->interrupt);
}

static void finish_byte(Mcu *mcu, Twi *twi) {
    const unsigned refused = twi->bits & 1 ? STATUS_NO_ACK : 0;
    const bool was_address = twi->is_address;
    *twi_register(mcu, TWDR) = (uint8_t)(twi->bits >> 1);
    twi->reads = was_address ? twi->bits & 2 : twi->reads;
    twi->is_address = false;
    if (was_address)
        set_status(mcu, twi, refused + (twi->reads ? STATUS_READING : STATUS_WRITING));
    else
        set_status(mcu, twi, refused + (twi->reads ? STATUS_RECEIVED : STATUS_SENT));
}

static void shift(Mcu *mcu, Twi *twi, int step, uint64_t cycle) {
    set_line(mcu, TWI_SCL_PIN, step % 2, cycle);
    if (step == 18)
        finish_byte(mcu, twi);
    else if (step % 2 == 0)
        set_line(mcu, TWI_SDA_PIN, twi->bits & 0x100, cycle);
    else
        twi->bits = twi->bits << 1 | port_read_pin(mcu, pin_at(mcu->family->twi.pins, TWI_SDA_PIN));
}

/* A start and a stop both set SDA, raise SCL, and then turn SDA over. */
static void frame(Mcu *mcu, Twi *twi, int step, uint64_t cycle) {
    const bool starts = twi->doing == TWI_STARTING;
    uint8_t *twcr = &mcu->data[mcu->family->twi.control];
    set_line(mcu, step % 2 ? TWI_SCL_PIN : TWI_SDA_PIN, step % 2 ? step == 1 : starts == !step, cycle);
    if (step < 2 + starts)
        return;
    set_status(mcu, twi, !starts ? STATUS_NONE : twi->has_bus ? STATUS_RESTART : STATUS_START);
    twi->has_bus = twi->is_address = starts;
    *twcr &= (uint8_t)~TWSTO;
    if (!starts && *twcr & TWSTA) {
        twi->doing = TWI_STARTING;
        twi->step = 2;
    }
}

static void ring(Mcu *mcu, void *peripheral, uint64_t cycle) {
    Twi *twi = peripheral;
    (twi->doing == TWI_SHIFTING ? shift : frame)(mcu, twi, twi->step++, cycle);
    if (twi->doing != TWI_IDLE)
        alarm_set(mcu, &twi->alarm, cycle + half_clock(mcu));
}

static void switch_on_or_off(Mcu *mcu, Twi *twi, bool on) {
    alarm_set(mcu, &twi->alarm, NEVER);
    *twi = (Twi){.interrupt = twi->interrupt, .alarm = twi->alarm};
    set_status(mcu, twi, STATUS_NONE);
    for (size_t line = TWI_SCL_PIN; line <= TWI_SDA_PIN; line++)
        port_override(mcu, pin_at(mcu->family->twi.pins, line), on ? OVERRIDE_PULLED_UP : OVERRIDE_NONE, true,
                      mcu->avr->cycle);
}

static void write_control(Mcu *mcu, void *peripheral, unsigned address, uint8_t old, uint8_t value) {
    Twi *twi = peripheral;
    uint8_t *twcr = &mcu->data[address];
    if ((old ^ value) & TWEN)
        switch_on_or_off(mcu, twi, value & TWEN);
    if (value & TWINT || !(value & TWEN))
        *twcr &= (uint8_t)~TWINT;
    *twcr |= twi->doing == TWI_STOPPING ? TWSTO : 0;
    if (!(value & TWEN) || !(value & TWINT) || twi->doing != TWI_IDLE)
        return;
    if (!twi->has_bus)
        *twcr &= (uint8_t)~TWSTO;
    if (!twi->has_bus && !(value & TWSTA))
        return;
    twi->doing = value & TWSTO && twi->has_bus ? TWI_STOPPING : value & TWSTA ? TWI_STARTING : TWI_SHIFTING;
    twi->step = twi->has_bus ? 0 : 2;
    twi->bits = twi->reads && !twi->is_address ? 0x1FEU | !(value & TWEA)
                                               : (unsigned)*twi_register(mcu, TWDR) << 1 | 1;
    alarm_set(mcu, &twi->alarm, mcu->avr->cycle + (twi->has_bus ? 1 : half_clock(mcu)));
}

static void write_data(Mcu *mcu, void *peripheral, unsigned address, uint8_t old, uint8_t value) {
    uint8_t *twcr = &mcu->data[mcu->family->twi.control];
    (void)peripheral;
    mcu->data[address] = *twcr & TWINT ? value : old;
    *twcr = (uint8_t)((*twcr & ~TWWC) | (*twcr & TWINT ? 0 : TWWC));
}

static void write_address(Mcu *mcu, void *peripheral, unsigned address, uint8_t old, uint8_t value) {
    (void)peripheral, (void)address, (void)old;
    if (value >> 1 && value >> 1 != 0x7F)
        mcu_report_omission(mcu, "the TWI as a slave");
}

static void write_rate(Mcu *mcu, void *peripheral, unsigned address, uint8_t old, uint8_t value) {
    (void)peripheral, (void)address, (void)old, (void)value;
    mcu->peripherals.twi_rate_was_set = true;
}

bool mcu_has_set_twi_rate(const Mcu *mcu) {
    return mcu->peripherals.twi_rate_was_set;
}

bool mcu_uses_twi(const Mcu *mcu) {
    return mcu->family->twi.control && mcu->data[mcu->family->twi.control] & TWEN;
}

void twi_reset(Mcu *mcu) {
    const TwiModel *model = &mcu->family->twi;
    Twi *twi = &mcu->peripherals.twi;
    if (!model->control)
        return;
    twi->interrupt = interrupt_add(mcu, label_printf("TWI"), (Bits){model->control, TWIE},
                                   (Bits){model->control, TWINT}, true);
    register_handle(mcu, model->control,
                    &(Handlers){.peripheral = twi, .written = write_control, .power = model->power});
    register_at(mcu, model->control)->read_only |= TWWC;
    register_at(mcu, model->rate + (unsigned)TWSR)->read_only = (uint8_t)~TWPS;
    register_handle(mcu, model->rate, &(Handlers){.written = write_rate});
    register_handle(mcu, model->rate + (unsigned)TWAR, &(Handlers){.written = write_address});
    register_handle(mcu, model->rate + (unsigned)TWDR, &(Handlers){.written = write_data});
    *twi_register(mcu, TWSR) = STATUS_NONE;
    *twi_register(mcu, TWAR) = 0xFE;
    *twi_register(mcu, TWDR) = 0xFF;
    alarm_add(mcu, &twi->alarm, ring, twi);
}
