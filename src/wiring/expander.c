/* The survey of an I2C capture: which two channels, which address, and which backpack. */
#include "wiring/survey.h"

#include "base/words.h"
#include "traffic/foreign.h"

enum { ADDRESSES = 128, FEWEST_BYTES = 8, MOST_TRIED_SLOTS = 16 };

typedef struct {
    unsigned written[ADDRESSES], unanswered[ADDRESSES];
    Transactions transactions; /* of the address that was listened to */
} Census;

/* Decodes the opening. The bytes written to `address` become samples of its port. */
static void listen_to(const Survey *survey, I2c bus, Census *census, int address, Buffer *port) {
    *census = (Census){.written = {0}};
    if (port) {
        buffer_truncate(port, 0);
        buffer_add(port, &(Sample){0, 0}, sizeof(Sample));
    }
    for (size_t i = 0; i < survey->opening.count; i++) {
        uint8_t byte;
        const I2cEvent event = i2c_sample(&bus, survey->opening.samples[i].levels, &byte);
        census->written[bus.address] += event == I2C_WRITE;
        census->unanswered[bus.address] += event == I2C_UNANSWERED;
        if (event != I2C_WRITE || bus.address != address || !port)
            continue;
        transactions_add(&census->transactions, byte, bus.written == 1);
        if (byte != BACKPACK_POWER_ON || BUFFER_COUNT(port, Sample) > 1)
            buffer_add(port, &(Sample){survey->opening.samples[i].ns, byte}, sizeof(Sample));
    }
}

/* Any two busy channels decode as something. Real traffic goes mostly to one address. */
static unsigned bus_merit(const Census *census) {
    unsigned best = 0, all = 0;
    for (unsigned address = 0; address < ADDRESSES; address++) {
        const unsigned count = census->written[address] + census->unanswered[address];
        all += count;
        best = MAX(best, i2c_is_expander(address) ? count : 0);
    }
    return best >= FEWEST_BYTES && best * 4 >= all ? best : 0;
}

bool expander_find_bus(const Survey *survey, I2c *bus) {
    const Wiring *named = &survey->naming->named;
    const bool has_names = wiring_has(named, ROLE_SCL) && wiring_has(named, ROLE_SDA);
    Census census;
    *bus = (I2c){.scl_slot = named->slots[ROLE_SCL], .sda_slot = named->slots[ROLE_SDA]};
    if (has_names) {
        listen_to(survey, *bus, &census, NOT_GIVEN, NULL);
        if (bus_merit(&census) || wiring_has(&survey->naming->given, ROLE_SCL))
            return true;
    }
    uint64_t active = 0;
    for (size_t i = 1; i < survey->opening.count; i++)
        active |= survey->opening.samples[i].levels ^ survey->opening.samples[0].levels;
    unsigned best = 0;
    for (int pair = 0; pair < MOST_TRIED_SLOTS * MOST_TRIED_SLOTS; pair++) {
        const I2c tried = {.scl_slot = pair / MOST_TRIED_SLOTS, .sda_slot = pair % MOST_TRIED_SLOTS};
        if (tried.scl_slot == tried.sda_slot || !(active >> tried.scl_slot & active >> tried.sda_slot & 1))
            continue;
        listen_to(survey, tried, &census, NOT_GIVEN, NULL);
        if (bus_merit(&census) > best) {
            best = bus_merit(&census);
            *bus = tried;
        }
    }
    return best || has_names;
}

typedef struct {
    int address, backpack; /* NOT_GIVEN for a wiring with no name */
    Wiring wiring;
    int merit;
} Candidate;

/* A driver that is wrong is still told by its initialisation, or by reading well with one line put right.
 * `lead` is by how much the candidate must beat the best so far. */
static void consider(Candidate *best, Candidate candidate, Opening port, int lead) {
    const Fit fit = traffic_fit(port, &candidate.wiring, ROLE_E);
    const bool named = candidate.backpack != NOT_GIVEN || !lead;
    const int sense = traffic_sense_of(port, &candidate.wiring, false, NULL);
    const int repaired = !sense && named ? traffic_sense_of(port, &candidate.wiring, true, NULL) : 0;
    const bool opens = fit.opens && fit.writes >= 4;
    candidate.merit = sense + repaired / 2 + (opens ? TRAFFIC_CLEARLY : 0);
    if ((sense || repaired || (named && (opens || fit_is_good(&fit)))) &&
        (best->address == NOT_GIVEN || candidate.merit > best->merit + lead))
        *best = candidate;
}

static Opening opening_of(const Buffer *port) {
    return (Opening){BUFFER_ITEMS(port, Sample), BUFFER_COUNT(port, Sample)};
}

/* The best reading of one address's traffic: with the wiring given, or else with any. */
static void consider_address(const Survey *survey, const I2c *bus, int address, const Candidate *given,
                             Candidate *best) {
    Census census;
    Buffer port = {0};
    Candidate here = {.address = NOT_GIVEN};
    Wiring inferred;
    const Wiring none = wiring_empty();
    listen_to(survey, *bus, &census, address, &port);
    if (given)
        consider(&here, (Candidate){address, given->backpack, given->wiring, 0}, opening_of(&port), 0);
    for (int i = 0; i < BACKPACK_COUNT && !given; i++)
        consider(&here, (Candidate){address, i, wiring_of_backpack(backpack_at(i)), 0}, opening_of(&port), 0);
    const bool reads_well =
        here.address != NOT_GIVEN && traffic_sense_of(opening_of(&port), &here.wiring, false, NULL);
    const bool foreign = transactions_foreign(&census.transactions);
    if (!given && !reads_well && !foreign && traffic_infer(opening_of(&port), 0xFF, &none, &inferred))
        consider(&here, (Candidate){address, NOT_GIVEN, inferred, 0}, opening_of(&port), TRAFFIC_CLEARLY);
    if (here.address != NOT_GIVEN && (reads_well || !foreign) &&
        (best->address == NOT_GIVEN || here.merit > best->merit))
        *best = here;
    buffer_free(&port);
}

static Candidate search(const Survey *survey, const I2c *bus, const Census *census, int only,
                        const Candidate *given) {
    Candidate best = {.address = NOT_GIVEN};
    for (int address = 0; address < ADDRESSES; address++)
        if (census->written[address] &&
            (only == NOT_GIVEN ? i2c_is_expander((unsigned)address) : address == only))
            consider_address(survey, bus, address, given, &best);
    return best;
}

static void remark_options(const Survey *survey, DiagId id, const char *lead, const I2c *bus,
                           const Candidate *candidate) {
    const Wiring *named = &survey->naming->named;
    Wiring lines = wiring_empty();
    Buffer pins = {0};
    if (bus->scl_slot != named->slots[ROLE_SCL] || bus->sda_slot != named->slots[ROLE_SDA]) {
        lines.slots[ROLE_SCL] = bus->scl_slot;
        lines.slots[ROLE_SDA] = bus->sda_slot;
        wiring_describe(&lines, survey->waves, &pins);
    }
    if (candidate->backpack == NOT_GIVEN) {
        buffer_printf(&pins, "%s", pins.length ? "," : "");
        wiring_describe(&candidate->wiring, NULL, &pins);
    }
    const Label backpack =
        candidate->backpack == NOT_GIVEN
            ? (Label){""}
            : label_printf(" --backpack %s", word_at(BACKPACK_NAMES, candidate->backpack).s);
    program_remark(survey->program, id, "%s\n--i2c-address %02X%s%s%s", lead, candidate->address, backpack.s,
                   pins.length ? " --pins " : "", buffer_string(&pins));
    buffer_free(&pins);
}

static void remark_silence(const Survey *survey, const Census *census) {
    Buffer seen = {0};
    for (unsigned address = 0; address < ADDRESSES && seen.length < 120; address++)
        if (census->written[address] || (census->unanswered[address] && i2c_is_expander(address)))
            buffer_printf(&seen, "%s%02X%s", seen.length ? ", " : "", address,
                          census->written[address] ? "" : " (never acknowledged)");
    program_remark(
        survey->program, DIAG_NO_TRAFFIC,
        "the capture has no transfer through a backpack. The I2C addresses written to are: %s.\nA PCF8574 is "
        "at 20-27 and a PCF8574A at 38-3F: check the driver's address, and the backpack's supply.",
        seen.length ? seen.data : "none");
    buffer_free(&seen);
}

static int busiest_expander(const Census *census) {
    int best = NOT_GIVEN;
    for (int address = 0; address < ADDRESSES; address++)
        if (i2c_is_expander((unsigned)address) &&
            census->written[address] > (best == NOT_GIVEN ? 0 : census->written[best]))
            best = address;
    return best;
}

/* Only the user can say that the board has a PCF8574: the other chips answer at the same addresses. */
static bool blame_driver(const Survey *survey, const Foreign *foreign, int address, bool wired) {
    if (!wired)
        return FAIL(survey->error,
                    "the traffic to %02X is for %s, and lcdsim follows only a PCF8574. If your board has a "
                    "PCF8574, that is the fault, and --backpack common shows what it does.",
                    address, foreign->chip);
    Buffer text = {0};
    foreign_describe(foreign, &text);
    program_remark(survey->program, DIAG_WRONG_ADAPTER, "%s", text.data);
    buffer_free(&text);
    return true;
}

SurveyResult expander_survey(const Survey *survey, Plan *plan, Buffer *port_samples) {
    const CaptureOptions *options = survey->options;
    Census census;
    listen_to(survey, plan->bus, &census, NOT_GIVEN, NULL);
    const int busiest = busiest_expander(&census);
    const int address = options->i2c_address != NOT_GIVEN ? options->i2c_address : busiest;
    if (busiest == NOT_GIVEN && !survey->whole && (address == NOT_GIVEN || !census.written[address]))
        return SURVEY_NOTHING_YET;
    const bool by_pins = wiring_mask(&survey->naming->port),
               wired = by_pins || options->backpack != NOT_GIVEN;
    if (by_pins && !wiring_is_complete(&survey->naming->port)) {
        fail_with(
            survey->error,
            "for a backpack, --pins needs a port bit for each of rs, e, d4, d5, d6 and d7, as in rs=P0.");
        return SURVEY_REFUSED;
    }
    const Candidate given = {
        address, by_pins ? NOT_GIVEN : options->backpack,
        by_pins ? survey->naming->port : wiring_of_backpack(backpack_at(MAX(options->backpack, 0))), 0};
    Candidate chosen = search(survey, &plan->bus, &census, options->i2c_address, wired ? &given : NULL);
    if (chosen.address != NOT_GIVEN && (!wired || options->i2c_address == NOT_GIVEN))
        remark_options(survey, DIAG_CAPTURE_PINS,
                       chosen.backpack == NOT_GIVEN && !wired
                           ? "the driver is for an I2C backpack of no usual wiring; on a usual one it would "
                             "show nothing right. It was read as:"
                           : "the capture is of an I2C backpack, and was read as:",
                       &plan->bus, &chosen);
    const bool found = chosen.address != NOT_GIVEN;
    if (!found)
        chosen = given;
    listen_to(survey, plan->bus, &census, chosen.address, port_samples);
    const Candidate other = found ? chosen : search(survey, &plan->bus, &census, NOT_GIVEN, NULL);
    const Foreign *foreign = found ? NULL : transactions_foreign(&census.transactions);
    if (foreign) {
        if (!blame_driver(survey, foreign, chosen.address, wired))
            return SURVEY_REFUSED;
    } else if (!found && other.address != NOT_GIVEN) {
        remark_options(
            survey, DIAG_NO_TRAFFIC,
            "the capture has no sensible transfer under the options that were given. These would fit:",
            &plan->bus, &other);
    } else if (!found && !traffic_fit(opening_of(port_samples), &chosen.wiring, ROLE_E).writes) {
        remark_silence(survey, &census);
    } else if (!found && !wired) {
        fail_with(survey->error,
                  "the traffic to the expander at %02X does not show how its backpack is wired. Say so with "
                  "--backpack %s, or with --pins rs=P0,e=P2,d4=P4,...",
                  chosen.address, BACKPACK_NAMES);
        return SURVEY_REFUSED;
    }
    plan->is_foreign = foreign;
    plan->address = chosen.address;
    plan->wiring = plan->meant = chosen.wiring;
    return SURVEY_DONE;
}
