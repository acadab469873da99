/* The calls of Arduino's LiquidCrystal library, with literal arguments. Each becomes what the library sends.
 */
#include "script/verbs.h"

#include "base/words.h"
#include "script/literals.h"

#include <inttypes.h>

enum { MOST_ARGUMENTS = 11, GLYPH_ROWS = 8, BEGIN_TRANSFERS = 8 };
#define TYPES "byte|uint8_t|char|const|static|unsigned|PROGMEM"
#define NOT_C                                                                                                \
    "lcdsim does not run C. It takes LiquidCrystal's calls with literal arguments, such as "                 \
    "lcd.print(\"Hi\"); `help arduino` lists them."

typedef struct {
    Compiler *compiler;
    Span source; /* the whole call */
    Label name;
    Literal arguments[MOST_ARGUMENTS];
    size_t count;
} Statement;

bool is_c(const Lexer *lexer) {
    Span line = {lexer->start, lexer->end};
    const Span name = c_name(&line);
    if (lexer->token.kind != TOKEN_WORD || !span_length(name))
        return lexer->token.kind == TOKEN_WORD &&
               (*lexer->start == '{' || *lexer->start == '}' || word_starts("/*", 2, lexer->start));
    return (line.at < line.end && (*line.at == '.' || *line.at == '(')) ||
           word_index(name.at, span_length(name),
                      TYPES "|LiquidCrystal|LiquidCrystal_I2C|void|int|long|float|for|while|if|else|return|"
                            "delayMicroseconds") >= 0 ||
           (word_equals(name.at, span_length(name), "delay") && c_accept(&line, '('));
}

static bool refuse(const Statement *statement, const char *usage) {
    return FAIL(statement->compiler->lexer.error, "%s takes %s.", statement->name.s, usage);
}

/* Whether there are so many arguments, all of them whole numbers from 0 to `largest`. */
static bool has_numbers(const Statement *statement, size_t fewest, size_t most, int64_t largest) {
    bool good = statement->count >= fewest && statement->count <= most;
    for (const Literal *argument = statement->arguments; argument < statement->arguments + statement->count;
         argument++)
        good &= (argument->kind == LITERAL_INTEGER || argument->kind == LITERAL_CHARACTER) &&
                argument->integer >= 0 && argument->integer <= largest;
    return good;
}

static uint8_t byte_at(const Statement *statement, size_t index) {
    return (uint8_t)statement->arguments[index].integer;
}

static bool emit_call(const Statement *statement, Call call, const Buffer *bytes) {
    Buffer *data = &statement->compiler->data;
    call.count = bytes ? (uint32_t)bytes->length : 0;
    buffer_add(data, &call, sizeof call);
    buffer_add(data, bytes ? buffer_string(bytes) : "", call.count);
    buffer_add(data, statement->source.at, span_length(statement->source));
    statement->compiler->steps +=
        statement->compiler->passes * (call.kind == CALL_BEGIN ? BEGIN_TRANSFERS : call.count);
    return emit(statement->compiler, OP_CALL, 0);
}

static bool compile_begin(const Statement *statement) {
    const Module *module = &statement->compiler->dialect.hardware.module;
    if (statement->count && !has_numbers(statement, 2, 3, 80))
        return refuse(statement, "the columns and the rows, as in lcd.begin(16, 2)");
    const Call call = {.kind = CALL_BEGIN,
                       .column = statement->count ? byte_at(statement, 0) : (uint8_t)module->columns,
                       .row = statement->count ? byte_at(statement, 1) : (uint8_t)module->rows,
                       .byte = byte_at(statement, 2)};
    emit_call(statement, call, NULL);
    if (!statement->compiler->dialect.typed || (call.column == module->columns && call.row == module->rows))
        return true;
    const Label note = label_printf(
        "That tells the library of a %dx%d, but this module is a %dx%d. `module` chooses another one.",
        call.column, call.row, module->columns, module->rows);
    return emit_data(statement->compiler, OP_SAY, 0, note.s, strlen(note.s) + 1);
}

static bool compile_cursor(const Statement *statement) {
    if (!has_numbers(statement, 2, 2, 255))
        return refuse(statement, "a column and a row, both counted from 0, as in lcd.setCursor(0, 1)");
    return emit_call(
        statement, (Call){.kind = CALL_CURSOR, .column = byte_at(statement, 0), .row = byte_at(statement, 1)},
        NULL);
}

/* As Print does: only base 10 has a sign, and the others show a long's 32 bits. */
static void print_integer(Buffer *text, int64_t value, unsigned base) {
    char digits[32];
    size_t count = 0;
    buffer_printf(text, "%s", base == 10 && value < 0 ? "-" : "");
    for (uint32_t rest = (uint32_t)(base == 10 && value < 0 ? -value : value); !count || rest; rest /= base)
        digits[count++] = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ"[rest % base];
    while (count--)
        buffer_add_byte(text, (uint8_t)digits[count]);
}

/* As Print does on an AVR, where a double is a float: it adds half of the last place, and cuts. */
static void print_real(Buffer *text, double value, int places) {
    float rest = (float)(value < 0 ? -value : value), half = 0.5F;
    if (rest > 4294967040.0F) {
        buffer_printf(text, "ovf");
        return;
    }
    for (int i = 0; i < places; i++)
        half /= 10;
    rest += half;
    buffer_printf(text, "%s%" PRIu32 "%s", value < 0 ? "-" : "", (uint32_t)rest, places ? "." : "");
    while (places--) {
        rest = (rest - (float)(uint32_t)rest) * 10;
        buffer_printf(text, "%d", (int)rest);
    }
}

static void warn_of_escape(Compiler *compiler, Span escape) {
    Buffer text = {0};
    const int length = (int)MIN(span_length(escape), 20), head = (int)strlen("\\xDF");
    buffer_printf(&text,
                  "C reads %.*s as one escape, so the one byte %.2s is sent.\nEnd the escape with the text, "
                  "and print the rest by itself: \"%.*s\", and then \"%.*s\".",
                  length, escape.at, escape.end - 2, head, escape.at, length - head, escape.at + head);
    emit_data(compiler, OP_REMARK, DIAG_LONG_ESCAPE, text.data, text.length + 1);
    buffer_free(&text);
}

static bool compile_printing(const Statement *statement) {
    static const char byte_type[] = "byte";
    const Literal *value = &statement->arguments[0], *format = &statement->arguments[1];
    const bool formatted = statement->count == 2, writes = statement->name.s[0] == 'w',
               ends_line = strcmp(statement->name.s, "println") == 0;
    Buffer text = {0};
    if (statement->count > (writes || !literal_is_number(value->kind) ? 1U : 2U) ||
        (!statement->count && !ends_line) || value->kind == LITERAL_LIST ||
        (formatted && (format->kind != LITERAL_INTEGER || format->integer > 36 ||
                       format->integer < (value->kind == LITERAL_REAL ? 0 : 2))))
        return refuse(statement, writes
                                     ? "one byte, as in lcd.write(65)"
                                     : "a text or a number, as in lcd.print(\"Hi\") or lcd.print(42, HEX)");
    Literal byte = *value;
    if (writes && value->kind == LITERAL_REAL &&
        !c_cast(&byte, span_of(byte_type), statement->compiler->lexer.error))
        return false;
    if (value->long_escape.at)
        warn_of_escape(statement->compiler, value->long_escape);
    if (value->kind == LITERAL_TEXT)
        buffer_printf(&text, "%s", buffer_string(&value->bytes));
    else if (value->kind == LITERAL_CHARACTER || writes)
        buffer_add_byte(&text, (uint8_t)byte.integer);
    else if (value->kind == LITERAL_REAL)
        print_real(&text, value->real, formatted ? (int)format->integer : 2);
    else if (statement->count)
        print_integer(&text, value->integer, formatted ? (unsigned)format->integer : 10);
    buffer_printf(&text, "%s", ends_line ? "\r\n" : "");
    emit_call(statement, (Call){.kind = CALL_DATA}, &text);
    buffer_free(&text);
    return true;
}

static bool compile_character(const Statement *statement) {
    const Literal *array = &statement->arguments[1];
    uint8_t rows[GLYPH_ROWS] = {0};
    if (statement->count != 2 || statement->arguments[0].kind != LITERAL_INTEGER ||
        (array->kind != LITERAL_LIST && array->kind != LITERAL_NAME) || array->bytes.length > GLYPH_ROWS)
        return refuse(statement, "a slot and an array of eight rows, as in lcd.createChar(0, heart)");
    const uint8_t *declared = array->kind == LITERAL_NAME ? declared_array(statement->compiler, array->source)
                                                          : (const uint8_t *)buffer_string(&array->bytes);
    if (!declared)
        return FAIL(statement->compiler->lexer.error,
                    "declare that array first, as in: byte %.*s[8] = {0, 10, 31, 31, 14, 4, 0, 0};",
                    (int)MIN(span_length(array->source), 40), array->source.at);
    memcpy(rows, declared, array->kind == LITERAL_NAME ? GLYPH_ROWS : array->bytes.length);
    /* What `save` writes must not need the declaration. */
    const unsigned slot = byte_at(statement, 0) & 7;
    const Label source = label_printf("lcd.createChar(%u, {%d, %d, %d, %d, %d, %d, %d, %d})", slot, rows[0],
                                      rows[1], rows[2], rows[3], rows[4], rows[5], rows[6], rows[7]);
    Buffer bytes = {0};
    buffer_add(&bytes, rows, sizeof rows);
    emit_call(
        &(Statement){.compiler = statement->compiler, .source = {source.s, source.s + strlen(source.s)}},
        (Call){.kind = CALL_INSTRUCTION, .byte = (uint8_t)(0x40 | slot << 3)}, &bytes);
    buffer_free(&bytes);
    return true;
}

static bool compile_instruction(const Statement *statement) {
    return has_numbers(statement, 1, 1, 255)
               ? emit_call(statement, (Call){.kind = CALL_INSTRUCTION, .byte = byte_at(statement, 0)}, NULL)
               : refuse(statement, "one byte, as in lcd.command(0x01)");
}

/* At 16 MHz, Arduino's core counts quarters of a microsecond in 16 bits, less five for the call itself. */
static uint64_t microseconds_waited(uint16_t asked) {
    return asked <= 1 ? asked : ((uint16_t)(4 * asked - 5) + 5U) / 4;
}

static bool compile_delay(const Statement *statement) {
    if (!has_numbers(statement, 1, 1, UINT32_MAX))
        return refuse(statement, "a whole number, as in delay(5)");
    const uint64_t asked = (uint64_t)statement->arguments[0].integer;
    const uint64_t ns =
        strcmp(statement->name.s, "delay") == 0 ? asked * MS : microseconds_waited((uint16_t)asked) * US;
    statement->compiler->time_ns += statement->compiler->passes * (double)ns;
    return emit_data(statement->compiler, OP_WAIT, 0, &ns, sizeof ns);
}

/* The constructor's pins say only how many data lines there are. */
static bool compile_constructor(const Statement *statement) {
    return emit_data(statement->compiler, OP_BUS, statement->count >= 10 ? 8 : 4, NULL, 0);
}

static const struct {
    const char *name;
    uint8_t byte, kept;
} plain[] = {{"clear", 0x01, 0},
             {"home", 0x02, 0},
             {"display", 0x0C, 3},
             {"noDisplay", 0x08, 3},
             {"cursor", 0x0A, 5},
             {"noCursor", 0x08, 5},
             {"blink", 0x09, 6},
             {"noBlink", 0x08, 6},
             {"leftToRight", 0x06, 1},
             {"rightToLeft", 0x04, 1},
             {"autoscroll", 0x05, 2},
             {"noAutoscroll", 0x04, 2},
             {"scrollDisplayLeft", 0x18, 0},
             {"scrollDisplayRight", 0x1C, 0}};
static const struct {
    const char *name;
    bool (*compile)(const Statement *statement);
} others[] = {{"begin", compile_begin},          {"init", compile_begin},
              {"setCursor", compile_cursor},     {"print", compile_printing},
              {"println", compile_printing},     {"write", compile_printing},
              {"createChar", compile_character}, {"command", compile_instruction}};

Label arduino_call_at(size_t index) {
    const size_t other = index - COUNT_OF(plain);
    if (index < COUNT_OF(plain))
        return label_printf("%s()", plain[index].name);
    return other < COUNT_OF(others) ? label_printf("%s(", others[other].name)
                                    : word_at("backlight()|noBacklight()", (int)(other - COUNT_OF(others)));
}

static bool compile_method(const Statement *statement) {
    const char *name = statement->name.s;
    Nearest nearest = {.word = name, .length = strlen(name)};
    for (size_t i = 0; i < COUNT_OF(plain); nearest_offer(&nearest, plain[i++].name))
        if (strcmp(name, plain[i].name) == 0)
            return statement->count
                       ? refuse(statement, "no argument")
                       : emit_call(
                             statement,
                             (Call){.kind = CALL_INSTRUCTION, .byte = plain[i].byte, .kept = plain[i].kept},
                             NULL);
    for (size_t i = 0; i < COUNT_OF(others); nearest_offer(&nearest, others[i++].name))
        if (strcmp(name, others[i].name) == 0)
            return others[i].compile(statement);
    if (strcmp(name, "backlight") == 0 || strcmp(name, "noBacklight") == 0)
        return emit_data(statement->compiler, OP_BACKLIGHT, name[0] == 'b', NULL, 0);
    return FAIL(statement->compiler->lexer.error,
                "LiquidCrystal has no call '%s'.%s `help arduino` lists them.", name,
                nearest_hint(&nearest).s);
}

static bool take_arguments(Statement *statement, Span *line, bool may_be_names) {
    Error *error = statement->compiler->lexer.error;
    if (!c_accept(line, '('))
        return FAIL(error, "a call needs its parentheses, as in %s().", statement->name.s);
    for (bool more = !c_accept(line, ')'); more; more = !c_accept(line, ')')) {
        if (statement->count == MOST_ARGUMENTS || (statement->count && !c_accept(line, ',')))
            return FAIL(error, "%s",
                        line->at == line->end ? "the call has no closing ')'."
                                              : "an argument must be one number or text. " NOT_C);
        Literal *argument = &statement->arguments[statement->count++];
        if (!c_literal(line, argument, error))
            return false;
        if (argument->kind == LITERAL_NAME && !may_be_names)
            return FAIL(error, "'%.*s' has no value here: " NOT_C,
                        (int)MIN(span_length(argument->source), 40), argument->source.at);
    }
    statement->source.end = line->at;
    return true;
}

static bool compile_statement(Statement *statement, Span *line) {
    Span name = c_name(line);
    statement->source.at = name.at;
    const bool constructs = word_index(name.at, span_length(name), "LiquidCrystal|LiquidCrystal_I2C") >= 0;
    const bool delays = word_index(name.at, span_length(name), "delay|delayMicroseconds") >= 0;
    const bool of_other = word_index(name.at, span_length(name), "Serial|Serial1|Wire|SPI|EEPROM") >= 0;
    if (word_equals(name.at, span_length(name), "void"))
        return FAIL(statement->compiler->lexer.error,
                    "that is a sketch's own code, and lcdsim does not run C that is typed. Save the whole "
                    "sketch as FILE.ino, and open it with `load FILE.ino`.");
    if (!span_length(name) || of_other || (!constructs && !delays && !c_accept(line, '.')))
        return FAIL(statement->compiler->lexer.error, NOT_C);
    name = delays ? name : c_name(line);
    statement->name = label_printf("%.*s", (int)MIN(span_length(name), 40), name.at);
    if (!take_arguments(statement, line, constructs || strcmp(statement->name.s, "createChar") == 0))
        return false;
    return (constructs ? compile_constructor : delays ? compile_delay : compile_method)(statement);
}

bool compile_c(Compiler *compiler) {
    Lexer *lexer = &compiler->lexer;
    Span line = {lexer->start, lexer->end}, rest = line, name = c_name(&rest);
    bool good = true, typed = false;
    for (; word_index(name.at, span_length(name), TYPES) >= 0; typed = true)
        name = c_name(&rest);
    if (typed)
        return span_length(name) && c_accept(&rest, '[')
                   ? compile_array(compiler, label_printf("%.*s", (int)MIN(span_length(name), 80), name.at),
                                   rest)
                   : FAIL(lexer->error, NOT_C);
    for (c_skip(&line); good && line.at < line.end; c_skip(&line)) {
        Statement statement = {.compiler = compiler};
        good = compile_statement(&statement, &line);
        for (size_t i = 0; i < statement.count; i++)
            buffer_free(&statement.arguments[i].bytes);
        c_accept(&line, ';');
    }
    lexer_start(lexer, (Span){line.end, line.end}, lexer->error);
    return good;
}
