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
/* An #include is looked for in these too: the sketch's real folder, its project's include, and empty headers
 * for those that no library has. */
#define STAGE_ORIGIN "/origin"
#define STAGE_INCLUDE "/include"
#define STAGE_MISSING "/missing"

bool stage_sketch(const char *work_folder, const SketchFolder *sketch, const Buffer *libraries, int namesake,
                  Error *error);
/* The name of the .ino file there that the builder is given. */
const char *stage_main_name(const SketchFolder *sketch);
/* The name of a library's folder there, which changes whenever its files do. */
Label stage_library_name(const Library *library);
/* Makes its folders as well. */
bool stage_write(const char *path, const char *bytes, size_t length, Error *error);

#endif
