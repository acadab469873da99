/* What the program is waiting for.
 *
 * Now and then it is followed for a few hundred instructions. If it comes back to the same state, it is in a
 * loop that only a change in what it reads can end. It is stuck if none of that can change. */
#include "mcu/core.h"

#define INTERVAL_NS (100 * MS)
enum { MOST_STEPS = 400 };
/* With interrupts on, a library's handler might yet start what is waited for. So it must be seen this often.
 */
enum { SIGHTINGS_NEEDED = 3 };
enum { RXEN = 0x10, TWEA = 0x40 };

static void note(WaitCheck *check, WaitKind kind, Label what, const char *cure) {
    if (kind > check->seen.kind)
        check->seen = (RunWait){kind, what};
    check->cure = kind == WAIT_IN_VAIN ? cure : check->cure;
}

static void note_flag(WaitCheck *check, bool can_change, const char *peripheral, const char *cure) {
    check->awaits_peripheral |= !can_change && check->seen.kind < WAIT_IN_VAIN;
    note(check, can_change ? WAIT_PERIPHERAL : WAIT_IN_VAIN, label_printf("%s", peripheral), cure);
}

static bool note_timers(Mcu *mcu, WaitCheck *check, unsigned address) {
    bool is_a_timers = false;
    for (const Timer *timer = mcu->peripherals.timers;
         timer < mcu->peripherals.timers + MOST_TIMERS && timer->model; timer++)
        if (address - timer->model->count <= (timer->model->kind == TIMER_16) ||
            address == timer->model->flags[TIMER_OVERFLOW].address) {
            note_flag(check, timer->source != SOURCE_NONE, "a timer",
                      "Give the timer a clock first, with its CS bits.");
            is_a_timers = true;
        }
    return is_a_timers;
}

static void note_register(Mcu *mcu, WaitCheck *check, unsigned address) {
    const McuFamily *family = mcu->family;
    const Peripherals *peripherals = &mcu->peripherals;
    for (int port = 0; port < PORTS; port++) {
        if (address == peripherals->ports[port].pin)
            note(check, WAIT_INPUT, label_printf("an input of port %c", 'A' + port), NULL);
        if (peripherals->ports[port].pin &&
            (address == peripherals->ports[port].pin || address - peripherals->ports[port].direction <= 1))
            return;
    }
    for (const Uart *uart = peripherals->uarts; uart < peripherals->uarts + MOST_UARTS && uart->model; uart++)
        if (address == uart->model->status) {
            if (mcu->data[uart->model->control] & RXEN && !uart->frame)
                note(check, WAIT_INPUT, label_printf("a byte on the UART"), NULL);
            else
                note_flag(check, uart->frame, "the UART", "Switch its receiver or transmitter on first.");
            return;
        }
    if (family->spi.control && address == family->spi.control + 1U)
        note_flag(check, peripherals->spi.steps_left || peripherals->spi.is_slave, "the SPI",
                  "Switch it on as a master first, as SPI.begin() does.");
    else if (address == family->twi.control)
        note_flag(check, alarm_is_set(&peripherals->twi.alarm) || mcu->data[address] & TWEA, "the TWI",
                  "Set TWEN and TWINT to start each step. No TWINT follows a STOP.");
    else if (address == family->adc.control)
        note_flag(check, alarm_is_set(&peripherals->adc.alarm) || peripherals->adc.trigger, "the ADC",
                  "Set ADEN, and then ADSC to start a conversion.");
    else if (!note_timers(mcu, check, address))
        note_flag(check, true, "a peripheral", NULL);
}

static bool has_enabled_interrupt(const Mcu *mcu) {
    bool found = false;
    for (size_t i = 0; i < mcu->peripherals.interrupt_count; i++)
        found |= interrupt_is_enabled(&mcu->peripherals.interrupts[i]);
    return found;
}

/* The handlers of Arduino's own core start no other peripheral. Any other handler may. */
static bool has_users_handler(const Mcu *mcu) {
    const Peripherals *peripherals = &mcu->peripherals;
    for (const Interrupt *each = peripherals->interrupts;
         each < peripherals->interrupts + peripherals->interrupt_count; each++) {
        bool is_cores =
            each == peripherals->timers[0].interrupts[TIMER_OVERFLOW] || each == peripherals->twi.interrupt;
        for (const Uart *uart = peripherals->uarts; uart < peripherals->uarts + MOST_UARTS; uart++)
            is_cores |= each == uart->received || each == uart->empty;
        if (interrupt_is_enabled(each) && !(is_cores && mcu->device->image.is_arduino))
            return true;
    }
    return false;
}

/* The loop has come round. */
static void judge(Mcu *mcu, WaitCheck *check) {
    const bool has_handlers = has_enabled_interrupt(mcu), is_masked = !check->had_interrupts_on;
    if (check->seen.kind == WAIT_IN_VAIN && !is_masked && has_users_handler(mcu))
        check->seen =
            (RunWait){WAIT_INTERRUPT, label_printf("%.40s, which only an interrupt's handler could start",
                                                   check->seen.what.s)};
    if (check->reads_variable && has_handlers && is_masked)
        note(check, WAIT_IN_VAIN, label_printf("an interrupt, while interrupts are off"),
             check->is_in_handler ? "They are off inside a handler, and I2C, Serial and millis() need them. "
                                    "Only set a flag there, and do the work in the main loop."
                                  : "Call sei(), or interrupts() in a sketch, before that.");
    else if (check->reads_variable && has_handlers)
        note(check, WAIT_INTERRUPT, label_printf("a variable that only an interrupt can change"), NULL);
    check->last = check->seen;
    check->sightings =
        check->seen.kind == WAIT_IN_VAIN ? check->sightings + (is_masked ? SIGHTINGS_NEEDED : 1) : 0;
    if (check->sightings < SIGHTINGS_NEEDED || check->has_reported ||
        alarm_is_set(&mcu->peripherals.watchdog.alarm))
        return;
    check->has_reported = true;
    mcu_report(mcu, EVENT_STUCK,
               label_printf("is stuck: it waits for %s%s", check->seen.what.s,
                            check->awaits_peripheral ? ", which is doing nothing" : ""),
               check->cure);
}

void waits_begin(Mcu *mcu, uint64_t now_ns) {
    WaitCheck *check = &mcu->peripherals.wait;
    const CallStack *stack = &mcu->peripherals.stack;
    if (check->steps_left || now_ns < check->next_ns)
        return;
    check->next_ns = now_ns + INTERVAL_NS;
    if (mcu->peripherals.clock.sleep) {
        const bool can_wake = mcu->avr->sreg[S_I] && has_enabled_interrupt(mcu);
        check->last =
            (RunWait){can_wake ? WAIT_INTERRUPT : WAIT_NOTHING, label_printf("an interrupt to wake it")};
        return;
    }
    check->steps_left = MOST_STEPS;
    check->pc = mcu->avr->pc;
    check->seen = (RunWait){.kind = WAIT_NOTHING};
    check->awaits_peripheral = false;
    check->reads_variable = check->had_interrupts_on = check->is_in_handler = check->has_acted = false;
    for (size_t i = 0; i < stack->depth; i++)
        check->is_in_handler |= stack->calls[i].address & CALL_WAS_INTERRUPTED;
    buffer_truncate(&mcu->loop_memory, 0);
    buffer_add(&mcu->loop_memory, mcu->data, mcu->avr->ramend + (size_t)1);
}

static bool has_come_round(const Mcu *mcu) {
    const size_t ram = mcu->family->ram_start;
    const char *before = mcu->loop_memory.data;
    return mcu->avr->pc == mcu->peripherals.wait.pc && memcmp(before, mcu->data, FIRST_REGISTER) == 0 &&
           memcmp(before + ram, mcu->data + ram, mcu->loop_memory.length - ram) == 0;
}

void waits_step(Mcu *mcu) {
    WaitCheck *check = &mcu->peripherals.wait;
    if (check->steps_left < MOST_STEPS && !check->has_acted && has_come_round(mcu)) {
        check->steps_left = 0;
        judge(mcu, check);
        return;
    }
    const unsigned address = reads_address(mcu);
    check->steps_left = mcu->peripherals.clock.sleep ? 1 : check->steps_left;
    check->had_interrupts_on |= mcu->avr->sreg[S_I];
    if (address >= mcu->family->ram_start)
        check->reads_variable |= address <= stack_pointer(mcu);
    else if (address >= FIRST_REGISTER && address != R_SREG && address != R_SPL && address != R_SPH)
        note_register(mcu, check, address);
    if (--check->steps_left)
        return;
    check->last = (RunWait){.kind = WAIT_RUNNING};
    check->sightings = 0;
}

RunWait mcu_wait(const Mcu *mcu) {
    return mcu->peripherals.wait.last;
}
