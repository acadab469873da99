/* Which channels of a capture are a serial bus. */
#include "wiring/survey.h"

enum { FEWEST_BYTES = 8, MOST_TRIED_SLOTS = 16 };

AddressCounts buses_count(const Survey *survey, SerialBus bus) {
    AddressCounts counts = {.written = {0}};
    for (size_t i = 0; i < survey->opening.count; i++) {
        uint8_t byte;
        const I2cEvent event = serial_sample(&bus, survey->opening.samples[i].levels, &byte);
        counts.written[bus.i2c.address] += event == I2C_WRITE;
        counts.unanswered[bus.i2c.address] += event == I2C_UNANSWERED;
    }
    return counts;
}

/* Any two busy channels decode as something. Real traffic goes mostly to one address. */
static unsigned i2c_merit(const Survey *survey, SerialBus bus) {
    const AddressCounts counts = buses_count(survey, bus);
    unsigned best = 0, all = 0;
    for (unsigned address = 0; address < I2C_ADDRESSES; address++) {
        const unsigned count = counts.written[address] + counts.unanswered[address];
        all += count;
        best = MAX(best, adapter_answers(ADAPTER_PCF8574, address) ? count : 0);
    }
    return best >= FEWEST_BYTES && best * 4 >= all ? best : 0;
}

static uint64_t active_slots(const Survey *survey) {
    uint64_t active = 0;
    for (size_t i = 1; i < survey->opening.count; i++)
        active |= survey->opening.samples[i].levels ^ survey->opening.samples[0].levels;
    return active;
}

bool buses_find_i2c(const Survey *survey, SerialBus *bus) {
    const Wiring *named = &survey->naming->named;
    const bool has_names = wiring_has(named, ROLE_SCL) && wiring_has(named, ROLE_SDA);
    *bus = (SerialBus){.i2c = {.scl_slot = named->slots[ROLE_SCL], .sda_slot = named->slots[ROLE_SDA]}};
    if (has_names && (wiring_has(&survey->naming->given, ROLE_SCL) || i2c_merit(survey, *bus)))
        return true;
    const uint64_t active = active_slots(survey);
    unsigned best = 0;
    for (int pair = 0; pair < MOST_TRIED_SLOTS * MOST_TRIED_SLOTS; pair++) {
        const I2c tried = {.scl_slot = pair / MOST_TRIED_SLOTS, .sda_slot = pair % MOST_TRIED_SLOTS};
        if (tried.scl_slot == tried.sda_slot || !(active >> tried.scl_slot & active >> tried.sda_slot & 1))
            continue;
        const unsigned merit = i2c_merit(survey, (SerialBus){.i2c = tried});
        bus->i2c = merit > best ? tried : bus->i2c;
        best = MAX(best, merit);
    }
    return best || has_names;
}

/* Nearly every latch must follow whole bytes. The data line is the one that gives the most different ones. */
static unsigned shifter_merit(const Survey *survey, Shifter shifter) {
    bool seen[256] = {false};
    unsigned latches = 0, whole = 0, values = 0;
    for (size_t i = 0; i < survey->opening.count && latches - whole <= FEWEST_BYTES + whole / 8; i++) {
        uint8_t byte;
        const int bits = shifter_sample(&shifter, survey->opening.samples[i].levels, &byte);
        latches += bits >= 0;
        whole += bits > 0 && bits % 8 == 0;
        values += bits > 0 && !seen[byte];
        seen[byte] |= bits > 0;
    }
    return whole >= FEWEST_BYTES && 8 * whole >= 7 * latches && values > 2 ? values : 0;
}

bool buses_find_shifter(const Survey *survey, SerialBus *bus) {
    enum { SLOTS = MOST_TRIED_SLOTS };
    const int *given = &survey->naming->given.slots[ROLE_SER];
    const uint64_t active = active_slots(survey);
    unsigned best = 0;
    *bus = (SerialBus){.shifts = true,
                       .shifter = {.data_slot = given[0], .clock_slot = given[1], .latch_slot = given[2]}};
    if (given[0] != NO_SLOT && given[1] != NO_SLOT && given[2] != NO_SLOT)
        return true;
    for (int triple = 0; triple < SLOTS * SLOTS * SLOTS; triple++) {
        const int data = triple % SLOTS, clock = triple / SLOTS % SLOTS, latch = triple / SLOTS / SLOTS;
        if (data == clock || data == latch || clock == latch ||
            !(active >> data & active >> clock & active >> latch & 1))
            continue;
        const Shifter tried = {.data_slot = data, .clock_slot = clock, .latch_slot = latch};
        const unsigned merit = shifter_merit(survey, tried);
        bus->shifter = merit > best ? tried : bus->shifter;
        best = MAX(best, merit);
    }
    return best;
}
