#include "advise/ranking.h"

#include "advise/origin.h"
#include "firmware/inspect.h"
#include "view/bench_lines.h"
#include "view/describe.h"

#include <stdlib.h>

enum { RESET_SEEDS = 8 };

static const Machine *machine_of(const SuspectSearch *search) {
    return &search->rerun->timeline->now.machine;
}

/* The cure of the first fault that the checker finds on that bench, and did not find on this one. */
static Sentence checkers_cure(const SuspectSearch *search) {
    BenchChange change = search->change;
    Sentence cure = {""};
    change.is_checked = true;
    Machine *machine = rerun_machine(search->rerun, &change);
    if (!machine)
        return cure;
    machine_finish(machine, FINISH_RUNNING);
    const DiagLog *log = &machine->checker.log;
    for (const Diag *diag = log->entries; diag < log->entries + log->count && !cure.s[0]; diag++)
        if (diag_is_fault(log, diag, LEVEL_WARNING) &&
            !diag_was_raised(&machine_of(search)->checker.log, diag->id))
            cure = sentence_printf("%.*s", (int)strcspn(diag_cure(diag), "\n"), diag_cure(diag));
    free(machine);
    return cure;
}

/* Where the program gives its library the pins or the address, for the end of a sentence. */
static Label at_definition(const SuspectSearch *search) {
    const Frame *definition = suspects_display_definition(machine_of(search));
    return definition ? label_printf(", at %s", frame_label(definition).s) : (Label){""};
}

/* Crossed wires may stay as they are, if the program's pins are crossed to suit them. */
static void advise_on_order(const SuspectSearch *search, Label command) {
    const Probes *probes = &machine_of(search)->checker.probes;
    Harness harness = harness_sound();
    Sentence pins = {""};
    for (size_t i = 0; i <= search->change.more_wires; i++)
        harness_change(&harness, search->change.wires[i]);
    for (Line line = 0; line < LINE_COUNT; line++) {
        const Line first = search->rerun->uses_low_lines ? LINE_D0 : LINE_D4;
        const Line from =
            harness.reversed && line >= first ? first + (LINE_COUNT - 1 - line) : harness.sources[line];
        if (from != line && !probes->names[from][0])
            return;
        if (from != line)
            pins = sentence_printf("%s%s%s on %s", pins.s, pins.s[0] ? ", " : "", line_label(line).s,
                                   probes->names[from]);
    }
    if (pins.s[0] && !probes->of_backpack)
        ranking_advise(search, command,
                       sentence_printf("Or leave the wires, and give the program %s%s.", pins.s,
                                       at_definition(search).s));
}

static bool try_change(SuspectSearch *search, Rarity rarity, Label command, const char *cause,
                       const char *check) {
    Board board;
    search->interrupted = search->interrupted || !rerun_with(search->rerun, &search->change, &board);
    if (search->interrupted ||
        !ranking_consider(search, sight_distance(search->sight, &board), rarity, command, cause, check))
        return false;
    const WireAction action = search->change.wires[0].action;
    if (search->change.kind != CHANGE_WIRE && machine_of(search)->checker.is_program)
        ranking_advise(search, command, checkers_cure(search));
    else if (search->change.kind == CHANGE_WIRE && (action == WIRE_SWAP || action == WIRE_REVERSE))
        advise_on_order(search, command);
    return true;
}

/* These change only how the glass looks, so nothing need be run. */
static void try_supplies(SuspectSearch *search) {
    const Sight *sight = search->sight;
    Board board = search->unchanged;
    board.v0_mv = BOARD_USUAL_VDD_MV;
    ranking_consider(
        search, sight_distance(sight, &board), RARITY_TRIMMER, label_printf("contrast 5"),
        "V0 is too high: the contrast trimmer is turned too far, or pin 3 is not connected.",
        "Turn the trimmer from end to end; pin 3 should be near 0.5 V. A 5 V module on 3.3 V stays "
        "blank even at 0 V.");
    board.v0_mv = 0;
    ranking_consider(search, sight_distance(sight, &board), RARITY_DARK, label_printf("contrast 0"),
                     "V0 is too low, which darkens every dot of each line that is driven.",
                     "Turn the trimmer until the blocks just fade, with pin 3 near 0.5 V.");
    board.powered = false;
    ranking_consider(
        search, sight_distance(sight, &board), RARITY_SUPPLY, label_printf("power off"),
        "The controller has no supply. The backlight has pins of its own, and may be lit all the same.",
        "Measure between pins 1 and 2, on the module itself.");
    if (sight->kind == SIGHT_BLANK && board.backlight)
        ranking_consider(search, (Distance){0, 0}, RARITY_SUPPLY, label_printf("backlight off"),
                         "The backlight is off, and a white-on-blue module cannot be read without it.",
                         "Shine a torch on the glass. Check pins 15 and 16, or the backpack's jumper.");
}

static void try_stuck(SuspectSearch *search, Line line, bool high) {
    const Wire wire = {high ? WIRE_HIGH : WIRE_LOW, line, line};
    const bool if_open = high == (line != LINE_E);
    search->change.wires[0] = wire;
    try_change(search,
               line == LINE_RW && high && !search->rerun->drives_rw ? RARITY_LOOSE_RW
               : line == LINE_E && !high                            ? RARITY_DEAD_E
                                                                    : RARITY_STUCK,
               wire_command(wire),
               label_printf("%s is held %s: %s.", line_label(line).s, high ? "high" : "low",
                            if_open ? "it is not connected, or the host does not drive it"
                            : high  ? "a short to the supply"
                                    : "a bad joint, or a short to ground")
                   .s,
               line == LINE_RW ? "Tie R/W (pin 5) to ground, unless the driver reads."
                               : "With the power off, measure from the host's pin to the module's, and from "
                                 "there to both rails.");
}

static void try_pair(SuspectSearch *search, Line line, Line other) {
    const bool near = other == line + 1;
    search->change.wires[0] = (Wire){WIRE_SWAP, line, other};
    try_change(search, near ? RARITY_NEAR_SWAP : RARITY_FAR_SWAP, wire_command(search->change.wires[0]),
               label_printf("%s and %s are crossed, in the wires or in the driver's pin numbers.",
                            line_label(line).s, line_label(other).s)
                   .s,
               "Follow both wires from the host to the module, and compare them with the driver.");
    search->change.wires[0].action = WIRE_BRIDGE;
    try_change(search, near ? RARITY_NEAR_BRIDGE : RARITY_FAR_BRIDGE, wire_command(search->change.wires[0]),
               label_printf("%s and %s are bridged: a blob of solder, or a stray strand.", line_label(line).s,
                            line_label(other).s)
                   .s,
               "With the power off, measure between those two pins of the module.");
}

static bool try_faults(SuspectSearch *search, const Wire *wires, size_t count, Rarity rarity,
                       const char *cause, const char *check) {
    Label command = {""};
    for (size_t i = 0; i < count; i++)
        command = label_printf("%s%s%s", command.s, i ? ", " : "",
                               wire_command(search->change.wires[i] = wires[i]).s);
    search->change.more_wires = count - 1;
    const bool fits = try_change(search, rarity, command, cause, check);
    search->change.more_wires = 0;
    return fits;
}

/* Every order of the four wires that takes more than one swap, and all four on D0-D3. */
static void try_four_wires(SuspectSearch *search) {
    enum { WIRES = 4, ORDERS = 24 };
    Wire wires[WIRES];
    for (int order = 0; order < ORDERS; order++) {
        int from[WIRES] = {4, 5, 6, 7};
        size_t count = 0;
        for (int line = 0, rest = order; line + 1 < WIRES; rest /= WIRES - line++) {
            const int other = line + rest % (WIRES - line), kept = from[line];
            from[line] = from[other];
            from[other] = kept;
            if (other != line)
                wires[count++] = (Wire){WIRE_SWAP, (Line)(LINE_D4 + line), (Line)(LINE_D4 + other)};
        }
        if (count > 1 && !(from[0] == 7 && from[1] == 6 && from[2] == 5))
            try_faults(
                search, wires, count, RARITY_SHUFFLE,
                label_printf(
                    "The data wires are out of order: D4 to D7 get the driver's D%d, D%d, D%d and D%d.",
                    from[0], from[1], from[2], from[3])
                    .s,
                "Follow each wire from the host to pins 11 to 14, and compare them with the driver.");
    }
    for (int line = 0; line < WIRES; line++)
        wires[line] = (Wire){WIRE_HIGH, (Line)(LINE_D4 + line), (Line)(LINE_D4 + line)};
    try_faults(search, wires, WIRES, RARITY_SUPPLY,
               "The four data wires are on D0-D3, or on no pin, so D4-D7 float high.",
               "On four wires the data go to pins 11 to 14, and pins 7 to 10 stay free.");
}

/* A backpack that is never called leaves the module as it was powered. */
static void try_address(SuspectSearch *search) {
    const Wire silent = {WIRE_LOW, LINE_E, LINE_E};
    try_faults(search, &silent, 1, RARITY_ADDRESS,
               "The backpack is at another address than the program's, or SDA and SCL are crossed or loose.",
               "Run an I2C scanner. A PCF8574T is usually at 27, and a PCF8574AT at 3F.");
    ranking_advise(
        search, wire_command(silent),
        sentence_printf("Give the program the address that the scanner finds%s.", at_definition(search).s));
}

static void try_wires(SuspectSearch *search) {
    const Pins used = search->rerun->uses_low_lines ? PIN_ALL : PIN_ALL & ~PIN_DB_LOW;
    search->change.kind = CHANGE_WIRE;
    /* A backpack is soldered on, so its own wires are seldom the fault. */
    if (search->rerun->has_backpack)
        try_address(search);
    else if (!search->rerun->uses_low_lines)
        try_four_wires(search);
    search->change.wires[0] = (Wire){.action = WIRE_REVERSE};
    try_change(search, RARITY_NEAR_SWAP, wire_command(search->change.wires[0]),
               "The data lines are in reverse order.", "See that D7 goes to pin 14, and D4 to pin 11.");
    for (Line line = 0; line < LINE_COUNT; line++) {
        for (int high = 0; high < 2 && used & line_pin(line); high++)
            try_stuck(search, line, high);
        for (Line other = line + 1; other < LINE_COUNT && used & line_pin(line); other++)
            if (used & line_pin(other))
                try_pair(search, line, other);
    }
}

static bool try_part(SuspectSearch *search, HardwarePart part, Rarity rarity, const char *cause,
                     const char *check) {
    Board board = {.harness = harness_sound()};
    Buffer command = {0};
    board_fit(&board, &search->change.hardware);
    hardware_command(&command, &board, part);
    const Label line = label_printf("%s", command.data);
    buffer_free(&command);
    search->change.part = part;
    const bool fits = try_change(search, rarity, line, cause, check);
    search->change.hardware = search->unchanged.hardware;
    return fits;
}

static bool has_size_of(const Module *one, const Module *other) {
    return one->rows == other->rows && one->columns == other->columns;
}

static void try_parts(SuspectSearch *search, RomShelf *roms) {
    Hardware *hardware = &search->change.hardware;
    const Chip *chip = &search->unchanged.chip;
    search->change.kind = CHANGE_HARDWARE;
    *hardware = search->unchanged.hardware;
    for (size_t i = 0; module_entry(i); i++)
        if (!module_entry(i)->size && module_find(&hardware->module, module_entry(i)->name))
            try_part(search, PART_MODULE,
                     has_size_of(&hardware->module, &search->unchanged.hardware.module) ? RARITY_SAME_SIZE
                                                                                        : RARITY_PART,
                     label_printf("The module is a %s: %.*s.", hardware->module.name,
                                  (int)strcspn(module_entry(i)->summary, ";"), module_entry(i)->summary)
                         .s,
                     "Count its rows and columns, and write one character at a time to see where each "
                     "address shows.");
    static const RomId usual_roms[] = {ROM_A00, ROM_A02, ROM_CYRILLIC};
    for (size_t i = 0; i < COUNT_OF(usual_roms) && chip->rom == ROM_A00; i++) {
        hardware->chosen_rom = rom_shelf_built_in(roms, usual_roms[i]);
        try_part(search, PART_ROM, RARITY_PART,
                 label_printf("The module has the %s character ROM.", hardware->chosen_rom->name).s,
                 "Write the codes from A0 to FF, and compare them with `show font`.");
    }
    bool fits = false;
    for (uint32_t hz = chip->slowest_hz; hz > chip->slowest_hz / 2 && !fits; hz -= 10000) {
        hardware->fosc_hz = hz;
        fits = try_part(
            search, PART_FOSC, RARITY_TIMING,
            label_printf("The oscillator runs at about %u kHz, too slow for the driver's waits.", hz / 1000)
                .s,
            cure_words(&search->rerun->timeline->now.machine.checker, &(Place){0},
                       (Cure){"Double every wait in the driver, or poll the busy flag.",
                              .library = "Put delay(5) after each clear()" CURE_EITHER(
                                  " and home(), and try the hd44780 library's setExecTimes()", "") "."})
                .s);
    }
    for (size_t i = 0; chip_at(i); i++) {
        hardware->chip = chip_at(i);
        const Family family = hardware->chip->family;
        rom_shelf_stock(roms, hardware);
        if (search->unchanged.serial ? chip_speaks_i2c(hardware->chip) : family != FAMILY_AIP31068)
            try_part(search, PART_CHIP,
                     family == chip->family     ? RARITY_TIMING
                     : search->unchanged.serial ? RARITY_PART
                                                : RARITY_FAR_BRIDGE,
                     label_printf("The controller behaves as the %s does.", hardware->chip->name).s,
                     family == chip->family ? "Lengthen the driver's waits, and send Return home after Clear."
                                            : "Look up the module's controller. With `chip`, `init` and "
                                              "`history` you can see the initialisation that it needs.");
    }
    *hardware = search->unchanged.hardware;
    hardware->vdd_mv = hardware->vdd_mv > 3600 ? 3300 : BOARD_USUAL_VDD_MV;
    try_part(search, PART_VDD, chip_has_v0_pin(chip) ? RARITY_TIMING : RARITY_TRIMMER,
             chip_has_v0_pin(chip) ? "The supply does not suit the driver's timing."
                                   : "The supply does not suit the driver's contrast settings.",
             "Measure between pins 1 and 2 while it runs.");
}

static void try_failed_reset(SuspectSearch *search) {
    search->change.kind = CHANGE_FAILED_RESET;
    for (search->change.seed = 1; search->change.seed <= RESET_SEEDS; search->change.seed++)
        if (try_change(
                search, RARITY_TIMING, label_printf("power glitch %u", search->change.seed),
                "The module's own reset fails, and the driver does not reset it by instructions.",
                "Switch off for some seconds, and on again. Start the driver with three function sets."))
            return;
}

/* A glyph can be taken for any character. */
static void try_glyphs(SuspectSearch *search) {
    const Module *module = &search->unchanged.hardware.module;
    Sight loose = *search->sight;
    loose.takes_glyphs = true;
    const Distance distance = sight_distance(&loose, &search->unchanged);
    for (Position at = {0, 0};
         loose.kind == SIGHT_TEXT && !distance.wrong && at.row < MIN(module->rows, loose.rows); at.row++)
        for (at.column = 0; at.column < module->columns; at.column++) {
            if (!why_glyph_origin(machine_of(search), at) ||
                (at.column < loose.lengths[at.row] && loose.cells[at.row][at.column] == '?'))
                continue;
            const Label command = label_printf("why %d %d", at.row + 1, at.column + 1);
            search->suspects->blames_glyphs = ranking_consider(
                search, distance, RARITY_OF_THIS_DRIVER, command,
                sentence_printf("What you see at row %d, column %d is a glyph that the program has drawn.",
                                at.row + 1, at.column + 1)
                    .s,
                "Compare its dots with those that `show cgram` prints. If they are the same, the module has "
                "no fault.");
            ranking_advise(
                search, command,
                sentence_printf("Draw that slot again before this screen shows it, or show another slot."));
            return;
        }
}

/* If the run has wiring faults of its own, a change is tried both in place of them and on top of them. */
bool suspects_find(Suspects *suspects, Rerun *rerun, RomShelf *roms, const Sight *sight, Firmware *firmware) {
    SuspectSearch search = {.suspects = suspects, .rerun = rerun, .sight = sight, .firmware = firmware};
    *suspects = (Suspects){.count = 0};
    search.interrupted = !rerun_prepare(rerun);
    suspects->has_backpack = rerun->has_backpack;
    if (firmware)
        firmware_find_switch(firmware, machine_of(&search)->board.now_ns, &suspects->switched_pin,
                             &suspects->switched_ns);
    for (int keeps_faults = 0; keeps_faults <= rerun->has_faults && !search.interrupted; keeps_faults++) {
        search.change = (BenchChange){.keeps_faults = keeps_faults};
        if (!rerun_with(rerun, &search.change, &search.unchanged))
            return false;
        search.to_beat = sight_distance(sight, &search.unchanged);
        suspects->as_it_is |= !search.to_beat.wrong;
        if (!search.to_beat.wrong)
            break;
        try_glyphs(&search);
        try_supplies(&search);
        if (!search.unchanged.serial)
            try_wires(&search);
        try_parts(&search, roms);
        try_failed_reset(&search);
        if (keeps_faults == rerun->has_faults)
            moments_try(&search);
    }
    /* Beside one that fits, a near miss is only noise. */
    while (suspects->count > 1 &&
           suspects->best[suspects->count - 1].distance.wrong > suspects->best[0].distance.wrong + 1) {
        suspects->count--;
        suspects->as_good = 0;
    }
    return !search.interrupted;
}
