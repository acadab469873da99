/* What mcu.c and masters.c share. */
#ifndef LCDSIM_FIRMWARE_CORE_H
#define LCDSIM_FIRMWARE_CORE_H

#include "firmware/mcu.h"

#include <simavr/sim_avr.h>

#include <simavr/avr_ioport.h>
#include <simavr/avr_spi.h>
#include <simavr/avr_twi.h>

/* simavr's handlers of one port's registers, which ours call. */
typedef struct {
    Mcu *mcu;
    avr_ioport_t *io;
    avr_io_write_t write_port, write_ddr, write_pin;
    uint8_t taken;    /* by the TWI or the SPI */
    PortDrive master; /* what that does with them */
} Port;

typedef struct {
    avr_twi_t *io;
    enum { TWI_IDLE, TWI_STARTING, TWI_SHIFTING, TWI_STOPPING } doing;
    int step; /* in halves of a clock */
    bool has_bus, is_address, reads;
    unsigned bits; /* nine go out, and nine come in */
} Twi;

typedef struct {
    avr_spi_t *io;
    int steps_left;
    uint8_t byte;
} Spi;

struct Mcu {
    avr_t *avr;
    const Pinout *pinout;
    McuHooks hooks;
    Port ports[PORTS];
    Twi twi;
    Spi spi;
    avr_irq_t *uart_input;
    uint64_t until_cycle;
    uint32_t variables_end;
    size_t depth;
    struct {
        uint32_t address;
        uint16_t sp;
    } calls[MCU_MOST_CALLS];
    Mishap *mishap;
};

static inline uint64_t mcu_cycle_ns(const Mcu *mcu, uint64_t cycle) {
    const uint64_t hz = mcu->avr->frequency;
    return cycle / hz * SECOND + cycle % hz * SECOND / hz;
}

/* masters.c: puts the TWI and the SPI in their state at reset, with our handlers. */
void masters_reset(Mcu *mcu);

#endif
