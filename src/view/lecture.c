#include "view/lecture.h"

#include "base/utf8.h"
#include "lcd/glass.h"

#include <stdlib.h>

enum { DOTS_ACROSS = 5, DOTS_DOWN = 7, STRIP_MARGIN = sizeof "DDRAM 40 " - 1 };

int lecture_letter_width(LetterSize size) {
    return size == LETTERS_PLAIN ? 1 : (DOTS_ACROSS + 1) / 2 << (size - LETTERS_NARROW);
}

int lecture_letter_height(LetterSize size) {
    return size == LETTERS_PLAIN ? 1 : size == LETTERS_HUGE ? DOTS_DOWN : (DOTS_DOWN + 1) / 2;
}

/* One line of a character, with the gap after it. A narrow dot is a quarter of a cell. A large one is half a
 * cell, and a huge one two cells, so those are square. */
static void add_dots(Text *text, Style style, const uint8_t *rows, LetterSize size, size_t line) {
    static const char *const quarters[] = {" ", "▝", "▘", "▀", "▗", "▐", "▚", "▜",
                                           "▖", "▞", "▌", "▛", "▄", "▟", "▙", "█"};
    const unsigned upper = (rows[size == LETTERS_HUGE ? line : 2 * line] & 0x1FU) << 1,
                   lower = (rows[size == LETTERS_HUGE ? line : 2 * line + 1] & 0x1FU) << 1;
    for (int dot = DOTS_ACROSS + 1; (dot -= size == LETTERS_NARROW ? 2 : 1) >= 0;)
        text_repeat(text, style,
                    quarters[size == LETTERS_NARROW ? (upper >> dot & 3) | (lower >> dot & 3) << 2
                                                    : (upper >> dot & 1) * 3 | (lower >> dot & 1) * 12],
                    size == LETTERS_HUGE ? 2 : 1);
}

void lecture_letters(Text *text, Style style, const Rom *rom, const char *words, LetterSize size, int pitch) {
    const int width =
        size == LETTERS_PLAIN ? 1 : lecture_letter_width(size) * DOTS_ACROSS / (DOTS_ACROSS + 1);
    for (int line = 0; line < lecture_letter_height(size); line++) {
        for (int i = 0; words[i]; i++) {
            text_pad(text, i * pitch + (pitch - width) / 2);
            if (size == LETTERS_PLAIN)
                text_add(text, style, &words[i], 1);
            else
                add_dots(text, style, rom->dots[(uint8_t)words[i]], size, (size_t)line);
        }
        text_newline(text);
    }
}

/* False if the ROM lacks one of the characters. */
static bool add_large_lines(Text *text, Style style, const Rom *rom, const Text *lines, LetterSize size) {
    bool has_all = true;
    for (size_t start = 0; start < lines->bytes.length; start = text_line_end(lines, start) + 1) {
        Buffer codes = {0};
        for (const char *at = lines->bytes.data + start,
                        *end = lines->bytes.data + text_line_end(lines, start);
             at < end;) {
            uint8_t spelling[ROM_MAX_SPELLING];
            const size_t length = rom_spell(rom, utf8_next(&at, end), spelling);
            buffer_add(&codes, spelling, length);
            has_all &= length == 1;
        }
        lecture_letters(text, style, rom, buffer_string(&codes), size, lecture_letter_width(size));
        buffer_free(&codes);
    }
    return has_all;
}

void lecture_prose(Text *text, Style style, const Rom *rom, const char *words, LetterSize largest, int width,
                   int lines) {
    Text whole = {0}, wrapped = {0}, drawn = {0};
    LetterSize size = largest;
    text_put(&whole, style, words);
    for (; size != LETTERS_PLAIN; size--) {
        text_wrap(&wrapped, &whole, width / lecture_letter_width(size));
        if (text_line_count(&wrapped) * lecture_letter_height(size) <= lines &&
            add_large_lines(&drawn, style, rom, &wrapped, size))
            break;
        text_clear(&wrapped);
        text_clear(&drawn);
    }
    if (size == LETTERS_PLAIN)
        text_wrap(&drawn, &whole, MIN(width, WIDEST_PROSE));
    text_append(text, &drawn, 0, drawn.bytes.length);
    text_free(&whole);
    text_free(&wrapped);
    text_free(&drawn);
}

int lecture_strip_width(const Board *board, int unit, LetterSize size) {
    return STRIP_MARGIN + registers_half(&board->units[unit].reg) * lecture_letter_width(size);
}

static void add_cell(Text *text, const Board *board, int unit, int cell, LetterSize size, int pitch,
                     int line) {
    static const uint8_t middle_dot[DOTS_DOWN + 1] = {[DOTS_DOWN / 2] = 4};
    const Controller *controller = &board->units[unit];
    const uint8_t code = controller->ddram[cell];
    Position at;
    const bool is_shown = glass_locate(board, unit, cell, &at), is_empty = code == ' ' && !is_shown;
    const Style style = is_shown ? STYLE_MARK : is_empty ? STYLE_DIM : STYLE_BOLD;
    const int spare = pitch - lecture_letter_width(size);
    text_repeat(text, style, " ", (spare + 1) / 2);
    if (size == LETTERS_PLAIN)
        text_put(text, style, is_empty ? "·" : utf8_encode(rom_character(board->hardware.rom, code)).s);
    else
        add_dots(text, style,
                 is_empty                ? middle_dot
                 : code < ROM_FIRST_CODE ? &controller->cgram[cgram_glyph_address(&controller->reg, code)]
                                         : board->hardware.rom->dots[code],
                 size, (size_t)line);
    text_repeat(text, style, " ", spare / 2);
}

void lecture_strip(Text *text, const Board *board, int unit, LetterSize size, int width,
                   bool with_addresses) {
    const Registers *reg = &board->units[unit].reg;
    const int cells = registers_half(reg), height = lecture_letter_height(size),
              pitch = MAX(MIN((width - STRIP_MARGIN) / cells, size == LETTERS_PLAIN ? 3 : 4), 1);
    for (int cell = 0; with_addresses && cell < cells; cell += 4) {
        text_pad(text, STRIP_MARGIN + cell * pitch);
        text_printf(text, STYLE_DIM, "+%02X", cell);
    }
    text_put(text, STYLE_PLAIN, with_addresses ? "\n" : "");
    for (int line = 0; line < 2 * height; line++) {
        const int first = line / height * cells;
        if (line % height == (height - 1) / 2)
            text_printf(text, STYLE_DIM, "%5s %02X", first ? "" : "DDRAM", ddram_address(reg, first));
        text_pad(text, STRIP_MARGIN);
        for (int cell = first; cell < first + cells; cell++)
            add_cell(text, board, unit, cell, size, pitch, line % height);
        text_newline(text);
    }
}

unsigned lecture_step_number(const char *words, const char **rest) {
    const char *digits = strncmp(words, "Step ", strlen("Step ")) == 0 ? words + strlen("Step ") : "";
    const char *end = digits + strspn(digits, "0123456789");
    const bool is_numbered = end > digits && end - digits < 9 && *end == '.' && (!end[1] || end[1] == ' ');
    if (rest)
        *rest = is_numbered ? end + strspn(end, ". ") : words;
    return is_numbered ? (unsigned)strtoul(digits, NULL, 10) : 0;
}

Steps lecture_steps(const Timeline *timeline) {
    /* A procedure is short, and a long script is not searched at each frame. */
    enum { LONGEST_PROCEDURE = 1 << 16 };
    const Program *program = &timeline->programs[TRACK_LOADED];
    const uint64_t now = timeline->now.machine.cursors[TRACK_LOADED].offset,
                   told = timeline_narration(timeline).to;
    Steps steps = {0};
    for (Op op = {.next = program->base};
         program_bytes(program) < LONGEST_PROCEDURE && op.next < program->ready;) {
        const uint64_t offset = op.next;
        program_read(program, offset, &op);
        const unsigned number = op.kind == OP_SAY ? lecture_step_number((const char *)op.data, NULL) : 0;
        if (!number)
            continue;
        steps.last = MAX(steps.last, number);
        steps.current = offset < told ? number : steps.current;
        steps.line_after_next = offset > now && !steps.line_after_next ? op.line : steps.line_after_next;
    }
    return steps;
}
