/* The module that a capture's addresses suggest. */
#include "check/checks.h"

#include <string.h>

void size_transfer(SizeCheck *size, const Effect *effect) {
    const Registers *reg = &effect->before;
    if (effect->instruction == INSTRUCTION_DDRAM) {
        /* An address at which the text simply goes on is no start of a row. */
        const bool starts_row = (effect->byte & 0x7F) != size->next;
        size->row_at_10 |= starts_row && (effect->byte & 0x3F) == 0x10;
        size->row_at_14 |= (effect->byte & 0x3F) == 0x14;
        size->address = effect->byte;
    } else if (effect->instruction == INSTRUCTION_CLEAR || effect->instruction == INSTRUCTION_HOME) {
        size->address = 0;
    }
    size->scrolls |= reg->shift != 0;
    if (effect->instruction == INSTRUCTION_WRITE && !reg->cgram)
        size->next = (uint8_t)(reg->ac + 1);
    if (effect->instruction != INSTRUCTION_WRITE || reg->cgram || effect->quirk || effect->byte == ' ')
        return;
    size->two_lines |= reg->n || reg->ac >= 0x40;
    size->starts_beyond |= (size->address & 0x3F) >= 16;
    size->widest = MAX(size->widest, (reg->n ? reg->ac & 0x3F : reg->ac) + 1);
}

Label check_fitting_size(const SizeCheck *size, bool takes_long_text) {
    const int widest = size->scrolls || !(takes_long_text || size->starts_beyond) ? 0 : size->widest;
    const int columns = widest <= 16 ? 16 : widest <= 20 ? 20 : widest <= 24 ? 24 : 40;
    if (size->widest && !size->two_lines)
        return label_printf("%dx1", columns);
    if (columns == 16)
        return (Label){""};
    if (size->row_at_10 && !size->row_at_14 && widest > 20 && widest <= 32)
        return label_printf("16x4");
    if (widest > 20 && size->row_at_14)
        return label_printf("20x4");
    return label_printf("%dx2", columns);
}

void size_settle(Checker *checker, const Board *board) {
    const Label size = check_fitting_size(&checker->size, !checker->is_program);
    /* LiquidCrystal's constructor sets one line, whatever the module is. */
    const Place *set = &checker->units[0].text.function_set;
    const bool is_unmeant =
        !checker->size.two_lines && set->by_library && place_frame(set) && !cure_is_in_begin(set);
    /* Whoever has put in another module than the default has chosen it. */
    if (size.s[0] && !is_unmeant && strcmp(board->hardware.module.name, "16x2") == 0)
        RAISE(
            checker, DIAG_MODULE_SIZE, 0,
            "the driver writes %d characters to a line, in %s-line mode, which does not suit a %s.\nTry %s.",
            checker->size.widest, checker->size.two_lines ? "two" : "one", board->hardware.module.name,
            cure_module(checker->at_console, size.s,
                        strcmp(size.s, "24x2") == 0 || strcmp(size.s, "40x2") == 0 ? "20x4" : NULL)
                .s);
    checker->guess_size = false;
}
