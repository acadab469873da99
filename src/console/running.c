/* A running firmware under typed lines: it must be told of each one, and it runs on while they wait. */
#include "console/core.h"

FirmwareInput firmware_input_now(const Console *console) {
    return (FirmwareInput){.tick = console_machine(console)->ticks,
                           .ns = debugger_now_ns(&console->debugger)};
}

bool firmware_take_block(Console *console, Error *error) {
    const Timeline *timeline = &console->debugger.timeline;
    const Program *typed = &timeline->programs[TRACK_TYPED];
    for (Op op = {.next = console->typing.block.offset}; op.next < program_end(typed);) {
        program_read(typed, op.next, &op);
        if (op_is_in(op.kind, OPS_ON_BUS))
            return FAIL(error, "the firmware has the module's pins, so you cannot send to the module "
                               "yourself. Use `input`, `key`, `serial` or `wait` to work the firmware.");
        if (op.kind == OP_WAIT && !console->typing.block.atomic)
            return FAIL(error, "with firmware, a `wait` cannot be inside a `repeat`.");
    }
    if (console->typing.block.active || timeline->now.machine.ticks < timeline->end_tick)
        firmware_cut(console_firmware(console), console_machine(console));
    for (Op op = {.next = console->typing.block.offset}; op.next < program_end(typed);) {
        FirmwareInput input = firmware_input_now(console);
        program_read(typed, op.next, &op);
        if (!op_is_in(op.kind, OPS_ON_BENCH) || op.size > sizeof input.data)
            continue;
        input.kind = INPUT_BENCH;
        input.op = op.kind;
        input.value = op.arg;
        memcpy(input.data, op.data, input.size = op.size);
        firmware_add_input(console_firmware(console), &input);
    }
    return true;
}

Stop firmware_run_to(Console *console, uint64_t until_ns) {
    Debugger *debugger = &console->debugger;
    const Machine *machine = console_machine(console);
    if (machine->ticks < debugger->timeline.end_tick ||
        firmware_reached_ns(console_firmware(console)) > until_ns) {
        announce_new_future(console);
        timeline_forget_future(&debugger->timeline);
        firmware_cut(console_firmware(console), machine);
        catches_forget_search(&debugger->catches);
    }
    return until_ns > debugger_now_ns(debugger) ? debugger_run(debugger, GOAL_TIME, until_ns) : STOP_ARRIVED;
}

bool firmware_wait(Console *console, uint64_t ns) {
    return announce_stop(console, firmware_run_to(console, debugger_now_ns(&console->debugger) + ns));
}
