/* The AVRs that lcdsim runs, as data: their memories, and where each peripheral has its registers and pins.
 *
 * Addresses are in the data space, and 0 stands for none. Lists of pins are as pin_at() reads them. */
#ifndef LCDSIM_MCU_MODEL_H
#define LCDSIM_MCU_MODEL_H

#include "runner/device.h"

enum { MOST_TIMERS = 6, MOST_EXTERNALS = 8, MOST_PIN_GROUPS = 4, MOST_COMPARES = 3 };

/* A field of a register. */
typedef struct {
    uint16_t address;
    uint8_t mask;
} Bits;

typedef enum {
    TIMER_OLD_8, /* eight bits, and one control register */
    TIMER_8,
    TIMER_16,
    TIMER_TINY /* the ATtiny85's timer 1 */
} TimerKind;
enum { TIMER_OVERFLOW = MOST_COMPARES, TIMER_CAPTURE, TIMER_FLAGS }; /* after compare A, B and C */
enum { TIMER_CLOCK_PIN = MOST_COMPARES, TIMER_CAPTURE_PIN };         /* after their outputs */

typedef struct {
    char name;
    TimerKind kind;
    uint16_t control_a, control_b, count, capture, compares[MOST_COMPARES];
    Bits flags[TIMER_FLAGS];
    const char *pins;
    Bits power;   /* in PRR, as are all of this name */
    Bits crystal; /* ASn, of a timer that can run from 32,768 Hz */
} TimerModel;

enum { UART_RX_PIN, UART_TX_PIN };
typedef struct {
    char name;
    uint16_t data, status, control, format, baud_low, baud_high;
    const char *pins;
    Bits power;
} UartModel;

enum { SPI_SCK_PIN, SPI_MOSI_PIN, SPI_MISO_PIN };
typedef struct {
    uint16_t control; /* SPSR and SPDR follow */
    const char *pins;
    Bits power;
} SpiModel;

enum { TWI_SCL_PIN, TWI_SDA_PIN };
typedef struct {
    uint16_t rate, control; /* TWSR, TWAR and TWDR follow the first */
    const char *pins;
    Bits power;
} TwiModel;

typedef struct {
    uint16_t result, control;
    Bits channel, upper_channels, reference, left_adjust, trigger, power;
    uint16_t reference_mv[8];
    uint8_t bandgap, thermometer; /* their values of `channel`, with 32 for `upper_channels`; or 0 */
    uint16_t bandgap_mv;
    const char *pins;
    const char *triggers; /* the vector of each value of `trigger`, with | between them */
} AdcModel;

/* INTn. A sense of one bit chooses between the edges. */
typedef struct {
    const char *pin;
    Bits sense, enable, flag;
    bool needs_clock; /* to see an edge */
} ExternalModel;

/* PCINTn */
typedef struct {
    const char *pins;
    uint16_t mask;
    Bits enable, flag;
} PinGroupModel;

/* Something that lcdsim does not simulate, and that a program turns on by setting one of these bits. */
typedef struct {
    Bits bits;
    const char *what;
} Omission;

typedef struct {
    /* The ATmega8's generation: writing PINx does nothing, SBI and CBI write whole registers, and the EEPROM
     * is slow. */
    bool is_classic;
    uint16_t ram_start;
    uint16_t ports[PORTS];      /* PINx, which DDRx and PORTx follow */
    uint16_t port_f_direction;  /* the ATmega128's DDRF, which lies apart from PINF */
    uint16_t timer_mask_offset; /* from a timer's flag to the bit that enables it */
    Bits pull_ups_off, sleep_enable, sleep_mode[3];
    uint16_t prescaler, pll, eeprom, watchdog; /* CLKPR, PLLCSR, EECR and WDTCSR */
    bool watchdog_interrupts;
    bool watchdog_period_is_free; /* it can be changed without the timed sequence */
    TimerModel timers[MOST_TIMERS];
    UartModel uarts[MOST_UARTS];
    SpiModel spi;
    TwiModel twi;
    AdcModel adc;
    ExternalModel externals[MOST_EXTERNALS];
    PinGroupModel pin_groups[MOST_PIN_GROUPS];
    const char *jtag_pins; /* on those of the family that have more than 8 KiB */
    Bits jtag_off;         /* JTD */
    Bits external_bus;     /* SRE */
    Omission omissions[4];
} McuFamily;

typedef struct {
    const char *names; /* the usual one first, with | between them */
    const McuFamily *family;
    uint32_t flash_size;
    uint16_t ram_end, eeprom_size;
    const char *ports;   /* their letters */
    const char *vectors; /* from RESET on, with | between them; empty where nothing is simulated */
} Model;

/* The commonest first; NULL past the last. */
const Model *model_at(size_t index);
const Model *model_find(const char *name, Error *error);
Label model_name(const Model *model);
/* Whether it has a pin of a port, or one of the ADC alone. */
bool model_has_pin(const Model *model, int pin);
size_t model_vector_count(const Model *model);

/* boards.c */
const Pinout *pinout_of(const char *mcu);
/* With no program on it. */
Device model_device(const Model *model, uint32_t clock_hz, bool numbers_pins);

/* In bytes: a small flash needs only RJMP. */
static inline unsigned model_vector_size(const Model *model) {
    return model->flash_size > 8192 ? 4 : 2;
}

#endif
