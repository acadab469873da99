#include "python/record.h"

#include <string.h>

static uint64_t number_at(const uint8_t *bytes, size_t size) {
    uint64_t number = 0;
    while (size--)
        number = number << 8 | bytes[size];
    return number;
}

uint64_t record_number(const Record *record, size_t at, size_t size) {
    return at + size <= record->head.length ? number_at(record->data + at, size) : 0;
}

bool record_asks(const Record *record) {
    const unsigned kind = record->head.kind;
    return (kind >= RECORD_ASK_LEVEL && kind <= RECORD_ASK_NEWS) ||
           (kind == RECORD_I2C && record_number(record, TRANSFER_FLAGS, 1) & I2C_ASKS);
}

/* A text may have an object's address in it, which differs from run to run. */
bool record_equals(const Record *one, const Record *other) {
    const RecordHead *first = &one->head, *second = &other->head;
    return first->kind == second->kind && first->pin == second->pin && first->arg == second->arg &&
           first->ns == second->ns &&
           (first->kind == RECORD_PRINT || first->kind == RECORD_REPORT ||
            (first->length == second->length &&
             (!first->length || !memcmp(one->data, other->data, first->length))));
}

void record_write(const Record *record, Buffer *bytes) {
    const RecordHead *head = &record->head;
    uint8_t packed[RECORD_HEAD_SIZE] = {head->kind, head->pin, head->arg, head->kept};
    for (int i = 0; i < 4; i++) {
        packed[4 + i] = (uint8_t)(head->length >> 8 * i);
        packed[8 + i] = (uint8_t)(head->site >> 8 * i);
    }
    for (int i = 0; i < 8; i++)
        packed[12 + i] = (uint8_t)(head->ns >> 8 * i);
    buffer_add(bytes, packed, sizeof packed);
    if (head->length)
        buffer_add(bytes, record->data, head->length);
}

Record record_at(const char *bytes) {
    const uint8_t *at = (const uint8_t *)bytes;
    return (Record){{at[0], at[1], at[2], at[3], (uint32_t)number_at(at + 4, 4),
                     (uint32_t)number_at(at + 8, 4), number_at(at + 12, 8)},
                    at + RECORD_HEAD_SIZE};
}
