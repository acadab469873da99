#include "firmware/keys.h"

#include "base/words.h"
#include "part/keypad.h"

/* The last key is held for longer, so that even a slow scan meets it. */
#define HOLD_NS (150 * MS)
#define LONG_HOLD_NS (400 * MS)
#define RELEASE_NS (100 * MS)
#define CALCULATOR_KEYS "789/456*123-C0=+"
enum { FEWEST_DIGITS = 6, TURNS = 8 };

void keys_start(KeyTest *test, const Rig *first, bool learns) {
    const Hunch *hunch = &first->live.unanswered.keypad;
    Candidate candidate = first->candidate;
    Error ignored;
    test->keypad = hunch->suggestion;
    test->first = first;
    test->learns = learns;
    test->start_ns = hunch->ns;
    test->stage = KEYS_DISCOVERY;
    candidate_add_part(&candidate, &test->keypad);
    rig_start(&test->rig, first->basis, &candidate, rig_discovery(first)->found ? first->finder : NULL,
              &ignored);
}

static const Part *keypad_of(const KeyTest *test) {
    const PartSet *parts = &test->rig.live.breadboard.parts.set;
    return &parts->parts[parts->count - 1];
}

static int key_count(const KeyTest *test) {
    return (keypad_of(test)->pin_count - keypad_of(test)->keys_in_row) * keypad_of(test)->keys_in_row;
}

static void work(KeyTest *test, int key, bool is_down, uint64_t ns) {
    Live *live = &test->rig.live;
    if (key < key_count(test))
        part_keypad.press(keypad_of(test)->state, key, is_down);
    wired_update(&live->breadboard.parts, live->ns);
    for (const uint64_t end_ns = live->ns + ns; live->ns < end_ns;)
        rig_run(&test->rig, end_ns, NULL);
}

/* Each press starts from the same moment. One past the last key stands for no press. */
static void press(KeyTest *test, int key, uint64_t hold_ns) {
    Live *live = &test->rig.live;
    snapshot_begin(&test->start, true);
    live_snapshot(live, &test->start);
    work(test, key, true, hold_ns);
    work(test, key, false, RELEASE_NS);
    memcpy(test->ddram[key], live->module.board.units[0].ddram, DDRAM_SIZE);
}

/* For each key, the character that it alone has put into a cell, or a space. Returns how many are digits. */
static int read_cell(const KeyTest *test, int cell, Label *echoes) {
    int digits = 0;
    for (int key = 0; key < key_count(test); key++) {
        const uint8_t code = test->ddram[key][cell];
        bool is_own = code > ' ' && code <= '}' && !strchr("|\"\\", code);
        for (int other = 0; other <= key_count(test); other++)
            is_own &= other == key || lower((char)test->ddram[other][cell]) != lower((char)code);
        echoes->s[key] = is_own ? (char)code : ' ';
        digits += is_digit(echoes->s[key]);
    }
    return digits;
}

/* A keypad's lines may be read in either order, and its rows may be its columns: a bit of `turn` for each.
 * Gives the lines as they are then, and the key that is at each place. */
static Label turn_round(const KeyTest *test, int turn, int keys[MOST_TESTED_KEYS]) {
    const Part *part = keypad_of(test);
    const int counts[2] = {part->pin_count - part->keys_in_row, part->keys_in_row}, swaps = turn >> 2;
    Label line = {"keypad"};
    for (int side = 0; side < 2; side++)
        for (int i = 0, old = side ^ swaps; i < counts[old]; i++)
            line = label_printf(
                "%s%s%s", line.s,
                i      ? ","
                : side ? " columns="
                       : " rows=",
                device_pin_name(&test->rig.device,
                                part->pins[old * counts[0] + (turn >> old & 1 ? counts[old] - 1 - i : i)])
                    .s);
    for (int place = 0; place < key_count(test); place++) {
        int at[2];
        at[swaps] = place / counts[1];
        at[!swaps] = place % counts[1];
        keys[place] = (turn & 1 ? counts[0] - 1 - at[0] : at[0]) * counts[1] +
                      (turn & 2 ? counts[1] - 1 - at[1] : at[1]);
    }
    return line;
}

/* A key with no echo gets the layout's own character, or failing that any that is free. */
static Label name_keys(const Label *echoes, const int *keys, int count, const char *layout) {
    Label names = {""};
    for (int place = 0; place < count; place++) {
        const Label choices = label_printf("%c%sEFGHIJKLMNOPQRSTUVWXYZ", layout[place], KEYS_OF_4_BY_4);
        const char *name = choices.s;
        while (strchr(echoes->s, *name) || strchr(echoes->s, lower(*name)) || strchr(names.s, *name))
            name++;
        names.s[place] = echoes->s[keys[place]] != ' ' ? echoes->s[keys[place]] : *name;
    }
    return names;
}

/* The keypad is turned so that it is most like a usual one. */
static void learn(KeyTest *test) {
    const int count = key_count(test);
    const bool is_square = 2 * keypad_of(test)->keys_in_row == keypad_of(test)->pin_count;
    const char *usual = count == MOST_TESTED_KEYS ? KEYS_OF_4_BY_4 : KEYS_OF_4_BY_3;
    Label echoes = {""}, tried = {""};
    int most = FEWEST_DIGITS - 1, best = -1, keys[MOST_TESTED_KEYS] = {0};
    for (int cell = 0; cell < DDRAM_SIZE; cell++)
        if (read_cell(test, cell, &tried) > most)
            most = read_cell(test, cell, &echoes);
    for (int way = 0; way < 2 * TURNS && echoes.s[0]; way++) {
        const char *layout = way < TURNS || count < MOST_TESTED_KEYS ? usual : CALCULATOR_KEYS;
        const Label line = turn_round(test, way % (is_square ? TURNS : TURNS / 2), keys),
                    names = name_keys(&echoes, keys, count, layout);
        int matches = 0;
        for (int place = 0; place < count; place++)
            matches += echoes.s[keys[place]] == layout[place];
        if (matches <= best)
            continue;
        best = matches;
        test->keypad.line =
            strcmp(names.s, usual) == 0 ? line : label_printf("%s keys=\"%s\"", line.s, names.s);
        test->keypad.doubt = NULL;
    }
}

static bool refute(KeyTest *test) {
    test->keypad.line = (Label){""};
    return false;
}

bool keys_more(KeyTest *test) {
    Live *live = &test->rig.live;
    Error ignored;
    if (test->stage == KEYS_DISCOVERY) {
        const ReadStatus status = rig_discover(&test->rig, &ignored);
        test->stage = status == READ_OK ? KEYS_DISCOVERY : KEYS_APPROACH;
        return status == READ_OK ||
               (status == READ_END && rig_rehearse(&test->rig, test->first, test->start_ns)) || refute(test);
    }
    if (test->stage == KEYS_APPROACH) {
        rig_run(&test->rig, test->start_ns, NULL);
        if (live->ns < test->start_ns)
            return true;
        snapshot_begin(&test->start, false);
        live_snapshot(live, &test->start);
        test->stage = KEYS_PRESSING;
        test->key = key_count(test);
        /* A scan that stops at the first key that is down goes furthest with the last. */
        if (test->keypad.is_hunch)
            press(test, test->key - 1, LONG_HOLD_NS);
        return test->keypad.is_hunch && !keypad_was_scanned(keypad_of(test)) ? refute(test) : test->learns;
    }
    press(test, test->key, HOLD_NS);
    if (test->key--)
        return true;
    learn(test);
    return false;
}

void keys_free(KeyTest *test) {
    rig_free(&test->rig);
    snapshot_free(&test->start);
    test->start = (Snapshot){0};
    test->first = NULL;
}
