/* One python3 that runs the program from its start. */
#ifndef LCDSIM_PYTHON_INTERPRETER_H
#define LCDSIM_PYTHON_INTERPRETER_H

#include "python/program.h"

/* Start with all zero. */
typedef struct {
    PythonProgram *program; /* NULL until it is started */
    Child child;
    int socket;
    Buffer scratch; /* its folder */
    Buffer received, printed;
    size_t taken; /* of `received` */
    Buffer sites; /* the program's number for each of its own, as a uint32_t */
    bool is_stuck;
    Buffer failure; /* once it has failed: a message on why */
} Interpreter;

/* If this fails, so does the first interpreter_next(). */
void interpreter_start(Interpreter *interpreter, PythonProgram *program);
void interpreter_send(Interpreter *interpreter, const Record *record);
/* Waits for a record, which lasts until the next call. Those on what the program is go to the PythonProgram
 * instead. False if it has failed. */
bool interpreter_next(Interpreter *interpreter, Record *record);
/* Leaves it all zero. */
void interpreter_stop(Interpreter *interpreter);

#endif
