#include "sim/expect.h"

#include "base/utf8.h"
#include "base/words.h"
#include "lcd/glass.h"

void quote_codes(Buffer *text, const Rom *rom, const uint8_t *codes, size_t length) {
    for (size_t i = 0; i < length; i++) {
        const uint32_t character = codes[i] < ROM_FIRST_CODE ? 0 : rom ? rom->characters[codes[i]] : codes[i];
        uint8_t spelling[ROM_MAX_SPELLING];
        if (rom ? !rom_spell(rom, character, spelling) || spelling[0] != codes[i]
                : codes[i] != ' ' && !code_is_letter_or_digit(codes[i]))
            buffer_printf(text, "\\x%02X", codes[i]);
        else
            buffer_printf(text, "%s%s", character == '"' || character == '\\' ? "\\" : "",
                          utf8_encode(character).s);
    }
}

static void quote_trimmed(Buffer *text, const Rom *rom, const uint8_t *codes, size_t length) {
    while (length && codes[length - 1] == ' ')
        length--;
    buffer_printf(text, "\"");
    quote_codes(text, rom, codes, length);
    buffer_printf(text, "\"");
}

static bool row_holds(const Board *board, int row, const uint8_t *wanted, size_t length, Buffer *why) {
    const Rom *rom = board->hardware.rom;
    const size_t columns = row < board->hardware.module.rows ? (size_t)board->hardware.module.columns : 0;
    uint8_t found[MODULE_MAX_COLUMNS] = {0};
    bool same = columns > 0, dark = false;
    for (size_t i = 0; i < MAX(columns, length); i++) {
        const int code = i < columns ? glass_code(board, (Position){row, (int)i}) : ' ';
        const uint8_t have = code == GLASS_NO_CODE ? ' ' : (uint8_t)code, want = i < length ? wanted[i] : ' ';
        same &= rom_is_same_character(rom, have, want);
        dark |= code == GLASS_NO_CODE;
        if (i < columns)
            found[i] = have;
    }
    if (same)
        return true;
    buffer_printf(why, "expected row %d to be ", row + 1);
    quote_trimmed(why, rom, wanted, length);
    buffer_printf(why, ", but it is ");
    quote_trimmed(why, rom, found, columns);
    buffer_printf(why, "%s",
                  !columns ? " (this module has no such row)"
                  : dark   ? " (the display is off, or the row is not driven)"
                           : "");
    return false;
}

static bool ram_holds(const Controller *controller, bool cgram, const Op *op, Buffer *why) {
    const Registers *reg = &controller->reg;
    const int first = cgram ? op->data[0] : ddram_cell(reg, op->data[0]);
    if (first < 0) {
        buffer_printf(why, "expected bytes at DDRAM %02X, but there is no such address while N is %d",
                      op->data[0], reg->n);
        return false;
    }
    for (size_t i = 1; i < op->size; i++) {
        const int cell =
            (int)(((size_t)first + i - 1) % (cgram ? CGRAM_SIZE : 2 * (size_t)registers_half(reg)));
        const uint8_t found = cgram ? controller->cgram[cell] : controller->ddram[cell];
        if (found != op->data[i]) {
            buffer_printf(why, "expected %s %02X to hold %02X, but it holds %02X", cgram ? "CGRAM" : "DDRAM",
                          cgram ? cell : ddram_address(reg, cell), op->data[i], found);
            return false;
        }
    }
    return true;
}

static bool cursor_holds(const Machine *machine, Position wanted, Buffer *why) {
    Position found;
    const bool on_glass = glass_cursor(&machine->board, machine_unit(machine), &found);
    if (on_glass && found.row == wanted.row && found.column == wanted.column)
        return true;
    buffer_printf(
        why, "expected the cursor at row %d, column %d, but it is %s", wanted.row + 1, wanted.column + 1,
        on_glass ? label_printf("at row %d, column %d", found.row + 1, found.column + 1).s : "off the glass");
    return false;
}

static bool glyph_holds(const Machine *machine, uint8_t slot, Buffer *why) {
    const int unit = machine_unit(machine);
    const Controller *controller = &machine->board.units[unit];
    const int top = cgram_glyph_address(&controller->reg, slot);
    int written = 0, dots = 0;
    for (int address = top; address < top + 7; address++) {
        written += (int)(machine->checker.units[unit].glyphs.written >> address & 1);
        dots |= controller->cgram[address] & 0x1F;
    }
    if (written == 7 && dots)
        return true;
    buffer_printf(why, "expected a glyph in slot %d, but %s", slot,
                  written < 7 ? label_printf("%d of its first 7 rows are written", written).s
                              : "it has no dots");
    return false;
}

static unsigned state_value(const Machine *machine, StateKey key) {
    const int unit = machine_unit(machine);
    const Controller *controller = &machine->board.units[unit];
    const Registers *reg = &controller->reg;
    const unsigned values[] = {reg->dl,
                               reg->n,
                               reg->f,
                               reg->d,
                               reg->c,
                               reg->b,
                               reg->id,
                               reg->s,
                               reg->cgram,
                               controller->half,
                               board_busy(&machine->board, unit),
                               machine->checker.units[unit].protocol.reset_failed,
                               machine->host.used_init,
                               machine->host.waited,
                               machine->board.harness.faulty,
                               reg->extra.is,
                               reg->extra.dh,
                               machine->checker.last_transfer.by_library,
                               machine->host.wrote,
                               machine->last.strobe.effect.outcome == OUTCOME_DROPPED,
                               reg->ac,
                               controller->ir,
                               reg->extra.ft,
                               (unsigned)(reg->shift % registers_line(reg))};
    return values[key];
}

/* What each flag's 0 and 1 mean. */
static const char *const meanings[] = {
    "4-bit mode|8-bit mode",
    "one-line mode|two-line mode",
    "the 5x7 font|the 5x10 font",
    "the display off|the display on",
    "the cursor off|the cursor on",
    "blinking off|blinking on",
    "AC to count down|AC to count up",
    "writes not to shift the display|writes to shift the display",
    "AC in DDRAM|AC in CGRAM",
    "no half of a byte to be pending|half of a byte to be pending",
    "the controller ready|the controller busy",
    "three function sets in a row since the failed reset|a failed reset",
    "`init` not to have been used|`init` to have been used",
    "every wait to be the script's own|the host to have waited by itself",
    "sound wires|a wiring fault",
    "table 0|table 1",
    "single height|double height",
    "no library call to have sent the last transfer|a library call to have sent the last transfer",
    "the memory to be left as it was, with no data written|data to have been written",
    "the last pulse to have been taken|the last pulse to have been lost to a busy controller"};

static bool state_holds(const Machine *machine, const Op *op, Buffer *why) {
    for (size_t i = 0; i < op->size; i += 2) {
        const StateKey key = op->data[i];
        const unsigned wanted = op->data[i + 1], found = state_value(machine, key);
        const Label name = word_at(STATE_KEY_NAMES, (int)key);
        if (found == wanted)
            continue;
        if (state_key_is_flag(key))
            buffer_printf(why, "expected %s (%s=%u)", word_at(meanings[key], (int)wanted).s, name.s, wanted);
        else if (key == KEY_SHIFT)
            buffer_printf(why, "expected a shift of %u to the left, but it is %u", wanted, found);
        else
            buffer_printf(why, "expected %s to be %02X, but it is %02X",
                          key == KEY_AC   ? "AC"
                          : key == KEY_IR ? "IR"
                                          : "FT",
                          wanted, found);
        return false;
    }
    return true;
}

static bool byte_holds(const char *what, uint8_t wanted, uint8_t found, Buffer *why) {
    if (found != wanted)
        buffer_printf(why, "expected %s to be %02X, but it is %02X", what, wanted, found);
    return found == wanted;
}

static Label describe_transfer(SentKind kind, uint8_t least, uint8_t most) {
    static const char *const names[] = {"instruction", "a read of the status", "data", "a read of data",
                                        "any pulse"};
    return kind != SENT_CMD && kind != SENT_DATA ? label_printf("%s", names[kind])
           : least == most                       ? label_printf("the %s %02X", names[kind], least)
           : most - least == UINT8_MAX ? label_printf("%s%s", kind == SENT_CMD ? "an " : "", names[kind])
                                       : label_printf("%s%s from %02X to %02X", kind == SENT_CMD ? "an " : "",
                                                      names[kind], least, most);
}

static bool sent_holds(const Machine *machine, const Op *op, Buffer *why) {
    const Record *last = &machine->last;
    const SentKind wanted = op->data[0],
                   found = (SentKind)(2 * last->strobe.pulse.rs + last->strobe.pulse.rw);
    const uint8_t byte = last->result.byte, least = op->size > 1 ? op->data[1] : 0,
                  most = op->size > 1 ? op->data[2] : UINT8_MAX;
    buffer_printf(why, "expected the last transfer to be %s, but %s%s",
                  describe_transfer(wanted, least, most).s,
                  !machine->pulses          ? "there has been none"
                  : !last->result.completes ? "only half of a byte has come"
                                            : "it was ",
                  machine->pulses && last->result.completes ? describe_transfer(found, byte, byte).s : "");
    return machine->pulses && (wanted == SENT_ANY ||
                               (last->result.completes && found == wanted && byte >= least && byte <= most));
}

static bool holds(const Machine *machine, const Op *op, Buffer *why) {
    const Board *board = &machine->board;
    const Controller *controller = &board->units[machine_unit(machine)];
    switch ((Expectation)op->arg) {
    case EXPECT_ROW:
        return row_holds(board, op->data[0], op->data + 1, op->size - 1, why);
    case EXPECT_AC:
        return byte_holds("AC", op->data[0], controller->reg.ac, why);
    case EXPECT_DDRAM:
    case EXPECT_CGRAM:
        return ram_holds(controller, op->arg == EXPECT_CGRAM, op, why);
    case EXPECT_READ:
        if (machine->host.has_read)
            return byte_holds("the last read", op->data[0], machine->host.last_read, why);
        buffer_printf(why, "expected a read of %02X, but nothing has been read", op->data[0]);
        return false;
    case EXPECT_CURSOR:
        return cursor_holds(machine, (Position){op->data[0], op->data[1]}, why);
    case EXPECT_DIAG:
        buffer_printf(why, "expected the diagnostic %s, but it was not raised", diag_info(op->data[0])->name);
        return diag_was_raised(&machine->checker.log, op->data[0]);
    case EXPECT_TEXT:
        buffer_printf(why, "expected the glass to show \"");
        quote_codes(why, board->hardware.rom, op->data, op->size);
        buffer_printf(why, "\", but it does not");
        return glass_shows(board, op->data, op->size);
    case EXPECT_GLYPH:
        return glyph_holds(machine, op->data[0], why);
    case EXPECT_SENT:
        return sent_holds(machine, op, why);
    case EXPECT_CLEAN:
        buffer_printf(why, "expected no error or warning, but `show diags` has one");
        return !diag_faults(&machine->checker.log, LEVEL_WARNING);
    default:
        return state_holds(machine, op, why);
    }
}

bool expect_holds(const Machine *machine, const Op *op, Buffer *why) {
    Buffer reason = {0};
    const bool held = holds(machine, op, &reason);
    if (!held && why)
        buffer_add(why, reason.data, reason.length);
    buffer_free(&reason);
    return held;
}

int expect_describe_goal(const Machine *machine, const Op *op, Buffer *text) {
    bool is_blank = op->arg == EXPECT_ROW;
    for (size_t i = 1; is_blank && i < op->size; i++)
        is_blank = op->data[i] == ' ';
    if (is_blank) {
        buffer_printf(text, "row %d is still to be cleared", op->data[0] + 1);
        return -1;
    }
    for (size_t i = 0; op->arg == EXPECT_STATE && i < op->size; i += 2)
        if (state_value(machine, op->data[i]) != op->data[i + 1]) {
            if (!state_key_is_flag(op->data[i]))
                break;
            buffer_printf(text, "the task needs %s", word_at(meanings[op->data[i]], op->data[i + 1]).s);
            return -1;
        }
    holds(machine, op, text);
    return op->arg == EXPECT_ROW ? op->data[0] : -1;
}
