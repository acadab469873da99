#include "advise/fates.h"

#include "advise/quote.h"
#include "check/state.h"
#include "lcd/glass.h"

static void tell_of_loss(const Comparison *comparison, const Entry *lost, Answer *answer) {
    const DiagSet ids = DIAGS(DIAG_BUSY_WRITE, DIAG_NO_POWER);
    const Diag *diag = comparison_find_diag(comparison, ids, &lost->place);
    diag = diag ? diag : comparison_find_diag(comparison, diags_union(ids, diags_of(OF_CAUSE)), NULL);
    answer_say(answer, " was sent, but ");
    if (diag) {
        answer_blame_diag(answer, FATE_LOST, diag);
        return;
    }
    answer_say(answer, "the controller was busy, and lost a transfer of ");
    answer_blame(answer, FATE_LOST, &lost->place);
}

static void tell_of_end(Comparison *comparison, const Entry *entry, Answer *answer) {
    const Entry *end = entry_at(comparison, entry->ended_by);
    const Label when = label_instant((int64_t)end->place.time_ns);
    answer_say(answer, " was written there by %s, and ", quote_name(&entry->place).s);
    if (end->instruction == INSTRUCTION_WRITE) {
        answer_say(answer, "covered at %s with %s, from ", when.s,
                   comparison_take_call(comparison, entry->ended_by).quoted.s);
        answer_blame(answer, FATE_COVERED, &end->place);
        answer_advise(comparison, answer,
                      (Cure){"Give that text an address of its own.",
                             .library = "Give that text a place of its own, with @.setCursor(column, row)."});
        return;
    }
    answer_say(answer, "cleared at %s by ", when.s);
    answer_blame(answer, FATE_CLEARED, &end->place);
    answer_advise(
        comparison, answer,
        (Cure){"Clear before the text, or write the text again after each Clear.",
               .library = "Call @.clear() before the text, or print the text again after each clear()."});
}

static void blame_state(const Comparison *comparison, int unit, StateKind kind, Answer *answer) {
    const StateFault fault =
        state_fault(&comparison->machine->checker, board_of(comparison), unit, kind, &(Place){0});
    answer_say(answer, "%s since %s", fault.what.s, fault.since->transfer ? "" : "power-on");
    if (fault.since->transfer)
        answer_blame(answer, FATE_HIDDEN, fault.since);
    answer->fate = FATE_HIDDEN;
    answer->cure = fault.cure;
}

/* It is in its cell, and does not show. */
static void tell_of_hiding(const Comparison *comparison, const Entry *entry, Answer *answer) {
    StateKind kind = 0;
    while (kind + 1 < STATE_KINDS && !state_is_faulty(board_of(comparison), entry->unit, kind))
        kind++;
    answer_say(answer, " is in its place in DDRAM, but ");
    blame_state(comparison, entry->unit, kind, answer);
}

bool fate_of_shifted(const Comparison *comparison, const Entry *entry, Answer *answer) {
    const Board *board = board_of(comparison);
    const Registers *reg = &board->units[entry->unit].reg;
    const Spot spot = module_spot(&board->hardware.module, answer->position);
    /* No shift takes text to another line of DDRAM. */
    const bool is_in_line =
        comparison->wanted->floats || (spot.unit == entry->unit && spot.line == ddram_line(reg, entry->cell));
    Position at = {0, 0};
    if (entry->cell == NO_CELL || !is_in_line || !state_is_faulty(board, entry->unit, STATE_SHIFTED))
        return false;
    const bool is_on_glass = glass_locate(board, entry->unit, entry->cell, &at);
    answer_say(answer, " was written to DDRAM %02X by %s. That is now %s, as ",
               ddram_address(reg, entry->cell), quote_name(&entry->place).s,
               is_on_glass ? label_printf("at %s", position_label(at).s).s : "off the glass");
    blame_state(comparison, entry->unit, STATE_SHIFTED, answer);
    return true;
}

/* The usual slips in giving a position to a library. */
static const char *slip_in_cursor(const Module *module, Position meant, Position got) {
    const int last_row = module->rows - 1;
    if (got.column == meant.row && got.row == MIN(meant.column, last_row))
        return CURE_EITHER("Its first number is the column, and its second the row.",
                           "The column and the row have changed places.");
    if (got.column - meant.column <= 1 && got.column >= meant.column &&
        got.row == MIN(meant.row + 1, last_row) && (got.row != meant.row || !meant.column))
        return "Columns and rows count from 0.";
    return "";
}

/* Whether text follows on from a label that is in its place, and lacks only a space after that. */
static bool lacks_a_space(const Comparison *comparison, const Entry *first, Position meant) {
    const Entry *last = entry_at(comparison, first->before),
                *label =
                    first->addressed_by == NO_ENTRY ? NULL : entry_at(comparison, first->addressed_by + 1);
    return meant.column > 1 && label && entries_are_one_call(label, last) &&
           fate_is_wanted_there(comparison, last) && last->byte != ' ' &&
           !entries_are_one_call(last, first) &&
           fate_is_in_place(comparison, first, (Position){meant.row, meant.column - 1});
}

/* The right address for some text, if other instructions have moved AC since, with no character in between;
 * or NULL. */
static const Entry *find_undone_address(const Comparison *comparison, const Entry *first, Position meant) {
    for (int index = first->addressed_by; index > first->before;
         index = entry_at(comparison, index)->addressed_by)
        if (index != first->addressed_by && entry_at(comparison, index)->instruction == INSTRUCTION_DDRAM &&
            fate_is_in_place(comparison, entry_at(comparison, index), meant))
            return entry_at(comparison, index);
    return NULL;
}

/* The call that has undone an address is where its calls part from those that set it. */
static Label undoing_call(const Place *undone, const Place *undoing) {
    const CallSite *one = undone->site, *other = undoing->site;
    for (size_t out = 1; place_frame(undone) && place_frame(undoing) && out <= MIN(one->count, other->count);
         out++) {
        const Frame *frame = &other->frames[other->count - out];
        if (frame->callee.at && !frame_is_same_line(frame, &one->frames[one->count - out]))
            return label_printf("%.*s() at %s", (int)MIN(span_length(frame->callee), 30), frame->callee.at,
                                frame_label(frame).s);
    }
    return label_printf("that");
}

static void tell_of_undoing(const Comparison *comparison, const Entry *undone, const Entry *undoing,
                            Answer *answer) {
    const Sentence order = sentence_printf("Set the address after %s, and not before it.",
                                           undoing_call(&undone->place, &undoing->place).s),
                   in_calls = sentence_printf("Call @.setCursor() after %s, and not before it.",
                                              undoing_call(&undone->place, &undoing->place).s);
    answer_say(answer, ". Its address was set by %s, and then undone by ", quote_name(&undone->place).s);
    answer_blame(answer, FATE_ELSEWHERE, &undoing->place);
    answer_advise(comparison, answer, (Cure){order.s, .library = in_calls.s});
}

/* Whether the address before some text is the right one for the next line's text, which it has pushed aside.
 */
static bool is_in_the_way(const Comparison *comparison, const Entry *first, Position meant) {
    const Entry *next = first;
    Position at;
    for (; next && entries_are_one_call(next, first); meant.column++)
        next = next->after == NO_ENTRY ? NULL : entry_at(comparison, next->after);
    return next && next->addressed_by == first->addressed_by && next->byte != ' ' && first->cell != NO_CELL &&
           glass_locate(board_of(comparison), first->unit, first->cell, &at) &&
           comparison->wanted->codes[at.row][at.column] == next->byte && next->byte != first->byte &&
           (at.row != meant.row || at.column != meant.column);
}

static void tell_of_address(const Comparison *comparison, const Entry *first, Position meant,
                            Answer *answer) {
    const Board *board = board_of(comparison);
    const Module *module = &board->hardware.module;
    const Entry *address = first->addressed_by == NO_ENTRY ? NULL : entry_at(comparison, first->addressed_by);
    const Entry *last = first->before > first->addressed_by ? entry_at(comparison, first->before) : NULL;
    const Entry *undone = find_undone_address(comparison, first, meant);
    Position got;
    if (undone && address) {
        tell_of_undoing(comparison, undone, address, answer);
        return;
    }
    if (last && lacks_a_space(comparison, first, meant)) {
        answer_say(answer, ", by %s. It comes directly after the text of ", quote_name(&first->place).s);
        answer_blame(answer, FATE_ELSEWHERE, &last->place);
        answer_advise(comparison, answer,
                      (Cure){"End that text with a space, or set the address after it.",
                             .library = "End that text with a space, or call @.setCursor() after it."});
        return;
    }
    if (!last && address && is_in_the_way(comparison, first, meant)) {
        answer_say(answer, ". The address of %s is for the text after it, and it came between, from ",
                   quote_name(&address->place).s);
        answer_blame(answer, FATE_ELSEWHERE, &first->place);
    } else if (!last && address && address->instruction == INSTRUCTION_DDRAM) {
        answer_say(answer, ". The address came from ");
        answer_blame(answer, FATE_ELSEWHERE, &address->place);
    } else {
        answer_say(answer, ". It follows on from %s, as no address was set before ",
                   last      ? label_printf("the text of %s", quote_name(&last->place).s).s
                   : address ? label_printf("%s (%s)", instruction_name(address->instruction),
                                            quote_name(&address->place).s)
                                   .s
                             : "the start");
        answer_blame(answer, FATE_ELSEWHERE, &first->place);
        answer->is_sequel = last && last->byte != ' ' && !fate_is_wanted_there(comparison, last);
    }
    if (comparison->wanted->floats)
        return;
    const char *slip = address && answer->place.transfer == address->place.transfer &&
                               first->cell != NO_CELL && glass_locate(board, first->unit, first->cell, &got)
                           ? slip_in_cursor(module, meant, got)
                           : "";
    const Sentence call = sentence_printf("%s%sTo write where you wanted, use @.setCursor(%d, %d).", slip,
                                          *slip ? " " : "", meant.column, meant.row);
    const Diag *offset = comparison_find_diag(comparison, DIAGS(DIAG_ROW_OFFSET), &first->place);
    if (offset && meant.row >= 2)
        answer->cure = cure_of_diag(offset);
    else if (module_spot(module, meant).line && state_is_faulty(board, first->unit, STATE_ONE_LINE)) {
        const StateFault fault =
            state_fault(&comparison->machine->checker, board, first->unit, STATE_ONE_LINE, &answer->place);
        answer->cure = sentence_printf("%s. %s", sentence_capital(state_sentence(&fault).s).s, fault.cure.s);
    } else
        answer_advise(comparison, answer,
                      (Cure){label_printf("To write where you wanted, use `goto %d %d`.", meant.row + 1,
                                          meant.column + 1)
                                 .s,
                             label_printf("To write where you wanted, send instruction %02X.",
                                          0x80 | module_address(module, meant))
                                 .s,
                             call.s});
}

/* The wanted text that these characters lie on. */
static void tell_what_is_covered(const Comparison *comparison, Position at, int length, Answer *answer) {
    const int16_t *wanted = comparison->wanted->codes[at.row];
    const int end = MIN(at.column + length, board_of(comparison)->hardware.module.columns);
    bool has_covered = false;
    for (int index = 0; index < transfer_log_count(&comparison->log) && !has_covered; index++) {
        const Entry *entry = entry_at(comparison, index);
        Position where;
        has_covered =
            entry->instruction == INSTRUCTION_WRITE && entry->ended_by != NO_ENTRY &&
            comparison->is_explained[entry->ended_by] && !comparison->is_explained[index] &&
            entry->byte != ' ' && glass_locate(board_of(comparison), entry->unit, entry->cell, &where) &&
            where.row == at.row && where.column >= at.column && where.column < end &&
            wanted[where.column] == entry->byte && entry_at(comparison, entry->ended_by)->byte != entry->byte;
    }
    if (has_covered)
        answer_say(answer, ", over %s", quote_of_wanted(comparison, at.row, at.column, end).s);
}

/* Narrows the stretch to the characters that went to one address and on from there, and returns the first. */
static const Entry *take_piece(Comparison *comparison, Stretch *stretch) {
    int first = stretch->entry, last = stretch->entry, from = stretch->at, to = stretch->at + 1;
    const int address = entry_at(comparison, first)->addressed_by;
    for (; from > stretch->from &&
           entry_at(comparison, entry_at(comparison, first)->before)->addressed_by == address;
         from--)
        first = entry_at(comparison, first)->before;
    for (;
         to < stretch->to && entry_at(comparison, entry_at(comparison, last)->after)->addressed_by == address;
         to++)
        last = entry_at(comparison, last)->after;
    stretch->from = from;
    stretch->to = to;
    for (int index = first; index <= last; index++)
        comparison->is_explained[index] = true;
    return entry_at(comparison, first);
}

/* A transfer that was lost, from just before a piece of text up to one of its characters; or NULL. */
static const Entry *find_loss(const Comparison *comparison, const Entry *first, const Entry *entry) {
    const Entry *start = entry_at(comparison, MAX(MAX(first->before, first->addressed_by) + 1, 0));
    for (const Entry *each = start; each <= entry; each++)
        if (each->is_lost &&
            (each >= first || each->instruction == INSTRUCTION_DDRAM ||
             each->instruction == INSTRUCTION_CLEAR || each->instruction == INSTRUCTION_HOME))
            return each;
    return NULL;
}

void fate_of_sent(Comparison *comparison, Stretch *stretch, Answer *answer) {
    const Entry *entry = entry_at(comparison, stretch->entry);
    const Board *board = board_of(comparison);
    if (fate_is_in_place(comparison, entry, answer->position)) {
        answer_say(answer, "%s", quote_of_wanted(comparison, stretch->row, stretch->from, stretch->to).s);
        if (entry->ended_by != NO_ENTRY)
            tell_of_end(comparison, entry, answer);
        else
            tell_of_hiding(comparison, entry, answer);
        return;
    }
    const Entry *first = take_piece(comparison, stretch), *lost = find_loss(comparison, first, entry);
    const Entry *address = first->addressed_by == NO_ENTRY ? NULL : entry_at(comparison, first->addressed_by);
    const Registers *reg = &board->units[entry->unit].reg;
    Position at;
    answer->position.column = stretch->from;
    answer_say(answer, "%s", quote_of_wanted(comparison, stretch->row, stretch->from, stretch->to).s);
    if (lost) {
        tell_of_loss(comparison, lost, answer);
    } else if (address && address->instruction == INSTRUCTION_CGRAM) {
        answer_say(answer, " went to CGRAM, as rows of dots. AC was left there by ");
        answer_blame(answer, FATE_ELSEWHERE, &address->place);
        answer_advise(comparison, answer,
                      (Cure){"Set a DDRAM address before the text.",
                             .library = label_printf("Call @.setCursor(%d, %d) after createChar().",
                                                     stretch->from, stretch->row)
                                            .s});
    } else if (first->cell == NO_CELL) {
        answer_say(answer, " went to an address that lcdsim does not know");
        tell_of_address(comparison, first, answer->position, answer);
    } else if (first != entry && entry->cell < first->cell &&
               first->cell - entry->cell == stretch->at - stretch->from) {
        answer_say(answer, " was written from right to left, by ");
        answer_blame(answer, FATE_ELSEWHERE, &first->place);
        answer_advise(comparison, answer,
                      (Cure){"Send entry mode 06 first.", .library = "Call @.leftToRight() first."});
    } else if (!fate_of_shifted(comparison, first, answer)) {
        const bool is_on_glass = glass_locate(board, first->unit, first->cell, &at);
        answer_say(
            answer, " was written at %s",
            is_on_glass
                ? position_label(at).s
                : label_printf("DDRAM %02X, which is off the glass", ddram_address(reg, first->cell)).s);
        if (is_on_glass && at.column + stretch->to - stretch->from > board->hardware.module.columns)
            answer_say(answer, ", and on past the edge");
        if (is_on_glass)
            tell_what_is_covered(comparison, at, stretch->to - stretch->from, answer);
        tell_of_address(comparison, first, answer->position, answer);
    }
}
