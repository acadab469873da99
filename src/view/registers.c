/* The registers. Each has a place of its own, so that none moves when another changes. */
#include "view/views.h"

#include "view/describe.h"
#include "view/glossary.h"

#include <inttypes.h>

typedef struct {
    const char *name;
    int width;       /* of the value */
    bool opens_line; /* in a column */
    bool is_register;
    Style style;
    Label value;
} Field;

enum { FIELD_F = 11, FIELD_COUNT = 18 };

static void read_fields(const Machine *machine, int unit, Field fields[FIELD_COUNT]) {
    const Board *board = &machine->board;
    const Controller *controller = &board->units[unit];
    const Registers *reg = &controller->reg;
    const bool busy = board_busy(board, unit);
    const int left = registers_shift(reg);
    const Field all[FIELD_COUNT] = {
        {"t", 10, true, false, STYLE_PLAIN, label_instant((int64_t)board->now_ns)},
        {"", 8, false, false, STYLE_PLAIN,
         label_printf("#%" PRIu64 "%s", machine->transfers,
                      board->hardware.module.units == 1 ? ""
                      : unit                            ? " E2"
                                                        : " E1")},
        {"AC", 2, true, true, STYLE_BOLD, reg->ac_unknown ? (Label){"??"} : label_printf("%02X", reg->ac)},
        {"", 18, false, false, reg->cgram ? STYLE_ACCENT : STYLE_PLAIN, describe_ac(board, unit)},
        {"BF", 1, true, false, busy ? STYLE_WARNING : STYLE_BOLD, label_printf("%d", busy)},
        {"", 16, false, false, STYLE_PLAIN,
         !board->powered ? (Label){"no power"}
         : !busy         ? (Label){"ready"}
         : !machine->host.manual && !machine->checker.captured
             ? (Label){"lcdsim will wait"}
             : label_printf("for %s more", label_time(controller->busy_until - board->now_ns).s)},
        {"IR", 2, true, true, STYLE_BOLD, label_printf("%02X", controller->ir)},
        {"DR", 2, false, true, STYLE_BOLD, label_printf("%02X", controller->dr)},
        {"shift", 3, false, true, STYLE_BOLD,
         label_printf("%d%s", left < 0 ? -left : left,
                      !left      ? ""
                      : left > 0 ? "←"
                                 : "→")},
        {"DL", 5, true, true, STYLE_BOLD, label_printf("%d-bit", reg->dl ? 8 : 4)},
        {"N", 6, false, true, STYLE_BOLD, label_printf("%d-line", reg->n + 1)},
        {"F", 4, false, true, STYLE_BOLD, label_printf("5x%d", registers_tall(reg) ? 10 : 7)},
        {"D", 3, true, true, STYLE_BOLD, label_printf("%s", on_off(reg->d))},
        {"C", 3, false, true, STYLE_BOLD, label_printf("%s", on_off(reg->c))},
        {"B", 3, false, true, STYLE_BOLD, label_printf("%s", on_off(reg->b))},
        {"S", 3, false, true, STYLE_BOLD, label_printf("%s", on_off(reg->s))},
        {"I/D", 2, true, true, STYLE_BOLD, label_printf("%+d", reg->id ? 1 : -1)},
        controller->half ? (Field){"half byte", 2, false, false, STYLE_WARNING,
                                   label_printf("%X_", controller->half_db >> 4)}
                         : (Field){"pace", 6, false, false, STYLE_PLAIN,
                                   label_printf("%s", machine->host.manual ? "manual" : "auto")}};
    memcpy(fields, all, sizeof all);
    /* A later chip's own settings take the places of F and of the pace. */
    if (board->chip.family == FAMILY_ST7032)
        fields[FIELD_F] =
            (Field){"DH", 3, false, true, STYLE_BOLD, label_printf("%s", on_off(reg->extra.dh))};
    if (board->chip.family == FAMILY_ST7032 && !controller->half)
        fields[FIELD_COUNT - 1] = (Field){
            "IS",
            9,
            false,
            true,
            STYLE_BOLD,
            label_printf("%d V0 %.1f", reg->extra.is, st7032_v0_mv(reg, board->hardware.vdd_mv) / 1000.0)};
    else if (reg->extra.is_oled && !controller->half)
        fields[FIELD_COUNT - 1] = (Field){"FT",
                                          9,
                                          false,
                                          true,
                                          STYLE_BOLD,
                                          label_printf("%d %s", reg->extra.ft,
                                                       reg->extra.unpowered  ? "PWR off"
                                                       : reg->extra.graphics ? "graphic"
                                                                             : "text")};
}

void view_changed_registers(Text *text, const Machine *machine, const Machine *before, int unit, int width,
                            Buffer *spots) {
    Field fields[FIELD_COUNT], old[FIELD_COUNT];
    const bool in_column = width < 2 * VIEW_REGISTERS_WIDTH;
    /* In long lines, one space between values is all that there is room for. */
    const int apart = in_column || width >= 3 * VIEW_REGISTERS_WIDTH + 10 ? 2 : 1;
    read_fields(machine, unit, fields);
    read_fields(before, unit, old);
    for (int i = 0, used = 0, line = 0; i < FIELD_COUNT; i++) {
        const Field *field = &fields[i];
        const int size = text_width(field->name) + (*field->name != '\0') + field->width;
        if (used && (in_column ? field->opens_line : used + size > width)) {
            text_newline(text);
            used = 0;
            line++;
        }
        if (spots)
            buffer_add(spots, &(RegisterSpot){line, used, size}, sizeof(RegisterSpot));
        text_pad(text, used);
        text_printf(text, STYLE_DIM, "%s%s", field->name, *field->name ? " " : "");
        text_put(text,
                 field->is_register && strcmp(field->value.s, old[i].value.s) != 0 ? STYLE_MARK
                                                                                   : field->style,
                 field->value.s);
        used += size + MAX(text_width(field->value.s) - field->width, 0) + apart;
    }
    text_newline(text);
}

void view_registers(Text *text, const Machine *machine, int unit, int width) {
    view_changed_registers(text, machine, machine, unit, width, NULL);
}

void view_register_meaning(Text *text, const Machine *machine, size_t index) {
    static const char *const meanings[][2] = {
        {"t",
         "The simulated time, and how many transfers there have been. It stands still between commands."},
        {"shift", "How many cells the display has been shifted, and which way. Return home undoes it."},
        {"DL", "The data length, from Function set: whether a byte takes one pulse or two."},
        {"N", "The number of lines that are driven, from Function set."},
        {"F", "The font, from Function set. 5x10 works only with one line."},
        {"D", "Whether the display is on, from Display control. DDRAM keeps its text either way."},
        {"C", "Whether the cursor's line shows, from Display control."},
        {"B", "Whether the cursor's cell blinks, from Display control."},
        {"S", "Whether each write shifts the display, from Entry mode set."},
        {"I/D", "Whether AC counts up or down after each byte, from Entry mode set."},
        {"half byte", "On four wires, the high half has come, and the next pulse completes the byte."},
        {"pace", "With `pace auto` lcdsim waits for the controller; with `pace manual` you must `wait`."},
        {"DH", "Whether an ST7032 shows one line at double height."},
        {"IS", "The ST7032's instruction table, and the contrast voltage that its settings give."},
        {"FT", "The WS0010's font table, and its mode."}};
    Field fields[FIELD_COUNT];
    read_fields(machine, machine_unit(machine), fields);
    /* A field with no name goes with the one before it. */
    const char *name = fields[index - !*fields[index].name].name;
    if (glossary_explain(text, name, strlen(name)))
        return;
    for (size_t i = 0; i < COUNT_OF(meanings); i++)
        if (strcmp(meanings[i][0], name) == 0) {
            text_printf(text, STYLE_BOLD, "%s: ", name);
            text_printf(text, STYLE_PLAIN, "%s\n", meanings[i][1]);
        }
}
