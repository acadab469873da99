/* What is meant when the user opens a project's folder, or one of its files that lcdsim cannot run. */
#ifndef LCDSIM_SKETCH_PROJECT_H
#define LCDSIM_SKETCH_PROJECT_H

#include "base/label.h"

/* Adds the path of a folder's sketch, or else of what was built there. The error names the folder. */
bool project_find_program(const char *folder, Buffer *path, Error *error);
#define DIAGRAM_FILE "diagram.json"
/* The same for the program that a Wokwi diagram runs. */
bool project_find_beside(const char *diagram, Buffer *path, Error *error);
/* If a file is C, C++ or a project's description, puts what to build or open in `error`. */
void project_advise(const char *path, Error *error);

#endif
