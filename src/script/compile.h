/* Turning lines of the language into a program. Nothing runs here, so a script is checked whole first. */
#ifndef LCDSIM_SCRIPT_COMPILE_H
#define LCDSIM_SCRIPT_COMPILE_H

#include "script/shelf.h"
#include "script/values.h"
#include "tape/program.h"

#define MAX_REPEAT_COUNT UINT64_C(100000000)
/* The most operations and bytes that the loops of one script may come to. */
#define MAX_SCRIPT_STEPS UINT64_C(1000000000)

typedef struct Compiler Compiler;
typedef struct Console Console;

typedef enum {
    GROUP_TRANSFERS,
    GROUP_BENCH,
    GROUP_CHECKS,
    GROUP_STEPPING,
    GROUP_STOPPING,
    GROUP_LOOKING,
    GROUP_FILES,
    GROUP_LEARNING,
    GROUP_LESSONS,
    GROUP_COUNT
} CommandGroup;

enum {
    COMMAND_STEERS = 1,     /* it moves through time, or changes what is loaded */
    COMMAND_REPEATS = 2,    /* an empty line does it again */
    COMMAND_LOOKS_BACK = 4, /* it needs the history */
    COMMAND_STRICT = 8,     /* its first argument, if any, must be one of its words */
    COMMAND_TAKES_FILE = 16,
    COMMAND_FAIR = 32,               /* marked work may use it, as it may any transfer */
    COMMAND_LOOKS_BACK_IF_WORD = 64, /* it needs the history if its first argument is one of its words */
    COMMAND_GLANCES_BACK = 128,      /* it can use the latest part of the history */
    COMMAND_TAKES_VARIABLE = 256,    /* with firmware, its argument may be an expression for the console */
};

/* Each batch of new commands gets the next number. A shortened word goes to the oldest command that it fits,
 * so that a new one never takes it over. */
#define COMMAND_ADDED(batch) ((batch)*512U)

/* A row of the one table that drives dispatch, help and completion: command/table.c. */
typedef struct {
    const char *name, *alias;                    /* there may be several aliases, with | between them */
    bool (*compile)(Compiler *compiler);         /* for a command that becomes operations */
    bool (*run)(Console *console, Lexer *lexer); /* for one that the console carries out */
    CommandGroup group;
    unsigned flags;
    const char *usage; /* a line for each form */
    const char *words, *summary, *example;
} Command;

/* `commands` ends with a NULL name. With `shortened`, an alias or a unique start will do. */
const Command *command_find(const Command *commands, Token word, bool shortened, Error *error);

/* Adds its forms to an error, on a line of their own. */
void command_add_usage(const Command *command, Error *error);
/* Whether it needs the history, given the arguments that are next in `lexer`. */
bool command_looks_back(const Command *command, Lexer lexer);

/* What lines are compiled against. */
typedef struct {
    const Command *commands;
    RomShelf *roms;
    Hardware hardware; /* as it will be when the next line runs */
    unsigned locked;   /* a bit for each HardwarePart that the command line fixed */
    const char *path;  /* of the script, for the files that it names; NULL for the working directory */
    bool marked;       /* a student's work, which may do only what a host could do on the pins */
    Buffer *arrays;    /* where C arrays are kept from one compiler to the next, or NULL */
    bool has_firmware; /* is loaded, whose variables can be named */
    bool typed;        /* commands may be shortened */
} Dialect;

typedef struct {
    uint64_t offset, count;
    double passes_outside;
    uint32_t line;
} OpenLoop;

struct Compiler {
    Dialect dialect;
    Program *program;
    Lexer lexer;
    const Command *previous;
    Buffer data; /* of the operation being made */
    uint32_t line;
    unsigned flags;
    uint64_t patience_ns; /* of the last check that was compiled: how long a firmware may take to meet it */
    bool after_blank;
    bool has_acted; /* on the bus or the time */
    OpenLoop loops[MAX_REPEAT_DEPTH];
    int depth;
    double passes, steps, time_ns; /* how often this line will run; the totals so far */
    uint32_t task_line;            /* of the open task, or 0 */
    bool task_checks, task_solved;
    struct {
        uint32_t line; /* where an array that is still open began, or 0 */
        uint8_t slot, rows[16];
        size_t count;
        bool awaits_brace;
        Label name; /* of one that is only being declared */
    } array;
    Buffer own_arrays;
};

void compiler_start(Compiler *compiler, const Dialect *dialect, Program *program);
/* On failure the program has gained the line's text, and no operation. */
bool compiler_line(Compiler *compiler, Span line, Error *error);
/* Whether a `repeat`, a task or an array is open. */
bool compiler_is_open(const Compiler *compiler);
/* Fails, giving the line, if one is. */
bool compiler_finish(const Compiler *compiler, uint32_t *line, Error *error);
void compiler_free(Compiler *compiler);

/* Sets one part of the hardware from its arguments, as the command and the option both do. */
bool hardware_parse(Hardware *hardware, HardwarePart part, Lexer *lexer, const Dialect *dialect);
void hardware_default(Hardware *hardware, RomShelf *roms);

#endif
