/* Telling from a program's activity that it scans a keypad, and on which pins. */
#include "part/keypad.h"

#define QUICK_STEP_NS (15 * MS)
enum { FEWEST_LINES = 3, MOST_LINES = 4 };

typedef struct {
    int count, pins[MOST_LINES];
} PinList;

/* One step of a scan: the pin that was driven, and those that were read then. */
typedef struct {
    int driven, read[MOST_LINES + 1];
    int read_count;
    uint64_t ns;
} ScanStep;

enum { MOST_STEPS = 2 * MOST_LINES };

/* Newest first, without the one that is still going on. */
static int list_steps(const Activity *activity, Drive active, ScanStep scan[MOST_STEPS]) {
    int count = -1;
    size_t reads_from = 0, reads_to = 0;
    for (size_t back = 0; count < MOST_STEPS && activity_at(activity, back).kind; back++) {
        const Action action = activity_at(activity, back);
        if (action.kind == ACTION_READ) {
            reads_from = reads_to == back ? reads_from : back;
            reads_to = back + 1;
        }
        if (action.kind != ACTION_DRIVE || action.drive != active || reads_from == reads_to)
            continue;
        ScanStep step = {.driven = action.pin, .ns = action.ns};
        for (size_t i = reads_to; i-- > reads_from && step.read_count <= MOST_LINES;)
            step.read[step.read_count++] = activity_at(activity, i).pin;
        reads_from = reads_to = 0;
        if (count++ >= 0)
            scan[count - 1] = step;
    }
    return count;
}

/* How many pins each step reads first and alike, if the steps go twice round `lines` pins. Otherwise 0. */
static int shared_reads(const ScanStep *scan, int lines) {
    int shared = MOST_LINES + 1;
    for (int i = 0; i < 2 * lines; i++) {
        int same = 0;
        while (same < MIN(scan[i].read_count, scan[0].read_count) && scan[i].read[same] == scan[0].read[same])
            same++;
        shared = MIN(shared, same);
        for (int other = 0; other < i; other++)
            if ((scan[other].driven == scan[i].driven) != (i - other == lines))
                return 0;
    }
    return shared <= MOST_LINES ? shared : 0;
}

static Label list_names(const Device *device, const PinList *list) {
    Label names = {""};
    for (int i = 0; i < list->count; i++)
        names = label_printf("%s%s%s", names.s, i ? "," : "", device_pin_name(device, list->pins[i]).s);
    return names;
}

static void suggest(const Activity *activity, const PinList *outputs, const PinList *inputs,
                    Suggestion *suggestion) {
    const Label driven = list_names(activity->device, outputs), read = list_names(activity->device, inputs);
    const bool is_square = outputs->count == inputs->count;
    /* Arduino's Keypad library drives the columns, and most other code the rows. */
    const bool drives_rows = is_square ? !activity_mentions(activity, inputs->pins[0], "keypad.cpp")
                                       : outputs->count > inputs->count;
    suggestion->evidence = label_printf("scans %s against %s, as a keypad is scanned", driven.s, read.s);
    suggestion->line = label_printf("keypad rows=%s columns=%s%s", drives_rows ? driven.s : read.s,
                                    drives_rows ? read.s : driven.s,
                                    MAX(outputs->count, inputs->count) < 4 ? " keys=\"123456789\"" : "");
    suggestion->doubt = is_square ? "If the keys come out wrong, swap the rows and the columns." : NULL;
}

/* Its place among the pins, as the program numbers them. */
static int number_of(const Device *device, int pin) {
    return device->numbers_pins ? pin_index(device->pinout->digital, pin) : pin;
}

/* A scan goes round and round, so where does it start? At the pin from which they lie in order, or else after
 * its longest pause. */
static PinList order_driven(const Device *device, const ScanStep *scan, int lines) {
    PinList list = {.count = lines};
    int first = 0, rises = 0;
    for (int i = 0; i < lines; i++) {
        first = scan[i].ns - scan[i + 1].ns > scan[first].ns - scan[first + 1].ns ? i : first;
        rises += number_of(device, scan[i].driven) > number_of(device, scan[i + 1].driven);
    }
    const bool has_pause = scan[first].ns - scan[first + 1].ns > (scan[0].ns - scan[lines].ns) * 2 / 3;
    for (int i = 0; i < lines && !has_pause && (rises == 1 || rises == lines - 1); i++)
        if ((number_of(device, scan[i].driven) > number_of(device, scan[i + 1].driven)) == (rises == 1))
            first = i;
    for (int i = 0; i < lines; i++)
        list.pins[i] = scan[first + lines - i].driven;
    return list;
}

static bool recognise_scan(const Activity *activity, Drive active, Suggestion *suggestion) {
    ScanStep scan[MOST_STEPS];
    const int count = list_steps(activity, active, scan);
    for (int lines = FEWEST_LINES; lines <= MOST_LINES && 2 * lines <= count; lines++) {
        PinList inputs = {.count = shared_reads(scan, lines)};
        if (inputs.count < FEWEST_LINES)
            continue;
        const PinList outputs = order_driven(activity->device, scan, lines);
        memcpy(inputs.pins, scan[0].read, (size_t)inputs.count * sizeof *inputs.pins);
        suggest(activity, &outputs, &inputs, suggestion);
        /* Lamps that light in turn, beside some buttons, look like a slow scan. */
        return MIN(scan[0].ns - scan[1].ns, scan[1].ns - scan[2].ns) < QUICK_STEP_NS ||
               activity_mentions(activity, inputs.pins[0], "key|matri|row|col");
    }
    return false;
}

/* A set of pins in the order of their numbers. It is empty unless they are as many as a keypad's lines. */
static PinList list_lines(const Device *device, const uint8_t set[PORTS], int only_port) {
    PinList list = {.count = 0};
    for (int pin = 0; pin < PORT_PINS; pin++) {
        if (!pin_is_set(set, pin) || (only_port < PORTS && pin / 8 != only_port))
            continue;
        if (list.count == MOST_LINES)
            return (PinList){.count = 0};
        int at = list.count++;
        for (; at && number_of(device, list.pins[at - 1]) > number_of(device, pin); at--)
            list.pins[at] = list.pins[at - 1];
        list.pins[at] = pin;
    }
    return list.count >= FEWEST_LINES ? list : (PinList){.count = 0};
}

/* A program may wait for any key before it scans, or leave its scan early since an open pin reads as a key.
 * All that shows then is some inputs that are read again and again, beside some outputs. */
static bool suspect(const Activity *activity, Suggestion *suggestion) {
    uint8_t read[PORTS] = {0}, driven[PORTS];
    uint64_t reads = 0;
    for (size_t back = 0; back < ACTIVITY_POLLS; back++) {
        const Action action = activity_at(activity, back);
        if (action.kind == ACTION_READ)
            pin_set(read, action.pin, true);
        reads += action.kind == ACTION_READ && action.pin == activity->latest.pin ? action.count : 0;
    }
    for (int port = 0; port < PORTS; port++)
        driven[port] = activity->drives[port].outputs & activity->free_pins[port];
    PinList inputs = list_lines(activity->device, read, PORTS),
            outputs = list_lines(activity->device, driven, PORTS);
    inputs = inputs.count ? inputs : list_lines(activity->device, read, activity->latest.pin / 8);
    for (int i = 0; i < PORTS && !outputs.count && inputs.count; i++)
        outputs = list_lines(activity->device, driven, (activity->latest.pin / 8 + i) % PORTS);
    if (reads < FEWEST_LINES || inputs.count + outputs.count < FEWEST_LINES + MOST_LINES)
        return false;
    suggest(activity, &outputs, &inputs, suggestion);
    return suggestion->is_hunch = true;
}

bool keypad_recognise(const Activity *activity, Suggestion *suggestion) {
    return activity->latest.kind == ACTION_READ &&
           (recognise_scan(activity, DRIVE_LOW, suggestion) ||
            recognise_scan(activity, DRIVE_HIGH, suggestion) || suspect(activity, suggestion));
}
