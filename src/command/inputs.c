/* The commands that drive a running firmware. */
#include "command/handlers.h"

#include "base/words.h"

/* A key is held this long, and then left alone as long again. A character is sent as at 9600 baud. */
#define KEY_NS (150 * MS)
#define KEY_GAP_NS (50 * MS)
#define CHARACTER_NS (1100 * US)

void firmware_begin_inputs(Console *console) {
    const uint64_t no_time = 0;
    console_insert(console, &(Op){.kind = OP_WAIT, .data = (const uint8_t *)&no_time, .size = sizeof no_time},
                   1);
}

/* Unless the firmware is playing, it then runs for long enough to have them. */
static bool give(Console *console, const FirmwareInput *inputs, size_t count, uint64_t settle_ns,
                 Error *error) {
    firmware_begin_inputs(console);
    for (size_t i = 0; i < count; i++)
        firmware_add_input(console_firmware(console), &inputs[i]);
    console->playback.playing = console->playback.was_playing;
    error->text[0] = '\0';
    return console->playback.playing || !settle_ns || firmware_wait(console, settle_ns);
}

/* As a button does it: the pin goes to the other level, and then back to what it had. */
static bool press_pin(Console *console, FirmwareInput input, Error *error) {
    OpenInputView open = {.pin = NO_PIN};
    for (size_t i = 0; open.pin != input.pin; i++)
        if (!firmware_view_open_input(console_firmware(console), i, console_machine(console), &open))
            return FAIL(error, "the program has not read that pin yet, so its level at rest is not known. "
                               "Use `low` or `high`.");
    const uint64_t now_ns = input.ns;
    if (console->playback.was_playing)
        input.ns = MAX(now_ns, firmware_last_input_ns(console_firmware(console)) + KEY_GAP_NS);
    FirmwareInput both[] = {input, input};
    both[0].value = open.rest_mv >= SUPPLY_MV / 2 ? 0 : SUPPLY_MV;
    both[0].index = INPUT_IS_BRIEF;
    both[1].value = open.is_set ? open.rest_mv : PIN_OPEN;
    both[1].ns += KEY_NS;
    return give(console, both, COUNT_OF(both), both[1].ns + KEY_NS - now_ns, error);
}

static bool set_pin(Console *console, Lexer *lexer) {
    static const int32_t levels_mv[] = {0, SUPPLY_MV, PIN_OPEN};
    FirmwareInput input = firmware_input_now(console);
    const Token name = lexer_take(lexer);
    if (!firmware_find_pin(console_firmware(console), (Span){name.text, name.text + name.length}, &input.pin,
                           lexer->error))
        return false;
    if (lexer_accept(lexer, "press") == 0)
        return lexer_finish(lexer) && press_pin(console, input, lexer->error);
    const int level = lexer_accept(lexer, "low|high|open");
    int32_t mv = levels_mv[MAX(level, 0)];
    if (level < 0 && !lexer_milli(lexer, "the voltage", "V", 0, SUPPLY_MV, &mv))
        return false;
    input.value = mv;
    return lexer_finish(lexer) && give(console, &input, 1, 0, lexer->error);
}

bool run_input(Console *console, Lexer *lexer) {
    Buffer inputs = {0};
    uint64_t busy_ns = 0;
    if (!firmware_is_needed(console, lexer))
        return false;
    if (lexer_done(lexer))
        return lexer_expected(lexer, "a pin, or a part's input,");
    const bool good = parts_take_input(console, lexer, firmware_input_now(console), &inputs, &busy_ns) &&
                      (inputs.length ? give(console, BUFFER_ITEMS(&inputs, FirmwareInput),
                                            BUFFER_COUNT(&inputs, FirmwareInput),
                                            busy_ns ? busy_ns + KEY_NS : 0, lexer->error)
                                     : set_pin(console, lexer));
    buffer_free(&inputs);
    return good;
}

/* Adds the press and the release of a part's key, or else of the keypad shield's, and moves the time on. */
static bool add_key(const Console *console, Span name, FirmwareInput *input, Buffer *inputs) {
    /* What the shield's ladder makes the ADC read, of 1023. */
    static const int32_t readings[] = {741, 504, 144, 329, 0};
    const bool is_parts = parts_find_key(console, name, input);
    const int shields = word_index(name.at, span_length(name), KEYPAD_NAMES);
    if (!is_parts && shields < 0)
        return false;
    input->kind = is_parts ? INPUT_PART_KEY : INPUT_KEYPAD;
    input->value = is_parts ? true : (readings[shields] * SUPPLY_MV + 1022) / 1023;
    buffer_add(inputs, input, sizeof *input);
    input->value = is_parts ? false : SUPPLY_MV;
    input->ns += KEY_NS;
    buffer_add(inputs, input, sizeof *input);
    input->ns += KEY_NS;
    return true;
}

/* A word that is no key's name is a run of keys of one character. */
static bool add_keys(const Console *console, Token word, FirmwareInput *input, Buffer *inputs) {
    const char *at = word.text, *end = at + word.length;
    if (word.kind == TOKEN_UNCLOSED || !word.length)
        return false;
    if (add_key(console, (Span){at, end}, input, inputs))
        return true;
    while (at < end && add_key(console, (Span){at, at + 1}, input, inputs))
        at++;
    return at == end;
}

static bool take_keys(const Console *console, Lexer *lexer, FirmwareInput *input, Buffer *inputs) {
    const char *after = lexer->token.text + lexer->token.length;
    FirmwareInput hash;
    Buffer known = {0};
    int unused;
    if (lexer->token.kind != TOKEN_STRING && after < lexer->end && *after == '#' &&
        parts_find_key(console, (Span){after, after + 1}, &hash))
        return FAIL(lexer->error, "a # starts a comment. Put the keys in quotes, as in key \"12#\".");
    if (add_keys(console, lexer->token, input, inputs)) {
        lexer_take(lexer);
        return true;
    }
    parts_list_keys(console, &known);
    if (known.length)
        lexer_expected(lexer, "a key");
    else
        lexer_choice(lexer, KEYPAD_NAMES, &unused);
    fail_with(lexer->error, "%s %s%s.", lexer->error->text,
              known.length ? "The parts have:" : "Other keys need a `part`", buffer_string(&known));
    buffer_free(&known);
    return false;
}

/* During `play`, a key waits its turn behind those that were typed before it. */
bool run_key(Console *console, Lexer *lexer) {
    FirmwareInput input = firmware_input_now(console);
    const uint64_t now_ns = input.ns;
    Buffer inputs = {0};
    if (!firmware_is_needed(console, lexer))
        return false;
    if (console->playback.was_playing)
        input.ns = MAX(now_ns, firmware_last_input_ns(console_firmware(console)) + KEY_GAP_NS);
    const bool good = take_keys(console, lexer, &input, &inputs) && lexer_finish(lexer) &&
                      give(console, BUFFER_ITEMS(&inputs, FirmwareInput),
                           BUFFER_COUNT(&inputs, FirmwareInput), input.ns - now_ns, lexer->error);
    buffer_free(&inputs);
    return good;
}

static bool send_bytes(Console *console, const Buffer *bytes, int uart, Error *error) {
    Buffer inputs = {0};
    FirmwareInput input = firmware_input_now(console);
    input.kind = INPUT_SERIAL;
    input.index = uart;
    for (size_t i = 0; i < bytes->length; i++, input.ns += CHARACTER_NS) {
        input.value = (uint8_t)bytes->data[i];
        buffer_add(&inputs, &input, sizeof input);
    }
    const bool good = give(console, BUFFER_ITEMS(&inputs, FirmwareInput), bytes->length,
                           bytes->length * CHARACTER_NS + KEY_NS, error);
    buffer_free(&inputs);
    return good;
}

bool run_serial(Console *console, Lexer *lexer) {
    Buffer bytes = {0};
    if (!firmware_is_needed(console, lexer))
        return false;
    const int given = lexer_accept(lexer, "0|1|2|3"), uart = MAX(given, 0);
    if (lexer_done(lexer) && console->settings.interactive && !console->command.origin.from_file) {
        console->display.serial_uart = uart;
        console->display.types_to_serial = console->display.view_chosen = true;
        console->display.view = VIEW_SERIAL;
        console->playback.playing = console->playback.was_playing;
        REPLY(console,
              "Each line that you type now goes to Serial, with a newline. An empty line ends that.\n");
        return true;
    }
    const bool good = lexer_codes(lexer, NULL, &bytes) && lexer_finish(lexer) &&
                      send_bytes(console, &bytes, uart, lexer->error);
    buffer_free(&bytes);
    return good;
}

void console_type_to_serial(Console *console, const char *line) {
    Buffer bytes = {0};
    Error error = {.text = ""};
    console->display.types_to_serial = *line && console_firmware(console);
    console->playback.was_playing = console->playback.playing;
    buffer_printf(&bytes, "%s\n", line);
    if (console->display.types_to_serial &&
        !send_bytes(console, &bytes, console->display.serial_uart, &error))
        console_complain(console, &error);
    buffer_free(&bytes);
    console_flush(console);
}

bool console_show_serial(const Console *console, Text *text, int lines, int width) {
    Buffer printed = {0};
    Text plain = {0}, wrapped = {0};
    firmware_read_serial(console_firmware(console), debugger_now_ns(&console->debugger), (size_t)lines,
                         &printed);
    const bool has_any = printed.length;
    text_put(&plain, has_any ? STYLE_PLAIN : STYLE_DIM,
             has_any ? printed.data : "The program has printed nothing on Serial yet.\n");
    text_wrap(&wrapped, &plain, width);
    size_t from = 0;
    for (int extra = text_line_count(&wrapped) - lines; extra > 0; extra--)
        from = text_line_end(&wrapped, from) + 1;
    text_append(text, &wrapped, from, wrapped.bytes.length);
    buffer_free(&printed);
    text_free(&plain);
    text_free(&wrapped);
    return has_any;
}
