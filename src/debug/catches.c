#include "debug/catches.h"

#include <stdlib.h>

#define SEARCHED_AT_ONCE_NS (100 * MS)

static bool is_at_moment(const Catches *catches, const Machine *machine) {
    return catches->moment.is_set && catches->moment.machine_ns == machine->board.now_ns;
}

uint64_t catches_now_ns(const Catches *catches, const Machine *machine) {
    return is_at_moment(catches, machine) ? catches->moment.ns : machine->board.now_ns;
}

const CallSite *catches_site(const Catches *catches, const Machine *machine) {
    return is_at_moment(catches, machine) ? catches->moment.site : NULL;
}

/* Returns whether they are the same as before. */
static bool list_traps(Catches *catches, const Breakpoints *all) {
    Buffer traps = {0};
    for (size_t i = 0; all->firmware && i < breakpoints_count(all); i++) {
        const Breakpoint *point = breakpoints_at(all, i);
        const bool is_place = point->kind == BREAK_SITE;
        if (!point->disabled && (is_place || point->kind == WATCH_VALUE || point->kind == BREAK_TRUTH))
            buffer_add(
                &traps,
                &(Trap){point->number, is_place ? NULL : point->name.s, point->name.s, point->line, false},
                sizeof(Trap));
    }
    bool is_same = traps.length == catches->traps.length;
    for (size_t i = 0; is_same && i < BUFFER_COUNT(&traps, Trap); i++)
        is_same = BUFFER_ITEMS(&traps, Trap)[i].number == BUFFER_ITEMS(&catches->traps, Trap)[i].number;
    buffer_free(&catches->traps);
    catches->traps = traps;
    return is_same;
}

static void search_again(Catches *catches, uint64_t ns, bool resumes) {
    catches->searched_ns = ns;
    catches->resumes = resumes;
    catches->next.number = 0;
}

bool catches_begin(Catches *catches, const Breakpoints *all, const Machine *machine) {
    if (!list_traps(catches, all) || catches->tick != machine->ticks)
        search_again(catches, catches_now_ns(catches, machine), is_at_moment(catches, machine));
    return catches->traps.length;
}

typedef struct {
    Breakpoints *all;
    const Timeline *timeline; /* if the last is wanted; else NULL */
    uint64_t before_ns;
    Catch *found;
} Wanted;

static bool held_then(const Timeline *timeline, Breakpoint *point, uint64_t ns) {
    Player *player = mem_zeroed(sizeof *player);
    timeline_place(timeline, player, CLOCK_NS, ns + 1);
    if (player->machine.board.now_ns > ns && player->machine.ticks)
        timeline_place(timeline, player, CLOCK_TICKS, player->machine.ticks - 1);
    const bool holds = breakpoint_stops(point, &player->machine, false);
    free(player);
    return holds;
}

static bool take(void *context, const Catch *caught) {
    const Wanted *wanted = context;
    Breakpoint *point = breakpoints_numbered(wanted->all, caught->number);
    const bool has_check = point->condition.given && !point->condition.is_expression;
    if (caught->ns >= wanted->before_ns ||
        !breakpoint_values_hold(wanted->all, point, caught->ns, caught->site) ||
        (wanted->timeline && has_check && !held_then(wanted->timeline, point, caught->ns)))
        return false;
    *wanted->found = *caught;
    return !wanted->timeline;
}

static uint64_t search(const Catches *catches, TimeSpan stretch, Wanted *wanted) {
    return firmware_search(wanted->all->firmware, BUFFER_ITEMS(&catches->traps, Trap),
                           BUFFER_COUNT(&catches->traps, Trap), stretch, take, wanted);
}

static Hit hit_of(const Breakpoint *point, const Catch *caught) {
    const Frame *frame = point->kind == BREAK_SITE ? site_find(caught->site, point->name.s, point->line)
                         : caught->site            ? caught->site->place
                                                   : NULL;
    return (Hit){point->number, point->title, {""}, frame, point->kind == WATCH_VALUE, *caught};
}

void catches_stop_at(Catches *catches, const Machine *machine, const Hit *hit) {
    catches->moment.is_set = true;
    catches->moment.machine_ns = machine->board.now_ns;
    catches->moment.ns = hit->caught.ns;
    catches->moment.site = hit->caught.site;
}

bool catches_meet(Catches *catches, Breakpoints *all, const Machine *machine, const Tick *next, Hit *hit) {
    const uint64_t end_ns = machine->board.now_ns + (next->op.kind == OP_EDGE ? next->op.delay_ns : 0);
    catches->tick = machine->ticks + 1;
    while (catches->next.number ? catches->next.ns < end_ns : catches->searched_ns < end_ns) {
        const Catch caught = catches->next;
        Breakpoint *point = breakpoints_numbered(all, caught.number);
        if (!point) {
            const uint64_t from_ns = catches->searched_ns;
            const TimeSpan stretch = {from_ns,
                                      MIN(from_ns + SEARCHED_AT_ONCE_NS, firmware_reached_ns(all->firmware)),
                                      catches->resumes};
            catches->searched_ns =
                MAX(search(catches, stretch, &(Wanted){all, NULL, UINT64_MAX, &catches->next}), from_ns + 1);
            catches->resumes = false;
            continue;
        }
        search_again(catches, caught.ns, true);
        if (!breakpoint_stops(point, machine, true))
            continue;
        *hit = hit_of(point, &caught);
        catches_stop_at(catches, machine, hit);
        catches->tick = machine->ticks;
        return true;
    }
    return false;
}

bool catches_find_last(Catches *catches, Breakpoints *all, const Timeline *timeline, TimeSpan stretch,
                       Hit *hit) {
    Catch found = {.number = 0};
    list_traps(catches, all);
    search(catches, stretch,
           &(Wanted){all, timeline, catches_now_ns(catches, &timeline->now.machine), &found});
    if (found.number)
        *hit = hit_of(breakpoints_numbered(all, found.number), &found);
    return found.number;
}

void catches_forget_search(Catches *catches) {
    buffer_free(&catches->traps);
}

void catches_free(Catches *catches) {
    catches_forget_search(catches);
    *catches = (Catches){.tick = 0};
}
