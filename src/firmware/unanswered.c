#include "firmware/unanswered.h"

#include "base/words.h"
#include "part/keypad.h"

/* A scanner goes on to its next address within this time. */
#define SWEEP_NS (50 * MS)
/* Each pin's reads are looked at only so often, and only soon after some pin was driven, which keeps a loop
 * that polls them quick. */
#define LOOKS_NS (100 * MS)
#define SOON_NS (250 * MS)
enum { MOST_LOOKS = 32, SHORTEST_SWEEP = 3 };

void unanswered_start(Unanswered *unanswered, const Device *device, const PartSet *parts) {
    Error ignored;
    unanswered->activity.device = device;
    unanswered->claimed = (PartSet){.count = 0};
    part_set_copy(&unanswered->claimed, parts);
    for (size_t i = 0; i < unanswered->count; i++)
        part_set_add(&unanswered->claimed, device, span_of(unanswered->suggested[i].line.s), &ignored);
}

uint8_t unanswered_free_pins(const Unanswered *unanswered, int port) {
    return (uint8_t) ~(unanswered->module_pins[port] | unanswered->claimed.pins[port] |
                       RUNNER(unanswered->runner, port_plan, port).taken);
}

/* A sketch's own files may be called anything, so only a library's count. */
static void gather_words(const Unanswered *unanswered, Buffer *words) {
    const CallSite *site = target_present_site(unanswered->activity.device->target, unanswered->runner);
    buffer_truncate(words, 0);
    buffer_add_byte(words, ' ');
    for (size_t i = 0; site && i < site->count; i++) {
        const Frame *frame = &site->frames[i];
        const Span line = frame_source_line(frame, frame == site->place ? frame->line : 0);
        buffer_printf(words, "%s %s %.*s ", frame->function ? frame->function : "",
                      frame->file && !frame->is_own ? frame->file : "",
                      line.at ? (int)MIN(span_length(line), 200) : 0, line.at ? line.at : "");
    }
    for (size_t i = 0; i < words->length; i++)
        words->data[i] = lower(words->data[i]);
}

/* A hunch gives way to any other kind. */
static bool recognise(Unanswered *unanswered, Suggestion *best) {
    best->line = (Label){""};
    for (int port = 0; port < PORTS; port++)
        unanswered->activity.free_pins[port] = unanswered_free_pins(unanswered, port);
    for (size_t i = 0; part_kind_at(i) && (!best->line.s[0] || best->is_hunch); i++) {
        Suggestion suggestion = {.doubt = NULL};
        if (part_kind_at(i)->recognise && part_kind_at(i)->recognise(&unanswered->activity, &suggestion))
            *best = suggestion;
    }
    return best->line.s[0];
}

void unanswered_describe(const Suggestion *suggestion, bool at_console, Buffer *text) {
    buffer_printf(text, "the program %s, and nothing answers.\n", suggestion->evidence.s);
    buffer_printf(text,
                  at_console ? "Add it with `part %s`, or `part auto`."
                             : "Add it with --part '%s', or --part auto.",
                  suggestion->line.s);
    buffer_printf(text, "%s%s", suggestion->doubt ? " " : "", suggestion->doubt ? suggestion->doubt : "");
}

/* Only a line that would be taken is offered. */
static void suggest(Unanswered *unanswered, const Hunch *found) {
    const Suggestion *suggestion = &found->suggestion;
    const Suggestion *known = &unanswered->keypad.suggestion;
    Error refusal;
    Buffer text = {0};
    if (suggestion->is_hunch && !known->line.s[0])
        unanswered->keypad = *found;
    if (suggestion->is_hunch || !part_set_add(&unanswered->claimed, unanswered->activity.device,
                                              span_of(suggestion->line.s), &refusal))
        return;
    if (unanswered->claimed.parts[unanswered->claimed.count - 1].kind == &part_keypad)
        unanswered->keypad = *found;
    unanswered->suggested[unanswered->count++] = *suggestion;
    unanswered_describe(suggestion, unanswered->at_console, &text);
    unanswered->report(unanswered->context, &found->calls, DIAG_NO_ANSWER, text.data);
    buffer_free(&text);
}

void unanswered_follow_port(Unanswered *unanswered, int port) {
    const PortDrive now = RUNNER(unanswered->runner, drive, port), before = unanswered->activity.drives[port];
    unsigned changed = (unsigned)((now.outputs ^ before.outputs) | (now.levels ^ before.levels)) &
                       ~(unsigned)unanswered->module_pins[port];
    unanswered->activity.drives[port] = now;
    changed &= changed ? unanswered_free_pins(unanswered, port) : 0;
    for (; changed; changed &= changed - 1) {
        const int pin = 8 * port + __builtin_ctz(changed);
        unanswered->driven_ns = runner_now_ns(unanswered->runner);
        activity_add(&unanswered->activity,
                     (Action){ACTION_DRIVE, pin, drive_of_pin(now, pin), 1, unanswered->driven_ns});
    }
}

static void follow_pin_read(Unanswered *unanswered, int pin) {
    Activity *activity = &unanswered->activity;
    const uint64_t ns = runner_now_ns(unanswered->runner);
    const bool is_first = !activity->words[pin].length;
    if (is_first)
        gather_words(unanswered, &activity->words[pin]);
    activity_add(activity,
                 (Action){ACTION_READ, pin, drive_of_pin(unanswered->activity.drives[pin / 8], pin), 1, ns});
    if (ns >= unanswered->looks_ns + LOOKS_NS) {
        memset(unanswered->looks, 0, sizeof unanswered->looks);
        unanswered->looks_ns = ns;
    }
    const bool is_news = activity->latest.count == 1 || activity->latest.count == ACTIVITY_POLLS;
    const bool is_soon = ns <= unanswered->driven_ns + SOON_NS || activity->latest.count == ACTIVITY_POLLS;
    if (!is_first && (!is_news || !is_soon || unanswered->looks[pin] == MOST_LOOKS))
        return;
    unanswered->looks[pin]++;
    Hunch found = {.ns = ns};
    if (!recognise(unanswered, &found.suggestion))
        return;
    RUNNER(unanswered->runner, calls, &found.calls);
    suggest(unanswered, &found);
}

uint8_t unanswered_follow_read(Unanswered *unanswered, int port) {
    const unsigned inputs =
        unanswered_free_pins(unanswered, port) & ~(unsigned)unanswered->activity.drives[port].outputs;
    /* The likeliest are those that it has pulled up, and one that it has just let go. */
    const Action newest = activity_at(&unanswered->activity, 0);
    const unsigned likely =
        unanswered->activity.drives[port].levels |
        (newest.kind == ACTION_DRIVE && newest.pin / 8 == port ? 1U << newest.pin % 8 : 0);
    const unsigned tested =
        inputs ? inputs & RUNNER(unanswered->runner, tested_pins, port, (uint8_t)likely) : 0;
    for (unsigned left = tested; left; left &= left - 1)
        follow_pin_read(unanswered, 8 * port + __builtin_ctz(left));
    return (uint8_t)tested;
}

static void release_call(Unanswered *unanswered) {
    if (unanswered->holds_call)
        suggest(unanswered, &unanswered->call);
    unanswered->holds_call = false;
}

/* A driver that tries the next address and finds its device there has missed nothing either. */
void unanswered_follow_call(Unanswered *unanswered, unsigned address, bool is_answered) {
    if (address == unanswered->last_address)
        return;
    unanswered->sweep = address == unanswered->last_address + 1 ? unanswered->sweep + 1 : 1;
    unanswered->last_address = address;
    if (unanswered->holds_call && unanswered->sweep > 1 &&
        (is_answered || unanswered->sweep >= SHORTEST_SWEEP))
        unanswered->holds_call = false;
    if (is_answered || unanswered->sweep > 1 || unanswered->was_called[address] ||
        unanswered->is_display[address])
        return;
    release_call(unanswered);
    unanswered->was_called[address] = true;
    unanswered->call.ns = runner_now_ns(unanswered->runner);
    gather_words(unanswered, &unanswered->activity.words[ACTIVITY_OF_CALL]);
    activity_add(&unanswered->activity,
                 (Action){ACTION_CALL, (int)address, DRIVE_OPEN, 1, unanswered->call.ns});
    RUNNER(unanswered->runner, calls, &unanswered->call.calls);
    unanswered->holds_call = recognise(unanswered, &unanswered->call.suggestion);
}

/* A part that is asked for by its code is missing if all those on its pin say that they were not meant. */
static void look_for_other_code(Unanswered *unanswered, const PartSet *set, const Part *part) {
    Label (*const other_wanted)(const void *) = part->kind->other_wanted;
    const Label setting = other_wanted(part->state);
    bool is_missing = setting.s[0];
    for (const Part *other = set->parts; other < set->parts + set->count && is_missing; other++)
        is_missing =
            other->kind != part->kind || other->pins[0] != part->pins[0] || other_wanted(other->state).s[0];
    if (!is_missing)
        return;
    const Label pin = device_pin_name(unanswered->activity.device, part->pins[0]);
    Hunch found = {.suggestion = {.evidence = label_printf("asks for a %s on pin %s by its code",
                                                           part->kind->name, pin.s),
                                  .line = label_printf("%s %s %s", part->kind->name, pin.s, setting.s)}};
    for (size_t i = 0; i < unanswered->count; i++)
        if (strcmp(unanswered->suggested[i].line.s, found.suggestion.line.s) == 0)
            return;
    RUNNER(unanswered->runner, calls, &found.calls);
    suggest(unanswered, &found);
}

void unanswered_pass_time(Unanswered *unanswered, const PartSet *parts, uint64_t ns) {
    for (const Part *part = parts->parts; part < parts->parts + parts->count; part++)
        if (part->kind->other_wanted)
            look_for_other_code(unanswered, parts, part);
    if (ns >= unanswered->call.ns + SWEEP_NS)
        release_call(unanswered);
}

void unanswered_free(Unanswered *unanswered) {
    activity_free(&unanswered->activity);
    part_set_free(&unanswered->claimed);
    *unanswered = (Unanswered){.runner = NULL};
}
