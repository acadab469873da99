/* Laying out a sketch and its libraries for arduino-builder, which then sees nothing else.
 *
 * All sketches for one board are built in one work folder, so that the core and each library are compiled
 * once.
 */
#ifndef LCDSIM_SKETCH_STAGE_H
#define LCDSIM_SKETCH_STAGE_H

#include "sketch/libraries.h"

/* The folders in it. STAGE_SKETCH stands for the sketch's own in the compiler's messages and line tables.
 */
#define STAGE_SKETCH "/sketch"
#define STAGE_LIBRARIES "/libraries"
#define STAGE_BUILD "/build"

bool stage_sketch(const char *work_folder, const SketchFolder *sketch, const Buffer *libraries, Error *error);
/* The name of a library's folder there, which changes whenever its files do. */
Label stage_library_name(const Library *library);
/* Makes its folders as well. */
bool stage_write(const char *path, const char *bytes, size_t length, Error *error);

#endif
