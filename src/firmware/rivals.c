#include "firmware/rivals.h"

#include "base/words.h"

static bool is_guessed(const Setup *setup, FactKind fact) {
    return setup->facts[fact].standing == STANDING_GUESSED;
}

/* Where the program names a size, lcdsim's module may have more room, but never less. */
static bool guesses_size(const Rig *rig, const Setup *setup) {
    return is_guessed(setup, FACT_MODULE) && rig_discovery(rig)->found && !rig_discovery(rig)->config.rows;
}

bool rivals_may_come(const Rig *rig, const Setup *setup) {
    const Target *target = rig->basis->target;
    const Plan *plan = &rig_discovery(rig)->capture.plan;
    return target->board_count > 1 || target->clock_count || guesses_size(rig, setup) ||
           (is_guessed(setup, FACT_WIRING) && rig_discovery(rig)->found &&
            (!plan->is_serial || plan->is_weak));
}

DiagSet rivals_evidence(FactKind fact) {
    switch (fact) {
    case FACT_CLOCK:
        /* Once a lost pulse has garbled the traffic, the checker says only that. */
        return diags_union(diags_of(OF_TIMING), DIAGS(DIAG_BUS_WIDTH, DIAG_NIBBLE_SLIP, DIAG_WATCHDOG_RESET));
    case FACT_MODULE:
        return DIAGS(DIAG_OFF_SCREEN, DIAG_LINE_MODE);
    case FACT_PARTS:
        /* A part may well let the program go on to a fault in what it shows. */
        return diags_union(diags_of(OF_STOP), DIAGS(DIAG_WATCHDOG_RESET));
    default:
        return diags_all();
    }
}

/* The new rival is the rig's own candidate, for the caller to change. */
static Rival *add(Buffer *rivals, const Rig *rig, FactKind fact, int oddness) {
    buffer_add(rivals, &(Rival){fact, rig->candidate, oddness, false, false}, sizeof(Rival));
    return BUFFER_ITEMS(rivals, Rival) + BUFFER_COUNT(rivals, Rival) - 1;
}

/* The slowest goes first. It takes the least time, and shows how much any clock can cure. */
static void list_clocks(const Rig *rig, Buffer *rivals) {
    const Target *target = rig->basis->target;
    for (size_t i = 0; i < target->clock_count; i++) {
        const size_t index = (i ? i : target->clock_count) - 1;
        if (1000 * target->clocks_khz[index] < rig->device.clock_hz)
            add(rivals, rig, FACT_CLOCK, (int)index)->candidate.clock_hz = 1000 * target->clocks_khz[index];
    }
}

static void list_models(const Rig *rig, Buffer *rivals) {
    const Target *target = rig->basis->target;
    for (size_t i = 0; i < target->board_count; i++)
        if (&target->boards[i] != rig->candidate.board)
            add(rivals, rig, FACT_MCU, (int)i)->candidate.board = &target->boards[i];
}

static ModulePins pins_of(const Discovery *discovery, const Wiring *wiring) {
    ModulePins pins = {.are_known = true};
    for (Role role = 0; role < MODULE_ROLES; role++)
        pins.pins[role] = wiring_has(wiring, role) ? discovery->pins[wiring->slots[role]] : NO_PIN;
    return pins;
}

static void list_wirings(const Rig *rig, bool has_complaints, Buffer *rivals) {
    const Discovery *discovery = rig_discovery(rig);
    const Plan *plan = &discovery->capture.plan;
    Wiring others[MOST_RIVALS];
    const size_t count = has_complaints && !plan->is_serial ? capture_rivals(&discovery->capture, others) : 0;
    for (size_t i = 0; i < count; i++)
        add(rivals, rig, FACT_WIRING, (int)i)->candidate.pins = pins_of(discovery, &others[i]);
    if (plan->has_rival) {
        Rival *rival = add(rivals, rig, FACT_WIRING, 0);
        rival->candidate.pins = pins_of(discovery, &plan->rival);
        rival->is_as_likely = true;
    }
    if (plan->is_weak && has_complaints)
        add(rivals, rig, FACT_WIRING, -1)->candidate.has_no_module = true;
}

/* Text that is too long, and a missing function set, are far commoner than modules that suit them. */
static void list_sizes(const Rig *rig, Buffer *rivals) {
    const Machine *module = &rig->live.module;
    const Label meant = check_fitting_size(&module->checker.size, false),
                roomy = check_fitting_size(&module->checker.size, true);
    const Label size = meant.s[0] && module->checker.size.two_lines ? meant : roomy;
    if (!size.s[0] || strcmp(size.s, module->board.hardware.module.name) == 0)
        return;
    Rival *rival = add(rivals, rig, FACT_MODULE, 0);
    rival->candidate.module = size;
    rival->is_only_named = !meant.s[0] || !module->checker.size.two_lines;
}

void rivals_list(const Rig *rig, const Setup *setup, DiagSet complaints, Buffer *rivals) {
    const bool has_complaints = !diags_are_none(complaints), has_module = rig_discovery(rig)->found;
    if (diags_meet(complaints, diags_without(rivals_evidence(FACT_CLOCK), DIAGS(DIAG_WATCHDOG_RESET))))
        list_clocks(rig, rivals);
    if (has_complaints || !has_module)
        list_models(rig, rivals);
    if (is_guessed(setup, FACT_WIRING) && has_module)
        list_wirings(rig, has_complaints || !rig->has_shown_text, rivals);
    if (guesses_size(rig, setup) && diags_meet(complaints, rivals_evidence(FACT_MODULE)))
        list_sizes(rig, rivals);
}

/* All the new parts together, then each alone, and last another kind for one whose value has not shown. */
void rivals_list_parts(const Rig *rig, const Suggestion *keypad, Buffer *rivals) {
    const Unanswered *unanswered = &rig->live.unanswered;
    const Suggestion *tested = &unanswered->keypad.suggestion;
    Candidate calls = {.part_count = 0};
    for (size_t i = 0; i < unanswered->count; i++)
        candidate_add_part(&calls, strcmp(unanswered->suggested[i].line.s, tested->line.s) == 0
                                       ? keypad
                                       : &unanswered->suggested[i]);
    if (tested->is_hunch)
        candidate_add_part(&calls, keypad);
    Rival *all = calls.part_count > 1 ? add(rivals, rig, FACT_PARTS, -1) : NULL;
    for (size_t i = 0; all && i < calls.part_count; i++)
        candidate_add_part(&all->candidate, &calls.parts[i]);
    for (size_t i = 0; i < calls.part_count; i++)
        candidate_add_part(&add(rivals, rig, FACT_PARTS, -1)->candidate, &calls.parts[i]);
    for (size_t i = 0; i < rig->candidate.part_count; i++) {
        const Suggestion *part = &rig->candidate.parts[i];
        if (!part->rival.s[0] || rig->echoed >> i & 1)
            continue;
        Suggestion *other = &add(rivals, rig, FACT_PARTS, 0)->candidate.parts[i];
        other->line = part->rival;
        other->rival = part->line;
    }
}

static const char *module_name(const Rig *rig, const Candidate *candidate) {
    return candidate->module.s[0] ? candidate->module.s : rig->live.module.board.hardware.module.name;
}

Label candidate_words(const Rig *rig, const Candidate *candidate, FactKind fact) {
    return fact == FACT_MCU     ? candidate->board->title
           : fact == FACT_CLOCK ? label_printf("a clock of %s MHz", label_milli(candidate->clock_hz / 1000).s)
           : fact == FACT_MODULE ? label_printf("a %s module", module_name(rig, candidate))
                                 : label_printf("the %s", word_at(FACT_NAMES, (int)fact).s);
}

Sentence candidate_option(const Rig *rig, const Candidate *candidate, FactKind fact) {
    const Discovery *discovery = rig_discovery(rig);
    const Plan *plan = &discovery->capture.plan;
    if (fact == FACT_MCU)
        return sentence_printf("--mcu %s", candidate->board->name.s);
    if (fact == FACT_CLOCK)
        return sentence_printf("--clock %s", label_milli(candidate->clock_hz / 1000).s);
    if (fact == FACT_MODULE)
        return sentence_printf("-m %s", module_name(rig, candidate));
    if (!discovery->found || (plan->is_serial && !candidate->pins.are_known))
        return sentence_printf("%s", discovery->found ? plan->options : "");
    const ModulePins pins = memcmp(candidate->pins.pins, rig->candidate.pins.pins, sizeof pins.pins) != 0
                                ? candidate->pins
                                : pins_of(discovery, &plan->wiring);
    Sentence option = {"--pins "};
    for (Role role = 0; role < MODULE_ROLES; role++)
        if (pins.pins[role] != NO_PIN || role >= ROLE_D7 - 1)
            option = sentence_printf(
                "%s%s%s=%s", option.s, role ? "," : "", word_at(ROLE_NAMES, (int)role).s,
                pins.pins[role] == NO_PIN ? "gnd" : device_pin_name(&rig->device, pins.pins[role]).s);
    return option;
}
