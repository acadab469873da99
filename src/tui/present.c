/* The layout for a lecture: the glass, the last pulse's bits under their names, AC, DDRAM and the step's
 * words. */
#include "tui/screen.h"

#include "advise/explain.h"
#include "base/words.h"
#include "view/describe.h"
#include "view/lecture.h"
#include "view/views.h"

#include <inttypes.h>

enum { BITS = 10 };

/* The sizes of all that is below the glass. */
typedef struct {
    LetterSize strip, bits;
    bool has_headline;
    int prose_lines; /* at least */
} Sizes;

/* From the largest to the smallest. */
static const Sizes ladder[] = {
    {LETTERS_NARROW, LETTERS_HUGE, true, 12}, {LETTERS_NARROW, LETTERS_LARGE, true, 12},
    {LETTERS_NARROW, LETTERS_LARGE, true, 8}, {LETTERS_NARROW, LETTERS_LARGE, false, 8},
    {LETTERS_PLAIN, LETTERS_LARGE, true, 8},  {LETTERS_PLAIN, LETTERS_LARGE, false, 8},
    {LETTERS_PLAIN, LETTERS_LARGE, false, 4}, {LETTERS_PLAIN, LETTERS_PLAIN, false, 4}};

static Label next_step_command(const Console *console) {
    const Steps steps = lecture_steps(&console->debugger.timeline);
    return steps.line_after_next ? label_printf("until %" PRIu32, steps.line_after_next)
                                 : label_printf(steps.last ? "continue" : "next");
}

Label present_command(const Console *console, const Input *input) {
    static const char *const commands[][2] = {
        {" |n|" KEYS_ENTER "|" KEYS_RIGHT "|" KEYS_DOWN "|" KEYS_PAGE_DOWN, "pulse"},
        {"p|\177|\b|" KEYS_LEFT "|" KEYS_UP "|" KEYS_PAGE_UP, "reverse-pulse"},
        {"\033[19~", "step"},
        {"\033[18~", "back"},
        {KEYS_HOME, "seek 0"},
        {KEYS_END, "continue"},
        {"g", "play"}};
    for (size_t i = 0; i < COUNT_OF(commands); i++)
        if (input_is(input, commands[i][0]))
            return label_printf("%s", commands[i][1]);
    if (input_is(input, "\t|s"))
        return next_step_command(console);
    return label_printf("%s", input->kind == INPUT_CLICK || input->kind == INPUT_WHEEL_DOWN ? "pulse"
                              : input->kind == INPUT_WHEEL_UP                               ? "reverse-pulse"
                                                                                            : "");
}

/* A high half is named by the byte that it is about to become. */
static Instruction look_ahead(const Timeline *timeline) {
    enum { MOST_TICKS = 64 };
    const Record *last = &timeline->now.machine.last;
    Player player = timeline->now;
    Tick tick = {0};
    for (int i = 0;
         i < MOST_TICKS && !player.machine.last.result.completes && timeline_next(timeline, &player, &tick);
         i++)
        timeline_replay(timeline, &player, &tick);
    return record_instruction(player.machine.last.result.completes ? &player.machine.last : last);
}

static void add_name(Text *text, Style style, int index, int pitch, const char *name) {
    text_pad(text, index * pitch + (pitch - text_width(name)) / 2);
    text_put(text, style, name);
}

/* The bits of data have no names but those of their pins. */
static void render_bits(Text *text, const Timeline *timeline, const Rom *font, LetterSize size) {
    const Record *record = &timeline->now.machine.last;
    const Pulse *pulse = &record->strobe.pulse;
    const Effect *effect = &record->strobe.effect;
    const bool halves = !effect->before.dl, low = halves && effect->second;
    const char *fields = explain_fields(&timeline->now.machine.board.chip, look_ahead(timeline));
    const int count = halves || record->wires == 4 ? 4 : 8, pitch = MAX(lecture_letter_width(size) + 2, 5);
    add_name(text, STYLE_DIM, 0, pitch, "RS");
    add_name(text, STYLE_DIM, 1, pitch, "R/W");
    for (int i = 0; i < count; i++)
        add_name(text, STYLE_DIM, 2 + i, pitch, label_printf("DB%d", 7 - i).s);
    text_put(text, STYLE_WARNING, !halves ? "\n" : low ? "   low half\n" : "   high half\n");
    for (int i = 0; i < count && !pulse->rs; i++) {
        const Label name = word_at(fields, i + 4 * low);
        add_name(text, STYLE_ACCENT, 2 + i, pitch, is_digit(name.s[0]) ? "" : name.s);
    }
    text_put(text, STYLE_PLAIN, pulse->rs ? "" : "\n");
    lecture_letters(
        text, STYLE_BOLD, font,
        label_printf("%d%d%s", pulse->rs, pulse->rw, label_bits(effect->db >> (8 - count), count).s).s, size,
        pitch);
}

static void render_effect(Text *text, const Timeline *timeline) {
    const Record *record = &timeline->now.machine.last;
    Buffer effect = {0};
    describe_effect(&effect, record);
    text_printf(text, STYLE_ACCENT, "%s%s: ", instruction_name(look_ahead(timeline)),
                record->result.completes ? label_printf(" %02X", record->result.byte).s : "");
    text_put(text, outcome_is_loss(record->strobe.effect.outcome) ? STYLE_ERROR : STYLE_PLAIN,
             buffer_string(&effect));
    buffer_free(&effect);
}

static void render_words(Text *text, const Console *console, LetterSize largest, int width, int lines) {
    const Timeline *timeline = &console->debugger.timeline;
    const Narration narration = timeline_narration(timeline);
    const DiagLog *log = &timeline->now.machine.checker.log;
    Buffer words = {0};
    Text faults = {0}, wrapped = {0};
    for (Op op = {.next = narration.from}; op.next < narration.to;) {
        program_read(&timeline->programs[TRACK_LOADED], op.next, &op);
        buffer_printf(&words, "%s\n", (const char *)op.data);
    }
    for (const Diag *diag = log->entries; diag < log->entries + log->count; diag++)
        if (!diag->is_echo && diag->place.transfer &&
            diag->place.transfer == timeline->now.machine.last.number)
            describe_diag(&faults, diag, "");
    text_wrap(&wrapped, &faults, MIN(width, WIDEST_PROSE));
    lecture_prose(text, STYLE_SAY, rom_shelf_built_in(console->roms, ROM_A02), buffer_string(&words), largest,
                  width, lines - text_line_count(&wrapped));
    text_append(text, &wrapped, 0, wrapped.bytes.length);
    buffer_free(&words);
    text_free(&faults);
    text_free(&wrapped);
}

/* Paints it as a block in the middle, empties it, and moves `y` past it. */
static void paint_centred(Text *text, int *y, int bottom) {
    int widest = 0;
    for (size_t at = 0; at < text->bytes.length; at = text_line_end(text, at) + 1) {
        Buffer line = {0};
        buffer_add(&line, text->bytes.data + at, text_line_end(text, at) - at);
        const int width = text_width(buffer_string(&line));
        widest = MAX(widest, width);
        buffer_free(&line);
    }
    const int x = MAX(paint_area().width - widest, 0) / 2;
    paint_text(text, (Area){*y, x, bottom - *y, paint_area().width - x}, 0);
    *y += MAX(text_line_count(text), 1);
    text_clear(text);
}

/* The bits under their names, the headline, and the effect. */
static int pulse_lines(Sizes sizes) {
    return 2 + lecture_letter_height(sizes.bits) + (sizes.bits == LETTERS_HUGE) +
           sizes.has_headline * lecture_letter_height(LETTERS_LARGE) + 1;
}

/* The last pulse, which takes the same lines whatever it is, so that nothing below it jumps. */
static void paint_pulse(const Console *console, Sizes sizes, int *y, int bottom) {
    const Timeline *timeline = &console->debugger.timeline;
    const Rom *font = rom_shelf_built_in(console->roms, ROM_A00);
    const int bits_end = *y + 2 + lecture_letter_height(sizes.bits), end = *y + pulse_lines(sizes);
    Text text = {0};
    if (timeline->now.machine.pulses) {
        render_bits(&text, timeline, font, sizes.bits);
        *y = bits_end - text_line_count(&text);
        paint_centred(&text, y, bottom);
        if (sizes.has_headline) {
            *y += sizes.bits == LETTERS_HUGE;
            lecture_letters(&text, STYLE_ACCENT, font, instruction_name(look_ahead(timeline)), LETTERS_LARGE,
                            lecture_letter_width(LETTERS_LARGE));
            paint_centred(&text, y, bottom);
        }
        render_effect(&text, timeline);
        paint_centred(&text, y, bottom);
    }
    *y = end;
    text_free(&text);
}

static void render_footer(Text *text, const Screen *screen) {
    const Console *console = &screen->console;
    const Steps steps = lecture_steps(&console->debugger.timeline);
    if (console->playback.playing) {
        parts_render_play_keys(text, console);
        return;
    }
    text_printf(text, STYLE_DIM, "Space pulse  Tab %s  ← back  g go  v %s  q leaves  ",
                steps.last ? "step" : "line", screen->presents_pins ? "DDRAM" : "pins");
    if (steps.current)
        text_printf(text, STYLE_BOLD, "step %u of %u, ", steps.current, steps.last);
    text_put(text, STYLE_DIM,
             debugger_at_end(&console->debugger)
                 ? "the end"
                 : label_printf("pulse %" PRIu64, console_machine(console)->pulses).s);
}

/* DDRAM or the pins, and AC. */
static int memory_lines(const Screen *screen, Sizes sizes) {
    const int strip = (sizes.bits != LETTERS_PLAIN) + 2 * lecture_letter_height(sizes.strip);
    return (screen->presents_pins ? MAX(strip, TRAINER_LINES) : strip) + 1;
}

static int sizes_lines(const Screen *screen, Sizes sizes) {
    return memory_lines(screen, sizes) + pulse_lines(sizes) + sizes.prose_lines;
}

static Sizes choose_sizes(const Screen *screen, int lines) {
    enum { LINES_FOR_LARGE = 32, LONGEST_HEADLINE = sizeof "Set DDRAM address" };
    const Machine *machine = console_machine(&screen->console);
    const Area whole = paint_area();
    for (const Sizes *sizes = ladder; sizes < ladder + COUNT_OF(ladder) - 1; sizes++)
        if (paint_repertoire().unicode && whole.height >= LINES_FOR_LARGE &&
            sizes_lines(screen, *sizes) <= lines &&
            BITS * (lecture_letter_width(sizes->bits) + 2) <= whole.width &&
            sizes->has_headline * LONGEST_HEADLINE * lecture_letter_width(LETTERS_LARGE) <= whole.width &&
            lecture_strip_width(&machine->board, machine_unit(machine), sizes->strip) <= whole.width)
            return *sizes;
    return ladder[COUNT_OF(ladder) - 1];
}

/* The switches at the last pulse's levels; and where there is room, the last pulses' waveforms beside them.
 */
static void paint_pins(const Screen *screen, Area area) {
    const bool has_waves = area.width >= 2 * VIEWS_WIDTH + 4;
    const int x = MAX(area.width - (has_waves ? 2 * VIEWS_WIDTH + 4 : VIEWS_WIDTH), 0) / 2,
              y = area.y + (area.height - TRAINER_LINES) / 2;
    Text text = {0};
    trainer_draw(&text, console_machine(&screen->console),
                 (Switches){screen->switches.levels, TRAINER_IS_SHOWN, false}, area.width);
    paint_text(&text, (Area){y, x, TRAINER_LINES, area.width - x}, 0);
    text_clear(&text);
    if (has_waves) {
        view_bus(&text, &screen->console.debugger.timeline, VIEWS_WIDTH);
        paint_text(&text, (Area){y, x + VIEWS_WIDTH + 4, TRAINER_LINES, VIEWS_WIDTH}, 0);
    }
    text_free(&text);
}

static void paint_memory(const Screen *screen, Sizes sizes, int *y, int bottom) {
    const Machine *machine = console_machine(&screen->console);
    const int unit = machine_unit(machine), width = paint_area().width,
              lines = memory_lines(screen, sizes) - 1;
    Text text = {0};
    if (screen->presents_pins) {
        paint_pins(screen, (Area){*y, 0, lines, width});
        *y += lines;
    } else {
        lecture_strip(&text, &machine->board, unit, sizes.strip, width, sizes.bits != LETTERS_PLAIN);
        paint_centred(&text, y, bottom);
    }
    text_put(&text, STYLE_DIM, "AC ");
    text_printf(&text, STYLE_BOLD, "%02X  ", machine->board.units[unit].reg.ac);
    text_put(&text, STYLE_PLAIN, describe_ac(&machine->board, unit).s);
    paint_centred(&text, y, bottom);
    text_free(&text);
}

void screen_present(Screen *screen) {
    const Area whole = paint_area();
    const int bottom = whole.height - 1;
    Text text = {0};
    screen_clear(screen);
    /* The glass may take about half, and what it leaves decides the other sizes. */
    const int most_glass = bottom - sizes_lines(screen, choose_sizes(screen, bottom * 11 / 20));
    int y = screen_draw_glass(screen, MAX(most_glass, whole.height / 3));
    const Sizes sizes = choose_sizes(screen, bottom - y);
    const bool has_air = bottom - y >= sizes_lines(screen, sizes) + 2;
    paint_memory(screen, sizes, &y, bottom);
    y += has_air;
    paint_pulse(&screen->console, sizes, &y, bottom);
    y += has_air;
    render_words(&text, &screen->console, MIN(sizes.bits, LETTERS_LARGE), whole.width - 2, bottom - y);
    y += MAX(bottom - y - text_line_count(&text), 0) / 3;
    paint_centred(&text, &y, bottom);
    render_footer(&text, screen);
    y = bottom;
    paint_centred(&text, &y, whole.height);
    text_free(&text);
    paint_show(-1, 0);
}
