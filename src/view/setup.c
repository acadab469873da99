#include "view/setup.h"

#include "base/words.h"
#include "lcd/glass.h"

#define LATELY_NS (2 * SECOND)
enum { MOST_NAMED = 6 };

Fact setup_fact_now(const Setup *setup, FactKind kind, const Machine *now) {
    Fact fact = setup->facts[kind];
    if (kind == FACT_MODULE && now->ticks > 1 &&
        strcmp(buffer_string(&fact.value), now->board.hardware.module.name) != 0)
        fact_set(&fact, STANDING_GIVEN, sentence_printf("by `module`"));
    return fact;
}

Label open_input_value(const OpenInputView *input) {
    return input->kind == OPEN_UART     ? label_printf("no text")
           : input->kind == OPEN_ANALOG ? label_printf("%s V", label_milli(input->mv).s)
                                        : label_printf(input->mv >= SUPPLY_MV / 2 ? "high" : "low");
}

Label open_input_command(const OpenInputView *input) {
    if (input->kind == OPEN_UART)
        return label_printf("serial %.0d%s\"text\"", input->uart, input->uart ? " " : "");
    return label_printf("input %s %s", input->name.s,
                        input->kind == OPEN_ANALOG   ? "2.5V"
                        : input->mv >= SUPPLY_MV / 2 ? "low"
                                                     : "high");
}

static void view_fact(Text *text, const Fact *fact, FactKind kind, const char *value) {
    text_printf(text, STYLE_BOLD, "%-7s ", word_at("MCU|Clock|Module|Wiring|Parts", (int)kind).s);
    for (const char *end; (end = strchr(value, '\n')); value = end + 1)
        text_printf(text, STYLE_PLAIN, "%.*s\n        ", (int)(end - value), value);
    text_printf(text, STYLE_PLAIN, "%s%s", value,
                strlen(value) > 12 ? "\n                    "
                                   : label_printf("%*s", 12 - (int)strlen(value), "").s);
    text_printf(text, fact->standing == STANDING_GUESSED ? STYLE_WARNING : STYLE_PLAIN, "%s %s",
                word_at(STANDING_NAMES, (int)fact->standing).s, fact->source.s);
    if (!fact->has_no_option)
        text_printf(text, STYLE_DIM, " (%s)", word_at(FACT_OPTIONS, (int)kind).s);
    text_newline(text);
    if (fact->rival.s[0])
        text_printf(text, STYLE_WARNING, "        This does as well: %s\n", fact->rival.s);
}

static void view_open_inputs(Text *text, const Firmware *firmware, const Machine *now) {
    OpenInputView input;
    size_t count = 0;
    for (; firmware_view_open_input(firmware, count, now, &input); count++) {
        text_put(text, STYLE_BOLD,
                 count ? "" : "Open inputs: the program reads these, and nothing drives them.\n");
        text_printf(text, STYLE_PLAIN, "  %-7s %-7s %-22s ", input.name.s, open_input_value(&input).s,
                    input.frame                    ? frame_label(input.frame).s
                    : input.kind == OPEN_INTERRUPT ? "has an interrupt"
                                                   : "");
        text_printf(text, STYLE_DIM, "%s%s\n", open_input_command(&input).s,
                    input.is_set ? " (you have set it)" : "");
    }
    text_put(text, STYLE_DIM, count ? "" : "The program has read no open input so far.\n");
}

void view_setup(Text *text, const Firmware *firmware, const Machine *now) {
    const Setup *setup = firmware_setup(firmware);
    for (FactKind kind = 0; kind < FACT_COUNT; kind++) {
        const Fact fact = setup_fact_now(setup, kind, now);
        view_fact(text, &fact, kind,
                  kind == FACT_MODULE ? now->board.hardware.module.name : buffer_string(&fact.value));
    }
    for (const char *note = buffer_string(&setup->notes), *end; (end = strchr(note, '\n')); note = end + 1)
        text_printf(text, STYLE_NOTE, "Note: %.*s\n", (int)(end - note), note);
    view_open_inputs(text, firmware, now);
}

void view_waiting_inputs(Text *text, const Firmware *firmware, const Machine *now) {
    OpenInputView input;
    Label command = {""};
    size_t count = 0;
    for (size_t i = 0; firmware_view_open_input(firmware, i, now, &input); i++) {
        /* A receiver that is on may never be read, so it is named only if the glass is blank. */
        const bool matters = input.kind == OPEN_UART ? glass_is_blank(&now->board)
                                                     : input.last_ns + LATELY_NS >= now->board.now_ns;
        if (!matters || input.is_set || input.wants_part || ++count > MOST_NAMED)
            continue;
        text_printf(text, STYLE_PLAIN, "%s%s: %s", count > 1 ? ", " : "lcdsim: nothing drives these inputs. ",
                    input.name.s, open_input_value(&input).s);
        if (input.frame)
            text_printf(text, STYLE_PLAIN, " (%s)", frame_label(input.frame).s);
        command = count == 1 ? open_input_command(&input) : command;
    }
    if (count)
        text_printf(text, STYLE_PLAIN, "%s. To set one, add -e '%s' -e 'wait 1s'.\n",
                    count > MOST_NAMED ? ", and more" : "", command.s);
}
