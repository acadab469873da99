/* The timing diagram. It is not to scale: each interval has the same width, and its length under it. */
#include "view/views.h"

enum { MOST_INTERVALS = 32, INTERVAL_WIDTH = 8, LABEL_WIDTH = 4 };

/* BF is drawn like a pin. */
enum { PIN_BUSY = PIN_E2 << 1 };

typedef struct {
    uint64_t ns;
    Pins pins;
    bool four_wires;
    bool lost; /* a pulse that the controller dropped ends here */
} Edge;

typedef struct {
    Edge edges[MOST_INTERVALS + 1];
    int count, unit;
    uint64_t pulses, busy_until;
    Pins pins; /* at the module's end, which is all that is drawn */
} Trace;

static void push(Trace *trace, Edge edge) {
    if (trace->count == MOST_INTERVALS)
        memmove(trace->edges, trace->edges + 1, (size_t)--trace->count * sizeof(Edge));
    trace->edges[trace->count++] = edge;
}

/* BF falls between the host's edges. */
static void pass_time(Trace *trace, uint64_t ns) {
    const Edge *last = &trace->edges[MAX(trace->count, 1) - 1];
    if (trace->count && last->pins & PIN_BUSY && trace->busy_until < ns)
        push(trace,
             (Edge){MAX(trace->busy_until, last->ns), last->pins & (Pins)~PIN_BUSY, last->four_wires, false});
}

static void keep_edge(void *context, const Machine *machine) {
    Trace *trace = context;
    const Board *board = &machine->board;
    if (trace->count && board->pins == trace->pins)
        return;
    trace->pins = board->pins;
    const bool lost = trace->count && machine->pulses > trace->pulses &&
                      outcome_is_loss(machine->last.strobe.effect.outcome);
    pass_time(trace, board->now_ns);
    push(trace,
         (Edge){board->now_ns, board_probe(board) | (board_busy(board, trace->unit) ? PIN_BUSY : 0),
                machine->host.four_wires || (machine->checker.captured && !board->units[trace->unit].reg.dl),
                lost});
    trace->pulses = machine->pulses;
    trace->busy_until = board->units[trace->unit].busy_until;
}

static void draw_wire(Text *text, const Trace *trace, int first, const char *name, int pin) {
    text_printf(text, STYLE_ACCENT, "%-*s", LABEL_WIDTH, name);
    for (int i = first; i < trace->count; i++) {
        const bool high = trace->edges[i].pins & pin;
        const bool changed = i && high != ((trace->edges[i - 1].pins & pin) != 0);
        const bool lost = high && pin & PIN_E && i + 1 < trace->count && trace->edges[i + 1].lost;
        const char *word = lost ? "LOST" : high && pin == PIN_BUSY && (changed || i == first) ? "busy" : "";
        text_put(text, STYLE_PLAIN, !changed ? "" : high ? "/" : "\\");
        text_put(text, STYLE_PLAIN, *word ? "‾" : "");
        text_put(text, lost ? STYLE_ERROR : STYLE_WARNING, word);
        text_repeat(text, STYLE_PLAIN, high ? "‾" : "_", INTERVAL_WIDTH - changed - (*word ? 5 : 0));
    }
    text_newline(text);
}

/* On four wires it is the one digit of DB7-DB4. */
static Label data_label(const Edge *edge) {
    return edge->four_wires ? label_printf(" %X ", edge->pins >> 4 & 15)
                            : label_printf(" %02X ", edge->pins & PIN_DB);
}

static void draw_data(Text *text, const Trace *trace, int first) {
    text_printf(text, STYLE_ACCENT, "%-*s", LABEL_WIDTH, "DB");
    for (int i = first; i < trace->count; i++) {
        const Label value = data_label(&trace->edges[i]);
        const bool changed = i && strcmp(value.s, data_label(&trace->edges[i - 1]).s) != 0;
        if (changed || i == first) {
            text_put(text, STYLE_PLAIN, changed ? "X" : "=");
            text_put(text, STYLE_BOLD, value.s);
        }
        text_repeat(text, STYLE_PLAIN, "=",
                    INTERVAL_WIDTH - (changed || i == first ? 1 + (int)strlen(value.s) : 0));
    }
    text_newline(text);
}

static void draw_violation(Text *text, const Trace *trace, int first, const TimingViolation *violation,
                           int width) {
    if (!violation->limit_ns)
        return;
    const Label words =
        label_printf("%s: %s, limit %u ns", diag_info(violation->id)->name,
                     label_time(violation->to_ns - violation->from_ns).s, violation->limit_ns);
    int from = trace->count, to = -1;
    for (int i = first; i < trace->count; i++)
        if (trace->edges[i].ns >= violation->from_ns && trace->edges[i].ns <= violation->to_ns) {
            from = MIN(from, i);
            to = i;
        }
    if (to < 0) {
        text_printf(text, STYLE_DIM, "Earlier, at %s: %s\n", label_instant((int64_t)violation->to_ns).s,
                    words.s);
        return;
    }
    const int start = LABEL_WIDTH + (from - first) * INTERVAL_WIDTH,
              length = (to - from) * INTERVAL_WIDTH + 1;
    const bool words_after = start + length + 1 + text_width(words.s) <= width;
    if (!words_after) {
        text_pad(text, start - 1 - text_width(words.s));
        text_put(text, STYLE_ERROR, words.s);
    }
    text_pad(text, start);
    text_repeat(text, STYLE_ERROR, "^", length);
    text_printf(text, STYLE_ERROR, " %s\n", words_after ? words.s : "");
}

void view_bus(Text *text, const Timeline *timeline, int width) {
    const Machine *machine = &timeline->now.machine;
    Trace trace = {.unit = machine_unit(machine)};
    const uint64_t pulses = MIN(machine->pulses, MOST_INTERVALS / 2);
    timeline_walk(timeline, CLOCK_PULSES, machine->pulses - pulses, NULL, &(Probe){keep_edge, &trace}, NULL);
    pass_time(&trace, machine->board.now_ns);
    trace.edges[trace.count].ns = machine->board.now_ns;
    const int first = MAX(trace.count - MAX((width - LABEL_WIDTH) / INTERVAL_WIDTH, 1), 0);
    const bool two = machine->board.hardware.module.units > 1;
    draw_wire(text, &trace, first, "RS", PIN_RS);
    draw_wire(text, &trace, first, "R/W", PIN_RW);
    draw_wire(text, &trace, first, two ? "E1" : "E", PIN_E1);
    if (two)
        draw_wire(text, &trace, first, "E2", PIN_E2);
    draw_data(text, &trace, first);
    draw_wire(text, &trace, first, "BF", PIN_BUSY);
    for (int i = first; i < trace.count; i++) {
        text_pad(text, LABEL_WIDTH + (i - first) * INTERVAL_WIDTH);
        text_printf(text, STYLE_DIM, "│%s", label_time(trace.edges[i + 1].ns - trace.edges[i].ns).s);
    }
    text_newline(text);
    if (board_busy(&machine->board, trace.unit) && machine->last.strobe.effect.outcome == OUTCOME_DROPPED) {
        const BusyCause *work = &machine->checker.units[trace.unit].protocol.work;
        text_printf(text, STYLE_ERROR, "Busy with %s for %s, of which %s are left.\n",
                    work->instruction ? instruction_name(work->instruction) : "its reset",
                    label_time(work->duration_ns).s,
                    label_time(machine->board.units[trace.unit].busy_until - machine->board.now_ns).s);
    }
    draw_violation(text, &trace, first, &machine->checker.bus.violation, width);
}
