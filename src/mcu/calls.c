/* Following the calls, with no hook on each instruction: every push, pop, call and return ends by writing
 * SPH. */
#include "mcu/core.h"

#include "mcu/opcodes.h"

enum { OUT_SREG_R0 = 0xBE0F, FIRST_ARGUMENT = 24, FIRST_MEGA_PIN = 22, LAST_MEGA_PIN = 69 };

static uint16_t stack_pointer(const Mcu *mcu) {
    return (uint16_t)(mcu->data[R_SPL] | mcu->data[R_SPH] << 8);
}

void mcu_calls(const Mcu *mcu, Calls *calls) {
    const CallStack *stack = &mcu->peripherals.stack;
    calls->count = 0;
    calls->addresses[calls->count++] = mcu->avr->pc & ~1U;
    for (size_t i = stack->depth; i--;)
        if (stack->calls[i].sp >= stack_pointer(mcu))
            calls->addresses[calls->count++] = stack->calls[i].address;
}

unsigned mcu_take_kept_calls(Mcu *mcu) {
    CallStack *stack = &mcu->peripherals.stack;
    const size_t kept = MIN(stack->kept, stack->depth);
    stack->kept = stack->depth;
    return (unsigned)kept;
}

int mcu_mega_pin_written(const Mcu *mcu) {
    /* pinMode() looks such a pin up past the end of a table, which often does no harm. */
    const bool has_crashed = mcu->avr->state == cpu_Crashed;
    return mcu->mega_pin_written || !has_crashed ? mcu->mega_pin_written : mcu->mega_pin_set_up;
}

static void push_call(Mcu *mcu, uint32_t address) {
    CallStack *stack = &mcu->peripherals.stack;
    const uint16_t sp = stack_pointer(mcu);
    while (stack->depth && stack->calls[stack->depth - 1].sp <= sp)
        stack->depth--;
    stack->kept = MIN(stack->kept, stack->depth);
    if (stack->depth == MCU_MOST_CALLS)
        return;
    stack->calls[stack->depth].address = address;
    stack->calls[stack->depth++].sp = sp;
}

/* A call of one of the functions that the image has looked for. */
static void note_arguments(Mcu *mcu) {
    const uint8_t pin = mcu->data[FIRST_ARGUMENT];
    const Image *image = &mcu->device->image;
    const uint32_t called = image_call_target(image, mcu->avr->pc);
    if (!called)
        return;
    if (called == image->plain_vfprintf)
        formats_check(mcu);
    int *first = called == image->digital_write ? &mcu->mega_pin_written
                 : called == image->pin_mode    ? &mcu->mega_pin_set_up
                                                : NULL;
    if (first && !*first && pin >= FIRST_MEGA_PIN && pin <= LAST_MEGA_PIN)
        *first = pin;
}

static void check_stack(Mcu *mcu) {
    const uint16_t sp = stack_pointer(mcu);
    CallStack *stack = &mcu->peripherals.stack;
    while (stack->depth && stack->calls[stack->depth - 1].sp < sp)
        stack->depth--;
    if (sp + 1U < mcu->variables_end && stack->depth)
        mcu_report(mcu, EVENT_CRASH, label_printf("overflowed its stack, which has grown down to %04X", sp),
                   "Look for endless recursion and large local arrays, and keep texts in flash.");
}

static void write_sph(avr_t *avr, avr_io_addr_t address, uint8_t value, void *context) {
    Mcu *mcu = context;
    const unsigned code = mcu_opcode(mcu, avr->pc);
    const bool is_out = opcode_is_out(code), is_call = opcode_is_call(code);
    /* An RCALL of the next instruction only makes room on the stack. */
    const bool is_icall = (code & 0xFFEF) == 0x9509, is_rcall = opcode_is_rcall(code) && code != 0xD000;
    avr->data[address] = value;
    /* OUT sets the pointer a half at a time. A compiler restores SREG between the halves; anything else is a
     * switch of tasks, whose stacks may well lie among the variables. */
    if (is_out) {
        if (mcu->peripherals.stack.depth && mcu_opcode(mcu, avr->pc + 2) != OUT_SREG_R0)
            mcu->variables_end = mcu->family->ram_start;
        return;
    }
    if (is_call || is_rcall)
        note_arguments(mcu);
    if (is_call || is_icall || is_rcall)
        push_call(mcu, avr->pc);
    check_stack(mcu);
}

void calls_enter_interrupt(Mcu *mcu, uint32_t address) {
    avr_t *avr = mcu->avr;
    uint16_t sp = stack_pointer(mcu);
    for (unsigned i = 0; i < avr->address_size; i++)
        mcu->data[sp--] = (uint8_t)(avr->pc >> (1 + 8 * i));
    mcu->data[R_SPL] = (uint8_t)sp;
    mcu->data[R_SPH] = (uint8_t)(sp >> 8);
    push_call(mcu, avr->pc | CALL_WAS_INTERRUPTED);
    avr->pc = address;
    check_stack(mcu);
}

void calls_reset(Mcu *mcu) {
    avr_register_io_write(mcu->avr, R_SPH, write_sph, mcu);
}
