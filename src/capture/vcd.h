/* Value change dumps (IEEE 1364, clause 18). vcd_header.c reads the declarations a line at a time, and vcd.c
 * the changes in blocks. For this folder alone. */
#ifndef LCDSIM_CAPTURE_VCD_H
#define LCDSIM_CAPTURE_VCD_H

#include "capture/formats.h"

#include "base/words.h"

enum { VCD_WIDEST_VECTOR = 32 };

/* An identifier code that has a followed channel. */
typedef struct {
    const char *id;
    size_t width;                     /* up to its highest bit that is followed */
    uint64_t bits[VCD_WIDEST_VECTOR]; /* the slots of each bit, from the right */
} Signal;

typedef struct {
    uint64_t key;
    size_t length;
    const Signal *signal; /* NULL if the bucket is empty */
} Bucket;

/* The signals by their identifiers: those of one character directly, and the rest by a hash. */
typedef struct {
    Signal *all;
    size_t count, hash_size;
    uint64_t followed; /* all their slots */
    Bucket *buckets;
    const Signal *by_char[256];
    uint64_t slots_by_char[256]; /* the same, for a wire: its slots */
} Signals;

/* The words from a keyword such as $var to its $end. */
typedef struct {
    Buffer words;
    bool is_open;
} Section;

/* What only the declarations need. */
typedef struct {
    Buffer scope;
    size_t scope_name;
    bool from_saleae, has_registers;
} VcdHeader;

/* The comments of a file that lcdsim wrote: "N COMMAND" strings, each due at the file's Nth time. */
typedef struct {
    Buffer strings;
    size_t next;
    uint64_t times_seen;
} Directives;

typedef struct {
    Span rest; /* of the lines at hand */
    Section section;
    VcdHeader header;
    Directives directives;
    uint64_t multiply, divide; /* ticks to ns */
    uint64_t most_ticks;

    Signals signals;
    uint64_t ticks, levels;
    uint64_t highest; /* the slots that have been high at this time */
    int64_t ns;
    bool has_values, dump_is_off;
    Buffer value; /* a vector's value, when its identifier is on the next line */
} Vcd;

static inline bool vcd_is_blank(char c) {
    return (unsigned char)c <= ' ';
}

static inline bool vcd_token_is(Span token, const char *word) {
    return word_equals(token.at, span_length(token), word);
}

/* vcd_header.c */
Span vcd_next_token(Span *text);
/* Gathers a section's words; true once its $end has come. */
bool vcd_section_word(Section *section, Span token);
ReadStatus vcd_header(Waves *waves, Error *error);

/* vcd_signals.c */
void vcd_bind(Waves *waves);
const Signal *vcd_find_signal(const Signals *signals, const char *id, size_t length);
void vcd_free_signals(Signals *signals);

#endif
