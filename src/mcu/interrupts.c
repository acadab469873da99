/* Interrupts. A flag is set whether or not its interrupt is enabled, and is still due if that is enabled
 * later. The lowest vector goes first. Taking one clears I, and costs a cycle more than a CALL's push. */
#include "mcu/core.h"

#include "base/words.h"

static unsigned vector_of(const Mcu *mcu, Label name) {
    const int vector = name.s[0] ? word_index(name.s, strlen(name.s), mcu->device->model->vectors) : 0;
    return (unsigned)MAX(vector, 0);
}

Interrupt *interrupt_add(Mcu *mcu, Label name, Bits enable, Bits flag, bool is_level) {
    Interrupt *interrupt = &mcu->peripherals.interrupts[mcu->peripherals.interrupt_count++];
    *interrupt = (Interrupt){.vector = vector_of(mcu, name),
                             .enable = &mcu->data[enable.address],
                             .enable_mask = enable.mask,
                             .flag = &mcu->data[flag.address],
                             .flag_mask = flag.mask,
                             .is_level = is_level,
                             .wakes_from = SLEEP_IDLE};
    register_at(mcu, enable.address)->has_interrupt = true;
    if (flag.address) {
        Register *reg = register_at(mcu, flag.address);
        reg->has_interrupt = true;
        *(is_level ? &reg->read_only : &reg->flags) |= flag.mask;
    }
    return interrupt;
}

const Interrupt *interrupt_find(const Mcu *mcu, Label name) {
    const unsigned vector = vector_of(mcu, name);
    for (size_t i = 0; i < mcu->peripherals.interrupt_count && vector; i++)
        if (mcu->peripherals.interrupts[i].vector == vector)
            return &mcu->peripherals.interrupts[i];
    return NULL;
}

static bool is_due(const Interrupt *interrupt) {
    return *interrupt->flag & interrupt->flag_mask && interrupt_is_enabled(interrupt);
}

void interrupts_review(Mcu *mcu) {
    Peripherals *peripherals = &mcu->peripherals;
    peripherals->due = NULL;
    for (Interrupt *each = peripherals->interrupts;
         each < peripherals->interrupts + peripherals->interrupt_count; each++)
        if (is_due(each) && (!peripherals->due || each->vector < peripherals->due->vector))
            peripherals->due = each;
    if (peripherals->due)
        mcu->avr->run_cycle_count = 1;
}

void interrupt_raise(Mcu *mcu, Interrupt *interrupt) {
    if (*interrupt->flag & interrupt->flag_mask)
        return;
    *interrupt->flag |= interrupt->flag_mask;
    if (interrupt == mcu->peripherals.adc.trigger)
        adc_start(mcu);
    if (interrupt_is_enabled(interrupt))
        interrupts_review(mcu);
}

void interrupt_clear(Mcu *mcu, Interrupt *interrupt) {
    *interrupt->flag &= (uint8_t)~interrupt->flag_mask;
    if (interrupt == mcu->peripherals.due)
        interrupts_review(mcu);
}

bool interrupts_wake(const Mcu *mcu) {
    const Peripherals *peripherals = &mcu->peripherals;
    for (size_t i = 0; i < peripherals->interrupt_count; i++)
        if (is_due(&peripherals->interrupts[i]) &&
            peripherals->interrupts[i].wakes_from >= peripherals->clock.sleep)
            return true;
    return false;
}

void interrupts_take(Mcu *mcu) {
    Interrupt *interrupt = mcu->peripherals.due;
    mcu->avr->sreg[S_I] = 0;
    mcu->avr->cycle += 2U + mcu->avr->address_size;
    calls_enter_interrupt(mcu, interrupt->vector * model_vector_size(mcu->device->model));
    if (!interrupt->is_level)
        interrupt_clear(mcu, interrupt);
    if (interrupt->taken)
        interrupt->taken(mcu);
}
