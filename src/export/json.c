#include "export/json.h"

#include "advise/quote.h"
#include "base/utf8.h"
#include "base/words.h"
#include "lcd/glass.h"
#include "view/dots.h"
#include "view/setup.h"

#include <inttypes.h>

void json_string(FILE *file, const char *text) {
    fputc('"', file);
    for (const char *end = text + strlen(text); text < end;) {
        const uint32_t c = utf8_next(&text, end);
        if (c == '"' || c == '\\' || c == '\n')
            fprintf(file, "\\%c", c == '\n' ? 'n' : (char)c);
        else if (utf8_is_control(c))
            fprintf(file, "\\u%04" PRIx32, c == UTF8_INVALID ? 0xFFFD : c);
        else
            fputs(utf8_encode(c).s, file);
    }
    fputc('"', file);
}

static const char *boolean(bool value) {
    return value ? "true" : "false";
}

static void write_bytes(FILE *file, const char *name, const uint8_t *bytes, size_t count) {
    fprintf(file, ",\n     \"%s\": [", name);
    for (size_t i = 0; i < count; i++)
        fprintf(file, "%s%d", i ? ", " : "", bytes[i]);
    fputc(']', file);
}

static void write_wires(FILE *file, const Harness *harness) {
    Wire faults[HARNESS_MOST_FAULTS];
    const size_t count = harness_faults(harness, faults);
    fputs("  \"wires\": [", file);
    for (size_t i = 0; i < count; i++)
        fprintf(file, "%s\"%s\"", i ? ", " : "", wire_command(faults[i]).s);
    fputs("],\n", file);
}

static void write_rows(FILE *file, const Board *board) {
    const Module *module = &board->hardware.module;
    fputs("  \"rows\": [", file);
    for (int row = 0; row < module->rows; row++) {
        Buffer text = {0};
        dots_row_text(&text, board, row);
        fputs(row ? ", " : "", file);
        json_string(file, buffer_string(&text));
        buffer_free(&text);
    }
    fputs("],\n  \"codes\": [", file);
    for (int row = 0; row < module->rows; row++) {
        fputs(row ? ",\n    [" : "\n    [", file);
        for (int column = 0; column < module->columns; column++) {
            const int code = glass_code(board, (Position){row, column});
            fprintf(file, "%s%s", column ? ", " : "",
                    code == GLASS_NO_CODE ? "null" : label_printf("%d", code).s);
        }
        fputc(']', file);
    }
    fputs("],\n", file);
}

static void write_dots(FILE *file, const Board *board) {
    const Module *module = &board->hardware.module;
    fputs("  \"dots\": [", file);
    for (int y = 0; y < module->rows * module->cell_height; y++) {
        fputs(y ? ",\n    \"" : "\n    \"", file);
        for (int column = 0; column < module->columns; column++) {
            uint8_t rows[GLASS_MAX_CELL_HEIGHT];
            glass_dots(board, (Position){y / module->cell_height, column}, false, rows);
            for (int bit = GLASS_CELL_WIDTH; bit--;)
                fputc(rows[y % module->cell_height] >> bit & 1 ? '#' : '.', file);
        }
        fputc('"', file);
    }
    fputs("],\n", file);
}

static void write_controllers(FILE *file, const Board *board) {
    fputs("  \"controllers\": [", file);
    for (int unit = 0; unit < board->hardware.module.units; unit++) {
        const Controller *controller = &board->units[unit];
        const Registers *reg = &controller->reg;
        fprintf(file,
                "%s\n    {\"ac\": %d, \"ram\": \"%s\", \"dl\": %d, \"n\": %d, \"f\": %d, \"d\": %d, \"c\": "
                "%d, \"b\": %d, \"id\": %d, \"s\": %d,\n     \"busy\": %s, \"shift\": %d, \"half\": %s",
                unit ? "," : "", reg->ac, reg->cgram ? "cgram" : "ddram", reg->dl, reg->n, reg->f, reg->d,
                reg->c, reg->b, reg->id, reg->s, boolean(board_busy(board, unit)), registers_shift(reg),
                boolean(controller->half));
        if (board->chip.family == FAMILY_ST7032)
            fprintf(file, ", \"is\": %d, \"dh\": %d, \"v0\": %s", reg->extra.is, reg->extra.dh,
                    label_milli(st7032_v0_mv(reg, board->hardware.vdd_mv)).s);
        if (reg->extra.is_oled)
            fprintf(file, ", \"ft\": %d, \"graphics\": %d, \"pwr\": %d", reg->extra.ft, reg->extra.graphics,
                    !reg->extra.unpowered);
        write_bytes(file, "ddram", controller->ddram, 2 * (size_t)registers_half(reg));
        write_bytes(file, "cgram", controller->cgram, CGRAM_SIZE);
        fputc('}', file);
    }
    fputs("],\n", file);
}

static void write_file(FILE *file, const Frame *frame) {
    if (!frame || !frame->file)
        return;
    fputs(", \"file\": ", file);
    json_string(file, frame->file);
    for (size_t i = 0; i < frame->other_count; i++)
        fprintf(file, "%s%" PRIu32 "%s", i ? ", " : ", \"other_lines\": [", frame->other_lines[i],
                i + 1 == frame->other_count ? "]" : "");
}

static void write_diagnostics(FILE *file, const DiagLog *log) {
    fputs("  \"diagnostics\": [", file);
    const Diag *entries[DIAG_MOST_ENTRIES];
    diag_order(log, entries);
    for (size_t i = 0; i < log->count; i++) {
        const Diag *diag = entries[i];
        const DiagInfo *info = diag_info(diag->id);
        const Frame *frame = place_frame(&diag->place);
        const uint32_t line = frame ? frame->line : diag->place.line;
        fprintf(file,
                "%s\n    {\"id\": \"%s\", \"level\": \"%s\", \"count\": %" PRIu64
                ", \"line\": %s, \"time_ns\": %" PRIu64 ", \"expected\": %s,\n     \"message\": ",
                i ? "," : "", info->name, level_name(info->level), diag->count,
                line ? label_printf("%" PRIu32, line).s : "null", diag->place.time_ns,
                boolean(diag_is_excused(log, diag)));
        json_string(file, diag->message);
        write_file(file, frame);
        if (diag->is_echo)
            fprintf(file, ", \"echo_of\": \"%s\"", diag_info(log->entries[diag->echo_of].id)->name);
        fputc('}', file);
    }
    fputs("],\n", file);
}

static void write_suspects(FILE *file, const Suspects *suspects) {
    fputs("  \"suspects\": [", file);
    for (size_t i = 0; i < suspects->count; i++) {
        fputs(i ? ",\n    {\"command\": " : "\n    {\"command\": ", file);
        json_string(file, suspects->best[i].command.s);
        fputs(", \"text\": ", file);
        json_string(file, suspects->best[i].text);
        fputs(", \"check\": ", file);
        json_string(file, suspects->best[i].check);
        fputs(", \"change\": ", file);
        json_string(file, suspects->best[i].change.s);
        fputc('}', file);
    }
    fputs("],\n", file);
}

static void write_answers(FILE *file, const Answers *answers) {
    fputs("  \"wanted\": [", file);
    for (size_t i = 0; i < answers->count; i++) {
        const Answer *answer = &answers->items[i];
        const Frame *frame = answer->has_place ? quote_frame(&answer->place) : NULL;
        const uint32_t line = frame ? frame->line : answer->place.line;
        fprintf(file,
                "%s\n    {\"fate\": \"%s\", \"row\": %d, \"column\": %d, \"line\": %s, \"transfer\": %s,\n   "
                "  \"text\": ",
                i ? "," : "", word_at(FATE_NAMES, (int)answer->fate).s, answer->position.row + 1,
                answer->position.column + 1, line ? label_printf("%" PRIu32, line).s : "null",
                answer->place.transfer ? label_printf("%" PRIu64, answer->place.transfer).s : "null");
        json_string(file, answer->text);
        fputs(", \"cure\": ", file);
        json_string(file, answer->cure.s);
        write_file(file, frame);
        fputc('}', file);
    }
    fputs("],\n", file);
}

static void write_member(FILE *file, const char *before, const char *name, const char *text) {
    fprintf(file, "%s\"%s\": ", before, name);
    json_string(file, text);
}

static void write_setup(FILE *file, const Firmware *firmware, const Machine *now) {
    OpenInputView input;
    fputs("  \"setup\": {", file);
    for (FactKind kind = 0; kind < FACT_COUNT; kind++) {
        const Fact fact = setup_fact_now(firmware_setup(firmware), kind, now);
        fprintf(file, "%s\n    \"%s\": ", kind ? "," : "", word_at(FACT_NAMES, (int)kind).s);
        write_member(file, "{", "value",
                     kind == FACT_MODULE ? now->board.hardware.module.name : buffer_string(&fact.value));
        write_member(file, ", ", "standing", word_at(STANDING_NAMES, (int)fact.standing).s);
        write_member(file, ", ", "source", fact.source.s);
        write_member(file, ", ", "option", word_at(FACT_OPTIONS, (int)kind).s);
        if (fact.rival.s[0])
            write_member(file, ", ", "rival", fact.rival.s);
        fputc('}', file);
    }
    fputs("},\n  \"open_inputs\": [", file);
    for (size_t i = 0; firmware_view_open_input(firmware, i, now, &input); i++) {
        write_member(file, i ? ",\n    {" : "\n    {", "name", input.name.s);
        write_member(file, ", ", "kind", word_at("none|interrupt|pin|analog|uart", (int)input.kind).s);
        write_member(file, ", ", "value", open_input_value(&input).s);
        write_member(file, ", ", "command", open_input_command(&input).s);
        fprintf(file, ", \"is_set\": %s, \"line\": %s", boolean(input.is_set),
                input.frame && input.frame->line ? label_printf("%" PRIu32, input.frame->line).s : "null");
        write_file(file, input.frame);
        fputc('}', file);
    }
    fputs("],\n", file);
}

void json_report(FILE *file, const Machine *machine, const Firmware *firmware, const Suspects *suspects,
                 const Answers *answers) {
    const Board *board = &machine->board;
    Position cursor;
    fprintf(file,
            "{\n  \"format\": 1, \"module\": \"%s\", \"chip\": \"%s\", \"time_ns\": %" PRIu64
            ", \"transfers\": %" PRIu64 ",\n",
            board->hardware.module.name, board->chip.name, board->now_ns, machine->transfers);
    fprintf(file, "  \"power\": %s, \"backlight\": %s, \"contrast\": %s,\n", boolean(board->powered),
            boolean(board->backlight), label_milli(board->v0_mv).s);
    if (board->light_rgb)
        fprintf(file, "  \"backlight_colour\": \"#%06" PRIx32 "\",\n", board->light_rgb & 0xFFFFFF);
    write_wires(file, &board->harness);
    write_rows(file, board);
    write_dots(file, board);
    if (glass_cursor(board, machine_unit(machine), &cursor))
        fprintf(file, "  \"cursor\": {\"row\": %d, \"column\": %d},\n", cursor.row + 1, cursor.column + 1);
    else
        fputs("  \"cursor\": null,\n", file);
    write_controllers(file, board);
    write_diagnostics(file, &machine->checker.log);
    if (firmware)
        write_setup(file, firmware, machine);
    write_suspects(file, suspects);
    write_answers(file, answers);
    fprintf(file, "  \"expectations\": {\"passed\": %" PRIu64 ", \"failed\": %" PRIu64 "}\n}\n",
            machine->passed, machine->failed);
}
