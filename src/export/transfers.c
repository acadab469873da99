/* The exports that list transfers: CSV, a C array, and the RS sheet's EPROM coding. */
#include "export/export.h"

#include "base/utf8.h"
#include "view/describe.h"

#include <inttypes.h>

bool export_has_start(const Export *export) {
    return !timeline_first(export->timeline)->ticks ||
           FAIL(export->error, "the oldest history has been dropped, so the run cannot be replayed from its "
                               "start. In batch mode, give this command with -e.");
}

static void walk_all(const Export *export, Visitor *visit, void *context) {
    timeline_walk(export->timeline, CLOCK_TICKS, 0, visit, NULL, context);
}

/* Bytes are written 0x1E, which no spreadsheet takes for a number, and no cell starts as a formula would. */
static void csv_row(void *context, const Machine *machine, const Tick *tick) {
    static const char *const enables[] = {"E", "E1", "E2", "E1+E2"};
    FILE *file = context;
    const Record *record = &machine->last;
    const Pulse *pulse = &record->strobe.pulse;
    if (!(tick->happened & TICK_TRANSFER))
        return;
    Buffer effect = {0};
    describe_effect(&effect, record);
    fprintf(file, "%" PRIu64 ",%" PRIu64 ",%s,%d,%d,0x%02X,%s,\"", record->number, pulse->fall_ns,
            enables[record->units], pulse->rs, pulse->rw, record->result.byte,
            instruction_name(record_instruction(record)));
    /* A leading apostrophe is a spreadsheet's own mark, and would be swallowed. */
    fputs(buffer_string(&effect)[0] == '\'' ? "character " : "", file);
    for (const char *at = buffer_string(&effect), *end = at + effect.length; at < end;) {
        const uint32_t c = utf8_next(&at, end);
        fputs(c == '"' ? "\"\"" : c == 0x2192 ? "->" : c == 0x2190 ? "<-" : utf8_encode(c).s, file);
    }
    fputs("\"\r\n", file);
    buffer_free(&effect);
}

bool export_csv(const Export *export) {
    fputs("transfer,time_ns,enable,rs,rw,byte,instruction,effect\r\n", export->file);
    walk_all(export, csv_row, export->file);
    return true;
}

typedef struct {
    FILE *file;
    Record held; /* its wait is known only when the next comes */
    uint64_t safe_ns, first_ns;
} CArray;

static void c_row(CArray *array, uint64_t next_ns) {
    const Record *record = &array->held;
    const Pulse *pulse = &record->strobe.pulse;
    const bool lone = record->strobe.effect.before.dl && record->wires == 4;
    if (record->number)
        fprintf(array->file, "    {%d, %d, 0x%02X, %d, %d, %" PRIu64 "}, /* %s */\n", pulse->rs, pulse->rw,
                pulse->rw ? 0 : record->result.byte & (lone ? 0xF0 : 0xFF),
                record->strobe.effect.before.dl ? 1 : 2, MAX(record->units, 1),
                MIN((MAX(next_ns - pulse->fall_ns, array->safe_ns) + US - 1) / US, UINT32_MAX),
                instruction_name(record_instruction(record)));
}

static void c_transfer(void *context, const Machine *machine, const Tick *tick) {
    CArray *array = context;
    const Record *record = &machine->last;
    const Chip *chip = &machine->board.chip;
    if (!(tick->happened & TICK_PULSE))
        return;
    if (!array->first_ns)
        array->first_ns = MAX(record->strobe.pulse.rise_ns, chip->power_wait_ns);
    if (record->number > array->held.number) {
        c_row(array, record->strobe.pulse.rise_ns);
        array->held.number = 0;
    }
    if (record->result.completes) {
        array->held = *record;
        array->safe_ns = chip_slowest_ns(chip, controller_duration_ns(chip, record_instruction(record)));
    }
}

bool export_c(const Export *export) {
    CArray array = {.file = export->file};
    if (!export->timeline->now.machine.transfers)
        return FAIL(export->error, "there has been no transfer yet, and C has no empty array.");
    fputs("/* Written by lcdsim. A wait is never less than the transfer takes at 190 kHz. */\n"
          "#include <stdint.h>\n\n"
          "struct lcd_step {\n"
          "    uint8_t rs, rw, byte;\n"
          "    uint8_t pulses;   /* 2: the high half, then the low half */\n"
          "    uint8_t enables;  /* bit 0 is E or E1; bit 1 is E2 */\n"
          "    uint32_t wait_us; /* after it */\n"
          "};\n\n"
          "const struct lcd_step lcd_steps[] = {\n",
          array.file);
    walk_all(export, c_transfer, &array);
    c_row(&array, export->timeline->now.machine.board.now_ns);
    fprintf(array.file,
            "};\nconst unsigned lcd_step_count = sizeof lcd_steps / sizeof lcd_steps[0];\n"
            "const uint32_t lcd_first_wait_us = %" PRIu64 "; /* after power-on */\n",
            MIN(array.first_ns / US, UINT32_MAX));
    return true;
}

typedef struct {
    FILE *file;
    int function; /* a function set that is held back, as the last of a row of them is all that counts */
} Eprom;

static void eprom_byte(FILE *file, bool rs, unsigned byte) {
    fputc((int)((rs ? 0x30 : 0x40) | byte >> 4), file);
    fputc((int)((rs ? 0x30 : 0x40) | (byte & 15)), file);
}

static void eprom_flush(Eprom *eprom) {
    if (eprom->function)
        eprom_byte(eprom->file, false, (unsigned)eprom->function & ~0x10U);
    eprom->function = 0;
}

/* The EPROM drives four wires and cannot read, whatever the run did. */
static void eprom_transfer(void *context, const Machine *machine, const Tick *tick) {
    Eprom *eprom = context;
    const Effect *effect = &machine->last.strobe.effect;
    if (!(tick->happened & TICK_TRANSFER) || effect->outcome != OUTCOME_DONE ||
        effect->instruction == INSTRUCTION_STATUS)
        return;
    if (effect->instruction == INSTRUCTION_FUNCTION) {
        eprom->function = effect->byte;
        return;
    }
    eprom_flush(eprom);
    if (effect->instruction == INSTRUCTION_READ)
        eprom_byte(eprom->file, false, effect->before.id ? 0x14 : 0x10);
    else
        eprom_byte(eprom->file, effect->instruction == INSTRUCTION_WRITE, effect->byte);
}

bool export_eprom(const Export *export) {
    Eprom eprom = {export->file, 0x20};
    if (export->timeline->now.machine.board.hardware.module.units > 1)
        return FAIL(export->error,
                    "the EPROM coding has no bit for a second enable, so it cannot drive this module.");
    eprom_byte(eprom.file, false, 0x33);
    eprom_byte(eprom.file, false, 0x32);
    walk_all(export, eprom_transfer, &eprom);
    eprom_flush(&eprom);
    return true;
}
