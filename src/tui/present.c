/* The layout for a lecture: the glass, the last pulse's bits under their names, AC, and the step's words. */
#include "tui/screen.h"

#include "advise/explain.h"
#include "base/words.h"
#include "view/describe.h"

#include <inttypes.h>

enum { BELOW_GLASS = 12, COLUMN = 5, WIDEST_PROSE = 100 };

const char *present_command(const Input *input) {
    static const char *const commands[][2] = {
        {" |n|" KEYS_ENTER "|" KEYS_RIGHT "|" KEYS_DOWN "|" KEYS_PAGE_DOWN, "pulse"},
        {"p|\177|\b|" KEYS_LEFT "|" KEYS_UP "|" KEYS_PAGE_UP, "reverse-pulse"},
        {"\033[19~", "step"},
        {"\033[18~", "back"},
        {KEYS_HOME, "seek 0"},
        {KEYS_END, "continue"}};
    for (size_t i = 0; i < COUNT_OF(commands); i++)
        if (input_is(input, commands[i][0]))
            return commands[i][1];
    return input->kind == INPUT_CLICK || input->kind == INPUT_WHEEL_DOWN ? "pulse"
           : input->kind == INPUT_WHEEL_UP                               ? "reverse-pulse"
                                                                         : NULL;
}

/* A high half is named by the byte that it is about to become. */
static Instruction look_ahead(const Timeline *timeline) {
    enum { MOST_TICKS = 64 };
    const Record *last = &timeline->now.machine.last;
    Player player = timeline->now;
    Tick tick = {0};
    for (int i = 0;
         i < MOST_TICKS && !player.machine.last.tally.completes && timeline_next(timeline, &player, &tick);
         i++)
        timeline_replay(timeline, &player, &tick);
    return record_instruction(player.machine.last.tally.completes ? &player.machine.last : last);
}

static void render_bits(Text *text, const Timeline *timeline) {
    const Record *record = &timeline->now.machine.last;
    const Pulse *pulse = &record->strobe.pulse;
    const Effect *effect = &record->strobe.effect;
    const bool halves = !effect->before.dl, narrow = halves || record->wires == 4,
               low = halves && effect->second;
    const char *fields = explain_fields(&timeline->now.machine.board.chip, look_ahead(timeline));
    const int count = narrow ? 4 : 8;
    text_printf(text, STYLE_DIM, "%*s%*s", COLUMN - 2, "RS", COLUMN, "R/W");
    for (int i = 0; i < count; i++)
        text_printf(text, STYLE_DIM, "%*s%d", COLUMN - 1, "DB", 7 - i);
    text_printf(text, STYLE_ACCENT, "\n%*s", 2 * COLUMN - 2, "");
    for (int i = 0; i < count; i++) {
        const Label name = word_at(fields, i + 4 * low);
        text_printf(text, STYLE_ACCENT, "%*s", COLUMN, is_digit(name.s[0]) ? "" : name.s);
    }
    text_printf(text, STYLE_BOLD, "\n%*d%*d", COLUMN - 2, pulse->rs, COLUMN, pulse->rw);
    for (int i = 0; i < count; i++)
        text_printf(text, STYLE_BOLD, "%*d", COLUMN, effect->db >> (7 - i) & 1);
    text_put(text, STYLE_WARNING, !halves ? "\n" : low ? "   low half\n" : "   high half\n");
}

static void render_effect(Text *text, const Timeline *timeline) {
    const Record *record = &timeline->now.machine.last;
    Buffer effect = {0};
    describe_effect(&effect, record);
    text_printf(text, STYLE_ACCENT, "%s%s: ", instruction_name(look_ahead(timeline)),
                record->tally.completes ? label_printf(" %02X", record->tally.byte).s : "");
    text_put(text, record->strobe.effect.outcome >= OUTCOME_DROPPED ? STYLE_ERROR : STYLE_PLAIN,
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

void screen_present(Screen *screen) {
    const Console *console = &screen->console;
    const Timeline *timeline = &console->debugger.timeline;
    const Machine *machine = console_machine(console);
    const Area whole = paint_area();
    const int unit = machine_unit(machine), bottom = whole.height - 1;
    Text text = {0};
    screen_clear(screen);
    int y = screen_draw_glass(screen, MAX(whole.height - BELOW_GLASS, whole.height / 2));
    const int air = bottom - y > BELOW_GLASS + 2;
    y += air;
    text_put(&text, STYLE_DIM, "AC ");
    text_printf(&text, STYLE_BOLD, "%02X  ", machine->board.units[unit].reg.ac);
    text_put(&text, STYLE_PLAIN, describe_ac(&machine->board, unit).s);
    paint_centred(&text, &y, bottom);
    const int bits_y = ++y;
    if (machine->pulses) {
        render_bits(&text, timeline);
        paint_centred(&text, &y, bottom);
        y += air;
        render_effect(&text, timeline);
        paint_centred(&text, &y, bottom);
    }
    y = bits_y + 5 + air;
    render_words(&text, timeline, whole.width - 2);
    paint_centred(&text, &y, bottom);
    text_printf(&text, STYLE_DIM, "Space or → steps   ← goes back   q leaves   %s",
                debugger_at_end(&console->debugger) ? "the end"
                                                    : label_printf("pulse %" PRIu64, machine->pulses).s);
    y = bottom;
    paint_centred(&text, &y, whole.height);
    text_free(&text);
    paint_show(-1, 0);
}
