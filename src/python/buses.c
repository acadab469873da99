/* I2C and SPI, as the edges that a board's own controller would make. */
#include "python/run.h"

/* In each bit of I2C, SDA is set, SCL rises, and SCL falls. A start and a stop take as long as a bit. */
enum { I2C_STEPS = 3, I2C_BYTE_BITS = 9 };

static void set_line(PythonRun *run, int pin, bool level, bool is_open_drain) {
    PythonPort *port = &run->ports[pin / 8];
    if (pin_is_set(&port->on_bus, pin % 8) && pin_is_set(&port->bus_levels, pin % 8) == level)
        return;
    pin_set(&port->on_bus, pin % 8, true);
    pin_set(&port->bus_drives, pin % 8, !(level && is_open_drain));
    pin_set(&port->bus_levels, pin % 8, level);
    python_port_changed(run, pin / 8);
}

static void set_scl(PythonRun *run, bool level) {
    set_line(run, run->head.pin, level, true);
}

static void set_sda(PythonRun *run, bool level) {
    set_line(run, run->head.arg, level, true);
}

static void step_start(PythonRun *run, unsigned phase) {
    if (phase == 0) {
        run->hooks.moves_i2c(run->hooks.context, run->head.pin, run->head.arg);
        run->uses_i2c = true;
        set_sda(run, true);
        set_scl(run, true);
    } else if (phase == 1) {
        set_sda(run, false);
    } else {
        set_scl(run, false);
    }
}

static void step_stop(PythonRun *run, unsigned phase) {
    if (phase == 1)
        set_scl(run, true);
    else
        set_sda(run, phase);
}

/* Byte 0 is the address. The answer has whether that was acknowledged, and then each byte that was read. */
static void step_bit(PythonRun *run, size_t index, size_t last, unsigned bit, unsigned phase) {
    const Record record = python_record(run);
    const bool reads = index && record_number(&record, TRANSFER_ADDRESS, 1) & 1;
    const uint64_t byte = record_number(&record, index ? TRANSFER_SIZE + index - 1 : TRANSFER_ADDRESS, 1);
    if (phase == 0)
        set_sda(run, bit == 8 ? !reads || index == last : reads || byte << bit & 0x80);
    else
        set_scl(run, phase == 1);
    if (phase != 1 || (bit == 8 ? index != 0 : !reads))
        return;
    const bool level = python_read_pin(run, run->head.arg);
    if (bit == 0 || bit == 8)
        buffer_add_byte(&run->answer, index ? level : !level);
    else
        run->answer.data[index] = (char)((uint8_t)run->answer.data[index] << 1 | level);
}

bool python_step_i2c(PythonRun *run) {
    const Record record = python_record(run);
    const uint64_t bit_ns = record_number(&record, 0, 4);
    const bool is_refused = run->answer.length && !run->answer.data[0];
    const size_t last = is_refused ? 0
                                   : record.head.length - MIN(record.head.length, TRANSFER_SIZE) +
                                         (size_t)record_number(&record, TRANSFER_COUNT, 2);
    const unsigned slot = run->step / I2C_STEPS, phase = run->step % I2C_STEPS;
    const bool is_stop = slot > I2C_BYTE_BITS * (last + 1);
    if (!slot)
        step_start(run, phase);
    else if (!is_stop)
        step_bit(run, (slot - 1) / I2C_BYTE_BITS, last, (slot - 1) % I2C_BYTE_BITS, phase);
    else if (is_refused || record_number(&record, TRANSFER_FLAGS, 1) & I2C_STOPS)
        step_stop(run, phase);
    /* SCL is low for one half of the bit, and high for the other. */
    run->step_ns = record.head.ns + slot * bit_ns +
                   (phase == 0   ? bit_ns / 4
                    : phase == 1 ? bit_ns * 3 / 4
                                 : bit_ns);
    return is_stop && phase == I2C_STEPS - 1;
}

/* Each bit has two steps. The data changes in the first, and is taken at the edge of the second. */
bool python_step_spi(PythonRun *run) {
    const Record record = python_record(run);
    const uint64_t mode = record_number(&record, TRANSFER_FLAGS, 1);
    const size_t bit = run->step / 2, at = TRANSFER_SIZE + bit / 8;
    const bool is_over = at >= record.head.length, is_second = run->step % 2,
               idles_high = mode & SPI_POLARITY;
    set_line(run, run->head.pin, idles_high ^ (!is_over && is_second != (bool)(mode & SPI_PHASE)), false);
    if (!is_over && !is_second)
        set_line(run, run->head.arg,
                 record.data[at] >> (mode & SPI_LOW_BIT_FIRST ? bit % 8 : 7 - bit % 8) & 1, false);
    run->step_ns = record.head.ns + (run->step + 1) * record_number(&record, 0, 4) / 2;
    return is_over;
}
