/* What the MCU's peripherals share. For this folder alone. */
#ifndef LCDSIM_MCU_CORE_H
#define LCDSIM_MCU_CORE_H

#include "mcu/mcu.h"

#include <simavr/sim_avr.h>

#define NEVER UINT64_MAX
enum { FIRST_REGISTER = 0x20, MCUSR = 0x54, MOST_INTERRUPTS = 64, MOST_ALARMS = 21, LARGEST_EEPROM = 4096 };
/* A change that needs a timed sequence must come within this many cycles of its first write. */
enum { TIMED_SEQUENCE_CYCLES = 4 };

/* Any of the functions may be NULL. */
typedef struct {
    Mcu *mcu;
    void *peripheral;
    void (*before)(Mcu *mcu); /* any access */
    uint8_t (*read)(Mcu *mcu, void *peripheral, unsigned address);
    /* The register has its new value by then, as the masks below allow. `value` is what was written. */
    void (*written)(Mcu *mcu, void *peripheral, unsigned address, uint8_t old, uint8_t value);
    Bits power; /* while it is set, writes are lost */
} Handlers;

typedef struct {
    Handlers handlers;
    uint8_t read_only;
    uint8_t flags; /* cleared by writing 1 */
    bool has_interrupt, has_omission;
} Register;

/* From the lightest to the deepest, so that two can be compared. */
typedef enum { SLEEP_AWAKE, SLEEP_IDLE, SLEEP_ADC, SLEEP_POWER_SAVE, SLEEP_POWER_DOWN } Sleep;

/* It is due for as long as it is enabled and its flag is set. */
typedef struct {
    unsigned vector; /* 0 if the model has none such */
    const uint8_t *enable;
    uint8_t *flag, enable_mask, flag_mask;
    bool is_level;           /* taking it leaves the flag set */
    Sleep wakes_from;        /* and from any lighter sleep */
    void (*taken)(Mcu *mcu); /* may be NULL */
} Interrupt;

/* An alarm is set in cycles of the I/O clock, which stops in any sleep but idle; or in real time. */
typedef struct {
    uint64_t cycle; /* NEVER while it is off */
    uint64_t ns;    /* NEVER unless it is set in real time */
    uint64_t held;  /* the cycles that were left when its clock stopped, or NEVER */
    void (*ring)(Mcu *mcu, void *peripheral, uint64_t cycle);
    void *peripheral;
} Alarm;

typedef struct {
    uint64_t base_cycle, base_ns; /* when the prescaler last changed */
    unsigned prescaler_shift;
    uint64_t unlocked_until; /* CLKPR */
    Sleep sleep;
    Alarm *alarms[MOST_ALARMS];
    size_t alarm_count;
    uint64_t next_cycle; /* no alarm rings before it */
} Clock;

/* What a peripheral does with a pin. OVERRIDE_LOW and OVERRIDE_HIGH leave its direction to DDR. */
typedef enum {
    OVERRIDE_NONE,
    OVERRIDE_LOW,
    OVERRIDE_HIGH,
    OVERRIDE_DRIVE_LOW,
    OVERRIDE_DRIVE_HIGH,
    OVERRIDE_INPUT,
    OVERRIDE_PULLED_UP
} Override;

typedef struct {
    uint8_t sets_direction, outputs, sets_level, levels; /* the datasheets' DDOE, DDOV, PVOE and PVOV */
    uint8_t by_bus;                                      /* of those, the TWI's and the SPI's */
    uint8_t seen;                                        /* the levels, when edges were last looked for */
    uint16_t pin, direction;                             /* PINx and DDRx, which PORTx follows */
} Port;

typedef enum { COUNT_NORMAL, COUNT_CLEAR, COUNT_FAST_PWM, COUNT_PHASE_PWM, COUNT_FREQUENCY_PWM } Counting;

typedef struct {
    const TimerModel *model;
    Interrupt *interrupts[TIMER_FLAGS];
    int pins[TIMER_CAPTURE_PIN + 1];
    Alarm alarm;
    Counting counting;
    int top; /* or where it is kept, as timers.c numbers those */
    enum { SOURCE_NONE, SOURCE_CYCLES, SOURCE_CRYSTAL, SOURCE_FALLS, SOURCE_RISES } source;
    unsigned shift;  /* of the prescaler */
    uint64_t synced; /* the prescaler's count, as far as it has been followed */
    uint16_t count, capture, compares[MOST_COMPARES], buffers[MOST_COMPARES];
    uint8_t high_byte;              /* the datasheets' TEMP */
    uint8_t actions[MOST_COMPARES]; /* COMnx, or 0 if the pin is not the timer's */
    bool outputs[MOST_COMPARES];
    bool counts_down, match_is_blocked;
} Timer;

typedef struct {
    const UartModel *model;
    Interrupt *received, *empty, *sent;
    int pins[2];
    Alarm sending, receiving;
    uint8_t format, baud_high; /* which share an address on the classic ones */
    uint8_t waiting;           /* in the transmit buffer, unless UDRE is set */
    uint16_t frame;            /* the bits that are still to go, with a 1 above them; or 0 */
    uint8_t fifo[3];           /* the receive buffer, and the shift register */
    size_t fifo_count;
    bool owns_pin;
} Uart;

typedef struct {
    Interrupt *interrupt;
    Alarm alarm;
    int steps_left;
    uint8_t outgoing, incoming, received;
    bool is_slave;
    uint8_t flags_seen; /* in SPSR, which the next use of SPDR clears */
} Spi;

typedef struct {
    Interrupt *interrupt;
    Alarm alarm;
    enum { TWI_IDLE, TWI_STARTING, TWI_SHIFTING, TWI_STOPPING } doing;
    int step; /* in halves of a clock */
    bool has_bus, is_address, reads;
    unsigned bits; /* nine go out, and nine come in */
} Twi;

typedef struct {
    Interrupt *interrupt;
    const Interrupt *trigger; /* whose flag starts a conversion, or NULL */
    Alarm alarm;
    uint16_t converting, result;
    bool is_warm;   /* it has converted since it was enabled */
    bool is_locked; /* ADCL has been read, and ADCH not yet */
} Adc;

typedef struct {
    Interrupt *interrupt;
    Alarm alarm;
    uint64_t unlocked_until;
    uint8_t is_ready;
} Eeprom;

typedef struct {
    Interrupt *interrupt;
    Alarm alarm;
    uint64_t fed_cycle, unlocked_until;
    bool has_expired;
} Watchdog;

typedef struct {
    Interrupt *interrupt;
    int pin;
    uint8_t is_low;
} External;

typedef struct {
    Interrupt *interrupt;
    uint8_t pins[PORTS]; /* that its mask lets through */
} PinGroup;

typedef struct {
    uint32_t address, way;
    uint16_t sp;  /* after it */
    bool is_jump; /* it is a tail call */
    uint8_t registers[MCU_REGISTERS];
} StackedCall;

/* The calls that are under way. */
typedef struct {
    size_t depth;
    size_t kept; /* the least depth since mcu_take_kept_calls() */
    StackedCall calls[MOST_CALLS];
    uint32_t way;   /* of the innermost function, as in Calls */
    bool is_traced; /* that function has MARK_TRACED */
    bool has_called;
} CallStack;

typedef struct {
    size_t depth; /* of the call of malloc() or realloc() that is under way, or 0 */
    uint32_t caller, size, result, earlier_result; /* of the latest */
    uint32_t prober;                               /* a caller that tries sizes, to measure the free memory */
    unsigned safe_sp;   /* at or above this the stack needs no look; 0 if that is not known */
    McuEvent failure;   /* that is held back until it is clear that it is no such try */
    McuEvent near_miss; /* of the stack; it is held back as well */
} HeapCheck;

/* The following of the program for a few instructions, which shows what it waits for. */
typedef struct {
    uint64_t next_ns;
    int steps_left;
    uint32_t pc; /* at the first */
    bool reads_variable, had_interrupts_on, is_in_handler;
    bool has_acted;         /* it has changed a register */
    bool awaits_peripheral; /* in vain */
    RunWait seen, last;
    const char *cure;
    int sightings; /* of a wait in vain, in a row */
    bool has_reported;
} WaitCheck;

/* When it is next worth looking whether the program only waits. This changes no result. */
typedef struct {
    uint64_t next_cycle, rest;
} Skipping;

typedef struct Round Round; /* of a loop, as in lanes.h */

/* A timer's count, for as long as it does nothing but count. */
typedef struct {
    uint64_t synced;
    unsigned shift;
    int step; /* 1, -1 or 0 */
    uint8_t count;
} CountForecast;

static inline uint8_t forecast_count(const CountForecast *forecast, uint64_t cycle) {
    return (uint8_t)(forecast->count +
                     ((cycle >> forecast->shift) - forecast->synced) * (uint64_t)forecast->step);
}

/* All that a reset clears. */
typedef struct {
    Register registers[MAX_IOs];
    Interrupt interrupts[MOST_INTERRUPTS];
    size_t interrupt_count;
    Interrupt *due;              /* the first by priority, or NULL */
    bool has_enabled_interrupts; /* with the last instruction */
    Clock clock;
    Alarm pause; /* ends mcu_run() */
    Alarm outside;
    Port ports[PORTS];
    External externals[MOST_EXTERNALS];
    PinGroup pin_groups[MOST_PIN_GROUPS];
    uint8_t timer_inputs[PORTS];
    uint8_t sensed[PORTS]; /* pins on whose edges something may act */
    Timer timers[MOST_TIMERS];
    Uart uarts[MOST_UARTS];
    Spi spi;
    Twi twi;
    Adc adc;
    Eeprom eeprom;
    Watchdog watchdog;
    CallStack stack;
    HeapCheck heap;
    WaitCheck wait;
    Skipping skipping;
    bool twi_rate_was_set;
    uint64_t jtag_off_cycle; /* when JTD was last written as 1 */
    bool jtag_is_off;
} Peripherals;

struct Mcu {
    avr_t *avr;
    uint8_t *data; /* registers and RAM */
    const AvrDevice *device;
    const McuFamily *family;
    RunHooks hooks;
    avr_io_t instructions; /* through which simavr tells of WDR */
    Peripherals peripherals;

    int32_t inputs_mv[ALL_PINS];
    uint8_t driven[PORTS], driven_high[PORTS], watched[PORTS];
    uint64_t outside_ns; /* when that alarm rings, or NEVER. No reset stops it. */
    Buffer serial_input; /* that is still on its way */
    uint8_t eeprom[LARGEST_EEPROM];
    uint32_t variables_end;
    bool has_tasks; /* whose stacks may lie anywhere */
    bool has_told_of_ram, has_told_of_bus;
    int missing_pin_written, missing_pin_set_up; /* the first of each, or 0 */
    const char *omissions_told[8];
    unsigned formats_told[8]; /* their addresses */
    Buffer loop_memory;       /* the data space, as it was when the WaitCheck began */
    const uint8_t *marks;     /* or NULL */
    Round *last_round;        /* that was skipped. It holds at any moment, so a snapshot need not have it. */
    McuStepper *stepper;
    void *stepper_context;
    McuEvent *event; /* while it runs */
    bool must_pause;
};

/* The field's bits, moved together. */
static inline unsigned bits_get(const Mcu *mcu, Bits bits) {
    unsigned value = 0;
    for (unsigned mask = bits.address ? bits.mask : 0, place = 1; mask; mask &= mask - 1, place <<= 1)
        value |= mcu->data[bits.address] & mask & -mask ? place : 0;
    return value;
}

/* A wild jump may leave PC anywhere, until the next instruction is found to be past the flash. */
static inline unsigned mcu_opcode(const Mcu *mcu, uint32_t address) {
    if (address >= mcu->avr->flashend)
        return 0;
    return mcu->avr->flash[address] | (unsigned)mcu->avr->flash[address + 1] << 8;
}

/* mcu.c. Only the first event of a run is kept, and ends it. */
void mcu_report(Mcu *mcu, McuEventKind kind, Label what, const char *cure);
void mcu_report_omission(Mcu *mcu, const char *what);
/* Runs one instruction, and rings no alarm. */
void mcu_step(Mcu *mcu);

/* skip.c. Returns whether it has moved the MCU on, which it does up to the next alarm at most. */
bool skip_waiting(Mcu *mcu);

/* registers.c */
void registers_reset(Mcu *mcu);
Register *register_at(Mcu *mcu, unsigned address);
/* Does nothing for the address 0. */
void register_handle(Mcu *mcu, unsigned address, const Handlers *handlers);

/* calls.c */
void calls_reset(Mcu *mcu);
/* Pushes PC, and jumps. */
void calls_enter_interrupt(Mcu *mcu, uint32_t address);

/* After an instruction with MARK_BRANCH or MARK_TAIL_CALL has run, and before PC moves on. */
void calls_follow_mark(Mcu *mcu, unsigned mark, uint32_t next);

static inline uint16_t stack_pointer(const Mcu *mcu) {
    return (uint16_t)(mcu->data[R_SPL] | mcu->data[R_SPH] << 8);
}

static inline unsigned mark_at(const Mcu *mcu, uint32_t address) {
    return mcu->marks && address < mcu->device->image.flash.length ? mcu->marks[address / 2] : 0;
}

/* heap.c: as malloc() or realloc() is called, and as it returns; as the stack grows; and at the end of
 * mcu_run(). */
void heap_begin_call(Mcu *mcu, bool is_realloc);
void heap_end_call(Mcu *mcu);
void heap_check_stack(Mcu *mcu);
void heap_settle(Mcu *mcu);
/* The first address above the globals and the heap. */
unsigned heap_lowest_free(const Mcu *mcu);

/* waits.c. While parts.wait has steps left, each instruction is run by itself, after a call of the second. */
void waits_begin(Mcu *mcu, uint64_t now_ns);
void waits_step(Mcu *mcu);

/* reads.c: the address in the data space that the next instruction reads, or 0. */
unsigned reads_address(const Mcu *mcu);

/* formats.c: as vfprintf is called. */
void formats_check(Mcu *mcu);

/* interrupts.c. A flag in a register is cleared by writing 1, unless `is_level`. */
Interrupt *interrupt_add(Mcu *mcu, Label name, Bits enable, Bits flag, bool is_level);
const Interrupt *interrupt_find(const Mcu *mcu, Label name);
void interrupt_raise(Mcu *mcu, Interrupt *interrupt);
void interrupt_clear(Mcu *mcu, Interrupt *interrupt);
/* After a flag or an enable has changed in any other way. */
void interrupts_review(Mcu *mcu);
bool interrupts_wake(const Mcu *mcu);
void interrupts_take(Mcu *mcu);

static inline bool interrupt_is_enabled(const Interrupt *interrupt) {
    return interrupt->vector && *interrupt->enable & interrupt->enable_mask;
}

/* clock.c */
void clock_reset(Mcu *mcu, uint64_t now_ns);
uint64_t clock_ns(const Mcu *mcu, uint64_t cycle);
void clock_ring_alarms(Mcu *mcu);
/* After SLEEP. */
void clock_sleep(Mcu *mcu);
void clock_wake(Mcu *mcu);
void alarm_add(Mcu *mcu, Alarm *alarm, void (*ring)(Mcu *, void *, uint64_t), void *peripheral);
/* NEVER turns it off. */
void alarm_set(Mcu *mcu, Alarm *alarm, uint64_t cycle);
void alarm_set_ns(Mcu *mcu, Alarm *alarm, uint64_t ns);

static inline bool alarm_is_set(const Alarm *alarm) {
    return alarm->cycle != NEVER || alarm->held != NEVER;
}

/* ports.c */
void ports_reset(Mcu *mcu);
/* After PUD has changed. */
void ports_review(Mcu *mcu);
/* Does nothing for NO_PIN. `by_bus` shows it to the hook even if the pin is not watched. */
void port_override(Mcu *mcu, int pin, Override override, bool by_bus, uint64_t cycle);
/* A pin as PINx would read it. */
bool port_read_pin(Mcu *mcu, int pin);
int32_t port_pin_mv(const Mcu *mcu, int pin);

/* edges.c: INTn and PCINTn. */
void edges_reset(Mcu *mcu);
void edges_take(Mcu *mcu, int pin, bool is_high);

/* timers.c. They count only when asked to, and must plan again when their clocks start or stop. */
void timers_reset(Mcu *mcu);
void timers_sync(Mcu *mcu);
void timers_plan(Mcu *mcu);
void timers_take_edge(Mcu *mcu, int pin, bool is_high);
/* Whether a register is the count of a timer of eight bits. */
bool timers_is_count(const Mcu *mcu, unsigned address);
/* For such a register; false if the count does not follow the processor's clock. These two bring `end`
 * forward to the first cycle in which the forecast fails, or in which a timer's flag in that register may
 * change. */
bool timers_forecast(Mcu *mcu, unsigned address, CountForecast *forecast, uint64_t *end);
void timers_limit_steady_flags(Mcu *mcu, unsigned address, uint64_t *end);

void uarts_reset(Mcu *mcu);
void spi_reset(Mcu *mcu);
void twi_reset(Mcu *mcu);
void adc_reset(Mcu *mcu);
/* If it is enabled and idle. */
void adc_start(Mcu *mcu);
/* The same, as the processor goes to sleep. */
void adc_start_in_sleep(Mcu *mcu);
void eeprom_reset(Mcu *mcu);
void watchdog_reset(Mcu *mcu);

#endif
