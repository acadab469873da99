/* The parts that a display program waits for: keypads, clocks and sensors.
 *
 * A part models what the usual libraries use of it, and no circuit. Each kind is a file here and a row in
 * set.c. Its state is a plain struct of its own, which parse() leaves as it is at power-on. */
#ifndef LCDSIM_PART_PART_H
#define LCDSIM_PART_PART_H

#include "part/activity.h"
#include "script/values.h"

enum { PART_MOST_PINS = 16 };
#define PART_IDLE UINT64_MAX

typedef struct PartKind PartKind;

typedef struct {
    const PartKind *kind;
    Label name;      /* its kind's, unless it has been given one */
    Label keys;      /* what can be pressed, with | between the names */
    int keys_in_row; /* 0 if they have no rows */
    int pins[PART_MOST_PINS];
    int pin_count;
    unsigned address; /* on I2C, or 0 */
    void *state;
} Part;

/* The rest of a `part` line, after the kind. */
typedef struct {
    Lexer *lexer;
    const Device *device;
    Part *part;
    unsigned index; /* among the parts, for one that needs a serial number */
} PartLine;

/* A part's pins at one moment, in the order of Part.pins. */
typedef struct {
    uint64_t ns;
    Drive mcu[PART_MOST_PINS];
    Drive part[PART_MOST_PINS]; /* for the part to set; each is DRIVE_OPEN at first */
    uint64_t next_ns;           /* for the part to set too: when it will change one by itself, or PART_IDLE */
} Contacts;

/* A kind that was recognised by the way in which the program works it. */
typedef struct {
    Label evidence;    /* "works pin 7 as a DHT11's" */
    Label line;        /* what `part` takes */
    const char *doubt; /* a sentence on what is only a guess, or NULL */
    Label rival;       /* another line that may be the right one, if the glass can tell them apart */
    bool is_hunch;     /* other things look like this too, so it must be tested before it is said */
} Suggestion;

/* Any function but parse() may be NULL. */
struct PartKind {
    const char *name, *usage;
    size_t state_size;
    bool shares_pins; /* with others of its kind */
    bool (*parse)(const PartLine *line, void *state);
    /* It is called whenever the MCU changes one of the pins, after an input, at `next_ns`, and at other
     * times. */
    void (*update)(void *state, Contacts *contacts);
    /* On I2C, as in bus.h. */
    void (*write)(void *state, uint64_t ns, uint8_t byte, bool opens);
    uint8_t (*read)(void *state, uint64_t ns, bool opens);

    void (*press)(void *state, int key, bool is_down);
    const char *inputs; /* the names that `input` takes, with | between them */
    uint64_t input_ns;  /* for each unit of a value, if the part takes time to act it out */
    bool (*parse_input)(Lexer *lexer, int input, int64_t *value);
    void (*take_input)(void *state, uint64_t ns, int input, int64_t value);
    Label (*describe)(void *state, uint64_t ns);
    /* If the program has just asked for another part of this kind on this pin: what a `part` line would need
     * in order to be that one. Otherwise nothing. */
    Label (*other_wanted)(const void *state);

    bool (*recognise)(const Activity *activity, Suggestion *suggestion);
};

/* A copy of its state, for the caller to free. */
void *part_new_state(const Part *part);

/* These add to the part's pins: the next word, and that after "NAME=". */
bool part_take_pin(const PartLine *line);
bool part_take_named_pin(const PartLine *line, const char *name);
/* A number with up to three decimals, in thousandths, whose limits are in whole units. */
bool part_take_value(Lexer *lexer, const char *what, const char *unit, int32_t least, int32_t most,
                     int64_t *value);

/* To the nearest whole number. */
static inline int32_t part_divide(int64_t value, int32_t divisor) {
    return (int32_t)((value + (value < 0 ? -divisor : divisor) / 2) / divisor);
}

#endif
