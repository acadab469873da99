#include "firmware/trial.h"

#include <stdio.h>

_Static_assert((int)FACT_COUNT <= (int)MOST_DOUBTS, "each fact needs a doubt of its own");

/* What is wrong with a run. A rival's oddness is less than any of these. */
enum {
    ECHO_WORTH = 10,
    CURABLE_COST = 10,
    WARNING_COST = 20,
    ERROR_COST = 30,
    NO_TEXT_COST = 40,
    STOP_COST = 60,
    NO_MODULE_COST = 400
};

/* While a slower clock may yet cure a timing fault, that says less against any other guess. */
static int complaints_cost(const Trial *trial, DiagSet complaints, FactKind fact) {
    const DiagSet counted = diags_common(complaints, rivals_evidence(fact));
    const bool is_clock_open = fact != FACT_CLOCK && trial->first->basis->target->clock_count;
    int cost = 0;
    for (DiagId id = 0; id < DIAG_COUNT; id++)
        if (diags_have(counted, id))
            cost += diag_is(id, OF_STOP)                                                ? STOP_COST
                    : is_clock_open && diag_is(id, OF_TIMING) && !diag_is(id, OF_EDGES) ? CURABLE_COST
                    : diag_info(id)->level == LEVEL_ERROR                               ? ERROR_COST
                                                                                        : WARNING_COST;
    return cost;
}

static int cost_of(const Trial *trial, const Showing *showing, FactKind fact) {
    return complaints_cost(trial, showing->complaints, fact) + (showing->has_text ? 0 : NO_TEXT_COST) +
           (showing->has_module ? 0 : NO_MODULE_COST) - showing->echoes * ECHO_WORTH;
}

static Showing showing_of(const Rig *rig) {
    Showing showing = {rig_complaints(rig, true),
                       rig_discovery(rig)->found,
                       rig->has_shown_text,
                       __builtin_popcount(rig->echoed),
                       {0}};
    memcpy(showing.ddram, rig->live.module.board.units[0].ddram, DDRAM_SIZE);
    return showing;
}

static bool has_untested_keypad(const Trial *trial, const Rig *first, bool adds_parts) {
    const Suggestion *keypad = &first->live.unanswered.keypad.suggestion;
    return keypad->line.s[0] && (adds_parts || keypad->is_hunch) &&
           strcmp(keypad->line.s, trial->tested_keypad.s) != 0;
}

bool trial_is_due(const Trial *trial, const Rig *first, bool settles) {
    return has_untested_keypad(trial, first, false) ||
           (first->live.setup.is_judged &&
            !diags_are_none(diags_without(rig_complaints(first, settles), trial->showing.complaints)));
}

void trial_start(Trial *trial, const Rig *first, const Setup *setup, bool may_change, bool adds_parts) {
    const DiagSet known = may_change ? DIAGS_NONE : trial->showing.complaints;
    trial->first = first;
    trial->first_ns = first->live.ns;
    trial->may_change = may_change;
    trial->adds_parts = adds_parts;
    trial->showing = showing_of(first);
    trial->echoed = first->echoed;
    trial->next = 0;
    trial->has_best = trial->is_running = false;
    memset(trial->doubts, 0, sizeof trial->doubts);
    memset(trial->ties, 0, sizeof trial->ties);
    if (first->live.setup.is_judged &&
        (may_change || !diags_are_none(diags_without(trial->showing.complaints, known))))
        rivals_list(first, setup, trial->showing.complaints, &trial->rivals);
    if (has_untested_keypad(trial, first, adds_parts))
        keys_start(&trial->keys, first, adds_parts);
    else if (adds_parts)
        rivals_list_parts(first, &trial->keys.keypad, &trial->rivals);
}

static void test_keys(Trial *trial) {
    if (keys_more(&trial->keys))
        return;
    keys_free(&trial->keys);
    trial->tested_keypad = trial->first->live.unanswered.keypad.suggestion.line;
    if (trial->adds_parts)
        rivals_list_parts(trial->first, &trial->keys.keypad, &trial->rivals);
}

static const Rival *rival_at(const Trial *trial, size_t index) {
    return index < BUFFER_COUNT(&trial->rivals, Rival) ? BUFFER_ITEMS(&trial->rivals, Rival) + index : NULL;
}

/* The cost that a rival must be below. */
static int bound_of(const Trial *trial, FactKind fact) {
    return trial->has_best ? trial->best_cost : cost_of(trial, &trial->showing, fact);
}

static void note_doubt(Trial *trial, const Rival *rival, DiagSet complaints) {
    Doubt *doubt = &trial->doubts[rival->fact];
    doubt->cured = diags_without(trial->showing.complaints, complaints);
    doubt->guess = candidate_words(trial->first, &trial->first->candidate, rival->fact);
    const Sentence option =
        rival->fact == FACT_MODULE
            ? sentence_printf(
                  "%s",
                  cure_module(trial->first->basis->capture.at_console, rival->candidate.module.s, NULL).s)
            : candidate_option(trial->first, &rival->candidate, rival->fact);
    snprintf(doubt->option, sizeof doubt->option, "%.150s", option.s);
}

static void weigh(Trial *trial, const Rival *rival, int cost, const Showing *showing) {
    const bool ties = rival->is_as_likely && cost == cost_of(trial, &trial->showing, rival->fact);
    if (ties)
        note_doubt(trial, rival, showing->complaints);
    if (ties && memcmp(showing->ddram, trial->showing.ddram, DDRAM_SIZE) != 0)
        trial->ties[rival->fact] = candidate_option(trial->first, &rival->candidate, rival->fact);
    if (cost + rival->oddness >= bound_of(trial, rival->fact))
        return;
    trial->has_best = true;
    trial->best = *rival;
    trial->best_cost = cost + rival->oddness;
    trial->best_complaints = showing->complaints;
}

/* Returns whether the rival needs more time. It gets as far as the first run's last news, and is given up as
 * soon as its complaints alone are too many. */
static bool run_rival(Trial *trial, const Rival *rival) {
    const Rig *first = trial->first;
    Rig *rig = &trial->rig;
    Error ignored;
    const int least_cost =
        (trial->is_running ? complaints_cost(trial, rig_complaints(rig, false), rival->fact) : 0) +
        rival->oddness - rival->is_as_likely -
        (int)rival->candidate.part_count * ECHO_WORTH * (rival->fact == FACT_PARTS);
    if (least_cost >= bound_of(trial, rival->fact))
        return false;
    if (rival->candidate.has_no_module) {
        weigh(trial, rival, NO_TEXT_COST + WARNING_COST, &(Showing){.complaints = trial->showing.complaints});
        return false;
    }
    if (!rig->basis)
        return rig_start(rig, first->basis, &rival->candidate,
                         rival->fact == FACT_CLOCK || rival->fact == FACT_MODULE ? first->finder : NULL,
                         &ignored);
    if (!trial->is_running) {
        const ReadStatus status = rig_discover(rig, &ignored);
        return status == READ_OK ||
               (trial->is_running = status == READ_END && rig_rehearse(rig, first, UINT64_MAX));
    }
    /* Another module changes nothing in the program, so there is no more to learn after that news. */
    const uint64_t end_ns = rival->fact == FACT_MODULE
                                ? MIN(first->news_ns + AHEAD_NS, trial->first_ns)
                                : MAX(trial->first_ns, rig_moment_like(rig, first, first->news_ns));
    rig_run(rig, end_ns, NULL);
    if (rig->live.ns < end_ns)
        return true;
    const Showing showing = showing_of(rig);
    weigh(trial, rival, cost_of(trial, &showing, rival->fact), &showing);
    return false;
}

TrialStatus trial_more(Trial *trial) {
    const Rival *rival = rival_at(trial, trial->next);
    if (trial->keys.first) {
        test_keys(trial);
        return TRIAL_BUSY;
    }
    if (!rival)
        return TRIAL_OVER;
    if (run_rival(trial, rival))
        return TRIAL_BUSY;
    rig_free(&trial->rig);
    trial->is_running = false;
    const Rival *next = rival_at(trial, ++trial->next);
    /* Parts are no rivals of each other, so the first that does no harm is taken. */
    if (!trial->has_best || (next && next->fact == rival->fact && rival->fact != FACT_PARTS))
        return TRIAL_BUSY;
    if (trial->may_change && !trial->best.is_only_named)
        return TRIAL_HAS_BETTER;
    note_doubt(trial, &trial->best, trial->best_complaints);
    trial->has_best = false;
    return TRIAL_BUSY;
}

Label trial_progress(const Trial *trial) {
    const Rival *rival = rival_at(trial, trial->next);
    if (trial->keys.first || !rival)
        return label_printf("trying the keys");
    return label_printf("trying %s, %zu of %zu",
                        candidate_words(trial->first, &rival->candidate, rival->fact).s, trial->next + 1,
                        BUFFER_COUNT(&trial->rivals, Rival));
}

void trial_stop(Trial *trial) {
    keys_free(&trial->keys);
    rig_free(&trial->rig);
    buffer_free(&trial->rivals);
    trial->first = NULL;
}
