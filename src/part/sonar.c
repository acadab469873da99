/* The HC-SR04. After a pulse on its trigger it sends a burst of sound, and then holds its echo line high
 * until the sound is back. The two may share one pin. */
#include "part/part.h"

#define TRIGGER_NS (5 * US)            /* the datasheet asks for 10 µs, and the modules take half that */
#define LONGEST_TRIGGER_NS (1200 * US) /* that is recognised: some programs wait 1 ms */
#define BURST_NS (460 * US)
enum { NS_PER_CM = 58300, TRIGGER = 0 };

typedef struct {
    int64_t milli_cm;
    int echo; /* its place among the pins */
    bool trigger_is_high;
    uint64_t rise_ns, echo_from_ns, echo_until_ns;
} Sonar;

static bool parse(const PartLine *line, void *state) {
    Sonar *sonar = state;
    Part *part = line->part;
    if (!part_take_named_pin(line, "trigger|trig") || !part_take_named_pin(line, "echo"))
        return false;
    part->pin_count -= part->pins[0] == part->pins[1];
    *sonar = (Sonar){.milli_cm = 100000, .echo = part->pin_count - 1};
    return true;
}

static void update(void *state, Contacts *contacts) {
    Sonar *sonar = state;
    const uint64_t ns = contacts->ns;
    const bool is_high = contacts->mcu[TRIGGER] == DRIVE_HIGH;
    if (is_high && !sonar->trigger_is_high)
        sonar->rise_ns = ns;
    if (!is_high && sonar->trigger_is_high && ns - sonar->rise_ns >= TRIGGER_NS &&
        ns >= sonar->echo_until_ns) {
        sonar->echo_from_ns = ns + BURST_NS;
        sonar->echo_until_ns = sonar->echo_from_ns + (uint64_t)sonar->milli_cm * NS_PER_CM / 1000;
    }
    sonar->trigger_is_high = is_high;
    contacts->part[sonar->echo] =
        ns >= sonar->echo_from_ns && ns < sonar->echo_until_ns ? DRIVE_HIGH : DRIVE_LOW;
    contacts->next_ns = ns < sonar->echo_from_ns    ? sonar->echo_from_ns
                        : ns < sonar->echo_until_ns ? sonar->echo_until_ns
                                                    : PART_IDLE;
}

static bool parse_input(Lexer *lexer, int input, int64_t *value) {
    (void)input;
    return part_take_value(lexer, "the distance", "cm", 2, 400, value);
}

static void take_input(void *state, uint64_t ns, int input, int64_t value) {
    (void)ns, (void)input;
    ((Sonar *)state)->milli_cm = value;
}

static Label describe(void *state, uint64_t ns) {
    (void)ns;
    return label_printf("%s cm", label_milli(((const Sonar *)state)->milli_cm).s);
}

/* Whether a rise comes straight after others, as a shift register's clock and latch do. */
static bool ends_train(const Activity *activity, size_t rise) {
    const uint64_t ns = activity_at(activity, rise).ns;
    int earlier = 0;
    for (size_t back = rise + 1;
         activity_at(activity, back).kind && ns - activity_at(activity, back).ns < BURST_NS; back++)
        earlier += activity_at(activity, back).kind == ACTION_DRIVE &&
                   activity_at(activity, back).drive == DRIVE_HIGH;
    return earlier > 1;
}

/* One pulse by itself, and then at once a wait for a pin that has no pull-up, as a button's would. */
static bool recognise(const Activity *activity, Suggestion *suggestion) {
    const Action *wait = &activity->latest;
    size_t back = 1;
    if (wait->kind != ACTION_READ || wait->count != ACTIVITY_POLLS || wait->drive != DRIVE_OPEN ||
        activity_at(activity, 0).pin != wait->pin)
        return false;
    while (activity_at(activity, back).kind == ACTION_DRIVE &&
           !drive_is_output(activity_at(activity, back).drive))
        back++;
    const Action fall = activity_at(activity, back), rise = activity_at(activity, back + 1);
    const bool is_pulse = fall.kind == ACTION_DRIVE && fall.drive == DRIVE_LOW && rise.kind == ACTION_DRIVE &&
                          rise.drive == DRIVE_HIGH && rise.pin == fall.pin &&
                          fall.ns - rise.ns >= TRIGGER_NS && fall.ns - rise.ns < LONGEST_TRIGGER_NS;
    if (!is_pulse || ends_train(activity, back + 1) || wait->ns - fall.ns > 2 * BURST_NS)
        return false;
    const Label trigger = device_pin_name(activity->device, fall.pin),
                echo = device_pin_name(activity->device, wait->pin);
    suggestion->evidence =
        label_printf("pulses pin %s and waits on pin %s, as for an HC-SR04's echo", trigger.s, echo.s);
    suggestion->line = label_printf("hc-sr04 trigger=%s echo=%s", trigger.s, echo.s);
    return true;
}

const PartKind part_hc_sr04 = {"hc-sr04",
                               "trigger=PIN echo=PIN",
                               sizeof(Sonar),
                               .parse = parse,
                               .update = update,
                               .inputs = "distance",
                               .parse_input = parse_input,
                               .take_input = take_input,
                               .describe = describe,
                               .recognise = recognise};
