#include "input/program.h"

/* An edge is two bytes with the top bit set, then its delay in seven-bit groups. Anything else is this. */
typedef struct {
    uint8_t kind, flags;
    uint16_t arg;
    uint32_t line, size;
} OpHeader;

uint64_t program_add(Program *program, const Op *op) {
    const uint64_t offset = program_end(program);
    const OpHeader header = {(uint8_t)op->kind, (uint8_t)op->flags, (uint16_t)op->arg, op->line,
                             (uint32_t)op->size};
    char *room = buffer_room(&program->code, sizeof header + op->size);
    memcpy(room, &header, sizeof header);
    if (op->size)
        memcpy(room + sizeof header, op->data, op->size);
    program->code.length += sizeof header + op->size;
    return offset;
}

void program_add_edge(Program *program, uint64_t delay_ns, unsigned pins) {
    uint8_t *room = (uint8_t *)buffer_room(&program->code, 12);
    size_t size = 2;
    room[0] = (uint8_t)(0x80 | pins >> 8);
    room[1] = (uint8_t)pins;
    for (; delay_ns >= 0x80; delay_ns >>= 7)
        room[size++] = (uint8_t)(delay_ns | 0x80);
    room[size++] = (uint8_t)delay_ns;
    program->code.length += size;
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

void program_patch(Program *program, uint64_t offset, const void *data, size_t size) {
    memcpy(program->code.data + (offset - program->base) + sizeof(OpHeader), data, size);
}

void program_read(const Program *program, uint64_t offset, Op *op) {
    const uint8_t *bytes = (const uint8_t *)program->code.data + (offset - program->base);
    if (bytes[0] & 0x80) {
        size_t size = 2;
        uint64_t delay_ns = 0;
        for (int shift = 0; size == 2 || bytes[size - 1] & 0x80; shift += 7)
            delay_ns |= (uint64_t)(bytes[size++] & 0x7F) << shift;
        *op = (Op){.kind = OP_EDGE,
                   .arg = (bytes[0] & 0x7FU) << 8 | bytes[1],
                   .delay_ns = delay_ns,
                   .next = offset + size};
        return;
    }
    OpHeader header;
    memcpy(&header, bytes, sizeof header);
    *op = (Op){header.kind, header.flags,          header.arg,  header.line,
               0,           bytes + sizeof header, header.size, offset + sizeof header + header.size};
}

uint32_t program_line_count(const Program *program) {
    return program->lines_dropped + (uint32_t)BUFFER_COUNT(&program->line_starts, size_t);
}

uint32_t program_add_line(Program *program, Span line) {
    buffer_add(&program->line_starts, &program->text.length, sizeof(size_t));
    buffer_add(&program->text, line.at, span_length(line));
    return program_line_count(program);
}

/* Where the text goes on after so many lines. */
static size_t text_offset(const Program *program, uint32_t lines) {
    if (lines >= program_line_count(program))
        return program->text.length;
    return BUFFER_ITEMS(&program->line_starts, size_t)[lines - program->lines_dropped];
}

Span program_line(const Program *program, uint32_t line) {
    const char *text = buffer_string(&program->text);
    if (line <= program->lines_dropped)
        return (Span){text, text};
    return (Span){text + text_offset(program, line - 1), text + text_offset(program, line)};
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
    buffer_truncate(&program->line_starts, (lines - program->lines_dropped) * sizeof(size_t));
    program->ready = MIN(program->ready, offset);
}

void program_drop_before(Program *program, uint64_t offset) {
    Op first = {.line = program_line_count(program)};
    if (offset < program_end(program))
        program_read(program, offset, &first);
    buffer_drop_front(&program->code, (size_t)(offset - program->base));
    program->base = offset;
    if (first.line <= program->lines_dropped + 1)
        return;
    const size_t cut = text_offset(program, first.line - 1);
    buffer_drop_front(&program->text, cut);
    buffer_drop_front(&program->line_starts, (first.line - 1 - program->lines_dropped) * sizeof(size_t));
    program->lines_dropped = first.line - 1;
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
