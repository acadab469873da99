/* CGRAM: runs of rows that miss their slot, text that lands there, and glyphs shown but never written. */
#include "check/watch.h"

/* Drivers may put a code on the glass and define it just after; nobody sees that. */
#define GLYPH_GRACE_NS (100 * MS)

bool check_glyph_defined(const GlyphWatch *watch, const Registers *reg, uint8_t code) {
    const uint64_t rows = (UINT64_C(1) << cgram_glyph_rows(reg)) - 1;
    return watch->written >> cgram_glyph_address(reg, code) & rows;
}

void glyphs_shown(const Scene *scene, int cell) {
    GlyphWatch *watch = &scene->watch->glyphs;
    const uint8_t code = scene->board->units[scene->unit].ddram[cell];
    if (!scene->reg->d || watch->undefined >> code & 1 || code == '\r' || code == '\n' ||
        check_glyph_defined(watch, scene->reg, code))
        return;
    if (!watch->undefined)
        watch->undefined_since_ns = scene->board->now_ns;
    watch->undefined |= (uint16_t)(1 << code);
    watch->numeric |= (uint16_t)(content_wants_number(scene, cell) << code);
    watch->undefined_place[code] = scene->watch->text.origin[cell];
}

static RARE void report_undefined(const Scene *scene) {
    GlyphWatch *watch = &scene->watch->glyphs;
    for (uint8_t code = 0; watch->undefined >> code; code++) {
        if (!(watch->undefined >> code & 1) || check_glyph_defined(watch, scene->reg, code))
            continue;
        const Label other =
            code == 0      ? label_printf("If it is the NUL that ends a string, stop one byte sooner.")
            : code == '\t' ? label_printf("The controller knows no tabs: send spaces, or 39 for the digit 9.")
            : code < 10    ? label_printf("For the digit %d, send %02X.", code, '0' + code)
                           : label_printf("Codes 08-0F show the same glyphs as 00-07.");
        DIAG_RAISE(&scene->checker->log, DIAG_UNDEFINED_GLYPH, 0, &watch->undefined_place[code],
                   "the glass shows code %02X, whose rows in CGRAM were never written and hold "
                   "garbage.\nDefine it first, %sfrom instruction %02X. %s",
                   code, scene->checker->captured ? "" : label_printf("with `glyph %d` or ", code & 7).s,
                   0x40 | cgram_glyph_address(scene->reg, code), other.s);
        if (watch->numeric >> code & 1)
            content_report_number(scene, code, &watch->undefined_place[code]);
    }
    watch->undefined = watch->numeric = 0;
}

static RARE void judge_run(const Scene *scene) {
    GlyphWatch *watch = &scene->watch->glyphs;
    DiagLog *log = &scene->checker->log;
    const unsigned rows = watch->rows;
    const unsigned size = registers_tall(scene->reg) ? 16 : 8;
    const unsigned top = (watch->descending ? watch->start + 1U - rows : watch->start) % CGRAM_SIZE;
    const unsigned offset = top % size;
    watch->rows = 0;
    if (watch->is_text)
        return;
    /* A few rows inside one slot are an update, as in an animation. A seven-row glyph may skip its top row.
     */
    const bool crosses = offset + rows > size;
    const bool leaves_gap = !(watch->written >> (top - offset) & 1);
    if (offset && ((crosses && rows >= 4) || (rows >= 3 && leaves_gap && !watch->descending) ||
                   (offset == 1 && rows == 7 && watch->follows_slot_0)))
        DIAG_RAISE(
            log, DIAG_PARTIAL_GLYPH, 0, &watch->place,
            "%u rows were written from CGRAM %02X (%s), which is row %u of slot %u and not the top of a "
            "slot.\n%s",
            rows, top, place_label(&watch->addressed).s, offset + 1, top / size,
            watch->descending ? "AC is counting down: send entry mode 06 before writing glyphs."
            : top < 8
                ? label_printf("Multiply the slot by 8: slot %u is instruction %02X.", top, 0x40 + top * 8).s
                : label_printf("Start at a multiple of %u: instruction %02X.", size, 0x40 + top - offset).s);
    else if (!offset && rows > size && rows % size >= 1 && rows % size <= 6)
        DIAG_RAISE(log, DIAG_PARTIAL_GLYPH, 1, &watch->place,
                   "%u bytes were written from CGRAM %02X (%s), so the last %u spilled into slot %u.\nWrite "
                   "%u rows for each glyph, and set a DDRAM address before writing a character.",
                   rows, top, place_label(&watch->addressed).s, rows % size, (top + rows) % CGRAM_SIZE / size,
                   size);
}

/* A row of dots uses five bits, so a letter has no business here. Spare bits may hold other data,
 * though, so it takes two different letters, or one straight after a whole glyph. */
static void judge_byte(const Scene *scene, const Effect *effect) {
    GlyphWatch *watch = &scene->watch->glyphs;
    const uint8_t byte = effect->byte;
    const bool letter = code_is_letter_or_digit(byte);
    const unsigned before = watch->rows - 1;
    if (watch->only_rows && byte >= ' ')
        watch->after_glyph =
            before >= 7 && (before % 8 == 0 || before % 8 == 7 || registers_tall(scene->reg));
    watch->only_rows &= byte < ' ';
    if (letter && !watch->is_text &&
        (watch->after_glyph || (watch->last_letter && watch->last_letter != byte))) {
        watch->is_text = true;
        const unsigned set = 0x40U | watch->start;
        const Label other = watch->rows <= 2 && set < 0x40 + LINE_SIZE
                                ? label_printf(" If %02X was meant as a DDRAM address, add 80 and send %02X.",
                                               set, 0x80 | set)
                                : (Label){""};
        RAISE(
            scene->checker, DIAG_CGRAM_TEXT, 0,
            "'%c' looks like text, but went to CGRAM %02X as a row of dots: AC has been in CGRAM since "
            "%s.\nSet a DDRAM address after defining glyphs: instruction 80, or setCursor() in a library.%s",
            byte, effect->before.ac, place_label(&watch->addressed).s, other.s);
    }
    if (letter || byte < ' ' || byte > '~')
        watch->last_letter = letter ? byte : 0;
}

static NOT_INLINED void accessed(const Scene *scene, const Effect *effect) {
    GlyphWatch *watch = &scene->watch->glyphs;
    const Registers *reg = scene->reg;
    if (reg->d && (reg->c || reg->b))
        RAISE(scene->checker, DIAG_CURSOR_IN_CGRAM, 0,
              "the cursor is on during CGRAM access (%s), so it runs across the glass with AC.\nSwitch it "
              "off first, with instruction 0C.",
              place_label(&watch->addressed).s);
    if (watch->wrapped && !watch->is_text)
        RAISE(scene->checker, DIAG_UNDEFINED_BEHAVIOUR, QUIRK_DATA_LOST,
              "AC ran off the end of CGRAM; lcdsim wrapped it to %02X, which no datasheet promises.\nSet the "
              "address again.",
              effect->before.ac);
    watch->wrapped = effect->before.ac == (reg->id ? CGRAM_SIZE - 1 : 0);
}

static NOT_INLINED void row_written(const Scene *scene, const Effect *effect, bool judge) {
    GlyphWatch *watch = &scene->watch->glyphs;
    watch->written |= UINT64_C(1) << effect->before.ac;
    if (!judge || scene->checker->intent.deliberate)
        return;
    if (!watch->rows++) {
        watch->follows_slot_0 = watch->place.transfer && watch->start == 0;
        watch->start = effect->before.ac;
        watch->place = scene->checker->here;
        watch->descending = !scene->reg->id;
        watch->only_rows = true;
        watch->after_glyph = watch->is_text = false;
        watch->last_letter = 0;
    }
    judge_byte(scene, effect);
}

void glyphs_transfer(const Scene *scene, const Effect *effect, bool judge) {
    GlyphWatch *watch = &scene->watch->glyphs;
    const bool writes = effect->instruction == INSTRUCTION_WRITE;
    if (watch->undefined && scene->board->now_ns - watch->undefined_since_ns > GLYPH_GRACE_NS)
        report_undefined(scene);
    if (writes && effect->before.cgram)
        row_written(scene, effect, judge);
    else if (watch->rows)
        judge_run(scene);
    if (effect->instruction == INSTRUCTION_CGRAM) {
        watch->addressed = scene->checker->here;
        watch->wrapped = false;
    }
    if (judge && effect->before.cgram && (writes || effect->instruction == INSTRUCTION_READ))
        accessed(scene, effect);
}

void glyphs_settle(const Scene *scene, DiagSet which) {
    if (which & DIAG_BIT(DIAG_PARTIAL_GLYPH) && scene->watch->glyphs.rows)
        judge_run(scene);
    if (which & (DIAG_BIT(DIAG_UNDEFINED_GLYPH) | DIAG_BIT(DIAG_RAW_NUMBER)))
        report_undefined(scene);
}
