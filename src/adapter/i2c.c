#include "adapter/i2c.h"

bool i2c_is_expander(unsigned address) {
    return (address & 0x78) == 0x20 || (address & 0x78) == 0x38;
}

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
