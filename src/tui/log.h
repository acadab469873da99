/* The log pane's contents. Transfers are kept as records and put into words only when drawn,
 * so a long run pays almost nothing for it. Each entry knows its tick, so going back can take it away. */
#ifndef LCDSIM_TUI_LOG_H
#define LCDSIM_TUI_LOG_H

#include "base/text.h"
#include "sim/machine.h"

enum { LOG_ENTRIES = 4096 };

typedef struct {
    uint64_t tick;
    Text text; /* empty for a record */
    Record record;
} LogEntry;

typedef struct {
    LogEntry entries[LOG_ENTRIES];
    uint64_t first, end; /* counted from the beginning; an entry's place is this modulo LOG_ENTRIES */
    bool overflowed;
    uint64_t fresh; /* the first entry that the latest command made */
} Log;

void log_add_text(Log *log, const Text *text, uint64_t tick);
void log_add_record(Log *log, const Record *record, uint64_t tick);
/* As Frontend.rewind. */
bool log_rewind(Log *log, uint64_t tick, bool keep);
/* The entry at `index` belongs to what came after its tick: the echo of a command that acted. */
void log_delay(Log *log, uint64_t index);
/* The last `lines` lines or a few more, wrapped, from no earlier than entry `from`. */
void log_render(const Log *log, uint64_t from, int lines, int width, Text *text);
/* Whether the latest command's output is for reading from its top: it has no transfers. */
bool log_fresh_is_prose(const Log *log);

#endif
