#include "advise/why.h"

#include "lcd/glass.h"

#include <inttypes.h>

typedef struct {
    Text *text;
    const Machine *machine;
    int count, most;
    Label prefix; /* names the controller, where there are two */
} Reasons;

static void reason(Reasons *reasons, const char *cure, const char *format, ...) PRINTF_LIKE(3, 4);
static void reason(Reasons *reasons, const char *cure, const char *format, ...) {
    if (reasons->count == reasons->most)
        return;
    Buffer sentence = {0};
    va_list arguments;
    va_start(arguments, format);
    buffer_vprintf(&sentence, format, arguments);
    va_end(arguments);
    reasons->count++;
    text_put(reasons->text, STYLE_NOTE,
             reasons->most == 1 ? "That does not show. " : label_printf("%d. ", reasons->count).s);
    text_printf(reasons->text, STYLE_PLAIN, "%s%s\n", reasons->prefix.s, buffer_string(&sentence));
    text_put(reasons->text, STYLE_DIM, "   Cure: ");
    text_printf(reasons->text, STYLE_GOOD, "%s\n", cure);
    buffer_free(&sentence);
}

static Label since(const Place *place) {
    return place->transfer ? place_label(place) : label_printf("power-on");
}

static const char *init_command(const Machine *machine, int unit) {
    const bool four = machine->last.wires ? machine->last.wires == 4 : !machine->board.units[unit].reg.dl;
    return four ? "init 4bit" : "init";
}

static void supply_reasons(Reasons *reasons) {
    const Board *board = &reasons->machine->board;
    if (!board->powered)
        reason(reasons, "power on", "The power is off.");
    if (board->v0_mv > GLASS_BLANK_V0_MV)
        reason(reasons, "contrast 0.5", "The contrast voltage V0 is %s V: too high for any dot to show.",
               label_milli(board->v0_mv).s);
    if (board->v0_mv < GLASS_DARK_V0_MV)
        reason(reasons, "contrast 0.5", "The contrast voltage V0 is %s V: so low that every dot is dark.",
               label_milli(board->v0_mv).s);
}

static void bus_reasons(Reasons *reasons, int unit) {
    const ProtocolWatch *watch = &reasons->machine->checker.units[unit].protocol;
    const char *init = init_command(reasons->machine, unit);
    if (watch->reset_failed)
        reason(reasons, init,
               "The reset failed, and no recovery sequence has followed: every setting is noise.");
    else if (watch->garble == GARBLE_WIDTH)
        reason(reasons, init, "The host and the controller have disagreed on the bus width since %s.",
               place_label(&watch->garble_place).s);
    else if (watch->garble == GARBLE_SLIP)
        reason(reasons, init, "The 4-bit bus has been one pulse out of step since %s, so bytes are garbled.",
               place_label(&watch->garble_place).s);
}

typedef struct {
    int shown, hidden, first_hidden, undefined_code, vacant_code;
} Census;

static Census take_census(const Machine *machine, int unit) {
    const Controller *controller = &machine->board.units[unit];
    const UnitWatch *watch = &machine->checker.units[unit];
    Census census = {0, 0, -1, -1, -1};
    for (int cell = 0; cell < DDRAM_SIZE; cell++) {
        const uint8_t code = controller->ddram[cell];
        Position at;
        if (code == ' ' || !watch->text.origin[cell].transfer)
            continue;
        if (!glass_locate(&machine->board, unit, cell, &at)) {
            census.first_hidden = census.hidden++ ? census.first_hidden : cell;
            continue;
        }
        census.shown++;
        if (code < ROM_FIRST_CODE && !check_glyph_defined(&watch->glyphs, &controller->reg, code))
            census.undefined_code = code;
        if (census.vacant_code < 0 && rom_is_vacant(machine->board.hardware.rom, code))
            census.vacant_code = code;
    }
    return census;
}

static void mode_reasons(Reasons *reasons, int unit) {
    const Machine *machine = reasons->machine;
    const Module *module = &machine->board.hardware.module;
    const Registers *reg = &machine->board.units[unit].reg;
    const TextWatch *text = &machine->checker.units[unit].text;
    const bool one_line = !reg->n && module->lines == 2;
    if (!reg->d && !text->display_set.transfer && !text->function_set.transfer)
        reason(reasons, "init  (or, by hand: display on)",
               "The module has not been initialised, and starts with its display off%s.",
               one_line ? " and in one-line mode: that is the row of blocks" : "");
    else if (!reg->d)
        reason(reasons, "display on", "The display has been off (D=0) since %s.",
               since(&text->display_set).s);
    if (one_line && (reg->d || text->function_set.transfer))
        reason(reasons, reg->dl ? "function 8bit 2line" : "function 4bit 2line",
               "The controller has been in one-line mode (N=0) since %s, so nothing drives %s.",
               since(&text->function_set).s, module_second_line(module, unit));
}

static void vacant_reason(Reasons *reasons, const Registers *reg, uint8_t code) {
    const uint8_t swapped = (uint8_t)(code << 4 | code >> 4);
    const Label cure = !reg->dl && code_is_letter_or_digit(swapped)
                           ? label_printf("if '%c' (%02X) was meant, send the high half of each byte first",
                                          swapped, swapped)
                           : label_printf("print \"text\", which finds the codes; show font lists them");
    reason(reasons, cure.s, "Code %02X has no pattern in the %s ROM, so it shows as a blank.", code,
           reasons->machine->board.hardware.rom->name);
}

static void content_reasons(Reasons *reasons, int unit) {
    const Machine *machine = reasons->machine;
    const Controller *controller = &machine->board.units[unit];
    const Registers *reg = &controller->reg;
    const UnitWatch *watch = &machine->checker.units[unit];
    const Census census = take_census(machine, unit);
    const int left = registers_shift(reg);
    if (reg->cgram)
        reason(reasons, "ddram 00", "AC has been in CGRAM since %s, so text goes there, as rows of dots.",
               since(&watch->glyphs.addressed).s);
    else if (watch->glyphs.is_text)
        reason(reasons, "ddram 00, before the text",
               "Text went to CGRAM (%s), because DDRAM was not selected again.",
               place_label(&watch->glyphs.place).s);
    if (left && (census.hidden || !census.shown))
        reason(reasons, reg->s ? "entry inc, then home" : "home",
               "The display is shifted %d to the %s (%s), and %d character%s off the glass.",
               left < 0 ? -left : left, left < 0 ? "right" : "left", since(&watch->text.shifted).s,
               census.hidden, census.hidden == 1 ? " is" : "s are");
    else if (census.hidden)
        reason(reasons, "goto ROW COLUMN before writing; show map gives the addresses",
               "%d character%s in DDRAM from %02X on (%s), past the edge of the glass.", census.hidden,
               census.hidden == 1 ? " is" : "s are", ddram_address(reg->n, census.first_hidden),
               since(&watch->text.origin[census.first_hidden]).s);
    if (controller->half)
        reason(reasons, "nibble X to finish it, or init 4bit",
               "Half a byte is pending (%X_, %s): the next pulse will complete it.", controller->half_db >> 4,
               since(&watch->protocol.half_place).s);
    if (census.undefined_code >= 0)
        reason(reasons, label_printf("glyph %d ROW...", census.undefined_code & 7).s,
               "Code %02X shows a glyph that was never defined.", census.undefined_code);
    if (census.vacant_code >= 0)
        vacant_reason(reasons, reg, (uint8_t)census.vacant_code);
    if (!reg->id)
        reason(reasons, "entry inc", "AC counts down (I/D=0), so text comes out backwards.");
    else if (reg->s && !(left && census.hidden))
        reason(reasons, "entry inc", "The display shifts with each character (S=1).");
}

static void gather(Reasons *reasons, int only_unit) {
    const Board *board = &reasons->machine->board;
    supply_reasons(reasons);
    for (int unit = 0; unit < board->hardware.module.units && board->powered; unit++) {
        if (only_unit >= 0 && unit != only_unit)
            continue;
        reasons->prefix = board->hardware.module.units > 1 ? label_printf("E%d: ", unit + 1) : (Label){""};
        bus_reasons(reasons, unit);
        mode_reasons(reasons, unit);
        content_reasons(reasons, unit);
    }
    reasons->prefix = (Label){""};
}

void why_glass(Text *text, const Machine *machine) {
    const DiagLog *log = &machine->checker.log;
    Reasons reasons = {text, machine, 0, INT32_MAX, {""}};
    gather(&reasons, -1);
    if (log->raised & DIAG_BIT(DIAG_BUSY_WRITE))
        reason(&reasons, "wait longer, or pace auto; show diags has the figures",
               "A transfer was lost because the controller was busy.");
    if (!machine->board.backlight)
        reason(&reasons, "backlight on", "The backlight is off.");
    const int shown = take_census(machine, 0).shown + take_census(machine, 1).shown;
    if (!reasons.count && !shown)
        reason(&reasons, "print \"Hello\"", "Nothing but spaces has been written since %s.",
               machine->checker.units[0].text.cleared.transfer
                   ? label_printf("Clear display (%s)", since(&machine->checker.units[0].text.cleared).s).s
                   : "power-on");
    if (!reasons.count)
        text_put(text, STYLE_PLAIN,
                 "Nothing is amiss: the display is on, and all the text is on the glass. `why ROW COLUMN` "
                 "traces one character.\n");
    if (diag_faults(log, LEVEL_WARNING))
        text_put(text, STYLE_DIM, "`show diags` lists what went wrong on the way here.\n");
}

bool why_hidden(Text *text, const Machine *machine) {
    const Board *board = &machine->board;
    const Strobe *strobe = &machine->last.strobe;
    const Registers *before = &strobe->effect.before;
    Position at;
    if (strobe->effect.instruction != INSTRUCTION_WRITE || before->cgram)
        return false;
    const bool on_glass = glass_locate(board, strobe->unit, ddram_cell(before->n, before->ac), &at);
    if (on_glass && before->d && glass_shade(board, at).ink)
        return false;
    Reasons reasons = {text, machine, 0, 1, {""}};
    gather(&reasons, strobe->unit);
    return reasons.count;
}

static void quote_line(Text *text, const Program *program, const Place *place) {
    if (place->source != SOURCE_LOADED) {
        text_put(text, STYLE_PLAIN, ", which was typed.\n");
        return;
    }
    const Span line = program_line(program, place->line);
    if (!place->line || program->is_capture)
        text_put(text, STYLE_PLAIN, ".\n");
    else
        text_printf(text, STYLE_PLAIN, ", from line %" PRIu32 ":\n  %.*s\n", place->line,
                    (int)MIN(span_length(line), 200), line.at);
}

void why_position(Text *text, const Machine *machine, const Program *program, Position position) {
    const Board *board = &machine->board;
    const Spot spot = module_spot(&board->hardware.module, position);
    const Controller *controller = &board->units[spot.unit];
    const UnitWatch *watch = &machine->checker.units[spot.unit];
    const int cell = glass_cell(board, spot);
    text_printf(text, STYLE_BOLD, "Row %d, column %d ", position.row + 1, position.column + 1);
    if (cell < 0) {
        text_put(text, STYLE_PLAIN, "is not driven: the controller is in one-line mode (N=0).\n");
        return;
    }
    const uint8_t code = controller->ddram[cell];
    const Place *place = watch->text.origin[cell].transfer ? &watch->text.origin[cell] : &watch->text.cleared;
    text_printf(text, STYLE_PLAIN, "%s DDRAM %02X, which holds %02X",
                glass_code(board, position) == GLASS_NO_CODE ? "would show, with the display on," : "shows",
                ddram_address(controller->reg.n, cell), code);
    if (code < ROM_FIRST_CODE)
        text_printf(
            text, STYLE_PLAIN, ": the glyph at CGRAM %02X%s.\n", cgram_glyph_address(&controller->reg, code),
            check_glyph_defined(&watch->glyphs, &controller->reg, code) ? "" : ", which was never written");
    else
        text_printf(text, STYLE_PLAIN, ": %s.\n",
                    rom_is_vacant(board->hardware.rom, code) ? "nothing in this ROM"
                                                             : rom_label(board->hardware.rom, code).s);
    if (!place->transfer) {
        text_printf(text, STYLE_PLAIN, "Nothing has written there since %s.\n",
                    machine->checker.captured ? "the capture began" : "power-on");
        return;
    }
    text_printf(text, STYLE_PLAIN, "It was %s by transfer #%" PRIu64 " at %s",
                place == &watch->text.cleared ? "cleared" : "written", place->transfer,
                label_instant((int64_t)place->time_ns).s);
    quote_line(text, program, place);
}
