/* A Python program's variables, and the search for a line or a change. Python itself does the work, in the
 * journal's second interpreter. */
#include "python/run.h"

#include <inttypes.h>
#include <stdlib.h>

static Journal *journal_of(const Look *look) {
    return ((PythonRun *)look->runner)->journal;
}

static bool ask(const Look *look, Question question, const Frame *frame, Span text, Buffer *answer,
                Error *error) {
    Buffer data = {0};
    buffer_printf(&data, "%s\n%.*s", frame && frame->function ? frame->function : "", (int)span_length(text),
                  text.at);
    const Record record = {{RECORD_LOOK, .arg = (uint8_t)question, .length = (uint32_t)data.length,
                            .site = frame ? frame->depth : 0},
                           (const uint8_t *)data.data};
    const bool good = journal_go_to(journal_of(look), *look->ns, error) &&
                      journal_look(journal_of(look), &record, answer, error);
    buffer_free(&data);
    return good;
}

void python_list_variables(const Look *look, Strings *names) {
    Buffer lines = {0};
    Error ignored;
    ask(look, ASK_NAMES, NULL, span_of(""), &lines, &ignored);
    for (const char *at = buffer_string(&lines), *end; (end = strchr(at, '\n')); at = end + 1) {
        const Label name = label_printf("%.*s", (int)(end - at), at);
        if (!strings_have(names, name.s))
            strings_add(names, "%s", name.s);
    }
    buffer_free(&lines);
}

bool python_print(const Look *look, const Frame *frame, Span expression, Buffer *value, Error *error) {
    return ask(look, ASK_VALUE, frame, expression, value, error);
}

bool python_holds(const Look *look, const Frame *frame, Span expression, bool *holds, Error *error) {
    Buffer answer = {0};
    const bool good = ask(look, ASK_TRUTH, frame, expression, &answer, error);
    *holds = answer.length;
    buffer_free(&answer);
    return good;
}

/* The answer's first line is the function's name. */
bool python_list_locals(const Look *look, const Frame *frame, Buffer *text, Label *function, Error *error) {
    Buffer answer = {0};
    const bool good = ask(look, ASK_LOCALS, frame, span_of(""), &answer, error);
    const char *name = buffer_string(&answer), *end = name + strcspn(name, "\n");
    *function = label_printf("%.*s", (int)(end - name), name);
    buffer_printf(text, "%s", end + (*end != '\0'));
    buffer_free(&answer);
    return good;
}

bool python_check_expression(const Look *look, const Trap *place, const Frame *frame, Span expression,
                             Error *error) {
    Buffer answer = {0};
    const bool good = ask(look, place ? ASK_CHECK : ASK_CHECK_WATCH, frame, expression, &answer, error);
    buffer_free(&answer);
    return good;
}

/* As the class Search in looking.py reads it. */
static void describe_search(const Hunting *hunting, uint64_t from_ns, Buffer *text) {
    buffer_truncate(text, 0);
    buffer_printf(text, "%" PRIu64 "\t%" PRIu64 "\n", from_ns, hunting->stretch.to_ns);
    for (const Trap *trap = hunting->traps; trap < hunting->traps + MIN(hunting->count, UINT8_MAX); trap++)
        buffer_printf(text, "%" PRId64 "\t%s\n", trap->watched ? -1 : (int64_t)trap->line,
                      trap->watched ? trap->watched : trap->name);
}

static bool pass_on(const Look *look, const Hunting *hunting, const Record *record) {
    const Trap *trap = &hunting->traps[record->head.pin % hunting->count];
    Catch caught = {.number = trap->number, .ns = record->head.ns};
    Calls calls;
    char *before = mem_string((const char *)record->data, record->head.length), *after = strchr(before, '\n');
    if (after) {
        *after++ = '\0';
        catch_set_change(&caught, before, after);
    }
    free(before);
    python_site_calls(python_program(look->target), record->head.site, &calls);
    caught.site = target_site(look->target, &calls);
    return !trap->is_dropped && hunting->catcher(hunting->context, &caught);
}

/* The run goes ahead first, since the interpreter needs its answers. */
uint64_t python_search(const Look *look, const Hunting *hunting) {
    const TimeSpan stretch = hunting->stretch;
    Buffer text = {0};
    Record caught;
    Error ignored;
    while (*look->ns < stretch.to_ns)
        look->run_slice(look->context, stretch.to_ns);
    if (stretch.from_ns >= stretch.to_ns || !journal_go_to(journal_of(look), stretch.from_ns, &ignored))
        return stretch.to_ns;
    describe_search(hunting, stretch.from_ns + stretch.resumes, &text);
    Record go = {{RECORD_GO, .length = (uint32_t)text.length, .ns = stretch.to_ns - 1},
                 (const uint8_t *)text.data};
    while (journal_search(journal_of(look), &go, &caught) && !pass_on(look, hunting, &caught))
        go.head = (RecordHead){RECORD_GO, .arg = 1, .ns = go.head.ns};
    buffer_free(&text);
    return stretch.to_ns;
}
