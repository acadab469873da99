/* An AVR as a Runner. */
#include "avr/state.h"

#include <stdlib.h>

enum { SHARE_WORTH_MOVING = 8 };

static const AvrDevice *device_of(const Runner *runner) {
    return &((const AvrRunner *)runner)->device;
}

static void describe_ram(const RamUse *ram, bool is_arduino, Buffer *text) {
    const unsigned texts = MIN(ram->texts, ram->globals);
    buffer_printf(text, "Of %u bytes, quoted texts take %u, other globals %u, the heap %u and the stack %u. ",
                  ram->total, texts, ram->globals - texts, ram->heap, ram->stack);
    if (texts >= ram->total / SHARE_WORTH_MOVING)
        buffer_printf(text, is_arduino ? "Keep the texts in flash with F(), as in print(F(\"Hello\"))."
                                       : "Keep the texts in flash, with PSTR() or PROGMEM.");
    else if (ram->heap > MAX(ram->globals, ram->stack))
        buffer_printf(text, "Look for a String that keeps growing, or for memory that is never freed.");
    else
        buffer_printf(text, ram->stack > ram->globals
                                ? "Look for deep recursion and for large local arrays."
                                : "Make the large arrays smaller, or keep them in flash with PROGMEM.");
}

static void describe_event(AvrRunner *avr, const McuEvent *event) {
    const int missing = event->kind == EVENT_CRASH ? mcu_missing_pin(avr->mcu) : 0;
    buffer_truncate(&avr->message, 0);
    buffer_printf(&avr->message, "the firmware %s%s.\n%s", event->what.s,
                  event->kind == EVENT_CRASH ? ", so lcdsim has stopped it" : "", event->cure);
    if (event->kind == EVENT_RAM_FULL)
        describe_ram(&event->ram, avr->device.image.is_arduino, &avr->message);
    if (missing)
        buffer_printf(&avr->message, " The likely cause is that it %s.",
                      pinout_describe_lack(avr->device.pinout, missing).s);
}

static void run(Runner *runner, uint64_t until_ns, RunEvent *event) {
    static const DiagId ids[] = {
        [EVENT_CRASH] = DIAG_FIRMWARE_CRASH,        [EVENT_WATCHDOG_RESET] = DIAG_WATCHDOG_RESET,
        [EVENT_NOT_SIMULATED] = DIAG_NOT_SIMULATED, [EVENT_STUCK] = DIAG_FIRMWARE_STUCK,
        [EVENT_FLOAT_FORMAT] = DIAG_PRINTF_FLOAT,   [EVENT_RAM_FULL] = DIAG_RAM_FULL,
        [EVENT_NO_SUCH_PIN] = DIAG_FIRMWARE_SETUP};
    AvrRunner *avr = (AvrRunner *)runner;
    McuEvent own;
    mcu_run(avr->mcu, until_ns, &own);
    event->ns = own.ns;
    event->message = NULL;
    if (!own.kind)
        return;
    describe_event(avr, &own);
    *event =
        (RunEvent){own.ns, avr->message.data, ids[own.kind], own.kind == EVENT_NO_SUCH_PIN, false, own.calls};
}

static void free_runner(Runner *runner) {
    mcu_free(avr_mcu(runner));
    buffer_free(&((AvrRunner *)runner)->message);
    free(runner);
}

static PinOwner pin_owner(const Runner *runner, int pin) {
    const McuPinOwner owner = mcu_pin_owner(avr_mcu(runner), pin);
    return (PinOwner){owner.name, owner.signal,
                      device_of(runner)->image.is_arduino
                          ? label_printf("%s", owner.in_sketch)
                          : label_printf("%s while the module is written", owner.name.s)};
}

static const char *i2c_clock_cure(const Runner *runner) {
    const bool is_sketch = device_of(runner)->image.is_arduino;
    if (mcu_has_set_twi_rate(avr_mcu(runner)))
        return is_sketch ? "Lower the rate, as with Wire.setClock(100000)." : "Give TWBR a larger value.";
    return is_sketch ? "Nothing has called Wire.begin(), which sets the rate to 100 kHz. Call it before this."
                     : "Nothing has set TWBR, so the TWI runs as fast as it can. Set it before this.";
}

static int pin_of_larger_board(const Runner *runner, int named) {
    const int number = named ? named : mcu_missing_pin(avr_mcu(runner));
    return pinout_lacks(pinout_of("atmega2560"), number) ? 0 : number;
}

static void snapshot(Runner *runner, Snapshot *copy) {
    mcu_snapshot(avr_mcu(runner), copy);
}

static uint64_t now_ns(const Runner *runner) {
    return mcu_now_ns(avr_mcu(runner));
}

static void set_alarm(Runner *runner, uint64_t ns) {
    mcu_set_outside_alarm(avr_mcu(runner), ns);
}

static void input(Runner *runner, int pin, int32_t mv) {
    mcu_input(avr_mcu(runner), pin, mv);
}

static void receive(Runner *runner, int number, uint8_t byte) {
    mcu_receive(avr_mcu(runner), number, byte);
}

static PortDrive drive(const Runner *runner, int port) {
    return mcu_drive(avr_mcu(runner), port);
}

static PortPlan port_plan(const Runner *runner, int port) {
    return mcu_port_plan(avr_mcu(runner), port);
}

static uint8_t tested_pins(const Runner *runner, int port, uint8_t if_unclear) {
    return mcu_tested_pins(avr_mcu(runner), port, if_unclear);
}

static uint8_t interrupt_pins(const Runner *runner, int port) {
    return mcu_interrupt_pins(avr_mcu(runner), port);
}

static bool uses_i2c(const Runner *runner) {
    return mcu_uses_twi(avr_mcu(runner));
}

static bool has_stopped(const Runner *runner) {
    return mcu_has_stopped(avr_mcu(runner));
}

static RunWait what_it_waits_for(const Runner *runner) {
    return mcu_wait(avr_mcu(runner));
}

static void list_calls(const Runner *runner, Calls *calls) {
    mcu_calls(avr_mcu(runner), calls);
}

static unsigned take_kept_calls(Runner *runner) {
    return mcu_take_kept_calls(avr_mcu(runner));
}

static size_t find_displays(const Runner *runner, LibraryConfig displays[MOST_DISPLAYS]) {
    return library_config_read(device_of(runner), avr_mcu(runner), displays);
}

static void watch_pin(Runner *runner, int pin) {
    mcu_watch_pin(avr_mcu(runner), pin);
}

static void trace(Runner *runner) {
    mcu_trace(avr_mcu(runner), lines_marks(((AvrRunner *)runner)->target->lines));
}

static bool pin_is_jtags(const Runner *runner, int pin) {
    return mcu_pin_is_jtags(avr_mcu(runner), pin);
}

Runner *avr_start(const Device *device, const RunHooks *hooks) {
    static const RunnerKind kind = {free_runner,
                                    run,
                                    snapshot,
                                    now_ns,
                                    set_alarm,
                                    input,
                                    receive,
                                    drive,
                                    port_plan,
                                    pin_owner,
                                    tested_pins,
                                    interrupt_pins,
                                    uses_i2c,
                                    i2c_clock_cure,
                                    has_stopped,
                                    what_it_waits_for,
                                    list_calls,
                                    take_kept_calls,
                                    find_displays,
                                    watch_pin,
                                    trace,
                                    pin_is_jtags,
                                    pin_of_larger_board};
    AvrRunner *avr = mem_zeroed(sizeof *avr);
    avr->runner.kind = &kind;
    avr->target = avr_target(device->target);
    avr->device = (AvrDevice){avr->target->image, device->model, device->pinout, device->clock_hz};
    avr->mcu = mcu_new(&avr->device, hooks);
    /* A0 is as on the keypad shield with no key down. */
    mcu_input(avr->mcu, pin_at(device->pinout->analog, 0), SUPPLY_MV);
    return &avr->runner;
}
