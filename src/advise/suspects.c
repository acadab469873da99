#include "advise/suspects.h"

#include "advise/why.h"
#include "check/cure.h"
#include "debug/pulses.h"
#include "view/bench_lines.h"
#include "view/describe.h"

#include <inttypes.h>

/* The usual order in which these turn out to be the fault. */
typedef enum {
    RARITY_OF_THIS_DRIVER, /* it needs nothing to be wrong on the bench */
    RARITY_TRIMMER,
    RARITY_ADDRESS,
    RARITY_LOOSE_RW,
    RARITY_DARK,
    RARITY_SUPPLY,
    RARITY_DEAD_E,
    RARITY_PART,
    RARITY_STUCK,
    RARITY_NEAR_SWAP,
    RARITY_NEAR_BRIDGE,
    RARITY_TIMING,
    RARITY_STRAY_PULSE,
    RARITY_SHUFFLE,
    RARITY_FAR_SWAP,
    RARITY_FAR_BRIDGE
} Rarity;

enum { RESET_SEEDS = 8, LATEST_PULSES = 400 };

typedef struct {
    Suspects *suspects;
    const Rerun *rerun;
    const Sight *sight;
    BenchChange change;
    Board unchanged;
    Distance to_beat;
    bool interrupted;
} SuspectSearch;

static int compare(Distance a, Distance b) {
    return a.wrong != b.wrong ? a.wrong - b.wrong : a.strained - b.strained;
}

static bool ranks_before(const Suspect *a, const Suspect *b) {
    const int order = compare(a->distance, b->distance);
    return order ? order < 0 : a->rarity < b->rarity;
}

static void rank(Suspects *suspects, const Suspect *suspect) {
    size_t at = suspects->count;
    for (size_t i = 0; i < suspects->count; i++)
        if (strcmp(suspects->best[i].command.s, suspect->command.s) == 0)
            return;
    if (at == MOST_SUSPECTS) {
        const Suspect *last = &suspects->best[--at];
        const Suspect *dropped = ranks_before(suspect, last) ? last : suspect;
        const Suspect *kept = dropped == suspect                ? last
                              : ranks_before(suspect, last - 1) ? last - 1
                                                                : suspect;
        suspects->as_good = compare(dropped->distance, kept->distance) == 0 ? suspects->as_good + 1
                            : dropped == suspect                            ? suspects->as_good
                                                                            : 0;
        if (dropped == suspect)
            return;
    }
    suspects->count = at + 1;
    for (; at && ranks_before(suspect, &suspects->best[at - 1]); at--)
        suspects->best[at] = suspects->best[at - 1];
    suspects->best[at] = *suspect;
}

/* A near miss counts if most of what was typed fits, and the change is what brings it near. */
static bool consider(SuspectSearch *search, Distance distance, Rarity rarity, Label command,
                     const char *cause, const char *check) {
    if (distance.wrong > search->sight->readable / 5 ||
        (distance.wrong && 2 * distance.wrong > search->to_beat.wrong) ||
        distance.wrong >= search->to_beat.wrong)
        return false;
    Suspect suspect = {command, "", check, distance, (int)rarity};
    snprintf(suspect.text, sizeof suspect.text, "%s That gives %s.", cause,
             distance.wrong ? label_printf("this glass, but for %d character%s", distance.wrong,
                                           plural((uint64_t)distance.wrong))
                                  .s
             : search->sight->kind == SIGHT_TEXT  ? "exactly this glass"
             : search->sight->kind == SIGHT_BLANK ? "a blank glass"
                                                  : "blocks");
    rank(search->suspects, &suspect);
    return true;
}

static bool try_change(SuspectSearch *search, Rarity rarity, Label command, const char *cause,
                       const char *check) {
    Board board;
    search->interrupted = search->interrupted || !rerun_with(search->rerun, &search->change, &board);
    return !search->interrupted &&
           consider(search, sight_distance(search->sight, &board), rarity, command, cause, check);
}

/* These change only how the glass looks, so nothing need be run. */
static void try_supplies(SuspectSearch *search) {
    const Sight *sight = search->sight;
    Board board = search->unchanged;
    board.v0_mv = BOARD_USUAL_VDD_MV;
    consider(search, sight_distance(sight, &board), RARITY_TRIMMER, label_printf("contrast 5"),
             "V0 is too high: the contrast trimmer is turned too far, or pin 3 is not connected.",
             "Turn the trimmer from end to end; pin 3 should be near 0.5 V. A 5 V module on 3.3 V stays "
             "blank even at 0 V.");
    board.v0_mv = 0;
    consider(search, sight_distance(sight, &board), RARITY_DARK, label_printf("contrast 0"),
             "V0 is too low, which darkens every dot of each line that is driven.",
             "Turn the trimmer until the blocks just fade, with pin 3 near 0.5 V.");
    board.powered = false;
    consider(search, sight_distance(sight, &board), RARITY_SUPPLY, label_printf("power off"),
             "The controller has no supply. The backlight has pins of its own, and may be lit all the same.",
             "Measure between pins 1 and 2, on the module itself.");
    if (sight->kind == SIGHT_BLANK && board.backlight)
        consider(search, (Distance){0, 0}, RARITY_SUPPLY, label_printf("backlight off"),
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

static void try_parts(SuspectSearch *search, RomShelf *roms) {
    Hardware *hardware = &search->change.hardware;
    const Chip *chip = &search->unchanged.chip;
    search->change.kind = CHANGE_HARDWARE;
    *hardware = search->unchanged.hardware;
    for (size_t i = 0; module_entry(i); i++)
        if (!module_entry(i)->size && module_find(&hardware->module, module_entry(i)->name))
            try_part(search, PART_MODULE, RARITY_PART,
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
            search->rerun->timeline->now.machine.checker.last_transfer.by_library
                ? "Put delay(5) after each clear() and home(), and try the hd44780 library's setExecTimes()."
                : "Double every wait in the driver, or poll the busy flag.");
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
                "The module's own reset fails, and the driver does not make up for it.",
                "Switch off for some seconds, and on again. Start the driver with three function sets."))
            return;
}

static void try_starts(SuspectSearch *search, const Pulses *pulses) {
    const Checker *checker = &search->rerun->timeline->now.machine.checker;
    const Board cold = pulses_from_cold(pulses);
    if (checker->is_program && !pulses->polls)
        consider(search, sight_distance(search->sight, &cold),
                 checker->last_transfer.by_library ? RARITY_TIMING : RARITY_OF_THIS_DRIVER,
                 label_printf("start power-on"),
                 sentence_printf("The module has only just got its power when the first pulse comes, %s "
                                 "after the MCU starts (as with %sstart power-on).",
                                 label_time(pulses_at(pulses, 0)->ns).s,
                                 cure_option_lead(checker->at_console))
                     .s,
                 "Press reset, with the power left on. If that cures it, wait 50 ms before the first pulse.");
    for (int in_mid_byte = 0; in_mid_byte < 2; in_mid_byte++) {
        const Board warm = pulses_again(pulses, in_mid_byte);
        consider(search, sight_distance(search->sight, &warm),
                 in_mid_byte ? RARITY_TIMING : RARITY_OF_THIS_DRIVER,
                 label_printf("start %dbit", search->unchanged.units[0].reg.dl ? 8 : 4),
                 in_mid_byte
                     ? "The processor was reset between the halves of a byte, and the module kept its state."
                     : "The processor was reset, and the module kept its power and its state.",
                 "Switch off for some seconds, and on again. If that cures it, start with the nibbles 3, 3, "
                 "3, 2, and then a Clear.");
    }
}

/* Each of the latest pulses is tried twice over, with time enough between. Only the nearest fit is named. */
static void try_stray_pulse(SuspectSearch *search, const Pulses *pulses) {
    const size_t count = pulses_count(pulses), first = count - MIN(count, LATEST_PULSES);
    Board before = pulses->before;
    Distance best = search->to_beat;
    uint64_t transfer = 0;
    pulses_play(pulses, 0, first, 0, &before);
    for (size_t i = first; i < count; i++) {
        pulses_play(pulses, i, i + 1, 0, &before);
        Board board = before;
        pulses_play(pulses, i, count, 2 * MS, &board);
        const Distance distance = sight_distance(search->sight, &board);
        transfer = compare(distance, best) < 0 ? pulses_at(pulses, i)->transfer : transfer;
        best = compare(distance, best) < 0 ? distance : best;
    }
    if (transfer && !best.wrong)
        consider(search, best, RARITY_STRAY_PULSE, label_printf("seek %" PRIu64, transfer),
                 label_printf("E had one pulse too many, at transfer %" PRIu64 ".", transfer).s,
                 "Look for noise or ringing on E, and for an interrupt handler or other code that writes its "
                 "port.");
}

static void try_pulses(SuspectSearch *search) {
    Pulses pulses;
    pulses_gather(&pulses, search->rerun->timeline);
    if (pulses_count(&pulses))
        try_starts(search, &pulses);
    if (search->sight->kind == SIGHT_TEXT && !search->unchanged.serial)
        try_stray_pulse(search, &pulses);
    buffer_free(&pulses.pulses);
}

/* If the run has wiring faults of its own, a change is tried both in place of them and on top of them. */
bool suspects_find(Suspects *suspects, Rerun *rerun, RomShelf *roms, const Sight *sight) {
    SuspectSearch search = {.suspects = suspects, .rerun = rerun, .sight = sight};
    *suspects = (Suspects){.count = 0};
    search.interrupted = !rerun_prepare(rerun);
    suspects->has_backpack = rerun->has_backpack;
    for (int keeps_faults = 0; keeps_faults <= rerun->has_faults && !search.interrupted; keeps_faults++) {
        search.change = (BenchChange){.keeps_faults = keeps_faults};
        if (!rerun_with(rerun, &search.change, &search.unchanged))
            return false;
        search.to_beat = sight_distance(sight, &search.unchanged);
        suspects->as_it_is |= !search.to_beat.wrong;
        if (!search.to_beat.wrong)
            break;
        try_supplies(&search);
        if (!search.unchanged.serial)
            try_wires(&search);
        try_parts(&search, roms);
        try_failed_reset(&search);
        if (keeps_faults == rerun->has_faults)
            try_pulses(&search);
    }
    /* Beside one that fits, a near miss is only noise. */
    while (suspects->count > 1 &&
           suspects->best[suspects->count - 1].distance.wrong > suspects->best[0].distance.wrong + 1) {
        suspects->count--;
        suspects->as_good = 0;
    }
    return !search.interrupted;
}

/* These two sights have many causes. Each step here rules out some, without tools where it can. */
static void list_checks(Text *text, const Sight *sight, bool has_backpack) {
    const char *trimmer = has_backpack ? "the trimmer on the backpack" : "the contrast trimmer";
    text_put(text, STYLE_DIM, "To tell them apart:\n");
    if (sight->kind == SIGHT_BLANK)
        text_printf(text, STYLE_PLAIN,
                    "- Turn %s from end to end. If no blocks ever show, it is the supply or V0, and nothing "
                    "that the program does.\n"
                    "- If blocks show in the first row only, go on with `why seen blocks`.\n- If they show "
                    "in every row, the module was initialised: look at RS, and at the backlight.\n",
                    trimmer);
    else
        text_printf(text, STYLE_PLAIN,
                    "- Blocks in every row: the module was initialised, so turn %s.\n- Blocks in the first "
                    "row only (the first and third of four): no instruction has arrived. Press reset, with "
                    "the power left on.\n"
                    "- If they stay, %s.\n",
                    trimmer,
                    has_backpack
                        ? "run an I2C scanner, and then read the backpack's chip and compare its wiring"
                        : "measure R/W (pin 5), which must be at 0 V, and then follow E, RS and D4-D7");
}

void suspects_describe(Text *text, const Suspects *suspects, const Sight *sight, const Machine *machine) {
    for (size_t i = 0; i < suspects->count; i++) {
        const Suspect *suspect = &suspects->best[i];
        text_printf(text, STYLE_NOTE, "%zu. ", i + 1);
        text_printf(text, STYLE_PLAIN, "%s\n", suspect->text);
        text_put(text, STYLE_DIM, "   See it: ");
        text_printf(text, STYLE_GOOD, "%s\n", suspect->command.s);
        text_put(text, STYLE_DIM, "   Check: ");
        text_printf(text, STYLE_PLAIN, "%s\n", suspect->check);
    }
    if (suspects->as_good)
        text_printf(text, STYLE_PLAIN, "%zu rarer fault%s would fit as well.%s\n", suspects->as_good,
                    plural(suspects->as_good),
                    sight->kind == SIGHT_TEXT ? " More text, and more varied, would tell them apart." : "");
    if (suspects->count > 1 && sight->kind != SIGHT_TEXT && chip_has_v0_pin(&machine->board.chip))
        list_checks(text, sight, suspects->has_backpack);
    if (suspects->count)
        return;
    if (suspects->as_it_is) {
        text_put(text, STYLE_PLAIN,
                 "That is just what this run draws on a sound module, so no wire is to blame.\n");
        why_drawn(text, machine);
    } else
        text_printf(
            text, STYLE_PLAIN,
            "No single fault of a wire, a setting or a part gives that glass. There may be two, or one that "
            "comes and goes. Or %s.\n",
            machine->checker.is_program
                ? "the real program is at another point than this run: give it the same inputs, and the same "
                  "time"
                : "the driver does not send just what this run does: see that the text is the "
                  "same, and that it starts with `init 4bit` for four wires and `init` for eight");
}
