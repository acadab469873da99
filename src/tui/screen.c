#include "tui/screen.h"

#include "base/words.h"
#include "tui/prompt.h"
#include "tui/terminal.h"

enum {
    BOTTOM_LINES = 2,  /* the prompt and the keys */
    WANTED_BELOW = 12, /* a view, the script, the log and those two */
    FOR_LESSON = 4,    /* more than that */
    FOR_SOURCE = 7,
    LEAD_LINES = 2,
};

static void paint_and_clear(Text *text, Area area) {
    paint_text(text, area, 0);
    text_clear(text);
}

void screen_clear(Screen *screen) {
    const Machine *machine = console_machine(&screen->console);
    const Record *last = &machine->last;
    paint_clear();
    screen->targets.length = 0;
    screen->console.display.repertoire = paint_repertoire();
    screen->console.display.has_pictures = paint_has_pictures(true);
    screen->console.display.is_multiplexed = terminal_abilities()->is_multiplexer;
    if (machine->ticks == screen->shown.ticks && screen->shown.board.hardware.rom)
        return;
    /* The switches follow a script's pulses, or the past's. */
    if (machine->pulses != screen->shown.pulses && machine->pulses)
        screen->switches.levels = last->sent & (PIN_RS | PIN_RW |
                                                (last->sent & PIN_RW ? 0
                                                 : last->wires == 4  ? PIN_DB_HIGH
                                                                     : PIN_DB));
    screen->before = screen->shown.board.hardware.rom && machine->pulses ? screen->shown : *machine;
    screen->before.board.hardware = machine->board.hardware;
    screen->shown = *machine;
}

void screen_add_target(Screen *screen, Area area, TargetKind kind, uint64_t value) {
    buffer_add(&screen->targets, &(Target){area, kind, value}, sizeof(Target));
}

const Target *screen_target(const Screen *screen, int y, int x) {
    for (size_t i = BUFFER_COUNT(&screen->targets, Target); i--;)
        if (area_holds(BUFFER_ITEMS(&screen->targets, Target)[i].area, y, x))
            return &BUFFER_ITEMS(&screen->targets, Target)[i];
    return NULL;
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
        screen_draw_title(screen->console.tutorial.on ? "Tutorial" : "Log", more.s, &area);
    paint_text(&text, area, MAX(lines - screen->page - screen->scroll, 0));
    text_free(&text);
}

int screen_log_width(void) {
    const int width = paint_area().width;
    return width >= WIDE_FROM ? width - VIEWS_WIDTH - 2 : width;
}

/* Draws all that is above the log, and returns what is left of the lines before `bottom`. */
static Area draw_above_log(Screen *screen, int bottom) {
    screen_clear(screen);
    const Frame *source = console_listed_frame(&screen->console);
    const int top = screen_draw_top(screen, WANTED_BELOW + (screen->console.tutorial.on ? FOR_LESSON
                                                            : frame_has_text(source)    ? FOR_SOURCE
                                                                                        : 0));
    return screen_draw_panes(screen, (Area){top, 0, MAX(bottom - top, 0), paint_area().width});
}

/* Output that is for reading must not scroll past: the log grows, and then starts at the output's top. */
static Area make_room(Screen *screen, int bottom, Area log) {
    const bool prose = log_fresh_is_prose(&screen->log);
    const int fresh = count_lines(screen, screen->log.fresh, prose ? INT32_MAX : bottom, log.width);
    /* Among transfers, it is a diagnostic near the end that is for reading. */
    const int problem = count_lines(screen, screen->problem, bottom, log.width);
    const int to_read = prose || screen->console.tutorial.on ? fresh : problem < bottom * 2 / 3 ? problem : 0;
    screen->fit_fresh = false;
    if (to_read < MAX(log.height, 3))
        return log;
    /* With its title, and the lines that lead up to a diagnostic. */
    screen->log_wants = MIN(fresh, to_read + LEAD_LINES) + 1;
    log = draw_above_log(screen, bottom);
    if (screen->log_wants <= log.height)
        return log;
    screen->log_is_large = true;
    log = draw_above_log(screen, bottom);
    screen->scroll = prose ? MAX(fresh - (log.height - 1), 0) : 0;
    return log;
}

static void render_keys(Text *text, const Screen *screen, int width) {
    const Console *console = &screen->console;
    static const char *const usual[] = {"F1 help", "F2 view",  "F5 continue", "F6 next",  "F7 back",
                                        "F8 step", "F9 break", "^D quit",     "PgUp log", NULL};
    static const char *const lesson[] = {"hint if stuck", "solution", "skip",     "back", "F1 help",
                                         "F2 view",       "^D quit",  "PgUp log", NULL};
    const char *enter = screen_enter_pulses(screen) ? "pulses E" : console_enter_in_lesson(console).meaning;
    int used = 0;
    if (console->playback.playing) {
        parts_render_play_keys(text, console);
        return;
    }
    if (console->tutorial.on) {
        text_put(text, STYLE_BOLD, "Enter");
        text_printf(text, STYLE_DIM, " %s  ", *enter ? enter : "sends the line");
        used = (int)text->bytes.length;
    }
    for (const char *const *key = console->tutorial.on ? lesson : usual;
         *key && (used += (int)strlen(*key) + 2) <= width + 2; key++) {
        const size_t name = strcspn(*key, " ");
        text_add(text, STYLE_BOLD, *key, name);
        text_printf(text, STYLE_DIM, "%s  ", *key + name);
    }
}

void screen_draw(Screen *screen) {
    Console *console = &screen->console;
    const Area whole = paint_area();
    const int prompt_y = MAX(whole.height - (whole.height > 8 ? BOTTOM_LINES : 1), 0);
    Text text = {0};
    Text task = {0};
    console_describe_task(console, &text);
    text_wrap(&task, &text, whole.width);
    text_clear(&text);
    const int task_lines = MIN(text_line_count(&task), prompt_y / 4), bottom = prompt_y - task_lines;
    if (screen->fitted.height && memcmp(&screen->fitted, &whole, sizeof whole) != 0) {
        screen->log_is_large = false;
        screen->log_wants = screen->scroll = 0;
        screen->fit_fresh = true;
    }
    screen->fitted = whole;
    Area log = draw_above_log(screen, bottom);
    if (screen->fit_fresh)
        log = make_room(screen, bottom, log);
    /* A glass that fills the terminal leaves the log the line of keys. */
    const bool squeezed = log.height < 3 && prompt_y < whole.height - 1;
    log.height += squeezed;
    draw_log(screen, log);
    paint_erase((Area){bottom + squeezed, 0, task_lines + BOTTOM_LINES, whole.width});
    paint_text(&task, (Area){bottom + squeezed, 0, task_lines, whole.width}, 0);
    text_free(&task);
    prompt_set(console_prompt(console));
    const int column = prompt_render(&text, whole.width);
    paint_and_clear(&text, (Area){prompt_y + squeezed, 0, 1, whole.width});
    console_preview(console, prompt_line(), &text);
    if (!text.bytes.length)
        render_keys(&text, screen, whole.width);
    paint_and_clear(&text, (Area){prompt_y + squeezed + 1, 0, 1, whole.width});
    text_free(&text);
    paint_show(prompt_y + squeezed, column);
}

void screen_draw_status(const char *status) {
    const Area whole = paint_area(), line = {whole.height - 1, 0, 1, whole.width};
    Text text = {0};
    text_put(&text, STYLE_WARNING, status);
    paint_erase(line);
    paint_text(&text, line, 0);
    text_free(&text);
    paint_show(-1, 0);
}
