#include "tui/screen.h"

#include "base/words.h"
#include "tui/prompt.h"
#include "view/views.h"

enum {
    BOTTOM_LINES = 2,  /* the prompt and the keys */
    WANTED_BELOW = 13, /* a view, the script, the log and those two */
    FEWEST_BELOW = 3,
    FEWEST_LOG = 4,
    WIDE_FROM = 150, /* columns, for the views to stand beside the log */
    VIEWS_WIDTH = 76,
    REGISTER_LINES = 7, /* in a column */
};

static void paint_and_clear(Text *text, Area area) {
    terminal_paint(text, area, 0);
    text_clear(text);
}

/* While there is long output to read, a glass that fills the terminal gives way to its text. */
static GlassLayout choose_glass(const Screen *screen, int width, int height, int spare) {
    const Console *console = &screen->console;
    const Module *module = &console_machine(console)->board.hardware.module;
    const GlassLayout layout =
        dots_choose(module, console->settings.style, terminal_is_unicode(), width, height, spare);
    const bool crowds = screen->log_is_large && height - layout.height < FEWEST_LOG;
    return crowds ? dots_choose(module, DOTS_TEXT, true, width, height, spare) : layout;
}

int screen_draw_top(const Screen *screen, int spare) {
    const Console *console = &screen->console;
    const Machine *machine = console_machine(console);
    const Area whole = terminal_area();
    const int unit = machine_unit(machine), height = whole.height - FEWEST_BELOW;
    Text glass = {0}, registers = {0};
    view_registers(&registers, machine, unit, whole.width);
    /* Two lines unless the terminal is narrow, so that nothing jumps as values change. */
    const int under = MAX(text_line_count(&registers), whole.width >= WIDE_FROM ? 1 : 2);
    GlassLayout layout = choose_glass(screen, whole.width, height, spare - FEWEST_BELOW);
    const bool beside = layout.width + 1 + VIEW_REGISTERS_WIDTH <= whole.width && height >= REGISTER_LINES;
    if (beside) {
        text_clear(&registers);
        view_registers(&registers, machine, unit, VIEW_REGISTERS_WIDTH);
    } else {
        layout = choose_glass(screen, whole.width, height - under, spare - FEWEST_BELOW);
    }
    terminal_set_glass(console_palette(console), machine->board.backlight && machine->board.powered);
    dots_draw(&glass, &machine->board, &layout, (GlassLook){screen->blink_dark, terminal_is_coloured()});
    terminal_paint(&glass, whole, 0);
    terminal_paint(&registers,
                   beside ? (Area){0, layout.width + 1, REGISTER_LINES, VIEW_REGISTERS_WIDTH}
                          : (Area){layout.height, 0, under, whole.width},
                   0);
    text_free(&glass);
    text_free(&registers);
    return beside ? MAX(layout.height, REGISTER_LINES) : layout.height + under;
}

/* Fills the rest of a heading's line, and takes that line from the area. */
static void draw_heading(Text *heading, const char *right, Area *area) {
    text_repeat(heading, STYLE_DIM, "─",
                area->width - text_width(buffer_string(&heading->bytes)) - text_width(right) - 1);
    text_put(heading, STYLE_WARNING, right);
    text_put(heading, STYLE_DIM, "─");
    terminal_paint(heading, (Area){area->y, area->x, MIN(area->height, 1), area->width}, 0);
    text_free(heading);
    area->y++;
    area->height--;
}

static void draw_title(const char *title, const char *right, Area *area) {
    Text heading = {0};
    text_put(&heading, STYLE_DIM, "─ ");
    text_printf(&heading, STYLE_BOLD, "%s ", title);
    draw_heading(&heading, right, area);
}

static void render_view(const Console *console, View view, int width, Text *text) {
    const Machine *machine = console_machine(console);
    if (view == VIEW_DDRAM)
        view_ddram(text, machine, machine_unit(machine), width);
    else if (view == VIEW_CGRAM)
        view_cgram(text, machine, machine_unit(machine), width);
    else if (view == VIEW_BUS)
        view_bus(text, &console->debugger.timeline, width);
    else if (view == VIEW_FONT)
        view_font(text, machine->board.hardware.rom, width);
    else
        view_map(text, &machine->board, width);
}

/* Draws a view if `room` lines hold its heading and at least `fewest` more, and takes them from the area. */
static void draw_view(const Console *console, View view, Area *area, int room, bool with_tabs) {
    static const char titles[] = "DDRAM|CGRAM|Bus|Font|Map";
    Text text = {0}, heading = {0};
    render_view(console, view, area->width, &text);
    const int lines = text_line_count(&text), shown = MIN(lines, room - 1);
    if (shown == lines || (with_tabs && shown >= 2)) {
        for (View each = 0; each < VIEW_COUNT; each++)
            if (with_tabs || each == view) {
                text_put(&heading, STYLE_DIM, "─");
                text_printf(&heading, each == view ? STYLE_BOLD : STYLE_DIM,
                            each == view && with_tabs ? "[%s]" : " %s ", word_at(titles, (int)each).s);
            }
        text_put(&heading, STYLE_DIM, with_tabs ? "─ F2 " : "");
        draw_heading(
            &heading,
            shown < lines ? label_printf(" `show %s` has it all ", word_at(VIEW_NAMES, (int)view).s).s : "",
            area);
        terminal_paint(&text, (Area){area->y, area->x, shown, area->width}, 0);
        area->y += shown;
        area->height -= shown;
    }
    text_free(&text);
}

static bool has_listing(const Console *console) {
    return console->loaded.length && !console->tutorial.on;
}

static void draw_listing(const Console *console, Area *area, int lines) {
    Text text = {0};
    if (lines < 1 || !has_listing(console))
        return;
    const char *name = buffer_string(&console->loaded_name), *slash = strrchr(name, '/');
    draw_title(slash ? slash + 1 : name,
               console->following ? " following "
               : console->playing ? " playing "
                                  : "",
               area);
    view_listing(&text, &console->debugger.timeline, &console->debugger.breakpoints,
                 (Window){.before = lines / 3, .count = lines});
    terminal_paint(&text, (Area){area->y, area->x, lines, area->width}, 0);
    area->y += lines;
    area->height -= lines;
    text_free(&text);
}

/* The lines from an entry to the end, counted until there are `enough`. */
static int count_lines(const Screen *screen, uint64_t from, int enough, int width) {
    Text text = {0};
    log_render(&screen->log, from, enough, width, &text);
    const int lines = text_line_count(&text);
    text_free(&text);
    return lines;
}

static void draw_log(Screen *screen, Area area) {
    Text text = {0};
    const bool titled = area.height > 2;
    screen->page = MAX(area.height - titled, 1);
    log_render(&screen->log, 0, screen->page + screen->scroll + 1, area.width, &text);
    const int lines = text_line_count(&text);
    screen->scroll = MAX(MIN(screen->scroll, lines - screen->page), 0);
    const Label more = screen->scroll ? label_printf(" ↓ %d more line%s: PgDn ", screen->scroll,
                                                     plural((uint64_t)screen->scroll))
                                      : (Label){""};
    if (titled)
        draw_title(screen->console.tutorial.on ? "Tutorial" : "Log", more.s, &area);
    terminal_paint(&text, area, MAX(lines - screen->page - screen->scroll, 0));
    text_free(&text);
}

/* Draws the views and the listing, and returns what is left for the log. */
static Area draw_panes(const Screen *screen, Area area) {
    const Console *console = &screen->console;
    if (area.width >= WIDE_FROM) {
        Area left = {area.y, 0, area.height, VIEWS_WIDTH};
        for (int i = 0; i < VIEW_COUNT; i++)
            draw_view(console, (View)(((int)console->view + i) % VIEW_COUNT), &left, left.height, i == 0);
        area.x = VIEWS_WIDTH + 2;
        area.width -= area.x;
    } else if (!screen->log_is_large) {
        /* When room is short, the listing comes before the view that is only there by default. */
        const int listing = has_listing(console) && !console->view_chosen ? 2 : 0;
        draw_view(console, console->view, &area, area.height - FEWEST_LOG - listing, true);
    }
    if (!screen->log_is_large && area.height >= FEWEST_LOG + 2)
        draw_listing(console, &area, MAX((area.height - 1) * 2 / 5, 1) - (area.height < 8));
    return area;
}

int screen_log_width(void) {
    const int width = terminal_area().width;
    return width >= WIDE_FROM ? width - VIEWS_WIDTH - 2 : width;
}

/* Draws all that is above the log, and returns what is left of the lines before `bottom`. */
static Area draw_above_log(const Screen *screen, int bottom) {
    terminal_erase(terminal_area());
    const int top = screen_draw_top(screen, WANTED_BELOW);
    return draw_panes(screen, (Area){top, 0, MAX(bottom - top, 0), terminal_area().width});
}

/* Output that is for reading must not scroll past: the log grows, and then starts at the output's top. */
static Area make_room(Screen *screen, int bottom, Area log) {
    const bool prose = log_fresh_is_prose(&screen->log);
    const int fresh = count_lines(screen, screen->log.fresh, prose ? INT32_MAX : bottom, log.width);
    /* Among transfers, it is a diagnostic near the end that is for reading. */
    const int problem = count_lines(screen, screen->problem, bottom, log.width);
    const int to_read = prose || screen->console.tutorial.on ? fresh : problem < bottom / 2 ? problem : 0;
    screen->fit_fresh = false;
    if (to_read < MAX(log.height, 3))
        return log;
    screen->log_is_large = true;
    log = draw_above_log(screen, bottom);
    screen->scroll = prose ? MAX(fresh - (log.height - 1), 0) : 0;
    return log;
}

static void render_keys(Text *text, const Console *console, int width) {
    static const char *const usual[] = {"F1 help", "F2 view",  "F5 run",   "F6 next", "F7 back",
                                        "F8 step", "F9 break", "PgUp log", "^D quit", NULL};
    static const char *const lesson[] = {"hint if stuck", "solution", "back undoes", "F1 help",
                                         "F2 view",       "PgUp log", "^D quit",     NULL};
    int used = 0;
    for (const char *const *key = console->tutorial.on ? lesson : usual;
         *key && (used += (int)strlen(*key) + 2) <= width + 2; key++) {
        const size_t name = strcspn(*key, " ");
        text_add(text, STYLE_BOLD, *key, name);
        text_printf(text, STYLE_DIM, "%s  ", *key + name);
    }
}

void screen_draw(Screen *screen) {
    Console *console = &screen->console;
    const Area whole = terminal_area();
    const int prompt_y = MAX(whole.height - (whole.height > 8 ? BOTTOM_LINES : 1), 0);
    Text text = {0};
    Area log = draw_above_log(screen, prompt_y);
    if (screen->fit_fresh)
        log = make_room(screen, prompt_y, log);
    /* A glass that fills the terminal leaves the log the line of keys. */
    const bool squeezed = log.height < 3 && prompt_y < whole.height - 1;
    log.height += squeezed;
    draw_log(screen, log);
    terminal_erase((Area){prompt_y + squeezed, 0, BOTTOM_LINES, whole.width});
    prompt_set(console_prompt(console));
    const int column = prompt_render(&text, whole.width);
    paint_and_clear(&text, (Area){prompt_y + squeezed, 0, 1, whole.width});
    console_preview(console, prompt_line(), &text);
    if (!text.bytes.length)
        render_keys(&text, console, whole.width);
    paint_and_clear(&text, (Area){prompt_y + squeezed + 1, 0, 1, whole.width});
    text_free(&text);
    terminal_show(prompt_y + squeezed, column);
}

void screen_draw_status(const char *status) {
    const Area whole = terminal_area(), line = {whole.height - 1, 0, 1, whole.width};
    Text text = {0};
    text_put(&text, STYLE_WARNING, status);
    terminal_erase(line);
    terminal_paint(&text, line, 0);
    text_free(&text);
    terminal_show(-1, 0);
}
