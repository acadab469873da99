/* What lcdsim knows of one Python program. All its runs share this. For this folder alone. */
#ifndef LCDSIM_PYTHON_PROGRAM_H
#define LCDSIM_PYTHON_PROGRAM_H

#include "python/python.h"
#include "python/record.h"
#include "sketch/child.h"

typedef struct PythonFile {
    struct PythonFile *next;
    char *path;
    bool is_read;
    Buffer text, outline; /* the second as in RECORD_OUTLINE */
} PythonFile;

typedef struct {
    Target target;
    Buffer folder;     /* a temporary one, with the stand-ins, the journals and the scratch copies */
    Child cleaner;     /* removes that, however lcdsim ends */
    Strings arguments; /* for start.py, but for its scratch folder */
    unsigned started;  /* how many interpreters */
    PythonFile *files;
    Buffer sites;    /* of PythonSite */
    Strings strings; /* that the sites point to */
    size_t display_count;
    LibraryConfig displays[MOST_DISPLAYS];
    struct Journal *journal; /* the latest, which a new run starts with */
} PythonProgram;

static inline PythonProgram *python_program(Target *target) {
    return (PythonProgram *)target;
}

/* source.c. A file is read only once, so that every run has the same text. NULL if it cannot be read. */
const PythonFile *python_read_file(PythonProgram *program, const char *path, Error *error);
void python_take_outline(PythonProgram *program, const char *text);
/* Returns its number, which is the same for the same text; or 0 once there are too many. */
uint32_t python_take_site(PythonProgram *program, const char *text);
void python_site_calls(const PythonProgram *program, uint32_t site, Calls *calls);
void python_free_source(PythonProgram *program);
/* These are as in TargetKind. */
CallSite *python_make_site(Target *target, const Calls *calls);
bool python_find_place(Target *target, const char *name, bool is_file, Frame *frame);
uint32_t python_next_with_code(Target *target, const char *name, uint32_t line, Label *function);
void python_list_functions(Target *target, Strings *names);

/* target.c */
void python_take_platform(PythonProgram *program, const char *name);
void python_take_display(PythonProgram *program, const Record *record);

/* runner.c */
Runner *python_start(const Device *device, const RunHooks *hooks);

/* values.c. These are as in TargetKind too. */
void python_list_variables(const Look *look, Strings *names);
bool python_print(const Look *look, const Frame *frame, Span expression, Buffer *value, Error *error);
bool python_holds(const Look *look, const Frame *frame, Span expression, bool *holds, Error *error);
bool python_list_locals(const Look *look, const Frame *frame, Buffer *text, Label *function, Error *error);
bool python_check_expression(const Look *look, const Trap *place, const Frame *frame, Span expression,
                             Error *error);
uint64_t python_search(const Look *look, const Hunting *hunting);

#endif
