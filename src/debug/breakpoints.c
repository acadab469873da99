#include "debug/breakpoints.h"

#include "lcd/glass.h"
#include "sim/expect.h"

size_t breakpoints_count(const Breakpoints *all) {
    return BUFFER_COUNT(&all->items, Breakpoint);
}

Breakpoint *breakpoints_at(const Breakpoints *all, size_t index) {
    return &BUFFER_ITEMS(&all->items, Breakpoint)[index];
}

unsigned breakpoints_add(Breakpoints *all, const Breakpoint *breakpoint) {
    buffer_add(&all->items, breakpoint, sizeof *breakpoint);
    return breakpoints_at(all, breakpoints_count(all) - 1)->number = ++all->last_number;
}

Breakpoint *breakpoints_numbered(const Breakpoints *all, unsigned number) {
    for (size_t i = 0; i < breakpoints_count(all); i++)
        if (breakpoints_at(all, i)->number == number)
            return breakpoints_at(all, i);
    return NULL;
}

bool breakpoints_delete(Breakpoints *all, unsigned number) {
    const size_t count = breakpoints_count(all);
    for (size_t i = 0; i < count; i++)
        if (breakpoints_at(all, i)->number == number) {
            memmove(breakpoints_at(all, i), breakpoints_at(all, i + 1), (count - i - 1) * sizeof(Breakpoint));
            buffer_truncate(&all->items, (count - 1) * sizeof(Breakpoint));
            return true;
        }
    return false;
}

Breakpoint *breakpoints_on_line(const Breakpoints *all, uint32_t line) {
    for (size_t i = 0; i < breakpoints_count(all); i++)
        if (breakpoints_at(all, i)->kind == BREAK_LINE && breakpoints_at(all, i)->line == line)
            return breakpoints_at(all, i);
    return NULL;
}

Breakpoint *breakpoints_on_transfer(const Breakpoints *all, uint64_t transfer) {
    for (size_t i = 0; i < breakpoints_count(all); i++)
        if (breakpoints_at(all, i)->kind == BREAK_TRANSFER && breakpoints_at(all, i)->transfer == transfer)
            return breakpoints_at(all, i);
    return NULL;
}

Breakpoint *breakpoints_on_frame(const Breakpoints *all, const char *file, uint32_t line) {
    for (size_t i = 0; i < breakpoints_count(all); i++) {
        Breakpoint *point = breakpoints_at(all, i);
        if (point->kind == BREAK_SITE && point->mark.line == line && strcmp(point->mark.file.s, file) == 0)
            return point;
    }
    return NULL;
}

static bool site_matches(const Breakpoint *point, const Record *record, Label *detail) {
    const Frame *frame = site_find(record->site, point->name.s, point->line);
    if (!frame || (point->once_a_call && !site_starts_call(record->site, frame, record->caller, point->line)))
        return false;
    *detail =
        label_printf(point->once_a_call ? "%.70s has begun to send" : "%.70s sent it", frame_label(frame).s);
    return true;
}

static bool condition_holds(const Breakpoint *point, const Machine *machine) {
    const Op check = {.kind = OP_EXPECT,
                      .arg = point->condition.what,
                      .data = point->condition.data,
                      .size = point->condition.size};
    return !point->condition.given || point->condition.is_expression || expect_holds(machine, &check, NULL);
}

static int watched_value(const Breakpoint *point, const Machine *machine, int unit, unsigned address) {
    const Board *board = &machine->board;
    const Controller *controller = &board->units[unit];
    const Module *module = &board->hardware.module;
    const int cell = ddram_cell(&controller->reg, address);
    switch (point->kind) {
    case BREAK_TEXT:
        return glass_shows(board, point->codes, point->length);
    case BREAK_TIME:
        return board->now_ns >= point->time_ns;
    case BREAK_WHEN:
        return condition_holds(point, machine);
    case WATCH_AC:
        return controller->reg.ac;
    case WATCH_DDRAM:
        return cell < 0 ? GLASS_NO_CODE : controller->ddram[cell];
    case WATCH_CGRAM:
        return controller->cgram[address];
    default:
        /* A cell that is off looks like a space, and is watched as one. */
        if (point->position.row >= module->rows || point->position.column >= module->columns ||
            glass_code(board, point->position) == GLASS_NO_CODE)
            return ' ';
        return glass_code(board, point->position);
    }
}

static Label code_label(const Breakpoint *point, const Board *board, int value) {
    const bool is_character =
        (point->kind == WATCH_DDRAM || point->kind == WATCH_CELL) && board->hardware.rom->characters[value];
    return is_character ? label_printf("%02X %s", value, rom_label(board->hardware.rom, (uint8_t)value).s)
                        : label_printf("%02X", value);
}

static Label change_label(const Breakpoint *point, const Board *board, unsigned address, int old, int now) {
    if (point->kind == BREAK_TEXT)
        return label_printf("the glass shows it");
    if (point->kind == BREAK_WHEN)
        return label_printf("that has become true");
    if (point->kind == BREAK_TIME)
        return label_printf("the time is %s", label_instant((int64_t)board->now_ns).s);
    const Label what = point->kind == WATCH_AC ? label_printf("AC")
                       : point->kind == WATCH_CELL
                           ? label_printf("the cell")
                           : label_printf("%s %02X", point->kind == WATCH_DDRAM ? "DDRAM" : "CGRAM", address);
    return label_printf("%s was %s, and is now %s", what.s, code_label(point, board, old).s,
                        code_label(point, board, now).s);
}

/* Brings `seen` up to date, and says whether a change in it is a reason to stop. */
static bool look(Breakpoint *point, const Machine *machine, Label *detail) {
    const Board *board = &machine->board;
    bool stop = false;
    for (int unit = 0; unit < board->hardware.module.units; unit++)
        for (unsigned address = point->from; address <= point->to; address++) {
            int *seen = &point->seen.values[unit][address];
            const int old = *seen;
            *seen = watched_value(point, machine, unit, address);
            /* An address that comes or goes with N has not been written to. */
            const bool remapped = point->kind == WATCH_DDRAM && (old < 0 || *seen < 0);
            if (stop || *seen == old || remapped || (!break_is_watchpoint(point->kind) && !*seen))
                continue;
            stop = true;
            *detail = change_label(point, board, address, old, *seen);
        }
    return stop;
}

void breakpoints_arm(Breakpoints *all, const Machine *machine) {
    Label ignored;
    for (size_t i = 0; i < breakpoints_count(all); i++)
        if (break_compares_values(breakpoints_at(all, i)->kind))
            look(breakpoints_at(all, i), machine, &ignored);
}

/* A transfer that was lost counts too: that is the one being hunted. */
static bool transfer_matches(const Breakpoint *point, const Record *record, Label *detail) {
    const Pulse *pulse = &record->strobe.pulse;
    const Instruction instruction =
        registers_decode(&record->strobe.effect.before, pulse->rs, pulse->rw, record->result.byte);
    const bool kind_fits =
        point->instruction != BREAK_ANY ? (int)instruction == point->instruction : !pulse->rs && !pulse->rw;
    if (!kind_fits || (point->byte != BREAK_ANY && point->byte != record->result.byte))
        return false;
    *detail = label_printf("%s %02X", instruction_name(instruction), record->result.byte);
    return true;
}

/* An echo stops the run only if it was asked for by name. */
static bool diag_matches(const Breakpoint *point, const DiagLog *log, Label *detail) {
    for (DiagId id = 0; id < DIAG_COUNT; id++)
        if (diags_have(log->fresh, id) &&
            (point->diag == BREAK_ANY ? !diags_have(log->echoed, id) && !diag_is(id, OF_READING)
                                      : point->diag == (int)id)) {
            *detail = label_printf("%s was raised", diag_info(id)->name);
            return true;
        }
    return false;
}

static bool matches(Breakpoint *point, const Machine *machine, const Tick *tick, uint32_t next_line,
                    Label *detail) {
    switch (point->kind) {
    case BREAK_LINE:
        if (point->line == next_line)
            *detail = label_printf("that line is next");
        return point->line == next_line;
    case BREAK_TRANSFER:
        if (!(tick->happened & TICK_TRANSFER) || machine->transfers + 1 != point->transfer)
            return false;
        *detail = label_printf("that transfer is next");
        return true;
    case BREAK_SITE:
        return tick->happened & TICK_TRANSFER && site_matches(point, &machine->last, detail);
    case BREAK_CMD:
    case BREAK_DATA:
        return tick->happened & TICK_TRANSFER && transfer_matches(point, &machine->last, detail);
    case BREAK_DIAG:
        return tick->happened & TICK_DIAG && diag_matches(point, &machine->checker.log, detail);
    case WATCH_VALUE:
    case BREAK_TRUTH:
        return false;
    default:
        return (point->kind == BREAK_TIME || tick->happened & (TICK_TRANSFER | TICK_NOTICE)) &&
               look(point, machine, detail);
    }
}

bool breakpoint_values_hold(Breakpoints *all, const Breakpoint *point, uint64_t ns, const CallSite *site) {
    const Standpoint from = {ns,
                             point->kind == BREAK_SITE ? site_find(site, point->name.s, point->line) : NULL};
    bool holds = true;
    if (!point->condition.is_expression || point->disabled || !all->firmware)
        return true;
    all->failure.text[0] = '\0';
    return !firmware_holds(all->firmware, from, span_of(point->condition.words.s), &holds, &all->failure) ||
           holds;
}

bool breakpoint_stops(Breakpoint *point, const Machine *machine, bool counts) {
    if (point->disabled || !condition_holds(point, machine))
        return false;
    point->hits += counts;
    if (!point->ignored || !counts)
        return true;
    point->ignored--;
    return false;
}

bool breakpoints_test(Breakpoints *all, const Machine *machine, const Tick *tick, uint32_t next_line,
                      bool counts, Hit *hit) {
    bool any = false;
    /* Every one is looked at, so that none is left with an old value. The lowest number is reported. */
    for (size_t i = breakpoints_count(all); i--;) {
        Breakpoint *point = breakpoints_at(all, i);
        Label detail;
        if (!matches(point, machine, tick, next_line, &detail) ||
            !breakpoint_values_hold(all, point, machine->board.now_ns, machine->last.site) ||
            !breakpoint_stops(point, machine, counts))
            continue;
        *hit = (Hit){point->number, point->title, detail,
                     point->kind == BREAK_SITE ? site_find(machine->last.site, point->name.s, point->line)
                                               : NULL,
                     .is_watchpoint = break_is_watchpoint(point->kind)};
        any = true;
    }
    return any;
}
