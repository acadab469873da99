/* The files in a sketch's folder, and which of them are that sketch's.
 *
 * A folder may hold several sketches, each with a setup() of its own. A file belongs to one that includes it
 * or its header, or that uses what it defines. */
#ifndef LCDSIM_SKETCH_FOLDER_H
#define LCDSIM_SKETCH_FOLDER_H

#include "sketch/platformio.h"
#include "sketch/source.h"

typedef struct {
    Source source;
    Strings definitions;
    Buffer includes; /* size_t: the files here that it includes */
    bool is_built;   /* if it is chosen; a header or a file from elsewhere is only included */
    bool is_chosen;  /* it goes into the build */
    bool is_needed;  /* the sketch includes it, or uses what it defines */
} SketchFile;

typedef struct {
    char *path;    /* in full */
    char *project; /* the folder above, if this is the src of a project in PlatformIO's layout; or NULL */
    PlatformIo settings; /* of that project */
    bool is_alone;       /* the other files here are other people's */
    Buffer files;        /* of SketchFile */
    size_t main;
} SketchFolder;

/* Chooses all the files that are no other sketch's. If `sketch` is a tab, the main file is found. A sketch
 * that is alone gets only what it includes, and the sources of those headers, unless the folder is named
 * after it. */
bool sketch_folder_open(SketchFolder *folder, const char *sketch, bool is_alone, Error *error);
/* Chooses only those that the sketch needs, and adds the names of the rest. False if there are none. */
bool sketch_folder_narrow(SketchFolder *folder, Strings *left_out);
/* The file that an #include in `from` names, unless it is a library's. */
const SketchFile *sketch_folder_resolve(const SketchFolder *folder, const SketchFile *from, Span name);
/* The path of what an #include in the file `from` names, whoever's that file is; or NULL. The caller frees
 * it. */
char *sketch_folder_find_included(const SketchFolder *folder, const char *from, Span name);
void sketch_folder_free(SketchFolder *folder);

static inline size_t sketch_file_count(const SketchFolder *folder) {
    return BUFFER_COUNT(&folder->files, SketchFile);
}

static inline SketchFile *sketch_file(const SketchFolder *folder, size_t index) {
    return &BUFFER_ITEMS(&folder->files, SketchFile)[index];
}

#endif
