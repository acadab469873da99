#include "sketch/project.h"

#include "base/words.h"
#include "sketch/platformio.h"
#include "sketch/python_folder.h"
#include "sketch/source.h"

#include <sys/stat.h>

enum { MOST_LISTED = 6, BUILD_LEVELS = 3 };

void project_list_sketches(const char *folder, int levels, Strings *sketches) {
    Strings all = {0};
    folder_list_files(folder, SKETCH_SUFFIXES, levels, &all);
    for (size_t i = 0; i < all.count && !sketches->count; i++)
        if (all.count == 1 || path_is_named_after(all.items[i], folder))
            strings_add(sketches, "%s", all.items[i]);
    for (size_t i = 0, named = sketches->count; i < all.count && !named; i++)
        if (source_file_defines(all.items[i], "setup"))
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

/* Whether a file of the project has changed since it was built. */
static bool is_stale(const char *project, const char *built) {
    static const char *const folders[] = {"src", "include", "lib"};
    Strings paths = {0}, files = {0};
    struct stat build = {0}, info;
    bool is_older = false;
    stat(built, &build);
    strings_add(&files, "%s/" PLATFORMIO_FILE, project);
    for (size_t i = 0; i < COUNT_OF(folders); i++)
        folder_list_files(strings_add(&paths, "%s/%s", project, folders[i]),
                          SKETCH_SUFFIXES "|" CODE_SUFFIXES "|" HEADER_SUFFIXES, SRC_LEVELS, &files);
    for (size_t i = 0; i < files.count; i++)
        is_older |= stat(files.items[i], &info) == 0 && info.st_mtime > build.st_mtime;
    strings_free(&paths);
    strings_free(&files);
    return is_older;
}

/* What PlatformIO has built, unless that is stale and lcdsim can build the project itself. */
static void list_platformio(const char *folder, Strings *found) {
    Strings builds = {0};
    find_newest_build(folder, &builds);
    const bool is_current = builds.count && !is_stale(folder, builds.items[0]);
    const bool takes_source = !is_current && platformio_find_main(folder, found);
    if (builds.count && !takes_source)
        strings_add(found, "%s", builds.items[0]);
    strings_free(&builds);
}

static void list_programs(const char *folder, Strings *found) {
    if (platformio_is_in(folder))
        list_platformio(folder, found);
    if (!found->count)
        project_list_sketches(folder, 0, found);
    if (!found->count)
        project_list_sketches(folder, 2, found);
    for (int hex = 0; hex < 2 && !found->count; hex++)
        folder_list_files(folder, hex ? ".hex" : ".elf", BUILD_LEVELS, found);
    if (!found->count)
        platformio_find_main(folder, found);
}

bool project_is_sketch(const char *path) {
    return path_has_suffix(path, SKETCH_SUFFIXES) ||
           (path_has_suffix(path, ".cpp") && source_file_defines(path, "setup") &&
            !source_file_defines(path, "main"));
}

bool project_find_program(const char *folder, Buffer *path, Error *error) {
    Strings found = {0};
    list_programs(folder, &found);
    if (!found.count && !platformio_is_in(folder))
        python_folder_list(folder, &found);
    if (found.count == 1)
        buffer_printf(path, "%s", found.items[0]);
    else if (found.count)
        fail_with(error, "this folder has %zu programs. Open one of them:", found.count);
    else if (platformio_is_in(folder))
        fail_with(error,
                  "this PlatformIO project has not been built, and no file in its src has a setup().\nRun "
                  "`pio run` there, and open the "
                  "folder again. For source lines, add `build_flags = -gdwarf-4` to " PLATFORMIO_FILE ".");
    else
        fail_with(error, "this is a directory with no sketch, ELF file, HEX file or Python program in it.");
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

bool project_find_python_beside(const char *diagram, Buffer *path) {
    Strings paths = {0}, found = {0};
    const int length = (int)(path_name(diagram) - diagram);
    python_folder_list(strings_add(&paths, "%.*s", length ? MAX(length - 1, 1) : 1, length ? diagram : "."),
                       &found);
    if (found.count == 1)
        buffer_printf(path, "%s", found.items[0]);
    strings_free(&paths);
    strings_free(&found);
    return path->length;
}

bool project_find_beside(const char *diagram, Buffer *path, Error *error) {
    const int length = (int)(path_name(diagram) - diagram);
    Strings paths = {0}, sketches = {0}, found = {0};
    const char *usual = strings_add(&paths, "%.*ssketch.ino", length, diagram),
               *folder = strings_add(&paths, "%.*s", length ? MAX(length - 1, 1) : 1, length ? diagram : "."),
               *named = find_named_build(folder, &paths);
    project_list_sketches(folder, 0, &sketches);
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
