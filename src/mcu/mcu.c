/* Making an MCU, resetting it, and its loop of instructions, alarms and interrupts. */
#include "mcu/lanes.h"

#include <simavr/avr_watchdog.h>
#include <simavr/sim_core.h>
#include <stdlib.h>

/* simavr reaches memory before it checks the address, so each gets all that an instruction can name. */
enum { DATA_SPACE = 0x10000, FLASH_SPACE = 0x1000000 + 0x400 };
enum { RAMPZ = 0x5B, EIND = 0x5C, PORF = 0x01, WDRF = 0x08, JUMP_TO_ITSELF = 0xCFFF };
#define WILD_JUMP_CURE "Look for a bad function pointer or an overwritten stack, and check --mcu."

void mcu_report(Mcu *mcu, McuEventKind kind, Label what, const char *cure) {
    if (kind == EVENT_CRASH)
        mcu->avr->state = cpu_Crashed;
    if (!mcu->event || mcu->event->kind)
        return;
    *mcu->event = (McuEvent){kind, what, cure, .ns = mcu_now_ns(mcu)};
    mcu_calls(mcu, &mcu->event->calls);
    mcu->must_pause = true;
    mcu->avr->run_cycle_count = 1;
}

void mcu_report_omission(Mcu *mcu, const char *what) {
    size_t i = 0;
    while (i < COUNT_OF(mcu->omissions_told) && mcu->omissions_told[i] && mcu->omissions_told[i] != what)
        i++;
    if (i == COUNT_OF(mcu->omissions_told) || mcu->omissions_told[i])
        return;
    mcu->omissions_told[i] = what;
    mcu_report(mcu, EVENT_NOT_SIMULATED, label_printf("uses %s, which lcdsim does not simulate", what),
               "Code that depends on it may behave differently on a real board.");
}

/* simavr tells of the firmware's faults only in the words of its log. */
static void take_log(avr_t *avr, const int level, const char *format, va_list arguments) {
    Mcu *mcu = avr ? avr->custom.data : NULL;
    if (!mcu || level != LOG_ERROR)
        return;
    if (strstr(format, "Invalid write address") || strstr(format, "Invalid read address")) {
        unsigned address = 0;
        for (int i = 0; i < 4; i++)
            address = va_arg(arguments, unsigned); /* after PC, SP and the opcode */
        mcu_report(mcu, EVENT_CRASH,
                   label_printf("%s address %04X, and RAM ends at %04X",
                                strstr(format, "write") ? "wrote to" : "read from", address, avr->ramend),
                   "Look for a bad pointer or an index out of range, and check --mcu.");
    } else if (strstr(format, "Invalid Opcode")) {
        mcu_report(mcu, EVENT_CRASH, label_printf("ran the illegal opcode %04X", mcu_opcode(mcu, avr->pc)),
                   WILD_JUMP_CURE);
    }
}

static int take_instruction(avr_io_t *io, uint32_t request, void *unused) {
    Mcu *mcu = io->avr->custom.data;
    (void)unused;
    if (request == AVR_IOCTL_WATCHDOG_RESET)
        mcu->peripherals.watchdog.fed_cycle = mcu->avr->cycle;
    return 0;
}

static void pause_run(Mcu *mcu, void *peripheral, uint64_t cycle) {
    (void)peripheral, (void)cycle;
    mcu->must_pause = true;
}

uint64_t mcu_now_ns(const Mcu *mcu) {
    return clock_ns(mcu, mcu->avr->cycle);
}

static void ring_outside(Mcu *mcu, void *peripheral, uint64_t cycle) {
    const uint64_t ns = mcu->outside_ns;
    (void)peripheral, (void)cycle;
    mcu->outside_ns = NEVER;
    mcu->hooks.ring(mcu->hooks.context, ns);
}

void mcu_set_outside_alarm(Mcu *mcu, uint64_t ns) {
    mcu->outside_ns = ns;
    if (ns == NEVER)
        alarm_set(mcu, &mcu->peripherals.outside, NEVER);
    else
        alarm_set_ns(mcu, &mcu->peripherals.outside, ns);
}

/* RAM and the EEPROM keep what they hold. `cause` is added to MCUSR. */
static void reset(Mcu *mcu, uint8_t cause) {
    avr_t *avr = mcu->avr;
    const uint64_t now_ns = clock_ns(mcu, avr->cycle);
    const uint8_t causes = mcu->data[MCUSR] & 0x0F;
    memset(&mcu->peripherals, 0, sizeof mcu->peripherals);
    memset(avr->io, 0, sizeof avr->io);
    avr->ramend = mcu->device->model->ram_end;
    avr_reset(avr);
    mcu->data[MCUSR] = causes | cause;
    clock_reset(mcu, now_ns);
    alarm_add(mcu, &mcu->peripherals.pause, pause_run, NULL);
    alarm_add(mcu, &mcu->peripherals.outside, ring_outside, NULL);
    mcu_set_outside_alarm(mcu, mcu->outside_ns);
    static void (*const resets[])(Mcu *) = {registers_reset, calls_reset,  ports_reset,   timers_reset,
                                            edges_reset,     uarts_reset,  spi_reset,     twi_reset,
                                            adc_reset,       eeprom_reset, watchdog_reset};
    for (size_t i = 0; i < COUNT_OF(resets); i++)
        resets[i](mcu);
}

static void widen(uint8_t **memory, size_t size, size_t space) {
    uint8_t *wide = mem_zeroed(space);
    memcpy(wide, *memory, size);
    free(*memory);
    *memory = wide;
}

Mcu *mcu_new(const AvrDevice *device, const RunHooks *hooks) {
    const Model *model = device->model;
    const Image *image = &device->image;
    Mcu *mcu = mem_zeroed(sizeof *mcu);
    avr_t *avr = mem_zeroed(sizeof *avr);
    avr->mmcu = model->names;
    avr->ioend = (uint16_t)(model->family->ram_start - 1);
    avr->ramend = model->ram_end;
    avr->flashend = model->flash_size - 1;
    avr->rampz = model->flash_size > 64 << 10 ? RAMPZ : 0;
    avr->eind = model->flash_size > 128 << 10 ? EIND : 0;
    avr_global_logger_set(take_log);
    avr_init(avr);
    widen(&avr->data, avr->ramend + (size_t)1, DATA_SPACE);
    widen(&avr->flash, model->flash_size, FLASH_SPACE);
    memcpy(avr->flash, image->flash.data, MIN(image->flash.length, model->flash_size));
    avr->custom.data = mcu;
    mcu->instructions.ioctl = take_instruction;
    avr_register_io(avr, &mcu->instructions);

    mcu->avr = avr;
    mcu->data = avr->data;
    mcu->device = device;
    mcu->family = model->family;
    mcu->hooks = *hooks;
    mcu->last_round = mem_zeroed(sizeof *mcu->last_round);
    mcu->outside_ns = NEVER;
    mcu->variables_end = MAX(image->variables_end, model->family->ram_start);
    for (int pin = 0; pin < ALL_PINS; pin++)
        mcu->inputs_mv[pin] = PIN_OPEN;
    memset(mcu->eeprom, 0xFF, sizeof mcu->eeprom);
    memcpy(mcu->eeprom, buffer_string(&image->eeprom), MIN(image->eeprom.length, model->eeprom_size));
    reset(mcu, PORF);
    return mcu;
}

void mcu_free(Mcu *mcu) {
    if (!mcu)
        return;
    avr_terminate(mcu->avr);
    buffer_free(&mcu->serial_input);
    buffer_free(&mcu->loop_memory);
    free(mcu->last_round);
    free(mcu->avr);
    free(mcu);
}

uint8_t mcu_peek(const Mcu *mcu, uint32_t address) {
    return mcu->data[address % DATA_SPACE];
}

bool mcu_read(const Mcu *mcu, uint32_t address, uint8_t *byte) {
    const Model *model = mcu->device->model;
    const uint8_t *memory = address >= EEPROM_BASE ? mcu->eeprom
                            : address >= RAM_BASE  ? mcu->data
                                                   : mcu->avr->flash;
    const uint32_t at = address - (address >= EEPROM_BASE ? EEPROM_BASE
                                   : address >= RAM_BASE  ? RAM_BASE
                                                          : 0),
                   size = address >= EEPROM_BASE ? model->eeprom_size
                          : address >= RAM_BASE  ? mcu->avr->ramend + 1U
                                                 : model->flash_size;
    *byte = at < size ? memory[at] : 0;
    return at < size;
}

static bool is_idle(const Mcu *mcu) {
    return mcu->peripherals.clock.sleep || mcu_opcode(mcu, mcu->avr->pc) == JUMP_TO_ITSELF;
}

bool mcu_has_stopped(const Mcu *mcu) {
    return mcu->avr->state == cpu_Crashed ||
           (mcu_opcode(mcu, mcu->avr->pc) == JUMP_TO_ITSELF && !mcu->avr->sreg[S_I] &&
            !alarm_is_set(&mcu->peripherals.watchdog.alarm));
}

static RARE void reset_by_watchdog(Mcu *mcu) {
    mcu_report(mcu, EVENT_WATCHDOG_RESET, label_printf("was reset by its watchdog"),
               "If that was not meant, call wdt_reset() there, or choose a longer period.");
    /* An Arduino's boot loader clears WDRF, and so stops the watchdog. */
    reset(mcu, mcu->device->image.is_arduino ? 0 : WDRF);
    for (int port = 0; port < PORTS; port++)
        mcu->hooks.changed(mcu->hooks.context, mcu_now_ns(mcu), port);
}

/* As avr_run_one(), which runs until it is told to stop, but with a look at each instruction. */
static NOT_INLINED avr_flashaddr_t run_each(Mcu *mcu, bool only_one) {
    avr_t *avr = mcu->avr;
    const Peripherals *peripherals = &mcu->peripherals;
    for (;;) {
        if (mcu->stepper && mcu->stepper(mcu->stepper_context, avr->pc)) {
            mcu->must_pause = true;
            return avr->pc;
        }
        avr->run_cycle_count = 1;
        const avr_flashaddr_t next = avr_run_one(avr);
        const unsigned mark = peripherals->stack.is_traced ? mark_at(mcu, avr->pc) : 0;
        if (mark & (MARK_BRANCH | MARK_TAIL_CALL))
            calls_follow_mark(mcu, mark, next);
        if (only_one || avr->cycle >= peripherals->clock.next_cycle || peripherals->due || mcu->must_pause ||
            avr->state != cpu_Running || avr->interrupt_state ||
            !(mcu->stepper || peripherals->stack.is_traced))
            return next;
        avr->pc = next;
    }
}

/* Runs up to the next alarm, or until something needs attention. Returns whether I has just been set.
 * Where a run is paused must change nothing, so even a jump to itself keeps its two cycles. */
static bool execute(Mcu *mcu, bool only_one) {
    avr_t *avr = mcu->avr;
    const uint64_t until = MAX(mcu->peripherals.clock.next_cycle, avr->cycle + 1), start = avr->cycle;
    if (!only_one && is_idle(mcu)) {
        avr->cycle = mcu->peripherals.clock.sleep ? until : until + (until - start) % 2;
        return false;
    }
    const uint64_t next_look = mcu->peripherals.skipping.next_cycle;
    avr->run_cycle_count = only_one ? 1 : (next_look > start ? MIN(until, next_look) : until) - start;
    const avr_flashaddr_t next =
        mcu->stepper || mcu->peripherals.stack.is_traced ? run_each(mcu, only_one) : avr_run_one(avr);
    if (avr->cycle == start && mcu->must_pause && avr->state == cpu_Running)
        return mcu->peripherals.has_enabled_interrupts;
    const bool has_enabled = avr->interrupt_state < 0;
    if (avr->state == cpu_Crashed) {
        mcu_report(mcu, EVENT_CRASH, label_printf("ran off the end of its flash"), WILD_JUMP_CURE);
        return false;
    }
    avr->interrupt_state = 0;
    avr->pc = next;
    if (avr->state == cpu_Sleeping) {
        avr->state = cpu_Running;
        clock_sleep(mcu);
    }
    return has_enabled;
}

void mcu_step(Mcu *mcu) {
    mcu->peripherals.has_enabled_interrupts = execute(mcu, true);
}

void mcu_run(Mcu *mcu, uint64_t until_ns, McuEvent *event) {
    Peripherals *peripherals = &mcu->peripherals;
    event->kind = EVENT_NONE;
    mcu->event = event;
    mcu->must_pause = mcu_now_ns(mcu) >= until_ns;
    alarm_set_ns(mcu, &peripherals->pause, until_ns);
    waits_begin(mcu, mcu_now_ns(mcu));
    while (!mcu->must_pause && mcu->avr->state == cpu_Running) {
        if (peripherals->due && peripherals->clock.sleep && interrupts_wake(mcu))
            clock_wake(mcu);
        const bool is_due = peripherals->due && !peripherals->clock.sleep && mcu->avr->sreg[S_I];
        /* After SEI or RETI, one more instruction comes before any interrupt. */
        if (is_due && !peripherals->has_enabled_interrupts) {
            interrupts_take(mcu);
            peripherals->wait.steps_left = 0;
        }
        if (peripherals->wait.steps_left)
            waits_step(mcu);
        const bool only_one = !peripherals->clock.sleep && (peripherals->wait.steps_left ||
                                                            (is_due && peripherals->has_enabled_interrupts));
        if (only_one || mcu->avr->cycle < peripherals->skipping.next_cycle || mcu->stepper || is_idle(mcu) ||
            !skip_waiting(mcu))
            peripherals->has_enabled_interrupts = execute(mcu, only_one);
        if (mcu->avr->cycle >= peripherals->clock.next_cycle)
            clock_ring_alarms(mcu);
        if (peripherals->watchdog.has_expired)
            reset_by_watchdog(mcu);
    }
    heap_settle(mcu);
    if (!event->kind)
        event->ns = mcu->avr->state == cpu_Running ? MIN(mcu_now_ns(mcu), until_ns) : until_ns;
    mcu->event = NULL;
}

void mcu_trace(Mcu *mcu, const uint8_t *marks) {
    mcu->marks = marks;
}

void mcu_set_stepper(Mcu *mcu, McuStepper *stepper, void *context) {
    mcu->stepper = stepper;
    mcu->stepper_context = context;
}

void mcu_snapshot(Mcu *mcu, Snapshot *snapshot) {
    Buffer *const buffers[] = {&mcu->serial_input, &mcu->loop_memory};
    if (!mcu->peripherals.wait.steps_left)
        buffer_truncate(&mcu->loop_memory, 0);
    snapshot_part(snapshot, mcu, sizeof *mcu, buffers, COUNT_OF(buffers));
    snapshot_part(snapshot, mcu->avr, sizeof *mcu->avr, NULL, 0);
    snapshot_part(snapshot, mcu->data, mcu->avr->ramend + (size_t)1, NULL, 0);
}
