#include "base/path.h"

#include "base/words.h"

#include <dirent.h>
#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

const char *path_name(const char *path) {
    const char *name = path + strlen(path);
    while (name > path && name[-1] != '/' && name[-1] != '\\')
        name--;
    return name;
}

const char *path_suffix(const char *path) {
    const char *dot = strrchr(path_name(path), '.');
    return dot ? dot : path + strlen(path);
}

bool path_has_suffix(const char *path, const char *suffixes) {
    return word_index(path_suffix(path), strlen(path_suffix(path)), suffixes) >= 0;
}

bool path_is_file(const char *path) {
    struct stat info;
    return stat(path, &info) == 0 && S_ISREG(info.st_mode);
}

bool path_is_folder(const char *path) {
    struct stat info;
    return stat(path, &info) == 0 && S_ISDIR(info.st_mode);
}

bool path_is_named_after(const char *path, const char *folder) {
    const size_t stem = (size_t)(path_suffix(path) - path_name(path));
    size_t length = strlen(folder);
    while (length > 1 && folder[length - 1] == '/')
        length--;
    return length >= stem && memcmp(folder + length - stem, path_name(path), stem) == 0 &&
           (length == stem || folder[length - stem - 1] == '/');
}

bool folder_has_file(const char *folder, const char *name) {
    Strings paths = {0};
    const bool found = path_is_file(strings_add(&paths, "%s/%s", folder, name));
    strings_free(&paths);
    return found;
}

static int compare_paths(const void *a, const void *b) {
    return strcmp(*(char *const *)a, *(char *const *)b);
}

void folder_list(const char *folder, Strings *paths) {
    DIR *entries = opendir(folder);
    const size_t first = paths->count;
    if (!entries)
        return;
    for (const struct dirent *entry; (entry = readdir(entries));)
        if (entry->d_name[0] != '.')
            strings_add(paths, "%s%s%s", folder, *path_name(folder) ? "/" : "", entry->d_name);
    closedir(entries);
    if (paths->count > first)
        qsort((void *)(paths->items + first), paths->count - first, sizeof *paths->items, compare_paths);
}

void folder_list_files(const char *folder, const char *suffixes, int levels, Strings *paths) {
    Strings entries = {0};
    folder_list(folder, &entries);
    for (size_t i = 0; i < entries.count; i++)
        if (path_has_suffix(entries.items[i], suffixes) && path_is_file(entries.items[i]))
            strings_add(paths, "%s", entries.items[i]);
        else if (levels)
            folder_list_files(entries.items[i], suffixes, levels - 1, paths);
    strings_free(&entries);
}

void path_make_folders(const char *path, unsigned mode) {
    char *copy = mem_string(path, strlen(path));
    for (char *slash = copy; *slash && (slash = strchr(slash + 1, '/'));) {
        *slash = '\0';
        mkdir(copy, (mode_t)mode);
        *slash = '/';
    }
    free(copy);
}

static int remove_entry(const char *path, const struct stat *info, int kind, struct FTW *place) {
    (void)info, (void)kind, (void)place;
    remove(path);
    return 0;
}

void path_remove(const char *path) {
    enum { OPEN_FOLDERS = 8 };
    nftw(path, remove_entry, OPEN_FOLDERS, FTW_DEPTH | FTW_PHYS);
}
