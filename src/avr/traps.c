/* Searching a run, an instruction at a time, for a value that changes and for a place that is reached. */
#include "avr/state.h"

#include "symbols/arrivals.h"
#include "symbols/expression.h"

#include <stdlib.h>

/* A value that takes several instructions to write gets this long to become whole. */
#define LONGEST_WRITE_NS (2 * MS)
enum { RECENT = 16, WIDEST_NUMBER = 8 };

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
    const Look *look;
    Lines *lines;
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

static const uint8_t *find_marks(AvrTarget *avr, const Trap *trap) {
    const CodeMap *map = lines_viewpoint(avr->lines).map;
    const uint8_t *merged = lines_marks(avr->lines);
    for (size_t i = 0; i < BUFFER_COUNT(&avr->arrivals, Arrivals); i++) {
        const Arrivals *known = &BUFFER_ITEMS(&avr->arrivals, Arrivals)[i];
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
    buffer_add(&avr->arrivals, &found, sizeof found);
    return found.marks;
}

void avr_free_traps(AvrTarget *avr) {
    for (size_t i = 0; i < BUFFER_COUNT(&avr->arrivals, Arrivals); i++)
        free(BUFFER_ITEMS(&avr->arrivals, Arrivals)[i].marks);
    buffer_free(&avr->arrivals);
}

static const Scope *scope_of_place(AvrTarget *avr, const Trap *place) {
    const CodeMap *map = lines_viewpoint(avr->lines).map;
    const uint8_t *marks = find_marks(avr, place);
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

bool avr_check_expression(const Look *look, const Trap *place, const Frame *frame, Span expression,
                          Error *error) {
    const int length = (int)MIN(span_length(expression), 60);
    Viewpoint view = avr_viewpoint(look, frame);
    Value value;
    bool holds;
    view.mcu = NULL;
    view.scope = place && place->name ? scope_of_place(avr_target(look->target), place) : view.scope;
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
    Viewpoint view = lines_viewpoint(search->lines);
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
    const CodeWord *word = code_map_word(search->map, pc),
                   *writing = code_map_word(search->map, hunt->writer.addresses[0]);
    Calls calls;
    if (mcu_now_ns(search->mcu) > hunt->written_ns + LONGEST_WRITE_NS)
        return true;
    mcu_calls(search->mcu, &calls);
    if (hunt->bytes.length <= WIDEST_NUMBER && writing->file && writing->file->owner == OWNER_USER)
        return calls.count <= hunt->writer.count &&
               (word->line != writing->line || flow_at(search->map->image, pc).kind > FLOW_STORE);
    const CallSite *site = target_site(search->look->target, &hunt->writer);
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
    return hunt->marks && !hunt->trap->is_dropped && pc / 2 < search->map->word_count && hunt->marks[pc / 2];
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

static bool catch_change(const Search *search, Hunt *hunt, Catch *caught) {
    Buffer before = hunt->text;
    read_value(search, hunt);
    const bool differs = strcmp(buffer_string(&before), buffer_string(&hunt->text)) != 0;
    caught->site = target_site(search->look->target, &hunt->writer);
    catch_set_change(caught, buffer_string(&before), buffer_string(&hunt->text));
    buffer_free(&before);
    return differs;
}

static bool catch_arrival(const Search *search, const Hunt *hunt, Catch *caught) {
    caught->site = target_present_site(search->look->target, search->look->runner);
    return !caught->site || site_find(caught->site, hunt->trap->name, hunt->trap->line);
}

/* Where the run has stopped, with no stepper. Returns whether the search is over. */
static bool report(Search *search, Catcher *catcher, void *context) {
    const uint32_t pc = mcu_frame(search->mcu, 0).pc;
    const uint64_t ns = *search->look->ns;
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

uint64_t avr_search(const Look *look, const Hunting *hunting) {
    const uint64_t to_ns = hunting->stretch.to_ns;
    AvrTarget *avr = avr_target(look->target);
    Search search = {look,
                     avr->lines,
                     avr_mcu(look->runner),
                     lines_viewpoint(avr->lines).map,
                     mem_zeroed(hunting->count * sizeof(Hunt)),
                     .count = hunting->count};
    for (size_t i = 0; i < search.count; i++) {
        const Trap *trap = &hunting->traps[i];
        search.hunts[i] = (Hunt){trap, .marks = trap->watched ? NULL : find_marks(avr, trap)};
    }
    search.passed_ns = hunting->stretch.resumes ? mcu_now_ns(search.mcu) : UINT64_MAX;
    avr_pass_start_up(look);
    for (size_t i = 0; i < search.count; i++)
        if (search.hunts[i].trap->watched) {
            read_value(&search, &search.hunts[i]);
            search.has_watch = true;
        }
    for (bool is_over = false; !is_over && (*look->ns < to_ns || search.is_changing);) {
        search.has_stopped = false;
        mcu_set_stepper(search.mcu, step, &search);
        if (*look->ns < to_ns)
            look->run_slice(look->context, to_ns);
        else
            look->run(look->context, *look->ns + LONGEST_WRITE_NS);
        mcu_set_stepper(search.mcu, NULL, NULL);
        is_over = report(&search, hunting->catcher, hunting->context);
    }
    for (Hunt *hunt = search.hunts; hunt < search.hunts + search.count; hunt++) {
        buffer_free(&hunt->text);
        buffer_free(&hunt->footprint);
        buffer_free(&hunt->bytes);
    }
    free(search.hunts);
    return MAX(*look->ns, to_ns);
}
