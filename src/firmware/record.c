/* Filling in the record of the setup, and what is said of it when a run opens. */
#include "firmware/state.h"

#include "base/words.h"
#include "firmware/wires.h"

static const CircuitDisplay *diagrams_display(const Firmware *firmware) {
    return wires_choose_display(&firmware->circuit, &firmware->basis.capture);
}

static void find_wiring_standing(const Firmware *firmware, Fact *fact) {
    const Discovery *discovery = &firmware->rig.discovery;
    const Naming *naming = &discovery->capture.naming;
    const Plan *plan = &discovery->capture.plan;
    const CaptureOptions *options = &firmware->basis.capture;
    if (firmware->basis.takes_wires && diagrams_display(firmware))
        fact_set(fact, STANDING_GIVEN, sentence_printf("by %s", firmware->circuit.file.s));
    else if (discovery->found && !naming->is_fixed &&
             (plan->is_serial ? options->backpack != NOT_GIVEN || wiring_mask(&naming->port)
                              : wiring_is_complete(&naming->given)))
        fact_set(fact, STANDING_GIVEN, sentence_printf("by the options"));
    else if (discovery->config.missing_pin ||
             (discovery->found &&
              (naming->is_from_library || (plan->is_serial && discovery->config.address &&
                                           discovery->config.address == plan->devices.address))))
        fact_set(fact, STANDING_READ, sentence_printf("from what the program gives its library"));
    else if (!firmware->rig.candidate.pins.are_known)
        fact_set(fact, STANDING_GUESSED, sentence_printf("from the traffic"));
}

static void find_module_standing(const Firmware *firmware, Fact *fact) {
    const LibraryConfig *config = &firmware->rig.discovery.config;
    const Label named = label_printf("%dx%d", config->columns, config->rows);
    Module module;
    const bool is_taken = firmware->rig.discovery.found && module_find(&module, named.s) &&
                          module.units == 1 &&
                          (module.columns > 16 || module.rows > 2 || strcmp(named.s, "16x2") == 0);
    if (firmware->basis.takes_wires)
        fact_set(fact, STANDING_GIVEN, sentence_printf("by %s", firmware->circuit.file.s));
    else if (is_taken)
        fact_set(fact, STANDING_READ, sentence_printf("from what the program gives its library"));
    else if (firmware->circuit.display_count)
        fact_set(fact, STANDING_READ, sentence_printf("from %s", firmware->circuit.file.s));
    else if (!firmware->rig.candidate.module.s[0])
        fact_set(fact, STANDING_GUESSED,
                 config->rows ? sentence_printf("as the commonest, though the program names %s", named.s)
                              : sentence_printf("as the commonest"));
}

void record_standings(Firmware *firmware) {
    Fact *facts = firmware->setup.facts;
    const Rig *rig = &firmware->rig;
    find_wiring_standing(firmware, &facts[FACT_WIRING]);
    if (facts[FACT_MODULE].standing != STANDING_GIVEN)
        find_module_standing(firmware, &facts[FACT_MODULE]);
    if (rig->candidate.part_count)
        fact_set(&facts[FACT_PARTS], STANDING_GUESSED,
                 sentence_printf("from how the program works its pins"));
    else if (firmware->circuit.parts.length)
        fact_set(
            &facts[FACT_PARTS], firmware->basis.takes_wires ? STANDING_GIVEN : STANDING_READ,
            sentence_printf("%s %s", firmware->basis.takes_wires ? "by" : "from", firmware->circuit.file.s));
    else
        fact_set(&facts[FACT_PARTS], STANDING_GIVEN, sentence_printf("by the options"));
}

/* The first guess of a clock or a module may be the user's real one, so what it would have shown is said. */
void record_change(Firmware *firmware) {
    const Trial *trial = &firmware->trial;
    const Rig *rig = &firmware->rig;
    const Candidate *old = &rig->candidate, *chosen = &trial->best.candidate;
    const FactKind fact = trial->best.fact;
    const DiagSet cured =
        diags_common(diags_without(trial->showing.complaints, trial->best_complaints), rivals_evidence(fact));
    Buffer ids = {0};
    Fact *record = &firmware->setup.facts[fact];
    for (DiagId id = 0; id < DIAG_COUNT; id++)
        if (diags_have(cured, id))
            buffer_printf(&ids, "%s%s", ids.length ? ", " : "", diag_info(id)->name);
    if (fact == FACT_CLOCK || fact == FACT_MODULE)
        program_remark(&firmware->remarks, fact == FACT_MODULE ? DIAG_MODULE_SIZE : DIAG_FIRMWARE_SETUP,
                       "lcdsim has guessed %s, as with %s, since the program has more faults with %s (%s).\n"
                       "If that is what you have, use %s to see them.",
                       candidate_words(rig, chosen, fact).s, candidate_option(rig, chosen, fact).s,
                       candidate_words(rig, old, fact).s, ids.length ? ids.data : "no text shows",
                       candidate_option(rig, old, fact).s);
    if (fact != FACT_PARTS)
        record->source = sentence_printf("as the one that ran with the fewest faults");
    buffer_free(&ids);
}

void record_parts_left_out(Firmware *firmware) {
    const Unanswered *unanswered = &firmware->rig.live.unanswered;
    Buffer lines = {0};
    for (size_t i = 0; i < unanswered->count; i++)
        buffer_printf(&lines, "%s'%s'", i ? ", " : "", unanswered->suggested[i].line.s);
    if (lines.length)
        program_remark(&firmware->remarks, DIAG_FIRMWARE_SETUP,
                       "`auto` has left out %s, as the run is worse with that.", lines.data);
    buffer_free(&lines);
}

/* A doubt goes once the glass has shown the part's own value. */
static void remark_parts(Firmware *firmware) {
    const Candidate *candidate = &firmware->rig.candidate;
    const bool at_console = firmware->basis.capture.at_console;
    Buffer text = {0};
    for (size_t i = 0; i < candidate->part_count; i++) {
        const Suggestion *part = &candidate->parts[i];
        buffer_printf(&text, at_console ? "\npart %s" : "\n--part '%s'", part->line.s);
        if (part->rival.s[0] && !(firmware->trial.echoed >> i & 1)) {
            firmware->setup.facts[FACT_PARTS].rival = sentence_printf("--part '%s'", part->rival.s);
            buffer_printf(&text, "  It may as well be '%s'.", part->rival.s);
        } else if (part->doubt && !part->rival.s[0]) {
            buffer_printf(&text, "  %s", part->doubt);
        }
    }
    if (text.length)
        program_remark(&firmware->remarks, DIAG_FIRMWARE_SETUP,
                       "the program calls on these, so they were added:%s", text.data);
    buffer_free(&text);
}

static void remark_other_displays(Firmware *firmware) {
    const Discovery *discovery = &firmware->rig.discovery;
    const char *lead = cure_option_lead(discovery->options.at_console);
    Buffer options = {0};
    for (const LibraryConfig *each = discovery->displays;
         each < discovery->displays + discovery->display_count; each++)
        if (each->address != discovery->config.address)
            buffer_printf(&options, "%s%si2c-address %02X", options.length ? ", or " : "", lead,
                          each->address);
        else if (each->pins[ROLE_E] != discovery->config.pins[ROLE_E] && each->pins[ROLE_E] != NO_PIN)
            buffer_printf(&options, "%s%spins e=%s", options.length ? ", or " : "", lead,
                          device_pin_name(&firmware->rig.device, each->pins[ROLE_E]).s);
    if (options.length)
        program_remark(
            &firmware->remarks, DIAG_FIRMWARE_SETUP,
            "the program has more than one display, and lcdsim shows one at a time.\nFor another, use %s",
            options.data);
    buffer_free(&options);
}

static void remark_circuit(Firmware *firmware) {
    const Circuit *circuit = &firmware->circuit;
    const CircuitDisplay *display = diagrams_display(firmware);
    if (circuit->lacking.length)
        program_remark(&firmware->remarks, DIAG_FIRMWARE_SETUP,
                       "lcdsim does not simulate these parts of %s: %s.\nIf the program reads one, that pin "
                       "is an open input, which `show setup` lists.",
                       circuit->file.s, circuit->lacking.data);
    if (display && !display->has_power)
        buffer_printf(&firmware->setup.notes,
                      "%s lacks a wire to 5V or to GND in %s. A real module needs both.\n", display->name.s,
                      circuit->file.s);
}

static void fill_values(Firmware *firmware) {
    const Rig *rig = &firmware->rig;
    const Sentence wiring = candidate_option(rig, &rig->candidate, FACT_WIRING);
    Fact *facts = firmware->setup.facts;
    buffer_printf(&facts[FACT_MCU].value, "%s", rig->candidate.board->name.s);
    buffer_printf(&facts[FACT_CLOCK].value, "%s",
                  rig->device.clock_hz ? label_printf("%s MHz", label_milli(rig->device.clock_hz / 1000).s).s
                                       : "unknown");
    buffer_printf(&facts[FACT_MODULE].value, "%s", rig->live.module.board.hardware.module.name);
    buffer_printf(&facts[FACT_WIRING].value, "%s", wiring.s[0] ? wiring.s : "none");
    buffer_printf(&facts[FACT_PARTS].value, "%s%s", firmware->basis.parts,
                  buffer_string(&firmware->circuit.parts));
    for (size_t i = 0; i < rig->candidate.part_count; i++)
        buffer_printf(&facts[FACT_PARTS].value, "%s\n", rig->candidate.parts[i].line.s);
    if (facts[FACT_PARTS].value.length)
        buffer_truncate(&facts[FACT_PARTS].value, facts[FACT_PARTS].value.length - 1);
    else
        buffer_printf(&facts[FACT_PARTS].value, "none");
    facts[FACT_WIRING].rival = firmware->trial.ties[FACT_WIRING];
}

/* One line says what runs, and which options would only repeat a guess. A sketch's board is left out. */
static void remark_summary(Firmware *firmware, Program *opening) {
    const Rig *rig = &firmware->rig;
    const Fact *facts = firmware->setup.facts;
    const bool is_sketch = firmware->kind == FIRMWARE_SKETCH;
    Buffer guesses = {0};
    for (FactKind fact = is_sketch || !rig->device.clock_hz ? FACT_MODULE : FACT_MCU; fact <= FACT_WIRING;
         fact++)
        if (facts[fact].standing == STANDING_GUESSED && (fact < FACT_MODULE || rig->discovery.found))
            buffer_printf(&guesses, " %s", candidate_option(rig, &rig->candidate, fact).s);
    const bool names_board = is_sketch && !firmware->basis.takes_wires, has_module = rig->discovery.found;
    /* Timing faults rest on the clock, so the user is told where it was read. */
    const Sentence source = facts[FACT_CLOCK].standing == STANDING_READ && !is_sketch
                                ? sentence_printf(" (%s)", facts[FACT_CLOCK].source.s)
                                : (Sentence){""};
    program_remark(
        opening, DIAG_FIRMWARE_SETUP, "%s%s%s %s%s (`show setup`).%s%s",
        names_board ? rig->device.pinout->board_name : candidate_words(rig, &rig->candidate, FACT_MCU).s,
        rig->device.clock_hz ? label_printf(" at %s", facts[FACT_CLOCK].value.data).s : "", source.s,
        has_module ? "drives a " : "runs it", has_module ? facts[FACT_MODULE].value.data : "",
        guesses.length ? " These are guesses:" : "", buffer_string(&guesses));
    buffer_free(&guesses);
}

void record_finish(Firmware *firmware) {
    Setup *setup = &firmware->setup;
    const Fact *wiring = &setup->facts[FACT_WIRING];
    Program summary = {0};
    fill_values(firmware);
    remark_summary(firmware, &summary);
    program_insert(&firmware->remarks, 0, &summary);
    program_free(&summary);
    if (wiring->rival.s[0])
        program_remark(&firmware->remarks, DIAG_CAPTURE_PINS,
                       "the traffic does not settle the wiring, so the glass may be wrong. The likeliest "
                       "is:\n%s\nThis runs as well: %s",
                       wiring->value.data, wiring->rival.s);
    remark_parts(firmware);
    remark_other_displays(firmware);
    remark_circuit(firmware);
    buffer_printf(&setup->notes, "%s", buffer_string(&firmware->build.notes));
    buffer_printf(&setup->notes, "%s", buffer_string(&firmware->target->notes));
    if (setup->notes.length)
        program_note(&firmware->remarks, DIAG_FIRMWARE_SETUP,
                     sentence_printf("%.*s", (int)setup->notes.length - 1, setup->notes.data).s);
}
