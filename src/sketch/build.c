#include "sketch/build.h"

#include "base/wait.h"
#include "sketch/cache.h"
#include "sketch/digest.h"
#include "sketch/failure.h"
#include "sketch/stage.h"

#include <inttypes.h>

#define CORE "/usr/share/arduino/hardware/arduino/avr"
#define MEGA "mega:cpu=atmega2560"
/* For source lines, and a frame on the stack for every call. */
#define DEBUG_FLAGS "-gdwarf-4 -fno-optimize-sibling-calls"
/* So that each call keeps its own line. It takes a little more flash. */
#define UNMERGED_FLAGS " -fno-crossjumping -fno-tree-tail-merge -fno-ipa-icf"
#define IN_WORK_FOLDER(option, path) " \"" option "{build.path}/.." path "\""
/* The file that has a project's own options. */
#define PROJECTS_FLAGS "/flags"
#define LAST_FLAGS IN_WORK_FOLDER("-idirafter", STAGE_MISSING) IN_WORK_FOLDER("@", PROJECTS_FLAGS)
/* While this file is in a work folder, its objects may be half written. */
#define UNFINISHED "/unfinished"
enum { POLL_MS = 30, MOST_MISSING = 12 };

static const char *const fixed_arguments[] = {"arduino-builder", "-hardware=/usr/share/arduino/hardware",
                                              "-hardware=/usr/share/arduino-builder", "-tools=/usr/bin",
                                              "-core-api-version=10819"};

static const char *board_of(const Build *build) {
    return build->request.board ? build->request.board : build->needs_mega.s[0] ? MEGA : "uno";
}

static uint64_t digest_board(const Build *build) {
    return digest_bytes(digest_string(DIGEST_START, board_of(build)), &build->request.clock_khz,
                        sizeof build->request.clock_khz);
}

static const char *flags_of(const Build *build) {
    return build->merges_calls ? DEBUG_FLAGS : DEBUG_FLAGS UNMERGED_FLAGS;
}

/* PlatformIO looks in a project's own folders first. For the IDE's sketch, they are only a last resort. */
static const char *search_flags_of(const Build *build) {
    return build->folder.project ? IN_WORK_FOLDER("-I", STAGE_INCLUDE) IN_WORK_FOLDER("-I", STAGE_ORIGIN)
                                       LAST_FLAGS
                                 : IN_WORK_FOLDER("-idirafter", STAGE_ORIGIN) LAST_FLAGS;
}

static uint64_t digest_tools(const Build *build, uint64_t digest) {
    static const char *const tools[] = {CORE "/platform.txt", CORE "/cores/arduino", "/usr/bin/avr-gcc"};
    for (size_t i = 0; i < COUNT_OF(tools); i++)
        digest = digest_file(digest, tools[i]);
    for (size_t i = 0; i < COUNT_OF(fixed_arguments); i++)
        digest = digest_string(digest, fixed_arguments[i]);
    digest = digest_string(digest, buffer_string(&build->folder.settings.flags));
    return digest_string(digest_string(digest, search_flags_of(build)), DEBUG_FLAGS UNMERGED_FLAGS);
}

static uint64_t digest_inputs(const Build *build) {
    uint64_t digest = digest_string(digest_tools(build, DIGEST_START), build->request.needs_mega.s);
    for (size_t i = 0; i < sketch_file_count(&build->folder); i++) {
        const SketchFile *file = sketch_file(&build->folder, i);
        if (file->is_chosen)
            digest = digest_bytes(digest_string(digest, file->source.path), buffer_string(&file->source.text),
                                  file->source.text.length);
    }
    for (size_t i = 0; i < BUFFER_COUNT(&build->libraries, Library); i++)
        digest = digest_string(digest, stage_library_name(&BUFFER_ITEMS(&build->libraries, Library)[i]).s);
    return digest;
}

static bool find_libraries(Build *build, Error *error) {
    libraries_free(&build->libraries);
    return libraries_find(&build->folder, build->request.library_folders, build->request.most_library_folders,
                          &build->libraries, error);
}

bool build_start(Build *build, const BuildRequest *request, Error *error) {
    const SketchFolder *folder = &build->folder;
    build->request = *request;
    build->needs_mega = request->needs_mega;
    if (!cache_find(&build->cache, error) ||
        !sketch_folder_open(&build->folder, request->path, request->is_alone, error) ||
        !find_libraries(build, error))
        return false;
    if (folder->settings.other_platform.s[0] && !request->board)
        return FAIL(error,
                    "this project is not for an AVR, since its " PLATFORMIO_FILE
                    " names the platform %s.\n" ONLY_AVR,
                    folder->settings.other_platform.s);
    /* A folder for each sketch and board, which holds only the latest result. */
    buffer_printf(&build->elf, "%s/sketches/%016" PRIX64 "/%016" PRIX64 ".elf", build->cache.data,
                  digest_string(digest_board(build), sketch_file(folder, folder->main)->source.path),
                  digest_inputs(build));
    return true;
}

static bool start_builder(Build *build, Error *error) {
    const char *work_folder = build->work_folder.data;
    Strings paths = {0}, arguments = {0};
    const char *unfinished = strings_add(&paths, "%s" UNFINISHED, work_folder);
    if (path_is_file(unfinished))
        path_remove(strings_add(&paths, "%s" STAGE_BUILD, work_folder));
    for (size_t i = 0; i < COUNT_OF(fixed_arguments); i++)
        strings_add(&arguments, "%s", fixed_arguments[i]);
    /* The compiler stops at the first header that is missing. With an empty one in its place, it finds the
     * next. */
    strings_add(&arguments, build->missing.count ? "-preprocess" : "-compile");
    strings_add(&arguments, "-prefs=compiler.c.extra_flags=%s%s", flags_of(build), search_flags_of(build));
    /* Some builds of avr-gcc tell the linker to leave C++ names mangled in its errors. They swallow
     * --demangle, but pass on the form with one dash. */
    strings_add(&arguments, "-prefs=compiler.c.elf.extra_flags=%s -Wl,-demangle", flags_of(build));
    strings_add(&arguments, "-prefs=compiler.cpp.extra_flags=%s%s -DDECIMAL_DIG=__DECIMAL_DIG__",
                flags_of(build), search_flags_of(build));
    if (build->request.clock_khz)
        strings_add(&arguments, "-prefs=build.f_cpu=%d000L", (int)build->request.clock_khz);
    strings_add(&arguments, "-fqbn=arduino:avr:%s", board_of(build));
    strings_add(&arguments, "-libraries=%s" STAGE_LIBRARIES, work_folder);
    strings_add(&arguments, "-build-path=%s" STAGE_BUILD, work_folder);
    strings_add(&arguments, "%s" STAGE_SKETCH "/%s", work_folder, stage_main_name(&build->folder));
    buffer_truncate(&build->output, 0);
    const char *flags = buffer_string(&build->folder.settings.flags);
    bool good =
        stage_sketch(work_folder, &build->folder, &build->libraries, build->namesake, error) &&
        stage_write(strings_add(&paths, "%s" PROJECTS_FLAGS, work_folder), flags, strlen(flags), error) &&
        stage_write(unfinished, "", 0, error);
    for (size_t i = 0; good && i < build->missing.count; i++)
        good =
            stage_write(strings_add(&paths, "%s" STAGE_MISSING "/%s", work_folder, build->missing.items[i]),
                        "", 0, error);
    const int failure = good ? child_start(&build->builder, arguments.items) : 0;
    strings_free(&paths);
    strings_free(&arguments);
    return good && (!failure ||
                    FAIL(error, "a sketch needs arduino-builder, which cannot be run: %s.\n" HOW_TO_INSTALL,
                         strerror(failure)));
}

static void replace_all(Buffer *text, const char *old, const char *new) {
    Buffer result = {0};
    const char *at = buffer_string(text);
    for (const char *found; (found = strstr(at, old)); at = found + strlen(old))
        buffer_printf(&result, "%.*s%s", (int)(found - at), at, new);
    buffer_printf(&result, "%s", at);
    buffer_free(text);
    *text = result;
}

/* Keeps the builder's words, in the user's own paths. */
static void keep_failure(Build *build) {
    const char *work_folder = build->work_folder.data, *given = build->request.path;
    static const char *const own[] = {STAGE_SKETCH, STAGE_ORIGIN, STAGE_BUILD "/.." STAGE_ORIGIN,
                                      STAGE_BUILD "/sketch"};
    Buffer *text = &build->failure;
    Strings paths = {0};
    const char *full = strings_add(&paths, "%s/", build->folder.path);
    buffer_truncate(text, 0);
    buffer_printf(text, "%s", buffer_string(&build->output));
    build->failed_namesake = build->namesake;
    for (size_t i = 0; i < BUFFER_COUNT(&build->libraries, Library); i++) {
        const Library *library = &BUFFER_ITEMS(&build->libraries, Library)[i];
        replace_all(
            text, strings_add(&paths, "%s" STAGE_LIBRARIES "/%s", work_folder, stage_library_name(library).s),
            library->folder ? library->folder : "lcdsim's " STAND_INS);
    }
    if (build->folder.project)
        replace_all(text, strings_add(&paths, "%s" STAGE_BUILD "/sketch/src/", work_folder), full);
    for (size_t i = 0; i < COUNT_OF(own); i++)
        replace_all(text, strings_add(&paths, "%s%s/", work_folder, own[i]), full);
    replace_all(text, strings_add(&paths, "%s" STAGE_BUILD "/.." STAGE_INCLUDE, work_folder),
                strings_add(&paths, "%s../include", full));
    replace_all(text, full, strings_add(&paths, "%.*s", (int)(path_name(given) - given), given));
    replace_all(text, "\r", "");
    strings_free(&paths);
}

static bool has_namesakes(const Build *build) {
    for (size_t i = 0; i < BUFFER_COUNT(&build->libraries, Library); i++) {
        const Library *library = &BUFFER_ITEMS(&build->libraries, Library)[i];
        if (!library->folder && !library->real_header && strcmp(library->name.s, NAMESAKES_NAME) == 0)
            return true;
    }
    return false;
}

static void describe_failure(const Build *build, Error *error) {
    const char *output = buffer_string(&build->failure);
    failure_describe(output, &build->missing, error);
    if (strstr(error->text, ONLY_AVR))
        return;
    if (build->needs_mega.s[0])
        fail_with(error, "%s\nThat was for an Arduino Mega, since the sketch %s.", error->text,
                  build->needs_mega.s);
    if (has_namesakes(build) && !build->missing.count && strstr(output, NAMESAKES_NAME))
        fail_with(error,
                  "%s\nThree libraries are called " NAMESAKES_NAME
                  ", and it builds with none of lcdsim's stand-ins for them. "
                  "Those errors are for %s.",
                  error->text, stand_in_describe_namesake(build->failed_namesake));
    for (size_t i = 0; i < BUFFER_COUNT(&build->libraries, Library); i++) {
        const Library *library = &BUFFER_ITEMS(&build->libraries, Library)[i];
        if (library->is_foreign && strstr(output, library->folder))
            fail_with(error, "%s\nThe library %s says that it is not for AVR boards. " ONLY_AVR, error->text,
                      library->name.s);
    }
}

/* Whether the header is a new one, and an empty file can be put in its place. */
static bool add_missing(Build *build, Label header) {
    if (!header.s[0] || strings_have(&build->missing, header.s))
        return false;
    strings_add(&build->missing, "%s", header.s);
    return build->missing.count < MOST_MISSING && header.s[0] != '/' && !strstr(header.s, "..");
}

/* After a failure: whether there is another way to try. That is as small as the IDE makes it; on a Mega; with
 * another library of the same name; or without the files that the sketch does not use. */
static bool change_plan(Build *build, Error *error) {
    const char *output = buffer_string(&build->output);
    const Label reason = failure_needs_mega(output), header = failure_missing_header(output);
    if (build->missing.count)
        return add_missing(build, header);
    if (failure_is_too_large(output) && !build->merges_calls)
        return build->merges_calls = true;
    if (reason.s[0] && !build->request.board && !build->needs_mega.s[0]) {
        build->merges_calls = false;
        build->needs_mega = reason;
        return true;
    }
    if (!build->namesake || failure_is_further(output, buffer_string(&build->failure)))
        keep_failure(build);
    if (failure_has_errors(output) && has_namesakes(build) && ++build->namesake < NAMESAKE_COUNT)
        return true;
    build->namesake = 0;
    if (!build->left_out.count && sketch_folder_narrow(&build->folder, &build->left_out))
        return find_libraries(build, error);
    return add_missing(build, header);
}

/* If a file was saved while the builder ran, what was built is of no known version. The build then starts
 * again. */
static ReadStatus finish(Build *build, Error *error) {
    Build again = {.merges_calls = false};
    Strings paths = {0};
    const bool is_readable = build_start(&again, &build->request, error);
    if (is_readable && strcmp(again.elf.data, build->elf.data) == 0) {
        build_free(&again);
        return cache_keep(build, error) ? READ_END : READ_FAILED;
    }
    path_remove(strings_add(&paths, "%s" STAGE_BUILD "/libraries", build->work_folder.data));
    strings_free(&paths);
    build_free(build);
    *build = again;
    return is_readable ? READ_OK : READ_FAILED;
}

static ReadStatus hear_builder(Build *build, Error *error) {
    const ChildState state = child_listen(&build->builder, &build->output, POLL_MS);
    Strings paths = {0};
    if (state == CHILD_RUNS)
        return READ_OK;
    if (state != CHILD_KILLED)
        path_remove(strings_add(&paths, "%s" UNFINISHED, build->work_folder.data));
    strings_free(&paths);
    if (state == CHILD_SUCCEEDED && !build->missing.count)
        return finish(build, error);
    if (state != CHILD_SUCCEEDED && change_plan(build, error))
        return READ_OK;
    describe_failure(build, error);
    return READ_FAILED;
}

static ReadStatus begin(Build *build, Error *error) {
    if (!path_is_folder(CORE)) {
        fail_with(error, "a sketch needs the Arduino core for AVR, which is not installed.\n" HOW_TO_INSTALL);
        return READ_FAILED;
    }
    const ReadStatus status =
        cache_lock(build, digest_tools(build, digest_string(digest_board(build), flags_of(build))), error);
    if (status == READ_WAIT)
        wait_for_input(NULL, 0, POLL_MS);
    return status == READ_WAIT || (status == READ_OK && start_builder(build, error)) ? READ_OK : READ_FAILED;
}

ReadStatus build_more(Build *build, Error *error) {
    const ReadStatus status = build->builder.process ? hear_builder(build, error)
                              : cache_take(build)    ? READ_END
                                                     : begin(build, error);
    if (status != READ_OK)
        cache_unlock(build);
    return status;
}

void build_free(Build *build) {
    child_stop(&build->builder);
    cache_unlock(build);
    Buffer *const buffers[] = {&build->elf,         &build->notes,  &build->staged, &build->cache,
                               &build->work_folder, &build->output, &build->failure};
    for (size_t i = 0; i < COUNT_OF(buffers); i++)
        buffer_free(buffers[i]);
    libraries_free(&build->libraries);
    strings_free(&build->left_out);
    strings_free(&build->missing);
    sketch_folder_free(&build->folder);
    *build = (Build){.merges_calls = false};
}
