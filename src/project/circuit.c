#include "project/circuit.h"

#include "base/path.h"
#include "base/utf8.h"
#include "base/words.h"
#include "part/keypad.h"
#include "part/set.h"
#include "project/diagram.h"

#include <stdlib.h>

#define PIN_NAMES "RS|RW|E|E2|D0|D1|D2|D3|D4|D5|D6|D7|A|SCL|SDA" /* by Role */
/* These only join pins, or do nothing. */
#define WIRING_TYPES                                                                                         \
    "wokwi-breadboard|wokwi-breadboard-half|wokwi-breadboard-mini|wokwi-resistor|wokwi-junction|wokwi-gnd|"  \
    "wokwi-vcc|wokwi-text|wokwi-logic-analyzer"
enum { USUAL_ADDRESS = 0x27, LONGEST_NAME = 32, MOST_LISTED = 200 /* characters */ };

typedef struct {
    Circuit *circuit;
    Diagram diagram;
    const DiagramPart *board;
    Device device;
    PartSet parts;
} Layout;

static bool is_of_type(const DiagramPart *part, const char *types) {
    return word_index(part->type, strlen(part->type), types) >= 0;
}

/* Cut to whole characters, and kept on one line. */
static Label shown(const char *text) {
    Label name = {""};
    for (const char *end = text + strlen(text); text < end && strlen(name.s) < LONGEST_NAME;) {
        const uint32_t c = utf8_next(&text, end);
        name = label_printf("%s%s", name.s, utf8_is_control(c) ? "?" : utf8_encode(c).s);
    }
    return name;
}

static Label name_of(const DiagramPart *part) {
    const Label label = diagram_attribute(part, "label", 0);
    return shown(label.s[0] ? label.s : part->id);
}

Label circuit_pin_name(const CircuitDisplay *display, Role role) {
    return label_printf("%s:%s", display->name.s, word_at(PIN_NAMES, (int)role).s);
}

/* An ESP32 DevKit has names, and not numbers, printed at some of its pins. */
static int find_pin(const Layout *layout, const char *name) {
    static const int numbers[] = {1, 1, 3, 3, 16, 17, 36, 39};
    const int index =
        layout->circuit->model ? -1 : word_index(name, strlen(name), "TX|TX0|RX|RX0|RX2|TX2|VP|VN");
    return index >= 0 ? numbers[index] : pinout_find(layout->device.pinout, span_of(name));
}

static Lead lead_at(const Layout *layout, const Terminal *end) {
    const char *pin = end->pin.s;
    const bool is_boards = end->part == layout->board;
    Lead lead = {LEAD_OTHER, is_boards ? find_pin(layout, pin) : NO_PIN,
                 label_printf("%s:%s", name_of(end->part).s, shown(pin).s)};
    if (is_boards && word_index(pin, strlen(pin), "SCL|SDA") >= 0)
        lead.pin = lower(pin[1]) == 'c' ? layout->device.scl : layout->device.sda;
    if (device_has_pin(&layout->device, lead.pin))
        lead.kind = LEAD_PIN;
    else if (is_boards ? strcmp(pin, "GND") == 0 : is_of_type(end->part, "wokwi-gnd"))
        lead.kind = LEAD_LOW;
    else if (is_boards ? word_index(pin, strlen(pin), "5V|VCC|VIN|IOREF|3.3V|3V3|VBUS|VSYS") >= 0
                       : is_of_type(end->part, "wokwi-vcc"))
        lead.kind = LEAD_HIGH;
    else if (is_of_type(end->part, WIRING_TYPES))
        lead.kind = LEAD_OPEN;
    return lead;
}

/* A rail counts before a pin of the board, and that before another part. */
static int rank_of(Lead lead) {
    return lead.kind == LEAD_OPEN ? 0 : lead.kind == LEAD_OTHER ? 1 : lead.kind == LEAD_PIN ? 2 : 3;
}

static Lead lead_in_net(const Layout *layout, int net, const DiagramPart *from) {
    const Diagram *diagram = &layout->diagram;
    Lead best = {.kind = LEAD_OPEN};
    for (const Terminal *end = diagram->terminals; end < diagram->terminals + diagram->terminal_count; end++)
        if (end->net == net && end->part != from && rank_of(lead_at(layout, end)) > rank_of(best))
            best = lead_at(layout, end);
    return best;
}

/* If no wire leads to the board, one resistor may be on the way. A resistor to a pin counts before one to a
 * rail, which is then only a pull-up or a pull-down. */
static Lead lead_of(const Layout *layout, const DiagramPart *part, const char *pin) {
    enum { MOST_RESISTORS = 8 };
    const Diagram *diagram = &layout->diagram;
    const int net = diagram_net(diagram, part, pin);
    Lead lead = lead_in_net(layout, net, part);
    const bool is_direct = rank_of(lead) > 1;
    int resistors = 0;
    for (const Terminal *end = diagram->terminals;
         end < diagram->terminals + diagram->terminal_count && !is_direct && lead.kind != LEAD_PIN; end++) {
        if (end->net != net || !is_of_type(end->part, "wokwi-resistor") || ++resistors > MOST_RESISTORS)
            continue;
        const Lead beyond =
            lead_in_net(layout, diagram_net(diagram, end->part, end->pin.s[0] == '1' ? "2" : "1"), part);
        lead = rank_of(beyond) > 1 ? beyond : lead;
    }
    return lead;
}

/* Whether its pins have the numbers that MicroPython uses. */
static bool numbers_gpios(const DiagramPart *board) {
    return strstr(board->type, "pi-pico") || (strstr(board->type, "esp32") && strstr(board->type, "devkit"));
}

static bool find_board(Layout *layout, bool has_python, Error *error) {
    static const struct {
        const char *types, *mcu;
        int32_t khz;
    } boards[] = {{"wokwi-arduino-uno|wokwi-arduino-nano", "atmega328p", 16000},
                  {"wokwi-arduino-mega", "atmega2560", 16000},
                  {"wokwi-attiny85|wokwi-franzininho", "attiny85", 8000}};
    static const char others[] = "esp32|esp8266|pi-pico|stm32|nucleo|franzininho|arduino";
    Circuit *circuit = layout->circuit;
    const DiagramPart *other = NULL;
    for (const DiagramPart *part = layout->diagram.parts; part->id; part++) {
        for (int i = 0; word_at(others, i).s[0] && !other; i++)
            other = strstr(part->type, word_at(others, i).s) ? part : NULL;
        for (size_t i = 0; i < COUNT_OF(boards); i++) {
            if (!is_of_type(part, boards[i].types))
                continue;
            char *unit;
            const Label frequency = diagram_attribute(part, "frequency", 0);
            const double number = strtod(frequency.s, &unit), khz = lower(*unit) == 'm'   ? number * 1000
                                                                    : lower(*unit) == 'k' ? number
                                                                                          : number / 1000;
            layout->board = part;
            circuit->model = model_find(boards[i].mcu, error);
            layout->device = model_device(circuit->model, 0, false);
            circuit->board = name_of(part);
            circuit->clock_khz = khz >= 100 && khz <= 32000 ? (int32_t)khz : boards[i].khz;
            return true;
        }
    }
    if (other && has_python && numbers_gpios(other)) {
        layout->board = other;
        layout->device = device_for_python();
        circuit->board = name_of(other);
        return true;
    }
    if (!other)
        return FAIL(error,
                    "the diagram has no board. lcdsim runs an Arduino Uno, Nano or Mega, or an ATtiny85.");
    return FAIL(error,
                "the diagram's board, %s, is a %s, which lcdsim cannot run with this program.\n"
                "It runs sketches only on an Arduino Uno, Nano or Mega, or an ATtiny85. On a Pico or an "
                "ESP32 DevKit it "
                "runs MicroPython, from a main.py beside the diagram.",
                name_of(other).s, shown(other->type).s);
}

static void add_display(Layout *layout, const DiagramPart *part) {
    CircuitDisplay *display = &layout->circuit->displays[layout->circuit->display_count++];
    const bool is_i2c = strcmp(diagram_attribute(part, "pins", 0).s, "i2c") == 0;
    const long address = strtol(diagram_attribute(part, "i2cAddress", 0).s, NULL, 0);
    *display =
        (CircuitDisplay){name_of(part), label_printf(is_of_type(part, "wokwi-lcd2004") ? "20x4" : "16x2"),
                         .address = !is_i2c                         ? 0
                                    : address > 0 && address < 0x80 ? (int)address
                                                                    : USUAL_ADDRESS};
    for (Role role = is_i2c ? ROLE_SCL : ROLE_RS; role <= (is_i2c ? ROLE_SDA : ROLE_D7); role++)
        display->leads[role] = lead_of(layout, part, word_at(PIN_NAMES, (int)role).s);
    display->has_power = lead_of(layout, part, is_i2c ? "VCC" : "VDD").kind != LEAD_OPEN &&
                         lead_of(layout, part, is_i2c ? "GND" : "VSS").kind != LEAD_OPEN;
}

static bool is_wired(const CircuitDisplay *display) {
    for (Role role = 0; role < ROLE_COUNT; role++)
        if (display->leads[role].kind != LEAD_OPEN)
            return true;
    return false;
}

static bool is_displays(const Circuit *circuit, int pin) {
    for (const CircuitDisplay *display = circuit->displays;
         display < circuit->displays + circuit->display_count; display++)
        for (Role role = 0; role < MODULE_ROLES; role++)
            if (display->leads[role].kind == LEAD_PIN && display->leads[role].pin == pin)
                return true;
    return false;
}

/* Adds the MCU's pin that a part's pin leads to. False if there is none, or if it is a display's. */
static bool add_pin(const Layout *layout, const DiagramPart *part, const char *pin, const char *before,
                    Buffer *line) {
    const Lead lead = lead_of(layout, part, pin);
    if (lead.kind != LEAD_PIN || is_displays(layout->circuit, lead.pin))
        return false;
    buffer_printf(line, "%s%s", before, pinout_name(layout->device.pinout, lead.pin).s);
    return true;
}

/* A key needs one character of its own. It keeps its label's first if it can. */
static char choose_key(Label label, char usual, const char *taken) {
    const Label choices = label_printf("%.1s%c%s", label.s[0] ? label.s : " ", usual, "EFGHIJKLMNOPQRSTUV");
    const char *key = choices.s;
    while (*key <= ' ' || *key > '~' || strchr("|\"\\", *key) || strchr(taken, *key) ||
           strchr(taken, lower(*key)) || (is_letter(*key) && strchr(taken, *key & ~0x20)))
        key++;
    return *key;
}

/* Rows and columns that have no wire are left out. */
static bool describe_keypad(const Layout *layout, const DiagramPart *part, Buffer *line) {
    enum { SIDE = 4 };
    unsigned wired[2] = {0};
    Label keys = {""};
    buffer_printf(line, "keypad");
    for (int side = 0; side < 2; side++)
        for (int i = 0; i < SIDE; i++)
            wired[side] |= (unsigned)add_pin(layout, part, label_printf("%c%d", "RC"[side], i + 1).s,
                                             wired[side] ? ","
                                             : side      ? " columns="
                                                         : " rows=",
                                             line)
                           << i;
    for (size_t key = 0; key < (size_t)SIDE * SIDE; key++)
        if (wired[0] >> key / SIDE & wired[1] >> key % SIDE & 1)
            keys =
                label_printf("%s%c", keys.s,
                             choose_key(diagram_attribute(part, "keys", key), KEYS_OF_4_BY_4[key], keys.s));
    buffer_printf(line, " keys=\"%s\"", keys.s);
    return keys.s[0];
}

static bool describe_button(const Layout *layout, const DiagramPart *part, bool by_label, Buffer *line) {
    Label name = by_label ? name_of(part) : shown(part->id);
    const bool is_first = lead_of(layout, part, "1").kind == LEAD_PIN;
    const Lead rail = lead_of(layout, part, is_first ? "2" : "1");
    for (char *at = name.s; *at; at++)
        *at = is_letter(*at) || is_digit(*at) || *at == '_' ? *at : '-';
    buffer_printf(line, "button %.16s", name.s);
    const bool good = name.s[strspn(name.s, "-")] && add_pin(layout, part, is_first ? "1" : "2", " ", line);
    buffer_printf(line, "%s", rail.kind == LEAD_HIGH ? " high" : "");
    return good && (rail.kind == LEAD_HIGH || rail.kind == LEAD_LOW);
}

/* For the kinds that need only their pins and their first values. */
static bool describe_plain(const Layout *layout, const DiagramPart *part, Buffer *line) {
    static const struct {
        const char *types, *line;
        const char *pins, *before; /* each pin, and what comes before it in the line */
        const char *values, *usual_values;
    } kinds[] = {{"wokwi-dht22", "dht22", "SDA", " ", "temperature|humidity", "24|40"},
                 {"wokwi-ds18b20|board-ds18b20", "ds18b20", "DQ", " ", "temperature", "22"},
                 {"wokwi-hc-sr04", "hc-sr04", "TRIG|ECHO", " trigger=| echo=", "distance", "400"},
                 {"wokwi-ky-040", "encoder", "CLK|DT|SW", " a=| b=| switch=", "", ""},
                 {"wokwi-ds1307", "ds1307", "", "", "", ""},
                 {"wokwi-mpu6050", "i2c 68 75=68", "", "", "", ""}};
    size_t kind = 0;
    while (kind < COUNT_OF(kinds) && !is_of_type(part, kinds[kind].types))
        kind++;
    if (kind == COUNT_OF(kinds))
        return false;
    buffer_printf(line, "%s", kinds[kind].line);
    /* A pin with no wire is left out, and the part then says whether it can do without. */
    for (int i = 0; word_at(kinds[kind].pins, i).s[0]; i++)
        add_pin(layout, part, word_at(kinds[kind].pins, i).s, word_at(kinds[kind].before, i).s, line);
    for (int i = 0; word_at(kinds[kind].values, i).s[0]; i++) {
        const Label name = word_at(kinds[kind].values, i), value = diagram_attribute(part, name.s, 0);
        buffer_printf(line, " %s=%.1f", name.s,
                      strtod(value.s[0] ? value.s : word_at(kinds[kind].usual_values, i).s, NULL));
    }
    return *kinds[kind].pins || lead_of(layout, part, "SDA").kind == LEAD_PIN;
}

static bool add_part(Layout *layout, const DiagramPart *part, bool by_label) {
    Buffer line = {0};
    Error refusal;
    const bool good = layout->parts.count < MOST_PARTS &&
                      (is_of_type(part, "wokwi-membrane-keypad") ? describe_keypad(layout, part, &line)
                       : is_of_type(part, "wokwi-pushbutton|wokwi-pushbutton-6mm")
                           ? describe_button(layout, part, by_label, &line)
                           : describe_plain(layout, part, &line)) &&
                      part_set_add(&layout->parts, &layout->device, span_of(line.data), &refusal);
    if (good)
        buffer_printf(&layout->circuit->parts, "%s\n", line.data);
    buffer_free(&line);
    return good;
}

static bool read_parts(Layout *layout, Error *error) {
    static const char displays[] = "wokwi-lcd1602|wokwi-lcd2004";
    Circuit *circuit = layout->circuit;
    size_t unlisted = 0;
    for (const DiagramPart *part = layout->diagram.parts; part->id; part++)
        if (is_of_type(part, displays) && circuit->display_count < COUNT_OF(circuit->displays))
            add_display(layout, part);
    /* One that has only been left lying in the diagram is not the one to show. */
    while (circuit->display_count > 1 && !is_wired(circuit->displays))
        memmove(circuit->displays, circuit->displays + 1, --circuit->display_count * sizeof(CircuitDisplay));
    if (!circuit->display_count)
        return FAIL(error, "the diagram has no character LCD. lcdsim shows Wokwi's LCD1602 and LCD2004.");
    for (const DiagramPart *part = layout->diagram.parts; part->id; part++) {
        if (part == layout->board || is_of_type(part, displays) || is_of_type(part, WIRING_TYPES) ||
            add_part(layout, part, true) || add_part(layout, part, false))
            continue;
        if (circuit->lacking.length > MOST_LISTED)
            unlisted++;
        else
            buffer_printf(&circuit->lacking, "%s%s (%s)", circuit->lacking.length ? ", " : "",
                          name_of(part).s,
                          shown(part->type + (strncmp(part->type, "wokwi-", 6) == 0 ? 6 : 0)).s);
    }
    if (unlisted)
        buffer_printf(&circuit->lacking, ", and %zu more", unlisted);
    return true;
}

bool circuit_read(Circuit *circuit, Reader *reader, bool has_python, Error *error) {
    Layout layout = {.circuit = circuit};
    circuit->file = shown(path_name(reader->name));
    const bool good = diagram_read(&layout.diagram, reader, error) &&
                      ((find_board(&layout, has_python, error) && read_parts(&layout, error)) ||
                       reader_blame(reader, 0, error));
    diagram_free(&layout.diagram);
    part_set_free(&layout.parts);
    return good;
}

void circuit_free(Circuit *circuit) {
    buffer_free(&circuit->parts);
    buffer_free(&circuit->lacking);
    *circuit = (Circuit){.display_count = 0};
}
