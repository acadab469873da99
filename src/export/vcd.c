/* The run as a VCD. Every signal is one bit wide, since sigrok reads no vectors. The pins are the module's.
 * What is not a pin change goes into comments, which lcdsim reads back and other programs pass over. sigrok
 * stops at a comment among the changes, so they are all in the header, each with the number of its time. */
#include "export/export.h"

#include "base/words.h"
#include "view/describe.h"

#include <inttypes.h>

/* The pins come first, in the order of their bits. */
#define SIGNAL_NAMES                                                                                         \
    "D0|D1|D2|D3|D4|D5|D6|D7|RS|RW|E|E2|BL|BF|AC0|AC1|AC2|AC3|AC4|AC5|AC6|BF2|AC2_0|AC2_1|AC2_2|AC2_3|AC2_"  \
    "4|AC2_5|AC2_6"
enum {
    BIT_E2 = 11,
    BIT_LIGHT = 12,
    BIT_STATUS = 13,
    STATUS_BITS = 8,
    SIGNAL_COUNT = BIT_STATUS + 2 * STATUS_BITS
};

/* The run is gone through three times. */
typedef enum { PASS_MEASURE, PASS_COMMENTS, PASS_CHANGES } Pass;

typedef struct {
    FILE *file;
    Pass pass;
    uint64_t stamps;
    uint64_t grain_ns;
    uint32_t declared, levels;
    uint64_t ns, busy_until[MODULE_MAX_UNITS];
    bool started;
    Buffer edges; /* of the tick that is running */
} Dump;

typedef struct {
    uint64_t ns, busy_until[MODULE_MAX_UNITS];
    uint32_t levels;
} State;

static uint32_t busy_bit(int unit) {
    return UINT32_C(1) << (unit ? BIT_STATUS + STATUS_BITS : BIT_STATUS);
}

static State state_of(const Board *board) {
    State state = {board->now_ns, {0}, board_probe(board) | (uint32_t)board->backlight << BIT_LIGHT};
    for (int unit = 0; unit < board->hardware.module.units; unit++) {
        state.busy_until[unit] = board->units[unit].busy_until;
        state.levels |= busy_bit(unit) * (board_busy(board, unit) | (uint32_t)board->units[unit].reg.ac << 1);
    }
    return state;
}

static void stamp(Dump *dump, uint64_t ns) {
    while (dump->pass == PASS_MEASURE && ns % dump->grain_ns)
        dump->grain_ns /= 10;
    dump->stamps++;
    if (dump->pass == PASS_CHANGES)
        fprintf(dump->file, "#%" PRIu64 "\n", ns / dump->grain_ns);
    dump->ns = ns;
}

static void change(Dump *dump, uint64_t ns, uint32_t levels) {
    const uint32_t changed = (dump->started ? dump->levels ^ levels : UINT32_MAX) & dump->declared;
    if (changed)
        stamp(dump, ns);
    for (int bit = 0; bit < SIGNAL_COUNT && dump->pass == PASS_CHANGES; bit++)
        if (changed >> bit & 1)
            fprintf(dump->file, "%d%c\n", (int)(levels >> bit & 1), 'A' + bit + (bit > 25 ? 6 : 0));
    dump->levels = levels;
    dump->started = true;
}

/* BF falls between ticks, so those changes are made up here, on the next tick of the timescale. */
static void pass_time(Dump *dump, uint64_t ns) {
    const int first = dump->busy_until[1] < dump->busy_until[0];
    for (int i = 0; i < MODULE_MAX_UNITS && dump->pass != PASS_MEASURE; i++) {
        const int unit = first ^ i;
        const uint64_t falls_ns =
            (dump->busy_until[unit] + dump->grain_ns - 1) / dump->grain_ns * dump->grain_ns;
        if (dump->levels & busy_bit(unit) && falls_ns < ns)
            change(dump, MAX(falls_ns, dump->ns), dump->levels & ~busy_bit(unit));
    }
}

static void write_state(Dump *dump, const State *state) {
    pass_time(dump, state->ns);
    change(dump, state->ns, state->levels);
    memcpy(dump->busy_until, state->busy_until, sizeof dump->busy_until);
}

static void write_command(Dump *dump, uint64_t ns, const char *command) {
    /* A font's file is not named: a capture must not make its reader open other files. */
    if (strchr(command, '"'))
        return;
    pass_time(dump, ns);
    stamp(dump, ns);
    if (dump->pass == PASS_COMMENTS)
        fprintf(dump->file, "$comment lcdsim: %" PRIu64 " %s $end\n", dump->stamps, command);
}

static void hold_edge(void *context, const Machine *machine) {
    Dump *dump = context;
    const State state = state_of(&machine->board);
    buffer_add(&dump->edges, &state, sizeof state);
}

static void write_tick(void *context, const Machine *machine, const Tick *tick) {
    Dump *dump = context;
    const Board *board = &machine->board;
    Buffer command = {0};
    if (tick->happened & TICK_READY)
        write_command(dump, board->now_ns, "ready");
    if (bench_command(&command, board, &tick->op))
        write_command(dump, board->now_ns, command.data);
    buffer_free(&command);
    for (size_t i = 0; i < BUFFER_COUNT(&dump->edges, State); i++)
        write_state(dump, &BUFFER_ITEMS(&dump->edges, State)[i]);
    dump->edges.length = 0;
    const State state = state_of(board);
    if (tick->happened & TICK_NOTICE || (state.levels ^ dump->levels) >> BIT_LIGHT & 1)
        write_state(dump, &state);
    if (dump->pass == PASS_MEASURE && board->hardware.module.units > 1)
        dump->declared = UINT32_MAX;
}

static void write_run(Dump *dump, Pass pass, const Timeline *timeline) {
    const Board *first = &timeline_first(timeline)->board;
    const State start = state_of(first), end = state_of(&timeline->now.machine.board);
    dump->pass = pass;
    dump->stamps = dump->levels = 0;
    dump->started = false;
    write_state(dump, &start);
    for (HardwarePart part = 0; part < PART_COUNT; part++) {
        Buffer command = {0};
        hardware_command(&command, first, part);
        if (hardware_is_chosen(&first->hardware, part))
            write_command(dump, 0, command.data);
        buffer_free(&command);
    }
    timeline_walk(timeline, CLOCK_TICKS, 0, write_tick, &(Probe){hold_edge, dump}, dump);
    pass_time(dump, end.ns);
    stamp(dump, end.ns);
}

bool export_vcd(const Export *export) {
    static const char *const scales[] = {"1 ns", "10 ns", "100 ns", "1 us"};
    Dump dump = {
        .file = export->file, .grain_ns = US, .declared = (busy_bit(1) - 1) & ~(UINT32_C(1) << BIT_E2)};
    if (!export_has_start(export))
        return false;
    write_run(&dump, PASS_MEASURE, export->timeline);
    fprintf(dump.file, "$version lcdsim %s $end\n$timescale %s $end\n$scope module lcd $end\n",
            PACKAGE_VERSION, scales[(dump.grain_ns >= 10) + (dump.grain_ns >= 100) + (dump.grain_ns >= US)]);
    for (int bit = 0; bit < SIGNAL_COUNT; bit++)
        if (dump.declared >> bit & 1)
            fprintf(dump.file, "$var wire 1 %c %s $end\n", 'A' + bit + (bit > 25 ? 6 : 0),
                    word_at(SIGNAL_NAMES, bit).s);
    fputs("$upscope $end\n", dump.file);
    write_run(&dump, PASS_COMMENTS, export->timeline);
    fputs("$enddefinitions $end\n", dump.file);
    write_run(&dump, PASS_CHANGES, export->timeline);
    buffer_free(&dump.edges);
    return true;
}
