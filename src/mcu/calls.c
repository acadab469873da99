/* Following the calls, with no hook on each instruction: every push, pop, call and return ends by writing
 * SPH. */
#include "mcu/core.h"

#include "mcu/opcodes.h"

enum { OUT_SREG_R0 = 0xBE0F, OUT_SPL = 0xBE0D, IN_SPL = 0xB60D, PUSH = 0x920F, POP = 0x900F };
enum { SBIW = 0x9700, SBC = 0x0800, SBCI = 0x4000 };
enum { FIRST_ARGUMENT = 24, MOST_TAIL_CALLS = 4, LONGEST_PROLOGUE = 24 /* in words */ };

/* A task that has been switched out may have left calls above this. */
static size_t live_depth(const Mcu *mcu) {
    const CallStack *stack = &mcu->peripherals.stack;
    size_t depth = stack->depth;
    while (depth && stack->calls[depth - 1].sp < stack_pointer(mcu))
        depth--;
    return depth;
}

static void add_call(const Mcu *mcu, Calls *calls, uint32_t address, uint32_t way) {
    calls->ways[calls->count] = mark_at(mcu, address) & MARK_WAY_MATTERS ? MAX(way, 1) : 0;
    calls->addresses[calls->count++] = address;
}

void mcu_calls(const Mcu *mcu, Calls *calls) {
    const CallStack *stack = &mcu->peripherals.stack;
    calls->count = 0;
    add_call(mcu, calls, mcu->avr->pc & ~1U, stack->way);
    for (size_t i = live_depth(mcu); i--;)
        add_call(mcu, calls, stack->calls[i].address, stack->calls[i].way);
}

static uint16_t sp_before(const Mcu *mcu, const StackedCall *call) {
    return (uint16_t)(call->sp + mcu->avr->address_size);
}

McuFrame mcu_frame(const Mcu *mcu, size_t index) {
    const StackedCall *calls = mcu->peripherals.stack.calls;
    const size_t depth = live_depth(mcu) - index;
    McuFrame frame = {mcu->avr->pc, stack_pointer(mcu), 0, mcu->data, NULL};
    if (index) {
        const StackedCall *made = &calls[depth];
        frame.pc = made->address & ~(uint32_t)CALL_WAS_INTERRUPTED;
        frame.sp = made->is_jump ? made->sp : sp_before(mcu, made);
        frame.registers = made->registers;
    }
    if (depth) {
        const StackedCall *entry = &calls[depth - 1];
        frame.entry_sp = sp_before(mcu, entry);
        frame.entry_registers = entry->address & CALL_WAS_INTERRUPTED ? NULL : entry->registers;
    }
    return frame;
}

size_t mcu_depth(const Mcu *mcu, size_t *interrupts) {
    const size_t depth = live_depth(mcu);
    *interrupts = 0;
    for (size_t i = 0; i < depth; i++)
        *interrupts += mcu->peripherals.stack.calls[i].address & CALL_WAS_INTERRUPTED;
    return depth;
}

bool mcu_has_started(const Mcu *mcu) {
    return mcu->peripherals.stack.has_called;
}

unsigned mcu_take_kept_calls(Mcu *mcu) {
    CallStack *stack = &mcu->peripherals.stack;
    const size_t kept = MIN(stack->kept, stack->depth);
    stack->kept = stack->depth;
    return (unsigned)kept;
}

int mcu_missing_pin(const Mcu *mcu) {
    /* pinMode() looks such a pin up past the end of a table, which often does no harm. */
    const bool has_crashed = mcu->avr->state == cpu_Crashed;
    return mcu->missing_pin_written || !has_crashed ? mcu->missing_pin_written : mcu->missing_pin_set_up;
}

/* The function at an address gets the processor. The run of instructions ends if that needs them one at a
 * time. */
static void enter(Mcu *mcu, uint32_t address, uint32_t way) {
    CallStack *stack = &mcu->peripherals.stack;
    stack->way = way;
    stack->is_traced = mark_at(mcu, address) & MARK_TRACED;
    if (stack->is_traced)
        mcu->avr->run_cycle_count = 1;
}

static void push_call(Mcu *mcu, uint32_t address, uint32_t target, bool is_jump) {
    CallStack *stack = &mcu->peripherals.stack;
    const uint16_t sp = stack_pointer(mcu);
    while (stack->depth && stack->calls[stack->depth - 1].sp + is_jump <= sp)
        stack->depth--;
    stack->kept = MIN(stack->kept, stack->depth);
    stack->has_called = true;
    if (stack->depth < MOST_CALLS) {
        StackedCall *call = &stack->calls[stack->depth++];
        call->address = address;
        call->way = stack->way;
        call->sp = sp;
        call->is_jump = is_jump;
        memcpy(call->registers, mcu->data, sizeof call->registers);
    }
    enter(mcu, target, target);
}

/* Functions may jump to each other for ever, so only the first few jumps in a row are kept. */
void calls_follow_mark(Mcu *mcu, unsigned mark, uint32_t next) {
    CallStack *stack = &mcu->peripherals.stack;
    size_t jumps = 0;
    while (jumps < stack->depth && stack->calls[stack->depth - 1 - jumps].is_jump)
        jumps++;
    if (mark & MARK_TAIL_CALL && jumps < MOST_TAIL_CALLS)
        push_call(mcu, mcu->avr->pc, next, true);
    stack->way = next;
}

/* The compiler may make a copy of pinMode() or digitalWrite() for one fixed pin, which is then no argument.
 * Such a copy looks the pin up at a fixed address in flash. */
static bool takes_pin(const Mcu *mcu, uint32_t function) {
    enum { LPM = 0x9004, LDI_ZH = 0xE0F0 };
    bool is_fixed = false;
    for (uint32_t at = function;
         at < function + 2 * LONGEST_PROLOGUE && (mcu_opcode(mcu, at) & 0xFE0F) != LPM; at += 2)
        is_fixed = (mcu_opcode(mcu, at) & 0xF0F0) == LDI_ZH;
    return !is_fixed;
}

/* A call of one of the functions that the image has looked for. */
static void note_arguments(Mcu *mcu, uint32_t called) {
    const uint8_t pin = mcu->data[FIRST_ARGUMENT];
    const Image *image = &mcu->device->image;
    if (called == image->plain_vfprintf)
        formats_check(mcu);
    int *first = called == image->digital_write ? &mcu->missing_pin_written
                 : called == image->pin_mode    ? &mcu->missing_pin_set_up
                                                : NULL;
    if (!first || *first || !pinout_lacks(mcu->device->pinout, pin) || !takes_pin(mcu, called))
        return;
    if (!mcu->missing_pin_written && !mcu->missing_pin_set_up)
        mcu_report(mcu, EVENT_NO_SUCH_PIN, pinout_describe_lack(mcu->device->pinout, pin), PINOUT_LACK_CURE);
    *first = pin;
}

static void follow_call(Mcu *mcu, bool is_indirect) {
    const Image *image = &mcu->device->image;
    const uint32_t called = is_indirect ? 2 * (mcu->data[R_ZL] | (uint32_t)mcu->data[R_ZH] << 8)
                                        : image_call_target(image, mcu->avr->pc);
    if (called && !is_indirect)
        note_arguments(mcu, called);
    push_call(mcu, mcu->avr->pc, called, false);
    if (called && (called == image->malloc || called == image->realloc))
        heap_begin_call(mcu, called == image->realloc);
    /* A large program calls through a table of jumps, so the function is not known yet. */
    if (is_indirect && mcu->marks && mcu->avr->eind) {
        mcu->peripherals.stack.is_traced = true;
        mcu->avr->run_cycle_count = 1;
    }
}

static void follow_returns(Mcu *mcu) {
    CallStack *stack = &mcu->peripherals.stack;
    const size_t depth = live_depth(mcu);
    if (depth == stack->depth)
        return;
    stack->depth = depth;
    enter(mcu, stack->calls[depth].address, stack->calls[depth].way);
    if (depth < mcu->peripherals.heap.depth)
        heap_end_call(mcu);
}

static NOT_INLINED void look_at_stack(Mcu *mcu) {
    const uint16_t sp = stack_pointer(mcu);
    if (!mcu->peripherals.stack.depth)
        return;
    if (sp + 1U < (mcu->has_tasks ? mcu->family->ram_start : mcu->variables_end))
        mcu_report(mcu, EVENT_CRASH, label_printf("overflowed its stack, which has grown down to %04X", sp),
                   "Look for endless recursion and large local arrays, and keep texts in flash.");
    else
        heap_check_stack(mcu);
}

static inline void check_stack(Mcu *mcu) {
    const unsigned safe_sp = mcu->peripherals.heap.safe_sp;
    if (!safe_sp || stack_pointer(mcu) < safe_sp)
        look_at_stack(mcu);
}

/* Whether the instructions before an OUT to SPH read the stack pointer and subtract from it, as a compiler
 * does to make room for local variables. */
static bool makes_frame(const Mcu *mcu, unsigned high_register) {
    bool reads_sp = false, subtracts = false;
    for (uint32_t back = 2; back <= 2 * LONGEST_PROLOGUE && back <= mcu->avr->pc; back += 2) {
        const unsigned code = mcu_opcode(mcu, mcu->avr->pc - back);
        reads_sp |= (code & 0xFE0F) == IN_SPL;
        subtracts |= ((code & 0xFF00) == SBIW && opcode_pair(code) + 1 == high_register) ||
                     ((code & 0xFC00) == SBC && opcode_target(code) == high_register) ||
                     ((code & 0xF000) == SBCI && (opcode_target(code) | 16) == high_register);
    }
    return reads_sp && subtracts;
}

/* OUT sets the pointer a half at a time, and a compiler restores SREG between the halves. Any other way is a
 * switch of tasks. So is that way, if it loads an address among the variables or on the heap. */
static bool switches_tasks(const Mcu *mcu, unsigned code) {
    const unsigned low_half = mcu_opcode(mcu, mcu->avr->pc + 4);
    const unsigned sp = (unsigned)mcu->data[R_SPH] << 8 | mcu->data[opcode_target(low_half)];
    return mcu_opcode(mcu, mcu->avr->pc + 2) != OUT_SREG_R0 ||
           ((low_half & 0xFE0F) == OUT_SPL && sp < heap_lowest_free(mcu) &&
            !makes_frame(mcu, opcode_target(code)));
}

static NOT_INLINED void follow_other_write(Mcu *mcu, unsigned code) {
    const bool is_out = opcode_is_out(code), is_call = opcode_is_call(code);
    /* An RCALL of the next instruction only makes room on the stack. */
    const bool is_icall = (code & 0xFFEF) == 0x9509, is_rcall = opcode_is_rcall(code) && code != 0xD000;
    if (is_out) {
        mcu->has_tasks |= mcu->peripherals.stack.depth && switches_tasks(mcu, code);
        return;
    }
    if (is_call || is_icall || is_rcall)
        follow_call(mcu, is_icall);
    else
        follow_returns(mcu);
    check_stack(mcu);
}

/* Most are a PUSH or a POP. */
static void write_sph(avr_t *avr, avr_io_addr_t address, uint8_t value, void *context) {
    Mcu *mcu = context;
    const CallStack *stack = &mcu->peripherals.stack;
    const unsigned code = mcu_opcode(mcu, avr->pc);
    avr->data[address] = value;
    if ((code & 0xFE0F) == PUSH)
        check_stack(mcu);
    else if ((code & 0xFE0F) != POP ||
             (stack->depth && stack->calls[stack->depth - 1].sp < stack_pointer(mcu)))
        follow_other_write(mcu, code);
}

void calls_enter_interrupt(Mcu *mcu, uint32_t address) {
    avr_t *avr = mcu->avr;
    uint16_t sp = stack_pointer(mcu);
    for (unsigned i = 0; i < avr->address_size; i++)
        mcu->data[sp--] = (uint8_t)(avr->pc >> (1 + 8 * i));
    mcu->data[R_SPL] = (uint8_t)sp;
    mcu->data[R_SPH] = (uint8_t)(sp >> 8);
    push_call(mcu, avr->pc | CALL_WAS_INTERRUPTED, image_call_target(&mcu->device->image, address), false);
    avr->pc = address;
    check_stack(mcu);
}

void calls_reset(Mcu *mcu) {
    avr_register_io_write(mcu->avr, R_SPH, write_sph, mcu);
}
