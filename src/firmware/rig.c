#include "firmware/rig.h"

#include "base/words.h"
#include "firmware/wires.h"
#include "lcd/glass.h"

#include <stdlib.h>

/* A line that only adds a setting to an earlier one takes its place. */
void candidate_add_part(Candidate *candidate, const Suggestion *part) {
    size_t at = 0;
    while (at < candidate->part_count &&
           strstr(part->line.s, label_printf("%s ", candidate->parts[at].line.s).s) != part->line.s)
        at++;
    if (!part->line.s[0] || at == MOST_PARTS)
        return;
    candidate->parts[at] = *part;
    candidate->part_count = MAX(candidate->part_count, at + 1);
}

static bool add_parts(Rig *rig, const char *lines, bool may_fail, Error *error) {
    for (const char *end; (end = strchr(lines, '\n')); lines = end + 1)
        if (!part_set_add(&rig->parts, &rig->device, (Span){lines, end}, error) && !may_fail)
            return FAIL(error, "%spart %.*s: %s", rig->basis->capture.errors_at_console ? "" : "--",
                        (int)MIN(end - lines, 80), lines, error->text);
    return true;
}

/* One of a circuit's gives way to one of the user's. */
static bool read_parts(Rig *rig, Error *error) {
    part_set_free(&rig->parts);
    bool good = add_parts(rig, rig->basis->parts, false, error);
    rig->given_parts = rig->parts.count;
    good = good && add_parts(rig, buffer_string(&rig->basis->circuit->parts), true, error);
    for (size_t i = 0; good && i < rig->candidate.part_count; i++)
        good = part_set_add(&rig->parts, &rig->device, span_of(rig->candidate.parts[i].line.s), error);
    return good;
}

static const CircuitDisplay *display_of(const Rig *rig) {
    const RigBasis *basis = rig->basis;
    return basis->takes_wires ? wires_choose_display(basis->circuit, &basis->capture) : NULL;
}

static bool start_discovery(Rig *rig, const ModulePins *pins, Error *error) {
    const RigBasis *basis = rig->basis;
    discovery_free(&rig->discovery);
    program_truncate(&rig->scratch, 0, 0);
    compiler_free(&rig->compiler);
    compiler_start(&rig->compiler, &basis->dialect, &rig->scratch);
    rig->discovery = (Discovery){.device = &rig->device,
                                 .parts = &rig->parts,
                                 .options = basis->capture,
                                 .reader = basis->reader,
                                 .compiler = &rig->compiler,
                                 .limit_ns = basis->discovery_ns,
                                 .enable = NO_PIN,
                                 .tried = *pins};
    if (display_of(rig))
        wires_prepare(&rig->discovery, display_of(rig));
    return discovery_start(&rig->discovery, error);
}

bool rig_start(Rig *rig, const RigBasis *basis, const Candidate *candidate, const Rig *like, Error *error) {
    rig->basis = basis;
    rig->candidate = *candidate;
    rig->device = *candidate->board;
    rig->device.clock_hz = candidate->clock_hz;
    rig->finder = like ? like : rig;
    /* A mistake is said when the run starts, as a sketch may yet turn out to need a board with more pins. */
    read_parts(rig, error);
    return like || start_discovery(rig, &candidate->pins, error);
}

ReadStatus rig_discover(Rig *rig, Error *error) {
    Discovery *discovery = &rig->discovery;
    const CircuitDisplay *display = display_of(rig);
    if (rig->finder != rig || discovery->is_over)
        return READ_END;
    const ReadStatus status = discovery_more(discovery, error);
    if (status != READ_END)
        return status;
    const ModulePins pins =
        display ? wires_pins_to_try(discovery, display) : (ModulePins){.are_known = false};
    if (pins.are_known)
        return start_discovery(rig, &pins, error) ? READ_OK : READ_FAILED;
    if (display)
        wires_apply(discovery, rig->basis->circuit, display);
    if (rig->candidate.has_no_module)
        discovery_drop_module(discovery);
    discovery->is_over = true;
    program_free(&rig->found);
    rig->found = rig->scratch;
    rig->scratch = (Program){0};
    return READ_END;
}

/* How a usual wiring was read is only listed. The setup has that. */
static void write_opening(Rig *rig) {
    const Program *found = &rig->finder->found;
    const Plan *plan = &rig_discovery(rig)->capture.plan;
    Hardware hardware = rig->basis->dialect.hardware;
    program_truncate(&rig->opening, 0, 0);
    if (module_find(&hardware.module, rig->candidate.module.s))
        program_add(&rig->opening, &(Op){.kind = OP_HARDWARE,
                                         .arg = PART_MODULE,
                                         .data = (const uint8_t *)&hardware,
                                         .size = sizeof hardware});
    for (Op op = {.next = 0}; op.next < program_end(found);) {
        program_read(found, op.next, &op);
        op.line = 0;
        if (op.kind == OP_REMARK && op.arg == DIAG_CAPTURE_PINS && !(plan->is_serial && plan->is_guessed))
            op.flags = REMARK_IS_QUIET;
        program_add(&rig->opening, &op);
    }
}

static bool check_part(const Rig *rig, const Part *part, Error *error) {
    const Discovery *discovery = rig_discovery(rig);
    const Plan *plan = &discovery->capture.plan;
    for (int i = 0; i < part->pin_count; i++)
        if (rig->live.slots[part->pins[i]])
            return FAIL(error, "the %s cannot have pin %s, which is wired to the module.", part->name.s,
                        device_pin_name(&rig->device, part->pins[i]).s);
    return !(discovery->found && plan->is_serial && bus_acknowledges(&plan->devices, part->address)) ||
           FAIL(error, "no part can have I2C address %02X, which is the module's.", part->address);
}

static size_t first_guessed_part(const Rig *rig) {
    return rig->parts.count - rig->candidate.part_count;
}

bool rig_go_live(Rig *rig, Program *tape, bool is_judged, Error *error) {
    /* The first run may have shown which board it is. */
    rig->device.title = rig->candidate.board->title;
    if (!read_parts(rig, error))
        return false;
    write_opening(rig);
    if (tape)
        program_insert(tape, program_end(tape), &rig->opening);
    live_start(&rig->live,
               &(LiveSetup){rig_discovery(rig), &rig->device, &rig->opening, rig->basis->dialect.hardware,
                            &rig->parts, is_judged},
               tape);
    rig->has_shown_text = false;
    rig->echoed = 0;
    rig->widest = 0;
    rig->raised = DIAGS_NONE;
    rig->news_ns = rig->seen_pulses = 0;
    for (size_t i = 0; i < rig->parts.count; i++)
        if ((i < rig->given_parts || i >= first_guessed_part(rig)) &&
            !check_part(rig, &rig->parts.parts[i], error))
            return false;
    return true;
}

uint64_t rig_moment_like(const Rig *rig, const Rig *other, uint64_t ns) {
    const uint32_t own = rig->device.clock_hz / 1000, others = other->device.clock_hz / 1000;
    return own == others ? ns : ns / own * others;
}

bool rig_rehearse(Rig *rig, const Rig *other, uint64_t until_ns) {
    const FirmwareInput *inputs = BUFFER_ITEMS(&other->live.inputs, FirmwareInput);
    Error ignored;
    buffer_truncate(&rig->live.inputs, 0);
    for (size_t i = 0; i < BUFFER_COUNT(&other->live.inputs, FirmwareInput) && inputs[i].ns <= until_ns;
         i++) {
        FirmwareInput input = inputs[i];
        input.ns = rig_moment_like(rig, other, input.ns);
        buffer_add(&rig->live.inputs, &input, sizeof input);
    }
    return rig_go_live(rig, NULL, true, &ignored);
}

/* Whether a whole number in a text is on the glass, and is no part of a longer one there. */
static bool shows_number_of(const Board *board, const char *text) {
    const Module *module = &board->hardware.module;
    for (int row = 0; row < module->rows; row++) {
        Label digits = {" "};
        for (int column = 0; column < module->columns; column++) {
            const int code = glass_code(board, (Position){row, column});
            digits.s[column + 1] = is_digit((char)code) ? (char)code : ' ';
        }
        digits.s[module->columns + 1] = ' ';
        for (const char *at = text; *(at += strcspn(at, "0123456789")); at += strspn(at, "0123456789"))
            if (strstr(digits.s, label_printf(" %.*s ", (int)strspn(at, "0123456789"), at).s))
                return true;
    }
    return false;
}

static void look_at_glass(Rig *rig) {
    const Machine *module = &rig->live.module;
    const DiagSet raised = diags_union(module->checker.log.raised, rig->live.remarked);
    const bool had_text = rig->has_shown_text, has_changed = module->pulses != rig->seen_pulses;
    rig->seen_pulses = module->pulses;
    rig->has_shown_text = had_text || (has_changed && !glass_is_blank(&module->board));
    if (rig->has_shown_text != had_text || module->checker.size.widest != rig->widest ||
        !diags_are_none(diags_without(raised, rig->raised)))
        rig->news_ns = rig->live.ns;
    rig->raised = raised;
    rig->widest = module->checker.size.widest;
    for (size_t i = 0; i < rig->candidate.part_count && has_changed; i++) {
        const Part *part = &rig->parts.parts[first_guessed_part(rig) + i];
        if (rig->candidate.parts[i].rival.s[0] && !(rig->echoed >> i & 1))
            rig->echoed |= (unsigned)shows_number_of(&module->board, part->kind->describe(part->state, 0).s)
                           << i;
    }
}

void rig_run(Rig *rig, uint64_t until_ns, RunPast *past) {
    Live *live = &rig->live;
    for (const uint64_t end_ns = MIN(live->ns + AHEAD_NS, until_ns); live->ns < end_ns;) {
        live_run_slice(live, end_ns);
        if (past)
            past_follow(past, live);
        if (live->setup.is_judged)
            look_at_glass(rig);
    }
}

DiagSet rig_complaints(const Rig *rig, bool settles) {
    const Live *live = &rig->live;
    Machine *ended = settles ? machine_settled_copy(&live->module, DIAGS_NONE) : NULL;
    DiagSet complaints = DIAGS_NONE;
    if (ended)
        machine_finish(ended, FINISH_RUNNING);
    const DiagSet raised = diags_union((ended ? ended : &live->module)->checker.log.raised, live->remarked);
    for (DiagId id = 0; id < DIAG_COUNT; id++)
        if (diags_have(raised, id) && diag_info(id)->level >= LEVEL_WARNING)
            diags_add(&complaints, id);
    free(ended);
    return complaints;
}

void rig_free(Rig *rig) {
    live_free(&rig->live);
    discovery_free(&rig->discovery);
    compiler_free(&rig->compiler);
    program_free(&rig->scratch);
    program_free(&rig->found);
    program_free(&rig->opening);
    part_set_free(&rig->parts);
    memset(rig, 0, sizeof *rig);
}
