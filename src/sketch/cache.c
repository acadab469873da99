#include "sketch/cache.h"

#include "base/wait.h"
#include "sketch/digest.h"
#include "sketch/stage.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <sys/file.h>

bool cache_find(Buffer *cache, Error *error) {
    const char *given = getenv("XDG_CACHE_HOME"), *home = getenv("HOME");
    if (given && *given == '/')
        buffer_printf(cache, "%s/lcdsim", given);
    else if (home && *home == '/')
        buffer_printf(cache, "%s/.cache/lcdsim", home);
    return cache->length ||
           FAIL(error, "a sketch is built in the cache, and neither XDG_CACHE_HOME nor HOME is set.");
}

/* Beside the ELF file are a line with the digit of its namesake and its staged folder, and its notes. */
bool cache_take(Build *build) {
    Strings paths = {0};
    Source record = source_read(strings_add(&paths, "%s.txt", build->elf.data));
    const char *text = buffer_string(&record.text), *notes = strchr(text, '\n');
    const bool found = notes && *text >= '0' && *text < '0' + NAMESAKE_COUNT && path_is_file(build->elf.data);
    if (found) {
        build->namesake = *text - '0';
        buffer_add(&build->staged, text + 1, (size_t)(notes - text - 1));
        buffer_printf(&build->notes, "%s", notes + 1);
    }
    source_free(&record);
    strings_free(&paths);
    return found;
}

/* A stand-in may have been offered for an #include that a condition leaves out. */
static bool was_used(const Build *build, const Library *library, Strings *paths) {
    Strings lists = {0};
    bool found = false;
    folder_list_files(strings_add(paths, "%s" STAGE_BUILD, build->work_folder.data), ".d", 4, &lists);
    for (size_t i = 0; i < lists.count && !found; i++) {
        Source list = source_read(lists.items[i]);
        found = !strstr(lists.items[i], STAGE_BUILD "/core/") &&
                !strstr(lists.items[i], stage_library_name(library).s) &&
                strstr(buffer_string(&list.text), stage_library_name(library).s);
        source_free(&list);
    }
    strings_free(&lists);
    return found;
}

static void write_notes(const Build *build, Buffer *text, Strings *paths) {
    if (build->needs_mega.s[0])
        buffer_printf(
            text, "the sketch needs an Arduino Mega, as it %s; so it was built as with --mcu atmega2560.\n",
            build->needs_mega.s);
    for (size_t i = 0; i < build->left_out.count; i++)
        buffer_printf(text, "%s%s%s",
                      i ? ", "
                        : "the sketch builds only without these files beside it, which it does not use: ",
                      build->left_out.items[i], i + 1 == build->left_out.count ? ".\n" : "");
    for (size_t i = 0; i < BUFFER_COUNT(&build->libraries, Library); i++) {
        const Library *library = &BUFFER_ITEMS(&build->libraries, Library)[i];
        if (library->folder || library->real_header || !was_used(build, library, paths))
            continue;
        buffer_printf(text, "%s is not installed, so lcdsim's stand-in was used.", library->name.s);
        if (strcmp(library->name.s, NAMESAKES_NAME) == 0)
            buffer_printf(text, " Of the libraries with this name, the sketch's calls fit %s.",
                          stand_in_describe_namesake(build->namesake));
        buffer_printf(text, "\n");
    }
}

bool cache_keep(Build *build, Error *error) {
    Strings paths = {0};
    Buffer record = {0};
    const char *made =
        strings_add(&paths, "%s" STAGE_BUILD "/%s", build->work_folder.data, stage_main_name(&build->folder));
    buffer_printf(&record, "%d%s" STAGE_SKETCH "\n", build->namesake, build->work_folder.data);
    write_notes(build, &record, &paths);
    path_remove(
        strings_add(&paths, "%.*s", (int)(path_name(build->elf.data) - build->elf.data), build->elf.data));
    const bool good =
        stage_write(strings_add(&paths, "%s.txt", build->elf.data), record.data, record.length, error) &&
        ((rename(strings_add(&paths, "%s.elf", made), build->elf.data) == 0 && cache_take(build)) ||
         FAIL(error, "cannot keep the build as %s: %s.", build->elf.data, strerror(errno)));
    static const char *const unused[] = {".hex", ".eep", ".with_bootloader.hex"};
    for (size_t i = 0; i < COUNT_OF(unused); i++)
        path_remove(strings_add(&paths, "%s%s", made, unused[i]));
    buffer_free(&record);
    strings_free(&paths);
    return good;
}

static ReadStatus take_lock(FILE **lock, const char *path, Error *error) {
    path_make_folders(path, 0777);
    FILE *file = fopen(path, "a");
    if (!file) {
        fail_with(error, "cannot make %s for the build: %s.", path, strerror(errno));
        return READ_FAILED;
    }
    if (flock(fileno(file), LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
        fclose(file);
        return READ_WAIT;
    }
    *lock = file;
    return READ_OK;
}

static void drop_lock(FILE **lock) {
    if (*lock)
        fclose(*lock);
    *lock = NULL;
}

ReadStatus cache_lock(Build *build, uint64_t digest, Error *error) {
    Strings paths = {0};
    const int length = (int)(path_name(build->elf.data) - build->elf.data) - 1;
    drop_lock(&build->folder_lock);
    ReadStatus status = build->sketch_lock
                            ? READ_OK
                            : take_lock(&build->sketch_lock,
                                        strings_add(&paths, "%.*s.lock", length, build->elf.data), error);
    for (int core = 0; build->sketch_lock && core < count_cores() && (!core || status == READ_WAIT); core++) {
        buffer_truncate(&build->work_folder, 0);
        buffer_printf(&build->work_folder, "%s/boards/%016" PRIX64, build->cache.data,
                      digest_bytes(digest, &core, sizeof core));
        status =
            take_lock(&build->folder_lock, strings_add(&paths, "%s/lock", build->work_folder.data), error);
    }
    strings_free(&paths);
    return status;
}

void cache_unlock(Build *build) {
    drop_lock(&build->folder_lock);
    drop_lock(&build->sketch_lock);
}
