/* A matrix of keys. One that is down joins its row to its column. */
#include "part/keypad.h"

#include "base/words.h"

enum { MOST_KEYS = 40 };

typedef struct {
    int rows, columns;
    char keys[MOST_KEYS + 1];
    uint64_t down;      /* a bit for each key */
    Drive resting[2];   /* of the rows and of the columns: what the board's resistors must be giving them */
    unsigned picked[2]; /* a bit for each row and column that has been driven unlike all the others */
} Keypad;

static bool is_setting(Token token) {
    return token.kind == TOKEN_WORD && (token.text[token.length - 1] == '=' ||
                                        word_index(token.text, token.length, "columns|cols|keys") >= 0);
}

static bool take_pins(const PartLine *line, const char *names, int *count) {
    const int before = line->part->pin_count;
    bool good = part_take_named_pin(line, names);
    while (good && !lexer_done(line->lexer) && !is_setting(line->lexer->token))
        good = part_take_pin(line);
    *count = line->part->pin_count - before;
    return good;
}

static bool take_keys(Lexer *lexer, const Keypad *keypad, Buffer *keys) {
    int unused;
    if (!lexer_done(lexer))
        return lexer_key(lexer, "keys", &unused) && lexer_codes(lexer, NULL, keys);
    if (keypad->rows != 4 || keypad->columns < 3 || keypad->columns > 4)
        return FAIL(lexer->error,
                    "a keypad of %d by %d has no usual keys. Give them row by row, as keys=\"...\".",
                    keypad->rows, keypad->columns);
    buffer_printf(keys, keypad->columns == 3 ? KEYS_OF_4_BY_3 : KEYS_OF_4_BY_4);
    return true;
}

static bool parse(const PartLine *line, void *state) {
    Keypad *keypad = state;
    Part *part = line->part;
    Buffer keys = {0};
    bool good = take_pins(line, "rows", &keypad->rows) && take_pins(line, "columns|cols", &keypad->columns) &&
                take_keys(line->lexer, keypad, &keys);
    const int count = keypad->rows * keypad->columns;
    if (good && count > MOST_KEYS)
        good = FAIL(line->lexer->error, "a keypad has at most %d keys.", MOST_KEYS);
    if (good && keys.length != (size_t)count)
        good = FAIL(line->lexer->error, "a keypad of %d by %d needs %d keys, of one ASCII character each.",
                    keypad->rows, keypad->columns, count);
    for (int i = 0; good && i < count; i++) {
        const char key = keypad->keys[i] = keys.data[i];
        if (key <= ' ' || key > '~' || strchr("|\"\\", key) || word_index(&key, 1, part->keys.s) >= 0)
            good =
                FAIL(line->lexer->error,
                     "key %d must differ from the others, and cannot be a space, |, \\ or a quote.", i + 1);
        part->keys = label_printf("%s%s%c", part->keys.s, i ? "|" : "", key);
    }
    part->keys_in_row = keypad->columns;
    buffer_free(&keys);
    return good;
}

/* A scan that takes one line low at a time counts on the lines that it reads being pulled up, and one that
 * takes them high on the opposite. */
static Drive resting_level(const Drive *scanned, int count, Drive before) {
    int lows = 0, highs = 0;
    for (int i = 0; i < count; i++) {
        lows += scanned[i] == DRIVE_LOW;
        highs += scanned[i] == DRIVE_HIGH;
    }
    return lows == 1 && highs != 1 ? DRIVE_PULL_UP : highs == 1 && lows > 1 ? DRIVE_OPEN : before;
}

/* A bit for the line that is low while no other is, or high while no other is. */
static unsigned picked_line(const Drive *lines, int count) {
    unsigned lows = 0, highs = 0;
    for (int i = 0; i < count; i++) {
        lows |= (unsigned)(lines[i] == DRIVE_LOW) << i;
        highs |= (unsigned)(lines[i] == DRIVE_HIGH) << i;
    }
    return lows && !(lows & (lows - 1)) ? lows : highs & (highs - 1) ? 0 : highs;
}

static void update(void *state, Contacts *contacts) {
    Keypad *keypad = state;
    const int rows = keypad->rows, columns = keypad->columns;
    keypad->resting[0] = resting_level(contacts->mcu + rows, columns, keypad->resting[0]);
    keypad->resting[1] = resting_level(contacts->mcu, rows, keypad->resting[1]);
    keypad->picked[0] |= picked_line(contacts->mcu, rows);
    keypad->picked[1] |= picked_line(contacts->mcu + rows, columns);
    for (int pin = 0; pin < rows + columns; pin++)
        contacts->part[pin] = keypad->resting[pin >= rows];
    for (int key = 0; key < rows * columns && columns; key++) {
        const int ends[] = {key / columns, rows + key % columns};
        for (int end = 0; end < 2 && keypad->down >> key & 1; end++)
            if (contacts->mcu[ends[!end]] != DRIVE_OPEN && contacts->part[ends[end]] != DRIVE_LOW)
                contacts->part[ends[end]] = contacts->mcu[ends[!end]];
    }
}

static void press(void *state, int key, bool is_down) {
    Keypad *keypad = state;
    keypad->down = (keypad->down & ~(UINT64_C(1) << key)) | (uint64_t)is_down << key;
}

static Label describe(void *state, uint64_t ns) {
    const Keypad *keypad = state;
    (void)ns;
    return keypad->down ? label_printf("%c down", keypad->keys[__builtin_ctzll(keypad->down)]) : (Label){""};
}

bool keypad_was_scanned(const Part *part) {
    const Keypad *keypad = part->state;
    return keypad->picked[0] + 1 == 1U << keypad->rows || keypad->picked[1] + 1 == 1U << keypad->columns;
}

const PartKind part_keypad = {"keypad",
                              "rows=PIN,... columns=PIN,... [keys=\"...\"]",
                              sizeof(Keypad),
                              .parse = parse,
                              .update = update,
                              .press = press,
                              .describe = describe,
                              .recognise = keypad_recognise};
