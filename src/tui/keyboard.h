/* What the terminal sends: keys, the mouse, and its answers to questions, which may come between any two
 * keys.
 *
 * It is read a byte at a time, so that what is typed after `quit` is left for the shell. */
#ifndef LCDSIM_TUI_KEYBOARD_H
#define LCDSIM_TUI_KEYBOARD_H

#include "base/label.h"

typedef enum {
    INPUT_END,
    INPUT_NOTHING,
    INPUT_KEY,
    INPUT_ANSWER,
    INPUT_CLICK,
    INPUT_WHEEL_UP,
    INPUT_WHEEL_DOWN
} InputKind;

typedef struct {
    InputKind kind;
    Label bytes;
    size_t length;
    int y, x; /* of the mouse, from 0 */
} Input;

bool keyboard_waits(int fd, int most_ms);
/* One whole key or report. Something must be waiting. */
Input keyboard_read(int fd);
/* Whether it is one of these keys, which have | between them. */
bool input_is(const Input *input, const char *keys);

#define KEYS_UP "\033[A|\033OA"
#define KEYS_DOWN "\033[B|\033OB"
#define KEYS_RIGHT "\033[C|\033OC"
#define KEYS_LEFT "\033[D|\033OD"
#define KEYS_HOME "\033[H|\033OH|\033[1~|\033[7~"
#define KEYS_END "\033[F|\033OF|\033[4~|\033[8~"
#define KEYS_PAGE_UP "\033[5~"
#define KEYS_PAGE_DOWN "\033[6~"
#define KEYS_ENTER "\r|\n"

#endif
