/* The library is a console with no terminal. The caller's pins and waits are a stream that it follows. */
#include "lib/lcdsim.h"

#include "command/commands.h"
#include "export/json.h"

#include <setjmp.h>
#include <stdlib.h>

_Static_assert(LCDSIM_DB == PIN_DB && LCDSIM_RS == PIN_RS && LCDSIM_RW == PIN_RW && LCDSIM_E == PIN_E1 &&
                   LCDSIM_E2 == PIN_E2,
               "the masks are Pins");

enum { USUAL_WRITE_NS = 100, MOST_ROWS = 4, PLACE_BUCKETS = 256 };

/* A place that the caller has named. The history points to it. */
typedef struct Named {
    struct Named *next;
    char *file;
    CallSite *site;
} Named;

struct lcdsim {
    Console console;
    RomShelf roms;
    uint64_t write_ns;
    Named *places[PLACE_BUCKETS];
    const Named *place;
    uint32_t commands;
    Buffer said, messages, rows[MOST_ROWS];
    char *report;
    size_t report_size;
    FILE *report_file; /* while that is written; it stays open if memory runs out meanwhile */
    Machine saved;     /* while the run is judged as if it had ended */
    bool is_broken;
    jmp_buf escape;
};

/* The simulator whose call is under way in this thread. It means nothing between calls. */
static _Thread_local lcdsim *working;

void mem_exhausted(void) {
    working->is_broken = true;
    longjmp(working->escape, 1);
}

/* Opens each function that may allocate. If memory runs out, now or before, the function returns `result`. */
#define GUARD(sim, result)                                                                                   \
    do {                                                                                                     \
        working = (sim);                                                                                     \
        if (setjmp((sim)->escape))                                                                           \
            return result;                                                                                   \
        if ((sim)->is_broken)                                                                                \
            return result;                                                                                   \
    } while (0)

static const Machine *machine_of(const lcdsim *sim) {
    return console_machine(&sim->console);
}

static Program *tape_of(lcdsim *sim) {
    return &sim->console.debugger.timeline.programs[TRACK_LOADED];
}

static void keep_text(void *context, OutputKind output, const Text *text, uint64_t tick) {
    lcdsim *sim = context;
    (void)output, (void)tick;
    buffer_add(&sim->said, text->bytes.data, text->bytes.length);
}

static bool start(lcdsim *sim) {
    GUARD(sim, false);
    Settings settings = {
        .capture = CAPTURE_NO_OPTIONS, .style = DOTS_AUTO, .palette = NOT_GIVEN, .keeps_history = true};
    hardware_default(&settings.hardware, &sim->roms);
    console_start(&sim->console, console_commands, &settings, &(Frontend){.context = sim, .write = keep_text},
                  &sim->roms);
    sim->console.debugger.timeline.streamed = true;
    buffer_printf(&sim->console.loaded.name, "driver");
    sim->write_ns = USUAL_WRITE_NS;
    return true;
}

lcdsim *lcdsim_new(void) {
    lcdsim *sim = calloc(1, sizeof *sim);
    if (sim && start(sim))
        return sim;
    lcdsim_free(sim);
    return NULL;
}

void lcdsim_free(lcdsim *sim) {
    if (!sim)
        return;
    console_free(&sim->console);
    rom_shelf_free(&sim->roms);
    for (size_t i = 0; i < PLACE_BUCKETS; i++)
        for (Named *place = sim->places[i], *next; place; place = next) {
            next = place->next;
            free(place->file);
            free(place->site);
            free(place);
        }
    for (size_t i = 0; i < MOST_ROWS; i++)
        buffer_free(&sim->rows[i]);
    buffer_free(&sim->said);
    buffer_free(&sim->messages);
    if (sim->report_file)
        fclose(sim->report_file);
    free(sim->report);
    free(sim);
}

static bool run_command(lcdsim *sim, const char *line) {
    Console *console = &sim->console;
    const Origin origin = sim->place ? (Origin){sim->place->file, sim->place->site->place->line, false}
                                     : (Origin){"command", ++sim->commands, false};
    const size_t length = line ? strcspn(line, "\r\n") : 0;
    Error error;
    console->command.origin = origin;
    if (!line || line[length + strspn(line + length, "\r\n")])
        fail_with(&error, "a command is one line of text.");
    else if (console_steers(line) || console_takes_stdout(line))
        fail_with(&error,
                  "the library cannot step, load or print. Use `export vcd FILE`, and open that in lcdsim.");
    else {
        char *copy = mem_string(line, length);
        const bool good = console_line(console, origin, copy);
        free(copy);
        return good;
    }
    return console_complain(console, &error);
}

bool lcdsim_command(lcdsim *sim, const char *line) {
    GUARD(sim, false);
    return run_command(sim, line);
}

static void run(lcdsim *sim, OpKind kind, unsigned arg, const void *data, size_t size) {
    Program *tape = tape_of(sim);
    program_add(tape, &(Op){.kind = kind, .arg = arg, .data = data, .size = size});
    tape->ready = program_end(tape);
    debugger_run(&sim->console.debugger, GOAL_END, 0);
}

static void pass_time(lcdsim *sim, uint64_t ns) {
    ns = MIN(ns, MAX_TIME_NS - MIN(machine_of(sim)->board.now_ns, MAX_TIME_NS));
    if (ns)
        run(sim, OP_WAIT, 0, &ns, sizeof ns);
}

void lcdsim_set_pins(lcdsim *sim, unsigned mask, unsigned levels) {
    GUARD(sim, );
    run(sim, OP_PIN, mask & PIN_ALL, &(Pins){(Pins)(levels & mask & PIN_ALL)}, sizeof(Pins));
    pass_time(sim, sim->write_ns);
}

unsigned lcdsim_get_pins(lcdsim *sim) {
    const Machine *machine = machine_of(sim);
    const unsigned pins = machine->host.pins;
    return pins & PIN_RW && pins & PIN_E ? (pins & ~(unsigned)PIN_DB) | machine_answer(machine) : pins;
}

void lcdsim_set_write_ns(lcdsim *sim, uint64_t ns) {
    sim->write_ns = ns;
}

void lcdsim_wait_ns(lcdsim *sim, uint64_t ns) {
    GUARD(sim, );
    pass_time(sim, ns);
}

/* A driver keeps its own waits, whatever the pace of the commands is. */
static void write_serial(lcdsim *sim, unsigned arg, const uint8_t *bytes, size_t count) {
    const bool was_manual = machine_of(sim)->host.manual;
    run(sim, OP_PACE, true, NULL, 0);
    if (count)
        run(sim, OP_I2C, arg, bytes, count);
    run(sim, OP_PACE, was_manual, NULL, 0);
}

bool lcdsim_i2c_write(lcdsim *sim, unsigned address, const uint8_t *bytes, size_t count) {
    GUARD(sim, false);
    const bool answers = machine_acknowledges(machine_of(sim), address);
    if (answers && count)
        write_serial(sim, address, bytes, count);
    else
        pass_time(sim, I2C_BYTE_NS);
    return answers;
}

static bool read_i2c(lcdsim *sim, unsigned address, uint8_t *bytes, size_t count) {
    const bool answers = machine_acknowledges(machine_of(sim), address);
    pass_time(sim, I2C_BYTE_NS);
    for (size_t i = 0; i < count; i++) {
        if (answers)
            run(sim, OP_I2C_READ, address, NULL, 0);
        bytes[i] = answers ? machine_of(sim)->host.serial.last_read : 0xFF;
    }
    return answers;
}

bool lcdsim_i2c_read(lcdsim *sim, unsigned address, uint8_t *bytes, size_t count) {
    GUARD(sim, false);
    return read_i2c(sim, address, bytes, count);
}

void lcdsim_spi_write(lcdsim *sim, const uint8_t *bytes, size_t count) {
    GUARD(sim, );
    write_serial(sim, I2C_IS_SPI, bytes, count);
}

static const Named *find_place(lcdsim *sim, const char *file, unsigned line) {
    Named **bucket = &sim->places[line % PLACE_BUCKETS];
    for (const Named *place = *bucket; place; place = place->next)
        if (place->site->place->line == line && strcmp(place->file, file) == 0)
            return place;
    CallSite *site = mem_zeroed(sizeof *site + sizeof(Frame));
    Named *place = mem_zeroed(sizeof *place);
    *place = (Named){*bucket, mem_string(file, strlen(file)), site};
    site->frames[site->count++] = (Frame){.file = place->file, .line = line, .is_own = true};
    site_add_to_chain(site, site->frames);
    return *bucket = place;
}

void lcdsim_set_place(lcdsim *sim, const char *file, unsigned line) {
    GUARD(sim, );
    sim->place = file ? find_place(sim, file, line) : NULL;
    const CallSite *site = sim->place ? sim->place->site : NULL;
    run(sim, OP_SITE, 0, (const void *)&site, sizeof(const CallSite *));
}

const char *lcdsim_row(lcdsim *sim, int row) {
    GUARD(sim, NULL);
    const Board *board = &machine_of(sim)->board;
    if (row < 1 || row > board->hardware.module.rows)
        return NULL;
    buffer_truncate(&sim->rows[row - 1], 0);
    dots_row_text(&sim->rows[row - 1], board, row - 1);
    return buffer_string(&sim->rows[row - 1]);
}

/* Gives the verdicts that wait for the end of the run, calls `look`, and takes them back. */
static bool at_the_end(lcdsim *sim, bool (*look)(lcdsim *sim)) {
    Console *console = &sim->console;
    const Verdicts verdicts = console->verdicts;
    const size_t said = sim->said.length;
    sim->saved = *machine_of(sim);
    console_finish(console);
    const bool result = look(sim);
    console->debugger.timeline.now.machine = sim->saved;
    console->verdicts = verdicts;
    buffer_truncate(&sim->said, said);
    return result;
}

static bool write_report(lcdsim *sim) {
    free(sim->report);
    sim->report = NULL;
    FILE *file = sim->report_file = open_memstream(&sim->report, &sim->report_size);
    if (file)
        json_report(file, machine_of(sim), NULL, &sim->console.suspects, &sim->console.answers);
    sim->report_file = NULL;
    return file && fclose(file) == 0;
}

const char *lcdsim_report(lcdsim *sim) {
    GUARD(sim, "{}");
    return at_the_end(sim, write_report) ? sim->report : "{}";
}

static bool copy_messages(lcdsim *sim) {
    buffer_truncate(&sim->messages, 0);
    buffer_add(&sim->messages, sim->said.data, sim->said.length);
    return true;
}

const char *lcdsim_messages(lcdsim *sim) {
    GUARD(sim, "out of memory\n");
    at_the_end(sim, copy_messages);
    return buffer_string(&sim->messages);
}

/* The checks in a `repeat` that is still open have not been run. */
static bool has_passed(lcdsim *sim) {
    return !sim->console.bad_input && !compiler_is_open(&sim->console.typing.compiler) &&
           !console_has_failed(&sim->console, LEVEL_ERROR);
}

bool lcdsim_passed(lcdsim *sim) {
    GUARD(sim, false);
    return at_the_end(sim, has_passed);
}
