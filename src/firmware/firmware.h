/* A running program as a source for the tape. Whatever its kind, it is called the firmware here.
 *
 * The firmware is run twice. A first, short run only shows which pins are the module's. The second starts
 * from reset again, beside a live module that answers its reads. It is deterministic, so that any earlier
 * moment is reached by running on from a snapshot with the same inputs. What is only a guess is tested by
 * further runs, as trial.h says. */
#ifndef LCDSIM_FIRMWARE_FIRMWARE_H
#define LCDSIM_FIRMWARE_FIRMWARE_H

#include "runner/pinout.h"
#include "runner/setup.h"
#include "script/compile.h"
#include "sim/machine.h"
#include "wiring/survey.h"

typedef struct Firmware Firmware;
typedef enum { FIRMWARE_ELF, FIRMWARE_HEX, FIRMWARE_SKETCH, FIRMWARE_DIAGRAM, FIRMWARE_PYTHON } FirmwareKind;

enum { MOST_LIBRARY_FOLDERS = 8 };
#define USUAL_RUN_NS (5 * SECOND)

typedef struct {
    char lines[2048]; /* what follows `part` in each, and a newline */
    bool is_auto;
} PartOptions;

/* What the user said. All zero is the default. */
typedef struct {
    const char *mcu;
    int32_t clock_khz;
    uint64_t run_ns;
    const char *libraries[MOST_LIBRARY_FOLDERS];
    PartOptions parts;
    bool is_alone;         /* a sketch is built without the files beside it that it does not include */
    const char *arguments; /* these three are for Python */
    bool fakes_imports, fakes_io;
    bool refuses_python; /* as it is no sandbox, and the work is a stranger's */
} FirmwareOptions;

enum { INPUT_IS_BRIEF = 1 }; /* a press, whose release follows */

/* What the bench does to the running firmware. */
typedef struct {
    enum { INPUT_LEVEL, INPUT_KEYPAD, INPUT_SERIAL, INPUT_BENCH, INPUT_PART, INPUT_PART_KEY } kind;
    int pin;
    uint64_t tick, ns; /* of the history, when it was typed; and when it acts */
    size_t part;
    int index;     /* of the part's input or key, or of a UART; for a level, 0 or INPUT_IS_BRIEF */
    OpKind op;     /* a change of the module's bench, with its `arg` in `value` */
    int64_t value; /* mV, or PIN_OPEN; a byte; the part's own; or whether its key is down */
    size_t size;
    uint8_t data[sizeof(Hardware)];
} FirmwareInput;

/* The reader and the compiler must outlive it. NULL in the library. */
Firmware *firmware_open(FirmwareKind kind, Reader *reader, Compiler *compiler, const FirmwareOptions *options,
                        const CaptureOptions *capture, Error *error);
void firmware_close(Firmware *firmware);

/* Does a few ms of work, which may add to the program. READ_END: it has run as far as it is allowed to. */
ReadStatus firmware_more(Firmware *firmware, Error *error);
/* What that is busy with, as "finding the wiring"; empty if it only runs. */
Label firmware_progress(const Firmware *firmware);
/* It is whole once the program has anything that may run. */
const Setup *firmware_setup(const Firmware *firmware);
void firmware_allow(Firmware *firmware, uint64_t until_ns);
/* Without a history, memory does not grow with the run, and an early moment takes longer to reach. */
void firmware_keep_history(Firmware *firmware, bool keeps);
/* The time at the end of the program. */
uint64_t firmware_reached_ns(const Firmware *firmware);

/* Forgets the program and the inputs that lie ahead of a machine. */
void firmware_cut(Firmware *firmware, const Machine *now);
void firmware_add_input(Firmware *firmware, const FirmwareInput *input);
/* False past the last. They are in the order of their times. */
bool firmware_input_at(const Firmware *firmware, size_t index, FirmwareInput *input);
/* When the last input that has been given acts; 0 if there is none. */
uint64_t firmware_last_input_ns(const Firmware *firmware);
/* "PD2", or the Arduino's "2" or "A0". */
bool firmware_find_pin(const Firmware *firmware, Span name, int *pin, Error *error);
/* Whether it has a file or a function of this name. The frame gets what is known of that. */
bool firmware_find_place(const Firmware *firmware, const char *name, bool is_file, Frame *frame);
/* The first line of a file, from `line` on, that has code; 0 if none has. If a function starts there,
 * `function` gets its name, and is empty if not. */
uint32_t firmware_next_with_code(const Firmware *firmware, const char *file, uint32_t line, Label *function);
/* The first line of setup() or main(). It has no text, or is NULL, if that is not known. */
const Frame *firmware_main_frame(const Firmware *firmware);
/* Whether a place, as site_find() takes it, has sent anything in the run so far. */
bool firmware_has_sent(const Firmware *firmware, const char *name, uint32_t line);
/* Adds where the program is and what it waits for, as a sentence with no full stop. */
void firmware_describe_activity(Firmware *firmware, uint64_t now_ns, Buffer *text);
/* For a run that has used up its time with a blank glass: adds whole sentences on where the program is, and
 * on whether text comes if it runs on. Adds nothing if time is left, or if a diagnostic has said this. */
void firmware_explain_blank(Firmware *firmware, const Machine *now, Buffer *text);
/* Whether the module is wired as on the LCD keypad shield. */
bool firmware_has_keypad(const Firmware *firmware);

/* How the program takes an input that nothing drives. Of several ways, the last in this list counts. */
typedef enum { OPEN_NONE, OPEN_INTERRUPT, OPEN_PIN, OPEN_ANALOG, OPEN_UART } OpenKind;

typedef struct {
    OpenKind kind;
    Label name;
    const Frame *frame;  /* that first read it, or turned it on; or NULL */
    int pin, uart;       /* whichever it is */
    int32_t mv, rest_mv; /* they differ while it is pressed */
    bool is_set;         /* by the user; or else lcdsim has chosen the value */
    bool wants_part;     /* `no-answer` has named one for it */
    uint64_t last_ns;    /* when it was last read */
} OpenInputView;

/* Those that have been read up to a moment. False past the last. */
bool firmware_view_open_input(const Firmware *firmware, size_t index, const Machine *now,
                              OpenInputView *view);

/* The lists have | between their words. */
typedef struct {
    Label name, value, keys;
    int keys_in_row; /* 0 if they have no rows */
    const char *inputs;
} PartView;

/* False past the last. */
bool firmware_view_part(const Firmware *firmware, size_t index, const Machine *now, PartView *view);
/* Takes the value of an input whose part and index are set. `busy_ns` is how long the part takes over it. */
bool firmware_parse_input(const Firmware *firmware, Lexer *lexer, FirmwareInput *input, uint64_t *busy_ns);
/* The lines that `no-answer` has given in this run, as in PartOptions. */
const char *firmware_suggested_parts(const Firmware *firmware);
/* Adds a line for each, with its form. */
void firmware_list_part_kinds(Buffer *text);

#endif
