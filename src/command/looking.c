/* The commands that inspect. None touches the machine. */
#include "command/handlers.h"

#include "base/words.h"
#include "view/describe.h"
#include "view/setup.h"
#include "view/views.h"

typedef enum {
    SHOW_REGS,
    SHOW_DDRAM,
    SHOW_CGRAM,
    SHOW_SCREEN,
    SHOW_DOTS,
    SHOW_FONT,
    SHOW_MAP,
    SHOW_BUS,
    SHOW_DIAGS,
    SHOW_SERIAL,
    SHOW_SETUP,
    SHOW_CATALOGUE
} Show;

enum { MOST_HISTORY = 100000, SHOWN_SERIAL_LINES = 200 };

static void show_each_unit(Console *console, void (*view)(Text *, const Machine *, int, int)) {
    const Machine *machine = console_machine(console);
    const int units = machine->board.hardware.module.units;
    for (int unit = 0; unit < units; unit++) {
        if (units > 1)
            text_printf(&console->reply, STYLE_BOLD, "Controller %d, rows %d and %d:\n", unit + 1,
                        2 * unit + 1, 2 * unit + 2);
        view(&console->reply, machine, unit, console->display.width);
    }
}

static void show_glass(Console *console, DotStyle style) {
    const Board *board = &console_machine(console)->board;
    GlassLayout layout;
    dots_layout(&board->hardware.module, style, (Repertoire){.unicode = true},
                console->settings.interactive ? console->display.width : INT16_MAX, INT16_MAX, &layout);
    dots_draw(&console->reply, board, &layout, false);
}

void console_show_glass(Console *console) {
    show_glass(console, console->settings.style == DOTS_AUTO ? DOTS_TEXT : console->settings.style);
    console_flush(console);
}

static bool show(Console *console, Lexer *lexer, Show what) {
    const Board *board = &console_machine(console)->board;
    const DotStyle style = console->settings.style;
    if (!lexer_finish(lexer) ||
        ((what == SHOW_SERIAL || what == SHOW_SETUP) && !firmware_is_needed(console, lexer)))
        return false;
    if (what == SHOW_REGS)
        show_each_unit(console, view_registers);
    else if (what == SHOW_DDRAM || what == SHOW_CGRAM)
        show_each_unit(console, what == SHOW_DDRAM ? view_ddram : view_cgram);
    else if (what == SHOW_SCREEN)
        show_glass(console, DOTS_TEXT);
    else if (what == SHOW_DOTS)
        show_glass(console, style == DOTS_TEXT || style == DOTS_AUTO ? DOTS_ASCII : style);
    else if (what == SHOW_FONT)
        view_font(&console->reply, board->hardware.rom, console->display.repertoire, 0,
                  console->display.width);
    else if (what == SHOW_MAP)
        view_map(&console->reply, board, console->display.width);
    else if (what == SHOW_BUS)
        view_bus(&console->reply, &console->debugger.timeline, console->display.width);
    else if (what == SHOW_DIAGS)
        show_diags(console);
    else if (what == SHOW_SETUP)
        view_setup(&console->reply, console_firmware(console), console_machine(console));
    else if (what == SHOW_SERIAL)
        console_show_serial(console, &console->reply, SHOWN_SERIAL_LINES,
                            console->settings.interactive ? console->display.width : INT16_MAX);
    else
        console_catalogue(&console->reply, console->commands, (int)(what - SHOW_CATALOGUE));
    return true;
}

bool run_show(Console *console, Lexer *lexer) {
    int what;
    return lexer_choice(lexer, SHOW_NAMES, &what) && show(console, lexer, (Show)what);
}

bool run_ddram(Console *console, Lexer *lexer) {
    return show(console, lexer, SHOW_DDRAM);
}

bool run_cgram(Console *console, Lexer *lexer) {
    return show(console, lexer, SHOW_CGRAM);
}

bool run_ac(Console *console, Lexer *lexer) {
    const Board *board = &console_machine(console)->board;
    const int units = board->hardware.module.units;
    if (!lexer_finish(lexer))
        return false;
    for (int unit = 0; unit < units; unit++)
        REPLY(console, "%sAC %02X  %s\n", units > 1 ? label_printf("E%d: ", unit + 1).s : "",
              board->units[unit].reg.ac, describe_ac(board, unit).s);
    return true;
}

bool run_wire(Console *console, Lexer *lexer) {
    describe_wires(&console->reply, console_machine(console));
    return lexer_finish(lexer);
}

bool run_list(Console *console, Lexer *lexer) {
    const Program *program = console_program(console);
    Window window = {.before = 4, .count = 12, .frame = console_listed_frame(console)};
    uint64_t line = 0;
    if (!console_has_file(console))
        return FAIL(lexer->error, "nothing is loaded. `show scripts` lists what `load` can open by name.");
    if (console->tutorial.on)
        return FAIL(lexer->error, "that would give the answers away. `history` lists what has been sent.");
    if (!lexer_done(lexer) && program->source.has_calls &&
        (frame_has_text(window.frame) || !is_digit(*lexer->start)))
        return source_list(console, lexer, window);
    if (!lexer_done(lexer) && (!program->source.goes_by_transfers || program->source.has_calls) &&
        !lexer_count(lexer, "a line", 1, program->source.has_calls ? UINT32_MAX : program->lines, &line))
        return false;
    if (program->source.goes_by_transfers && !take_transfer(console, lexer, &window.transfer))
        return false;
    window.first_line = line ? (uint32_t)MAX(line, 5) - 4 : 0;
    if (!lexer_finish(lexer))
        return false;
    view_listing(&console->reply, &console->debugger.timeline, &console->debugger.breakpoints, window);
    return true;
}

bool run_history(Console *console, Lexer *lexer) {
    uint64_t count = 10;
    if ((!lexer_done(lexer) && !lexer_count(lexer, "a count", 1, MOST_HISTORY, &count)) ||
        !lexer_finish(lexer))
        return false;
    view_history(&console->reply, &console->debugger.timeline, count);
    return true;
}

/* Takes the one word of a command that sets something. */
static bool take_setting(Lexer *lexer, const char *words, int *setting) {
    int index;
    if (!lexer_choice(lexer, words, &index) || !lexer_finish(lexer))
        return false;
    *setting = index;
    return true;
}

bool run_view(Console *console, Lexer *lexer) {
    int view = (int)console->display.view;
    if (!lexer_choice(lexer, VIEW_NAMES, &view) ||
        (view == VIEW_FONT && !lexer_done(lexer) && !lexer_byte(lexer, &console->display.font_code)) ||
        (view == VIEW_SERIAL && !firmware_is_needed(console, lexer)) || !lexer_finish(lexer))
        return false;
    console->display.view = (View)view;
    console->display.view_chosen = true;
    return true;
}

bool run_present(Console *console, Lexer *lexer) {
    if (!console_has_file(console) && !console_machine(console)->pulses)
        return FAIL(lexer->error, "there is nothing to present yet. Try `load sharp-table14` first.");
    return console->settings.presents = lexer_finish(lexer);
}

bool run_mouse(Console *console, Lexer *lexer) {
    int off = console->settings.no_mouse;
    const bool good = take_setting(lexer, "on|off", &off);
    console->settings.no_mouse = off;
    return good;
}

bool run_style(Console *console, Lexer *lexer) {
    int style = (int)console->settings.style;
    const bool good = take_setting(lexer, DOT_STYLE_NAMES, &style);
    console->settings.style = (DotStyle)style;
    if (!good || style != DOTS_PIXELS || !console->settings.interactive)
        return good;
    if (!console->display.has_pictures)
        text_put(&console->reply, STYLE_NOTE,
                 "This terminal has not said that it can draw pictures (sixel or kitty's), so the dots stay "
                 "characters.\n");
    else if (console->display.is_multiplexed)
        text_put(&console->reply, STYLE_NOTE,
                 "tmux cannot tell whether your terminal draws pictures. If the glass is gone, type `style "
                 "braille`.\n");
    return true;
}

bool run_colour(Console *console, Lexer *lexer) {
    return take_setting(lexer, PALETTE_NAMES, &console->settings.palette);
}
