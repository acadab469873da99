/* Decoding the lines of I2C (NXP UM10204), and those of a shift register. */
#ifndef LCDSIM_ADAPTER_SERIAL_H
#define LCDSIM_ADAPTER_SERIAL_H

#include <stdbool.h>
#include <stdint.h>

enum { I2C_ADDRESSES = 128 };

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

/* A 74HC595's three lines. */
typedef struct {
    int data_slot, clock_slot, latch_slot;
    bool started, clock, latch;
    unsigned bits; /* since the last latch */
    uint8_t shift;
} Shifter;

/* Takes one sample. Returns how many bits were clocked in if the latch has risen, and otherwise -1. */
int shifter_sample(Shifter *shifter, uint64_t levels, uint8_t *byte);

/* Either of them. A shift register has the address 0, and each of its bytes is a transaction. */
typedef struct {
    bool shifts;
    I2c i2c;
    Shifter shifter;
} SerialBus;

static inline uint64_t serial_slots(const SerialBus *bus) {
    const uint64_t one = 1;
    return bus->shifts ? one << bus->shifter.data_slot | one << bus->shifter.clock_slot |
                             one << bus->shifter.latch_slot
                       : one << bus->i2c.scl_slot | one << bus->i2c.sda_slot;
}

static inline I2cEvent serial_sample(SerialBus *bus, uint64_t levels, uint8_t *byte) {
    if (!bus->shifts)
        return i2c_sample(&bus->i2c, levels, byte);
    bus->i2c.written = 1;
    return shifter_sample(&bus->shifter, levels, byte) < 0 ? I2C_NOTHING : I2C_WRITE;
}

#endif
