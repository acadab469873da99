#include "sketch/advice.h"

#include "base/words.h"
#include "sketch/platformio.h"
#include "sketch/project.h"
#include "sketch/source.h"

#include <stdlib.h>

#define C_SUFFIXES ".c|.cpp|.cc"
#define ASSEMBLER_SUFFIXES ".asm|.s"
enum { MOST_FILES = 512, LEVELS = 3 };

/* The files of a program in plain C, in full paths. */
typedef struct {
    Strings nearby; /* all that might belong to it */
    Strings files;  /* that do: sources and headers */
    Strings include_folders;
} Parts;

static void add_once(Strings *list, const char *path) {
    char *full = realpath(path, NULL);
    if (full && list->count < MOST_FILES && !strings_have(list, full))
        strings_add(list, "%s", full);
    free(full);
}

static size_t shared_length(const char *one, const char *other) {
    size_t length = 0;
    while (one[length] && one[length] == other[length])
        length++;
    return length;
}

/* Of the files whose path ends so, the one that lies nearest to `from`; or NULL. */
static const char *find_nearest(const Parts *parts, const char *from, const char *ending) {
    const char *best = NULL;
    for (size_t i = 0; i < parts->nearby.count; i++) {
        const char *path = parts->nearby.items[i];
        if (strlen(path) >= strlen(ending) && strcmp(path + strlen(path) - strlen(ending), ending) == 0 &&
            (!best || shared_length(path, from) > shared_length(best, from)))
            best = path;
    }
    return best;
}

/* Adds what a file includes. A header brings the sources in its folder, and the one of its own name. */
static void follow(Parts *parts, const char *path) {
    Source source = source_read(path);
    Strings paths = {0}, beside = {0};
    const int folder = (int)(path_name(path) - path), stem = (int)(path_suffix(path) - path_name(path));
    for (Span name = {0}; source_next_include(&source, &name);) {
        const int length = (int)span_length(name);
        const char *plain = strings_add(&paths, "%.*s%.*s", folder, path, length, name.at),
                   *found = find_nearest(parts, path, strings_add(&paths, "/%.*s", length, name.at));
        if (path_is_file(plain) && name.at[-1] == '"') {
            add_once(&parts->files, plain);
        } else if (found) {
            add_once(&parts->files, found);
            add_once(&parts->include_folders,
                     strings_add(&paths, "%.*s", (int)strlen(found) - length, found));
        }
    }
    folder_list_files(strings_add(&paths, "%.*s", folder, path), C_SUFFIXES "|.S", 0, &beside);
    for (int i = 0; path_has_suffix(path, HEADER_SUFFIXES) && word_at(C_SUFFIXES, i).s[0]; i++) {
        const char *own = find_nearest(
            parts, path, strings_add(&paths, "/%.*s%s", stem, path_name(path), word_at(C_SUFFIXES, i).s));
        if (own)
            strings_add(&beside, "%s", own);
    }
    for (size_t i = 0; i < beside.count; i++)
        if (!strings_have(&parts->files, beside.items[i]) && !source_file_defines(beside.items[i], "main"))
            add_once(&parts->files, beside.items[i]);
    strings_free(&paths);
    strings_free(&beside);
    source_free(&source);
}

/* As a shell takes it from the present folder. */
static void add_path(Buffer *command, const char *before, const char *path, const char *after) {
    char *here = realpath(".", NULL);
    const size_t length = here ? strlen(here) : 0;
    if (here && strncmp(path, here, length) == 0 && (!path[length] || path[length] == '/'))
        path = path[length] && path[length + 1] ? path + length + 1 : *after ? "" : ".";
    buffer_printf(command, " %s%s", before, *path == '-' ? "./" : "");
    for (const char *at = path; *at; at++)
        buffer_printf(command, "%s%c", is_in_name(*at) || strchr("/.-+", *at) ? "" : "\\", *at);
    buffer_printf(command, "%s", after);
    free(here);
}

/* A folder's sources are written as one pattern, if the program has all of them. */
static void add_sources(Buffer *command, const Parts *parts) {
    Strings paths = {0};
    for (size_t i = 0; i < parts->files.count; i++) {
        const char *path = parts->files.items[i], *suffix = path_suffix(path),
                   *folder = strings_add(&paths, "%.*s", (int)(path_name(path) - path), path);
        Strings alike = {0};
        bool has_all = true;
        if (path_has_suffix(path, C_SUFFIXES "|.S"))
            folder_list_files(folder, suffix, 0, &alike);
        for (size_t other = 0; other < alike.count; other++)
            has_all &= strings_have(&parts->files, alike.items[other]);
        if (!has_all || alike.count == 1)
            add_path(command, "", path, "");
        else if (alike.count && strcmp(alike.items[0], path) == 0)
            add_path(command, "", folder, label_printf("*%s", suffix).s);
        strings_free(&alike);
    }
    strings_free(&paths);
}

static void advise_compiler(const char *path, const char *folder, const char *above, Error *error) {
    Parts parts = {.files.count = 0};
    Strings roots = {0};
    Buffer command = {0};
    add_once(&roots, folder);
    /* The folders next to this one are the project's only if this one is named as a part of a project. */
    const char *name = roots.count ? path_name(roots.items[0]) : "";
    if (word_index(name, strlen(name), "src|source|sources|app|application|main|core") >= 0)
        add_once(&roots, above);
    if (roots.count)
        folder_list_files(roots.items[roots.count - 1], C_SUFFIXES "|" HEADER_SUFFIXES, LEVELS,
                          &parts.nearby);
    add_once(&parts.files, path);
    for (size_t i = 0; i < parts.files.count; i++)
        follow(&parts, parts.files.items[i]);
    for (size_t i = 0; i < parts.files.count && !command.length; i++)
        buffer_printf(&command, "%s",
                      path_has_suffix(parts.files.items[i], ".cpp|.cc") ? " -std=gnu++14" : "");
    for (size_t i = 0; i < parts.include_folders.count; i++)
        add_path(&command, "-I", parts.include_folders.items[i], "");
    add_sources(&command, &parts);
    fail_with(error,
              "%s\nBuild it with the program's other files, for your MCU and clock, and open the result:\n"
              "avr-gcc -mmcu=atmega328p -DF_CPU=16000000UL -Os -gdwarf-4%s -o firmware.elf && lcdsim --clock "
              "16 firmware.elf",
              error->text, buffer_string(&command));
    Strings *const lists[] = {&parts.nearby, &parts.files, &parts.include_folders, &roots};
    for (size_t i = 0; i < COUNT_OF(lists); i++)
        strings_free(lists[i]);
    buffer_free(&command);
}

static bool is_c(const char *path) {
    Source source = source_read(path);
    Span name = {0};
    const bool found = source_next_include(&source, &name) || strchr(buffer_string(&source.code), '{');
    source_free(&source);
    return found;
}

void advise_on_file(const char *path, Error *error) {
    const char *name = path_name(path);
    const bool is_wokwis = word_equals(name, strlen(name), WOKWI_SETTINGS),
               is_assembler = path_has_suffix(path, ASSEMBLER_SUFFIXES),
               is_source =
                   is_assembler || (path_has_suffix(path, C_SUFFIXES "|" HEADER_SUFFIXES) && is_c(path));
    Strings paths = {0}, found = {0};
    if (!is_wokwis && !is_source && strcmp(name, PLATFORMIO_FILE) != 0)
        return;
    const char *folder = name > path ? strings_add(&paths, "%.*s", (int)MAX(name - path - 1, 1), path) : ".";
    const char *above = strings_add(&paths, "%s/..", folder);
    const char *project = platformio_is_in(folder) ? folder : platformio_is_in(above) ? above : NULL;
    fail_with(error, "%s",
              is_wokwis ? "this has Wokwi's settings, which lcdsim does not need."
              : is_assembler
                  ? "this is source code for an assembler, and lcdsim builds only Arduino sketches."
              : is_source ? "this is source code, and lcdsim builds only Arduino sketches."
                          : "this describes a project, and lcdsim runs the project's program.");
    error_locate(error, path, 0);
    project_list_sketches(folder, 0, &found);
    if (is_wokwis && path_is_file(strings_add(&paths, "%s/" DIAGRAM_FILE, folder)))
        fail_with(error, "%s\nOpen the diagram beside it: %s/" DIAGRAM_FILE, error->text, folder);
    else if (found.count && !(is_source && source_file_defines(path, "main")) &&
             !path_has_suffix(path, ".asm"))
        fail_with(error, "%s\nOpen the sketch beside it: %s", error->text, found.items[0]);
    else if (project)
        fail_with(error, "%s\n%s the project's folder: %s", error->text,
                  platformio_find_main(project, &found) ? "Open" : "Build it with `pio run`, and open",
                  project);
    else if (is_assembler)
        fail_with(
            error,
            "%s\nIf it is for an AVR, build it with %s, and open the .hex or .elf file that this makes.",
            error->text, path_has_suffix(path, ".s") ? "avr-gcc" : "avra or Microchip Studio");
    else if (path_has_suffix(path, C_SUFFIXES))
        advise_compiler(path, folder, above, error);
    else
        fail_with(error, "%s\nOpen the project's .ino file, or the .elf or .hex file that is built from it.",
                  error->text);
    strings_free(&paths);
    strings_free(&found);
}
