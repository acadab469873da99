/* Paths and folders. */
#ifndef LCDSIM_BASE_PATH_H
#define LCDSIM_BASE_PATH_H

#include "base/strings.h"

/* Without its folders, which a path from Windows parts with backslashes. */
const char *path_name(const char *path);
/* From its name's last dot, or the empty end. */
const char *path_suffix(const char *path);
/* In any letter case, from a list such as ".c|.cpp". */
bool path_has_suffix(const char *path, const char *suffixes);
bool path_is_file(const char *path);
bool path_is_folder(const char *path);
/* Whether its name, without the suffix, is the folder's. */
bool path_is_named_after(const char *path, const char *folder);
bool folder_has_file(const char *folder, const char *name);

/* Adds the paths of a folder's entries, in order and without the hidden ones. */
void folder_list(const char *folder, Strings *paths);
/* Adds the files that have one of the suffixes, from a folder and some levels below it. */
void folder_list_files(const char *folder, const char *suffixes, int levels, Strings *paths);
/* Makes the folders that a path is in. One that cannot be made shows up when the file is opened. */
void path_make_folders(const char *path, unsigned mode);
/* A file, a link, or a folder with all in it. Links are not followed. */
void path_remove(const char *path);

#endif
