#include "check/diag.h"

#include <inttypes.h>
#include <stdio.h>

Label place_label(const Place *place) {
    if (place->line && place->source == SOURCE_LOADED)
        return label_printf("line %" PRIu32, place->line);
    if (place->transfer)
        return label_printf("transfer %" PRIu64, place->transfer);
    return label_printf("at %s", label_instant((int64_t)place->time_ns).s);
}

bool diag_count(DiagLog *log, DiagId id, uint32_t cause, const Place *place) {
    log->raised |= DIAG_BIT(id);
    if (log->ignored & DIAG_BIT(id))
        return false;
    log->fresh |= DIAG_BIT(id);
    Diag *latest = NULL;
    int causes = 0;
    for (Diag *entry = log->entries; entry < log->entries + log->count; entry++) {
        if (entry->id != id)
            continue;
        if (entry->cause == cause) {
            entry->count++;
            return false;
        }
        latest = entry;
        causes++;
    }
    if (latest && (causes == DIAG_CAUSES_PER_ID || log->spare_used == DIAG_SPARE)) {
        latest->count++;
        return false;
    }
    log->spare_used += latest != NULL;
    log->entries[log->count++] = (Diag){.id = id, .cause = cause, .count = 1, .place = *place};
    return true;
}

void diag_describe(DiagLog *log, const char *format, ...) {
    Diag *entry = &log->entries[log->count - 1];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(entry->message, sizeof entry->message, format, arguments);
    va_end(arguments);
}

size_t diag_faults(const DiagLog *log, Level level) {
    size_t faults = 0;
    for (const Diag *entry = log->entries; entry < log->entries + log->count; entry++)
        faults += diag_info(entry->id)->level >= level && !(log->excused & DIAG_BIT(entry->id));
    return faults;
}
