/* Which of the Python files in a folder is the program. */
#ifndef LCDSIM_SKETCH_PYTHON_FOLDER_H
#define LCDSIM_SKETCH_PYTHON_FOLDER_H

#include "base/strings.h"

#define PYTHON_SUFFIX ".py"

/* Adds the file that a board starts by itself. Failing that, it adds each that no other file imports, and of
 * those only the ones that may have a display, if any may. It also looks in the folders below. */
void python_folder_list(const char *folder, Strings *found);

#endif
