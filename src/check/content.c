/* Traffic that is right, and still does not show what was meant: leftovers, flicker, raw numbers, no light.
 */
#include "check/checks.h"

#include "base/utf8.h"
#include "base/words.h"
#include "lcd/glass.h"

#include <string.h>

/* What is on the glass for less than this is not seen. */
#define SEEN_NS (100 * MS)
#define SLOWEST_FLICKER_NS (250 * MS)
enum { FEWEST_REDRAWS = 4 };

static Label quote(CheckContext context, const uint8_t *codes, int from, int to) {
    Label text = {""};
    for (int cell = MAX(from, to - 20); cell < to; cell++)
        text = label_printf("%s%s", text.s,
                            utf8_encode(rom_character(context.board->hardware.rom, codes[cell])).s);
    return text;
}

/* The text with each number as one '0', and without its trailing spaces: "T=-12.5 C" is "T=0 C". */
static Label skeleton(const uint8_t *codes, int from, int to) {
    Label text = {""};
    size_t length = 0;
    while (to > from && codes[to - 1] == ' ')
        to--;
    for (int cell = from; cell < to; cell++) {
        const bool leads_digit = cell + 1 < to && is_digit((char)codes[cell + 1]),
                   in_number = length && text.s[length - 1] == '0';
        const bool numeric =
            is_digit((char)codes[cell]) || (leads_digit && codes[cell] == (in_number ? '.' : '-'));
        if (!numeric || !in_number)
            text.s[length++] = (char)(numeric ? '0' : codes[cell] ? codes[cell] : 1);
    }
    return text;
}

/* Rewriting the start of a text may well be meant. It is not if the same text has got a shorter number, or if
 * a word is left cut in two. */
static bool leaves_tail(const ContentCheck *check, int start, int tail, int end) {
    uint8_t old[DDRAM_SIZE] = {0};
    bool blank_form = true;
    for (int cell = start; cell < end; cell++) {
        old[cell] = cell < tail ? check->under[cell] : check->codes[cell];
        blank_form &= old[cell] == '0' || !is_digit((char)old[cell]);
    }
    if (memcmp(old + start, check->codes + start, (size_t)(tail - start)) == 0 && !is_digit((char)old[tail]))
        return false;
    if (strcmp(skeleton(old, start, end).s, skeleton(check->codes, start, tail).s) == 0)
        return !blank_form;
    return tail - start >= 2 && is_letter((char)check->codes[tail - 1]) && is_letter((char)old[tail]) &&
           old[tail - 1] != check->codes[tail - 1] &&
           lower((char)old[tail - 1]) != lower((char)check->codes[tail - 1]);
}

static NOT_INLINED void end_run(CheckContext context) {
    ContentCheck *check = &context.check->content;
    const int start = check->run_start, tail = start + check->run_length;
    int end = tail;
    Position at;
    check->run_length = 0;
    for (int cell = tail; cell < DDRAM_SIZE && check->run_covers && check->run_of[cell] == start + 1; cell++)
        end = check->codes[cell] == ' ' ? end : cell + 1;
    if (end == tail || check->leftover.end || !glass_locate(context.board, context.unit, end - 1, &at) ||
        !leaves_tail(check, start, tail, end))
        return;
    check->leftover.start = start;
    check->leftover.tail = tail;
    check->leftover.end = end;
    check->leftover.place = check->run_place;
    check->leftover.since_ns = check->redraws.written_ns;
}

static RARE void report_leftover(CheckContext context) {
    ContentCheck *check = &context.check->content;
    const int start = check->leftover.start, tail = check->leftover.tail, end = check->leftover.end;
    const bool *spilled = context.check->text.spilled;
    const size_t entries = context.checker->log.count;
    check->leftover.end = 0;
    DIAG_RAISE(
        &context.checker->log, DIAG_LEFTOVER_TEXT, start, &check->leftover.place,
        "\"%s\" was written over a longer text (%s), whose \"%s\" stays: the glass shows "
        "\"%s\".\n%s",
        quote(context, check->codes, start, tail).s, place_label(&context.check->text.origin[end - 1]).s,
        quote(context, check->codes, tail, end).s, quote(context, check->codes, start, end).s,
        CURE_AT(context.checker, &check->leftover.place,
                .script = label_printf("Give the value a fixed width, or write %d space%s after it.",
                                       end - tail, plural((uint64_t)(end - tail)))
                              .s,
                .library = label_printf("Follow it with @.print(\"%*s\"), or give the value a fixed width.",
                                        end - tail, "")
                               .s));
    if (context.checker->log.count > entries && (spilled[start] || spilled[end - 1]))
        diag_fold_last(&context.checker->log, DIAG_LINE_OVERFLOW);
}

static void written(CheckContext context, const Effect *effect, bool judge) {
    ContentCheck *check = &context.check->content;
    const int cell = context.check->text.previous_cell;
    if (check->run_length && cell != check->run_start + check->run_length)
        end_run(context);
    if (!check->run_length++) {
        check->run_start = cell;
        check->run_covers = context.reg->id;
        check->run_place = context.checker->here;
    }
    check->run_covers &= judge && check->run_of[cell] == check->run_start + 1;
    check->run_of[cell] = (uint8_t)(check->run_start + 1);
    check->under[cell] = check->codes[cell];
    check->codes[cell] = effect->byte;
    check->redraws.written_ns = context.board->now_ns;
    if (cell >= check->leftover.tail && cell < check->leftover.end)
        check->leftover.end = 0;
    if (context.board->backlight)
        check->dark_place.transfer = 0;
    else if (!check->dark_place.transfer && effect->byte != ' ' && judge)
        check->dark_place = context.checker->here;
}

static bool much_the_same(const uint8_t *before, const uint8_t *now) {
    int used = 0, same = 0;
    for (int cell = 0; cell < DDRAM_SIZE; cell++) {
        /* A cell that was not written is 0 here. */
        const bool inked = (before[cell] & ~' ') || (now[cell] & ~' ');
        used += inked;
        same += inked &&
                (before[cell] == now[cell] || (is_digit((char)before[cell]) && is_digit((char)now[cell])));
    }
    return used && 3 * same >= 2 * used;
}

static NOT_INLINED void cleared(CheckContext context) {
    ContentCheck *check = &context.check->content;
    const uint64_t now_ns = context.board->now_ns;
    const bool rapid = now_ns - check->redraws.clear_ns <= SLOWEST_FLICKER_NS && context.reg->d &&
                       context.checker->resolution_ns < SLOWEST_FLICKER_NS;
    if (rapid && much_the_same(check->redraws.text, check->codes)) {
        check->redraws.count++;
        check->redraws.unfinished_ns += check->redraws.written_ns - check->redraws.clear_ns;
    } else {
        check->redraws.count = 0;
        check->redraws.unfinished_ns = 0;
        check->redraws.first = context.checker->here;
    }
    const uint64_t span_ns = MAX(now_ns - check->redraws.first.time_ns, 1);
    if (check->redraws.count == FEWEST_REDRAWS)
        DIAG_RAISE(
            &context.checker->log, DIAG_FLICKER, 0, &check->redraws.first,
            "Clear display comes %.0f times a second, with much the same text after it, so the glass "
            "is blank or half drawn for %.0f%% of the time.\n%s",
            (double)SECOND * FEWEST_REDRAWS / (double)span_ns,
            MAX(100 * (double)check->redraws.unfinished_ns / (double)span_ns, 1),
            CURE(context.checker,
                 .script =
                     "Clear once; then set the address and overwrite only what changes, padded with spaces.",
                 .library =
                     cure_is_in_begin(&context.checker->here)
                         ? "This call initialises the module again, which clears it. Make it "
                           "once, " CURE_EITHER("in setup()", "before the loop") "."
                         : "Call @.clear() once; then @.setCursor() and print only what changes, padded "
                           "with spaces."));
    check->redraws.clear_ns = now_ns;
    memcpy(check->redraws.text, check->codes, DDRAM_SIZE);
    memset(check->codes, 0, DDRAM_SIZE);
    memset(check->run_of, 0, DDRAM_SIZE);
    check->leftover.end = 0;
    check->dark_place.transfer = 0;
}

static bool leftover_was_seen(CheckContext context) {
    const ContentCheck *check = &context.check->content;
    return check->leftover.end && context.board->now_ns - check->leftover.since_ns > SEEN_NS;
}

void content_transfer(CheckContext context, const Effect *effect, bool judge) {
    ContentCheck *check = &context.check->content;
    const bool writes = context.check->text.previous_cell >= 0;
    if (!writes && check->run_length)
        end_run(context);
    if (leftover_was_seen(context))
        report_leftover(context);
    if (writes)
        written(context, effect, judge);
    else if (effect->instruction == INSTRUCTION_CLEAR)
        cleared(context);
}

bool content_wants_number(CheckContext context, int cell) {
    const uint8_t *ddram = context.board->units[context.unit].ddram;
    const int first = cell - cell % registers_line(context.reg);
    int left = cell - 1;
    while (left >= first && ddram[left] == ' ')
        left--;
    /* A NUL there may as well be the end of the label. */
    if (left < first || cell - left > 3 || !ddram[cell] || context.check->text.sweep > 1)
        return false;
    return ddram[left] == ':' || ddram[left] == '=' || ddram[left] == '#' ||
           (is_letter((char)ddram[left]) && left < cell - 1 && !context.check->glyphs.written);
}

void content_report_number(CheckContext context, uint8_t code, const Place *place) {
    const Label digits =
        code < 10 ? label_printf("3%d", code) : label_printf("3%d 3%d", code / 10, code % 10);
    DIAG_RAISE(&context.checker->log, DIAG_RAW_NUMBER, 0, place,
               "code %02X, which has no glyph, stands where a number would.\nIf the number %d was meant, %s",
               code, code,
               CURE_AT(context.checker, place,
                       .script = label_printf("send its digit%s: %s, which is \"%d\".", code < 10 ? "" : "s",
                                              digits.s, code)
                                     .s,
                       .library = CURE_EITHER(
                           "call @.print() with an int, and not @.write(), or print() with a char.",
                           "make a text of its digits, and use @.print() for that.")));
}

void content_settle(CheckContext context, DiagSet which) {
    ContentCheck *check = &context.check->content;
    const Checker *checker = context.checker;
    if (diags_have(which, DIAG_LEFTOVER_TEXT)) {
        if (check->run_length)
            end_run(context);
        /* A capture may have stopped in the middle of a value. */
        if (checker->captured ? leftover_was_seen(context) : check->leftover.end != 0)
            report_leftover(context);
    }
    if (diags_have(which, DIAG_BACKLIGHT_OFF) && checker->has_light && check->dark_place.transfer &&
        !context.board->backlight && context.reg->d) {
        DIAG_RAISE(
            &context.checker->log, DIAG_BACKLIGHT_OFF, 0, &check->dark_place,
            "the text is there, but the backlight is off: P%d of the backpack is %s.\n%s", checker->light_bit,
            checker->light_when_low ? "high" : "low",
            CURE_AT(checker, &check->dark_place,
                    .script = sentence_printf("%s bit %d (%02X) in every byte that the driver writes; in a "
                                              "library, call backlight().",
                                              checker->light_when_low ? "Clear" : "Set", checker->light_bit,
                                              1 << checker->light_bit)
                                  .s,
                    .library = sentence_printf(CURE_EITHER("Call @.backlight() after %s.",
                                                           "Switch it on with @.backlight()."),
                                               cure_begin_call(checker, &context.board->hardware.module).s)
                                   .s));
        check->dark_place.transfer = 0;
    }
}
