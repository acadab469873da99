/* A learner who types at random. Whatever that leads to, the way on that the screen offers must finish the
 * lesson. */
#include "session.h"

#include "advise/coach.h"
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
    console_line(console, (Origin){"", 0, false}, line);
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

/* Adds to the counts of tasks, and of those that needed `solution`. */
static void play(const BundledFile *lesson, unsigned *tasks, unsigned *shown) {
    Settings settings = {.capture = CAPTURE_NO_OPTIONS,
                         .style = DOTS_AUTO,
                         .palette = NOT_GIVEN,
                         .interactive = true,
                         .keeps_history = true,
                         .sandboxed = true};
    Console *console = mem_zeroed(sizeof *console);
    hardware_default(&settings.hardware, &roms);
    console_start(console, &settings, &(Frontend){.write = hear}, &roms);
    type(console, label_printf("tutorial %s", lesson->name).s);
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

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(the_way_that_is_offered_finishes_every_lesson)};
    const int failed = cmocka_run_group_tests(tests, NULL, NULL);
    text_free(&heard);
    rom_shelf_free(&roms);
    return failed;
}
