#include "debug/settle.h"

#include "lcd/glass.h"
#include "sim/expect.h"

#include <stdlib.h>

#define STANDS_NS (100 * MS)
/* A finished picture that is up for this long is no step of a redraw. */
#define RESTS_NS (40 * MS)
/* A glass that neither rests nor repeats itself is judged after this long, or later if its text only grows.
 */
#define LONGEST_REDRAW_NS (500 * MS)
#define LONGEST_GROWTH_NS (2 * SECOND)
/* How far into a pause the glass is judged, so that the last transfer has been carried out. */
#define INTO_PAUSE_NS (2 * MS)

typedef struct {
    int16_t codes[MODULE_MAX_ROWS * MODULE_MAX_COLUMNS];
} Cells;

/* A picture, and the longest pause in the traffic while it was up. */
typedef struct {
    Cells cells;
    uint64_t shown_ns, pause_ns, judged_ns;
    bool holds;
} Sight;

typedef struct {
    Debugger *debugger;
    const Op *check;
    Sight sight;       /* that is up */
    uint64_t since_ns; /* when it came up */
    uint64_t now_ns;   /* of the last transfer, or of the end of the last look */
    bool holds, is_interrupted;
    Player player;
} Eye;

static Cells read_cells(const Board *board) {
    Cells cells = {{0}};
    const Module *module = &board->hardware.module;
    for (int i = 0; i < module->rows * module->columns; i++) {
        const int code = glass_code(board, (Position){i / module->columns, i % module->columns});
        cells.codes[i] = (int16_t)(code == GLASS_NO_CODE ? ' ' : code);
    }
    return cells;
}

static bool are_same(const Cells *one, const Cells *other) {
    return memcmp(one, other, sizeof *one) == 0;
}

static bool only_fills(const Cells *before, const Cells *after) {
    for (size_t i = 0; i < COUNT_OF(before->codes); i++)
        if (before->codes[i] != after->codes[i] && before->codes[i] != ' ')
            return false;
    return true;
}

/* Runs the copy to its next transfer, and returns the time of that; or `until_ns`, if none has come by then.
 */
static uint64_t next_transfer(Eye *eye, uint64_t until_ns) {
    Debugger *debugger = eye->debugger;
    const Listener *listener = &debugger->listener;
    const Board *board = &eye->player.machine.board;
    Error ignored;
    Tick tick = {0};
    while (board->now_ns < until_ns) {
        if (timeline_next(&debugger->timeline, &eye->player, &tick)) {
            timeline_replay(&debugger->timeline, &eye->player, &tick);
            if (tick.happened & TICK_TRANSFER)
                return board->now_ns;
            continue;
        }
        feed_allow(debugger->feed, board->now_ns, until_ns, false);
        eye->is_interrupted |= listener->go_on && !listener->go_on(listener->context);
        if (eye->is_interrupted || (feed_more(debugger->feed, &ignored) != READ_OK &&
                                    !timeline_next(&debugger->timeline, &eye->player, &tick)))
            break;
    }
    return until_ns;
}

/* Of pauses that are much alike, the first is kept, so that the run goes on no further than it must. */
static void offer_pause(Sight *sight, uint64_t pause_ns, uint64_t judged_ns, bool holds) {
    if (pause_ns > 2 * sight->pause_ns || !sight->judged_ns) {
        sight->pause_ns = pause_ns;
        sight->judged_ns = judged_ns;
        sight->holds = holds;
    }
}

/* Keeps the longest showing of each picture. Returns whether this one has been up before. */
static bool add_finished(Buffer *finished, const Sight *sight) {
    Sight *known = BUFFER_ITEMS(finished, Sight);
    for (size_t i = 0; i < BUFFER_COUNT(finished, Sight); i++)
        if (are_same(&known[i].cells, &sight->cells)) {
            known[i].shown_ns = MAX(known[i].shown_ns, sight->shown_ns);
            offer_pause(&known[i], sight->pause_ns, sight->judged_ns, sight->holds);
            return true;
        }
    buffer_add(finished, sight, sizeof *sight);
    return false;
}

/* Goes on to the next transfer. Returns whether the picture is over, or has stood; `past` is then that
 * picture. */
static bool watch(Eye *eye, Sight *past) {
    const Machine *machine = &eye->player.machine;
    const uint64_t from_ns = eye->now_ns, to_ns = next_transfer(eye, MAX(eye->since_ns + STANDS_NS, from_ns));
    const Cells cells = read_cells(&machine->board);
    const bool is_first = from_ns == eye->debugger->timeline.now.machine.board.now_ns;
    offer_pause(&eye->sight, to_ns - from_ns,
                from_ns + (is_first ? 0 : MIN((to_ns - from_ns) / 2, INTO_PAUSE_NS)), eye->holds);
    eye->now_ns = to_ns;
    eye->holds = expect_holds(machine, eye->check, NULL);
    if (are_same(&cells, &eye->sight.cells) && to_ns - eye->since_ns < STANDS_NS)
        return false;
    *past = eye->sight;
    past->shown_ns = to_ns - eye->since_ns;
    eye->sight = (Sight){.cells = cells};
    eye->since_ns = to_ns;
    return true;
}

static size_t count_filled(const Cells *cells) {
    size_t count = 0;
    for (size_t i = 0; i < COUNT_OF(cells->codes); i++)
        count += cells->codes[i] != ' ';
    return count;
}

/* The one that is up longest. Of those that are up for much the same time, it is the first of the fullest. */
static const Sight *choose_sight(const Sight *sights, size_t count) {
    const Sight *longest = sights, *best = NULL;
    for (const Sight *sight = sights; sight < sights + count; sight++)
        longest = sight->shown_ns > longest->shown_ns ? sight : longest;
    for (const Sight *sight = sights; sight < sights + count; sight++)
        if (3 * sight->shown_ns >= 2 * longest->shown_ns &&
            (!best || count_filled(&sight->cells) > count_filled(&best->cells)))
            best = sight;
    return best ? best : longest;
}

static Sight look(Eye *eye) {
    const uint64_t start_ns = eye->now_ns;
    Buffer finished = {0};
    Sight seen = {.shown_ns = 0};
    bool has_ended = false; /* a redraw */
    do {
        while (!watch(eye, &seen))
            continue;
        if (seen.shown_ns < STANDS_NS && !only_fills(&seen.cells, &eye->sight.cells))
            has_ended |= add_finished(&finished, &seen) || seen.shown_ns >= RESTS_NS;
    } while (seen.shown_ns < STANDS_NS && eye->now_ns - start_ns < (has_ended         ? STANDS_NS
                                                                    : finished.length ? LONGEST_REDRAW_NS
                                                                                      : LONGEST_GROWTH_NS));
    if (seen.shown_ns < STANDS_NS && finished.length)
        seen = *choose_sight(BUFFER_ITEMS(&finished, Sight), BUFFER_COUNT(&finished, Sight));
    buffer_free(&finished);
    return seen;
}

uint64_t settle_find(Debugger *debugger, const Op *check, uint64_t patience_ns) {
    const Machine *machine = &debugger->timeline.now.machine;
    const uint64_t start_ns = machine->board.now_ns;
    Eye *eye = mem_zeroed(sizeof *eye);
    eye->debugger = debugger;
    eye->check = check;
    eye->sight.cells = read_cells(&machine->board);
    eye->since_ns = MIN(machine->last.strobe.pulse.fall_ns, start_ns);
    eye->now_ns = start_ns;
    eye->holds = expect_holds(machine, check, NULL);
    eye->player = debugger->timeline.now;
    Sight seen = look(eye);
    while (!seen.holds && patience_ns && eye->now_ns - start_ns <= patience_ns && !eye->is_interrupted)
        seen = look(eye);
    free(eye);
    return seen.judged_ns;
}
