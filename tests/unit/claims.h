/* What each of the lessons' replies asserts, and a check of that against the bus and the module. */
#ifndef LCDSIM_TESTS_UNIT_CLAIMS_H
#define LCDSIM_TESTS_UNIT_CLAIMS_H

#include "session.h"

#include "lesson/coach.h"
#include "script/verbs.h"
#include "sim/expect.h"

/* The last pulse of the try that is being answered. */
typedef struct {
    enum { CLAIMS_NOTHING, CLAIMS_TRANSFER, CLAIMS_LOSS } kind;
    bool rs, rw;
    uint8_t least, most;
} PulseClaim;

// clang-format off
#define ANYTHING {.kind = CLAIMS_NOTHING}
#define LOST {.kind = CLAIMS_LOSS}
#define CMD(least, most) {CLAIMS_TRANSFER, false, false, least, most}
#define DATA(least, most) {CLAIMS_TRANSFER, true, false, least, most}
#define READ {CLAIMS_TRANSFER, true, true, 0x00, 0xFF}
// clang-format on

static const struct {
    const char *start;
    PulseClaim pulse;
    const char *state; /* as `expect` takes it */
} claims[] = {{"RS was 0, so 41", CMD(0x41, 0x41), ""},
              {"RS was 0, so that was an instruction", CMD(0x41, 0x42), ""},
              {"RS was 1, so 01", DATA(0x01, 0x01), ""},
              {"It is in 4-bit mode now", ANYTHING, "state dl=0"},
              {"N is 0 in 30", CMD(0x30, 0x30), ""},
              {"B is 1", ANYTHING, "state b=1"},
              {"The display is on, but", ANYTHING, "state d=1 c=0"},
              {"C is 1, but", ANYTHING, "state d=0 c=1"},
              {"The display is off now", ANYTHING, "state d=0"},
              {"That C is a capital", ANYTHING, "text \"C\""},
              {"That sent 01", CMD(0x01, 0x01), ""},
              {"80 sets the address 00", CMD(0x80, 0x80), ""},
              {"40 alone", CMD(0x40, 0x40), ""},
              {"Address 10 is", CMD(0x90, 0x90), ""},
              {"There is no such address", CMD(0xA8, 0xBF), ""},
              {"Column 16 is", CMD(0xD0, 0xD0), ""},
              {"Addresses are hex", CMD(0xD5, 0xD5), ""},
              {"The cursor is in the right place", ANYTHING, "state ac=4F cgram=0"},
              {"AC is 40", ANYTHING, "state ac=40 cgram=0"},
              {"A0 sets", CMD(0xA0, 0xA0), ""},
              {"S is 1, which", ANYTHING, "state s=1"},
              {"06 has", CMD(0x06, 0x06), ""},
              {"AC counts down, so the 2", DATA('2', '2'), "state id=0"},
              {"S is 0, so", DATA(0x00, 0xFF), "state s=0 shift=0 cgram=0"},
              {"The mode is right", ANYTHING, "state id=1 s=1"},
              {"That moved the display", CMD(0x18, 0x1F), ""},
              {"That went left", CMD(0x10, 0x13), "ac 67"},
              {"That moved the cursor", CMD(0x10, 0x17), ""},
              {"That moved the text to the right", CMD(0x1C, 0x1F), ""},
              {"Keep going", CMD(0x18, 0x1B), ""},
              {"01 is Clear display", CMD(0x01, 0x01), ""},
              {"That is the second row of glyph 0", CMD(0x41, 0x41), ""},
              {"80 plus an address", CMD(0x80, 0xFF), ""},
              {"One more: the eighth", DATA(0x00, 0xFF), "state cgram=1 ac=0F"},
              {"That went to CGRAM, as", DATA(0x00, 0xFF), "state cgram=1 ac=11"},
              {"That is the digit 1", DATA('1', '1'), ""},
              {"AC is back in DDRAM", ANYTHING, "state cgram=0"},
              {"The controller was still busy", LOST, ""},
              {"BF is 1", ANYTHING, "state bf=1"},
              {"The controller is ready now", ANYTHING, "state bf=0"},
              {"A library's calls", ANYTHING, "state library=1"},
              {"lcdsim has done some", ANYTHING, "state paced=1"},
              {"The o is there", ANYTHING, "text \"o\""},
              {"Set the address 20 just", READ, ""},
              {"The address is set", ANYTHING, "state ac=20 cgram=0"},
              {"DL=1 keeps", CMD(0x30, 0x3F), "state dl=1"},
              {"It is in 4-bit mode, but", ANYTHING, "state dl=0 half=1"},
              {"The high half is in", ANYTHING, "state dl=0 half=1"},
              {"Now the low half", ANYTHING, "state dl=0 half=1"},
              {"Half a byte is pending", ANYTHING, "state half=1"},
              {"The high half goes first", CMD(0x82, 0x82), ""},
              {"`init` is what", ANYTHING, "state init=1"},
              {"One of the waits", ANYTHING, "diag init-wait"},
              {"Until the three", ANYTHING, "diag no-init"},
              {"Each 3 counts", ANYTHING, "state noise=1"},
              {"It takes three", ANYTHING, "state noise=1"},
              {"Now whole bytes", ANYTHING, "state dl=0 half=0"},
              {"AC is still in CGRAM", DATA(0x00, 0xFF), "state cgram=1"},
              {"The controller holds half", ANYTHING, "state half=1"},
              {"A wire is still bad", ANYTHING, "state miswired=1"},
              {"The wiring is still wrong", ANYTHING, "state miswired=1"},
              {"The wires are sound, but", ANYTHING, "text \"Lntnr\""},
              {"The wires are sound, and", ANYTHING, "row 1 \"\""},
              {"The wires are in order, and", ANYTHING, "row 1 \"\""},
              {"The wires are in order.", ANYTHING, "state miswired=0"}};

static unsigned times_heard[COUNT_OF(claims)];
static Record last_pulse;
static bool has_pulsed; /* in this try */

static inline void hear_pulse(void *context, const Record *record, uint64_t tick) {
    (void)context, (void)tick;
    last_pulse = *record;
    has_pulsed = true;
}

static inline bool pulse_is(PulseClaim claim) {
    const Pulse *pulse = &last_pulse.strobe.pulse;
    if (claim.kind == CLAIMS_NOTHING || !has_pulsed)
        return claim.kind == CLAIMS_NOTHING;
    if (claim.kind == CLAIMS_LOSS)
        return last_pulse.strobe.effect.outcome == OUTCOME_DROPPED;
    return last_pulse.result.completes && pulse->rs == claim.rs && pulse->rw == claim.rw &&
           last_pulse.result.byte >= claim.least && last_pulse.result.byte <= claim.most;
}

static inline bool state_is(const Console *console, const char *check) {
    Program program = {0};
    Compiler compiler;
    Error error;
    Op op;
    compiler_start(&compiler, &(Dialect){.hardware = console_machine(console)->board.hardware}, &program);
    lexer_start(&compiler.lexer, span_of(check), &error);
    assert_true(compile_expect(&compiler));
    program_read(&program, 0, &op);
    const bool holds = expect_holds(console_machine(console), &op, NULL);
    compiler_free(&compiler);
    program_free(&program);
    return holds;
}

/* Every reply of the open task must have a claim, and that of one which was just heard must be true. */
static inline void check_replies(const Console *console, const char *try) {
    uint64_t offset;
    for (Op op = {.next = console_machine(console)->task};
         op.next && coach_next_line(&console->debugger.timeline, &op, &offset);) {
        const char *reply = (const char *)op.data;
        size_t i = 0;
        if (op.kind != OP_WRONG)
            continue;
        while (i + 1 < COUNT_OF(claims) && strncmp(reply, claims[i].start, strlen(claims[i].start)) != 0)
            i++;
        if (strncmp(reply, claims[i].start, strlen(claims[i].start)) != 0)
            fail_msg("this reply has no claim: %s", reply);
        if (!strstr(buffer_string(&heard.bytes), reply))
            continue;
        times_heard[i]++;
        if (!pulse_is(claims[i].pulse) || (*claims[i].state && !state_is(console, claims[i].state)))
            fail_msg("%s: this is not true of `%s`: %s", console->loaded.path.data, try, reply);
    }
}

#endif
