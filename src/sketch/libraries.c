#include "sketch/libraries.h"

#include "base/words.h"
#include "sketch/digest.h"
#include "sketch/places.h"

#include <errno.h>
#include <stdlib.h>
#include <strings.h>

enum { MOST_FILES = 4096 };

typedef struct {
    const SketchFolder *sketch;
    Places places;
    Strings headers; /* that have been looked for */
    Buffer *found;
} Search;

/* A library of the newer layout has a library.properties, and its code in src. */
static const char *code_folder(const char *library, Strings *kept) {
    const char *src = strings_add(kept, "%s/src", library);
    return folder_has_file(library, "library.properties") && path_is_folder(src) ? src : library;
}

/* Only a folder that PlatformIO would search is taken in its layout. */
static bool is_platformios(const Search *search, const char *library) {
    Strings paths = {0};
    const char *project = search->sketch->project;
    const bool found = project && strncmp(library, project, strlen(project)) == 0 &&
                       !folder_has_file(library, "library.properties") &&
                       (path_is_folder(strings_add(&paths, "%s/src", library)) ||
                        path_is_folder(strings_add(&paths, "%s/include", library)));
    strings_free(&paths);
    return found;
}

static bool has_header(const Search *search, const char *library, const char *header) {
    Strings paths = {0};
    const bool found = is_platformios(search, library)
                           ? folder_has_file(strings_add(&paths, "%s/src", library), header) ||
                                 folder_has_file(strings_add(&paths, "%s/include", library), header)
                           : folder_has_file(code_folder(library, &paths), header);
    strings_free(&paths);
    return found;
}

/* Whether its library.properties lists architectures, and neither avr nor * among them. */
static bool is_foreign(const char *library) {
    Strings paths = {0};
    Source properties = source_read(strings_add(&paths, "%s/library.properties", library));
    bool lists = false, fits = false;
    for (const char *line = buffer_string(&properties.text); *line; line = next_line(line)) {
        const char *at = line + strspn(line, " \t");
        if (!word_equals(at, strcspn(at, " \t=\n"), "architectures"))
            continue;
        for (size_t length; at += strcspn(at, "=,\n"), *at == '=' || *at == ','; at += length) {
            at += 1 + strspn(at + 1, " \t");
            length = strcspn(at, ", \t\r\n");
            lists |= length > 0;
            fits |= word_index(at, length, "avr|*") >= 0;
        }
    }
    source_free(&properties);
    strings_free(&paths);
    return lists && !fits;
}

/* As the Arduino IDE ranks a folder's name against the header's: the same, then its start, then any part. */
static int likeness(const char *folder, const char *header) {
    const Label stem = label_printf("%.*s", (int)(path_suffix(header) - header), header);
    const char *name = path_name(folder), *end = span_find(span_of(name), stem.s);
    return !end ? 0 : end > name + strlen(stem.s) ? 1 : !*end ? 4 : *end == '-' ? 3 : 2;
}

static const char *best_candidate(const Search *search, const char *header, bool takes_foreign) {
    const size_t *ranks = BUFFER_ITEMS(&search->places.ranks, size_t);
    const char *best = NULL;
    size_t best_rank = 0;
    for (size_t i = 0; i < search->places.folders.count && (!best || ranks[i] == best_rank); i++) {
        const char *folder = search->places.folders.items[i];
        if (has_header(search, folder, header) && (takes_foreign || !is_foreign(folder)) &&
            (!best || likeness(folder, header) > likeness(best, header))) {
            best = folder;
            best_rank = ranks[i];
        }
    }
    return best;
}

static bool is_provided(const Search *search, const char *header) {
    bool found = false;
    for (size_t i = 0; i < BUFFER_COUNT(search->found, Library) && !found; i++) {
        const char *folder = BUFFER_ITEMS(search->found, Library)[i].folder;
        found = folder && has_header(search, folder, header);
    }
    return found;
}

static void want_header(Search *search, Span name);

/* Adds what one of a library's files includes, wherever that lies: the sketch's folder is searched too. */
static void follow_includes(Search *search, const Source *source, const char *code, Strings *files) {
    Strings paths = {0}, found = {0};
    for (Span name = {0}; source_next_include(source, &name);) {
        char *path = sketch_folder_find_included(search->sketch, source->path, name),
             *in_library =
                 realpath(strings_add(&paths, "%s/%.*s", code, (int)span_length(name), name.at), NULL);
        if (path)
            strings_add(&found, "%s", path);
        if (in_library)
            strings_add(&found, "%s", in_library);
        want_header(search, name);
        free(path);
        free(in_library);
    }
    if (source_includes_by_macro(source))
        folder_list_files(code, HEADER_SUFFIXES, SRC_LEVELS, &found);
    for (size_t i = 0; i < found.count && files->count < MOST_FILES; i++)
        if (!strings_have(files, found.items[i]))
            strings_add(files, "%s", found.items[i]);
    strings_free(&paths);
    strings_free(&found);
}

static void add_library(Search *search, const char *folder) {
    const size_t index = BUFFER_COUNT(search->found, Library);
    const Library library = {mem_string(folder, strlen(folder)), label_printf("%.40s", path_name(folder)),
                             .is_platformios = is_platformios(search, folder),
                             .is_foreign = is_foreign(folder)};
    Strings paths = {0}, files = {0};
    uint64_t digest = DIGEST_START;
    const char *code = code_folder(folder, &paths);
    const char *more = strings_add(&paths, "%s/%s", folder, library.is_platformios ? "include" : "utility");
    if (library.is_platformios)
        code = strings_add(&paths, "%s/src", folder);
    buffer_add(search->found, &library, sizeof library);
    folder_list_files(code, CODE_SUFFIXES "|" HEADER_SUFFIXES, code == folder ? 0 : SRC_LEVELS, &files);
    if (code == folder || library.is_platformios)
        folder_list_files(more, CODE_SUFFIXES "|" HEADER_SUFFIXES, library.is_platformios ? SRC_LEVELS : 0,
                          &files);
    for (size_t i = 0; i < files.count; i++) {
        Source source = source_read(files.items[i]);
        digest =
            digest_bytes(digest_string(digest, source.path), buffer_string(&source.text), source.text.length);
        follow_includes(search, &source, code, &files);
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
                              .real_header = mem_string(real_header, strlen(real_header))},
                   sizeof(Library));
}

static void correct_case(Search *search, const char *header) {
    static const char *const always[] = {"Arduino.h",           "Wire.h",  "SPI.h",    "EEPROM.h",
                                         "SoftwareSerial.h",    "Print.h", "Stream.h", "LiquidCrystal.h",
                                         "LiquidCrystal_I2C.h", "Servo.h"};
    Strings known = {0}, paths = {0};
    for (size_t i = 0; i < COUNT_OF(always); i++)
        strings_add(&known, "%s", always[i]);
    for (size_t i = 0; i < search->places.folders.count && !strings_have(&known, header); i++)
        folder_list(code_folder(search->places.folders.items[i], &paths), &known);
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
    const bool has_stand_in = strcmp(path_suffix(header.s), ".h") == 0 && stand_in_next_file(stem.s, 0, NULL);
    const char *folder = best_candidate(search, header.s, false);
    uint64_t digest = DIGEST_START;
    /* As in the IDE, a library for other boards is tried if there is no other. */
    if (!folder && !has_stand_in)
        folder = best_candidate(search, header.s, true);
    if (folder) {
        add_library(search, folder);
    } else if (has_stand_in) {
        for (const BundledFile *file = NULL; (file = stand_in_next_file(stem.s, EVERY_NAMESAKE, file));)
            digest = digest_string(digest, file->text);
        buffer_add(search->found, &(Library){.name = stem, .digest = digest}, sizeof(Library));
    } else {
        correct_case(search, header.s);
    }
}

bool libraries_find(const SketchFolder *sketch, const char *const *given, size_t given_count,
                    Buffer *libraries, Error *error) {
    Search search = {sketch, .found = libraries};
    for (size_t i = 0; i < given_count; i++)
        if (given[i] && !path_is_folder(given[i]))
            return FAIL(error, "the folder of libraries %s cannot be opened: %s.", given[i],
                        strerror(path_is_file(given[i]) ? ENOTDIR : errno));

    search.places = places_list(given, given_count, sketch);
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
    places_free(&search.places);
    strings_free(&search.headers);

    return true;
}

void libraries_free(Buffer *libraries) {
    for (size_t i = 0; i < BUFFER_COUNT(libraries, Library); i++) {
        free(BUFFER_ITEMS(libraries, Library)[i].folder);
        free(BUFFER_ITEMS(libraries, Library)[i].real_header);
    }
    buffer_free(libraries);
}
