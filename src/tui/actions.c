/* What keys and clicks do. */
#include "tui/screen.h"

#include "base/words.h"
#include "view/views.h"

#include "script/bundle.h"
#include "tui/prompt.h"

#include <inttypes.h>

enum { WHEEL_LINES = 3 };

void screen_say(Screen *screen, Text *text) {
    log_add_text(&screen->log, text, console_machine(&screen->console)->ticks);
    text_free(text);
}

void screen_begin_output(Screen *screen) {
    screen->scroll = 0;
    screen->log_is_large = false;
    screen->log_wants = 0;
    screen->fit_fresh = true;
    screen->problem = UINT64_MAX;
    screen->log.fresh = screen->log.end;
    screen->console.display.width = screen_log_width();
}

static void run_line(Screen *screen, const char *line, bool echo) {
    Console *console = &screen->console;
    Log *log = &screen->log;
    const uint64_t ticks = console_machine(console)->ticks, echoed = log->end;
    echo = echo && *line && !console_only_moves(line);
    screen_begin_output(screen);
    if (echo) {
        Text text = {0};
        text_printf(&text, STYLE_DIM, "%s%s\n", console_prompt(console), line);
        screen_say(screen, &text);
    }
    console_line(console, ORIGIN_KEYBOARD, line);
    if (echo && console_machine(console)->ticks > ticks && log->fresh == echoed &&
        console->debugger.timeline.inserts.length)
        log_delay(log, echoed);
    screen->ran_command = true;
}

static void type_to_serial(Screen *screen, const char *line) {
    Text text = {0};
    screen_begin_output(screen);
    text_printf(&text, STYLE_DIM, "%s%s\n", console_prompt(&screen->console), line);
    screen_say(screen, &text);
    console_type_to_serial(&screen->console, line);
    screen->ran_command = true;
}

static Label toggle_call(const Console *console, const Frame *frame, uint32_t line) {
    const Breakpoint *point = breakpoints_on_frame(&console->debugger.breakpoints, frame->file, line);
    return point ? label_printf("delete %u", point->number) : label_printf("break call %" PRIu32, line);
}

static void toggle_breakpoint(Screen *screen) {
    const Frame *frame = console_listed_frame(&screen->console);
    const Breakpoint *point = debugger_break_here(&screen->console.debugger);
    run_line(screen,
             frame_has_text(frame) ? toggle_call(&screen->console, frame, frame->line).s
             : point               ? label_printf("delete %u", point->number).s
                                   : "break",
             false);
}

/* Bundled scripts get a line each; other words go in columns. */
static void show_matches(Screen *screen, const Buffer *matches) {
    Text text = {0};
    int longest = 0, used = 0;
    const char *end = matches->data + matches->length;
    screen_begin_output(screen);
    for (const char *word = matches->data; word < end; word += strlen(word) + 1)
        longest = MAX(longest, text_width(word) + 2);
    for (const char *word = matches->data; word < end; word += strlen(word) + 1) {
        const BundledFile *script = bundle_find("scripts", word);
        const bool alone = script && strcmp(script->name, word) == 0;
        if (used && (alone || used + longest > screen_log_width())) {
            text_newline(&text);
            used = 0;
        }
        text_pad(&text, used);
        text_put(&text, STYLE_ACCENT, word);
        if (alone) {
            text_pad(&text, 25);
            text_printf(&text, STYLE_PLAIN, " %s", bundle_summary(script).s);
        }
        used += alone ? screen_log_width() : longest;
    }
    screen_say(screen, &text);
}

static bool is_mid_line(const Console *console) {
    return compiler_is_open(&console->typing.compiler) || console->command.question.length;
}

static void take_key(Screen *screen, const Input *key) {
    static const char *const commands[] = {[PROMPT_HELP] = "help",
                                           [PROMPT_CONTINUE] = "continue",
                                           [PROMPT_NEXT] = "next",
                                           [PROMPT_BACK] = "back",
                                           [PROMPT_STEP] = "step"};
    Console *console = &screen->console;
    Buffer text = {0};
    const PromptEvent event = prompt_take(key, &text);
    const bool mid_line = is_mid_line(console);
    switch (event) {
    case PROMPT_LINE:
        screen->switches.in_use &= !text.length;
        if (console->display.types_to_serial)
            type_to_serial(screen, buffer_string(&text));
        else if (text.length || !prompt_is_pasting())
            run_line(screen, buffer_string(&text), true);
        break;
    case PROMPT_END_OF_INPUT:
        console->quit = true;
        break;
    case PROMPT_MATCHES:
        show_matches(screen, &text);
        break;
    case PROMPT_VIEW:
        console->display.view = screen->log_is_large || screen->log_wants
                                    ? console->display.view
                                    : (console->display.view + 1) % console_view_count(console);
        console->display.view_chosen = true;
        screen->log_is_large = false;
        screen->scroll = screen->log_wants = 0;
        break;
    case PROMPT_BREAK:
        if (!mid_line)
            toggle_breakpoint(screen);
        break;
    case PROMPT_PAGE_UP:
    case PROMPT_PAGE_DOWN:
        screen->log_is_large |= event == PROMPT_PAGE_UP;
        screen->scroll =
            MAX(screen->scroll + (event == PROMPT_PAGE_UP ? 1 : -1) * MAX(screen->page - 1, 1), 0);
        break;
    case PROMPT_REDRAW:
        paint_forget();
        break;
    default:
        if (event < COUNT_OF(commands) && commands[event] && !mid_line)
            run_line(screen, commands[event], false);
        break;
    }
    buffer_free(&text);
}

static void work_trainer(Screen *screen, int control) {
    Console *console = &screen->console;
    buffer_truncate(&console->command.repeat, 0);
    if (control == TRAINER_BUTTON) {
        run_line(screen, trainer_command(console_machine(console), screen->switches).s, false);
        screen->switches.in_use &= !console_enter_in_lesson(console).command.s[0];
        return;
    }
    screen->switches.chosen = control;
    screen->switches.levels ^= trainer_pin(control);
    screen->switches.in_use = true;
}

/* In a lesson Enter has other meanings, so a stray one must not send a pulse. */
bool screen_enter_pulses(const Screen *screen) {
    const Console *console = &screen->console;
    if (console->display.view != VIEW_PINS)
        return false;
    return console->tutorial.on ? screen->switches.in_use && console_machine(console)->task
                                : !console->command.repeat.length;
}

/* The trainer has the keys that would do nothing on an empty line, so commands can be typed as ever. */
static bool take_trainer_key(Screen *screen, const Input *key) {
    Console *console = &screen->console;
    Switches *switches = &screen->switches;
    if (console->display.view != VIEW_PINS || !prompt_is_idle() || is_mid_line(console))
        return false;
    if (input_is(key, KEYS_LEFT "|" KEYS_RIGHT))
        switches->chosen =
            (switches->chosen + (input_is(key, KEYS_RIGHT) ? 1 : TRAINER_SWITCHES - 1)) % TRAINER_SWITCHES;
    else if (input_is(key, " "))
        work_trainer(screen, switches->chosen);
    else if (input_is(key, KEYS_ENTER) && screen_enter_pulses(screen))
        work_trainer(screen, TRAINER_BUTTON);
    else
        return false;
    screen->log_is_large &= input_is(key, KEYS_ENTER);
    return true;
}

static bool take_part_key(Screen *screen, const Input *key) {
    const Console *console = &screen->console;
    const Label command =
        console->playback.playing && prompt_is_idle() && !prompt_is_pasting() && !is_mid_line(console)
            ? parts_key_command(console, key)
            : (Label){""};
    if (command.s[0])
        run_line(screen, command.s, true);
    return command.s[0];
}

static void click_line(Screen *screen, uint64_t place) {
    const Debugger *debugger = &screen->console.debugger;
    const Program *program = console_program(&screen->console);
    const Frame *frame = console_listed_frame(&screen->console);
    const Breakpoint *point =
        program->source.goes_by_transfers
            ? breakpoints_on_transfer(&debugger->breakpoints, place)
            : breakpoints_on_line(&debugger->breakpoints, program_code_line(program, (uint32_t)place));
    if (place)
        run_line(
            screen,
            frame_has_text(frame) ? toggle_call(&screen->console, frame, (uint32_t)place).s
            : point               ? label_printf("delete %u", point->number).s
                    : label_printf("break %s%" PRIu64, program->source.goes_by_transfers ? "#" : "", place).s,
            false);
}

static void take_click(Screen *screen, const Input *click) {
    Console *console = &screen->console;
    const Target *target = screen_target(screen, click->y, click->x);
    Position at;
    if (!target || is_mid_line(console))
        return;
    if (target->kind == TARGET_TAB) {
        console->display.view = (View)target->value;
        console->display.view_chosen = true;
    } else if (target->kind == TARGET_VIEW && target->value == VIEW_SERIAL) {
        if (!console->display.types_to_serial)
            run_line(screen, "serial", true);
    } else if (target->kind == TARGET_LINE) {
        click_line(screen, target->value);
    } else if (target->kind == TARGET_KEY) {
        run_line(screen, label_printf("key %s", word_at(KEYPAD_NAMES, (int)target->value).s).s, true);
    } else if (target->kind == TARGET_REGISTER) {
        Text meaning = {0};
        screen_begin_output(screen);
        view_register_meaning(&meaning, console_machine(console), (size_t)target->value);
        screen_say(screen, &meaning);
    } else if (target->kind == TARGET_PART) {
        run_line(screen, parts_command(console, target->value).s, true);
    } else if (target->kind == TARGET_SWITCH) {
        work_trainer(screen, (int)target->value);
    } else if (target->kind == TARGET_GLASS && screen_locate_character(screen, click->y, click->x, &at)) {
        run_line(screen, label_printf("why %d %d", at.row + 1, at.column + 1).s, true);
    }
}

static void take_wheel(Screen *screen, const Input *wheel) {
    const Target *target = screen_target(screen, wheel->y, wheel->x);
    const int up = wheel->kind == INPUT_WHEEL_UP ? 1 : -1;
    if (target && target->kind == TARGET_VIEW && target->value == VIEW_FONT)
        screen->console.display.font_code =
            (uint8_t)MIN(MAX(screen->console.display.font_code - 16 * up, 0x10), 0xF0);
    else
        screen->scroll = MAX(screen->scroll + WHEEL_LINES * up, 0);
}

void screen_take(Screen *screen, const Input *input) {
    Console *console = &screen->console;
    if (console->settings.presents) {
        const Label part = console->playback.playing && input->kind == INPUT_KEY
                               ? parts_key_command(console, input)
                               : (Label){""};
        const Label command = part.s[0] ? part : present_command(console, input);
        screen->presents_pins ^= input_is(input, "v");
        if (command.s[0])
            run_line(screen, command.s, false);
        console->settings.presents = !input_is(input, "q|\033|\004");
    } else if (input->kind == INPUT_KEY &&
               (console->display.types_to_serial ||
                (!take_part_key(screen, input) && !take_trainer_key(screen, input)))) {
        take_key(screen, input);
    } else if (input->kind == INPUT_CLICK) {
        take_click(screen, input);
    } else if (input->kind == INPUT_WHEEL_UP || input->kind == INPUT_WHEEL_DOWN) {
        take_wheel(screen, input);
    }
}
