#include "part/wired.h"

static void write_byte(void *chip, uint8_t byte, bool opens) {
    const Plug *plug = chip;
    plug->part->kind->write(plug->part->state, *plug->ns, byte, opens);
}

static uint8_t read_byte(void *chip, bool opens) {
    const Plug *plug = chip;
    return plug->part->kind->read(plug->part->state, *plug->ns, opens);
}

void wired_start(WiredParts *wired, const PartSet *parts, Runner *runner, Bus *bus) {
    part_set_copy(&wired->set, parts);
    wired->runner = runner;
    for (size_t i = 0; i < parts->count; i++) {
        wired->plugs[i] = (Plug){&wired->set.parts[i], &wired->ns};
        if (parts->parts[i].address)
            bus->devices[bus->device_count++] =
                (BusDevice){parts->parts[i].address, &wired->plugs[i], write_byte, read_byte};
    }
    wired_update(wired, 0);
}

void wired_follow(WiredParts *wired, uint64_t ns, int port) {
    wired->ns = MAX(wired->ns, ns);
    if (!wired->set.pins[port])
        return;
    const PortDrive now = RUNNER(wired->runner, drive, port), before = wired->seen[port];
    wired->seen[port] = now;
    if (((now.outputs ^ before.outputs) | (now.levels ^ before.levels)) & wired->set.pins[port])
        wired_update(wired, ns);
}

/* Where parts share a pin, one that pulls it low wins. */
void wired_update(WiredParts *wired, uint64_t ns) {
    const Part *const parts = wired->set.parts, *const end = parts + wired->set.count;
    uint8_t low[PORTS] = {0}, high[PORTS] = {0};
    uint64_t next_ns = PART_IDLE;
    wired->ns = MAX(wired->ns, ns);
    for (const Part *part = parts; part < end; part++) {
        Contacts contacts = {.ns = wired->ns, .next_ns = PART_IDLE};
        for (int i = 0; i < part->pin_count; i++)
            contacts.mcu[i] = drive_of_pin(wired->seen[part->pins[i] / 8], part->pins[i]);
        if (part->kind->update)
            part->kind->update(part->state, &contacts);
        for (int i = 0; i < part->pin_count; i++)
            if (contacts.part[i] != DRIVE_OPEN)
                pin_set(contacts.part[i] == DRIVE_LOW ? low : high, part->pins[i], true);
        next_ns = MIN(next_ns, contacts.next_ns);
    }
    for (const Part *part = parts; part < end; part++)
        for (const int *pin = part->pins; pin < part->pins + part->pin_count; pin++)
            RUNNER(wired->runner, input, *pin,
                   pin_is_set(low, *pin)    ? 0
                   : pin_is_set(high, *pin) ? SUPPLY_MV
                                            : PIN_OPEN);
    RUNNER(wired->runner, set_alarm, next_ns);
}
