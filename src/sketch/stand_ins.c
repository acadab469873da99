#include "sketch/stand_ins.h"

#include "base/path.h"
#include "base/words.h"

#include <string.h>

static const struct {
    const char *name, *files;
} stand_ins[] = {{"LiquidCrystal", "LiquidCrystal|LCD|StandIn"},
                 {NAMESAKES_NAME, NAMESAKES_NAME "|LCD|StandIn|StandInBackpack|StandInWire"},
                 {"Servo", "Servo"}};

static const struct {
    const char *folder, *description;
} namesakes[NAMESAKE_COUNT] = {
    {"manager/", "the one in the Library Manager, which starts with init()"},
    {"later/", "Frank de Brabander's later one, which starts with begin()"},
    {"new/", "Francisco Malpartida's NewLiquidCrystal, which takes the backpack's pins"}};

const BundledFile *stand_in_next_file(const char *name, int namesake, const BundledFile *previous) {
    const char *files = NULL, *folder = namesake == EVERY_NAMESAKE ? "" : namesakes[namesake].folder;
    for (size_t i = 0; i < COUNT_OF(stand_ins); i++)
        files = strcmp(stand_ins[i].name, name) == 0 ? stand_ins[i].files : files;
    for (const BundledFile *file = previous; files && (file = bundle_next(STAND_INS, "", file));) {
        const char *stem = path_name(file->name);
        if (word_index(stem, strlen(stem), files) >= 0 &&
            (stem == file->name || strncmp(file->name, folder, strlen(folder)) == 0))
            return file;
    }
    return NULL;
}

const char *stand_in_describe_namesake(int namesake) {
    return namesakes[namesake].description;
}
