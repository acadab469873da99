/* What every capture format is read as: named channels, and their levels each time one changes. */
#ifndef LCDSIM_WIRING_WAVES_H
#define LCDSIM_WIRING_WAVES_H

#include "base/reader.h"

enum { WAVES_MAX_CHANNELS = 65536, WAVES_SLOTS = 64, NO_SLOT = -1 };
/* No channel gets the last slot. It stands for a line that is always low, whatever that bit of a sample is.
 */
enum { SLOT_LOW = WAVES_SLOTS - 1 };

/* One wire, or one bit of a vector. */
typedef struct {
    size_t name, scope; /* in the string pool */
    size_t key;         /* the format's own handle on it */
    int position;       /* for the format too: which bit of what `key` names */
    int index;          /* its number in a vector, or -1 */
    bool too_busy;      /* it changed too often to be kept while all were, so it can have no slot */
    int slot;           /* its bit in Sample.levels, if it is being followed */
} Channel;

typedef struct {
    int64_t ns;
    uint64_t levels;
} Sample;

typedef struct Waves Waves;
typedef struct Recorder Recorder;

/* Ways in which a file can lack part of what happened. */
typedef enum { GAP_NO_VALUES, GAP_INSTANT_PULSE, GAP_KINDS } GapKind;

typedef struct {
    size_t state_size;
    /* Reads up to the first sample. It may be called again after READ_WAIT. */
    ReadStatus (*header)(Waves *waves, Error *error);
    /* Takes note of the channels' slots. */
    void (*bind)(Waves *waves);
    /* Adds some samples; perhaps none. */
    ReadStatus (*read)(Waves *waves, Error *error);
    void (*close)(Waves *waves);
    bool records; /* it can fill a Recorder, and be bound again afterwards */
} WaveFormat;

struct Waves {
    const WaveFormat *format;
    void *state;
    Reader *reader;
    Buffer channels, pool;
    Buffer samples; /* read, and not yet taken by the caller */
    /* Of a firmware, a byte for each sample: how many calls were under way both then and at the one before.
     */
    Buffer shared_calls;
    Buffer port_reads;         /* likewise: whether the program has read a port since the one before */
    uint64_t wanted;           /* the slots whose changes make a sample */
    uint64_t needed;           /* those known to be pins, where a value that is no level is an error */
    uint64_t floats_low;       /* the slots where x and z read 0; the rest are pulled up */
    uint64_t empty;            /* the slots that have had no value yet */
    uint64_t of_unknown_width; /* those of a bus that may have fewer bits than it was given */
    Recorder *recorder; /* while it is not NULL, every signal's changes go there, and no sample is made */
    bool is_simulation; /* it has registers or vectors */
    const char *option_lead; /* for an error to put before the name of an option */
    double time_unit_ns;     /* for times that the file gives no unit, or 0 */
    struct {
        const char *words; /* NULL until one has come */
        int64_t ns;
    } gaps[GAP_KINDS]; /* the first of each kind */
    bool started;
    uint64_t last;
    uint64_t now; /* the levels from which a format goes on once it is bound */
    int64_t end_ns;
    uint32_t period_ns;      /* between samples, as far as the file says */
    uint32_t least_guess_ns; /* a period that its times suggest is believed from this length on; 0: never */
    uint64_t cut_line;       /* where the file breaks off, or 0 */
    bool is_untimed;         /* it is a log with no times */
    bool exported;           /* lcdsim wrote it */
    Buffer directive;        /* a bench command in such a file, which follows the samples at end_ns */
};

void waves_open(Waves *waves, const WaveFormat *format, Reader *reader);
void waves_close(Waves *waves);
size_t waves_count(const Waves *waves);
Channel *waves_channel(const Waves *waves, size_t index);
const char *waves_string(const Waves *waves, size_t offset);
/* Its name, with its bit if it is part of a vector, and its scope if the name alone would not do. */
Label waves_label(const Waves *waves, size_t index);

/* For the formats. */
size_t waves_intern(Waves *waves, Span text);
bool waves_add_channel(Waves *waves, const Channel *channel, Error *error);
/* "500 kHz" in Hz, or 0. */
uint64_t waves_parse_rate(Span text);
uint64_t waves_common_divisor(uint64_t a, uint64_t b);
void waves_set_rate(Waves *waves, uint64_t rate_hz);
/* The time of a sample's number; false if that is past the limit on simulated time. */
bool waves_sample_time(uint64_t number, uint64_t rate_hz, int64_t *ns, Error *error);
void waves_note_gap(Waves *waves, GapKind kind, int64_t ns, const char *words);
void waves_note_instant_pulse(Waves *waves, int64_t ns);
/* Blames the reader's present line, and returns READ_FAILED. */
ReadStatus waves_refuse(const Waves *waves, Error *error);

static inline void waves_emit(Waves *waves, int64_t ns, uint64_t levels) {
    waves->end_ns = ns;
    if (!((levels ^ waves->last) & waves->wanted) && waves->started)
        return;
    waves->started = true;
    waves->last = levels;
    *(Sample *)(void *)buffer_room(&waves->samples, sizeof(Sample)) = (Sample){ns, levels};
    waves->samples.length += sizeof(Sample);
}

/* Fails for a time that is too far from 0 to be simulated, or is no number. */
bool waves_check_time(double ns, Error *error);

#endif
