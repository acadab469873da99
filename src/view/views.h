/* The machine's state as text. `show` and the screen draw the same views. */
#ifndef LCDSIM_VIEW_VIEWS_H
#define LCDSIM_VIEW_VIEWS_H

#include "base/text.h"
#include "debug/breakpoints.h"
#include "debug/timeline.h"
#include "view/dots.h"

/* The width of the registers when they stand in a column. */
enum { VIEW_REGISTERS_WIDTH = 27 };

/* Lines of at most `width`: a column of short ones, or a few long ones. */
void view_registers(Text *text, const Machine *machine, int unit, int width);
void view_ddram(Text *text, const Machine *machine, int unit, int width);
void view_cgram(Text *text, const Machine *machine, int unit, int width);
typedef struct {
    int line, column, width;
} RegisterSpot;

/* The registers, with those marked that differ from how they were before. `spots` gets a RegisterSpot for
 * each, or is NULL. */
void view_changed_registers(Text *text, const Machine *machine, const Machine *before, int unit, int width,
                            Buffer *spots);
/* A sentence on one of those, by its index. */
void view_register_meaning(Text *text, const Machine *machine, size_t index);
/* For when room is short: without the empty rows of DDRAM that are off the glass; without CGRAM's codes. */
void view_ddram_briefly(Text *text, const Machine *machine, int unit, int width);
void view_cgram_briefly(Text *text, const Machine *machine, int unit, int width);
void view_map(Text *text, const Board *board, int width);
/* The ROM's own dots, from the row that holds a code on. */
void view_font(Text *text, const Rom *rom, Repertoire repertoire, uint8_t first, int width);
/* The last pulses as a timing diagram. */
void view_bus(Text *text, const Timeline *timeline, int width);

/* The loaded program around what runs next: `before` lines of the past, and `count` in all.
 * A capture is listed as its transfers. `first_line`, if not 0, says where a script's listing starts. */
typedef struct {
    int before, count;
    uint32_t first_line;
    const Frame *frame; /* of a firmware, the line to list around; or NULL */
    uint64_t transfer;  /* if not 0, a capture is listed around this one */
    Buffer *places; /* if not NULL, gets a uint64_t for each line shown: its line, or its transfer, or 0 */
} Window;

/* source.c */
void view_backtrace(Text *text, const CallSite *site);
/* If a transfer is the first of a call from the user's line, adds that line. */
void view_call(Text *text, const Record *record, int width);
/* The line of a firmware that is sending, or sent last; or NULL. */
const Frame *view_listed_frame(const Timeline *timeline);
void view_source(Text *text, const Frame *frame, const Breakpoints *breakpoints, Window window);

void view_listing(Text *text, const Timeline *timeline, const Breakpoints *breakpoints, Window window);
/* The last `count` transfers, with their times and sources. */
void view_history(Text *text, const Timeline *timeline, uint64_t count);

#endif
