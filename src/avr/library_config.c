/* What a program has told its display library: the module's size, and its pins.
 *
 * LiquidCrystal and its kin keep these in members whose names they share. So the object is found in the
 * debugging information, and read from RAM. */
#include "avr/state.h"

#include "base/words.h"

#include <dwarf.h>
#include <elfutils/libdw.h>

enum { MOST_DEPTH = 4, MOST_TYPES = 20000, LOOKUP_COST = 50, EIGHT_BIT_MODE = 0x10, LINE_2 = 0x40 };

typedef enum {
    MEMBER_LINES,
    MEMBER_ROWS,
    MEMBER_COLUMNS,
    MEMBER_OFFSETS,
    MEMBER_RS,
    MEMBER_RW,
    MEMBER_E,
    MEMBER_DATA,
    MEMBER_FUNCTION,
    MEMBER_ADDRESS,
    MEMBER_COUNT
} Member;
static const char *const member_names[MEMBER_COUNT] = {
    "_numlines|_lines", "_rows",       "_cols",      "_row_offsets",     "_rs_pin",
    "_rw_pin",          "_enable_pin", "_data_pins", "_displayfunction", "_addr|_i2cAddr"};

/* Where each member is, or 0. */
typedef struct {
    uint32_t addresses[MEMBER_COUNT];
} Object;

typedef struct {
    const Mcu *mcu;
    int types_left; /* so that a damaged file cannot keep it going */
    size_t count;
    Object displays[MOST_DISPLAYS];
} Walk;

/* A class with virtual functions is described in full only where they are defined. */
static void find_definition(Dwarf_Die *type) {
    Dwarf *dwarf = dwarf_cu_getdwarf(type->cu);
    const char *name = dwarf_diename(type);
    Dwarf_Die unit, child;
    for (Dwarf_CU *cursor = NULL;
         name && dwarf_get_units(dwarf, cursor, &cursor, NULL, NULL, &unit, NULL) == 0 && unit.addr;)
        for (bool more = dwarf_child(&unit, &child) == 0; more; more = dwarf_siblingof(&child, &child) == 0)
            if (dwarf_tag(&child) == dwarf_tag(type) && !dwarf_hasattr(&child, DW_AT_declaration) &&
                dwarf_diename(&child) && strcmp(dwarf_diename(&child), name) == 0) {
                *type = child;
                return;
            }
}

static bool type_of(Walk *walk, Dwarf_Die *die, Dwarf_Die *type) {
    Dwarf_Attribute attribute;
    if (!dwarf_formref_die(dwarf_attr_integrate(die, DW_AT_type, &attribute), type) ||
        dwarf_peel_type(type, type) != 0)
        return false;
    if (dwarf_hasattr(type, DW_AT_declaration) && (walk->types_left -= LOOKUP_COST) > 0)
        find_definition(type);
    return true;
}

/* A variable's address, or a member's offset. */
static bool location_of(Dwarf_Die *die, unsigned name, uint32_t *location) {
    Dwarf_Attribute attribute;
    Dwarf_Op *steps;
    size_t count;
    if (!dwarf_attr(die, name, &attribute) || dwarf_getlocation(&attribute, &steps, &count) != 0 ||
        count != 1 || (steps->atom != DW_OP_addr && steps->atom != DW_OP_plus_uconst))
        return false;
    *location = (uint32_t)(steps->number % RAM_BASE);
    return true;
}

static uint8_t member_value(const Mcu *mcu, const Object *object, Member member, unsigned index) {
    return object->addresses[member] ? mcu_peek(mcu, object->addresses[member] + index) : 0;
}

static void visit(Walk *walk, Dwarf_Die *type, uint32_t address, int depth);

static void visit_members(Walk *walk, Dwarf_Die *type, uint32_t address, int depth, Object *object) {
    Dwarf_Die child, child_type;
    for (bool more = dwarf_child(type, &child) == 0; more && walk->types_left-- > 0;
         more = dwarf_siblingof(&child, &child) == 0) {
        const int tag = dwarf_tag(&child);
        const char *name = dwarf_diename(&child);
        uint32_t offset;
        if ((tag != DW_TAG_member && tag != DW_TAG_inheritance) ||
            !location_of(&child, DW_AT_data_member_location, &offset) || !type_of(walk, &child, &child_type))
            continue;
        for (Member member = 0; name && member < MEMBER_COUNT; member++)
            if (word_index(name, strlen(name), member_names[member]) >= 0)
                object->addresses[member] = address + offset;
        if (tag == DW_TAG_inheritance && depth < 2 * MOST_DEPTH)
            visit_members(walk, &child_type, address + offset, depth + 1, object);
        else
            visit(walk, &child_type, address + offset, depth + 1);
    }
}

/* The display may be a variable, a member of one, or behind a pointer. */
static void visit(Walk *walk, Dwarf_Die *type, uint32_t address, int depth) {
    const int tag = dwarf_tag(type);
    Object object = {{0}};
    Dwarf_Die target;
    if (!address || depth > MOST_DEPTH)
        return;
    if ((tag == DW_TAG_pointer_type || tag == DW_TAG_reference_type) && type_of(walk, type, &target))
        visit(walk, &target, mcu_peek(walk->mcu, address) | (uint32_t)mcu_peek(walk->mcu, address + 1) << 8,
              depth + 1);
    if (tag != DW_TAG_class_type && tag != DW_TAG_structure_type)
        return;
    visit_members(walk, type, address, depth, &object);
    bool is_new = walk->count < MOST_DISPLAYS && object.addresses[MEMBER_FUNCTION] &&
                  (member_value(walk->mcu, &object, MEMBER_LINES, 0) ||
                   member_value(walk->mcu, &object, MEMBER_ROWS, 0));
    for (size_t i = 0; i < walk->count; i++)
        is_new &= walk->displays[i].addresses[MEMBER_FUNCTION] != object.addresses[MEMBER_FUNCTION];
    if (is_new)
        walk->displays[walk->count++] = object;
}

static void visit_variables(Walk *walk, Dwarf_Die *scope, int depth) {
    Dwarf_Die child, type;
    for (bool more = dwarf_child(scope, &child) == 0; more; more = dwarf_siblingof(&child, &child) == 0) {
        uint32_t address;
        if (dwarf_tag(&child) == DW_TAG_variable && location_of(&child, DW_AT_location, &address) &&
            type_of(walk, &child, &type))
            visit(walk, &type, address, 0);
        else if (dwarf_tag(&child) == DW_TAG_namespace && depth < MOST_DEPTH)
            visit_variables(walk, &child, depth + 1);
    }
}

/* With no names to go by, Arduino's own library is still told by its count of rows, and then where they
 * start. */
static bool find_row_offsets(const AvrDevice *device, const Mcu *mcu, Object *object) {
    for (uint32_t at = device->model->family->ram_start; at + 4 <= device->model->ram_end; at++) {
        const unsigned rows = mcu_peek(mcu, at), columns = mcu_peek(mcu, at + 3);
        if (rows >= 1 && rows <= 4 && !mcu_peek(mcu, at + 1) && mcu_peek(mcu, at + 2) == LINE_2 &&
            columns >= 8 && columns <= 40 && mcu_peek(mcu, at + 4) == LINE_2 + columns) {
            *object = (Object){{[MEMBER_LINES] = at, [MEMBER_OFFSETS] = at + 1}};
            return true;
        }
    }
    return false;
}

static int read_pin(const AvrDevice *device, const Mcu *mcu, const Object *object, Member member,
                    unsigned index, LibraryConfig *config) {
    const uint8_t number = member_value(mcu, object, member, index);
    if (!config->missing_pin && pinout_lacks(device->pinout, number))
        config->missing_pin = number;
    return object->addresses[member] ? pin_at(device->pinout->digital, number) : NO_PIN;
}

static void read_pins(const AvrDevice *device, const Mcu *mcu, const Object *object, LibraryConfig *config) {
    const Role first = member_value(mcu, object, MEMBER_FUNCTION, 0) & EIGHT_BIT_MODE ? ROLE_D0 : ROLE_D4;
    config->pins[ROLE_RS] = read_pin(device, mcu, object, MEMBER_RS, 0, config);
    config->pins[ROLE_RW] = read_pin(device, mcu, object, MEMBER_RW, 0, config);
    const int enable = read_pin(device, mcu, object, MEMBER_E, 0, config);
    bool are_known = config->pins[ROLE_RS] != NO_PIN;
    for (Role role = first; role < MODULE_ROLES; role++)
        are_known &=
            (config->pins[role] = read_pin(device, mcu, object, MEMBER_DATA, role - first, config)) != NO_PIN;
    config->pins[ROLE_E] = are_known ? enable : NO_PIN;
}

static LibraryConfig read_config(const AvrDevice *device, const Mcu *mcu, const Object *object) {
    LibraryConfig config = {
        object->addresses[MEMBER_COLUMNS] ? member_value(mcu, object, MEMBER_COLUMNS, 0)
                                          : member_value(mcu, object, MEMBER_OFFSETS, 2),
        MAX(member_value(mcu, object, MEMBER_LINES, 0), member_value(mcu, object, MEMBER_ROWS, 0)),
        object->addresses[MEMBER_ADDRESS] && member_value(mcu, object, MEMBER_ROWS, 0),
        .address = member_value(mcu, object, MEMBER_ADDRESS, 0)};
    for (Role role = 0; role < MODULE_ROLES; role++)
        config.pins[role] = NO_PIN;
    /* Adafruit's library has these members for the bits of its backpack as well. */
    if (!(object->addresses[MEMBER_ADDRESS] && mcu_uses_twi(mcu)))
        read_pins(device, mcu, object, &config);
    return config;
}

size_t library_config_read(const AvrDevice *device, const Mcu *mcu, LibraryConfig displays[MOST_DISPLAYS]) {
    Dwarf *dwarf = device->image.elf ? dwarf_begin_elf(device->image.elf, DWARF_C_READ, NULL) : NULL;
    Walk walk = {.mcu = mcu, .types_left = MOST_TYPES};
    Dwarf_Die unit;
    for (Dwarf_CU *cursor = NULL;
         dwarf && dwarf_get_units(dwarf, cursor, &cursor, NULL, NULL, &unit, NULL) == 0 && unit.addr;)
        visit_variables(&walk, &unit, 0);
    dwarf_end(dwarf);
    if (!walk.count)
        walk.count = find_row_offsets(device, mcu, walk.displays);
    for (size_t i = 0; i < MAX(walk.count, 1); i++)
        displays[i] = read_config(device, mcu, &walk.displays[i]);
    return walk.count;
}
