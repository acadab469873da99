/* A rotary encoder with one whole cycle to a click, and perhaps a switch. All its lines rest high. */
#include "part/part.h"

#include <inttypes.h>

/* A click is four steps and a rest. That is slow enough for a program that polls between other work. */
#define STEP_NS (10 * MS)
#define REST_NS (40 * MS)
#define CLICK_NS (3 * STEP_NS + REST_NS)
enum { MOST_CLICKS = 1000 };

typedef struct {
    int64_t steps, target; /* in quarters of a click */
    uint64_t next_ns;
    bool is_down;
} Encoder;

static bool parse(const PartLine *line, void *state) {
    (void)state;
    if (!part_take_named_pin(line, "a") || !part_take_named_pin(line, "b"))
        return false;
    if (lexer_done(line->lexer))
        return true;
    line->part->keys = label_printf("knob");
    return part_take_named_pin(line, "switch");
}

static void update(void *state, Contacts *contacts) {
    Encoder *encoder = state;
    if (encoder->steps != encoder->target && contacts->ns >= encoder->next_ns) {
        encoder->steps += encoder->target > encoder->steps ? 1 : -1;
        encoder->next_ns = contacts->ns + (encoder->steps % 4 ? STEP_NS : REST_NS);
    }
    /* Clockwise, A falls first. */
    const uint64_t phase = (uint64_t)encoder->steps % 4;
    contacts->part[0] = phase == 1 || phase == 2 ? DRIVE_LOW : DRIVE_PULL_UP;
    contacts->part[1] = phase >= 2 ? DRIVE_LOW : DRIVE_PULL_UP;
    contacts->part[2] = encoder->is_down ? DRIVE_LOW : DRIVE_PULL_UP;
    contacts->next_ns = encoder->steps != encoder->target ? encoder->next_ns : PART_IDLE;
}

static void press(void *state, int key, bool is_down) {
    (void)key;
    ((Encoder *)state)->is_down = is_down;
}

static bool parse_input(Lexer *lexer, int input, int64_t *value) {
    Token *word = &lexer->token;
    const bool has_sign =
        word->kind == TOKEN_WORD && word->length > 1 && (word->text[0] == '+' || word->text[0] == '-');
    const bool is_back = has_sign && word->text[0] == '-';
    uint64_t clicks;
    (void)input;
    word->text += has_sign;
    word->length -= has_sign;
    if (!lexer_count(lexer, "the number of clicks", 1, MOST_CLICKS, &clicks))
        return false;
    *value = is_back ? -(int64_t)clicks : (int64_t)clicks;
    return true;
}

static void take_input(void *state, uint64_t ns, int input, int64_t value) {
    (void)ns, (void)input;
    ((Encoder *)state)->target += 4 * value;
}

static Label describe(void *state, uint64_t ns) {
    const Encoder *encoder = state;
    (void)ns;
    return label_printf("%+" PRId64 "%s", encoder->target / 4, encoder->is_down ? " down" : "");
}

static bool is_named_encoder(const Activity *activity, int pin) {
    return activity_mentions(activity, pin, "encoder|rotary") &&
           !activity_mentions(activity, pin, "sw|but|btn|push|press");
}

/* Two inputs that are read together might be any two buttons, so the program's own words must agree. */
static bool recognise(const Activity *activity, Suggestion *suggestion) {
    const Action a = activity_at(activity, 1), b = activity_at(activity, 0);
    if (a.kind != ACTION_READ || b.kind != ACTION_READ || b.ns - a.ns > 100 * US ||
        !is_named_encoder(activity, a.pin) || !is_named_encoder(activity, b.pin))
        return false;
    const Label first = device_pin_name(activity->device, a.pin),
                second = device_pin_name(activity->device, b.pin);
    suggestion->evidence = label_printf("reads %s and %s as an encoder's pins", first.s, second.s);
    suggestion->line = label_printf("encoder a=%s b=%s", first.s, second.s);
    suggestion->doubt = "Add switch=PIN if its knob can be pressed.";
    return true;
}

const PartKind part_encoder = {"encoder",
                               "a=PIN b=PIN [switch=PIN]",
                               sizeof(Encoder),
                               .parse = parse,
                               .update = update,
                               .press = press,
                               .inputs = "knob",
                               .input_ns = CLICK_NS,
                               .parse_input = parse_input,
                               .take_input = take_input,
                               .describe = describe,
                               .recognise = recognise};
