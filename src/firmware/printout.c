#include "firmware/printout.h"

#include "base/words.h"
#include "firmware/monitor.h"

#include <inttypes.h>

enum { LONGEST_LINE = 200, MOST_OF_ONE_TEXT = 2, MOST_OF_ONE_SHAPE = 8 };
/* A line with no ending is over after this long a silence. */
#define LINE_PAUSE_NS (30 * MS)
/* Folded lines are counted up after this long, and then after twice as long each time. */
#define FIRST_PATIENCE_NS (5 * SECOND)

static void say(Program *tape, const Buffer *text) {
    if (tape)
        program_add(tape,
                    &(Op){.kind = OP_SAY, .data = (const uint8_t *)text->data, .size = text->length + 1});
}

static void count_up(Printout *printout, Program *tape) {
    Buffer text = {0};
    if (!printout->folded)
        return;
    buffer_printf(&text, "serial: ");
    if (printout->folded > 1)
        buffer_printf(&text, "(%" PRIu64 " more lines; the last is) ", printout->folded);
    buffer_printf(&text, "%s", printout->last_folded.data);
    say(tape, &text);
    buffer_free(&text);
    printout->folded = 0;
}

static uint32_t digest(const char *line, bool with_numbers) {
    uint32_t sum = 0;
    for (; *line; line++)
        if (with_numbers || !(is_digit(*line) || strchr(" -.", *line)))
            sum = sum * 31 + (uint8_t)*line;
    return sum;
}

static void end_line(Printout *printout, Program *tape) {
    Buffer *line = &printout->line;
    if (!line->length)
        return;
    const uint32_t text = digest(line->data, true), shape = digest(line->data, false);
    size_t same_texts = 0, same_shapes = 0;
    for (size_t i = 0; i < printout->shown; i++) {
        same_texts += printout->texts[i] == text;
        same_shapes += printout->shapes[i] == shape;
    }
    const bool is_news = printout->shown < PRINTOUT_MOST_LINES && same_texts < MOST_OF_ONE_TEXT &&
                         same_shapes < MOST_OF_ONE_SHAPE;
    if (is_news) {
        count_up(printout, tape);
        printout->texts[printout->shown] = text;
        printout->shapes[printout->shown++] = shape;
    }
    printout->first_folded_ns = printout->folded++ ? printout->first_folded_ns : printout->line_ns;
    buffer_truncate(&printout->last_folded, 0);
    monitor_spell((Span){line->data, line->data + line->length}, &printout->last_folded);
    buffer_truncate(line, 0);
    if (is_news)
        count_up(printout, tape);
}

void printout_add(Printout *printout, uint8_t byte, uint64_t ns, Program *tape) {
    printout->line_ns = ns;
    if (byte != '\r' && byte != '\n')
        buffer_add_byte(&printout->line, byte);
    if (byte == '\n' || printout->line.length > LONGEST_LINE)
        end_line(printout, tape);
}

void printout_pass_time(Printout *printout, uint64_t ns, Program *tape) {
    const uint64_t patience_ns = MAX(printout->patience_ns, FIRST_PATIENCE_NS);
    if (ns > printout->line_ns + LINE_PAUSE_NS)
        end_line(printout, tape);
    if (!printout->folded || ns < printout->first_folded_ns + patience_ns)
        return;
    count_up(printout, tape);
    printout->patience_ns = 2 * patience_ns;
}

void printout_flush(Printout *printout, Program *tape) {
    /* A line that is cut short would be a poor last one. */
    if (!printout->folded)
        end_line(printout, tape);
    count_up(printout, tape);
}

void printout_start_over(Printout *printout, Program *tape) {
    count_up(printout, tape);
    printout->shown = printout->patience_ns = 0;
}

void printout_free(Printout *printout) {
    buffer_free(&printout->line);
    buffer_free(&printout->last_folded);
    *printout = (Printout){.shown = 0};
}
