#include "check/diag.h"

#include "check/texts.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

Label place_label(const Place *place) {
    if (place_frame(place))
        return place->site->chain;
    if (place->line && place->source == SOURCE_LOADED)
        return label_printf("line %" PRIu32, place->line);
    if (place->transfer)
        return label_printf("transfer %" PRIu64, place->transfer);
    return label_instant((int64_t)place->time_ns);
}

bool diag_count(DiagLog *log, DiagId id, uint32_t cause, const Place *place) {
    const bool is_echo = diags_have(log->folded, id) && place->time_ns < log->folded_until_ns;
    if (diags_have(log->muted, id))
        return false;
    diags_add(&log->raised, id);
    if (is_echo)
        diags_add(&log->entries[log->cause].echoes, id);
    if (diags_have(log->ignored, id)) {
        log->ignored_ns[id] = place->time_ns;
        return false;
    }
    if (!log->has_fresh)
        log->fresh = log->echoed = DIAGS_NONE;
    log->has_fresh = true;
    diags_add(&log->fresh, id);
    if (is_echo)
        diags_add(&log->echoed, id);
    Diag *same = NULL, *latest = NULL;
    int causes = 0;
    for (Diag *entry = log->entries; entry < log->entries + log->count && !same; entry++) {
        if (entry->id != id)
            continue;
        /* A repeat of what was reported before the cause is still that. */
        same = entry->cause == cause && (is_echo || !entry->is_echo) ? entry : NULL;
        latest = entry;
        causes++;
    }
    if (same || (latest && (causes == DIAG_CAUSES_PER_ID * (id == DIAG_FIRMWARE_SETUP ? 2 : 1) ||
                            log->spare_used == DIAG_SPARE))) {
        latest->count++;
        latest->last_ns = MAX(latest->last_ns, place->time_ns);
        return false;
    }
    log->spare_used += latest != NULL;
    log->entries[log->count++] = (Diag){.id = id,
                                        .cause = cause,
                                        .count = 1,
                                        .place = *place,
                                        .is_echo = is_echo,
                                        .echo_of = log->cause,
                                        .last_ns = place->time_ns};
    return true;
}

void diag_fold(DiagLog *log, DiagId id, uint32_t cause, DiagSet ids, uint64_t since_ns) {
    Diag *source = NULL;
    for (Diag *entry = log->entries; entry < log->entries + log->count; entry++)
        if (entry->id == id && (!source || source->cause != cause))
            source = entry;
    if (!source)
        return;
    log->folded = ids;
    log->folded_until_ns = UINT64_MAX;
    log->cause = (uint8_t)(source - log->entries);
    for (Diag *entry = log->entries; entry < log->entries + log->count; entry++)
        if (diags_have(ids, entry->id) && !entry->is_echo && entry->place.time_ns >= since_ns) {
            entry->is_echo = true;
            entry->echo_of = log->cause;
            diags_add(&source->echoes, entry->id);
        }
    for (DiagId each = 0; each < DIAG_COUNT; each++)
        if (diags_have(ids, each) && diags_have(log->ignored, each) && diag_was_raised(log, each) &&
            log->ignored_ns[each] >= since_ns)
            diags_add(&source->echoes, each);
}

void diag_fold_last(DiagLog *log, DiagId cause) {
    Diag *last = &log->entries[log->count - 1];
    for (Diag *entry = log->entries; entry < last && !last->is_echo; entry++)
        if (entry->id == cause && !entry->is_echo) {
            last->is_echo = true;
            last->echo_of = (uint8_t)(entry - log->entries);
            diags_add(&entry->echoes, last->id);
            diags_add(&log->echoed, last->id);
        }
}

static void name_guess(const Doubt *doubt, Diag *entry) {
    Buffer text = {0};
    buffer_printf(&text, "lcdsim has guessed %s, and with that guess %.*s\nThis does not happen with %s.%s%s",
                  doubt->guess.s, entry->summary_length, entry->message, doubt->option,
                  *diag_cure(entry) ? " If the guess is right:\n" : "", diag_cure(entry));
    snprintf(entry->message, sizeof entry->message, "%s", text.data);
    entry->summary_length = (uint16_t)strcspn(entry->message, "\n");
    buffer_free(&text);
}

/* The usual cure takes the code to be meant, and the call that sent it may show that it was not. */
static void follow_code(Diag *entry) {
    const Frame *misuse = site_misuse(entry->place.site), *variable = site_variable_text(entry->place.site);
    const bool may_be_stray = entry->id == DIAG_UNDEFINED_GLYPH || entry->id == DIAG_BLANK_CHAR;
    Buffer cure = {0};
    if (misuse)
        buffer_printf(&cure, "%s %s %s", frame_label(misuse).s, misuse_fault(misuse), misuse_cure(misuse));
    else if (variable && may_be_stray)
        stray_code_advice(variable, entry->id == DIAG_UNDEFINED_GLYPH, &cure);
    if (cure.length)
        snprintf(entry->message + entry->summary_length, sizeof entry->message - entry->summary_length,
                 "\n%s", cure.data);
    buffer_free(&cure);
}

void diag_describe(DiagLog *log, const char *format, ...) {
    Diag *entry = &log->entries[log->count - 1];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(entry->message, sizeof entry->message, format, arguments);
    va_end(arguments);
    entry->summary_length = (uint16_t)strcspn(entry->message, "\n");
    if (diag_is(entry->id, OF_CODES) && place_frame(&entry->place))
        follow_code(entry);
    const Doubt *doubt = log->doubts;
    while (doubt < log->doubts + MOST_DOUBTS && !diags_have(doubt->cured, entry->id))
        doubt++;
    if (doubt < log->doubts + MOST_DOUBTS)
        name_guess(doubt, entry);
}

void diag_order(const DiagLog *log, const Diag *entries[DIAG_MOST_ENTRIES]) {
    for (size_t i = 0; i < log->count; i++) {
        const Diag *entry = &log->entries[i];
        size_t at = i;
        for (; at && diag_is(entry->id, OF_CAUSE) && entries[at - 1]->place.time_ns >= entry->place.time_ns &&
               (entries[at - 1]->place.time_ns || entries[at - 1]->is_echo);
             at--)
            entries[at] = entries[at - 1];
        entries[at] = entry;
    }
}

static bool is_expected(const DiagLog *log, const Diag *entry) {
    return diags_have(log->excused, entry->id);
}

bool diag_is_excused(const DiagLog *log, const Diag *entry) {
    return is_expected(log, entry) || diags_meet(entry->echoes, diags_union(log->excused, log->ignored)) ||
           (entry->is_echo && is_expected(log, &log->entries[entry->echo_of]));
}

bool diag_is_fault(const DiagLog *log, const Diag *entry, Level level) {
    return diag_info(entry->id)->level >= level && !diag_is_excused(log, entry) &&
           (!entry->is_echo || diag_is_excused(log, &log->entries[entry->echo_of]));
}

size_t diag_faults(const DiagLog *log, Level level) {
    size_t faults = 0;
    for (const Diag *entry = log->entries; entry < log->entries + log->count; entry++)
        faults += diag_is_fault(log, entry, level);
    return faults;
}
