/* The commands that show a firmware's variables. */
#include "command/handlers.h"

#include "base/words.h"

#include <stdlib.h>

enum { MOST_VALUES = 16, LONGEST_LISTED = 200 };

bool take_expression(Lexer *lexer, Label *expression) {
    const char *start = lexer->start, *end = lexer->end;
    while (!lexer_done(lexer))
        lexer_take(lexer);
    /* What is left is a comment, unless its # is in single quotes. */
    const Span words =
        span_trim((Span){start, lexer->start > start && lexer->start[-1] == '\'' ? end : lexer->start});
    *expression = label_printf("%.*s", (int)span_length(words), words.at);
    return span_length(words) + strlen("!()") < sizeof expression->s ||
           FAIL(lexer->error, "that expression is too long.");
}

static bool add_value(const Console *console, const char *expression, Text *text, Error *error) {
    Buffer value = {0};
    const bool good = firmware_print(console_firmware(console), console_standpoint(console),
                                     span_of(expression), &value, error);
    if (good) {
        text_printf(text, STYLE_PLAIN, "%s = ", expression);
        text_printf(text, STYLE_BOLD, "%s\n", buffer_string(&value));
    }
    buffer_free(&value);
    return good;
}

bool run_print(Console *console, Lexer *lexer) {
    Label expression;
    if (!firmware_is_needed(console, lexer) || !take_expression(lexer, &expression))
        return false;
    if (add_value(console, expression.s, &console->reply, lexer->error))
        return true;
    if (expression.s[0] == '$' || word_index(expression.s, strlen(expression.s), "ac|dr|bf|regs|ddram") >= 0)
        fail_with(lexer->error, "%s\nFor the module's registers, use `ac`, `show regs` or `show ddram`.",
                  lexer->error->text);
    return false;
}

void console_show_values(const Console *console, Text *text) {
    const Strings *values = &console->display.values;
    Error ignored;
    for (size_t i = 0; console_firmware(console) && i < values->count; i++)
        if (!add_value(console, values->items[i], text, &ignored))
            text_printf(text, STYLE_DIM, "%s has no value here\n", values->items[i]);
}

bool run_display(Console *console, Lexer *lexer) {
    Strings *values = &console->display.values;
    Label expression;
    if (!firmware_is_needed(console, lexer) || !take_expression(lexer, &expression))
        return false;
    if (values->count == MOST_VALUES)
        return FAIL(lexer->error, "at most %d values can be shown at once. `undisplay NAME` removes one.",
                    MOST_VALUES);
    if (!add_value(console, expression.s, &console->reply, lexer->error))
        return false;
    if (!strings_have(values, expression.s))
        strings_add(values, "%s", expression.s);
    return true;
}

bool run_undisplay(Console *console, Lexer *lexer) {
    Strings *values = &console->display.values, kept = {0};
    Label expression;
    if (!take_expression(lexer, &expression))
        return false;
    if (expression.s[0] && !strings_have(values, expression.s))
        return FAIL(lexer->error, "'%s' is not being shown. `undisplay` alone removes every value.",
                    expression.s);
    for (size_t i = 0; expression.s[0] && i < values->count; i++)
        if (strcmp(values->items[i], expression.s) != 0)
            strings_add(&kept, "%s", values->items[i]);
    strings_free(values);
    *values = kept;
    return true;
}

bool show_locals(Console *console, Lexer *lexer) {
    Buffer locals = {0};
    Label function;
    const bool good = firmware_is_needed(console, lexer) && lexer_finish(lexer) &&
                      firmware_list_locals(console_firmware(console), console_standpoint(console), &locals,
                                           &function, lexer->error);
    const Frame *marked = console_listed_frame(console);
    /* The marker stays on the line that sent last. */
    if (good && locals.length && !(marked && marked->function && strcmp(marked->function, function.s) == 0))
        text_printf(&console->reply, STYLE_DIM, "The program is now in %s().\n", function.s);
    if (good && locals.length)
        REPLY(console, "%s", locals.data);
    else if (good && function.s[0])
        REPLY(console, "%s() has no locals at this place. `info variables` lists the globals.\n", function.s);
    else if (good)
        REPLY(console, "The program is in none of your functions now. `info variables` lists the globals.\n");
    buffer_free(&locals);
    return good;
}

static int compare_names(const void *one, const void *other) {
    return strcmp(*(char *const *)one, *(char *const *)other);
}

bool show_variables(Console *console, Lexer *lexer) {
    Firmware *firmware = console_firmware(console);
    const Standpoint now = console_standpoint(console);
    Strings names = {0};
    Buffer value = {0};
    size_t shown = 0;
    if (!firmware_is_needed(console, lexer) || !lexer_finish(lexer) ||
        !firmware_print(firmware, now, span_of("0"), &value, lexer->error))
        return false;
    firmware_list_variables(firmware, &names);
    if (names.count)
        qsort((void *)names.items, names.count, sizeof *names.items, compare_names);
    for (size_t i = 0; i < names.count; i++) {
        Error ignored;
        buffer_truncate(&value, 0);
        if (!firmware_print(firmware, now, span_of(names.items[i]), &value, &ignored))
            continue;
        REPLY(console, "%s = %.*s%s\n", names.items[i], LONGEST_LISTED, value.data,
              value.length > LONGEST_LISTED ? "..." : "");
        shown++;
    }
    if (!shown)
        REPLY(console, "The compiler has kept no variable of your own files that has a value here.\n");
    buffer_free(&value);
    strings_free(&names);
    return true;
}
