/* How often `why wanted` first names the line of a seeded mistake, when it is given the right program's
 * glass.
 *
 * A program is a list of LiquidCrystal's calls. The glass that it should show is worked out here. */
#include "session.h"

#include <string.h>

enum { SEEDS = 1200, MOST_CALLS = 24, ROWS = 4, COLUMNS = 20 };
typedef enum { SWAP, DROP, MOVE, SHIFT, ADD_CLEAR, CUT, MISTAKES } Mistake;

typedef struct {
    enum { SET_CURSOR, PRINT, CLEAR } kind;
    int column, row;
    Label text;
    int field;       /* the calls that put one label and its value on the glass share a number */
    bool is_to_name; /* it was changed, or the change has spoiled it */
} Statement;

typedef struct {
    int columns, rows, count;
    Statement calls[MOST_CALLS];
    char glass[ROWS][COLUMNS + 1];
} Sketch;

static void add_field(Sketch *sketch, int row, int *column, int field) {
    static const char *const labels[] = {"Temp ",        "Speed:", "Score ", "RH=",  "Ready",
                                         "Door open",    "T ",     "Level ", "Fan ", "Alarm",
                                         "Hello, world", "OK",     "Set: "};
    static const char *const states[] = {"ON", "OFF", "low", "--"};
    const char *label = labels[pick(COUNT_OF(labels))];
    const Label value = !strchr(" :=", label[strlen(label) - 1]) ? (Label){""}
                        : pick(4) ? label_printf("%u", pick(pick(2) ? 100 : 1000))
                                  : label_printf("%s", states[pick(COUNT_OF(states))]);
    const Label whole = label_printf("%s%s", label, value.s);
    if (*column + (int)strlen(whole.s) > sketch->columns)
        return;
    sketch->calls[sketch->count++] = (Statement){SET_CURSOR, *column, row, .field = field};
    sketch->calls[sketch->count++] = (Statement){PRINT, .text = label_printf("%s", label), .field = field};
    if (value.s[0])
        sketch->calls[sketch->count++] = (Statement){PRINT, .text = value, .field = field};
    memcpy(&sketch->glass[row][*column], whole.s, strlen(whole.s));
    *column += (int)strlen(whole.s) + 1 + (int)pick(2);
}

static void make_sketch(Sketch *sketch) {
    const bool is_large = !pick(4);
    *sketch = (Sketch){.columns = is_large ? 20 : 16, .rows = is_large ? 4 : 2};
    if (pick(2)) {
        sketch->calls[sketch->count++] = (Statement){PRINT, .text = {"Starting up..."}};
        sketch->calls[sketch->count++] = (Statement){.kind = CLEAR};
    }
    for (int row = 0, field = 1; row < sketch->rows; row++) {
        int column = pick(2) ? 0 : (int)pick(4);
        memset(sketch->glass[row], ' ', (size_t)sketch->columns);
        for (int fields = is_large ? 1 : 1 + (int)pick(2); fields--;)
            add_field(sketch, row, &column, field++);
    }
}

static void spoil_field(Sketch *sketch, int field) {
    for (int i = 0; i < sketch->count; i++)
        sketch->calls[i].is_to_name |= sketch->calls[i].field == field;
}

static void take_out(Sketch *sketch, int at) {
    spoil_field(sketch, sketch->calls[at].field);
    memmove(&sketch->calls[at], &sketch->calls[at + 1], (size_t)(--sketch->count - at) * sizeof(Statement));
}

static void put_in(Sketch *sketch, int at, Statement call) {
    memmove(&sketch->calls[at + 1], &sketch->calls[at], (size_t)(sketch->count++ - at) * sizeof(Statement));
    sketch->calls[at] = call;
    sketch->calls[at].is_to_name = true;
}

/* Only a line that is dropped or moved spoils others: those of its own field. */
static void make_mistake(Sketch *sketch, Mistake mistake) {
    int at = (int)pick((unsigned)sketch->count);
    while ((mistake == SWAP || mistake == SHIFT) ? sketch->calls[at].kind != SET_CURSOR
                                                 : mistake == CUT && sketch->calls[at].kind != PRINT)
        at = (at + 1) % sketch->count;
    Statement *call = &sketch->calls[at];
    const Statement was = *call;
    call->is_to_name = mistake != ADD_CLEAR;
    if (mistake == SWAP) {
        call->column = was.row;
        call->row = was.column;
    } else if (mistake == SHIFT) {
        call->column += call->column && pick(2) ? -1 : 1 + (int)pick(3);
    } else if (mistake == CUT) {
        call->text.s[1 + pick((unsigned)strlen(call->text.s))] = '\0';
    } else if (mistake == ADD_CLEAR) {
        put_in(sketch, at + 1, (Statement){.kind = CLEAR});
    } else {
        take_out(sketch, at);
    }
    if (mistake == MOVE)
        put_in(sketch, (int)pick((unsigned)sketch->count + 1), was);
}

enum { LINES_BEFORE_CALLS = 2 };

static Console *run_sketch(const Sketch *sketch) {
    Buffer script = {0}, question = {0};
    buffer_printf(&script, "module %dx%d\nlcd.begin(%d, %d);\n", sketch->columns, sketch->rows,
                  sketch->columns, sketch->rows);
    for (const Statement *call = sketch->calls; call < sketch->calls + sketch->count; call++)
        buffer_printf(&script, "lcd.%s;\n",
                      call->kind == CLEAR   ? "clear()"
                      : call->kind == PRINT ? label_printf("print(\"%s\")", call->text.s).s
                                            : label_printf("setCursor(%d, %d)", call->column, call->row).s);
    buffer_printf(&question, "why wanted");
    for (int row = 0; row < sketch->rows; row++)
        buffer_printf(&question, " \"%s\"", sketch->glass[row]);
    Console *console = open_script(script.data);
    type(console, "continue");
    type(console, question.data);
    buffer_free(&script);
    buffer_free(&question);
    return console;
}

TEST(the_first_answer_names_the_mistake) {
    static const char *const names[] = {"swapped arguments", "a dropped line", "a moved line",
                                        "a shifted address", "an added Clear", "a cut text"};
    int tried[MISTAKES] = {0}, named[MISTAKES] = {0};
    for (int seed = 0; seed < SEEDS; seed++) {
        const Mistake mistake = (Mistake)(seed % MISTAKES);
        Sketch sketch;
        random_state = (uint64_t)seed * 7919;
        make_sketch(&sketch);
        Console *console = run_sketch(&sketch);
        assert_int_equal(console->answers.count, 0);
        close_console(console);
        make_mistake(&sketch, mistake);
        console = run_sketch(&sketch);
        const Answer *first = console->answers.items;
        const int at = (int)first->place.line - LINES_BEFORE_CALLS - 1;
        const bool is_named =
            console->answers.count && first->has_place && at >= 0 && sketch.calls[at].is_to_name;
        /* Some mistakes leave the glass as it was. */
        tried[mistake] += console->answers.count > 0;
        named[mistake] += is_named;
        close_console(console);
    }
    for (Mistake mistake = 0; mistake < MISTAKES; mistake++) {
        print_message("# %s: named first in %d of %d\n", names[mistake], named[mistake], tried[mistake]);
        /* Two more may be missed than docs/diagnostics.md gives. */
        assert_in_range(tried[mistake] - named[mistake], 0, mistake == MOVE ? 15 : 3);
        assert_true(tried[mistake] > SEEDS / MISTAKES / 3);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(the_first_answer_names_the_mistake)};
    const int failed = cmocka_run_group_tests(tests, NULL, NULL);
    text_free(&heard);
    rom_shelf_free(&roms);
    return failed;
}
