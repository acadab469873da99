/* Which library gives each header that a sketch includes. The user's own copy always wins.
 * Where no place has a header, lcdsim's stand-in may. The builder finds those that come with the core. */
#ifndef LCDSIM_SKETCH_LIBRARIES_H
#define LCDSIM_SKETCH_LIBRARIES_H

#include "sketch/folder.h"
#include "sketch/stand_ins.h"

typedef struct {
    char *folder;    /* in full; NULL for a stand-in */
    Label name;      /* the folder's, or the stand-in's */
    uint64_t digest; /* of its files */
    /* Windows and macOS ignore a name's case. For a name that is in the wrong one, the stand-in is a header
     * that only includes this. */
    char *real_header;
    bool is_platformios; /* its code is in src and include, and it has no library.properties */
    bool is_foreign;     /* it is for other boards than the AVR's */
} Library;

/* Adds a Library for each that the chosen files need, and those need in turn. */
bool libraries_find(const SketchFolder *sketch, const char *const *given, size_t given_count,
                    Buffer *libraries, Error *error);
void libraries_free(Buffer *libraries);

#endif
