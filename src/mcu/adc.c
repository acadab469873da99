/* The ADC. A conversion takes 13 of its clocks, and the first after it is enabled 25. It gives 1024 times the
 * voltage over the reference, as they were at its start. AREF is taken to be at the supply.
 *
 * Reading ADCL holds the result until ADCH has been read. With ADATE or ADFR, the end of one conversion or
 * the rise of another flag starts the next. So does sleep, in idle or in the mode that is made for the ADC.
 */
#include "mcu/core.h"

#include "base/words.h"

enum { ADPS = 0x07, ADIE = 0x08, ADIF = 0x10, ADATE = 0x20, ADSC = 0x40, ADEN = 0x80 };
enum { UPPER_CHANNELS = 32, ROOM_TEMPERATURE_MV = 314 };

static int32_t input_mv(Mcu *mcu, bool is_wanted) {
    const AdcModel *model = &mcu->family->adc;
    const unsigned low = bits_get(mcu, model->channel), upper = bits_get(mcu, model->upper_channels);
    const unsigned channel = low + upper * UPPER_CHANNELS;
    const int pin = !model->upper_channels.address ? pin_at(model->pins, low)
                    : low < 8                      ? pin_at(model->pins, low + 8 * upper)
                                                   : NO_PIN;
    if (pin != NO_PIN) {
        if (mcu->hooks.samples && is_wanted)
            mcu->hooks.samples(mcu->hooks.context, pin, port_pin_mv(mcu, pin));
        return port_pin_mv(mcu, pin);
    }
    if (channel == model->bandgap)
        return model->bandgap_mv;
    if (channel == model->thermometer)
        return ROOM_TEMPERATURE_MV;
    /* Ground is next to the bandgap. */
    if ((channel ^ 1) != model->bandgap && is_wanted)
        mcu_report_omission(mcu, "a differential channel of the ADC");
    return 0;
}

/* `is_wanted` is false if nothing shows that the program will use the result. */
static void convert(Mcu *mcu, bool is_wanted) {
    const AdcModel *model = &mcu->family->adc;
    Adc *adc = &mcu->peripherals.adc;
    uint8_t *adcsra = &mcu->data[model->control];
    if (!model->control || !(*adcsra & ADEN) || alarm_is_set(&adc->alarm))
        return;
    const uint64_t cycles = (uint64_t)(adc->is_warm ? 13 : 25) << MAX(*adcsra & ADPS, 1);
    adc->converting = (uint16_t)MIN(
        input_mv(mcu, is_wanted) * 1024 / model->reference_mv[bits_get(mcu, model->reference)], 1023);
    adc->is_warm = true;
    *adcsra |= ADSC;
    /* In real time, as its clock goes on in the sleep that is made for it. */
    alarm_set_ns(mcu, &adc->alarm, clock_ns(mcu, mcu->avr->cycle + cycles));
}

void adc_start(Mcu *mcu) {
    convert(mcu, true);
}

void adc_start_in_sleep(Mcu *mcu) {
    const AdcModel *model = &mcu->family->adc;
    if (!bits_get(mcu, model->power))
        convert(mcu,
                mcu->peripherals.clock.sleep == SLEEP_ADC || bits_get(mcu, (Bits){model->control, ADIE}));
}

static void finish(Mcu *mcu, void *peripheral, uint64_t cycle) {
    const AdcModel *model = &mcu->family->adc;
    Adc *adc = peripheral;
    (void)cycle;
    adc->result = adc->is_locked ? adc->result : adc->converting;
    mcu->data[model->control] &= (uint8_t)~ADSC;
    interrupt_raise(mcu, adc->interrupt);
    if (mcu->data[model->control] & ADATE && !bits_get(mcu, model->trigger))
        adc_start(mcu);
}

static void choose_trigger(Mcu *mcu, Adc *adc) {
    const AdcModel *model = &mcu->family->adc;
    const unsigned source = mcu->data[model->control] & ADATE ? bits_get(mcu, model->trigger) : 0;
    const Interrupt *trigger = source ? interrupt_find(mcu, word_at(model->triggers, (int)source)) : NULL;
    if (source && !trigger)
        mcu_report_omission(mcu, "that trigger of the ADC");
    if (trigger == adc->trigger)
        return;
    timers_sync(mcu);
    adc->trigger = trigger;
    timers_plan(mcu);
}

static void write_control(Mcu *mcu, void *peripheral, unsigned address, uint8_t old, uint8_t value) {
    Adc *adc = peripheral;
    /* ADSC shows a conversion, which writing 0 does not stop. */
    mcu->data[address] = (uint8_t)((mcu->data[address] & ~ADSC) | (value & ADEN ? old & ADSC : 0));
    if (!(value & ADEN)) {
        alarm_set(mcu, &adc->alarm, NEVER);
        adc->is_warm = false;
    }
    if (value & ADSC)
        adc_start(mcu);
    choose_trigger(mcu, adc);
}

static void write_trigger(Mcu *mcu, void *peripheral, unsigned address, uint8_t old, uint8_t value) {
    const Bits off = mcu->family->pull_ups_off;
    choose_trigger(mcu, peripheral);
    /* The ATmega16's SFIOR has PUD as well. */
    if (address == off.address && (old ^ value) & off.mask)
        ports_review(mcu);
}

static uint8_t read_result(Mcu *mcu, void *peripheral, unsigned address) {
    Adc *adc = peripheral;
    const unsigned result = (unsigned)adc->result << (bits_get(mcu, mcu->family->adc.left_adjust) ? 6 : 0);
    adc->is_locked = address == mcu->family->adc.result;
    return (uint8_t)(adc->is_locked ? result : result >> 8);
}

void adc_reset(Mcu *mcu) {
    const AdcModel *model = &mcu->family->adc;
    Adc *adc = &mcu->peripherals.adc;
    if (!model->control)
        return;
    adc->interrupt = interrupt_add(mcu, label_printf("ADC"), (Bits){model->control, ADIE},
                                   (Bits){model->control, ADIF}, false);
    adc->interrupt->wakes_from = SLEEP_ADC;
    register_handle(mcu, model->control,
                    &(Handlers){.peripheral = adc, .written = write_control, .power = model->power});
    register_handle(mcu, model->trigger.address, &(Handlers){.peripheral = adc, .written = write_trigger});
    register_handle(mcu, model->result, &(Handlers){.peripheral = adc, .read = read_result});
    register_handle(mcu, model->result + 1U, &(Handlers){.peripheral = adc, .read = read_result});
    alarm_add(mcu, &adc->alarm, finish, adc);
}
