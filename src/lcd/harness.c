#include "lcd/harness.h"

#include "base/words.h"

Label line_label(Line line) {
    return word_at("RS|R/W|E|D0|D1|D2|D3|D4|D5|D6|D7", (int)line);
}

Harness harness_sound(void) {
    Harness harness = {.faulty = false};
    for (Line line = 0; line < LINE_COUNT; line++)
        harness.sources[line] = (uint8_t)line;
    return harness;
}

static void swap_sources(Harness *harness, Line a, Line b) {
    const uint8_t source = harness->sources[a];
    harness->sources[a] = harness->sources[b];
    harness->sources[b] = source;
}

/* The module's line that one of the host's is joined to. */
static Line destination(const Harness *harness, Line source) {
    Line line = 0;
    while (harness->sources[line] != source)
        line++;
    return line;
}

static void bridge(Harness *harness, Line a, Line b) {
    const Pins group = harness->bridged[a] | harness->bridged[b] | line_pin(a) | line_pin(b);
    for (Line line = 0; line < LINE_COUNT; line++)
        if (group & line_pin(line))
            harness->bridged[line] = group & (Pins)~line_pin(line);
}

static void mend(Harness *harness, Line line) {
    harness->reversed &= !(line_pin(line) & PIN_DB);
    swap_sources(harness, line, destination(harness, line));
    harness->bridged[line] = 0;
    for (Line other = 0; other < LINE_COUNT; other++)
        harness->bridged[other] &= (Pins)~line_pin(line);
}

static bool is_stuck(Wire wire) {
    return wire.action == WIRE_LOW || wire.action == WIRE_HIGH;
}

void harness_change(Harness *harness, Wire wire) {
    const Pins pin = line_pin(wire.line);
    if (is_stuck(wire) || wire.action == WIRE_MEND) {
        harness->low = (Pins)((harness->low & ~pin) | (wire.action == WIRE_LOW ? pin : 0));
        harness->high = (Pins)((harness->high & ~pin) | (wire.action == WIRE_HIGH ? pin : 0));
    }
    if (wire.action == WIRE_MEND)
        mend(harness, wire.line);
    else if (wire.action == WIRE_SWAP)
        swap_sources(harness, wire.line, wire.other);
    else if (wire.action == WIRE_BRIDGE)
        bridge(harness, wire.line, wire.other);
    else if (wire.action == WIRE_REVERSE)
        harness->reversed = !harness->reversed;
    else if (wire.action == WIRE_OK && !harness->hidden)
        *harness = harness_sound();
    else if (wire.action == WIRE_HIDE || wire.action == WIRE_SHOW)
        harness->hidden = wire.action == WIRE_HIDE;
    harness->moved = harness->shorted = 0;
    for (Line line = 0; line < LINE_COUNT; line++) {
        harness->moved |= harness->sources[line] != line ? line_pin(line) : 0;
        harness->shorted |= harness->bridged[line];
    }
    harness->faulty = harness->reversed || harness->moved | harness->shorted | harness->low | harness->high;
}

static Pins reverse(const Harness *harness, Pins pins, bool four_wires) {
    const int lowest = four_wires ? 4 : 0;
    unsigned reversed = pins & ~(four_wires ? (unsigned)PIN_DB_HIGH : (unsigned)PIN_DB);
    if (!harness->reversed)
        return pins;
    for (int bit = lowest; bit < 8; bit++)
        reversed |= ((unsigned)pins >> bit & 1U) << (7 + lowest - bit);
    return (Pins)reversed;
}

static Pins hold(const Harness *harness, Pins pins) {
    const Pins held = (pins & (Pins)~harness->low) | harness->high;
    pins = held;
    for (Line line = 0; line < LINE_COUNT && harness->shorted & ~held && harness->shorted & held; line++)
        if (harness->bridged[line] & ~held)
            pins &= (Pins)~line_pin(line);
    return pins | harness->high;
}

Pins harness_carry(const Harness *harness, Pins pins, bool four_wires) {
    pins = reverse(harness, pins, four_wires);
    Pins crossed = pins & (Pins)~harness->moved;
    for (Line line = 0; line < LINE_COUNT && pins & harness->moved; line++)
        if (pins & line_pin(harness->sources[line]))
            crossed |= line_pin(line);
    return hold(harness, crossed);
}

Pins harness_uncross(const Harness *harness, Pins pins, bool four_wires) {
    Pins straight = pins & PIN_E2;
    for (Line line = 0; line < LINE_COUNT; line++)
        if (pins & line_pin(line))
            straight |= line_pin(harness->sources[line]);
    return reverse(harness, straight, four_wires);
}

uint8_t harness_answer(const Harness *harness, uint8_t db, bool four_wires) {
    return (uint8_t)harness_uncross(harness, hold(harness, db | PIN_RW | PIN_E1), four_wires);
}

Pins harness_crossed(const Harness *harness, bool four_wires) {
    Pins crossed = 0;
    for (Line line = 0; line < LINE_COUNT; line++)
        if (harness_uncross(harness, line_pin(line), four_wires) != line_pin(line))
            crossed |= line_pin(line);
    return crossed;
}

size_t harness_faults(const Harness *harness, Wire faults[HARNESS_MOST_FAULTS]) {
    Harness made = harness_sound();
    size_t count = 0;
    if (harness->reversed)
        faults[count++] = (Wire){.action = WIRE_REVERSE};
    for (Line line = 0; line < LINE_COUNT; line++) {
        const Line holder = destination(&made, harness->sources[line]);
        if (holder != line)
            faults[count++] = (Wire){WIRE_SWAP, line, holder};
        swap_sources(&made, line, holder);
    }
    for (Line line = 0; line < LINE_COUNT; line++) {
        Line next = line + 1;
        while (next < LINE_COUNT && !(harness->bridged[line] & line_pin(next)))
            next++;
        if (next < LINE_COUNT)
            faults[count++] = (Wire){WIRE_BRIDGE, line, next};
        if ((harness->low | harness->high) & line_pin(line))
            faults[count++] = (Wire){harness->low & line_pin(line) ? WIRE_LOW : WIRE_HIGH, line, line};
    }
    return count;
}

Label wire_command(Wire wire) {
    const Label action = word_at("low|high|ok|swap|bridge|reverse|ok|hide|show", (int)wire.action);
    if (is_stuck(wire) || wire.action == WIRE_MEND)
        return label_printf("wire %s %s", word_at(LINE_NAMES, (int)wire.line).s, action.s);
    if (wire.action != WIRE_SWAP && wire.action != WIRE_BRIDGE)
        return label_printf("wire %s", action.s);
    return label_printf("wire %s %s %s", action.s, word_at(LINE_NAMES, (int)MIN(wire.line, wire.other)).s,
                        word_at(LINE_NAMES, (int)MAX(wire.line, wire.other)).s);
}

static Label fault_label(Wire wire, bool four_wires) {
    if (wire.action == WIRE_REVERSE)
        return label_printf("D%d-D7 are in reverse order", four_wires ? 4 : 0);
    if (is_stuck(wire))
        return label_printf("%s is stuck %s", line_label(wire.line).s,
                            wire.action == WIRE_LOW ? "low" : "high");
    return label_printf("%s and %s are %s", line_label(wire.line).s, line_label(wire.other).s,
                        wire.action == WIRE_SWAP ? "crossed" : "bridged");
}

void harness_describe(const Harness *harness, bool four_wires, Buffer *text) {
    Wire faults[HARNESS_MOST_FAULTS];
    const size_t count = harness_faults(harness, faults);
    bool halves_exchanged = count == 4;
    for (Line line = LINE_D0; line < LINE_D4; line++)
        halves_exchanged &= harness->sources[line] == line + 4;
    if (halves_exchanged)
        buffer_printf(text, "D0-D3 and D4-D7 are exchanged");
    for (size_t i = 0; i < count && !halves_exchanged; i++)
        buffer_printf(text, "%s%s",
                      !i              ? ""
                      : i + 1 < count ? ", "
                                      : ", and ",
                      fault_label(faults[i], four_wires).s);
}
