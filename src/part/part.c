#include "part/part.h"

void *part_new_state(const Part *part) {
    return memcpy(mem_zeroed(part->kind->state_size), part->state, part->kind->state_size);
}

bool part_take_pin(const PartLine *line) {
    const Device *device = line->device;
    Lexer *lexer = line->lexer;
    Part *part = line->part;
    if (lexer->token.kind != TOKEN_WORD)
        return lexer_expected(lexer, "a pin");
    const Token word = lexer_take(lexer);
    const int pin = pinout_find(device->pinout, (Span){word.text, word.text + word.length});
    if (!device_has_pin(device, pin) || pin >= ADC_ONLY)
        return FAIL(lexer->error, "%s has no digital pin '%.*s'. %s", device->title.s, TOKEN_SHOWN(word),
                    device->pinout->naming);
    if (part->pin_count == PART_MOST_PINS)
        return FAIL(lexer->error, "a part has at most %d pins.", PART_MOST_PINS);
    part->pins[part->pin_count++] = pin;
    return true;
}

bool part_take_named_pin(const PartLine *line, const char *name) {
    int unused;
    return lexer_key(line->lexer, name, &unused) && part_take_pin(line);
}

bool part_take_value(Lexer *lexer, const char *what, const char *unit, int32_t least, int32_t most,
                     int64_t *value) {
    int32_t thousandths = 0;
    const bool good = lexer_milli(lexer, what, unit, 1000 * least, 1000 * most, &thousandths);
    *value = thousandths;
    return good;
}
