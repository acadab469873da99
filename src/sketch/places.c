#include "sketch/places.h"

#include <glob.h>
#include <stdlib.h>

static void add_candidate(Places *places, const char *folder, size_t rank) {
    char *full = path_is_folder(folder) ? realpath(folder, NULL) : NULL;
    if (full) {
        strings_add(&places->folders, "%s", full);
        buffer_add(&places->ranks, &rank, sizeof rank);
    }
    free(full);
}

/* A folder of libraries. `but` is one in it that is none. */
static void add_place(Places *places, const char *folder, const char *but) {
    const size_t rank = places->folders.count;
    Strings entries = {0};
    folder_list(folder, &entries);
    for (size_t i = 0; i < entries.count; i++)
        if (strcmp(path_name(entries.items[i]), but) != 0)
            add_candidate(places, entries.items[i], rank);
    strings_free(&entries);
}

/* The sketchbook that a file of the IDE's settings names after `key`. */
static void add_chosen_sketchbook(Places *places, const char *settings, const char *key) {
    Source source = source_read(settings);
    Strings paths = {0};
    const char *value = strstr(buffer_string(&source.text), key);
    if (value) {
        value += strlen(key) + strspn(value + strlen(key), " \"'");
        add_place(places, strings_add(&paths, "%.*s/libraries", (int)strcspn(value, "\"'\r\n"), value), "");
    }
    strings_free(&paths);
    source_free(&source);
}

static void add_installed_places(Places *places) {
    static const char *const settings[][2] = {{".arduinoIDE/arduino-cli.yaml", " user:"},
                                              {".arduino15/arduino-cli.yaml", " user:"},
                                              {".arduino15/preferences.txt", "sketchbook.path="},
                                              {"Library/Arduino15/preferences.txt", "sketchbook.path="}};
    static const char *const homes[] = {"Arduino",    "Documents/Arduino",
                                        "sketchbook", "snap/arduino/current/Arduino",
                                        ".arduino15", "Library/Arduino15"};
    static const char *const systems[] = {"/usr/share/arduino/libraries",
                                          "/usr/local/share/arduino/libraries", "/opt/arduino*/libraries",
                                          "/Applications/Arduino.app/Contents/Java/libraries"};
    const char *home = getenv("HOME");
    Strings paths = {0};
    for (size_t i = 0; home && i < COUNT_OF(settings); i++)
        add_chosen_sketchbook(places, strings_add(&paths, "%s/%s", home, settings[i][0]), settings[i][1]);
    for (size_t i = 0; home && i < COUNT_OF(homes); i++)
        add_place(places, strings_add(&paths, "%s/%s/libraries", home, homes[i]), "");
    for (size_t i = 0; i < COUNT_OF(systems); i++) {
        glob_t matches;
        if (glob(systems[i], 0, NULL, &matches) != 0)
            continue;
        for (size_t match = 0; match < matches.gl_pathc; match++)
            add_place(places, matches.gl_pathv[match], "");
        globfree(&matches);
    }
    strings_free(&paths);
}

static void add_project_places(Places *places, const char *project) {
    Strings paths = {0}, environments = {0};
    add_place(places, strings_add(&paths, "%s/lib", project), "");
    folder_list(strings_add(&paths, "%s/.pio/libdeps", project), &environments);
    for (size_t i = 0; i < environments.count; i++)
        add_place(places, environments.items[i], "");
    strings_free(&paths);
    strings_free(&environments);
}

static void add_sketch_places(Places *places, const SketchFolder *sketch) {
    const char *folder = sketch->path;
    Strings paths = {0};
    if (sketch->project)
        add_project_places(places, sketch->project);
    else if (!sketch->is_alone)
        add_place(places, folder, "src");
    add_place(places, strings_add(&paths, "%s/libraries", folder), "");
    add_place(places, strings_add(&paths, "%s/lib", folder), "");
    /* An example is for the library that it comes with. */
    for (const char *at = folder; (at = span_find(span_of(at), "/examples"));) {
        const char *library =
            strings_add(&paths, "%.*s", (int)(at - folder) - (int)strlen("/examples"), folder);
        if (!*at || *at == '/')
            add_candidate(places, library, places->folders.count);
    }
    add_place(places, strings_add(&paths, "%s/../libraries", folder), "");
    strings_free(&paths);
}

Places places_list(const char *const *given, size_t given_count, const SketchFolder *sketch) {
    Places places = {.folders.count = 0};
    for (size_t i = 0; i < given_count && given[i]; i++) {
        /* It may be one library, and not a folder of them. */
        add_candidate(&places, given[i], places.folders.count);
        add_place(&places, given[i], "src");
    }
    add_sketch_places(&places, sketch);
    add_installed_places(&places);
    return places;
}

void places_free(Places *places) {
    strings_free(&places->folders);
    buffer_free(&places->ranks);
}
