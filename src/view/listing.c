/* The listing of a script or a capture, and the history of transfers. */
#include "view/views.h"

#include "script/lexer.h"
#include "view/describe.h"

#include <inttypes.h>

/* How far a capture's listing looks each way. Busy polls can make one line of hundreds of transfers. */
enum { CAPTURE_REACH = 2000, POLLS_PER_LINE = 64 };

static void add_place(const Window *window, uint64_t place) {
    if (window->places)
        buffer_add(window->places, &place, sizeof place);
}

static void list_script(Text *text, const Timeline *timeline, const Breakpoints *breakpoints, Window window) {
    const Program *program = &timeline->programs[TRACK_LOADED];
    const Cursor *cursor = &timeline->now.machine.cursors[TRACK_LOADED];
    const uint32_t lines = program->lines;
    Op next = {.line = lines + 1};
    if (cursor->offset < program->ready)
        program_read(program, cursor->offset, &next);
    const uint32_t current = next.line ? next.line : lines + 1;
    const int64_t wanted = MIN((int64_t)current - window.before, (int64_t)lines + 2 - window.count);
    uint32_t first =
        window.first_line ? window.first_line : (uint32_t)MAX(wanted, (int64_t)program->lines_dropped + 1);
    /* The words of the step that has just run stay in view, as they are what the glass shows. */
    const Narration narration = timeline_narration(timeline);
    Op said = {0};
    if (narration.to)
        program_read(program, narration.from, &said);
    const bool pins = window.places && window.count > 1 && said.line && said.line < first;
    first += pins && first + 1 > current ? 0 : pins;
    for (uint32_t shown = 0; shown < (uint32_t)window.count && first + shown - pins <= lines + 1; shown++) {
        const uint32_t line = pins && !shown ? said.line : first + shown - pins;
        add_place(&window, line <= lines ? line : 0);
        const Span source = program_line(program, line);
        Lexer lexer;
        Error ignored;
        for (lexer_start(&lexer, source, &ignored); !lexer_done(&lexer);)
            lexer_take(&lexer);
        const Breakpoint *stop = breakpoints_on_line(breakpoints, line);
        text_printf(text, STYLE_ERROR, "%s", stop ? label_printf("●%-2u", stop->number).s : "   ");
        text_put(text, STYLE_GOOD, line == current ? "▶" : " ");
        text_put(text, STYLE_DIM, line > lines ? "      (end)" : label_printf("%4" PRIu32 "  ", line).s);
        lexer.start = lexer.start < source.end && *lexer.start == ';' && lexer.start > source.at &&
                              lexer.start[-1] == ')'
                          ? source.end
                          : lexer.start;
        text_add(text,
                 line == said.line               ? STYLE_SAY
                 : line == current && !said.line ? STYLE_BOLD
                                                 : STYLE_PLAIN,
                 source.at, (size_t)(lexer.start - source.at));
        text_add(text, STYLE_DIM, lexer.start, (size_t)(source.end - lexer.start));
        if (line == current && cursor->item)
            text_printf(text, STYLE_GOOD, "  (%" PRIu32 "%s sent)", cursor->item,
                        op_is_in(next.kind, OPS_ROUTINES) ? "" : label_printf(" of %zu", next.size).s);
        if (line == current && cursor->depth)
            text_printf(text, STYLE_GOOD, "  (%" PRIu64 " to go)", cursor->loops[cursor->depth - 1].left);
        text_newline(text);
    }
}

/* A line of a capture's listing: one transfer, or a run of status reads. */
typedef struct {
    Record record;
    uint64_t first;
} Entry;

static void add_entry(Buffer *entries, const Record *record) {
    const size_t count = BUFFER_COUNT(entries, Entry);
    Entry *last = count ? &BUFFER_ITEMS(entries, Entry)[count - 1] : NULL;
    if (last && record_instruction(record) == INSTRUCTION_STATUS &&
        record_instruction(&last->record) == INSTRUCTION_STATUS)
        last->record = *record;
    else
        buffer_add(entries, &(Entry){*record, record->number}, sizeof(Entry));
}

static void draw_entry(Text *text, const Entry *entry, const Breakpoints *breakpoints, bool current) {
    const Record *record = &entry->record;
    text_put(text, STYLE_GOOD, current ? "▶" : " ");
    const Label time = label_instant((int64_t)record->strobe.pulse.fall_ns);
    text_put(text, STYLE_ERROR, breakpoints_on_transfer(breakpoints, entry->first) ? "●" : " ");
    text_pad(text, 13 - text_width(time.s));
    text_put(text, STYLE_DIM, time.s);
    text_put(text, STYLE_PLAIN, record->number < 1000 ? "" : " ");
    describe_record(text, record);
    if (entry->first != record->number)
        text_printf(text, STYLE_DIM, " (%" PRIu64 " polls)", record->number - entry->first + 1);
    text_newline(text);
}

static void list_capture(Text *text, const Timeline *timeline, const Breakpoints *breakpoints,
                         Window window) {
    const uint64_t next = timeline->now.machine.transfers + 1,
                   now = (window.transfer ? window.transfer : next) - 1;
    const uint64_t reach = MIN((uint64_t)window.count * POLLS_PER_LINE, CAPTURE_REACH);
    Buffer entries = {0};
    Player player;
    Tick tick = {0};
    size_t current = SIZE_MAX;
    timeline_place(timeline, &player, CLOCK_TRANSFERS, now - MIN(now, reach));
    while (player.machine.transfers - MIN(player.machine.transfers, now) < CAPTURE_REACH &&
           timeline_next(timeline, &player, &tick)) {
        timeline_replay(timeline, &player, &tick);
        if (!(tick.happened & TICK_TRANSFER) || player.machine.transfers + reach < now)
            continue;
        add_entry(&entries, &player.machine.last);
        if (player.machine.transfers == now + 1)
            current = BUFFER_COUNT(&entries, Entry) - 1;
        if (current != SIZE_MAX && BUFFER_COUNT(&entries, Entry) > current + (size_t)window.count)
            break;
    }
    const size_t count = BUFFER_COUNT(&entries, Entry);
    current = MIN(current, count);
    const size_t first =
        (size_t)MAX(MIN((int64_t)current - window.before, (int64_t)count + 1 - window.count), 0);
    for (size_t i = first; i < first + (size_t)window.count && i < count; i++)
        add_place(&window, BUFFER_ITEMS(&entries, Entry)[i].first);
    for (size_t i = first; i < first + (size_t)window.count && i <= count; i++)
        if (i < count)
            draw_entry(text, &BUFFER_ITEMS(&entries, Entry)[i], breakpoints,
                       BUFFER_ITEMS(&entries, Entry)[i].first <= next &&
                           next <= BUFFER_ITEMS(&entries, Entry)[i].record.number);
        else
            text_printf(text, STYLE_DIM, "%s (end)\n",
                        i == current && player.machine.transfers < next ? "▶" : " ");
    buffer_free(&entries);
}

void view_listing(Text *text, const Timeline *timeline, const Breakpoints *breakpoints, Window window) {
    const Frame *frame = window.frame;
    if (frame_has_text(frame) && !window.transfer)
        view_source(text, frame, breakpoints, window);
    else if (timeline->programs[TRACK_LOADED].source.goes_by_transfers)
        list_capture(text, timeline, breakpoints, window);
    else
        list_script(text, timeline, breakpoints, window);
}

static void history_line(void *context, const Machine *machine, const Tick *tick) {
    Text *text = context;
    if (!(tick->happened & TICK_TRANSFER))
        return;
    text_printf(text, STYLE_DIM, "%11s ", label_instant((int64_t)machine->last.strobe.pulse.fall_ns).s);
    describe_record(text, &machine->last);
    if (place_frame(&machine->checker.here))
        text_printf(text, STYLE_DIM, "  (%s)", frame_label(machine->checker.here.site->listed).s);
    else if (tick->track == TRACK_TYPED ? tick->op.line : machine->checker.here.line)
        text_printf(text, STYLE_DIM, "  (%s)",
                    tick->track == TRACK_TYPED ? "typed" : label_printf("line %" PRIu32, tick->op.line).s);
    text_newline(text);
}

void view_history(Text *text, const Timeline *timeline, uint64_t count) {
    const uint64_t now = timeline->now.machine.transfers;
    timeline_walk(timeline, CLOCK_TRANSFERS, now - MIN(now, count), history_line, NULL, text);
    if (!now)
        text_put(text, STYLE_PLAIN, "There has been no transfer yet.\n");
    if (timeline->end_transfers > now)
        text_printf(text, STYLE_DIM, "%" PRIu64 " more lie ahead: `step` goes through them again.\n",
                    timeline->end_transfers - now);
}
