/* Which bit of a sample is which pin. The samples are an analyser's channels, or an expander's port. */
#ifndef LCDSIM_WIRING_WIRING_H
#define LCDSIM_WIRING_WIRING_H

#include "adapter/bus.h"
#include "check/probes.h"
#include "wiring/waves.h"

typedef enum {
    ROLE_RS,
    ROLE_RW,
    ROLE_E,
    ROLE_E2,
    ROLE_D0,
    ROLE_D3 = ROLE_D0 + 3,
    ROLE_D4,
    ROLE_D7 = ROLE_D0 + 7,
    MODULE_ROLES, /* how many are the module's own lines, which come first */
    ROLE_LIGHT = MODULE_ROLES,
    ROLE_SCL,
    ROLE_SDA,
    ROLE_SER, /* a shift register's data, clock and latch */
    ROLE_SCK,
    ROLE_LATCH,
    ROLE_COUNT
} Role;
#define ROLE_NAMES "rs|rw|e|e2|d0|d1|d2|d3|d4|d5|d6|d7|bl|scl|sda|ser|sck|latch"

/* D0 to D7 are numbered in a row, so that a bit's role is ROLE_D0 plus its number. */
static inline bool role_is_data(Role role) {
    return role >= ROLE_D0 && role <= ROLE_D7;
}

/* A line of I2C or of a shift register, and not one that reaches the module. */
static inline bool role_is_serial(Role role) {
    return role == ROLE_SCL || role == ROLE_SDA || role == ROLE_SER || role == ROLE_SCK || role == ROLE_LATCH;
}

typedef struct {
    int slots[ROLE_COUNT]; /* or NO_SLOT */
    bool light_when_low;
} Wiring;

static inline uint64_t slot_bit(int slot) {
    return slot == NO_SLOT ? 0 : UINT64_C(1) << slot;
}

Wiring wiring_empty(void);
Wiring wiring_of_backpack(const Backpack *backpack);
Backpack wiring_as_backpack(const Wiring *wiring, AdapterKind kind);
bool wiring_has(const Wiring *wiring, Role role);
/* Whether it has RS, E and DB4-7. */
bool wiring_is_complete(const Wiring *wiring);
bool wiring_has_low_lines(const Wiring *wiring);
/* The slots of its channels. */
uint64_t wiring_mask(const Wiring *wiring);
/* As the datasheets write it: "R/W", "D4". */
Label role_label(Role role);

/* A wiring made quick to apply. R/W is low if it has no slot, and DB0-3 float high. */
typedef struct {
    int bytes;
    uint16_t idle, by_byte[8][256];
} PinMap;

void pin_map_make(PinMap *map, const Wiring *wiring);

/* The pins, with EDGE_DARK for the backlight. */
static inline unsigned pin_map_apply(const PinMap *map, uint64_t levels) {
    unsigned pins = map->idle ^ map->by_byte[0][levels & 0xFF];
    for (int byte = 1; byte < map->bytes; byte++)
        pins ^= map->by_byte[byte][levels >> 8 * byte & 0xFF];
    return pins;
}

/* The channel or port bit in a slot, as --pins takes it, and as a shell would leave it whole. */
Label wiring_channel_name(int slot, const Waves *waves);
/* Adds "rs=D3,e=D0,...". With no `waves`, the slots are an expander's bits. */
void wiring_describe(const Wiring *wiring, const Waves *waves, Buffer *text);
Probes wiring_probes(const Wiring *wiring, const Waves *waves);
void wiring_list_channels(const Waves *waves, Buffer *text);

#endif
