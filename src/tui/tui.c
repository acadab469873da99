/* The main loop: it sleeps until a key, a signal, live input, or the next thing that moves. */
#include "tui/tui.h"

#include "base/wait.h"
#include "tui/editor.h"
#include "tui/prompt.h"
#include "tui/terminal.h"

#include <errno.h>
#include <stdlib.h>

#define FRAME_NS (16 * MS)
/* How often a long run shows where it has got to, and a growing file is looked at. */
#define PROGRESS_NS (100 * MS)
#define NEVER UINT64_MAX

typedef struct {
    Screen screen;
    Editor editor;
    int keyboard;
    uint64_t shown_ns;             /* when the screen was last drawn */
    uint64_t play_ns, play_sim_ns; /* when `play` took its last step or began, and the simulated time then */
    bool in_background;
    Text *problems; /* while the command line is carried out, what is wrong with it */
} Tui;

static void write_text(void *context, OutputKind output, const Text *text, uint64_t tick) {
    Tui *tui = context;
    if (output == OUTPUT_PROBLEM)
        tui->screen.problem = tui->screen.log.end;
    log_add_text(&tui->screen.log, text, tick);
    if (tui->problems && output == OUTPUT_PROBLEM)
        text_append(tui->problems, text, 0, text->bytes.length);
}

static void write_record(void *context, const Record *record, uint64_t tick) {
    log_add_record(&((Tui *)context)->screen.log, record, tick);
}

static bool rewind_log(void *context, uint64_t tick, bool keep) {
    Screen *screen = &((Tui *)context)->screen;
    const bool is_kept = log_rewind(&screen->log, tick, keep);
    /* A lesson goes back to play a solution, and what follows is for reading. */
    if (is_kept && screen->console.tutorial.on)
        screen->log.fresh = screen->log.end;
    return is_kept;
}

static bool key_waits(const Tui *tui) {
    return keyboard_waits(tui->keyboard, 0);
}

static void draw(Tui *tui) {
    Screen *screen = &tui->screen;
    if (terminal_tend())
        paint_forget();
    terminal_set_mouse(!screen->console.settings.no_mouse);
    if (screen->console.display.edit_slot != NOT_GIVEN)
        editor_draw(&tui->editor, screen);
    else if (screen->console.settings.presents)
        screen_present(screen);
    else
        screen_draw(screen);
}

static bool go_on(void *context, const char *progress) {
    Tui *tui = context;
    const uint64_t since_ns = terminal_now_ns() - tui->shown_ns;
    if (terminal_pending(TERMINAL_TERMINATE))
        return false;
    if (tui->in_background)
        return since_ns < FRAME_NS && !key_waits(tui);
    if (since_ns > PROGRESS_NS) {
        /* While a file loads, the program and the machine do not belong together. */
        if (!progress)
            draw(tui);
        else if (terminal_tend())
            paint_forget();
        screen_draw_status(progress ? progress : "Running. Ctrl-C stops.");
        tui->shown_ns = terminal_now_ns();
    }
    return !terminal_take(TERMINAL_INTERRUPT);
}

static void restart_play_clock(Tui *tui) {
    tui->play_ns = terminal_now_ns();
    tui->play_sim_ns = console_machine(&tui->screen.console)->board.now_ns;
}

/* Takes all the keys that are waiting before the screen is drawn again, so that a paste is quick. */
static void read_keys(Tui *tui) {
    Console *console = &tui->screen.console;
    do {
        const Input input = terminal_read();
        tui->shown_ns = terminal_now_ns();
        if (input.kind == INPUT_END)
            console->quit = true;
        else if (console->display.edit_slot == NOT_GIVEN)
            screen_take(&tui->screen, &input);
        else
            editor_take(&tui->editor, &tui->screen, &input);
        if (tui->screen.ran_command)
            restart_play_clock(tui);
        tui->screen.ran_command = false;
    } while (!console->quit && !terminal_pending(TERMINAL_INTERRUPT) &&
             !terminal_pending(TERMINAL_TERMINATE) && key_waits(tui));
}

static uint64_t play_due_ns(const Tui *tui) {
    const Console *console = &tui->screen.console;
    if (console->playback.rate)
        return tui->play_ns + 1000 * SECOND / (uint64_t)console->playback.rate;
    return MAX(tui->play_ns + (console_machine(console)->board.now_ns - tui->play_sim_ns),
               tui->shown_ns + FRAME_NS);
}

/* Does what runs by itself, and returns when that is next due. */
static uint64_t animate(Tui *tui) {
    Console *console = &tui->screen.console;
    const uint64_t now_ns = terminal_now_ns();
    uint64_t due_ns = NEVER;
    if (console->playback.playing && now_ns >= play_due_ns(tui)) {
        console_play(console, tui->play_sim_ns + (now_ns - tui->play_ns));
        if (console->playback.rate)
            tui->play_ns = MAX(play_due_ns(tui), now_ns - FRAME_NS);
    }
    if (console->playback.following && console->display.edit_slot == NOT_GIVEN) {
        tui->in_background = true;
        tui->shown_ns = now_ns;
        const bool more = console_follow(console);
        tui->in_background = false;
        due_ns = more ? now_ns : feed_reader(console->debugger.feed)->tail ? now_ns + PROGRESS_NS : NEVER;
    }
    const Board *board = &console_machine(console)->board;
    const uint64_t phase_ns = chip_blink_ns(&board->chip);
    tui->screen.blink_dark = glass_blinks(board) && now_ns / phase_ns % 2;
    return glass_blinks(board) ? MIN(due_ns, (now_ns / phase_ns + 1) * phase_ns) : due_ns;
}

static void sleep_until(Tui *tui, uint64_t due_ns) {
    Console *console = &tui->screen.console;
    const Reader *live = console->playback.following && console->display.edit_slot == NOT_GIVEN
                             ? feed_reader(console->debugger.feed)
                             : NULL;
    const int wanted[] = {tui->keyboard, terminal_wake_fd(), live && !live->tail ? live->fd : -1};
    const uint64_t now_ns = terminal_now_ns();
    if (console->playback.playing)
        due_ns = MIN(due_ns, play_due_ns(tui));
    const int most_ms =
        due_ns == NEVER ? -1 : (int)MIN((MAX(due_ns, now_ns) - now_ns + MS - 1) / MS, INT32_MAX);
    if (wait_for_input(wanted, COUNT_OF(wanted), most_ms) & 1)
        read_keys(tui);
}

static void loop(Tui *tui) {
    Console *console = &tui->screen.console;
    while (!console->quit && !terminal_pending(TERMINAL_TERMINATE)) {
        if (terminal_take(TERMINAL_INTERRUPT)) {
            console->settings.presents &= console->playback.playing;
            if (console->display.edit_slot != NOT_GIVEN)
                console_leave_editor(console);
            tui->editor = (Editor){0};
            prompt_cancel();
            console_cancel(console);
        }
        const uint64_t due_ns = animate(tui);
        draw(tui);
        tui->shown_ns = terminal_now_ns();
        if (!terminal_pending(TERMINAL_TERMINATE) && !terminal_pending(TERMINAL_INTERRUPT))
            sleep_until(tui, due_ns);
    }
}

static void greet(Tui *tui) {
    static const char *const ideas[][2] = {
        {"init", "start the module, which is powered but not initialised"},
        {"print \"Hello\"", "then write on it"},
        {"0 0 0F", "or send any instruction: RS, R/W and a byte"},
        {"lcd.begin(16, 2)", "or use Arduino's calls, and see what they send"},
        {"tutorial", "learn the instruction set, in short lessons"},
        {"load sharp-table15", "step through a datasheet's procedure"},
        {"help sketch", "run your own program; `help` alone lists the other topics"}};
    Text text = {0};
    text_put(&text, STYLE_BOLD, "Type one of these, and press Enter:\n");
    for (size_t i = 0; i < COUNT_OF(ideas); i++) {
        text_printf(&text, STYLE_ACCENT, "  %-20s", ideas[i][0]);
        text_printf(&text, STYLE_PLAIN, "%s\n", ideas[i][1]);
    }
    screen_say(&tui->screen, &text);
}

bool tui_run(const Options *options, RomShelf *roms, Error *error) {
    FILE *keyboard = options->file && strcmp(options->file, "-") == 0 ? fopen("/dev/tty", "r+") : stdin;
    if (!keyboard)
        return FAIL(error, "cannot open /dev/tty for the keyboard: %s. Use --batch.", strerror(errno));
    if (!terminal_open(keyboard, error))
        return false;
    Tui *tui = mem_zeroed(sizeof *tui);
    Console *console = &tui->screen.console;
    Settings settings = options->settings;
    Text problems = {0};
    settings.interactive = settings.keeps_history = true;
    tui->keyboard = fileno(keyboard);
    console_start(console, console_commands, &settings,
                  &(Frontend){tui, write_text, write_record, rewind_log, go_on}, roms);
    paint_start();
    prompt_open(keyboard, console);
    screen_begin_output(&tui->screen);
    tui->shown_ns = terminal_now_ns();
    tui->problems = &problems;
    console->for_shell = true;
    const bool loaded = !options->file || console_load(console, options->file, options->mode);
    tui->problems = NULL;
    console->for_shell = false;
    if (!options->file && !options->commands.length && !options->lesson)
        greet(tui);
    console->settings.presents &= options->file || options->commands.length;
    if (loaded) {
        options_run_commands(options, console);
        restart_play_clock(tui);
        loop(tui);
    }
    prompt_close();
    paint_end();
    terminal_close();
    if (!loaded)
        text_write(&problems, stderr);
    error->text[0] = '\0';
    text_free(&problems);
    log_rewind(&tui->screen.log, 0, false);
    buffer_free(&tui->screen.targets);
    console_free(console);
    free(tui);
    return loaded;
}
