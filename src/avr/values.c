/* An AVR's variables, at the moment where its run is. */
#include "avr/state.h"

#include "symbols/expression.h"
#include "symbols/variables.h"

/* How long the start-up code may take, and a call whose result is wanted. */
#define PATIENCE_NS (200 * MS)
#define STEP_NS (10 * MS)
enum { RESULT_REGISTER = 24 };

static Viewpoint viewpoint_of(Target *target) {
    return lines_viewpoint(avr_target(target)->lines);
}

/* Runs on for a while, until a stepper stops it. Returns whether it did. */
static bool step_until(const Look *look, McuStepper *stepper, void *context) {
    const uint64_t end_ns = *look->ns + PATIENCE_NS;
    Mcu *mcu = avr_mcu(look->runner);
    bool has_stopped;
    mcu_set_stepper(mcu, stepper, context);
    while (!(has_stopped = stepper(context, mcu_frame(mcu, 0).pc)) && *look->ns < end_ns)
        look->run(look->context, *look->ns + STEP_NS);
    mcu_set_stepper(mcu, NULL, NULL);
    return has_stopped;
}

static bool is_in_main(void *context, uint32_t pc) {
    const AvrRunner *avr = context;
    size_t interrupts;
    const size_t depth = mcu_depth(avr->mcu, &interrupts);
    const char *outermost = depth ? code_map_function_name(lines_viewpoint(avr->target->lines).map,
                                                           depth > 1 ? mcu_frame(avr->mcu, depth - 1).pc : pc)
                                  : NULL;
    return outermost && strcmp(outermost, "main") == 0;
}

void avr_pass_start_up(const Look *look) {
    if (!mcu_has_started(avr_mcu(look->runner)) &&
        image_has_function(&avr_target(look->target)->image, "main"))
        step_until(look, is_in_main, look->runner);
}

bool avr_has_variables(const Target *target, Error *error) {
    const AvrTarget *avr = (const AvrTarget *)target;
    if (avr->is_hex)
        return FAIL(error,
                    "a HEX file has no names of variables, so open the .elf file that it was made from.");
    return lines_are_known(avr->lines) ||
           FAIL(error, "this file does not describe its variables, so compile and link it with -gdwarf-4.");
}

static const Frame *choose_frame(const CallSite *site, const Frame *wanted) {
    const Frame *own = NULL;
    for (size_t i = 0; site && i < site->count; i++) {
        const Frame *frame = &site->frames[i];
        /* The file counts too, since a write() may have its base class's write() inlined in it. */
        if (wanted && frame->depth == wanted->depth && frame->file == wanted->file && frame->function &&
            wanted->function && strcmp(frame->function, wanted->function) == 0)
            return frame;
        own = own || !frame->is_own ? own : frame;
    }
    return own;
}

Viewpoint avr_viewpoint(const Look *look, const Frame *wanted) {
    avr_pass_start_up(look);
    const CallSite *site = target_present_site(look->target, look->runner);
    const Frame *frame = choose_frame(site, wanted);
    Viewpoint view = viewpoint_of(look->target);
    view.mcu = avr_mcu(look->runner);
    view.call = frame ? site->frames[0].depth - frame->depth : 0;
    view.scope = frame ? frame->scope : NULL;
    return view;
}

bool avr_print(const Look *look, const Frame *frame, Span expression, Buffer *value, Error *error) {
    Viewpoint view = avr_viewpoint(look, frame);
    Value found;
    if (!expression_evaluate(&view, expression, &found, error))
        return false;
    if (found.kind == VALUE_HELD && !found.known)
        return FAIL(error, "%.*s was optimised out: the compiler keeps no value for it%s.",
                    (int)MIN(span_length(expression), 60), expression.at,
                    view.has_used_local ? " at this place" : "");
    value_print(&view, &found, value);
    return true;
}

bool avr_holds(const Look *look, const Frame *frame, Span expression, bool *holds, Error *error) {
    Viewpoint view = avr_viewpoint(look, frame);
    return expression_holds(&view, expression, holds, error);
}

bool avr_read_text(const Look *look, const Frame *frame, Span expression, Buffer *text, bool *is_unended) {
    const size_t length = text->length;
    Viewpoint view = avr_viewpoint(look, frame);
    Value found;
    Error ignored;
    const bool good =
        expression_evaluate(&view, expression, &found, &ignored) && value_text(&view, &found, text);
    *is_unended = good && value_shape(&found) == SHAPE_ARRAY && text->length - length == value_length(&found);
    return good;
}

bool avr_list_locals(const Look *look, const Frame *frame, Buffer *text, Label *function, Error *error) {
    Viewpoint view = avr_viewpoint(look, frame);
    (void)error;
    *function = label_printf("%s", view.scope && view.scope->function ? view.scope->function : "");
    variables_list_locals(&view, text);
    return true;
}

void avr_list_variables(const Look *look, Strings *names) {
    variables_list_names(viewpoint_of(look->target).map, names);
}

void avr_list_functions(Target *target, Strings *names) {
    CodeMap *map = viewpoint_of(target).map;
    for (const Scope *scope = map->scopes; scope; scope = scope->next) {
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

bool avr_find_result(const Look *look, const Frame *call, unsigned *result) {
    const CallSite *site = target_present_site(look->target, look->runner);
    const Frame *frame = choose_frame(site, call);
    Return awaited = {avr_mcu(look->runner), call->depth};
    if (!frame || frame->depth != call->depth ||
        (frame + 1 < site->frames + site->count && frame[1].depth == frame->depth) ||
        !step_until(look, has_returned, &awaited))
        return false;
    *result = mcu_peek(awaited.mcu, RESULT_REGISTER) | (unsigned)mcu_peek(awaited.mcu, RESULT_REGISTER + 1)
                                                           << 8;
    return true;
}
