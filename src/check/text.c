/* Text in DDRAM: who wrote each cell, and whether it can be seen. */
#include "check/checks.h"

#include "base/utf8.h"
#include "check/state.h"
#include "lcd/glass.h"

#include <string.h>

static RARE void report_one_line(CheckContext context) {
    if (!diag_count(&context.checker->log, DIAG_LINE_MODE, 0, &context.checker->here))
        return;
    const StateFault fault =
        state_fault(context.checker, context.board, context.unit, STATE_ONE_LINE, &context.checker->here);
    diag_describe(&context.checker->log, "text is written, but %s.\n%s", state_sentence(&fault).s,
                  fault.cure.s);
}

static void judge_line_mode(CheckContext context, int cell) {
    const Module *module = &context.board->hardware.module;
    const Registers *reg = context.reg;
    const Place *set = &context.check->text.function_set;
    if (context.check->protocol.spoiled)
        return;
    if (state_is_faulty(context.board, context.unit, STATE_ONE_LINE))
        report_one_line(context);
    else if (module->lines == 1 && ddram_line(reg, cell))
        RAISE(context.checker, DIAG_LINE_MODE, 1,
              "text goes to line 2 in two-line mode (%s), but the %s has one line, from 00.\n%s If the "
              "module shows addresses 40-47 on its right, it is a 16x1-split.",
              set->transfer ? place_label(set).s : "since power-on", module->name,
              CURE(context.checker,
                   .script = reg->dl ? "Set N=0 with function set 30." : "Set N=0 with function set 20.",
                   .library = cure_of_no_begin(context.checker, module).s));
}

static void judge_row(CheckContext context, Position at) {
    const TextCheck *text = &context.check->text;
    const Module *module = &context.board->hardware.module;
    Position from;
    if (text->row_offset_armed)
        RAISE(context.checker, DIAG_ROW_OFFSET, 0,
              "text starts in column 5 of row %d: its address (%s) is where that row starts on a 20x4.\n%s",
              at.row + 1, place_label(&text->previous_place).s,
              CURE(context.checker, .script = "On a 16x4, rows 3 and 4 start at 10 and 50: send 90 and D0.",
                   .library = "Tell the library that it is a 16x4. If it knows only the 20x4's rows, take 4 "
                              "from the column: @.setCursor(-4, 2)."));
    if (at.column == 0 && context.reg->id &&
        glass_locate(context.board, context.unit, text->previous_cell, &from) &&
        from.column == module->columns - 1 && at.row != from.row && at.row != from.row + 1)
        RAISE(
            context.checker, DIAG_ROW_OVERFLOW, 0, "text ran off the end of row %d into row %d.\n%s",
            from.row + 1, at.row + 1,
            CURE(context.checker,
                 .script = label_printf("Set the address at the start of each row: row %d is at %02X.",
                                        (from.row + 1) % module->rows + 1,
                                        module_address(module, (Position){(from.row + 1) % module->rows, 0}))
                               .s,
                 .library = label_printf("Split the text, and call @.setCursor(0, %d) before the rest.",
                                         (from.row + 1) % module->rows)
                                .s));
}

/* Padding a line with spaces is a way to reach the other, and on a wide module they follow each other. A run
 * that goes on to fill the other line exactly is meant too, so the verdict waits for its end. */
static RARE void follow_overflow(CheckContext context, int cell, uint8_t code) {
    TextCheck *text = &context.check->text;
    const Registers *reg = context.reg;
    const uint8_t *ddram = context.board->units[context.unit].ddram;
    const int last = text->previous_cell;
    if (!text->overflow.has_crossed)
        text->overflow.has_crossed = reg->n && reg->id && !reg->s && !reg->extra.is_oled &&
                                     context.board->hardware.module.span < LINE_SIZE &&
                                     (ddram[last] != ' ' || ddram[last - 1] != ' ');
    text->spilled[cell] |= text->overflow.has_crossed;
    if (text->overflow.has_crossed && code != ' ' && !text->overflow.place.transfer) {
        text->overflow.place = context.checker->here;
        text->overflow.line = 1 + cell / LINE_SIZE;
    }
    if (cell % LINE_SIZE == LINE_SIZE - 1)
        text->overflow = (Overflow){.has_crossed = false};
}

static RARE void settle_overflow(CheckContext context) {
    Overflow *overflow = &context.check->text.overflow;
    if (overflow->place.transfer)
        DIAG_RAISE(&context.checker->log, DIAG_LINE_OVERFLOW, 0, &overflow->place,
                   "text has run past the 40 cells of line %d, and goes on at the start of line %d.\n%s",
                   3 - overflow->line, overflow->line,
                   CURE_AT(context.checker, &overflow->place,
                           .script = "Keep a line to 40 characters. To scroll a longer text, write a moving "
                                     "piece of it each time.",
                           .library = "Keep it to 40 characters. To scroll a longer text, call @.setCursor() "
                                      "and print a moving piece of it each time."));
    *overflow = (Overflow){.has_crossed = false};
}

/* Whether the user's call is not println() and has no escape among its arguments, so the code came in a
 * value. */
static RARE bool is_computed(const Place *place) {
    const Frame *call = place_frame(place);
    return call && call->arguments.at && !span_equals(call->callee, span_of("println")) &&
           !memchr(call->arguments.at, '\\', span_length(call->arguments));
}

static void judge_code(CheckContext context, int cell, uint8_t code, bool on_glass) {
    const Rom *rom = context.board->hardware.rom;
    if (code >= 0x80 || context.check->text.high.length)
        encoding_byte(context, code);
    if (code >= ' ')
        return;
    if ((code == '\r' || code == '\n') && context.check->text.sweep < 2 &&
        !check_glyph_defined(&context.check->glyphs, context.reg, code))
        RAISE(context.checker, DIAG_CONTROL_CHAR, 0,
              "%s (%02X) was written as text. The controller does not understand line endings, and shows "
              "glyph %d, which is not defined.\n"
              "%s",
              code == '\r' ? "CR" : "LF", code, code & 7,
              CURE(context.checker,
                   .script = "Leave it out (print, not println), and set the address to change rows.",
                   .driver = "Leave it out, and set the address to change rows.",
                   .library =
                       is_computed(&context.checker->here)
                           ? "Leave out the codes below 32 before they are printed. If the text comes "
                             "from Serial, it ends with the monitor's line ending."
                           : CURE_EITHER("Call @.print(), not println(), with no \\n or \\r in the text. ",
                                         "Leave it out of the text. ") "@.setCursor(0, 1) goes to row 2."));
    if (!on_glass || !rom_is_vacant(rom, code))
        return;
    encoding_report_vacant(context, code, &context.checker->here);
    if (content_wants_number(context, cell))
        content_report_number(context, code, &context.checker->here);
}

static void written(CheckContext context, const Effect *effect, int cell, bool judge) {
    TextCheck *text = &context.check->text;
    const uint8_t code = effect->byte;
    Position at = {0, 0};
    const bool on_glass = glass_locate(context.board, context.unit, cell, &at);
    /* A table of the codes may have spaces or labels between them. */
    if (code < ' ') {
        text->sweep = code == text->last_code + 1 || code + 1 == text->last_code ? text->sweep + 1 : 0;
        text->last_code = code;
    }
    text->written[cell] = judge;
    text->origin[cell] = context.checker->here;
    text->unseen[cell] = judge && code != ' ' && !on_glass;
    if (!judge)
        return;
    if (code != ' ' && !context.reg->d && !text->dark_text) {
        text->dark_text = true;
        text->dark_place = context.checker->here;
    }
    judge_line_mode(context, cell);
    judge_code(context, cell, code, on_glass);
    if (text->overflow.has_crossed ||
        (cell % LINE_SIZE == 0 && text->previous_cell % LINE_SIZE == LINE_SIZE - 1))
        follow_overflow(context, cell, code);
    if (on_glass && !context.reg->shift)
        judge_row(context, at);
    if (on_glass && code < ROM_FIRST_CODE)
        glyphs_shown(context, cell);
}

/* The window on DDRAM has moved, or has been switched on. */
static NOT_INLINED void review_glass(CheckContext context) {
    TextCheck *text = &context.check->text;
    const uint8_t *ddram = context.board->units[context.unit].ddram;
    Position at;
    for (int cell = 0; cell < 2 * registers_half(context.reg); cell++) {
        const bool glyph = text->written[cell] && ddram[cell] < ROM_FIRST_CODE;
        if (!(text->unseen[cell] || glyph) || !glass_locate(context.board, context.unit, cell, &at))
            continue;
        text->unseen[cell] = false;
        if (glyph)
            glyphs_shown(context, cell);
    }
}

static void follow_instruction(CheckContext context, const Effect *effect, int cell) {
    TextCheck *text = &context.check->text;
    const Place *here = &context.checker->here;
    switch (effect->instruction) {
    case INSTRUCTION_CLEAR:
        memset(text->written, 0, sizeof text->written);
        memset(text->unseen, 0, sizeof text->unseen);
        memset(text->spilled, 0, sizeof text->spilled);
        memset(text->origin, 0, sizeof text->origin);
        text->cleared = *here;
        text->scrolls = text->dark_text = false;
        break;
    case INSTRUCTION_HOME:
        for (int i = 0; effect->destroyed >> i; i++)
            text->unseen[ddram_cell(context.reg, controller_fragile_address(context.reg->n, i))] = false;
        break;
    case INSTRUCTION_DISPLAY:
        text->display_set = *here;
        text->dark_text &= !context.reg->d;
        break;
    case INSTRUCTION_FUNCTION:
        text->function_set = *here;
        break;
    case INSTRUCTION_READ:
        if (cell >= 0)
            text->unseen[cell] = false;
        break;
    default:
        break;
    }
}

static bool loads_dr(const Effect *effect) {
    const Instruction instruction = effect->instruction;
    return instruction == INSTRUCTION_CGRAM || instruction == INSTRUCTION_DDRAM ||
           instruction == INSTRUCTION_READ ||
           (instruction == INSTRUCTION_SHIFT && !(effect->byte & 8) && !effect->before.cgram);
}

void text_transfer(CheckContext context, const Effect *effect, bool judge) {
    TextCheck *text = &context.check->text;
    const Module *module = &context.board->hardware.module;
    const Registers *before = &effect->before;
    const Registers *reg = context.reg;
    const int cell = before->cgram || before->ac_unknown || before->extra.at_icons || before->extra.graphics
                         ? -1
                         : ddram_cell(before, before->ac);
    const bool writes = effect->instruction == INSTRUCTION_WRITE;
    if (writes && cell >= 0) {
        written(context, effect, cell, judge);
    } else {
        if (text->overflow.has_crossed)
            settle_overflow(context);
        encoding_settle(context);
        follow_instruction(context, effect, cell);
    }
    if (reg->shift != before->shift && (writes || effect->instruction == INSTRUCTION_SHIFT)) {
        text->shifted = context.checker->here;
        text->scrolls = true;
    }
    if (reg->shift != before->shift || reg->d != before->d || reg->n != before->n)
        review_glass(context);
    text->row_offset_armed = effect->instruction == INSTRUCTION_DDRAM && (reg->ac & 0x3F) == 0x14 &&
                             module->rows == 4 && module->columns == 16 &&
                             !context.checker->intent.deliberate;
    text->in_use |= writes;
    text->dr_loaded = loads_dr(effect);
    text->previous = effect->instruction;
    text->previous_place = context.checker->here;
    text->previous_cell = writes ? cell : -1;
    text->previous_code = writes ? effect->byte : 0;
}

static Cure off_screen_cure(const Registers *reg, const Module *module) {
    if (!reg->id)
        return (Cure){"With I/D=0 text runs to the left: send entry mode 06, or start at the right edge",
                      .library = "Text runs to the left: call @.leftToRight(), or start at the right edge"};

    if (module->lines == 1)
        return (Cure){"Shorten it, or shift the display to bring it in",
                      .library = "Shorten it, or bring it in with @.scrollDisplayLeft()"};
    if (module->rows == 1)
        return (Cure){"The right half starts at 40: send C0 when the left half is full",
                      .library = "Call @.setCursor(0, 1) when the left half is full"};
    return (Cure){"Text does not wrap at the edge: set the address of the next row (C0 for row 2), or shift "
                  "the display",
                  .library = "Text does not wrap, and each print goes on where the last ended. Call "
                             "@.setCursor(column, row) first: @.setCursor(0, 1) starts row 2"};
}

static void report_off_screen(CheckContext context) {
    TextCheck *text = &context.check->text;
    const Board *board = context.board;
    const Module *module = &board->hardware.module;
    int first = 0, last = 0, count = 0;
    for (int cell = 0; cell < DDRAM_SIZE; cell++) {
        if (!text->unseen[cell])
            continue;
        if (!count++)
            first = last = cell;
        /* The quotation runs on over the spaces between words, and those count. */
        if (cell - last <= 2 && cell - first < 20) {
            count += cell - last == 2;
            last = cell;
        }
    }
    if (!count)
        return;
    Buffer quoted = {0};
    for (int cell = first; cell <= last; cell++)
        buffer_printf(
            &quoted, "%s",
            utf8_encode(rom_character(board->hardware.rom, board->units[context.unit].ddram[cell])).s);
    const bool is_shifted = state_is_faulty(board, context.unit, STATE_SHIFTED);
    const StateFault shift =
        state_fault(context.checker, board, context.unit, STATE_SHIFTED, &text->origin[first]);
    const Label shown =
        label_printf("the %s shows 00-%02X%s", module->name, module->span - 1,
                     module->lines == 2 ? label_printf(" and 40-%02X", 0x3F + module->span).s : "");
    DIAG_RAISE(
        &context.checker->log, DIAG_OFF_SCREEN, context.unit, &text->origin[first],
        "%d character%s never reached the glass: \"%s\" went to DDRAM %02X-%02X, and %s.\n%s%s", count,
        plural((uint64_t)count), buffer_string(&quoted), ddram_address(context.reg, first),
        ddram_address(context.reg, last), is_shifted ? state_sentence(&shift).s : shown.s,
        is_shifted
            ? shift.cure.s
            : cure_words(context.checker, &text->origin[first], off_screen_cure(context.reg, module)).s,
        is_shifted ? "" : ".");
    buffer_free(&quoted);
    memset(text->unseen, 0, sizeof text->unseen);
}

static void report_display_off(CheckContext context) {
    TextCheck *text = &context.check->text;
    const uint8_t first = context.board->units[context.unit].ddram[0];
    const bool all_data = text->origin[0].transfer == 1 && !text->function_set.transfer &&
                          !text->display_set.transfer && (first == 0x28 || first >> 4 == 3);
    const Label more =
        all_data
            ? label_printf(" If the first byte, %02X, was meant as a function set, RS is stuck high.", first)
        : context.board->hardware.module.units > 1
            ? label_printf(" Each of the two controllers needs it: this is the one on E%d.", context.unit + 1)
            : (Label){""};
    const StateFault fault =
        state_fault(context.checker, context.board, context.unit, STATE_DISPLAY_OFF, &text->dark_place);
    DIAG_RAISE(&context.checker->log, DIAG_DISPLAY_OFF, 0, &text->dark_place,
               "text was written, but %s.\n%s%s", state_sentence(&fault).s, fault.cure.s, more.s);
    text->dark_text = false;
}

void text_settle(CheckContext context, DiagSet which) {
    TextCheck *text = &context.check->text;
    DiagLog *log = &context.checker->log;
    /* A character that is being typed byte by byte is not over yet. */
    if (diags_have(which, DIAG_UTF8_TEXT) &&
        (!text->high.missing || diags_are_none(diags_without(diags_all(), which))))
        encoding_settle(context);
    if (diags_have(which, DIAG_LINE_OVERFLOW))
        settle_overflow(context);
    /* A capture stops at any moment, so text that it was scrolling might yet have come in. */
    const bool may_come_in = text->scrolls && (context.checker->captured || context.checker->past_unknown);
    if (context.check->protocol.spoiled)
        return;
    if (diags_have(which, DIAG_DISPLAY_OFF) && text->dark_text)
        report_display_off(context);
    if (diags_have(which, DIAG_OFF_SCREEN) && !may_come_in && !diag_was_raised(log, DIAG_LINE_MODE))
        report_off_screen(context);
}
