/* The run in the manner of Sharp's tables, as Markdown or HTML. */
#include "export/export.h"

#include "base/utf8.h"
#include "base/words.h"
#include "lcd/glass.h"
#include "view/describe.h"
#include "view/lecture.h"

#include <inttypes.h>

typedef struct {
    const Export *export;
    bool narrated, numbered; /* the run has narration; some of it starts with "Step 3." */
    Buffer words;            /* that wait for their transfer */
} Table;

static void write_prose(const Table *table, const char *text) {
    FILE *file = table->export->file;
    for (const char *end = text + strlen(text); text < end;) {
        const uint32_t c = utf8_next(&text, end);
        const bool is_markup = c < 0x80 && strchr(table->export->as_html ? "<>&\"" : "<>&\\`*_[]|~$", (int)c);
        if (is_markup)
            fprintf(file, table->export->as_html ? "&#%d;" : "\\%c", (int)c);
        else
            fputs(utf8_is_control(c) ? " " : utf8_encode(c).s, file);
    }
}

/* In Markdown it is fenced with more backticks than it holds. Only '|' means anything in there, to the table.
 */
static void write_code(const Table *table, const char *text) {
    FILE *file = table->export->file;
    int fence = 1;
    if (table->export->as_html) {
        fputs("<code>", file);
        write_prose(table, text);
        fputs("</code>", file);
        return;
    }
    for (const char *at = text; *at; at++)
        fence = MAX(fence, (int)strspn(at, "`") + 1);
    for (int i = 0; i < fence; i++)
        fputc('`', file);
    fputs(fence > 1 ? " " : "", file);
    for (; *text; text++)
        fprintf(file, "%s%c", *text == '|' ? "\\" : "", *text);
    fputs(fence > 1 ? " " : "", file);
    for (int i = 0; i < fence; i++)
        fputc('`', file);
}

static void write_glass(const Table *table, const Board *board) {
    for (int row = 0; row < board->hardware.module.rows; row++) {
        Buffer text = {0};
        buffer_printf(&text, "[");
        for (int column = 0; column < board->hardware.module.columns; column++) {
            const Position position = {row, column};
            const int unit = module_spot(&board->hardware.module, position).unit;
            Position cursor;
            const bool at_cursor = board->units[unit].reg.c && glass_code(board, position) == ' ' &&
                                   glass_cursor(board, unit, &cursor) && cursor.row == row &&
                                   cursor.column == column;
            buffer_printf(&text, "%s", at_cursor ? "_" : utf8_encode(glass_character(board, position)).s);
        }
        buffer_printf(&text, "]");
        fputs(row ? "<br>" : "", table->export->file);
        write_code(table, text.data);
        buffer_free(&text);
    }
}

static void mark(const Table *table, const char *markdown, const char *html) {
    fputs(table->export->as_html ? html : markdown, table->export->file);
}

static void write_transfer(const Table *table, const Record *record) {
    const uint8_t byte = record->result.byte;
    const bool halves = !record->strobe.effect.before.dl, whole = !halves && record->wires != 4;
    const Label lines = label_printf("%d %d", record->strobe.pulse.rs, record->strobe.pulse.rw);
    Buffer effect = {0};
    write_code(table, label_printf("%s %s%s%s", lines.s, label_bits(byte >> 4, 4).s, whole ? " " : "",
                                   whole ? label_bits(byte, 4).s : "")
                          .s);
    if (halves) {
        mark(table, "<br>", "<br>");
        write_code(table, label_printf("%s %s", lines.s, label_bits(byte, 4).s).s);
    }
    mark(table, " | ", "<td>");
    describe_effect(&effect, record);
    fprintf(table->export->file, "%s: ", instruction_name(record_instruction(record)));
    write_code(table, buffer_string(&effect));
    buffer_free(&effect);
}

/* `record` is NULL for narration that has no transfer of its own. */
static void write_row(Table *table, const Record *record, const Board *board) {
    FILE *file = table->export->file;
    const char *words;
    const unsigned number = lecture_step_number(buffer_string(&table->words), &words);
    mark(table, "| ", "<tr><td>");
    if (number)
        fprintf(file, "%u", number);
    else if (record && !table->numbered)
        fprintf(file, "%" PRIu64, record->number);
    mark(table, " | ", "<td>");
    if (record)
        write_transfer(table, record);
    else
        mark(table, " | ", "<td>");
    mark(table, " | ", "<td>");
    write_glass(table, board);
    if (table->narrated) {
        mark(table, " | ", "<td>");
        write_prose(table, words);
    }
    mark(table, " |\n", "\n");
    buffer_truncate(&table->words, 0);
}

static void survey(void *context, const Machine *machine, const Tick *tick) {
    Table *table = context;
    (void)machine;
    table->narrated |= tick->op.kind == OP_SAY;
    table->numbered |= tick->op.kind == OP_SAY && lecture_step_number((const char *)tick->op.data, NULL);
}

static void visit(void *context, const Machine *machine, const Tick *tick) {
    Table *table = context;
    const char *words = (const char *)tick->op.data;
    if (tick->happened & TICK_TRANSFER)
        write_row(table, &machine->last, &machine->board);
    if (tick->op.kind != OP_SAY)
        return;
    if (table->words.length && (tick->op.flags & OP_STARTS_PARAGRAPH || lecture_step_number(words, NULL)))
        write_row(table, NULL, &machine->board);
    buffer_printf(&table->words, "%s%s", table->words.length ? " " : "", words);
}

bool export_table(const Export *export) {
    Table table = {.export = export};
    timeline_walk(export->timeline, CLOCK_TICKS, 0, survey, NULL, &table);
    mark(&table, "| Step | RS R/W DB7-DB0 | Instruction | Glass |",
         "<!DOCTYPE html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n<title>HD44780 sequence</title>\n"
         "<style>table { border-collapse: collapse } td, th { border: 1px solid gray; padding: .3em .6em } "
         "code { white-space: pre }</style>\n"
         "<table>\n<tr><th>Step<th>RS R/W DB7-DB0<th>Instruction<th>Glass");
    if (table.narrated)
        mark(&table, " Narration |", "<th>Narration");
    mark(&table, table.narrated ? "\n| ---: | --- | --- | --- | --- |\n" : "\n| ---: | --- | --- | --- |\n",
         "\n");
    timeline_walk(export->timeline, CLOCK_TICKS, 0, visit, NULL, &table);
    if (table.words.length)
        write_row(&table, NULL, &export->timeline->now.machine.board);
    mark(&table, "", "</table>\n</html>\n");
    buffer_free(&table.words);
    return true;
}
