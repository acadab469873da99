/* Searching a run, an instruction at a time, for a value that changes and for a place that is reached. */
#include "firmware/state.h"

#include "symbols/arrivals.h"
#include "symbols/expression.h"

#include <stdlib.h>

/* A place counts as one that sends if it does so in the rest of this run, or at least this soon after it is
 * reached. */
#define SCOUTED_NS (150 * MS)
/* A value that takes several instructions to write gets this long to become whole. */
#define LONGEST_WRITE_NS (2 * MS)
enum { RECENT = 16, WIDEST_NUMBER = 8, SHOWN_BEFORE_CHANGE = 12, LONGEST_SHOWN = 40 };

typedef struct {
    Label name;
    uint32_t line;
    uint8_t *marks; /* a byte for each word of flash */
} Arrivals;

typedef struct {
    const Trap *trap;
    const uint8_t *marks;
    /* For a watched value: its text, the addresses that it comes from, and their bytes. */
    Buffer text, footprint, bytes;
    bool is_changing, is_whole;
    Calls writer;
    uint64_t written_ns;
} Hunt;

typedef struct {
    Firmware *firmware;
    Mcu *mcu;
    const CodeMap *map;
    Hunt *hunts;
    size_t count;
    uint32_t recent[RECENT]; /* a ring of the last instructions */
    size_t steps;
    bool has_written; /* the last instruction may have */
    bool has_watch, is_changing, has_stopped;
    uint64_t passed_ns; /* the instruction at this moment has been looked at */
} Search;

static const uint8_t *find_marks(Firmware *firmware, const Trap *trap) {
    const CodeMap *map = lines_viewpoint(firmware->target.lines).map;
    const uint8_t *merged = lines_marks(firmware->target.lines);
    for (size_t i = 0; i < BUFFER_COUNT(&firmware->arrivals, Arrivals); i++) {
        const Arrivals *known = &BUFFER_ITEMS(&firmware->arrivals, Arrivals)[i];
        if (known->line == trap->line && strcmp(known->name.s, trap->name) == 0)
            return known->marks;
    }
    const Arrivals found = {label_printf("%s", trap->name), trap->line, mem_zeroed(map->word_count + 1)};
    bool has_any = false;
    arrivals_mark(map, trap->name, trap->line, found.marks);
    for (size_t word = 0; word < map->word_count; word++)
        has_any |= found.marks[word] && flow_at(map->image, (uint32_t)(2 * word)).kind != FLOW_PLAIN;
    /* A call that was merged with another line's has no instruction of its own. */
    for (size_t word = 0; merged && !has_any && word < map->word_count; word++)
        found.marks[word] = found.marks[word] || merged[word] & MARK_WAY_MATTERS;
    buffer_add(&firmware->arrivals, &found, sizeof found);
    return found.marks;
}

void traps_free(Firmware *firmware) {
    for (size_t i = 0; i < BUFFER_COUNT(&firmware->arrivals, Arrivals); i++)
        free(BUFFER_ITEMS(&firmware->arrivals, Arrivals)[i].marks);
    buffer_free(&firmware->arrivals);
}

static const Scope *scope_of_place(Firmware *firmware, const Trap *place) {
    const CodeMap *map = lines_viewpoint(firmware->target.lines).map;
    const uint8_t *marks = find_marks(firmware, place);
    for (size_t word = 0; word < map->word_count; word++) {
        const CodeChain chain =
            marks[word] ? code_map_chain(map, (uint32_t)(2 * word)) : (CodeChain){.count = 0};
        for (size_t i = 0; i < chain.count; i++)
            if (place->line ? chain.lines[i].line == place->line && code_line_is_own(chain.lines[i])
                            : chain.lines[i].function && strcmp(chain.lines[i].function, place->name) == 0)
                return chain.scopes[i];
    }
    return NULL;
}

bool firmware_check_expression(Firmware *firmware, const Trap *place, Standpoint from, Span expression,
                               Error *error) {
    const int length = (int)MIN(span_length(expression), 60);
    Viewpoint view;
    Value value;
    bool holds;
    if (!inspect_look(firmware, from, &view, error))
        return false;
    view.mcu = NULL;
    view.scope = place && place->name ? scope_of_place(firmware, place) : view.scope;
    if (place)
        return expression_holds(&view, expression, &holds, error);
    if (!expression_evaluate(&view, expression, &value, error))
        return false;
    if (view.has_used_local)
        return FAIL(error,
                    "%.*s is a local, which has no fixed place to watch. Use `break LINE if ...` for it.",
                    length, expression.at);
    view.scope = NULL;
    return expression_evaluate(&view, expression, &value, error);
}

static void read_value(const Search *search, Hunt *hunt) {
    Viewpoint view = lines_viewpoint(search->firmware->target.lines);
    Value value;
    Error ignored;
    view.mcu = search->mcu;
    view.footprint = &hunt->footprint;
    hunt->text = (Buffer){0};
    hunt->footprint.length = hunt->bytes.length = 0;
    if (expression_evaluate(&view, span_of(hunt->trap->watched), &value, &ignored))
        value_print(&view, &value, &hunt->text);
    else
        buffer_printf(&hunt->text, "<no value>");
    for (size_t i = 0; i < BUFFER_COUNT(&hunt->footprint, uint32_t); i++)
        buffer_add_byte(&hunt->bytes,
                        mcu_peek(search->mcu, BUFFER_ITEMS(&hunt->footprint, uint32_t)[i] - RAM_BASE));
    hunt->is_changing = hunt->is_whole = false;
}

static bool has_changed(const Search *search, const Hunt *hunt) {
    for (size_t i = 0; i < hunt->bytes.length; i++)
        if (mcu_peek(search->mcu, BUFFER_ITEMS(&hunt->footprint, uint32_t)[i] - RAM_BASE) !=
            (uint8_t)hunt->bytes.data[i])
            return true;
    return false;
}

/* A number is whole at the next branch or line. Anything larger is whole once the user's line is left. */
static bool is_whole(const Search *search, const Hunt *hunt, uint32_t pc) {
    Lines *lines = search->firmware->target.lines;
    const CodeWord *word = code_map_word(search->map, pc),
                   *writing = code_map_word(search->map, hunt->writer.addresses[0]);
    Calls calls;
    if (mcu_now_ns(search->mcu) > hunt->written_ns + LONGEST_WRITE_NS)
        return true;
    mcu_calls(search->mcu, &calls);
    if (hunt->bytes.length <= WIDEST_NUMBER && writing->file && writing->file->owner == OWNER_USER)
        return calls.count <= hunt->writer.count &&
               (word->line != writing->line || flow_at(search->map->image, pc).kind > FLOW_STORE);
    const CallSite *site = lines_site(lines, &hunt->writer);
    const Frame *own = site ? site->place : NULL;
    if (!own || calls.count - 1 != own->depth)
        return calls.count - 1 < (own ? own->depth : hunt->writer.count - 1);
    const CodeChain chain = code_map_chain(search->map, pc);
    bool is_on_line = false;
    for (size_t i = 0; i < chain.count; i++)
        is_on_line |= chain.lines[i].line == own->line && code_line_is_own(chain.lines[i]);
    return !is_on_line && flow_at(search->map->image, pc).kind != FLOW_PLAIN;
}

static uint32_t recent_pc(const Search *search, size_t back) {
    return search->recent[(search->steps - 1 - back) % RECENT];
}

/* Where the last branch before the last instruction went, or as far back as is known. */
static uint32_t recent_way(const Search *search) {
    size_t back = 0;
    for (; back + 1 < MIN(search->steps, RECENT); back++) {
        const Flow flow = flow_at(search->map->image, recent_pc(search, back + 1));
        if ((flow.kind == FLOW_JUMP    ? flow.target
             : flow.kind <= FLOW_STORE ? flow.next
                                       : 0) != recent_pc(search, back))
            break;
    }
    return recent_pc(search, back);
}

static bool follow_value(Search *search, Hunt *hunt, uint32_t pc) {
    if (!hunt->is_changing && search->has_written && has_changed(search, hunt)) {
        Calls *writer = &hunt->writer;
        mcu_calls(search->mcu, writer);
        /* An interrupt may have broken in since the write. */
        if (writer->count > 1 &&
            writer->addresses[1] ==
                (flow_at(search->map->image, recent_pc(search, 0)).next | CALL_WAS_INTERRUPTED)) {
            memmove(writer->addresses, writer->addresses + 1, --writer->count * sizeof(uint32_t));
            memmove(writer->ways, writer->ways + 1, writer->count * sizeof(uint32_t));
        }
        writer->addresses[0] = recent_pc(search, 0);
        writer->ways[0] = recent_way(search);
        hunt->written_ns = mcu_now_ns(search->mcu);
        hunt->is_changing = search->is_changing = true;
    }
    return hunt->is_whole = hunt->is_changing && is_whole(search, hunt, pc);
}

static bool is_marked(const Search *search, const Hunt *hunt, uint32_t pc) {
    return hunt->marks && pc / 2 < search->map->word_count && hunt->marks[pc / 2];
}

static bool step(void *context, uint32_t pc) {
    Search *search = context;
    bool stops = false;
    for (Hunt *hunt = search->hunts; hunt < search->hunts + search->count; hunt++)
        stops |= hunt->trap->watched
                     ? (search->has_written || search->is_changing) && follow_value(search, hunt, pc)
                     : is_marked(search, hunt, pc) && mcu_now_ns(search->mcu) != search->passed_ns;
    search->has_written = search->has_watch && flow_writes_ram(search->map->image, pc);
    search->recent[search->steps++ % RECENT] = pc;
    return search->has_stopped = stops;
}

/* Of a long value, the part where it has changed. */
static Label excerpt(const Buffer *text, const Buffer *other) {
    const char *at = buffer_string(text);
    size_t same = 0;
    while (MAX(text->length, other->length) > LONGEST_SHOWN && at[same] &&
           at[same] == buffer_string(other)[same])
        same++;
    at += same - MIN(same, SHOWN_BEFORE_CHANGE);
    return label_printf("%s%.*s%s", at > buffer_string(text) ? "..." : "", LONGEST_SHOWN, at,
                        strlen(at) > LONGEST_SHOWN ? "..." : "");
}

static bool catch_change(const Search *search, Hunt *hunt, Catch *caught) {
    Buffer before = hunt->text;
    read_value(search, hunt);
    const bool differs = strcmp(buffer_string(&before), buffer_string(&hunt->text)) != 0;
    caught->site = lines_site(search->firmware->target.lines, &hunt->writer);
    caught->before = excerpt(&before, &hunt->text);
    caught->after = excerpt(&hunt->text, &before);
    buffer_free(&before);
    return differs;
}

static bool catch_arrival(const Search *search, Hunt *hunt, Catch *caught) {
    Firmware *firmware = search->firmware;
    const Trap *trap = hunt->trap;
    const CallSite *site = caught->site = firmware_site_at(firmware, caught->ns);
    if (site && !site_find(site, trap->name, trap->line))
        return false;
    if (MAX(firmware->scouted_ns, firmware->rig.live.taped_ns) < caught->ns + SCOUTED_NS) {
        firmware->scouted_ns =
            MAX(caught->ns + 2 * SCOUTED_NS, MIN(firmware->allowed_ns, caught->ns + USUAL_RUN_NS));
        past_go_to(&firmware->past, &firmware->rig.live, firmware->scouted_ns);
        past_go_to(&firmware->past, &firmware->rig.live, caught->ns);
    }
    hunt->marks = lines_have_sent(firmware->target.lines, trap->name, trap->line) ? NULL : hunt->marks;
    return hunt->marks;
}

/* Where the run has stopped, with no stepper. Returns whether the search is over. */
static bool report(Search *search, Catcher *catcher, void *context) {
    const uint32_t pc = mcu_frame(search->mcu, 0).pc;
    const uint64_t ns = search->firmware->rig.live.ns;
    const bool is_new = search->has_stopped && mcu_now_ns(search->mcu) != search->passed_ns;
    bool is_over = false;
    search->passed_ns = search->has_stopped ? mcu_now_ns(search->mcu) : search->passed_ns;
    search->is_changing = false;
    for (Hunt *hunt = search->hunts; hunt < search->hunts + search->count; hunt++) {
        Catch caught = {.number = hunt->trap->number, .ns = ns};
        const bool is_caught =
            hunt->trap->watched
                ? (hunt->is_whole || follow_value(search, hunt, pc)) && catch_change(search, hunt, &caught)
                : is_new && is_marked(search, hunt, pc) && catch_arrival(search, hunt, &caught);
        is_over = is_over || (is_caught && catcher(context, &caught));
        search->is_changing |= hunt->is_changing;
    }
    return is_over;
}

uint64_t firmware_search(Firmware *firmware, const Trap *traps, size_t count, TimeSpan stretch,
                         Catcher *catcher, void *context) {
    const uint64_t to_ns = stretch.to_ns;
    Live *live = &firmware->rig.live;
    if (firmware->stage != STAGE_LIVE)
        return to_ns;
    Search search = {firmware, live->breadboard.mcu, lines_viewpoint(live->setup.lines).map,
                     mem_zeroed((count + 1) * sizeof(Hunt)), .passed_ns = UINT64_MAX};
    for (size_t i = 0; i < count; i++)
        if (traps[i].watched || !lines_have_sent(live->setup.lines, traps[i].name, traps[i].line))
            search.hunts[search.count++] =
                (Hunt){&traps[i], .marks = traps[i].watched ? NULL : find_marks(firmware, &traps[i])};
    if (search.count) {
        past_go_to(&firmware->past, live, stretch.from_ns);
        search.passed_ns = stretch.resumes ? mcu_now_ns(search.mcu) : UINT64_MAX;
        inspect_pass_start_up(firmware);
    }
    for (size_t i = 0; i < search.count; i++)
        if (search.hunts[i].trap->watched) {
            read_value(&search, &search.hunts[i]);
            search.has_watch = true;
        }
    for (bool is_over = !search.count; !is_over && (live->ns < to_ns || search.is_changing);) {
        search.has_stopped = false;
        mcu_set_stepper(search.mcu, step, &search);
        if (live->ns < to_ns)
            live_run_slice(live, to_ns);
        else
            live_run(live, live->ns + LONGEST_WRITE_NS);
        mcu_set_stepper(search.mcu, NULL, NULL);
        is_over = report(&search, catcher, context);
    }
    for (Hunt *hunt = search.hunts; hunt < search.hunts + search.count; hunt++) {
        buffer_free(&hunt->text);
        buffer_free(&hunt->footprint);
        buffer_free(&hunt->bytes);
    }
    free(search.hunts);
    return search.count ? MAX(live->ns, to_ns) : to_ns;
}
