/* The layout for a lecture: the glass, the last pulse's bits under their names, AC, DDRAM and the step's
 * words. */
#include "tui/screen.h"

#include "advise/explain.h"
#include "base/words.h"
#include "view/describe.h"
#include "view/lecture.h"

#include <inttypes.h>

enum { WIDEST_PROSE = 100, PROSE_LINES = 4, BITS = 10 };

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
        {KEYS_END, "continue"}};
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

static void render_words(Text *text, const Timeline *timeline, int width) {
    const Narration narration = timeline_narration(timeline);
    const DiagLog *log = &timeline->now.machine.checker.log;
    Text words = {0};
    for (Op op = {.next = narration.from}; op.next < narration.to;) {
        program_read(&timeline->programs[TRACK_LOADED], op.next, &op);
        text_printf(&words, STYLE_SAY, "%s\n", (const char *)op.data);
    }
    for (const Diag *diag = log->entries; diag < log->entries + log->count; diag++)
        if (!diag->is_echo && diag->place.transfer &&
            diag->place.transfer == timeline->now.machine.last.number)
            describe_diag(&words, diag, "");
    text_wrap(text, &words, MIN(width, WIDEST_PROSE));
    text_free(&words);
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

/* The last pulse, which takes the same lines whatever it is, so that nothing below it jumps. */
static void paint_pulse(const Console *console, LetterSize size, int *y, int bottom) {
    const Timeline *timeline = &console->debugger.timeline;
    const Rom *font = rom_shelf_built_in(console->roms, ROM_A00);
    const bool has_headline = size == LETTERS_HUGE;
    const int bits_end = *y + 2 + lecture_letter_height(size),
              headline_lines = has_headline ? 1 + lecture_letter_height(LETTERS_LARGE) : 0;
    Text text = {0};
    if (timeline->now.machine.pulses) {
        render_bits(&text, timeline, font, size);
        *y = bits_end - text_line_count(&text);
        paint_centred(&text, y, bottom);
        if (has_headline) {
            ++*y;
            lecture_letters(&text, STYLE_ACCENT, font, instruction_name(look_ahead(timeline)), LETTERS_LARGE,
                            lecture_letter_width(LETTERS_LARGE));
            paint_centred(&text, y, bottom);
        }
        render_effect(&text, timeline);
        paint_centred(&text, y, bottom);
    }
    *y = bits_end + headline_lines + 1;
    text_free(&text);
}

static void render_footer(Text *text, const Console *console) {
    const Steps steps = lecture_steps(&console->debugger.timeline);
    text_printf(text, STYLE_DIM, "Space pulse   Tab %s   ← back   q leaves   ", steps.last ? "step" : "line");
    if (steps.current)
        text_printf(text, STYLE_BOLD, "step %u of %u, ", steps.current, steps.last);
    text_put(text, STYLE_DIM,
             debugger_at_end(&console->debugger)
                 ? "the end"
                 : label_printf("pulse %" PRIu64, console_machine(console)->pulses).s);
}

static LetterSize choose_size(Area whole) {
    enum { LINES_FOR_LARGE = 32, LINES_FOR_HUGE = 48 };
    LetterSize size = !paint_repertoire().unicode || whole.height < LINES_FOR_LARGE ? LETTERS_PLAIN
                      : whole.height < LINES_FOR_HUGE                               ? LETTERS_LARGE
                                                                                    : LETTERS_HUGE;
    while (size && BITS * (lecture_letter_width(size) + 2) > whole.width)
        size--;
    return size;
}

void screen_present(Screen *screen) {
    const Console *console = &screen->console;
    const Machine *machine = console_machine(console);
    const Area whole = paint_area();
    const LetterSize size = choose_size(whole);
    const int unit = machine_unit(machine), bottom = whole.height - 1, air = size != LETTERS_PLAIN;
    /* AC and the strip; the bits under their names; the headline and the effect; the words; the footer. */
    const int below_glass = (3 + air) + (2 + lecture_letter_height(size)) + (size == LETTERS_HUGE ? 6 : 1) +
                            PROSE_LINES + 1 + 3 * air;
    Text text = {0};
    screen_clear(screen);
    int y = screen_draw_glass(screen, MAX(whole.height - below_glass, whole.height / 3));
    lecture_strip(&text, &machine->board, unit, whole.width, air);
    paint_centred(&text, &y, bottom);
    text_put(&text, STYLE_DIM, "AC ");
    text_printf(&text, STYLE_BOLD, "%02X  ", machine->board.units[unit].reg.ac);
    text_put(&text, STYLE_PLAIN, describe_ac(&machine->board, unit).s);
    paint_centred(&text, &y, bottom);
    y += air;
    paint_pulse(console, size, &y, bottom);
    y += air;
    render_words(&text, &console->debugger.timeline, whole.width - 2);
    paint_centred(&text, &y, bottom);
    render_footer(&text, console);
    y = bottom;
    paint_centred(&text, &y, whole.height);
    text_free(&text);
    paint_show(-1, 0);
}
