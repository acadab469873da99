#include "tui/abilities.h"

#include "base/words.h"

#include <stdlib.h>
#include <string.h>

/* The size of a cell, the largest sixel picture, the terminal's name, and last its attributes, which every
 * terminal answers. */
#define COMMON_QUESTIONS "\033[16t\033[?2;1;0S\033[>0q\033[c"
#define KITTY_QUESTION "\033_Gi=31,s=1,v=1,a=q,t=d,f=24;AAAA\033\\"

static const char *variable(const char *name) {
    const char *value = getenv(name);
    return value ? value : "";
}

static bool starts_with_any(const char *text, const char *starts) {
    for (int i = 0; word_at(starts, i).s[0]; i++)
        if (word_starts(word_at(starts, i).s, strlen(word_at(starts, i).s), text))
            return true;
    return false;
}

/* These draw sextants themselves, whatever the font has. */
#define WITH_SEXTANTS "kitty|xterm-kitty|foot|wezterm|ghostty|xterm-ghostty|vte("

Abilities abilities_guess(void) {
    const char *type = variable("TERM"), *colours = variable("COLORTERM");
    Abilities abilities = {.is_modern =
                               *type && !starts_with_any(type, "vt1|vt2|vt5|dumb|linux|ansi|cons|sun|wsvt"),
                           .is_multiplexer = starts_with_any(type, "screen|tmux") || *variable("TMUX"),
                           .true_colour = word_index(colours, strlen(colours), "truecolor|24bit") >= 0};
    /* A multiplexer, or an xterm, inherits the variables of whichever terminal started it. */
    abilities.sextants = !abilities.is_multiplexer && abilities.is_modern &&
                         (starts_with_any(type, WITH_SEXTANTS) ||
                          (strtol(variable("VTE_VERSION"), NULL, 10) >= 6000 && !*variable("XTERM_VERSION")));
    /* GNU screen passes on no 24-bit colours, unless it has been told to. */
    abilities.true_colour &= !*variable("STY");
    return abilities;
}

const char *abilities_questions(Abilities *abilities) {
    abilities->awaited = abilities->is_modern;
    /* tmux would take kitty's question for a title, and macOS's Terminal would print it. */
    if (abilities->is_multiplexer || strcmp(variable("TERM_PROGRAM"), "Apple_Terminal") == 0)
        return abilities->is_modern ? "\033[16t\033[c" : "";
    return abilities->is_modern ? KITTY_QUESTION COMMON_QUESTIONS : "";
}

void abilities_take_answer(Abilities *abilities, const char *answer) {
    enum { MOST_VALUES = 24, MOST_PIXELS = 16384 };
    int values[MOST_VALUES] = {0}, count = 0;
    if (answer[1] == '_')
        abilities->kitty = strstr(answer, ";OK") != NULL;
    if (answer[1] == 'P')
        abilities->sextants = strlen(answer) > 4 && starts_with_any(answer + 4, WITH_SEXTANTS);
    if (answer[1] != '[')
        return;
    const char *at = answer + 2 + (answer[2] == '?');
    for (char *end; count < MOST_VALUES && is_digit(*at); at = end + (*end == ';')) {
        const long value = strtol(at, &end, 10);
        values[count++] = (int)MIN(value, MOST_PIXELS);
    }
    for (int i = 1; *at == 'c' && i < count; i++)
        abilities->sixel |= values[i] == 4;
    abilities->awaited &= *at != 'c';
    if (*at == 't' && values[0] == 6) {
        abilities->cell_height = values[1];
        abilities->cell_width = values[2];
    } else if (*at == 'S' && values[0] == 2 && !values[1]) {
        abilities->most_width = values[2];
        abilities->most_height = values[3];
    }
}
