#include "firmware/open_inputs.h"

#include "firmware/state.h"

void open_inputs_note(Live *live, int input, OpenKind kind, int32_t mv) {
    OpenInput *open = &live->open_inputs.all[input];
    Calls calls;
    if (live_is_catching_up(live))
        return;
    open->last_ns = live->ns;
    if (open->kind >= kind)
        return;
    RUNNER(live->breadboard.runner, calls, &calls);
    *open = (OpenInput){kind, kind == OPEN_INTERRUPT ? NULL : target_site(live->setup.device->target, &calls),
                        mv, open->kind ? open->first_ns : live->ns, live->ns};
}

void open_inputs_sample(void *context, int input, int32_t mv) {
    Live *live = context;
    const int port = input / 8;
    if (input >= PORT_PINS || (unanswered_free_pins(&live->unanswered, port) &
                               ~RUNNER(live->breadboard.runner, drive, port).outputs) >>
                                      input % 8 &
                                  1)
        open_inputs_note(live, input, input >= UART_INPUT ? OPEN_UART : OPEN_ANALOG, mv);
}

void open_inputs_note_interrupts(Live *live) {
    const Runner *runner = live->breadboard.runner;
    for (int port = 0; port < PORTS; port++) {
        const PortDrive drive = RUNNER(runner, drive, port);
        for (unsigned open = RUNNER(runner, interrupt_pins, port) &
                             unanswered_free_pins(&live->unanswered, port) & ~(unsigned)drive.outputs;
             open; open &= open - 1)
            open_inputs_note(live, 8 * port + __builtin_ctz(open), OPEN_INTERRUPT,
                             drive.levels & open & -open ? SUPPLY_MV : 0);
    }
}

bool firmware_view_open_input(const Firmware *firmware, size_t index, const Machine *now,
                              OpenInputView *view) {
    const Live *live = &firmware->rig.live;
    const FirmwareInput *inputs = BUFFER_ITEMS(&live->inputs, FirmwareInput);
    int order[ALL_INPUTS], at = 0;
    pinout_order(firmware->rig.device.pinout, order);
    for (int i = PORT_PINS; i < ALL_INPUTS; i++)
        order[i] = i;
    for (const OpenInput *all = live->open_inputs.all;
         at < ALL_INPUTS &&
         !(all[order[at]].kind && all[order[at]].first_ns <= now->board.now_ns && !index--);)
        at++;
    if (at == ALL_INPUTS)
        return false;
    const int pin = order[at];
    const OpenInput *open = &live->open_inputs.all[pin];
    *view = (OpenInputView){.kind = open->kind,
                            .frame = open->site ? open->site->place : NULL,
                            .pin = pin,
                            .uart = MAX(pin - UART_INPUT, 0),
                            .mv = open->mv,
                            .rest_mv = open->mv,
                            .last_ns = open->last_ns};
    view->wants_part = pin < PORT_PINS && pin_is_set(live->unanswered.claimed.pins, pin);
    view->name = pin < UART_INPUT ? device_pin_name(&firmware->rig.device, pin)
                 : firmware->target->uart_name
                     ? label_printf("%s%.0d", firmware->target->uart_name, pin - UART_INPUT)
                     : label_printf("UART%d", pin - UART_INPUT);
    for (size_t i = 0; i < BUFFER_COUNT(&live->inputs, FirmwareInput) && inputs[i].ns <= now->board.now_ns;
         i++)
        if (inputs[i].kind == INPUT_LEVEL && inputs[i].pin == pin && inputs[i].tick < now->ticks) {
            view->mv = inputs[i].value != PIN_OPEN ? (int32_t)inputs[i].value : open->mv;
            if (inputs[i].index == INPUT_IS_BRIEF)
                continue;
            view->is_set = inputs[i].value != PIN_OPEN;
            view->rest_mv = view->mv;
        }
    return true;
}
