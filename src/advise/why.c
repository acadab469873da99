#include "advise/why.h"

#include "advise/origin.h"
#include "advise/quote.h"
#include "check/cure.h"
#include "check/state.h"
#include "check/texts.h"
#include "debug/pulses.h"
#include "lcd/glass.h"

#include <inttypes.h>

typedef struct {
    Text *text;
    const Machine *machine;
    int count, most;
    Label prefix; /* names the controller, where there are two */
} Reasons;

static void reason(Reasons *reasons, Cure cure, const char *format, ...) PRINTF_LIKE(3, 4);
static void reason(Reasons *reasons, Cure cure, const char *format, ...) {
    if (reasons->count == reasons->most)
        return;
    const Sentence cured = cure_words(&reasons->machine->checker, &(Place){0}, cure);
    Buffer sentence = {0};
    va_list arguments;
    va_start(arguments, format);
    buffer_vprintf(&sentence, format, arguments);
    va_end(arguments);
    reasons->count++;
    text_put(reasons->text, STYLE_NOTE,
             reasons->most == 1 ? "That does not show. " : label_printf("%d. ", reasons->count).s);
    text_printf(reasons->text, STYLE_PLAIN, "%s%s\n", reasons->prefix.s, buffer_string(&sentence));
    for (const char *line = cured.s; *line; line += *line == '\n') {
        const int length = (int)strcspn(line, "\n");
        text_put(reasons->text, STYLE_DIM, line == cured.s ? "   Cure: " : "   ");
        text_printf(reasons->text, STYLE_GOOD, "%.*s\n", length, line);
        line += length;
    }
    buffer_free(&sentence);
}

/* A diagnostic's own words are the reason. */
static void diag_reason(Reasons *reasons, const Diag *diag) {
    reason(reasons, (Cure){.script = diag_cure(diag)}, "At %s, %.*s [%s]", place_label(&diag->place).s,
           diag->summary_length, diag->message, diag_info(diag->id)->name);
}

static Label since(const Place *place) {
    return place->transfer ? place_label(place) : label_printf("power-on");
}

static const char *init_command(const Machine *machine, int unit) {
    const bool four = machine->last.wires ? machine->last.wires == 4 : !machine->board.units[unit].reg.dl;
    return four ? "init 4bit" : "init";
}

static Label begin_cure(const Machine *machine) {
    return label_printf("call %s before anything else",
                        cure_begin_call(&machine->checker, &machine->board.hardware.module).s);
}

static void supply_reasons(Reasons *reasons) {
    const Board *board = &reasons->machine->board;
    if (!board->powered)
        reason(reasons, (Cure){"power on", NULL, NULL}, "The power is off.");
    StateFault drive;
    if (state_lacks_drive(&reasons->machine->checker, board, 0, &drive))
        reason(reasons, (Cure){.script = drive.cure.s}, "%s.", sentence_capital(drive.what.s).s);
    if (board->units[0].reg.extra.graphics)
        reason(reasons, (Cure){"cmd 17", "", NULL},
               "The WS0010 is in graphics mode, which lcdsim does not model.");
    if (chip_has_v0_pin(&board->chip) &&
        (board->v0_mv > GLASS_BLANK_V0_MV || board->v0_mv < GLASS_DARK_V0_MV))
        reason(reasons, (Cure){.script = "contrast 0.5"}, "The contrast voltage V0 is %s V: %s.",
               label_milli(board->v0_mv).s,
               board->v0_mv < GLASS_DARK_V0_MV ? "so low that every dot is dark"
                                               : "too high for any dot to show");
}

static void bus_reasons(Reasons *reasons, int unit) {
    const Machine *machine = reasons->machine;
    const ProtocolCheck *check = &machine->checker.units[unit].protocol;
    const char *init = init_command(machine, unit);
    const Label begin = begin_cure(machine);
    if (check->reset_failed)
        reason(reasons, (Cure){init, "have the driver start with three function sets", begin.s},
               "The reset failed, and no recovery sequence has followed: every setting is random.");
    else if (check->garble == GARBLE_WIDTH)
        reason(reasons,
               (Cure){init,
                      "on four wires, start with the nibbles 3, 3, 3, 2 and then send 28; on eight, send 38",
                      begin.s},
               "The host and the controller have disagreed on the bus width since %s.",
               place_label(&check->garble_place).s);
    else if (check->garble == GARBLE_SLIP && (check->slip_seen || machine->board.units[unit].half))
        reason(reasons,
               (Cure){init, "find the extra or missing pulse there: every transfer needs two, reads too",
                      CURE_OF_LIBRARY_SLIP},
               "The 4-bit bus has been one pulse out of step since %s, so bytes are garbled.",
               place_label(&check->garble_place).s);
}

typedef struct {
    int shown, hidden, first_hidden, undefined_code, vacant_code;
    bool backwards;        /* some character was written just after the one to its right */
    const Frame *misuse;   /* a call that some character came from */
    const Frame *variable; /* one whose text has an undefined or a vacant code */
} Contents;

static Contents list_contents(const Machine *machine, int unit) {
    const Controller *controller = &machine->board.units[unit];
    const UnitChecks *check = &machine->checker.units[unit];
    const Place *origin = check->text.origin;
    Contents contents = {0, 0, -1, -1, -1, false, NULL, NULL};
    for (int cell = 0; cell < DDRAM_SIZE; cell++) {
        const uint8_t code = controller->ddram[cell];
        Position at;
        if (code == ' ' || !origin[cell].transfer)
            continue;
        contents.backwards |= origin[cell].transfer == origin[(cell + 1) % DDRAM_SIZE].transfer + 1;
        if (!glass_locate(&machine->board, unit, cell, &at)) {
            contents.first_hidden = contents.hidden++ ? contents.first_hidden : cell;
            continue;
        }
        contents.shown++;
        contents.misuse = contents.misuse ? contents.misuse : site_misuse(origin[cell].site);
        if (code < ROM_FIRST_CODE && code != '\r' && code != '\n' &&
            !check_glyph_defined(&check->glyphs, &controller->reg, code))
            contents.undefined_code = code;
        if (contents.vacant_code < 0 && rom_is_vacant(machine->board.hardware.rom, code))
            contents.vacant_code = code;
        if (code == contents.undefined_code || code == contents.vacant_code)
            contents.variable = site_variable_text(origin[cell].site);
    }
    return contents;
}

/* `sequel` ends the sentence, without its full stop. */
static void state_reason(Reasons *reasons, int unit, StateKind kind, const char *sequel) {
    const StateFault fault =
        state_fault(&reasons->machine->checker, &reasons->machine->board, unit, kind, &(Place){0});
    reason(reasons, (Cure){.script = fault.cure.s}, "%s%s.", sentence_capital(state_sentence(&fault).s).s,
           sequel);
}

static void mode_reasons(Reasons *reasons, int unit) {
    const Board *board = &reasons->machine->board;
    const bool is_off = state_is_faulty(board, unit, STATE_DISPLAY_OFF),
               is_one_line = state_is_faulty(board, unit, STATE_ONE_LINE),
               has_function_set = reasons->machine->checker.units[unit].text.function_set.transfer;
    if (is_off)
        state_reason(reasons, unit, STATE_DISPLAY_OFF,
                     is_one_line && !has_function_set && chip_has_v0_pin(&board->chip)
                         ? ". It starts in one-line mode: that is the row of blocks"
                         : "");
    if (is_one_line && (!is_off || has_function_set))
        state_reason(reasons, unit, STATE_ONE_LINE, "");
}

static void place_reasons(Reasons *reasons, int unit, const Contents *contents) {
    const Registers *reg = &reasons->machine->board.units[unit].reg;
    const UnitChecks *check = &reasons->machine->checker.units[unit];
    const bool is_shifted = state_is_faulty(&reasons->machine->board, unit, STATE_SHIFTED);
    const char *after_glyphs = "have the driver set a DDRAM address after it defines glyphs",
               *after_create_char = "after @.createChar(), call @.setCursor(0, 0), or wherever the text goes";
    if (reg->cgram && (check->glyphs.is_text || (!contents->shown && !reasons->machine->checker.captured)))
        reason(reasons, (Cure){"ddram 00", after_glyphs, after_create_char},
               "AC has been in CGRAM since %s, so text goes there, as rows of dots.",
               since(&check->glyphs.addressed).s);
    else if (check->glyphs.is_text)
        reason(reasons, (Cure){"ddram 00, before the text", after_glyphs, after_create_char},
               "Text went to CGRAM (%s), because DDRAM was not selected again.",
               place_label(&check->glyphs.place).s);
    if (is_shifted && contents->hidden)
        state_reason(reasons, unit, STATE_SHIFTED,
                     label_printf(", and %d character%s off the glass", contents->hidden,
                                  contents->hidden == 1 ? " is" : "s are")
                         .s);
    else if (contents->hidden && (reg->n || !diag_was_raised(&reasons->machine->checker.log, DIAG_LINE_MODE)))
        reason(reasons,
               (Cure){"goto ROW COLUMN before writing; show map gives the addresses",
                      "have the driver set the address at the start of each row; show map gives them",
                      "call @.setCursor(column, row) before each text, and keep it to the row's length"},
               "%d character%s in DDRAM from %02X on (%s), past the edge of the glass.", contents->hidden,
               contents->hidden == 1 ? " is" : "s are", ddram_address(reg, contents->first_hidden),
               since(&check->text.origin[contents->first_hidden]).s);
    if (!reg->id && contents->backwards)
        reason(reasons,
               (Cure){"entry inc", "unless that is meant, have the driver send entry mode 06",
                      "unless that is meant, @.leftToRight()"},
               "AC counts down (I/D=0), so text comes out backwards.");
    else if (reg->s && is_shifted && !contents->hidden)
        state_reason(reasons, unit, STATE_SHIFTED, "");
}

static void vacant_reason(Reasons *reasons, int unit, uint8_t code) {
    const Board *board = &reasons->machine->board;
    const uint8_t swapped = (uint8_t)(code << 4 | code >> 4);
    const Label halves =
        label_printf("if '%c' (%02X) was meant, send the high half of each byte first", swapped, swapped);
    /* Only where the halves were typed one by one is their order a likely slip. */
    const Intent *intent = &reasons->machine->checker.intent;
    const bool by_hand = !board->units[unit].reg.dl && !intent->whole && code_is_letter_or_digit(swapped);
    reason(reasons,
           (Cure){by_hand ? halves.s : "print \"text\", which finds the codes; show font lists them",
                  "have the driver send the ROM's own codes; show font lists them",
                  "call @.write() with the ROM's own codes; show font lists them"},
           "Code %02X has no pattern in the %s ROM, so it shows as a blank.", code,
           board->hardware.rom->name);
}

static void variable_reason(Reasons *reasons, const Contents *contents) {
    const bool is_glyph = contents->undefined_code >= 0;
    Buffer advice = {0};
    stray_code_advice(contents->variable, is_glyph, &advice);
    reason(reasons, (Cure){.script = advice.data}, "Code %02X %s.",
           is_glyph ? contents->undefined_code : contents->vacant_code,
           is_glyph ? "shows a glyph that was never defined"
                    : "has no pattern in the ROM, so it shows as a blank");
    buffer_free(&advice);
}

static void content_reasons(Reasons *reasons, int unit) {
    const Machine *machine = reasons->machine;
    const Controller *controller = &machine->board.units[unit];
    const Contents contents = list_contents(machine, unit);
    /* These say better what such a code is doing there. */
    const bool explained = contents.misuse || contents.variable ||
                           diags_meet(machine->checker.log.raised, DIAGS(DIAG_RAW_NUMBER, DIAG_UTF8_TEXT));
    place_reasons(reasons, unit, &contents);
    /* A capture or a script that was stopped between two halves is about to send the other. */
    if (controller->half && !machine->checker.captured && !machine->cursors[TRACK_LOADED].second)
        reason(reasons, (Cure){"nibble X to finish it, or init 4bit", NULL, NULL},
               "Half a byte is pending (%X_, %s): the next pulse will complete it.", controller->half_db >> 4,
               since(&machine->checker.units[unit].protocol.half_place).s);
    if (contents.misuse &&
        !diags_meet(machine->checker.log.raised, DIAGS(DIAG_CONTROL_CHAR, DIAG_UTF8_TEXT, DIAG_RAW_NUMBER)))
        reason(reasons, (Cure){.script = misuse_cure(contents.misuse)}, "%s %s",
               frame_label(contents.misuse).s, misuse_fault(contents.misuse));
    if (contents.variable && !contents.misuse)
        variable_reason(reasons, &contents);
    if (contents.undefined_code >= 0 && !explained)
        reason(reasons,
               (Cure){label_printf("glyph %d ROW...", contents.undefined_code & 7).s,
                      "have the driver write the glyph's rows to CGRAM first",
                      label_printf("@.createChar(%d, rows)" CURE_EITHER(", after %s", ""),
                                   contents.undefined_code & 7,
                                   cure_begin_call(&machine->checker, &machine->board.hardware.module).s)
                          .s},
               "Code %02X shows a glyph that was never defined.", contents.undefined_code);
    if (contents.vacant_code >= 0 && !explained)
        vacant_reason(reasons, unit, (uint8_t)contents.vacant_code);
}

static void state_reasons(Reasons *reasons, int only_unit) {
    const Board *board = &reasons->machine->board;
    for (int unit = 0; unit < board->hardware.module.units && board->powered; unit++) {
        if (only_unit >= 0 && unit != only_unit)
            continue;
        reasons->prefix = board->hardware.module.units > 1 ? label_printf("E%d: ", unit + 1) : (Label){""};
        bus_reasons(reasons, unit);
        mode_reasons(reasons, unit);
        /* What bytes of the wrong width have left in DDRAM means nothing. */
        if (reasons->machine->checker.units[unit].protocol.garble != GARBLE_WIDTH)
            content_reasons(reasons, unit);
    }
    reasons->prefix = (Label){""};
}

static void loss_reason(Reasons *reasons) {
    const Machine *machine = reasons->machine;
    const DiagLog *log = &machine->checker.log;
    const Diag *first = NULL;
    uint64_t count = 0;
    for (const Diag *diag = log->entries; diag < log->entries + log->count; diag++)
        if (diag->id == DIAG_BUSY_WRITE && !diag->is_echo && diag->last_ns >= machine->board.power_ns) {
            first = first ? first : diag;
            count += diag->count;
        }
    if (!first)
        return;
    Buffer cure = {0};

    buffer_printf(&cure, "%s%s", diag_cure(first),
                  machine->host.manual && !machine->checker.captured && !first->place.by_library
                      ? " `pace auto` waits by itself."
                      : "");
    reason(reasons, (Cure){buffer_string(&cure), NULL, NULL},
           "%s lost because the controller was busy. At %s, %.*s",
           count == 1 ? "A transfer was" : label_printf("%" PRIu64 " transfers were", count).s,
           place_label(&first->place).s, first->summary_length, first->message);
    buffer_free(&cure);
}

/* Diagnostics that bear on the glass, and that its state alone does not show. */
static void diag_reasons(Reasons *reasons) {
    const Machine *machine = reasons->machine;
    const DiagLog *log = &machine->checker.log;
    const uint64_t cleared_ns = MAX(machine->checker.units[0].text.cleared.time_ns, machine->board.power_ns);
    DiagSet said = DIAGS_NONE;
    for (const Diag *diag = log->entries; diag < log->entries + log->count; diag++) {

        /* A slip that is over has still left its garbage. */
        const bool past_slip = diag->id == DIAG_NIBBLE_SLIP && !machine->checker.units[0].protocol.garble;
        /* A size that the program names is no fault, nor is an edge that a library always has. */
        const bool is_harmless = diag->id == DIAG_MODULE_SIZE
                                     ? diag->is_remark
                                     : diag->id == DIAG_ADDRESS_SETUP && diag->place.by_library;
        if (diag->is_echo || is_harmless || diags_have(said, diag->id) ||
            !(diag_is(diag->id, OF_POWER_ON)
                  ? diag->last_ns >= machine->board.power_ns
                  : (diag_is(diag->id, OF_GLASS) || past_slip) && diag->last_ns >= cleared_ns))
            continue;
        diag_reason(reasons, diag);
        diags_add(&said, diag->id);
    }
}

static bool has_only_spaces(const Machine *machine) {
    const Contents first = list_contents(machine, 0), second = list_contents(machine, 1);
    return !first.shown && !second.shown && !first.hidden && !second.hidden;
}

/* For DDRAM that has no text: the last thing that was done to it. */
static Sentence story_of_spaces(const Machine *machine) {
    const TextCheck *text = &machine->checker.units[0].text;
    const Place *last = &text->cleared;
    for (int unit = 0; unit < machine->board.hardware.module.units; unit++)
        for (size_t cell = 0; cell < COUNT_OF(text->origin); cell++) {
            const Place *origin = &machine->checker.units[unit].text.origin[cell];
            last = origin->transfer > last->transfer ? origin : last;
        }
    if (last != &text->cleared)
        return sentence_printf("DDRAM holds nothing but spaces. The last of them came from %s.",
                               since(last).s);
    return sentence_printf("Nothing but spaces has been written since %s.",
                           last->transfer ? label_printf("Clear display (%s)", since(last).s).s
                                          : check_beginning(&machine->checker));
}

static void traffic_reasons(Reasons *reasons) {
    const Machine *machine = reasons->machine;
    const Checker *checker = &machine->checker;
    if (diag_is_folding(&checker->log)) {
        diag_reason(reasons, &checker->log.entries[checker->log.cause]);
        return;
    }
    /* If an instruction was lost, odd settings follow from that. */
    if (checker->units[0].protocol.spoiled)
        loss_reason(reasons);
    if (!diag_was_raised(&checker->log, DIAG_NO_TRAFFIC))
        state_reasons(reasons, -1);
    if (!checker->units[0].protocol.spoiled)
        loss_reason(reasons);
    diag_reasons(reasons);
    if (!machine->board.backlight && !diag_was_raised(&checker->log, DIAG_BACKLIGHT_OFF))
        reason(reasons,
               (Cure){"backlight on", "if it should be lit, have the driver switch it on",
                      "if it should be lit, @.backlight()"},
               "The backlight is off.");
    if (!reasons->count && !list_contents(machine, 0).shown && !list_contents(machine, 1).shown)
        reason(reasons,
               (Cure){"print \"Hello\"",
                      "see that the driver gets as far as its text, and that the capture covers that time",
                      "see that the " CURE_EITHER("sketch", "program") " gets as far as its @.print()"},
               "%s", story_of_spaces(machine).s);
}

/* A sentence for each row that has text, which names the lines that wrote it. */
static void list_writers(Text *text, const Machine *machine) {
    enum { MOST_NAMED = 3 };
    const Board *board = &machine->board;
    for (int row = 0; row < board->hardware.module.rows; row++) {
        const Place *named[MOST_NAMED];
        size_t count = 0;
        bool are_more = false;
        for (Position at = {row, 0}; at.column < board->hardware.module.columns; at.column++) {
            const Place *place = why_origin(machine, at);
            /* A capture has no lines, so its first transfer stands for all. */
            bool is_new = glass_character(board, at) != ' ' && place->transfer;
            for (size_t i = 0; i < count; i++)
                is_new &= !quote_same_line(named[i], place);
            are_more |= is_new && count == MOST_NAMED;
            if (is_new && count < MOST_NAMED)
                named[count++] = place;
        }
        for (size_t i = 0; i < count; i++)
            text_printf(text, STYLE_PLAIN, "%s%s",
                        !i                          ? label_printf("Row %d comes from ", row + 1).s
                        : i + 1 < count || are_more ? ", "
                                                    : " and ",
                        quote_name(named[i]).s);
        text_put(text, STYLE_PLAIN, are_more ? " and others.\n" : count ? ".\n" : "");
    }
}

void why_drawn(Text *text, const Machine *machine) {
    Reasons reasons = {text, machine, 0, INT32_MAX, {""}};
    list_writers(text, machine);
    supply_reasons(&reasons);
    traffic_reasons(&reasons);
    if (!reasons.count)
        text_put(text, STYLE_PLAIN, "Type what you meant to see: why wanted \"ROW 1\" \"ROW 2\"\n");
}

Sentence why_blank(const Machine *machine) {
    return machine->board.powered && has_only_spaces(machine)
               ? story_of_spaces(machine)
               : sentence_printf("Add -e why to see what keeps its text from the glass.");
}

static bool have_same_glass(const Board *a, const Board *b) {
    bool same = true;
    for (Position at = {0, 0}; at.row < a->hardware.module.rows; at.row++)
        for (at.column = 0; at.column < a->hardware.module.columns; at.column++)
            same &= glass_code(a, at) == glass_code(b, at);
    return same;
}

/* The run is right from the start that it had. A real module has others. */
static void start_reasons(Reasons *reasons, const Timeline *timeline) {
    const Machine *machine = reasons->machine;
    Pulses pulses;
    pulses_gather(&pulses, timeline);
    Board sound = pulses.before;
    pulses_play(&pulses, 0, pulses_count(&pulses), 0, &sound);
    const Board cold = pulses_from_cold(&pulses), warm = pulses_again(&pulses, false);
    /* An Arduino's boot loader gives the module all the time that it needs. */
    if (machine->checker.is_program && !machine->checker.last_transfer.by_library && !pulses.polls &&
        !have_same_glass(&sound, &cold))
        reason(reasons, (Cure){.script = "wait 50 ms before the first pulse"},
               "The run is right only if the module has had its power for a while. Its first pulse comes "
               "after %s, so a cold start may fail where the reset button works.",
               label_time(pulses_at(&pulses, 0)->ns).s);
    if (!sound.units[0].reg.dl && machine->checker.units[0].text.cleared.transfer &&
        !have_same_glass(&sound, &warm))
        reason(reasons,
               (Cure){"start with the nibbles 3, 3, 3, 2, as `init 4bit` does",
                      "have the driver start with the nibbles 3, 3, 3, 2", CURE_OF_LIBRARY_TIMING},
               "The run is right only on a module that has just got its power. If the processor alone is "
               "reset, the module is still in 4-bit mode, and this start puts its halves out of step.");
    buffer_free(&pulses.pulses);
}

void why_glass(Text *text, const Timeline *timeline, const Machine *machine, const char *activity) {
    Reasons reasons = {text, machine, 0, INT32_MAX, {""}};
    supply_reasons(&reasons);
    if (machine->board.harness.hidden) {
        text_put(text, STYLE_PLAIN,
                 "The wires are hidden, so you can only look at the glass. Type what it shows: why seen "
                 "\"ROW 1\" \"ROW 2\"\n");
        return;
    }
    traffic_reasons(&reasons);
    const bool is_faultless = !reasons.count;
    if (is_faultless)
        start_reasons(&reasons, timeline);
    if (!reasons.count)
        text_put(text, STYLE_PLAIN,
                 "lcdsim finds no fault in the traffic, and all its text is on the glass.\n");
    if (is_faultless)
        list_writers(text, machine);
    if (*activity && !diag_group_was_raised(&machine->checker.log, OF_STOP) &&
        !diag_was_raised(&machine->checker.log, DIAG_NO_TRAFFIC))
        text_printf(text, STYLE_PLAIN, "%s.\n", activity);
    if (is_faultless)
        text_put(text, STYLE_PLAIN,
                 "If that is not what you meant to see, type what you meant: why wanted \"ROW 1\" \"ROW 2\"\n"
                 "If a real module shows something else, type that: why seen \"ROW 1\" \"ROW 2\", or why "
                 "seen blank, or why seen blocks\n");
    else if (diag_faults(&machine->checker.log, LEVEL_WARNING))
        text_put(text, STYLE_DIM, "`show diags` lists what went wrong on the way here.\n");
}

bool why_hidden(Text *text, const Machine *machine) {
    const Board *board = &machine->board;
    const Strobe *strobe = &machine->last.strobe;
    const Registers *before = &strobe->effect.before;
    Position at;
    if (strobe->effect.instruction != INSTRUCTION_WRITE || before->cgram ||
        diag_is_folding(&machine->checker.log) || board->harness.hidden)
        return false;
    const bool on_glass = glass_locate(board, strobe->unit, ddram_cell(before, before->ac), &at);
    if (on_glass && before->d && glass_shade(board, at).ink)
        return false;
    Reasons reasons = {text, machine, 0, 1, {""}};
    supply_reasons(&reasons);
    state_reasons(&reasons, strobe->unit);
    return reasons.count;
}
