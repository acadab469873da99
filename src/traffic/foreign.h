/* Telling that I2C writes which a PCF8574 got were meant for a chip with registers or control bytes. */
#ifndef LCDSIM_TRAFFIC_FOREIGN_H
#define LCDSIM_TRAFFIC_FOREIGN_H

#include "adapter/adapter.h"

/* What the transactions to one address have looked like. Start with all zero. */
typedef struct {
    uint8_t first;       /* of the transaction that is under way */
    uint32_t length;     /* of that transaction so far */
    uint32_t pairs;      /* transactions of two bytes or more */
    uint32_t longer;     /* of those, the ones with more */
    uint32_t starts[32]; /* how many began with each of 00-1F */
    uint32_t controls;   /* and with 40, 80 or C0 */
    bool sets_function;  /* 00 or 80 was followed by a function set */
} Transactions;

void transactions_add(Transactions *seen, uint8_t byte, bool opens);

typedef struct {
    const char *chip;  /* "an MCP23008" */
    const char *habit; /* how its transactions begin */
    AdapterKind kind;  /* ADAPTER_KINDS for one that is not modelled */
} Foreign;

/* NULL unless nearly all of them are in the form of one such chip's. */
const Foreign *transactions_foreign(const Transactions *seen);
/* Adds what a PCF8574 makes of them, a newline, and the cure. */
void foreign_describe(const Foreign *foreign, Buffer *text);

#endif
