/* The `glyph` command: rows as bytes, bits or drawings, or a C array that may run over several lines. */
#include "script/verbs.h"

#include "base/words.h"

#include <stdlib.h>

static bool add_row(Compiler *compiler, unsigned long row) {
    const size_t most = (size_t)compiler->dialect.hardware.module.cell_height;
    if (row > 0xFF)
        return FAIL(compiler->lexer.error, "a row is one byte, with its dots in the low five bits.");
    if (compiler->array.count == most)
        return FAIL(compiler->lexer.error, "a glyph on this module has at most %zu rows.", most);
    compiler->array.rows[compiler->array.count++] = (uint8_t)row;
    return true;
}

typedef struct {
    Label name;
    uint8_t rows[8];
} Declared;

static Buffer *declared_arrays(Compiler *compiler) {
    return compiler->dialect.arrays ? compiler->dialect.arrays : &compiler->own_arrays;
}

const uint8_t *declared_array(Compiler *compiler, Span name) {
    const Buffer *all = declared_arrays(compiler);
    for (size_t i = BUFFER_COUNT(all, Declared); i--;) {
        const Declared *array = &BUFFER_ITEMS(all, Declared)[i];
        if (strlen(array->name.s) == span_length(name) &&
            memcmp(array->name.s, name.at, span_length(name)) == 0)
            return array->rows;
    }
    return NULL;
}

static bool emit_glyph(Compiler *compiler) {
    compiler->array.line = 0;
    if (!compiler->array.count)
        return FAIL(compiler->lexer.error, "the glyph's rows are missing.");
    if (compiler->array.name.s[0]) {
        Declared array = {.name = compiler->array.name};
        memcpy(array.rows, compiler->array.rows, MIN(compiler->array.count, sizeof array.rows));
        buffer_add(declared_arrays(compiler), &array, sizeof array);
        return true;
    }
    return emit_data(compiler, OP_GLYPH, compiler->array.slot, compiler->array.rows, compiler->array.count);
}

/* A number as C writes it, or as Arduino's B00100. */
static bool add_c_number(Compiler *compiler, Span text) {
    const Label word = label_printf("%.*s", (int)MIN(span_length(text), 40), text.at);
    const size_t binary = word.s[0] == 'B' ? 1 : word_starts("0b", 2, word.s) ? 2 : 0;
    char *end;
    const unsigned long row = strtoul(word.s + binary, &end, binary ? 2 : 0);
    if (end == word.s + binary || end[strspn(end, "uU")])
        return FAIL(compiler->lexer.error, "'%s' is not a number as C writes it.", word.s);
    return add_row(compiler, row);
}

static bool at_text(Span line, const char *text) {
    return span_length(line) >= 2 && line.at[0] == text[0] && line.at[1] == text[1];
}

bool compile_array_line(Compiler *compiler, Span line) {
    for (bool comment = false; line.at < line.end && (comment || !at_text(line, "//"));) {
        const char *start = line.at;
        if (at_text(line, comment ? "*/" : "/*")) {
            comment = !comment;
            line.at += 2;
        } else if (comment || compiler->array.awaits_brace) {
            compiler->array.awaits_brace &= comment || *line.at != '{';
            line.at++;
        } else if (*line.at == '}') {
            lexer_start(&compiler->lexer, (Span){line.at + 1, line.end}, compiler->lexer.error);
            return lexer_finish(&compiler->lexer) && emit_glyph(compiler);
        } else if (*line.at == ',' || lexer_space(line.at, line.end)) {
            line.at += MAX(lexer_space(line.at, line.end), 1);
        } else {
            do
                line.at++;
            while (line.at < line.end && !strchr(",}/", *line.at) && !lexer_space(line.at, line.end));
            if (!add_c_number(compiler, (Span){start, line.at}))
                return false;
        }
    }
    if (compiler->array.awaits_brace && compiler->line != compiler->array.line)
        return FAIL(compiler->lexer.error, "the array's '{' is missing.");
    return true;
}

bool compile_array(Compiler *compiler, Label name, Span line) {
    lexer_start(&compiler->lexer, (Span){line.end, line.end}, compiler->lexer.error);
    compiler->array.name = name;
    compiler->array.count = 0;
    compiler->array.line = compiler->line;
    compiler->array.awaits_brace = true;
    return compile_array_line(compiler, line);
}

/* Five characters, each a dot: 01110, .XXX. or ".###." */
static bool parse_drawing(Token token, unsigned *row) {
    *row = 0;
    for (size_t i = 0; i < token.length; i++) {
        const bool lit = strchr("1#Xx*@", token.text[i]);
        if (!lit && !strchr("0._- ", token.text[i]))
            return false;
        *row = *row << 1 | lit;
    }
    return token.length == 5;
}

static bool starts_array(Lexer lexer) {
    for (; !lexer_done(&lexer); lexer_take(&lexer))
        if (lexer.token.kind == TOKEN_WORD && (memchr(lexer.token.text, '{', lexer.token.length) ||
                                               memchr(lexer.token.text, '=', lexer.token.length)))
            return true;
    return false;
}

bool compile_glyph(Compiler *compiler) {
    Lexer *lexer = &compiler->lexer;
    compiler->array.count = 0;
    compiler->array.name.s[0] = '\0';
    if (!lexer_address(lexer, "a slot", 7, &compiler->array.slot))
        return false;
    if (starts_array(*lexer))
        return compile_array(compiler, (Label){""}, (Span){lexer->start, lexer->end});
    while (!lexer_done(lexer)) {
        unsigned row;
        uint8_t byte;
        if (parse_drawing(lexer->token, &row))
            lexer_take(lexer);
        else if (lexer_byte(lexer, &byte))
            row = byte;
        else
            return false;
        if (row >= 0x20 && row <= 0x31 && row % 16 < 10)
            return FAIL(lexer->error, "rows are hex, and have five dots: 00 to 1F. Decimal %X is %02X.", row,
                        row / 16 * 10 + row % 16);
        if (!add_row(compiler, row))
            return false;
    }
    return emit_glyph(compiler);
}
