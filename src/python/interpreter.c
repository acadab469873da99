#include "python/interpreter.h"

#include "base/path.h"
#include "base/wait.h"

#include <errno.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <unistd.h>

/* The child stops itself sooner if it is busy. This is for one that is blocked, or that cannot be
 * interrupted. */
enum { PATIENCE_SECONDS = 15, POLL_MS = 100 };
enum { BLOCK = 1 << 15, MOST_PRINTED = 4096, LONGEST_QUOTE = 200 };

void interpreter_start(Interpreter *interpreter, PythonProgram *program) {
    /* Each of these would differ from run to run, or from machine to machine. */
    static const char *const start[] = {"env",          "PYTHONHASHSEED=0",   "TZ=UTC0",
                                        "PYTHONUTF8=1", "MALLOC_ARENA_MAX=1", "python3"};
    Strings arguments = {0};
    *interpreter = (Interpreter){.program = program, .socket = -1};
    buffer_printf(&interpreter->scratch, "%s/scratch-%u", program->folder.data, ++program->started);
    for (size_t i = 0; i < COUNT_OF(start); i++)
        strings_add(&arguments, "%s", start[i]);
    strings_add(&arguments, "%s/start.py", program->folder.data);
    strings_add(&arguments, "%s", interpreter->scratch.data);
    for (size_t i = 0; i < program->arguments.count; i++)
        strings_add(&arguments, "%s", program->arguments.items[i]);
    const int failure = child_start_talking(&interpreter->child, arguments.items, &interpreter->socket);
    if (failure)
        buffer_printf(&interpreter->failure, "lcdsim cannot start python3: %s.", strerror(failure));
    strings_free(&arguments);
}

void interpreter_send(Interpreter *interpreter, const Record *record) {
    Buffer bytes = {0};
    record_write(record, &bytes);
    for (size_t sent = 0; sent < bytes.length && !interpreter->failure.length;) {
        const ssize_t count = send(interpreter->socket, bytes.data + sent, bytes.length - sent, MSG_NOSIGNAL);
        /* If the child has gone, the next read says so. */
        if (count < 0 && errno != EINTR)
            break;
        sent += (size_t)MAX(count, 0);
    }
    buffer_free(&bytes);
}

/* What Python has said last is often the reason. */
static bool fail_as_ended(Interpreter *interpreter) {
    Buffer *printed = &interpreter->printed;
    while (wait_for_input(&interpreter->child.pipe, 1, POLL_MS) && printed->length < MOST_PRINTED &&
           wait_for_bytes(interpreter->child.pipe, printed, MOST_PRINTED))
        continue;
    while (printed->length && printed->data[printed->length - 1] == '\n')
        buffer_truncate(printed, printed->length - 1);
    const char *last = strrchr(buffer_string(printed), '\n');
    buffer_printf(&interpreter->failure, "python3 itself has ended, at this place or soon after it.\n%s%.*s",
                  printed->length ? "Its last words were: "
                                  : "It may have run out of memory, or a library may have crashed.",
                  LONGEST_QUOTE, last ? last + 1 : buffer_string(printed));
    return false;
}

static bool receive(Interpreter *interpreter) {
    Buffer *received = &interpreter->received;
    int fds[] = {interpreter->socket, interpreter->child.pipe};
    buffer_drop_front(received, interpreter->taken);
    interpreter->taken = 0;
    for (int polls = 0; polls < PATIENCE_SECONDS * 1000 / POLL_MS;) {
        const unsigned ready = wait_for_input(fds, COUNT_OF(fds), POLL_MS);
        /* A child that only prints is left to block, once enough has been heard. */
        if (ready & 2 && (!wait_for_bytes(fds[1], &interpreter->printed, MOST_PRINTED) ||
                          interpreter->printed.length >= MOST_PRINTED))
            fds[1] = -1;
        polls += !ready;
        if (!(ready & 1))
            continue;
        const ssize_t count = read(fds[0], buffer_room(received, BLOCK), BLOCK);
        received->length += (size_t)MAX(count, 0);
        if (count >= 0 || errno != EINTR)
            return count > 0 || fail_as_ended(interpreter);
    }
    interpreter->is_stuck = true;
    buffer_printf(
        &interpreter->failure,
        "the program has done nothing for %d s of real time, soon after this line, so lcdsim has stopped "
        "it.\nLook for a call that waits for something outside the board, or that never returns.",
        PATIENCE_SECONDS);
    return false;
}

static bool take_record(Interpreter *interpreter, Record *record) {
    for (;;) {
        const size_t left = interpreter->received.length - interpreter->taken;
        if (left >= RECORD_HEAD_SIZE) {
            *record = record_at(interpreter->received.data + interpreter->taken);
            if (record->head.kind >= RECORD_KINDS || record->head.length > LONGEST_RECORD) {
                buffer_printf(&interpreter->failure,
                              "the program has written into lcdsim's own link to Python.\n"
                              "Look for a file that it uses by a number of its own.");
                return false;
            }
            if (left >= record_size(record))
                break;
        }
        if (!receive(interpreter))
            return false;
    }
    interpreter->taken += record_size(record);
    return true;
}

static void send_source(Interpreter *interpreter, const char *path) {
    Error error;
    const PythonFile *file = python_read_file(interpreter->program, path, &error);
    const Span text = file
                          ? (Span){buffer_string(&file->text), buffer_string(&file->text) + file->text.length}
                          : span_of(error.text);
    interpreter_send(interpreter,
                     &(Record){{RECORD_REPLY, .length = (uint32_t)span_length(text), .ns = file != NULL},
                               (const uint8_t *)text.at});
}

static void learn(Interpreter *interpreter, const Record *record) {
    PythonProgram *program = interpreter->program;
    char *text = mem_string((const char *)record->data, record->head.length);
    if (record->head.kind == RECORD_SITE)
        buffer_add(&interpreter->sites, &(uint32_t){python_take_site(program, text)}, sizeof(uint32_t));
    else if (record->head.kind == RECORD_SOURCE)
        send_source(interpreter, text);
    else if (record->head.kind == RECORD_OUTLINE)
        python_take_outline(program, text);
    else if (record->head.kind == RECORD_DISPLAY)
        python_take_display(program, record);
    else
        python_take_platform(program, text);
    free(text);
}

bool interpreter_next(Interpreter *interpreter, Record *record) {
    while (!interpreter->failure.length && take_record(interpreter, record)) {
        const uint32_t own = record->head.site;
        record->head.site = own && own <= BUFFER_COUNT(&interpreter->sites, uint32_t)
                                ? BUFFER_ITEMS(&interpreter->sites, uint32_t)[own - 1]
                                : 0;
        if (record->head.kind < RECORD_SITE || record->head.kind > RECORD_PLATFORM)
            return true;
        learn(interpreter, record);
    }
    child_stop(&interpreter->child);
    return false;
}

void interpreter_stop(Interpreter *interpreter) {
    if (!interpreter->program)
        return;
    child_stop(&interpreter->child);
    if (interpreter->socket >= 0)
        close(interpreter->socket);
    path_remove(interpreter->scratch.data);
    Buffer *const buffers[] = {&interpreter->scratch, &interpreter->received, &interpreter->printed,
                               &interpreter->sites, &interpreter->failure};
    for (size_t i = 0; i < COUNT_OF(buffers); i++)
        buffer_free(buffers[i]);
    *interpreter = (Interpreter){.program = NULL};
}
