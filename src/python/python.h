/* A Python program as a kind of program. It runs under this machine's python3, among the stand-ins of
 * stand-ins/python. */
#ifndef LCDSIM_PYTHON_PYTHON_H
#define LCDSIM_PYTHON_PYTHON_H

#include "runner/target.h"

typedef struct {
    const char *const *libraries; /* a NULL may end them early */
    size_t library_count;
    const char *arguments; /* the program's own, as a shell would split them; or NULL */
    bool fakes_imports, fakes_io;
} PythonRequest;

/* It sets the standing of the board and the clock. The error names the file. */
Target *python_open(const char *path, const PythonRequest *request, Setup *setup, Error *error);

#endif
