/* What is drawn for the back of a lecture room. */
#ifndef LCDSIM_VIEW_LECTURE_H
#define LCDSIM_VIEW_LECTURE_H

#include "base/text.h"
#include "debug/timeline.h"

enum { WIDEST_PROSE = 100 }; /* in plain letters */

typedef enum { LETTERS_PLAIN, LETTERS_NARROW, LETTERS_LARGE, LETTERS_HUGE } LetterSize;

/* Of one character, in a terminal's cells. */
int lecture_letter_width(LetterSize size);
int lecture_letter_height(LetterSize size);
/* Draws ASCII with a ROM's dots, each character in the middle of `pitch` columns. */
void lecture_letters(Text *text, Style style, const Rom *rom, const char *words, LetterSize size, int pitch);
/* Draws lines of prose, in the largest letters that fit and that the ROM has. */
void lecture_prose(Text *text, Style style, const Rom *rom, const char *words, LetterSize largest, int width,
                   int lines);
/* DDRAM in two lines, with the cells that are on the glass marked; and with their addresses above, if asked.
 * The size is plain or narrow. */
void lecture_strip(Text *text, const Board *board, int unit, LetterSize size, int width, bool with_addresses);
int lecture_strip_width(const Board *board, int unit, LetterSize size);

/* The number after "Step " at the start of a narration, or 0. Its words start at `rest`, if that is not NULL.
 */
unsigned lecture_step_number(const char *words, const char **rest);

/* The loaded script's numbered steps. All is 0 if it has none. */
typedef struct {
    unsigned current, last;
    uint32_t line_after_next; /* where the step after the one that is next to be finished starts, or 0 */
} Steps;
Steps lecture_steps(const Timeline *timeline);

#endif
