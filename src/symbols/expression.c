#include "symbols/expression.h"

#include "base/words.h"
#include "symbols/variables.h"

#include <inttypes.h>
#include <stdlib.h>

enum { DEEPEST = 24, UNARY = 11, LONGEST_SHOWN = 60 };
#define SHOWN(span) (int)MIN(span_length(span), LONGEST_SHOWN), (span).at

typedef struct {
    Value value;
    Span source;
} Operand;

typedef struct {
    CodeToken token;
    int precedence; /* 0 for a bracket */
} Operator;

typedef struct {
    Viewpoint *view;
    Error *error;
    Span text;
    CodeToken token;
    Operand operands[DEEPEST + 1];
    Operator operators[DEEPEST];
    size_t operand_count, operator_count;
} Parser;

static CodeToken take(Parser *parser) {
    const CodeToken taken = parser->token;
    parser->token = code_next(taken);
    /* To the console, a # starts a comment. */
    if (parser->token.span.end > parser->text.end || parser->token.kind == CODE_DIRECTIVE)
        parser->token = (CodeToken){CODE_END, {parser->text.end, parser->text.end}, 0};
    return taken;
}

static int binary_precedence(CodeToken token) {
    static const char *const levels[] = {"||",    "&&",        "|",     "^",   "&",
                                         "== !=", "< <= > >=", "<< >>", "+ -", "* / %"};
    for (size_t i = 0; i < COUNT_OF(levels); i++)
        if (code_is(token, levels[i]))
            return (int)i + 1;
    return 0;
}

/* With no MCU only the types are checked, so a value that is missing passes. */
static bool fail_to_read(const Parser *parser, const Operand *operand, bool takes_real) {
    const Shape shape = value_shape(&operand->value);
    if (shape != SHAPE_INTEGER && shape != SHAPE_POINTER && !(shape == SHAPE_REAL && takes_real))
        return FAIL(parser->error, "%.*s is not a %snumber.", SHOWN(operand->source),
                    takes_real ? "" : "whole ");
    return !parser->view->mcu ||
           FAIL(parser->error, "%.*s %s.", SHOWN(operand->source),
                operand->value.kind == VALUE_HELD ? "was optimised out here" : "is outside the memory");
}

static bool read_integer(const Parser *parser, const Operand *operand, int64_t *integer) {
    return value_integer(parser->view, &operand->value, integer) || fail_to_read(parser, operand, false);
}

static bool read_real(const Parser *parser, const Operand *operand, double *real) {
    return value_real(parser->view, &operand->value, real) || fail_to_read(parser, operand, true);
}

static Value truth(bool holds) {
    return (Value){VALUE_TRUTH, .integer = holds};
}

static Value integer_value(uint64_t bits) {
    return (Value){VALUE_INTEGER, .integer = (int64_t)bits};
}

static bool index_into(const Parser *parser, Operand *operand, int64_t index) {
    const Value whole = operand->value;
    const bool is_array = value_shape(&whole) == SHAPE_ARRAY;
    const size_t length = is_array ? value_length(&whole) : 0;
    if (!is_array && value_shape(&whole) != SHAPE_POINTER)
        return FAIL(parser->error, "%.*s is neither an array nor a pointer.", SHOWN(operand->source));
    if (length && (uint64_t)index >= length && parser->view->mcu)
        return FAIL(parser->error, "%.*s has the elements 0 to %zu, and no element %" PRId64 ".",
                    SHOWN(operand->source), length - 1, index);
    return value_element(parser->view, &whole, index, &operand->value) ||
           FAIL(parser->error, "%.*s points to nothing that can be read.", SHOWN(operand->source));
}

static bool apply_unary(const Parser *parser, CodeToken sign, Operand *operand) {
    Value *value = &operand->value;
    int64_t integer = 0;
    double real = 0;
    if (code_is(sign, "*"))
        return index_into(parser, operand, 0);
    if (code_is(sign, "!") || (code_is(sign, "-") && value_shape(value) == SHAPE_REAL)) {
        const bool good = read_real(parser, operand, &real);
        *value = code_is(sign, "!") ? truth(real == 0) : (Value){VALUE_REAL, .real = -real};
        return good;
    }
    const bool good = read_integer(parser, operand, &integer);
    *value = integer_value(code_is(sign, "-") ? -(uint64_t)integer : ~(uint64_t)integer);
    return good;
}

static bool compare(CodeToken sign, double left, double right) {
    return (left < right && code_is(sign, "< <= !=")) || (left > right && code_is(sign, "> >= !=")) ||
           (left == right && code_is(sign, "== <= >="));
}

static bool compare_texts(const Parser *parser, CodeToken sign, Operand *left, const Operand *right) {
    Buffer one = {0}, other = {0};
    const bool good = (value_text(parser->view, &left->value, &one) ||
                       FAIL(parser->error, "%.*s holds no text.", SHOWN(left->source))) &&
                      (value_text(parser->view, &right->value, &other) ||
                       FAIL(parser->error, "%.*s holds no text.", SHOWN(right->source)));
    const int order = strcmp(buffer_string(&one), buffer_string(&other));
    left->value = truth(compare(sign, order, 0));
    buffer_free(&one);
    buffer_free(&other);
    return good || !parser->view->mcu;
}

static bool work_in_integers(const Parser *parser, CodeToken sign, Operand *left, const Operand *right) {
    int64_t a, b;
    if (!read_integer(parser, left, &a) || !read_integer(parser, right, &b))
        return false;
    if (code_is(sign, "/ %") && (!b || (b == -1 && a == INT64_MIN)))
        return !parser->view->mcu ||
               FAIL(parser->error, "nothing can be divided by %.*s, which is %" PRId64 ".",
                    SHOWN(right->source), b);
    const uint64_t x = (uint64_t)a, y = (uint64_t)b;
    const char first = *sign.span.at;
    left->value = integer_value(first == '+'   ? x + y
                                : first == '-' ? x - y
                                : first == '*' ? x * y
                                : first == '/' ? (uint64_t)(a / b)
                                : first == '%' ? (uint64_t)(a % b)
                                : first == '&' ? x & y
                                : first == '|' ? x | y
                                : first == '^' ? x ^ y
                                : first == '<' ? x << y % 64
                                               : (uint64_t)(a >> y % 64));
    return true;
}

static bool apply_binary(const Parser *parser, CodeToken sign, Operand *left, const Operand *right) {
    const bool compares = code_is(sign, "== != < <= > >=");
    const bool is_real = value_shape(&left->value) == SHAPE_REAL || value_shape(&right->value) == SHAPE_REAL;
    double a, b;
    if (compares && (left->value.kind == VALUE_TEXT || right->value.kind == VALUE_TEXT))
        return compare_texts(parser, sign, left, right);
    if (code_is(sign, "+") && value_shape(&left->value) == SHAPE_POINTER)
        return FAIL(parser->error, "%.*s is a pointer. Write %.*s[N] for what comes after it.",
                    SHOWN(left->source), SHOWN(left->source));
    if (!compares && !code_is(sign, "&& ||") && !(is_real && code_is(sign, "+ - * /")))
        return work_in_integers(parser, sign, left, right);
    if (!read_real(parser, left, &a) || !read_real(parser, right, &b))
        return false;
    /* An AVR has its 0.1 as a float. */
    a = is_real ? (float)a : a;
    b = is_real ? (float)b : b;
    const char first = *sign.span.at;
    left->value = compares       ? truth(compare(sign, a, b))
                  : first == '&' ? truth(a != 0 && b != 0)
                  : first == '|' ? truth(a != 0 || b != 0)
                                 : (Value){VALUE_REAL, .real = first == '+'   ? a + b
                                                               : first == '-' ? a - b
                                                               : first == '*' ? a * b
                                                                              : a / b};
    return true;
}

/* Applies the operators that wait, down to one that binds less tightly. */
static bool reduce(Parser *parser, int precedence) {
    while (parser->operator_count && parser->operators[parser->operator_count - 1].precedence >= precedence) {
        const Operator *waiting = &parser->operators[--parser->operator_count];
        Operand *last = &parser->operands[parser->operand_count - 1];
        if (waiting->precedence == UNARY) {
            if (!apply_unary(parser, waiting->token, last))
                return false;
            last->source.at = waiting->token.span.at;
            continue;
        }
        if (!apply_binary(parser, waiting->token, last - 1, last))
            return false;
        last[-1].source.end = last->source.end;
        parser->operand_count--;
    }
    return true;
}

static bool push_operator(Parser *parser, int precedence) {
    if (parser->operator_count == DEEPEST)
        return FAIL(parser->error, "that expression is too long.");
    parser->operators[parser->operator_count++] = (Operator){take(parser), precedence};
    return true;
}

static bool read_number(const Parser *parser, Span digits, Value *value) {
    const bool is_binary = span_length(digits) > 2 && digits.at[0] == '0' && lower(digits.at[1]) == 'b';
    char *end;
    *value = integer_value(strtoull(digits.at + (is_binary ? 2 : 0), &end, is_binary ? 2 : 0));
    if (*end == '.' || lower(*end) == 'e')
        *value = (Value){VALUE_REAL, .real = strtod(digits.at, &end)};
    return end + strspn(end, "uUlLfF") >= digits.end ||
           FAIL(parser->error, "'%.*s' is not a number.", SHOWN(digits));
}

static bool read_operand(Parser *parser, Operand *operand) {
    CodeToken token = take(parser);
    Span function = {token.span.at, token.span.at};
    const char *character = token.span.at + 1;
    *operand = (Operand){.source = token.span};
    while (token.kind == CODE_TEXT && parser->token.kind == CODE_TEXT)
        operand->source.end = take(parser).span.end;
    if (token.kind == CODE_NAME && code_is(parser->token, "::")) {
        function = token.span;
        take(parser);
        token = take(parser);
        operand->source.end = token.span.end;
    }
    if (token.kind == CODE_NUMBER)
        return read_number(parser, token.span, &operand->value);
    if (token.kind == CODE_TEXT)
        operand->value = (Value){VALUE_TEXT, .quoted = operand->source};
    else if (token.kind == CODE_CHARACTER && span_length(token.span) > 2)
        operand->value = integer_value(code_take_character(&character));
    else if (code_is(token, "true false HIGH LOW NULL"))
        operand->value = truth(code_is(token, "true HIGH"));
    else if (token.kind == CODE_END)
        return FAIL(parser->error, "a name or a number is missing at the end.");
    else if (token.kind != CODE_NAME)
        return FAIL(parser->error, "expected a name or a number, and found '%.*s'.", SHOWN(token.span));
    else if (code_is(parser->token, "("))
        return FAIL(parser->error, "lcdsim only reads variables, and cannot call %.*s().", SHOWN(token.span));
    else if (!variables_find(parser->view, function, token.span, &operand->value, parser->error))
        return false;
    value_follow_reference(parser->view, &operand->value);
    return true;
}

/* As in gdb, a dot works on a pointer too. */
static bool select_member(Parser *parser, Operand *operand) {
    take(parser);
    const CodeToken name = take(parser);
    if (value_shape(&operand->value) == SHAPE_POINTER && !index_into(parser, operand, 0))
        return false;
    const Value whole = operand->value;
    Nearest nearest = {name.span.at, span_length(name.span), 0, {""}};
    if (code_is(parser->token, "("))
        return FAIL(parser->error, "lcdsim only reads variables, and cannot call %.*s().", SHOWN(name.span));
    if (name.kind == CODE_NAME && value_member(parser->view, &whole, name.span, &operand->value)) {
        value_follow_reference(parser->view, &operand->value);
        operand->source.end = name.span.end;
        return true;
    }
    for (Members all = {.whole = {whole}};
         value_shape(&whole) == SHAPE_STRUCT && value_next_member(parser->view, &all);)
        nearest_offer(&nearest, all.name);
    return FAIL(parser->error, "%.*s has no member '%.*s'.%s", SHOWN(operand->source), SHOWN(name.span),
                nearest_hint(&nearest).s);
}

static bool close_bracket(Parser *parser) {
    const CodeToken bracket = take(parser);
    int64_t index;
    if (!reduce(parser, 1))
        return false;
    if (!parser->operator_count ||
        !code_is(parser->operators[--parser->operator_count].token, code_is(bracket, ")") ? "(" : "["))
        return FAIL(parser->error, "nothing opens the '%c'.", *bracket.span.at);
    Operand *last = &parser->operands[parser->operand_count - 1];
    if (code_is(bracket, ")")) {
        last->source = (Span){parser->operators[parser->operator_count].token.span.at, bracket.span.end};
        return true;
    }
    parser->operand_count--;
    const bool good = read_integer(parser, last, &index) && index_into(parser, last - 1, index);
    last[-1].source.end = bracket.span.end;
    return good;
}

/* An operand, with the signs and brackets before it and the members and brackets after it. */
static bool read_term(Parser *parser) {
    while (code_is(parser->token, "( - ! ~ *"))
        if (!push_operator(parser, code_is(parser->token, "(") ? 0 : UNARY))
            return false;
    if (!read_operand(parser, &parser->operands[parser->operand_count++]))
        return false;
    while (code_is(parser->token, ". -> ) ]"))
        if (code_is(parser->token, ") ]")
                ? !close_bracket(parser)
                : !select_member(parser, &parser->operands[parser->operand_count - 1]))
            return false;
    return true;
}

static bool parse(Parser *parser) {
    take(parser);
    while (read_term(parser)) {
        const int precedence = binary_precedence(parser->token);
        if (parser->token.kind == CODE_END)
            return reduce(parser, 1) &&
                   (!parser->operator_count || FAIL(parser->error, "a bracket is not closed."));
        if (code_is(parser->token, "= += -= ++ --"))
            return FAIL(parser->error,
                        "lcdsim does not change a program's variables. To compare two values, write ==.");
        if (!precedence && !code_is(parser->token, "["))
            return FAIL(parser->error, "did not expect '%.*s' there.", SHOWN(parser->token.span));
        if ((precedence && !reduce(parser, precedence)) || !push_operator(parser, precedence))
            return false;
    }
    return false;
}

bool expression_evaluate(Viewpoint *view, Span text, Value *value, Error *error) {
    Parser parser = {view, error, text, {CODE_END, {text.at, text.at}, 0}, .operand_count = 0};
    const bool good = parse(&parser);
    *value = parser.operands[0].value;
    return good;
}

bool expression_holds(Viewpoint *view, Span text, bool *holds, Error *error) {
    Parser parser = {view, error, text, {CODE_END, {text.at, text.at}, 0}, .operand_count = 0};
    double real = 0;
    const bool good = parse(&parser) && read_real(&parser, parser.operands, &real);
    *holds = real != 0;
    return good;
}
