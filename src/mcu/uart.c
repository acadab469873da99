/* The UARTs, in asynchronous mode, at the rate and in the frame that their registers give.
 *
 * UDRE is set whenever the transmit buffer is empty, even with the transmitter off. TXC is set when the last
 * frame has gone. The receiver holds two bytes and a third in its shift register; a fourth overruns it. */
#include "mcu/core.h"

enum { U2X = 0x02, PE = 0x04, DOR = 0x08, FE = 0x10, UDRE = 0x20, TXC = 0x40, RXC = 0x80 };
enum { UCSZ2 = 0x04, TXEN = 0x08, RXEN = 0x10 };
enum { EIGHT_BITS = 0x06, USBS = 0x08, UPM0 = 0x10, UPM1 = 0x20, UMSEL = 0x40, URSEL = 0x80 };

static uint64_t bit_cycles(const Mcu *mcu, const Uart *uart) {
    const unsigned ubrr = (uart->baud_high & 0x0FU) << 8 | mcu->data[uart->model->baud_low];
    return (ubrr + UINT64_C(1)) * (mcu->data[uart->model->status] & U2X ? 8 : 16);
}

static unsigned data_bits(const Mcu *mcu, const Uart *uart) {
    return mcu->data[uart->model->control] & UCSZ2 ? 9 : 5 + (uart->format >> 1 & 3U);
}

/* From the start bit up, with a 1 above the stop bits. */
static uint16_t frame_of(const Mcu *mcu, const Uart *uart, uint8_t byte) {
    const unsigned count = data_bits(mcu, uart), data = byte & ((1U << count) - 1);
    unsigned tail = uart->format & USBS ? 7 : 3;
    if (uart->format & UPM1)
        tail = tail << 1 | (__builtin_parity(data) != !!(uart->format & UPM0));
    return (uint16_t)((tail << count | data) << 1);
}

static void drive_pin(Mcu *mcu, Uart *uart, uint64_t cycle) {
    const bool owns = uart->frame || mcu->data[uart->model->control] & TXEN;
    if (owns || uart->owns_pin)
        port_override(mcu, uart->pins[UART_TX_PIN],
                      !owns                             ? OVERRIDE_NONE
                      : !uart->frame || uart->frame & 1 ? OVERRIDE_DRIVE_HIGH
                                                        : OVERRIDE_DRIVE_LOW,
                      false, cycle);
    uart->owns_pin = owns;
}

/* Goes on with the frame, or starts the next. */
static void transmit(Mcu *mcu, Uart *uart, uint64_t cycle) {
    if (!uart->frame && !(mcu->data[uart->model->status] & UDRE) && uart->owns_pin) {
        uart->frame = frame_of(mcu, uart, uart->waiting);
        interrupt_raise(mcu, uart->empty);
        mcu->hooks.sent(mcu->hooks.context, uart->waiting);
    }
    drive_pin(mcu, uart, cycle);
    if (uart->frame && !alarm_is_set(&uart->sending))
        alarm_set(mcu, &uart->sending, cycle + bit_cycles(mcu, uart));
}

static void send_bit(Mcu *mcu, void *peripheral, uint64_t cycle) {
    Uart *uart = peripheral;
    uart->frame = uart->frame > 3 ? uart->frame >> 1 : 0;
    transmit(mcu, uart, cycle);
    if (!uart->frame)
        interrupt_raise(mcu, uart->sent);
}

static void await_byte(Mcu *mcu, Uart *uart, uint64_t cycle) {
    const unsigned bits = 31U - (unsigned)__builtin_clz(frame_of(mcu, uart, 0));
    if (mcu->serial_input.length && !alarm_is_set(&uart->receiving))
        alarm_set(mcu, &uart->receiving, cycle + bits * bit_cycles(mcu, uart));
}

static void receive_byte(Mcu *mcu, void *peripheral, uint64_t cycle) {
    Uart *uart = peripheral;
    const bool overruns = uart->fifo_count == sizeof uart->fifo;
    if (mcu->data[uart->model->control] & RXEN) {
        uart->fifo_count -= overruns;
        uart->fifo[uart->fifo_count++] = (uint8_t)mcu->serial_input.data[0];
        mcu->data[uart->model->status] |= overruns ? DOR : 0;
        interrupt_raise(mcu, uart->received);
    }
    buffer_drop_front(&mcu->serial_input, 1);
    await_byte(mcu, uart, cycle);
}

/* The one that text is already on its way to, or else the first whose receiver is on; or NULL. */
static Uart *listening_uart(Mcu *mcu, int number) {
    Uart *first = NULL;
    for (size_t n = 0; n < MOST_UARTS && mcu->family->uarts[n].name; n++) {
        Uart *uart = &mcu->peripherals.uarts[n];
        if (alarm_is_set(&uart->receiving))
            return uart;
        first = !first && (int)n >= number && mcu->data[uart->model->control] & RXEN ? uart : first;
    }
    return first;
}

void mcu_receive(Mcu *mcu, int number, uint8_t byte) {
    Uart *uart = listening_uart(mcu, number);
    if (!uart || mcu->peripherals.clock.sleep > SLEEP_IDLE)
        return;
    buffer_add_byte(&mcu->serial_input, byte);
    await_byte(mcu, uart, mcu->avr->cycle);
}

static uint8_t read_data(Mcu *mcu, void *peripheral, unsigned address) {
    Uart *uart = peripheral;
    const uint8_t byte = uart->fifo[0];
    (void)address;
    if (uart->fifo_count)
        memmove(uart->fifo, uart->fifo + 1, --uart->fifo_count);
    mcu->data[uart->model->status] &= (uint8_t)~DOR;
    if (!uart->fifo_count)
        interrupt_clear(mcu, uart->received);
    return byte;
}

static void write_data(Mcu *mcu, void *peripheral, unsigned address, uint8_t old, uint8_t value) {
    Uart *uart = peripheral;
    (void)address, (void)old;
    if (!(mcu->data[uart->model->status] & UDRE) || !(mcu->data[uart->model->control] & TXEN))
        return;
    uart->waiting = value;
    interrupt_clear(mcu, uart->empty);
    transmit(mcu, uart, mcu->avr->cycle);
}

static void write_control(Mcu *mcu, void *peripheral, unsigned address, uint8_t old, uint8_t value) {
    Uart *uart = peripheral;
    (void)address;
    if ((old ^ value) & TXEN)
        drive_pin(mcu, uart, mcu->avr->cycle);
    if (!((old ^ value) & RXEN))
        return;
    if (value & RXEN && mcu->hooks.samples)
        mcu->hooks.samples(mcu->hooks.context, UART_INPUT + (int)(uart - mcu->peripherals.uarts), 0);
    uart->fifo_count = 0;
    interrupt_clear(mcu, uart->received);
    port_override(mcu, uart->pins[UART_RX_PIN], value & RXEN ? OVERRIDE_INPUT : OVERRIDE_NONE, false,
                  mcu->avr->cycle);
}

/* UCSRC or UBRRH. Where they share an address, URSEL tells them apart, and a read gives UBRRH. */
static void write_format(Mcu *mcu, void *peripheral, unsigned address, uint8_t old, uint8_t value) {
    Uart *uart = peripheral;
    const bool is_shared = uart->model->format == uart->model->baud_high;
    (void)old;
    if (is_shared ? !(value & URSEL) : address == uart->model->baud_high) {
        uart->baud_high = value;
        return;
    }
    uart->format = value;
    mcu->data[address] = is_shared ? uart->baud_high : value;
    if (value & UMSEL)
        mcu_report_omission(mcu, "a UART's synchronous or SPI mode");
}

void uarts_reset(Mcu *mcu) {
    buffer_truncate(&mcu->serial_input, 0);
    for (size_t n = 0; n < MOST_UARTS && mcu->family->uarts[n].name; n++) {
        const UartModel *model = &mcu->family->uarts[n];
        Uart *uart = &mcu->peripherals.uarts[n];
        const Handlers format = {.peripheral = uart, .written = write_format, .power = model->power};
        *uart = (Uart){.model = model,
                       .format = EIGHT_BITS,
                       .pins = {pin_at(model->pins, UART_RX_PIN), pin_at(model->pins, UART_TX_PIN)}};
        /* Each is enabled by the bit of UCSRB that its flag has in UCSRA. */
        uart->received = interrupt_add(mcu, label_printf("RX%c", model->name), (Bits){model->control, RXC},
                                       (Bits){model->status, RXC}, true);
        uart->empty = interrupt_add(mcu, label_printf("UDRE%c", model->name), (Bits){model->control, UDRE},
                                    (Bits){model->status, UDRE}, true);
        uart->sent = interrupt_add(mcu, label_printf("TX%c", model->name), (Bits){model->control, TXC},
                                   (Bits){model->status, TXC}, false);
        register_at(mcu, model->status)->read_only |= FE | DOR | PE;
        mcu->data[model->status] = UDRE;
        mcu->data[model->format] = model->format == model->baud_high ? 0 : EIGHT_BITS;
        register_handle(
            mcu, model->data,
            &(Handlers){.peripheral = uart, .read = read_data, .written = write_data, .power = model->power});
        register_handle(mcu, model->control,
                        &(Handlers){.peripheral = uart, .written = write_control, .power = model->power});
        register_handle(mcu, model->format, &format);
        register_handle(mcu, model->baud_high, &format);
        alarm_add(mcu, &uart->sending, send_bit, uart);
        alarm_add(mcu, &uart->receiving, receive_byte, uart);
    }
}
