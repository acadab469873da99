/* Wanted text that was not sent, and text on the glass that is not wanted: the origin of what is there
 * instead. */
#include "advise/fates.h"

#include "advise/given.h"
#include "advise/origin.h"
#include "advise/quote.h"
#include "base/utf8.h"
#include "check/texts.h"
#include "lcd/glass.h"

/* Whether all that a call sent is wanted further along the row. Then what came before it was too short. */
static bool is_wanted_further_on(const Comparison *comparison, const Stretch *stretch, int index) {
    const int16_t *wanted = comparison->wanted->codes[stretch->row];
    const SentText sent = comparison_read_call(comparison, index);
    for (size_t from = (size_t)stretch->at + 1; from + sent.length <= MODULE_MAX_COLUMNS; from++) {
        size_t same = 0;
        while (same < sent.length && wanted[from + same] == sent.codes[same])
            same++;
        if (same == sent.length)
            return true;
    }
    return false;
}

/* The character that was sent in place of a stretch, or else the last of its word that was; or NO_ENTRY. */
static int find_substitute(const Comparison *comparison, const Stretch *stretch) {
    const int16_t *wanted = comparison->wanted->codes[stretch->row];
    int index = stretch->at && wanted[stretch->at - 1] > ' '
                    ? fate_writer_at(comparison, (Position){stretch->row, stretch->at - 1})
                    : NO_ENTRY;
    const int there = fate_writer_at(comparison, (Position){stretch->row, stretch->at});
    if (index != NO_ENTRY && there > index && !is_wanted_further_on(comparison, stretch, there))
        index = there;
    for (int column = stretch->at; column < stretch->to && index == NO_ENTRY; column++)
        index = fate_writer_at(comparison, (Position){stretch->row, column});
    /* A line that has stopped short after a word. */
    for (int column = stretch->from - 1; column >= MAX(stretch->from - 2, 0) && index == NO_ENTRY; column--)
        if (wanted[column] != ANY_CODE)
            index = fate_writer_at(comparison, (Position){stretch->row, column});
    return index;
}

/* The last instruction that put AC at a position, or NULL. */
static const Entry *find_address(const Comparison *comparison, Position position) {
    for (int index = transfer_log_count(&comparison->log); index--;)
        if (entry_at(comparison, index)->instruction == INSTRUCTION_DDRAM &&
            fate_is_in_place(comparison, entry_at(comparison, index), position))
            return entry_at(comparison, index);
    return NULL;
}

static void explain_codes(const Comparison *comparison, bool has_question_mark, Answer *answer) {
    const DiagSet of_text = diags_union(diags_of(OF_CODES), DIAGS(DIAG_LEFTOVER_TEXT));
    const Diag *diag =
        has_question_mark ? comparison_find_diag(comparison, DIAGS(DIAG_PRINTF_FLOAT), NULL) : NULL;
    const Frame *call = site_misuse(answer->place.site);
    diag = diag ? diag : comparison_find_diag(comparison, of_text, &answer->place);
    if (call)
        answer->cure =
            sentence_printf("%s %s %s", frame_label(call).s, misuse_fault(call), misuse_cure(call));
    else if (diag)
        answer->cure = cure_of_diag(diag);
}

/* Whether the characters of a stretch came in a row at any time. A glyph's code may have gone to CGRAM
 * unlogged. */
static bool may_have_been_sent(const Comparison *comparison, const Stretch *stretch) {
    const int16_t *wanted = comparison->wanted->codes[stretch->row];
    for (int start = 0; start < transfer_log_count(&comparison->log); start++) {
        int column = stretch->from;
        for (int index = start;
             column < stretch->to && index != NO_ENTRY &&
             entry_at(comparison, index)->instruction == INSTRUCTION_WRITE &&
             (wanted[column] == ANY_CODE || wanted[column] == entry_at(comparison, index)->byte);
             index = entry_at(comparison, index)->after)
            column++;
        if (column == stretch->to || wanted[column] == '?')
            return true;
    }
    return false;
}

static Given compare_with_given(const Comparison *comparison, const SentText *sent) {
    return given_compare(comparison->evidence->firmware, &sent->first->place, &sent->last->place,
                         (Span){(const char *)sent->codes, (const char *)sent->codes + sent->length});
}

/* A driver that sends the number which a character has in Unicode, or in Latin-1, gets another picture. */
static void explain_unicode(const Comparison *comparison, const Stretch *stretch, const SentText *sent,
                            Answer *answer) {
    const Rom *rom = comparison->machine->board.hardware.rom;
    for (int column = stretch->from; column < stretch->to && !answer->cure.s[0]; column++) {
        const int code = comparison->wanted->codes[stretch->row][column];
        const uint32_t character = code >= 0 && code <= UINT8_MAX ? rom_character(rom, (uint8_t)code) : 0;
        if (character < 0x80 || character > UINT8_MAX || (int)character == code ||
            !memchr(sent->codes, (int)character, sent->length))
            continue;
        const Label why =
            label_printf("%02X is the number of '%s' in Unicode, but the %s ROM has it at %02X.",
                         (unsigned)character, utf8_encode(character).s, rom->name, (unsigned)code);
        answer_advise(
            comparison, answer,
            (Cure){sentence_printf("%s Write \\x%02X in the text.", why.s, (unsigned)code).s,
                   .library = sentence_printf("%s Call @.write(0x%02X) for it.", why.s, (unsigned)code).s});
    }
}

/* Follows what was sent in place of a stretch to its glyph or to its bytes. */
static void tell_of_substitute(Comparison *comparison, const Stretch *stretch, int index, Answer *answer) {
    const Position at = {stretch->row, stretch->at};
    const Place *drawn =
        index == fate_writer_at(comparison, at) ? why_glyph_origin(comparison->machine, at) : NULL;
    const SentText sent = comparison_take_call(comparison, index);
    const Place *place = &entry_at(comparison, index)->place;
    if (drawn && !site_misuse(place->site)) {
        answer_say(answer, ". What %s sent there is %s ", quote_name(place).s,
                   why_glyph_story(comparison->machine, at).s);
        answer_blame(answer, FATE_UNSENT, drawn);
        answer->cure = sentence_printf(
            "If that is the wrong picture, draw the slot again before it is shown, or show another slot.");
        return;
    }
    Given given = compare_with_given(comparison, &sent);
    /* A call that is still under way has fallen short of nothing. */
    const bool is_cut =
        given.is_cut && (given.cure.s[0] || sent.last->place.transfer < comparison->machine->transfers);
    answer->text[is_cut ? 0 : strlen(answer->text)] = '\0';
    if (is_cut)
        answer_say(answer, "Only %s was sent, of the %s that was given to ", sent.quoted.s,
                   quote_of_codes(comparison, (const uint8_t *)given.text.data,
                                  MIN(given.text.length, LONGEST_QUOTE))
                       .s);
    else
        answer_say(answer, ". What was sent there is %s, from ", sent.quoted.s);
    if (is_cut && given.call != quote_frame(place))
        answer_say(answer, "%s. It went through ", frame_label(given.call).s);
    answer_blame(answer, FATE_UNSENT, place);
    answer->cure = given.cure;
    if (!answer->cure.s[0])
        explain_codes(comparison, memchr(sent.codes, '?', sent.length), answer);
    if (!answer->cure.s[0])
        explain_unicode(comparison, stretch, &sent, answer);
    buffer_truncate(&given.text, 0);
    if (!answer->cure.s[0] && !is_cut && site_variable_text(place->site) &&
        !comparison_find_diag(comparison, DIAGS(DIAG_RAM_FULL), NULL)) {
        variable_text_advice(site_variable_text(place->site), &given.text);
        answer->cure = sentence_printf("%s", given.text.data);
    }
    buffer_free(&given.text);
}

void fate_of_unsent(Comparison *comparison, const Stretch *stretch, Answer *answer) {
    const ProtocolCheck *protocol = &comparison->machine->checker.units[0].protocol;
    DiagSet garbling = diags_union(diags_of(OF_CAUSE), DIAGS(DIAG_NIBBLE_SLIP, DIAG_BUS_WIDTH, DIAG_NO_INIT));
    if (protocol->garble)
        diags_add(&garbling, DIAG_BUSY_WRITE);
    const Diag *fault = comparison_find_diag(comparison, garbling, NULL),
               *stop = comparison_find_diag(comparison, diags_of(OF_STOP), NULL);
    const bool has_place = !comparison->wanted->floats || stretch->at > stretch->from;
    const int substitute = has_place || fate_writer_at(comparison, answer->position) != NO_ENTRY
                               ? find_substitute(comparison, stretch)
                               : NO_ENTRY;
    const Entry *address =
        has_place ? find_address(comparison, (Position){stretch->row, stretch->from}) : NULL;
    answer->position.column = stretch->from;
    answer->fate = FATE_UNSENT;
    answer_say(answer, "%s %s", quote_of_wanted(comparison, stretch->row, stretch->from, stretch->to).s,
               fault                                     ? "never arrived: "
               : may_have_been_sent(comparison, stretch) ? "was not sent for that place"
               : comparison->log.is_whole
                   ? "was never sent"
                   : label_printf("is not in the last %d transfers", transfer_log_count(&comparison->log)).s);
    if (fault || stop) {
        answer_say(answer, "%s", fault ? "" : ": ");
        answer_blame_diag(answer, fault ? FATE_LOST : FATE_UNSENT, fault ? fault : stop);
    } else if (substitute != NO_ENTRY && !(address && address > entry_at(comparison, substitute))) {
        tell_of_substitute(comparison, stretch, substitute, answer);
    } else if (address && address + 1 < entry_at(comparison, transfer_log_count(&comparison->log)) &&
               address[1].instruction == INSTRUCTION_CGRAM) {
        answer_say(answer, ". AC was put there by %s, and then moved into CGRAM by ",
                   quote_name(&address->place).s);
        answer_blame(answer, FATE_UNSENT, &address[1].place);
        answer_advise(comparison, answer,
                      (Cure){"Set the address after the glyph is defined, and not before.",
                             .library = "Call @.setCursor() after createChar(), and not before it."});
    } else if (address) {
        answer_say(answer, ". No text followed when AC was put there, by ");
        answer_blame(answer, FATE_UNSENT, &address->place);
    } else {
        answer_say(answer, "%s", has_place ? ", and nothing has been written there" : "");
    }
    const Diag *full = comparison_find_diag(comparison, DIAGS(DIAG_RAM_FULL), NULL);
    if (full && !answer->cure.s[0])
        answer->cure = sentence_printf("Text can be lost when RAM runs out, as it did at %s. %s",
                                       quote_name(&full->place).s, cure_of_diag(full).s);
    if (!fault && !stop && !answer->cure.s[0] && *comparison->evidence->activity &&
        (!answer->has_place || address))
        answer->cure = sentence_printf("%s.", comparison->evidence->activity);
}

static void explain_overrun(const Comparison *comparison, int index, Answer *answer) {
    const SentText sent = comparison_read_call(comparison, index);
    Given given = compare_with_given(comparison, &sent);
    answer->cure = given.is_cut ? answer->cure : given.cure;
    buffer_free(&given.text);
}

void fate_of_unwanted(Comparison *comparison, Stretch *stretch, Answer *answer) {
    const Board *board = board_of(comparison);
    uint8_t codes[MODULE_MAX_COLUMNS];
    int length = 0;
    for (int column = stretch->from; column < stretch->to; column++) {
        const int code = glass_code(board, (Position){stretch->row, column}),
                  writer = fate_writer_at(comparison, (Position){stretch->row, column});
        if (code != ' ' && writer != stretch->entry &&
            (writer == NO_ENTRY || stretch->entry == NO_ENTRY ||
             !entries_are_one_call(entry_at(comparison, writer), entry_at(comparison, stretch->entry))))
            break;
        codes[column - stretch->from] = (uint8_t)code;
        length = code == ' ' ? length : column + 1 - stretch->from;
    }
    stretch->to = stretch->from + MAX(length, 1);
    const Spot spot = module_spot(&board->hardware.module, answer->position);
    const Place *origin =
        &comparison->machine->checker.units[spot.unit].text.origin[MAX(glass_cell(board, spot), 0)];
    answer->fate = FATE_UNWANTED;
    answer_say(answer, "%s", quote_of_codes(comparison, codes, (size_t)length).s);
    const Entry *writer = stretch->entry == NO_ENTRY ? NULL : entry_at(comparison, stretch->entry);
    if (writer &&
        writer->place.transfer < comparison->machine->checker.units[spot.unit].text.shifted.transfer &&
        fate_of_shifted(comparison, writer, answer))
        return;
    answer_say(answer, " at %s is not wanted, and nothing has replaced it since ",
               position_label(answer->position).s);
    if (!origin->transfer) {
        answer_say(answer, "the start");
        return;
    }
    answer_say(answer, "it was written by ");
    answer_blame(answer, FATE_UNWANTED, origin);
    if (stretch->entry != NO_ENTRY && site_variable_text(origin->site))
        explain_overrun(comparison, stretch->entry, answer);
    if (!answer->cure.s[0])
        explain_codes(comparison, false, answer);
    if (!answer->cure.s[0])
        answer_advise(
            comparison, answer,
            (Cure){"If it is left from an earlier text, write spaces over it, or clear the display first.",
                   .library =
                       "If it is left from an earlier text, print spaces over it, or call @.clear() first."});
}
