/* load, source, capture and restart. A load that fails leaves what was loaded as it was. */
#include "command/handlers.h"

#include "capture/options.h"

#include <inttypes.h>
#include <stdlib.h>

enum { MOST_NESTING = 8 };
/* How much of a capture is read ahead of the run: in batch mode, and for the screen's listing. */
#define BATCH_AHEAD_BYTES ((size_t)1 << 18)
#define SCREEN_AHEAD_BYTES (HISTORY_LIMIT_BYTES / 2)

static void reset(Console *console) {
    Debugger *debugger = &console->debugger;
    Hardware hardware = console->settings.hardware;
    if (console->loaded.mode == LOAD_LESSON)
        hardware_default(&hardware, console->roms);
    timeline_reset(&debugger->timeline, &hardware,
                   console->loaded.mode == LOAD_LESSON ? DIAGS_NONE : console->settings.ignored);
    debugger->timeline.limit_bytes = console_history_limit(console);
    console->answers.count = console->suspects.count = 0;
    console->focus = (Focus){0};
    catches_free(&debugger->catches);
    debugger->breakpoints.firmware = console_firmware(console);
    if (console_firmware(console))
        firmware_keep_history(console_firmware(console),
                              debugger->timeline.limit_bytes == HISTORY_LIMIT_BYTES);
    else if (console->display.view == VIEW_SERIAL)
        console->display.view = VIEW_DDRAM;
    debugger->timeline.hides_lines = console->loaded.mode == LOAD_LESSON;
    console->verdicts.early_cause.pending = false;
    console->tutorial = (Tutorial){0};
    console->display.view = console->loaded.mode == LOAD_LESSON ? VIEW_DDRAM : console->display.view;
    console->tutorial.on = debugger->waits_at_tasks = console->loaded.mode == LOAD_LESSON;
    console->playback.following = console->loaded.mode == LOAD_FOLLOW && console->settings.interactive;
    if (console->frontend.rewind)
        console->frontend.rewind(console->frontend.context, 0, false);
}

static bool report_progress(const Console *console, const Feed *feed) {
    const Frontend *frontend = &console->frontend;
    const Reader *reader = feed_reader(feed);
    const Label done = feed_firmware(feed) ? firmware_progress(feed_firmware(feed))
                       : reader->size
                           ? label_printf("%" PRIu64 "%%", MIN(reader->bytes_read * 100 / reader->size, 100))
                           : label_printf("%" PRIu64 " MB", reader->bytes_read / 1000000);
    return !frontend->go_on ||
           frontend->go_on(frontend->context,
                           label_printf("Loading%s%s. Ctrl-C stops.", done.s[0] ? ": " : "", done.s).s);
}

/* A script is read whole. A capture is read until there is enough to go on with. */
static bool read_ahead(Console *console, Feed *feed, const Program *program, Error *error) {
    const size_t enough = console->settings.interactive ? SCREEN_AHEAD_BYTES : BATCH_AHEAD_BYTES;
    while (!feed_ended(feed) &&
           !(program->source.is_streamed && program->ready && program_bytes(program) > enough)) {
        const bool usable = program->source.is_streamed && program->ready;
        if (feed_more(feed, error) == READ_FAILED)
            return usable && console->settings.interactive && !console_complain(console, error);
        if (report_progress(console, feed))
            continue;
        REPLY(console, "%s",
              usable ? "Loading was interrupted. The rest is read if the run gets that far.\n" : "");
        return usable || FAIL(error, "loading was interrupted.");
    }
    return true;
}

/* Lines that step or load cannot be part of the timeline that they steer, so they are run as if typed. */
static bool run_as_typed(Console *console, const Program *program, const char *name, Error *error) {
    const Origin outer = console->command.origin;
    if (console->loaded.nesting == MOST_NESTING)
        return FAIL(error, "files load one another more than %d deep.", MOST_NESTING);
    bool good = true;
    console->loaded.nesting++;
    for (uint32_t line = 1; line <= program->lines && good && !console->quit; line++) {
        const Span text = program_line(program, line);
        char *copy = mem_string(text.at, span_length(text));
        good = console_line(console, (Origin){name, line, true}, copy);
        free(copy);
    }
    console->loaded.nesting--;
    console->command.origin = outer;
    error->text[0] = '\0';
    return good;
}

static void adopt(Console *console, Feed *feed, const char *name, LoadMode mode) {
    Debugger *debugger = &console->debugger;
    Buffer asked = {0};
    buffer_printf(&asked, "%s", name);
    buffer_free(&console->loaded.path);
    console->loaded.path = asked;
    buffer_truncate(&console->loaded.name, 0);
    buffer_printf(&console->loaded.name, "%s", feed_reader(feed)->name);
    console->loaded.mode = mode;
    feed_close(debugger->feed);
    debugger->feed = feed;
    debugger->timeline.streamed = mode == LOAD_FOLLOW || console_source(console).is_streamed;
    reset(console);
    if (feed_reader(feed)->legacy && !console_source(console).goes_by_transfers) {
        Text note = {0};
        text_printf(&note, STYLE_NOTE, "%s: note: the file is not UTF-8, and was read as Windows-1252.\n",
                    feed_reader(feed)->name);
        console->frontend.write(console->frontend.context, OUTPUT_PROBLEM, &note, 0);
        text_free(&note);
    }
}

/* `adopted` stays false for a file that was run as if typed. */
static bool load_program(Console *console, const char *name, LoadMode mode, bool *adopted, Error *error) {
    const Settings *settings = &console->settings;
    Program *program = &console->debugger.timeline.programs[TRACK_LOADED];
    FeedOptions options = {console_dialect(console),
                           settings->capture,
                           settings->firmware,
                           .follows = mode == LOAD_FOLLOW,
                           .live = mode == LOAD_FOLLOW && settings->interactive,
                           .eprom = mode == LOAD_EPROM,
                           .finishes = settings->interactive && mode != LOAD_LESSON};
    options.capture.at_console = settings->interactive;
    options.capture.errors_at_console = settings->interactive && !console->for_shell;
    options.firmware.is_alone = options.dialect.marked =
        settings->marked && strcmp(name, settings->marked) == 0;
    if (mode == LOAD_LESSON) {
        options.dialect.locked = 0;
        hardware_default(&options.dialect.hardware, console->roms);
    }
    Program old = *program;
    *program = (Program){0};
    Feed *feed = feed_open(name, &options, program, error);
    bool good = feed && (mode == LOAD_FOLLOW || read_ahead(console, feed, program, error));
    if (good && mode == LOAD_LESSON && (!program->is_lesson || program->steers))
        good =
            FAIL(error, "%s is not a lesson. A lesson has a `task`, and has no command that steps or loads.",
                 name);
    if (good && !console_has_file(console) && !program->source.takes_inputs && !program->steers &&
        settings_have_parts(settings))
        good =
            FAIL(error, "%s is not firmware, and --part works only with firmware.", feed_reader(feed)->name);
    *adopted = good && !program->steers;
    if (*adopted) {
        program_free(&old);
        adopt(console, feed, name, mode);
        return true;
    }
    Program fresh = *program;
    *program = old;
    good = good && run_as_typed(console, &fresh, feed_reader(feed)->name, error);
    feed_close(feed);
    program_free(&fresh);
    return good;
}

bool console_begin(Console *console, const char *verb) {
    if (console->loaded.mode == LOAD_LESSON)
        return tutorial_go_on(console);
    if (console->loaded.mode == LOAD_FOLLOW) {
        REPLY(
            console, "%s",
            console->playback.following
                ? label_printf("Following %.60s: its lines run as they come.\n", console->loaded.name.data).s
                : "");
        return true;
    }
    const bool good = announce_stop(console, debugger_open(&console->debugger));
    if (console->settings.interactive && console_has_file(console))
        text_printf(&console->reply, STYLE_DIM,
                    console_source(console).is_endless
                        ? "%s. `play` runs it in real time, F5 for some seconds, F8 for one transfer.\n"
                        : "%s. F8 or `step` sends one transfer, and F5 or `continue` all.\n",
                    verb);
    return good;
}

bool console_open(Console *console, const char *name, LoadMode mode, Error *error) {
    bool adopted;
    if (!load_program(console, name, mode, &adopted, error))
        return false;
    error->text[0] = '\0';
    return !adopted || console_begin(console, "Loaded");
}

bool console_load(Console *console, const char *name, LoadMode mode) {
    Error error;
    const bool good = console_open(console, name, mode, &error) || console_complain(console, &error);
    console_flush(console);
    return good;
}

/* All that belongs to one file. */
static void forget_names(Console *console) {
    Breakpoints *all = &console->debugger.breakpoints;
    for (size_t i = breakpoints_count(all); i--;) {
        const Breakpoint *point = breakpoints_at(all, i);
        if (point->kind == BREAK_LINE || point->kind == BREAK_TRANSFER || point->kind == BREAK_SITE ||
            point->kind == WATCH_VALUE || point->condition.is_expression)
            breakpoints_delete(all, point->number);
    }
    strings_free(&console->display.values);
    buffer_free(&console->replay.inputs);
}

bool run_load(Console *console, Lexer *lexer) {
    Buffer path = {0};
    bool eprom = lexer_accept(lexer, "eprom") == 0;
    bool good = lexer_path(lexer, &path);
    eprom |= lexer_accept(lexer, "eprom") == 0;
    good = good && lexer_finish(lexer);
    if (good && console->settings.interactive && strcmp(path.data, "-") == 0)
        good = FAIL(lexer->error, "standard input is the keyboard here.");
    if (good) {
        buffer_truncate(&console->loaded.tried, 0);
        buffer_printf(&console->loaded.tried, "%s", path.data);
    }
    const bool other = good && strcmp(path.data, buffer_string(&console->loaded.path)) != 0;
    /* The parts are on one program's board. */
    const PartOptions parts = console->settings.firmware.parts;
    if (other && console_has_file(console))
        console->settings.firmware.parts = (PartOptions){.is_auto = parts.is_auto};
    good = good && console_open(console, path.data, eprom ? LOAD_EPROM : LOAD_FILE, lexer->error);
    if (good && other && strcmp(path.data, buffer_string(&console->loaded.path)) == 0)
        forget_names(console);
    if (!good)
        console->settings.firmware.parts = parts;
    buffer_free(&path);
    return good;
}

bool run_source(Console *console, Lexer *lexer) {
    Buffer path = {0};
    Program program = {0};
    FeedOptions options = {.dialect = console_dialect(console), .capture = console->settings.capture};
    options.dialect.typed = true;
    options.dialect.hardware = console_machine(console)->board.hardware;
    bool good = lexer_path(lexer, &path) && lexer_finish(lexer);
    if (good && console->settings.interactive && strcmp(path.data, "-") == 0)
        good = FAIL(lexer->error, "standard input is the keyboard here.");
    Feed *feed = good ? feed_open(path.data, &options, &program, lexer->error) : NULL;
    good = feed && read_ahead(console, feed, &program, lexer->error) &&
           (!program.source.goes_by_transfers ||
            FAIL(lexer->error, "%s is a capture, which `load` opens.", path.data)) &&
           run_as_typed(console, &program, feed_reader(feed)->name, lexer->error);
    feed_close(feed);
    program_free(&program);
    buffer_free(&path);
    return good;
}

bool run_capture(Console *console, Lexer *lexer) {
    CaptureOptions options = console->settings.capture;
    do {
        int option;
        if (!lexer_choice(lexer, CAPTURE_OPTION_NAMES "|auto", &option))
            return false;
        if (option == CAPTURE_OPTION_COUNT)
            options = CAPTURE_NO_OPTIONS;
        else if (!capture_option_parse(&options, (CaptureOption)option, lexer))
            return false;
    } while (!lexer_done(lexer));
    options.module_given = console->settings.capture.module_given;
    console->settings.capture = options;
    /* A file that would not open is the one that is meant. */
    const char *name =
        buffer_string(console->loaded.tried.length ? &console->loaded.tried : &console->loaded.path);
    const bool is_loaded = strcmp(name, buffer_string(&console->loaded.path)) == 0;
    if (*name && strcmp(name, "-") != 0 &&
        (!is_loaded || (console->loaded.mode == LOAD_FILE && console_source(console).goes_by_transfers)))
        return console_open(console, name, LOAD_FILE, lexer->error);
    REPLY(console, "That setting will be used for the next capture that you load.\n");
    return true;
}

bool console_restart(Console *console, Error *error) {
    if (console_program(console)->base == 0 && !console_source(console).takes_inputs) {
        reset(console);
        console->playback.following = false;
        return true;
    }
    if (console->loaded.mode == LOAD_FOLLOW || strcmp(console->loaded.path.data, "-") == 0)
        return FAIL(
            error,
            "the start of the stream has been dropped from the history. `seek 0` goes to the oldest moment.");
    bool adopted;
    return load_program(console, console->loaded.path.data, console->loaded.mode, &adopted, error);
}

bool run_restart(Console *console, Lexer *lexer) {
    if (!lexer_finish(lexer) || !console_restart(console, lexer->error))
        return false;
    lexer->error->text[0] = '\0';
    return console_begin(console, "Back at the start");
}
