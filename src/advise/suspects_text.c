/* What `why seen` prints. */
#include "advise/suspects.h"

#include "advise/origin.h"
#include "advise/why.h"
#include "view/describe.h"

enum { LONGEST_SOURCE = 200 };

/* These two sights have many causes. Each step here rules out some, without tools where it can. */
static void list_checks(Text *text, const Sight *sight, bool has_backpack) {
    const char *trimmer = has_backpack ? "the trimmer on the backpack" : "the contrast trimmer";
    text_put(text, STYLE_DIM, "To tell them apart:\n");
    if (sight->kind == SIGHT_BLANK)
        text_printf(text, STYLE_PLAIN,
                    "- Turn %s from end to end. If no blocks ever show, it is the supply or V0, and nothing "
                    "that the program does.\n"
                    "- If blocks show in the first row only, go on with `why seen blocks`.\n- If they show "
                    "in every row, the module was initialised: look at RS, and at the backlight.\n",
                    trimmer);
    else
        text_printf(text, STYLE_PLAIN,
                    "- Blocks in every row: the module was initialised, so turn %s.\n- Blocks in the first "
                    "row only (the first and third of four): no instruction has arrived. Press reset, with "
                    "the power left on.\n"
                    "- If they stay, %s.\n",
                    trimmer,
                    has_backpack
                        ? "run an I2C scanner, and then read the backpack's chip and compare its wiring"
                        : "measure R/W (pin 5), which must be at 0 V, and then follow E, RS and D4-D7");
}

/* The text may come through another library, such as a menu's, but the program starts the display itself. */
const Frame *suspects_display_definition(const Machine *machine) {
    const CallSite *sites[] = {machine->checker.units[0].text.function_set.site,
                               machine->checker.last_transfer.site};
    for (size_t i = 0; i < COUNT_OF(sites); i++)
        if (sites[i] && sites[i]->through_lcd_library && sites[i]->object_line.file)
            return &sites[i]->object_line;
    return NULL;
}

/* A program that is right for other wires than the bench has looks right here, so the user must compare them.
 */
static void describe_wiring(Text *text, const Machine *machine) {
    const Probes *probes = &machine->checker.probes;
    const CallSite *site = machine->checker.last_transfer.site;
    const Frame *definition = suspects_display_definition(machine), *frame = definition ? definition
                                                                             : site     ? site->place
                                                                                        : NULL;
    Sentence wiring = sentence_printf("%s", probes->backpack.s);
    for (Line line = 0; !probes->backpack.s[0] && !probes->of_backpack && line < LINE_COUNT; line++)
        if (probes->names[line][0] || line == LINE_RW)
            wiring = sentence_printf("%s%s%s on %s", wiring.s, wiring.s[0] ? ", " : "", line_label(line).s,
                                     probes->names[line][0] ? probes->names[line] : "ground");
    if (!probes->backpack.s[0] && (probes->of_backpack || !probes->names[LINE_E][0]))
        return;
    text_printf(text, STYLE_PLAIN, "Compare your wires with what the program expects: %s.\n", wiring.s);
    if (!frame || !frame->file)
        return;
    const Span source = span_trim(frame_source_line(frame, frame->line));
    text_printf(text, STYLE_PLAIN, "   %s %s%s",
                definition ? "Its display is defined at" : "It works them at", frame_label(frame).s,
                span_length(source) ? ": " : ".");
    text_add(text, STYLE_BOLD, source.at, MIN(span_length(source), LONGEST_SOURCE));
    text_newline(text);
}

void suspects_describe(Text *text, const Suspects *suspects, const Sight *sight, const Machine *machine,
                       const Program *program) {
    for (size_t i = 0; i < suspects->count; i++) {
        const Suspect *suspect = &suspects->best[i];
        text_printf(text, STYLE_NOTE, "%zu. ", i + 1);
        text_printf(text, STYLE_PLAIN, "%s\n", suspect->text);
        text_put(text, STYLE_DIM, "   See it: ");
        text_printf(text, STYLE_GOOD, "%s\n", suspect->command.s);
        text_put(text, STYLE_DIM, "   Check: ");
        text_printf(text, STYLE_PLAIN, "%s\n", suspect->check);
        if (!suspect->change.s[0])
            continue;
        text_put(text, STYLE_DIM, "   Change: ");
        text_printf(text, STYLE_PLAIN, "%s\n", suspect->change.s);
    }
    if (suspects->as_good)
        text_printf(text, STYLE_PLAIN, "%zu rarer fault%s would fit as well.%s\n", suspects->as_good,
                    plural(suspects->as_good),
                    sight->kind == SIGHT_TEXT ? " More text, and more varied, would tell them apart." : "");
    if (suspects->count > 1 && sight->kind != SIGHT_TEXT && chip_has_v0_pin(&machine->board.chip))
        list_checks(text, sight, suspects->has_backpack);
    if (sight->kind != SIGHT_TEXT && suspects->count && suspects->switched_pin.s[0])
        text_printf(
            text, STYLE_PLAIN,
            "If the text is there at first and then goes: the program switches pin %s, as at %s. Noise "
            "from a relay or a motor there can blank the module. Unplug that load, and see if the text "
            "stays.\n",
            suspects->switched_pin.s, label_time(suspects->switched_ns).s);
    if (sight->kind != SIGHT_TEXT && machine->checker.is_program)
        describe_wiring(text, machine);
    if (suspects->blames_glyphs || (suspects->as_it_is && sight->unreadable))
        why_glyphs(text, machine, program);
    if (suspects->count)
        return;
    if (suspects->as_it_is) {
        text_put(text, STYLE_PLAIN,
                 "A good module shows exactly that for this run, so no wire is to blame.\n");
        why_drawn(text, machine);
    } else
        text_printf(
            text, STYLE_PLAIN,
            "No single fault of a wire, a setting or a part gives that glass. There may be two faults, or "
            "one that comes and goes. Or %s.\n",
            machine->checker.is_program
                ? "the real program is at another point than this run: give it the same inputs, and the same "
                  "time"
                : "the driver does not send just what this run does: see that the text is the "
                  "same, and that it starts with `init 4bit` for four wires and `init` for eight");
}
