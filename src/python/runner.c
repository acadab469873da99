/* A Python program as a Runner. */
#include "python/run.h"

#include <stddef.h>
#include <stdlib.h>

#define NEVER UINT64_MAX
/* A pin that is polled is looked at less and less often, and also whenever anything outside changes it. */
enum { QUICK_POLLS = 64, POLL_SHARE = 8 };
enum { MOST_NEWS = 8192, THRESHOLD_MV = SUPPLY_MV / 2 };

static PythonRun *run_of(Runner *runner) {
    return (PythonRun *)runner;
}

static const PythonRun *view_of(const Runner *runner) {
    return (const PythonRun *)runner;
}

static PortDrive drive(const Runner *runner, int index) {
    const PythonPort *port = &view_of(runner)->ports[index];
    const unsigned own = (port->written & port->outputs) | (port->pulled_up & ~(unsigned)port->outputs),
                   off_bus = ~(unsigned)port->on_bus;
    return (PortDrive){(uint8_t)((port->outputs & off_bus) | (port->bus_drives & port->on_bus)),
                       (uint8_t)((own & off_bus) | (port->bus_levels & port->on_bus))};
}

/* With the bench's inputs, and without the module. */
static uint8_t levels_of(const PythonRun *run, int index) {
    const PortDrive own = drive(&run->runner, index);
    const unsigned driven = run->ports[index].driven & ~(unsigned)own.outputs;
    return (uint8_t)((own.levels & ~driven) | (run->ports[index].driven_high & driven));
}

static void add_news(PythonRun *run, int input, uint8_t value) {
    if (run->news.length < MOST_NEWS)
        buffer_add(&run->news, (uint8_t[]){(uint8_t)input, value}, 2);
}

static void look_for_edges(PythonRun *run, int index) {
    const uint8_t levels = levels_of(run, index);
    for (unsigned flipped = (levels ^ run->ports[index].seen) & run->listened[index]; flipped;
         flipped &= flipped - 1)
        add_news(run, 8 * index + __builtin_ctz(flipped), (levels & flipped & -flipped) != 0);
    run->ports[index].seen = levels;
}

void python_port_changed(PythonRun *run, int port) {
    run->hooks.changed(run->hooks.context, run->ns, port);
    look_for_edges(run, port);
}

bool python_read_pin(PythonRun *run, int pin) {
    run->tested_pin = pin;
    return run->hooks.sense(run->hooks.context, pin / 8, levels_of(run, pin / 8)) >> pin % 8 & 1;
}

static void input(Runner *runner, int pin, int32_t mv) {
    PythonRun *run = run_of(runner);
    if (pin == NO_PIN || pin >= PORT_PINS || run->inputs_mv[pin] == mv)
        return;
    run->inputs_mv[pin] = mv;
    pin_set(&run->ports[pin / 8].driven, pin % 8, mv != PIN_OPEN);
    pin_set(&run->ports[pin / 8].driven_high, pin % 8, mv >= THRESHOLD_MV);
    look_for_edges(run, pin / 8);
    if (run->has_record && run->head.kind == RECORD_ASK_LEVEL && run->step)
        run->step_ns = run->ns;
}

static void receive(Runner *runner, int number, uint8_t byte) {
    PythonRun *run = run_of(runner);
    while (number < MOST_UARTS && !pin_is_set(run->listened, UART_INPUT + number))
        number++;
    if (number < MOST_UARTS)
        add_news(run, UART_INPUT + number, byte);
    else if (run->unheard.length < MOST_NEWS)
        buffer_add_byte(&run->unheard, byte);
}

static void sample(const PythonRun *run, int input, int32_t mv) {
    if (run->hooks.samples)
        run->hooks.samples(run->hooks.context, input, mv);
}

static void set_pin(PythonRun *run, int pin, unsigned state) {
    PythonPort *port = &run->ports[pin / 8];
    pin_set(&port->outputs, pin % 8, state & DRIVES_OUTPUT);
    pin_set(&port->written, pin % 8, state & DRIVES_HIGH);
    pin_set(&port->pulled_up, pin % 8, state & DRIVES_PULL_UP);
    pin_set(&port->on_bus, pin % 8, false);
    python_port_changed(run, pin / 8);
}

static void listen_to(PythonRun *run, int input, bool listens) {
    pin_set(run->listened, input, listens);
    if (input < UART_INPUT)
        return;
    sample(run, input, 0);
    for (size_t i = 0; i < run->unheard.length; i++)
        add_news(run, input, (uint8_t)run->unheard.data[i]);
    buffer_truncate(&run->unheard, 0);
}

static bool poll_pin(PythonRun *run) {
    const Record record = python_record(run);
    const uint64_t end_ns = record_number(&record, 0, 8);
    const bool level = python_read_pin(run, record.head.pin);
    run->step_ns =
        MIN(run->ns + (run->step < QUICK_POLLS ? US : US + (run->ns - record.head.ns) / POLL_SHARE), end_ns);
    buffer_truncate(&run->answer, 0);
    buffer_add_byte(&run->answer, level);
    return level == record.head.arg || run->ns >= end_ns;
}

static void read_voltage(PythonRun *run, int pin) {
    const int32_t mv = run->inputs_mv[pin];
    sample(run, pin, MAX(mv, 0));
    for (int i = 0; i < 4; i++)
        buffer_add_byte(&run->answer, (uint32_t)mv >> 8 * i & 0xFF);
}

static void list_calls(const Runner *runner, Calls *calls) {
    python_site_calls(view_of(runner)->program, view_of(runner)->head.site, calls);
}

static void report(PythonRun *run, RunEvent *event) {
    static const DiagId ids[] = {DIAG_FIRMWARE_CRASH, DIAG_FIRMWARE_STUCK, DIAG_NOT_SIMULATED,
                                 DIAG_FIRMWARE_SETUP, DIAG_FIRMWARE_CRASH};
    *event = (RunEvent){run->ns, buffer_string(&run->data), ids[run->head.arg % COUNT_OF(ids)],
                        .is_refusal = run->head.arg == REPORT_REFUSAL};
    list_calls(&run->runner, &event->calls);
}

/* Does the record's next step. Returns whether that was its last. */
static bool act(PythonRun *run, RunEvent *event) {
    const RecordHead *head = &run->head;
    switch (head->kind) {
    case RECORD_I2C:
        return python_step_i2c(run);
    case RECORD_SPI:
        return python_step_spi(run);
    case RECORD_ASK_LEVEL:
        return poll_pin(run);
    case RECORD_DRIVE:
        set_pin(run, head->pin, head->arg);
        break;
    case RECORD_PRINT:
        for (size_t i = 0; i < run->data.length; i++)
            run->hooks.sent(run->hooks.context, (uint8_t)run->data.data[i]);
        break;
    case RECORD_LISTEN:
        listen_to(run, head->pin, head->arg);
        break;
    case RECORD_ASK_VOLTAGE:
        read_voltage(run, head->pin);
        break;
    case RECORD_ASK_NEWS:
        buffer_add(&run->answer, buffer_string(&run->news), run->news.length);
        buffer_truncate(&run->news, 0);
        break;
    case RECORD_REPORT:
        report(run, event);
        break;
    default:
        run->has_ended = head->kind == RECORD_END;
    }
    return true;
}

/* The child's numbers are kept in range here, whatever the program may have done to it. */
static void take_record(PythonRun *run) {
    const Record record = journal_next(run->journal, &run->at);
    const bool is_bus = record.head.kind == RECORD_I2C || record.head.kind == RECORD_SPI;
    run->head = record.head;
    run->head.pin = (uint8_t)(record.head.pin % (record.head.kind == RECORD_LISTEN ? ALL_INPUTS : PORT_PINS));
    run->head.arg = is_bus ? record.head.arg % PORT_PINS : record.head.arg;
    buffer_truncate(&run->data, 0);
    buffer_truncate(&run->answer, 0);
    if (record.head.length)
        buffer_add(&run->data, record.data, record.head.length);
    run->has_record = true;
    run->step = 0;
    run->step_ns = record.head.kind == RECORD_ASK_NEWS ? record_number(&record, 0, 8) : record.head.ns;
}

static void step(PythonRun *run, RunEvent *event) {
    run->kept_calls = run->step ? run->kept_calls : MIN(run->kept_calls, run->head.kept);
    run->has_record = !act(run, event);
    run->step++;
    const Record record = python_record(run);
    if (!run->has_record && record_asks(&record))
        journal_answer(&run->journal, &run->at,
                       &(Record){{RECORD_ANSWER, .length = (uint32_t)run->answer.length, .ns = run->ns},
                                 (const uint8_t *)run->answer.data});
}

static void run_until(Runner *runner, uint64_t until_ns, RunEvent *event) {
    PythonRun *run = run_of(runner);
    for (event->message = NULL; !event->message;) {
        if (!run->has_record && !run->has_ended)
            take_record(run);
        const bool has_news = run->head.kind == RECORD_ASK_NEWS && run->news.length;
        const uint64_t step_ns =
            run->has_ended ? NEVER : MAX(has_news ? run->head.ns : run->step_ns, run->ns);
        if (MIN(step_ns, run->alarm_ns) > until_ns) {
            event->ns = run->ns = MAX(run->ns, until_ns);
            return;
        }
        run->ns = MAX(run->ns, MIN(step_ns, run->alarm_ns));
        if (run->alarm_ns > step_ns) {
            step(run, event);
            continue;
        }
        run->alarm_ns = NEVER;
        run->hooks.ring(run->hooks.context, run->ns);
    }
}

static void snapshot(Runner *runner, Snapshot *copy) {
    PythonRun *run = run_of(runner);
    Buffer *const buffers[] = {&run->data, &run->answer, &run->news, &run->unheard};
    snapshot_part(copy, &run->at, sizeof *run - offsetof(PythonRun, at), buffers, COUNT_OF(buffers));
}

static void free_runner(Runner *runner) {
    PythonRun *run = run_of(runner);
    Buffer *const buffers[] = {&run->data, &run->answer, &run->news, &run->unheard};
    for (size_t i = 0; i < COUNT_OF(buffers); i++)
        buffer_free(buffers[i]);
    journal_drop(run->journal);
    free(run);
}

static uint64_t now_ns(const Runner *runner) {
    return view_of(runner)->ns;
}

static void set_alarm(Runner *runner, uint64_t ns) {
    run_of(runner)->alarm_ns = ns;
}

static PortPlan port_plan(const Runner *runner, int index) {
    const PythonPort *port = &view_of(runner)->ports[index];
    return (PortPlan){port->written, port->on_bus, port->on_bus, port->bus_levels & port->on_bus};
}

static PinOwner pin_owner(const Runner *runner, int pin) {
    (void)runner, (void)pin;
    return (PinOwner){{"I2C or SPI"}, {"its clock or its data"}, {"that bus"}};
}

static uint8_t tested_pins(const Runner *runner, int port, uint8_t if_unclear) {
    const int pin = view_of(runner)->tested_pin;
    (void)if_unclear;
    return (uint8_t)(pin / 8 == port ? 1U << pin % 8 : 0);
}

static uint8_t interrupt_pins(const Runner *runner, int port) {
    return view_of(runner)->listened[port];
}

static bool uses_i2c(const Runner *runner) {
    return view_of(runner)->uses_i2c;
}

static const char *i2c_clock_cure(const Runner *runner) {
    (void)runner;
    return "Give the bus a frequency of 100000 where the program makes it.";
}

static bool has_stopped(const Runner *runner) {
    return view_of(runner)->has_ended;
}

static RunWait what_it_waits_for(const Runner *runner) {
    const PythonRun *run = view_of(runner);
    const unsigned rest = run->has_ended || run->head.kind == RECORD_ASK_NEWS ? run->head.arg : REST_NONE;
    return rest == REST_FOR_TEXT        ? (RunWait){WAIT_INPUT, {"text on Serial"}}
           : rest == REST_FOR_INTERRUPT ? (RunWait){WAIT_INTERRUPT, {"an interrupt"}}
           : rest == REST_STOPPED       ? (RunWait){WAIT_FAILED, {""}}
           : rest == REST_ENDED         ? (RunWait){WAIT_ENDED, {""}}
                                        : (RunWait){rest == REST_NONE ? WAIT_RUNNING : WAIT_NOTHING, {""}};
}

static unsigned take_kept_calls(Runner *runner) {
    const unsigned kept = run_of(runner)->kept_calls;
    run_of(runner)->kept_calls = MOST_CALLS;
    return kept;
}

static size_t find_displays(const Runner *runner, LibraryConfig displays[MOST_DISPLAYS]) {
    const PythonProgram *program = view_of(runner)->program;
    memcpy(displays, program->displays, sizeof program->displays);
    return program->display_count;
}

Runner *python_start(const Device *device, const RunHooks *hooks) {
    static const RunnerKind kind = {free_runner,
                                    run_until,
                                    snapshot,
                                    now_ns,
                                    set_alarm,
                                    input,
                                    receive,
                                    drive,
                                    port_plan,
                                    pin_owner,
                                    tested_pins,
                                    interrupt_pins,
                                    uses_i2c,
                                    i2c_clock_cure,
                                    has_stopped,
                                    what_it_waits_for,
                                    list_calls,
                                    take_kept_calls,
                                    .find_displays = find_displays};
    PythonRun *run = mem_zeroed(sizeof *run);
    run->runner.kind = &kind;
    run->program = python_program(device->target);
    run->hooks = *hooks;
    run->journal = journal_take(run->program);
    run->alarm_ns = NEVER;
    for (int pin = 0; pin < PORT_PINS; pin++)
        run->inputs_mv[pin] = PIN_OPEN;
    return &run->runner;
}
