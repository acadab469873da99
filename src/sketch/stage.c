#include "sketch/stage.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

bool stage_write(const char *path, const char *bytes, size_t length, Error *error) {
    path_make_folders(path, 0777);
    FILE *file = fopen(path, "wb");
    const bool is_written = file && fwrite(bytes, 1, length, file) == length;
    return (file && fclose(file) == 0 && is_written) ||
           FAIL(error, "cannot write %s for the build: %s.", path, strerror(errno));
}

static bool make_link(const char *target, const char *link, Error *error) {
    path_make_folders(link, 0777);
    return symlink(target, link) == 0 ||
           FAIL(error, "cannot make %s for the build: %s.", link, strerror(errno));
}

Label stage_library_name(const Library *library) {
    Label name = label_printf("%s-%016" PRIX64, library->name.s, library->digest);
    for (char *at = name.s; (at = strpbrk(at, " \"'{}\\"));)
        *at = '_';
    return name;
}

static bool write_stand_in(const Library *library, int namesake, const char *folder, Strings *paths,
                           Error *error) {
    /* The folder's name changes with the text, so an old date is safe, and the builder then keeps its
     * objects. Only the namesakes' own headers differ under one name. */
    static const struct timespec long_ago[2] = {{.tv_sec = 1}, {.tv_sec = 1}};
    bool good = true;
    if (library->real_header) {
        const char *text = strings_add(paths, "#include <%s>\n", library->real_header);
        return stage_write(strings_add(paths, "%s/%s.h", folder, library->name.s), text, strlen(text), error);
    }
    for (const BundledFile *file = NULL;
         good && (file = stand_in_next_file(library->name.s, namesake, file));) {
        const char *path = strings_add(paths, "%s/%s%s", folder, path_name(file->name), file->suffix);
        good = stage_write(path, file->text, strlen(file->text), error);
        if (!strchr(file->name, '/'))
            utimensat(AT_FDCWD, path, long_ago, 0);
    }
    return good;
}

/* The builder knows only Arduino's layouts, so src and include are joined as the src of one. */
static bool link_platformio_library(const Library *library, const char *folder, Strings *paths,
                                    Error *error) {
    Strings entries = {0};
    const char *text = "name=library\nversion=1.0.0\nauthor=-\nmaintainer=-\nsentence=-\nparagraph=-"
                       "\ncategory=Other\nurl=-\n";
    bool good = stage_write(strings_add(paths, "%s/library.properties", folder), text, strlen(text), error);
    folder_list(strings_add(paths, "%s/src", library->folder), &entries);
    folder_list(strings_add(paths, "%s/include", library->folder), &entries);
    for (size_t i = 0; good && i < entries.count; i++) {
        const char *link = strings_add(paths, "%s/src/%s", folder, path_name(entries.items[i]));
        good = access(link, F_OK) == 0 || make_link(entries.items[i], link, error);
    }
    strings_free(&entries);
    return good;
}

/* The objects of a library's earlier versions are of no more use. */
static void remove_old_objects(const char *work_folder, const Label *name, Strings *paths) {
    Strings built = {0};
    const size_t stem = (size_t)(strrchr(name->s, '-') - name->s);
    folder_list(strings_add(paths, "%s" STAGE_BUILD "/libraries", work_folder), &built);
    for (size_t i = 0; i < built.count; i++) {
        const char *other = path_name(built.items[i]);
        if (strlen(other) == strlen(name->s) && strncmp(other, name->s, stem) == 0 &&
            strcmp(other, name->s) != 0)
            path_remove(built.items[i]);
    }
    strings_free(&built);
}

static bool stage_libraries(const char *work_folder, const Buffer *libraries, int namesake, Strings *paths,
                            Error *error) {
    bool good = true;
    path_make_folders(strings_add(paths, "%s" STAGE_LIBRARIES "/", work_folder), 0777);
    for (size_t i = 0; good && i < BUFFER_COUNT(libraries, Library); i++) {
        const Library *library = &BUFFER_ITEMS(libraries, Library)[i];
        const Label name = stage_library_name(library);
        const char *folder = strings_add(paths, "%s" STAGE_LIBRARIES "/%s", work_folder, name.s);
        remove_old_objects(work_folder, &name, paths);
        good = library->is_platformios ? link_platformio_library(library, folder, paths, error)
               : library->folder       ? make_link(library->folder, folder, error)
                                       : write_stand_in(library, namesake, folder, paths, error);
    }
    return good;
}

/* An #include can name no path with a quote in it. The sketch's folder is then reached through a link. */
static void add_included_path(Buffer *text, const char *work_folder, const SketchFolder *sketch,
                              const char *path) {
    const size_t length = strlen(sketch->path);
    if (strpbrk(sketch->path, "\"\n") && strncmp(path, sketch->path, length) == 0)
        buffer_printf(text, "\"%s" STAGE_ORIGIN "%s\"", work_folder, path + length);
    else
        buffer_printf(text, "\"%s\"", path);
}

/* The builder reads a tab itself, so that is copied. Any other file is only included, and so keeps its place.
 */
static void make_staged_text(const char *work_folder, const SketchFolder *sketch, const SketchFile *file,
                             Buffer *text) {
    const char *copied = buffer_string(&file->source.text), *end = copied + file->source.text.length;
    if (!path_has_suffix(file->source.path, SKETCH_SUFFIXES)) {
        buffer_printf(text, "#include ");
        add_included_path(text, work_folder, sketch, file->source.path);
        buffer_printf(text, "\n");
        return;
    }
    for (Span name = {0}; source_next_include(&file->source, &name);) {
        const SketchFile *included = sketch_folder_resolve(sketch, file, name);
        if (!included || name.end == end)
            continue;
        buffer_add(text, copied, (size_t)(name.at - 1 - copied));
        add_included_path(text, work_folder, sketch, included->source.path);
        copied = name.end + 1;
    }
    buffer_add(text, copied, (size_t)(end - copied));
}

const char *stage_main_name(const SketchFolder *sketch) {
    const char *path = sketch_file(sketch, sketch->main)->source.path;
    return path_has_suffix(path, SKETCH_SUFFIXES) ? path_name(path) : "no tabs.ino";
}

bool stage_sketch(const char *work_folder, const SketchFolder *sketch, const Buffer *libraries, int namesake,
                  Error *error) {
    /* Without its record of the options, the builder keeps the objects that it has. */
    static const char *const stale[] = {STAGE_SKETCH,
                                        STAGE_LIBRARIES,
                                        STAGE_ORIGIN,
                                        STAGE_INCLUDE,
                                        STAGE_MISSING,
                                        STAGE_BUILD "/sketch",
                                        STAGE_BUILD "/includes.cache",
                                        STAGE_BUILD "/build.options.json"};
    Strings paths = {0};
    for (size_t i = 0; i < COUNT_OF(stale); i++)
        path_remove(strings_add(&paths, "%s%s", work_folder, stale[i]));
    path_make_folders(strings_add(&paths, "%s" STAGE_BUILD "/", work_folder), 0777);
    bool good =
        make_link(sketch->path, strings_add(&paths, "%s" STAGE_ORIGIN, work_folder), error) &&
        (!sketch->project || make_link(strings_add(&paths, "%s/include", sketch->project),
                                       strings_add(&paths, "%s" STAGE_INCLUDE, work_folder), error)) &&
        stage_write(strings_add(&paths, "%s" STAGE_SKETCH "/%s", work_folder, stage_main_name(sketch)), "", 0,
                    error) &&
        stage_libraries(work_folder, libraries, namesake, &paths, error);
    for (size_t i = 0; good && i < sketch_file_count(sketch); i++) {
        const SketchFile *file = sketch_file(sketch, i);
        Buffer text = {0};
        if (!file->is_chosen || !file->is_built)
            continue;
        make_staged_text(work_folder, sketch, file, &text);
        /* Of the subfolders, the builder looks only in src. */
        const bool is_nested = sketch->project && !path_has_suffix(file->source.path, SKETCH_SUFFIXES);
        good = stage_write(strings_add(&paths, "%s" STAGE_SKETCH "%s%s", work_folder, is_nested ? "/src" : "",
                                       file->source.path + strlen(sketch->path)),
                           buffer_string(&text), text.length, error);
        buffer_free(&text);
    }
    strings_free(&paths);
    return good;
}
