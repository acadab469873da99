#include "sketch/project.h"

#include "base/words.h"
#include "sketch/source.h"

#include <sys/stat.h>

#define PLATFORMIO_FILE "platformio.ini"
#define WOKWI_SETTINGS "wokwi.toml"
enum { MOST_LISTED = 6, BUILD_LEVELS = 3 };

static bool defines(const char *path, const char *name) {
    Source source = source_read(path);
    Strings names = {0};
    source_list_definitions(&source, &names);
    const bool found = strings_have(&names, name);
    strings_free(&names);
    source_free(&source);
    return found;
}

static bool is_named_after(const char *path, const char *folder) {
    const size_t stem = (size_t)(path_suffix(path) - path_name(path));
    size_t length = strlen(folder);
    while (length > 1 && folder[length - 1] == '/')
        length--;
    return length >= stem && memcmp(folder + length - stem, path_name(path), stem) == 0 &&
           (length == stem || folder[length - stem - 1] == '/');
}

/* The one that is named after the folder, or else all that have a setup(). */
static void list_sketches(const char *folder, int levels, Strings *sketches) {
    Strings all = {0};
    folder_list_files(folder, SKETCH_SUFFIXES, levels, &all);
    for (size_t i = 0; i < all.count && !sketches->count; i++)
        if (all.count == 1 || is_named_after(all.items[i], folder))
            strings_add(sketches, "%s", all.items[i]);
    for (size_t i = 0, named = sketches->count; i < all.count && !named; i++)
        if (defines(all.items[i], "setup"))
            strings_add(sketches, "%s", all.items[i]);
    strings_free(&all);
}

/* PlatformIO builds each environment in a folder of its own. */
static void find_newest_build(const char *folder, Strings *found) {
    Strings paths = {0}, builds = {0};
    const char *newest = NULL;
    time_t newest_time = 0;
    folder_list_files(strings_add(&paths, "%s/.pio/build", folder), ".elf", 1, &builds);
    for (size_t i = 0; i < builds.count; i++) {
        struct stat info;
        if (stat(builds.items[i], &info) == 0 && (!newest || info.st_mtime > newest_time)) {
            newest = builds.items[i];
            newest_time = info.st_mtime;
        }
    }
    if (newest)
        strings_add(found, "%s", newest);
    strings_free(&paths);
    strings_free(&builds);
}

static bool is_platformio(const char *folder) {
    Strings paths = {0};
    const bool found = path_is_file(strings_add(&paths, "%s/" PLATFORMIO_FILE, folder));
    strings_free(&paths);
    return found;
}

static void list_programs(const char *folder, Strings *found) {
    if (is_platformio(folder))
        find_newest_build(folder, found);
    if (!found->count)
        list_sketches(folder, 0, found);
    if (!found->count)
        list_sketches(folder, 2, found);
    for (int hex = 0; hex < 2 && !found->count; hex++)
        folder_list_files(folder, hex ? ".hex" : ".elf", BUILD_LEVELS, found);
}

bool project_find_program(const char *folder, Buffer *path, Error *error) {
    Strings found = {0};
    list_programs(folder, &found);
    if (found.count == 1)
        buffer_printf(path, "%s", found.items[0]);
    else if (found.count)
        fail_with(error, "this folder has %zu programs. Open one of them:", found.count);
    else if (is_platformio(folder))
        fail_with(error,
                  "this PlatformIO project has not been built.\nRun `pio run` there, and open the "
                  "folder again. For source lines, add `build_flags = -gdwarf-4` to " PLATFORMIO_FILE ".");
    else
        fail_with(error, "this is a directory with no sketch, ELF file or HEX file in it.");
    if (found.count != 1)
        error_locate(error, folder, 0);
    for (size_t i = 0; found.count > 1 && i < MIN(found.count, MOST_LISTED); i++)
        fail_with(error, "%s\n%s%s", error->text, found.items[i],
                  i + 1 == MOST_LISTED && found.count > MOST_LISTED ? " ..." : "");
    strings_free(&found);
    return path->length;
}

/* Wokwi's extension for editors has a line such as elf = "build/x.elf". Returns NULL if there is none. */
static const char *find_named_build(const char *folder, Strings *paths) {
    Source settings = source_read(strings_add(paths, "%s/" WOKWI_SETTINGS, folder));
    const char *named = NULL;
    for (const char *line = buffer_string(&settings.text); *line; line += strspn(line, "\r\n \t")) {
        const size_t length = strcspn(line, " =\r\n");
        const char *quote = line + length + strspn(line + length, " =");
        if (*quote && strchr("'\"", *quote) && word_index(line, length, named ? "elf" : "elf|firmware") >= 0)
            named = strings_add(paths, "%s/%.*s", folder, (int)strcspn(quote + 1, "'\"\r\n"), quote + 1);
        line += strcspn(line, "\r\n");
    }
    source_free(&settings);
    return named;
}

bool project_find_beside(const char *diagram, Buffer *path, Error *error) {
    const int length = (int)(path_name(diagram) - diagram);
    Strings paths = {0}, sketches = {0}, found = {0};
    const char *usual = strings_add(&paths, "%.*ssketch.ino", length, diagram),
               *folder = strings_add(&paths, "%.*s", length ? MAX(length - 1, 1) : 1, length ? diagram : "."),
               *named = find_named_build(folder, &paths);
    list_sketches(folder, 0, &sketches);
    list_programs(folder, &found);
    const char *chosen = path_is_file(usual)            ? usual
                         : sketches.count == 1          ? sketches.items[0]
                         : named && path_is_file(named) ? named
                         : found.count == 1             ? found.items[0]
                                                        : NULL;
    if (chosen)
        buffer_printf(path, "%s", chosen);
    else if (found.count)
        fail_with(error,
                  "%zu programs lie beside this diagram.\nRename the one that it is for to sketch.ino.",
                  found.count);
    else if (named)
        fail_with(error,
                  WOKWI_SETTINGS
                  " names %s, which has not been built.\nBuild the project, and open the diagram again.",
                  named);
    else
        fail_with(error, "no sketch, ELF file or HEX file lies beside this diagram.\nPut the project's "
                         "sketch.ino in its folder, or build the project.");
    if (!chosen)
        error_locate(error, diagram, 0);
    strings_free(&sketches);
    strings_free(&found);
    strings_free(&paths);
    return path->length;
}

static void advise_build(const char *path, const char *folder, Error *error) {
    const char *name = path_name(path);
    if (defines(path, "setup"))
        fail_with(error, "%s\nIt is written as a sketch. Rename it to %.*s.ino, and open that.", error->text,
                  (int)(path_suffix(name) - name), name);
    else if (path_has_suffix(path, ".c|.cpp|.cc"))
        fail_with(
            error,
            "%s\nBuild it with the program's other files, for your MCU and clock, and open the result:\n"
            "%s -mmcu=atmega328p -DF_CPU=16000000UL -Os -gdwarf-4 %s/*%s -o firmware.elf && lcdsim --clock "
            "16 firmware.elf",
            error->text, path_has_suffix(path, ".c") ? "avr-gcc" : "avr-g++", folder, path_suffix(path));
    else
        fail_with(error, "%s\nOpen the project's .ino file, or the .elf or .hex file that is built from it.",
                  error->text);
}

static bool is_code(const char *path) {
    Source source = source_read(path);
    Span name = {0};
    const bool found = source_next_include(&source, &name) || strchr(buffer_string(&source.code), '{');
    source_free(&source);
    return found;
}

void project_advise(const char *path, Error *error) {
    const char *name = path_name(path);
    const bool is_wokwis = word_equals(name, strlen(name), WOKWI_SETTINGS);
    const bool is_source = path_has_suffix(path, ".c|.cpp|.cc|" HEADER_SUFFIXES) && is_code(path);
    Strings folders = {0}, found = {0};
    if (!is_wokwis && !is_source && strcmp(name, PLATFORMIO_FILE) != 0)
        return;
    const char *folder =
        name > path ? strings_add(&folders, "%.*s", (int)MAX(name - path - 1, 1), path) : ".";
    const char *above = strings_add(&folders, "%s/..", folder);
    const char *project = is_platformio(folder) ? folder : is_platformio(above) ? above : NULL;
    fail_with(error, "%s",
              is_wokwis   ? "this has Wokwi's settings, which lcdsim does not need."
              : is_source ? "this is source code, and lcdsim builds only Arduino sketches."
                          : "this describes a project, and lcdsim runs what is built from it.");
    error_locate(error, path, 0);
    list_sketches(folder, 0, &found);
    if (is_wokwis && path_is_file(strings_add(&folders, "%s/" DIAGRAM_FILE, folder)))
        fail_with(error, "%s\nOpen the diagram beside it: %s/" DIAGRAM_FILE, error->text, folder);
    else if (found.count && !(is_source && defines(path, "main")))
        fail_with(error, "%s\nOpen the sketch beside it: %s", error->text, found.items[0]);
    else if (project)
        fail_with(error, "%s\nBuild it with `pio run`, and open the project's folder: %s", error->text,
                  project);
    else
        advise_build(path, folder, error);
    strings_free(&folders);
    strings_free(&found);
}
