/* The firmware's parts and open inputs on the screen: their values, their keys to click, and the keyboard
 * during `play`. */
#include "tui/screen.h"

#include "base/words.h"
#include "view/setup.h"

/* A target's value is its part's index times CONTROLS, plus its key's index or one of the two turns. An open
 * input has an index from FIRST_OPEN on. */
enum { CONTROLS = 256, TURN_LEFT = CONTROLS - 2, TURN_RIGHT, FIRST_OPEN = 64, GAP = 3 };
enum { OPEN_PRESS, OPEN_FLIP, STEP_MV = 500 };

static bool view_open_input(const Console *console, size_t index, OpenInputView *input) {
    const Firmware *firmware = console_firmware(console);
    return firmware && firmware_view_open_input(firmware, index, console_machine(console), input);
}

static Label open_command(const Console *console, size_t index, int control) {
    OpenInputView input;
    if (!view_open_input(console, index, &input))
        return (Label){""};
    const int32_t mv = input.mv + (control == TURN_LEFT ? -STEP_MV : STEP_MV);
    return input.kind == OPEN_UART ? label_printf("serial %.0d", input.uart)
           : control == OPEN_PRESS ? label_printf("input %s press", input.name.s)
           : control == OPEN_FLIP
               ? open_input_command(&input)
               : label_printf("input %s %sV", input.name.s, label_milli(MAX(MIN(mv, SUPPLY_MV), 0)).s);
}

static bool has_knob(const PartView *view) {
    return word_index("knob", strlen("knob"), view->inputs) >= 0;
}

static Label key_command(const char *key) {
    return label_printf("key \"%.40s\"", key);
}

Label parts_command(const Console *console, uint64_t target) {
    const int control = (int)(target % CONTROLS);
    PartView view = {.inputs = ""};
    size_t knobs = 0;
    if (target / CONTROLS >= FIRST_OPEN)
        return open_command(console, target / CONTROLS - FIRST_OPEN, control);
    for (size_t i = 0; i <= target / CONTROLS && console_view_part(console, i, &view); i++)
        knobs += has_knob(&view);
    if (control < TURN_LEFT)
        return key_command(word_at(view.keys.s, control).s);
    return label_printf("input knob%s %s", knobs > 1 ? label_printf("%zu", knobs).s : "",
                        control == TURN_LEFT ? "-1" : "+1");
}

/* Where the next piece goes. With no screen, it only measures. */
typedef struct {
    Screen *screen;
    Area area;
    int line, column;
} Pen;

static Area put(Pen *pen, Style style, const char *words) {
    const int width = text_width(words);
    if (pen->column + width > pen->area.width) {
        pen->line++;
        pen->column = 0;
    }
    const Area spot = {pen->area.y + pen->line, pen->area.x + pen->column, pen->line < pen->area.height,
                       width};
    Text text = {0};
    text_put(&text, style, words);
    if (pen->screen && spot.height)
        paint_text(&text, spot, 0);
    text_free(&text);
    pen->column += width;
    return spot;
}

static void put_control(Pen *pen, size_t index, int control, const char *name) {
    const Area spot = put(pen, STYLE_BOLD, label_printf("[%.40s]", name).s);
    if (pen->screen)
        screen_add_target(pen->screen, spot, TARGET_PART, index * CONTROLS + (size_t)control);
}

/* The value comes last, so that the keys keep their places as it changes. */
static void put_part(Pen *pen, size_t index, const PartView *view) {
    enum { PRESSED_WIDTH = sizeof "+10 down" };
    put(pen, STYLE_DIM, label_printf("%s ", view->name.s).s);
    if (has_knob(view)) {
        put_control(pen, index, TURN_LEFT, "-");
        put_control(pen, index, TURN_RIGHT, "+");
    }
    for (int key = 0; word_at(view->keys.s, key).s[0]; key++) {
        pen->column += key && view->keys_in_row && key % view->keys_in_row == 0;
        put_control(pen, index, key, word_at(view->keys.s, key).s);
    }
    const bool has_controls = view->keys.s[0] || has_knob(view);
    put(pen, STYLE_ACCENT,
        has_controls ? label_printf(" %-*s", has_knob(view) ? PRESSED_WIDTH - 1 : (int)sizeof "5 down" - 1,
                                    view->value.s)
                           .s
                     : view->value.s);
}

/* Its value keeps one width, as a part's does. */
static void put_open_input(Pen *pen, size_t index, const OpenInputView *input) {
    const Label value = open_input_value(input);
    put(pen, STYLE_DIM, index ? "" : "inputs ");
    if (input->kind == OPEN_ANALOG) {
        put(pen, STYLE_DIM, label_printf("%s ", input->name.s).s);
        put_control(pen, FIRST_OPEN + index, TURN_LEFT, "-");
        put_control(pen, FIRST_OPEN + index, TURN_RIGHT, "+");
        put(pen, STYLE_ACCENT, label_printf(" %-5s", value.s).s);
        return;
    }
    put_control(pen, FIRST_OPEN + index, OPEN_PRESS, input->name.s);
    if (input->kind == OPEN_UART)
        return;
    const Area spot = put(pen, STYLE_ACCENT, label_printf(" %-4s", value.s).s);
    if (pen->screen)
        screen_add_target(pen->screen, spot, TARGET_PART, (FIRST_OPEN + index) * CONTROLS + OPEN_FLIP);
}

/* The parts come first, and then the open inputs. False past the last. */
static bool put_item(Pen *pen, const Console *console, size_t index) {
    PartView view;
    OpenInputView input;
    size_t parts = 0;
    while (parts <= index && console_view_part(console, parts, &view))
        parts++;
    if (parts > index)
        put_part(pen, index, &view);
    else if (view_open_input(console, index - parts, &input))
        put_open_input(pen, index - parts, &input);
    else
        return false;
    return true;
}

void parts_draw(Screen *screen, Area *area, int most_lines) {
    Pen pen = {screen, {area->y, area->x, most_lines, area->width}, 0, 0};
    size_t index = 0;
    for (Pen trial = {NULL, pen.area, 0, 0}; put_item(&trial, &screen->console, index); index++) {
        if (trial.line && pen.column)
            pen = (Pen){screen, pen.area, pen.line + 1, 0};
        put_item(&pen, &screen->console, index);
        pen.column += GAP;
        trial = (Pen){NULL, pen.area, 0, pen.column};
    }
    const int used = index ? MIN(pen.line + 1, MAX(most_lines, 0)) : 0;
    area->y += used;
    area->height -= used;
}

/* The first key that has one of these names, with | between them; or that starts with a capital or a sign. */
static Label find_key(const Console *console, const char *names, char initial) {
    PartView view;
    for (int exact = 1; exact >= 0; exact--)
        for (size_t i = 0; console_view_part(console, i, &view); i++)
            for (int key = 0; word_at(view.keys.s, key).s[0]; key++) {
                const Label name = word_at(view.keys.s, key);
                if (exact ? word_index(name.s, strlen(name.s), names) >= 0
                          : initial && lower(name.s[0]) == lower(initial))
                    return key_command(name.s);
            }
    return (Label){""};
}

static bool has_any_knob(const Console *console) {
    PartView view;
    for (size_t i = 0; console_view_part(console, i, &view); i++)
        if (has_knob(&view))
            return true;
    return false;
}

/* No command starts with a capital, a digit or a sign that a keypad has, so commands can be typed as ever. */
Label parts_key_command(const Console *console, const Input *key) {
    static const struct {
        const char *keys, *names, *turn;
    } named[] = {{KEYS_LEFT, "left", "-1"},
                 {KEYS_RIGHT, "right", "+1"},
                 {KEYS_UP, "up", NULL},
                 {KEYS_DOWN, "down", NULL},
                 {" ", "select|knob|ok|enter", NULL}};
    const Firmware *firmware = console_firmware(console);
    const char c = key->bytes.s[0];
    for (size_t i = 0; firmware && i < COUNT_OF(named); i++) {
        if (!input_is(key, named[i].keys))
            continue;
        const Label own = find_key(console, named[i].names, 0);
        if (own.s[0])
            return own;
        if (named[i].turn && has_any_knob(console))
            return label_printf("input knob %s", named[i].turn);
        return firmware_has_keypad(firmware) ? label_printf("key %s", word_at(named[i].names, 0).s)
                                             : (Label){""};
    }
    const bool is_free = key->length == 1 && c > ' ' && c <= '~' && c != '|' && (c < 'a' || c > 'z');
    return is_free ? find_key(console, key->bytes.s, c) : (Label){""};
}

static bool works_program(const Console *console, Label bytes) {
    return parts_key_command(console, &(Input){.kind = INPUT_KEY, .bytes = bytes, .length = strlen(bytes.s)})
        .s[0];
}

static bool character_works(const Console *console, int c) {
    return works_program(console, label_printf("%c", c));
}

void parts_render_play_keys(Text *text, const Console *console) {
    static const char *const named[][2] = {
        {KEYS_LEFT, "←"}, {KEYS_RIGHT, "→"}, {KEYS_UP, "↑"}, {KEYS_DOWN, "↓"}, {" ", "Space"}};
    Buffer keys = {0};
    for (size_t i = 0; i < COUNT_OF(named); i++)
        if (works_program(console, word_at(named[i][0], 0)))
            buffer_printf(&keys, " %s", named[i][1]);
    for (int c = '!'; c <= '~'; c++) {
        const int first = c;
        if (!character_works(console, c))
            continue;
        while (c < '~' && character_works(console, c + 1))
            c++;
        buffer_printf(&keys, c == first ? " %c" : c == first + 1 ? " %c %c" : " %c-%c", first, c);
    }
    text_put(text, STYLE_DIM, "Playing.  ");
    text_put(text, STYLE_BOLD, "Ctrl-C");
    text_put(text, STYLE_DIM, " stops.");
    if (keys.length) {
        text_put(text, STYLE_DIM, "  The program's keys:");
        text_put(text, STYLE_BOLD, keys.data);
    } else if (console_firmware(console) && !console->settings.presents) {
        text_put(text, STYLE_DIM, "  `input` and `serial` work the program.");
    }
    buffer_free(&keys);
}
