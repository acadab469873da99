/* A Python program as a Target: finding python3, and laying out the stand-ins for it. */
#include "python/journal.h"

#include "base/path.h"
#include "script/bundle.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#define BUNDLED_AS "python/"
enum { DISPLAY_COLUMNS, DISPLAY_ROWS, DISPLAY_ADDRESS, DISPLAY_PINS };

static bool has_python(void) {
    Buffer path = {0};
    bool is_found = false;
    for (const char *at = getenv("PATH"); at && *at && !is_found; at += strcspn(at, ":"), at += *at == ':') {
        buffer_truncate(&path, 0);
        buffer_printf(&path, "%.*s/python3", (int)strcspn(at, ":"), at);
        is_found = access(path.data, X_OK) == 0;
    }
    buffer_free(&path);
    return is_found;
}

static bool write_file(const char *path, const char *text) {
    path_make_folders(path, 0700);
    FILE *file = fopen(path, "w");
    const bool is_written = file && fputs(text, file) >= 0;
    return file && fclose(file) == 0 && is_written;
}

static bool lay_out(PythonProgram *program, Error *error) {
    const char *given = getenv("TMPDIR");
    char *parent = realpath(given && *given ? given : "/tmp", NULL);
    Buffer path = {0};
    buffer_printf(&path, "%s/lcdsim-XXXXXX", parent ? parent : "/tmp");
    bool good = mkdtemp(path.data);
    if (good) {
        buffer_printf(&program->folder, "%s", path.data);
        child_remove_at_end(&program->cleaner, program->folder.data);
    }
    for (const BundledFile *file = NULL; good && (file = bundle_next("stand-ins", BUNDLED_AS, file));) {
        buffer_truncate(&path, 0);
        buffer_printf(&path, "%s/%s%s", program->folder.data, file->name + strlen(BUNDLED_AS), file->suffix);
        good = write_file(path.data, file->text);
    }
    if (!good)
        fail_with(error, "lcdsim cannot write its stand-ins in %s: %s. Set TMPDIR to a folder that has room.",
                  parent ? parent : "/tmp", strerror(errno));
    free(parent);
    buffer_free(&path);
    return good;
}

void python_take_platform(PythonProgram *program, const char *name) {
    Device *board = program->target.boards;
    board->name = label_printf("%.20s", name);
    board->title = label_printf("a %s%s", board->name.s, strstr(name, "Python") ? " board" : "");
}

/* A driver is heard of several times as it sets itself up, and again from each interpreter. */
void python_take_display(PythonProgram *program, const Record *record) {
    LibraryConfig *config = &program->displays[record->head.arg % MOST_DISPLAYS];
    int pins[MODULE_ROLES];
    bool has_pins = record->head.length > DISPLAY_PINS;
    program->display_count = MAX(program->display_count, record->head.arg % MOST_DISPLAYS + 1U);
    config->columns = MAX(config->columns, (int)record_number(record, DISPLAY_COLUMNS, 1));
    config->rows = MAX(config->rows, (int)record_number(record, DISPLAY_ROWS, 1));
    config->address = MAX(config->address, (int)record_number(record, DISPLAY_ADDRESS, 1) & 0x7F);
    size_t at = DISPLAY_PINS;
    for (Role role = 0; role < MODULE_ROLES; role++) {
        const uint64_t pin = role == ROLE_E2 ? UINT8_MAX : record_number(record, at++, 1);
        pins[role] = pin < PORT_PINS ? (int)pin : NO_PIN;
        has_pins &= pins[role] != NO_PIN || !(role == ROLE_RS || role == ROLE_E || role >= ROLE_D4);
    }
    if (has_pins)
        memcpy(config->pins, pins, sizeof pins);
}

static Label output_statement(const Device *device, int pin) {
    return label_printf("Pin(%s, Pin.OUT)", device_pin_name(device, pin).s);
}

static bool has_variables(const Target *target, Error *error) {
    (void)target, (void)error;
    return true;
}

static void free_target(Target *target) {
    PythonProgram *program = python_program(target);
    journal_drop(program->journal);
    if (program->folder.length)
        path_remove(program->folder.data);
    child_stop(&program->cleaner);
    python_free_source(program);
    buffer_free(&program->folder);
    strings_free(&program->arguments);
    free(program);
}

/* Python knows the file by its full path. A link to it keeps its own name. */
static bool read_main_file(PythonProgram *program, const char *path, Error *error) {
    Strings paths = {0};
    char *folder = realpath(strings_add(&paths, "%.*s.", (int)(path_name(path) - path), path), NULL);
    const char *full =
        strings_add(&program->arguments, "%s/%s", folder && folder[1] ? folder : "", path_name(path));
    const bool good = python_read_file(program, full, error);
    free(folder);
    strings_free(&paths);
    python_find_place(&program->target, path_name(path), true, &program->target.main_frame);
    program->target.main_frame.line = 1;
    return good;
}

Target *python_open(const char *path, const PythonRequest *request, Setup *setup, Error *error) {
    static const TargetKind kind = {free_target,
                                    python_start,
                                    python_make_site,
                                    output_statement,
                                    python_find_place,
                                    python_next_with_code,
                                    python_list_functions,
                                    has_variables,
                                    python_list_variables,
                                    python_print,
                                    python_holds,
                                    python_list_locals,
                                    python_check_expression,
                                    .search = python_search};
    PythonProgram *program = mem_zeroed(sizeof *program);
    Target *target = &program->target;
    *target = (Target){&kind,
                       .board_count = 1,
                       .boards = {device_for_python()},
                       .noun = "program",
                       .uart_name = "Serial",
                       .libraries = {"a driver for the module's own pins", "a driver for an I2C backpack"},
                       .resolution_ns = US};
    target->boards->target = target;
    for (size_t i = 0; i < MOST_DISPLAYS; i++)
        for (Role role = 0; role < MODULE_ROLES; role++)
            program->displays[i].pins[role] = NO_PIN;
    const bool is_read = read_main_file(program, path, error);
    if (!is_read ||
        !(has_python() || FAIL(error, "a Python program needs python3, so install the package python3.")) ||
        !lay_out(program, error)) {
        if (is_read)
            error_locate(error, path, 0);
        target_free(target);
        return NULL;
    }
    strings_add(&program->arguments, "%d", request->fakes_imports);
    strings_add(&program->arguments, "%d", request->fakes_io);
    strings_add(&program->arguments, "%s", target->boards->pinout->names);
    strings_add(&program->arguments, "%s", request->arguments ? request->arguments : "");
    for (size_t i = 0; i < request->library_count && request->libraries[i]; i++)
        strings_add(&program->arguments, "%s", request->libraries[i]);
    fact_set(&setup->facts[FACT_MCU], STANDING_READ, sentence_printf("from the program's imports"));
    fact_set(&setup->facts[FACT_CLOCK], STANDING_GUESSED,
             sentence_printf("as the speed of the slowest usual board"));
    setup->facts[FACT_MCU].has_no_option = setup->facts[FACT_CLOCK].has_no_option = true;
    buffer_printf(&target->notes,
                  "Python's speed is not known, so limits of 1 µs or less are not judged. A wait is "
                  "too short only if it is so on the slowest usual board.\n");
    buffer_printf(
        &target->notes,
        "if the driver is a well-known one, the waits with which it starts the module are not judged.\n");
    return target;
}
