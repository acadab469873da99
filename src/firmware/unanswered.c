#include "firmware/unanswered.h"

#include "base/words.h"

/* A scanner goes on to its next address within this time. */
#define SWEEP_NS (50 * MS)
/* Each pin's reads are looked at only so often, and only soon after some pin was driven, which keeps a loop
 * that polls them quick. */
#define LOOKS_NS (100 * MS)
#define SOON_NS (250 * MS)
enum { MOST_LOOKS = 32, SHORTEST_SWEEP = 3 };

void unanswered_start(Unanswered *watch, const Device *device, const PartSet *parts) {
    watch->activity.device = device;
    part_set_copy(&watch->claimed, parts);
}

static uint8_t free_pins(const Unanswered *watch, int port) {
    return (uint8_t) ~(watch->module_pins[port] | watch->claimed.pins[port] |
                       mcu_port_plan(watch->mcu, port).taken);
}

/* A sketch's own files may be called anything, so only a library's count. */
static void gather_words(const Unanswered *watch, Buffer *words) {
    Calls calls;
    mcu_calls(watch->mcu, &calls);
    const CallSite *site = lines_site(watch->lines, &calls);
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

static bool recognise(const Unanswered *watch, Suggestion *suggestion) {
    *suggestion = (Suggestion){.doubt = NULL};
    for (size_t i = 0; part_kind_at(i); i++)
        if (part_kind_at(i)->recognise && part_kind_at(i)->recognise(&watch->activity, suggestion))
            return true;
    return false;
}

/* Only a line that would be taken is offered. */
static void suggest(Unanswered *watch, const Suggestion *suggestion, const Calls *calls) {
    const char *line = suggestion->line.s;
    Error refusal;
    if (!part_set_add(&watch->claimed, watch->activity.device, span_of(line), &refusal))
        return;
    Buffer text = {0};
    buffer_printf(&watch->suggested, "%s\n", line);
    buffer_printf(&text, "the program %s, and nothing answers.\n", suggestion->evidence.s);
    buffer_printf(&text,
                  watch->at_console ? "Add it with `part %s`, or `part auto`."
                                    : "Add it with --part '%s', or --part auto.",
                  line);
    buffer_printf(&text, "%s%s", suggestion->doubt ? " " : "", suggestion->doubt ? suggestion->doubt : "");
    watch->report(watch->context, calls, DIAG_NO_ANSWER, text.data);
    buffer_free(&text);
}

void unanswered_follow_port(Unanswered *watch, int port) {
    const PortDrive now = mcu_drive(watch->mcu, port), before = watch->drives[port];
    unsigned changed = (unsigned)((now.outputs ^ before.outputs) | (now.levels ^ before.levels)) &
                       ~(unsigned)watch->module_pins[port];
    watch->drives[port] = now;
    changed &= changed ? free_pins(watch, port) : 0;
    for (; changed; changed &= changed - 1) {
        const int pin = 8 * port + __builtin_ctz(changed);
        watch->driven_ns = mcu_now_ns(watch->mcu);
        activity_add(&watch->activity,
                     (Action){ACTION_DRIVE, pin, drive_of_pin(now, pin), 1, watch->driven_ns});
    }
}

static void follow_pin_read(Unanswered *watch, int pin) {
    Activity *activity = &watch->activity;
    const uint64_t ns = mcu_now_ns(watch->mcu);
    const bool is_first = !activity->words[pin].length;
    Suggestion suggestion;
    Calls calls;
    if (is_first)
        gather_words(watch, &activity->words[pin]);
    activity_add(activity, (Action){ACTION_READ, pin, drive_of_pin(watch->drives[pin / 8], pin), 1, ns});
    if (ns >= watch->looks_ns + LOOKS_NS) {
        memset(watch->looks, 0, sizeof watch->looks);
        watch->looks_ns = ns;
    }
    const bool is_news = activity->latest.count == 1 || activity->latest.count == ACTIVITY_POLLS;
    if (!is_first && (!is_news || ns > watch->driven_ns + SOON_NS || watch->looks[pin] == MOST_LOOKS))
        return;
    watch->looks[pin]++;
    if (!recognise(watch, &suggestion))
        return;
    mcu_calls(watch->mcu, &calls);
    suggest(watch, &suggestion, &calls);
}

void unanswered_follow_read(Unanswered *watch, int port) {
    const unsigned inputs = free_pins(watch, port) & ~(unsigned)watch->drives[port].outputs;
    /* The likeliest are those that it has pulled up, and one that it has just let go. */
    const Action newest = activity_at(&watch->activity, 0);
    const unsigned likely =
        watch->drives[port].levels |
        (newest.kind == ACTION_DRIVE && newest.pin / 8 == port ? 1U << newest.pin % 8 : 0);
    for (unsigned tested = inputs & mcu_tested_pins(watch->mcu, port, (uint8_t)likely); tested;
         tested &= tested - 1)
        follow_pin_read(watch, 8 * port + __builtin_ctz(tested));
}

static void release_call(Unanswered *watch) {
    if (watch->call.is_held)
        suggest(watch, &watch->call.suggestion, &watch->call.calls);
    watch->call.is_held = false;
}

/* A driver that tries the next address and finds its device there has missed nothing either. */
void unanswered_follow_call(Unanswered *watch, unsigned address, bool is_answered) {
    if (address == watch->last_address)
        return;
    watch->sweep = address == watch->last_address + 1 ? watch->sweep + 1 : 1;
    watch->last_address = address;
    if (watch->call.is_held && watch->sweep > 1 && (is_answered || watch->sweep >= SHORTEST_SWEEP))
        watch->call.is_held = false;
    if (is_answered || watch->sweep > 1 || watch->was_called[address])
        return;
    release_call(watch);
    watch->was_called[address] = true;
    watch->call.ns = mcu_now_ns(watch->mcu);
    gather_words(watch, &watch->activity.words[ACTIVITY_OF_CALL]);
    activity_add(&watch->activity, (Action){ACTION_CALL, (int)address, DRIVE_OPEN, 1, watch->call.ns});
    mcu_calls(watch->mcu, &watch->call.calls);
    watch->call.is_held = recognise(watch, &watch->call.suggestion);
}

void unanswered_pass_time(Unanswered *watch, uint64_t ns) {
    if (ns >= watch->call.ns + SWEEP_NS)
        release_call(watch);
}

void unanswered_free(Unanswered *watch) {
    buffer_free(&watch->suggested);
    activity_free(&watch->activity);
    part_set_free(&watch->claimed);
    *watch = (Unanswered){.mcu = NULL};
}
