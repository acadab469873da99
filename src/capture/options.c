#include "capture/options.h"

#include "base/words.h"
#include "script/values.h"

static bool take_pins(CaptureOptions *options, Lexer *lexer) {
    const char *start = lexer->start, *end = start;
    if (lexer_done(lexer))
        return lexer_expected(lexer, "a wiring such as rs=D3,e=D0,d4=D5");
    for (bool quoted = false; end < lexer->end && (quoted || *end != ' ' || end[-1] == ','); end++)
        quoted ^= *end == '\'' || *end == '"';
    const Span rest = {end, lexer->end};
    const Span pins = span_unquote((Span){start, end});
    if (!capture_set_pins(options, pins, lexer->error))
        return false;
    lexer_start(lexer, rest, lexer->error);
    return true;
}

/* "us", or a length such as "2.5us". */
static bool take_time_unit(CaptureOptions *options, Lexer *lexer) {
    Span text = {lexer->token.text, lexer->token.text + lexer->token.length};
    uint64_t thousandths = 1000;
    const bool counted = parse_decimal(&text, 1000, &thousandths);
    if (counted && text.at == text.end) {
        lexer_take(lexer);
        text = (Span){lexer->token.text, lexer->token.text + lexer->token.length};
    }
    const double unit_ns = word_equals(text.at, span_length(text), "ps")
                               ? 1e-3
                               : (double)time_unit_ns(text.at, span_length(text));
    options->time_unit_ns = unit_ns * (counted ? (double)thousandths / 1000 : 1);
    if (options->time_unit_ns < 1e-3 || options->time_unit_ns > 1e9)
        return FAIL(lexer->error,
                    "the unit must be ps, ns, us, ms or s, or a time of up to 1s, such as 2.5us.");
    lexer_take(lexer);
    return true;
}

bool capture_set_pins(CaptureOptions *options, Span pins, Error *error) {
    if (span_length(pins) >= sizeof options->pins)
        return FAIL(error, "the wiring is longer than the limit of %zu bytes.", sizeof options->pins - 1);
    memcpy(options->pins, pins.at, span_length(pins));
    options->pins[span_length(pins)] = '\0';
    return true;
}

bool capture_option_parse(CaptureOptions *options, CaptureOption option, Lexer *lexer) {
    uint8_t address;
    switch (option) {
    case CAPTURE_PINS:
        return take_pins(options, lexer);
    case CAPTURE_BACKPACK:
        return lexer_choice(lexer, BACKPACK_NAMES, &options->backpack);
    case CAPTURE_ADDRESS:
        if (!lexer_address(lexer, "an I2C address, without its R/W bit,", 0x7F, &address))
            return false;
        options->i2c_address = address;
        return true;
    case CAPTURE_START:
        return lexer_choice(lexer, START_NAMES, &options->start);
    default:
        return take_time_unit(options, lexer);
    }
}
