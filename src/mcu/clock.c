/* Time: the system clock and its prescaler, the alarms that the peripherals set, and sleep.
 *
 * CLKPR takes a new value only in the four cycles after CLKPCE was written alone. SLEEP does nothing unless
 * SE is set. Any mode but idle stops the I/O clock, and each wakes only for the interrupts of its own table.
 */
#include "mcu/core.h"

enum { CLKPCE = 0x80, CLKPS = 0x0F, LARGEST_CLKPS = 8, PLOCK = 0x01, PLLE = 0x02, WAKE_UP_CYCLES = 4 };

uint64_t clock_ns(const Mcu *mcu, uint64_t cycle) {
    const Clock *clock = &mcu->peripherals.clock;
    const uint64_t hz = mcu->device->clock_hz;
    const uint64_t periods = (MAX(cycle, clock->base_cycle) - clock->base_cycle) << clock->prescaler_shift;
    return clock->base_ns + periods / hz * SECOND + periods % hz * SECOND / hz;
}

/* The first that is not before a time. */
static uint64_t cycle_at(const Mcu *mcu, uint64_t ns) {
    const Clock *clock = &mcu->peripherals.clock;
    const uint64_t hz = mcu->device->clock_hz, since = MAX(ns, clock->base_ns) - clock->base_ns;
    const uint64_t periods = since / SECOND * hz + (since % SECOND * hz + SECOND - 1) / SECOND;
    return clock->base_cycle + ((periods + (1U << clock->prescaler_shift) - 1) >> clock->prescaler_shift);
}

static void schedule(Mcu *mcu, Alarm *alarm, uint64_t cycle) {
    avr_t *avr = mcu->avr;
    alarm->cycle = cycle;
    if (cycle >= mcu->peripherals.clock.next_cycle)
        return;
    mcu->peripherals.clock.next_cycle = cycle;
    avr->run_cycle_count = MIN(avr->run_cycle_count, MAX(cycle, avr->cycle + 1) - avr->cycle);
}

void alarm_add(Mcu *mcu, Alarm *alarm, void (*ring)(Mcu *, void *, uint64_t), void *peripheral) {
    *alarm = (Alarm){NEVER, NEVER, NEVER, ring, peripheral};
    mcu->peripherals.clock.alarms[mcu->peripherals.clock.alarm_count++] = alarm;
}

void alarm_set(Mcu *mcu, Alarm *alarm, uint64_t cycle) {
    alarm->ns = alarm->held = NEVER;
    schedule(mcu, alarm, cycle);
}

void alarm_set_ns(Mcu *mcu, Alarm *alarm, uint64_t ns) {
    alarm->ns = ns;
    alarm->held = NEVER;
    schedule(mcu, alarm, cycle_at(mcu, ns));
}

void clock_ring_alarms(Mcu *mcu) {
    Clock *clock = &mcu->peripherals.clock;
    for (;;) {
        Alarm *first = clock->alarms[0];
        for (size_t i = 1; i < clock->alarm_count; i++)
            first = clock->alarms[i]->cycle < first->cycle ? clock->alarms[i] : first;
        const uint64_t cycle = clock->next_cycle = first->cycle;
        if (cycle > mcu->avr->cycle)
            return;
        first->cycle = first->ns = NEVER;
        first->ring(mcu, first->peripheral, cycle);
    }
}

static void write_prescaler(Mcu *mcu, void *peripheral, unsigned address, uint8_t old, uint8_t value) {
    Clock *clock = peripheral;
    const uint64_t now = mcu->avr->cycle;
    const bool takes = !(value & CLKPCE) && now < clock->unlocked_until && (value & CLKPS) <= LARGEST_CLKPS;
    mcu->data[address] = takes ? value & CLKPS : old;
    clock->unlocked_until = value == CLKPCE ? now + TIMED_SEQUENCE_CYCLES + 1 : 0;
    if (!takes)
        return;
    clock->base_ns = clock_ns(mcu, now);
    clock->base_cycle = now;
    clock->prescaler_shift = value & CLKPS;
    for (size_t i = 0; i < clock->alarm_count; i++)
        if (clock->alarms[i]->ns != NEVER)
            alarm_set_ns(mcu, clock->alarms[i], clock->alarms[i]->ns);
}

static void write_pll(Mcu *mcu, void *peripheral, unsigned address, uint8_t old, uint8_t value) {
    (void)peripheral, (void)old;
    mcu->data[address] = (uint8_t)((value & ~PLOCK) | (value & PLLE ? PLOCK : 0));
}

void clock_reset(Mcu *mcu, uint64_t now_ns) {
    Clock *clock = &mcu->peripherals.clock;
    *clock = (Clock){.base_cycle = mcu->avr->cycle, .base_ns = now_ns, .next_cycle = NEVER};
    register_handle(mcu, mcu->family->prescaler,
                    &(Handlers){.peripheral = clock, .written = write_prescaler});
    register_handle(mcu, mcu->family->pll, &(Handlers){.written = write_pll});
}

void clock_sleep(Mcu *mcu) {
    /* By SM2-0. The two standby modes differ from the others only in how fast they wake. */
    static const Sleep modes[] = {SLEEP_IDLE,       SLEEP_ADC,        SLEEP_POWER_DOWN, SLEEP_POWER_SAVE,
                                  SLEEP_POWER_DOWN, SLEEP_POWER_DOWN, SLEEP_POWER_DOWN, SLEEP_POWER_SAVE};
    const McuFamily *family = mcu->family;
    Clock *clock = &mcu->peripherals.clock;
    unsigned mode = 0;
    if (!bits_get(mcu, family->sleep_enable))
        return;
    for (unsigned i = 0; i < COUNT_OF(family->sleep_mode); i++)
        mode |= bits_get(mcu, family->sleep_mode[i]) ? 1U << i : 0;
    if (modes[mode] == SLEEP_IDLE) {
        clock->sleep = SLEEP_IDLE;
        adc_start_in_sleep(mcu);
        return;
    }
    clock->sleep = modes[mode] == SLEEP_ADC && !family->adc.control ? SLEEP_POWER_DOWN : modes[mode];
    for (size_t i = 0; i < clock->alarm_count; i++) {
        Alarm *alarm = clock->alarms[i];
        if (alarm->cycle != NEVER && alarm->ns == NEVER) {
            alarm->held = MAX(alarm->cycle, mcu->avr->cycle) - mcu->avr->cycle;
            alarm->cycle = NEVER;
        }
    }
    timers_plan(mcu);
    if (clock->sleep == SLEEP_ADC)
        adc_start_in_sleep(mcu);
}

void clock_wake(Mcu *mcu) {
    Clock *clock = &mcu->peripherals.clock;
    const bool had_stopped = clock->sleep != SLEEP_IDLE;
    clock->sleep = SLEEP_AWAKE;
    for (size_t i = 0; i < clock->alarm_count; i++)
        if (clock->alarms[i]->held != NEVER)
            alarm_set(mcu, clock->alarms[i], mcu->avr->cycle + clock->alarms[i]->held);
    if (had_stopped)
        timers_plan(mcu);
    mcu->avr->cycle += WAKE_UP_CYCLES;
}
