#include "symbols/delays.h"

#include <dwarf.h>

/* An AVR's double has four bytes. 0 if the value is no constant. */
static float constant_of(Dwarf_Die *die) {
    Dwarf_Attribute attribute;
    Dwarf_Block block = {0, NULL};
    Dwarf_Addr base, start, end;
    Dwarf_Op *steps;
    size_t count;
    float value = 0;
    if (dwarf_attr(die, DW_AT_const_value, &attribute))
        dwarf_formblock(&attribute, &block);
    else if (dwarf_attr(die, DW_AT_location, &attribute) &&
             dwarf_getlocations(&attribute, 0, &base, &start, &end, &steps, &count) > 0 && count == 1 &&
             steps->atom == DW_OP_implicit_value)
        dwarf_getlocation_implicit_value(&attribute, steps, &block);
    if (block.data && block.length == sizeof value) {
        const uint32_t bits = block.data[0] | (uint32_t)block.data[1] << 8 | (uint32_t)block.data[2] << 16 |
                              (uint32_t)block.data[3] << 24;
        memcpy(&value, &bits, sizeof value);
    }
    return value;
}

static bool find_child(Dwarf_Die parent, const char *name, Dwarf_Die *child) {
    bool more = dwarf_child(&parent, child) == 0;
    while (more && !(dwarf_diename(child) && strcmp(dwarf_diename(child), name) == 0))
        more = dwarf_siblingof(child, child) == 0;
    return more;
}

/* avr-libc's version that has __ticks_dc keeps the count of cycles in __tmp. Its others count loops there. */
static uint32_t khz_of(const Scope *scope) {
    const Scope *call = scope_function(scope);
    const bool is_ms = scope->function && strcmp(scope->function, "_delay_ms") == 0;
    Dwarf_Die time, cycles;
    if (!call || !(is_ms || (scope->function && strcmp(scope->function, "_delay_us") == 0)) ||
        !find_child(scope->die, "__ticks_dc", &cycles) || !find_child(scope->die, "__tmp", &cycles) ||
        !find_child(call->die, is_ms ? "__ms" : "__us", &time) || !(constant_of(&time) > 0))
        return 0;
    const double khz = (double)constant_of(&cycles) / (double)constant_of(&time) * (is_ms ? 1 : 1000);
    return khz >= 1 && khz <= 32000 ? (uint32_t)(khz + 0.5) : 0;
}

size_t delays_find_clocks(const CodeMap *map, uint32_t *khz, size_t most) {
    size_t count = 0;
    for (const Scope *scope = map->scopes; scope && count < most; scope = scope->next) {
        bool is_new = (khz[count] = khz_of(scope)) != 0;
        for (size_t i = 0; i < count; i++)
            is_new &= khz[i] != khz[count];
        count += is_new;
    }
    return count;
}
