/* The command `part`, and what `input` and `key` mean to the parts. */
#include "command/handlers.h"

#include "base/words.h"

bool console_view_part(const Console *console, size_t index, PartView *view) {
    const Firmware *firmware = console_firmware(console);
    return firmware && firmware_view_part(firmware, index, console_machine(console), view);
}

bool part_options_add(PartOptions *options, Span line, Error *error) {
    Lexer lexer;
    lexer_start(&lexer, line, error);
    const int word = lexer_accept(&lexer, "auto|none");
    const size_t used = strlen(options->lines), length = span_length(line);
    if (word >= 0) {
        options->is_auto = word == 0;
        options->lines[word == 0 ? used : 0] = '\0';
        return lexer_finish(&lexer);
    }
    if (used + length + 2 > sizeof options->lines || memchr(line.at, '\n', length))
        return FAIL(error, "a part takes one line, and all of them at most %zu characters.",
                    sizeof options->lines - 2);
    memcpy(options->lines + used, line.at, length);
    memcpy(options->lines + used + length, "\n", sizeof "\n");
    return true;
}

static void list_parts(Console *console) {
    Buffer kinds = {0};
    PartView view;
    size_t count = 0;
    for (; console_view_part(console, count, &view); count++) {
        REPLY(console, "%-8s %s%s", view.name.s, view.value.s, view.value.s[0] ? "  " : "");
        for (int i = 0; word_at(view.inputs, i).s[0]; i++)
            text_printf(&console->reply, STYLE_DIM, "%sinput %s", i ? ", " : "", word_at(view.inputs, i).s);
        if (view.keys.s[0])
            text_printf(&console->reply, STYLE_DIM, "%skey %s", *view.inputs ? ", " : "", view.keys.s);
        text_newline(&console->reply);
    }
    if (!count) {
        firmware_list_part_kinds(&kinds);
        REPLY(console,
              "There are no parts. `part auto` adds those that the program calls on. The kinds are:\n%s",
              buffer_string(&kinds));
    }
    buffer_free(&kinds);
}

/* `auto` looks only as far as --for says, so what this run has called on is added first. */
bool run_part(Console *console, Lexer *lexer) {
    const Firmware *firmware = console_firmware(console);
    PartOptions *options = &console->settings.firmware.parts;
    const PartOptions before = *options;
    if (!firmware_is_needed(console, lexer))
        return false;
    if (lexer_done(lexer)) {
        list_parts(console);
        return true;
    }
    bool good = part_options_add(options, (Span){lexer->start, lexer->end}, lexer->error);
    const char *late = lexer_accept(lexer, "auto") == 0 ? firmware_suggested_parts(firmware) : "";
    for (const char *end; good && (end = strchr(late, '\n')); late = end + 1)
        good = part_options_add(options, (Span){late, end}, lexer->error);
    if (good && console_restart(console, lexer->error)) {
        lexer->error->text[0] = '\0';
        if (settings_have_parts(&console->settings))
            list_parts(console);
        return console_begin(console, "The run starts again");
    }
    *options = before;
    return false;
}

bool parts_find_key(const Console *console, Span name, FirmwareInput *input) {
    PartView view;
    for (input->part = 0; console_view_part(console, input->part, &view); input->part++)
        if ((input->index = word_index(name.at, span_length(name), view.keys.s)) >= 0)
            return true;
    return false;
}

void parts_list_keys(const Console *console, Buffer *text) {
    PartView view;
    for (size_t i = 0; console_view_part(console, i, &view); i++)
        for (int key = 0; word_at(view.keys.s, key).s[0]; key++)
            buffer_printf(text, " %s", word_at(view.keys.s, key).s);
}

/* "temperature" is for every part that has one, and "temperature2" for the second of them. */
bool parts_take_input(const Console *console, Lexer *lexer, FirmwareInput input, Buffer *inputs,
                      uint64_t *busy_ns) {
    const Token name = lexer->token;
    const int wanted = name.kind == TOKEN_WORD && is_digit(name.text[name.length - 1])
                           ? name.text[name.length - 1] - '0'
                           : 0;
    PartView view;
    int found = 0;
    input.kind = INPUT_PART;
    for (input.part = 0; name.kind == TOKEN_WORD && console_view_part(console, input.part, &view);
         input.part++) {
        input.index = name.length > 1 ? word_index(name.text, name.length - (wanted > 0), view.inputs) : -1;
        if (input.index < 0 || (++found != wanted && wanted))
            continue;
        Lexer value = *lexer;
        lexer_take(&value);
        if (!firmware_parse_input(console_firmware(console), &value, &input, busy_ns) ||
            !lexer_finish(&value))
            return false;
        buffer_add(inputs, &input, sizeof input);
    }
    return true;
}
