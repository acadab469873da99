#include "console/verdicts.h"

static DiagSet excused_now(const DiagLog *log) {
    DiagSet excused = 0;
    for (const Diag *diag = log->entries; diag < log->entries + log->count; diag++)
        excused |= diag_is_excused(log, diag) || diag->is_echo ? DIAG_BIT(diag->id) : 0;
    return excused;
}

void verdicts_keep(Verdicts *verdicts, const Machine *machine) {
    const DiagLog *log = &machine->checker.log;
    verdicts->check_failed |= machine->failed > 0;
    verdicts->faults &= ~excused_now(log);
    for (const Diag *diag = log->entries; diag < log->entries + log->count; diag++)
        verdicts->faults |= diag_is_fault(log, diag, LEVEL_WARNING) ? DIAG_BIT(diag->id) : 0;
}

DiagSet verdicts_standing(const Verdicts *verdicts, const Machine *machine, Level level) {
    DiagSet standing = verdicts->faults & ~excused_now(&machine->checker.log);
    for (DiagId id = 0; id < DIAG_COUNT; id++)
        standing &= diag_info(id)->level >= level ? DIAG_ALL : ~DIAG_BIT(id);
    return standing;
}
