/* How often a seeded wiring fault is found: from a capture of its traffic, and from the glass alone.
 *
 * The faults are applied here, and the captures written here, so lcdsim is told nothing of them. */
#include "session.h"

#include "base/words.h"

#include <string.h>

enum { SEEDS = 1000, RS = 8, RW = 9, MOST_PULSES = 200, COLUMNS = 16 };
typedef enum { LOW, HIGH, SWAP, BRIDGE, REVERSE, SOUND } Kind;

typedef struct {
    Kind kind;
    int line, other, wires; /* lines are bits of a pulse */
} Fault;

/* FOREIGN writes other languages and alphabets. RUNNING was initialised before the capture began. */
typedef enum { ENGLISH, FOREIGN, RUNNING } DriverKind;

typedef struct {
    int wires, count;
    unsigned pulses[MOST_PULSES];
    char rows[2][COLUMNS + 1];
} Driver;

static void random_row(char row[COLUMNS + 1]) {
    static const char *const phrases[] = {
        "Hello, world!",   "Press any key",  "Door is open",    "Enter password:", "System ready",
        "Battery low",     "Please wait...", "Motor stopped",   "WiFi connected",  "Select a mode",
        "ACCESS DENIED",   "Good morning",   "Water level OK",  "Insert card",     "Alarm is armed",
        "No signal found", "GAME OVER",      "Calibrating now", "Weather station", "Check the fuse"};
    static const char *const labels[] = {"Temp", "Speed", "Humidity", "Score", "Voltage", "Range", "Count"},
                             *const marks[] = {": ", " = ", " "},
                             *const units[] = {"", " C", "%", " cm", " V"};
    const char *label = labels[pick(COUNT_OF(labels))], *mark = marks[pick(COUNT_OF(marks))];
    const unsigned number = pick(1000);
    const Label text = pick(2) ? label_printf("%s", phrases[pick(COUNT_OF(phrases))])
                               : label_printf("%s%s%u%s", label, mark, number, units[pick(COUNT_OF(units))]);
    snprintf(row, COLUMNS + 1, "%.16s", text.s);
}

/* German, Spanish, Polish, Indonesian, Turkish and Finnish, with A00's codes for their marks; A00's katakana;
 * and Russian in the Cyrillic ROM's codes. */
static void foreign_row(char row[COLUMNS + 1]) {
    static const char *const phrases[] = {"T\xF5r ist offen",
                                          "Bitte warten...",
                                          "Men\xF5 w\xE1hlen",
                                          "Ingrese clave:",
                                          "Se\xEE"
                                          "al perdida",
                                          "Puerta cerrada",
                                          "Wybierz tryb",
                                          "Wilgotnosc 45%",
                                          "Suhu: 31.5\xDF"
                                          "C",
                                          "Tempelkan kartu",
                                          "Sifre giriniz",
                                          "Hos geldiniz",
                                          "L\xE1mp\xEFtila 21",
                                          "\xBA\xDD\xC6\xC1\xCA",
                                          "\xB5\xDD\xC4\xDE: 25\xDF"
                                          "C",
                                          "\xBC\xCA\xDE\xD7\xB8 \xB5\xCF\xC1\xB8\xC0\xDE\xBB\xB2",
                                          "\xA8p\xB8\xB3"
                                          "e\xBF, \xBC\xB8p!",
                                          "Te\xBC\xBE"
                                          "epa\xBFypa 22",
                                          "B\xB3"
                                          "e\xE3\xB8\xBF"
                                          "e \xBAo\xE3"};
    snprintf(row, COLUMNS + 1, "%s", phrases[pick(COUNT_OF(phrases))]);
}

static void send(Driver *driver, unsigned rs, const char *bytes) {
    for (const unsigned char *byte = (const unsigned char *)bytes; *byte; byte++) {
        driver->pulses[driver->count++] = rs << RS | (driver->wires == 8 ? *byte : *byte & 0xF0U);
        if (driver->wires == 4)
            driver->pulses[driver->count++] = rs << RS | (*byte & 0x0FU) << 4;
    }
}

static Driver random_driver(int wires, DriverKind kind) {
    static const char *const settings[] = {"\x0C\x01\x06", "\x08\x01\x06\x0C", "\x0E\x06\x01",
                                           "\x0C\x06\x01\x80"};
    Driver driver = {.wires = wires};
    for (int row = 0; row < 2; row++)
        (kind == FOREIGN ? foreign_row : random_row)(driver.rows[row]);
    if (kind == RUNNING) {
        send(&driver, 0, "\x80");
    } else {
        send(&driver, 0, wires == 4 ? "\x33\x32\x28" : pick(2) ? "\x30\x30\x30\x38" : "\x38");
        send(&driver, 0, settings[pick(COUNT_OF(settings))]);
    }
    send(&driver, 1, driver.rows[0]);
    send(&driver, 0, "\xC0");
    send(&driver, 1, driver.rows[1]);
    return driver;
}

static int random_line(int wires) {
    return 8 - wires + (int)pick((unsigned)wires + 2);
}

/* The order in which lcdsim names lines. */
static int rank(int line) {
    return line >= RS ? line - RS : line + 2;
}

static Fault random_fault(int wires) {
    static const Kind kinds[] = {LOW, LOW, HIGH, HIGH, SWAP, SWAP, SWAP, BRIDGE, BRIDGE, REVERSE};
    Fault fault = {kinds[pick(COUNT_OF(kinds))], 0, 0, wires};
    /* A bridge to R/W, which is always low, is the other line stuck low. */
    do {
        fault.line = random_line(wires);
        fault.other = random_line(wires);
    } while ((fault.kind == SWAP || fault.kind == BRIDGE) &&
             (rank(fault.line) >= rank(fault.other) ||
              (fault.kind == BRIDGE && (fault.line == RW || fault.other == RW))));
    return fault;
}

static unsigned apply(Fault fault, unsigned pins) {
    const unsigned a = pins >> fault.line & 1, b = pins >> fault.other & 1,
                   both = 1U << fault.line | 1U << fault.other;
    unsigned reversed = pins & ~0xFFU;
    for (int bit = 8 - fault.wires; bit < 8; bit++)
        reversed |= (pins >> bit & 1) << (15 - fault.wires - bit);
    const unsigned results[] = {[LOW] = pins & ~(1U << fault.line),
                                [HIGH] = pins | 1U << fault.line,
                                [SWAP] = a == b ? pins : pins ^ both,
                                [BRIDGE] = a == b ? pins : pins & ~both,
                                [REVERSE] = reversed,
                                [SOUND] = pins};
    return results[fault.kind];
}

static bool does_harm(Fault fault, const Driver *driver) {
    bool harm = false;
    for (int i = 0; i < driver->count; i++)
        harm |= apply(fault, driver->pulses[i]) != driver->pulses[i];
    return harm;
}

static Label line_name(int line, bool typed) {
    if (line < RS)
        return label_printf("%c%d", typed ? 'd' : 'D', line);
    return label_printf("%s", line == RS ? typed ? "rs" : "RS" : typed ? "rw" : "R/W");
}

static Label words_of(Fault fault) {
    if (fault.kind == REVERSE)
        return label_printf("D%d-D7 are in reverse", 8 - fault.wires);
    if (fault.kind <= HIGH)
        return label_printf("%s is stuck %s", line_name(fault.line, false).s,
                            fault.kind == LOW ? "low" : "high");
    return label_printf("%s and %s are %s", line_name(fault.line, false).s, line_name(fault.other, false).s,
                        fault.kind == SWAP ? "crossed" : "bridged");
}

/* Where it was not the search for a repair that found it, a crossing is told as the places of the lines. */
static bool is_named_by(Fault fault, const char *message) {
    const int first = fault.kind == REVERSE ? 8 - fault.wires : fault.line,
              second = fault.kind == REVERSE ? 7 : fault.other;
    const char *places = strstr(message, "their names say: ");
    const Label words = words_of(fault);
    int told = 0;
    if (!places)
        return strncmp(message, words.s, strlen(words.s)) == 0;
    for (const char *at = places; (at = strstr(at + 1, " is on "));)
        told++;
    return (fault.kind == SWAP || fault.kind == REVERSE) && told <= (fault.kind == SWAP ? 2 : fault.wires) &&
           (strstr(places,
                   label_printf("%s is on %s", line_name(first, false).s, line_name(second, false).s).s) ||
            strstr(places,
                   label_printf("%s is on %s", line_name(second, false).s, line_name(first, false).s).s));
}

static Label command_of(Fault fault) {
    if (fault.kind == REVERSE)
        return label_printf("wire reverse");
    if (fault.kind <= HIGH)
        return label_printf("wire %s %s", line_name(fault.line, true).s, fault.kind == LOW ? "low" : "high");
    return label_printf("wire %s %s %s", fault.kind == SWAP ? "swap" : "bridge",
                        line_name(fault.line, true).s, line_name(fault.other, true).s);
}

static Console *run_to_end(Buffer *file) {
    Console *console = open_script(file->data);
    buffer_free(file);
    assert_true(console_run_through(console));
    console_finish(console);
    return console;
}

/* The first error or warning of a capture at the module's pins, or NULL. */
static const Diag *first_fault(Console **console, const Driver *driver, Fault fault) {
    Buffer vcd = {0};
    buffer_printf(&vcd, "$timescale 1us $end $var wire 1 ! E $end\n");
    for (int line = 8 - driver->wires; line <= RW; line++)
        buffer_printf(&vcd, "$var wire 1 %c %s $end\n", 'a' + line, line_name(line, false).s);
    buffer_printf(&vcd, "$enddefinitions $end #0 0!\n");
    for (int i = 0, us = 0; i < driver->count; i++) {
        for (int line = 8 - driver->wires; line <= RW; line++)
            buffer_printf(&vcd, "%u%c ", apply(fault, driver->pulses[i]) >> line & 1, 'a' + line);
        us += i ? 5000 : 50000;
        buffer_printf(&vcd, "#%d 1! #%d 0! #%d\n", us, us + 2, us + 4);
    }
    *console = run_to_end(&vcd);
    const DiagLog *log = &console_machine(*console)->checker.log;
    const Diag *entries[DIAG_MOST_ENTRIES];
    diag_order(log, entries);
    for (size_t i = 0; i < log->count; i++)
        if (!entries[i]->is_echo && diag_is_fault(log, entries[i], LEVEL_WARNING))
            return entries[i];
    return NULL;
}

/* The limits allow three seeds fewer than docs/diagnostics.md gives, and one more wrong answer. */
static void find_in_traffic(int wires, DriverKind kind, int fewest_named, int most_misnamed) {
    int tried = 0, named = 0, misnamed = 0;
    const unsigned seeds = kind == ENGLISH ? SEEDS : SEEDS / 2;
    for (unsigned seed = 0; seed < seeds; seed++) {
        random_state = seed;
        const Driver driver = random_driver(wires, kind);
        const Fault fault = random_fault(wires);
        Console *console;
        assert_null(first_fault(&console, &driver, (Fault){SOUND, 0, 0, wires}));
        close_console(console);
        if (!does_harm(fault, &driver))
            continue;
        const Diag *first = first_fault(&console, &driver, fault);
        const bool right = first && is_named_by(fault, first->message);
        tried++;
        named += right;
        misnamed += first && !right && diag_is(first->id, OF_CAUSE);

        close_console(console);
    }
    print_message("# %d wires, %s: of %d faults, %d named, %d taken for another; no alarm in %u right runs\n",
                  wires, word_at("English|foreign|running", (int)kind).s, tried, named, misnamed, seeds);

    assert_in_range(named, fewest_named, tried);
    assert_in_range(misnamed, 0, most_misnamed);
}

TEST(the_traffic_names_the_lines) {
    find_in_traffic(4, ENGLISH, 967, 1);
    find_in_traffic(8, ENGLISH, 946, 1);
}

TEST(the_traffic_names_the_lines_in_other_languages) {
    find_in_traffic(4, FOREIGN, 471, 3);
    find_in_traffic(8, FOREIGN, 455, 3);
}

TEST(the_traffic_names_the_lines_with_no_initialisation) {
    find_in_traffic(4, RUNNING, 463, 1);
    find_in_traffic(8, RUNNING, 363, 1);
}

static Console *run_pulses(const Driver *driver, Fault fault) {
    Buffer script = {0};
    buffer_printf(&script, "bus %d\npace manual\nwait 50ms\n", driver->wires);
    for (int i = 0; i < driver->count; i++) {
        const unsigned pins = apply(fault, driver->pulses[i]);
        buffer_printf(&script, "pin rs=%u rw=%u db=%02X\nwait 1us\npin e=1\nwait 1us\npin e=0\nwait 5ms\n",
                      pins >> RS & 1, pins >> RW & 1, (pins & 0xFF) | (driver->wires == 4 ? 0x0F : 0));
    }
    return run_to_end(&script);
}

/* Writes the glass as someone would type it, and counts the characters that they could read. */
static int read_glass(Console *console, Buffer *typed) {
    const Board *board = &console_machine(console)->board;
    int readable = 0;
    for (int row = 0; row < 2; row++) {
        buffer_printf(typed, " \"");
        for (int column = 0; column < COLUMNS; column++) {
            const int code = glass_code(board, (Position){row, column});
            const bool is_plain = code >= ' ' && code < 0x7E && !strchr("\\\"?", code);
            const bool is_blank =
                code == GLASS_NO_CODE || (code >= 0x10 && code <= ' ') || (code >= 0x80 && code <= 0xA0);
            buffer_printf(typed, "%c", is_blank ? ' ' : is_plain ? code : '?');
            readable += !is_blank && is_plain;
        }
        buffer_printf(typed, "\"");
    }
    return readable;
}

static void find_from_glass(int wires, int fewest_first) {
    int tried = 0, in_three = 0, first = 0;
    for (unsigned seed = 0; seed < SEEDS; seed++) {
        random_state = seed;
        const Driver driver = random_driver(wires, ENGLISH);
        const Fault fault = random_fault(wires);
        Console *sound = run_pulses(&driver, (Fault){SOUND, 0, 0, wires}), *real = run_pulses(&driver, fault);
        Buffer seen = {0}, meant = {0};
        buffer_printf(&seen, "why seen");
        buffer_printf(&meant, "why seen");
        read_glass(sound, &meant);
        if (read_glass(real, &seen) >= 8 && strcmp(seen.data, meant.data) != 0) {
            type(sound, seen.data);
            tried++;
            for (size_t i = 0; i < MIN(sound->suspects.count, 3); i++) {
                const bool right = strcmp(sound->suspects.best[i].command.s, command_of(fault).s) == 0;
                in_three += right;
                first += right && !i;
            }
        }
        buffer_free(&seen);
        buffer_free(&meant);
        close_console(sound);
        close_console(real);
    }
    print_message("# %d wires: of %d glasses, the fault is first for %d, and in the first three for %d\n",
                  wires, tried, first, in_three);
    assert_in_range(first, fewest_first, tried);
    assert_in_range(in_three, tried - 2, tried);
}

TEST(the_glass_names_the_fault_on_four_wires) {
    find_from_glass(4, 63);
}

TEST(the_glass_names_the_fault_on_eight_wires) {
    find_from_glass(8, 201);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_traffic_names_the_lines),
        cmocka_unit_test(the_traffic_names_the_lines_in_other_languages),
        cmocka_unit_test(the_traffic_names_the_lines_with_no_initialisation),
        cmocka_unit_test(the_glass_names_the_fault_on_four_wires),
        cmocka_unit_test(the_glass_names_the_fault_on_eight_wires),
    };
    const int failed = cmocka_run_group_tests(tests, NULL, NULL);
    text_free(&heard);
    rom_shelf_free(&roms);
    return failed;
}
