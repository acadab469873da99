#include "advise/suspects.h"

#include "view/describe.h"

/* The usual order in which these turn out to be the fault. */
typedef enum {
    RARITY_TRIMMER,
    RARITY_LOOSE_RW,
    RARITY_DARK,
    RARITY_SUPPLY,
    RARITY_DEAD_E,
    RARITY_PART,
    RARITY_STUCK,
    RARITY_NEAR_SWAP,
    RARITY_NEAR_BRIDGE,
    RARITY_TIMING,
    RARITY_FAR_SWAP,
    RARITY_FAR_BRIDGE
} Rarity;

enum { RESET_SEEDS = 8 };

typedef struct {
    Suspects *suspects;
    const Rerun *rerun;
    const Sight *sight;
    BenchChange change;
    Board unchanged;
    Distance to_beat;
    bool interrupted;
} Inquiry;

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
static bool consider(Inquiry *inquiry, Distance distance, Rarity rarity, Label command, const char *cause,
                     const char *check) {
    if (distance.wrong > inquiry->sight->readable / 5 ||
        (distance.wrong && 2 * distance.wrong > inquiry->to_beat.wrong) ||
        distance.wrong >= inquiry->to_beat.wrong)
        return false;
    Suspect suspect = {command, "", check, distance, (int)rarity};
    snprintf(suspect.text, sizeof suspect.text, "%s That gives %s.", cause,
             distance.wrong ? label_printf("this glass, but for %d character%s", distance.wrong,
                                           plural((uint64_t)distance.wrong))
                                  .s
             : inquiry->sight->kind == SIGHT_TEXT  ? "exactly this glass"
             : inquiry->sight->kind == SIGHT_BLANK ? "a blank glass"
                                                   : "blocks");
    rank(inquiry->suspects, &suspect);
    return true;
}

static bool try_change(Inquiry *inquiry, Rarity rarity, Label command, const char *cause, const char *check) {
    Board board;
    inquiry->interrupted = inquiry->interrupted || !rerun_with(inquiry->rerun, &inquiry->change, &board);
    return !inquiry->interrupted &&
           consider(inquiry, sight_distance(inquiry->sight, &board), rarity, command, cause, check);
}

/* These change only how the glass looks, so nothing need be run. */
static void try_supplies(Inquiry *inquiry) {
    const Sight *sight = inquiry->sight;
    Board board = inquiry->unchanged;
    board.v0_mv = 5000;
    consider(inquiry, sight_distance(sight, &board), RARITY_TRIMMER, label_printf("contrast 5"),
             "V0 is too high: the contrast trimmer is turned too far, or pin 3 is not connected.",
             "Turn the trimmer from end to end; pin 3 should be near 0.5 V. A 5 V module on 3.3 V stays "
             "blank even at 0 V.");
    board.v0_mv = 0;
    consider(inquiry, sight_distance(sight, &board), RARITY_DARK, label_printf("contrast 0"),
             "V0 is too low, which darkens every dot of each line that is driven.",
             "Turn the trimmer until the blocks just fade, with pin 3 near 0.5 V.");
    board.powered = false;
    consider(inquiry, sight_distance(sight, &board), RARITY_SUPPLY, label_printf("power off"),
             "The controller has no supply. The backlight has pins of its own, and may be lit all the same.",
             "Measure between pins 1 and 2, on the module itself.");
    if (sight->kind == SIGHT_BLANK && board.backlight)
        consider(inquiry, (Distance){0, 0}, RARITY_SUPPLY, label_printf("backlight off"),
                 "The backlight is off, and a white-on-blue module cannot be read without it.",
                 "Shine a torch on the glass. Check pins 15 and 16, or the backpack's jumper.");
}

static void try_stuck(Inquiry *inquiry, Line line, bool high) {
    const Wire wire = {high ? WIRE_HIGH : WIRE_LOW, line, line};
    const bool if_open = high == (line != LINE_E);
    inquiry->change.wire = wire;
    try_change(inquiry,
               line == LINE_RW && high   ? RARITY_LOOSE_RW
               : line == LINE_E && !high ? RARITY_DEAD_E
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

static void try_pair(Inquiry *inquiry, Line line, Line other) {
    const bool near = other == line + 1;
    inquiry->change.wire = (Wire){WIRE_SWAP, line, other};
    try_change(inquiry, near ? RARITY_NEAR_SWAP : RARITY_FAR_SWAP, wire_command(inquiry->change.wire),
               label_printf("%s and %s are crossed, in the wires or in the driver's pin numbers.",
                            line_label(line).s, line_label(other).s)
                   .s,
               "Follow both wires from the host to the module, and compare them with the driver.");
    inquiry->change.wire.action = WIRE_BRIDGE;
    try_change(inquiry, near ? RARITY_NEAR_BRIDGE : RARITY_FAR_BRIDGE, wire_command(inquiry->change.wire),
               label_printf("%s and %s are bridged: a blob of solder, or a stray strand.", line_label(line).s,
                            line_label(other).s)
                   .s,
               "With the power off, measure between those two pins of the module.");
}

static void try_wires(Inquiry *inquiry) {
    const Pins used = inquiry->rerun->uses_low_lines ? PIN_ALL : PIN_ALL & ~PIN_DB_LOW;
    inquiry->change.kind = CHANGE_WIRE;
    inquiry->change.wire = (Wire){.action = WIRE_REVERSE};
    try_change(inquiry, RARITY_NEAR_SWAP, wire_command(inquiry->change.wire),
               "The data lines are in reverse order.", "See that D7 goes to pin 14, and D4 to pin 11.");
    for (Line line = 0; line < LINE_COUNT; line++) {
        for (int high = 0; high < 2 && used & line_pin(line); high++)
            try_stuck(inquiry, line, high);
        for (Line other = line + 1; other < LINE_COUNT && used & line_pin(line); other++)
            if (used & line_pin(other))
                try_pair(inquiry, line, other);
    }
}

static bool try_part(Inquiry *inquiry, HardwarePart part, Rarity rarity, const char *cause,
                     const char *check) {
    Board board = {.harness = harness_sound()};
    Buffer command = {0};
    board_fit(&board, &inquiry->change.hardware);
    hardware_command(&command, &board, part);
    const Label line = label_printf("%s", command.data);
    buffer_free(&command);
    inquiry->change.part = part;
    const bool fits = try_change(inquiry, rarity, line, cause, check);
    inquiry->change.hardware = inquiry->unchanged.hardware;
    return fits;
}

static void try_parts(Inquiry *inquiry, RomShelf *roms) {
    Hardware *hardware = &inquiry->change.hardware;
    const Chip *chip = &inquiry->unchanged.chip;
    inquiry->change.kind = CHANGE_HARDWARE;
    *hardware = inquiry->unchanged.hardware;
    for (size_t i = 0; module_entry(i); i++)
        if (!module_entry(i)->size && module_find(&hardware->module, module_entry(i)->name))
            try_part(inquiry, PART_MODULE, RARITY_PART,
                     label_printf("The module is a %s: %.*s.", hardware->module.name,
                                  (int)strcspn(module_entry(i)->summary, ";"), module_entry(i)->summary)
                         .s,
                     "Count its rows and columns, and write one character at a time to see where each "
                     "address shows.");
    for (RomId id = 0; id < (chip->rom == ROM_A00 ? ROM_SPLC780D : 0); id++) {
        hardware->chosen_rom = rom_shelf_built_in(roms, id);
        try_part(inquiry, PART_ROM, RARITY_PART,
                 label_printf("The module has the %s character ROM.", hardware->chosen_rom->name).s,
                 "Write the codes from A0 to FF, and compare them with `show font`.");
    }
    bool fits = false;
    for (uint32_t hz = chip->slowest_hz; hz > chip->slowest_hz / 2 && !fits; hz -= 40000) {
        hardware->fosc_hz = hz;
        fits = try_part(
            inquiry, PART_FOSC, RARITY_TIMING,
            label_printf("The oscillator runs at about %u kHz, too slow for the driver's waits.", hz / 1000)
                .s,
            "Double every wait in the driver, or poll the busy flag.");
    }
    for (size_t i = 0; chip_at(i); i++) {
        hardware->chip = chip_at(i);
        const Family family = hardware->chip->family;
        rom_shelf_stock(roms, hardware);
        if (inquiry->unchanged.serial ? chip_speaks_i2c(hardware->chip) : family != FAMILY_AIP31068)
            try_part(inquiry, PART_CHIP,
                     family == chip->family      ? RARITY_TIMING
                     : inquiry->unchanged.serial ? RARITY_PART
                                                 : RARITY_FAR_BRIDGE,
                     label_printf("The controller behaves as the %s does.", hardware->chip->name).s,
                     family == chip->family ? "Lengthen the driver's waits, and send Return home after Clear."
                                            : "Look up the module's controller. With `chip`, `init` and "
                                              "`history` you can see the initialisation that it needs.");
    }
    *hardware = inquiry->unchanged.hardware;
    hardware->vdd_mv = hardware->vdd_mv > 3600 ? 3300 : BOARD_USUAL_VDD_MV;
    try_part(inquiry, PART_VDD, chip_has_v0_pin(chip) ? RARITY_TIMING : RARITY_TRIMMER,
             chip_has_v0_pin(chip) ? "The supply does not suit the driver's timing."
                                   : "The supply does not suit the driver's contrast settings.",
             "Measure between pins 1 and 2 while it runs.");
}

static void try_failed_reset(Inquiry *inquiry) {
    inquiry->change.kind = CHANGE_FAILED_RESET;
    for (inquiry->change.seed = 1; inquiry->change.seed <= RESET_SEEDS; inquiry->change.seed++)
        if (try_change(
                inquiry, RARITY_TIMING, label_printf("power glitch %u", inquiry->change.seed),
                "The module's own reset fails, and the driver does not make up for it.",
                "Switch off for some seconds, and on again. Start the driver with three function sets."))
            return;
}

/* If the run has wiring faults of its own, a change is tried both in place of them and on top of them. */
bool suspects_find(Suspects *suspects, Rerun *rerun, RomShelf *roms, const Sight *sight) {
    Inquiry inquiry = {.suspects = suspects, .rerun = rerun, .sight = sight};
    *suspects = (Suspects){.count = 0};
    inquiry.interrupted = !rerun_prepare(rerun);
    for (int keeps_faults = 0; keeps_faults <= rerun->has_faults && !inquiry.interrupted; keeps_faults++) {
        inquiry.change = (BenchChange){.keeps_faults = keeps_faults};
        if (!rerun_with(rerun, &inquiry.change, &inquiry.unchanged))
            return false;
        inquiry.to_beat = sight_distance(sight, &inquiry.unchanged);
        suspects->as_it_is |= !inquiry.to_beat.wrong;
        if (!inquiry.to_beat.wrong)
            break;
        try_supplies(&inquiry);
        if (!inquiry.unchanged.serial)
            try_wires(&inquiry);
        try_parts(&inquiry, roms);
        try_failed_reset(&inquiry);
    }
    /* Beside one that fits, a near miss is only noise. */
    while (suspects->count > 1 &&
           suspects->best[suspects->count - 1].distance.wrong > suspects->best[0].distance.wrong + 1) {
        suspects->count--;
        suspects->as_good = 0;
    }
    return !inquiry.interrupted;
}

void suspects_describe(Text *text, const Suspects *suspects, const Sight *sight) {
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
    if (suspects->count)
        return;
    if (suspects->as_it_is)
        text_put(text, STYLE_PLAIN,
                 "That is what this run shows on a sound module too, so the cause is in the traffic. `why` "
                 "says what it is.\n");
    else
        text_put(
            text, STYLE_PLAIN,
            "No single fault of a wire, a setting or a part gives that glass. There may be two, or one that "
            "comes and goes. Or the driver does not send just what this run does: see that the text is the "
            "same, and that it starts with `init 4bit` for four wires and `init` for eight.\n");
}
