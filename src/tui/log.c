#include "tui/log.h"

#include "view/describe.h"
#include "view/views.h"

static LogEntry *entry_at(Log *log, uint64_t index) {
    return &log->entries[index % LOG_ENTRIES];
}

static LogEntry *add(Log *log, uint64_t tick) {
    LogEntry *entry = entry_at(log, log->end++);
    if (log->end - log->first > LOG_ENTRIES) {
        log->first++;
        log->overflowed = true;
    }
    if (entry->text.bytes.data)
        text_free(&entry->text);
    entry->tick = tick;
    return entry;
}

void log_add_text(Log *log, const Text *text, uint64_t tick) {
    text_append(&add(log, tick)->text, text, 0, text->bytes.length);
}

void log_add_record(Log *log, const Record *record, uint64_t tick) {
    add(log, tick)->record = *record;
}

bool log_rewind(Log *log, uint64_t tick, bool keep) {
    enum { ENOUGH = 100 };
    while (log->end > log->first && entry_at(log, log->end - 1)->tick > tick)
        text_free(&entry_at(log, --log->end)->text);
    keep = keep && (!log->overflowed || log->end - log->first >= ENOUGH);
    while (!keep && log->end > log->first)
        text_free(&entry_at(log, --log->end)->text);
    /* What refills an emptied log need not reach back to the start either. */
    log->overflowed = keep ? log->overflowed : tick > 0;
    log->fresh = tick || keep ? UINT64_MAX : log->end;
    return keep;
}

void log_delay(Log *log, uint64_t index) {
    if (index >= log->first && index < log->end)
        entry_at(log, index)->tick++;
}

/* A high half is shown only until its low half has come. */
static bool is_superseded(const Log *log, uint64_t index) {
    const LogEntry *entry = &log->entries[index % LOG_ENTRIES],
                   *next = &log->entries[(index + 1) % LOG_ENTRIES];
    return !entry->text.bytes.length && !entry->record.result.completes && index + 1 < log->end &&
           !next->text.bytes.length;
}

static void render_entry(const Log *log, uint64_t index, int width, Text *text) {
    const LogEntry *entry = &log->entries[index % LOG_ENTRIES];
    Text line = {0};
    if (is_superseded(log, index))
        return;
    if (!entry->text.bytes.length)
        view_call(text, &entry->record, width);
    if (!entry->text.bytes.length)
        describe_record(&line, &entry->record);
    text_wrap(text, line.bytes.length ? &line : &entry->text, width);
    text_free(&line);
}

void log_render(const Log *log, uint64_t from, int lines, int width, Text *text) {
    uint64_t index = log->end;
    for (; index > MAX(from, log->first) && lines > 0; text_clear(text)) {
        render_entry(log, --index, width, text);
        lines -= text_line_count(text);
    }
    for (; index < log->end; index++)
        render_entry(log, index, width, text);
}

bool log_fresh_is_prose(const Log *log) {
    for (uint64_t index = MAX(log->fresh, log->first); index < log->end; index++)
        if (!log->entries[index % LOG_ENTRIES].text.bytes.length)
            return false;
    return true;
}
