/* The survey of a serial bus: which address, which adapter, and which wiring. */
#include "wiring/survey.h"

#include "base/words.h"
#include "traffic/foreign.h"

#include <stdio.h>

typedef struct {
    int address, backpack; /* NOT_GIVEN for none; for a wiring with no name */
    Adapter adapter;
    Wiring wiring;
    int merit;
    bool opens; /* with an initialisation */
} Candidate;

/* What one adapter makes of the opening. */
typedef struct {
    Buffer port; /* Samples of its latch, whatever the pins' direction */
    Transactions transactions;
    bool sets_direction;
    bool uses_table_1, boosts; /* if it is an ST7032 */
} AdapterTrace;

static void note_instruction(AdapterTrace *trace, uint8_t byte, bool *in_table_1) {
    *in_table_1 = byte >> 5 == 1 ? byte & 1 : *in_table_1;
    trace->uses_table_1 |= *in_table_1 && byte >> 4 >= 5 && byte < 0x80;
    trace->boosts |= *in_table_1 && (byte & 0xF4) == 0x54;
}

static AdapterTrace trace_adapter(const Survey *survey, SerialBus bus, int address, Adapter adapter) {
    AdapterTrace trace = {.sets_direction = false};
    Bus devices = {.address = address, .adapter = adapter};
    bool in_table_1 = false;
    buffer_add(&trace.port, &(Sample){0, 0}, sizeof(Sample));
    for (size_t i = 0; i < survey->opening.count; i++) {
        uint8_t byte;
        if (serial_sample(&bus, survey->opening.samples[i].levels, &byte) != I2C_WRITE ||
            bus.i2c.address != address)
            continue;
        transactions_add(&trace.transactions, byte, bus.i2c.written == 1);
        const BusWrite written = bus_write(&devices, bus.i2c.address, byte, bus.i2c.written == 1);
        for (size_t state = 0; state < written.count; state++)
            buffer_add(&trace.port,
                       &(Sample){survey->opening.samples[i].ns + (int64_t)state * ADAPTER_STATE_NS,
                                 written.latches[state]},
                       sizeof(Sample));
        if (written.count && adapter.kind == ADAPTER_NATIVE && !(written.latches[0] & PIN_RS))
            note_instruction(&trace, byte, &in_table_1);
    }
    trace.sets_direction = devices.adapter.written;
    return trace;
}

static SampleRange opening_of(const Buffer *port) {
    return (SampleRange){BUFFER_ITEMS(port, Sample), BUFFER_COUNT(port, Sample)};
}

/* A driver that is wrong is still told by its initialisation, or by reading well with one line put right.
 * `lead` is by how much the candidate must beat the best so far. */
static void consider(Candidate *best, Candidate candidate, SampleRange port, int lead) {
    const Fit fit = traffic_fit(port, &candidate.wiring, ROLE_E);
    const bool named = candidate.backpack != NOT_GIVEN || !lead;
    const int score = traffic_score_of(port, &candidate.wiring, false, NULL);
    const int repaired = !score && named ? traffic_score_of(port, &candidate.wiring, true, NULL) : 0;
    const bool opens = fit.opens && fit.writes >= 4;
    candidate.opens = opens;
    /* What needs a repair counts half. An initialisation is clear evidence by itself. */
    candidate.merit = score + repaired / 2 + (opens ? TRAFFIC_CLEARLY : 0);
    if ((score || repaired || (named && (opens || fit.is_good))) &&
        (best->address == NOT_GIVEN || candidate.merit > best->merit + lead))
        *best = candidate;
}

/* The best reading of one address's traffic through one adapter: with the wiring given, or else with any. */
static Candidate read_through(const Survey *survey, const SerialBus *bus, Candidate tried,
                              const Candidate *given) {
    const AdapterKind kind = tried.adapter.kind;
    AdapterTrace trace = trace_adapter(survey, *bus, tried.address, tried.adapter);
    const SampleRange port = opening_of(&trace.port);
    const Foreign *foreign = bus->shifts ? NULL : transactions_foreign(&trace.transactions);
    const WiringQuestion question = {port, NULL, kind == ADAPTER_MCP23017 ? 0xFFFF : 0xFF, wiring_empty(),
                                     false};
    WiringAnswer answer;
    Candidate best = {.address = NOT_GIVEN};
    for (int i = 0; i < (given ? 1 : BACKPACK_COUNT); i++) {
        tried.backpack = given ? given->backpack : i;
        tried.wiring = given ? given->wiring : wiring_of_backpack(backpack_at(i));
        if (given || backpack_at(i)->kind == kind)
            consider(&best, tried, port, 0);
    }
    const bool reads_well = best.address != NOT_GIVEN && traffic_score_of(port, &best.wiring, false, NULL);
    /* A PCF8574 takes any bytes, and the others have a form of their own. */
    const bool has_form = foreign ? foreign->kind == kind
                                  : kind == ADAPTER_PCF8574 || kind == ADAPTER_74HC595 ||
                                        (kind != ADAPTER_NATIVE && trace.sets_direction);
    tried.backpack = NOT_GIVEN;
    if (!given && !reads_well && has_form && kind != ADAPTER_NATIVE && wiring_search(&question, &answer) &&
        !answer.has_rival) {
        tried.wiring = answer.wiring;
        consider(&best, tried, port, TRAFFIC_CLEARLY);
    }
    if (kind == ADAPTER_NATIVE && has_form && best.address == NOT_GIVEN)
        best = (Candidate){tried.address,
                           BACKPACK_NATIVE,
                           tried.adapter,
                           wiring_of_backpack(backpack_at(BACKPACK_NATIVE)),
                           0,
                           true};
    /* Transactions in a form that only this chip takes are clear evidence for it. */
    best.merit += has_form && foreign ? TRAFFIC_CLEARLY : 0;
    /* A direction that is not in the capture was set before it, unless the capture has the driver's start. */
    if (best.adapter.inputs && !trace.sets_direction &&
        (!best.opens || (survey->options->start != NOT_GIVEN && survey->options->start != START_POWER_ON)))
        best.adapter = adapter_running(kind, true);
    buffer_free(&trace.port);
    return reads_well || has_form ? best : (Candidate){.address = NOT_GIVEN};
}

static bool is_mcp(AdapterKind kind) {
    return kind == ADAPTER_MCP23008 || kind == ADAPTER_MCP23017;
}

/* `only` is an address, or NOT_GIVEN. */
static Candidate search(const Survey *survey, const SerialBus *bus, const AddressCounts *counts, int only,
                        const Candidate *given) {
    Candidate best = {.address = NOT_GIVEN};
    for (int address = 0; address < I2C_ADDRESSES; address++)
        for (AdapterKind kind = 0; kind < ADAPTER_KINDS && counts->written[address]; kind++) {
            const bool may_be = bus->shifts         ? kind == ADAPTER_74HC595
                                : only == NOT_GIVEN ? adapter_answers(kind, (unsigned)address)
                                                    : address == only && kind != ADAPTER_74HC595;
            if (!may_be || (given && given->backpack != NOT_GIVEN && kind != given->adapter.kind))
                continue;
            Candidate here = read_through(
                survey, bus, (Candidate){.address = address, .adapter = adapter_new(kind)}, given);
            /* A driver that is running already may have turned sequential addressing off. */
            const Candidate running =
                is_mcp(kind)
                    ? read_through(survey, bus,
                                   (Candidate){.address = address, .adapter = adapter_running(kind, false)},
                                   given)
                    : here;
            if (running.address != NOT_GIVEN && !running.opens &&
                (here.address == NOT_GIVEN || running.merit > here.merit))
                here = running;
            if (here.address != NOT_GIVEN && (best.address == NOT_GIVEN || here.merit > best.merit))
                best = here;
        }
    return best;
}

static void describe_options(const Survey *survey, const SerialBus *bus, const Candidate *candidate,
                             bool at_console, Buffer *text) {
    const Wiring *named = &survey->naming->named;
    Wiring lines = wiring_empty();
    Buffer pins = {0};
    if (bus->shifts) {
        lines.slots[ROLE_SER] = bus->shifter.data_slot;
        lines.slots[ROLE_SCK] = bus->shifter.clock_slot;
        lines.slots[ROLE_LATCH] = bus->shifter.latch_slot;
    } else if (bus->i2c.scl_slot != named->slots[ROLE_SCL] || bus->i2c.sda_slot != named->slots[ROLE_SDA]) {
        lines.slots[ROLE_SCL] = bus->i2c.scl_slot;
        lines.slots[ROLE_SDA] = bus->i2c.sda_slot;
    }
    wiring_describe(&lines, survey->waves, &pins);
    if (candidate->backpack == NOT_GIVEN) {
        buffer_printf(&pins, "%s", pins.length ? "," : "");
        wiring_describe(&candidate->wiring, NULL, &pins);
    }
    /* At the console, one `capture` takes them all. */
    const char *lead = cure_option_lead(at_console), *between = at_console ? " " : " --";
    if (!bus->shifts) {
        buffer_printf(text, "%si2c-address %02X", lead, candidate->address);
        lead = between;
    }
    if (candidate->backpack != NOT_GIVEN) {
        buffer_printf(text, "%sbackpack %s", lead, word_at(BACKPACK_NAMES, candidate->backpack).s);
        lead = between;
    }
    if (pins.length)
        buffer_printf(text, "%spins %s", lead, pins.data);
    buffer_free(&pins);
}

static void remark_options(const Survey *survey, DiagId id, const char *lead, const SerialBus *bus,
                           const Candidate *candidate) {
    Buffer text = {0};
    buffer_printf(&text, "%s\n", lead);
    describe_options(survey, bus, candidate, survey->options->at_console, &text);
    program_remark(survey->program, id, "%s", text.data);
    buffer_free(&text);
}

/* The bus shows what the driver is for, and not which chip is soldered on. */
static void remark_reading(const Survey *survey, const Plan *plan, const Candidate *chosen, bool wired) {
    const AdapterKind kind = chosen->adapter.kind;
    const bool is_odd = chosen->backpack == NOT_GIVEN && !wired;
    Buffer lead = {0};
    buffer_printf(&lead, "the driver is for %s%s",
                  kind != ADAPTER_NATIVE          ? adapter_name(kind)
                  : plan->family == FAMILY_ST7032 ? "an ST7032"
                                                  : "an AiP31068",
                  is_odd ? " with an unusual wiring. On a usual backpack it would not show the right text."
                         : ".");
    if (kind == ADAPTER_NATIVE)
        buffer_printf(&lead, " %s",
                      plan->family == FAMILY_ST7032
                          ? "An AiP31068 would take its contrast settings for CGRAM addresses."
                          : "An ST7032 would stay blank, as its contrast is not set.");
    else if (kind != ADAPTER_74HC595 && !wired)
        buffer_printf(&lead, " If the board has %s, it does not show the right text.",
                      adapter_name(kind == ADAPTER_PCF8574 ? ADAPTER_MCP23008 : ADAPTER_PCF8574));
    buffer_printf(&lead, " It was read as:");
    remark_options(survey, DIAG_CAPTURE_PINS, lead.data, &plan->bus, chosen);
    buffer_free(&lead);
}

static void remark_silence(const Survey *survey, const AddressCounts *counts) {
    Buffer seen = {0};
    for (unsigned address = 0; address < I2C_ADDRESSES && seen.length < 120; address++)
        if (counts->written[address] ||
            (counts->unanswered[address] && adapter_answers(ADAPTER_PCF8574, address)))
            buffer_printf(&seen, "%s%02X%s", seen.length ? ", " : "", address,
                          counts->written[address] ? "" : " (never acknowledged)");
    program_remark(
        survey->program, DIAG_NO_TRAFFIC,
        "the capture has no transfer through a backpack. The I2C addresses written to are: %s.\nA PCF8574 is "
        "at 20-27 or 38-3F, an MCP230xx at 20-27, and an AiP31068 or ST7032 at 3E: check the driver's "
        "address, and the backpack's supply.",
        seen.length ? seen.data : "none");
    buffer_free(&seen);
}

static int busiest_expander(const AddressCounts *counts) {
    int best = NOT_GIVEN;
    for (int address = 0; address < I2C_ADDRESSES; address++)
        if (adapter_answers(ADAPTER_PCF8574, (unsigned)address) &&
            counts->written[address] > (best == NOT_GIVEN ? 0 : counts->written[best]))
            best = address;
    return best;
}

/* Says why nothing fits the options. False if the capture cannot be judged at all. */
static bool explain_misfit(const Survey *survey, Plan *plan, const AddressCounts *counts,
                           const Candidate *given, const AdapterTrace *trace, bool wired) {
    const Candidate other = search(survey, &plan->bus, counts, NOT_GIVEN, NULL);
    const Foreign *foreign =
        given->adapter.kind == ADAPTER_PCF8574 ? transactions_foreign(&trace->transactions) : NULL;
    Buffer text = {0};
    if (foreign && !wired)
        return FAIL(survey->error,
                    "the traffic to %02X is for %s, and lcdsim cannot follow it. If your board has a "
                    "PCF8574, that is the "
                    "fault, and %sbackpack common shows what it does.",
                    given->address, foreign->chip, survey->waves->option_lead);
    if (foreign)
        foreign_describe(foreign, &text);
    else if (wired && other.address == given->address && other.adapter.kind != given->adapter.kind)
        buffer_printf(&text,
                      "the traffic is for %s, and the board has %s.\nRead the marking on the backpack's "
                      "chip, and use a driver for that.",
                      adapter_name(other.adapter.kind), adapter_name(given->adapter.kind));
    plan->is_foreign = text.length;
    if (text.length)
        program_remark(survey->program, DIAG_WRONG_ADAPTER, "%s", text.data);
    else if (other.address != NOT_GIVEN)
        remark_options(
            survey, DIAG_NO_TRAFFIC,
            "the capture has no sensible transfer under the options that were given. These would fit:",
            &plan->bus, &other);
    else if (!plan->bus.shifts && !traffic_fit(opening_of(&trace->port), &given->wiring, ROLE_E).writes)
        remark_silence(survey, counts);
    else if (!wired)
        return FAIL(survey->error,
                    "the traffic to the %s does not show how its backpack is wired. Say so with %sbackpack "
                    "NAME, which "
                    "`show backpacks` lists, or with %spins rs=P0,e=P2,d4=P4,...",
                    plan->bus.shifts ? "shift register" : label_printf("expander at %02X", given->address).s,
                    survey->waves->option_lead, survey->waves->option_lead);
    buffer_free(&text);
    return true;
}

SurveyResult expander_survey(const Survey *survey, Plan *plan, Buffer *port_samples) {
    const CaptureOptions *options = survey->options;
    const AddressCounts counts = buses_count(survey, plan->bus);
    const int busiest = plan->bus.shifts ? 0 : busiest_expander(&counts);
    const int address =
        options->i2c_address != NOT_GIVEN && !plan->bus.shifts ? options->i2c_address : busiest;
    if (busiest == NOT_GIVEN && !survey->whole && (address == NOT_GIVEN || !counts.written[address]))
        return SURVEY_NOTHING_YET;
    const bool by_pins = wiring_mask(&survey->naming->port),
               wired = by_pins || options->backpack != NOT_GIVEN;
    if (by_pins && !wiring_is_complete(&survey->naming->port)) {
        fail_with(
            survey->error,
            "for a backpack, %spins needs a port bit for each of rs, e, d4, d5, d6 and d7, as in rs=P0.",
            survey->waves->option_lead);
        return SURVEY_REFUSED;
    }
    const Backpack *named = backpack_at(options->backpack != NOT_GIVEN ? options->backpack
                                        : plan->bus.shifts             ? BACKPACK_ADAFRUIT_SPI
                                                                       : BACKPACK_COMMON);
    const Candidate given = {.address = address,
                             .backpack = by_pins ? NOT_GIVEN : options->backpack,
                             .adapter = adapter_new(named->kind),
                             .wiring = by_pins ? survey->naming->port : wiring_of_backpack(named)};
    const Candidate best = search(survey, &plan->bus, &counts, options->i2c_address, wired ? &given : NULL);
    const Candidate *chosen = best.address != NOT_GIVEN ? &best : &given;
    Buffer text = {0};
    if (chosen != &best && survey->from_reset && !survey->whole)
        return SURVEY_NOTHING_YET;
    describe_options(survey, &plan->bus, chosen, false, &text);
    snprintf(plan->options, sizeof plan->options, "%s", buffer_string(&text));
    buffer_free(&text);
    const AdapterTrace trace = trace_adapter(survey, plan->bus, chosen->address, chosen->adapter);
    *port_samples = trace.port;
    plan->devices = (Bus){.backpack = chosen->backpack != NOT_GIVEN
                                          ? *backpack_at(chosen->backpack)
                                          : wiring_as_backpack(&chosen->wiring, chosen->adapter.kind),
                          .address = chosen->address == NOT_GIVEN ? BUS_NO_ADDRESS : chosen->address,
                          .adapter = chosen->adapter};
    plan->wiring = plan->meant = chosen->wiring;
    plan->is_guessed = chosen->backpack == NOT_GIVEN && !wired;
    plan->family = trace.uses_table_1 ? FAMILY_ST7032 : FAMILY_AIP31068;
    plan->is_boosted = trace.boosts;
    if (chosen == &best && (!wired || (options->i2c_address == NOT_GIVEN && !plan->bus.shifts)))
        remark_reading(survey, plan, chosen, wired);
    return chosen == &best || explain_misfit(survey, plan, &counts, &given, &trace, wired) ? SURVEY_DONE
                                                                                           : SURVEY_REFUSED;
}
