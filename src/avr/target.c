/* An AVR's program as a Target, and the MCU and the clock that it is first tried on. */
#include "avr/state.h"

#include "base/path.h"
#include "project/stated.h"
#include "symbols/delays.h"

#include <stdlib.h>

enum { USUAL_CLOCK_KHZ = 16000 };

/* Compilers put the EEPROM's contents in a second HEX file of the same name. */
static bool read_eeprom_file(AvrTarget *avr, Buffer *path, const char *program, Error *error) {
    Image eeprom = {.elf = NULL};
    Reader reader;
    for (int upper = 0; upper < 2 && !path_is_file(buffer_string(path)); upper++) {
        buffer_truncate(path, 0);
        buffer_printf(path, "%.*s%s", (int)(path_suffix(program) - program), program,
                      upper ? ".EEP" : ".eep");
    }
    const bool is_there = path_is_file(buffer_string(path)) && strcmp(buffer_string(path), program) != 0;
    if (is_there && !reader_open(&reader, path->data, false, error))
        return false;
    /* A program with nothing for the EEPROM may leave an empty file. */
    const bool good = !is_there || !reader.size || image_read_hex(&eeprom, &reader, error);
    const Buffer *bytes = eeprom.flash.length ? &eeprom.flash : &eeprom.eeprom;
    if (is_there)
        reader_close(&reader);
    if (!bytes->length || avr->image.eeprom.length)
        buffer_truncate(path, 0);
    else
        buffer_add(&avr->image.eeprom, bytes->data, bytes->length);
    image_free(&eeprom);
    return good;
}

/* Whether a project that names an MCU can be this program's. */
static bool is_its_project(const AvrTarget *avr, const ModelGuess *guess, const Model *stated) {
    Error ignored;
    const Model *own = model_find(avr->image.mcu.s, &ignored);
    bool fits = stated && !own && !guess->is_sure;
    for (size_t i = 0; stated && i < guess->count; i++)
        fits |= guess->models[i]->family == stated->family && guess->models[i]->ram_end == stated->ram_end;
    return own ? own == stated : fits;
}

/* Leaves at least one in `guess`. */
static bool choose_model(const AvrTarget *avr, ModelGuess *guess, const char *given, Stated *project,
                         Fact *fact, Error *error) {
    const char *name = given ? given : avr->image.mcu.s;
    const Model *stated = model_find(project->mcu.s, error);
    if (!avr->image.mcu.s[0])
        *guess = image_identify(&avr->image);
    if (project->mcu.s[0] && !is_its_project(avr, guess, stated)) {
        *project = (Stated){.count = 0};
        stated = NULL;
    }
    if (*name || given || stated) {
        if (!given)
            fact_set(fact, STANDING_READ,
                     sentence_printf("from %s", *name ? "the ELF file" : project->mcu_where.s));
        guess->count = 1;
        return (guess->models[0] = *name || given ? model_find(name, error) : stated);
    }
    fact_set(fact, STANDING_GUESSED,
             sentence_printf(guess->is_sure ? "from the program's vectors and its stack"
                                            : "as the likeliest MCU with enough memory"));
    if (!guess->count && avr->image.elf)
        guess->models[guess->count++] = model_at(0);
    return guess->count ||
           FAIL(error, "this does not start as an AVR's program does, and lcdsim runs only AVR firmware.\n"
                       "If it is for an AVR, name its MCU with --mcu.");
}

/* The program's delays show what it was compiled for, so a statement that differs from them is left out. Of
 * the rest, the firmest count. */
static Stated find_stated_clocks(const AvrTarget *avr, Stated all) {
    const CodeMap *map = lines_map(avr->lines);
    uint32_t compiled[MOST_CLOCKS];
    const size_t count = delays_find_clocks(map, compiled, MOST_CLOCKS);
    Stated kept = {.count = 0};
    for (const SourceFile *file = map->files; file; file = file->next)
        if (file->text.length)
            stated_read_source(&all, file->path.data);
    for (size_t i = 0; i < count; i++) {
        StatedClock best = {compiled[i], STATED_IF, label_printf("the program's delays")};
        for (const StatedClock *each = all.clocks; each < all.clocks + all.count; each++)
            best = each->khz == best.khz && each->firmness >= best.firmness ? *each : best;
        stated_add_clock(&kept, best);
    }
    for (int firmness = STATED_IN_SOURCE; firmness >= STATED_IF && !kept.count; firmness--)
        for (const StatedClock *each = all.clocks; each < all.clocks + all.count; each++)
            if ((int)each->firmness == firmness)
                stated_add_clock(&kept, *each);
    return kept;
}

/* Where the files disagree, each of their clocks is a candidate. */
static uint32_t choose_clock(Target *target, const Stated *project, Fact *fact) {
    static const uint32_t usual_khz[MOST_CLOCKS] = {USUAL_CLOCK_KHZ, 8000, 4000, 2000, 1000};
    const Stated stated = find_stated_clocks(avr_target(target), *project);
    const StatedClock *clocks = stated.clocks;
    if (stated.count == 1) {
        fact_set(fact, STANDING_READ, sentence_printf("from %s", clocks->where.s));
        return clocks->khz;
    }
    fact_set(fact, STANDING_GUESSED,
             stated.count
                 ? sentence_printf("as %s MHz is in %s, but %s MHz in %s", label_milli(clocks[0].khz).s,
                                   clocks[0].where.s, label_milli(clocks[1].khz).s, clocks[1].where.s)
                 : sentence_printf("as no file states it"));
    target->clock_count = stated.count ? MIN(stated.count, MOST_CLOCKS) : MOST_CLOCKS;
    for (size_t i = 0; i < target->clock_count; i++) {
        const uint32_t khz = stated.count ? clocks[i].khz : usual_khz[i];
        size_t at = i;
        for (; at && target->clocks_khz[at - 1] < khz; at--)
            target->clocks_khz[at] = target->clocks_khz[at - 1];
        target->clocks_khz[at] = khz;
    }
    return target->clocks_khz[0];
}

static bool check_fit(const Model *model, const Image *image, Error *error) {
    const unsigned ram_start = model->family->ram_start;
    const bool lacks_flash = image->flash.length > model->flash_size;
    return (!lacks_flash && image->variables_end <= model->ram_end + 1U) ||
           FAIL(error, "it needs %zu bytes of %s, and an %s has %u. If it is for another MCU, give --mcu.",
                lacks_flash ? image->flash.length : image->variables_end - ram_start,
                lacks_flash ? "flash" : "RAM", model_name(model).s,
                lacks_flash ? (unsigned)model->flash_size : model->ram_end + 1U - ram_start);
}

static bool read_image(AvrTarget *avr, Reader *reader, Error *error) {
    Buffer eeprom_file = {0};
    const bool good = avr->is_hex ? image_read_hex(&avr->image, reader, error) &&
                                        read_eeprom_file(avr, &eeprom_file, reader->name, error)
                                  : image_read_elf(&avr->image, reader, error);
    if (eeprom_file.length)
        buffer_printf(&avr->target.notes, "the EEPROM was loaded from %s.\n", path_name(eeprom_file.data));
    buffer_free(&eeprom_file);
    return good;
}

static void read_lines(AvrTarget *avr, const Build *build) {
    Target *target = &avr->target;
    const bool is_arduino = avr->image.is_arduino;
    avr->lines = lines_open(&avr->image, build);
    lines_find_function(avr->lines, is_arduino ? "setup" : "main", &target->main_frame);
    target->outside = is_arduino && lines_are_known(avr->lines) ? "between two calls of loop()" : NULL;
    target->uart_name = is_arduino ? "Serial" : NULL;
    if (!lines_are_known(avr->lines))
        buffer_printf(&target->notes, "the file has no source lines. %s with -gdwarf-4 to have them.\n",
                      avr->image.elf ? "Compile and link" : "Open the .elf file, built");
}

static bool read_target(AvrTarget *avr, Reader *reader, const AvrRequest *request, Setup *setup,
                        Error *error) {
    Target *target = &avr->target;
    const Build *build = request->build;
    Stated project = {.count = 0};
    ModelGuess guess = {.count = 0};
    uint32_t khz = request->clock_khz ? (uint32_t)request->clock_khz : USUAL_CLOCK_KHZ;
    if (!read_image(avr, reader, error))
        return false;
    read_lines(avr, build);
    if (!build)
        stated_read_project(&project, reader->name, !frame_has_text(&target->main_frame));
    if (!(avr->image.flash.length || FAIL(error, "the file holds no program.")) ||
        !choose_model(avr, &guess, request->mcu, &project, &setup->facts[FACT_MCU], error) ||
        !check_fit(guess.models[0], &avr->image, error))
        return reader_blame(reader, 0, error);
    const bool is_usual = guess.models[0] == model_at(0);
    if (build && !request->mcu)
        fact_set(&setup->facts[FACT_MCU], is_usual ? STANDING_GUESSED : STANDING_READ,
                 sentence_printf(is_usual ? "as a sketch names no board" : "from what the sketch needs"));
    if (build && !request->clock_khz)
        fact_set(&setup->facts[FACT_CLOCK], STANDING_READ,
                 sentence_printf("from the board that it is built for"));
    else if (!request->clock_khz)
        khz = choose_clock(target, &project, &setup->facts[FACT_CLOCK]);
    for (; target->board_count < MIN(guess.count, MOST_BOARDS); target->board_count++) {
        Device *board = &target->boards[target->board_count];
        *board = model_device(guess.models[target->board_count], 1000 * khz, avr->image.numbers_pins);
        board->target = target;
    }
    return true;
}

static void free_target(Target *target) {
    AvrTarget *avr = avr_target(target);
    avr_free_traps(avr);
    lines_close(avr->lines);
    image_free(&avr->image);
    free(avr);
}

static CallSite *make_site(Target *target, const Calls *calls) {
    return lines_make_site(avr_target(target)->lines, calls);
}

static Label output_statement(const Device *device, int pin) {
    return device->numbers_pins ? label_printf("pinMode(%s, OUTPUT)", device_pin_name(device, pin).s)
                                : label_printf("DDR%c |= 1 << %d", 'A' + pin / 8, pin % 8);
}

static bool find_place(Target *target, const char *name, bool is_file, Frame *frame) {
    return (is_file ? lines_find_file : lines_find_function)(avr_target(target)->lines, name, frame);
}

static uint32_t next_with_code(Target *target, const char *file, uint32_t line, Label *function) {
    return lines_next_with_code(avr_target(target)->lines, file, line, function);
}

bool avr_can_run(Error *error) {
    (void)error;
    return true;
}

Target *avr_open(Reader *reader, const AvrRequest *request, Setup *setup, Error *error) {
    static const TargetKind kind = {
        free_target,          avr_start,      make_site,          output_statement,
        find_place,           next_with_code, avr_list_functions, avr_has_variables,
        avr_list_variables,   avr_print,      avr_holds,          avr_list_locals,
        avr_check_expression, avr_search,     avr_read_text,      avr_find_result};
    AvrTarget *avr = mem_zeroed(sizeof *avr);
    avr->target.kind = &kind;
    avr->target.noun = "firmware";
    avr->target.libraries[0] = "the library LiquidCrystal";
    avr->target.libraries[1] = "the library LiquidCrystal_I2C";
    avr->is_hex = request->is_hex;
    if (read_target(avr, reader, request, setup, error))
        return &avr->target;
    target_free(&avr->target);
    return NULL;
}
