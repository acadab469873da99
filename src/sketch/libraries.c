#include "sketch/libraries.h"

#include "base/words.h"
#include "script/bundle.h"

#include <errno.h>
#include <glob.h>
#include <stdlib.h>
#include <strings.h>
#include <sys/stat.h>

typedef struct {
    Strings candidates; /* every folder that could be a library, in the order of their places */
    Buffer ranks;       /* size_t: the place of each */
    Strings headers;    /* that have been looked for */
    Buffer *found;
} Search;

uint64_t digest_bytes(uint64_t digest, const void *bytes, size_t length) {
    /* FNV-1a */
    for (size_t i = 0; i < length; i++)
        digest = (digest ^ ((const uint8_t *)bytes)[i]) * UINT64_C(1099511628211);
    return digest;
}

uint64_t digest_file(uint64_t digest, const char *path) {
    struct stat info = {0};
    stat(path, &info);
    const int64_t facts[] = {info.st_size, info.st_mtime, info.st_ctime, (int64_t)info.st_ino};
    return digest_bytes(digest_bytes(digest, path, strlen(path) + 1), facts, sizeof facts);
}

static bool has_file(const char *folder, const char *name) {
    Strings paths = {0};
    const bool found = path_is_file(strings_add(&paths, "%s/%s", folder, name));
    strings_free(&paths);
    return found;
}

/* A library of the newer layout has a library.properties, and its code in src. */
static const char *code_folder(const char *library, Strings *kept) {
    const char *src = strings_add(kept, "%s/src", library);
    return has_file(library, "library.properties") && path_is_folder(src) ? src : library;
}

static void add_candidate(Search *search, const char *folder, size_t rank) {
    char *full = path_is_folder(folder) ? realpath(folder, NULL) : NULL;
    if (full) {
        strings_add(&search->candidates, "%s", full);
        buffer_add(&search->ranks, &rank, sizeof rank);
    }
    free(full);
}

/* A folder of libraries. `but` is one in it that is none. */
static void add_place(Search *search, const char *folder, const char *but) {
    const size_t rank = search->candidates.count;
    Strings entries = {0};
    folder_list(folder, &entries);
    for (size_t i = 0; i < entries.count; i++)
        if (strcmp(path_name(entries.items[i]), but) != 0)
            add_candidate(search, entries.items[i], rank);
    strings_free(&entries);
}

/* The sketchbook that a file of the IDE's settings names after `key`. */
static void add_chosen_sketchbook(Search *search, const char *settings, const char *key) {
    Source source = source_read(settings);
    Strings paths = {0};
    const char *value = strstr(buffer_string(&source.text), key);
    if (value) {
        value += strlen(key) + strspn(value + strlen(key), " \"'");
        add_place(search, strings_add(&paths, "%.*s/libraries", (int)strcspn(value, "\"'\r\n"), value), "");
    }
    strings_free(&paths);
    source_free(&source);
}

static void add_installed_places(Search *search) {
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
        add_chosen_sketchbook(search, strings_add(&paths, "%s/%s", home, settings[i][0]), settings[i][1]);
    for (size_t i = 0; home && i < COUNT_OF(homes); i++)
        add_place(search, strings_add(&paths, "%s/%s/libraries", home, homes[i]), "");
    for (size_t i = 0; i < COUNT_OF(systems); i++) {
        glob_t matches;
        if (glob(systems[i], 0, NULL, &matches) != 0)
            continue;
        for (size_t match = 0; match < matches.gl_pathc; match++)
            add_place(search, matches.gl_pathv[match], "");
        globfree(&matches);
    }
    strings_free(&paths);
}

static void add_sketch_places(Search *search, const char *folder) {
    Strings paths = {0};
    add_place(search, folder, "src");
    add_place(search, strings_add(&paths, "%s/libraries", folder), "");
    add_place(search, strings_add(&paths, "%s/lib", folder), "");
    /* An example is for the library that it comes with. */
    for (const char *at = folder; (at = span_find(span_of(at), "/examples"));) {
        const char *library =
            strings_add(&paths, "%.*s", (int)(at - folder) - (int)strlen("/examples"), folder);
        if (!*at || *at == '/')
            add_candidate(search, library, search->candidates.count);
    }
    add_place(search, strings_add(&paths, "%s/../libraries", folder), "");
    strings_free(&paths);
}

/* As the Arduino IDE ranks a folder's name against the header's: the same, then its start, then any part. */
static int likeness(const char *folder, const char *header) {
    const Label stem = label_printf("%.*s", (int)(path_suffix(header) - header), header);
    const char *name = path_name(folder), *end = span_find(span_of(name), stem.s);
    return !end ? 0 : end > name + strlen(stem.s) ? 1 : !*end ? 4 : *end == '-' ? 3 : 2;
}

static const char *best_candidate(const Search *search, const char *header) {
    const size_t *ranks = BUFFER_ITEMS(&search->ranks, size_t);
    const char *best = NULL;
    size_t best_rank = 0;
    for (size_t i = 0; i < search->candidates.count && (!best || ranks[i] == best_rank); i++) {
        const char *folder = search->candidates.items[i];
        Strings paths = {0};
        if (has_file(code_folder(folder, &paths), header) &&
            (!best || likeness(folder, header) > likeness(best, header))) {
            best = folder;
            best_rank = ranks[i];
        }
        strings_free(&paths);
    }
    return best;
}

static bool is_provided(const Search *search, const char *header) {
    Strings paths = {0};
    bool found = false;
    for (size_t i = 0; i < BUFFER_COUNT(search->found, Library) && !found; i++) {
        const char *folder = BUFFER_ITEMS(search->found, Library)[i].folder;
        found = folder && has_file(code_folder(folder, &paths), header);
    }
    strings_free(&paths);
    return found;
}

static void want_header(Search *search, Span name);

static void add_library(Search *search, const char *folder) {
    const size_t index = BUFFER_COUNT(search->found, Library);
    Strings paths = {0}, files = {0};
    uint64_t digest = DIGEST_START;
    const char *code = code_folder(folder, &paths);
    buffer_add(
        search->found,
        &(Library){mem_string(folder, strlen(folder)), label_printf("%.40s", path_name(folder)), 0, NULL},
        sizeof(Library));
    folder_list_files(code, CODE_SUFFIXES "|" HEADER_SUFFIXES "|.inc|.tpp|.ipp",
                      code == folder ? 0 : SRC_LEVELS, &files);
    if (code == folder)
        folder_list_files(strings_add(&paths, "%s/utility", folder), CODE_SUFFIXES "|" HEADER_SUFFIXES, 0,
                          &files);
    for (size_t i = 0; i < files.count; i++) {
        Source source = source_read(files.items[i]);
        digest = digest_bytes(digest_bytes(digest, source.path, strlen(source.path)),
                              buffer_string(&source.text), source.text.length);
        for (Span name = {0}; source_next_include(&source, &name);)
            want_header(search, name);
        source_free(&source);
    }
    BUFFER_ITEMS(search->found, Library)[index].digest = digest;
    strings_free(&paths);
    strings_free(&files);
}

static void add_alias(Search *search, const char *header, const char *real_header) {
    const Label stem = label_printf("%.*s", (int)(path_suffix(header) - header), header);
    if (strcmp(path_suffix(header), ".h") == 0)
        buffer_add(search->found,
                   &(Library){NULL, stem, digest_bytes(DIGEST_START, real_header, strlen(real_header)),
                              mem_string(real_header, strlen(real_header))},
                   sizeof(Library));
}

static void correct_case(Search *search, const char *header) {
    static const char *const always[] = {"Arduino.h", "Wire.h",           "SPI.h",
                                         "EEPROM.h",  "SoftwareSerial.h", "Print.h",
                                         "Stream.h",  "LiquidCrystal.h",  "LiquidCrystal_I2C.h"};
    Strings known = {0}, paths = {0};
    for (size_t i = 0; i < COUNT_OF(always); i++)
        strings_add(&known, "%s", always[i]);
    for (size_t i = 0; i < search->candidates.count && !strings_have(&known, header); i++)
        folder_list(code_folder(search->candidates.items[i], &paths), &known);
    for (size_t i = 0; i < known.count && !strings_have(&known, header); i++) {
        const char *real_header = path_name(known.items[i]);
        if (strcasecmp(real_header, header) != 0 || strcmp(real_header, header) == 0)
            continue;
        add_alias(search, header, real_header);
        want_header(search, span_of(real_header));
        break;
    }
    strings_free(&known);
    strings_free(&paths);
}

static void want_header(Search *search, Span name) {
    const Label header = label_printf("%.*s", (int)MIN(span_length(name), sizeof header.s), name.at);
    const Label stem = label_printf("%.*s", (int)(path_suffix(header.s) - header.s), header.s);
    if (strchr(header.s, '/') || strings_have(&search->headers, header.s) || is_provided(search, header.s))
        return;
    strings_add(&search->headers, "%s", header.s);
    const char *folder = best_candidate(search, header.s);
    uint64_t digest = DIGEST_START;
    if (folder) {
        add_library(search, folder);
    } else if (strcmp(header.s, "LiquidCrystal.h") == 0 || strcmp(header.s, "LiquidCrystal_I2C.h") == 0) {
        for (const BundledFile *file = NULL; (file = bundle_next(STAND_INS, "", file));)
            digest = digest_bytes(digest, file->text, strlen(file->text));
        buffer_add(search->found, &(Library){NULL, stem, digest, NULL}, sizeof(Library));
    } else {
        correct_case(search, header.s);
    }
}

bool libraries_find(const SketchFolder *sketch, const char *const *given, size_t given_count,
                    Buffer *libraries, Error *error) {
    Search search = {.found = libraries};
    for (size_t i = 0; i < given_count; i++)
        if (given[i] && !path_is_folder(given[i]))
            return FAIL(error, "the folder of libraries %s cannot be opened: %s.", given[i],
                        strerror(path_is_file(given[i]) ? ENOTDIR : errno));
    for (size_t i = 0; i < given_count && given[i]; i++) {
        /* It may be one library, and not a folder of them. */
        add_candidate(&search, given[i], search.candidates.count);
        add_place(&search, given[i], "src");
    }
    add_sketch_places(&search, sketch->path);
    add_installed_places(&search);
    for (size_t i = 0; i < sketch_file_count(sketch); i++) {
        const SketchFile *file = sketch_file(sketch, i);
        for (Span name = {0}; file->is_chosen && source_next_include(&file->source, &name);) {
            const SketchFile *own = sketch_folder_resolve(sketch, file, name);
            const Label header = label_printf("%.*s", (int)MIN(span_length(name), sizeof header.s), name.at);
            if (!own)
                want_header(&search, name);
            else if (!strchr(header.s, '/') && strcmp(header.s, path_name(own->source.path)) != 0 &&
                     !strings_have(&search.headers, header.s))
                add_alias(&search, strings_add(&search.headers, "%s", header.s), own->source.path);
        }
    }
    strings_free(&search.candidates);
    strings_free(&search.headers);
    buffer_free(&search.ranks);
    return true;
}

void libraries_free(Buffer *libraries) {
    for (size_t i = 0; i < BUFFER_COUNT(libraries, Library); i++) {
        free(BUFFER_ITEMS(libraries, Library)[i].folder);
        free(BUFFER_ITEMS(libraries, Library)[i].real_header);
    }
    buffer_free(libraries);
}
