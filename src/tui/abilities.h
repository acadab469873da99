/* What the terminal can do beyond terminfo, from the environment and from its own answers.
 * Nothing waits for an answer: the screen starts with what is known, and improves when one comes. */
#ifndef LCDSIM_TUI_ABILITIES_H
#define LCDSIM_TUI_ABILITIES_H

#include <stdbool.h>

typedef struct {
    bool is_modern; /* it can be asked questions, and be told of the mouse and of pastes */
    bool is_multiplexer;
    bool true_colour, sextants, sixel, kitty;
    int cell_width, cell_height; /* in pixels, or 0 */
    int most_width, most_height; /* of a sixel picture, or 0 */
    bool awaited;                /* the last question is still to be answered */
} Abilities;

Abilities abilities_guess(void);
/* What to write to the terminal. */
const char *abilities_questions(Abilities *abilities);
void abilities_take_answer(Abilities *abilities, const char *answer);

#endif
