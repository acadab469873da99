/* CGRAM: runs of rows that miss their slot, text that lands there, and glyphs shown but never written. */
#include "check/checks.h"

#include <string.h>

/* Drivers may put a code on the glass and define it just after; nobody sees that. */
#define GLYPH_GRACE_NS (100 * MS)
#define AFTER_CREATE_CHAR                                                                                    \
    "After @.createChar(), call @.setCursor(0, 0), or wherever the text goes, before any print or write."

bool check_glyph_defined(const GlyphCheck *check, const Registers *reg, uint8_t code) {
    const uint64_t rows = (UINT64_C(1) << cgram_glyph_rows(reg)) - 1;
    return check->written >> cgram_glyph_address(reg, code) & rows;
}

void glyphs_shown(CheckContext context, int cell) {
    GlyphCheck *check = &context.check->glyphs;
    const uint8_t code = context.board->units[context.unit].ddram[cell];
    if (!context.reg->d || check->undefined >> code & 1 || code == '\r' || code == '\n' ||
        check_glyph_defined(check, context.reg, code))
        return;
    if (!check->undefined)
        check->undefined_since_ns = context.board->now_ns;
    check->undefined |= (uint16_t)(1 << code);
    check->numeric |= (uint16_t)(content_wants_number(context, cell) << code);
    check->undefined_place[code] = context.check->text.origin[cell];
}

static RARE void report_undefined(CheckContext context) {
    GlyphCheck *check = &context.check->glyphs;
    for (uint8_t code = 0; check->undefined >> code; code++) {
        if (!(check->undefined >> code & 1) || check_glyph_defined(check, context.reg, code))
            continue;
        const int instruction = 0x40 | cgram_glyph_address(context.reg, code);
        const Label other =
            code == 0 ? label_printf("If it is the NUL that ends a string, stop one byte sooner.")
            : code == '\t'
                ? label_printf("The controller has no tab character: send spaces, or 39 for the digit 9.")
            : code < 10 ? label_printf("For the digit %d, send %02X.", code, '0' + code)
                        : label_printf("Codes 08-0F show the same glyphs as 00-07.");
        DIAG_RAISE(
            &context.checker->log, DIAG_UNDEFINED_GLYPH, 0, &check->undefined_place[code],
            "the glass shows code %02X, whose rows in CGRAM were never written and hold "
            "garbage.\nDefine it first, %s",
            code,
            CURE_AT(
                context.checker, &check->undefined_place[code],
                sentence_printf("with `glyph %d` or from instruction %02X. %s", code & 7, instruction,
                                other.s)
                    .s,
                sentence_printf("from instruction %02X. %s", instruction, other.s).s,
                sentence_printf(
                    "with @.createChar(%d, rows)" CURE_EITHER(
                        " after %s", "") ". For the number %d, " CURE_EITHER("call @.print() and not write()",
                                                                             "print its digits") ".",
                    code & 7, cure_begin_call(context.checker, &context.board->hardware.module).s, code)
                    .s));
        if (check->numeric >> code & 1)
            content_report_number(context, code, &check->undefined_place[code]);
    }
    check->undefined = check->numeric = 0;
}

static RARE void judge_run(CheckContext context) {
    GlyphCheck *check = &context.check->glyphs;
    DiagLog *log = &context.checker->log;
    const unsigned rows = check->rows;
    const unsigned size = registers_tall(context.reg) ? 16 : 8;
    const unsigned top = (check->descending ? check->start + 1U - rows : check->start) % CGRAM_SIZE;
    const unsigned offset = top % size;
    check->rows = 0;
    if (check->is_text)
        return;
    /* A few rows inside one slot are an update, as in an animation. A seven-row glyph may skip its top row.
     */
    const bool crosses = offset + rows > size;
    const bool leaves_gap = !(check->written >> (top - offset) & 1);
    if (offset && ((crosses && rows >= 4) || (rows >= 3 && leaves_gap && !check->descending) ||
                   (offset == 1 && rows == 7 && check->follows_slot_0)))
        DIAG_RAISE(
            log, DIAG_PARTIAL_GLYPH, 0, &check->place,
            "%u rows were written from CGRAM %02X (%s), which is row %u of slot %u and not the top of a "
            "slot.\n%s",
            rows, top, place_label(&check->addressed).s, offset + 1, top / size,
            CURE_AT(context.checker, &check->place,
                    .script = check->descending
                                  ? "AC is counting down: send entry mode 06 before writing glyphs."
                              : top < 8 ? label_printf("Multiply the slot by 8: slot %u is instruction %02X.",
                                                       top, 0x40 + top * 8)
                                              .s
                                        : label_printf("Start at a multiple of %u: instruction %02X.", size,
                                                       0x40 + top - offset)
                                              .s,
                    .library = check->descending ? "Call @.leftToRight() before @.createChar()."
                                                 : "Define it with @.createChar(slot, rows)."));
    else if (!offset && rows > size && rows % size >= 1 && rows % size <= 6)
        DIAG_RAISE(
            log, DIAG_PARTIAL_GLYPH, 1, &check->place,
            "%u bytes were written from CGRAM %02X (%s), so the last %u spilled into slot %u.\n%s", rows, top,
            place_label(&check->addressed).s, rows % size, (top + rows) % CGRAM_SIZE / size,
            CURE_AT(
                context.checker, &check->place,
                .script =
                    label_printf(
                        "Write %u rows for each glyph, and set a DDRAM address before writing a character.",
                        size)
                        .s,
                .library = AFTER_CREATE_CHAR));
}

/* A row of dots uses five bits, so a letter has no business here. Spare bits may hold other data,
 * though, so it takes two different letters, or one straight after a whole glyph. */
static void judge_byte(CheckContext context, const Effect *effect) {
    GlyphCheck *check = &context.check->glyphs;
    const uint8_t byte = effect->byte;
    const bool letter = code_is_letter_or_digit(byte);
    const unsigned before = check->rows - 1;
    if (check->only_rows && byte >= ' ')
        check->after_glyph =
            before >= 7 && (before % 8 == 0 || before % 8 == 7 || registers_tall(context.reg));
    check->only_rows &= byte < ' ';
    if (letter && !check->is_text &&
        (check->after_glyph || (check->last_letter && check->last_letter != byte))) {
        check->is_text = true;
        const unsigned set = 0x40U | check->start;
        const Label other = check->rows <= 2 && set < 0x40 + LINE_SIZE
                                ? label_printf(" If %02X was meant as a DDRAM address, add 80 and send %02X.",
                                               set, 0x80 | set)
                                : (Label){""};
        RAISE(context.checker, DIAG_CGRAM_TEXT, 0,
              "'%c' looks like text, but went to CGRAM %02X as a row of dots: AC has been in CGRAM since "
              "%s.\n%s",
              byte, effect->before.ac, place_label(&check->addressed).s,
              CURE(context.checker,
                   .script = sentence_printf("Set a DDRAM address after defining glyphs: instruction 80.%s",
                                             other.s)
                                 .s,
                   .library = AFTER_CREATE_CHAR));
    }
    if (letter || byte < ' ' || byte > '~')
        check->last_letter = letter ? byte : 0;
}

static NOT_INLINED void accessed(CheckContext context, const Effect *effect) {
    GlyphCheck *check = &context.check->glyphs;
    const Registers *reg = context.reg;
    if (reg->d && (reg->c || reg->b))
        RAISE(context.checker, DIAG_CURSOR_IN_CGRAM, 0,
              "the cursor is on during CGRAM access (%s), so it runs across the glass with AC.\n%s",
              place_label(&check->addressed).s,
              CURE(context.checker, .script = "Switch it off first, with instruction 0C.",
                   .library = "Call @.noCursor() and @.noBlink() before @.createChar()."));
    if (check->wrapped && !check->is_text)
        RAISE(context.checker, DIAG_UNDEFINED_BEHAVIOUR, QUIRK_DATA_LOST,
              "AC ran off the end of CGRAM; lcdsim wrapped it to %02X, which no datasheet promises.\n%s",
              effect->before.ac,
              CURE(context.checker, .script = "Set the address again.", .library = AFTER_CREATE_CHAR));
    check->wrapped = effect->before.ac == (reg->id ? CGRAM_SIZE - 1 : 0);
}

/* With no line table there is no telling, and the answer is yes. */
static bool is_drawn_by_line(const Place *a, const Place *b) {
    const Frame *first = site_listed(a->site), *second = site_listed(b->site);
    return first && second ? first->file == second->file && first->line == second->line : a->line == b->line;
}

static bool is_in_ddram(CheckContext context, unsigned slot) {
    const uint8_t *ddram = context.board->units[context.unit].ddram;
    return memchr(ddram, (int)slot, DDRAM_SIZE) || memchr(ddram, (int)slot + 8, DDRAM_SIZE);
}

/* A line that draws every slot anew for each frame of a game leaves some unused, and means to. */
static void follow_slot(CheckContext context, const Effect *effect, bool judge) {
    enum { LAST_ROW = 6 };
    const Place *here = &context.checker->here;
    const unsigned index = effect->before.ac / 8U, row = effect->before.ac % 8U;
    SlotCheck *slot = &context.check->glyphs.slots[index];
    if (row == 0) {
        const bool was_wasted =
            slot->is_unshown && !(slot->text_has_come && is_drawn_by_line(&slot->drawn, here));
        memcpy(slot->old_rows, slot->rows, sizeof slot->rows);
        slot->old_drawn = was_wasted ? slot->drawn : (Place){0};
        slot->is_unshown = false;
    }
    slot->rows[row] = effect->byte;
    slot->drawn = *here;
    if (row != LAST_ROW || context.check->glyphs.is_text || registers_tall(context.reg) || !context.reg->id)
        return;
    unsigned dots = 0;
    for (int i = 0; i <= LAST_ROW; i++)
        dots |= slot->rows[i];
    slot->is_unshown =
        judge && dots && dots < ' ' && here->source == SOURCE_LOADED && !is_in_ddram(context, index);
    slot->text_has_come = false;
    if (slot->is_unshown && slot->old_drawn.transfer && memcmp(slot->rows, slot->old_rows, LAST_ROW + 1) != 0)
        RAISE(context.checker, DIAG_GLYPH_REPLACED, 0,
              "the glyph in slot %u (%s) is replaced here, and it was never shown.\n%s", index,
              place_label(&slot->old_drawn).s,
              CURE(context.checker,
                   .script = "There are eight slots, 0 to 7. Give each glyph its own, or define this one "
                             "after the other has been used.",
                   .library = "@.createChar() has eight slots, 0 to 7. Give each glyph its own, or define "
                              "this one after the other has been used."));
    slot->old_drawn.transfer = 0;
}

/* A program that uses some of its glyphs, or reads them back, may well have others in store. */
static NOT_INLINED void note_use(GlyphCheck *check, bool is_of_glyphs) {
    for (SlotCheck *slot = check->slots; slot < check->slots + COUNT_OF(check->slots); slot++) {
        slot->is_unshown &= !is_of_glyphs;
        slot->text_has_come = true;
    }
    check->has_fresh_slots = !is_of_glyphs;
}

static NOT_INLINED void row_written(CheckContext context, const Effect *effect, bool judge) {
    GlyphCheck *check = &context.check->glyphs;
    check->written |= UINT64_C(1) << effect->before.ac;
    check->has_fresh_slots = true;
    follow_slot(context, effect, judge);
    if (!judge || context.checker->intent.deliberate)
        return;
    if (!check->rows++) {
        check->follows_slot_0 = check->place.transfer && check->start == 0;
        check->start = effect->before.ac;
        check->place = context.checker->here;
        check->descending = !context.reg->id;
        check->only_rows = true;
        check->after_glyph = check->is_text = false;
        check->last_letter = 0;
    }
    judge_byte(context, effect);
}

void glyphs_transfer(CheckContext context, const Effect *effect, bool judge) {
    GlyphCheck *check = &context.check->glyphs;
    const bool writes = effect->instruction == INSTRUCTION_WRITE;
    if (check->undefined && context.board->now_ns - check->undefined_since_ns > GLYPH_GRACE_NS)
        report_undefined(context);
    if (writes && effect->before.cgram)
        row_written(context, effect, judge);
    else if (check->rows)
        judge_run(context);
    if (check->has_fresh_slots && (writes ? !effect->before.cgram : effect->instruction == INSTRUCTION_READ))
        note_use(check, !writes || effect->byte < ROM_FIRST_CODE);
    if (effect->instruction == INSTRUCTION_CGRAM) {
        check->addressed = context.checker->here;
        check->wrapped = false;
    }
    if (judge && effect->before.cgram && (writes || effect->instruction == INSTRUCTION_READ))
        accessed(context, effect);
}

void glyphs_settle(CheckContext context, DiagSet which) {
    if (diags_have(which, DIAG_PARTIAL_GLYPH) && context.check->glyphs.rows)
        judge_run(context);
    if (diags_meet(which, DIAGS(DIAG_UNDEFINED_GLYPH, DIAG_RAW_NUMBER)))
        report_undefined(context);
}
