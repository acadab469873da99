/* The console: takes lines, carries them out, and writes to a front end that it is given.
 * It does no terminal I/O of its own, so the screen and batch mode behave alike. */
#ifndef LCDSIM_CONSOLE_CONSOLE_H
#define LCDSIM_CONSOLE_CONSOLE_H

#include "advise/suspects.h"
#include "advise/wanted.h"
#include "console/frontend.h"
#include "console/settings.h"
#include "console/verdicts.h"
#include "debug/debugger.h"
#include "view/dots.h"

typedef enum { LOAD_FILE, LOAD_EPROM, LOAD_FOLLOW, LOAD_LESSON } LoadMode;

typedef enum {
    VIEW_DDRAM,
    VIEW_CGRAM,
    VIEW_BUS,
    VIEW_FONT,
    VIEW_MAP,
    VIEW_PINS,
    VIEW_SERIAL,
    VIEW_COUNT
} View;
#define VIEW_NAMES "ddram|cgram|bus|font|map|pins|serial"

/* Where a typed line comes from. */
typedef struct {
    const char *name; /* "-e", a file, or "" for the keyboard */
    uint32_t line;
    bool from_file;
} Origin;
#define ORIGIN_KEYBOARD ((Origin){"", 0, false})

typedef struct {
    bool on, skipping;
    unsigned hints;
    uint64_t paused_tick;    /* when a task was solved, if its glass is being left up; else 0 */
    uint64_t undo_tick;      /* where Enter goes, after a try that has done harm; else 0 */
    const char *next_lesson; /* once this one is finished; else NULL */
    uint32_t shown;          /* a bit for each task that was skipped, or whose solution was shown */
} Tutorial;

/* The call that a stop, `up` or `down` has marked. It holds for as long as the machine is at that tick. */
typedef struct {
    uint64_t tick;
    const Frame *frame;
} Focus;

/* The file that is loaded. */
typedef struct {
    Buffer path, name; /* as it was asked for; as messages call it. Both are empty if there is none. */
    Buffer tried;      /* the last file that `load` was given, whether or not it opened */
    LoadMode mode;
    int nesting; /* of files that are being run as if typed */
} LoadedFile;

/* Typed lines, which are gathered into a block until every `repeat` is closed. */
typedef struct {
    Compiler compiler;
    Insert block;
    uint32_t block_lines; /* that came before it */
    Buffer arrays;        /* that the lines have declared */
    Buffer sources;       /* the names of their origins, from 1 */
    uint64_t settled_ns;  /* the time that a firmware was last run on to, for a check */
} Typing;

/* What the screen shows. Commands and the front end both set it. */
typedef struct {
    int width;
    Repertoire repertoire;
    bool has_pictures;
    bool is_multiplexed; /* under tmux or screen, which may claim pictures that the terminal cannot draw */
    View view;
    bool view_chosen;     /* by the user */
    uint8_t font_code;    /* where the font view starts */
    Strings values;       /* the expressions that are kept in sight */
    bool types_to_serial; /* a line from the keyboard goes to the firmware's UART */
    int serial_uart;      /* as `serial` was given it */
    int edit_slot;        /* asks for the editor; NOT_GIVEN otherwise */
} Display;

/* What runs by itself between commands. */
typedef struct {
    bool playing, was_playing; /* now, and when this command was typed */
    int32_t rate;              /* steps in 1000 s; 0 for real time */
    bool following;            /* live input is run as it comes */
} Playback;

/* The command that is running, and what it leaves for the next line. */
typedef struct {
    Origin origin;
    Buffer repeat;   /* what an empty line does */
    Buffer question; /* a command that waits for "y" */
    bool confirmed;  /* it has had it */
} CommandState;

/* What the firmware had been given when it was last read again. */
typedef struct {
    Buffer inputs;      /* of FirmwareInput */
    Strings part_names; /* as the inputs number the parts */
    uint64_t end_ns;
} Replay;

struct Console {
    const Command *commands;
    Debugger debugger;
    Frontend frontend;
    Settings settings;
    RomShelf *roms;
    LoadedFile loaded;
    Typing typing;
    CommandState command;
    Display display;
    Playback playback;
    Tutorial tutorial;
    Focus focus;
    Replay replay;

    Text reply;
    bool muted;     /* transfers and diagnostics are not announced */
    bool refilling; /* the past is being announced again, for the log */
    bool for_shell; /* an error will be read after lcdsim has ended, so it may name options */

    Verdicts verdicts;
    Suspects suspects; /* from the last `why seen` */
    Answers answers;   /* from the last `why wanted`, and the checks that have failed since */
    bool quit, bad_input, exported_to_stdout;
};

void console_start(Console *console, const Command *commands, const Settings *settings,
                   const Frontend *frontend, RomShelf *roms);
void console_free(Console *console);

/* Reports an error, unless its text is empty as it has been reported already. Returns false. */
bool console_complain(Console *console, const Error *error);
/* Fails if the last line left a `repeat` open. */
bool console_close_input(Console *console);
/* Gives the verdicts that were waiting for the end of the run. */
void console_finish(Console *console);
/* Whether a check has failed, or a diagnostic of this level or worse stands, now or before going back. */
bool console_has_failed(const Console *console, Level level);
/* Forgets half-typed lines and questions, and stops what runs by itself. */
void console_cancel(Console *console);
const char *console_prompt(const Console *console);

static inline const Machine *console_machine(const Console *console) {
    return &console->debugger.timeline.now.machine;
}

static inline const Program *console_program(const Console *console) {
    return &console->debugger.timeline.programs[TRACK_LOADED];
}

static inline bool console_has_file(const Console *console) {
    return console->loaded.path.length;
}

static inline SourceTraits console_source(const Console *console) {
    return console_program(console)->source;
}

/* NULL unless one is loaded. */
static inline Firmware *console_firmware(const Console *console) {
    return feed_firmware(console->debugger.feed);
}

/* How many of the views there are: Serial is only a firmware's. */
static inline View console_view_count(const Console *console) {
    return console_firmware(console) ? VIEW_COUNT : VIEW_SERIAL;
}

/* The line of a firmware that the marker stands on, or NULL. */
const Frame *console_listed_frame(const Console *console);
/* Of what is loaded, without its folders. */
const char *console_short_name(const Console *console);
Palette console_palette(const Console *console);

#endif
