#include "python/journal.h"

#include "python/interpreter.h"
#include "python/spool.h"

#include <stdlib.h>

#define NO_STOP (UINT64_C(1) << 62)
#define NOT_THE_SAME                                                                                         \
    "the program does not do the same each time that it runs, so lcdsim cannot go back in it.\n"             \
    "Look for something that changes by itself, such as id(), or a file that another program writes."

/* An interpreter, and its place in the journal. */
typedef struct {
    Interpreter interpreter;
    uint64_t at;
    uint64_t ns, stop_ns; /* it is at the first, and is to pause at the second */
    bool is_asking, is_caught, has_ended;
} Follower;

struct Journal {
    unsigned users;
    PythonProgram *program;
    Spool spool;
    RecordHead last;
    Follower writer, looker;
};

typedef enum { STEP_RECORD, STEP_WAITS, STEP_CAUGHT, STEP_FAILED } Step;

static Journal *make_latest(PythonProgram *program) {
    Journal *journal = mem_zeroed(sizeof *journal);
    journal->users = 1;
    journal->program = program;
    journal->spool.folder = program->folder.data;
    journal_drop(program->journal);
    return program->journal = journal;
}

Journal *journal_take(PythonProgram *program) {
    Journal *journal = program->journal ? program->journal : make_latest(program);
    journal->users++;
    return journal;
}

void journal_drop(Journal *journal) {
    if (!journal || --journal->users)
        return;
    interpreter_stop(&journal->writer.interpreter);
    interpreter_stop(&journal->looker.interpreter);
    spool_free(&journal->spool);
    free(journal);
}

static void add(Journal *journal, const Record *record) {
    spool_add(&journal->spool, record);
    if (record->head.kind != RECORD_ANSWER)
        journal->last = record->head;
}

static void start(Journal *journal, Follower *follower) {
    interpreter_stop(&follower->interpreter);
    *follower = (Follower){.at = 0};
    interpreter_start(&follower->interpreter, journal->program);
}

static void send_go(Follower *follower, const Record *go) {
    follower->stop_ns = go->head.ns;
    follower->is_caught = false;
    interpreter_send(&follower->interpreter, go);
}

/* Returns whether there is one that it may have yet. */
static bool pass_answer(Journal *journal, Follower *follower) {
    if (follower->at == spool_end(&journal->spool))
        return false;
    const Record answer = spool_read(&journal->spool, follower->at);
    if (answer.head.kind != RECORD_ANSWER || answer.head.ns > follower->stop_ns)
        return false;
    interpreter_send(&follower->interpreter, &answer);
    follower->at += record_size(&answer);
    follower->ns = answer.head.ns;
    follower->is_asking = false;
    return true;
}

/* Takes one record, which must be as in the journal, or else is added at its end. */
static Step follow(Journal *journal, Follower *follower, Record *record) {
    if (follower->has_ended || (follower->is_asking && !pass_answer(journal, follower)))
        return STEP_WAITS;
    if (!interpreter_next(&follower->interpreter, record))
        return STEP_FAILED;
    follower->ns = record->head.ns;
    follower->is_caught = record->head.kind == RECORD_CAUGHT;
    if (record->head.kind >= RECORD_ANSWER)
        return follower->is_caught ? STEP_CAUGHT : STEP_WAITS;
    if (follower->at == spool_end(&journal->spool))
        add(journal, record);
    const Record known = spool_read(&journal->spool, follower->at);
    if (!record_equals(&known, record)) {
        buffer_printf(&follower->interpreter.failure, NOT_THE_SAME);
        return STEP_FAILED;
    }
    follower->at += record_size(&known);
    follower->is_asking = record_asks(record);
    follower->has_ended = record->head.kind == RECORD_END;
    return STEP_RECORD;
}

static void add_failure(Journal *journal) {
    const Interpreter *interpreter = &journal->writer.interpreter;
    const char *message = interpreter->failure.length ? interpreter->failure.data : NOT_THE_SAME;
    const RecordHead last = journal->last;
    add(journal, &(Record){{RECORD_REPORT, .arg = interpreter->is_stuck ? REPORT_STUCK : REPORT_REFUSAL,
                            .length = (uint32_t)strlen(message), last.site, last.ns},
                           (const uint8_t *)message});
    add(journal, &(Record){{RECORD_END, .arg = REST_STOPPED, .site = last.site, last.ns}, NULL});
}

Record journal_next(Journal *journal, uint64_t *at) {
    Follower *writer = &journal->writer;
    Record record;
    if (*at == spool_end(&journal->spool) && !writer->interpreter.program) {
        start(journal, writer);
        send_go(writer, &(Record){{RECORD_GO, .ns = NO_STOP}, NULL});
    }
    while (*at == spool_end(&journal->spool))
        if (follow(journal, writer, &record) != STEP_RECORD)
            add_failure(journal);
    record = spool_read(&journal->spool, *at);
    *at += record_size(&record);
    return record;
}

/* A new journal, with what another has up to an offset. */
static Journal *branch(Journal *old, uint64_t end) {
    Journal *journal = make_latest(old->program);
    for (uint64_t at = 0; at < end;) {
        const Record record = spool_read(&old->spool, at);
        add(journal, &record);
        at += record_size(&record);
    }
    journal->users++;
    journal_drop(old);
    return journal;
}

void journal_answer(Journal **journal, uint64_t *at, const Record *answer) {
    if (*at < spool_end(&(*journal)->spool)) {
        const Record known = spool_read(&(*journal)->spool, *at);
        if (!record_equals(&known, answer))
            *journal = branch(*journal, *at);
    }
    if (*at == spool_end(&(*journal)->spool))
        add(*journal, answer);
    *at += record_size(answer);
}

static Step run_looker(Journal *journal, const Record *go, Record *record) {
    Step step;
    send_go(&journal->looker, go);
    while ((step = follow(journal, &journal->looker, record)) == STEP_RECORD)
        continue;
    return step;
}

static bool fail_as_looker(const Journal *journal, Error *error) {
    return FAIL(error, "%s", buffer_string(&journal->looker.interpreter.failure));
}

bool journal_go_to(Journal *journal, uint64_t ns, Error *error) {
    Follower *looker = &journal->looker;
    Record ignored;
    if (!looker->interpreter.program || looker->ns > ns)
        start(journal, looker);
    /* One that has been caught stays in its search. */
    if (!(looker->is_caught && looker->ns == ns))
        run_looker(journal, &(Record){{RECORD_GO, .ns = MIN(ns, NO_STOP)}, NULL}, &ignored);
    return !looker->interpreter.failure.length || fail_as_looker(journal, error);
}

bool journal_look(Journal *journal, const Record *look, Buffer *text, Error *error) {
    Record reply;
    interpreter_send(&journal->looker.interpreter, look);
    if (!interpreter_next(&journal->looker.interpreter, &reply))
        return fail_as_looker(journal, error);
    if (!reply.head.arg)
        return FAIL(error, "%.*s", (int)MIN(reply.head.length, sizeof error->text), (const char *)reply.data);
    buffer_add(text, reply.data, reply.head.length);
    return true;
}

bool journal_search(Journal *journal, const Record *go, Record *caught) {
    return run_looker(journal, go, caught) == STEP_CAUGHT;
}
