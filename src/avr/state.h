/* What an AVR's Target and its Runner hold. For this folder alone. */
#ifndef LCDSIM_AVR_STATE_H
#define LCDSIM_AVR_STATE_H

#include "avr/avr.h"
#include "avr/lines.h"

typedef struct {
    Target target;
    Image image;
    bool is_hex;
    Lines *lines;
    Buffer arrivals; /* for traps.c */
} AvrTarget;

typedef struct {
    Runner runner;
    AvrTarget *target;
    AvrDevice device;
    Mcu *mcu;
    Buffer message; /* of the last event */
} AvrRunner;

static inline AvrTarget *avr_target(Target *target) {
    return (AvrTarget *)target;
}

static inline Mcu *avr_mcu(const Runner *runner) {
    return ((const AvrRunner *)runner)->mcu;
}

/* runner.c */
Runner *avr_start(const Device *device, const RunHooks *hooks);

/* library_config.c */
size_t library_config_read(const AvrDevice *device, const Mcu *mcu, LibraryConfig displays[MOST_DISPLAYS]);

/* values.c. This runs on to the start of main(), if the globals have not been given their first values yet.
 */
void avr_pass_start_up(const Look *look);
Viewpoint avr_viewpoint(const Look *look, const Frame *wanted);
/* The rest are as in TargetKind. */
void avr_list_functions(Target *target, Strings *names);
bool avr_has_variables(const Target *target, Error *error);
void avr_list_variables(const Look *look, Strings *names);
bool avr_print(const Look *look, const Frame *frame, Span expression, Buffer *value, Error *error);
bool avr_holds(const Look *look, const Frame *frame, Span expression, bool *holds, Error *error);
bool avr_list_locals(const Look *look, const Frame *frame, Buffer *text, Label *function, Error *error);
bool avr_read_text(const Look *look, const Frame *frame, Span expression, Buffer *text, bool *is_unended);
bool avr_find_result(const Look *look, const Frame *call, unsigned *result);

/* traps.c */
bool avr_check_expression(const Look *look, const Trap *place, const Frame *frame, Span expression,
                          Error *error);
uint64_t avr_search(const Look *look, const Hunting *hunting);
void avr_free_traps(AvrTarget *avr);

#endif
