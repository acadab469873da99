/* The records that lcdsim and its Python child send each other. stand-ins/python/_lcdsim/link.py has the same
 * numbers. Each record is a head, and then `length` bytes of data. Numbers have their low byte first. */
#ifndef LCDSIM_PYTHON_RECORD_H
#define LCDSIM_PYTHON_RECORD_H

#include "base/label.h"

typedef enum {
    /* What the program does, at `ns` and at `site`. These are kept in the journal. */
    RECORD_MARK,   /* it has come so far */
    RECORD_DRIVE,  /* `pin` is set as `arg` says, with the bits below */
    RECORD_I2C,    /* `pin` is SCL and `arg` is SDA; data: a Transfer, and then the bytes to write */
    RECORD_SPI,    /* the same, with SCK and MOSI */
    RECORD_PRINT,  /* data: the bytes */
    RECORD_LISTEN, /* if `arg` is 1, it wants news of the input `pin` from now on */
    RECORD_REPORT, /* `arg` is a Report; data: the message */
    RECORD_END,    /* `arg` is a Rest */
    /* It waits for an ANSWER to each of these, and to an I2C transfer that asks for one. */
    RECORD_ASK_LEVEL,   /* polls `pin` for the level `arg` until the time in its data; gets a level */
    RECORD_ASK_VOLTAGE, /* gets the millivolts on `pin`, or PIN_OPEN, in four bytes */
    RECORD_ASK_NEWS, /* sleeps as `arg` says until the time in its data; gets pairs of an input and a value */
    RECORD_ANSWER,   /* lcdsim's, at the time when the program goes on */

    /* What the program is. These have no time. */
    RECORD_SITE,     /* describes the next site, as source.c says. Sites count from 1. */
    RECORD_SOURCE,   /* asks for a file's text. It gets a REPLY whose `ns` is 0 if that is an error. */
    RECORD_OUTLINE,  /* data: a path; then a row of a line and a function's name, or no name, for each with
                        code */
    RECORD_DISPLAY,  /* `arg` is its number; data: its columns, rows and address, and each of its pins */
    RECORD_PLATFORM, /* data: its name */

    /* Looking into the program. */
    RECORD_PAUSED, /* its time would now go past that of the last GO */
    RECORD_CAUGHT, /* by trap number `pin`; data: two lines, with a value before and after */
    RECORD_REPLY,  /* to a LOOK; `arg` is 0 if its text is an error */
    RECORD_GO,   /* lcdsim's: run until `ns`. Data starts a search. With `arg` 1, the last search goes on. */
    RECORD_LOOK, /* lcdsim's: `arg` is a Question and `site` a frame's depth; data: its function, and a text
                  */
    RECORD_KINDS
} RecordKind;

enum { DRIVES_OUTPUT = 1, DRIVES_HIGH = 2, DRIVES_PULL_UP = 4 };
typedef enum { REPORT_CRASH, REPORT_STUCK, REPORT_NOT_SIMULATED, REPORT_REMARK, REPORT_REFUSAL } Report;
typedef enum { REST_NONE, REST_FOR_EVER, REST_FOR_INTERRUPT, REST_FOR_TEXT, REST_ENDED, REST_STOPPED } Rest;
typedef enum { ASK_VALUE, ASK_TRUTH, ASK_LOCALS, ASK_NAMES, ASK_CHECK, ASK_CHECK_WATCH } Question;

/* A Transfer has four bytes for the time of a bit; one for the address with R/W; one of these flags; and two
 * for how many bytes to read. */
enum { TRANSFER_ADDRESS = 4, TRANSFER_FLAGS = 5, TRANSFER_COUNT = 6, TRANSFER_SIZE = 8 };
enum { I2C_STOPS = 1, I2C_ASKS = 2, SPI_PHASE = 1, SPI_POLARITY = 2, SPI_LOW_BIT_FIRST = 4 };

/* A head has a byte for each of the first four of these, four for the length and the site, and eight for
 * `ns`. */
typedef struct {
    uint8_t kind, pin, arg;
    uint8_t kept; /* how many of its outermost calls have gone on since the record before */
    uint32_t length, site;
    uint64_t ns;
} RecordHead;

enum { RECORD_HEAD_SIZE = 20, LONGEST_RECORD = 1 << 22 };

typedef struct {
    RecordHead head;
    const uint8_t *data;
} Record;

/* It is 0 where the record is too short to have it. */
uint64_t record_number(const Record *record, size_t at, size_t size);
bool record_asks(const Record *record);
bool record_equals(const Record *one, const Record *other);
void record_write(const Record *record, Buffer *bytes);
/* The data is taken to follow the head. */
Record record_at(const char *bytes);

static inline size_t record_size(const Record *record) {
    return RECORD_HEAD_SIZE + (size_t)record->head.length;
}

#endif
