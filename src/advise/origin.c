#include "advise/origin.h"

#include "advise/quote.h"
#include "check/state.h"
#include "lcd/glass.h"

#include <inttypes.h>

static void quote_line(Text *text, const Program *program, const Place *place) {
    if (place->source != SOURCE_LOADED) {
        text_put(text, STYLE_PLAIN, ", which was typed.\n");
        return;
    }
    const Span line = program_line(program, place->line);
    const Frame *frame = place_frame(place) ? place->site->listed : NULL;
    const Span source = frame_has_text(frame) ? frame_source_line(frame, frame->line) : (Span){0};
    if (frame) {
        Buffer chain = {0};
        site_describe_chain(place->site, &chain);
        text_printf(text, STYLE_PLAIN, ", from %s%s%.*s\n", buffer_string(&chain), source.at ? ":\n  " : ".",
                    (int)MIN(span_length(source), 200), source.at ? source.at : "");
        quote_other_lines(text, frame);
        buffer_free(&chain);
    } else if (!place->line || program->source.goes_by_transfers)
        text_put(text, STYLE_PLAIN, ".\n");
    else
        text_printf(text, STYLE_PLAIN, ", from line %" PRIu32 ":\n  %.*s\n", place->line,
                    (int)MIN(span_length(line), 200), line.at);
}

const Place *why_origin(const Machine *machine, Position position) {
    const Spot spot = module_spot(&machine->board.hardware.module, position);
    const TextCheck *text = &machine->checker.units[spot.unit].text;
    const int cell = glass_cell(&machine->board, spot);
    return cell >= 0 && text->origin[cell].transfer ? &text->origin[cell] : &text->cleared;
}

static int slot_at(const Machine *machine, Position position) {
    const Spot spot = module_spot(&machine->board.hardware.module, position);
    const Controller *controller = &machine->board.units[spot.unit];
    const int cell = glass_cell(&machine->board, spot);
    return cell >= 0 && controller->ddram[cell] < ROM_FIRST_CODE
               ? cgram_glyph_address(&controller->reg, controller->ddram[cell]) / 8
               : -1;
}

static const UnitChecks *checks_at(const Machine *machine, Position position) {
    return &machine->checker.units[module_spot(&machine->board.hardware.module, position).unit];
}

const Place *why_glyph_origin(const Machine *machine, Position position) {
    const int slot = slot_at(machine, position);
    const Place *drawn = slot < 0 ? NULL : &checks_at(machine, position)->glyphs.slots[slot].drawn;
    return drawn && drawn->transfer ? drawn : NULL;
}

Label why_glyph_story(const Machine *machine, Position position) {
    const Place *drawn = why_glyph_origin(machine, position);
    return label_printf("the glyph in slot %d, which was drawn at %s%s by", slot_at(machine, position),
                        label_time(drawn->time_ns).s,
                        drawn->transfer < checks_at(machine, position)->text.cleared.transfer
                            ? ", before the last Clear,"
                            : "");
}

void why_glyphs(Text *text, const Machine *machine, const Program *program) {
    const Module *module = &machine->board.hardware.module;
    unsigned told = 0;
    for (Position at = {0, 0}; at.row < module->rows; at.row++)
        for (at.column = 0; at.column < module->columns; at.column++) {
            const Place *drawn = why_glyph_origin(machine, at);
            const int slot = slot_at(machine, at);
            if (!drawn || slot < 0 || told >> slot & 1)
                continue;
            told |= 1U << slot;
            text_printf(text, STYLE_PLAIN, "Row %d, column %d is %s %s", at.row + 1, at.column + 1,
                        why_glyph_story(machine, at).s, quote_name(drawn).s);
            quote_lines(text, program, drawn);
        }
}

void why_position(Text *text, const Machine *machine, const Program *program, Position position) {
    const Board *board = &machine->board;
    const Spot spot = module_spot(&board->hardware.module, position);
    const Controller *controller = &board->units[spot.unit];
    const UnitChecks *check = &machine->checker.units[spot.unit];
    const int cell = glass_cell(board, spot);
    text_printf(text, STYLE_BOLD, "Row %d, column %d ", position.row + 1, position.column + 1);
    if (cell < 0) {
        text_put(text, STYLE_PLAIN, "is not driven: the controller is in one-line mode (N=0).\n");
        return;
    }
    const uint8_t code = controller->ddram[cell];
    const Place *place = why_origin(machine, position);
    text_printf(text, STYLE_PLAIN, "%s DDRAM %02X, which holds %02X",
                glass_code(board, position) == GLASS_NO_CODE ? "would show, with the display on," : "shows",
                ddram_address(&controller->reg, cell), code);
    if (code < ROM_FIRST_CODE)
        text_printf(
            text, STYLE_PLAIN, ": the glyph at CGRAM %02X%s.\n", cgram_glyph_address(&controller->reg, code),
            check_glyph_defined(&check->glyphs, &controller->reg, code) ? "" : ", which was never written");
    else
        text_printf(text, STYLE_PLAIN, ": %s.\n",
                    rom_is_vacant(board->hardware.rom, code) ? "nothing in this ROM"
                                                             : rom_label(board->hardware.rom, code).s);
    if (!place->transfer) {
        text_printf(text, STYLE_PLAIN, "Nothing has written there since %s.\n",
                    check_beginning(&machine->checker));
        return;
    }
    text_printf(text, STYLE_PLAIN, "It was %s by transfer #%" PRIu64 " at %s",
                place == &check->text.cleared ? "cleared" : "written", place->transfer,
                label_instant((int64_t)place->time_ns).s);
    quote_line(text, program, place);
    if (state_is_faulty(board, spot.unit, STATE_SHIFTED)) {
        const StateFault shift = state_fault(&machine->checker, board, spot.unit, STATE_SHIFTED, place);
        text_printf(text, STYLE_PLAIN, "That address is at this place because %s.\n",
                    state_sentence(&shift).s);
    }
    const Place *drawn = why_glyph_origin(machine, position);
    if (!drawn)
        return;
    text_printf(text, STYLE_PLAIN, "Its glyph was last drawn by transfer #%" PRIu64 " at %s", drawn->transfer,
                label_instant((int64_t)drawn->time_ns).s);
    quote_line(text, program, drawn);
}
