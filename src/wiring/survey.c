#include "wiring/survey.h"

uint32_t survey_period_ns(Opening opening) {
    static const double rates_mhz[] = {3, 6, 12, 16, 24, 32, 48, 64};
    enum { FEWEST_SAMPLES = 24 };
    uint64_t common = 0;
    if (opening.count < FEWEST_SAMPLES)
        return 0;
    for (size_t i = 2; i < opening.count; i++)
        for (uint64_t step = (uint64_t)(opening.samples[i].ns - opening.samples[i - 1].ns); step;) {
            const uint64_t rest = common % step;
            common = step;
            step = rest;
        }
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
    program_remark(survey->program, id, "%s\n--pins %s", lead, buffer_string(&pins));
    buffer_free(&pins);
}

static SurveyResult refuse(const Survey *survey, const char *what) {
    Buffer list = {0};
    wiring_list_channels(survey->waves, &list);
    fail_with(survey->error,
              "neither the names nor the traffic show which channel is which%s. The channels are: %s.", what,
              buffer_string(&list));
    buffer_free(&list);
    return SURVEY_REFUSED;
}

static uint64_t followed_slots(const Waves *waves) {
    uint64_t slots = 0;
    for (size_t i = 0; i < waves_count(waves); i++)
        slots |= waves_channel(waves, i)->slot == NO_SLOT ? 0 : UINT64_C(1) << waves_channel(waves, i)->slot;
    return slots;
}

static bool same_lines(const Wiring *a, const Wiring *b) {
    bool same = a->slots[ROLE_RS] == b->slots[ROLE_RS] && a->slots[ROLE_E] == b->slots[ROLE_E];
    for (Role role = ROLE_D4; role < ROLE_LIGHT; role++)
        same &= a->slots[role] == b->slots[role];
    return same;
}

/* The names, or --pins, cover every pin. They stand unless the traffic clearly says otherwise. */
static void check_names(const Survey *survey, Plan *plan) {
    const Naming *naming = survey->naming;
    const Fit fit = traffic_fit(survey->opening, &plan->wiring, ROLE_E);
    const bool silent = !fit.writes && !traffic_fit(survey->opening, &plan->wiring, ROLE_E2).writes;
    const bool insisted = wiring_is_complete(&naming->given);
    const Wiring fixed = insisted ? wiring_empty() : naming->given;
    Wiring better;
    if (fit_is_good(&fit) || survey->waves->exported)
        return;
    if (!traffic_infer(survey->opening, followed_slots(survey->waves), &fixed, &better) ||
        (!silent && same_lines(&better, &plan->wiring))) {
        if (silent && survey->whole)
            program_remark(survey->program, DIAG_NO_TRAFFIC,
                           "the capture has no transfer: E never pulses while R/W is low, and no other "
                           "wiring reads as HD44780 traffic.\nCheck the probe on E, and that the capture "
                           "covers the time when the display is written.");
    } else if (insisted) {
        remark_wiring(
            survey, DIAG_NO_TRAFFIC,
            "the capture has no sensible transfer under the pins that were given. These would fit:", &better);
    } else {
        remark_wiring(survey, DIAG_CAPTURE_PINS,
                      "the channels' names do not fit the traffic. If the probes are right, wires are "
                      "crossed. It was read as:",
                      &better);
        plan->wiring = better;
    }
}

static SurveyResult survey_parallel(const Survey *survey, Plan *plan) {
    const Naming *naming = survey->naming;
    plan->wiring = naming->named;
    plan->wiring.slots[ROLE_SCL] = plan->wiring.slots[ROLE_SDA] = NO_SLOT;
    if (wiring_is_complete(&plan->wiring)) {
        check_names(survey, plan);
        return SURVEY_DONE;
    }
    if (!traffic_infer(survey->opening, followed_slots(survey->waves), &naming->given, &plan->wiring))
        return refuse(
            survey,
            ". Say so with --pins rs=CH,e=CH,d4=CH,d5=CH,d6=CH,d7=CH, or scl=CH,sda=CH for a backpack");
    remark_wiring(survey, DIAG_CAPTURE_PINS, "the pins were worked out from the traffic:", &plan->wiring);
    return SURVEY_DONE;
}

static void decide_start(const Survey *survey, Opening opening, Plan *plan) {
    const Fit first = traffic_fit(opening, &plan->wiring, ROLE_E),
              second = traffic_fit(opening, &plan->wiring, ROLE_E2);
    const int given = survey->options->start;
    plan->two_enables = second.writes > 0;
    plan->start = first.writes ? first.start : second.start;
    plan->start.half[0] = first.start.half[0];
    plan->start.half[1] = second.start.half[0];
    if (given != NOT_GIVEN || survey->waves->exported)
        plan->start.mode = given != NOT_GIVEN ? (StartMode)given : START_POWER_ON;
    if (plan->start.mode < START_4BIT || given != NOT_GIVEN)
        return;
    program_remark(
        survey->program, DIAG_CAPTURE_START,
        "the capture does not open with an initialisation, so the module is taken to be running already: in "
        "%s-bit mode%s, with its display on and blank%s.\nUse --start to say otherwise.",
        plan->start.mode == START_8BIT ? "8" : "4", plan->start.half[0] ? ", in the middle of a byte" : "",
        plan->start.ac_unknown ? ". Any text before the first address is left out" : ", and AC at 00");
}

SurveyResult survey_run(const Survey *survey, Plan *plan) {
    const Naming *naming = survey->naming;
    const CaptureOptions *options = survey->options;
    const bool asked = options->backpack != NOT_GIVEN || options->i2c_address != NOT_GIVEN ||
                       wiring_mask(&naming->port) || wiring_has(&naming->given, ROLE_SCL);
    *plan = (Plan){0};
    plan->over_i2c = (asked || !wiring_is_complete(&naming->named)) && expander_find_bus(survey, &plan->bus);
    if (asked && !plan->over_i2c)
        return refuse(
            survey, " of SCL and SDA. Say so with --pins scl=CH,sda=CH, or leave out the backpack's options");
    Buffer port = {0};
    const SurveyResult result =
        plan->over_i2c ? expander_survey(survey, plan, &port) : survey_parallel(survey, plan);
    if (result == SURVEY_DONE)
        decide_start(survey,
                     plan->over_i2c ? (Opening){BUFFER_ITEMS(&port, Sample), BUFFER_COUNT(&port, Sample)}
                                    : survey->opening,
                     plan);
    buffer_free(&port);
    return result;
}
