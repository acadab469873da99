/* The DHT11 and the DHT22, each with its pull-up (Aosong's datasheets).
 *
 * The host holds the line low and lets it go. The sensor answers with 80 µs low and 80 µs high, and then
 * sends 40 bits. Each is 50 µs low, and then high for 26 µs if it is 0, or for 70 µs if it is 1. */
#include "part/part.h"

#define DHT11_START_NS (18 * MS)
#define DHT22_START_NS (800 * US)
/* A millisecond timer may cut a wait this short, and the sensors put up with it. */
#define START_SLACK(ns) ((ns) / 16)
enum { BITS = 40, FIRST_BIT_PHASE = 3, PHASES = FIRST_BIT_PHASE + 2 * BITS + 1 };
enum { TEMPERATURE, HUMIDITY };

typedef struct {
    bool is_dht22;
    int32_t tenths[2]; /* of a degree, and of a percent */
    bool host_is_low;
    uint64_t fall_ns;
    uint64_t frame;
    int phase; /* of the answer; the line is low in the odd ones. PHASES when there is none. */
    uint64_t next_ns;
} Dht;

static bool parse_dht11(const PartLine *line, void *state) {
    *(Dht *)state = (Dht){.tenths = {220, 450}, .phase = PHASES};
    return part_take_pin(line);
}

static bool parse_dht22(const PartLine *line, void *state) {
    const bool good = parse_dht11(line, state);
    ((Dht *)state)->is_dht22 = true;
    return good;
}

/* A DHT11 sends whole units and tenths. A DHT22 sends 16 bits of tenths, with a sign in the first. */
static uint64_t make_frame(const Dht *dht) {
    uint64_t frame = 0;
    unsigned sum = 0;
    for (int value = HUMIDITY; value >= TEMPERATURE; value--) {
        const int32_t tenths = dht->tenths[value];
        const unsigned word = (unsigned)(!dht->is_dht22 ? tenths / 10 << 8 | tenths % 10
                                         : tenths < 0   ? 0x8000 - tenths
                                                        : tenths);
        frame = frame << 16 | word;
        sum += word + (word >> 8);
    }
    return frame << 8 | (sum & 0xFF);
}

static uint64_t phase_ns(const Dht *dht) {
    if (dht->phase < FIRST_BIT_PHASE)
        return dht->phase ? 80 * US : 30 * US;
    const int bit = (dht->phase - FIRST_BIT_PHASE) / 2;
    return dht->phase % 2 ? 50 * US : dht->frame >> (BITS - 1 - bit) & 1 ? 70 * US : 26 * US;
}

static void update(void *state, Contacts *contacts) {
    Dht *dht = state;
    const bool host_is_low = contacts->mcu[0] == DRIVE_LOW;
    const uint64_t start_ns = dht->is_dht22 ? DHT22_START_NS : DHT11_START_NS;
    if (host_is_low && !dht->host_is_low)
        dht->fall_ns = contacts->ns;
    if (!host_is_low && dht->host_is_low && contacts->ns - dht->fall_ns >= start_ns - START_SLACK(start_ns)) {
        dht->frame = make_frame(dht);
        dht->phase = 0;
        dht->next_ns = contacts->ns + phase_ns(dht);
    }
    dht->host_is_low = host_is_low;
    while (dht->phase < PHASES && contacts->ns >= dht->next_ns && ++dht->phase < PHASES)
        dht->next_ns += phase_ns(dht);
    contacts->part[0] = dht->phase % 2 ? DRIVE_LOW : DRIVE_PULL_UP;
    contacts->next_ns = dht->phase < PHASES ? dht->next_ns : PART_IDLE;
}

static bool parse_dht11_input(Lexer *lexer, int input, int64_t *value) {
    return input == TEMPERATURE ? part_take_value(lexer, "a DHT11's temperature", "C", 0, 50, value)
                                : part_take_value(lexer, "a DHT11's humidity", "%", 20, 90, value);
}

static bool parse_dht22_input(Lexer *lexer, int input, int64_t *value) {
    return input == TEMPERATURE ? part_take_value(lexer, "a DHT22's temperature", "C", -40, 80, value)
                                : part_take_value(lexer, "a DHT22's humidity", "%", 0, 100, value);
}

static void take_input(void *state, uint64_t ns, int input, int64_t value) {
    Dht *dht = state;
    (void)ns;
    dht->tenths[input] =
        input == HUMIDITY && !dht->is_dht22 ? 10 * part_divide(value, 1000) : part_divide(value, 100);
}

static Label describe(void *state, uint64_t ns) {
    const Dht *dht = state;
    (void)ns;
    return label_printf("%s °C %s%%", label_milli(100LL * dht->tenths[TEMPERATURE]).s,
                        label_milli(100LL * dht->tenths[HUMIDITY]).s);
}

/* Some libraries give both sensors the DHT11's long start, so the name in the program counts for more. */
static bool recognise(const Activity *activity, Suggestion *suggestion) {
    const uint64_t low_ns = activity_start_pulse_ns(activity);
    if (low_ns < DHT22_START_NS || low_ns > 2 * DHT11_START_NS)
        return false;
    const int pin = activity->latest.pin;
    const bool is_long = low_ns >= DHT11_START_NS - START_SLACK(DHT11_START_NS);
    const bool is_dht11 = is_long && !activity_mentions(activity, pin, "dht22|read22|am2302");
    const Label name = device_pin_name(activity->device, pin);
    suggestion->evidence = label_printf("starts a %s on pin %s", is_dht11 ? "DHT11" : "DHT22", name.s);
    suggestion->line = label_printf("%s %s", is_dht11 ? "dht11" : "dht22", name.s);
    suggestion->doubt = is_dht11 ? "Older libraries start a dht22 in the same way." : NULL;
    if (is_long)
        suggestion->rival = label_printf("%s %s", is_dht11 ? "dht22" : "dht11", name.s);
    return true;
}

const PartKind part_dht11 = {"dht11",
                             "PIN",
                             sizeof(Dht),
                             .parse = parse_dht11,
                             .update = update,
                             .inputs = "temperature|humidity",
                             .parse_input = parse_dht11_input,
                             .take_input = take_input,
                             .describe = describe,
                             .recognise = recognise};
const PartKind part_dht22 = {"dht22",
                             "PIN",
                             sizeof(Dht),
                             .parse = parse_dht22,
                             .update = update,
                             .inputs = "temperature|humidity",
                             .parse_input = parse_dht22_input,
                             .take_input = take_input,
                             .describe = describe};
