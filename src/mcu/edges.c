/* External and pin-change interrupts, which see a pin whether it is an input or an output.
 *
 * An edge sets its flag even while the interrupt is off. A low level has no flag, and is due for as long as
 * it lasts. An edge that needs the I/O clock is not seen in a deep sleep. */
#include "mcu/core.h"

enum { SENSE_LOW, SENSE_CHANGE, SENSE_FALL, SENSE_RISE };

static unsigned sense_of(const Mcu *mcu, const ExternalModel *model) {
    const bool has_one_bit = !(model->sense.mask & (model->sense.mask - 1));
    return bits_get(mcu, model->sense) + (has_one_bit ? SENSE_FALL : 0);
}

/* Only the pins that something looks at are followed, which keeps a port's writes quick. */
static void choose_sensed_pins(Mcu *mcu) {
    Peripherals *peripherals = &mcu->peripherals;
    memcpy(peripherals->sensed, peripherals->timer_inputs, sizeof peripherals->sensed);
    for (size_t i = 0; i < MOST_EXTERNALS; i++)
        if (peripherals->externals[i].interrupt)
            pin_set(peripherals->sensed, peripherals->externals[i].pin, true);
    for (size_t i = 0; i < MOST_PIN_GROUPS && peripherals->pin_groups[i].interrupt; i++) {
        const PinGroupModel *model = &mcu->family->pin_groups[i];
        memset(peripherals->pin_groups[i].pins, 0, PORTS);
        for (size_t bit = 0; pin_at(model->pins, bit) != NO_PIN; bit++)
            if (mcu->data[model->mask] >> bit & 1) {
                pin_set(peripherals->pin_groups[i].pins, pin_at(model->pins, bit), true);
                pin_set(peripherals->sensed, pin_at(model->pins, bit), true);
            }
    }
}

static void follow_sense(Mcu *mcu, External *external, const ExternalModel *model) {
    Interrupt *interrupt = external->interrupt;
    const bool is_level = sense_of(mcu, model) == SENSE_LOW;
    if (is_level)
        mcu->data[model->flag.address] &= (uint8_t)~model->flag.mask;
    external->is_low = !pin_is_set(&mcu->peripherals.ports[external->pin / 8].seen, external->pin % 8);
    interrupt->is_level = is_level;
    interrupt->flag = is_level ? &external->is_low : &mcu->data[model->flag.address];
    interrupt->flag_mask = is_level ? 1 : model->flag.mask;
    interrupt->wakes_from = is_level || !model->needs_clock ? SLEEP_POWER_DOWN : SLEEP_IDLE;
}

/* Any register with a sense, a mask of pins or PUD. Some have more than one of them. */
static void write_setting(Mcu *mcu, void *peripheral, unsigned address, uint8_t old, uint8_t value) {
    const Bits off = mcu->family->pull_ups_off;
    (void)peripheral;
    if (address == off.address && (old ^ value) & off.mask)
        ports_review(mcu);
    for (size_t i = 0; i < MOST_EXTERNALS; i++)
        if (mcu->peripherals.externals[i].interrupt)
            follow_sense(mcu, &mcu->peripherals.externals[i], &mcu->family->externals[i]);
    /* A timer's output may be among those pins. */
    timers_sync(mcu);
    choose_sensed_pins(mcu);
    timers_plan(mcu);
    interrupts_review(mcu);
}

void edges_take(Mcu *mcu, int pin, bool is_high) {
    Peripherals *peripherals = &mcu->peripherals;
    for (size_t i = 0; i < MOST_EXTERNALS; i++) {
        Interrupt *interrupt = peripherals->externals[i].interrupt;
        if (!interrupt || peripherals->externals[i].pin != pin)
            continue;
        const unsigned sense = sense_of(mcu, &mcu->family->externals[i]);
        if (sense == SENSE_LOW && is_high)
            interrupt_clear(mcu, interrupt);
        else if ((sense == SENSE_CHANGE || (sense == SENSE_RISE) == is_high) &&
                 interrupt->wakes_from >= peripherals->clock.sleep)
            interrupt_raise(mcu, interrupt);
    }
    for (size_t i = 0; i < MOST_PIN_GROUPS; i++)
        if (pin_is_set(peripherals->pin_groups[i].pins, pin))
            interrupt_raise(mcu, peripherals->pin_groups[i].interrupt);
    if (pin_is_set(peripherals->timer_inputs, pin))
        timers_take_edge(mcu, pin, is_high);
}

void edges_reset(Mcu *mcu) {
    const Handlers setting = {.written = write_setting};
    Peripherals *peripherals = &mcu->peripherals;
    register_handle(mcu, mcu->family->pull_ups_off.address, &setting);
    for (int i = 0; i < MOST_EXTERNALS; i++) {
        const ExternalModel *model = &mcu->family->externals[i];
        if (!model->pin)
            continue;
        peripherals->externals[i].pin = pin_at(model->pin, 0);
        peripherals->externals[i].interrupt =
            interrupt_add(mcu, label_printf("INT%d", i), model->enable, model->flag, false);
        register_handle(mcu, model->sense.address, &setting);
        follow_sense(mcu, &peripherals->externals[i], model);
    }
    for (int i = 0; i < MOST_PIN_GROUPS && mcu->family->pin_groups[i].pins; i++) {
        const PinGroupModel *model = &mcu->family->pin_groups[i];
        peripherals->pin_groups[i].interrupt =
            interrupt_add(mcu, label_printf("PC%d", i), model->enable, model->flag, false);
        peripherals->pin_groups[i].interrupt->wakes_from = SLEEP_POWER_DOWN;
        register_handle(mcu, model->mask, &setting);
    }
    choose_sensed_pins(mcu);
}

uint8_t mcu_interrupt_pins(const Mcu *mcu, int port) {
    const McuFamily *family = mcu->family;
    uint8_t pins[PORTS] = {0};
    for (const ExternalModel *each = family->externals; each < family->externals + MOST_EXTERNALS; each++)
        if (each->pin && bits_get(mcu, each->enable))
            pin_set(pins, pin_at(each->pin, 0), true);
    for (const PinGroupModel *group = family->pin_groups; group < family->pin_groups + MOST_PIN_GROUPS;
         group++)
        for (size_t bit = 0; bit < 8 && group->pins && bits_get(mcu, group->enable); bit++)
            if (mcu->data[group->mask] >> bit & 1 && pin_at(group->pins, bit) != NO_PIN)
                pin_set(pins, pin_at(group->pins, bit), true);
    return pins[port];
}
