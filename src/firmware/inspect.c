#include "firmware/state.h"

#include "symbols/expression.h"
#include "symbols/variables.h"

/* How long the start-up code may take, and a call whose result is wanted. */
#define PATIENCE_NS (200 * MS)
#define STILL_NS (50 * MS)
enum { RESULT_REGISTER = 24 };

static const CallSite *present_site(const Live *live) {
    Calls calls;
    mcu_calls(live->breadboard.mcu, &calls);
    return lines_site(live->setup.lines, &calls);
}

const CallSite *firmware_site_at(Firmware *firmware, uint64_t ns) {
    if (firmware->stage != STAGE_LIVE)
        return NULL;
    past_go_to(&firmware->past, &firmware->rig.live, ns);
    return present_site(&firmware->rig.live);
}

/* Runs on for a while, until a stepper stops it. Returns whether it did. */
static bool step_until(Live *live, McuStepper *stepper, void *context) {
    const uint64_t end_ns = live->ns + PATIENCE_NS;
    Mcu *mcu = live->breadboard.mcu;
    bool has_stopped;
    mcu_set_stepper(mcu, stepper, context);
    while (!(has_stopped = stepper(context, mcu_frame(mcu, 0).pc)) && live->ns < end_ns)
        live_run(live, live->ns + SLICE_NS);
    mcu_set_stepper(mcu, NULL, NULL);
    return has_stopped;
}

static bool is_in_main(void *context, uint32_t pc) {
    const Live *live = context;
    const Mcu *mcu = live->breadboard.mcu;
    size_t interrupts;
    const size_t depth = mcu_depth(mcu, &interrupts);
    const char *outermost = depth ? code_map_function_name(lines_viewpoint(live->setup.lines).map,
                                                           depth > 1 ? mcu_frame(mcu, depth - 1).pc : pc)
                                  : NULL;
    return outermost && strcmp(outermost, "main") == 0;
}

void inspect_pass_start_up(Firmware *firmware) {
    if (!mcu_has_started(firmware->rig.live.breadboard.mcu) &&
        image_has_function(&firmware->rig.device.image, "main"))
        step_until(&firmware->rig.live, is_in_main, &firmware->rig.live);
}

bool inspect_has_variables(const Firmware *firmware, Error *error) {
    if (firmware->kind == FIRMWARE_HEX)
        return FAIL(error,
                    "a HEX file has no names of variables, so open the .elf file that it was made from.");
    return (firmware->stage == STAGE_LIVE && lines_are_known(firmware->target.lines)) ||
           FAIL(error, "this file does not describe its variables, so compile and link it with -gdwarf-4.");
}

static const Frame *choose_frame(const CallSite *site, const Frame *wanted) {
    const Frame *own = NULL;
    for (size_t i = 0; site && i < site->count; i++) {
        const Frame *frame = &site->frames[i];
        if (wanted && frame->depth == wanted->depth && frame->function && wanted->function &&
            strcmp(frame->function, wanted->function) == 0)
            return frame;
        own = own || !frame->is_own ? own : frame;
    }
    return own;
}

bool inspect_look(Firmware *firmware, Standpoint from, Viewpoint *view, Error *error) {
    if (!inspect_has_variables(firmware, error))
        return false;
    past_go_to(&firmware->past, &firmware->rig.live, from.ns);
    inspect_pass_start_up(firmware);
    const CallSite *site = present_site(&firmware->rig.live);
    const Frame *frame = choose_frame(site, from.frame);
    *view = lines_viewpoint(firmware->target.lines);
    view->mcu = firmware->rig.live.breadboard.mcu;
    view->call = frame ? site->frames[0].depth - frame->depth : 0;
    view->scope = frame ? frame->scope : NULL;
    return true;
}

bool firmware_print(Firmware *firmware, Standpoint from, Span expression, Buffer *value, Error *error) {
    Viewpoint view;
    Value found;
    if (!inspect_look(firmware, from, &view, error) || !expression_evaluate(&view, expression, &found, error))
        return false;
    if (found.kind == VALUE_HELD && !found.known)
        return FAIL(error, "%.*s was optimised out: the compiler keeps no value for it%s.",
                    (int)MIN(span_length(expression), 60), expression.at,
                    view.has_used_local ? " at this place" : "");
    value_print(&view, &found, value);
    return true;
}

bool firmware_holds(Firmware *firmware, Standpoint from, Span expression, bool *holds, Error *error) {
    Viewpoint view;
    return inspect_look(firmware, from, &view, error) && expression_holds(&view, expression, holds, error);
}

bool firmware_read_text(Firmware *firmware, Standpoint from, Span expression, Buffer *text,
                        bool *is_unended) {
    const size_t length = text->length;
    Viewpoint view;
    Value found;
    Error ignored;
    const bool good = inspect_look(firmware, from, &view, &ignored) &&
                      expression_evaluate(&view, expression, &found, &ignored) &&
                      value_text(&view, &found, text);
    *is_unended = good && value_shape(&found) == SHAPE_ARRAY && text->length - length == value_length(&found);
    return good;
}

bool firmware_list_locals(Firmware *firmware, Standpoint from, Buffer *text, Label *function, Error *error) {
    Viewpoint view;
    if (!inspect_look(firmware, from, &view, error))
        return false;
    *function = label_printf("%s", view.scope && view.scope->function ? view.scope->function : "");
    variables_list_locals(&view, text);
    return true;
}

void firmware_list_variables(Firmware *firmware, Strings *names) {
    if (firmware->stage == STAGE_LIVE)
        variables_list_names(lines_viewpoint(firmware->target.lines).map, names);
}

void firmware_list_functions(Firmware *firmware, Strings *names) {
    CodeMap *map = firmware->stage == STAGE_LIVE ? lines_viewpoint(firmware->target.lines).map : NULL;
    for (const Scope *scope = map ? map->scopes : NULL; scope; scope = scope->next) {
        Dwarf_Die die = scope->die;
        if (!scope->is_block && scope->function && *scope->function != '_' &&
            !strings_have(names, scope->function) && code_line_is_own(code_map_declaration(map, &die)))
            strings_add(names, "%s", scope->function);
    }
}

typedef struct {
    const Mcu *mcu;
    size_t depth;
} Return;

static bool has_returned(void *context, uint32_t pc) {
    const Return *awaited = context;
    size_t interrupts;
    (void)pc;
    return mcu_depth(awaited->mcu, &interrupts) < awaited->depth;
}

bool firmware_find_result(Firmware *firmware, Standpoint call, unsigned *result) {
    const CallSite *site = firmware_site_at(firmware, call.ns);
    const Frame *frame = choose_frame(site, call.frame);
    Return awaited = {firmware->rig.live.breadboard.mcu, call.frame->depth};
    if (!frame || frame->depth != call.frame->depth ||
        (frame + 1 < site->frames + site->count && frame[1].depth == frame->depth) ||
        !step_until(&firmware->rig.live, has_returned, &awaited))
        return false;
    *result = mcu_peek(awaited.mcu, RESULT_REGISTER) | (unsigned)mcu_peek(awaited.mcu, RESULT_REGISTER + 1)
                                                           << 8;
    return true;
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
