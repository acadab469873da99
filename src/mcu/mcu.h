/* One AVR: it runs, tells of its pins, and knows its calls.
 *
 * simavr executes the instructions. Its peripherals depart from the datasheets in their registers' places and
 * in their rules, so they are not used: each file here has one, with the rules that it keeps. */
#ifndef LCDSIM_MCU_MCU_H
#define LCDSIM_MCU_MCU_H

#include "base/snapshot.h"
#include "mcu/flow.h"
#include "mcu/model.h"
#include "runner/hooks.h"

typedef struct Mcu Mcu;

/* A program, and what it runs on. */
typedef struct {
    Image image;
    const Model *model;
    const Pinout *pinout;
    uint32_t clock_hz;
} AvrDevice;

/* In the Calls of an AVR, the addresses are in flash. They are even, which leaves a bit for this. A way is
 * where the last branch before the call went, if MARK_WAY_MATTERS; else 0. */
enum { CALL_WAS_INTERRUPTED = 1 };

enum { MCU_REGISTERS = 32 };

/* One of those calls, as the variables in it need it. */
typedef struct {
    uint32_t pc;
    uint16_t sp, entry_sp; /* the second is from before its return address was pushed */
    const uint8_t *registers;
    const uint8_t *entry_registers; /* as it was called, or NULL */
} McuFrame;

/* In bytes. */
typedef struct {
    unsigned total, globals, texts, heap, stack;
} RamUse;

/* What the user should hear of. The MCU goes on after any but a crash. */
typedef enum {
    EVENT_NONE,
    EVENT_CRASH,
    EVENT_WATCHDOG_RESET,
    EVENT_NOT_SIMULATED,
    EVENT_STUCK,
    EVENT_FLOAT_FORMAT,
    EVENT_RAM_FULL,
    EVENT_NO_SUCH_PIN
} McuEventKind;
typedef struct {
    McuEventKind kind;
    Label what;
    const char *cure;
    Calls calls;
    uint64_t ns; /* also set if there is no event: where the run has ended */
    RamUse ram;  /* for EVENT_RAM_FULL */
} McuEvent;

typedef struct {
    Label name, signal;    /* "the UART", "TX" */
    const char *in_sketch; /* the call that brings it in: "Serial" */
} McuPinOwner;

/* The device must outlive it. */
Mcu *mcu_new(const AvrDevice *device, const RunHooks *hooks);
void mcu_free(Mcu *mcu);

/* It returns early after an event. */
void mcu_run(Mcu *mcu, uint64_t until_ns, McuEvent *event);
/* Saves or restores all that changes as it runs. */
void mcu_snapshot(Mcu *mcu, Snapshot *snapshot);
/* `marks` are as in flow.h, and must outlive it. */
void mcu_trace(Mcu *mcu, const uint8_t *marks);
/* It is called before each instruction, and ends mcu_run() there by returning true. */
typedef bool McuStepper(void *context, uint32_t pc);
/* NULL for none. */
void mcu_set_stepper(Mcu *mcu, McuStepper *stepper, void *context);
/* Whether it has crashed, or has halted so that nothing can make it go on. */
bool mcu_has_stopped(const Mcu *mcu);
uint64_t mcu_now_ns(const Mcu *mcu);
/* For what is outside the MCU and must act at an exact time. UINT64_MAX turns it off. */
void mcu_set_outside_alarm(Mcu *mcu, uint64_t ns);
RunWait mcu_wait(const Mcu *mcu);
void mcu_calls(const Mcu *mcu, Calls *calls);
/* By its index in mcu_calls(). */
McuFrame mcu_frame(const Mcu *mcu, size_t index);
/* How many calls and interrupts are under way, and how many of those are interrupts. */
size_t mcu_depth(const Mcu *mcu, size_t *interrupts);
/* Whether the start-up code has given the globals their first values. It has once it makes a call. */
bool mcu_has_started(const Mcu *mcu);
/* How many of the outermost calls have not returned since this was last called. */
unsigned mcu_take_kept_calls(Mcu *mcu);
/* A byte of the data space, without the effects of reading a register. */
uint8_t mcu_peek(const Mcu *mcu, uint32_t address);
/* The same for any memory, by the linker's address. False if the MCU has no such byte. */
bool mcu_read(const Mcu *mcu, uint32_t address, uint8_t *byte);
/* The first number of a pin that the board does not have, which digitalWrite() was given, or pinMode() before
 * a crash; or 0. */
int mcu_missing_pin(const Mcu *mcu);

PortDrive mcu_drive(const Mcu *mcu, int port);
PortPlan mcu_port_plan(const Mcu *mcu, int index);
/* Of a pin that is taken. */
McuPinOwner mcu_pin_owner(const Mcu *mcu, int pin);
/* Whether a new chip has JTAG on it, and neither the fuses nor the program have switched that off. */
bool mcu_pin_is_jtags(const Mcu *mcu, int pin);
/* From now on, mcu_drive() and the hook also show what a timer or a UART does with this pin. */
void mcu_watch_pin(Mcu *mcu, int pin);
/* During the hook `sense`: the pins that the program goes on to test, as far as its code shows that. */
uint8_t mcu_tested_pins(const Mcu *mcu, int port, uint8_t if_unclear);
/* The pins of a port on which a change would cause an interrupt. */
uint8_t mcu_interrupt_pins(const Mcu *mcu, int port);
bool mcu_uses_twi(const Mcu *mcu);
/* Whether TWBR has been written since reset. */
bool mcu_has_set_twi_rate(const Mcu *mcu);
/* Puts a voltage on a pin, or PIN_OPEN. */
void mcu_input(Mcu *mcu, int pin, int32_t mv);
/* Sends a byte to a UART, at its own rate: to the first whose receiver is on, of those from a number on. */
void mcu_receive(Mcu *mcu, int number, uint8_t byte);

#endif
