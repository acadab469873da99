/* The watchdog, which runs on a clock of its own in every sleep.
 *
 * Only the timed sequence can clear WDE. With WDIE it interrupts; with WDE as well, taking that interrupt
 * clears WDIE, so that the next time-out resets. One that can interrupt stays on after its reset, until WDRF
 * is cleared. */
#include "mcu/core.h"

enum { WDP = 0x07, WDE = 0x08, WDCE = 0x10, WDP3 = 0x20, WDIE = 0x40, WDIF = 0x80, WDRF = 0x08 };

static uint64_t expiry_ns(const Mcu *mcu, const Watchdog *watchdog) {
    const unsigned setting = mcu->data[mcu->family->watchdog];
    const unsigned doublings = MIN((setting & WDP) | (setting & WDP3) >> 2, 9);
    /* 2048 cycles of 128 kHz, or 16384 of 1 MHz. */
    return clock_ns(mcu, watchdog->fed_cycle) +
           ((mcu->family->watchdog_interrupts ? 16000 : 16384) * US << doublings);
}

/* WDR only notes its cycle, so the alarm may ring too soon, and is then set again. */
static void ring(Mcu *mcu, void *peripheral, uint64_t cycle) {
    Watchdog *watchdog = peripheral;
    const unsigned setting = mcu->data[mcu->family->watchdog];
    if (clock_ns(mcu, cycle) >= expiry_ns(mcu, watchdog)) {
        watchdog->has_expired = setting & WDE && (!(setting & WDIE) || setting & WDIF);
        if (setting & WDIE)
            interrupt_raise(mcu, watchdog->interrupt);
        watchdog->fed_cycle = cycle;
    }
    alarm_set_ns(mcu, &watchdog->alarm, expiry_ns(mcu, watchdog));
}

static void take_interrupt(Mcu *mcu) {
    uint8_t *setting = &mcu->data[mcu->family->watchdog];
    *setting &= (uint8_t)(*setting & WDE ? ~WDIE : 0xFF);
}

static void write_setting(Mcu *mcu, void *peripheral, unsigned address, uint8_t old, uint8_t value) {
    const McuFamily *family = mcu->family;
    Watchdog *watchdog = peripheral;
    const uint64_t now = mcu->avr->cycle;
    const bool unlocks = (value & (WDCE | WDE)) == (WDCE | WDE), is_unlocked = now < watchdog->unlocked_until;
    const bool is_forced = family->watchdog_interrupts && mcu->data[MCUSR] & WDRF;
    const bool takes_period = is_unlocked || (family->watchdog_period_is_free && !unlocks);
    const unsigned period = (takes_period ? value : old) & (WDP | WDP3);
    const unsigned resets = value & WDE || is_forced || (old & WDE && !is_unlocked) ? WDE : 0;
    const unsigned setting = (period | resets | (mcu->data[address] & (WDIE | WDIF))) &
                             (family->watchdog_interrupts ? 0xFF : WDP | WDE);
    mcu->data[address] = (uint8_t)setting;
    /* From the end of the instruction, which as STS takes two cycles. */
    watchdog->unlocked_until = unlocks ? now + 2 + TIMED_SEQUENCE_CYCLES : 0;
    if (!(old & (WDE | WDIE)))
        watchdog->fed_cycle = now;
    if (setting & (WDE | WDIE))
        alarm_set_ns(mcu, &watchdog->alarm, expiry_ns(mcu, watchdog));
    else
        alarm_set(mcu, &watchdog->alarm, NEVER);
}

void watchdog_reset(Mcu *mcu) {
    Watchdog *watchdog = &mcu->peripherals.watchdog;
    const uint16_t address = mcu->family->watchdog;
    alarm_add(mcu, &watchdog->alarm, ring, watchdog);
    register_handle(mcu, address, &(Handlers){.peripheral = watchdog, .written = write_setting});
    if (!mcu->family->watchdog_interrupts)
        return;
    watchdog->interrupt =
        interrupt_add(mcu, label_printf("WDT"), (Bits){address, WDIE}, (Bits){address, WDIF}, false);
    watchdog->interrupt->wakes_from = SLEEP_POWER_DOWN;
    watchdog->interrupt->taken = take_interrupt;
    write_setting(mcu, watchdog, address, 0, 0);
}
