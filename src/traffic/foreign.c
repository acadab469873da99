#include "traffic/foreign.h"

enum { FEWEST_TRANSACTIONS = 4, MOST_TRANSACTIONS = 1 << 20 };

void transactions_add(Transactions *seen, uint8_t byte, bool opens) {
    if (seen->pairs == MOST_TRANSACTIONS)
        return;
    seen->length = opens ? 1 : MIN(seen->length + 1, 4);
    seen->first = opens ? byte : seen->first;
    seen->longer += seen->length == 3;
    if (seen->length != 2)
        return;
    seen->pairs++;
    seen->controls += seen->first && seen->first % 0x40 == 0;
    seen->sets_function |= seen->first % 0x80 == 0 && byte >> 5 == 1;
    if (seen->first < COUNT_OF(seen->starts))
        seen->starts[seen->first]++;
}

static uint32_t starting_with(const Transactions *seen, unsigned from, unsigned to) {
    uint32_t count = 0;
    while (from <= to)
        count += seen->starts[from++];
    return count;
}

/* A PCF8574's driver may open each transaction with a small byte too, to set RS before E rises. But it needs
 * a third byte to lower E again, and it never writes to a direction register. */
static bool writes_registers(const Transactions *seen, unsigned direction, unsigned output,
                             unsigned last_output, unsigned last) {
    const uint32_t outputs = starting_with(seen, output, last_output);
    const bool sets_up = seen->starts[direction] && seen->starts[direction] < outputs;
    return starting_with(seen, 0, last) == seen->pairs && outputs >= FEWEST_TRANSACTIONS &&
           3 * outputs > seen->pairs && (!seen->longer || (sets_up && !seen->starts[output - 1]));
}

const Foreign *transactions_foreign(const Transactions *seen) {
    static const Foreign mcp23008 = {"an MCP23008", "the number of a register, mostly 09 or 0A",
                                     ADAPTER_MCP23008},
                         mcp23017 = {"an MCP23017", "the number of a register, mostly 12 to 15",
                                     ADAPTER_MCP23017},
                         pca9554 = {"a PCA9554", "the number of a register, mostly 01", ADAPTER_KINDS},
                         native = {"a controller with I2C of its own, such as an AiP31068 or an ST7032",
                                   "a control byte: 00, 40, 80 or C0", ADAPTER_NATIVE};
    if (seen->pairs < FEWEST_TRANSACTIONS)
        return NULL;
    if (seen->controls && seen->controls + seen->starts[0] == seen->pairs && seen->sets_function &&
        2 * seen->longer < seen->pairs)
        return &native;
    return writes_registers(seen, 0x00, 0x09, 0x0A, 0x0A)   ? &mcp23008
           : writes_registers(seen, 0x00, 0x12, 0x15, 0x15) ? &mcp23017
           : writes_registers(seen, 0x03, 0x01, 0x01, 0x03) ? &pca9554
                                                            : NULL;
}

void foreign_describe(const Foreign *foreign, Buffer *text) {
    buffer_printf(
        text,
        "the I2C traffic is for %s: each transaction begins with %s. A PCF8574 puts that byte on its pins "
        "too.\nRead the marking on the backpack's chip. If it is a PCF8574, use a driver for that.",
        foreign->chip, foreign->habit);
}
