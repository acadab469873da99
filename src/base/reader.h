/* The one way that text is read: scripts, fonts, CSV and VCD all come through here.
 *
 * Whatever the file's encoding and line endings, what comes out is UTF-8 with lines that end in '\n'.
 * A byte-order mark or a pattern of NULs picks UTF-16 or UTF-32; bytes that are not UTF-8 are taken as
 * Windows-1252. A gzip archive is unpacked on the way. It streams, holding little more than one line. */
#ifndef LCDSIM_BASE_READER_H
#define LCDSIM_BASE_READER_H

#include "base/gunzip.h"
#include "base/span.h"

#include <iconv.h>
#include <string.h>

enum { READER_MAX_LINE = 1 << 20 };

typedef enum { READ_OK, READ_END, READ_WAIT, READ_FAILED } ReadStatus;

typedef struct {
    char *name;
    int fd;             /* -1 for memory */
    const char *memory; /* what is left of it */
    size_t memory_left;
    bool followed;   /* what has come is used at once; for the owner to set */
    bool may_be_cut; /* the owner will say so if an archive breaks off, so that is no error */
    bool live;       /* answer READ_WAIT in place of blocking */
    bool tail;       /* and at the end of the file too, as more may be written */
    bool regular;    /* a file that can seek */
    uint64_t size, bytes_read;

    Gunzip *gunzip; /* if the file is packed */
    Buffer raw, text;
    size_t taken; /* of `text` */
    iconv_t wide;
    bool is_wide, sniffed, ended, after_cr;
    bool cut;          /* it is a gzip archive that breaks off */
    bool legacy;       /* some byte was taken as Windows-1252 */
    bool unterminated; /* the last line had no line ending */
    uint64_t line;     /* lines given out; users of reader_block() keep it up themselves */
} Reader;

/* "-" is standard input. */
bool reader_open(Reader *reader, const char *path, bool live, Error *error);
/* The bytes must outlive the reader. */
void reader_open_memory(Reader *reader, const char *name, const char *bytes, size_t length);
void reader_close(Reader *reader);

/* The bytes that are not yet decoded, enough to tell formats apart. */
ReadStatus reader_peek_raw(Reader *reader, Span *bytes, Error *error);
/* All the whole lines at hand, at least one, without taking them. Valid until the next call. */
ReadStatus reader_peek(Reader *reader, Span *lines, Error *error);
/* After that, the same lines and as much of the next as is at hand, which may be the last of a file. */
Span reader_at_hand(const Reader *reader);
/* As reader_peek(), taking them. */
ReadStatus reader_block(Reader *reader, Span *lines, Error *error);
/* One line, without its '\n'. */
ReadStatus reader_line(Reader *reader, Span *line, Error *error);
/* Whether the line just given is the file's last, and lacked its ending. */
bool reader_line_is_cut(const Reader *reader);
/* Adds all the bytes that are left, undecoded, to `bytes`; fails past `limit`. */
bool reader_rest(Reader *reader, Buffer *bytes, size_t limit, Error *error);
/* Puts "NAME:LINE: error: " before the error's text, and returns false. */
bool reader_blame(const Reader *reader, uint64_t line, Error *error);

#endif
