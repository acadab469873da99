/* A console to type at, and seeded chance, for the tests of properties. */
#ifndef LCDSIM_TESTS_UNIT_SESSION_H
#define LCDSIM_TESTS_UNIT_SESSION_H

#include "unit.h"

#include "command/commands.h"
#include "lesson/lesson.h"

#include <stdlib.h>
#include <unistd.h>

static RomShelf roms;
static uint64_t random_state;
static Text heard;

static inline unsigned pick(unsigned count) {
    random_state = random_state * UINT64_C(6364136223846793005) + 1;
    return (unsigned)(random_state >> 33) % count;
}

static inline void hear(void *context, OutputKind output, const Text *text, uint64_t tick) {
    (void)context, (void)output, (void)tick;
    text_append(&heard, text, 0, text->bytes.length);
}

static inline void type(Console *console, const char *line) {
    text_clear(&heard);
    if (!console_line(console, (Origin){"test", 1, false}, line))
        fail_msg("%s: %s", line, buffer_string(&heard.bytes));
}

static inline Console *open_script(const char *script) {
    Settings settings = {
        .capture = CAPTURE_NO_OPTIONS, .style = DOTS_AUTO, .palette = NOT_GIVEN, .keeps_history = true};
    char path[] = "/tmp/lcdsim-test-XXXXXX";
    Console *console = mem_zeroed(sizeof *console);
    FILE *file = fdopen(mkstemp(path), "w");
    assert_non_null(file);
    fputs(script, file);
    fclose(file);
    hardware_default(&settings.hardware, &roms);
    console_start(console, console_commands, &settings, &(Frontend){.write = hear}, &roms);
    type(console, label_printf("load %s", path).s);
    unlink(path);
    return console;
}

static inline void close_console(Console *console) {
    console_free(console);
    free(console);
}

#endif
