/* Single instructions that are legal on the bus, and probably not what was meant. */
#include "check/checks.h"

static RARE void judge_address(CheckContext context, unsigned address) {
    Checker *checker = context.checker;
    const Registers *reg = context.reg;
    const Label result = reg->ac == address ? label_printf("what is written there is lost")
                                            : label_printf("AC went to %02X", reg->ac);
    const Module *module = &context.board->hardware.module;
    const Label in_range =
        label_printf("Give @.setCursor() a column from 0 to %d, and then a row from 0 to %d.",
                     module->columns - 1, module->rows - 1);
    if (!reg->n)
        RAISE(checker, DIAG_BAD_ADDRESS, address,
              "DDRAM has no address %02X in one-line mode, which has 00-4F; %s.\n%s", address, result.s,
              CURE(checker,
                   .script = reg->dl ? "For a second line, set N=1 with function set 38."
                                     : "For a second line, set N=1 with function set 28.",
                   .library = in_range.s));
    else if (address == 40)
        RAISE(checker, DIAG_BAD_ADDRESS, address,
              "DDRAM has no address 28, which is decimal 40: hex 40 was probably meant. Here %s, but other "
              "modules differ.\n%s",
              result.s,
              CURE(checker, .script = "Row 2 starts at hex 40, decimal 64: send C0 and not A8.",
                   .library = "Row 2 starts at @.setCursor(0, 1)."));
    else
        RAISE(checker, DIAG_BAD_ADDRESS, address,
              "DDRAM has no address %02X: its lines are 00-27 and 40-67. Here %s, but other modules "
              "differ.\n%s",
              address, result.s,
              CURE(checker,
                   .script = "Use the column plus 00 for row 1, or plus hex 40 for row 2; `show map` has "
                             "this module's addresses.",
                   .library = in_range.s));
    if (address >= (reg->n ? 0x68U : 0x50U))
        RAISE(checker, DIAG_UNDEFINED_BEHAVIOUR, QUIRK_BAD_ADDRESS,
              "no datasheet says where address %02X leads, so the result is lcdsim's choice.\nDo not rely on "
              "it.",
              address);
}

static RARE void judge_defects(CheckContext context, const Effect *effect) {
    const TextCheck *text = &context.check->text;
    /* `init` follows its Clear with the Home that cures this. */
    if (effect->quirk == QUIRK_SHIFT_STUCK && !context.checker->intent.deliberate)
        RAISE(context.checker, DIAG_CHIP_DEFECT, 0,
              "%s left the display shifted (%s), as an HD44780A may.\nFollow it with %s.",
              instruction_name(effect->instruction), place_label(&text->shifted).s,
              CURE(context.checker, .script = "a Return home", .library = "@.home()"));
    for (int i = 0; effect->destroyed >> i; i++) {
        const uint8_t address = controller_fragile_address(context.reg->n, i);
        const int cell = ddram_cell(context.reg, address);
        if (effect->destroyed >> i & 1 && text->written[cell])
            RAISE(context.checker, DIAG_CHIP_DEFECT, 1,
                  "Return home destroyed the character at %02X (%s), as an HD44780A may.\nWrite %s again "
                  "after each Home, or %s in its place.",
                  address, place_label(&text->origin[cell]).s,
                  context.reg->n ? "23, 27, 63 and 67" : "43, 47, 4B and 4F",
                  CURE(context.checker, .script = "set address 00", .library = "call @.setCursor(0, 0)"));
    }
}

static void judge_read(CheckContext context, const Effect *effect) {
    const TextCheck *text = &context.check->text;
    if (text->dr_loaded)
        return;
    const Label after =
        text->previous_place.transfer
            ? label_printf("%s (%s)", instruction_name(text->previous), place_label(&text->previous_place).s)
            : label_printf("power-on");
    RAISE(context.checker, DIAG_STALE_READ, 0,
          "this read returned %02X, which was left in DR, and not the byte at %02X: it follows %s.\n%s just "
          "before reading.",
          effect->byte, effect->before.ac, after.s,
          CURE(context.checker, .script = "Set the address", .library = "Call @.setCursor()"));
}

void instruction_judge(CheckContext context, const Effect *effect) {
    Checker *checker = context.checker;
    const Registers *reg = context.reg;
    const Registers *before = &effect->before;
    if (effect->quirk == QUIRK_BAD_ADDRESS && (reg->n || !context.check->protocol.spoiled))
        judge_address(context, effect->byte & 0x7FU);
    else if (effect->quirk == QUIRK_NO_INSTRUCTION && (effect->byte || !reg->extra.is_oled))
        RAISE(checker, DIAG_UNDEFINED_BEHAVIOUR, effect->quirk,
              "%02X is not an instruction; lcdsim does nothing for it.\nLeave it out, or check that RS was "
              "meant to be 0.",
              effect->byte);
    else if (effect->quirk == QUIRK_CGRAM_CURSOR)
        RAISE(checker, DIAG_UNDEFINED_BEHAVIOUR, effect->quirk,
              "no datasheet says what a cursor shift does in CGRAM; lcdsim moved AC to %02X.\nSet the "
              "address in its place.",
              reg->ac);
    if (effect->quirk == QUIRK_SHIFT_STUCK || effect->destroyed)
        judge_defects(context, effect);
    if (effect->instruction == INSTRUCTION_READ)
        judge_read(context, effect);
    const bool format_changed = reg->n != before->n || registers_tall(reg) != registers_tall(before);
    if (format_changed && context.check->text.in_use && context.board->chip.family != FAMILY_ST7032)
        context.check->protocol.late = (LateSet){checker->here, effect->byte, *before};
}

void instruction_settle(CheckContext context) {
    LateSet *late = &context.check->protocol.late;
    if (late->byte)
        DIAG_RAISE(&context.checker->log, DIAG_LATE_FUNCTION_SET, 0, &late->place,
                   "function set %02X changed N from %d to %d and F from %d to %d after data was written. It "
                   "works, but the datasheets forbid it.\n%s once, at the start.",
                   late->byte, late->before.n, late->byte >> 3 & 1, late->before.f, late->byte >> 2 & 1,
                   CURE_AT(context.checker, &late->place, .script = "Set N and F",
                           .library = label_printf(
                                          "Call %s",
                                          cure_begin_call(context.checker, &context.board->hardware.module).s)
                                          .s));
    late->byte = 0;
}
