/* Properties that must hold for any script, tried on seeded random ones. */
#include "session.h"

#include "export/json.h"

#include <stdlib.h>
#include <unistd.h>

enum { SEEDS = 60 };

/* Any transfer but a function set. */
static Label random_transfer(void) {
    static const unsigned bases[] = {0x01, 0x02, 0x04, 0x08, 0x10, 0x40, 0x80};
    const unsigned kind = pick(12), base = bases[pick(COUNT_OF(bases))];
    if (kind < 2)
        return label_printf("%s", kind ? "status" : "read 2");
    return kind < 7 ? label_printf("data %02X %02X", pick(256), pick(256))
                    : label_printf("cmd %02X", base + pick(base));
}

static Label random_line(void) {
    static const char *const others[] = {"init",          "init 4bit",  "nibble 3",  "pace manual",
                                         "pace auto",     "pace auto",  "wait 30us", "wait 2ms",
                                         "power glitch",  "bus 4",      "bus auto",  "goto 2 3",
                                         "glyph 1 1F 11", "contrast 2", "cmd 28"};
    return pick(3) ? random_transfer() : label_printf("%s", others[pick(COUNT_OF(others))]);
}

static char *random_script(unsigned seed) {
    static const char *const passive[] = {"", "say \"x\"", "expect ac 00", "expect state d=1"};
    Buffer script = {0};
    random_state = seed;
    buffer_printf(&script, "module %s\ninit\n", seed % 3 ? "16x2" : "40x4");
    for (int i = 0; i < 60; i++)
        if (pick(10))
            buffer_printf(&script, "%s\n", pick(5) ? random_line().s : passive[pick(COUNT_OF(passive))]);
        else
            buffer_printf(&script, "repeat %u\n%s\nend\n", pick(4), random_line().s);
    return script.data;
}

/* The report, and what it leaves out: the host and the place in the script. */
static char *snapshot(const Console *console) {
    const Machine *machine = console_machine(console);
    const Cursor *cursor = &machine->cursors[TRACK_LOADED];
    char *text = NULL;
    size_t size;
    FILE *file = open_memstream(&text, &size);
    json_report(file, machine, NULL, &console->suspects, &console->answers);
    fprintf(file, "%d %u %u %u %u %d %d", machine->host.manual, machine->host.bus, machine->host.select,
            (unsigned)cursor->offset, cursor->item, cursor->depth, machine->board.pins);
    fclose(file);
    return text;
}

static void assert_at(const Console *console, const char *wanted) {
    char *found = snapshot(console);
    assert_string_equal(found, wanted);
    free(found);
}

TEST(stepping_n_and_back_k_equals_stepping_n_minus_k) {
    for (unsigned seed = 0; seed < SEEDS; seed++) {
        char *script = random_script(seed);
        const unsigned n = 2 + pick(40), k = 1 + pick(n);
        Console *there = open_script(script), *back = open_script(script);
        if (n > k)
            type(there, label_printf("step %u", n - k).s);
        type(back, label_printf("step %u", n).s);
        type(back, label_printf("back %u", k).s);
        char *wanted = snapshot(there);
        assert_at(back, wanted);
        free(wanted);
        free(script);
        close_console(there);
        close_console(back);
    }
}

TEST(typed_lines_are_undone_and_done_again) {
    for (unsigned seed = 0; seed < SEEDS; seed++) {
        char *script = random_script(seed), *stops[12];
        uint64_t transfers[COUNT_OF(stops)];
        Console *console = open_script(script);
        for (size_t i = 0; i < COUNT_OF(stops); i++) {
            const uint64_t before = console_machine(console)->transfers;
            type(console, pick(2) ? "step" : random_line().s);
            stops[i] = snapshot(console);
            transfers[i] = MAX(console_machine(console)->transfers - before, 1);
        }
        for (size_t i = COUNT_OF(stops); --i;) {
            type(console, label_printf("back %u", (unsigned)transfers[i]).s);
            assert_at(console, stops[i - 1]);
        }
        type(console, "continue");
        assert_true(console_machine(console)->ticks == console->debugger.timeline.end_tick);
        for (size_t i = 0; i < COUNT_OF(stops); i++)
            free(stops[i]);
        free(script);
        close_console(console);
    }
}

TEST(seeks_and_breakpoints_work_across_checkpoints) {
    Console *console = open_script("init 4bit\ndata \"!\"\nrepeat 30000\ndata \"ab\"\nend\n");
    type(console, "step 20011");
    char *wanted = snapshot(console);
    type(console, "continue");
    type(console, "seek 20011");
    assert_at(console, wanted);
    type(console, "break data '!'");
    type(console, "reverse-continue");
    assert_int_equal(console_machine(console)->transfers, 10);
    free(wanted);
    close_console(console);
}

TEST(a_full_history_loses_its_oldest_part_and_says_so) {
    Console *console = open_script("init\nrepeat 200000\nhome\nend\n");
    const size_t eight_checkpoints = 8 * timeline_bytes(&console->debugger.timeline);
    console->debugger.timeline.limit_bytes = eight_checkpoints;
    type(console, "continue");
    assert_non_null(strstr(heard.bytes.data, "The history is full"));
    assert_true(timeline_bytes(&console->debugger.timeline) <= eight_checkpoints);
    type(console, "seek 5");
    assert_non_null(strstr(heard.bytes.data, "start of the history"));
    assert_true(console_machine(console)->transfers > 100000);
    close_console(console);
}

TEST(init_recovers_from_every_seeded_state_without_a_complaint) {
    Console *console = open_script("");
    for (unsigned seed = 0; seed < 600; seed++) {
        type(console, seed % 3 ? "chip hd44780u" : "chip hd44780a");
        type(console, label_printf("power glitch %u", seed).s);
        type(console, seed % 2 ? "init 4bit" : "init 8bit");
        type(console, "data \"ok\"");
        type(console, "expect row 1 \"ok\"");
    }
    assert_int_equal(console_machine(console)->passed, 600);
    assert_int_equal(console_machine(console)->checker.log.count, 0);
    close_console(console);
}

TEST(four_and_eight_bits_end_alike) {
    for (unsigned seed = 0; seed < SEEDS; seed++) {
        Console *four = open_script(""), *eight = open_script("");
        const Machine *a = console_machine(four), *b = console_machine(eight);
        random_state = seed;
        type(four, "init 4bit");
        type(eight, "init 8bit");
        for (int i = 0; i < 100; i++) {
            const Label line = random_transfer();
            type(four, line.s);
            type(eight, line.s);
            assert_int_equal(a->host.last_read, b->host.last_read);
        }
        Registers reg = a->board.units[0].reg;
        assert_false(reg.dl);
        reg.dl = true;
        assert_memory_equal(&reg, &b->board.units[0].reg, sizeof reg);
        assert_memory_equal(a->board.units[0].ddram, b->board.units[0].ddram, DDRAM_SIZE);
        assert_memory_equal(a->board.units[0].cgram, b->board.units[0].cgram, CGRAM_SIZE);
        close_console(four);
        close_console(eight);
    }
}

TEST(inspection_never_changes_state) {
    static const char *const looks[] = {"show regs",
                                        "ddram",
                                        "cgram",
                                        "show screen",
                                        "show dots",
                                        "show font",
                                        "show map",
                                        "show bus",
                                        "show diags",
                                        "ac",
                                        "history 30",
                                        "why",
                                        "why 2 3",
                                        "explain 01",
                                        "explain 1 1",
                                        "list",
                                        "breaks",
                                        "help",
                                        "edit 1",
                                        "save /dev/null",
                                        "export vcd /dev/null",
                                        "export table /dev/null"};
    static Machine before;
    for (unsigned seed = 0; seed < SEEDS / 3; seed++) {
        char *script = random_script(seed);
        Console *console = open_script(script);
        type(console, label_printf("pulse %u", 1 + pick(80)).s);
        memcpy(&before, console_machine(console), sizeof before);
        for (size_t i = 0; i < COUNT_OF(looks); i++) {
            type(console, looks[i]);
            console_preview(console, "0 0 01", &heard);
            assert_memory_equal(&before, console_machine(console), sizeof before);
        }
        free(script);
        close_console(console);
    }
}

/* The time and all that the module holds. */
static void assert_same_board(const Console *a, const Console *b) {
    const Board *one = &console_machine(a)->board, *other = &console_machine(b)->board;
    assert_int_equal(one->now_ns, other->now_ns);
    for (int unit = 0; unit < one->hardware.module.units; unit++) {
        assert_memory_equal(&one->units[unit].reg, &other->units[unit].reg, sizeof(Registers));
        assert_memory_equal(one->units[unit].ddram, other->units[unit].ddram, DDRAM_SIZE);
        assert_memory_equal(one->units[unit].cgram, other->units[unit].cgram, CGRAM_SIZE);
        assert_int_equal(one->units[unit].half, other->units[unit].half);
    }
}

TEST(whatever_is_saved_or_exported_replays) {
    const Label path = label_printf("/tmp/lcdsim-test-%ld", (long)getpid());
    for (unsigned seed = 0; seed < 2 * SEEDS; seed++) {
        char *script = random_script(seed / 2);
        Console *console = open_script(script), *again = open_script("");
        for (int i = 0; i < 12; i++)
            type(console, pick(3) ? label_printf("pulse %u", 1 + pick(12)).s : random_line().s);
        type(console, label_printf("%s %s", seed % 2 ? "save" : "export vcd", path.s).s);
        type(again, label_printf("load %s", path.s).s);
        type(again, "continue");
        assert_same_board(console, again);
        unlink(path.s);
        free(script);
        close_console(console);
        close_console(again);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(stepping_n_and_back_k_equals_stepping_n_minus_k),
        cmocka_unit_test(typed_lines_are_undone_and_done_again),
        cmocka_unit_test(seeks_and_breakpoints_work_across_checkpoints),
        cmocka_unit_test(a_full_history_loses_its_oldest_part_and_says_so),
        cmocka_unit_test(init_recovers_from_every_seeded_state_without_a_complaint),
        cmocka_unit_test(four_and_eight_bits_end_alike),
        cmocka_unit_test(inspection_never_changes_state),
        cmocka_unit_test(whatever_is_saved_or_exported_replays),
    };
    const int failures = cmocka_run_group_tests(tests, NULL, NULL);
    text_free(&heard);
    rom_shelf_free(&roms);
    return failures;
}
