#include "export/lines.h"

#include "base/words.h"
#include "sim/expect.h"

#include <stdlib.h>

void lines_quote(Buffer *line, const uint8_t *bytes, size_t count, bool is_prose) {
    buffer_add_byte(line, '"');
    for (size_t i = 0; i < count; i++)
        if (bytes[i] < ' ' || (bytes[i] > '~' && !is_prose))
            buffer_printf(line, "\\x%02X", bytes[i]);
        else
            buffer_printf(line, "%s%c", bytes[i] == '"' || bytes[i] == '\\' ? "\\" : "", bytes[i]);
    buffer_add_byte(line, '"');
}

static void add_text(Buffer *line, const Rom *rom, const uint8_t *codes, size_t count) {
    buffer_printf(line, " \"");
    quote_codes(line, rom, codes, count);
    buffer_printf(line, "\"");
}

bool lines_expect(Buffer *line, const Op *op, const Rom *rom) {
    const uint8_t *data = op->data;
    if (op->kind != OP_EXPECT || op->flags & (OP_IS_CONDITION | OP_IS_SOLUTION))
        return false;
    buffer_printf(line, "expect %s", word_at(EXPECTATION_NAMES, (int)op->arg).s);
    switch ((Expectation)op->arg) {
    case EXPECT_ROW:
        buffer_printf(line, " %d", data[0] + 1);
        add_text(line, rom, data + 1, op->size - 1);
        break;
    case EXPECT_TEXT:
        add_text(line, rom, data, op->size);
        break;
    case EXPECT_CURSOR:
        buffer_printf(line, " %d %d", data[0] + 1, data[1] + 1);
        break;
    case EXPECT_DIAG:
        buffer_printf(line, " %s", diag_info(data[0])->name);
        break;
    case EXPECT_SENT:
        buffer_printf(line, " %s", word_at(SENT_NAMES, data[0]).s);
        if (op->size > 1)
            buffer_printf(line, " %02X to %02X", data[1], data[2]);
        break;
    case EXPECT_STATE:
        for (size_t i = 0; i < op->size; i += 2)
            buffer_printf(line, data[i] == KEY_SHIFT ? " %s=%u" : " %s=%X",
                          word_at(STATE_KEY_NAMES, data[i]).s, data[i + 1]);
        break;
    default:
        for (size_t i = 0; i < op->size; i++)
            buffer_printf(line, " %02X", data[i]);
        break;
    }
    return true;
}

bool lines_sampled(Buffer *line, const Machine *machine, const Op *op) {
    const Checker *checker = &machine->checker;
    if ((op->kind != OP_CAPTURE && op->kind != OP_SAMPLED) || !checker->captured)
        return false;
    buffer_printf(line, "sampled %s", label_time_exact(checker->resolution_ns).s);
    return true;
}

/* A cause must come before all that it has led to. */
static uint64_t due_ns(const DiagLog *log, const Diag *cause) {
    uint64_t ns = cause->place.time_ns;
    for (const Diag *entry = log->entries; entry < log->entries + log->count; entry++)
        if (entry->is_echo && &log->entries[entry->echo_of] == cause)
            ns = MIN(ns, entry->place.time_ns);
    return ns;
}

void findings_gather(Findings *findings, const Timeline *timeline, DiagSet lost) {
    Machine *judged = machine_settled_copy(&timeline->now.machine, diags_all());
    const DiagLog *log = &judged->checker.log;
    /* These two rest on what a backpack was sent. */
    lost = diags_union(lost, DIAGS(DIAG_WRONG_ADAPTER, DIAG_BACKLIGHT_OFF));
    lost = diags_union(lost, diags_of(judged->checker.captured ? OF_CAUSE : 0));
    *findings = (Findings){.judged = judged};
    for (const Diag *entry = log->entries; entry < log->entries + log->count; entry++) {
        if (entry->is_echo ||
            (entry->is_remark ? diag_is(entry->id, OF_READING) : !diags_have(lost, entry->id)))
            continue;
        const uint64_t ns = due_ns(log, entry);
        size_t at = findings->count++;
        for (; at && findings->items[at - 1].ns > ns; at--)
            findings->items[at] = findings->items[at - 1];
        findings->items[at] = (DueDiag){entry, ns};
    }
}

const DueDiag *findings_take(Findings *findings, const Machine *machine, uint64_t ns, Buffer *line) {
    if (findings->next == findings->count || findings->items[findings->next].ns > ns)
        return NULL;
    const Diag *entry = findings->items[findings->next].entry;
    /* A check may come before a remark at the very same time, and must not see it. */
    if (entry->is_remark &&
        (size_t)(entry - findings->judged->checker.log.entries) >= machine->checker.log.count)
        return NULL;
    buffer_printf(line, "found %s ", diag_info(entry->id)->name);
    lines_quote(line, (const uint8_t *)entry->message, strlen(entry->message), true);
    return &findings->items[findings->next++];
}

void findings_free(Findings *findings) {
    free(findings->judged);
}
