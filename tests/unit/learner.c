/* A learner who types at random. Whatever that leads to, each reply must be true of the try, and the way on
 * that the screen offers must finish the lesson. */
#include "claims.h"

#include "base/words.h"
#include "script/bundle.h"

enum { SEEDS = 12, MOST_TRIES = 6, MOST_ENTERS = 3, MOST_TASKS = 16 };

static const char *const tries[] = {"",
                                    "",
                                    "hint",
                                    "hint",
                                    "back",
                                    "why",
                                    "history",
                                    "0 0 01",
                                    "0 0 02",
                                    "0 0 0C",
                                    "0 0 0F",
                                    "0 0 08",
                                    "0 0 06",
                                    "0 0 07",
                                    "0 0 38",
                                    "0 0 28",
                                    "0 0 1C",
                                    "0 0 18",
                                    "0 0 80",
                                    "0 0 C0",
                                    "0 0 48",
                                    "1 0 41",
                                    "0 1",
                                    "1 1",
                                    "0 0 0010",
                                    "1 0 0100",
                                    "nibble 3",
                                    "nibble 2",
                                    "cmd 28",
                                    "data \"ok\"",
                                    "print \"Hi\"",
                                    "init",
                                    "init 4bit",
                                    "clear",
                                    "home",
                                    "wait 4ms",
                                    "wait 20ms",
                                    "pace auto",
                                    "lcd.print(1)",
                                    "lcd.begin(16, 2)",
                                    "wire d1 ok",
                                    "wire swap d5 d6",
                                    "module 20x4",
                                    "power off"};

/* A try may be refused, as `nibble` is on some modules. No reply may show what is inside the lesson's file.
 */
static void say(Console *console, const char *line) {
    static const char *const leaks[] = {"(noise=", "(init=",   "(miswired=",  "to be \"\"",
                                        "(line ",  "At line ", "since line ", "no task just now"};
    text_clear(&heard);
    has_pulsed = false;
    console_line(console, (Origin){"", 0, false}, line);
    check_replies(console, line);
    for (size_t i = 0; i < COUNT_OF(leaks); i++)
        if (strstr(buffer_string(&heard.bytes), leaks[i]))
            fail_msg("%s, after `%s`: %s", console->loaded.path.data, line, heard.bytes.data);
}

static unsigned open_task(const Console *console) {
    unsigned number, count;
    coach_count_tasks(&console->debugger.timeline, &number, &count);
    return console_machine(console)->task ? number : 0;
}

static void take_undo_while_offered(Console *console) {
    for (int i = 0; open_task(console) && console_enter_in_lesson(console).command.s[0]; i++) {
        assert_true(i < MOST_ENTERS);
        say(console, "");
    }
}

/* By hand, since `solution` would clear the way for itself. */
static void type_answer(Console *console, unsigned task) {
    const Timeline *timeline = &console->debugger.timeline;
    uint32_t typed = 0;
    uint64_t offset;
    for (Op op = {.next = console_machine(console)->task};
         open_task(console) == task && coach_next_line(timeline, &op, &offset);) {
        const Span line = program_line(console_program(console), op.line);
        if (op.flags & OP_IS_SOLUTION && op.line != typed)
            say(console, strstr(label_printf("%.*s", (int)span_length(line), line.at).s, "solution ") +
                             strlen("solution "));
        typed = op.line;
    }
}

/* Returns whether the task was solved without `solution`. */
static bool finish_task(Console *console) {
    const unsigned task = open_task(console);
    for (int round = 0; round < 2 && open_task(console) == task; round++) {
        take_undo_while_offered(console);
        type_answer(console, task);
    }
    const bool is_solved = open_task(console) != task;
    if (!is_solved)
        say(console, "solution");
    if (open_task(console) == task)
        fail_msg("%s, task %u: %s", console->loaded.path.data, task, heard.bytes.data);
    return is_solved;
}

static bool is_finished(const Console *console) {
    return !open_task(console) && !console->tutorial.paused_tick;
}

static Console *open_lesson(const BundledFile *lesson) {
    Settings settings = {.capture = CAPTURE_NO_OPTIONS,
                         .style = DOTS_AUTO,
                         .palette = NOT_GIVEN,
                         .interactive = true,
                         .keeps_history = true,
                         .sandboxed = true};
    Console *console = mem_zeroed(sizeof *console);
    hardware_default(&settings.hardware, &roms);
    console_start(console, console_commands, &settings, &(Frontend){.write = hear, .record = hear_pulse},
                  &roms);
    type(console, label_printf("tutorial %s", lesson->name).s);
    return console;
}

/* Adds to the counts of tasks, and of those that needed `solution`. */
static void play(const BundledFile *lesson, unsigned *tasks, unsigned *shown) {
    Console *console = open_lesson(lesson);
    for (int turn = 0; !is_finished(console); turn++) {
        assert_true(turn < 4 * MOST_TASKS);
        for (unsigned left = turn < MOST_TASKS ? pick(MOST_TRIES) : 0; left && !is_finished(console); left--)
            say(console, tries[pick(COUNT_OF(tries))]);
        if (open_task(console)) {
            ++*tasks;
            *shown += !finish_task(console);
        } else if (!is_finished(console)) {
            say(console, "");
        }
    }
    say(console, "clear");
    say(console, "hint");
    const BundledFile *next = bundle_next("scripts", "lessons/", lesson);
    say(console, "");
    assert_string_equal(console->loaded.path.data, next ? next->name : lesson->name);
    close_console(console);
}

TEST(the_way_that_is_offered_finishes_every_lesson) {
    unsigned tasks = 0, shown = 0;
    for (const BundledFile *lesson = NULL; (lesson = bundle_next("scripts", "lessons/", lesson));)
        for (uint64_t seed = 1; seed <= SEEDS; seed++) {
            random_state = seed * 1000 + tasks;
            play(lesson, &tasks, &shown);
        }
    print_message("# %u of %u tasks needed `solution`\n", shown, tasks);
    assert_true(tasks >= 12 * 2 * SEEDS && shown <= tasks / 100);
}

/* For each task of each lesson: the whole bytes that answer it alone, by the instruction table. An
 * instruction is I, and data is D. In lesson 9's first task a byte is two tries, of which the second may be
 * right. */
static const char *const right_bytes[][4] = {
    {"D41", "D42", "I01"},
    {"I38-3F", "I0E", "I0C"},
    {"", "I81", "D75"},
    {"IC0", "", "I94"},
    {"I04", "", ""},
    {"I14-17 I81", "", "I02-03"},
    {"I48", "", ""},
    {"", "", "", ""},
    {"I02 I12 I32 I42 I52 I62 I72 I82 I92 IA2 IB2 IC2 ID2 IE2 IF2", "I28", "I0C", "D41"},
    {"", ""},
    {"I0C-0F", "", ""},
    {"", ""}};

/* Slips that take more than one byte, each with | between its lines. */
static const char *const slips[] = {"data \"Cat\"",
                                    "data \"42\"",
                                    "data \"123\"",
                                    "data 1 2 3 4 5 6 7",
                                    "data \"o\"",
                                    "cmd 07",
                                    "wait 2ms|0 1",
                                    "pace auto|data \"ok\"",
                                    "nibble 2|nibble 2",
                                    "nibble 0",
                                    "nibble 8 2",
                                    "1 0 0100",
                                    "0 0 0000|0 0 0001",
                                    "wait 15ms|nibble 3|wait 1ms|nibble 3|wait 1ms",
                                    "wait 15ms|nibble 3|nibble 3",
                                    "wait 20ms|cmd 0C",
                                    "wire d0 ok|init",
                                    "wire swap d4 d5|init"};

static Console *open_at_task(const BundledFile *lesson, unsigned task) {
    Console *console = open_lesson(lesson);
    while (open_task(console) != task && !is_finished(console))
        say(console, "skip");
    return console;
}

static bool answers(const BundledFile *lesson, unsigned task, const char *lines) {
    Console *console = open_at_task(lesson, task);
    assert_int_equal(open_task(console), task);
    for (int i = 0; word_at(lines, i).s[0] && open_task(console) == task; i++)
        say(console, word_at(lines, i).s);
    const bool is_right = open_task(console) != task;
    close_console(console);
    return is_right;
}

static void list_right_bytes(const BundledFile *lesson, unsigned task, Buffer *list) {
    for (int rs = 0; rs < 2; rs++)
        for (int byte = 0, first = -1; byte <= 256; byte++) {
            const bool is_right =
                byte < 256 && answers(lesson, task, label_printf("%s %02X", rs ? "data" : "cmd", byte).s);
            if (!is_right && first >= 0)
                buffer_printf(list, "%s%c%02X%s", list->length ? " " : "", "ID"[rs], first,
                              byte - 1 > first ? label_printf("-%02X", byte - 1).s : "");
            first = !is_right ? -1 : first < 0 ? byte : first;
        }
}

TEST(only_right_bytes_pass_and_every_reply_is_true) {
    const BundledFile *lesson = NULL;
    for (size_t i = 0; (lesson = bundle_next("scripts", "lessons/", lesson)); i++)
        for (unsigned task = 1; task <= COUNT_OF(*right_bytes) && right_bytes[i][task - 1]; task++) {
            Buffer list = {0};
            list_right_bytes(lesson, task, &list);
            if (strcmp(buffer_string(&list), right_bytes[i][task - 1]) != 0)
                fail_msg("%s, task %u, takes: %s", lesson->name, task, buffer_string(&list));
            buffer_free(&list);
            for (size_t try = 0; try < COUNT_OF(tries) + COUNT_OF(slips); try++)
                answers(lesson, task, try < COUNT_OF(tries) ? tries[try] : slips[try - COUNT_OF(tries)]);
        }
    for (size_t i = 0; i < COUNT_OF(claims); i++)
        if (!times_heard[i])
            fail_msg("no try has led to: %s", claims[i].start);
}

TEST(a_state_that_came_about_another_way_does_not_pass) {
    static const struct {
        const char *lesson;
        unsigned task;
        const char *lines;
    } cases[] = {{"01-pins", 3, "init"},
                 {"02-switching-on", 1, "init"},
                 {"05-entry-modes", 3, "cmd 06 80|data \"123\"|cmd 07"},
                 {"06-shifting", 2, "cmd C0|data \"is OK\""},
                 {"07-cgram", 2, "data 1 2 3 4 5 6 7|cmd 50"},
                 {"08-busy-flag", 3, "pace auto|data \"ok\""},
                 {"09-four-bits", 1, "init 4bit"},
                 {"09-four-bits", 2, "0 0 0000|0 0 0001"},
                 {"11-debugging", 1, "init|print \"Found it\""}};
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        if (answers(bundle_find("scripts", cases[i].lesson), cases[i].task, cases[i].lines))
            fail_msg("%s takes %s", cases[i].lesson, cases[i].lines);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(the_way_that_is_offered_finishes_every_lesson),
                                       cmocka_unit_test(only_right_bytes_pass_and_every_reply_is_true),
                                       cmocka_unit_test(a_state_that_came_about_another_way_does_not_pass)};
    const int failed = cmocka_run_group_tests(tests, NULL, NULL);
    text_free(&heard);
    rom_shelf_free(&roms);
    return failed;
}
