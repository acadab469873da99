/* Decoding SCL and SDA (NXP UM10204), and following one PCF8574 on the bus. */
#ifndef LCDSIM_ADAPTER_I2C_H
#define LCDSIM_ADAPTER_I2C_H

#include <stdbool.h>
#include <stdint.h>

typedef enum { I2C_IDLE, I2C_ADDRESS, I2C_WRITING, I2C_READING } I2cPhase;

typedef struct {
    int scl_slot, sda_slot;
    bool started, scl, sda;
    I2cPhase phase;
    unsigned bits, shift;
    uint8_t address;
    unsigned written; /* bytes in this transaction so far */
} I2c;

typedef enum { I2C_NOTHING, I2C_WRITE, I2C_READ, I2C_UNANSWERED } I2cEvent;

/* Takes one sample. A byte is reported at its acknowledge clock, which is when a PCF8574's port changes. */
I2cEvent i2c_sample(I2c *i2c, uint64_t levels, uint8_t *byte);
/* 20-27 for the PCF8574, and 38-3F for the PCF8574A. */
bool i2c_is_expander(unsigned address);

#endif
