/* A site: the calls in a firmware that led to a change of the pins. It never changes once it is made. */
#ifndef LCDSIM_CHECK_SITE_H
#define LCDSIM_CHECK_SITE_H

#include "base/reader.h"

typedef enum {
    MISUSE_NONE,
    MISUSE_SUM,   /* a quoted text plus a number, which moves a pointer */
    MISUSE_FLASH, /* a text in flash, given to a function that reads RAM */
    MISUSE_ESCAPE /* a \x that takes the letters after it for more digits */
} Misuse;

typedef struct {
    const char *function; /* or NULL */
    const char *file;     /* without its folders; NULL if there is no line table */
    const char *text;     /* of one of the user's own files, if it could be read; else NULL */
    uint32_t line, address;
    unsigned depth;       /* how many calls on the stack lie outside it */
    bool is_own;          /* it is in no library */
    bool is_in_chain;     /* it is one of the calls that a message names */
    bool was_interrupted; /* the frame before it is an interrupt's */
    /* Where the compiler has merged calls: the other lines of the file that it may be. */
    const uint32_t *other_lines;
    size_t other_count;
    /* The call that the line makes, in `text`. Both are empty if it is not known. */
    Span callee, arguments;
    Misuse misuse;   /* among those arguments */
    Span text_given; /* the first of them that is a text, in quotes or in a variable; or empty */
    bool is_text_local, passes_text_on; /* that is a local; it is a parameter, or a local pointer */
    bool is_in_counted_loop;            /* in one that is meant to end, as `while (1)` is not */
    const struct Scope *scope;          /* for its variables */
} Frame;

typedef struct {
    const Frame *place;        /* the innermost of the user's own, or NULL */
    const Frame *listed;       /* `place`; or if the driver is the user's own too, the outermost frame */
    const Frame *library_call; /* the function that `place` calls, if that leads into a library; else NULL */
    Label chain;               /* the calls from the one to the other, with some left out if they are many */
    bool through_lcd_library;  /* that library is LiquidCrystal, or one with calls like its own */
    const char *library_calls; /* those that it has, as "|begin|clear|"; or NULL */
    const char *library_words; /* its own form of each of those, if it differs, as cure.h says; or NULL */
    Label object;              /* what `place` calls it on, as "lcd." or "panel->"; or empty */
    Frame object_line;         /* where that is defined; it has no `file` if that is not known */
    size_t count;
    Frame frames[]; /* the innermost first */
} CallSite;

/* How the calls have changed since the transfer before. */
typedef struct {
    const CallSite *site_before;
    unsigned kept_calls; /* the outermost ones on the stack that have not returned in between */
} Caller;

/* Adds the next frame outwards to the chain. The first becomes the site's place, and the last is listed. */
void site_add_to_chain(CallSite *site, Frame *frame);
/* Adds the whole chain, as "lcd.c:20, called from line 41, from main.c:12". */
void site_describe_chain(const CallSite *site, Buffer *text);
/* The innermost frame at a line of a file; or with no line, in a function. NULL if none is, or for no site.
 */
const Frame *site_find(const CallSite *site, const char *name, uint32_t line);
/* Whether it is in another site's frame: in its function at the same depth, and if `of_line`, at its line. */
bool site_is_within(const CallSite *site, const Frame *frame, bool of_line);
/* Whether a transfer is the first of a call of its frame's function, or of a call that the frame's line
 * makes. */
bool site_starts_call(const CallSite *site, const Frame *frame, Caller caller, bool of_line);
/* Its `at` is NULL if the frame's file has no such line. */
Span frame_source_line(const Frame *frame, uint32_t line);

static inline const Frame *site_listed(const CallSite *site) {
    return site ? site->listed : NULL;
}

/* Whether there is a frame, and its file can be listed. */
static inline bool frame_has_text(const Frame *frame) {
    return frame && frame->text;
}

/* With no line table, an address stands for a line. */
static inline bool frame_is_same_line(const Frame *one, const Frame *other) {
    return one->file == other->file &&
           (one->file ? one->line == other->line : one->address == other->address);
}

/* "clock.ino:14" or "menu.c:9 or menu.c:12"; or else the function's name, or else the address. */
Label frame_label(const Frame *frame);
/* Its own line first, and then each other that it may be; 0 past the last. */
static inline uint32_t frame_line_at(const Frame *frame, size_t index) {
    return !index ? frame->line : index <= frame->other_count ? frame->other_lines[index - 1] : 0;
}
bool site_library_has(const CallSite *site, Span call);

#endif
