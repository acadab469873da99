#include "tui/editor.h"

#include "base/utf8.h"
#include "base/words.h"

enum { GRID_WIDTH = 32, EDITOR_LINES = 15, DOT_WIDTH = 4 };

static void render_grid(Text *text, const Editor *editor, const uint8_t *rows, int count) {
    for (int row = 0; row < count; row++) {
        text_put(text, STYLE_PLAIN, " ");
        for (int column = 0; column < GLASS_CELL_WIDTH; column++) {
            const bool here = row == editor->row && column == editor->column;
            const bool lit = rows[row] >> (GLASS_CELL_WIDTH - 1 - column) & 1;
            text_put(text, STYLE_WARNING, here ? "[" : " ");
            text_put(text, lit ? STYLE_BOLD : STYLE_DIM, lit ? "██" : "··");
            text_put(text, STYLE_WARNING, here ? "]" : " ");
        }
        text_printf(text, STYLE_DIM, "  %02X\n", rows[row]);
    }
}

static void render_help(Text *text) {
    static const char *const keys[][2] = {{"arrows, h j k l", "move"},
                                          {"space, a click", "switch the dot"},
                                          {"Shift-arrows, H J K L", "shift the glyph"},
                                          {"i, c", "invert, clear"},
                                          {"r", "start from a ROM character"},
                                          {"p", "put it on the glass, at AC"},
                                          {"u", "undo"},
                                          {"Enter, q, Esc", "leave"}};
    for (size_t i = 0; i < COUNT_OF(keys); i++) {
        text_printf(text, STYLE_ACCENT, "%-22s", keys[i][0]);
        text_printf(text, STYLE_PLAIN, "%s\n", keys[i][1]);
    }
}

static bool is_on_glass(const Console *console) {
    const Board *board = &console_machine(console)->board;
    return glass_shows(board, &(uint8_t){(uint8_t)console->display.edit_slot}, 1) ||
           glass_shows(board, &(uint8_t){(uint8_t)(console->display.edit_slot + 8)}, 1);
}

void editor_draw(const Editor *editor, Screen *screen) {
    const Console *console = &screen->console;
    const Area whole = paint_area();
    uint8_t rows[GLASS_MAX_CELL_HEIGHT];
    const int count = console_read_glyph(console, console->display.edit_slot, rows);
    Text left = {0}, help = {0}, below = {0};
    screen_clear(screen);
    /* Under a tall glass, the editor covers its last lines. */
    const int drawn = screen_draw_top(screen, EDITOR_LINES);
    const int top = MAX(MIN(drawn, whole.height - count - 5), 0);
    paint_erase((Area){top, 0, whole.height - top, whole.width});
    text_put(&left, STYLE_DIM, "─ ");
    text_printf(&left, STYLE_BOLD, "Glyph %d ", console->display.edit_slot);
    text_repeat(&left, STYLE_DIM, "─", whole.width);
    text_newline(&left);
    render_grid(&left, editor, rows, count);
    text_newline(&left);
    console_describe_glyph(console, &below, console->display.edit_slot);
    text_put(&below, STYLE_WARNING,
             editor->message.s[0] || is_on_glass(console)
                 ? editor->message.s
                 : "This glyph is not on the glass: p puts it there.");
    text_wrap(&left, &below, whole.width);
    render_help(&help);
    screen_add_target(screen, (Area){top + 1, 1, count, DOT_WIDTH * GLASS_CELL_WIDTH}, TARGET_GRID, 0);
    paint_text(&left, (Area){top, 0, whole.height - top, whole.width}, 0);
    paint_text(&help, (Area){top + 1, GRID_WIDTH, count, whole.width - GRID_WIDTH}, 0);
    text_free(&left);
    text_free(&help);
    text_free(&below);
    paint_show(-1, 0);
}

/* Arrows as the letters that do the same. */
static char key_letter(const char *key) {
    const size_t length = strlen(key);
    const char last = key[length - 1];
    if (length == 1)
        return last;
    if (key[0] != '\033' || length < 3 || last < 'A' || last > 'D')
        return '\0';
    const char *letters = length > 3 ? "KJLH" : "kjlh";
    return letters[last - 'A'];
}

static void change_rows(char letter, const Editor *editor, const uint8_t *old, uint8_t *rows, int count) {
    for (int row = 0; row < count; row++) {
        unsigned dots = old[letter == 'K'   ? (row + 1) % count
                            : letter == 'J' ? (row + count - 1) % count
                                            : row];
        if (letter == 'H' || letter == 'L')
            dots = letter == 'H' ? dots << 1 | dots >> 4 : dots >> 1 | dots << 4;
        else if (letter == 'i' || letter == 'c')
            dots = letter == 'i' ? ~dots : 0;
        else if (letter == ' ' && row == editor->row)
            dots ^= 1U << (GLASS_CELL_WIDTH - 1 - editor->column);
        rows[row] = dots & 0x1F;
    }
}

static void copy_from_rom(Editor *editor, const Rom *rom, const char *key, uint8_t *rows, int count) {
    uint8_t codes[ROM_MAX_SPELLING];
    if (!rom_spell(rom, utf8_next(&key, key + strlen(key)), codes)) {
        editor->message = label_printf("The ROM has no such character.");
        return;
    }
    for (int row = 0; row < count; row++)
        rows[row] = row < ROM_ROWS ? rom->dots[codes[0]][row] : 0;
}

static void act(Editor *editor, Console *console, char letter, int count) {

    editor->row = (editor->row + (letter == 'j') + (letter == 'k') * (count - 1)) % MAX(count, 1);
    editor->column =
        (editor->column + (letter == 'l') + (letter == 'h') * (GLASS_CELL_WIDTH - 1)) % GLASS_CELL_WIDTH;
    editor->awaits_character = letter == 'r';
    if (letter == 'r') {
        editor->message = label_printf("Type the character to start from.");
    } else if (letter == 'u' && !editor->changes) {
        editor->message = label_printf("There is nothing to undo.");
    } else if (letter == 'u') {
        editor->changes--;
        console_line(console, ORIGIN_KEYBOARD, "back");
        timeline_forget_future(&console->debugger.timeline);
    } else if (letter == 'p') {
        editor->changes++;
        console_place_glyph(console, console->display.edit_slot);
    } else if (letter == '\r' || letter == '\n' || letter == 'q' || letter == '\033' || letter == '\004') {
        console_leave_editor(console);
        *editor = (Editor){0};
    }
}

void editor_take(Editor *editor, Screen *screen, const Input *input) {
    Console *console = &screen->console;
    const Target *target = input->kind == INPUT_CLICK ? screen_target(screen, input->y, input->x) : NULL;
    const bool clicked = target && target->kind == TARGET_GRID;
    const Label key = clicked ? (Label){" "} : input->bytes;
    uint8_t old[GLASS_MAX_CELL_HEIGHT], rows[GLASS_MAX_CELL_HEIGHT];
    const int slot = console->display.edit_slot, count = console_read_glyph(console, slot, old);
    if (clicked) {
        editor->row = input->y - target->area.y;
        editor->column = (input->x - target->area.x) / DOT_WIDTH;
        editor->awaits_character = false;
    } else if (input->kind != INPUT_KEY || !key.s[0]) {
        return;
    }
    const char letter = editor->awaits_character ? '\0' : key_letter(key.s);
    editor->message = (Label){""};
    change_rows(letter, editor, old, rows, count);
    if (editor->awaits_character)
        copy_from_rom(editor, console_machine(console)->board.hardware.rom, key.s, rows, count);
    if (memcmp(old, rows, (size_t)count) != 0) {
        editor->changes++;
        console_write_glyph(console, slot, rows, count);
    }
    act(editor, console, letter, count);
}
