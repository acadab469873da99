#include "tui/terminal.h"

#include "tui/images.h"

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
#define MOUSE_ON "\033[?1000h\033[?1006h"
#define MOUSE_OFF "\033[?1006l\033[?1000l"
/* An answer that came after the end would be typed at the shell, so a late one is waited for, but not for
 * long. */
#define ANSWER_WAIT_NS (250 * MS)

static struct {
    SCREEN *screen;
    int keyboard, wake[2];
    struct termios cooked;
    char reset_sequence[192]; /* what puts the terminal right, for a crash to write */
    bool unicode, mouse;
    Abilities abilities;
    uint64_t asked_ns;
} terminal;

static volatile sig_atomic_t events[TERMINAL_EVENTS];

static void note_signal(int number) {
    const int saved = errno;
    events[number == SIGINT     ? TERMINAL_INTERRUPT
           : number == SIGWINCH ? TERMINAL_RESIZE
           : number == SIGTSTP  ? TERMINAL_SUSPEND
                                : TERMINAL_TERMINATE] = number;
    if (write(terminal.wake[1], "", 1) < 0)
        errno = saved; /* the pipe is full, which wakes the loop just as well */
}

void terminal_write(const char *string) {
    for (size_t left = strlen(string); left;) {
        const ssize_t count = write(STDOUT_FILENO, string, left);
        if (count < 0 && errno != EINTR)
            return; /* the terminal has gone */
        string += MAX(count, 0);
        left -= (size_t)MAX(count, 0);
    }
}

static void handle(int number, void (*handler)(int)) {
    struct sigaction action = {.sa_handler = handler};
    sigemptyset(&action.sa_mask);
    sigaction(number, &action, NULL);
}

static void restore(void) {
    terminal_write(terminal.abilities.kitty ? IMAGE_KITTY_DELETE : "");
    terminal_write(terminal.reset_sequence);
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

static void set_modes(bool on) {
    terminal_write(!terminal.abilities.is_modern ? "" : on ? PASTE_ON : PASTE_OFF);
    terminal_write(!terminal.mouse ? "" : on ? MOUSE_ON : MOUSE_OFF);
    terminal_write(!on && terminal.abilities.kitty ? IMAGE_KITTY_DELETE : "");
}

void terminal_set_mouse(bool wanted) {
    wanted &= terminal.abilities.is_modern;
    terminal_write(wanted == terminal.mouse ? "" : wanted ? MOUSE_ON : MOUSE_OFF);
    terminal.mouse = wanted;
}

static void ask(void) {
    terminal_write(abilities_questions(&terminal.abilities));
    terminal.asked_ns = terminal_now_ns();
}

Input terminal_read(void) {
    const Input input = keyboard_read(terminal.keyboard);
    if (input.kind == INPUT_ANSWER)
        abilities_take_answer(&terminal.abilities, input.bytes.s);
    return input;
}

static void await_answers(void) {
    for (uint64_t since_ns;
         terminal.abilities.awaited && (since_ns = terminal_now_ns() - terminal.asked_ns) < ANSWER_WAIT_NS;)
        if (!keyboard_waits(terminal.keyboard, (int)((ANSWER_WAIT_NS - since_ns) / MS)) ||
            terminal_read().kind == INPUT_END)
            return;
}

static bool measure(struct winsize *size) {
    if (ioctl(STDOUT_FILENO, TIOCGWINSZ, size) != 0 || !size->ws_row || !size->ws_col)
        return false;
    if (size->ws_xpixel && size->ws_ypixel) {
        terminal.abilities.cell_width = size->ws_xpixel / size->ws_col;
        terminal.abilities.cell_height = size->ws_ypixel / size->ws_row;
    }
    return true;
}

bool terminal_open(FILE *keyboard, Error *error) {
    const char *type = getenv("TERM");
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
    terminal.abilities = abilities_guess();
    snprintf(terminal.reset_sequence, sizeof terminal.reset_sequence, "\033[m%s%s%s",
             terminal.abilities.is_modern ? PASTE_OFF MOUSE_OFF : "", parts[0] ? parts[0] : "",
             parts[1] ? parts[1] : "");
    atexit(restore_at_exit);
    cbreak();
    noecho();
    nonl();
    typeahead(-1);
    measure(&(struct winsize){0});
    set_modes(true);
    ask();
    return true;
}

void terminal_close(void) {
    if (terminal.screen) {
        set_modes(false);
        await_answers();
        endwin();
        delscreen(terminal.screen);
    }
    terminal.screen = NULL;
    catch_signals(SIG_DFL, SIG_DFL);
    if (events[TERMINAL_TERMINATE])
        raise(events[TERMINAL_TERMINATE]);
}

bool terminal_pending(TerminalEvent event) {
    return events[event];
}

bool terminal_take(TerminalEvent event) {
    const bool pending = events[event];
    if (pending)
        events[event] = 0;
    return pending;
}

int terminal_wake_fd(void) {
    return terminal.wake[0];
}

bool terminal_tend(void) {
    char drained[64];
    struct winsize size;
    while (read(terminal.wake[0], drained, sizeof drained) > 0)
        continue;
    const bool suspended = terminal_take(TERMINAL_SUSPEND);
    if (suspended) {
        set_modes(false);
        await_answers();
        endwin();
        handle(SIGTSTP, SIG_DFL);
        raise(SIGTSTP);
        handle(SIGTSTP, note_signal);
        refresh();
        set_modes(true);
    }
    if ((!terminal_take(TERMINAL_RESIZE) && !suspended) || !measure(&size))
        return suspended;
    resize_term(size.ws_row, size.ws_col);
    /* The largest picture follows the window, and the size of a cell follows the font. */
    if (terminal.abilities.sixel || (terminal.abilities.kitty && !size.ws_xpixel))
        ask();
    return true;
}

bool terminal_is_unicode(void) {
    return terminal.unicode;
}

const Abilities *terminal_abilities(void) {
    return &terminal.abilities;
}

uint64_t terminal_now_ns(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (uint64_t)now.tv_sec * SECOND + (uint64_t)now.tv_nsec;
}
