#include "sketch/python_folder.h"

#include "base/path.h"
#include "base/words.h"
#include "sketch/source.h"

#include <stdlib.h>

#define STARTED_FILES "code.py|main.py"
enum { MOST_FILES = 200, LEVELS = 2 };

typedef struct {
    Source source;
    bool is_imported, has_display;
} File;

static bool is_named(const char *path, const char *names) {
    return word_index(path_name(path), strlen(path_name(path)), names) >= 0;
}

/* Whether a line of Python has `import` and the name of a file, as a whole word. */
static bool imports(const char *text, const char *path) {
    const Label name = label_printf("%.*s", (int)(path_suffix(path) - path_name(path)), path_name(path));
    for (const char *line = text; *line; line += strcspn(line, "\r\n")) {
        line += strspn(line, " \t\r\n");
        if (strncmp(line, "from ", strlen("from ")) != 0 && strncmp(line, "import ", strlen("import ")) != 0)
            continue;
        for (const char *at = line; *at && !strchr("#\r\n", *at); at += strspn(at, " \t,.")) {
            const Span word = {at, at + strcspn(at, " \t,.#\r\n")};
            if (span_equals(word, span_of(name.s)))
                return true;
            at = word.end;
        }
    }
    return false;
}

static void add_started(const char *folder, int levels, Strings *found) {
    Strings all = {0};
    folder_list_files(folder, PYTHON_SUFFIX, levels, &all);
    for (size_t i = 0; i < all.count && (levels || !found->count); i++)
        if (is_named(all.items[i], STARTED_FILES))
            strings_add(found, "%s", all.items[i]);
    strings_free(&all);
}

/* A file may have a display if it has the word, or imports one that may. */
static void follow_imports(const Strings *paths, File *files, size_t count) {
    for (bool has_news = true; has_news;) {
        has_news = false;
        for (size_t i = 0; i < count * count; i++) {
            File *user = &files[i / count], *used = &files[i % count];
            const bool passes_on = used->has_display && !user->has_display;
            if (user == used || (used->is_imported && !passes_on) ||
                !imports(buffer_string(&user->source.text), paths->items[i % count]))
                continue;
            used->is_imported = true;
            user->has_display |= passes_on;
            has_news |= passes_on;
        }
    }
}

static void add_programs(const char *folder, bool with_display, Strings *found) {
    Strings paths = {0};
    folder_list_files(folder, PYTHON_SUFFIX, 0, &paths);
    const size_t count = MIN(paths.count, MOST_FILES);
    File *files = mem_zeroed((count + 1) * sizeof *files);
    for (size_t i = 0; i < count; i++) {
        files[i].source = source_read(paths.items[i]);
        files[i].has_display = span_find(span_of(buffer_string(&files[i].source.text)), "lcd");
    }
    follow_imports(&paths, files, count);
    for (size_t i = 0; i < count; i++) {
        if (!files[i].is_imported && files[i].has_display == with_display &&
            !is_named(paths.items[i], "boot.py|setup.py|__init__.py"))
            strings_add(found, "%s", paths.items[i]);
        source_free(&files[i].source);
    }
    free(files);
    strings_free(&paths);
}

/* A package holds a library, and no program. */
static void add_programs_below(const char *folder, Strings *found) {
    Strings entries = {0};
    folder_list(folder, &entries);
    for (size_t i = 0; i < entries.count; i++)
        if (path_is_folder(entries.items[i]) && !is_named(entries.items[i], "lib") &&
            !folder_has_file(entries.items[i], "__init__.py"))
            add_programs(entries.items[i], true, found);
    strings_free(&entries);
}

void python_folder_list(const char *folder, Strings *found) {
    add_started(folder, 0, found);
    if (!found->count)
        add_programs(folder, true, found);
    if (!found->count)
        add_started(folder, LEVELS, found);
    if (!found->count)
        add_programs_below(folder, found);
    if (!found->count)
        add_programs(folder, false, found);
}
