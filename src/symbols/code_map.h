/* For each instruction of a firmware: its line, and the functions and blocks that it lies in. It is read once
 * from the DWARF, and takes the line table at its word; merges.h mends that. */
#ifndef LCDSIM_SYMBOLS_CODE_MAP_H
#define LCDSIM_SYMBOLS_CODE_MAP_H

#include "base/strings.h"
#include "mcu/image.h"
#include "symbols/outline.h"
#include "symbols/owner.h"

#include <elfutils/libdw.h>

typedef struct SourceFile {
    struct SourceFile *next;
    Buffer path;
    const char *name; /* without its folders */
    Owner owner;
    Buffer text; /* only of the user's own, and if it can be read */
    Outline outline;
    Buffer has_code; /* a byte for each line of that text, up to the last that has some */
} SourceFile;

/* A line of a function. Any of the three may be missing. */
typedef struct {
    const char *function;
    const SourceFile *file;
    uint32_t line;
} CodeLine;

/* A function, a copy of one that was inlined, or a block. */
typedef struct Scope {
    const struct Scope *outer; /* NULL for a function that is really called */
    Dwarf_Die die, unit;
    const char *function; /* the name of the one that it is, or is in */
    bool is_block;
    bool is_clone;        /* a copy of an equal function, which has no line but its first */
    CodeLine called_from; /* if it was inlined */
    uint32_t start, end;  /* all its code is between these */
    struct Scope *next;
} Scope;

typedef struct {
    const Scope *scope; /* the innermost, or NULL */
    const SourceFile *file;
    uint32_t line;
    bool starts_row; /* of the line table; the instructions after it only inherit its line */
} CodeWord;

typedef struct {
    const Image *image;
    const char *staged, *folder;
    Dwarf *dwarf;
    Buffer main_path; /* of the file that has setup() or main() */
    SourceFile *files;
    Scope *scopes;
    CodeWord *words;
    size_t word_count;
    bool has_lines;
    Strings names;
} CodeMap;

enum { MOST_INLINED = 12 };

/* The lines that an instruction belongs to, the innermost first. */
typedef struct {
    size_t count;
    CodeLine lines[MOST_INLINED];
    const Scope *scopes[MOST_INLINED]; /* the innermost block of each */
} CodeChain;

/* If the image was built from copies in the folder `staged`, their originals are in `folder`; else both are
 * NULL. All three must outlive it. */
void code_map_open(CodeMap *map, const Image *image, const char *staged, const char *folder);
void code_map_close(CodeMap *map);

/* All zero outside the code. */
const CodeWord *code_map_word(const CodeMap *map, uint32_t address);
CodeChain code_map_chain(const CodeMap *map, uint32_t address);
/* The plain name of the function that is really called, and holds an address; or NULL. */
const char *code_map_function_name(CodeMap *map, uint32_t address);
/* Where something is declared. Its `file` is NULL if that is not known. */
CodeLine code_map_declaration(CodeMap *map, Dwarf_Die *die);
bool code_map_find_function(CodeMap *map, const char *name, CodeLine *definition);
const SourceFile *code_map_find_file(const CodeMap *map, const char *name);
/* Whether any line from the first to the last has an instruction, or a call that was inlined. */
bool source_has_code(const SourceFile *file, uint32_t first, uint32_t last);
/* A side of an #if counts as compiled if any of it has code. */
bool source_is_compiled(const SourceFile *file, const OutlineCall *call);
/* _ZN13LiquidCrystal4sendEhh is send; a suffix such as .constprop.3 goes too. */
Span code_plain_name(const char *symbol);

/* Goes through the entries of all units in order. Start with all zero. */
typedef struct {
    Dwarf_CU *cursor;
    Dwarf_Die path[32]; /* the unit first */
    size_t depth;       /* of the entry that has been reached */
} DieWalk;

/* The entries inside the last one are left out unless `descends`. NULL at the end. */
Dwarf_Die *die_walk(const CodeMap *map, DieWalk *walk, bool descends);
/* An attribute of an entry or of its origin, or else `otherwise`. */
int64_t die_number(Dwarf_Die *die, unsigned name, int64_t otherwise);

static inline const Scope *scope_outermost(const Scope *scope) {
    while (scope && scope->outer)
        scope = scope->outer;
    return scope;
}

/* The function, inlined or not, that a scope is or is a block of. NULL gives NULL. */
static inline const Scope *scope_function(const Scope *scope) {
    while (scope && scope->is_block)
        scope = scope->outer;
    return scope;
}

static inline bool code_line_is_own(CodeLine line) {
    return line.file && line.file->owner == OWNER_USER;
}

#endif
