/* The wires around a board: their pull-ups, the parts on them, and the devices that answer on I2C. */
#ifndef LCDSIM_FIRMWARE_BREADBOARD_H
#define LCDSIM_FIRMWARE_BREADBOARD_H

#include "adapter/serial.h"
#include "part/wired.h"
#include "runner/target.h"

typedef struct {
    void *context;
    /* `lines` has changed, in the pins `flipped` of one port. */
    void (*changed)(void *context, uint64_t ns, int port, uint8_t flipped);
    /* What a port's inputs read, given what they would with no module. */
    uint8_t (*answer)(void *context, int port, uint8_t levels);
    uint8_t (*probe)(void *context); /* the module's data lines, for a backpack that is read */
    /* An I2C address has gone out. Where the bus has no device there, it may return one that stands in. */
    const BusDevice *(*called)(void *context, unsigned address, bool is_answered);
    void (*sent)(void *context, uint8_t byte);
    /* Before `changed`, whether or not a line changes. May be NULL. */
    void (*touched)(void *context, int port);
    void (*samples)(void *context, int input, int32_t mv); /* as in RunHooks; may be NULL */
} BreadboardHooks;

typedef struct {
    Runner *runner;
    BreadboardHooks hooks;
    uint8_t lines[PORTS];
    /* A pin that has been an output is taken to have a pull-up, unless it is `unpulled`. One that
     * `needs_drive` is low whenever it is no output. */
    uint8_t pulled_up[PORTS], unpulled[PORTS], needs_drive[PORTS];
    uint8_t outputs[PORTS], ever_output[PORTS],
        ever_high[PORTS]; /* these are kept only with `shows_intent` */
    /* For the owner to set: `lines` is to show what the program writes, even to a pin that is not its own. */
    bool shows_intent;
    uint8_t
        miswritten[PORTS]; /* for the owner too: inputs that an earlier run wrote as if they were outputs */
    uint8_t written[PORTS], written_as_input[PORTS], written_last[PORTS], bus_levels[PORTS];
    int scl, sda;
    bool is_bit_banged; /* or else the target is there only while the board's own I2C is on */
    I2c i2c;
    uint64_t scl_fall_ns, scl_period_ns; /* of the latest clock */
    bool holds_sda;
    uint8_t reply;
    Bus bus;
    const BusDevice *stand_in; /* for this transaction, or NULL */
    WiredParts parts;
} Breadboard;

/* Starts from reset, with the bus on the board's I2C pins. The
 * parts are added to the devices of `bus`, which is NULL if there is no backpack. What it had is freed. */
void breadboard_start(Breadboard *breadboard, const Device *device, const PartSet *parts, const Bus *bus,
                      const BreadboardHooks *hooks);
void breadboard_free(Breadboard *breadboard);
void breadboard_bit_bang(Breadboard *breadboard, int scl, int sda);

#endif
