#include "firmware/sketch.h"

#include "base/wait.h"
#include "firmware/pinout.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

extern char **environ;

#define HOW_TO_INSTALL "On Debian: sudo apt install arduino-builder arduino-core-avr gcc-avr avr-libc"
/* The first gives source lines, and the second keeps a frame for every call. */
#define DEBUG_FLAGS "-gdwarf-4 -fno-optimize-sibling-calls"

static void add_argument(Buffer *arguments, const char *format, ...) PRINTF_LIKE(2, 3);
static void add_argument(Buffer *arguments, const char *format, ...) {
    Buffer text = {0};
    va_list values;
    va_start(values, format);
    buffer_vprintf(&text, format, values);
    va_end(values);
    buffer_add(arguments, &text.data, sizeof text.data);
}

static bool make_folders(Buffer *path, Error *error) {
    for (char *slash = path->data; (slash = strchr(slash + 1, '/'));) {
        *slash = '\0';
        const bool made = mkdir(path->data, 0777) == 0 || access(path->data, F_OK) == 0;
        *slash = '/';
        if (!made)
            return FAIL(error, "cannot make the folder %s for the build.", path->data);
    }
    return true;
}

/* One folder for each sketch and board. It ends in a slash. */
static bool find_cache(const char *sketch, const char *board, Buffer *cache, Error *error) {
    const char *given = getenv("XDG_CACHE_HOME"), *home = getenv("HOME");
    uint32_t hash = 2166136261U;
    for (int part = 0; part < 2; part++)
        for (const char *at = part ? board : sketch; *at; at++)
            hash = (hash ^ (uint8_t)*at) * 16777619U;
    if (given && *given == '/')
        buffer_printf(cache, "%s/lcdsim/%08X/", given, (unsigned)hash);
    else if (home && *home == '/')
        buffer_printf(cache, "%s/.cache/lcdsim/%08X/", home, (unsigned)hash);
    else
        return FAIL(error, "a sketch is built in the cache, and neither XDG_CACHE_HOME nor HOME is set.");
    return true;
}

/* The builder takes every source in a sketch's folder. So one that has no folder of its own gets one. */
static bool isolate(const char *cache, Buffer *sketch, Error *error) {
    const char *name = strrchr(sketch->data, '/') + 1;
    const size_t stem = (size_t)(strrchr(name, '.') - name), folder = (size_t)(name - sketch->data);
    if (folder > stem + 1 && name[-(ptrdiff_t)stem - 2] == '/' && memcmp(name - stem - 1, name, stem) == 0)
        return true;
    Buffer link = {0};
    buffer_printf(&link, "%s%.*s/%s", cache, (int)stem, name, name);
    const bool good =
        make_folders(&link, error) && (symlink(sketch->data, link.data) == 0 || errno == EEXIST ||
                                       FAIL(error, "cannot make %s: %s.", link.data, strerror(errno)));
    buffer_free(sketch);
    *sketch = link;
    return good;
}

static bool add_libraries(Buffer *arguments, const char *folder, Error *error) {
    char *full = realpath(folder, NULL);
    if (!full)
        return FAIL(error, "the folder of libraries %s cannot be opened: %s.", folder, strerror(errno));
    add_argument(arguments, "-libraries=%s", full);
    free(full);
    return true;
}

static bool list_arguments(Buffer *arguments, const char *folder, const FirmwareOptions *options,
                           Error *error) {
    static const char *const fixed[] = {"arduino-builder",
                                        "-compile",
                                        "-quiet",
                                        "-hardware=/usr/share/arduino/hardware",
                                        "-hardware=/usr/share/arduino-builder",
                                        "-tools=/usr/bin",
                                        ("-prefs=compiler.c.extra_flags=" DEBUG_FLAGS),
                                        ("-prefs=compiler.c.elf.extra_flags=" DEBUG_FLAGS)};
    Buffer own = {0};
    Error ignored;
    for (size_t i = 0; i < COUNT_OF(fixed); i++)
        add_argument(arguments, "%s", fixed[i]);
    add_argument(arguments,
                 "-prefs=compiler.cpp.extra_flags=" DEBUG_FLAGS
                 " -DDECIMAL_DIG=__DECIMAL_DIG__ \"-iquote%s\"",
                 strpbrk(folder, "\"{") ? "." : folder);
    if (options->clock_khz)
        add_argument(arguments, "-prefs=build.f_cpu=%d000L", (int)options->clock_khz);
    buffer_printf(&own, "%s/Arduino/libraries", getenv("HOME") ? getenv("HOME") : "");
    add_libraries(arguments, own.data, &ignored);
    buffer_truncate(&own, 0);
    buffer_printf(&own, "%slibraries", folder);
    add_libraries(arguments, own.data, &ignored);
    add_libraries(arguments, folder, &ignored);
    buffer_free(&own);
    for (size_t i = 0; i < MOST_LIBRARY_FOLDERS && options->libraries[i]; i++)
        if (!add_libraries(arguments, options->libraries[i], error))
            return false;
    return true;
}

/* In a process group of its own, so that the compilers can be stopped with it. */
static bool spawn(Sketch *sketch, char **arguments, Error *error) {
    posix_spawn_file_actions_t actions;
    posix_spawnattr_t attributes;
    int ends[2];
    if (pipe(ends) != 0)
        return FAIL(error, "cannot start arduino-builder: %s.", strerror(errno));
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
    posix_spawn_file_actions_adddup2(&actions, ends[1], STDOUT_FILENO);
    posix_spawn_file_actions_adddup2(&actions, ends[1], STDERR_FILENO);
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP);
    const int failure =
        posix_spawnp(&sketch->builder, arguments[0], &actions, &attributes, arguments, environ);
    posix_spawn_file_actions_destroy(&actions);
    posix_spawnattr_destroy(&attributes);
    close(ends[1]);
    sketch->pipe = ends[0];
    if (!failure && access("/usr/share/arduino/hardware/arduino/avr", R_OK) != 0)
        return FAIL(error,
                    "a sketch needs the Arduino core for AVR, which is not installed.\n" HOW_TO_INSTALL);
    if (!failure)
        return true;
    close(ends[0]);
    sketch->builder = 0;
    return FAIL(error, "a sketch needs arduino-builder, which cannot be run: %s.\n" HOW_TO_INSTALL,
                strerror(failure));
}

bool sketch_start(Sketch *sketch, const char *path, const FirmwareOptions *options, Error *error) {
    const char *board = pinout_of(options->mcu ? options->mcu : "atmega328p")->board;
    if (!board)
        return FAIL(error,
                    "no Arduino board has an %.30s. Build the sketch yourself, and open its .elf file.",
                    options->mcu);
    Buffer source = {0}, folder = {0}, cache = {0}, arguments = {0};
    const char *slash = strrchr(path, '/'), *name = slash ? slash + 1 : path;
    buffer_printf(&folder, "%.*s.", (int)(name - path), path);
    char *full = realpath(folder.data, NULL);
    buffer_truncate(&folder, 0);
    buffer_printf(&folder, "%s/", full ? full : "");
    buffer_printf(&source, "%s%s", folder.data, name);
    free(full);
    bool good = find_cache(source.data, board, &cache, error) && isolate(cache.data, &source, error) &&
                list_arguments(&arguments, folder.data, options, error);
    if (good) {
        buffer_printf(&sketch->elf, "%s.build/%s.elf", cache.data, name);
        add_argument(&arguments, "-fqbn=arduino:avr:%s", board);
        add_argument(&arguments, "-build-path=%s.build", cache.data);
        add_argument(&arguments, "%s", source.data);
        buffer_add(&arguments, &(char *){NULL}, sizeof(char *));
        good = make_folders(&sketch->elf, error) && spawn(sketch, BUFFER_ITEMS(&arguments, char *), error);
    }
    for (size_t i = 0; i < BUFFER_COUNT(&arguments, char *); i++)
        free(BUFFER_ITEMS(&arguments, char *)[i]);
    Buffer *const buffers[] = {&source, &folder, &cache, &arguments};
    for (size_t i = 0; i < COUNT_OF(buffers); i++)
        buffer_free(buffers[i]);
    return good;
}

/* The compiler's own words, from the line of its first error on. */
static void describe_failure(const char *output, Error *error) {
    const char *first = strstr(output, "error"), *missing = strstr(output, ".h: No such file");
    const char *header = missing;
    while (first && first > output && first[-1] != '\n')
        first--;
    while (header && header > output && header[-1] != ' ')
        header--;
    if (missing)
        fail_with(error,
                  "the sketch needs %.*s.h, and no library has it.\nPut that library's folder in "
                  "~/Arduino/libraries, "
                  "as the Arduino IDE's Library Manager does, or name the folder above it with --libraries.",
                  (int)MIN(missing - header, 80), header);
    else
        fail_with(error, "the sketch does not compile.");
    fail_with(error, "%s\n%.700s%s", error->text, first ? first : output,
              strstr(output, "avr-g") && strstr(output, "no such file") ? HOW_TO_INSTALL : "");
}

ReadStatus sketch_more(Sketch *sketch, Error *error) {
    char bytes[4096];
    int status = 0;
    if (!wait_for_input(&sketch->pipe, 1, 30))
        return READ_OK;
    const ssize_t count = read(sketch->pipe, bytes, sizeof bytes);
    if (count > 0 && sketch->output.length < sizeof bytes * 16)
        buffer_add(&sketch->output, bytes, (size_t)count);
    if (count > 0 || (count < 0 && errno == EINTR))
        return READ_OK;
    while (waitpid(sketch->builder, &status, 0) < 0 && errno == EINTR)
        continue;
    close(sketch->pipe);
    sketch->builder = 0;
    if (WIFEXITED(status) && !WEXITSTATUS(status))
        return READ_END;
    describe_failure(buffer_string(&sketch->output), error);
    return READ_FAILED;
}

void sketch_free(Sketch *sketch) {
    if (sketch->builder) {
        kill(-sketch->builder, SIGKILL);
        waitpid(sketch->builder, NULL, 0);
        close(sketch->pipe);
    }
    buffer_free(&sketch->output);
    buffer_free(&sketch->elf);
}
