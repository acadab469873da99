#include "firmware/core.h"

#include <fcntl.h>
#include <simavr/avr_adc.h>
#include <simavr/avr_eeprom.h>
#include <simavr/avr_extint.h>
#include <simavr/avr_uart.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

/* simavr reaches memory before it checks the address, so each gets all that an instruction can name. */
enum { DATA_SPACE = 0x10000, FLASH_SPACE = 0x1000000 + 0x400 };
enum {
    OUT_SREG_R0 = 0xBE0F,
    SUPPLY_MV = 5000,
    CYCLES_AT_A_TIME = 4000,
    FIRST_USB_REGISTER = 0xD7,
    LAST_USB_REGISTER = 0xF4
};

static unsigned opcode(const avr_t *avr) {
    return avr->pc < avr->flashend ? avr->flash[avr->pc] | (unsigned)avr->flash[avr->pc + 1] << 8 : 0;
}

static uint16_t stack_pointer(const avr_t *avr) {
    return (uint16_t)(avr->data[R_SPL] | avr->data[R_SPH] << 8);
}

void mcu_calls(const Mcu *mcu, Calls *calls) {
    calls->count = 0;
    calls->addresses[calls->count++] = mcu->avr->pc & ~1U;
    for (size_t i = mcu->depth; i--;)
        if (mcu->calls[i].sp >= stack_pointer(mcu->avr))
            calls->addresses[calls->count++] = mcu->calls[i].address;
}

static void note_mishap(Mcu *mcu, Label what, const char *cure) {
    if (!mcu->mishap || mcu->mishap->what.s[0])
        return;
    *mcu->mishap = (Mishap){.what = what, .cure = cure, .ns = mcu_cycle_ns(mcu, mcu->avr->cycle)};
    mcu_calls(mcu, &mcu->mishap->calls);
}

static RARE void crash(Mcu *mcu, Label what, const char *cure) {
    note_mishap(mcu, what, cure);
    mcu->avr->state = cpu_Crashed;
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
        crash(mcu,
              label_printf("%s address %04X, and RAM ends at %04X",
                           strstr(format, "write") ? "wrote to" : "read from", address, avr->ramend),
              "Look for a wild pointer or an index out of range, and check --mcu.");
    } else if (strstr(format, "Invalid Opcode")) {
        crash(mcu, label_printf("ran the illegal opcode %04X", opcode(avr)),
              "Look for a wild function pointer or an overwritten stack, and check --mcu.");
    }
}

static void push_call(Mcu *mcu, uint32_t address) {
    const uint16_t sp = stack_pointer(mcu->avr);
    while (mcu->depth && mcu->calls[mcu->depth - 1].sp <= sp)
        mcu->depth--;
    if (mcu->depth == MCU_MOST_CALLS)
        return;
    mcu->calls[mcu->depth].address = address;
    mcu->calls[mcu->depth++].sp = sp;
}

/* Every push, pop, call and return ends by writing SPH. So calls are followed with no hook on each
 * instruction. */
static void write_sph(avr_t *avr, avr_io_addr_t address, uint8_t value, void *context) {
    Mcu *mcu = context;
    const unsigned code = opcode(avr);
    avr->data[address] = value;
    /* OUT sets the pointer a half at a time. A compiler restores SREG between the halves; anything else is a
     * switch of tasks, whose stacks may well lie among the variables. */
    if ((code & 0xF800) == 0xB800) {
        if (mcu->depth && (avr->flash[avr->pc + 2] | avr->flash[avr->pc + 3] << 8) != OUT_SREG_R0)
            mcu->variables_end = avr->ioend + 1U;
        return;
    }
    const uint16_t sp = stack_pointer(avr);
    if ((code & 0xFE0E) == 0x940E || (code & 0xFFEF) == 0x9509 ||
        ((code & 0xF000) == 0xD000 && code != 0xD000))
        push_call(mcu, avr->pc);
    while (mcu->depth && mcu->calls[mcu->depth - 1].sp < sp)
        mcu->depth--;
    if (sp + 1U < mcu->variables_end && mcu->depth)
        crash(mcu, label_printf("overflowed its stack, which has grown down to %04X", sp),
              "Look for endless recursion and large local arrays, and keep texts in flash.");
}

static void enter_interrupt(avr_irq_t *irq, uint32_t running, void *context) {
    Mcu *mcu = context;
    const avr_t *avr = mcu->avr;
    uint32_t word = 0;
    (void)irq;
    for (unsigned i = 1; i <= avr->address_size; i++)
        word = word << 8 | avr->data[(stack_pointer(avr) + i) % DATA_SPACE];
    if (running)
        push_call(mcu, word * 2 | CALL_WAS_INTERRUPTED);
}

PortDrive mcu_drive(const Mcu *mcu, int index) {
    const Port *port = &mcu->ports[index];
    const uint8_t *data = mcu->avr->data;
    const PortDrive own =
        port->io ? (PortDrive){data[port->io->r_ddr], data[port->io->r_port]} : (PortDrive){0};
    return (PortDrive){(uint8_t)((own.outputs & ~port->taken) | (port->master.outputs & port->taken)),
                       (uint8_t)((own.levels & ~port->taken) | (port->master.levels & port->taken))};
}

static void write_port(avr_t *avr, avr_io_addr_t address, uint8_t value, void *context) {
    const Port *port = context;
    const Mcu *mcu = port->mcu;
    const bool is_pin = address == port->io->r_pin;
    /* A pin changes as the instruction ends: OUT takes one cycle, and all the others two. */
    const unsigned cycles = (opcode(avr) & 0xF800) == 0xB800 ? 1 : 2;
    /* SBI on PINx turns over that one pin, where simavr would take every pin that is high. */
    if (is_pin && (opcode(avr) & 0xFF00) == 0x9A00)
        value = (uint8_t)(1U << (opcode(avr) & 7));
    (is_pin                       ? port->write_pin
     : address == port->io->r_ddr ? port->write_ddr
                                  : port->write_port)(avr, address, value, port->io);
    mcu->hooks.changed(mcu->hooks.context, mcu_cycle_ns(mcu, avr->cycle + cycles), (int)(port - mcu->ports));
}

static uint8_t read_port(avr_t *avr, avr_io_addr_t address, void *context) {
    const Port *port = context;
    const Mcu *mcu = port->mcu;
    /* simavr keeps what was last read, so an input is worked out afresh: the bench's level, or its pull-up.
     */
    const uint8_t driven = (uint8_t)(port->io->external.pull_mask & ~avr->data[port->io->r_ddr]);
    (void)address;
    return mcu->hooks.sense(
        mcu->hooks.context, (int)(port - mcu->ports),
        (uint8_t)((avr->data[port->io->r_port] & ~driven) | (port->io->external.pull_value & driven)));
}

static avr_io_write_t hook_write(Port *port, avr_io_addr_t address) {
    avr_t *avr = port->mcu->avr;
    const avr_io_write_t old = avr->io[AVR_DATA_TO_IO(address)].w.c;
    avr->io[AVR_DATA_TO_IO(address)].w.c = write_port;
    avr->io[AVR_DATA_TO_IO(address)].w.param = port;
    return old;
}

static void hook_port(Mcu *mcu, avr_ioport_t *io) {
    if (io->name < 'A' || io->name >= 'A' + PORTS)
        return;
    Port *port = &mcu->ports[io->name - 'A'];
    port->mcu = mcu;
    port->io = io;
    port->write_port = hook_write(port, io->r_port);
    port->write_ddr = hook_write(port, io->r_ddr);
    port->write_pin = hook_write(port, io->r_pin);
    mcu->avr->io[AVR_DATA_TO_IO(io->r_pin)].r.c = read_port;
    mcu->avr->io[AVR_DATA_TO_IO(io->r_pin)].r.param = port;
}

static void take_byte(avr_irq_t *irq, uint32_t byte, void *context) {
    const Mcu *mcu = context;
    (void)irq;
    mcu->hooks.sent(mcu->hooks.context, (uint8_t)byte);
}

/* Left alone, a UART prints, and sleeps in real time when it is polled. */
static void hook_uart(Mcu *mcu, avr_uart_t *uart) {
    uart->flags = 0;
    avr_irq_register_notify(uart->io.irq + UART_IRQ_OUTPUT, take_byte, mcu);
    if (!mcu->uart_input || uart->name == '0')
        mcu->uart_input = uart->io.irq + UART_IRQ_INPUT;
}

static void hook_peripherals(Mcu *mcu) {
    avr_t *avr = mcu->avr;
    for (avr_io_t *io = avr->io_port; io; io = io->next) {
        void *peripheral = io;
        if (strcmp(io->kind, "port") == 0)
            hook_port(mcu, peripheral);
        else if (strcmp(io->kind, "uart") == 0)
            hook_uart(mcu, peripheral);
        else if (strcmp(io->kind, "twi") == 0)
            mcu->twi.io = peripheral;
        else if (strcmp(io->kind, "spi") == 0)
            mcu->spi.io = peripheral;
        /* No host is on the USB, whose handlers print. */
        for (int at = FIRST_USB_REGISTER; at <= LAST_USB_REGISTER && strcmp(io->kind, "usb") == 0; at++)
            memset(&avr->io[AVR_DATA_TO_IO(at)], 0, sizeof avr->io[0]);
    }
    for (int i = 0; i < avr->interrupts.vector_count; i++)
        avr_irq_register_notify(avr->interrupts.vector[i]->irq + AVR_INT_IRQ_RUNNING, enter_interrupt, mcu);
    avr_register_io_write(avr, R_SPH, write_sph, mcu);
}

static void after_reset(Mcu *mcu) {
    mcu->depth = 0;
    mcu->avr->run_cycle_limit = CYCLES_AT_A_TIME;
    /* Or it polls a low INT pin at every cycle, even with that interrupt off. */
    for (int i = 0; i < EXTINT_COUNT; i++)
        avr_extint_set_strict_lvl_trig(mcu->avr, (uint8_t)i, 0);
    masters_reset(mcu);
}

/* simavr then adds the cycles and one more. This keeps that from passing the end of the run. */
static void sleep_for(avr_t *avr, avr_cycle_count_t cycles) {
    const Mcu *mcu = avr->custom.data;
    if (avr->cycle + cycles >= mcu->until_cycle)
        avr->cycle = MAX(mcu->until_cycle, avr->cycle) - cycles - 1;
}

/* Some cores print as they start. */
static void start_quietly(avr_t *avr) {
    fflush(stdout);
    const int saved = dup(STDOUT_FILENO), null = open("/dev/null", O_WRONLY);
    if (saved >= 0 && null >= 0)
        dup2(null, STDOUT_FILENO);
    avr_init(avr);
    fflush(stdout);
    if (saved >= 0) {
        dup2(saved, STDOUT_FILENO);
        close(saved);
    }
    if (null >= 0)
        close(null);
}

static void widen(uint8_t **memory, size_t size, size_t space) {
    uint8_t *wide = mem_zeroed(space);
    memcpy(wide, *memory, size);
    free(*memory);
    *memory = wide;
}

Mcu *mcu_new(const Image *image, const char *name, uint32_t clock_hz, const McuHooks *hooks, Error *error) {
    avr_global_logger_set(take_log);
    avr_t *avr = avr_make_mcu_by_name(name);
    if (!avr) {
        fail_with(error,
                  "simavr has no '%.30s'. --mcu chooses another, such as atmega328p, atmega2560, atmega32u4, "
                  "atmega32 or atmega8.",
                  name);
        return NULL;
    }
    if (image->flash.length > avr->flashend + (size_t)1 || image->variables_end > avr->ramend + 1U) {
        const bool is_flash = image->flash.length > avr->flashend + (size_t)1;
        fail_with(error, "it needs %zu bytes of %s, and an %s has %u. If it is for another MCU, give --mcu.",
                  is_flash ? image->flash.length : image->variables_end - avr->ioend - 1U,
                  is_flash ? "flash" : "RAM", name,
                  is_flash ? avr->flashend + 1 : (unsigned)(avr->ramend - avr->ioend));
        free(avr);
        return NULL;
    }
    Mcu *mcu = mem_zeroed(sizeof *mcu);
    *mcu = (Mcu){.avr = avr,
                 .pinout = pinout_of(name),
                 .hooks = *hooks,
                 .variables_end = MAX(image->variables_end, avr->ioend + 1U)};
    start_quietly(avr);
    avr->custom.data = mcu;
    avr->frequency = clock_hz;
    avr->vcc = avr->avcc = avr->aref = SUPPLY_MV;
    avr->sleep = sleep_for;
    widen(&avr->data, avr->ramend + (size_t)1, DATA_SPACE);
    widen(&avr->flash, avr->flashend + (size_t)1, FLASH_SPACE);
    memcpy(avr->flash, image->flash.data, image->flash.length);
    if (image->eeprom.length)
        avr_ioctl(avr, AVR_IOCTL_EEPROM_SET,
                  &(avr_eeprom_desc_t){(uint8_t *)image->eeprom.data, 0,
                                       (uint32_t)MIN(image->eeprom.length, avr->e2end + (size_t)1)});
    hook_peripherals(mcu);
    after_reset(mcu);
    return mcu;
}

void mcu_free(Mcu *mcu) {
    if (!mcu)
        return;
    avr_terminate(mcu->avr);
    free(mcu->avr);
    free(mcu);
}

bool mcu_has_stopped(const Mcu *mcu) {
    return mcu->avr->state != cpu_Running && mcu->avr->state != cpu_Sleeping;
}

/* The watchdog resets by putting a function of its own in `run`. */
static RARE void reset_by_watchdog(Mcu *mcu) {
    note_mishap(mcu, label_printf("was reset by its watchdog"),
                "If that was not meant, call wdt_reset() there, or choose a longer period.");
    mcu->avr->run(mcu->avr);
    after_reset(mcu);
    for (int port = 0; port < PORTS; port++)
        mcu->hooks.changed(mcu->hooks.context, mcu_cycle_ns(mcu, mcu->avr->cycle), port);
}

void mcu_run(Mcu *mcu, uint64_t until_ns, Mishap *mishap) {
    avr_t *avr = mcu->avr;
    const uint64_t until =
        until_ns / SECOND * avr->frequency + (until_ns % SECOND * avr->frequency + SECOND - 1) / SECOND;
    const bool had_stopped = mcu_has_stopped(mcu);
    mishap->what.s[0] = '\0';
    mcu->mishap = mishap;
    mcu->until_cycle = until;
    while (avr->cycle < until && !mcu_has_stopped(mcu) && avr->run == avr_callback_run_raw) {
        avr->run_cycle_count = MIN(avr->run_cycle_count, until - avr->cycle);
        avr_callback_run_raw(avr);
    }
    if (avr->run != avr_callback_run_raw && !mcu_has_stopped(mcu))
        reset_by_watchdog(mcu);
    if (avr->state == cpu_Crashed && !had_stopped)
        note_mishap(mcu, label_printf("ran off the end of its flash"),
                    "Look for a wild function pointer or an overwritten stack, and check --mcu.");
    mcu->mishap = NULL;
}

bool mcu_has_pin(const Mcu *mcu, int pin) {
    return pin >= ADC_ONLY || (pin != NO_PIN && mcu->ports[pin / 8].io);
}

bool mcu_uses_twi(const Mcu *mcu) {
    const int scl = pinout_at(mcu->pinout->serial, PINOUT_SCL);
    return mcu->ports[scl / 8].taken >> scl % 8 & 1;
}

void mcu_input(Mcu *mcu, int pin, int32_t mv) {
    const int channel = pinout_channel(mcu->pinout, pin);
    avr_irq_t *adc =
        channel < 0 ? NULL : avr_io_getirq(mcu->avr, AVR_IOCTL_ADC_GETIRQ, ADC_IRQ_ADC0 + channel);
    avr_ioport_t *io = pin == NO_PIN || pin >= ADC_ONLY ? NULL : mcu->ports[pin / 8].io;
    const uint8_t bit = (uint8_t)(1U << (unsigned)pin % 8);
    const bool high = mv < 0 ? io && mcu->avr->data[io->r_port] & bit : mv >= SUPPLY_MV / 2;
    if (adc)
        avr_raise_irq(adc, mv < 0 ? high * (uint32_t)SUPPLY_MV : (uint32_t)mv);
    if (!io)
        return;
    io->external.pull_mask = (uint8_t)((io->external.pull_mask & ~bit) | (mv < 0 ? 0 : bit));
    io->external.pull_value = (uint8_t)((io->external.pull_value & ~bit) | (mv >= 0 && high ? bit : 0));
    if (!(mcu->avr->data[io->r_ddr] & bit))
        avr_raise_irq(io->io.irq + pin % 8, high);
}

void mcu_receive(Mcu *mcu, uint8_t byte) {
    if (mcu->uart_input)
        avr_raise_irq(mcu->uart_input, byte);
}
