/* The glyph editor. It keeps no copy of the glyph: every change is written to CGRAM, and read from there. */
#ifndef LCDSIM_TUI_EDITOR_H
#define LCDSIM_TUI_EDITOR_H

#include "tui/screen.h"

typedef struct {
    int row, column;
    unsigned changes; /* that undo may take back */
    bool awaits_character;
    Label message;
} Editor;

void editor_draw(const Editor *editor, Screen *screen);
void editor_take(Editor *editor, Screen *screen, const Input *input);

#endif
