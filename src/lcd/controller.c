/* The HD44780. "Sharp" is its Display Unit User's Manual, with the name of a section or a table. Where the
 * datasheets are silent, docs/fidelity.md lists what was chosen. */
#include "lcd/controller.h"

#include <string.h>

/* Sharp, DD RAM Address Set: one line has the addresses 00-4F, and two lines have 00-27 and 40-67. */
int ddram_cell(const Registers *reg, unsigned address) {
    const unsigned half = (unsigned)registers_half(reg), offset = address & 0x3F;
    if (!reg->n)
        return address < 2 * half ? (int)address : -1;
    return offset < half && address < 0x80 ? (int)(offset + (address & 0x40 ? half : 0)) : -1;
}

uint8_t ddram_address(const Registers *reg, int cell) {
    return (uint8_t)(ddram_line(reg, cell) ? cell - registers_half(reg) + 0x40 : cell);
}

int registers_shift(const Registers *reg) {
    const int ring = registers_line(reg), left = reg->shift % ring;
    return left > ring / 2 ? left - ring : left;
}

/* Sharp, Tables 3 and 7: RS and R/W choose the register, and the highest bit that is set names the
 * instruction. The ST7032 and the WS0010 give some of those codes another meaning. */
Instruction registers_decode(const Registers *reg, bool rs, bool rw, uint8_t byte) {
    const Instruction plain = instruction_decode(rs, rw, byte);
    if (plain == INSTRUCTION_SHIFT && (reg->extra.is || (reg->extra.is_oled && byte & 3)))
        return reg->extra.is ? INSTRUCTION_BIAS : (byte & 3) == 3 ? INSTRUCTION_MODE : INSTRUCTION_NONE;
    return plain == INSTRUCTION_CGRAM && reg->extra.is ? (Instruction)(INSTRUCTION_ICON + (byte >> 4 & 3))
                                                       : plain;
}

/* Sharp, Table 16: the four cells that Return home may destroy in an HD44780A. */
uint8_t controller_fragile_address(bool n, int index) {
    static const uint8_t addresses[2][4] = {{0x43, 0x47, 0x4B, 0x4F}, {0x23, 0x27, 0x63, 0x67}};
    return addresses[n][index];
}

/* Sharp, Table 7: Clear and Home are slow, a status read takes no time, and the rest are quick. */
uint32_t controller_duration_ns(const Chip *chip, Instruction instruction) {
    switch (instruction) {
    case INSTRUCTION_NONE:
    case INSTRUCTION_STATUS:
        return 0;
    case INSTRUCTION_CLEAR:
        return chip->clear_ns;
    case INSTRUCTION_HOME:
        return chip->instruction_ns ? chip->clear_ns : 0;
    case INSTRUCTION_WRITE:
    case INSTRUCTION_READ:
        return chip->data_ns;
    default:
        return chip->instruction_ns;
    }
}

/* Where AC comes to rest when it is given a DDRAM address. 30-37 and 70-77 hold, with no cell. */
static uint8_t settle(const Registers *reg, unsigned address) {
    if (ddram_cell(reg, address) >= 0 || (reg->n && (address & 0x38) == 0x30))
        return (uint8_t)address;
    return reg->n && address < 0x40 ? 0x40 : 0x00;
}

/* Sharp, Address Counter: AC goes up or down by one after each byte of data. From the 40th cell of one line
 * it goes to the first cell of the other (Display/Cursor Shift). */
static void move_ac(Registers *reg, bool up) {
    if (reg->cgram)
        reg->ac = (uint8_t)((reg->ac + (up ? 1 : -1)) & (CGRAM_SIZE - 1));
    else if (!up && reg->ac == 0x00)
        reg->ac = ddram_address(reg, 2 * registers_half(reg) - 1);
    else if (!up && reg->n && reg->ac == 0x40)
        reg->ac = (uint8_t)(registers_half(reg) - 1);
    else
        reg->ac = settle(reg, up ? reg->ac + 1U : reg->ac - 1U);
}

/* Sharp, Display/Cursor Shift: both lines move together, each in its own ring, and AC does not change. */
static void shift_display(Controller *controller, bool left) {
    const int cells = 2 * registers_half(&controller->reg);
    controller->reg.shift = (uint8_t)((controller->reg.shift + (left ? 1 : cells - 1)) % cells);
    controller->shift_stuck = false;
}

/* Sharp, Address Counter: the last address that was set also chooses between DDRAM and CGRAM. */
static uint8_t *ram_at_ac(Controller *controller) {
    const Registers *reg = &controller->reg;
    if (reg->cgram)
        return &controller->cgram[reg->ac];
    const int cell = reg->ac_unknown ? -1 : ddram_cell(reg, reg->ac);
    return cell < 0 ? NULL : &controller->ddram[cell];
}

/* Sharp, Registers: DR is filled from the RAM when an address is set, and a read returns DR. Only a cursor
 * shift and an earlier read fill it too (Data Read). */
static void load_dr(Controller *controller) {
    const uint8_t *byte = ram_at_ac(controller);
    controller->dr = byte ? *byte : ' ';
}

static void point_ac(Registers *reg, bool cgram, unsigned address) {
    reg->cgram = cgram;
    reg->ac = cgram ? (uint8_t)address : settle(reg, address);
    reg->ac_unknown = false;
}

/* Sharp, Display Clear and Display/Cursor Home: AC becomes 0, and a shifted display goes back. An HD44780A
 * may keep the shift, and lose four cells (Table 16). */
static void go_home(Controller *controller, const Chip *chip, Effect *effect) {
    Registers *reg = &controller->reg;
    const bool home = effect->instruction == INSTRUCTION_HOME;
    point_ac(reg, false, 0);
    if (chip->defects && registers_shift(reg) && !(home && controller->shift_stuck)) {
        effect->quirk = QUIRK_SHIFT_STUCK;
        controller->shift_stuck = true;
    } else {
        reg->shift = 0;
        controller->shift_stuck = false;
    }
    for (int i = 0; i < 4 && chip->defects && home; i++) {
        uint8_t *cell = &controller->ddram[ddram_cell(reg, controller_fragile_address(reg->n, i))];
        if (*cell != ' ')
            effect->destroyed |= (uint8_t)(1 << i);
        *cell = ' ';
    }
}

/* Sharp, Display/Cursor Shift: AC moves by one. In that manual's chip, the cursor goes from the end of line 2
 * back to the start of line 2. */
static void shift_cursor(Controller *controller, const Chip *chip, bool right, Effect *effect) {
    Registers *reg = &controller->reg;
    if (chip->cursor_stays_on_line_2 && right && reg->n && !reg->cgram && reg->ac == 0x67)
        reg->ac = 0x40;
    else
        move_ac(reg, right);
    if (reg->cgram)
        effect->quirk = QUIRK_CGRAM_CURSOR;
    else
        load_dr(controller);
}

/* Sharp, Data Write: the byte goes through DR to the RAM at AC, and AC moves. With S=1 a write to DDRAM also
 * shifts the display, and a write to CGRAM does not (Entry Mode Set). */
static void write_data(Controller *controller, uint8_t byte, Effect *effect) {
    uint8_t *target = ram_at_ac(controller);
    if (target)
        *target = byte;
    else
        effect->quirk = QUIRK_DATA_LOST;
    controller->dr = byte;
    move_ac(&controller->reg, controller->reg.id);
    if (controller->reg.s && !controller->reg.cgram)
        shift_display(controller, controller->reg.id);
}

/* Sharp, Table 7: the instruction set. A data read never shifts the display (Data Read). */
static void execute(Controller *controller, const Chip *chip, Effect *effect) {
    Registers *reg = &controller->reg;
    const uint8_t byte = effect->byte;
    switch (effect->instruction) {
    case INSTRUCTION_NONE:
        effect->quirk = QUIRK_NO_INSTRUCTION;
        break;
    case INSTRUCTION_CLEAR:
        memset(controller->ddram, ' ', DDRAM_SIZE);
        reg->id = true;
        go_home(controller, chip, effect);
        break;
    case INSTRUCTION_HOME:
        go_home(controller, chip, effect);
        break;
    case INSTRUCTION_ENTRY:
        reg->id = byte & 2;
        reg->s = byte & 1;
        break;
    case INSTRUCTION_DISPLAY:
        reg->d = byte & 4;
        reg->c = byte & 2;
        reg->b = byte & 1;
        break;
    case INSTRUCTION_SHIFT:
        if (byte & 8)
            shift_display(controller, !(byte & 4));
        else
            shift_cursor(controller, chip, byte & 4, effect);
        break;
    case INSTRUCTION_FUNCTION:
        reg->dl = byte & 16;
        reg->n = byte & 8;
        reg->f = byte & 4;
        if (!reg->cgram)
            reg->ac = settle(reg, reg->ac);
        break;
    case INSTRUCTION_CGRAM:
        point_ac(reg, true, byte & 0x3FU);
        load_dr(controller);
        break;
    case INSTRUCTION_DDRAM:
        if (ddram_cell(reg, byte & 0x7FU) < 0)
            effect->quirk = QUIRK_BAD_ADDRESS;
        point_ac(reg, false, byte & 0x7FU);
        load_dr(controller);
        break;
    case INSTRUCTION_WRITE:
        write_data(controller, byte, effect);
        break;
    case INSTRUCTION_READ:
        move_ac(reg, reg->id);
        load_dr(controller);
        break;
    default:
        break;
    }
}

/* Sharp, Table 3: a status read gives BF on DB7 and AC below it, and a data read gives DR. On four wires the
 * high half comes first (Figure 2). */
uint8_t controller_output(const Controller *controller, bool rs, uint64_t rise_ns) {
    const bool busy = rise_ns < controller->busy_until;
    if (rs && busy)
        return 0xFF; /* nothing drives the pull-ups */
    const unsigned byte = rs ? controller->dr : (busy ? 0x80U : 0U) | controller->reg.ac;
    if (controller->reg.dl)
        return (uint8_t)byte;
    return (uint8_t)((controller->half ? byte << 4 : byte) | 0x0F);
}

/* Sharp, Busy Flag: while BF is 1, no instruction is accepted. With DL=0 a byte takes two pulses on DB7-DB4
 * (Figure 2), and it is carried out after the second. */
void controller_pulse(Controller *controller, const Chip *chip, const Pulse *pulse, Effect *effect) {
    const uint8_t db = pulse->rw ? controller_output(controller, pulse->rs, pulse->rise_ns) : pulse->db;
    /* Field by field: a compound literal is built aside and copied, which stalls this hottest of paths. */
    effect->outcome = OUTCOME_DONE;
    effect->instruction = INSTRUCTION_NONE;
    effect->quirk = QUIRK_NONE;
    effect->before = controller->reg;
    effect->byte = effect->db = db;
    effect->duration_ns = 0;
    effect->destroyed = 0;
    effect->second = controller->half;
    effect->slipped = false;
    /* A write is judged as it is latched; a read must be answered from E's rise. */
    const bool busy = (pulse->rw ? pulse->rise_ns : pulse->fall_ns) < controller->busy_until;
    if (busy && (pulse->rs || !pulse->rw)) {
        effect->outcome = OUTCOME_DROPPED;
        return;
    }
    if (chip->extension && chip->extension->pulse && chip->extension->pulse(controller, pulse, effect))
        return;
    if (controller->half_unseen) {
        controller->half = controller->half_unseen = false;
        effect->outcome = OUTCOME_HALF;
        return;
    }
    if (controller->half) {
        controller->half = false;
        effect->byte = (uint8_t)(controller->half_db | db >> 4);
        effect->slipped = (pulse->rs ^ controller->half_rs) | (pulse->rw ^ controller->half_rw);
    } else if (!controller->reg.dl) {
        controller->half = true;
        controller->half_db = db & 0xF0;
        controller->half_rs = pulse->rs;
        controller->half_rw = pulse->rw;
        effect->outcome = OUTCOME_HALF;
        return;
    }
    effect->instruction = registers_decode(&controller->reg, pulse->rs, pulse->rw, effect->byte);
    if (!pulse->rs && !pulse->rw)
        controller->ir = effect->byte;
    if (!chip->extension || !chip->extension->execute(controller, effect))
        execute(controller, chip, effect);
    effect->duration_ns = controller_duration_ns(chip, effect->instruction);
    if (effect->duration_ns)
        controller->busy_until = pulse->fall_ns + effect->duration_ns;
}

static uint8_t noise(uint64_t *state) {
    /* Knuth's MMIX generator, whose high bits are the good ones. */
    *state = *state * UINT64_C(6364136223846793005) + UINT64_C(1442695040888963407);
    return (uint8_t)(*state >> 56);
}

/* Sharp, Table 11: if the supply does not rise as it should, the internal reset fails, and nothing is
 * initialised. */
void controller_scramble(Controller *controller, const Chip *chip, uint32_t seed) {
    uint64_t state = seed;
    controller_reset(controller, chip, 0);
    controller->busy_until = 0;
    for (int i = 0; i < CGRAM_SIZE; i++)
        controller->cgram[i] = noise(&state);
    for (int i = 0; i < 2 * registers_half(&controller->reg); i++)
        controller->ddram[i] = noise(&state);
    Registers *reg = &controller->reg;
    bool *const flags[] = {&reg->cgram,
                           &reg->dl,
                           &reg->n,
                           &reg->f,
                           &reg->d,
                           &reg->c,
                           &reg->b,
                           &reg->id,
                           &reg->s,
                           &controller->half,
                           &controller->half_rs,
                           &controller->half_rw};
    for (size_t i = 0; i < COUNT_OF(flags); i++)
        *flags[i] = noise(&state) & 0x80;
    controller->half = controller->half && !reg->dl;
    controller->half_db = noise(&state) & 0xF0;
    controller->ir = noise(&state);
    controller->dr = noise(&state);
    reg->shift = noise(&state) % (2 * LINE_SIZE);
    reg->ac = reg->cgram ? noise(&state) % CGRAM_SIZE : ddram_address(reg, noise(&state) % (2 * LINE_SIZE));
}

/* Sharp, Initialization by Internal Reset Circuit: the display is cleared and off, DL=1, N=0, F=0, I/D=1 and
 * S=0, and BF is 1 for the time of the reset. Nothing clears CGRAM. */
void controller_reset(Controller *controller, const Chip *chip, uint64_t now_ns) {
    uint64_t state = 0x44780;
    *controller = (Controller){.reg = {.dl = true, .id = true}, .busy_until = now_ns + chip->reset_ns};
    memset(controller->ddram, ' ', DDRAM_SIZE);
    for (int i = 0; i < CGRAM_SIZE; i++)
        controller->cgram[i] = noise(&state);
    if (chip->extension)
        chip->extension->reset(controller);
}
