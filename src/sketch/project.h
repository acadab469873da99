/* Which program is meant when the user opens a project's folder. */
#ifndef LCDSIM_SKETCH_PROJECT_H
#define LCDSIM_SKETCH_PROJECT_H

#include "base/strings.h"

#define DIAGRAM_FILE "diagram.json"
#define WOKWI_SETTINGS "wokwi.toml"

/* Adds the path of a folder's sketch, or else of what was built there, or else of its Python program. The
 * error names the folder. */
bool project_find_program(const char *folder, Buffer *path, Error *error);
/* The same for the program that a Wokwi diagram runs. */
bool project_find_beside(const char *diagram, Buffer *path, Error *error);
/* Or the one Python program that lies there, if there is one. */
bool project_find_python_beside(const char *diagram, Buffer *path);
/* Adds the one that is named after the folder, or else all that have a setup(). */
void project_list_sketches(const char *folder, int levels, Strings *sketches);
/* Whether lcdsim can build it: an .ino file, or a .cpp file that has setup() and no main(). */
bool project_is_sketch(const char *path);

#endif
