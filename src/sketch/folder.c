#include "sketch/folder.h"

#include <errno.h>
#include <stdlib.h>
#include <strings.h>

enum { MOST_FILES = 2048 };

static size_t add_file(SketchFolder *folder, const char *path, bool is_built) {
    SketchFile file = {.source = source_read(path), .is_built = is_built};
    source_list_definitions(&file.source, &file.definitions);
    buffer_add(&folder->files, &file, sizeof file);
    return sketch_file_count(folder) - 1;
}

/* Beside the file that includes it, or else beside the sketch or in its project's include folders. */
char *sketch_folder_find_included(const SketchFolder *folder, const char *from, Span name) {
    Strings tried = {0};
    char *found = NULL;
    const int length = (int)span_length(name), base = *name.at == '/' ? 0 : (int)(path_name(from) - from);
    strings_add(&tried, "%.*s%.*s", base, from, length, name.at);
    strings_add(&tried, "%s/%.*s", folder->path, length, name.at);
    for (size_t i = 0; i < folder->settings.include_folders.count; i++)
        strings_add(&tried, "%s/%.*s", folder->settings.include_folders.items[i], length, name.at);
    for (size_t i = 0; i < tried.count && !found; i++)
        found = path_is_file(tried.items[i]) ? realpath(tried.items[i], NULL) : NULL;
    /* Its author's system may have ignored the name's case. */
    Strings beside = {0};
    if (!found)
        folder_list(
            strings_add(&tried, "%.*s", (int)(path_name(tried.items[0]) - tried.items[0]), tried.items[0]),
            &beside);
    for (size_t i = 0; i < beside.count && !found && *(name.at - 1) == '"'; i++)
        if (strcasecmp(path_name(beside.items[i]), path_name(tried.items[0])) == 0 &&
            path_is_file(beside.items[i]))
            found = realpath(beside.items[i], NULL);
    strings_free(&beside);
    strings_free(&tried);
    return found;
}

/* The count of files if there is none. */
static size_t find_file(const SketchFolder *folder, const char *path) {
    size_t i = 0;
    while (i < sketch_file_count(folder) && (!path || strcmp(sketch_file(folder, i)->source.path, path) != 0))
        i++;
    return i;
}

const SketchFile *sketch_folder_resolve(const SketchFolder *folder, const SketchFile *from, Span name) {
    char *path = sketch_folder_find_included(folder, from->source.path, name);
    const size_t index = find_file(folder, path);
    free(path);
    return index < sketch_file_count(folder) ? sketch_file(folder, index) : NULL;
}

static void add_included(SketchFolder *folder, size_t index, const char *path) {
    size_t included = find_file(folder, path);
    if (path && included == sketch_file_count(folder) && included < MOST_FILES)
        included = add_file(folder, path, false);
    if (included < sketch_file_count(folder))
        buffer_add(&sketch_file(folder, index)->includes, &included, sizeof included);
}

static void follow_includes(SketchFolder *folder, size_t index) {
    Strings headers = {0};
    for (Span name = {0}; source_next_include(&sketch_file(folder, index)->source, &name);) {
        char *path = sketch_folder_find_included(folder, sketch_file(folder, index)->source.path, name);
        add_included(folder, index, path);
        free(path);
    }
    /* A macro may name any header. */
    if (source_includes_by_macro(&sketch_file(folder, index)->source))
        folder_list_files(folder->project ? folder->project : folder->path, HEADER_SUFFIXES, 2, &headers);
    for (size_t i = 0; i < headers.count; i++)
        add_included(folder, index, headers.items[i]);
    strings_free(&headers);
}

static bool is_program(const SketchFile *file) {
    return file->is_built &&
           (strings_have(&file->definitions, "setup") || strings_have(&file->definitions, "main"));
}

static bool have_same_stem(const char *a, const char *b) {
    const size_t length = (size_t)(path_suffix(a) - path_name(a));
    return length == (size_t)(path_suffix(b) - path_name(b)) &&
           memcmp(path_name(a), path_name(b), length) == 0;
}

static bool is_used(const SketchFolder *folder, const bool *by, const SketchFile *file) {
    for (size_t i = 0; i < sketch_file_count(folder); i++)
        if (by[i] && !sketch_file(folder, i)->is_built &&
            have_same_stem(sketch_file(folder, i)->source.path, file->source.path))
            return !folder->is_alone || !path_has_suffix(file->source.path, SKETCH_SUFFIXES);
    for (size_t name = 0; name < file->definitions.count && !folder->is_alone; name++) {
        bool is_mentioned = strcmp(file->definitions.items[name], "loop") == 0, is_defined = false;
        for (size_t i = 0; i < sketch_file_count(folder); i++) {
            is_mentioned |=
                by[i] && source_mentions(&sketch_file(folder, i)->source, file->definitions.items[name]);
            is_defined |=
                by[i] && strings_have(&sketch_file(folder, i)->definitions, file->definitions.items[name]);
        }
        if (is_mentioned && !is_defined)
            return true;
    }
    return false;
}

static void mark_with_includes(const SketchFolder *folder, size_t index, bool *marks) {
    const Buffer *includes = &sketch_file(folder, index)->includes;
    if (marks[index])
        return;
    marks[index] = true;
    for (size_t i = 0; i < BUFFER_COUNT(includes, size_t); i++)
        mark_with_includes(folder, BUFFER_ITEMS(includes, size_t)[i], marks);
}

/* A mark for each file that a program needs. The caller frees them. */
static bool *needs_of(const SketchFolder *folder, size_t program) {
    bool *marks = mem_zeroed(sketch_file_count(folder) * sizeof *marks);
    mark_with_includes(folder, program, marks);
    for (bool has_grown = true; has_grown;) {
        has_grown = false;
        for (size_t i = 0; i < sketch_file_count(folder); i++) {
            const SketchFile *file = sketch_file(folder, i);
            if (marks[i] || !file->is_built || is_program(file) || !is_used(folder, marks, file))
                continue;
            mark_with_includes(folder, i, marks);
            has_grown = true;
        }
    }
    return marks;
}

/* A tab that was opened stands for the only sketch there. */
static size_t find_main(const SketchFolder *folder, size_t opened) {
    size_t count = 0, last = opened;
    for (size_t i = 0; i < sketch_file_count(folder); i++)
        if (is_program(sketch_file(folder, i)) &&
            path_has_suffix(sketch_file(folder, i)->source.path, SKETCH_SUFFIXES)) {
            count++;
            last = i;
        }
    return count == 1 && !is_program(sketch_file(folder, opened)) ? last : opened;
}

/* Whether the folder is that sketch's own, as the Arduino IDE saves one. */
static bool owns_folder(const SketchFolder *folder, size_t index) {
    for (size_t i = 0; i < sketch_file_count(folder); i++)
        if (i != index && is_program(sketch_file(folder, i)) &&
            path_has_suffix(sketch_file(folder, i)->source.path, SKETCH_SUFFIXES))
            return false;
    return path_is_named_after(sketch_file(folder, index)->source.path, folder->path);
}

static void choose_files(SketchFolder *folder) {
    const size_t count = sketch_file_count(folder);
    /* In a folder that is named after the sketch, the Arduino IDE would build everything. */
    const bool takes_all = !is_program(sketch_file(folder, folder->main)) ||
                           path_is_named_after(sketch_file(folder, folder->main)->source.path, folder->path);
    bool *needed = needs_of(folder, folder->main), *foreign = mem_zeroed(count * sizeof(bool)),
         *chosen = mem_zeroed(count * sizeof(bool));
    for (size_t other = 0; other < count && !takes_all && !folder->is_alone; other++) {
        bool *theirs =
            other != folder->main && is_program(sketch_file(folder, other)) ? needs_of(folder, other) : NULL;
        for (size_t i = 0; theirs && i < count; i++)
            foreign[i] |= theirs[i];
        free(theirs);
    }
    for (size_t i = 0; i < count; i++)
        if (needed[i] || (sketch_file(folder, i)->is_built && !foreign[i] && !folder->is_alone))
            mark_with_includes(folder, i, chosen);
    for (size_t i = 0; i < count; i++) {
        sketch_file(folder, i)->is_needed = needed[i];
        sketch_file(folder, i)->is_chosen = chosen[i];
    }
    free(needed);
    free(foreign);
    free(chosen);
}

bool sketch_folder_open(SketchFolder *folder, const char *sketch, bool is_alone, Error *error) {
    Strings paths = {0}, names = {0};
    *folder = (SketchFolder){
        .path = realpath(strings_add(&names, "%.*s.", (int)(path_name(sketch) - sketch), sketch), NULL)};
    if (!folder->path) {
        strings_free(&names);
        return FAIL(error, "the sketch's folder cannot be opened: %s.", strerror(errno));
    }
    strings_add(&paths, "%s/%s", folder->path, path_name(sketch));
    folder_list_files(folder->path, SKETCH_SUFFIXES "|" CODE_SUFFIXES, 0, &paths);
    const char *above =
        strings_add(&names, "%.*s", (int)(path_name(folder->path) - folder->path) - 1, folder->path);
    if (strcmp(path_name(folder->path), "src") == 0 &&
        (platformio_is_in(above) || !path_has_suffix(sketch, SKETCH_SUFFIXES) ||
         path_is_folder(strings_add(&names, "%s/include", above)) ||
         path_is_folder(strings_add(&names, "%s/lib", above))))
        platformio_read(&folder->settings, folder->project = mem_string(above, strlen(above)));
    folder_list_files(folder->project ? folder->path : strings_add(&names, "%s/src", folder->path),
                      CODE_SUFFIXES, SRC_LEVELS, &paths);
    for (size_t i = 0; i < MIN(paths.count, MOST_FILES); i++)
        if (find_file(folder, paths.items[i]) == sketch_file_count(folder))
            add_file(folder, paths.items[i], true);
    for (size_t i = 0; i < sketch_file_count(folder); i++)
        follow_includes(folder, i);
    folder->is_alone = is_alone && !folder->project && !owns_folder(folder, 0);
    folder->main = folder->is_alone ? 0 : find_main(folder, 0);
    choose_files(folder);
    strings_free(&paths);
    strings_free(&names);
    return true;
}

bool sketch_folder_narrow(SketchFolder *folder, Strings *left_out) {
    for (size_t i = 0; i < sketch_file_count(folder); i++) {
        SketchFile *file = sketch_file(folder, i);
        if (file->is_chosen && !file->is_needed && file->is_built)
            strings_add(left_out, "%s", path_name(file->source.path));
        file->is_chosen = file->is_needed;
    }
    return left_out->count;
}

void sketch_folder_free(SketchFolder *folder) {
    for (size_t i = 0; i < sketch_file_count(folder); i++) {
        source_free(&sketch_file(folder, i)->source);
        strings_free(&sketch_file(folder, i)->definitions);
        buffer_free(&sketch_file(folder, i)->includes);
    }
    buffer_free(&folder->files);
    free(folder->path);
    platformio_free(&folder->settings);
    free(folder->project);
    folder->path = folder->project = NULL;
}
