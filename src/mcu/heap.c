/* Running out of RAM: an allocation that fails, and a stack that comes up to the heap or the globals. */
#include "mcu/core.h"

enum { FIRST_ARGUMENT = 24, SECOND_ARGUMENT = 22, WIDEST_MARGIN = 8, RAM_FOR_EACH_BYTE_OF_MARGIN = 256 };
/* A program that measures the free memory tries its next size within this time. */
#define NEXT_TRY_NS (1 * MS)

static unsigned word_at_address(const Mcu *mcu, uint32_t address) {
    return mcu_peek(mcu, address) | (unsigned)mcu_peek(mcu, address + 1) << 8;
}

unsigned heap_lowest_free(const Mcu *mcu) {
    const uint32_t pointer = mcu->device->image.heap_end;
    const unsigned end = pointer ? word_at_address(mcu, pointer) : 0;
    return end <= mcu->device->model->ram_end ? MAX(end, mcu->variables_end) : mcu->variables_end;
}

static McuEvent event_of(const Mcu *mcu, Label what) {
    const unsigned start = mcu->family->ram_start, end = mcu->device->model->ram_end;
    McuEvent event = {EVENT_RAM_FULL, what, "", .ns = mcu_now_ns(mcu),
                      .ram = {end + 1 - start, mcu->variables_end - start, mcu->device->image.text_bytes,
                              heap_lowest_free(mcu) - mcu->variables_end,
                              end - MIN(stack_pointer(mcu), end)}};
    mcu_calls(mcu, &event.calls);
    return event;
}

static void report(Mcu *mcu, const McuEvent *event) {
    if (!mcu->event || mcu->event->kind || mcu->has_told_of_ram)
        return;
    mcu_report(mcu, event->kind, event->what, event->cure);
    mcu->event->calls = event->calls;
    mcu->event->ram = event->ram;
    mcu->has_told_of_ram = true;
}

void heap_begin_call(Mcu *mcu, bool is_realloc) {
    HeapCheck *check = &mcu->peripherals.heap;
    const uint32_t size = word_at_address(mcu, is_realloc ? SECOND_ARGUMENT : FIRST_ARGUMENT);
    if (check->depth)
        return;
    /* The last try failed, or its memory was given back at once. */
    if (!is_realloc && mcu->avr->pc == check->caller && size != check->size &&
        (!check->result || check->result == check->earlier_result)) {
        check->prober = check->caller;
        check->failure.kind = EVENT_NONE;
    }
    check->depth = mcu->peripherals.stack.depth;
    check->caller = mcu->avr->pc;
    check->size = size;
    check->safe_sp = 0;
}

void heap_end_call(Mcu *mcu) {
    HeapCheck *check = &mcu->peripherals.heap;
    check->depth = check->safe_sp = 0;
    check->earlier_result = check->result;
    check->result = word_at_address(mcu, FIRST_ARGUMENT);
    if (check->result || !check->size || check->caller == check->prober || check->failure.kind)
        return;
    check->failure =
        event_of(mcu, label_printf("asked for %u byte%s of RAM, for a String or malloc(), and got none",
                                   (unsigned)check->size, plural(check->size)));
    check->failure.calls.addresses[0] = check->caller;
}

static RARE void report_stack(Mcu *mcu, unsigned lowest) {
    const unsigned above = stack_pointer(mcu) + 1U;
    const char *neighbour = lowest > mcu->variables_end ? "the heap" : "the globals";
    mcu->peripherals.heap.near_miss = event_of(
        mcu, above <= lowest
                 ? label_printf("has run out of RAM: its stack has reached %s", neighbour)
                 : label_printf("has nearly run out of RAM: its stack has come within %u bytes of %s",
                                above - lowest, neighbour));
}

void heap_check_stack(Mcu *mcu) {
    const unsigned margin =
        MIN((mcu->device->model->ram_end + 1U - mcu->family->ram_start) / RAM_FOR_EACH_BYTE_OF_MARGIN,
            WIDEST_MARGIN);
    const unsigned lowest = heap_lowest_free(mcu);
    mcu->peripherals.heap.safe_sp = mcu->peripherals.heap.depth ? 0 : lowest + margin;
    if (stack_pointer(mcu) + 1U < lowest + margin && !mcu->has_tasks && !mcu->has_told_of_ram &&
        !mcu->peripherals.heap.near_miss.kind)
        report_stack(mcu, lowest);
}

/* A stack that goes straight on into the globals is a crash, which says more. */
void heap_settle(Mcu *mcu) {
    const HeapCheck *check = &mcu->peripherals.heap;
    const McuEvent *event = check->failure.kind ? &check->failure : &check->near_miss;
    if (event->kind && mcu_now_ns(mcu) > event->ns + NEXT_TRY_NS && mcu->avr->state != cpu_Crashed)
        report(mcu, event);
}
