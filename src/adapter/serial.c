#include "adapter/serial.h"

static I2cEvent acknowledge(I2c *i2c, bool acknowledged, uint8_t byte) {
    const I2cPhase phase = i2c->phase;
    i2c->written = phase == I2C_ADDRESS ? 0 : i2c->written + 1;
    if (phase == I2C_ADDRESS) {
        i2c->address = byte >> 1;
        i2c->phase = byte & 1 ? I2C_READING : I2C_WRITING;
    }
    if (!acknowledged)
        i2c->phase = I2C_IDLE;
    /* It is the master that answers a read, and its NACK only means that it has had enough. */
    if (phase == I2C_READING)
        return I2C_READ;
    if (phase == I2C_ADDRESS)
        return acknowledged ? I2C_NOTHING : I2C_UNANSWERED;
    return acknowledged ? I2C_WRITE : I2C_NOTHING;
}

I2cEvent i2c_sample(I2c *i2c, uint64_t levels, uint8_t *byte) {
    const bool scl = levels >> i2c->scl_slot & 1, sda = levels >> i2c->sda_slot & 1;
    const bool framing = i2c->started && i2c->scl && scl && sda != i2c->sda;
    const bool clocked = i2c->started && !i2c->scl && scl;
    i2c->started = true;
    i2c->scl = scl;
    i2c->sda = sda;
    if (framing) {
        i2c->phase = sda ? I2C_IDLE : I2C_ADDRESS;
        i2c->bits = 0;
    }
    if (!clocked || i2c->phase == I2C_IDLE)
        return I2C_NOTHING;
    if (i2c->bits++ < 8) {
        i2c->shift = i2c->shift << 1 | sda;
        return I2C_NOTHING;
    }
    i2c->bits = 0;
    *byte = (uint8_t)i2c->shift;
    return acknowledge(i2c, !sda, *byte);
}

int shifter_sample(Shifter *shifter, uint64_t levels, uint8_t *byte) {
    const bool clock = levels >> shifter->clock_slot & 1, latch = levels >> shifter->latch_slot & 1;
    const bool latched = shifter->started && latch && !shifter->latch;
    if (shifter->started && clock && !shifter->clock) {
        shifter->shift = (uint8_t)((unsigned)shifter->shift << 1 | (levels >> shifter->data_slot & 1));
        shifter->bits = (shifter->bits + 1) & 0xFFFF;
    }
    const int bits = (int)shifter->bits;
    shifter->started = true;
    shifter->clock = clock;
    shifter->latch = latch;
    shifter->bits = latched ? 0 : shifter->bits;
    *byte = shifter->shift;
    return latched ? bits : -1;
}
