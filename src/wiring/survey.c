#include "wiring/survey.h"

#include "wiring/clues.h"
#include "wiring/edge_samples.h"

uint32_t survey_period_ns(SampleRange opening) {
    static const double rates_mhz[] = {3, 6, 12, 16, 24, 32, 48, 64};
    enum { FEWEST_SAMPLES = 24 };
    uint64_t common = 0;
    if (opening.count < FEWEST_SAMPLES)
        return 0;
    for (size_t i = 2; i < opening.count; i++)
        common = waves_common_divisor(common, (uint64_t)(opening.samples[i].ns - opening.samples[i - 1].ns));
    /* Rates whose period is no whole number of ns show only as rounded times. */
    for (size_t rate = 0; rate < COUNT_OF(rates_mhz) && common == 1; rate++) {
        const double period = 1000 / rates_mhz[rate];
        bool fits = true;
        for (size_t i = 2; i < opening.count && fits; i++) {
            const double step = (double)(opening.samples[i].ns - opening.samples[i - 1].ns);
            const double off = step - (double)(int64_t)(step / period + 0.5) * period;
            fits = off < 1.5 && off > -1.5;
        }
        if (fits)
            return (uint32_t)period + 1;
    }
    return (uint32_t)MIN(common, MS);
}

static void remark_wiring(const Survey *survey, DiagId id, const char *lead, const Wiring *wiring) {
    Buffer pins = {0};
    wiring_describe(wiring, survey->waves, &pins);
    program_remark(survey->program, id, "%s\n%spins %s", lead, survey_lead(survey), buffer_string(&pins));
    buffer_free(&pins);
}

static SurveyResult refuse(const Survey *survey, const char *what, const char *pins) {
    Buffer list = {0};
    wiring_list_channels(survey->waves, &list);
    fail_with(survey->error,
              "neither the names nor the traffic show which channel is which%s. Say so with %spins %s. The "
              "channels are: %s.",
              what, survey->waves->option_lead, pins, buffer_string(&list));
    buffer_free(&list);
    return SURVEY_REFUSED;
}

static uint64_t followed_slots(const Waves *waves) {
    uint64_t slots = 0;
    for (size_t i = 0; i < waves_count(waves); i++)
        slots |= waves_channel(waves, i)->slot == NO_SLOT ? 0 : UINT64_C(1) << waves_channel(waves, i)->slot;
    return slots;
}

static bool search(const Survey *survey, const Wiring *fixed, WiringAnswer *answer) {
    return wiring_search(&(WiringQuestion){survey->opening, survey->waves, followed_slots(survey->waves),
                                           *fixed, survey->from_reset && !survey->whole},
                         answer);
}

static void remark_answer(const Survey *survey, const char *lead, const WiringAnswer *answer) {
    /* A firmware is run with each, which may yet settle it. */
    const bool is_in_doubt = answer->has_rival && !survey->from_reset;
    Buffer text = {0};
    buffer_printf(&text, "%s\n%spins ",
                  is_in_doubt
                      ? "the traffic does not settle the wiring, so the glass may be wrong. The likeliest is:"
                      : lead,
                  survey_lead(survey));
    wiring_describe(&answer->wiring, survey->waves, &text);
    if (is_in_doubt) {
        buffer_printf(&text, "\nThis fits nearly as well: %spins ", survey_lead(survey));
        wiring_describe(&answer->rival, survey->waves, &text);
    }
    program_remark(survey->program, DIAG_CAPTURE_PINS, "%s", text.data);
    buffer_free(&text);
}

static bool same_lines(const Wiring *a, const Wiring *b) {
    bool same = a->slots[ROLE_RS] == b->slots[ROLE_RS] && a->slots[ROLE_E] == b->slots[ROLE_E];
    for (Role role = ROLE_D4; role < MODULE_ROLES; role++)
        same &= a->slots[role] == b->slots[role];
    return same;
}

static void remark_choice(const Survey *survey, const Wiring *wiring) {
    const char *rivals = survey->naming->rivals.s;
    Buffer lead = {0};
    if (*rivals)
        buffer_printf(&lead,
                      "more than one signal could be a pin. The traffic chose these, and not %s:", rivals);
    remark_wiring(survey, DIAG_CAPTURE_PINS,
                  *rivals ? lead.data : "the pins were worked out from the traffic:", wiring);
    buffer_free(&lead);
}

static void remark_crossing(const Survey *survey, const Wiring *named, const Wiring *better) {
    Buffer text = {0};
    const char *lead = "the traffic reads well only if lines are in other places than their names say: ";
    for (Role role = 0; role < MODULE_ROLES; role++) {
        if (!wiring_has(better, role) || better->slots[role] == named->slots[role])
            continue;
        Label holder = label_printf("a channel that is not a pin");
        for (Role other = 0; other < MODULE_ROLES; other++)
            holder = named->slots[other] == better->slots[role] ? role_label(other) : holder;
        buffer_printf(&text, "%s%s is on %s", lead, role_label(role).s, holder.s);
        lead = ", ";
    }
    buffer_printf(&text,
                  ".\nPut those wires in order, or their pin numbers in the driver. If only the "
                  "probes are crossed: %spins ",
                  survey_lead(survey));
    wiring_describe(better, survey->waves, &text);
    program_remark(survey->program, DIAG_CROSSED_LINES, "%s", text.data);
    buffer_free(&text);
}

/* Another wiring under which the traffic reads clearly better than it does with `score`. */
static bool find_better(const Survey *survey, const Wiring *wiring, int score, WiringAnswer *answer) {
    const Wiring *given = &survey->naming->given;
    const Wiring fixed = wiring_is_complete(given) ? wiring_empty() : *given;
    const Wiring *better = &answer->wiring;
    /* With no initialisation only the text speaks against the names, and a driver is free to choose that. */
    const int lead_of_text = (survey->naming->doubtful ? 1 : 5) * TRAFFIC_CLEARLY;
    bool opens;
    return search(survey, &fixed, answer) && (!answer->has_rival || survey->naming->doubtful) &&
           !same_lines(better, wiring) &&
           (survey->naming->doubtful || wiring_has(better, ROLE_E2) <= wiring_has(wiring, ROLE_E2)) &&
           traffic_score_of(survey->opening, better, false, &opens) > score + TRAFFIC_CLEARLY &&
           (opens || traffic_score_of(survey->opening, better, false, NULL) > score + lead_of_text);
}

/* The names, or --pins, cover every pin. They are evidence: the glass is what a module with those pins shows.
 */
static void check_names(const Survey *survey, Plan *plan) {
    const Naming *naming = survey->naming;
    const Fit fit = traffic_fit(survey->opening, &plan->wiring, ROLE_E);
    const bool silent = !fit.writes && !traffic_fit(survey->opening, &plan->wiring, ROLE_E2).writes;
    const bool insisted = wiring_is_complete(&naming->given), doubted = naming->doubtful && !insisted;
    WiringAnswer better;
    plan->is_settled = !silent;
    if (survey->waves->exported)
        return;
    /* The search for a repair takes some milliseconds, which right traffic is spared. */
    const int as_it_is = fit.is_good ? traffic_score_of(survey->opening, &plan->wiring, false, NULL) : 0;
    const int score = as_it_is ? as_it_is : traffic_score_of(survey->opening, &plan->wiring, !doubted, NULL);
    const bool misplaced = !(fit.is_good && score) && find_better(survey, &plan->wiring, score, &better);
    if (misplaced && doubted) {
        remark_answer(survey, "the channels' names do not settle the wiring, so the traffic did:", &better);
        plan->wiring = plan->meant = better.wiring;
        plan->is_guessed = true;
    } else if (misplaced && insisted && silent) {
        remark_wiring(survey, DIAG_NO_TRAFFIC,
                      "the capture has no sensible transfer under the pins that were given. These would fit:",
                      &better.wiring);
    } else if (misplaced) {
        remark_crossing(survey, &plan->wiring, &better.wiring);
        plan->meant = better.wiring;
    } else if (silent && !score && survey->whole) {
        program_remark(survey->program, DIAG_NO_TRAFFIC,
                       "the capture has no transfer: E never pulses while R/W is low, and no other wiring "
                       "reads as HD44780 traffic.\nCheck the probes on E and R/W, and that the capture "
                       "covers the time when the display is written.");
    }
    if (naming->was_chosen && !insisted && !(misplaced && doubted))
        remark_choice(survey, &plan->wiring);
}

/* A channel that the file never gives a value is not a line that floats. */
static bool drop_empty_channels(const Survey *survey, Wiring *wiring) {
    /* A live stream is surveyed before it has said much. */
    const bool known = !survey->waves->exported && (survey->whole || !survey->waves->reader->followed);
    for (Role role = 0; role <= ROLE_LIGHT && known; role++) {
        if (!wiring_has(wiring, role) || !(survey->waves->empty >> wiring->slots[role] & 1))
            continue;
        const Label name = wiring_channel_name(wiring->slots[role], survey->waves);
        wiring->slots[role] = NO_SLOT;
        if (!wiring_is_complete(wiring))
            return FAIL(
                survey->error,
                "the channel %s, which would be %s, is empty: it has no level at any time. Export the "
                "capture again with that channel.",
                name.s, role_label(role).s);
        program_remark(survey->program, DIAG_CAPTURE_CUT,
                       "the channel %s is empty, so %s is taken as not probed%s.", name.s, role_label(role).s,
                       role == ROLE_RW ? ", and low" : "");
    }
    return true;
}

/* A table does not say how wide a bus is. One whose values all fit in four bits is DB4-7. */
static void narrow_bus(const Survey *survey, Wiring *wiring) {
    uint64_t high_bits = 0, ever_set = 0;
    for (size_t i = 0; i < survey->opening.count; i++)
        ever_set |= survey->opening.samples[i].levels;
    for (Role role = ROLE_D4; role < MODULE_ROLES; role++)
        high_bits |= UINT64_C(1) << wiring->slots[role];
    if (high_bits & (ever_set | ~survey->waves->of_unknown_width) ||
        wiring_has(&survey->naming->given, ROLE_D4))
        return;
    for (int i = 0; i < 4; i++) {
        wiring->slots[ROLE_D4 + i] = wiring->slots[ROLE_D0 + i];
        wiring->slots[ROLE_D0 + i] = NO_SLOT;
    }
    remark_wiring(survey, DIAG_CAPTURE_PINS,
                  "the bus has no value above 15, so it is taken for DB4-7:", wiring);
}

static SurveyResult take_names(const Survey *survey, Plan *plan) {
    plan->wiring = survey->naming->named;
    plan->wiring.slots[ROLE_SCL] = plan->wiring.slots[ROLE_SDA] = NO_SLOT;
    if (!drop_empty_channels(survey, &plan->wiring))
        return SURVEY_REFUSED;
    narrow_bus(survey, &plan->wiring);
    plan->meant = plan->wiring;
    check_names(survey, plan);
    return SURVEY_DONE;
}

static bool find_serial_bus(const Survey *survey, bool shifts, SerialBus *bus) {
    return (!shifts && buses_find_i2c(survey, bus)) || buses_find_shifter(survey, bus);
}

size_t survey_rivals(const Survey *survey, const Plan *plan, Wiring rivals[MOST_RIVALS]) {
    const WiringQuestion question = {survey->opening, survey->waves, followed_slots(survey->waves),
                                     survey->naming->given, false};
    /* A driver may have faults of its own, which nonsense would lack. So where the plan reads as text, a
     * rival must too. */
    const int least_score = traffic_score_of(survey->opening, &plan->wiring, false, NULL) ? 1 : 0;
    Wiring orderly[MOST_RIVALS];
    size_t count = 0;
    for (size_t i = 0, found = wiring_search_orderly(&question, orderly, MOST_RIVALS); i < found; i++)
        if (!same_lines(&orderly[i], &plan->wiring) &&
            traffic_score_of(survey->opening, &orderly[i], false, NULL) >= least_score)
            rivals[count++] = orderly[i];
    return count;
}

/* A data line that never moves makes the text cheaper to read, but it is not the likelier for that. So it
 * gives way to one that moves, if the data lines then lie side by side. */
static void replace_still_lines(const Survey *survey, Plan *plan) {
    EdgeSamples pulses;
    Wiring rivals[MOST_RIVALS];
    uint64_t still = 0;
    edge_samples_gather(&pulses, survey->opening, plan->wiring.slots[ROLE_E]);
    for (Role role = ROLE_D0; role < MODULE_ROLES; role++)
        still |= slot_bit(plan->wiring.slots[role]) & ~edge_samples_varying(&pulses);
    for (size_t i = 0, count = still ? survey_rivals(survey, plan, rivals) : 0; i < count; i++) {
        bool differs_only_there = true;
        for (Role role = 0; role < MODULE_ROLES; role++)
            differs_only_there &= rivals[i].slots[role] == plan->wiring.slots[role] ||
                                  still & slot_bit(plan->wiring.slots[role]);
        if (!differs_only_there)
            continue;
        plan->wiring = plan->meant = rivals[i];
        plan->has_rival = false;
        return;
    }
}

/* Two lines of a parallel bus can pass for I2C, so a parallel bus that is beyond chance comes first. */
static SurveyResult find_bus(const Survey *survey, bool may_be_serial, Plan *plan) {
    const bool is_fixed = survey->naming->is_fixed;
    WiringAnswer answer = {.wiring = survey->naming->given};
    const bool found = search(survey, &survey->naming->given, &answer) || is_fixed;
    plan->is_serial = may_be_serial && !is_fixed && !(found && answer.is_strong) &&
                      find_serial_bus(survey, false, &plan->bus) &&
                      !(found && serial_slots(&plan->bus) & slot_bit(answer.wiring.slots[ROLE_E]));
    if (!found && !plan->is_serial)
        return refuse(survey, "",
                      "rs=CH,e=CH,d4=CH,d5=CH,d6=CH,d7=CH, scl=CH,sda=CH for "
                      "I2C, or ser=CH,sck=CH,latch=CH for a shift register");
    if (plan->is_serial)
        return SURVEY_DONE;
    plan->wiring = plan->meant = answer.wiring;
    plan->is_guessed = true;
    plan->has_text = answer.is_strong;
    plan->is_settled = answer.is_settled;
    plan->has_rival = answer.has_rival;
    plan->rival = answer.rival;
    if (survey->from_reset && !is_fixed)
        replace_still_lines(survey, plan);
    answer.wiring = plan->wiring;
    remark_answer(survey,
                  survey->naming->is_from_library ? "the program gives its library these pins:"
                                                  : "the pins were worked out from the traffic:",
                  &answer);
    return SURVEY_DONE;
}

static void decide_start(const Survey *survey, SampleRange opening, Plan *plan) {
    const Fit first = traffic_fit(opening, &plan->meant, ROLE_E),
              second = traffic_fit(opening, &plan->meant, ROLE_E2);
    const int given = survey->options->start;
    plan->two_enables = second.writes > 0;
    plan->start = first.writes ? first.start : second.start;
    plan->start.half[0] = first.start.half[0];
    plan->start.half[1] = second.start.half[0];
    /* An initialisation that a faulty line has garbled is one all the same. */
    bool opens = false;
    if (start_is_running(plan->start.mode) &&
        traffic_score_of(opening, &plan->meant, true, &opens) >
            traffic_score_of(opening, &plan->meant, false, NULL) &&
        opens)
        plan->start = (Start){.mode = START_RESET};
    if (plan->is_serial && plan->devices.adapter.kind == ADAPTER_NATIVE && plan->start.mode == START_4BIT)
        plan->start = (Start){.mode = START_8BIT, .ac_unknown = plan->start.ac_unknown};
    if (plan->is_foreign)
        plan->start = (Start){.mode = START_RESET};
    if (given != NOT_GIVEN || survey->waves->exported)
        plan->start.mode = given != NOT_GIVEN ? (StartMode)given : START_POWER_ON;
    if (!start_is_running(plan->start.mode) || given != NOT_GIVEN)
        return;
    program_remark(
        survey->program, DIAG_CAPTURE_START,
        "the capture does not open with an initialisation, so the module is taken to be running already: in "
        "%s-bit mode%s, with its display on and blank%s.\nIf it was not, say so: %sstart reset",
        plan->start.mode == START_8BIT ? "8" : "4", plan->start.half[0] ? ", in the middle of a byte" : "",
        plan->start.ac_unknown ? ". Any text before the first address is left out" : ", and AC at 00",
        survey_lead(survey));
}

/* With hardly any text, or with its lines mixed up, a driver is still told by its initialisation. */
static bool reads_as_driver(SampleRange opening, const Wiring *wiring) {
    bool opens;
    return traffic_score_of(opening, wiring, false, &opens) || opens ||
           (traffic_score_of(opening, wiring, true, &opens) && opens);
}

static bool has_restless_line(const Survey *survey, const Wiring *wiring) {
    Clues clues;
    clues_gather(&clues, survey->opening, survey->waves, wiring->slots[ROLE_E]);
    return clues.restless & wiring_mask(wiring);
}

static SurveyResult make_plan(const Survey *survey, bool may_be_serial, Plan *plan) {
    const Naming *naming = survey->naming;
    const CaptureOptions *options = survey->options;
    const bool shifts =
        wiring_has(&naming->given, ROLE_SER) ||
        (options->backpack != NOT_GIVEN && backpack_at(options->backpack)->kind == ADAPTER_74HC595);
    const bool asked = shifts || options->backpack != NOT_GIVEN || options->i2c_address != NOT_GIVEN ||
                       wiring_mask(&naming->port) || wiring_has(&naming->given, ROLE_SCL);
    const bool names_i2c = wiring_has(&naming->named, ROLE_SCL) && wiring_has(&naming->named, ROLE_SDA);
    SurveyResult result = SURVEY_REFUSED;
    *plan = (Plan){.is_settled = true};
    if (!asked && wiring_is_complete(&naming->named))
        result = take_names(survey, plan);
    else if (asked || names_i2c)
        plan->is_serial = find_serial_bus(survey, shifts, &plan->bus);
    else
        result = find_bus(survey, may_be_serial, plan);
    if (asked && !plan->is_serial)
        return refuse(survey, shifts ? " of the shift register's" : " of SCL and SDA",
                      shifts ? "ser=CH,sck=CH,latch=CH"
                             : "scl=CH,sda=CH, or leave out the backpack's options");
    Buffer port = {0};
    if (plan->is_serial)
        result = expander_survey(survey, plan, &port);
    const SampleRange lines = plan->is_serial
                                  ? (SampleRange){BUFFER_ITEMS(&port, Sample), BUFFER_COUNT(&port, Sample)}
                                  : survey->opening;
    if (result == SURVEY_DONE)
        decide_start(survey, lines, plan);
    if (result == SURVEY_DONE && survey->from_reset && !naming->is_fixed)
        plan->is_weak = !reads_as_driver(lines, &plan->wiring) ||
                        (!plan->has_text && !plan->is_serial && has_restless_line(survey, &plan->wiring));
    buffer_free(&port);
    return result;
}

/* A firmware's other work, such as the scan of a keypad, can pass for a serial bus that carries nonsense. */
SurveyResult survey_run(const Survey *survey, Plan *plan) {
    const uint64_t start = program_end(survey->program);
    const SurveyResult result = make_plan(survey, true, plan);
    if (!survey->from_reset || !plan->is_serial || (result == SURVEY_DONE && !plan->is_weak))
        return result;
    Program remarks = {0};
    Survey unsaid = *survey;
    Plan direct;
    unsaid.program = &remarks;
    const bool is_direct =
        make_plan(&unsaid, false, &direct) == SURVEY_DONE && !direct.is_serial && !direct.is_weak;
    if (is_direct) {
        *plan = direct;
        program_truncate(survey->program, start, survey->program->lines);
        program_insert(survey->program, start, &remarks);
    }
    program_free(&remarks);
    return is_direct ? SURVEY_DONE : result;
}
