/* A program that lcdsim can run: the boards that it may be for, its source, and its variables. */
#ifndef LCDSIM_RUNNER_TARGET_H
#define LCDSIM_RUNNER_TARGET_H

#include "runner/look.h"
#include "runner/runner.h"
#include "runner/setup.h"
#include "runner/sites.h"

enum { MOST_BOARDS = 8, MOST_CLOCKS = 5 };

/* A run that is being looked into. It has parts around it, so only its owner can move it on. */
typedef struct {
    Target *target;
    Runner *runner;
    const uint64_t *ns; /* where it is */
    void *context;
    /* These run for a few ms at most. The second stays in step with the slices of the first run. */
    void (*run)(void *context, uint64_t until_ns);
    void (*run_slice)(void *context, uint64_t until_ns);
} Look;

typedef struct {
    Trap *traps;
    size_t count;
    TimeSpan stretch;
    Catcher *catcher;
    void *context;
} Hunting;

/* The functions from `find_place` on are as those of firmware.h and inspect.h that have such names. Those
 * with a Look get it at the moment that is meant. */
typedef struct {
    void (*free)(Target *target);
    /* The device must outlive the run. */
    Runner *(*start)(const Device *device, const RunHooks *hooks);
    /* The caller frees it. */
    CallSite *(*make_site)(Target *target, const Calls *calls);
    /* The statement that makes a pin an output. */
    Label (*output_statement)(const Device *device, int pin);

    bool (*find_place)(Target *target, const char *name, bool is_file, Frame *frame);
    uint32_t (*next_with_code)(Target *target, const char *file, uint32_t line, Label *function);
    void (*list_functions)(Target *target, Strings *names);
    bool (*has_variables)(const Target *target, Error *error);
    void (*list_variables)(const Look *look, Strings *names);
    bool (*print)(const Look *look, const Frame *frame, Span expression, Buffer *value, Error *error);
    bool (*holds)(const Look *look, const Frame *frame, Span expression, bool *holds, Error *error);
    bool (*list_locals)(const Look *look, const Frame *frame, Buffer *text, Label *function, Error *error);
    bool (*check_expression)(const Look *look, const Trap *place, const Frame *frame, Span expression,
                             Error *error);
    uint64_t (*search)(const Look *look, const Hunting *hunting);
    /* These two may be NULL. */
    bool (*read_text)(const Look *look, const Frame *frame, Span expression, Buffer *text, bool *is_unended);
    bool (*find_result)(const Look *look, const Frame *call, unsigned *result);
} TargetKind;

/* Each kind's own struct starts with this. */
struct Target {
    const TargetKind *kind;
    /* The candidates for what is guessed, the likeliest first. There is at least one board. */
    size_t board_count, clock_count;
    Device boards[MOST_BOARDS];
    uint32_t clocks_khz[MOST_CLOCKS];
    Sites sites;
    Frame main_frame;         /* as firmware_main_frame() */
    const char *noun;         /* "firmware" */
    const char *libraries[2]; /* what drives a module by its own pins, and what through a backpack */
    const char *outside;      /* where it is when it is in none of the user's code, or NULL */
    const char *uart_name;    /* "Serial" has no 0 after it; NULL for "UART0" */
    uint32_t resolution_ns;   /* its pins are timed no finer than this */
    Buffer notes;             /* for the setup, a line each */
};

/* It lasts as long as the target. NULL once there are too many. */
const CallSite *target_site(Target *target, const Calls *calls);
/* The same for calls that have moved E, which sites_have_sent() then knows. */
const CallSite *target_sender(Target *target, const Calls *calls);
/* Where a run is now. */
const CallSite *target_present_site(Target *target, const Runner *runner);
/* It may be NULL. */
void target_free(Target *target);

#endif
