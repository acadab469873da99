#include "advise/transfer_log.h"

#include <stdlib.h>

typedef struct {
    TransferLog *log;
    int addressed_by[MODULE_MAX_UNITS], last_character;
    uint64_t power_ns;
} LogBuilder;

static void start_over(LogBuilder *builder, const Machine *machine) {
    buffer_truncate(&builder->log->entries, 0);
    builder->last_character = NO_ENTRY;
    builder->power_ns = machine->board.power_ns;
    for (int unit = 0; unit < MODULE_MAX_UNITS; unit++) {
        builder->addressed_by[unit] = NO_ENTRY;
        for (int cell = 0; cell < DDRAM_SIZE; cell++)
            builder->log->latest[unit][cell] = NO_ENTRY;
    }
}

static void end_character(TransferLog *log, int unit, int cell, int by) {
    const int index = log->latest[unit][cell];
    if (index != NO_ENTRY && transfer_log_entry(log, index)->ended_by == NO_ENTRY)
        transfer_log_entry(log, index)->ended_by = by;
}

static void add_character(LogBuilder *builder, Entry *entry, const Registers *before, int index) {
    TransferLog *log = builder->log;
    entry->before = builder->last_character;
    if (entry->before != NO_ENTRY)
        transfer_log_entry(log, entry->before)->after = index;
    builder->last_character = index;
    entry->cell =
        entry->is_lost || before->cgram || before->ac_unknown ? NO_CELL : ddram_cell(before, before->ac);
    if (entry->cell == NO_CELL)
        return;
    end_character(log, entry->unit, entry->cell, index);
    log->latest[entry->unit][entry->cell] = index;
}

static void add_instruction(LogBuilder *builder, Entry *entry, const Record *record, int index) {
    const Instruction instruction = entry->instruction;
    const bool moves_cursor = instruction == INSTRUCTION_SHIFT && !(entry->byte & 8);
    if (instruction == INSTRUCTION_DDRAM)
        entry->cell = ddram_cell(&record->after, record->after.ac);
    for (int unit = 0; unit < MODULE_MAX_UNITS && !entry->is_lost; unit++) {
        if (unit != entry->unit && record->units != 3)
            continue;
        if (moves_cursor || instruction == INSTRUCTION_DDRAM || instruction == INSTRUCTION_CGRAM ||
            instruction == INSTRUCTION_HOME || instruction == INSTRUCTION_CLEAR)
            builder->addressed_by[unit] = index;
        for (int cell = 0; cell < DDRAM_SIZE && instruction == INSTRUCTION_CLEAR; cell++)
            end_character(builder->log, unit, cell, index);
    }
}

static void add_transfer(LogBuilder *builder, const Machine *machine) {
    const Record *record = &machine->last;
    const Pulse *pulse = &record->strobe.pulse;
    const Effect *effect = &record->strobe.effect;
    const int index = transfer_log_count(builder->log), unit = record->strobe.unit;
    if (pulse->rw || (pulse->rs && effect->before.cgram && record->result.byte < ' '))
        return;
    Entry entry = {.place = machine->checker.here,
                   .instruction = registers_decode(&effect->before, pulse->rs, false, record->result.byte),
                   .byte = record->result.byte,
                   .unit = (uint8_t)unit,
                   .is_lost = effect->outcome != OUTCOME_DONE,
                   .cell = NO_CELL,
                   .addressed_by = builder->addressed_by[unit],
                   .ended_by = NO_ENTRY,
                   .before = NO_ENTRY,
                   .after = NO_ENTRY};
    if (pulse->rs)
        add_character(builder, &entry, &effect->before, index);
    else
        add_instruction(builder, &entry, record, index);
    buffer_add(&builder->log->entries, &entry, sizeof entry);
}

void transfer_log_gather(TransferLog *log, const Timeline *timeline, const Machine *machine) {
    Player *player = mem_zeroed(sizeof *player);
    const Machine *past = &player->machine;
    LogBuilder builder = {.log = log};
    Tick tick = {0};
    timeline_place(timeline, player, CLOCK_TRANSFERS,
                   machine->transfers - MIN(machine->transfers, MOST_LOGGED_TRANSFERS));
    *log = (TransferLog){.is_whole = !past->transfers};
    start_over(&builder, past);
    while (past->ticks < machine->ticks && timeline_next(timeline, player, &tick)) {
        timeline_replay(timeline, player, &tick);
        if (past->board.power_ns != builder.power_ns)
            start_over(&builder, past);
        if (tick.happened & TICK_TRANSFER)
            add_transfer(&builder, past);
    }
    free(player);
}
