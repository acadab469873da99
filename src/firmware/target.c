#include "firmware/target.h"

#include "base/path.h"
#include "symbols/delays.h"

enum { USUAL_CLOCK_KHZ = 16000 };

/* Compilers put the EEPROM's contents in a second HEX file of the same name. */
static bool read_eeprom_file(Target *target, const char *program, Error *error) {
    Buffer *path = &target->eeprom_file;
    Image eeprom = {.elf = NULL};
    Reader reader;
    for (int upper = 0; upper < 2 && !path_is_file(buffer_string(path)); upper++) {
        buffer_truncate(path, 0);
        buffer_printf(path, "%.*s%s", (int)(path_suffix(program) - program), program,
                      upper ? ".EEP" : ".eep");
    }
    const bool is_there = path_is_file(path->data) && strcmp(path->data, program) != 0;
    if (is_there && !reader_open(&reader, path->data, false, error))
        return false;
    /* A program with nothing for the EEPROM may leave an empty file. */
    const bool good = !is_there || !reader.size || image_read_hex(&eeprom, &reader, error);
    const Buffer *bytes = eeprom.flash.length ? &eeprom.flash : &eeprom.eeprom;
    if (is_there)
        reader_close(&reader);
    if (!bytes->length || target->device.image.eeprom.length)
        buffer_truncate(path, 0);
    else
        buffer_add(&target->device.image.eeprom, bytes->data, bytes->length);
    image_free(&eeprom);
    return good;
}

/* Whether a project that names an MCU can be this program's. */
static bool is_its_project(const Target *target, const Model *stated) {
    Error ignored;
    const Model *own = model_find(target->device.image.mcu.s, &ignored);
    bool fits = stated && !own && !target->models.is_sure;
    for (size_t i = 0; stated && i < target->models.count; i++)
        fits |= target->models.models[i]->family == stated->family &&
                target->models.models[i]->ram_end == stated->ram_end;
    return own ? own == stated : fits;
}

static bool choose_model(Target *target, const char *given, Stated *project, Fact *fact, Error *error) {
    Device *device = &target->device;
    const char *name = given ? given : device->image.mcu.s;
    const Model *stated = model_find(project->mcu.s, error);
    if (!device->image.mcu.s[0])
        target->models = image_identify(&device->image);
    if (project->mcu.s[0] && !is_its_project(target, stated)) {
        *project = (Stated){.count = 0};
        stated = NULL;
    }
    if (*name || given || stated) {
        if (!given)
            fact_set(fact, STANDING_READ,
                     sentence_printf("from %s", *name ? "the ELF file" : project->mcu_where.s));
        target->models.count = 0;
        return (device->model = *name || given ? model_find(name, error) : stated);
    }
    fact_set(fact, STANDING_GUESSED,
             sentence_printf(target->models.is_sure ? "from the program's vectors and its stack"
                                                    : "as the likeliest that has room"));
    device->model = target->models.count ? target->models.models[0] : device->image.elf ? model_at(0) : NULL;
    return device->model || FAIL(error, "this does not start as an AVR's program does, and lcdsim runs no "
                                        "other.\nIf it is one, name its MCU with --mcu.");
}

/* The program's delays show what it was compiled for, so a statement that differs from them is left out. Of
 * the rest, the firmest count. */
static Stated find_stated_clocks(const Target *target, Stated all) {
    const CodeMap *map = lines_map(target->lines);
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
    const Stated stated = find_stated_clocks(target, *project);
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

static bool check_fit(const Device *device, Error *error) {
    const Model *model = device->model;
    const Image *image = &device->image;
    const unsigned ram_start = model->family->ram_start;
    const bool lacks_flash = image->flash.length > model->flash_size;
    return (!lacks_flash && image->variables_end <= model->ram_end + 1U) ||
           FAIL(error, "it needs %zu bytes of %s, and an %s has %u. If it is for another MCU, give --mcu.",
                lacks_flash ? image->flash.length : image->variables_end - ram_start,
                lacks_flash ? "flash" : "RAM", model_name(model).s,
                lacks_flash ? (unsigned)model->flash_size : model->ram_end + 1U - ram_start);
}

bool target_read(Target *target, FirmwareKind kind, Reader *reader, const Build *build,
                 const FirmwareOptions *options, Setup *setup, Error *error) {
    Device *device = &target->device;
    Stated project = {.count = 0};
    uint32_t khz = options->clock_khz ? (uint32_t)options->clock_khz : USUAL_CLOCK_KHZ;
    if (kind == FIRMWARE_HEX
            ? !image_read_hex(&device->image, reader, error) || !read_eeprom_file(target, reader->name, error)
            : !image_read_elf(&device->image, reader, error))
        return false;
    target->lines = lines_open(&device->image, build);
    const Frame *start = lines_main_frame(target->lines);
    if (!build)
        stated_read_project(&project, reader->name, !frame_has_text(start));
    if (!(device->image.flash.length || FAIL(error, "the file holds no program.")) ||
        !choose_model(target, options->mcu, &project, &setup->facts[FACT_MCU], error) ||
        !check_fit(device, error))
        return reader_blame(reader, 0, error);
    device->pinout = pinout_of(model_name(device->model).s);
    if (build && !options->mcu)
        fact_set(&setup->facts[FACT_MCU], device->model == model_at(0) ? STANDING_GUESSED : STANDING_READ,
                 sentence_printf(device->model == model_at(0) ? "as a sketch names no board"
                                                              : "from what the sketch needs"));
    if (build && !options->clock_khz)
        fact_set(&setup->facts[FACT_CLOCK], STANDING_READ,
                 sentence_printf("from the board that it is built for"));
    else if (!options->clock_khz)
        khz = choose_clock(target, &project, &setup->facts[FACT_CLOCK]);
    device->clock_hz = 1000 * khz;
    return true;
}

void target_free(Target *target) {
    lines_close(target->lines);
    image_free(&target->device.image);
    buffer_free(&target->eeprom_file);
    *target = (Target){.lines = NULL};
}
