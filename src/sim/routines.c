/* The operations that a driver would have a routine for: each is several transfers, worked out as it runs. */
#include "sim/host.h"

bool host_goto(Machine *machine, Tick *tick) {
    const Module *module = &machine->board.hardware.module;
    Host *host = &machine->host;
    Position position;
    OP_DATA(&tick->op, position);
    /* A smaller module may have been typed in since the script was read. */
    position = (Position){MIN(position.row, module->rows - 1), MIN(position.column, module->columns - 1)};
    host->select = 1U << module_spot(module, position).unit;
    host->selected = false;
    machine->checker.intent = (Intent){.paced = !host->manual, .deliberate = true};
    return host_transfer(machine, tick, 0x80U | module_address(module, position), host->select, host->bus);
}

bool host_glyph(Machine *machine, Tick *tick) {
    Cursor *cursor = &machine->cursors[tick->track];
    const Host *host = &machine->host;
    const Op *op = &tick->op;
    for (int unit = 0; unit < MODULE_MAX_UNITS && !cursor->item && !cursor->second; unit++)
        cursor->saved[unit] = believed(machine, unit)->reg;
    unsigned select = host->selected ? host->select : every_unit(machine);
    const Registers *reg = &cursor->saved[machine_unit(machine)];
    const uint32_t rows = (uint32_t)cgram_glyph_rows(reg);
    const uint32_t last_item = rows + (select == 3 ? 2 : 1);
    unsigned pins;
    if (cursor->item == 0) {
        pins = 0x40U + cgram_glyph_address(reg, op->arg) + (reg->id ? 0 : rows - 1);
    } else if (cursor->item <= rows) {
        const uint32_t row = reg->id ? cursor->item - 1 : rows - cursor->item;
        pins = PIN_RS | (row < op->size ? op->data[row] : 0U);
    } else {
        select = select == 3 ? 1U + (cursor->item > rows + 1) : select;
        reg = &cursor->saved[select == 2];
        pins = (reg->cgram ? 0x40U : 0x80U) | reg->ac;
    }
    machine->checker.intent = (Intent){.paced = !host->manual, .deliberate = true};
    return host_transfer(machine, tick, pins, select, host->bus) && ++cursor->item > last_item;
}

/* Sharp's Figures 3 and 4, and then the display on. */
typedef enum {
    INIT_FIRST,
    INIT_SECOND,
    INIT_THIRD,
    INIT_FOUR_BIT,
    INIT_FUNCTION,
    INIT_OFF,
    INIT_CLEAR,
    INIT_HOME,
    INIT_ENTRY,
    INIT_ON
} InitStep;

static bool init_hd44780(Machine *machine, Tick *tick, unsigned wires) {
    static const uint8_t bytes[] = {0x30, 0x30, 0x30, 0x20, 0x20, 0x08, 0x01, 0x02, 0x06, 0x0C};
    Board *board = &machine->board;
    Cursor *cursor = &machine->cursors[tick->track];
    const Module *module = &board->hardware.module;
    cursor->item += cursor->item == INIT_FOUR_BIT && wires == 8;
    cursor->item += cursor->item == INIT_HOME && !cursor->second && !board->units[0].shift_stuck &&
                    !board->units[1].shift_stuck;
    const uint32_t step = cursor->item;
    unsigned byte = bytes[step];
    if (step == INIT_FUNCTION)
        byte |= (wires == 8 ? 0x10U : 0) | (module->lines == 2 ? 8U : 0) | (module->cell_height > 8 ? 4U : 0);
    if (step <= INIT_FOUR_BIT)
        host_pulse(machine, tick, wires == 4 ? byte | PIN_DB_LOW : byte, every_unit(machine));
    else if (!host_transfer(machine, tick, byte, every_unit(machine), wires))
        return false;
    return cursor->item++ == INIT_ON;
}

/* Beside its byte, a step of another chip's initialisation may have these. */
enum { LONE = 0x100, THEN_SETTLE = 0x200, MOST_STEPS = 20 };

/* Lists a later chip's documented sequence. `lost` says that its halves may be out of step. */
static size_t list_steps(const Board *board, unsigned wires, bool lost, unsigned steps[MOST_STEPS]) {
    const unsigned function = (wires == 8 ? 0x30U : 0x20U) | (board->hardware.module.lines == 2 ? 8U : 0);
    const bool at_5v = board->hardware.vdd_mv > 3600, is_oled = board->chip.family == FAMILY_WS0010;
    /* At 3.3 V, Sitronix's example; at 5 V, the DOGM162's. */
    const unsigned st7032[] = {function,
                               function | 1,
                               at_5v ? 0x1C : 0x14,
                               at_5v ? 0x74 : 0x78,
                               at_5v ? 0x52 : 0x5E,
                               (at_5v ? 0x69U : 0x6AU) | THEN_SETTLE,
                               function,
                               0x0C,
                               0x01,
                               0x06,
                               0},
                   ws0010[] =
                       {function | hardware_font_table(&board->hardware), 0x08, 0x01, 0x02, 0x06, 0x0C, 0},
                   aip31068[] = {function, 0x0C, 0x01, 0x06, 0};
    size_t count = 0;
    while (!board->serial && (is_oled ? lost : lost || wires == 4) && count < (is_oled ? 5U : 3U))
        steps[count++] = LONE | (is_oled ? 0x00 : 0x30);
    if (wires == 4)
        steps[count++] = LONE | 0x20;
    for (const unsigned *step = is_oled                               ? ws0010
                                : board->chip.family == FAMILY_ST7032 ? st7032
                                                                      : aip31068;
         *step; step++)
        steps[count++] = *step;
    return count;
}

static bool init_later_chip(Machine *machine, Tick *tick, unsigned wires) {
    Cursor *cursor = &machine->cursors[tick->track];
    unsigned steps[MOST_STEPS];
    if (!cursor->item && !cursor->second)
        cursor->saved[0].dl = believed(machine, 0)->reg.dl && !machine->host.belief.width_is_unknown;
    const size_t count = list_steps(&machine->board, wires, !cursor->saved[0].dl, steps);
    const unsigned step = steps[MIN(cursor->item, count - 1)];
    if (step & LONE)
        host_pulse(machine, tick, (step & PIN_DB) | (wires == 4 ? PIN_DB_LOW : 0), every_unit(machine));
    else if (!host_transfer(machine, tick, step & PIN_DB, every_unit(machine), wires))
        return false;
    machine->board.now_ns += step & THEN_SETTLE ? 200 * MS : 0;
    return ++cursor->item >= count;
}

bool host_init(Machine *machine, Tick *tick) {
    Board *board = &machine->board;
    Host *host = &machine->host;
    const unsigned wires = board->serial ? 8 : tick->op.arg ? tick->op.arg : host->bus == 4 ? 4 : 8;
    host->belief.init_nibbles_seen = machine->cursors[tick->track].item ? host->belief.init_nibbles_seen : 0;
    host->select = 1;
    host->selected = false;
    host->used_init = true;
    /* A driver for an MCP230xx starts by making its pins outputs. */
    host->serial.bus.adapter.inputs = 0;
    machine->checker.intent = (Intent){.wires = (uint8_t)wires, .paced = true, .deliberate = true};
    if (!(board->chip.family == FAMILY_HD44780 ? init_hd44780 : init_later_chip)(machine, tick, wires))
        return false;
    /* The last wait is part of it too, whatever pace comes next. */
    wait_until(board,
               host->fall_ns + (chip_slowest_ns(&board->chip, board->chip.instruction_ns) / US + 1) * US);
    return true;
}

/* One pulse of LiquidCrystal's begin(). True if it completes the call. */
static bool begin(Machine *machine, Tick *tick, const Call *call) {
    Host *host = &machine->host;
    Cursor *cursor = &machine->cursors[tick->track];
    const unsigned wires = host->bus == 8 || machine->board.serial ? 8 : 4;
    const unsigned function = (wires == 8 ? 0x30U : 0x20U) | (call->row > 1 ? 8U : call->byte ? 4U : 0);
    const unsigned bytes[] = {0x3F, 0x3F, 0x3F, 0x2F, function, 0x0C, 0x01, 0x06};
    cursor->item += cursor->item == INIT_FOUR_BIT && wires == 8;
    host->belief.init_nibbles_seen = cursor->item ? host->belief.init_nibbles_seen : 0;
    host->used_init = true;
    host->library_columns = call->column;
    host->library_rows = call->row;
    machine->checker.intent.wires = (uint8_t)wires;
    if (cursor->item <= INIT_FOUR_BIT)
        host_pulse(machine, tick, wires == 8 ? function : bytes[cursor->item], host->select);
    else if (!host_transfer(machine, tick, bytes[cursor->item], host->select, wires))
        return false;
    return ++cursor->item == COUNT_OF(bytes);
}

static unsigned call_instruction(const Machine *machine, const Call *call) {
    const Host *host = &machine->host;
    const Registers *reg = &believed(machine, machine_unit(machine))->reg;
    const Module *module = &machine->board.hardware.module;
    if (call->kind == CALL_INSTRUCTION)
        return call->byte |
               (call->kept & (call->byte & 8 ? 4U * reg->d + 2U * reg->c + reg->b : 2U * reg->id + reg->s));
    const int rows = host->library_rows ? host->library_rows : module->rows,
              row = MIN(MIN(call->row, rows - 1), 3);
    const int start =
        row % 2 * 0x40 + row / 2 * (host->library_rows ? host->library_columns : module->columns);
    return (0x80U | (unsigned)(start + call->column)) & 0xFF;
}

/* The library keeps its own waits, whatever the pace. */
bool host_call(Machine *machine, Tick *tick) {
    Board *board = &machine->board;
    Cursor *cursor = &machine->cursors[tick->track];
    Call call;
    OP_DATA(&tick->op, call);
    const uint32_t leading = call.kind != CALL_DATA;
    bool done = leading + call.count == 0;
    machine->checker.intent = (Intent){.paced = true, .deliberate = call.kind == CALL_BEGIN};
    if (call.kind == CALL_BEGIN) {
        done = begin(machine, tick, &call);
    } else if (!done) {
        const unsigned pins = cursor->item < leading
                                  ? call_instruction(machine, &call)
                                  : PIN_RS | tick->op.data[sizeof call + cursor->item - leading];
        done = host_transfer(machine, tick, pins, machine->host.select, machine->host.bus) &&
               ++cursor->item == leading + call.count;
    }
    if (done && machine->host.manual)
        wait_until(board, board->now_ns +
                              chip_slowest_ns(&board->chip,
                                              controller_duration_ns(
                                                  &board->chip, machine->last.strobe.effect.instruction)));
    return done;
}
