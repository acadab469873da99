#include "script/bundle.h"

#include "base/words.h"

#include <string.h>

const BundledFile *bundle_next(const char *folder, const char *prefix, const BundledFile *previous) {
    for (const BundledFile *file = previous ? previous + 1 : bundled_files; file->folder; file++)
        if (strcmp(file->folder, folder) == 0 && word_starts(prefix, strlen(prefix), file->name))
            return file;
    return NULL;
}

const BundledFile *bundle_find(const char *folder, const char *name) {
    size_t length = strlen(name);
    if (length > 4 && word_equals(name + length - 4, 4, ".lcd"))
        length -= 4;
    for (const BundledFile *file = NULL; (file = bundle_next(folder, "", file));) {
        const char *slash = strchr(file->name, '/');
        if (word_equals(name, length, file->name) || (slash && word_equals(name, length, slash + 1)))
            return file;
    }
    return NULL;
}

Label bundle_summary(const BundledFile *file) {
    const char *start = file->text + strspn(file->text, "# ");
    return label_printf("%.*s", (int)strcspn(start, "\n"), start);
}
