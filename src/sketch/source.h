/* A light reading of C and C++: what a file includes, defines and mentions. Conditions are not evaluated. */
#ifndef LCDSIM_SKETCH_SOURCE_H
#define LCDSIM_SKETCH_SOURCE_H

#include "base/path.h"
#include "base/reader.h"

#define SKETCH_SUFFIXES ".ino|.pde"
#define CODE_SUFFIXES ".c|.cpp|.S"
#define HEADER_SUFFIXES ".h|.hh|.hpp"

enum { SRC_LEVELS = 8 }; /* of folders under src/ that are searched */

typedef struct {
    char *path;
    Buffer text; /* its own bytes, without a byte-order mark; but UTF-16 is made UTF-8 */
    Buffer code; /* the same, with comments and literals blanked */
} Source;

/* One that cannot be read is empty. */
Source source_read(const char *path);
void source_free(Source *source);

/* The start of the line after this one, or the text's end. */
static inline const char *next_line(const char *line) {
    line += strcspn(line, "\n");
    return line + (*line != '\0');
}

/* The length of the comment or literal that starts here, or 0. */
size_t source_blank_length(const char *at);
/* Finds the name in the next #include. Start with `name` all zero. */
bool source_next_include(const Source *source, Span *name);
/* Adds the names of the functions and variables that it defines at the top level. */
void source_list_definitions(const Source *source, Strings *names);
bool source_file_defines(const char *path, const char *name);
/* Whether a macro gives the name in one of its #include lines. */
bool source_includes_by_macro(const Source *source);
bool source_mentions(const Source *source, const char *name);

#endif
