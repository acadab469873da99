#include "tui/terminal.h"

#include "base/utf8.h"

#include <curses.h>
#include <errno.h>
#include <fcntl.h>
#include <langinfo.h>
#include <locale.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <termios.h>
#include <time.h>
#include <unistd.h>

#define PASTE_ON "\033[?2004h"
#define PASTE_OFF "\033[?2004l"

static struct {
    SCREEN *screen;
    int keyboard, wake[2];
    struct termios cooked;
    char farewell[128]; /* what puts the terminal right, for a crash to write */
    bool unicode, coloured, pastes;
    attr_t attributes[STYLE_COUNT];
    int glass; /* the palette and backlight that the colours are set for */
} terminal;

static volatile sig_atomic_t events[EVENT_COUNT];

static void note_signal(int number) {
    const int saved = errno;
    events[number == SIGINT     ? EVENT_INTERRUPT
           : number == SIGWINCH ? EVENT_RESIZE
           : number == SIGTSTP  ? EVENT_SUSPEND
                                : EVENT_TERMINATE] = number;
    if (write(terminal.wake[1], "", 1) < 0)
        errno = saved; /* the pipe is full, which wakes the loop just as well */
}

static void write_string(const char *string) {
    if (write(STDOUT_FILENO, string, strlen(string)) < 0)
        return; /* the terminal has gone */
}

static void handle(int number, void (*handler)(int)) {
    struct sigaction action = {.sa_handler = handler};
    sigemptyset(&action.sa_mask);
    sigaction(number, &action, NULL);
}

static void restore(void) {
    write_string(terminal.farewell);
    tcsetattr(terminal.keyboard, TCSANOW, &terminal.cooked);
}

static void restore_at_exit(void) {
    if (terminal.screen)
        restore();
}

static void crash(int number) {
    restore();
    handle(number, SIG_DFL);
    raise(number);
}

/* With no SA_RESTART, so that a signal also ends a read that is waiting. */
static void catch_signals(void (*noter)(int), void (*crasher)(int)) {
    static const int noted[] = {SIGINT,  SIGWINCH, SIGTSTP, SIGTERM, SIGHUP,
                                SIGQUIT, SIGPIPE,  SIGALRM, SIGUSR1, SIGUSR2};
    static const int fatal[] = {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGABRT};
    for (size_t i = 0; i < COUNT_OF(noted); i++)
        handle(noted[i], noter);
    for (size_t i = 0; i < COUNT_OF(fatal); i++)
        handle(fatal[i], crasher);
}

const char *terminal_key(const char *capability) {
    const char *string = tigetstr(capability);
    return (intptr_t)string == -1 ? NULL : string;
}

static void set_style(Style style, int ink, int paper, attr_t attributes) {
    terminal.attributes[style] = attributes;
    if (!terminal.coloured || (int)style + 1 >= COLOR_PAIRS)
        return;
    init_pair((short)(style + 1), (short)ink, (short)paper);
    terminal.attributes[style] |= (attr_t)COLOR_PAIR(style + 1);
}

/* Text keeps the terminal's own background, so these are middle tones that read on black and on white. */
static void set_text_styles(void) {
    const bool rich = terminal.coloured && COLORS >= 256;
    set_style(STYLE_DIM, rich ? 244 : -1, -1, rich ? A_NORMAL : A_DIM);
    set_style(STYLE_BOLD, -1, -1, A_BOLD);
    set_style(STYLE_ACCENT, rich ? 32 : COLOR_CYAN, -1, A_NORMAL);
    set_style(STYLE_SAY, -1, -1, A_BOLD);
    set_style(STYLE_GOOD, rich ? 34 : COLOR_GREEN, -1, A_BOLD);
    set_style(STYLE_NOTE, rich ? 37 : COLOR_CYAN, -1, A_BOLD);
    set_style(STYLE_WARNING, rich ? 166 : COLOR_MAGENTA, -1, A_BOLD);
    set_style(STYLE_ERROR, rich ? 196 : COLOR_RED, -1, A_BOLD);
    set_style(STYLE_MARK, -1, -1, A_REVERSE);
    set_style(STYLE_SHOWN, -1, -1, A_UNDERLINE);
}

void terminal_set_glass(Palette palette, bool backlight) {
    /* The backlight; unlit dots by haze; lit dots by ink. First dark, then lit. */
    static const short rich[][2][9] = {
        [PALETTE_GREEN] = {{64, 58, 58, 58, 234, 58, 237, 235, 232},
                           {148, 112, 106, 70, 22, 112, 64, 22, 232}},
        [PALETTE_BLUE] = {{17, 233, 233, 233, 60, 233, 237, 239, 60},
                          {21, 20, 26, 69, 255, 20, 75, 153, 231}},
        [PALETTE_GREY] = {{243, 242, 241, 240, 17, 242, 239, 237, 16},
                          {251, 249, 247, 245, 17, 249, 103, 60, 17}},
    };
    static const short plain[][2] = {
        {COLOR_BLACK, COLOR_GREEN}, {COLOR_WHITE, COLOR_BLUE}, {COLOR_BLUE, COLOR_WHITE}};
    const int wanted = 1 + 2 * (int)palette + backlight;
    if (terminal.glass == wanted)
        return;
    terminal.glass = wanted;
    const short *colours = rich[palette][backlight];
    const bool is_rich = terminal.coloured && COLORS >= 256;
    const int paper = backlight ? plain[palette][1] : COLOR_BLACK,
              ink = backlight ? plain[palette][0] : plain[palette][1];
    set_style(STYLE_BACKLIGHT, -1, is_rich ? colours[0] : paper, A_NORMAL);
    for (int shade = 0; shade < 16; shade++)
        set_style((Style)(STYLE_DOTS + shade), is_rich ? colours[5 + shade / 4] : ink,
                  is_rich ? colours[1 + shade % 4] : paper, !is_rich && shade < 12 ? A_DIM : A_NORMAL);
}

static void set_pasting(const char *sequence) {
    if (terminal.pastes)
        write_string(sequence);
}

bool terminal_open(FILE *keyboard, Error *error) {
    const char *type = getenv("TERM"), *no_colour = getenv("NO_COLOR");
    setlocale(LC_CTYPE, "");
    terminal.unicode = strcmp(nl_langinfo(CODESET), "UTF-8") == 0;
    terminal.keyboard = fileno(keyboard);
    if (pipe(terminal.wake) != 0 || tcgetattr(terminal.keyboard, &terminal.cooked) != 0)
        return FAIL(error, "cannot use the terminal: %s", strerror(errno));
    for (int end = 0; end < 2; end++)
        fcntl(terminal.wake[end], F_SETFL, O_NONBLOCK);
    /* Before ncurses, which would put in handlers of its own. */
    catch_signals(note_signal, crash);
    terminal.screen = newterm(NULL, stdout, keyboard);
    if (!terminal.screen || !terminal_key("cup")) {
        terminal_close();
        return FAIL(error,
                    "cannot draw on a terminal of type '%s'. Set TERM to one such as xterm, or use --batch.",
                    type ? type : "");
    }
    const char *parts[] = {terminal_key("cnorm"), terminal_key("rmcup")};
    terminal.pastes = type && strncmp(type, "vt", 2) != 0;
    snprintf(terminal.farewell, sizeof terminal.farewell, "\033[m%s%s%s", terminal.pastes ? PASTE_OFF : "",
             parts[0] ? parts[0] : "", parts[1] ? parts[1] : "");
    atexit(restore_at_exit);
    cbreak();
    noecho();
    nonl();
    typeahead(-1);
    terminal.coloured =
        has_colors() && !(no_colour && *no_colour) && start_color() == OK && use_default_colors() == OK;
    set_text_styles();
    set_pasting(PASTE_ON);
    return true;
}

void terminal_close(void) {
    if (terminal.screen) {
        set_pasting(PASTE_OFF);
        endwin();
        delscreen(terminal.screen);
    }
    terminal.screen = NULL;
    catch_signals(SIG_DFL, SIG_DFL);
    if (events[EVENT_TERMINATE])
        raise(events[EVENT_TERMINATE]);
}

bool terminal_pending(Event event) {
    return events[event];
}

bool terminal_take(Event event) {
    const bool pending = events[event];
    if (pending)
        events[event] = 0;
    return pending;
}

int terminal_wake_fd(void) {
    return terminal.wake[0];
}

void terminal_tend(void) {
    char drained[64];
    struct winsize size;
    while (read(terminal.wake[0], drained, sizeof drained) > 0)
        continue;
    const bool suspended = terminal_take(EVENT_SUSPEND);
    if (suspended) {
        set_pasting(PASTE_OFF);
        endwin();
        handle(SIGTSTP, SIG_DFL);
        raise(SIGTSTP);
        handle(SIGTSTP, note_signal);
        refresh();
        set_pasting(PASTE_ON);
    }
    if ((terminal_take(EVENT_RESIZE) || suspended) && ioctl(STDOUT_FILENO, TIOCGWINSZ, &size) == 0 &&
        size.ws_row && size.ws_col) {
        resize_term(size.ws_row, size.ws_col);
        terminal_forget();
    }
}

bool terminal_is_unicode(void) {
    return terminal.unicode;
}

bool terminal_is_coloured(void) {
    return terminal.coloured && COLORS >= 256;
}

Area terminal_area(void) {
    return (Area){0, 0, LINES, COLS};
}

void terminal_erase(Area area) {
    attrset(A_NORMAL);
    for (int y = area.y; y < area.y + area.height; y++)
        mvhline(y, area.x, ' ', area.width);
}

static void paint_line(const Text *text, size_t from, size_t to, int y, Area area) {
    const char *at = text->bytes.data + from, *end = text->bytes.data + to;
    for (int x = 0; at < end;) {
        const char *start = at;
        const uint32_t character = utf8_next(&at, end);
        const int width = utf8_width(character);
        if (x + width > area.width)
            return;
        attrset((int)terminal.attributes[(uint8_t)text->styles.data[start - text->bytes.data]]);
        if (terminal.unicode || character < 0x80)
            mvaddnstr(y, area.x + x, start, (int)(at - start));
        else if (width)
            mvaddstr(y, area.x + x, utf8_ascii(character) ? utf8_ascii(character) : "?");
        x += width;
    }
}

void terminal_paint(const Text *text, Area area, int skip) {
    size_t at = 0;
    for (int line = -skip; line < area.height && at < text->bytes.length; line++) {
        const size_t end = text_line_end(text, at);
        if (line >= 0 && area.y + line >= 0 && area.y + line < LINES)
            paint_line(text, at, end, area.y + line, area);
        at = end + 1;
    }
}

void terminal_show(int y, int x) {
    curs_set(y >= 0);
    move(MAX(y, 0), x);
    refresh();
}

void terminal_forget(void) {
    clearok(curscr, TRUE);
}

uint64_t terminal_now_ns(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (uint64_t)now.tv_sec * SECOND + (uint64_t)now.tv_nsec;
}
