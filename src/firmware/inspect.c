#include "firmware/state.h"

#define STILL_NS (50 * MS)
/* A place counts as one that sends if it does so in the rest of this run, or at least this soon after it is
 * reached. */
#define SCOUTED_NS (150 * MS)

static void run(void *context, uint64_t until_ns) {
    live_run(context, until_ns);
}

static void run_slice(void *context, uint64_t until_ns) {
    live_run_slice(context, until_ns);
}

static Look look_now(Firmware *firmware) {
    Live *live = &firmware->rig.live;
    return (Look){firmware->target, live->breadboard.runner, &live->ns, live, run, run_slice};
}

/* Puts the run at a moment. It fails if the file does not describe its variables. */
static bool look_at(Firmware *firmware, uint64_t ns, Look *look, Error *error) {
    if (firmware->stage != STAGE_LIVE)
        return FAIL(error, "the program has not started, so it has no variables.");
    if (!firmware->target->kind->has_variables(firmware->target, error))
        return false;
    past_go_to(&firmware->past, &firmware->rig.live, ns);
    *look = look_now(firmware);
    return true;
}

/* NULL if they are not known. */
static const CallSite *firmware_site_at(Firmware *firmware, uint64_t ns) {
    if (firmware->stage != STAGE_LIVE)
        return NULL;
    past_go_to(&firmware->past, &firmware->rig.live, ns);
    return target_present_site(firmware->target, firmware->rig.live.breadboard.runner);
}

bool firmware_print(Firmware *firmware, Standpoint from, Span expression, Buffer *value, Error *error) {
    Look look;
    return look_at(firmware, from.ns, &look, error) &&
           look.target->kind->print(&look, from.frame, expression, value, error);
}

bool firmware_holds(Firmware *firmware, Standpoint from, Span expression, bool *holds, Error *error) {
    Look look;
    return look_at(firmware, from.ns, &look, error) &&
           look.target->kind->holds(&look, from.frame, expression, holds, error);
}

bool firmware_read_text(Firmware *firmware, Standpoint from, Span expression, Buffer *text,
                        bool *is_unended) {
    Look look;
    Error ignored;
    *is_unended = false;
    return look_at(firmware, from.ns, &look, &ignored) && look.target->kind->read_text &&
           look.target->kind->read_text(&look, from.frame, expression, text, is_unended);
}

bool firmware_list_locals(Firmware *firmware, Standpoint from, Buffer *text, Label *function, Error *error) {
    Look look;
    return look_at(firmware, from.ns, &look, error) &&
           look.target->kind->list_locals(&look, from.frame, text, function, error);
}

void firmware_list_variables(Firmware *firmware, Strings *names) {
    const Look look = look_now(firmware);
    if (firmware->stage == STAGE_LIVE)
        look.target->kind->list_variables(&look, names);
}

void firmware_list_functions(Firmware *firmware, Strings *names) {
    if (firmware->stage == STAGE_LIVE)
        firmware->target->kind->list_functions(firmware->target, names);
}

bool firmware_find_result(Firmware *firmware, Standpoint call, unsigned *result) {
    Look look;
    Error ignored;
    return look_at(firmware, call.ns, &look, &ignored) && look.target->kind->find_result &&
           look.target->kind->find_result(&look, call.frame, result);
}

bool firmware_check_expression(Firmware *firmware, const Trap *place, Standpoint from, Span expression,
                               Error *error) {
    Look look;
    return look_at(firmware, from.ns, &look, error) &&
           look.target->kind->check_expression(&look, place, from.frame, expression, error);
}

/* Stands between a search and its catcher, and keeps back the places that turn out to send. */
typedef struct {
    Firmware *firmware;
    Hunting asked;
} Sieve;

static bool sift(void *context, const Catch *caught) {
    const Sieve *sieve = context;
    Firmware *firmware = sieve->firmware;
    Trap *trap = sieve->asked.traps;
    while (trap->number != caught->number)
        trap++;
    if (!trap->watched && MAX(firmware->scouted_ns, firmware->rig.live.taped_ns) < caught->ns + SCOUTED_NS) {
        firmware->scouted_ns =
            MAX(caught->ns + 2 * SCOUTED_NS, MIN(firmware->allowed_ns, caught->ns + USUAL_RUN_NS));
        past_go_to(&firmware->past, &firmware->rig.live, firmware->scouted_ns);
        past_go_to(&firmware->past, &firmware->rig.live, caught->ns);
    }
    trap->is_dropped = !trap->watched && firmware_has_sent(firmware, trap->name, trap->line);
    return !trap->is_dropped && sieve->asked.catcher(sieve->asked.context, caught);
}

uint64_t firmware_search(Firmware *firmware, const Trap *traps, size_t count, TimeSpan stretch,
                         Catcher *catcher, void *context) {
    Buffer kept = {0};
    for (size_t i = 0; i < count && firmware->stage == STAGE_LIVE; i++)
        if (traps[i].watched || !firmware_has_sent(firmware, traps[i].name, traps[i].line))
            buffer_add(&kept, &traps[i], sizeof(Trap));
    if (!kept.length)
        return stretch.to_ns;
    Sieve sieve = {firmware,
                   {BUFFER_ITEMS(&kept, Trap), BUFFER_COUNT(&kept, Trap), stretch, catcher, context}};
    past_go_to(&firmware->past, &firmware->rig.live, stretch.from_ns);
    const Look look = look_now(firmware);
    const uint64_t reached_ns = look.target->kind->search(
        &look, &(Hunting){sieve.asked.traps, sieve.asked.count, stretch, sift, &sieve});
    buffer_free(&kept);
    return reached_ns;
}

bool firmware_find_switch(Firmware *firmware, uint64_t ns, Label *pin, uint64_t *switched_ns) {
    const Activity *activity = &firmware->rig.live.unanswered.activity;
    if (!firmware_site_at(firmware, ns))
        return false;
    for (size_t back = 0; activity_at(activity, back).kind != ACTION_NONE; back++) {
        const Action action = activity_at(activity, back);
        size_t earlier = back + 1;
        while (activity_at(activity, earlier).kind != ACTION_NONE &&
               (activity_at(activity, earlier).kind != ACTION_DRIVE ||
                activity_at(activity, earlier).pin != action.pin))
            earlier++;
        const Action before = activity_at(activity, earlier);
        /* A pin that only becomes a low output switches nothing. */
        const bool switches = before.kind != ACTION_NONE && drive_is_output(before.drive)
                                  ? before.ns + STILL_NS <= action.ns
                                  : action.drive == DRIVE_HIGH || activity->count > ACTIVITY_LENGTH;
        if (action.kind != ACTION_DRIVE || !drive_is_output(action.drive) || !switches)
            continue;
        *pin = device_pin_name(&firmware->rig.device, action.pin);
        *switched_ns = action.ns;
        return true;
    }
    return false;
}

void firmware_read_serial(const Firmware *firmware, uint64_t ns, size_t lines, Buffer *text) {
    monitor_read(&firmware->monitor, ns, lines, text);
}
