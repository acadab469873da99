/* The timing diagram. It is not to scale: each interval has the same width, and its length under it. */
#include "view/views.h"

enum { MOST_INTERVALS = 32, INTERVAL_WIDTH = 8, LABEL_WIDTH = 4 };

typedef struct {
    uint64_t ns;
    Pins pins;
} Edge;

typedef struct {
    Edge edges[MOST_INTERVALS + 1];
    int count;
} Trace;

static void keep_edge(void *context, const Machine *machine) {
    Trace *trace = context;
    const Edge edge = {machine->board.now_ns, board_probe(&machine->board)};
    if (trace->count == MOST_INTERVALS)
        memmove(trace->edges, trace->edges + 1, (size_t)--trace->count * sizeof(Edge));
    trace->edges[trace->count++] = edge;
}

static void draw_wire(Text *text, const Trace *trace, int first, const char *name, int pin) {
    text_printf(text, STYLE_ACCENT, "%-*s", LABEL_WIDTH, name);
    for (int i = first; i < trace->count; i++) {
        const bool high = trace->edges[i].pins & pin;
        const bool changed = i && high != ((trace->edges[i - 1].pins & pin) != 0);
        text_put(text, STYLE_PLAIN, !changed ? "" : high ? "/" : "\\");
        text_repeat(text, STYLE_PLAIN, high ? "‾" : "_", INTERVAL_WIDTH - changed);
    }
    text_newline(text);
}

static void draw_data(Text *text, const Trace *trace, int first) {
    text_printf(text, STYLE_ACCENT, "%-*s", LABEL_WIDTH, "DB");
    for (int i = first; i < trace->count; i++) {
        const int db = trace->edges[i].pins & PIN_DB;
        const bool changed = i && db != (trace->edges[i - 1].pins & PIN_DB);
        if (changed || i == first) {
            text_put(text, STYLE_PLAIN, changed ? "X" : "=");
            text_printf(text, STYLE_BOLD, " %02X ", db);
        }
        text_repeat(text, STYLE_PLAIN, "=", INTERVAL_WIDTH - (changed || i == first ? 5 : 0));
    }
    text_newline(text);
}

static void draw_breach(Text *text, const Trace *trace, int first, const Breach *breach, int width) {
    if (!breach->limit_ns)
        return;
    const Label words = label_printf("%s: %s, limit %u ns", diag_info(breach->id)->name,
                                     label_time(breach->to_ns - breach->from_ns).s, breach->limit_ns);
    int from = trace->count, to = -1;
    for (int i = first; i < trace->count; i++)
        if (trace->edges[i].ns >= breach->from_ns && trace->edges[i].ns <= breach->to_ns) {
            from = MIN(from, i);
            to = i;
        }
    if (to < 0) {
        text_printf(text, STYLE_DIM, "Earlier, at %s: %s\n", label_instant((int64_t)breach->to_ns).s,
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
    Trace trace = {.count = 0};
    const uint64_t pulses = MIN(machine->pulses, MOST_INTERVALS / 2);
    timeline_walk(timeline, CLOCK_PULSES, machine->pulses - pulses, NULL, &(Probe){keep_edge, &trace}, NULL);
    trace.edges[trace.count].ns = machine->board.now_ns;
    const int first = MAX(trace.count - MAX((width - LABEL_WIDTH) / INTERVAL_WIDTH, 1), 0);
    const bool two = machine->board.hardware.module.units > 1;
    draw_wire(text, &trace, first, "RS", PIN_RS);
    draw_wire(text, &trace, first, "R/W", PIN_RW);
    draw_wire(text, &trace, first, two ? "E1" : "E", PIN_E1);
    if (two)
        draw_wire(text, &trace, first, "E2", PIN_E2);
    draw_data(text, &trace, first);
    for (int i = first; i < trace.count; i++) {
        text_pad(text, LABEL_WIDTH + (i - first) * INTERVAL_WIDTH);
        text_printf(text, STYLE_DIM, "│%s", label_time(trace.edges[i + 1].ns - trace.edges[i].ns).s);
    }
    text_newline(text);
    draw_breach(text, &trace, first, &machine->checker.bus.breach, width);
}
