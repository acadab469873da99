#include "part/set.h"

#include "base/words.h"

#include <stdlib.h>

/* Of two kinds that recognise the same activity, the first is suggested. */
#define KINDS(ROW)                                                                                           \
    ROW(keypad)                                                                                              \
    ROW(encoder) ROW(button) ROW(ds1307) ROW(ds3231) ROW(dht11) ROW(dht22) ROW(ds18b20) ROW(hc_sr04) ROW(i2c)
#define DECLARATION(name) extern const PartKind part_##name;
#define ADDRESS(name) &part_##name,
KINDS(DECLARATION)
static const PartKind *const kinds[] = {KINDS(ADDRESS)};

const PartKind *part_kind_at(size_t index) {
    return index < COUNT_OF(kinds) ? kinds[index] : NULL;
}

static const PartKind *take_kind(Lexer *lexer) {
    Buffer names = {0};
    int index;
    for (size_t i = 0; i < COUNT_OF(kinds); i++)
        buffer_printf(&names, "%s%s", i ? "|" : "", kinds[i]->name);
    const bool good = lexer_choice(lexer, names.data, &index);
    buffer_free(&names);
    return good ? kinds[index] : NULL;
}

const Part *part_set_on_pin(const PartSet *set, int pin) {
    for (const Part *part = set->parts; part < set->parts + set->count; part++)
        for (int i = 0; i < part->pin_count; i++)
            if (part->pins[i] == pin)
                return part;
    return NULL;
}

static bool fits(const PartSet *set, const Part *part, const Device *device, Error *error) {
    size_t on_bus = 0;
    for (int i = 0; i < part->pin_count; i++) {
        const Part *other = part_set_on_pin(set, part->pins[i]);
        const Label name = device_pin_name(device, part->pins[i]);
        if (other && !(other->kind == part->kind && part->kind->shares_pins))
            return FAIL(error, "pin %s has the %s on it already.", name.s, other->name.s);
        for (int earlier = 0; earlier < i; earlier++)
            if (part->pins[earlier] == part->pins[i])
                return FAIL(error, "pin %s is named twice.", name.s);
    }
    for (const Part *other = set->parts; other < set->parts + set->count; other++) {
        on_bus += other->address != 0;
        if (part->address && other->address == part->address)
            return FAIL(error, "I2C address %02X is taken, by the %s.", part->address,
                        other->kind == &part_i2c ? "part before" : other->name.s);
        if (part->keys.s[0] && !part->keys_in_row &&
            word_index(part->keys.s, strlen(part->keys.s), other->keys.s) >= 0)
            return FAIL(error, "there is a key called '%s' already.", part->keys.s);
    }
    return (set->count < MOST_PARTS && (!part->address || on_bus < BUS_MOST_DEVICES)) ||
           FAIL(error, "a board has at most %d parts, and %d of them on I2C.", MOST_PARTS, BUS_MOST_DEVICES);
}

/* The values that its inputs have at first, as in "temperature=24". */
static bool take_values(Lexer *lexer, const Part *part) {
    const PartKind *kind = part->kind;
    int input;
    int64_t value;
    while (kind->inputs && !kind->input_ns && !lexer_done(lexer)) {
        if (!lexer_key(lexer, kind->inputs, &input) || !kind->parse_input(lexer, input, &value))
            return false;
        kind->take_input(part->state, 0, input, value);
    }
    return lexer_finish(lexer);
}

bool part_set_add(PartSet *set, const Device *device, Span line, Error *error) {
    Lexer lexer;
    lexer_start(&lexer, line, error);
    const PartKind *kind = take_kind(&lexer);
    if (!kind)
        return false;
    Part part = {.kind = kind, .name = label_printf("%s", kind->name), .state = mem_zeroed(kind->state_size)};
    const bool is_read = kind->parse(&(PartLine){&lexer, device, &part, (unsigned)set->count}, part.state) &&
                         take_values(&lexer, &part);
    if (!is_read && lexer.misused)
        fail_with(error, "%s The form is: %s%s%s", error->text, kind->name, *kind->usage ? " " : "",
                  kind->usage);
    if (!is_read || !fits(set, &part, device, error)) {
        free(part.state);
        return false;
    }
    for (int i = 0; i < part.pin_count; i++)
        pin_set(set->pins, part.pins[i], true);
    set->parts[set->count++] = part;
    return true;
}

void part_set_copy(PartSet *set, const PartSet *from) {
    part_set_free(set);
    memcpy(set->pins, from->pins, sizeof set->pins);
    for (; set->count < from->count; set->count++) {
        set->parts[set->count] = from->parts[set->count];
        set->parts[set->count].state = part_new_state(&from->parts[set->count]);
    }
}

void part_set_free(PartSet *set) {
    for (size_t i = 0; i < set->count; i++)
        free(set->parts[i].state);
    *set = (PartSet){.count = 0};
}
