#include "tape/program.h"

#include "base/endian.h"

/* An operation is one word of these fields; then its size in another word, if that is LONG_DATA or more; then
 * its data. */
enum {
    KIND_SHIFT = 1,
    ARG_SHIFT = 8,
    FLAGS_SHIFT = 21,
    SIZE_SHIFT = 24,
    LINE_SHIFT = 32,
    LONG_DATA = 255,
    WORD_BYTES = 8
};
/* An edge is only five bytes of a word: a bit that marks it, the pins, and the delay. A delay of LONG_DELAY
 * or more follows in a word of its own. */
enum { EDGE_MARK = 1, PINS_SHIFT = 1, DELAY_SHIFT = 16, LONG_DELAY = 0xFFFFFF, EDGE_BYTES = 5 };
/* The start of every so many lines is kept. */
enum { LINE_STRIDE = 32 };

uint64_t program_add(Program *program, const Op *op) {
    const uint64_t offset = program_end(program);
    const size_t header = op->size < LONG_DATA ? WORD_BYTES : 2 * WORD_BYTES;
    uint8_t *room = (uint8_t *)buffer_room(&program->code, header + op->size);
    store_le64(room, op->kind << KIND_SHIFT | op->arg << ARG_SHIFT | op->flags << FLAGS_SHIFT |
                         (uint64_t)MIN(op->size, LONG_DATA) << SIZE_SHIFT | (uint64_t)op->line << LINE_SHIFT);
    if (op->size >= LONG_DATA)
        store_le64(room + WORD_BYTES, op->size);
    if (op->size == 1)
        room[header] = *op->data;
    else if (op->size)
        memcpy(room + header, op->data, op->size);
    program->code.length += header + op->size;
    return offset;
}

void program_add_edge(Program *program, uint64_t delay_ns, unsigned pins) {
    char *room = buffer_room(&program->code, EDGE_BYTES + WORD_BYTES);
    if (delay_ns >= LONG_DELAY) {
        store_le64(room, EDGE_MARK | pins << PINS_SHIFT | (uint64_t)LONG_DELAY << DELAY_SHIFT);
        store_le64(room + EDGE_BYTES, delay_ns);
        program->code.length += EDGE_BYTES + WORD_BYTES;
    } else {
        store_le64(room, EDGE_MARK | pins << PINS_SHIFT | delay_ns << DELAY_SHIFT);
        program->code.length += EDGE_BYTES;
    }
}

void program_remark(Program *program, DiagId id, const char *format, ...) {
    Buffer message = {0};
    va_list arguments;
    va_start(arguments, format);
    buffer_vprintf(&message, format, arguments);
    va_end(arguments);
    program_add(program, &(Op){.kind = OP_REMARK,
                               .arg = id,
                               .data = (const uint8_t *)buffer_string(&message),
                               .size = message.length + 1});
    buffer_free(&message);
}

void program_note(Program *program, DiagId id, const char *message) {
    program_add(program, &(Op){.kind = OP_REMARK,
                               .flags = REMARK_IS_QUIET,
                               .arg = id,
                               .data = (const uint8_t *)message,
                               .size = strlen(message) + 1});
}

void program_patch(Program *program, uint64_t offset, const void *data, size_t size) {
    memcpy(program->code.data + (offset - program->base) + WORD_BYTES, data, size);
}

void program_insert(Program *program, uint64_t offset, const Program *other) {
    const size_t size = other->code.length, moved = (size_t)(program_end(program) - offset);
    char *at = buffer_room(&program->code, size) - moved;
    memmove(at + size, at, moved);
    memcpy(at, buffer_string(&other->code), size);
    program->code.length += size;
}

void program_read(const Program *program, uint64_t offset, Op *op) {
    const uint8_t *bytes = (const uint8_t *)program->code.data + (offset - program->base);
    const uint64_t word = load_le64(bytes);
    if (word & EDGE_MARK) {
        *op = (Op){.kind = OP_EDGE,
                   .arg = word >> PINS_SHIFT & 0x7FFF,
                   .delay_ns = word >> DELAY_SHIFT & LONG_DELAY,
                   .next = offset + EDGE_BYTES};
        if (op->delay_ns == LONG_DELAY) {
            op->delay_ns = load_le64(bytes + EDGE_BYTES);
            op->next += WORD_BYTES;
        }
        return;
    }
    const size_t size = word >> SIZE_SHIFT & 0xFF;
    const bool is_long = size == LONG_DATA;
    const size_t header = is_long ? 2 * WORD_BYTES : WORD_BYTES;
    op->kind = word >> KIND_SHIFT & 0x7F;
    op->flags = word >> FLAGS_SHIFT & 7;
    op->arg = word >> ARG_SHIFT & 0x1FFF;
    op->line = (uint32_t)(word >> LINE_SHIFT);
    op->data = bytes + header;
    op->size = is_long ? (size_t)load_le64(bytes + WORD_BYTES) : size;
    op->next = offset + header + op->size;
}

uint32_t program_add_line(Program *program, Span line) {
    const size_t length = span_length(line);
    if (program->lines % LINE_STRIDE == 0)
        buffer_add(&program->line_starts, &program->text.length, sizeof(size_t));
    char *room = buffer_room(&program->text, length + 1);
    memcpy(room, line.at, length);
    room[length] = '\n';
    program->text.length += length + 1;
    return ++program->lines;
}

static const char *line_end(const Program *program, size_t offset) {
    return memchr(program->text.data + offset, '\n', program->text.length - offset);
}

/* Where the text goes on after so many lines. */
static size_t text_offset(const Program *program, uint32_t lines) {
    if (lines >= program->lines)
        return program->text.length;
    size_t offset =
        BUFFER_ITEMS(&program->line_starts, size_t)[(lines - program->lines_dropped) / LINE_STRIDE];
    for (uint32_t i = 0; i < lines % LINE_STRIDE; i++)
        offset = (size_t)(line_end(program, offset) + 1 - program->text.data);
    return offset;
}

Span program_line(const Program *program, uint32_t line) {
    static const char none[] = "";
    if (line <= program->lines_dropped || line > program->lines)
        return (Span){none, none};
    const size_t offset = text_offset(program, line - 1);
    return (Span){program->text.data + offset, line_end(program, offset)};
}

uint32_t program_code_line(const Program *program, uint32_t line) {
    for (Op op = {.next = program->base}; op.next < program->ready;) {
        program_read(program, op.next, &op);
        if (op.line >= line)
            return op.line;
    }
    return 0;
}

void program_truncate(Program *program, uint64_t offset, uint32_t lines) {
    buffer_truncate(&program->code, (size_t)(offset - program->base));
    buffer_truncate(&program->text, text_offset(program, lines));
    buffer_truncate(&program->line_starts,
                    (lines - program->lines_dropped + LINE_STRIDE - 1) / LINE_STRIDE * sizeof(size_t));
    program->lines = lines;
    program->ready = MIN(program->ready, offset);
}

void program_drop_before(Program *program, uint64_t offset) {
    Op first = {.line = program->lines};
    if (offset < program_end(program))
        program_read(program, offset, &first);
    buffer_drop_front(&program->code, (size_t)(offset - program->base));
    program->base = offset;
    const uint32_t dropped = (MAX(first.line, 1) - 1) / LINE_STRIDE * LINE_STRIDE;
    if (dropped <= program->lines_dropped)
        return;
    const size_t cut = text_offset(program, dropped);
    buffer_drop_front(&program->text, cut);
    buffer_drop_front(&program->line_starts,
                      (dropped - program->lines_dropped) / LINE_STRIDE * sizeof(size_t));
    program->lines_dropped = dropped;
    for (size_t i = 0; i < BUFFER_COUNT(&program->line_starts, size_t); i++)
        BUFFER_ITEMS(&program->line_starts, size_t)[i] -= cut;
}

size_t program_bytes(const Program *program) {
    return program->code.length + program->text.length + program->line_starts.length;
}

void program_free(Program *program) {
    buffer_free(&program->code);
    buffer_free(&program->text);
    buffer_free(&program->line_starts);
    *program = (Program){0};
}
