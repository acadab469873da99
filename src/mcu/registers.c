/* What all registers have in common: bits that cannot be written, and flags that writing 1 clears. */
#include "mcu/core.h"

#include "mcu/opcodes.h"

enum { SBI = 0x9A00, CBI = 0x9800 };

static void report_omissions(Mcu *mcu, unsigned address, uint8_t bits) {
    for (size_t i = 0; i < COUNT_OF(mcu->family->omissions); i++) {
        const Omission *omission = &mcu->family->omissions[i];
        if (omission->bits.address == address && bits & omission->bits.mask)
            mcu_report_omission(mcu, omission->what);
    }
}

/* JTD counts only if it is written twice within four cycles. */
static void write_jtag_bit(Mcu *mcu, bool off) {
    Peripherals *peripherals = &mcu->peripherals;
    peripherals->jtag_is_off |= off && peripherals->jtag_off_cycle &&
                                mcu->avr->cycle <= peripherals->jtag_off_cycle + TIMED_SEQUENCE_CYCLES;
    peripherals->jtag_off_cycle = off ? mcu->avr->cycle + 1 : 0;
}

/* All that the bus can reach is taken to be RAM. */
static void switch_external_bus(Mcu *mcu, bool on) {
    mcu->avr->ramend = on ? UINT16_MAX : mcu->device->model->ram_end;
    if (on && !mcu->has_told_of_bus)
        mcu_report(mcu, EVENT_NOT_SIMULATED,
                   label_printf("uses the external memory bus, whose pins lcdsim does not simulate"),
                   "Every address on that bus acts as RAM here. A display or another chip that is wired to "
                   "it gets nothing.");
    mcu->has_told_of_bus |= on;
}

static void write_register(avr_t *avr, avr_io_addr_t address, uint8_t value, void *context) {
    const Register *reg = context;
    const Handlers *handlers = &reg->handlers;
    Mcu *mcu = handlers->mcu;
    const unsigned opcode = mcu_opcode(mcu, avr->pc);
    if (bits_get(mcu, handlers->power))
        return;
    if (handlers->before)
        handlers->before(mcu);
    /* After the classic AVRs, SBI and CBI touch one bit, and so leave the other flags alone. */
    if (((opcode & 0xFF00) == SBI || (opcode & 0xFF00) == CBI) && !mcu->family->is_classic)
        value &= (uint8_t)(~reg->flags | 1U << (opcode & 7));
    const uint8_t old = mcu->data[address];
    mcu->data[address] = (uint8_t)((value & ~(reg->read_only | reg->flags)) |
                                   (old & (reg->read_only | (reg->flags & ~value))));
    mcu->peripherals.wait.has_acted |= mcu->data[address] != old;
    if (address == mcu->family->jtag_off.address)
        write_jtag_bit(mcu, value & mcu->family->jtag_off.mask);
    if (address == mcu->family->external_bus.address)
        switch_external_bus(mcu, value & mcu->family->external_bus.mask);
    if (handlers->written)
        handlers->written(mcu, handlers->peripheral, address, old, value);
    if (reg->has_interrupt)
        interrupts_review(mcu);
    if (reg->has_omission)
        report_omissions(mcu, address, value);
}

static uint8_t read_register(avr_t *avr, avr_io_addr_t address, void *context) {
    const Handlers *handlers = context;
    if (handlers->before)
        handlers->before(handlers->mcu);
    return handlers->read ? handlers->read(handlers->mcu, handlers->peripheral, address) : avr->data[address];
}

Register *register_at(Mcu *mcu, unsigned address) {
    Register *reg = &mcu->peripherals.registers[address - FIRST_REGISTER];
    reg->handlers.mcu = mcu;
    mcu->avr->io[address - FIRST_REGISTER].w.c = write_register;
    mcu->avr->io[address - FIRST_REGISTER].w.param = reg;
    return reg;
}

void register_handle(Mcu *mcu, unsigned address, const Handlers *handlers) {
    if (!address)
        return;
    Register *reg = register_at(mcu, address);
    reg->handlers = *handlers;
    reg->handlers.mcu = mcu;
    mcu->avr->io[address - FIRST_REGISTER].r.c = handlers->before || handlers->read ? read_register : NULL;
    mcu->avr->io[address - FIRST_REGISTER].r.param = &reg->handlers;
}

/* A program may wait on such a peripheral without ever turning it on, as the comparator is on from reset. */
static uint8_t read_omitted(Mcu *mcu, void *peripheral, unsigned address) {
    const unsigned opcode = mcu_opcode(mcu, mcu->avr->pc), next = mcu_opcode(mcu, mcu->avr->pc + 2);
    const bool tests_bit = opcode_is_sbic_or_sbis(opcode) || opcode_is_sbrc_or_sbrs(next);
    (void)peripheral;
    if (tests_bit)
        report_omissions(mcu, address, 0xFF);
    return mcu->data[address];
}

void registers_reset(Mcu *mcu) {
    if (mcu->family->jtag_off.address)
        register_at(mcu, mcu->family->jtag_off.address);
    if (mcu->family->external_bus.address)
        register_at(mcu, mcu->family->external_bus.address);
    for (size_t i = 0; i < COUNT_OF(mcu->family->omissions); i++) {
        const unsigned address = mcu->family->omissions[i].bits.address;
        register_handle(mcu, address, &(Handlers){.read = read_omitted});
        if (address)
            register_at(mcu, address)->has_omission = true;
    }
}
