/* A matrix of keys. One that is down joins its row to its column. */
#include "part/part.h"

#include "base/words.h"

#define QUICK_STEP_NS (15 * MS)
enum { MOST_KEYS = 40, FEWEST_LINES = 3, MOST_LINES = 4 /* of a keypad that is recognised */ };

typedef struct {
    int rows, columns;
    char keys[MOST_KEYS + 1];
    uint64_t down;    /* a bit for each key */
    Drive resting[2]; /* of the rows and of the columns: what the board's resistors must be giving them */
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
    buffer_printf(keys, keypad->columns == 3 ? "123456789*0#" : "123A456B789C*0#D");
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
            good = FAIL(line->lexer->error,
                        "key %d must differ from the others, and be no space, |, \\ or quote.", i + 1);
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

static void update(void *state, Contacts *contacts) {
    Keypad *keypad = state;
    const int rows = keypad->rows, columns = keypad->columns;
    keypad->resting[0] = resting_level(contacts->mcu + rows, columns, keypad->resting[0]);
    keypad->resting[1] = resting_level(contacts->mcu, rows, keypad->resting[1]);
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

/* One step of a scan: the pin that was driven, and those that were read then. */
typedef struct {
    int driven, read[MOST_LINES + 1];
    int read_count;
    uint64_t ns;
} ScanStep;

enum { MOST_STEPS = 2 * MOST_LINES };

/* Newest first, without the one that is still going on. */
static int list_steps(const Activity *activity, Drive active, ScanStep scan[MOST_STEPS]) {
    int count = -1;
    size_t reads_from = 0, reads_to = 0;
    for (size_t back = 0; count < MOST_STEPS && activity_at(activity, back).kind; back++) {
        const Action action = activity_at(activity, back);
        if (action.kind == ACTION_READ) {
            reads_from = reads_to == back ? reads_from : back;
            reads_to = back + 1;
        }
        if (action.kind != ACTION_DRIVE || action.drive != active || reads_from == reads_to)
            continue;
        ScanStep step = {.driven = action.pin, .ns = action.ns};
        for (size_t i = reads_to; i-- > reads_from && step.read_count <= MOST_LINES;)
            step.read[step.read_count++] = activity_at(activity, i).pin;
        reads_from = reads_to = 0;
        if (count++ >= 0)
            scan[count - 1] = step;
    }
    return count;
}

/* How many pins each step reads first and alike, if the steps go twice round `lines` pins. Otherwise 0. */
static int shared_reads(const ScanStep *scan, int lines) {
    int shared = MOST_LINES + 1;
    for (int i = 0; i < 2 * lines; i++) {
        int same = 0;
        while (same < MIN(scan[i].read_count, scan[0].read_count) && scan[i].read[same] == scan[0].read[same])
            same++;
        shared = MIN(shared, same);
        for (int other = 0; other < i; other++)
            if ((scan[other].driven == scan[i].driven) != (i - other == lines))
                return 0;
    }
    return shared <= MOST_LINES ? shared : 0;
}

static void suggest(const Activity *activity, const ScanStep *scan, int lines, int reads,
                    Suggestion *suggestion) {
    /* A scan starts after its longest pause. */
    int first = 0;
    for (int i = 1; i < lines; i++)
        first = scan[i].ns - scan[i + 1].ns > scan[first].ns - scan[first + 1].ns ? i : first;
    Label driven = {""}, read = {""};
    for (int i = 0; i < lines; i++)
        driven = label_printf("%s%s%s", driven.s, i ? "," : "",
                              device_pin_name(activity->device, scan[first + lines - i].driven).s);
    for (int i = 0; i < reads; i++)
        read = label_printf("%s%s%s", read.s, i ? "," : "",
                            device_pin_name(activity->device, scan[0].read[i]).s);
    /* Arduino's Keypad library drives the columns, and most other code the rows. */
    const bool drives_rows =
        lines != reads ? lines > reads : !activity_mentions(activity, scan[0].read[0], "keypad.cpp");
    suggestion->evidence = label_printf("scans %s against %s, as a keypad is scanned", driven.s, read.s);
    suggestion->line =
        label_printf("keypad rows=%s columns=%s%s", drives_rows ? driven.s : read.s,
                     drives_rows ? read.s : driven.s, MAX(lines, reads) < 4 ? " keys=\"123456789\"" : "");
    suggestion->doubt = lines == reads ? "If the keys come out wrong, swap the rows and the columns." : NULL;
}

static bool recognise(const Activity *activity, Suggestion *suggestion) {
    for (int high = 0; high < 2 && activity->latest.kind == ACTION_READ; high++) {
        ScanStep scan[MOST_STEPS];
        const int count = list_steps(activity, high ? DRIVE_HIGH : DRIVE_LOW, scan);
        for (int lines = FEWEST_LINES; lines <= MOST_LINES && 2 * lines <= count; lines++) {
            const int reads = shared_reads(scan, lines);
            /* Lamps that light in turn, beside some buttons, look like a slow scan. */
            const bool is_quick = MIN(scan[0].ns - scan[1].ns, scan[1].ns - scan[2].ns) < QUICK_STEP_NS;
            if (reads >= FEWEST_LINES &&
                (is_quick || activity_mentions(activity, scan[0].read[0], "key|matri|row|col"))) {
                suggest(activity, scan, lines, reads, suggestion);
                return true;
            }
        }
    }
    return false;
}

const PartKind part_keypad = {"keypad",
                              "rows=PIN,... columns=PIN,... [keys=\"...\"]",
                              sizeof(Keypad),
                              .parse = parse,
                              .update = update,
                              .press = press,
                              .describe = describe,
                              .recognise = recognise};
