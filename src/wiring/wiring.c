#include "wiring/wiring.h"

#include "base/words.h"
#include "tape/program.h"

#define SHELL_CHARACTERS " ()[]*?$&;<>|#"

Wiring wiring_empty(void) {
    Wiring wiring = {.light_when_low = false};
    for (Role role = 0; role < ROLE_COUNT; role++)
        wiring.slots[role] = NO_SLOT;
    return wiring;
}

Wiring wiring_of_backpack(const Backpack *backpack) {
    Wiring wiring = wiring_empty();
    wiring.slots[ROLE_RS] = backpack->rs;
    wiring.slots[ROLE_RW] = backpack->rw == NO_BIT ? NO_SLOT : backpack->rw;
    wiring.slots[ROLE_E] = backpack->e;
    for (int i = 0; i < 4; i++) {
        wiring.slots[ROLE_D0 + i] = backpack->kind == ADAPTER_NATIVE ? i : NO_SLOT;
        wiring.slots[ROLE_D4 + i] = backpack->data[i];
    }
    wiring.slots[ROLE_LIGHT] = backpack->light == NO_BIT || backpack->is_rgb ? NO_SLOT : backpack->light;
    wiring.light_when_low = backpack->light_when_low;
    return wiring;
}

static uint8_t port_bit(const Wiring *wiring, Role role) {
    return (uint8_t)(wiring_has(wiring, role) ? MIN(wiring->slots[role], NO_BIT) : NO_BIT);
}

Backpack wiring_as_backpack(const Wiring *wiring, AdapterKind kind) {
    Backpack backpack = {.kind = kind,
                         .rs = port_bit(wiring, ROLE_RS),
                         .rw = port_bit(wiring, ROLE_RW),
                         .e = port_bit(wiring, ROLE_E),
                         .light = port_bit(wiring, ROLE_LIGHT),
                         .light_when_low = wiring->light_when_low};
    for (int i = 0; i < 4; i++)
        backpack.data[i] = port_bit(wiring, (Role)(ROLE_D4 + i));
    return backpack;
}

bool wiring_has(const Wiring *wiring, Role role) {
    return wiring->slots[role] != NO_SLOT;
}

static int count_roles(const Wiring *wiring, Role first) {
    int count = 0;
    for (Role role = first; role < first + 4; role++)
        count += wiring_has(wiring, role);
    return count;
}

bool wiring_is_complete(const Wiring *wiring) {
    return wiring_has(wiring, ROLE_RS) && wiring_has(wiring, ROLE_E) && count_roles(wiring, ROLE_D4) == 4;
}

bool wiring_has_low_lines(const Wiring *wiring) {
    return count_roles(wiring, ROLE_D0) > 0;
}

uint64_t wiring_mask(const Wiring *wiring) {
    uint64_t mask = 0;
    for (Role role = 0; role < ROLE_COUNT; role++)
        mask |= slot_bit(wiring->slots[role]);
    return mask & ~slot_bit(SLOT_LOW);
}

Label role_label(Role role) {
    return word_at("RS|R/W|E|E2|D0|D1|D2|D3|D4|D5|D6|D7|the backlight|SCL|SDA|SER|SCK|the latch", (int)role);
}

void pin_map_make(PinMap *map, const Wiring *wiring) {
    static const uint16_t pins[] = {PIN_RS, PIN_RW, PIN_E1, PIN_E2, 1, 2, 4, 8, 16, 32, 64, 128, EDGE_DARK};
    *map = (PinMap){0};
    for (Role role = 0; role <= ROLE_LIGHT; role++) {
        const int slot = wiring->slots[role];
        if (slot == NO_SLOT) {
            map->idle |= pins[role] & PIN_DB;
            continue;
        }
        if (slot == SLOT_LOW)
            continue;
        if (role == ROLE_LIGHT && !wiring->light_when_low)
            map->idle |= EDGE_DARK;
        map->bytes = MAX(map->bytes, slot / 8 + 1);
        for (unsigned value = 0; value < 256; value++)
            map->by_byte[slot / 8][value] |= value >> slot % 8 & 1 ? pins[role] : 0;
    }
}

Label wiring_channel_name(int slot, const Waves *waves) {
    Label name = slot == SLOT_LOW ? label_printf("gnd") : label_printf("P%d", slot);
    for (size_t i = 0; waves && i < waves_count(waves); i++)
        if (waves_channel(waves, i)->slot == slot)
            name = waves_label(waves, i);
    return strpbrk(name.s, SHELL_CHARACTERS) ? label_printf("'%s'", name.s) : name;
}

/* The vector whose bits from 0 up are the data lines, as data= takes it; empty if there is none. */
static Label bus_name(const Wiring *wiring, const Waves *waves) {
    const Role first = wiring_has_low_lines(wiring) ? ROLE_D0 : ROLE_D4;
    Label name = {""};
    for (Role role = first; role < MODULE_ROLES && waves; role++) {
        Label bit = wiring_channel_name(wiring->slots[role], waves);
        char *bracket = strrchr(bit.s, '[');
        if (!wiring_has(wiring, role) || !bracket ||
            strcmp(bracket, label_printf("[%u]'", role - first).s) != 0)
            return (Label){""};
        *bracket = '\0';
        if (role > first && strcmp(name.s, bit.s + 1) != 0)
            return (Label){""};
        name = label_printf("%s", bit.s + 1);
    }
    /* With four lines, the vector must have no more. */
    for (size_t i = 0; first == ROLE_D4 && name.s[0] && i + 1 < waves_count(waves); i++)
        if (waves_channel(waves, i)->slot == wiring->slots[ROLE_D7] && waves_channel(waves, i + 1)->position)
            return (Label){""};
    return strpbrk(name.s, SHELL_CHARACTERS) ? label_printf("'%s'", name.s) : name;
}

void wiring_describe(const Wiring *wiring, const Waves *waves, Buffer *text) {
    const size_t start = text->length;
    const Label bus = bus_name(wiring, waves);
    for (Role role = 0; role < ROLE_COUNT; role++) {
        const bool in_bus = bus.s[0] && role_is_data(role);
        if (in_bus ? role == ROLE_D4 : wiring_has(wiring, role))
            buffer_printf(text, "%s%s=%s", text->length > start ? "," : "",
                          in_bus ? "data" : word_at(ROLE_NAMES, (int)role).s,
                          in_bus ? bus.s : wiring_channel_name(wiring->slots[role], waves).s);
    }
}

Probes wiring_probes(const Wiring *wiring, const Waves *waves) {
    Probes probes = {.of_backpack = !waves};
    for (Line line = 0; line < LINE_COUNT; line++) {
        const Role role = line < LINE_D0 ? (Role)line : ROLE_D0 + (line - LINE_D0);
        const Label name =
            wiring_has(wiring, role) ? wiring_channel_name(wiring->slots[role], waves) : (Label){""};
        /* A list with a name cut short would be of no use. */
        if (strlen(name.s) >= sizeof probes.names[line])
            return (Probes){.of_backpack = false};
        memcpy(probes.names[line], name.s, strlen(name.s));
    }
    return probes;
}

void wiring_list_channels(const Waves *waves, Buffer *text) {
    enum { MOST = 32 };
    for (size_t i = 0; i < MIN(waves_count(waves), MOST); i++)
        buffer_printf(text, "%s%.40s", i ? ", " : "", waves_label(waves, i).s);
    if (waves_count(waves) > MOST)
        buffer_printf(text, " and %zu more", waves_count(waves) - MOST);
    if (!waves_count(waves))
        buffer_printf(text, "none");
}
