/* The commands that drive a running firmware, and look into it. */
#include "console/handlers.h"

#include "advise/why.h"
#include "base/words.h"
#include "view/views.h"

#include <stdlib.h>

/* A key is held this long, and then left alone as long again. A character is sent as at 9600 baud. */
#define KEY_NS (150 * MS)
#define CHARACTER_NS (1100 * US)

static Firmware *running(const Console *console) {
    return feed_firmware(console->debugger.feed);
}

static bool needs_firmware(const Console *console, Lexer *lexer) {
    return running(console) ||
           FAIL(lexer->error,
                "that is for firmware, and none is loaded. Try `load FILE.elf` or `load FILE.ino`.");
}

static FirmwareInput input_now(const Console *console) {
    return (FirmwareInput){.tick = console_machine(console)->ticks,
                           .ns = console_machine(console)->board.now_ns};
}

bool firmware_take_block(Console *console, Error *error) {
    const Timeline *timeline = &console->debugger.timeline;
    const Program *typed = &timeline->programs[TRACK_TYPED];
    for (Op op = {.next = console->block.offset}; op.next < program_end(typed);) {
        program_read(typed, op.next, &op);
        if (op.kind < OP_WAIT)
            return FAIL(error,
                        "the firmware has the module's pins. `input`, `key`, `serial` and `wait` drive it.");
        if (op.kind == OP_WAIT && !console->block.atomic)
            return FAIL(error, "with firmware, a wait must stand by itself, outside any `repeat`.");
    }
    if (console->block.active || timeline->now.machine.ticks < timeline->end_tick)
        firmware_cut(running(console), console_machine(console));
    for (Op op = {.next = console->block.offset}; op.next < program_end(typed);) {
        FirmwareInput input = input_now(console);
        program_read(typed, op.next, &op);
        if (op.kind == OP_WAIT || op.kind > OP_READY || op.size > sizeof input.data)
            continue;
        input.kind = INPUT_BENCH;
        input.op = op.kind;
        input.value = (int32_t)op.arg;
        memcpy(input.data, op.data, input.size = op.size);
        firmware_add_input(running(console), &input);
    }
    return true;
}

bool firmware_wait(Console *console, uint64_t ns) {
    Debugger *debugger = &console->debugger;
    const Machine *machine = console_machine(console);
    const uint64_t until_ns = machine->board.now_ns + ns;
    Stop stop = STOP_ARRIVED;
    if (machine->ticks < debugger->timeline.end_tick || firmware_reached_ns(running(console)) > until_ns) {
        announce_new_future(console);
        timeline_forget_future(&debugger->timeline);
        firmware_cut(running(console), machine);
    }
    if (ns)
        stop = debugger_run(debugger, GOAL_TIME, until_ns);
    return announce_stop(console, stop);
}

/* Makes this moment a step of the history, and the start of a new future. Then gives the inputs, and unless
 * the firmware is playing, lets it have them. */
static bool give(Console *console, const FirmwareInput *inputs, size_t count, uint64_t settle_ns,
                 Error *error) {
    const uint64_t no_time = 0;
    console_insert(console, &(Op){.kind = OP_WAIT, .data = (const uint8_t *)&no_time, .size = sizeof no_time},
                   1);
    for (size_t i = 0; i < count; i++)
        firmware_add_input(running(console), &inputs[i]);
    console->playing = console->was_playing;
    error->text[0] = '\0';
    return console->playing || !settle_ns || firmware_wait(console, settle_ns);
}

bool run_input(Console *console, Lexer *lexer) {
    static const int32_t levels_mv[] = {0, INPUT_HIGH_MV, INPUT_OPEN};
    FirmwareInput input = input_now(console);
    if (!needs_firmware(console, lexer))
        return false;
    if (lexer_done(lexer))
        return lexer_expected(lexer, "a pin");
    const Token name = lexer_take(lexer);
    if (!firmware_find_pin(running(console), (Span){name.text, name.text + name.length}, &input.pin,
                           lexer->error))
        return false;
    const int level = lexer_accept(lexer, "low|high|open");
    input.value = levels_mv[MAX(level, 0)];
    return (level >= 0 || lexer_milli(lexer, "the voltage", "V", 0, INPUT_HIGH_MV, &input.value)) &&
           lexer_finish(lexer) && give(console, &input, 1, 0, lexer->error);
}

bool run_key(Console *console, Lexer *lexer) {
    /* What the shield's ladder makes the ADC read, of 1023. */
    static const int32_t readings[] = {741, 504, 144, 329, 0};
    FirmwareInput inputs[] = {input_now(console), input_now(console)};
    int key;
    if (!needs_firmware(console, lexer) || !lexer_choice(lexer, KEYPAD_NAMES, &key) || !lexer_finish(lexer))
        return false;
    inputs[0].kind = inputs[1].kind = INPUT_KEYPAD;
    inputs[0].value = (readings[key] * INPUT_HIGH_MV + 1022) / 1023;
    inputs[1].value = INPUT_HIGH_MV;
    inputs[1].ns += KEY_NS;
    return give(console, inputs, 2, 2 * KEY_NS, lexer->error);
}

bool run_serial(Console *console, Lexer *lexer) {
    Buffer bytes = {0}, inputs = {0};
    FirmwareInput input = input_now(console);
    bool good = needs_firmware(console, lexer) && lexer_codes(lexer, NULL, &bytes) && lexer_finish(lexer);
    input.kind = INPUT_SERIAL;
    for (size_t i = 0; good && i < bytes.length; i++, input.ns += CHARACTER_NS) {
        input.value = (uint8_t)bytes.data[i];
        buffer_add(&inputs, &input, sizeof input);
    }
    good = good && give(console, BUFFER_ITEMS(&inputs, FirmwareInput), bytes.length,
                        bytes.length * CHARACTER_NS + KEY_NS, lexer->error);
    buffer_free(&bytes);
    buffer_free(&inputs);
    return good;
}

bool run_backtrace(Console *console, Lexer *lexer) {
    const Machine *machine = console_machine(console);
    const bool of_cell = !lexer_done(lexer);
    Position position;
    if (!needs_firmware(console, lexer) ||
        (of_cell && !lexer_position(lexer, &machine->board.hardware.module, &position)) ||
        !lexer_finish(lexer))
        return false;
    const Site *site = of_cell ? why_origin(machine, position)->site : machine->last.site;
    if (site)
        view_backtrace(&console->reply, site);
    else
        REPLY(console,
              of_cell ? "The firmware has not written there.\n" : "The firmware has sent nothing yet.\n");
    return true;
}

bool take_site(Console *console, Lexer *lexer, Breakpoint *point) {
    const Token word = lexer_take(lexer);
    const Frame *listed = view_listed_frame(&console->debugger.timeline);
    const char *end = word.text + word.length, *digits = end, *name = word.text;
    while (digits > name && is_digit(digits[-1]))
        digits--;
    const bool is_bare = digits == name, has_line = digits < end && (is_bare || digits[-1] == ':');
    if (is_bare && (!listed || !listed->file))
        return FAIL(lexer->error, "say which file, as FILE:%.*s; or #%.*s for that transfer.",
                    TOKEN_SHOWN(word), TOKEN_SHOWN(word));
    end = has_line && !is_bare ? digits - 1 : end;
    for (const char *at = name; at < end; at++)
        name = *at == '/' || (*at == ':' && !has_line) ? at + 1 : name;
    point->kind = BREAK_SITE;
    point->name =
        is_bare ? label_printf("%s", listed->file) : label_printf("%.*s", (int)MIN(end - name, 90), name);
    point->line =
        has_line
            ? (uint32_t)strtoul(label_printf("%.*s", (int)MIN(word.text + word.length - digits, 9), digits).s,
                                NULL, 10)
            : 0;
    return (point->name.s[0] && point->line >= has_line &&
            firmware_mentions(running(console), point->name.s)) ||
           FAIL(lexer->error, "the firmware has no %s '%.*s'. `backtrace` shows the names that it has.",
                has_line ? "line" : "function", TOKEN_SHOWN(word));
}
